//! What revocations and the cap make of records that admit nobody on this server.

use hallpass_core::ops::{Revoke, RevokeEveryone, RevokeProvider};
use hallpass_core::store::Shard;
use hallpass_core::{Error, ErrorKind, Exchange, Login, WhenFull};
use sha2::{Digest as _, Sha256};

use crate::endings::rotate;
use crate::realms::with_fields;
use crate::scene::*;

fn in_shop() -> Scene {
    Scene::with(|s| s.realm = Some("shop".into()))
}

fn from_provider(user: &str) -> Login {
    Login::new(user).provider("https://id.example", "s")
}

fn everyone(scene: &mut Scene) -> Result<usize, Error> {
    scene.run(&mut Exchange::default(), RevokeEveryone::new(vec![Shard::FIRST]))
}

fn provider(scene: &mut Scene) -> Result<usize, Error> {
    scene.run(&mut Exchange::default(), RevokeProvider::new("https://id.example", "s"))
}

fn by_handle(scene: &mut Scene, cookie: &str) -> Result<usize, Error> {
    scene.run(&mut Exchange::default(), Revoke::of_user("alice", handle(cookie)))
}

/// Gives a body a version that a later release might write, with a sound checksum.
fn make_newer(body: &mut Vec<u8>) {
    body.truncate(body.len() - 4);
    body[0] = 3;
    let sum = Sha256::new().chain_update(b"hallpass/body\0").chain_update(&body).finalize();
    body.extend(&sum[..4]);
}

// spec: REC-4
#[test]
fn a_server_that_refuses_plain_records_still_revokes_them() {
    for revoke in [everyone, provider] {
        let mut scene = in_shop();
        let plain = scene.login("", from_provider("alice"));
        scene.policy = policy(|s| s.realm = Some("admin".into())).unwrap();
        let elsewhere = scene.login("", from_provider("alice"));
        scene.policy = in_shop().policy;
        scene.elsewhere(Some(encryption(&[1])), revoke).unwrap();
        assert!(!scene.admits(&plain));
        scene.policy = policy(|_| {}).unwrap();
        scene.elsewhere(Some(encryption(&[1])), revoke).unwrap();
        scene.policy = policy(|s| s.realm = Some("admin".into())).unwrap();
        assert!(scene.admits(&elsewhere));
    }
    let ends: [Happening; 2] = [Scene::logout, |scene, cookie| drop(by_handle(scene, cookie))];
    for end in ends {
        let mut scene = Scene::new();
        let first = scene.login("", "alice");
        let second = rotate(&mut scene, &first).unwrap();
        scene.elsewhere(Some(encryption(&[1])), |scene| end(scene, &first));
        assert!(!scene.admits(&second));
    }
}

// spec: REC-4
#[test]
fn a_field_that_is_unknown_hides_neither_the_user_nor_the_successor() {
    let mut scene = Scene::new();
    let first = scene.login("", "alice");
    let second = scene.login(&first, "bob");
    with_fields(&mut scene.record(&first).body, b"\x01\xff\0\0");
    assert_eq!(scene.admin(Revoke::of_user("bob", handle(&first))), 0);
    assert!(scene.has_record(&first));
    scene.logout(&first);
    assert!(!scene.has_record(&first) && !scene.admits(&second));
}

// spec: REC-4, ENC-11
#[test]
fn a_realm_ends_what_it_can_and_then_fails_for_a_session_that_it_cannot_read() {
    for keys in [None, Some(encryption(&[2]).accept_plain())] {
        let mut scene = in_shop();
        let readable = scene.login("", "bob");
        scene.elsewhere(Some(encryption(&[1])), |scene| scene.login("", "alice"));
        let error = scene.elsewhere(keys.clone(), everyone).unwrap_err();
        assert!(error.kind() == ErrorKind::Store && error.message().contains("lacks the key"));
        assert_eq!((scene.admits(&readable), scene.held()), (false, 1));
        scene.wait(30 * MINUTE - SECOND);
        assert!(scene.elsewhere(keys.clone(), everyone).is_err());
        scene.wait(SECOND);
        assert_eq!(scene.elsewhere(keys, everyone).unwrap(), 0);
    }
}

