//! Records that another implementation encrypted from the specification.

use std::time::Duration;

use hallpass::store::{Commit, Owner, Record, Timestamp};
use hallpass::{Clock, Encryption, Sessions};
use serde_json::Value;
use time::OffsetDateTime;

use super::{Bare, open};

struct At(Timestamp);

impl Clock for At {
    fn now(&self) -> OffsetDateTime {
        self.0.into()
    }
}

// spec: ENC-2
#[tokio::test]
async fn the_vectors_open() {
    let vectors: [Value; 2] =
        serde_json::from_str(include_str!("../../../../vectors/encrypted.json")).unwrap();
    for vector in vectors {
        let (text, number) = (|f| vector[f].as_str().unwrap(), |f| vector[f].as_u64().unwrap());
        let bytes = |field| -> Vec<u8> {
            let pairs = text(field).as_bytes().chunks(2).map(|pair| str::from_utf8(pair).unwrap());
            pairs.map(|pair| u8::from_str_radix(pair, 16).unwrap()).collect()
        };
        let mut record = Record::new(text("handle").parse().unwrap());
        record.owner = Some(Owner::from_bytes(bytes("owner").try_into().unwrap()));
        record.guard = bytes("guard").try_into().unwrap();
        record.revision = number("revision");
        record.active = Timestamp::from_micros(number("active"));
        record.idle = Duration::from_micros(number("idle"));
        record.until = Timestamp::from_micros(number("until"));
        record.body = bytes("body");
        record.data = [(text("name"), &bytes("value")[..])].into_iter().collect();
        let (store, handle, now) = (Bare::memory(), record.handle, record.active);
        let mut commit = Commit::new(handle.shard(), now);
        commit.create = Some(record);
        store.0.commit(commit).await.unwrap();

        let mut encryption: Encryption = text("key").parse().unwrap();
        if let Some(key) = vector["index_key"].as_str() {
            encryption = encryption.index_key(key.parse().unwrap());
        }
        let sessions = Sessions::builder(store.0.clone()).clock(At(now)).encryption(encryption);
        let sessions = sessions.build().unwrap();
        assert_eq!(sessions.list("alice").await.unwrap()[0].handle, handle);
        let alice = open(&sessions, &format!("__Host-session={}", text("token"))).await;
        assert_eq!(alice.take::<String>("cart").await.unwrap().unwrap(), "book");
        assert_eq!(store.get(handle).await.unwrap().data.iter().count(), 0);
    }
}
