//! Ending a session is one deletion, which no replacement outruns.

use std::cell::RefCell;
use std::rc::Rc;

use hallpass_core::ops::{
    Confirm, List, Logout, Replace, Revoke, RevokeEveryone, RevokeProvider, RevokeUser,
};
use hallpass_core::store::{Command, MAX_COMMIT_RECORDS, Reply, Shard};
use hallpass_core::{ErrorKind, Exchange, Login, WhenFull};

use crate::scene::*;

pub fn rotate(scene: &mut Scene, cookie: &str) -> Option<String> {
    let (mut exchange, op) = (scene.post(cookie), Replace::rotate(scene.entropy()));
    exchange.handle()?;
    scene.run(&mut exchange, op).ok()?;
    scene.cookie(exchange)
}

/// Replaces the token twice before each store call of the next operations, for as long as it can.
pub fn run_away(scene: &mut Scene, cookie: &str) -> Rc<RefCell<String>> {
    fn again(scene: &mut Scene, latest: Rc<RefCell<String>>) {
        scene.after(0, move |scene| {
            for _ in 0..2 {
                let Some(next) = rotate(scene, &latest.borrow().clone()) else { return };
                latest.replace(next);
            }
            again(scene, latest);
        });
    }
    let latest = Rc::new(RefCell::new(cookie.to_owned()));
    again(scene, latest.clone());
    latest
}

fn from_provider(user: &str) -> Login {
    Login::new(user).provider("https://id.example", "s")
}

/// Each way to end the session of a request, which results in how many ended.
const ENDINGS: [fn(&mut Scene, Exchange) -> usize; 5] = [
    |scene, mut own| scene.run(&mut own, Logout::default()).map(|()| 1).unwrap(),
    |scene, own| scene.admin(Revoke::of_user("alice", own.handle().unwrap())),
    |scene, _| scene.admin(RevokeProvider::new("https://id.example", "s")),
    |scene, _| scene.admin(RevokeUser::all("alice")),
    |scene, _| scene.admin(RevokeEveryone::new(Vec::new())),
];

// spec: LIFE-12, INV-12
#[test]
fn no_run_of_replacements_outlasts_an_ending() {
    for end in ENDINGS {
        let mut scene = Scene::new();
        let cookie = scene.login("", from_provider("alice"));
        let own = scene.open(&cookie);
        let latest = run_away(&mut scene, &cookie);
        assert_eq!(end(&mut scene, own), 1);
        let latest = latest.borrow().clone();
        assert!(latest != cookie && !scene.admits(&latest));
    }
}

// spec: LIFE-9, LIFE-12, USER-2
#[test]
fn a_handle_ends_its_session_however_long_ago_the_token_was_replaced() {
    for end in ENDINGS {
        let mut scene = Scene::new();
        let first = scene.login("", from_provider("alice"));
        let own = scene.open(&first);
        let latest = scene.promote(&first);
        scene.wait(11 * SECOND);
        assert_eq!(scene.admin(List::of_user("alice"))[0].handle, handle(&first));
        assert_eq!(end(&mut scene, own), 1);
        assert!(!scene.admits(&latest));
    }
}

// spec: LIFE-12
#[test]
fn a_logout_is_one_deletion() {
    let mut scene = Scene::new();
    let first = scene.login("", "alice");
    let mut own = scene.open(&first);
    let latest = (0..40).fold(first, |it, _| rotate(&mut scene, &it).unwrap());
    scene.forget();
    scene.run(&mut own, Logout::default()).unwrap();
    assert_eq!((scene.revoking(), scene.happened()), (vec![true], vec!["Logout".into()]));
    assert!(!scene.admits(&latest));
}

// spec: LIFE-12, LIFE-11
#[test]
fn a_replaced_token_logs_out_while_it_settles_and_is_worth_nothing_afterwards() {
    for (pause, ends) in [(10 * SECOND - TICK, true), (10 * SECOND, false)] {
        let mut scene = Scene::new();
        let first = scene.login("", "alice");
        let latest = (0..40).fold(first.clone(), |it, _| rotate(&mut scene, &it).unwrap());
        scene.wait(pause);
        scene.logout(&forged(&first));
        assert!(scene.admits(&latest));
        scene.logout(&first);
        assert_eq!(scene.admits(&latest), !ends);
    }
}

