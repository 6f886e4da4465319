//! What the core asks of a store, as data.
//!
//! A store compares, counts and copies; it never interprets. Each command has a method that
//! states its meaning in Rust. A store that holds records in process calls those under its lock;
//! any other mirrors them in its own language.

use alloc::vec::Vec;
use core::time::Duration;

pub use crate::error::StoreError;
pub use crate::name::{Owner, Shard};
use crate::{Change, Data, Handle, Timestamp};

/// How many of a record's latest write ids a store remembers, to recognise a repeat.
pub const REMEMBERED_WRITES: usize = 16;

/// What a store holds for one session.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Record {
    /// The key.
    pub handle: Handle,
    /// Whose index lists the record. `None` for an anonymous or a sealed one.
    pub owner: Option<Owner>,
    /// Whether the token was replaced. A sealed record takes no touch and no write.
    pub sealed: bool,
    /// What a [`Touch`] must match.
    pub guard: [u8; 16],
    /// What an [`Update`] must expect. Touches and writes leave it alone.
    pub revision: u64,
    /// How many [`Write`]s have been applied, wrapping around.
    pub writes: u32,
    /// The last activity. It never moves back.
    pub active: Timestamp,
    /// How long the record lives after `active`, in whole microseconds.
    pub idle: Duration,
    /// When the record expires, however active it is.
    pub until: Timestamp,
    /// The core's own fields: opaque, and shorter than 64 KiB.
    pub body: Vec<u8>,
    /// The app's values.
    pub data: Data,
}

impl Record {
    /// An empty record, for a store to fill in.
    ///
    /// Returned as it is, it says that something unreadable lies under `handle`.
    pub fn new(handle: Handle) -> Self {
        Self {
            handle,
            owner: None,
            sealed: false,
            guard: [0; 16],
            revision: 0,
            writes: 0,
            active: Timestamp::default(),
            idle: Duration::ZERO,
            until: Timestamp::default(),
            body: Vec::new(),
            data: Data::default(),
        }
    }

    /// From this moment nothing may change the record, and the store should drop it.
    pub fn expires(&self) -> Timestamp {
        self.until.min(self.active + self.idle)
    }

    /// A copy for replies that need no data.
    pub fn without_data(&self) -> Self {
        Self { body: self.body.clone(), data: Data::default(), ..*self }
    }

    fn is_open(&self, now: Timestamp) -> bool {
        !self.sealed && now < self.expires()
    }
}

/// An effect that the core wants run.
///
/// A driver treats one that it does not know as a store failure.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Command {
    /// Answer with [`Reply::Loaded`].
    Load(Load),
    /// Run these side by side, and answer with [`Reply::LoadedMany`] in the same order.
    LoadMany(Vec<Load>),
    /// Answer with [`Reply::Written`].
    Write(Write),
    /// Answer with [`Reply::Committed`].
    Commit(Commit),
    /// Answer with [`Reply::Listed`]: every record of this owner, with or without its data.
    List(Owner),
    /// Answer with [`Reply::Purged`].
    Purge(Purge),
    /// Remove every record of this shard, and of as many following shards as fit well within the
    /// store deadline, each shard atomically. Answer with [`Reply::Cleared`].
    Clear(Shard),
}

/// The answer to a [`Command`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reply {
    /// The record, if there is one.
    Loaded(Option<Record>),
    /// Each record, if there is one.
    LoadedMany(Vec<Option<Record>>),
    /// How the write went.
    Written(Written),
    /// How the commit went.
    Committed(Committed),
    /// The owner's records.
    Listed(Vec<Record>),
    /// The records removed, or `None` if the one to keep was not the owner's.
    Purged(Option<Vec<Record>>),
    /// What was removed, and where to go on.
    Cleared(Cleared),
}

/// Read one record, and perhaps touch it in the same atomic step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Load {
    /// The record to read. The reply shows it after the touch.
    pub handle: Handle,
    /// The activity to record.
    pub touch: Option<Touch>,
    /// Whether the data is needed. If not, the store may leave it out.
    pub data: bool,
}

impl Load {
    /// Reads a record and its data, without a touch.
    pub fn new(handle: Handle) -> Self {
        Self { handle, touch: None, data: true }
    }
}

/// Move a record's last activity forward, and its expiry with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Touch {
    /// The guard that the record must have.
    pub guard: [u8; 16],
    /// The time of the activity.
    pub now: Timestamp,
}

impl Touch {
    /// A touch at `now`, for a record with `guard`.
    pub fn new(guard: [u8; 16], now: Timestamp) -> Self {
        Self { guard, now }
    }

    /// Touches `record` if it is unsealed, unexpired and has the guard.
    pub fn apply(&self, record: &mut Record) {
        if record.is_open(self.now) && crate::digest::same(&record.guard, &self.guard) {
            record.active = record.active.max(self.now);
        }
    }
}

/// Change some keys of one record's data, all or none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Write {
    /// The record.
    pub handle: Handle,
    /// Tells a repeat of this write from a new one.
    pub id: u64,
    /// The record must not have expired by this time.
    pub now: Timestamp,
    /// The keys to change, all different.
    pub changes: Vec<Change>,
    /// A key and the value it must still have, or `None` if it must be absent.
    pub expect: Option<Change>,
    /// The write may not raise the number of keys above this.
    pub max_keys: usize,
    /// The write may not raise the bytes of keys and values above this.
    pub max_bytes: usize,
}

