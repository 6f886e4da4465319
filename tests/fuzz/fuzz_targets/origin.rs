//! An origin passes only if a browser's URL parser also finds this host in it.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut scene =
        hallpass_fuzz::Scene::new(|s| s.cross_site_exempt = vec!["/hooks/*".into()], &[]);
    if scene.open("POST", "/", &[("host", b"a.b"), ("origin", data)]).is_ok() {
        let origin = str::from_utf8(data).unwrap();
        // A scheme that no browser could send does not parse, and does no harm.
        if let Ok(url) = url::Url::parse(origin) {
            assert!(url.host_str().unwrap().eq_ignore_ascii_case("a.b"), "{origin}");
        }
    }
    // A request line holds visible ASCII only.
    if data.iter().all(|byte| byte.is_ascii_graphic() && !b"?#".contains(byte)) {
        let path = format!("/hooks/{}", String::from_utf8_lossy(data));
        if scene.open("POST", &path, &[("sec-fetch-site", b"cross-site"), ("accept", data)]).is_ok()
        {
            assert!(
                url::Url::parse(&format!("https://a.b{path}"))
                    .unwrap()
                    .path()
                    .starts_with("/hooks/")
            );
        }
    }
});