// spec: RENEW-4, TOK-7
#[test]
fn an_earlier_series_cannot_pass_for_a_copy_of_the_present_one() {
    let mut scene = Scene::new();
    let first = scene.login("", "alice");
    let second = scene.promote(&first);
    let third = scene.promote(&second);
    scene.wait(15 * MINUTE);
    let renewed = scene.offer(&third).unwrap();
    assert!(scene.admits(&renewed));
    scene.wait(5 * MINUTE);
    scene.forget();
    assert!(!scene.admits(&first) && !scene.admits(&second) && scene.happened().is_empty());
    assert!(scene.admits(&renewed));
    scene.peer = Some("203.0.113.1");
    assert!(!scene.admits(&third) && !scene.admits(&renewed), "its own earlier value is a copy");
}

// spec: LIFE-12
#[test]
fn a_logout_follows_a_login_as_another_user_and_a_revocation_does_not() {
    for (end, follows) in [(ENDINGS[0], true), (ENDINGS[1], false), (ENDINGS[3], false)] {
        for calls in 0..4 {
            let mut scene = Scene::new();
            let (alice, bob) = (scene.login("", "alice"), Rc::new(RefCell::new(None)));
            let (own, theirs) = (scene.open(&alice), bob.clone());
            scene.after(calls, move |scene| {
                if scene.admits(&alice) {
                    theirs.replace(Some(scene.login(&alice, "bob")));
                }
            });
            end(&mut scene, own);
            let bob = bob.take();
            assert!(bob.is_some() || calls > 0);
            assert!(bob.is_none_or(|bob| scene.admits(&bob) != follows));
        }
    }
}

// spec: INV-12, ID-1
#[test]
fn no_confirmation_slips_between_a_revocations_listings() {
    for (end, is_beside) in ENDINGS[2..].iter().flat_map(|end| [(end, false), (end, true)]) {
        for calls in 0..5 {
            let mut scene = Scene::new();
            let own = if is_beside { scene.login("", "alice") } else { String::new() };
            let mut exchange = scene.post(&own);
            scene.sign_in(&mut exchange, from_provider("alice").pending()).unwrap();
            let cookie = scene.cookie(exchange).unwrap_or(own);
            let (mut confirming, confirmed) = (scene.post(&cookie), Rc::new(RefCell::new(None)));
            let theirs = confirmed.clone();
            scene.after(calls, move |scene| {
                let op = Confirm::new(scene.entropy());
                theirs.replace(
                    scene.run(&mut confirming, op).ok().and_then(|()| scene.cookie(confirming)),
                );
            });
            end(&mut scene, Exchange::default());
            assert!(confirmed.take().is_none_or(|it| !scene.admits(&it)), "after {calls} calls");
        }
    }
}

// spec: STORE-17, USER-2, USER-4
#[test]
fn no_commit_passes_the_bound_however_many_sessions_end() {
    let lowered: fn(&mut Scene, Exchange) -> usize = |scene, _| {
        scene.policy = policy(|s| s.max_sessions = 1).unwrap();
        scene.login("", "alice");
        scene.happened().len() - 1
    };
    let others: fn(&mut Scene, Exchange) -> usize =
        |scene, mut own| scene.run(&mut own, RevokeUser::others()).unwrap() + 1;
    for end in [ENDINGS[3], ENDINGS[4], lowered, others] {
        let mut scene = Scene::with(|s| s.max_sessions = 200);
        let cookies: Vec<String> = (0..200).map(|_| scene.login("", "alice")).collect();
        let own = scene.open(&cookies[0]);
        scene.forget();
        assert_eq!(end(&mut scene, own), 200);
        let sizes = scene.commands.iter().filter_map(|command| match command {
            Command::Commit(commit) => Some(commit.handles().count()),
            _ => None,
        });
        let sizes: Vec<usize> = sizes.collect();
        assert!(
            sizes.len() <= 8 && sizes.iter().all(|size| *size <= MAX_COMMIT_RECORDS),
            "{sizes:?}"
        );
        assert!(cookies[1..].iter().all(|cookie| !scene.admits(cookie)));
    }
}

// spec: USER-2, ID-6
#[test]
fn a_thiefs_revocation_fails_wherever_the_owners_rotation_comes_before_its_commit() {
    for (by_handle, calls) in [(true, 0), (true, 1), (false, 0), (false, 1), (false, 2)] {
        let mut scene = Scene::new();
        let (stolen, other) = (scene.login("", "alice"), scene.login("", "alice"));
        let mut thief = scene.post(&stolen);
        scene.after(calls, move |scene| drop(rotate(scene, &stolen).unwrap()));
        let outcome = match by_handle {
            true => scene.run(&mut thief, Revoke::own(handle(&other))),
            false => scene.run(&mut thief, RevokeUser::others()),
        };
        assert_eq!(kind(outcome), Some(ErrorKind::Ended));
        assert!(scene.admits(&other));
    }
}

