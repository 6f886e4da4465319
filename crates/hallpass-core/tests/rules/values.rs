//! What an app reads off a request.

use hallpass_core::Login;

use crate::scene::*;

// spec: LIFE-14
#[test]
fn a_user_is_remembered_only_if_they_chose_it() {
    let mut scene = Scene::new();
    for chosen in [false, true] {
        let cookie = scene.login("", Login::new("alice").remember(chosen));
        assert_eq!(scene.open(&cookie).user().unwrap().is_remembered(), chosen);
    }
}

// spec: HTTP-15, TOK-5
#[test]
fn a_form_cookie_is_never_printed() {
    let mut scene = Scene::new();
    let (mut exchange, entropy) = (scene.open(""), scene.entropy());
    exchange.form_token(&entropy).unwrap();
    assert!(format!("{exchange:?}").contains("FormSeed(redacted)"));
}
