//! A revocation and the logins that are under way.

use std::time::Duration;

use hallpass_core::encryption::EncryptionKey;
use hallpass_core::ops::{Confirm, List, RevokeEveryone, RevokeProvider, RevokeUser};
use hallpass_core::store::{Command, Record, Reply, Shard};
use hallpass_core::{Error, ErrorKind, Exchange, Login, Timestamp};

use crate::old_site::{OLD, Site, visitor};
use crate::scene::*;

const HEAD_START: Duration = Duration::from_millis(20);
const MILLI: Duration = Duration::from_millis(1);

/// Each revocation that covers [`alice`], by the caller with this number.
const REVOCATIONS: [fn(&mut Scene, u8); 3] = [user, everyone, provider];

fn by(caller: u8) -> Exchange {
    let mut exchange = Exchange::default();
    exchange.set_caller([caller; 16]);
    exchange
}

fn user(scene: &mut Scene, caller: u8) {
    scene.run(&mut by(caller), RevokeUser::all("alice")).unwrap();
}

fn everyone(scene: &mut Scene, caller: u8) {
    scene.run(&mut by(caller), RevokeEveryone::new(vec![Shard::FIRST])).unwrap();
}

fn provider(scene: &mut Scene, caller: u8) {
    scene.run(&mut by(caller), RevokeProvider::new("https://id.example", "s")).unwrap();
}

fn alice() -> Login {
    Login::new("alice").provider("https://id.example", "s")
}

/// A request that is checking a password, a moment after it arrived.
fn checking(scene: &mut Scene, cookie: &str, caller: u8) -> Exchange {
    let mut exchange = scene.post(cookie);
    exchange.set_caller([caller; 16]);
    scene.wait(TICK);
    exchange
}

fn is_refused(outcome: Result<(), Error>) -> bool {
    let Err(error) = outcome else { return false };
    assert_eq!(
        (error.status(), error.message()),
        (401, "the user was signed out everywhere during this login: log in again")
    );
    true
}

fn sessions(scene: &mut Scene) -> usize {
    scene.admin(List::of_user("alice")).len()
}

fn fence(scene: &mut Scene) -> &mut Record {
    let mut records = scene.table.0.values_mut().map(|(record, _)| record);
    records.find(|record| record.body.starts_with(&[0, 7])).unwrap()
}

// spec: FENCE-1, FENCE-2
#[test]
fn a_login_that_arrived_before_a_revocation_is_refused_and_leaves_nothing() {
    for revoke in REVOCATIONS {
        for (login, hold) in [(alice(), TICK), (alice().pending(), SECOND), (alice(), 14 * MINUTE)]
        {
            let mut scene = Scene::new();
            let mut slow = checking(&mut scene, "", 1);
            scene.wait(hold / 2);
            revoke(&mut scene, 2);
            scene.wait(hold / 2);
            assert!(is_refused(scene.sign_in(&mut slow, login)));
            assert_eq!(
                (scene.cookies(slow).len(), scene.held(), scene.happened().len()),
                (0, 0, 0)
            );
        }
    }
}

// spec: FENCE-2
#[test]
fn other_logins_pass_and_leave_the_fence_standing() {
    for (revoke, covers_bob) in REVOCATIONS.into_iter().zip([false, true, false]) {
        let mut scene = Scene::new();
        let (mut slow, mut bob) = (checking(&mut scene, "", 1), checking(&mut scene, "", 3));
        let mut at_once = scene.post("");
        revoke(&mut scene, 2);
        scene.sign_in(&mut at_once, alice()).unwrap();
        assert_eq!(scene.sign_in(&mut bob, "bob").is_err(), covers_bob);
        assert!(is_refused(scene.sign_in(&mut slow, alice())));
        assert_eq!(sessions(&mut scene), 1);
    }
}

// spec: FENCE-1
#[test]
fn a_fence_stays_in_its_realm() {
    for revoke in REVOCATIONS {
        let mut scene = Scene::with(|s| s.realm = Some("shop".into()));
        let mut slow = checking(&mut scene, "", 1);
        let shop = std::mem::take(&mut scene.policy);
        revoke(&mut scene, 2);
        scene.policy = shop;
        scene.sign_in(&mut slow, alice()).unwrap();
    }
}

