//! Logout at an identity provider.

use hallpass_core::ops::{Confirm, RevokeProvider};
use hallpass_core::store::Command;
use hallpass_core::{ErrorKind, Exchange, Login, WhenFull};

use crate::scene::*;

fn from(user: &str, sid: &str) -> Login {
    Login::new(user).provider("https://id.example", sid)
}

fn revoke(scene: &mut Scene, sid: &str) -> usize {
    scene.admin(RevokeProvider::new("https://id.example", sid))
}

// spec: PROV-1, PROV-2
#[test]
fn a_providers_session_ends_its_logins_and_no_others() {
    let mut scene = Scene::with(|s| s.max_sessions = 5);
    let others = [
        from("alice", "t"),
        "alice".into(),
        Login::new("alice").provider("https://id.examples", ""),
    ];
    assert_eq!(kind(scene.try_login("", others[2].clone())), Some(ErrorKind::Invalid));
    assert_eq!(
        kind(scene.run(&mut Exchange::default(), RevokeProvider::new("", "s"))),
        Some(ErrorKind::Invalid)
    );
    let shifted = Login::new("alice").provider("https://id.exampl", "es");
    let others =
        [others[0].clone(), others[1].clone(), shifted].map(|login| scene.login("", login));

    let waiting = scene.login("", from("alice", "s").pending());
    let (mut exchange, confirm) = (scene.post(&waiting), Confirm::new(scene.entropy()));
    scene.run(&mut exchange, confirm).unwrap();
    let confirmed = scene.cookie(exchange).unwrap();
    scene.wait(11 * MINUTE);
    let named = [
        scene.promote(&confirmed),
        scene.login("", from("bob", "s")),
        scene.login("", from("bob", "s").pending()),
    ];
    scene.forget();
    assert_eq!(revoke(&mut scene, "s"), 3);
    assert_eq!(scene.happened(), ["Revoked { reason: Provider }"; 3]);
    assert!(!scene.commands.iter().any(|command| matches!(command, Command::Scan(_))));
    assert!(
        named.iter().all(|cookie| !scene.admits(cookie))
            && others.iter().all(|cookie| scene.admits(cookie))
    );
    scene.forget();
    assert_eq!((revoke(&mut scene, "s"), scene.revoking()), (0, vec![false, true, true]));

    scene.policy = policy(|s| s.realm = Some("shop".into())).unwrap();
    assert_eq!(revoke(&mut scene, "t"), 0);
}

// spec: PROV-2
#[test]
fn a_role_change_does_not_outrun_it() {
    for calls in 0..3 {
        let mut scene = Scene::new();
        let cookie = scene.login("", from("alice", "s"));
        scene.after(calls, move |scene| drop(scene.promote(&cookie)));
        assert_eq!(revoke(&mut scene, "s"), 1);
        assert_eq!(scene.admin(hallpass_core::ops::List::of_user("alice")), []);
    }
}

// spec: PROV-1
#[test]
fn a_longer_lifetime_does_not_let_a_login_outlive_its_note() {
    let mut scene = Scene::with(|s| s.signed_in.absolute = 10 * MINUTE);
    let cookie = scene.login("", from("alice", "s"));
    scene.policy = policy(|_| {}).unwrap();
    for admitted in [true, false] {
        scene.wait(5 * MINUTE);
        assert_eq!(scene.admits(&cookie), admitted);
    }
}

/// How many notes of each kind the store holds: providers', and open and closed receipts.
fn notes(scene: &Scene) -> [usize; 3] {
    let records = scene.table.0.values();
    [3, 4, 5].map(|kind| records.clone().filter(|(it, _)| it.body.starts_with(&[0, kind])).count())
}

// spec: PROV-3, INV-14
#[test]
fn a_users_notes_are_bounded_however_the_logins_end() {
    let ends: [Happening; 3] = [|_, _| {}, Scene::logout, |scene, _| scene.wait(30 * MINUTE)];
    for when_full in [WhenFull::Reject, WhenFull::Evict] {
        for (end, sids) in ends.into_iter().flat_map(|end| [(end, 1), (end, 100)]) {
            let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (1, when_full));
            let mut live = 0;
            for n in 0..20 {
                scene.wait(TICK);
                if let Ok(cookie) = scene.try_login("", from("alice", &(n % sids).to_string())) {
                    end(&mut scene, &cookie);
                    live = n % sids;
                }
                let [providers, open, closed] = notes(&scene);
                assert!(providers <= 2 && (open, closed) == (0, providers), "{:?}", notes(&scene));
            }
            let sessions = scene.admin(hallpass_core::ops::List::of_user("alice")).len();
            assert_eq!(revoke(&mut scene, &live.to_string()), sessions);
        }
    }
}

// spec: PROV-3
#[test]
fn a_login_clears_away_eight_stale_notes_and_no_other() {
    let mut scene = Scene::new();
    let cookies: Vec<String> =
        (0..12).map(|n| scene.login("", from("alice", &n.to_string()))).collect();
    scene.login("", from("bob", "0"));
    cookies[2..].iter().for_each(|cookie| scene.logout(cookie));
    for left in [6, 5] {
        scene.login("", from("alice", "new"));
        assert_eq!(notes(&scene), [left, 0, left]);
    }
    assert_eq!(["0", "1", "new"].map(|sid| revoke(&mut scene, sid)), [2, 1, 2]);
}

// spec: PROV-3
#[test]
fn a_dropped_login_keeps_its_note_for_a_minute_and_a_slow_one_cannot_outlive_it() {
    let mut scene = Scene::new();
    for n in 0..64 {
        scene.fail_after(if n < 2 { 2 } else { 6 });
        assert_eq!(kind(scene.try_login("", from("alice", "s"))), Some(ErrorKind::Store));
    }
    assert_eq!(notes(&scene), [64, 64, 0]);
    scene.wait(MINUTE - TICK);
    scene.fail_after(30);
    assert_eq!(
        (kind(scene.try_login("", from("alice", "s"))), notes(&scene)),
        (Some(ErrorKind::Store), [64, 64, 0])
    );
    scene.login("", from("alice", "s"));
    assert_eq!(notes(&scene), [57, 0, 57]);

    let mut scene = Scene::new();
    scene.login("", from("alice", "t"));
    scene.after(2, |scene| {
        scene.wait(MINUTE);
        scene.login("", from("alice", "t"));
        scene.fail_after(10);
    });
    assert_eq!(kind(scene.try_login("", from("alice", "s"))), Some(ErrorKind::Store));
    assert_eq!(scene.admin(hallpass_core::ops::List::of_user("alice")).len(), 2);
}

// spec: PROV-3
#[test]
fn an_expired_receipt_is_deleted_as_it_is_and_its_note_is_left_to_the_store() {
    let mut scene = Scene::new();
    for _ in 0..2 {
        scene.fail_after(2);
        assert_eq!(kind(scene.try_login("", from("alice", "s"))), Some(ErrorKind::Store));
    }
    scene.wait(8 * 60 * MINUTE - TICK);
    scene.login("", from("alice", "s"));
    assert_eq!(notes(&scene), [3, 0, 1]);
}

// spec: PROV-3.4
#[test]
fn a_repeated_login_leaves_no_notes_of_its_own() {
    let mut scene = Scene::new();
    let before = scene.login("", "alice");
    let first = scene.login(&before, from("alice", "s"));
    let held = scene.held();
    for _ in 0..100 {
        assert_eq!(scene.login(&before, from("alice", "s")), first);
    }
    assert_eq!((scene.held(), revoke(&mut scene, "s")), (held, 1));
}
