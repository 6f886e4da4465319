//! Creating, updating and deleting records in one atomic step.

use alloc::vec;
use alloc::vec::Vec;

use crate::formats::clock::Timestamp;
use crate::formats::names::{Handle, Owner, Shard};
use crate::store::memo::Memo;
use crate::store::record::Record;

/// The most records that one [`Commit`] names.
pub const MAX_COMMIT_RECORDS: usize = 64;

/// Create, update and delete records of one shard, all or none. No handle appears twice.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Commit {
    /// The shard of every record named.
    pub shard: Shard,
    /// Updated records must not have expired by this time.
    pub now: Timestamp,
    /// A new record. That its handle exists is a conflict.
    pub create: Option<Record>,
    /// An owner, and the most records that it may have afterwards, expired ones included.
    pub limit: Option<(Owner, usize)>,
    /// Records to change.
    pub updates: Vec<Update>,
    /// Records to remove.
    pub deletes: Vec<Delete>,
    /// Whether losing this commit would sign someone back in. A replicated store should then wait
    /// for its replicas, even if nothing changed: an earlier attempt may have done the change.
    pub revokes: bool,
    /// Whether a revocation depends on the small record that it creates, so that a store which has
    /// no room for new sessions should still take it.
    pub even_if_full: bool,
    /// Whether its operation can take [`Reply::Postponed`](super::Reply::Postponed) for an answer.
    pub(crate) can_wait: bool,
    /// For the server's journal.
    pub(crate) memos: Vec<Memo>,
}

/// Replace a record's fields if nobody else has since it was read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Update {
    /// The new fields. `writes` is ignored, and `active` only moves forward.
    pub record: Record,
    /// The revision that the stored record must have.
    pub revision: u64,
    /// The count of writes that it must have, if that matters.
    pub writes: Option<u32>,
    /// Whether `record.data` replaces the stored data. Otherwise that is kept.
    pub replaces_data: bool,
}

/// Remove a record. That it is absent is no conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Delete {
    /// The record.
    pub handle: Handle,
    /// Whether a sealed record may be removed. Otherwise finding one is a conflict.
    pub even_if_sealed: bool,
    /// Finding later activity than this is a conflict too.
    pub unless_active_after: Option<Timestamp>,
}

/// How a [`Commit`] went. Only `Applied` changed anything.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Committed {
    /// It is stored. These are the deleted records that had been there.
    Applied(Vec<Handle>),
    /// The record to create exists, or the condition of an update or a delete does not hold.
    Conflict,
    /// The conditions hold, but the limit would be passed.
    Full,
}

impl Commit {
    /// A commit that changes nothing yet.
    pub fn new(shard: Shard, now: Timestamp) -> Self {
        let (create, limit, updates, deletes) = Default::default();
        let (revokes, even_if_full, can_wait, memos) = Default::default();
        Self { shard, now, create, limit, updates, deletes, revokes, even_if_full, can_wait, memos }
    }

    pub(crate) fn of_creation(record: Record, now: Timestamp) -> Self {
        let shard = record.handle.shard();
        Self { create: Some(record), ..Self::new(shard, now) }
    }

    pub(crate) fn of_deletion(delete: Delete, now: Timestamp) -> Self {
        Self { deletes: vec![delete], ..Self::new(delete.handle.shard(), now) }
    }

    pub(crate) fn of_update(update: Update, now: Timestamp) -> Self {
        let shard = update.record.handle.shard();
        Self { updates: vec![update], ..Self::new(shard, now) }
    }

    /// An update that a later request can make just as well.
    pub(crate) fn of_upkeep(update: Update, now: Timestamp) -> Self {
        Self { can_wait: true, ..Self::of_update(update, now) }
    }

    /// The handle of every record named.
    pub fn handles(&self) -> impl Iterator<Item = Handle> {
        let deleted = self.deletes.iter().map(|delete| delete.handle);
        self.records().map(|record| record.handle).chain(deleted)
    }

    fn records(&self) -> impl Iterator<Item = &Record> {
        self.create.iter().chain(self.updates.iter().map(|update| &update.record))
    }

    /// The answer if the commit must not be applied, or `None` if it must.
    ///
    /// `stored` finds a record, and `owned` is how many the limit's owner has now.
    pub fn refusal<'a>(
        &self,
        stored: impl Fn(&Handle) -> Option<&'a Record>,
        owned: usize,
    ) -> Option<Committed> {
        // Revisions are random, so one that is there already shows that this was sent twice.
        let is_stored =
            |new: &Record| stored(&new.handle).is_some_and(|old| old.revision == new.revision);
        if self.records().any(is_stored) {
            return Some(Committed::Applied(Vec::new()));
        }
        let creatable = self.create.iter().all(|new| stored(&new.handle).is_none());
        let updatable = self.updates.iter().all(|update| {
            stored(&update.record.handle).is_some_and(|old| {
                self.now < old.expires()
                    && old.revision == update.revision
                    && update.writes.is_none_or(|writes| old.writes == writes)
            })
        });
        let deletable = self.deletes.iter().all(|delete| {
            stored(&delete.handle).is_none_or(|old| {
                (delete.even_if_sealed || !old.sealed)
                    && delete.unless_active_after.is_none_or(|active| old.active <= active)
            })
        });
        if !creatable || !updatable || !deletable {
            return Some(Committed::Conflict);
        }
        let (owner, limit) = self.limit?;
        let owns = |record: &&Record| record.owner == Some(owner);
        let replaced = self.handles().filter_map(|handle| stored(&handle)).filter(owns).count();
        let kept = self.records().filter(owns).count();
        (owned.saturating_sub(replaced) + kept > limit).then_some(Committed::Full)
    }
}

impl Update {
    /// An update of a record at `revision` that keeps its data, whatever was written to it.
    pub fn new(record: Record, revision: u64) -> Self {
        Self { record, revision, writes: None, replaces_data: false }
    }

    /// Changes `stored`, once [`Commit::refusal`] has found nothing against it.
    pub fn apply(&self, stored: &mut Record) {
        let data = match self.replaces_data {
            true => self.record.data.clone(),
            false => core::mem::take(&mut stored.data),
        };
        let active = stored.active.max(self.record.active);
        *stored = Record { active, data, writes: stored.writes, ..self.record.without_data() };
    }
}

impl Delete {
    /// Removes a record, unless it is sealed and `even_if_sealed` is false.
    pub fn new(handle: Handle, even_if_sealed: bool) -> Self {
        Self { handle, even_if_sealed, unless_active_after: None }
    }

    /// Removes a record unless it has been sealed or active since it was read.
    pub(crate) fn unless_active(record: &Record) -> Self {
        Self { unless_active_after: Some(record.active), ..Self::new(record.handle, record.sealed) }
    }
}
