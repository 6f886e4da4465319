//! Getting from the shards' indexes to their records.
//!
//! A script must declare its keys, so one reads the entries and another the records.

use std::sync::Arc;

use hallpass::store::{Handle, Owner, Record, Shard};
use redis::{RedisResult, Value};

use crate::layout::{self, Keys};
use crate::reply;
use crate::router::Router;
use crate::script::{Call, ENTRIES, SHARD, Script};

/// Bounds the time for which one script holds the server.
pub(crate) const KEYS_A_CALL: usize = 256;
/// How many shards are gone through at once.
pub(crate) const WAVE: usize = 8;

/// A member of an index, and the record that it leads to.
pub(crate) type Entry = (Handle, Vec<u8>);

#[derive(Clone)]
pub(crate) struct Index {
    pub(crate) router: Arc<Router>,
    pub(crate) keys: Arc<Keys>,
}

impl Index {
    /// A call whose keys are the shard's index and then `records`.
    pub(crate) fn call<'a>(
        &self,
        script: &'a Script,
        shard: Shard,
        records: &[Handle],
    ) -> Call<'a> {
        let mut call = Call::new(script, 1 + records.len());
        call.arg(self.keys.index(shard));
        for handle in records {
            call.arg(self.keys.record(*handle));
        }
        call
    }

    pub(crate) async fn entries_of(&self, owner: Owner) -> RedisResult<Vec<Entry>> {
        let mut call = self.call(&ENTRIES, owner.shard(), &[]);
        self.entries(owner.shard(), call.bytes(owner.as_bytes())).await
    }

    pub(crate) async fn entries_in(&self, shard: Shard) -> RedisResult<Vec<Entry>> {
        self.entries(shard, &self.call(&SHARD, shard, &[])).await
    }

    /// Runs a script on `entries` of one shard, and on their records.
    pub(crate) async fn run_on(&self, script: &Script, entries: &[Entry]) -> RedisResult<Value> {
        let handles: Vec<Handle> = entries.iter().map(|entry| entry.0).collect();
        let shard = handles.first().map_or(Shard::FIRST, Handle::shard);
        let mut call = self.call(script, shard, &handles);
        entries.iter().for_each(|entry| _ = call.bytes(&entry.1));
        self.router.call(shard, &call).await
    }

    /// The same for a script that answers with each one's record.
    pub(crate) async fn fetch(
        &self,
        script: &Script,
        entries: &[Entry],
    ) -> RedisResult<Vec<Record>> {
        let values = reply::array(self.run_on(script, entries).await?, Some(entries.len()))?;
        let records = entries.iter().zip(values).map(|(entry, it)| reply::record(entry.0, it));
        records.filter_map(Result::transpose).collect()
    }

    async fn entries(&self, shard: Shard, call: &Call<'_>) -> RedisResult<Vec<Entry>> {
        let members = reply::strings(self.router.call(shard, call).await?)?;
        let entry = |member: Vec<u8>| Some((layout::handle_of_entry(shard, &member)?, member));
        Ok(members.into_iter().filter_map(entry).collect())
    }
}
