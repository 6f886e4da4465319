//! Lookups, deadlines, role changes and logout.

use hallpass_core::ops::{Activity, Context, Logout, Lookup, Operation, Watch};
use hallpass_core::store::{Owner, Reply};
use hallpass_core::{ErrorKind, EventKind, Lifetime, Login, Require, State};

use crate::scene::*;

// spec: TOK-3, TOK-4, LIFE-1
#[test]
fn a_malformed_token_costs_no_lookup_and_an_unissued_one_is_never_adopted() {
    let mut scene = Scene::new();
    let real = scene.login("", "alice");
    scene.forget();
    for cookie in [
        "",
        "__Host-session=",
        &real[..real.len() - 1],
        &format!("{real}A"),
        &real.replace("=A", "=B"),
    ] {
        assert_eq!((scene.admits(cookie), scene.calls()), (false, 0), "{cookie}");
    }
    assert_ne!(handle(&scene.write(&forged(&real), "k")), handle(&real));
    assert_eq!((scene.happened(), scene.keys(&real)), (vec!["Created".into()], vec![]));
}

// spec: LIFE-2, LIFE-3
#[test]
fn an_admitted_request_is_one_call_that_moves_activity_and_sends_no_cookie() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    scene.forget();
    scene.wait(MINUTE);
    let mut exchange = scene.open(&cookie);
    scene.run(&mut exchange, Lookup::new(Activity::Counts)).unwrap();
    scene.run(&mut exchange, Lookup::new(Activity::Passive)).unwrap();
    assert_eq!((scene.set_cookie(exchange), scene.calls()), (None, 1));
    let now = scene.now;
    assert_eq!(scene.record(&cookie).expires(), now + 30 * MINUTE);

    scene.wait(MINUTE);
    scene.open(&forged(&cookie));
    scene.now = hallpass_core::Timestamp::from_micros(now.as_micros() - 5);
    assert!(scene.admits(&cookie), "on a server whose clock is behind");
    assert_eq!(scene.record(&cookie).active, now);
}

// spec: LIFE-4, LIFE-14
#[test]
fn each_kind_of_session_ends_on_its_own_two_deadlines() {
    for (login, idle, absolute) in [(None, 2, 5), (Some(false), 3, 7), (Some(true), 4, 9)] {
        let start = || {
            let mut scene = Scene::with(|s| {
                (s.anonymous, s.signed_in, s.remembered) = [(2, 5), (3, 7), (4, 9)]
                    .map(|(i, a)| Lifetime::new(i * MINUTE, a * MINUTE))
                    .into();
            });
            let cookie = match login {
                Some(remember) => scene.login("", Login::new("alice").remember(remember)),
                None => scene.write("", "k"),
            };
            scene.forget();
            (scene, cookie)
        };
        let (mut scene, cookie) = start();
        scene.wait(idle * MINUTE);
        assert!(!scene.admits(&cookie) && !scene.has_record(&cookie));
        assert_eq!((scene.happened(), scene.revoking()), (vec!["Expired".into()], vec![false]));

        let (mut scene, cookie) = start();
        for wait in [idle * MINUTE - TICK, idle * MINUTE - TICK, MINUTE + TICK] {
            scene.wait(wait);
            assert!(scene.admits(&cookie));
        }
        scene.wait(TICK);
        assert!(!scene.admits(&cookie), "after {absolute} minutes");
    }
}

// spec: LIFE-4
#[test]
fn todays_policy_shortens_and_lengthens_live_sessions_and_revives_none() {
    for (idle, absolute, wait, admitted) in
        [(10, 480, 10, false), (30, 10, 10, false), (60, 600, 30, false), (60, 600, 29, true)]
    {
        let mut scene = Scene::new();
        let (cookie, started) = (scene.login("", "alice"), scene.now);
        scene.policy =
            policy(|s| s.signed_in = Lifetime::new(idle * MINUTE, absolute * MINUTE)).unwrap();
        scene.wait(wait * MINUTE);
        assert_eq!(scene.admits(&cookie), admitted);
        if admitted {
            let (now, record) = (scene.now, scene.record(&cookie));
            assert_eq!(
                (record.expires(), record.until),
                (now + 60 * MINUTE, started + 600 * MINUTE)
            );
        }
    }
}

