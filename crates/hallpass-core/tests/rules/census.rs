//! Counting and listing all sessions, and ending a user's impersonations.

use std::collections::BTreeSet;

use hallpass_core::ops::{Count, ListAll, Replace, RevokeImpersonations};
use hallpass_core::store::{Reply, Scanned, Shard};
use hallpass_core::{ErrorKind, Exchange, Login, SessionPage};

use crate::identity::{impersonate, replace};
use crate::scene::*;

fn scenes() -> [Scene; 2] {
    [Scene::new(), Scene::encrypted(encryption(&[1]))]
}

fn page(scene: &mut Scene, cursor: Option<&str>, limit: usize) -> SessionPage {
    scene.admin(ListAll::new(cursor, limit).unwrap())
}

fn impersonations_of(user: &str) -> RevokeImpersonations {
    RevokeImpersonations::new(user, vec![Shard::FIRST])
}

// spec: ALL-1
#[test]
fn only_the_realms_signed_in_sessions_are_counted_and_listed() {
    for mut scene in scenes() {
        scene.login("", "idle");
        scene.wait(30 * MINUTE);
        scene.write("", "cart");
        scene.login("", Login::new("waiting").pending());
        let alice = scene.login("", Login::new("alice").provider("issuer", "sid"));
        let (alice, admin) = (scene.promote(&alice), scene.login("", "admin"));
        let admin = impersonate(&mut scene, &admin, "alice");
        let own = std::mem::replace(
            &mut scene.policy,
            policy(|s| s.realm = Some("other".into())).unwrap(),
        );
        scene.login("", "stranger");
        assert_eq!(scene.admin(Count::default()), 1);
        scene.policy = own;

        scene.wait(SECOND);
        let before = scene.table.0.clone();
        let all = page(&mut scene, None, 2);
        let shown =
            all.sessions.iter().map(|it| (it.handle, &*it.user, it.impersonating.as_deref()));
        let wanted = [(handle(&alice), "alice", None), (handle(&admin), "admin", Some("alice"))];
        assert_eq!((shown.collect::<BTreeSet<_>>(), all.next.clone()), (wanted.into(), None));
        assert!(scene.admin(Count::default()) == 2 && scene.table.0 == before);
    }
}

// spec: ALL-2
#[test]
fn pages_miss_nobody_while_sessions_come_go_and_get_new_tokens() {
    for limit in [1, 3, 7, 100] {
        let mut scene = Scene::new();
        let mut cookies: Vec<_> =
            (0..20).map(|n| scene.login("", format!("user{}", n % 6))).collect();
        let (mut seen, mut cursor) = (Vec::new(), None::<String>);
        loop {
            let page = page(&mut scene, cursor.as_deref(), limit);
            assert!(page.sessions.len() == limit || page.next.is_none());
            seen.extend(
                page.sessions.iter().filter(|it| it.user != "passer-by").map(|it| it.created),
            );
            let (Some(next), Some(last)) = (page.next, page.sessions.last()) else { break };
            assert!(next.bytes().all(|c| c.is_ascii_alphanumeric() || b"-_".contains(&c)));
            for cookie in cookies.iter_mut().filter(|it| handle(it) != last.handle) {
                *cookie = scene.promote(cookie);
            }
            scene.admin(hallpass_core::ops::RevokeUser::all("passer-by"));
            if last.user != "passer-by" {
                scene.login("", "passer-by");
            }
            assert_ne!(cursor.replace(next.clone()), Some(next));
        }
        assert_eq!((seen.len(), BTreeSet::from_iter(seen).len()), (20, 20));
    }
}

// spec: ALL-2
#[test]
fn a_session_that_is_replaced_during_a_scan_counts_once() {
    for calls in 0..2 {
        let mut scene = Scene::new();
        let (old, _) = (scene.login("", "alice"), scene.login("", "alice"));
        scene.after(calls, move |scene| drop(scene.promote(&old)));
        assert_eq!(scene.admin(Count::default()), 2);
    }
}

