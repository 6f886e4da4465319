//! Logins: what they end, what they inherit, and how they race.

use std::cell::Cell;
use std::rc::Rc;

use hallpass_core::ops::{Logout, RevokeUser};
use hallpass_core::{ErrorKind, EventKind, Exchange, Login};

use crate::scene::*;

// spec: LIFE-5, LIFE-16
#[test]
fn a_login_ends_every_presented_token_and_restarts_both_deadlines() {
    let mut scene = Scene::new();
    let olds = [scene.login("", "alice"), scene.login("", "bob"), as_login(&scene.write("", "k"))];
    let unproven = scene.login("", "carol");
    scene.wait(20 * MINUTE);
    let new = scene.login(&format!("{}; {}", olds.join("; "), forged(&unproven)), "alice");
    assert!(olds.iter().all(|old| !scene.admits(old)) && scene.admits(&unproven));
    assert_eq!(scene.keys(&new), [""; 0], "of several live sessions, none bequeaths its data");
    let (now, record) = (scene.now, scene.record(&new));
    assert_eq!((record.expires(), record.until), (now + 30 * MINUTE, now + 480 * MINUTE));

    scene.forget();
    let newer = scene.login(&new, Login::from(&String::from("alice")));
    let event = scene.events.pop().unwrap();
    assert!(
        matches!(event.kind, EventKind::Login { replaced, .. } if replaced == Some(handle(&new)))
    );
    assert_eq!((event.handle, scene.revoking()), (Some(handle(&newer)), vec![true]));
    scene.login("", String::from("dave"));
    assert_eq!(scene.commands.len(), 1);
    assert_eq!(scene.revoking(), [false]);
}

// spec: LIFE-5
#[test]
fn a_login_ends_a_token_issued_in_its_own_request_and_one_that_expired_during_it() {
    let mut scene = Scene::new();
    let mut exchange = scene.open("");
    scene.set(&mut exchange, "k", Some("1")).unwrap();
    let first = exchange.handle().unwrap();
    scene.sign_in(&mut exchange, "alice").unwrap();
    assert!(scene.table.get(&first).unwrap().sealed && exchange.data().unwrap().get("k").is_some());

    let cookie = scene.cookie(exchange).unwrap();
    scene.policy = policy(|s| s.signed_in.idle = MINUTE).unwrap();
    let mut slow = scene.open(&cookie);
    scene.wait(MINUTE);
    scene.sign_in(&mut slow, "alice").unwrap();
    assert!(!scene.has_record(&cookie) && slow.data().unwrap().get("k").is_none());
}

// spec: LIFE-6
#[test]
fn data_carries_over_from_an_anonymous_session_or_the_same_users_only() {
    let mut scene = Scene::new();
    let mut cookie = scene.write("", "cart");
    for (user, kept) in [("alice", true), ("alice", true), ("bob", false)] {
        let old = std::mem::take(&mut cookie);
        cookie = scene.login(&old, user);
        assert_eq!(!scene.keys(&cookie).is_empty(), kept);
        assert_eq!(scene.record(&old).data.get("cart").is_some(), kept);
    }
    let stolen = scene.write("", "cart");
    scene.be_a_stranger();
    for _ in 0..2 {
        let new = scene.login(&stolen, "mallory");
        assert_eq!(scene.keys(&new), [""; 0]);
    }
    scene.be_the_owner();
    let roaming = scene.write("", "cart");
    scene.peer = Some("198.51.100.1");
    let new = scene.login(&roaming, "carol");
    assert_eq!(scene.keys(&new), ["cart"]);
}

// spec: LIFE-6, INV-5
#[test]
fn a_write_or_a_logout_during_a_login_is_honoured() {
    for (signed_in, calls) in [(false, 1..4), (true, 1..3)] {
        for passed in calls {
            for logs_out in [false, true] {
                let mut scene = Scene::new();
                let old = scene.write("", "before");
                let old = if signed_in { scene.login(&old, "alice") } else { old };
                let during = old.clone();
                scene.after(passed, move |s| {
                    if logs_out { s.logout(&during) } else { drop(s.write(&during, "during")) }
                });
                let new = scene.login(&old, "alice");
                let kept = match logs_out {
                    // The login has read its source by then, and counts as the earlier.
                    true if passed >= 2 && !signed_in => &["before"][..],
                    true => &[],
                    false => &["before", "during"],
                };
                assert_eq!(scene.keys(&new), kept);
                assert!(!scene.admits(&old));
            }
        }
    }
}

// spec: LIFE-6
#[test]
fn a_second_old_cookie_that_changes_meanwhile_does_not_cost_the_inherited_data() {
    let mut scene = Scene::new();
    let own = scene.write("", "cart");
    scene.be_a_stranger();
    let foreign = scene.write("", "k");
    let mut rival = scene.open(&foreign);
    scene.be_the_owner();
    let mut exchange = scene.open(&format!("{own}; {foreign}"));
    scene.after(3, move |scene| drop(scene.set(&mut rival, "late", Some("1"))));
    scene.sign_in(&mut exchange, "alice").unwrap();
    let new = scene.cookie(exchange).unwrap();
    assert_eq!((scene.keys(&new), scene.record(&foreign).sealed), (vec!["cart".into()], true));
    assert_eq!(scene.record(&foreign).data.iter().count(), 0);
}

