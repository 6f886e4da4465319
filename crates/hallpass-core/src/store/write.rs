//! Changing a record's data.

use alloc::vec::Vec;

use crate::formats::clock::Timestamp;
use crate::formats::data::Change;
use crate::formats::names::Handle;
use crate::store::record::Record;

/// How many of a record's latest write ids a store remembers, to recognise a repeat.
pub const REMEMBERED_WRITES: usize = 16;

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
    /// The revision that the record must have, if that matters.
    pub revision: Option<u64>,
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
    /// The record has another revision.
    Conflict,
    /// The expected key has this value instead.
    Differs(Option<Vec<u8>>),
    /// A limit would be passed.
    TooLarge,
}

impl Write {
    /// A write with no conditions and the widest limits.
    pub fn new(handle: Handle, id: u64, now: Timestamp, changes: Vec<Change>) -> Self {
        let most = i32::MAX as usize;
        Self {
            handle,
            id,
            now,
            revision: None,
            changes,
            expect: None,
            max_keys: most,
            max_bytes: most,
        }
    }

    /// Applies the write to `record`, whose latest write ids are `recent`.
    pub fn apply(&self, record: &mut Record, recent: &mut Vec<u64>) -> Written {
        if recent.contains(&self.id) {
            return Written::Applied;
        }
        if !record.is_open(self.now) {
            return Written::Gone;
        }
        if self.revision.is_some_and(|revision| revision != record.revision) {
            return Written::Conflict;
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