// spec: REC-4
#[test]
fn a_newer_version_fails_a_revocation_of_everyone_and_damage_does_not() {
    let changes: [fn(&mut Vec<u8>); 2] = [make_newer, |body| body[0] = 3];
    for (change, fails) in changes.into_iter().zip([true, false]) {
        let mut scene = in_shop();
        scene.login("", "alice");
        scene.table.0.values_mut().for_each(|(record, _)| change(&mut record.body));
        assert_eq!((everyone(&mut scene).is_err(), scene.held()), (fails, 1));
        scene.policy = policy(|_| {}).unwrap();
        assert_eq!((everyone(&mut scene).is_err(), scene.held()), (fails, usize::from(fails)));
    }
}

// spec: REC-4, ENC-11
#[test]
fn a_note_under_a_retired_key_is_spared_and_stops_only_what_needs_it() {
    for realm in [None, Some("shop".into())] {
        for keys in [None, Some(encryption(&[2]))] {
            let mut scene = Scene::with(|s| s.realm = realm.clone());
            scene.elsewhere(Some(encryption(&[1])), |scene| {
                let cookie = scene.login("", from_provider("alice"));
                scene.logout(&cookie);
            });
            assert_eq!(scene.elsewhere(keys.clone(), everyone).unwrap(), 0);
            assert_eq!(scene.held(), 2);

            let bob = scene.elsewhere(keys.clone(), |scene| scene.login("", from_provider("bob")));
            assert_eq!(kind(scene.elsewhere(keys.clone(), provider)), Some(ErrorKind::Store));
            assert!(!scene.elsewhere(keys.clone(), |scene| scene.admits(&bob)));
            scene.wait(8 * 60 * MINUTE - TICK);
            assert_eq!(scene.elsewhere(keys, provider).unwrap(), 0);
        }
    }
}

// spec: PROV-3, ENC-11
#[test]
fn receipts_under_a_lost_key_keep_no_login_out() {
    let mut scene = Scene::encrypted(encryption(&[1]));
    for _ in 0..70 {
        scene.login("", from_provider("alice"));
    }
    scene.admin(hallpass_core::ops::RevokeUser::all("alice"));
    scene.deploy(encryption(&[2]));
    let cookie = scene.login("", from_provider("alice"));
    assert!(scene.admits(&cookie));
}

// spec: REC-4
#[test]
fn a_users_foreign_session_is_deleted() {
    let mut scene = Scene::new();
    let cookies = [(); 3].map(|()| scene.login("", "alice"));
    scene.login("", from_provider("alice"));
    make_newer(&mut scene.record(&cookies[0]).body);
    scene.record(&cookies[1]).body.clear();
    assert_eq!(provider(&mut scene).unwrap(), 1);
    assert_eq!(cookies.each_ref().map(|it| scene.has_record(it)), [false, true, true]);

    rotate(&mut scene, &cookies[2]).unwrap();
    make_newer(&mut scene.record(&cookies[2]).body);
    by_handle(&mut scene, &cookies[2]).unwrap();
    assert!(!scene.has_record(&cookies[2]));
}

// spec: REC-2, REC-4
#[test]
fn a_logout_deletes_a_foreign_seal() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    rotate(&mut scene, &cookie).unwrap();
    make_newer(&mut scene.record(&cookie).body);
    scene.logout(&cookie);
    assert!(!scene.has_record(&cookie));
}

// spec: USER-4, INV-7
#[test]
fn only_a_live_session_hands_its_place_to_a_login() {
    let spoils: [Happening; 2] =
        [|scene, _| scene.wait(5 * MINUTE), |scene, cookie| scene.record(cookie).body.clear()];
    for (spoil, is_presented) in spoils.into_iter().flat_map(|it| [(it, true), (it, false)]) {
        let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (1, WhenFull::Reject));
        let (live, pending) =
            (scene.login("", "alice"), scene.login("", Login::new("alice").pending()));
        let mut exchange = scene.post(if is_presented { &pending } else { "" });
        spoil(&mut scene, &pending);
        assert_eq!(kind(scene.sign_in(&mut exchange, "alice")), Some(ErrorKind::TooManySessions));
        assert!(scene.admits(&live));
    }
}

// spec: USER-4
#[test]
fn a_login_that_clears_expired_sessions_away_leaves_their_places_to_its_rivals() {
    let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (2, WhenFull::Reject));
    let expired = [(); 2].map(|()| scene.login("", "alice"));
    scene.wait(30 * MINUTE);
    scene.after(2, move |scene| {
        expired.iter().for_each(|cookie| drop(scene.table.0.remove(&handle(cookie))));
        scene.login("", "alice");
        scene.forget();
    });
    scene.login("", "alice");
    assert_eq!((scene.calls(), scene.held()), (1, 2));
}