// spec: LIFE-6
#[test]
fn a_login_whose_new_session_is_revoked_halfway_still_ends() {
    let mut scene = Scene::new();
    let old = scene.write("", "before");
    let during = old.clone();
    scene.after(3, move |scene| {
        scene.write(&during, "during");
        scene.admin(RevokeUser::all("alice"));
    });
    let new = scene.login(&old, "alice");
    assert!(!scene.admits(&new) && !scene.admits(&old));
}

/// Writes a new key before every store call, for as long as the session takes them.
fn keep_writing(scene: &mut Scene, mut writer: Exchange, written: Rc<Cell<usize>>) {
    scene.after(0, move |scene| {
        if scene.set(&mut writer, &written.get().to_string(), Some("1")).is_ok() {
            written.set(written.get() + 1);
            keep_writing(scene, writer, written);
        }
    });
}

// spec: LIFE-6, LIFE-9, INV-5
#[test]
fn steady_writes_neither_hold_off_a_replacement_nor_get_lost_in_it() {
    for (from, to, writes, calls) in
        [(None, "alice", 12, 28), (Some("alice"), "alice", 3, 6), (Some("alice"), "bob", 4, 8)]
    {
        let (mut scene, written) = (Scene::new(), Rc::new(Cell::new(0)));
        let old = scene.write("", "first");
        let old = from.map_or(old.clone(), |user| scene.login(&old, user));
        let writer = scene.post(&old);
        keep_writing(&mut scene, writer, written.clone());
        scene.forget();
        let new = scene.login(&old, to);
        assert_eq!(scene.calls(), calls);
        let kept = if to == "bob" { 0 } else { 1 + writes };
        assert_eq!((written.get(), scene.keys(&new).len()), (writes, kept), "{from:?} to {to:?}");
    }
}

// spec: LIFE-6
#[test]
fn a_login_reads_again_only_after_sealing_what_was_being_written_to() {
    let (mut scene, written) = (Scene::new(), Rc::new(Cell::new(0)));
    let (busy, idle) = (scene.write("", "first"), scene.write("", "second"));
    let writer = scene.post(&busy);
    keep_writing(&mut scene, writer, written.clone());
    scene.forget();
    let new = scene.login(&format!("{busy}; {idle}"), "alice");
    assert_eq!((scene.calls(), scene.keys(&new).len()), (33, 2 + written.get()));
    let (old, busy) = (scene.login("", "bob"), scene.write("", "first"));
    scene.promote(&old);
    let writer = scene.post(&busy);
    keep_writing(&mut scene, writer, written);
    scene.forget();
    scene.login(&format!("{old}; {busy}"), "alice");
    assert_eq!(scene.calls(), 40);
}

// spec: LIFE-9
#[test]
fn a_role_change_that_a_logout_overtakes_has_failed() {
    for passed in 0..3 {
        let mut scene = Scene::new();
        let cookie = scene.login("", "alice");
        let mut exchange = scene.open(&cookie);
        // The first commit fails for this, so that there are three calls.
        scene.wait(15 * MINUTE);
        scene.offer(&cookie).unwrap();
        scene.after(passed, move |scene| scene.logout(&cookie));
        assert_eq!(kind(scene.change_roles(&mut exchange, &["admin"])), Some(ErrorKind::Ended));
        assert!(scene.table.0.is_empty());
    }
}

// spec: LIFE-7
#[test]
fn a_login_that_fails_leaves_the_old_session_as_it_was() {
    for passed in 0..3 {
        let mut scene =
            Scene::with(|s| (s.max_sessions, s.when_full) = (1, hallpass_core::WhenFull::Reject));
        let old = scene.write("", "cart");
        let mut exchange = scene.open(&old);
        scene.fail_after(passed);
        assert_eq!(kind(scene.sign_in(&mut exchange, "alice")), Some(ErrorKind::Store));
        assert!(scene.set_cookie(exchange).is_none_or(|it| it.starts_with("__Host-spare-")));
        assert_eq!(scene.keys(&old), ["cart"]);
        let new = scene.login(&old, "alice");
        assert_eq!(scene.keys(&new), ["cart"]);
    }
}