/// How a [`Write`] went. Only `Applied` changed anything.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Written {
    /// It is stored, now or by an earlier attempt.
    Applied,
    /// The record is absent, sealed or expired.
    Gone,
    /// The expected key has this value instead.
    Differs(Option<Vec<u8>>),
    /// A limit would be passed.
    TooLarge,
}

impl Write {
    /// A write with no expectation and the widest limits.
    pub fn new(handle: Handle, id: u64, now: Timestamp, changes: Vec<Change>) -> Self {
        let most = i32::MAX as usize;
        Self { handle, id, now, changes, expect: None, max_keys: most, max_bytes: most }
    }

    /// Applies the write to `record`, whose latest write ids are `recent`.
    pub fn apply(&self, record: &mut Record, recent: &mut Vec<u64>) -> Written {
        if recent.contains(&self.id) {
            return Written::Applied;
        }
        if !record.is_open(self.now) {
            return Written::Gone;
        }
        if let Some((key, expected)) = &self.expect
            && record.data.get(key) != expected.as_deref()
        {
            return Written::Differs(record.data.get(key).map(Vec::from));
        }
        let data = record.data.with(&self.changes);
        let ((old_keys, old_bytes), (keys, bytes)) = (record.data.size(), data.size());
        // Data that is over a lowered limit must still be able to shrink.
        if keys > self.max_keys.max(old_keys) || bytes > self.max_bytes.max(old_bytes) {
            return Written::TooLarge;
        }
        record.data = data;
        record.writes = record.writes.wrapping_add(1);
        recent.insert(0, self.id);
        recent.truncate(REMEMBERED_WRITES);
        Written::Applied
    }
}

/// Create, update and delete records of one shard, all or none. No handle appears twice.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Commit {
    /// The shard of every record named.
    pub shard: Shard,
    /// Updated records must not have expired by this time.
    pub now: Timestamp,
    /// A new record. If its handle exists, the whole commit is a repeat.
    pub create: Option<Record>,
    /// The most records that the new record's owner may have afterwards, expired ones included.
    pub limit: Option<usize>,
    /// Records to change.
    pub updates: Vec<Update>,
    /// Records to remove.
    pub deletes: Vec<Delete>,
    /// Whether losing this commit would sign someone back in. A replicated store should then wait
    /// for its replicas, even if nothing changed: an earlier attempt may have done the change.
    pub revokes: bool,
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
    /// The condition of an update or a delete does not hold.
    Conflict,
    /// The conditions hold, but the limit would be passed.
    Full,
}

impl Commit {
    /// A commit that changes nothing yet.
    pub fn new(shard: Shard, now: Timestamp) -> Self {
        let (updates, deletes) = (Vec::new(), Vec::new());
        Self { shard, now, create: None, limit: None, updates, deletes, revokes: false }
    }

    /// The handle of every record named.
    pub fn handles(&self) -> impl Iterator<Item = Handle> {
        let records = self.create.iter().chain(self.updates.iter().map(|update| &update.record));
        records.map(|record| record.handle).chain(self.deletes.iter().map(|delete| delete.handle))
    }

    /// The answer if the commit must not be applied, or `None` if it must.
    ///
    /// `stored` finds a record, and `owned` is how many the new record's owner has now.
    pub fn refusal<'a>(
        &self,
        stored: impl Fn(&Handle) -> Option<&'a Record>,
        owned: usize,
    ) -> Option<Committed> {
        let repeated = match &self.create {
            Some(new) => stored(&new.handle).is_some(),
            None => self.updates.iter().any(|Update { record, .. }| {
                stored(&record.handle).is_some_and(|old| old.revision == record.revision)
            }),
        };
        if repeated {
            return Some(Committed::Applied(Vec::new()));
        }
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
        if !updatable || !deletable {
            return Some(Committed::Conflict);
        }
        let (owner, limit) = (self.create.as_ref()?.owner?, self.limit?);
        let owns = |record: &&Record| record.owner == Some(owner);
        let replaced = self.handles().filter_map(|handle| stored(&handle)).filter(owns).count();
        let kept = self.updates.iter().map(|update| &update.record).filter(owns).count();
        (owned.saturating_sub(replaced) + kept >= limit).then_some(Committed::Full)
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

    /// Removes a record that was seen expired, unless an earlier touch has reached it since.
    pub(crate) fn expired(record: &Record) -> Self {
        Self { unless_active_after: Some(record.active), ..Self::new(record.handle, false) }
    }
}

/// Remove an owner's records in one atomic step, and wait as for [`Commit::revokes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Purge {
    /// Whose records.
    pub owner: Owner,
    /// A record to keep. If the owner no longer has it, nothing is removed.
    pub keep: Option<Handle>,
}

impl Purge {
    /// Removes all of `owner`'s records but `keep`.
    pub fn new(owner: Owner, keep: Option<Handle>) -> Self {
        Self { owner, keep }
    }
}

/// One step of [`Command::Clear`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cleared {
    /// The records removed, with or without their data.
    pub removed: Vec<Record>,
    /// The first shard not yet cleared, or `None` after the last.
    pub next: Option<Shard>,
}

impl Cleared {
    /// A step that removed `removed` and stopped before `next`.
    pub fn new(removed: Vec<Record>, next: Option<Shard>) -> Self {
        Self { removed, next }
    }
}
