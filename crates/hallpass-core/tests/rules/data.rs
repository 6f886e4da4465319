//! Writes, and the store's commands as the core defines them.

use hallpass_core::ops::{Stored, WriteData};
use hallpass_core::store::{
    Command, Commit, Committed, Delete, Load, Owner, Record, Reply, Touch, Update, Write, Written,
};
use hallpass_core::{Data, ErrorKind};

use crate::endings::rotate;
use crate::scene::*;

// spec: LIFE-1, DATA-2
#[test]
fn the_first_write_starts_a_session_and_each_changes_its_own_keys() {
    let mut scene = Scene::new();
    let mut exchange = scene.open("");
    scene.set(&mut exchange, "k", None).unwrap();
    assert_eq!((scene.calls(), scene.set_cookie(exchange)), (0, None));

    let cookie = scene.write("", "a");
    let (mut first, mut second) = (scene.open(&cookie), scene.open(&cookie));
    scene.set(&mut first, "b", Some("1")).unwrap();
    scene.set(&mut second, "c", Some("1")).unwrap();
    scene.set(&mut second, "a", None).unwrap();
    scene.set(&mut second, &"k".repeat(70_000), None).unwrap();
    assert_eq!(format!("{:?}", second.data().unwrap()), r#"{"c"}"#);
    assert_eq!(scene.keys(&cookie), ["b", "c"]);
}

// spec: DATA-3
#[test]
fn a_stale_expectation_changes_nothing_and_brings_the_new_value() {
    let mut scene = Scene::new();
    let cookie = scene.write("", "n");
    let mut exchange = scene.open(&cookie);
    for (expected, stored, value) in
        [(Some("0"), Stored::Stale, "1"), (None, Stored::Stale, "1"), (Some("1"), Stored::Yes, "2")]
    {
        let op = WriteData::new([("n".into(), Some("2".into()))], scene.entropy());
        assert_eq!(
            scene.run(&mut exchange, op.expecting(("n".into(), expected.map(Vec::from)))).unwrap(),
            stored
        );
        assert_eq!(exchange.data().unwrap().get("n"), Some(value.as_bytes()));
        assert_eq!(scene.record(&cookie).data.get("n"), Some(value.as_bytes()));
    }
}

// spec: DATA-4
#[test]
fn a_write_after_the_end_is_refused_and_one_that_arrives_dead_starts_afresh() {
    let ends: [Happening; 4] = [
        Scene::logout,
        |scene, cookie| drop(rotate(scene, cookie)),
        |scene, _| scene.wait(30 * MINUTE),
        |scene, _| {
            scene.policy = policy(|s| s.signed_in.absolute = MINUTE).unwrap();
            scene.wait(MINUTE);
        },
    ];
    for end in ends {
        let mut scene = Scene::new();
        let cookie = scene.login("", "alice");
        let mut slow =
            scene.request("POST /", &[("cookie", &cookie), ("sec-fetch-mode", "navigate")]);
        end(&mut scene, &cookie);
        let error = scene.set(&mut slow, "k", Some("1")).unwrap_err();
        assert_eq!(
            (error.kind(), error.status(), scene.set_cookie(slow)),
            (ErrorKind::Ended, 401, None)
        );
        scene.wait(MINUTE);
        let fresh = scene.write(&cookie, "k");
        assert_eq!((scene.user(&fresh), scene.keys(&fresh).len()), (None, 1));
    }
}

// spec: DATA-5
#[test]
fn limits_hold_to_the_byte_and_change_nothing() {
    let mut scene =
        Scene::with(|s| (s.limits.keys, s.limits.data_bytes, s.limits.key_bytes) = (2, 10, 3));
    let mut exchange = scene.open("");
    for (changes, fits) in [
        (&[("abcd", "1")][..], false),
        (&[("abc", "12345678")], false),
        (&[("a", "1"), ("b", "1"), ("c", "1")], false),
        (&[("abc", "123"), ("d", "123")], true),
        (&[("d", "1234")], false),
        (&[("d", "")], true),
        (&[("e", "")], false),
        (&[("d", "123")], true),
    ] {
        let before = scene.table.clone();
        let op = WriteData::new(
            changes.iter().map(|(k, v)| (k.to_string(), Some(Vec::from(*v)))),
            scene.entropy(),
        );
        assert_eq!(
            kind(scene.run(&mut exchange, op)),
            (!fits).then_some(ErrorKind::TooLarge),
            "{changes:?}"
        );
        assert_eq!(scene.table != before, fits);
    }
    scene.policy = policy(|s| (s.limits.keys, s.limits.data_bytes) = (1, 4)).unwrap();
    scene.set(&mut exchange, "abc", Some("1")).expect("over a lowered limit, but shrinking");
}

// spec: HTTP-12
#[test]
fn a_form_token_is_masked_afresh_survives_renewal_and_dies_with_its_token() {
    let mut scene = Scene::new();
    let mut exchange = scene.open("");
    scene.set(&mut exchange, "cart", Some("1")).unwrap();
    let [first, second] =
        [scene.entropy(), scene.entropy()].map(|e| exchange.form_token(&e).unwrap());
    assert_ne!(first[22..], second[22..]);
    let cookie = scene.cookie(exchange).unwrap();
    scene.wait(15 * MINUTE);
    let renewed = scene.offer(&cookie).unwrap();
    let exchange = scene.open(&renewed);
    let verdicts = [&*first, &second, "", &first[1..], &forged(&first)]
        .map(|token| exchange.verify_form_token(token).is_ok());
    assert_eq!(verdicts, [true, true, false, false, false]);
    for cookie in [scene.login(&renewed, "alice"), String::new()] {
        assert_eq!(kind(scene.open(&cookie).verify_form_token(&first)), Some(ErrorKind::FormToken));
    }
}

// spec: STORE-2, STORE-8
#[test]
fn a_touch_is_conditional_and_a_write_applies_once() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    let (now, record) = (scene.now, scene.record(&cookie).clone());
    let mut load = Load::new(record.handle);
    load.touch = Some(Touch::new(record.guard, record.expires()));
    assert_eq!(scene.table.run(&Command::Load(load)), Reply::Loaded(Some(record.clone())));

    let write = |id: u64| {
        Command::Write(Write::new(record.handle, id, now, vec![("k".into(), Some(vec![id as u8]))]))
    };
    for id in (0..16).chain([0]) {
        assert_eq!(scene.table.run(&write(id)), Reply::Written(Written::Applied));
    }
    assert_eq!(
        (scene.record(&cookie).writes, scene.record(&cookie).data.get("k")),
        (16, Some(&[15][..]))
    );
}