// spec: LIFE-8
#[test]
fn a_second_click_inherits_while_the_token_settles_and_only_as_the_same_user() {
    for signed_in in [false, true] {
        let mut scene = Scene::new();
        let old = scene.write("", "cart");
        let old = if signed_in { scene.login(&old, "alice") } else { old };
        let first = scene.login(&old, "alice");
        scene.forget();
        let second = scene.login(&format!("{old}; {}", forged(&old)), "alice");
        assert_eq!(scene.revoking(), [signed_in]);
        let other = scene.login(&old, "bob");
        scene.wait(10 * SECOND);
        let late = scene.login(&old, "alice");
        assert_eq!(
            [first, second, other, late].map(|cookie| scene.keys(&cookie).len()),
            [1, 1, 0, 0]
        );
    }
}

// spec: LIFE-6, LIFE-8
#[test]
fn data_comes_from_the_requests_own_sessions_and_never_to_another_client() {
    let mut scene = Scene::new();
    let (settling, own) = (scene.write("", "earlier"), scene.write("", "own"));
    scene.login(&settling, "alice");
    let new = scene.login(&format!("{settling}; {own}"), "alice");
    assert_eq!(scene.keys(&new), ["earlier", "own"]);
    scene.be_a_stranger();
    let elsewhere = scene.login(&settling, "alice");
    assert_eq!(scene.keys(&elsewhere), [""; 0]);
}

// spec: DATA-5
#[test]
fn a_login_checks_its_arguments_before_it_changes_anything() {
    let mut scene = Scene::new();
    for (login, refusal) in [
        (Login::new(""), ErrorKind::Invalid),
        (Login::new("u".repeat(1025)), ErrorKind::TooLarge),
        (Login::new("u").roles(vec!["r"; 256]), ErrorKind::TooLarge),
        (Login::new("u").bearer(), ErrorKind::Misuse),
    ] {
        assert_eq!((kind(scene.try_login("", login)), scene.calls()), (Some(refusal), 0));
    }
    let cookie = scene.login("", "u".repeat(1024));
    let mut exchange = scene.open(&cookie);
    scene.edits(&mut exchange, &[]);
    assert_eq!(
        kind(scene.sign_in(&mut exchange, "late")),
        Some(ErrorKind::Misuse),
        "after the response"
    );
}

// spec: HTTP-13, TOK-5
#[test]
fn a_bearer_token_stands_apart_from_cookies_and_is_never_renewed() {
    let mut scene = Scene::with(|s| s.bearer = true);
    let mut login = scene.open("");
    scene.sign_in(&mut login, Login::new("alice").bearer()).unwrap();
    let token = login.issued_bearer().unwrap().expose();
    assert!(!format!("{login:?}").contains(&token[8..]));
    let edits = scene.edits(&mut login, &[("cache-control", "public")]);
    assert_eq!(edits, ["cache-control!: no-store", "vary: Cookie", "vary: Authorization"]);

    let (cookie, bearer) = (scene.login("", "bob"), format!("bEARER  {token}"));
    let as_cookie = format!("__Host-session={token}");
    for disguised in [as_cookie.clone(), as_cookie.replace("=AQE", "=AQA")] {
        assert!(!scene.admits(&disguised));
    }
    for wrong in [cookie.replace("__Host-session=", "Bearer "), format!("Basic {token}")] {
        assert_eq!(scene.open_with(&[("authorization", &wrong)]).handle(), None);
    }
    scene.wait(20 * MINUTE);
    let mut both = scene.open_with(&[("cookie", &cookie), ("authorization", &bearer)]);
    assert_eq!((both.user().unwrap().id(), both.issued_bearer()), ("alice", None));
    assert_eq!(scene.set_cookie(both.clone()), None);
    scene.change_roles(&mut both, &["admin"]).unwrap();
    let replaced = format!("Bearer {}", both.issued_bearer().unwrap().expose());

    let mut alone = scene.open_with(&[("authorization", &replaced)]);
    scene.run(&mut alone, Logout::default()).unwrap();
    assert_eq!(scene.set_cookie(alone), None);
    let mut dead = scene.request(
        "POST /",
        &[("authorization", &replaced), ("accept", "text/html"), ("cookie", &cookie)],
    );
    assert_eq!(kind(scene.set(&mut dead, "k", Some("1"))), Some(ErrorKind::Ended));
    let refusal = hallpass_core::Refusal::from(&scene.change_roles(&mut dead, &[]).unwrap_err());
    assert_eq!(
        (refusal.status, refusal.headers.last().unwrap()),
        (401, &("www-authenticate", "Bearer".into()))
    );
    scene.run(&mut dead, Logout::default()).unwrap();
    assert!(scene.set_cookie(dead).is_some() && !scene.has_record(&cookie));

    let mut login = scene.open("");
    scene.sign_in(&mut login, Login::new("alice").bearer()).unwrap();
    scene.policy = policy(|_| {}).unwrap();
    let switched_off = format!("Bearer {}", login.issued_bearer().unwrap().expose());
    assert_eq!(scene.open_with(&[("authorization", &switched_off)]).handle(), None);
    let mut login = scene.open("");
    scene.sign_in(&mut login, "alice").unwrap();
    assert_eq!(login.issued_bearer(), None);
}
