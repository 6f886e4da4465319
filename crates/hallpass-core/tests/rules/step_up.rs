//! Factors, and a pending login beside a session.

use hallpass_core::ops::{Confirm, List, Replace, Revoke, RevokeUser};
use hallpass_core::{Error, ErrorKind, Exchange, Login, Refusal, Require, WhenFull};

use crate::devices::{Browser, binding};
use crate::identity::{confirm, impersonate, replace};
use crate::old_site::{OLD, Site};
use crate::scene::*;

const PAGE: (&str, &str) = ("sec-fetch-mode", "navigate");

fn pass(scene: &mut Scene, cookie: &str, factor: &str) -> Result<String, Error> {
    replace(scene, cookie, |entropy| Replace::record_factor(factor, entropy)).map(Option::unwrap)
}

fn ask(scene: &Scene, exchange: &Exchange, factor: &str) -> Result<(), Error> {
    exchange.require(&scene.policy, &Require::factor(factor, MINUTE), || scene.now).map(drop)
}

fn has(scene: &mut Scene, cookie: &str, factor: &str) -> bool {
    let exchange = scene.open(cookie);
    assert!(exchange.user().is_some());
    ask(scene, &exchange, factor).is_ok()
}

fn start_beside(scene: &mut Scene, cookie: &str, login: Login) {
    let mut exchange = scene.post(cookie);
    scene.sign_in(&mut exchange, login.pending()).unwrap();
    assert!(exchange.user().is_some() && exchange.pending_user().is_some());
    assert_eq!(scene.cookie(exchange), None);
}

// spec: STEP-1, STEP-3
#[test]
fn a_factor_replaces_the_token_and_keeps_everything_else() {
    let mut scene = Scene::new();
    let login = Login::new("alice").roles(["editor"]).remember(true).provider("issuer", "sid");
    let old = scene.login("", login);
    scene.write(&old, "cart");
    let (before, until) = (scene.open(&old).user().as_deref().cloned(), scene.record(&old).until);
    scene.wait(10 * MINUTE);
    assert!(!has(&mut scene, &old, "passkey"));
    scene.forget();
    let new = pass(&mut scene, &old, "passkey").unwrap();
    assert_eq!(scene.happened()[0].split(',').next(), Some("FactorPassed { factor: \"passkey\""));
    assert_eq!(
        (scene.open(&new).user().as_deref().cloned(), scene.record(&new).until),
        (before, until)
    );
    assert!(!scene.admits(&old) && scene.keys(&new) == ["cart"]);

    let new = scene.promote(&new);
    scene.wait(MINUTE - TICK);
    assert!(has(&mut scene, &new, "passkey") && !has(&mut scene, &new, "password"));
    scene.wait(TICK);
    assert!(!has(&mut scene, &new, "passkey"));
    assert_eq!(scene.admin(hallpass_core::ops::RevokeProvider::new("issuer", "sid")), 1);
}

// spec: STEP-1
#[test]
fn a_session_keeps_sixteen_factors_with_sound_names() {
    let mut scene = Scene::new();
    let (visitor, mut cookie) = (scene.write("", "cart"), scene.login("", "alice"));
    let waiting = scene.login("", Login::new("bob").pending());
    for nobody in ["", &visitor, &waiting] {
        assert_eq!(kind(pass(&mut scene, nobody, "code")), Some(ErrorKind::NoLogin));
    }
    for name in [String::new(), "x".repeat(65)] {
        assert_eq!(kind(pass(&mut scene, &cookie, &name)), Some(ErrorKind::Invalid));
        let login = scene.try_login("", Login::new("bob").factor(&name));
        assert_eq!(kind(login), Some(ErrorKind::Invalid));
    }
    for number in (0..16).chain([0, 16]) {
        cookie = pass(&mut scene, &cookie, &format!("{number:064}")).unwrap();
    }
    let lost: Vec<_> = (0..17).filter(|n| !has(&mut scene, &cookie, &format!("{n:064}"))).collect();
    assert_eq!(lost, [1]);
}

// spec: STEP-2
#[test]
fn a_login_has_only_the_factors_that_were_named_for_it() {
    let mut scene = Scene::new();
    let first = scene.login("", Login::new("alice").factor("passkey"));
    assert!(has(&mut scene, &first, "passkey"));
    let second = scene.login(&first, "alice");
    assert!(!has(&mut scene, &second, "passkey"));

    let waiting = scene.login("", Login::new("bob").factor("password").pending());
    scene.wait(MINUTE / 2);
    let (mut exchange, op) = (scene.post(&waiting), Confirm::new(scene.entropy()).passing("code"));
    scene.run(&mut exchange, op).unwrap();
    let bob = scene.cookie(exchange).unwrap();
    assert!(has(&mut scene, &bob, "password") && has(&mut scene, &bob, "code"));
    scene.wait(MINUTE / 2);
    assert!(!has(&mut scene, &bob, "password") && has(&mut scene, &bob, "code"));
}

