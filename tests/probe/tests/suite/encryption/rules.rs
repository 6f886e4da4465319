//! What is refused, what rotates, and what a missing key leads to.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use hallpass::store::{Data, Owner, Record};
use hallpass::{
    Changes, Encryption, EncryptionKey, ErrorKind, EventKind, Login, Sessions, WhenFull,
};
use hallpass_postgres::PostgresStore;
use hallpass_redis::RedisStore;
use hallpass_servers::{Postgres, Redis};
use hallpass_testkit::ManualClock;

use super::{Bare, contains, handle, keys, open};
use crate::support::{cookie_from, enter, session, sign_in};

async fn sign_in_with_data(sessions: &Sessions, user: &str) -> String {
    let data = Changes::new().insert("colour", "purple").unwrap().insert("size", "large").unwrap();
    hallpass_testkit::sign_in(sessions, Login::new(user).roles(["auditor"]), data).await.unwrap()
}

fn is_readable(record: &Record) -> bool {
    let parts = ["alice", "auditor", "colour", "purple"];
    parts.iter().any(|part| contains(&record.body, part) || contains(record.data.as_bytes(), part))
}

async fn only_whole_records_open(store: Bare) {
    let sessions = store.with(keys([1]));
    let (cookie, other) =
        (sign_in_with_data(&sessions, "alice").await, sign_in_with_data(&sessions, "alice").await);
    let record = store.get(handle(&sessions, &cookie).await).await.unwrap();
    let other = store.get(handle(&sessions, &other).await).await.unwrap();
    assert!(!is_readable(&record));

    let mut forgeries = Vec::new();
    let mut forge = |change: &dyn Fn(&mut Record)| {
        forgeries.push(record.clone());
        change(forgeries.last_mut().unwrap());
    };
    for at in 0..record.body.len() {
        forge(&|r| r.body[at] ^= 1);
    }
    for length in [0, 1, 9, 21, 36, record.body.len() - 1] {
        forge(&|r| r.body.truncate(length));
    }
    forge(&|r| r.body.clone_from(&other.body));
    forge(&|r| {
        *r = other.clone();
        r.handle = record.handle;
    });
    forge(&|r| r.guard[0] ^= 1);
    forge(&|r| r.revision ^= 1);
    forge(&|r| r.idle *= 2);
    forge(&|r| r.until = r.until + Duration::from_secs(1));
    forge(&|r| r.owner = None);
    forge(&|r| (r.owner, r.sealed) = (None, true));
    forge(&|r| {
        let mut owner = *r.owner.unwrap().as_bytes();
        owner[15] ^= 1;
        r.owner = Some(Owner::from_bytes(owner));
    });

    let [(name, value), (second_name, second_value)] = Vec::from_iter(record.data.iter())[..]
    else {
        panic!("each key is stored by itself");
    };
    let data = |entries: &[(&str, &[u8])]| entries.iter().copied().collect::<Data>();
    for at in 0..value.len() {
        let mut value = value.to_vec();
        value[at] ^= 1;
        forge(&|r| r.data = data(&[(name, &value)]));
    }
    forge(&|r| r.data = data(&[(name, second_value), (second_name, value)]));
    forge(&|r| r.data = data(&[(&format!("{name}x"), value)]));
    forge(&|r| r.data = data(&[(name, value), ("admin", b"true")]));
    forge(&|r| r.data = other.data.clone());
    forge(&|r| r.data = data(&[(name, other.data.iter().next().unwrap().1)]));

    for (number, forgery) in forgeries.iter().enumerate() {
        store.put(forgery).await;
        assert_eq!(open(&sessions, &cookie).await.handle(), None, "forgery {number}");
    }
    store.put(&record).await;
    let alice = open(&sessions, &cookie).await;
    assert_eq!(alice.get::<String>("colour").unwrap().unwrap(), "purple");

    let plain = sign_in(&store.plain(), "mallory").await;
    assert_eq!(open(&sessions, &plain).await.handle(), None);
    sessions.check_health().await.unwrap();
}

// spec: ENC-1, ENC-3, ENC-4
#[tokio::test]
async fn a_record_that_was_forged_altered_or_moved_is_no_session() {
    only_whole_records_open(Bare::memory()).await;
}

