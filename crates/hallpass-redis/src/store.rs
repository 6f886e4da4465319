//! The store contract, as script calls.

use std::time::{Duration, Instant};

use futures_util::future::try_join_all;
use hallpass::store::{
    Capabilities, Commit, Committed, Handle, Load, Owner, REMEMBERED_WRITES, Record, SCAN_STEP,
    Scanned, Shard, Store, StoreError, Timestamp, Write, Written, async_trait,
};
use redis::{RedisResult, Value};

use crate::script::{COMMIT, Call, ENTRIES, LIST, PEEK, SHARD, Script, TIME, WRITE};
use crate::{RedisStore, layout, reply, survey};

/// Bounds the time for which one script holds the server.
const KEYS_A_CALL: usize = 256;
/// A scan goes in waves of this many shards, and starts no new wave after this long.
const WAVE: usize = 8;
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
        call.bytes(write.revision.map(u64::to_be_bytes).as_ref().map_or(&[], |bytes| bytes));
        for (key, value) in write.changes {
            call.arg(key).bytes(&optional(value));
        }
        Ok(reply::written(self.router.call(shard, &call).await?)?)
    }

    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
        let mut call = self.call(&COMMIT, commit.shard, &commit.handles().collect::<Vec<_>>());
        // A second deletion would not say that the first had removed anything.
        call.repeatable = commit.create.is_some() || commit.deletes.is_empty();
        let limit = commit
            .limit
            .map(|(owner, most)| [owner.as_bytes(), most.to_string().as_bytes()].concat());
        call.bytes(&layout::time(commit.now)).bytes(&limit.unwrap_or_default());
        call.waits = commit.revokes && self.router.waits_for_replicas();
        call.arg(if call.waits { "wait" } else { "" });
        if let Some(record) = &commit.create {
            call.arg("create").bytes(record.handle.id()).bytes(&layout::encode(record));
            call.arg(if commit.even_if_full { "even if full" } else { "" });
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
        let shard = owner.shard();
        let entries = reply::strings(self.router.call(shard, &call).await?)?;
        // A script must declare its keys, so it cannot go from the entries to the records by itself.
        let named =
            entries.iter().filter_map(|e| Some((layout::handle_of_entry(shard, e)?, &e[..])));
        let mut records = Vec::new();
        for chunk in named.collect::<Vec<_>>().chunks(KEYS_A_CALL) {
            let (handles, entries): (Vec<Handle>, Vec<&[u8]>) = chunk.iter().copied().unzip();
            let mut call = self.call(&LIST, shard, &handles);
            call.arg(entries);
            records.extend(self.fetch(shard, &call, &handles).await?);
        }
        Ok(records)
    }

    async fn scan(&self, from: Handle) -> Result<Scanned, StoreError> {
        let (started, mut shards) = (Instant::now(), from.shard().onwards().peekable());
        let mut handles = Vec::new();
        while shards.peek().is_some() && handles.len() <= SCAN_STEP {
            let wave = shards.by_ref().take(WAVE).map(|shard| self.handles(shard));
            let found = try_join_all(Vec::from_iter(wave)).await?;
            handles.extend(found.into_iter().flatten().filter(|handle| from <= *handle));
            if started.elapsed() >= SCAN_FOR {
                break;
            }
        }
        handles.sort();
        let next_shard = shards.next().map(|shard| Handle::new(shard, [0; 16]));
        let next = handles.get(SCAN_STEP).copied().or(next_shard);
        handles.truncate(SCAN_STEP);
        let shards = handles.chunk_by(|a, b| a.shard() == b.shard());
        let calls: Vec<&[Handle]> = shards.flat_map(|it| it.chunks(KEYS_A_CALL)).collect();
        let mut records = Vec::new();
        for wave in calls.chunks(WAVE) {
            let wave = Vec::from_iter(wave.iter().map(|handles| self.peek(handles)));
            records.extend(try_join_all(wave).await?.into_iter().flatten());
        }
        Ok(Scanned::new(records, next))
    }

    fn capabilities(&self) -> Capabilities {
        let store = self.clone();
        let mut capabilities =
            Capabilities::default().with_clock(move |shard| store.clone().time(shard));
        capabilities.reads_without_writing = true;
        capabilities.sample_shards =
            if self.behind_proxy { survey::spread() } else { self.router.sample_shards() };
        capabilities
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

    async fn time(self, shard: Shard) -> Result<Option<Timestamp>, StoreError> {
        Ok(match self.router.call(shard, &self.call(&TIME, shard, &[])).await? {
            Value::Int(micros) => micros.try_into().ok().map(Timestamp::from_micros),
            _ => None,
        })
    }

    async fn handles(&self, shard: Shard) -> RedisResult<Vec<Handle>> {
        let entries = self.router.call(shard, &self.call(&SHARD, shard, &[])).await?;
        Ok(reply::strings(entries)?
            .iter()
            .filter_map(|it| layout::handle_of_entry(shard, it))
            .collect())
    }

    async fn peek(&self, handles: &[Handle]) -> RedisResult<Vec<Record>> {
        let shard = handles.first().map_or(Shard::FIRST, Handle::shard);
        self.fetch(shard, &self.call(&PEEK, shard, handles), handles).await
    }

    async fn fetch(
        &self,
        shard: Shard,
        call: &Call,
        handles: &[Handle],
    ) -> RedisResult<Vec<Record>> {
        let values = reply::array(self.router.call(shard, call).await?, Some(handles.len()))?;
        let records =
            handles.iter().zip(values).map(|(handle, value)| reply::record(*handle, value));
        records.filter_map(Result::transpose).collect()
    }
}

fn optional(value: Option<impl AsRef<[u8]>>) -> Vec<u8> {
    value.map(|value| [b"=", value.as_ref()].concat()).unwrap_or_default()
}