// spec: STEP-1, STEP-3
#[test]
fn no_factor_counts_during_an_impersonation() {
    let mut scene = Scene::new();
    let own = scene.login("", Login::new("admin").factor("passkey"));
    let acting = impersonate(&mut scene, &own, "alice");
    assert!(!has(&mut scene, &acting, "passkey") && !has(&mut scene, &acting, "password"));
    assert_eq!(kind(pass(&mut scene, &acting, "password")), Some(ErrorKind::Invalid));
    let own = replace(&mut scene, &acting, Replace::stop_impersonating).unwrap().unwrap();
    assert!(has(&mut scene, &own, "passkey") && !has(&mut scene, &own, "password"));
}

// spec: STEP-4
#[test]
fn the_refusal_names_the_factor_and_the_way_back() {
    let mut scene = Scene::with(|s| s.bearer = true);
    let cookie = scene.login("", "alice");
    let mut refusal = |headers: &[(&str, &str)]| {
        let exchange = scene.request("GET /pay?to=bob", headers);
        let error = ask(&scene, &exchange, "pass key&x").unwrap_err();
        let Refusal { status, headers, .. } = Refusal::from(&error);
        let to = headers.into_iter().find(|(name, _)| ["location", "hx-redirect"].contains(name));
        (error.factor().map(String::from), status, to.unwrap_or_default().1)
    };
    let (factor, own) = (Some("pass key&x".to_owned()), ("cookie", &*cookie));
    let url = "/verify?factor=pass%20key%26x";
    assert_eq!(refusal(&[own]), (factor.clone(), 401, "".into()));
    assert_eq!(refusal(&[own, ("hx-request", "true")]), (factor.clone(), 401, url.into()));
    assert_eq!(refusal(&[own, PAGE]), (factor, 303, format!("{url}&next=%2Fpay%3Fto%3Dbob")));
    assert_eq!(refusal(&[PAGE]), (None, 303, "/login?next=%2Fpay%3Fto%3Dbob".into()));

    let mut exchange = scene.post("");
    scene.sign_in(&mut exchange, Login::new("bob").bearer()).unwrap();
    let bearer = format!("Bearer {}", exchange.issued_bearer().unwrap().expose());
    let exchange = scene.open_with(&[("authorization", &bearer)]);
    let Refusal { headers, .. } = Refusal::from(&ask(&scene, &exchange, "code").unwrap_err());
    let challenge = r#"Bearer error="insufficient_user_authentication""#;
    assert!(headers.contains(&("www-authenticate", challenge.into())), "{headers:?}");
}

// spec: LIFE-20
#[test]
fn a_second_click_with_another_factor_is_no_repeat() {
    let mut scene = Scene::new();
    let old = scene.login("", Login::new("alice").factor("password"));
    let [first, second] = ["passkey", "code"].map(|factor| {
        let mut exchange = scene.request("POST /verify", &[("cookie", &old), PAGE]);
        let op = Replace::record_factor(factor, scene.entropy());
        scene.run(&mut exchange, op).map(|()| scene.cookie(exchange).unwrap())
    });
    let first = first.unwrap();
    let factors = ["password", "passkey", "code"].map(|it| has(&mut scene, &first, it));
    assert_eq!((factors, kind(second)), ([true, true, false], Some(ErrorKind::Ended)));
}

// spec: STEP-6
#[test]
fn an_abandoned_pending_login_costs_a_signed_in_user_nothing() {
    let mut scene = Scene::new();
    let cookie = scene.login("", Login::new("alice").remember(true));
    scene.write(&cookie, "cart");
    start_beside(&mut scene, &cookie, Login::new("alice").roles(["admin"]));
    let user = scene.open(&cookie).user().as_deref().cloned().unwrap();
    assert!(user.is_remembered() && user.roles().is_empty());
    assert_eq!(scene.admin(List::of_user("alice")).len(), 1);

    scene.wait(5 * MINUTE);
    assert_eq!(scene.open(&cookie).pending_user(), None);
    assert_eq!(kind(confirm(&mut scene, &cookie)), Some(ErrorKind::NoLogin));
    assert_eq!(scene.keys(&cookie), ["cart"]);
    // Somebody else's password still ends the session.
    scene.login(&cookie, Login::new("bob").pending());
    assert!(!scene.admits(&cookie));
}

