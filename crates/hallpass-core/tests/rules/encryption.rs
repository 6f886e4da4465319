//! Encrypted records: what a store sees, and what it cannot alter.

use hallpass_core::encryption::{Encryption, EncryptionKey, Keyring, Translation};
use hallpass_core::ops::{
    Activity, Context, List, Lookup, Operation, Outcome, RevokeUser, Step, Stored, WriteData,
};
use hallpass_core::store::{Command, Load, Owner, Record, Reply, Write};
use hallpass_core::{Data, Error, ErrorKind, Exchange, Login};

use crate::scene::*;

/// The user id, the role, the user agent, and every key and value contain this.
pub const SECRET: &str = "secret";
pub const MARK: u8 = 0xe1;

/// The stages of turning encryption on and of a rotation. Neighbours run side by side in a deploy.
pub fn stage(number: usize) -> Option<Encryption> {
    match number {
        0 => None,
        1 => Some(encryption(&[1]).standby()),
        2 => Some(encryption(&[1]).accept_plain()),
        3 => Some(encryption(&[1, 2]).accept_plain()),
        _ => Some(encryption(&[2, 1]).accept_plain()),
    }
}

fn indexed(seed: u8) -> Encryption {
    encryption(&[1]).index_key(EncryptionKey::new([seed; 32]))
}

/// A login with the one key `secret-a`, made by a server with `keys`.
pub fn session(scene: &mut Scene, keys: Option<Encryption>) -> String {
    scene.elsewhere(keys, |scene| {
        let cookie = scene.login("", Login::new(SECRET).roles([SECRET]));
        put(scene, &cookie, "secret-a", Some(SECRET));
        scene.forget();
        cookie
    })
}

pub fn put(scene: &mut Scene, cookie: &str, key: &str, value: Option<&str>) {
    let mut exchange = scene.post(cookie);
    assert_eq!(scene.set(&mut exchange, key, value).unwrap(), Stored::Yes);
}

pub fn get(scene: &mut Scene, cookie: &str, key: &str) -> Option<String> {
    seen(&scene.open(cookie), key)
}

pub fn seen(exchange: &Exchange, key: &str) -> Option<String> {
    exchange.data().unwrap().get(key).map(|value| str::from_utf8(value).unwrap().into())
}

/// Sets `key` on the condition that it is still as `exchange` knows it.
pub fn swap(
    scene: &mut Scene,
    exchange: &mut Exchange,
    key: &str,
    new: &str,
) -> Result<Stored, Error> {
    let write = WriteData::new([(key.into(), Some(new.into()))], scene.entropy());
    let write = write.expecting((key.into(), seen(exchange, key).map(Vec::from)));
    scene.run(exchange, write)
}

/// Adds one to a counter, as a driver's `update` does.
pub fn add(scene: &mut Scene, exchange: &mut Exchange) {
    let stored = (0..3).any(|_| {
        let count = seen(exchange, "secret-n").map_or(0, |count| count.parse().unwrap());
        swap(scene, exchange, "secret-n", &(count + 1).to_string()).unwrap() == Stored::Yes
    });
    assert!(stored);
}

pub fn is_hidden(record: &Record) -> bool {
    let shows = |bytes: &[u8]| bytes.windows(SECRET.len()).any(|part| part == SECRET.as_bytes());
    record.body[0] == MARK
        && record.data.iter().all(|(_, value)| value[0] == MARK)
        && !shows(&record.body)
        && !shows(record.data.as_bytes())
}

pub fn is_unreadable(scene: &mut Scene, cookie: &str) -> bool {
    scene.forget();
    !scene.admits(cookie) && scene.happened() == ["Unreadable"]
}

/// The record's stored names and values.
pub fn entries(record: &Record) -> Vec<(String, Vec<u8>)> {
    record.data.iter().map(|(name, value)| (name.into(), value.into())).collect()
}

pub fn data(entries: &[(String, Vec<u8>)]) -> Data {
    entries.iter().map(|(name, value)| (&**name, &**value)).collect()
}