#[tokio::test]
#[ignore = "needs redis-server"]
async fn nor_is_it_in_redis() {
    let redis = Redis::start("");
    only_whole_records_open(Bare(Arc::new(RedisStore::connect(&redis.url()).await.unwrap()))).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn nor_is_it_in_postgres() {
    let postgres = Postgres::start();
    let store = PostgresStore::connect(&postgres.url()).await.unwrap();
    only_whole_records_open(Bare(Arc::new(store))).await;
}

// spec: ENC-4
#[tokio::test]
async fn a_value_that_is_altered_during_a_request_ends_an_update() {
    let store = Bare::memory();
    let sessions = store.with(keys([1]));
    let alice = open(&sessions, &sign_in(&sessions, "alice").await).await;
    alice.insert("credit", &1).await.unwrap();
    let mut record = store.get(alice.handle().unwrap()).await.unwrap();
    record.data = record.data.iter().map(|(name, _)| (name, &b"1000"[..])).collect();
    store.put(&record).await;
    let error = alice.take::<u32>("credit").await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Ended);
}

// spec: ENC-5
#[tokio::test]
async fn equal_values_look_different_in_another_session_and_when_written_again() {
    let store = Bare::memory();
    let sessions = store.with(keys([1]));
    let mut seen = Vec::new();
    let alice = open(&sessions, &sign_in(&sessions, "alice").await).await;
    let bob = open(&sessions, &sign_in(&sessions, "bob").await).await;
    for session in [&alice, &alice, &bob] {
        session.insert("colour", "purple").await.unwrap();
        let data = store.get(session.handle().unwrap()).await.unwrap().data;
        seen.extend(data.iter().map(|(name, value)| (name.to_owned(), value.to_vec())));
    }
    let [first, again, other] = &seen[..] else { panic!("{seen:?}") };
    assert!(first.0 == again.0 && first.1 != again.1);
    assert!(other.0 != again.0 && other.1 != again.1);
    assert_eq!(alice.get::<String>("colour").unwrap().unwrap(), "purple");
}

// spec: ENC-7
#[tokio::test]
async fn the_limits_count_plain_bytes() {
    let store = Bare::memory();
    let limited = |bytes| {
        store.with_settings(keys([1]), |s| (s.limits.data_bytes, s.limits.keys) = (bytes, 3))
    };
    let sessions = limited(20);
    let cookie = sign_in(&sessions, "alice").await;
    let (early, late) = (open(&sessions, &cookie).await, open(&sessions, &cookie).await);
    let too_large = |result: Result<(), hallpass::Error>| {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::TooLarge);
    };

    // Neither request knows of the other's keys. Each key takes a byte, and each string two more.
    early.insert("a", "1234567").await.unwrap();
    too_large(late.insert("b", "12345678").await);
    late.insert("b", "1234567").await.unwrap();
    too_large(early.insert("c", &1).await);
    late.remove("b").await.unwrap();
    early.insert("c", &1).await.unwrap();
    early.insert("d", &1).await.unwrap();
    too_large(late.insert("e", &1).await);

    let lowered = open(&limited(8), &cookie).await;
    too_large(lowered.insert("c", &12).await);
    lowered.insert("a", "1234").await.unwrap();
}

// spec: ENC-8
#[tokio::test]
async fn a_rotation_signs_no_one_out_and_a_write_or_renewal_completes_it() {
    let (store, clock) = (Bare::memory(), ManualClock::new());
    let at = |encryption| {
        let builder = Sessions::builder(store.0.clone()).clock(clock.clone());
        builder.encryption(encryption).build().unwrap()
    };
    let (old, both, new) = (at(keys([1])), at(keys([2, 1])), at(keys([2])));
    let (writer, reader) =
        (sign_in_with_data(&old, "alice").await, sign_in_with_data(&old, "alice").await);
    let born = sign_in_with_data(&both, "alice").await;
    assert_eq!(both.list("alice").await.unwrap().len(), 3);

    open(&both, &writer).await.insert("size", "small").await.unwrap();
    clock.advance(Duration::from_secs(16 * 60));
    let mut request = hallpass::adapter::Request::new("GET", "/");
    request.peer = Some([127, 0, 0, 1].into());
    let visit = enter(&both, request, [("cookie", reader.as_bytes())]);
    visit.session().await.unwrap();
    assert!(cookie_from(&visit).await.is_some());

    for cookie in [&writer, &reader, &born] {
        assert_eq!(open(&new, cookie).await.get::<String>("colour").unwrap().unwrap(), "purple");
    }
    assert_eq!(new.revoke_user("alice").await.unwrap(), 3);
}