// spec: LIFE-13
#[test]
fn a_passive_read_is_no_activity_unless_the_request_also_reads_actively() {
    let mut scene = Scene::new();
    let (cookie, started) = (scene.login("", "alice"), scene.now);
    scene.wait(MINUTE);
    for peer in ["192.0.2.10", "198.51.100.1"] {
        scene.peer = Some(peer);
        let mut exchange = scene.arrive("GET /", &[("cookie", &cookie)]);
        scene.run(&mut exchange, Lookup::new(Activity::Passive)).unwrap();
        scene.forget();
        scene.run(&mut exchange, Lookup::new(Activity::Passive)).unwrap();
        assert_eq!(
            (exchange.user().is_some(), scene.record(&cookie).active, scene.calls()),
            (true, started, 0)
        );
    }
    for ends in [false, true] {
        let mut exchange = scene.arrive("GET /", &[("cookie", &cookie)]);
        scene.run(&mut exchange, Lookup::new(Activity::Passive)).unwrap();
        if ends {
            scene.logout(&cookie);
        }
        scene.run(&mut exchange, Lookup::new(Activity::Counts)).unwrap();
        if ends {
            assert_eq!(kind(scene.set(&mut exchange, "k", Some("1"))), Some(ErrorKind::Ended));
        } else {
            assert_eq!(scene.record(&cookie).active, started + MINUTE);
        }
    }
}

// spec: LIFE-3
#[test]
fn a_switch_makes_routes_without_a_session_count_and_leaves_their_responses_alone() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    let due = |scene: &Scene, exchange: &_| Lookup::incidental(&scene.policy, exchange);
    assert_eq!(due(&scene, &scene.arrive("GET /", &[("cookie", &cookie)])), None);
    scene.policy = policy(|s| s.count_every_request = true).unwrap();
    let foreign = scene.arrive("POST /", &[("cookie", &cookie), ("sec-fetch-site", "same-site")]);
    for exchange in [scene.arrive("GET /", &[]), scene.open(&cookie), foreign] {
        assert_eq!(due(&scene, &exchange), None);
    }
    for fails in [true, false] {
        scene.wait(10 * MINUTE);
        let mut exchange = scene.arrive("GET /", &[("cookie", &cookie)]);
        if fails {
            scene.fail_after(0);
        }
        let lookup = due(&scene, &exchange).unwrap();
        assert_eq!(scene.run(&mut exchange, lookup).is_err(), fails);
        assert!(exchange.clone().respond(&scene.policy, 200, || scene.now).refusal().is_none());
        assert_eq!(
            (scene.edits(&mut exchange.clone(), &[]), scene.set_cookie(exchange)),
            (vec![], None)
        );
    }
    assert_eq!(scene.table.get(&handle(&cookie)).unwrap().active, scene.now);
}

// spec: LIFE-9
#[test]
fn a_role_change_replaces_the_token_and_keeps_the_login() {
    let mut scene = Scene::new();
    let old = scene.login("", Login::new("alice").roles(["editor"]).remember(true));
    let until = scene.record(&old).until;
    scene.wait(MINUTE);
    scene.forget();
    let during = old.clone();
    scene.after(1, move |scene| drop(scene.write(&during, "k")));
    let new = scene.promote(&old);
    assert_eq!((scene.record(&new).until, scene.revoking()), (until, vec![true]));
    let event = scene.events.pop().unwrap();
    assert!(
        matches!(event.kind, EventKind::RoleChange { replaced, .. } if replaced == handle(&old))
    );
    assert_eq!((event.handle, event.user), (Some(handle(&new)), Some("alice".into())));
    let exchange = scene.open(&new);
    let user = exchange.user().unwrap();
    assert!(user.roles() == ["admin"] && user.is_remembered());
    assert_eq!(
        kind(exchange.require(&scene.policy, &Require::recent(MINUTE), || scene.now)),
        Some(ErrorKind::LoginTooOld)
    );
    assert_eq!((scene.keys(&new), scene.admits(&old)), (vec!["k".into()], false));
}