// spec: ENC-1, ENC-2
#[test]
fn a_store_sees_nothing_readable_and_a_known_number_of_bytes_more() {
    let [plain, encrypted] = [None, Some(encryption(&[1]))].map(|keys| {
        Scene::new().elsewhere(keys, |scene| {
            scene.usual.push(("user-agent", SECRET.into()));
            let guest = scene.write("", "secret-a");
            let mut records = vec![scene.record(&guest).clone()];
            let login = scene.login(&guest, Login::new(SECRET).roles([SECRET]));
            put(scene, &login, "secret-b", Some(SECRET));
            let promoted = scene.promote(&login);
            records.extend([&guest, &login, &promoted].map(|cookie| scene.record(cookie).clone()));
            assert_eq!(scene.keys(&promoted), ["secret-a", "secret-b"]);
            records
        })
    });
    for (plain, encrypted) in plain.iter().zip(&encrypted) {
        assert!(is_hidden(encrypted));
        let more = if plain.owner.is_some() { 101 } else { 85 };
        assert_eq!(encrypted.body.len(), plain.body.len() + more);
        let more = 57 * plain.data.iter().count();
        assert_eq!(encrypted.data.as_bytes().len(), plain.data.as_bytes().len() + more);
    }
}

// spec: ENC-3
#[test]
fn a_body_opens_only_whole_and_in_its_context() {
    let mut scene = Scene::encrypted(encryption(&[1]));
    let [cookie, other] = [(); 2].map(|()| scene.login("", "alice"));
    let whole = scene.record(&cookie).clone();
    let changes: [fn(&mut Record); 8] = [
        |record| record.owner = None,
        |record| record.owner = Some(Owner::of("bob")),
        |record| record.sealed = true,
        |record| record.guard[15] ^= 1,
        |record| record.revision ^= 1,
        |record| record.idle += TICK,
        |record| record.until = record.until + TICK,
        |record| record.body.truncate(20),
    ];
    for (index, change) in changes.into_iter().enumerate() {
        change(scene.record(&cookie));
        assert!(is_unreadable(&mut scene, &cookie), "change {index}");
        *scene.record(&cookie) = whole.clone();
    }
    for at in 0..whole.body.len() {
        scene.record(&cookie).body[at] ^= 1;
        assert!(is_unreadable(&mut scene, &cookie), "byte {at}");
        *scene.record(&cookie) = whole.clone();
    }
    *scene.record(&other) = whole;
    scene.record(&other).handle = handle(&other);
    assert!(is_unreadable(&mut scene, &other) && scene.admits(&cookie));
}

// spec: ENC-3, ENC-12
#[test]
fn a_server_reads_only_the_kinds_of_record_that_it_accepts() {
    let mut scene = Scene::encrypted(encryption(&[1]));
    let (plain, encrypted) = (session(&mut scene, None), session(&mut scene, stage(2)));
    assert!(is_unreadable(&mut scene, &plain));
    assert!(scene.elsewhere(None, |scene| is_unreadable(scene, &encrypted)));
    for number in 1..=4 {
        scene.deploy(stage(number).unwrap());
        assert_eq!([scene.keys(&plain), scene.keys(&encrypted)], [["secret-a"]; 2]);
    }
}

// spec: ENC-4
#[test]
fn a_value_opens_only_whole_and_under_its_own_name_and_record() {
    let mut scene = Scene::encrypted(encryption(&[1]));
    let [cookie, other] = [(); 2].map(|()| session(&mut scene, stage(2)));
    put(&mut scene, &cookie, "secret-b", Some(SECRET));
    let [(a, of_a), (b, _)] = entries(scene.record(&cookie)).try_into().unwrap();
    let flipped = (0..of_a.len()).map(|at| {
        let mut value = of_a.clone();
        value[at] ^= 1;
        (a.clone(), value)
    });
    let moved = [
        (b, of_a.clone()),
        (format!("{a}x"), of_a.clone()),
        entries(scene.record(&other)).remove(0),
        ("plain".into(), b"1".into()),
    ];
    for entry in flipped.chain(moved) {
        scene.record(&cookie).data = data(std::slice::from_ref(&entry));
        assert!(is_unreadable(&mut scene, &cookie), "{entry:?}");
    }
    scene.record(&cookie).data = data(&[(a, of_a)]);
    assert_eq!(scene.keys(&cookie), ["secret-a"]);
}