// spec: FENCE-1, FENCE-2
#[test]
fn revoking_the_others_stops_a_login_and_costs_the_asker_nothing() {
    let mut scene = Scene::new();
    let own = scene.login("", "alice");
    let (mut thief, mut tab) = (checking(&mut scene, "", 1), checking(&mut scene, &own, 2));
    let mut asker = checking(&mut scene, &own, 3);
    scene.run(&mut asker, RevokeUser::others()).unwrap();
    assert!(is_refused(scene.sign_in(&mut thief, "alice")));
    assert!(is_refused(scene.sign_in(&mut tab, "alice")));
    assert!(tab.user().is_some() && scene.cookies(tab).is_empty() && scene.admits(&own));
    scene.sign_in(&mut asker, "alice").unwrap();
}

// spec: USER-2
#[test]
fn a_session_that_has_ended_raises_no_fence() {
    let mut scene = Scene::new();
    let stolen = scene.login("", "alice");
    let mut thief = scene.post(&stolen);
    scene.logout(&stolen);
    assert_eq!(kind(scene.run(&mut thief, RevokeUser::others())), Some(ErrorKind::Ended));
    assert!(scene.table.0.is_empty());
}

// spec: FENCE-2, FENCE-5, INV-15
#[test]
fn no_login_slips_past_a_revocation_at_any_step() {
    for revoke in REVOCATIONS {
        for (calls, hold) in (0..9).flat_map(|it| [(it, TICK), (it, HEAD_START)]) {
            for presents in [None, Some("alice"), Some("bob")] {
                let mut scene = Scene::new();
                let cookie = presents.map(|user| scene.login("", user)).unwrap_or_default();
                let mut slow = checking(&mut scene, &cookie, 1);
                scene.wait(hold);
                scene.after(calls, move |scene| revoke(scene, 2));
                let refused = is_refused(scene.sign_in(&mut slow, alice()));
                if scene.is_uninterrupted() {
                    continue;
                }
                let cookies = scene.cookies(slow);
                assert!(!(refused && cookies.iter().any(|it| !it.ends_with('='))), "{cookies:?}");
                assert!(cookies.iter().all(|it| !scene.admits(it)), "{calls} {presents:?}");
            }
        }
    }
}

// spec: FENCE-3
#[test]
fn a_request_is_exempt_from_its_own_revocations_alone() {
    for revoke in REVOCATIONS {
        let orders: [(&[u8], bool); 6] = [
            (&[1], false),
            (&[1, 1], false),
            (&[2, 1], true),
            (&[1, 2], true),
            (&[2, 1, 1], true),
            (&[1, 2, 1], true),
        ];
        for (callers, refused) in orders {
            let mut scene = Scene::new();
            let mut reset = checking(&mut scene, "", 1);
            callers.iter().for_each(|caller| revoke(&mut scene, *caller));
            assert_eq!(is_refused(scene.sign_in(&mut reset, alice())), refused, "{callers:?}");
        }
        let mut scene = Scene::new();
        let mut unnamed = checking(&mut scene, "", 0);
        revoke(&mut scene, 0);
        assert!(is_refused(scene.sign_in(&mut unnamed, alice())));
    }
}

// spec: FENCE-3, ID-3
#[test]
fn a_confirmation_fares_as_its_pending_login_did() {
    for revoke in REVOCATIONS {
        let mut scene = Scene::new();
        let early = scene.login("", alice().pending());
        let mut reset = checking(&mut scene, "", 1);
        revoke(&mut scene, 1);
        scene.sign_in(&mut reset, alice().pending()).unwrap();
        for (cookie, passes) in [(early, false), (scene.cookie(reset).unwrap(), true)] {
            let (mut code, confirm) =
                (checking(&mut scene, &cookie, 2), Confirm::new(scene.entropy()));
            assert_eq!(scene.run(&mut code, confirm).is_ok(), passes);
        }
    }
}

/// What follows happens on a server whose clock reads `own`, while the store's reads `store`.
fn with_clocks(scene: &mut Scene, own: Timestamp, store: Timestamp) {
    scene.now = own;
    scene.tamper = Some(Box::new(move |reply| {
        if let Reply::Time(time) = reply {
            *time = Some(store);
        }
    }));
}