// spec: LIFE-9, DATA-5
#[test]
fn a_role_change_needs_a_live_login_and_roles_that_fit() {
    let mut scene = Scene::new();
    let (anonymous, cookie) = (scene.write("", "k"), scene.login("", "alice"));
    let (mut visitor, mut first, mut second) =
        (scene.open(&anonymous), scene.open(&cookie), scene.open(&cookie));
    assert_eq!(kind(scene.change_roles(&mut visitor, &["a"])), Some(ErrorKind::NoLogin));
    for roles in [&["a"; 256][..], &[&"a".repeat(16_384), "b"]] {
        assert_eq!(kind(scene.change_roles(&mut first, roles)), Some(ErrorKind::TooLarge));
    }
    scene.change_roles(&mut first, &["a"; 255]).unwrap();
    scene.change_roles(&mut first, &[&"a".repeat(16_384)]).unwrap();
    for _ in 0..2 {
        assert_eq!(kind(scene.change_roles(&mut second, &["b"])), Some(ErrorKind::Ended));
    }
    assert_eq!(scene.set_cookie(second), None);
}

// spec: LIFE-10, DATA-4, STORE-9
#[test]
fn a_replaced_token_is_muted_while_it_settles_and_then_merely_dead() {
    let mut scene = Scene::new();
    let old = scene.login("", "alice");
    scene.promote(&old);
    scene.wait(10 * SECOND - TICK);
    let mut straggler = scene.post(&old);
    assert_eq!(kind(scene.set(&mut straggler, "k", Some("1"))), Some(ErrorKind::Ended));
    assert_eq!(scene.set_cookie(straggler), None);
    assert_ne!(scene.write(&forged(&old), "k"), forged(&old));
    scene.wait(TICK);
    scene.forget();
    assert_ne!(scene.write(&old, "k"), old);
    assert_eq!(scene.happened(), ["Created"]);

    let mut scene = Scene::with(|s| (s.signed_in.absolute, s.renewal_grace) = (SECOND, SECOND));
    let old = scene.login("", "alice");
    scene.promote(&old);
    assert_eq!(scene.now + 2 * SECOND, scene.tombstone().expires());
}

// spec: LIFE-11, HTTP-9
#[test]
fn a_logout_deletes_what_it_can_prove_and_clears_the_cookie() {
    let mut scene = Scene::with(|s| {
        (s.cookie.name, s.cookie.domain) = ("__Secure-s".into(), Some("example.com".into()))
    });
    let cookies = [
        scene.login("", "alice"),
        scene.login("", "bob"),
        scene.login("", "carol"),
        scene.write("", "k"),
    ];
    scene.record(&cookies[2]).body.push(0);
    scene.logout(&forged(&cookies[0]));
    assert_eq!(scene.table.0.len(), 4);
    scene.forget();
    let mut exchange = {
        scene.be_a_stranger();
        scene.open(&cookies.join("; "))
    };
    scene.events.clear();
    scene.run(&mut exchange, Logout::default()).unwrap();
    assert_eq!(
        (scene.table.0.len(), scene.happened(), scene.revoking()),
        (0, vec!["Logout".into(); 3], vec![true; 4])
    );
    assert_eq!(kind(scene.set(&mut exchange, "k", Some("1"))), Some(ErrorKind::Ended));
    assert_eq!(
        scene.set_cookie(exchange).unwrap(),
        "__Secure-s=; HttpOnly; Secure; SameSite=Lax; Path=/; Domain=example.com; Max-Age=0; Expires=Thu, 01 Jan 1970 00:00:00 GMT"
    );
}

// spec: LIFE-11, STORE-11
#[test]
fn a_logout_takes_as_few_calls_as_it_can_and_a_retry_still_reaches_the_replicas() {
    let mut scene = Scene::new();
    let (cookie, other) = (scene.login("", "alice"), scene.login("", "bob"));
    scene.forget();
    scene.logout("");
    assert_eq!(scene.calls(), 0);
    let mut twin = scene.open(&cookie);
    scene.logout(&cookie);
    assert_eq!(scene.calls(), 3);
    scene.run(&mut twin, Logout::default()).unwrap();
    scene.logout(&cookie);
    assert_eq!((scene.revoking(), scene.happened()), (vec![true; 2], vec!["Logout".into()]));

    let mut exchange = scene.open(&other);
    scene.fail_after(0);
    assert_eq!(kind(scene.run(&mut exchange, Logout::default())), Some(ErrorKind::Store));
    assert_eq!(scene.set_cookie(exchange), None);
}

