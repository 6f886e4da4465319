//! The store contract, as script calls.

use std::time::{Duration, Instant};

use futures_util::future::try_join_all;
use hallpass::store::{
    Commit, Committed, Handle, Load, Owner, Purge, REMEMBERED_WRITES, Record, Scanned, Shard,
    Store, StoreError, Timestamp, Write, Written, async_trait,
};
use redis::{RedisResult, Value};

use crate::script::{COMMIT, Call, DROP, ENTRIES, LIST, PEEK, PURGE, SHARD, Script, TIME, WRITE};
use crate::{RedisStore, layout, reply, survey};

/// Bounds the time for which one script holds the server.
const KEYS_A_CALL: usize = 256;
const LIST_ATTEMPTS: usize = 64;
/// A scan goes in waves of this many shards, and starts no new wave after this long.
const WAVE: usize = 8;
/// About how many records a step through all shards gives, which the caller holds at once.
const A_STEP: usize = 1000;
const SCAN_FOR: Duration = Duration::from_millis(50);

#[async_trait]
impl Store for RedisStore {
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
        Ok(self.batcher.load(load).await?)
    }

    async fn write(&self, write: Write) -> Result<Written, StoreError> {
        let shard = write.handle.shard();
        let mut call = self.call(&WRITE, shard, &[write.handle]);
        // By the time of a second try, the record may have forgotten this write's id.
        call.repeatable = false;
        call.bytes(write.handle.id())
            .bytes(&write.id.to_be_bytes())
            .bytes(&layout::time(write.now));
        call.arg(write.max_keys).arg(write.max_bytes).arg(REMEMBERED_WRITES);
        let (key, value) = write.expect.unzip();
        call.bytes(&optional(key)).bytes(&optional(value.flatten()));
        for (key, value) in write.changes {
            call.arg(key).bytes(&optional(value));
        }
        Ok(reply::written(self.router.call(shard, &call).await?)?)
    }

    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
        let mut call = self.call(&COMMIT, commit.shard, &commit.handles().collect::<Vec<_>>());
        // A second deletion would not say that the first had removed anything.
        call.repeatable = commit.create.is_some() || commit.deletes.is_empty();
        let has_owner = commit.create.as_ref().is_some_and(|record| record.owner.is_some());
        let limit = commit.limit.filter(|_| has_owner).map(|limit| limit.to_string());
        call.bytes(&layout::time(commit.now)).arg(limit.unwrap_or_default());
        self.add_wait(&mut call, commit.revokes);
        if let Some(record) = &commit.create {
            call.arg("create").bytes(record.handle.id()).bytes(&layout::encode(record)).arg("");
        }
        for update in &commit.updates {
            let mut expected = update.revision.to_be_bytes().to_vec();
            expected.extend(update.writes.into_iter().flat_map(u32::to_be_bytes));
            call.arg(if update.replaces_data { "replace" } else { "update" });
            call.bytes(update.record.handle.id())
                .bytes(&layout::encode(&update.record))
                .bytes(&expected);
        }
        for delete in &commit.deletes {
            call.arg(if delete.even_if_sealed { "delete" } else { "delete unsealed" });
            let active = delete.unless_active_after.map(layout::time);
            call.bytes(delete.handle.id()).arg("").bytes(active.as_ref().map_or(&[], |time| time));
        }
        Ok(reply::committed(commit.shard, self.router.call(commit.shard, &call).await?)?)
    }

    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
        let mut call = self.call(&ENTRIES, owner.shard(), &[]);
        call.bytes(owner.as_bytes());
        // A record that has gone between the two calls may have a successor that the first missed.
        for _ in 0..LIST_ATTEMPTS {
            let entries = self.router.call(owner.shard(), &call).await?;
            let named = entries.as_sequence().map(<[Value]>::len);
            let list = |handles: &[Handle], entries: Vec<&[u8]>| {
                let mut call = self.call(&LIST, owner.shard(), handles);
                call.arg(entries);
                call
            };
            let records = self.records(owner.shard(), entries, list).await?;
            if named == Some(records.len()) {
                return Ok(records);
            }
        }
        Err("a user's sessions kept changing while they were being listed".into())
    }

    /// Sessions end as their entries go. Deleting the records after that only tidies and counts.
    async fn purge(&self, purge: Purge) -> Result<Option<Vec<Record>>, StoreError> {
        let shard = purge.owner.shard();
        let mut call = self.call(&PURGE, shard, &[]);
        call.bytes(purge.owner.as_bytes()).bytes(purge.keep.as_ref().map_or(&[], |keep| keep.id()));
        call.repeatable = false;
        self.add_wait(&mut call, true);
        let entries = self.router.call(shard, &call).await?;
        if entries == Value::Nil {
            return Ok(None);
        }
        Ok(Some(self.records(shard, entries, |handles, _| self.drop_call(handles)).await?))
    }

    async fn time(&self, shard: Shard) -> Result<Option<Timestamp>, StoreError> {
        Ok(match self.router.call(shard, &self.call(&TIME, shard, &[])).await? {
            Value::Int(micros) => micros.try_into().ok().map(Timestamp::from_micros),
            _ => None,
        })
    }

    async fn scan(&self, from: Shard) -> Result<Scanned, StoreError> {
        let (started, mut shards, mut records) =
            (Instant::now(), from.onwards().peekable(), Vec::new());
        loop {
            let wave: Vec<_> = shards.by_ref().take(WAVE).map(|shard| self.peek(shard)).collect();
            records.extend(try_join_all(wave).await?.into_iter().flatten());
            if shards.peek().is_none() || records.len() >= A_STEP || started.elapsed() >= SCAN_FOR {
                return Ok(Scanned::new(records, shards.next()));
            }
        }
    }

    fn reads_without_writing(&self) -> bool {
        true
    }

    fn sample_shards(&self) -> Vec<Shard> {
        if self.behind_proxy { survey::spread() } else { self.router.sample_shards() }
    }
}

