//! The store contract, as script calls.

use std::time::{Duration, Instant};

use futures_util::future::try_join_all;
use hallpass::store::{
    Capabilities, Commit, Committed, Handle, Load, Owner, REMEMBERED_WRITES, Record, SCAN_STEP,
    Scanned, Shard, Store, StoreError, Timestamp, Write, Written, async_trait,
};
use redis::{RedisResult, Value};

use crate::index::{Entry, KEYS_A_CALL, WAVE};
use crate::node::says;
use crate::script::{COMMIT, Call, LIST, PEEK, TIME, WRITE};
use crate::{RedisStore, layout, reply, survey};

/// A scan starts no new wave of shards after this long.
const SCAN_FOR: Duration = Duration::from_millis(50);
const WAIT_FOR_ROOM: Duration = Duration::from_millis(400);

#[async_trait]
impl Store for RedisStore {
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
        Ok(self.batcher.load(load).await?)
    }

    async fn write(&self, write: Write) -> Result<Written, StoreError> {
        let shard = write.handle.shard();
        let mut call = self.index.call(&WRITE, shard, &[write.handle]);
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
        Ok(reply::written(self.change(shard, &call).await?)?)
    }

    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
        let mut call =
            self.index.call(&COMMIT, commit.shard, &commit.handles().collect::<Vec<_>>());
        // A second deletion would not say that the first had removed anything.
        call.repeatable = commit.create.is_some() || commit.deletes.is_empty();
        let limit = commit
            .limit
            .map(|(owner, most)| [owner.as_bytes(), most.to_string().as_bytes()].concat());
        call.bytes(&layout::time(commit.now)).bytes(&limit.unwrap_or_default());
        call.waits = commit.revokes && self.index.router.waits_for_replicas();
        call.arg(if call.waits { "wait" } else { "" });
        if let Some(record) = &commit.create {
            call.arg("create").bytes(record.handle.id()).bytes(&layout::encode(record));
            call.arg(if commit.even_if_full { "even if full" } else { "" });
            if record.owner.is_none() && !record.sealed && record.expires() < record.until {
                self.tidier.expect(commit.shard, record.idle);
            }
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
        Ok(reply::committed(commit.shard, self.change(commit.shard, &call).await?)?)
    }

    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
        let mut records = Vec::new();
        for entries in self.index.entries_of(owner).await?.chunks(KEYS_A_CALL) {
            records.extend(self.index.fetch(&LIST, entries).await?);
        }
        Ok(records)
    }

    async fn scan(&self, from: Handle) -> Result<Scanned, StoreError> {
        let (started, mut shards) = (Instant::now(), from.shard().onwards().peekable());
        let mut entries = Vec::new();
        while shards.peek().is_some() && entries.len() <= SCAN_STEP {
            let wave = shards.by_ref().take(WAVE).map(|shard| self.index.entries_in(shard));
            let found = try_join_all(Vec::from_iter(wave)).await?;
            entries.extend(found.into_iter().flatten().filter(|entry| from <= entry.0));
            if started.elapsed() >= SCAN_FOR {
                break;
            }
        }
        entries.sort();
        let next_shard = shards.next().map(|shard| Handle::new(shard, [0; 16]));
        let next = entries.get(SCAN_STEP).map(|entry| entry.0).or(next_shard);
        entries.truncate(SCAN_STEP);
        let shards = entries.chunk_by(|a, b| a.0.shard() == b.0.shard());
        let calls: Vec<&[Entry]> = shards.flat_map(|it| it.chunks(KEYS_A_CALL)).collect();
        let mut records = Vec::new();
        for wave in calls.chunks(WAVE) {
            let wave = Vec::from_iter(wave.iter().map(|entries| self.index.fetch(&PEEK, entries)));
            records.extend(try_join_all(wave).await?.into_iter().flatten());
        }
        Ok(Scanned::new(records, next))
    }

    fn capabilities(&self) -> Capabilities {
        let (store, watched) = (self.clone(), self.clone());
        let mut capabilities = Capabilities::default()
            .with_clock(move |shard| store.clone().time(shard))
            .with_interruptions(move |seen| {
                let store = watched.clone();
                async move { store.history.after(seen, || store.sample_shards()).await }
            });
        (capabilities.reads_without_writing, capabilities.sample_shards) =
            (true, self.sample_shards());
        capabilities
    }
}

impl RedisStore {
    fn sample_shards(&self) -> Vec<Shard> {
        if self.behind_proxy { survey::spread() } else { self.index.router.sample_shards() }
    }

    /// A script that a full server refuses has changed nothing, so it can be sent again.
    async fn change(&self, shard: Shard, call: &Call<'_>) -> RedisResult<Value> {
        let (router, started) = (&self.index.router, Instant::now());
        loop {
            match router.call(shard, call).await {
                Err(error)
                    if says(&error, "OOM")
                        && started.elapsed() < WAIT_FOR_ROOM
                        && Box::pin(self.tidier.make_room()).await => {}
                outcome => return outcome,
            }
        }
    }

    async fn time(self, shard: Shard) -> Result<Option<Timestamp>, StoreError> {
        Ok(match self.index.router.call(shard, &self.index.call(&TIME, shard, &[])).await? {
            Value::Int(micros) => micros.try_into().ok().map(Timestamp::from_micros),
            _ => None,
        })
    }
}

fn optional(value: Option<impl AsRef<[u8]>>) -> Vec<u8> {
    value.map(|value| [b"=", value.as_ref()].concat()).unwrap_or_default()
}