// spec: LIFE-12
#[test]
fn a_logout_follows_a_signed_in_token_while_it_settles() {
    for (wait, follows) in [(10 * SECOND - TICK, true), (10 * SECOND, false)] {
        let mut scene = Scene::new();
        let first = scene.login("", "alice");
        let second = scene.promote(&first);
        let (third, twin) =
            (scene.try_login(&second, "bob").unwrap(), scene.try_login(&second, "bob").unwrap());
        scene.wait(wait);
        scene.logout(&forged(&first));
        assert!(scene.admits(&third));
        scene.fail_after(5);
        let mut interrupted = scene.open(&first);
        scene.run(&mut interrupted, Logout::default()).ok();
        scene.logout(&first);
        assert_eq!((scene.has_record(&third), scene.has_record(&twin)), (!follows, !follows));
    }
}

// spec: LIFE-12
#[test]
fn a_logout_follows_a_race_that_it_loses_but_never_an_anonymous_token() {
    for others in
        ["", "; __Host-session=AQAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA"]
    {
        let mut scene = Scene::new();
        let cookie = scene.login("", "alice");
        let mut slow = scene.open(&format!("{cookie}{others}"));
        let new = scene.promote(&cookie);
        scene.wait(MINUTE);
        scene.run(&mut slow, Logout::default()).unwrap();
        assert!(!scene.has_record(&new));
    }
    let mut scene = Scene::new();
    let planted = scene.write("", "k");
    let victim = scene.login(&planted, "alice");
    scene.logout(&planted);
    assert!(scene.admits(&victim));
}

// spec: LIFE-4
#[test]
fn a_session_that_is_replaced_as_it_expires_lives_on_in_its_successor() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    let (mut slow, early) = (scene.open(&cookie), scene.now + 29 * MINUTE);
    scene.wait(30 * MINUTE);
    scene.after(1, move |scene| {
        scene.now = early;
        scene.change_roles(&mut slow, &["admin"]).unwrap();
    });
    assert!(!scene.admits(&cookie));
    assert_eq!(scene.table.0.len(), 2);
}

// spec: LIFE-4, INV-8
#[test]
fn a_session_that_is_touched_just_before_its_deadline_is_not_deleted_as_expired() {
    for by_the_cap in [false, true] {
        let mut scene =
            Scene::with(|s| (s.max_sessions, s.when_full) = (1, hallpass_core::WhenFull::Reject));
        let cookie = scene.login("", "alice");
        scene.wait(30 * MINUTE);
        let touched = cookie.clone();
        scene.after(1 + usize::from(by_the_cap), move |scene| {
            let record = scene.record(&touched);
            record.active = record.active + 29 * MINUTE;
        });
        if by_the_cap {
            assert_eq!(kind(scene.try_login("", "alice")), Some(ErrorKind::TooManySessions));
        }
        assert!(scene.admits(&cookie));
    }
}

// spec: HTTP-7
#[test]
fn after_any_failed_call_there_is_no_offer_and_after_any_failed_lookup_no_answer() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    scene.wait(15 * MINUTE);
    let mut writing = scene.open(&cookie);
    scene.fail_after(0);
    scene.set(&mut writing, "k", Some("1")).unwrap_err();
    assert!(writing.clone().respond(&scene.policy, 200, || scene.now).refusal().is_none());
    assert_eq!(scene.set_cookie(writing), None);

    let mut twice = scene.arrive("GET /", &[("cookie", &cookie)]);
    scene.run(&mut twice, Lookup::new(Activity::Passive)).unwrap();
    scene.fail_after(0);
    scene.run(&mut twice, Lookup::new(Activity::Counts)).unwrap_err();
    assert!(twice.respond(&scene.policy, 200, || scene.now).refusal().is_some());
}

// spec: LIFE-15
#[test]
fn a_watch_is_no_activity_and_sees_every_end() {
    let ends: [Happening; 3] =
        [Scene::logout, |scene, cookie| drop(scene.promote(cookie)), |scene, _| scene.wait(MINUTE)];
    for end in ends {
        let mut scene = Scene::new();
        let cookie = scene.login("", "alice");
        let mut stream = scene.open(&cookie);
        scene.wait(29 * MINUTE);
        assert!(scene.run(&mut stream, Watch).unwrap());
        end(&mut scene, &cookie);
        for mut exchange in [stream, scene.open("")] {
            assert!(!scene.run(&mut exchange, Watch).unwrap());
        }
    }
}

