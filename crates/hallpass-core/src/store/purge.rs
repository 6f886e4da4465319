//! All records of an owner, or of a shard, at once.

use alloc::vec::Vec;

use crate::formats::names::{Handle, Owner, Shard};
use crate::store::record::Record;

/// Remove an owner's records in one atomic step, and wait as for [`Commit::revokes`](super::Commit::revokes).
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

/// One step of [`Command::Scan`](super::Command::Scan).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Scanned {
    /// The records that each shard had at one moment, as they were then or later, with or without
    /// their data.
    pub records: Vec<Record>,
    /// The first shard not yet scanned, or `None` after the last.
    pub next: Option<Shard>,
}

impl Scanned {
    /// A step that found `records` and stopped before `next`.
    pub fn new(records: Vec<Record>, next: Option<Shard>) -> Self {
        Self { records, next }
    }
}
