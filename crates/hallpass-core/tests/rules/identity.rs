//! Pending logins, impersonation, rotation, and lifetimes by choice.

use std::time::Duration;

use hallpass_core::ops::{Confirm, KeepAlive, List, Logout, Replace, RevokeUser, WriteData};
use hallpass_core::{
    Entropy, Error, ErrorKind, Lifetime, Login, Require, SiteData, State, WhenFull,
};

use crate::scene::*;

fn pending(user: &str) -> Login {
    Login::new(user).roles(["editor"]).remember(true).pending()
}

pub fn confirm(scene: &mut Scene, cookie: &str) -> Result<String, Error> {
    let (mut exchange, confirm) = (scene.post(cookie), Confirm::new(scene.entropy()));
    scene.run(&mut exchange, confirm)?;
    Ok(scene.cookie(exchange).unwrap())
}

pub fn replace(
    scene: &mut Scene,
    cookie: &str,
    how: impl FnOnce(Entropy) -> Replace,
) -> Result<Option<String>, Error> {
    let (mut exchange, replace) = (scene.post(cookie), how(scene.entropy()));
    scene.run(&mut exchange, replace)?;
    Ok(scene.cookie(exchange))
}

pub fn impersonate(scene: &mut Scene, cookie: &str, user: impl Into<Login>) -> String {
    replace(scene, cookie, |entropy| Replace::impersonate(user.into(), entropy)).unwrap().unwrap()
}

// spec: ID-1, ID-3
#[test]
fn a_pending_login_grants_nothing_until_it_is_confirmed() {
    let mut scene = Scene::new();
    let cart = scene.write("", "cart");
    let mut exchange = scene.post(&cart);
    scene.sign_in(&mut exchange, pending("alice")).unwrap();
    let header = scene.set_cookie(exchange).unwrap();
    let waiting = header.split(';').next().unwrap();
    let mut exchange = scene.post(waiting);
    assert_eq!((exchange.user(), exchange.pending_user().unwrap().id()), (None, "alice"));
    assert_eq!(kind(scene.change_roles(&mut exchange, &["admin"])), Some(ErrorKind::NoLogin));
    assert_eq!(kind(scene.run(&mut exchange, RevokeUser::others())), Some(ErrorKind::NoLogin));
    assert!(!header.contains("Max-Age") && scene.record(waiting).body[0] == 2);
    assert_eq!(scene.admin(List::of_user("alice")), []);
    let record = scene.record(waiting).clone();
    assert_eq!(State::of(&scene.policy, Some(record), scene.now), State::Pending);

    scene.wait(4 * MINUTE);
    let cookie = confirm(&mut scene, waiting).unwrap();
    let exchange = scene.open(&cookie);
    let user =
        exchange.require(&scene.policy, &Require::role("editor").and_recent(SECOND), || scene.now);
    assert!(user.unwrap().is_remembered());
    assert_eq!(scene.keys(&cookie), ["cart"]);
    assert_eq!(scene.happened(), ["Created", "LoginPending", "Login"]);
    scene.wait(10 * SECOND);
    for cookie in [waiting, &cookie, ""] {
        assert_eq!(kind(confirm(&mut scene, cookie)), Some(ErrorKind::NoLogin));
    }
    let slow = scene.login("", pending("bob"));
    scene.wait(5 * MINUTE);
    assert!(!scene.admits(&slow));
}

// spec: ID-2, INV-7
#[test]
fn pending_logins_take_no_place_and_displace_only_each_other() {
    for when_full in [WhenFull::Evict, WhenFull::Reject] {
        let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (2, when_full));
        let first = scene.login("", "alice");
        let waiting: Vec<_> = (0..20).map(|_| scene.login("", pending("alice"))).collect();
        let second = scene.login("", "alice");
        assert_eq!(waiting.iter().position(|cookie| scene.admits(cookie)), Some(4));
        assert!(scene.admits(&first) && scene.admits(&second) && scene.table.0.len() == 18);
        let third = confirm(&mut scene, &waiting[19]);
        let full = when_full == WhenFull::Reject;
        assert_eq!(
            (kind(third), scene.admits(&first)),
            (full.then_some(ErrorKind::TooManySessions), full)
        );
    }
    // A pending login turns into a real one just after a rival has allowed for it.
    let mut scene = Scene::with(|s| s.max_sessions = 1);
    let waiting = scene.login("", pending("alice"));
    scene.after(2, move |scene| drop(confirm(scene, &waiting).unwrap()));
    scene.login("", "alice");
    assert_eq!(scene.admin(List::of_user("alice")).len(), 1);
}

// spec: ID-3
#[test]
fn revoking_the_user_beats_a_confirmation_at_any_step() {
    for calls in 0..3 {
        let mut scene = Scene::new();
        let waiting = scene.login("", pending("alice"));
        scene.after(calls, |scene| assert_eq!(scene.admin(RevokeUser::all("alice")), 1));
        assert_eq!(confirm(&mut scene, &waiting).unwrap_err().status(), 401);
        assert_eq!(scene.held(), 0);
    }
}

