//! Listing, revoking, the cap and the health check.

use hallpass_core::ops::{Health, List, Revoke, RevokeEveryone, RevokeUser};
use hallpass_core::store::{Command, Owner, Reply, Scanned, Shard};
use hallpass_core::{ErrorKind, Exchange, Handle, WhenFull};

use crate::scene::*;

// spec: USER-1
#[test]
fn a_listing_shows_the_users_live_sessions_oldest_first() {
    let mut scene = Scene::new();
    scene.login("", "alice");
    scene.wait(20 * MINUTE);
    let (cookies, created) = ([(); 3].map(|()| scene.login("", "alice")), scene.now);
    let (last, _) = (scene.promote(&cookies[2]), scene.login("", "bob"));
    scene.wait(10 * MINUTE);
    let mut exchange = scene.open(&last);
    let list = scene.run(&mut exchange, List::own()).unwrap();
    let expected =
        [(handle(&cookies[0]), false), (handle(&cookies[1]), false), (handle(&last), true)];
    assert_eq!(list.iter().map(|info| (info.handle, info.current)).collect::<Vec<_>>(), expected);
    assert_eq!((list[2].created, list[2].last_active), (created.into(), scene.now.into()));
    assert_eq!((&list[2].device, scene.admin(List::of_user("alice")).len()), (&None, 3));
}

// spec: USER-2, LIFE-12
#[test]
fn a_handle_revokes_within_its_user_only() {
    let mut scene = Scene::new();
    let (own, old, broken) =
        (scene.login("", "alice"), scene.login("", "alice"), scene.login("", "alice"));
    let (switched, anonymous, bobs) =
        (scene.login("", "alice"), scene.write("", "k"), scene.login("", "bob"));
    let (new, now_bob) = (scene.promote(&old), scene.login(&switched, "bob"));
    scene.record(&broken).body.clear();
    scene.record(&bobs).body.clear();
    let mut exchange = scene.open(&own);
    scene.forget();
    for (cookie, ended) in [
        (&now_bob, 0),
        (&bobs, 0),
        (&anonymous, 0),
        (&switched, 0),
        (&broken, 0),
        (&old, 1),
        (&new, 0),
    ] {
        assert_eq!(scene.run(&mut exchange, Revoke::own(handle(cookie))).unwrap(), ended);
    }
    assert_eq!(
        [&now_bob, &bobs, &anonymous, &broken, &new].map(|cookie| scene.has_record(cookie)),
        [true, true, true, false, false]
    );
    assert_eq!(scene.happened(), ["Revoked { reason: Handle }"]);
    assert_eq!(scene.admin(Revoke::of_user("alice", handle(&now_bob))), 0);
    assert_eq!(scene.admin(Revoke::of_user("bob", handle(&now_bob))), 1);
    assert!(exchange.user().is_some());
    assert_eq!(scene.run(&mut exchange, Revoke::own(handle(&own))).unwrap(), 1);
    assert_eq!((exchange.handle(), scene.set_cookie(exchange)), (None, None));
}

// spec: USER-2
#[test]
fn a_session_that_has_ended_can_neither_list_nor_revoke() {
    let mut scene = Scene::new();
    let (thief, owner) = (scene.login("", "alice"), scene.login("", "alice"));
    let slow = scene.open(&thief);
    scene.logout(&thief);
    for (exchange, refusal) in [(slow, ErrorKind::Ended), (scene.open(""), ErrorKind::NoLogin)] {
        assert_eq!(kind(scene.run(&mut exchange.clone(), List::own())), Some(refusal));
        assert_eq!(
            kind(scene.run(&mut exchange.clone(), Revoke::own(handle(&owner)))),
            Some(refusal)
        );
        assert_eq!(kind(scene.run(&mut exchange.clone(), RevokeUser::others())), Some(refusal));
    }
    assert!(scene.admits(&owner));
}

// spec: USER-2, USER-3
#[test]
fn revoking_many_counts_the_live_ones() {
    let mut scene = Scene::new();
    scene.login("", "alice");
    scene.wait(30 * MINUTE);
    let cookies =
        ["alice", "alice", "alice", "bob", "carol", "dave"].map(|user| scene.login("", user));
    let (anonymous, mut exchange) = (scene.write("", "k"), scene.open(&cookies[0]));
    scene.forget();
    assert_eq!(scene.run(&mut exchange, RevokeUser::others()).unwrap(), 2);
    assert_eq!(
        (exchange.user().is_some(), scene.happened()),
        (true, vec!["Revoked { reason: Others }".into(); 2])
    );
    assert_eq!(scene.run(&mut exchange, RevokeUser::all("alice")).unwrap(), 1);
    assert_eq!(
        (exchange.user().is_some(), scene.happened()),
        (false, vec!["Revoked { reason: User }".into()])
    );
    assert_eq!(
        (scene.admin(RevokeEveryone::new(vec![Shard::FIRST])), scene.admits(&anonymous)),
        (4, false)
    );
    assert_eq!(
        (scene.happened(), scene.held()),
        (vec!["Revoked { reason: Everyone }".into(); 4], 0)
    );

    scene.fail_after(1);
    assert_eq!(
        kind(scene.run(&mut Exchange::default(), RevokeEveryone::new(vec![Shard::FIRST]))),
        Some(ErrorKind::Store)
    );
    let lies: [fn(&mut Reply); 2] = [
        |reply| {
            if let Reply::Scanned(scanned) = reply {
                *scanned = Scanned::new(Vec::new(), Some(Handle::FIRST));
            }
        },
        |reply| *reply = Reply::Listed(Vec::new()),
    ];
    for lie in lies {
        scene.tamper = Some(Box::new(lie));
        let everyone = RevokeEveryone::new(vec![Shard::FIRST]);
        assert_eq!(kind(scene.run(&mut exchange, everyone)), Some(ErrorKind::Store));
    }
    assert_eq!(kind(scene.run(&mut exchange, RevokeUser::all("alice"))), Some(ErrorKind::Store));
}