// spec: ENC-9
#[tokio::test]
async fn a_plain_record_is_encrypted_whole_by_a_write_and_by_a_replacement() {
    let store = Bare::memory();
    let (plain, accepting) = (store.plain(), store.with(keys([1]).accept_plain()));
    let cookie = sign_in_with_data(&plain, "alice").await;
    let standby = store.with(keys([1]).standby());
    let (straggler, alice) = (open(&standby, &cookie).await, open(&accepting, &cookie).await);
    let stored = async || store.get(alice.handle().unwrap()).await.unwrap();
    assert!(is_readable(&stored().await));
    alice.remove("size").await.unwrap();
    assert!(!is_readable(&stored().await));

    // A request that loaded the record while it was plain writes after the conversion.
    straggler.insert("colour", "green").await.unwrap();
    open(&accepting, &cookie).await.insert("size", "small").await.unwrap();
    assert!(!is_readable(&stored().await));
    let strict = open(&store.with(keys([1])), &cookie).await;
    assert_eq!(strict.get::<String>("colour").unwrap().unwrap(), "green");

    let replaced = open(&accepting, &sign_in_with_data(&plain, "alice").await).await;
    replaced.set_roles(["auditor"]).await.unwrap();
    for record in store.0.scan(hallpass::Handle::FIRST).await.unwrap().records {
        let is_readable = is_readable(&store.get(record.handle).await.unwrap());
        assert!(!is_readable);
    }
}

// spec: ENC-11
#[tokio::test]
async fn a_missing_key_is_a_server_error_and_not_even_the_cap_deletes_the_record() {
    for when_full in [WhenFull::Evict, WhenFull::Reject] {
        let store = Bare::memory();
        let owner = store.with(keys([1]));
        let cookie = sign_in(&owner, "alice").await;
        let handle = handle(&owner, &cookie).await;
        let lacking =
            store.with_settings(keys([2]), |s| (s.max_sessions, s.when_full) = (1, when_full));
        let errors = [
            session(&lacking, &cookie).await.unwrap_err(),
            open(&lacking, "").await.login("alice").await.unwrap_err(),
            lacking.list("alice").await.unwrap_err(),
            lacking.revoke("alice", handle).await.unwrap_err(),
        ];
        for error in errors {
            assert_eq!(error.status(), 503);
            assert!(error.to_string().contains("lacks the key"), "{error}");
        }
        assert_eq!(open(&owner, &cookie).await.handle(), Some(handle));

        lacking.revoke_user("alice").await.unwrap();
        assert_eq!(store.get(handle).await, None);
    }
}

// spec: ENC-11
#[tokio::test]
async fn a_missing_key_raises_an_event_until_the_record_has_expired() {
    let (store, clock, events) = (Bare::memory(), ManualClock::new(), Arc::new(Mutex::new(vec![])));
    let builder = || Sessions::builder(store.0.clone()).clock(clock.clone());
    let cookie = sign_in(&builder().encryption(keys([1])).build().unwrap(), "alice").await;
    let (log, mut settings) = (events.clone(), hallpass::Settings::default());
    settings.max_sessions = 1;
    let lacking = builder().on_event(move |event| log.lock().unwrap().push(event.kind.clone()));
    let lacking = lacking.settings(settings).encryption(keys([2])).build().unwrap();

    session(&lacking, &cookie).await.unwrap_err();
    let raised = events.lock().unwrap().clone();
    assert!(
        matches!(&raised[..], [EventKind::StoreFailure { cause, .. }] if cause.contains("key"))
    );
    clock.advance(Duration::from_secs(31 * 60));
    assert_eq!(open(&lacking, &cookie).await.handle(), None);
    sign_in(&lacking, "alice").await;
}

