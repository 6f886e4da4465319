//! Turning encryption on and changing its keys, while servers of two stages share the store.

use hallpass_core::encryption::Translation;
use hallpass_core::ops::{Activity, Context, List, Logout, Lookup, Step, WriteData};
use hallpass_core::store::{Command, Committed, Reply};
use hallpass_core::{ErrorKind, Exchange};

use crate::encryption::{SECRET, add, get, is_hidden, put, session, stage};
use crate::endings::rotate;
use crate::scene::*;

// spec: ENC-8, ENC-9
#[test]
fn an_update_or_a_write_leaves_the_whole_record_under_the_first_key() {
    let changes: [Happening; 3] = [
        |scene, cookie| put(scene, cookie, "secret-a", Some(SECRET)),
        |scene, cookie| {
            scene.wait(15 * MINUTE);
            scene.offer(cookie).unwrap();
        },
        |scene, cookie| {
            scene.peer = Some("198.51.100.1");
            assert!(scene.admits(cookie));
        },
    ];
    for (change, born) in changes.into_iter().flat_map(|change| [(change, 0), (change, 2)]) {
        let mut scene = Scene::encrypted(stage(4).unwrap());
        let cookie = session(&mut scene, stage(born));
        change(&mut scene, &cookie);
        assert!(is_hidden(scene.record(&cookie)));
        scene.deploy(encryption(&[2]));
        assert_eq!(get(&mut scene, &cookie, "secret-a").unwrap(), SECRET);
    }
}

// spec: ENC-9
#[test]
fn a_plain_value_in_an_encrypted_record_is_the_later_one_and_is_encrypted_next() {
    let changes: [Happening; 2] = [
        |scene, cookie| put(scene, cookie, "secret-b", None),
        |scene, cookie| drop(scene.offer(cookie).unwrap()),
    ];
    for change in changes {
        let mut scene = Scene::encrypted(stage(2).unwrap());
        let cookie = session(&mut scene, None);
        put(&mut scene, &cookie, "secret-a", Some("earlier"));
        let data = &mut scene.record(&cookie).data;
        *data = data.iter().chain([("secret-a", &b"later"[..])]).collect();
        assert_eq!(get(&mut scene, &cookie, "secret-a").unwrap(), "later");

        scene.wait(15 * MINUTE);
        change(&mut scene, &cookie);
        scene.deploy(encryption(&[1]));
        assert_eq!(get(&mut scene, &cookie, "secret-a").unwrap(), "later");
    }
}

// spec: ENC-9, DATA-4
#[test]
fn a_write_converts_no_record_that_has_ended() {
    let endings: [Happening; 3] = [
        |scene, cookie| scene.logout(cookie),
        |scene, cookie| drop(rotate(scene, cookie)),
        |scene, _| scene.wait(30 * MINUTE),
    ];
    for end in endings {
        let mut scene = Scene::encrypted(stage(2).unwrap());
        let cookie = session(&mut scene, None);
        let mut exchange = scene.post(&cookie);
        scene.elsewhere(None, |scene| end(scene, &cookie));
        let table = scene.table.clone();
        assert_eq!(kind(scene.set(&mut exchange, "k", Some("1"))), Some(ErrorKind::Ended));
        assert_eq!(scene.table, table);
    }
}

// spec: ENC-9, RENEW-1
#[test]
fn a_conversion_that_has_already_lost_its_race_is_not_sent() {
    let mut scene = Scene::encrypted(stage(2).unwrap());
    let cookie = session(&mut scene, None);
    scene.wait(15 * MINUTE);
    let slow = scene.open(&cookie);
    scene.elsewhere(None, |scene| scene.offer(&cookie).unwrap());
    scene.forget();
    assert_eq!(scene.cookie(slow), None);
    assert!(matches!(scene.commands[..], [Command::LoadMany(_)]));
}

// spec: ENC-9, HTTP-7
#[test]
fn a_write_gives_up_after_400_lost_conversions() {
    let mut scene = Scene::encrypted(stage(2).unwrap());
    let cookie = session(&mut scene, None);
    let (mut exchange, entropy) = (scene.post(&cookie), scene.entropy());
    let mut write = WriteData::new([("k".into(), Some("1".into()))], entropy.clone());
    let mut cx = Context::new(&scene.policy, &mut exchange, scene.now, &|| Ok(1));
    let (keys, mut translation) = (scene.keys.unwrap(), Translation::default());
    let mut step =
        |reply| translation.step(&keys, &mut write, &mut cx, reply, || Ok(entropy.clone()));
    let mut reply = None;
    for _ in 0..400 {
        let Ok(Step::Run(load @ Command::Load(_))) = step(reply) else { panic!() };
        assert!(matches!(step(Some(scene.table.run(&load))), Ok(Step::Run(Command::Commit(_)))));
        reply = Some(Reply::Committed(Committed::Conflict));
    }
    assert_eq!(kind(step(reply)), Some(ErrorKind::Store));
}

// spec: ENC-10
#[test]
fn standby_creates_plain_records_and_keeps_each_the_kind_that_it_is() {
    let mut scene = Scene::encrypted(encryption(&[1]).standby().accept_plain());
    let (plain, encrypted) = (scene.login("", SECRET), session(&mut scene, stage(2)));
    scene.wait(15 * MINUTE);
    for cookie in [&plain, &encrypted] {
        put(&mut scene, cookie, "secret-b", Some("1"));
        put(&mut scene, cookie, "secret-a", None);
        scene.offer(cookie).unwrap();
        assert_eq!(scene.keys(cookie), ["secret-b"]);
    }
    assert!(is_hidden(scene.record(&encrypted)));
    assert_eq!(scene.elsewhere(None, |scene| scene.keys(&plain)), ["secret-b"]);
}