// spec: ENC-4, DATA-4
#[test]
fn a_write_that_meets_a_damaged_value_ends_the_session() {
    let mut scene = Scene::encrypted(encryption(&[1]));
    let cookie = session(&mut scene, stage(2));
    let mut exchange = scene.post(&cookie);
    let mut damaged = entries(scene.record(&cookie));
    damaged[0].1[20] ^= 1;
    scene.record(&cookie).data = data(&damaged);
    assert_eq!(kind(swap(&mut scene, &mut exchange, "secret-a", "1")), Some(ErrorKind::Ended));
}

// spec: ENC-5
#[test]
fn no_inner_key_or_nonce_comes_twice() {
    let mut scene = Scene::encrypted(encryption(&[1]));
    let [first, second] = [(); 2].map(|()| session(&mut scene, stage(2)));
    let before = entries(scene.record(&first)).remove(0);
    let changes = ["secret-a", "secret-b"].map(|key| (key.into(), Some(SECRET.into())));
    let (mut exchange, write) = (scene.post(&first), WriteData::new(changes, scene.entropy()));
    scene.run(&mut exchange, write).unwrap();
    let mut all = entries(scene.record(&first));
    assert_eq!(all[0].0, before.0);
    scene.promote(&first);
    let tombstone = scene.tombstone().clone();
    all.extend([&*scene.record(&second), &tombstone].into_iter().flat_map(entries));

    assert_eq!(all.len(), 5);
    for (index, (name, value)) in all.iter().enumerate() {
        assert_ne!(value[1..13], before.1[1..13]);
        assert!(
            all[..index].iter().all(|other| other.0 != *name && other.1[1..13] != value[1..13])
        );
    }
}

// spec: ENC-6, DATA-2, DATA-3
#[test]
fn parallel_writes_keep_each_others_keys_and_counts() {
    let mut scene = Scene::encrypted(encryption(&[1]));
    let cookie = session(&mut scene, stage(2));
    let [mut first, mut second] = [(); 2].map(|()| scene.post(&cookie));
    scene.set(&mut first, "secret-b", Some("1")).unwrap();
    scene.set(&mut second, "secret-a", None).unwrap();
    for _ in 0..2 {
        add(&mut scene, &mut first);
        scene.forget();
        add(&mut scene, &mut second);
        assert_eq!(scene.calls(), 2, "the refusal tells the ciphertext to expect next");
    }
    assert_eq!(scene.keys(&cookie), ["secret-b", "secret-n"]);
    assert_eq!(get(&mut scene, &cookie, "secret-n").unwrap(), "4");
}

// spec: LIFE-6
#[test]
fn a_late_write_to_the_cart_reaches_a_confirmation_at_every_stage() {
    for (number, calls) in (0..5).flat_map(|number| (0..3).map(move |calls| (number, calls))) {
        let mut scene = Scene::new();
        scene.keys = stage(number).map(|keys| Keyring::new(keys).unwrap());
        let cart = scene.write("", "early");
        let pending = scene.login(&cart, Login::new("alice").pending());
        let (mut slow, mut code) = (scene.post(&cart), scene.post(&format!("{pending}; {cart}")));
        scene.after(calls, move |scene| {
            scene.set(&mut slow, "late", Some("1")).unwrap();
        });
        let confirm = hallpass_core::ops::Confirm::new(scene.entropy());
        scene.run(&mut code, confirm).unwrap();
        let new = scene.cookie(code).unwrap();
        assert_eq!(scene.keys(&new), ["early", "late"], "stage {number}, {calls} calls");
    }
}

// spec: ENC-6
#[test]
fn an_expected_value_is_judged_by_what_the_store_holds_now() {
    let mut scene = Scene::encrypted(encryption(&[1]));
    let cookie = session(&mut scene, stage(2));
    let mut exchange = scene.post(&cookie);
    put(&mut scene, &cookie, "secret-a", Some("new"));
    for (expected, stored, now) in [("new", Stored::Yes, "mine"), ("new", Stored::Stale, "mine")] {
        let write = WriteData::new([("secret-a".into(), Some("mine".into()))], scene.entropy());
        let write = write.expecting(("secret-a".into(), Some(expected.into())));
        assert_eq!(scene.run(&mut exchange, write).unwrap(), stored);
        assert_eq!(seen(&exchange, "secret-a").unwrap(), now);
    }
}