impl RedisStore {
    /// A call whose keys are the shard's index and then `records`.
    fn call(&self, script: &'static Script, shard: Shard, records: &[Handle]) -> Call {
        let mut call = Call::new(script, 1 + records.len());
        call.arg(self.keys.index(shard));
        for handle in records {
            call.arg(self.keys.record(*handle));
        }
        call
    }

    fn drop_call(&self, records: &[Handle]) -> Call {
        let mut call = Call::new(&DROP, records.len());
        call.arg(records.iter().map(|handle| self.keys.record(*handle)).collect::<Vec<_>>());
        call.repeatable = false;
        call
    }

    fn add_wait(&self, call: &mut Call, revokes: bool) {
        let waits = revokes && self.router.waits_for_replicas();
        call.waits = waits;
        call.arg(if waits { "wait" } else { "" });
    }

    async fn peek(&self, shard: Shard) -> RedisResult<Vec<Record>> {
        let entries = self.router.call(shard, &self.call(&SHARD, shard, &[])).await?;
        self.records(shard, entries, |handles, _| self.call(&PEEK, shard, handles)).await
    }

    /// Runs a script over the records that index entries name. A script must declare its keys, so
    /// it cannot go from the entries to the records by itself.
    async fn records(
        &self,
        shard: Shard,
        entries: Value,
        make_call: impl Fn(&[Handle], Vec<&[u8]>) -> Call,
    ) -> RedisResult<Vec<Record>> {
        let entries = reply::strings(entries)?;
        let named = entries.iter().filter_map(|e| Some((layout::handle_of_entry(shard, e)?, e)));
        let mut records = Vec::new();
        for chunk in named.collect::<Vec<_>>().chunks(KEYS_A_CALL) {
            let handles: Vec<Handle> = chunk.iter().map(|(handle, _)| *handle).collect();
            let call =
                make_call(&handles, chunk.iter().map(|(_, entry)| entry.as_slice()).collect());
            let values = reply::array(self.router.call(shard, &call).await?, Some(chunk.len()))?;
            for (handle, value) in handles.into_iter().zip(values) {
                records.extend(reply::record(handle, value)?);
            }
        }
        Ok(records)
    }
}

fn optional(value: Option<impl AsRef<[u8]>>) -> Vec<u8> {
    value.map(|value| [b"=", value.as_ref()].concat()).unwrap_or_default()
}
