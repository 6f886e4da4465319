//! What a request may still do after its token has been replaced.

use hallpass_core::ops::{Activity, KeepAlive, List, Lookup, Reload, Replace, RevokeUser, Watch};
use hallpass_core::store::Command;
use hallpass_core::{Entropy, ErrorKind, Exchange};

use crate::scene::*;

type Change = fn(&mut Scene, &mut Exchange);

fn run(scene: &mut Scene, exchange: &mut Exchange, how: fn(Entropy) -> Replace) {
    let op = how(scene.entropy());
    scene.run(exchange, op).unwrap();
}

const ROLES: Change = |scene, it| scene.change_roles(it, &["admin"]).unwrap();
const FACTOR: Change = |scene, it| run(scene, it, |it| Replace::record_factor("code", it));
const ROTATE: Change = |scene, it| run(scene, it, Replace::rotate);
const IMPERSONATE: Change = |scene, it| run(scene, it, |it| Replace::impersonate("bob".into(), it));
const STOP: Change = |scene, it| run(scene, it, Replace::stop_impersonating);
const LOGIN: Change = |scene, it| scene.sign_in(it, "alice").unwrap();

/// Changes, one after another, and whether the epoch outlasts them.
const RUNS: [(&[Change], bool); 8] = [
    (&[ROLES], true),
    (&[FACTOR], true),
    (&[FACTOR, ROLES, FACTOR], true),
    (&[ROTATE], false),
    (&[ROTATE, FACTOR], false),
    (&[IMPERSONATE], false),
    (&[IMPERSONATE, STOP], false),
    (&[LOGIN], false),
];

fn make(scene: &mut Scene, cookie: &str, changes: &[Change]) -> String {
    changes.iter().fold(cookie.into(), |cookie, change| {
        let mut exchange = scene.request("POST /change", &[("cookie", &cookie)]);
        change(scene, &mut exchange);
        scene.cookie(exchange).unwrap()
    })
}

/// From a login's first token, from one that has been replaced, and under encryption.
fn each_start(test: impl Fn(&mut Scene, String, &[Change], bool)) {
    for (changes, goes_on) in RUNS {
        for (mut scene, before) in [
            (Scene::new(), &[][..]),
            (Scene::new(), &[ROTATE]),
            (Scene::encrypted(encryption(&[1])), &[ROLES]),
        ] {
            let first = scene.login("", "alice");
            let cookie = make(&mut scene, &first, before);
            test(&mut scene, cookie, changes, goes_on);
        }
    }
}

// spec: LIFE-9, LIFE-10, LIFE-5, ID-4, STEP-1
#[test]
fn a_login_keeps_its_handle_and_refuses_each_old_token_at_once() {
    each_start(|scene, old, changes, _| {
        scene.forget();
        let new = make(scene, &old, changes);
        assert!(scene.events.iter().all(|event| event.handle == Some(handle(&old))));
        assert_eq!(scene.open(&new).handle(), Some(handle(&old)));
        assert!(new != old && !scene.admits(&old));
        assert_eq!(scene.admin(List::of_user("alice")).len(), 1);
    });
}

// spec: DATA-4, FRESH-7, USER-2
#[test]
fn an_admitted_request_goes_on_through_role_changes_and_factors_alone() {
    each_start(|scene, old, changes, goes_on| {
        let slow = scene.post(&old);
        let new = make(scene, &old, changes);
        scene.wait(MINUTE);
        let outcomes = [
            kind(scene.set(&mut slow.clone(), "draft", Some("1"))),
            kind(scene.run(&mut slow.clone(), Reload)),
            kind(scene.run(&mut slow.clone(), List::own())),
            kind(scene.run(&mut slow.clone(), RevokeUser::others())),
        ];
        assert_eq!(outcomes, [(!goes_on).then_some(ErrorKind::Ended); 4]);
        assert_eq!(scene.keys(&new).len(), usize::from(goes_on));
        assert_eq!(scene.set_cookie(slow), None);
    });
}

// spec: LIFE-13, DATA-4
#[test]
fn a_request_that_a_guard_admitted_before_a_factor_still_reaches_its_handler() {
    each_start(|scene, old, changes, goes_on| {
        let mut slow = scene.arrive("POST /", &[("cookie", &old)]);
        scene.run(&mut slow, Lookup::new(Activity::Deferred)).unwrap();
        make(scene, &old, changes);
        scene.run(&mut slow, Lookup::new(Activity::Counts)).unwrap();
        assert_eq!(slow.user().is_some(), goes_on);
    });
}

// spec: HTTP-12
#[test]
fn a_form_token_outlasts_role_changes_and_factors_alone() {
    each_start(|scene, old, changes, goes_on| {
        let entropy = scene.entropy();
        let token = scene.open(&old).form_token(&entropy).unwrap();
        let new = make(scene, &old, changes);
        assert_eq!(scene.post(&new).verify_form_token(&token).is_ok(), goes_on);
    });
}