// spec: USER-4, INV-13
#[test]
fn a_session_in_the_way_of_a_login_cannot_hold_it_off() {
    for (login, when_full) in
        [(Login::new("alice"), WhenFull::Evict), (Login::new("alice").pending(), WhenFull::Reject)]
    {
        let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (1, when_full));
        let cookie = scene.login("", login);
        run_away(&mut scene, &cookie);
        let new = scene.login("", "alice");
        assert!(scene.admits(&new) && scene.admin(List::of_user("alice")).len() == 1);
    }
}

// spec: STORE-11
#[test]
fn a_revocation_waits_for_the_replicas_once() {
    let mut scene = Scene::new();
    for user in ["alice", "bob"] {
        scene.login("", user);
    }
    scene.forget();
    scene.admin(RevokeUser::all("alice"));
    assert_eq!(scene.revoking(), [false, true]);
    scene.admin(RevokeEveryone::new(vec![Shard::FIRST]));
    assert_eq!(scene.revoking(), [false, false, true]);
}

// spec: USER-2
#[test]
fn a_thiefs_revocation_stops_at_a_rotation_between_its_commits() {
    let mut scene = Scene::with(|s| s.max_sessions = 100);
    let cookies = Vec::from_iter((0..100).map(|_| scene.login("", "alice")));
    let (mut thief, stolen) = (scene.post(&cookies[0]), cookies[0].clone());
    scene.after(7, move |scene| drop(rotate(scene, &stolen)));
    assert_eq!(kind(scene.run(&mut thief, RevokeUser::others())), Some(ErrorKind::Ended));
    assert_eq!(scene.admin(hallpass_core::ops::List::of_user("alice")).len(), 100 - 8);
}

// spec: USER-2
#[test]
fn a_revocation_fails_if_the_store_leaves_out_an_answer() {
    let mut scene = Scene::new();
    let session = handle(&scene.login("", "alice"));
    scene.tamper = Some(Box::new(|reply| *reply = Reply::LoadedMany(Vec::new())));
    let outcome = scene.run(&mut Exchange::default(), Revoke::of_user("alice", session));
    assert_eq!((kind(outcome), scene.commands.len() < 4), (Some(ErrorKind::Store), true));
}

// spec: USER-4
#[test]
fn activity_does_not_put_off_an_eviction() {
    let mut scene = Scene::with(|s| s.max_sessions = 1);
    let busy = scene.login("", "alice");
    scene.forget();
    scene.after(2, move |scene| {
        scene.wait(SECOND);
        assert!(scene.admits(&busy));
    });
    scene.login("", "alice");
    assert_eq!(scene.revoking(), [false, true]);
}

// spec: LIFE-11, HTTP-3
#[test]
fn a_logout_deletes_an_expired_session_that_its_lookup_did_not_reach() {
    let mut scene = Scene::new();
    let cookies = Vec::from_iter((0..5).map(|_| scene.login("", "alice")));
    scene.wait(30 * MINUTE);
    scene.logout(&cookies.join("; "));
    assert!(scene.table.0.is_empty());
}

// spec: USER-6
#[test]
fn deletions_start_small_and_grow_while_the_store_is_quick() {
    use hallpass_core::store::Command;
    for (data_bytes, slow_at, expected) in [
        (1 << 20, None, &[8, 16, 32, 63, 31][..]),
        (1 << 20, Some(1), &[8, 16, 8, 16, 32, 63, 7]),
        (1 << 10, None, &[63, 63, 24]),
        (64 << 20, None, &[1, 2, 4, 8, 16, 32, 63, 24]),
    ] {
        let mut scene =
            Scene::with(|it| (it.max_sessions, it.limits.data_bytes) = (150, data_bytes));
        (0..150).for_each(|_| drop(scene.login("", "alice")));
        scene.forget();
        // The fence takes three calls, and the listings two.
        scene.after(5 + slow_at.unwrap_or(0), move |scene| {
            scene.wait(if slow_at.is_some() { SECOND / 8 } else { SECOND / 8 - TICK })
        });
        assert_eq!(scene.admin(RevokeUser::all("alice")), 150);
        let deleted = scene.commands.iter().filter_map(|command| match command {
            Command::Commit(commit) => Some(commit.deletes.len()).filter(|count| *count > 0),
            _ => None,
        });
        assert_eq!(Vec::from_iter(deleted), expected);
    }
}