// spec: FENCE-4
#[test]
fn the_stores_clock_decides_which_came_first() {
    let skews = [(0, 900), (900, 0), (450, 450), (59_000, 30_000)];
    for (revoke, (of_login, of_revocation)) in
        REVOCATIONS.into_iter().flat_map(|it| skews.map(|skews| (it, skews)))
    {
        for (arrives, refused) in [(999, true), (1000, false)] {
            let mut scene = Scene::new();
            let (start, store) = (scene.now, 450 * MILLI);
            let at = |scene: &mut Scene, millis: u32, skew: u32| {
                with_clocks(scene, start + (millis + skew) * MILLI, start + millis * MILLI + store)
            };
            at(&mut scene, arrives, of_login);
            let mut login = scene.post("");
            at(&mut scene, 1000, of_revocation);
            revoke(&mut scene, 2);
            at(&mut scene, 2000, of_login);
            assert_eq!(is_refused(scene.sign_in(&mut login, alice())), refused);
        }
    }
}

// spec: FENCE-4
#[test]
fn a_slow_reply_moves_no_clock_and_neither_does_a_store_that_is_far_off() {
    for store in [Duration::ZERO, SECOND] {
        let mut scene = Scene::new();
        user(&mut scene, 2);
        let (mut login, now) = (scene.post(""), scene.now);
        with_clocks(&mut scene, now, now + store);
        scene.after(2, |scene| scene.wait(SECOND));
        scene.sign_in(&mut login, "alice").unwrap();
    }
    for (ahead, refused) in [(MINUTE, false), (MINUTE + TICK, true)] {
        let mut scene = Scene::new();
        let mut login = checking(&mut scene, "", 1);
        user(&mut scene, 2);
        let now = scene.now;
        with_clocks(&mut scene, now, now + ahead);
        assert_eq!(is_refused(scene.sign_in(&mut login, "alice")), refused);
    }
}

// spec: FENCE-5
#[test]
fn a_quick_login_takes_one_call_and_an_old_fence_no_look_at_the_clock() {
    let calls = |scene: &mut Scene, hold: Duration| {
        let mut login = scene.post("");
        scene.wait(hold);
        scene.forget();
        scene.sign_in(&mut login, "alice").unwrap();
        scene.calls()
    };
    let mut scene = Scene::new();
    assert_eq!((calls(&mut scene, HEAD_START - TICK), calls(&mut scene, HEAD_START)), (1, 2));
    user(&mut scene, 2);
    scene.wait(MINUTE - TICK);
    assert_eq!((calls(&mut scene, TICK), calls(&mut scene, TICK)), (5, 4));
    scene.forget();
    everyone(&mut scene, 2);
    assert_eq!(scene.commands[3], Command::Pause(HEAD_START));
}

// spec: FENCE-4, STORE-18
#[test]
fn a_fence_fits_a_full_store_and_one_that_came_much_later_needs_no_look_at_the_clock() {
    for (hold, asks) in [(MINUTE - TICK, true), (MINUTE, false)] {
        let mut scene = Scene::new();
        let mut slow = checking(&mut scene, "", 1);
        scene.wait(hold);
        user(&mut scene, 2);
        assert!(
            scene.commands.iter().any(|it| matches!(it, Command::Commit(it) if it.even_if_full))
        );
        scene.forget();
        assert!(is_refused(scene.sign_in(&mut slow, "alice")));
        assert_eq!(scene.commands.iter().any(|it| matches!(it, Command::Time(_))), asks);
    }
}

// spec: FENCE-6
#[test]
fn a_fence_outlasts_the_slowest_login_that_is_allowed() {
    let mut scene = Scene::new();
    let (mut slow, mut slower) = (scene.post(""), scene.post(""));
    scene.wait(15 * MINUTE - TICK);
    scene.sign_in(&mut slow, "alice").unwrap();
    scene.wait(TICK);
    let error = scene.sign_in(&mut slower, "alice").unwrap_err();
    assert!(error.status() == 401 && error.message().contains("more than 15 minutes"));

    for _ in 0..2 {
        user(&mut scene, 2);
        let until = scene.now + 16 * MINUTE;
        assert_eq!(fence(&mut scene).expires(), until);
        scene.wait(MINUTE);
    }
}

// spec: FENCE-1, FENCE-2
#[test]
fn a_fence_that_has_expired_or_is_damaged_gives_way() {
    let mishaps: [fn(&mut Scene); 2] = [|it| it.wait(16 * MINUTE), |it| fence(it).body.push(0)];
    for mishap in mishaps {
        let mut scene = Scene::new();
        user(&mut scene, 2);
        mishap(&mut scene);
        let mut slow = checking(&mut scene, "", 1);
        user(&mut scene, 2);
        assert!(is_refused(scene.sign_in(&mut slow, "alice")));
        mishap(&mut scene);
        scene.login("", "alice");
        assert_eq!(scene.table.0.len(), 1);
    }
}

