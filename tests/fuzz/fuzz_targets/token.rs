//! A token, a handle or a form token has one spelling, and no other text is one.

#![no_main]

use hallpass_core::{Handle, Token};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some(token) = Token::parse(data) {
        assert_eq!(token.expose().as_bytes(), data);
    }
    let text = String::from_utf8_lossy(data);
    if let Ok(handle) = text.parse::<Handle>() {
        assert_eq!(handle.to_string(), text);
    }
    let mut scene = hallpass_fuzz::Scene::new(|settings| settings.bearer = true, &[]);
    assert!(!scene.admits(&[("authorization", data)]));
    let cookie = scene.cookie.clone();
    let exchange = scene.open("GET", "/", &[("cookie", cookie.as_bytes())]).unwrap();
    assert!(exchange.verify_form_token(&text).is_err());
});
