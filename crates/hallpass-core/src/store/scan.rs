//! Going through all records, a part at a time.

use alloc::vec::Vec;

use crate::formats::names::Handle;
use crate::store::record::Record;

/// About how many records one step of a scan should return. The caller holds them all at once.
pub const SCAN_STEP: usize = 1000;

/// One step of [`Command::Scan`](super::Command::Scan).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Scanned {
    /// Each record from the scan's handle up to `next` that was there throughout, with or without
    /// its data.
    pub records: Vec<Record>,
    /// The lowest handle not yet scanned, or `None` after the last.
    pub next: Option<Handle>,
}

impl Scanned {
    /// A step that found `records` and stopped before `next`.
    pub fn new(records: Vec<Record>, next: Option<Handle>) -> Self {
        Self { records, next }
    }

    /// A step that found `records` in the order of their handles. If it was cut short, the next one
    /// starts with the last of them.
    pub fn of_sorted(mut records: Vec<Record>, was_cut_short: bool) -> Self {
        let next = records.pop_if(|_| was_cut_short).map(|last| last.handle);
        Self { records, next }
    }
}