// spec: FENCE-1, FENCE-3
#[test]
fn two_revocations_at_once_both_count() {
    for (calls, has_fence) in (0..3).flat_map(|it| [(it, false), (it, true)]) {
        let mut scene = Scene::new();
        has_fence.then(|| user(&mut scene, 3));
        let mut reset = checking(&mut scene, "", 1);
        scene.after(calls, |scene| user(scene, 2));
        user(&mut scene, 1);
        assert!(is_refused(scene.sign_in(&mut reset, "alice")));
    }
}

// spec: FENCE-2, LIFE-20
#[test]
fn the_second_click_joins_a_login_that_has_revoked_the_others() {
    let mut scene = Scene::new();
    let visitor = scene.write("", "cart");
    let (mut first, mut second) =
        (checking(&mut scene, &visitor, 1), checking(&mut scene, &visitor, 2));
    scene.sign_in(&mut first, "alice").unwrap();
    scene.run(&mut first, RevokeUser::others()).unwrap();
    scene.sign_in(&mut second, "alice").unwrap();
    assert_eq!(scene.cookie(first), scene.cookie(second));
}

// spec: ENC-13, ENC-19
#[test]
fn a_fence_holds_under_any_key_and_confirms_no_user_behind_an_index_key() {
    let mut plain = Scene::new();
    user(&mut plain, 2);
    let with = |keys: &[u8]| encryption(keys).index_key(EncryptionKey::new([9; 32]));
    let mut scene = Scene::encrypted(with(&[1]));
    let mut slow = checking(&mut scene, "", 1);
    (0..2).for_each(|_| user(&mut scene, 2));
    let (known, hidden) = (fence(&mut plain), fence(&mut scene));
    assert!(known.handle != hidden.handle && known.owner != hidden.owner);
    scene.deploy(with(&[2]));
    assert!(is_refused(scene.sign_in(&mut slow, "alice")));
    scene.login("", "alice");
}

// spec: ADOPT-14
#[test]
fn a_revocation_reaches_an_old_cookie_for_as_long_as_that_lasts() {
    let years = Duration::from_hours(9 * 365 * 24);
    for (revoke, can_delete) in
        [user, everyone].into_iter().flat_map(|it| [(it, false), (it, true)])
    {
        let mut site = Site { can_delete, ..Site::new(|_| {}) };
        let old =
            hallpass_core::OldSession::new(crate::old_site::ID, site.scene.now + years + MINUTE);
        site.old = Some(old.signed_in("alice"));
        revoke(&mut site.scene, 2);
        // A server without the old library must not cut the fence short.
        let adopting = std::mem::take(&mut site.scene.policy);
        revoke(&mut site.scene, 2);
        site.scene.login("", "alice");
        site.scene.policy = adopting;
        site.scene.wait(years);
        site.scene.forget();
        for _ in 0..2 {
            let mut exchange = site.scene.arrive("GET /", &[("cookie", OLD)]);
            exchange.set_caller([2; 16]);
            site.ask(&mut exchange);
            assert_eq!(site.user(OLD), None);
        }
        let refusal =
            r#"AdoptionRefused { cause: "the old session was revoked before it was adopted" }"#;
        assert_eq!((site.scene.happened(), site.old.is_none()), (vec![refusal.into()], can_delete));
        assert!(site.login(OLD, "alice").is_some());
    }
}

// spec: ADOPT-14
#[test]
fn only_revoking_everyone_reaches_another_users_old_cookie_or_a_visitors() {
    for old in [visitor(), visitor().signed_in("bob")] {
        for (revoke, is_adopted) in [(user as fn(&mut Scene, u8), true), (everyone, false)] {
            let mut site = Site { old: Some(old.clone()), ..Site::new(|_| {}) };
            revoke(&mut site.scene, 2);
            assert_eq!(site.get(OLD).handle().is_some(), is_adopted);
        }
    }
}

// spec: ADOPT-14, INV-15
#[test]
fn no_adoption_slips_past_a_revocation_at_any_step() {
    for (revoke, calls) in [user, everyone].into_iter().flat_map(|it| (0..8).map(move |n| (it, n)))
    {
        let mut site = Site::new(|_| {});
        site.scene.after(calls, move |scene| revoke(scene, 2));
        site.get(OLD);
        assert!(!site.scene.is_uninterrupted());
        assert_eq!((site.user(OLD), site.sessions()), (None, 0), "{calls}");
    }
}