// spec: ID-3
#[test]
fn a_pending_login_that_another_has_replaced_cannot_be_confirmed() {
    let mut scene = Scene::new();
    let waiting = scene.login("", pending("alice"));
    let (mut slow, confirm) = (scene.post(&waiting), Confirm::new(scene.entropy()));
    scene.login(&waiting, "bob");
    assert_eq!(kind(scene.run(&mut slow, confirm)), Some(ErrorKind::Ended));
    assert_eq!(scene.admin(List::of_user("alice")), []);
}

// spec: ID-4, ID-5
#[test]
fn an_impersonation_is_the_actors_session_with_none_of_their_roles_or_data() {
    let mut scene = Scene::with(|s| (s.max_sessions, s.limits.keys) = (1, 1));
    let (own, bobs) =
        (scene.login("", Login::new("root").roles(["admin"])), scene.login("", "bob"));
    scene.write(&own, "notes");
    let until = scene.record(&own).until;
    scene.wait(MINUTE);
    scene.forget();
    let acting = impersonate(&mut scene, &own, Login::new("bob").roles(["customer"]));
    scene.write(&acting, "cart");
    let acting = replace(&mut scene, &acting, Replace::rotate).unwrap().unwrap();
    let mut exchange = scene.post(&acting);
    let user = exchange.user().unwrap();
    assert_eq!(
        (user.id(), user.roles(), exchange.actor().unwrap().id()),
        ("bob", &["customer".into()][..], "root")
    );
    assert_eq!(exchange.data().unwrap().get("notes"), None);
    let recent = exchange.require(&scene.policy, &Require::recent(Duration::MAX), || scene.now);
    assert_eq!(kind(recent), Some(ErrorKind::LoginTooOld));
    assert_eq!(kind(scene.set(&mut exchange, "\0hallpass.actor", None)), Some(ErrorKind::Invalid));
    assert_eq!(scene.run(&mut exchange, RevokeUser::others()).unwrap(), 0);
    assert_eq!(scene.admin(List::of_user("root"))[0].impersonating.as_deref(), Some("bob"));
    assert!(scene.admits(&bobs) && !scene.admits(&own) && scene.record(&acting).until == until);
    assert_eq!(scene.admin(RevokeUser::all("bob")), 1);
    let again = replace(&mut scene, &acting, |entropy| Replace::impersonate("eve".into(), entropy));
    assert_eq!(kind(again), Some(ErrorKind::Invalid));

    let acting = scene.promote(&acting);
    let back = replace(&mut scene, &acting, Replace::stop_impersonating).unwrap().unwrap();
    let named = scene.events.iter().filter(|e| e.user.as_deref() == Some("root"));
    assert_eq!(named.map(|e| e.impersonating.as_deref()).collect::<Vec<_>>(), [Some("bob"); 4]);
    assert_eq!(scene.events.last().unwrap().handle, Some(handle(&back)));
    let exchange = scene.open(&back);
    assert_eq!((exchange.user().unwrap().roles(), exchange.actor()), (&["admin".into()][..], None));
    assert_eq!(
        (scene.keys(&back), scene.record(&back).data.iter().count()),
        (vec!["notes".into()], 1)
    );
    assert_eq!(replace(&mut scene, &back, Replace::stop_impersonating).unwrap(), None);
    let remembered =
        replace(&mut scene, &back, |e| Replace::impersonate(Login::new("bob").remember(true), e));
    assert_eq!(kind(remembered), Some(ErrorKind::Misuse));

    let acting = impersonate(&mut scene, &back, "bob");
    scene.write(&acting, "cart");
    let anew = scene.login(&acting, "root");
    assert_eq!(scene.keys(&anew), [""; 0]);
    let acting = impersonate(&mut scene, &anew, "bob");
    assert_eq!(scene.record(&acting).data.as_bytes(), b"");
    assert_eq!((scene.admin(RevokeUser::all("root")), scene.admits(&acting)), (1, false));
}

// spec: ID-6
#[test]
fn an_anonymous_token_can_be_replaced_and_a_racing_login_keeps_the_cart() {
    let mut scene = Scene::new();
    assert_eq!(replace(&mut scene, "", Replace::rotate).unwrap(), None);
    let old = scene.write("", "cart");
    let (until, mut racing) = (scene.record(&old).until, scene.post(&old));
    scene.wait(MINUTE);
    let new = replace(&mut scene, &old, Replace::rotate).unwrap().unwrap();
    assert_eq!(
        (scene.admits(&old), scene.keys(&new), scene.record(&new).until),
        (false, vec!["cart".into()], until)
    );
    scene.sign_in(&mut racing, "alice").unwrap();
    assert!(racing.data().unwrap().get("cart").is_some());
    scene.logout(&old);
    assert!(scene.admits(&new));
}

