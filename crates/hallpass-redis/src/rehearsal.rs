//! Making sure at start-up that the server gives back what the store puts in.
//!
//! A server that only resembles Redis may take every command and still answer a script in another
//! way. Each session would then read as absent, and everyone would be signed out.

use std::hash::RandomState;
use std::time::{Duration, SystemTime};

use hallpass::Error;
use hallpass::store::{Commit, Delete, Load, Record, Shard, Store as _, StoreError, Timestamp};

use crate::RedisStore;
use crate::survey::nobodys;

const LIFE: Duration = Duration::from_secs(60);
/// Eviction or a failover can take the record too, so only a loss that repeats counts.
const ATTEMPTS: usize = 3;
const LOST: &str = "this server did not give back a record that it had just stored, so it would \
    sign everyone out. Use Redis or Valkey, with enough memory for the sessions";

pub(crate) async fn read_back(store: &RedisStore, shard: Shard) -> Result<(), Error> {
    for _ in 0..ATTEMPTS {
        if keeps_a_record(store, shard).await.map_err(Error::store)? {
            return Ok(());
        }
    }
    Err(Error::store(LOST))
}

async fn keeps_a_record(store: &RedisStore, shard: Shard) -> Result<bool, StoreError> {
    let now = Timestamp::default() + SystemTime::UNIX_EPOCH.elapsed()?;
    let mut record = Record::new(nobodys(shard, &RandomState::new(), 0));
    (record.active, record.idle, record.until) = (now, LIFE, now + LIFE);
    record.body = b"trial".into();
    let [mut creation, mut deletion] = [(); 2].map(|()| Commit::new(shard, now));
    (creation.create, creation.even_if_full) = (Some(record.clone()), true);
    deletion.deletes.push(Delete::new(record.handle, true));

    store.commit(creation).await?;
    let found = store.load(Load::new(record.handle)).await?;
    store.commit(deletion).await?;
    Ok(found == Some(record))
}