// spec: STEP-7
#[test]
fn confirming_beside_a_session_takes_its_place_and_its_latest_data() {
    for when_full in [WhenFull::Evict, WhenFull::Reject] {
        let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (1, when_full));
        let old = scene.login("", Login::new("alice").factor("passkey"));
        start_beside(&mut scene, &old, Login::new("alice").roles(["first"]));
        start_beside(&mut scene, &old, Login::new("alice").roles(["second"]).factor("password"));
        scene.wait(SECOND);
        scene.write(&old, "later");
        let [new, again] = [(); 2].map(|()| confirm(&mut scene, &old).unwrap());
        assert_eq!(scene.open(&again).user().unwrap().roles(), ["second"]);
        assert_eq!(scene.keys(&again), ["later"]);
        assert!(has(&mut scene, &again, "password") && !has(&mut scene, &again, "passkey"));
        assert!(!scene.admits(&old) && new == again);
        assert_eq!(scene.table.0.values().filter(|it| !it.0.sealed).count(), 1);
    }
}

// spec: STEP-7, INV-9
#[test]
fn the_end_of_a_session_beats_the_confirmation_beside_it_at_any_step() {
    let ends: [Happening; 4] = [
        |scene, cookie| scene.logout(cookie),
        |scene, _| assert!(scene.admin(RevokeUser::all("alice")) > 0),
        |scene, cookie| assert_eq!(scene.admin(Revoke::of_user("alice", handle(cookie))), 1),
        |scene, cookie| drop(replace(scene, cookie, Replace::rotate).unwrap()),
    ];
    for (end, calls) in ends.into_iter().flat_map(|end| (0..4).map(move |calls| (end, calls))) {
        let mut scene = Scene::new();
        let cookie = scene.login("", "alice");
        start_beside(&mut scene, &cookie, Login::new("alice"));
        let copy = cookie.clone();
        scene.after(calls, move |scene| end(scene, &copy));
        assert_eq!(confirm(&mut scene, &cookie).unwrap_err().status(), 401);
    }
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    start_beside(&mut scene, &cookie, Login::new("alice"));
    scene.logout(&cookie);
    assert!(scene.table.0.is_empty());
}

// spec: STEP-2
#[test]
fn a_confirmation_is_repeated_only_with_the_same_factor() {
    let mut scene = Scene::new();
    let waiting = scene.login("", Login::new("alice").factor("password").pending());
    let click = |scene: &mut Scene, factor: &str| {
        scene.wait(SECOND);
        let (mut exchange, op) = (scene.post(&waiting), Confirm::new(scene.entropy()));
        scene.forget();
        scene.run(&mut exchange, op.passing(factor)).map(|()| scene.cookie(exchange).unwrap())
    };
    let first = click(&mut scene, "passkey").unwrap();
    assert_eq!(kind(click(&mut scene, "")), Some(ErrorKind::Invalid));
    assert_eq!(kind(click(&mut scene, "code")), Some(ErrorKind::Ended));
    assert_eq!(click(&mut scene, "passkey").unwrap(), first);
    let factors = ["password", "passkey", "code"].map(|it| has(&mut scene, &first, it));
    assert_eq!(factors, [true, true, false]);
}

// spec: STEP-4, HTTP-19
#[test]
fn a_turbo_frame_that_is_sent_to_a_factor_opens_the_whole_page() {
    let scene = Scene::new();
    let headers =
        [("turbo-frame", "row"), ("host", "site.example"), ("referer", "https://site.example/a")];
    for (line, is_answered) in
        [("GET /verify?factor=a%20b&next=%2Fa", true), ("GET /row?factor=a", false)]
    {
        let outgoing = scene.arrive(line, &headers).respond(&scene.policy, 200, || scene.now);
        assert_eq!(outgoing.refusal().is_some(), is_answered, "{line}");
    }
}

// spec: STEP-1, STEP-6
#[test]
fn a_factor_and_a_pending_login_keep_the_devices_key() {
    let mut scene = binding();
    let mut browser = Browser::bound(&mut scene);
    scene.wait(MINUTE);
    start_beside(&mut scene, &browser.cookies(), Login::new("alice"));
    browser.session = pass(&mut scene, &browser.cookies(), "passkey").unwrap();
    browser.refresh(&mut scene);
    assert!(scene.open(&browser.cookies()).is_device_bound());
    assert!(has(&mut scene, &browser.cookies(), "passkey") && !scene.admits(&browser.session));
}

// spec: STEP-3
#[test]
fn an_adopted_login_has_no_factor_until_its_user_passes_one() {
    let mut site = Site::new(|_| {});
    let adopted = site.adopt(OLD);
    assert!(!has(&mut site.scene, &adopted, "password"));
    let new = pass(&mut site.scene, &adopted, "password").unwrap();
    assert!(has(&mut site.scene, &new, "password") && site.user(OLD).is_none());
}