// spec: USER-4
#[test]
fn the_cap_evicts_the_session_that_has_been_unused_for_longest() {
    let mut scene = Scene::with(|s| s.max_sessions = 3);
    let mut cookies = Vec::from([(); 3].map(|()| scene.login("", "alice")));
    scene.wait(SECOND);
    scene.open(&cookies[0]);
    scene.forget();
    cookies.push(scene.login("", "alice"));
    assert_eq!(
        (scene.events[0].handle, scene.revoking()),
        (Some(handle(&cookies[1])), vec![false, true])
    );
    assert_eq!(scene.happened(), ["Revoked { reason: Cap }", "Login"]);
    let mut admits = |cookie: &String| {
        scene.wait(SECOND);
        scene.admits(cookie)
    };
    assert_eq!(cookies.iter().map(&mut admits).collect::<Vec<_>>(), [true, false, true, true]);

    scene.policy = policy(|s| s.max_sessions = 2).unwrap();
    let again = scene.login(&cookies[2], "alice");
    assert_eq!(
        [&cookies[0], &cookies[3], &again].map(|cookie| scene.admits(cookie)),
        [false, true, true]
    );
}

// spec: USER-4
#[test]
fn an_eviction_that_loses_a_race_chooses_again() {
    for logs_out in [false, true] {
        let mut scene = Scene::with(|s| s.max_sessions = 1);
        let victim = scene.login("", "alice");
        scene.after(
            2,
            move |scene| {
                if logs_out { scene.logout(&victim) } else { drop(scene.promote(&victim)) }
            },
        );
        scene.login("", "alice");
        assert_eq!(scene.admin(List::of_user("alice")).len(), 1);
        assert_eq!(scene.happened().contains(&"Revoked { reason: Cap }".into()), !logs_out);
    }
}

// spec: USER-4, REC-2
#[test]
fn a_rejecting_cap_counts_live_sessions_only() {
    let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (3, WhenFull::Reject));
    scene.login("", "alice");
    scene.wait(20 * MINUTE);
    let (kept, broken, visitor) =
        (scene.login("", "alice"), scene.login("", "alice"), scene.write("", "cart"));
    let refusal = scene.try_login(&visitor, "alice").unwrap_err();
    assert_eq!((refusal.status(), scene.keys(&visitor).len()), (409, 1));
    scene.wait(10 * MINUTE);
    scene.forget();
    scene.login("", "alice");
    assert_eq!(scene.revoking(), [false, false]);
    scene.record(&broken).sealed = true;
    scene.login("", "alice");
    assert_eq!(scene.happened(), ["Login"; 2]);

    scene.policy = policy(|s| (s.max_sessions, s.when_full) = (1, WhenFull::Reject)).unwrap();
    let mut kept = kept;
    for _ in 0..2 {
        kept = scene.login(&kept, "alice");
        assert_eq!(
            scene.admin(List::of_user("alice")).len(),
            3,
            "over a lowered cap, a login takes its own place"
        );
    }
    let Some(Command::Commit(last)) =
        scene.commands.iter().rfind(|c| matches!(c, Command::Commit(_)))
    else {
        panic!()
    };
    assert_eq!(last.limit, Some((Owner::of("alice"), 3)));
    assert_eq!(kind(scene.try_login("", "alice")), Some(ErrorKind::TooManySessions));
}

// spec: LIFE-8, USER-4
#[test]
fn at_the_cap_a_second_click_takes_the_firsts_place() {
    for when_full in [WhenFull::Evict, WhenFull::Reject] {
        for first_click in ["login", "login, then a role change", "role change"] {
            let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (2, when_full));
            let elsewhere = scene.login("", "alice");
            let old = if first_click == "role change" {
                scene.login("", "alice")
            } else {
                scene.write("", "k")
            };
            let mut first = old.clone();
            if first_click.starts_with("login") {
                first = scene.login(&first, "alice");
            }
            if first_click.ends_with("role change") {
                first = scene.promote(&first);
            }
            let second = scene.login(&old, "alice");
            assert_eq!(
                [&elsewhere, &first, &second].map(|cookie| scene.admits(cookie)),
                [true, first_click == "login", true],
                "{first_click}"
            );
        }
    }
}

#[test]
fn the_health_check_uses_what_requests_use_and_leaves_nothing() {
    let mut scene = Scene::new();
    let check = Health::new(Shard::FIRST, &scene.entropy());
    scene.after(3, |scene| scene.wait(SECOND));
    scene.admin(check.clone());
    let [Command::Commit(create), Command::Write(_), Command::Load(load), Command::Commit(delete)] =
        &scene.commands[..]
    else {
        panic!()
    };
    assert_eq!(create.create.as_ref().unwrap().expires(), create.now + 13 * SECOND);
    assert!(load.touch.is_some() && delete.revokes && scene.table.0.is_empty());

    scene.after(2, |scene| {
        scene.table.0.values_mut().for_each(|(record, _)| *record = record.without_data())
    });
    assert_eq!(kind(scene.run(&mut Exchange::default(), check)), Some(ErrorKind::Store));
}