// spec: ALL-2
#[test]
fn a_malformed_cursor_or_an_empty_page_is_refused() {
    for cursor in ["", "x", &"_".repeat(46), &"A".repeat(47)] {
        assert_eq!(kind(ListAll::new(Some(cursor), 1)), Some(ErrorKind::Invalid), "{cursor}");
    }
    assert_eq!(kind(ListAll::new(None, 0)), Some(ErrorKind::Invalid));
    assert_eq!(page(&mut Scene::new(), None, usize::MAX).sessions, []);
}

// spec: ALL-4
#[test]
fn revoking_impersonations_ends_those_of_one_user_and_nothing_else() {
    for mut scene in scenes() {
        let mut act = |actor: &str, user: &str| {
            let own = scene.login("", actor);
            impersonate(&mut scene, &own, user)
        };
        let (ended, other) =
            ([act("admin", "alice"), act("support", "alice")], act("admin", "bob"));
        let spared = [other, scene.login("", "admin"), scene.login("", "alice")];
        scene.forget();
        assert_eq!(scene.admin(impersonations_of("alice")), 2);
        assert_eq!(scene.happened(), ["Revoked { reason: Impersonation }"; 2]);
        assert!(
            ended.iter().all(|it| !scene.admits(it)) && spared.iter().all(|it| scene.admits(it))
        );
    }
}

// spec: ALL-4, INV-12
#[test]
fn an_impersonation_does_not_escape_by_a_new_token_or_an_unknown_key() {
    for calls in 0..3 {
        let mut scene = Scene::new();
        let own = scene.login("", "admin");
        let acting = impersonate(&mut scene, &own, "alice");
        scene.after(calls, move |scene| drop(replace(scene, &acting, Replace::rotate)));
        assert_eq!(scene.admin(impersonations_of("alice")), 1);
        assert_eq!(scene.admin(Count::default()), 0);
    }
    let mut scene = Scene::encrypted(encryption(&[1]));
    scene.login("", "admin");
    scene.deploy(encryption(&[2]));
    let outcome = scene.run(&mut Exchange::default(), impersonations_of("alice"));
    assert_eq!(kind(outcome), Some(ErrorKind::Store));
}

// spec: ALL-2
#[test]
fn a_page_is_as_long_as_was_asked_and_a_new_token_costs_no_call() {
    let mut scene = Scene::new();
    for user in 0..20 {
        let cookie = scene.login("", user.to_string());
        scene.promote(&cookie);
    }
    for limit in 1..=20 {
        let page = page(&mut scene, None, limit);
        assert_eq!((page.sessions.len(), page.next.is_some()), (limit, limit < 20));
    }
    scene.forget();
    assert_eq!((scene.admin(Count::default()), scene.calls()), (20, 2));
}

// spec: ALL-4, STORE-11
#[test]
fn revoking_impersonations_stays_in_its_realm_and_waits_for_replicas() {
    let mut scene = Scene::with(|s| s.realm = Some("other".into()));
    let own = scene.login("", "admin");
    impersonate(&mut scene, &own, "alice");
    scene.policy = policy(|_| {}).unwrap();
    scene.forget();
    assert_eq!((scene.admin(impersonations_of("alice")), scene.revoking()), (0, vec![true]));
}

// spec: ALL-1, STORE-13
#[test]
fn a_record_that_a_scan_shows_outside_its_range_counts_once() {
    let mut scene = Scene::new();
    for user in ["alice", "bob", "carol"] {
        scene.login("", user);
    }
    let all = Vec::from_iter(scene.table.0.values().map(|(record, _)| record.clone()));
    let mut next = Some(all[1].handle);
    scene.tamper = Some(Box::new(move |reply| {
        *reply = Reply::Scanned(Scanned::new(all.clone(), next.take()))
    }));
    assert_eq!(scene.admin(Count::default()), 3);
}
