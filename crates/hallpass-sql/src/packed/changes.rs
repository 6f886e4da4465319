//! What each change does inside its transaction.

use hallpass::store::{
    Commit, Committed, Handle, Load, Record, StoreError, Timestamp, Write, Written,
};

use super::row::{self, Part, Stored, key, records};
use super::transaction::Transaction;
use super::{Engine, Statement, Value};

pub(super) enum Change {
    Touch { loads: Vec<Load>, waits: bool },
    Write(Write),
    Commit(Commit),
    Sweep { due: Vec<Vec<u8>>, now: Timestamp },
}

pub(super) enum Changed {
    Touched(Vec<Option<Record>>),
    Written(Written),
    Committed(Committed),
    Swept,
}

impl Change {
    /// Whether it must outlast a power cut. The others take no transaction.
    pub(super) fn is_durable(&self) -> bool {
        !matches!(self, Self::Touch { .. } | Self::Sweep { .. })
    }
}

impl<E: Engine> Transaction<E> {
    pub(super) async fn apply(&mut self, change: &Change) -> Result<Changed, StoreError> {
        Ok(match change {
            Change::Touch { loads, waits } => Changed::Touched(self.touch(loads, *waits).await?),
            Change::Write(write) => Changed::Written(self.write(write).await?),
            Change::Commit(commit) => Changed::Committed(self.commit(commit).await?),
            Change::Sweep { due, now } => self.sweep(due, *now).await.map(|()| Changed::Swept)?,
        })
    }

    pub(super) async fn load(&mut self, loads: &[Load]) -> Result<Vec<Record>, StoreError> {
        let keys = loads.iter().map(|load| key(load.handle)).collect();
        let part = Part::with_data(loads.iter().any(|load| load.data));
        Ok(records(self.find(keys, part, E::FLAG_READ_ONLY).await?))
    }

    async fn write(&mut self, write: &Write) -> Result<Written, StoreError> {
        let row = self.find(vec![key(write.handle)], Part::Whole, E::LOCKING).await?.pop();
        let Some(Stored { record: Some(mut record), mut recent, .. }) = row else {
            return Ok(Written::Gone);
        };
        let before = record.writes;
        let written = write.apply(&mut record, &mut recent);
        if record.writes != before {
            self.run(row::write(&record, &recent)).await?;
        }
        Ok(written)
    }

    async fn commit(&mut self, commit: &Commit) -> Result<Committed, StoreError> {
        self.lock_shard(commit.shard).await?;
        let keys = commit.handles().map(key).collect();
        let mut rows = self.find(keys, Part::Fields, E::LOCKING).await?;
        let mut owned = 0;
        if let Some((owner, _)) = commit.limit {
            let count = Statement::new("SELECT count(*) FROM hallpass_sessions_v1 WHERE owner = ?");
            let count = self.run(count.with([Value::bytes(*owner.as_bytes())])).await?;
            owned = count.first().and_then(|row| E::number(row, 0)).ok_or("no count")?;
        }
        let stored = |handle: &Handle| {
            rows.iter().find_map(|row| row.record.as_ref().filter(|old| old.handle == *handle))
        };
        if let Some(refusal) = commit.refusal(stored, owned.try_into().unwrap_or(usize::MAX)) {
            return Ok(refusal);
        }
        let mut statements = Vec::from_iter(commit.create.as_ref().map(row::insert));
        for update in &commit.updates {
            let mut record = stored(&update.record.handle).ok_or("no record to update")?.clone();
            update.apply(&mut record);
            statements.push(row::update(&record, update.replaces_data));
        }
        for statement in statements {
            self.run(statement).await?;
        }
        rows.retain(|row| commit.deletes.iter().any(|delete| row.key == delete.handle.to_bytes()));
        self.delete(&rows).await?;
        Ok(Committed::Applied(records(rows).iter().map(|record| record.handle).collect()))
    }
}
