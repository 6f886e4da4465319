//! A browser's URL parser keeps every accepted `next` on this site.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Some(next) = hallpass_core::safe_next(text) {
        let site = url::Url::parse("https://site.example/login").unwrap();
        let target = site.join(next).unwrap();
        assert!(target.origin() == site.origin() && !target.path().starts_with("//"), "{next}");
    }
});