/// Each act leaves a trace of its own, which the other one does not disturb.
type Act = fn(&mut Scene, &str, &str);
const ACTS: [Act; 4] = [
    |scene, cookie, key| put(scene, cookie, &format!("{key}-new"), Some("1")),
    |scene, cookie, key| put(scene, cookie, key, None),
    |scene, cookie, _| {
        let mut exchange = scene.post(cookie);
        add(scene, &mut exchange);
    },
    |scene, cookie, _| drop(scene.offer(cookie)),
];

// spec: ENC-6, ENC-9, ENC-10, ENC-15
#[test]
fn neighbouring_stages_lose_no_write_wherever_one_interrupts_the_other() {
    // The stages of the server that made the record, the one that acts, and its rival.
    for (born, ours, theirs) in
        [(0, 0, 1), (0, 1, 0), (0, 1, 2), (0, 2, 1), (0, 2, 2), (2, 3, 4), (2, 4, 3)]
    {
        let mut scene = Scene::new();
        let cookie = session(&mut scene, stage(born));
        scene.elsewhere(stage(born), |scene| put(scene, &cookie, "secret-b", Some("1")));
        scene.wait(15 * MINUTE);
        let table = scene.table.clone();
        for (act, rival) in (0..4).flat_map(|act| (0..4).map(move |rival| (act, rival))) {
            let mut keys = Vec::new();
            for (act, key) in [(act, "secret-a"), (rival, "secret-b")] {
                keys.extend((act != 1).then(|| key.to_string()));
                keys.extend((act == 0).then(|| format!("{key}-new")));
            }
            let count = usize::from(act == 2) + usize::from(rival == 2);
            keys.extend((count > 0).then(|| "secret-n".into()));

            scene.table = table.clone();
            scene.forget();
            scene.elsewhere(stage(ours), |scene| ACTS[act](scene, &cookie, "secret-a"));
            for calls in 1..scene.calls() {
                scene.table = table.clone();
                let copy = cookie.clone();
                scene.after(calls, move |scene| {
                    scene.elsewhere(stage(theirs), |scene| ACTS[rival](scene, &copy, "secret-b"));
                });
                scene.elsewhere(stage(ours), |scene| ACTS[act](scene, &cookie, "secret-a"));
                let found = scene.elsewhere(stage(theirs), |scene| {
                    (scene.keys(&cookie), get(scene, &cookie, "secret-n"))
                });
                let expected = (keys.clone(), (count > 0).then(|| count.to_string()));
                assert_eq!(found, expected, "{act} at {ours}, {rival} at {theirs} after {calls}");
            }
        }
    }
}

// spec: ENC-15, LIFE-6, LIFE-9
#[test]
fn a_replacement_inherits_a_write_from_a_neighbouring_stage() {
    let replacements: [fn(&mut Scene, &str) -> String; 2] =
        [Scene::promote, |scene, cookie| scene.login(cookie, SECRET)];
    for (born, ours, theirs) in [(0, 1, 2), (0, 2, 1), (2, 1, 2), (2, 3, 4), (2, 4, 3)] {
        for replace in replacements {
            let mut scene = Scene::encrypted(stage(ours).unwrap());
            let cookie = session(&mut scene, stage(born));
            let copy = cookie.clone();
            scene.after(1, move |scene| {
                scene.elsewhere(stage(theirs), |scene| put(scene, &copy, "secret-b", Some("1")));
            });
            let next = replace(&mut scene, &cookie);
            assert_eq!(scene.keys(&next), ["secret-a", "secret-b"]);
            assert!(!scene.admits(&cookie));
            assert!(ours < 2 || scene.table.0.values().all(|(record, _)| is_hidden(record)));
        }
    }
}

// spec: ENC-11
#[test]
fn a_server_without_the_key_fails_and_changes_nothing() {
    let mut scene = Scene::encrypted(encryption(&[9]).accept_plain());
    let cookie = session(&mut scene, stage(2));
    let table = scene.table.clone();
    let mut exchange = scene.arrive("GET /", &[("cookie", &cookie)]);
    let error = scene.run(&mut exchange, Lookup::new(Activity::Counts)).unwrap_err();
    assert!(error.status() == 503 && error.message().contains("lacks the key"), "{error}");
    assert!(scene.happened()[0].starts_with("StoreFailure"));

    let refusals = [
        kind(scene.set(&mut exchange, "k", Some("1"))),
        kind(scene.change_roles(&mut exchange, &["admin"])),
        kind(scene.sign_in(&mut exchange, SECRET)),
        kind(scene.run(&mut exchange, Logout::default())),
        kind(scene.run(&mut Exchange::default(), List::of_user(SECRET))),
    ];
    assert_eq!(refusals, [Some(ErrorKind::Store); 5]);
    scene.policy = policy(|s| s.max_sessions = 1).unwrap();
    assert_eq!(kind(scene.try_login("", SECRET)), Some(ErrorKind::Store));
    assert_eq!(scene.table, table);

    scene.wait(30 * MINUTE);
    assert!(!scene.admits(&cookie));
    scene.login("", SECRET);
    assert!(!scene.has_record(&cookie), "an expired record gives way under the cap");
}

// spec: ENC-8
#[test]
fn a_write_follows_its_own_rotation_at_once() {
    let mut scene = Scene::encrypted(stage(4).unwrap());
    let cookie = session(&mut scene, stage(2));
    let mut exchange = scene.post(&cookie);
    scene.forget();
    scene.set(&mut exchange, "key", Some("1")).unwrap();
    assert!(matches!(
        scene.commands[..],
        [Command::Load(_), Command::Commit(_), Command::Write(_)]
    ));
}
