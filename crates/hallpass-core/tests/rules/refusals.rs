//! Errors, and the responses that stand for them.

use hallpass_core::ops::{Activity, Lookup};
use hallpass_core::{Error, ErrorKind, Outgoing, Refusal, Require};

use crate::scene::*;

/// What the session says in the response to a request whose lookup fails, or does not.
fn outgoing(fails: bool) -> Outgoing {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    let mut exchange = scene.arrive("GET /", &[("cookie", &cookie)]);
    scene.fail_after(usize::from(!fails));
    assert_eq!(scene.run(&mut exchange, Lookup::new(Activity::Counts)).is_err(), fails);
    exchange.respond(&scene.policy, 200, || scene.now)
}

#[test]
fn each_kind_of_error_has_its_name_and_status() {
    for (kind, name, status) in [
        (ErrorKind::Invalid, "invalid", 400),
        (ErrorKind::NoLogin, "no_login", 401),
        (ErrorKind::LoginTooOld, "login_too_old", 401),
        (ErrorKind::Ended, "ended", 401),
        (ErrorKind::MissingRole, "missing_role", 403),
        (ErrorKind::CrossSite, "cross_site", 403),
        (ErrorKind::FormToken, "form_token", 403),
        (ErrorKind::Impersonating, "impersonating", 403),
        (ErrorKind::NotBound, "not_bound", 403),
        (ErrorKind::TooManySessions, "too_many_sessions", 409),
        (ErrorKind::TooLarge, "too_large", 413),
        (ErrorKind::Value, "value", 500),
        (ErrorKind::Entropy, "entropy", 500),
        (ErrorKind::Misuse, "misuse", 500),
        (ErrorKind::Store, "store", 503),
        (ErrorKind::UserLoader, "user_loader", 503),
    ] {
        assert_eq!((kind.name(), Error::new(kind, "").status()), (name, status));
    }
}

// spec: DATA-1
#[test]
fn a_log_learns_the_key_and_the_cause_and_a_client_neither() {
    let error = Error::new(ErrorKind::Value, "`cart` is no u8").caused_by("too big");
    assert_eq!(Refusal::from(&error).body, "a session value could not be converted\n");
    assert_eq!(
        format!("{error:?}"),
        r#"Error { kind: Value, message: "`cart` is no u8", cause: "too big", .. }"#
    );
}

// spec: HTTP-4
#[test]
fn an_error_names_the_login_page_only_for_a_browser() {
    let scene = Scene::new();
    for (header, url) in
        [(("accept", "text/html"), Some("/login?next=%2Fa")), (("accept", "*/*"), None)]
    {
        let exchange = scene.arrive("GET /a", &[header]);
        assert_eq!(exchange.no_login(&scene.policy).login_url(), url);
        assert_eq!(exchange.wants_html(), url.is_some());
    }
}

// spec: HTTP-16
#[test]
fn a_form_returns_to_its_page_however_short_the_host() {
    let headers = [("host", "a"), ("referer", "http://a/b/c"), ("sec-fetch-mode", "navigate")];
    let scene = Scene::new();
    let error = scene.arrive("POST /", &headers).no_login(&scene.policy);
    assert_eq!(error.login_url(), Some("/login?next=%2Fb%2Fc"));
}

// spec: HTTP-6
#[test]
fn a_refusal_names_the_roles_that_would_do() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    let exchange = scene.open(&cookie);
    for (require, message) in [
        (Require::role("a"), r#"the role "a" is needed"#),
        (Require::any_role(["a", "b"]), r#"one of the roles ["a", "b"] is needed"#),
    ] {
        let error = exchange.require(&scene.policy, &require, || scene.now).unwrap_err();
        assert_eq!(error.message(), message);
    }
}

// spec: HTTP-7
#[test]
fn an_outage_outranks_any_other_refusal() {
    for (fails, body) in [(false, "no\n"), (true, "the session store is unavailable\n")] {
        let outgoing = outgoing(fails).or_refusing(Error::new(ErrorKind::Invalid, "no"));
        assert_eq!(Refusal::from(outgoing.refusal().unwrap()).body, body);
    }
}

// spec: TOK-5
#[test]
fn a_response_prints_no_cookie() {
    let mut scene = Scene::new();
    let mut exchange = scene.post("");
    scene.sign_in(&mut exchange, "alice").unwrap();
    let outgoing = exchange.respond(&scene.policy, 200, || scene.now);
    assert_eq!(format!("{outgoing:?}"), "Outgoing { refusal: None, .. }");
    let cookie = outgoing.edits([]).last().unwrap();
    assert_eq!(format!("{cookie:?}"), r#"HeaderEdit { name: "set-cookie", .. }"#);
}