// spec: STORE-3, STORE-5, STORE-6, STORE-8
#[test]
fn a_commit_is_judged_by_its_conditions_and_then_its_limit() {
    let mut scene = Scene::new();
    let (first, second) = (scene.login("", "alice"), scene.login("", "alice"));
    let (now, old, other) =
        (scene.now, scene.record(&first).clone(), scene.record(&second).clone());
    let judge = |build: &dyn Fn(&mut Commit)| {
        let (mut commit, mut new) = (
            Commit::new(old.handle.shard(), now),
            Record::new(hallpass_core::Handle::new(old.handle.shard(), [1; 16])),
        );
        new.owner = Some(Owner::of("alice"));
        (commit.create, commit.limit) = (Some(new), Some((Owner::of("alice"), 2)));
        build(&mut commit);
        commit.refusal(|handle| scene.table.get(handle), 2)
    };
    let update = |owner| {
        let mut new = old.clone();
        (new.revision, new.owner) = (1, owner);
        Update::new(new, old.revision)
    };
    assert_eq!(judge(&|_| {}), Some(Committed::Full));
    assert_eq!(judge(&|c| c.updates.push(update(old.owner))), Some(Committed::Full));
    assert_eq!(judge(&|c| c.updates.push(update(None))), None);
    assert_eq!(judge(&|c| c.deletes.push(Delete::new(other.handle, false))), None);
    assert_eq!(
        judge(&|c| (c.now, c.updates) = (old.expires(), vec![update(None)])),
        Some(Committed::Conflict)
    );
    assert_eq!(judge(&|c| c.create = Some(other.clone())), Some(Committed::Applied(vec![])));
    let mut rival = other.clone();
    rival.revision += 1;
    assert_eq!(judge(&|c| c.create = Some(rival.clone())), Some(Committed::Conflict));
    let repeat = vec![Update::new(old.clone(), 7)];
    assert_eq!(judge(&|c| c.updates = repeat.clone()), Some(Committed::Applied(vec![])));

    let mut stored = old.clone();
    (stored.active, stored.writes) = (now + MINUTE, 5);
    update(None).apply(&mut stored);
    assert_eq!((stored.active, stored.writes, stored.revision), (now + MINUTE, 5, 1));
}

// spec: STORE-1
#[test]
fn loads_ask_for_data_only_when_it_is_needed() {
    let mut scene = Scene::new();
    let (cookie, other) = (scene.login("", "alice"), scene.login("", "bob"));
    scene.wait(15 * MINUTE);
    let renewed = scene.offer(&cookie).unwrap();
    scene.open(&renewed);
    scene.forget();
    let mut exchange = scene.open(&cookie);
    scene.run(&mut exchange, hallpass_core::ops::Watch).unwrap();
    scene.logout(&format!("{renewed}; {other}"));
    let wanted = scene.commands.iter().filter_map(|command| match command {
        Command::Load(load) => Some(load.data),
        Command::LoadMany(loads) => Some(loads[0].data),
        _ => None,
    });
    assert_eq!(wanted.collect::<Vec<_>>(), [true, false, false, true, false]);
}

// spec: REC-1
#[test]
fn packed_data_is_checked() {
    let data: Data = [("é", &b"1"[..]), (&"k".repeat(65_536), b"left out")].into_iter().collect();
    assert_eq!(data.as_bytes(), b"\0\x02\xc3\xa9\0\0\0\x011");
    assert_eq!(Data::from_bytes(data.as_bytes().into()), Some(data));
    for bytes in [&b"\0"[..], b"\0\x01k\0\0\0\x021", b"\0\x01\xff\0\0\0\0"] {
        assert_eq!(Data::from_bytes(bytes.into()), None);
    }
}