// spec: ID-6
#[test]
fn a_session_that_has_ended_cannot_be_rotated() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    let (mut exchange, rotate) = (scene.post(&cookie), Replace::rotate(scene.entropy()));
    scene.run(&mut exchange, Logout::default()).unwrap();
    assert_eq!(kind(scene.run(&mut exchange, rotate)), Some(ErrorKind::Ended));
}

// spec: LIFE-14, LIFE-17
#[test]
fn a_login_can_choose_its_lifetime_and_a_stream_can_keep_it_alive() {
    let mut scene = Scene::with(|s| s.renew_every = Some(SECOND));
    let lasting = |idle, absolute| Login::new("alice").lifetime(Lifetime::new(idle, absolute));
    assert_eq!(
        kind(scene.try_login("", lasting(Duration::ZERO, MINUTE))),
        Some(ErrorKind::Invalid)
    );
    let cookie = scene.login("", lasting(2 * MINUTE, 5 * MINUTE));
    let (started, cookie) = (scene.now, scene.promote(&cookie));
    let mut stream = scene.open(&cookie);
    assert_eq!(stream.expires(&scene.policy), Some(started + 2 * MINUTE));
    scene.wait(SECOND);
    let renewed = scene.offer(&cookie).unwrap();
    scene.open(&renewed);
    for (calls, ends) in [(2, 3 * MINUTE + 31 * SECOND), (1, 5 * MINUTE), (1, 5 * MINUTE)] {
        scene.wait(90 * SECOND);
        scene.forget();
        scene.run(&mut stream, KeepAlive::default()).unwrap();
        assert_eq!((scene.calls(), stream.expires(&scene.policy)), (calls, Some(started + ends)));
    }
    scene.wait(29 * SECOND);
    assert_eq!(kind(scene.run(&mut stream, KeepAlive::default())), Some(ErrorKind::Ended));

    let cookie = scene.login("", "bob");
    let mut stream = scene.open(&cookie);
    scene.wait(30 * MINUTE);
    assert_eq!(kind(scene.run(&mut stream, KeepAlive::default())), Some(ErrorKind::Ended));
}

// spec: LIFE-14
#[test]
fn an_anonymous_cookie_can_outlast_the_browser() {
    let mut scene = Scene::with(|s| s.persistent_anonymous = true);
    let mut exchange = scene.post("");
    scene.set(&mut exchange, "cart", Some("1")).unwrap();
    assert!(scene.set_cookie(exchange.clone()).unwrap().ends_with("; Max-Age=28800"));
    scene.sign_in(&mut exchange, "alice").unwrap();
    assert!(scene.set_cookie(exchange).unwrap().ends_with("Path=/"));
}

// spec: HTTP-17, DATA-7
#[test]
fn a_logout_can_clear_the_site_and_leave_a_message() {
    let mut scene = Scene::with(|s| s.clear_on_logout = vec![SiteData::Cookies, SiteData::Storage]);
    let cookie = scene.login("", "alice");
    let (mut own, mut slow) = (scene.post(&cookie), scene.post(&cookie));
    let message = |scene: &mut Scene| {
        WriteData::new([("m".into(), Some("1".into()))], scene.entropy()).even_after_logout()
    };
    scene.run(&mut own, Logout::default()).unwrap();
    assert_eq!(
        scene.edits(&mut own.clone(), &[]).pop().unwrap(),
        r#"clear-site-data: "cookies", "storage""#
    );
    assert_eq!(kind(scene.set(&mut own, "k", Some("1"))), Some(ErrorKind::Ended));
    let (first, second) = (message(&mut scene), message(&mut scene));
    assert_eq!(kind(scene.run(&mut slow, first)), Some(ErrorKind::Ended));
    assert_eq!(scene.edits(&mut slow, &[]).len(), 2);
    scene.run(&mut own, second).unwrap();
    assert_eq!(scene.edits(&mut own.clone(), &[]).pop().unwrap(), r#"clear-site-data: "storage""#);
    let new = scene.cookie(own).unwrap();
    assert_eq!((scene.user(&new), scene.keys(&new)), (None, vec!["m".into()]));
}

// spec: HTTP-6
#[test]
fn any_of_several_roles_will_do_and_an_id_parses_back() {
    let mut scene = Scene::new();
    let cookie = scene.login("", Login::from(7_i64).roles(["b"]));
    let exchange = scene.open(&cookie);
    let status = |require: Require| kind(exchange.require(&scene.policy, &require, || scene.now));
    assert_eq!(status(Require::any_role(["a", "b"])), None);
    for require in [
        Require::any_role(["a", "c"]),
        Require::any_role(["b"]).and_role("c"),
        Require::any_role([""; 0]),
    ] {
        assert_eq!(status(require), Some(ErrorKind::MissingRole));
    }
    let user = exchange.user().unwrap();
    assert_eq!(
        (user.parse_id::<i64>().unwrap(), kind(user.parse_id::<bool>())),
        (7, Some(ErrorKind::Value))
    );
}