// spec: ENC-7, DATA-5
#[test]
fn the_limits_count_plain_bytes() {
    let mut scene = Scene::with(|s| (s.limits.keys, s.limits.data_bytes) = (3, 12));
    scene.deploy(encryption(&[1]));
    let cookie = scene.write("", "a");
    let mut exchange = scene.post(&cookie);
    let mut fits = |scene: &mut Scene, key: &str, value: &str| {
        scene.forget();
        let refusal = kind(scene.set(&mut exchange, key, Some(value)));
        let is_sent = scene.commands.iter().any(|command| matches!(command, Command::Write(_)));
        assert_eq!(refusal, (!is_sent).then_some(ErrorKind::TooLarge));
        is_sent
    };
    assert!(!fits(&mut scene, "b", "0123456789") && fits(&mut scene, "b", "012345678"));
    assert!(
        fits(&mut scene, "b", "1") && fits(&mut scene, "c", "1") && !fits(&mut scene, "d", "1")
    );

    scene.policy = policy(|s| (s.limits.keys, s.limits.data_bytes) = (1, 3)).unwrap();
    assert!(fits(&mut scene, "c", "2") && !fits(&mut scene, "c", "22"));
}

// spec: ENC-7
#[test]
fn the_limits_are_judged_by_what_the_store_holds_now() {
    let mut scene = Scene::with(|s| s.limits.data_bytes = 12);
    scene.deploy(encryption(&[1]));
    let cookie = scene.write("", "a");
    let mut exchange = scene.post(&cookie);
    put(&mut scene, &cookie, "a", Some("0123456789"));
    assert_eq!(kind(scene.set(&mut exchange, "b", Some("1"))), Some(ErrorKind::TooLarge));
    put(&mut scene, &cookie, "a", Some("1"));
    scene.set(&mut exchange, "b", Some("1")).unwrap();
    // The store counts a key that this request has not seen, and its 57 bytes with it.
    put(&mut scene, &cookie, "c", Some("1"));
    scene.set(&mut exchange, "b", Some("0123456")).unwrap();
    assert_eq!(scene.keys(&cookie), ["a", "b", "c"]);
}

// spec: ENC-13
#[test]
fn an_index_key_hides_the_owner_but_for_its_shard() {
    let mut scene = Scene::encrypted(indexed(7));
    let cookie = scene.login("", "alice");
    let (stored, plain) = (scene.record(&cookie).owner.unwrap(), Owner::of("alice"));
    assert!(stored != plain && stored.shard() == plain.shard());
    for other in [indexed(8), encryption(&[1])] {
        let mut exchange = scene.arrive("GET /", &[("cookie", &cookie)]);
        let lookup = Lookup::new(Activity::Counts);
        assert!(scene.elsewhere(Some(other), |scene| scene.run(&mut exchange, lookup)).is_err());
    }
    assert_eq!(scene.admin(List::of_user("alice"))[0].handle, handle(&cookie));
    assert_eq!(scene.admin(RevokeUser::all("alice")), 1);
    assert!(!scene.has_record(&cookie));
}

// spec: ENC-17
#[test]
fn with_an_index_key_two_users_of_one_shard_leave_the_same_clear_fields() {
    let ids = (0..).map(|n| format!("user{n}"));
    let mut users = ids.filter(|it| Owner::of(it).shard() == Owner::of("alice").shard());
    let [first, second] = [(); 2].map(|()| {
        let mut scene = Scene::encrypted(indexed(7));
        let cookie = scene.login("", users.next().unwrap());
        scene.promote(&cookie);
        let records = scene.table.0.into_values();
        records.map(|(it, _)| (it.handle, it.guard, it.revision)).collect::<Vec<_>>()
    });
    assert_eq!(first, second);
}