// spec: LIFE-15, LIFE-17
#[test]
fn a_stream_ends_at_every_replacement() {
    each_start(|scene, old, changes, _| {
        let mut stream = scene.open(&old);
        make(scene, &old, changes);
        assert!(!scene.run(&mut stream, Watch).unwrap());
        assert_eq!(kind(scene.run(&mut stream, KeepAlive::default())), Some(ErrorKind::Ended));
    });
}

// spec: DATA-2, LIFE-2
#[test]
fn a_write_after_anothers_update_reads_the_record_once() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    let mut socket = scene.open(&cookie);
    scene.wait(15 * MINUTE);
    scene.offer(&cookie).unwrap();
    let calls = ["a", "b"].map(|key| {
        scene.forget();
        scene.set(&mut socket, key, Some("1")).unwrap();
        scene.calls()
    });
    assert_eq!(calls, [3, 1]);
}

// spec: LIFE-9, ID-5, INV-5
#[test]
fn steady_writes_hold_no_replacement_off() {
    fn hound(scene: &mut Scene, cookie: String) {
        scene.after(0, move |scene| {
            if scene.admits(&cookie) {
                let key = scene.keys(&cookie).len().to_string();
                scene.write(&cookie, &key);
                hound(scene, cookie);
            }
        });
    }
    for changes in [&[ROLES][..], &[ROTATE], &[LOGIN], &[IMPERSONATE, STOP]] {
        let mut scene = Scene::new();
        let cookie = scene.login("", "alice");
        hound(&mut scene, cookie.clone());
        let new = make(&mut scene, &cookie, changes);
        let commits = scene.commands.iter().filter(|it| matches!(it, Command::Commit(_))).count();
        let writes = scene.record(&new).writes as usize;
        assert!(writes >= 2 && commits == 1 + changes.len());
        assert_eq!(scene.keys(&new).len(), writes);
    }
}

// spec: ID-5
#[test]
fn an_impersonations_keys_go_when_it_stops_or_else_before_the_next() {
    for fails in [false, true] {
        let mut scene = Scene::new();
        let own = scene.login("", "alice");
        scene.write(&own, "own");
        let first = make(&mut scene, &own, &[IMPERSONATE]);
        scene.write(&first, "theirs");
        let (mut exchange, stop) =
            (scene.post(&first), Replace::stop_impersonating(scene.entropy()));
        fails.then(|| scene.fail_after(2));
        assert_eq!(scene.run(&mut exchange, stop).is_err(), fails);
        let back = scene.cookie(exchange).unwrap();
        assert_eq!(scene.record(&back).data.iter().count(), 1 + usize::from(fails));
        let second = make(&mut scene, &back, &[IMPERSONATE]);
        assert!(scene.keys(&second).is_empty() && scene.record(&second).data.iter().count() == 1);
    }
}

// spec: ID-5
#[test]
fn a_request_sees_the_right_data_after_each_change_that_it_makes() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    let mut exchange = scene.post(&cookie);
    let has = |exchange: &Exchange, key| exchange.data().unwrap().get(key).is_some();
    scene.set(&mut exchange, "own", Some("1")).unwrap();
    IMPERSONATE(&mut scene, &mut exchange);
    scene.set(&mut exchange, "bobs", Some("1")).unwrap();
    ROLES(&mut scene, &mut exchange);
    assert!(has(&exchange, "bobs") && !has(&exchange, "own"));
    STOP(&mut scene, &mut exchange);
    assert!(has(&exchange, "own"));
    IMPERSONATE(&mut scene, &mut exchange);
    assert!(!has(&exchange, "bobs"));
}

// spec: ID-5, DATA-5
#[test]
fn an_impersonations_longest_key_leaves_room_for_its_prefix() {
    let mut scene = Scene::with(|s| (s.limits.key_bytes, s.limits.data_bytes) = (65_535, 100_000));
    let cookie = scene.login("", "alice");
    let mut exchange = scene.post(&cookie);
    IMPERSONATE(&mut scene, &mut exchange);
    for (length, refusal) in [(65_522, None), (65_523, Some(ErrorKind::TooLarge))] {
        assert_eq!(kind(scene.set(&mut exchange, &"k".repeat(length), Some("1"))), refusal);
    }
}

// spec: ID-5
#[test]
fn a_stop_is_done_once_it_is_stored_and_takes_nothing_from_the_next_impersonation() {
    for calls in [1, 2] {
        let mut scene = Scene::new();
        let own = scene.login("", "alice");
        let acting = make(&mut scene, &own, &[IMPERSONATE]);
        scene.write(&acting, "key");
        let (mut exchange, session) =
            (scene.request("POST /change", &[("cookie", &acting)]), handle(&own));
        scene.after(calls, move |scene| {
            let second_click = make(scene, &acting, &[STOP]);
            let next = make(scene, &second_click, &[IMPERSONATE]);
            scene.write(&next, "key");
        });
        STOP(&mut scene, &mut exchange);
        assert_eq!(scene.table.get(&session).unwrap().data.iter().count(), 1);
    }
}
