//! No neighbour hides the session, and nothing else passes for it.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut scene = hallpass_fuzz::Scene::new(|_| {}, &[]);
    let ours = scene.cookie.clone();
    let token = &ours.as_bytes()[15..];
    assert!(!scene.admits(&[("cookie", data)]) || data.windows(64).any(|part| part == token));
    // More than four well-formed cookies of our name are refused on purpose.
    if data.windows(14).filter(|part| part == b"__Host-session").count() < 4 {
        let (before, after) = data.split_at(data.len() / 2);
        assert!(scene.admits(&[("cookie", &[before, ours.as_bytes(), after].join(&b';'))]));
    }
});
