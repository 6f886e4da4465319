//! Any user agent keeps its own session, and has a name.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut scene = hallpass_fuzz::Scene::new(|_| {}, &[("user-agent", data)]);
    let cookie = scene.cookie.clone();
    assert!(scene.info().device.is_some());
    assert!(!scene.admits(&[("cookie", cookie.as_bytes())]));
    assert!(scene.admits(&[("cookie", cookie.as_bytes()), ("user-agent", data)]));
});