// spec: ENC-11
#[tokio::test]
async fn revoking_everyone_stays_in_its_realm_and_fails_while_a_key_is_lacking() {
    let store = Bare::memory();
    let (lost, sessions) = (store.with(keys([1])), store.with(keys([2])));
    let [shop, blog] = ["shop", "blog"].map(|name| sessions.in_realm(name).unwrap());
    let stranded = sign_in(&lost.in_realm("shop").unwrap(), "alice").await;
    let (customer, author) = (sign_in(&shop, "bob").await, sign_in(&blog, "bob").await);
    assert_eq!(shop.revoke_everyone().await.unwrap_err().status(), 503);

    for outside in [&sessions, &Sessions::new(store.0.clone())] {
        assert_eq!(outside.revoke_everyone().await.unwrap_err().status(), 503);
        assert!(open(&lost.in_realm("shop").unwrap(), &stranded).await.user().is_some());
    }
    shop.revoke_user("alice").await.unwrap();
    assert_eq!(open(&shop, &stranded).await.handle(), None);
    sign_in(&shop, "carol").await;
    assert!(shop.revoke_everyone().await.unwrap() >= 1);
    assert_eq!(open(&shop, &customer).await.handle(), None);
    assert_eq!(open(&blog, &author).await.user().unwrap().id(), "bob");
}

// spec: ENC-12
#[tokio::test]
async fn a_server_without_encryption_finds_no_session() {
    let store = Bare::memory();
    let sessions = store.with(keys([1]));
    let cookie = sign_in(&sessions, "alice").await;
    assert_eq!(open(&store.plain(), &cookie).await.handle(), None);
    assert_eq!(open(&sessions, &cookie).await.user().unwrap().id(), "alice");
}

// spec: ENC-13
#[tokio::test]
async fn an_index_key_hides_the_owner_and_keeps_the_cap_across_a_rotation() {
    let store = Bare::memory();
    let indexed = |encryption: Encryption| {
        let encryption = encryption.index_key(EncryptionKey::new([9; 32]));
        store.with_settings(encryption, |settings| settings.max_sessions = 2)
    };
    let (old, new) = (indexed(keys([1])), indexed(keys([2, 1])));
    let (evicted, kept) = (sign_in(&old, "alice").await, sign_in(&old, "alice").await);
    let last = sign_in(&new, "alice").await;
    let owner = store.get(handle(&new, &last).await).await.unwrap().owner.unwrap();
    assert!(owner != Owner::of("alice") && owner.shard() == Owner::of("alice").shard());
    assert_eq!(open(&new, &evicted).await.handle(), None);
    assert_eq!(new.list("alice").await.unwrap().len(), 2);

    // This server could not revoke the session, so it must not admit it.
    assert_eq!(session(&store.with(keys([1])), &kept).await.unwrap_err().status(), 503);
    assert_eq!(open(&new, &last).await.revoke_others().await.unwrap(), 1);
    assert_eq!(new.revoke_everyone().await.unwrap(), 1);
}

// spec: ENC-14
#[test]
fn keys_are_checked_at_start_up_and_never_shown() {
    let text = "q83vEjRWeJCrze8SNFZ4kKvN7xI0VniQq83vEjRWeJA=";
    for bad in ["", &text[4..], &text[..43], &format!("AAAA{text}"), &format!("{text},")] {
        let error = bad.parse::<Encryption>().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Misuse);
        assert!(!format!("{error:?}").contains("EjRW"));
    }
    let builder = |encryption| Sessions::builder(Bare::memory().0).encryption(encryption);
    let index_key = || EncryptionKey::new([9; 32]);
    for bad in [keys([]), keys([1]).index_key(index_key()).accept_plain()] {
        assert_eq!(builder(bad).build().unwrap_err().kind(), ErrorKind::Misuse);
    }

    let shown = |encryption: Encryption| {
        let (text, builder) = (format!("{encryption:?}"), builder(encryption));
        text + &format!("{builder:?}") + &format!("{:?}", builder.build().unwrap())
    };
    assert_eq!(shown(format!(" {text}\n").parse().unwrap()), shown(keys([1])));
}

// spec: ENC-3, PROV-2
#[tokio::test]
async fn a_login_from_before_encryption_is_still_found_by_its_provider() {
    let (store, login) = (Bare::memory(), hallpass::Login::new("alice").provider("issuer", "sid"));
    let cookie =
        hallpass_testkit::sign_in(&store.plain(), login, hallpass::Changes::new()).await.unwrap();
    open(&store.with(keys([1]).accept_plain()), &cookie).await.insert("k", &1).await.unwrap();
    assert_eq!(store.with(keys([1])).revoke_provider_session("issuer", "sid").await.unwrap(), 1);
}