// spec: ENC-13
#[test]
fn a_listing_that_was_made_to_show_another_users_sessions_shows_none() {
    let mut scene = Scene::encrypted(indexed(7));
    let (own, sealed) = (scene.login("", "alice"), scene.login("", "bob"));
    let live = scene.promote(&sealed);
    let records = [&own, &sealed, &live].map(|cookie| scene.record(cookie).clone());
    let (mut list, mut translation) = (List::of_user("alice"), Translation::default());
    let [_, listed] = [None, Some(Reply::Listed(records.into()))].map(|reply| {
        let mut exchange = Exchange::default();
        let mut cx = Context::new(&scene.policy, &mut exchange, scene.now, &|| Ok(1));
        translation.step(scene.keys.as_ref().unwrap(), &mut list, &mut cx, reply, || unreachable!())
    });
    let Ok(Step::Done(sessions)) = listed else { panic!("{listed:?}") };
    assert_eq!(sessions.iter().map(|it| it.handle).collect::<Vec<_>>(), [handle(&own)]);
}

// spec: ENC-14
#[test]
fn keys_that_cannot_work_are_refused_and_none_is_printed() {
    let key = "a2tra2tra2tra2tra2tra2tra2tra2tra2tra2tra2s=";
    let list: Encryption = format!("{key}, {key}\n").parse().unwrap();
    assert_eq!(format!("{list:?}").matches("EncryptionKey(redacted)").count(), 2);
    assert_eq!(format!("{:?}", Keyring::new(list).unwrap()), "Keyring { plain: Refused, .. }");
    for text in ["", &key[4..], &format!("a2tr{key}"), &format!("{key},")] {
        let error = text.parse::<Encryption>().unwrap_err();
        assert!(error.kind() == ErrorKind::Misuse && !format!("{error:?}").contains("a2tr"));
    }
    for unusable in [encryption(&[]), indexed(7).accept_plain(), indexed(7).standby()] {
        assert_eq!(kind(Keyring::new(unusable)), Some(ErrorKind::Misuse));
    }

    let mut scene = Scene::encrypted(encryption(&[1]));
    let cookie = scene.login("", "alice");
    assert!(format!("{:?}", scene.open(&cookie)).contains("InnerKey(redacted)"));
}

// spec: ENC-16
#[test]
fn encryption_costs_no_round_trip() {
    let [plain, encrypted] = [None, Some(encryption(&[1, 2]))].map(|keys| {
        let mut scene = Scene::new();
        let cookie = session(&mut scene, keys.clone());
        scene.elsewhere(keys, |scene| {
            scene.wait(15 * MINUTE);
            let mut exchange = scene.post(&cookie);
            scene.set(&mut exchange, "secret-b", Some("1")).unwrap();
            add(scene, &mut exchange);
            add(scene, &mut exchange);
            scene.cookie(exchange).unwrap();
            scene.calls()
        })
    });
    assert_eq!([plain, encrypted], [5; 2]);
}

/// An operation that is one command.
struct Only(Command);

impl Operation for Only {
    type Output = ();

    fn step(&mut self, _: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        Ok(reply.map_or(Step::Run(self.0.clone()), |_| Step::Done(())))
    }
}

// spec: ENC-16
#[test]
fn a_request_writes_without_a_load_to_the_four_records_that_it_last_opened() {
    let mut scene = Scene::encrypted(encryption(&[1]));
    let handles = [(); 5].map(|()| handle(&scene.login("", "alice")));
    let mut exchange = Exchange::default();
    scene.run(&mut exchange, Only(Command::LoadMany(handles.map(Load::new).into()))).unwrap();
    scene.forget();
    let calls = [4, 4, 3, 2, 1, 0].map(|index| {
        let write = Write::new(handles[index], 1, scene.now, Vec::new());
        scene.run(&mut exchange, Only(Command::Write(write))).unwrap();
        scene.calls()
    });
    assert_eq!(calls, [1, 1, 1, 1, 1, 2]);
}

// spec: ENC-16
#[test]
fn a_load_without_data_neither_opens_a_record_for_writes_nor_closes_it() {
    for (loads, calls) in [(&[false][..], 2), (&[true, false], 1)] {
        let mut scene = Scene::encrypted(encryption(&[1]));
        let (handle, mut exchange) = (handle(&scene.login("", "alice")), Exchange::default());
        for &data in loads {
            let mut load = Load::new(handle);
            load.data = data;
            scene.run(&mut exchange, Only(Command::Load(load))).unwrap();
        }
        scene.forget();
        let write = Write::new(handle, 1, scene.now, Vec::new());
        scene.run(&mut exchange, Only(Command::Write(write))).unwrap();
        assert_eq!(scene.calls(), calls);
    }
}