// spec: REC-2
#[test]
fn an_unreadable_record_is_no_login_and_no_obstacle() {
    let damage: [fn(&mut hallpass_core::store::Record); 5] = [
        |record| record.body[0] = 1,
        |record| record.body[20] ^= 1,
        |record| record.body.clear(),
        |record| record.sealed = true,
        |record| record.owner = Some(Owner::of("bob")),
    ];
    for damage in damage {
        let mut scene = Scene::new();
        let cookie = scene.login("", "alice");
        scene.write(&cookie, "k");
        damage(scene.record(&cookie));
        scene.forget();
        assert_eq!((scene.admits(&cookie), scene.happened()), (false, vec!["Unreadable".into()]));
        assert_eq!(
            State::of(&scene.policy, scene.table.get(&handle(&cookie)).cloned(), scene.now),
            State::Unreadable
        );
        let new = scene.login(&cookie, "alice");
        assert_eq!((scene.keys(&new), scene.has_record(&cookie)), (vec![], false));
    }
}

#[test]
fn a_record_passes_through_its_states() {
    let mut scene = Scene::new();
    let state = |scene: &Scene, cookie: &str| {
        State::of(&scene.policy, scene.table.get(&handle(cookie)).cloned(), scene.now)
    };
    let old = scene.write("", "k");
    assert_eq!(state(&scene, &old), State::Anonymous);
    let new = scene.login(&old, "alice");
    assert_eq!((state(&scene, &old), state(&scene, &new)), (State::Settling, State::SignedIn));
    scene.wait(15 * MINUTE);
    scene.offer(&new).unwrap();
    assert_eq!((state(&scene, &old), state(&scene, &new)), (State::Absent, State::Renewing));
}

// spec: HTTP-7, LIFE-16
#[test]
fn a_failed_lookup_admits_nobody_and_cannot_be_answered_as_if_anonymous() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    let mut exchange = scene.arrive("GET /", &[("cookie", &cookie)]);
    assert_eq!(
        kind(scene.sign_in(&mut exchange, "bob")),
        Some(ErrorKind::Misuse),
        "before the lookup"
    );
    scene.fail_after(0);
    scene.forget();
    for _ in 0..2 {
        assert_eq!(
            kind(scene.run(&mut exchange, Lookup::new(Activity::Counts))),
            Some(ErrorKind::Store)
        );
    }
    assert_eq!(kind(scene.set(&mut exchange, "k", Some("1"))), Some(ErrorKind::Store));
    assert_eq!(scene.events[0].handle, Some(handle(&cookie)));
    assert_eq!(
        (scene.happened(), scene.calls()),
        (vec!["StoreFailure { cause: \"down\" }".into()], 0)
    );
    for (status, replaced) in [(200, true), (499, true), (500, false)] {
        assert_eq!(
            exchange.respond(&scene.policy, status, || scene.now).refusal().is_some(),
            replaced
        );
    }
}

#[test]
fn a_reply_to_another_command_is_a_store_failure() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    for reply in [Reply::Listed(Vec::new()), Reply::LoadedMany(vec![None, None])] {
        let (mut exchange, mut lookup) =
            (scene.arrive("GET /", &[("cookie", &cookie)]), Lookup::new(Activity::Counts));
        let cx = &mut Context::new(&scene.policy, &mut exchange, scene.now, &|| Ok(1));
        lookup.step(cx, None).unwrap();
        assert_eq!(kind(lookup.step(cx, Some(reply))), Some(ErrorKind::Store));
    }
}

// spec: LIFE-4
#[test]
fn activity_does_not_move_the_absolute_deadline() {
    let mut scene = Scene::new();
    let (cookie, deadline) = (scene.login("", "alice"), scene.now + 480 * MINUTE);
    scene.wait(20 * MINUTE);
    assert_eq!(scene.open(&cookie).absolute_deadline(&scene.policy), Some(deadline));
}
