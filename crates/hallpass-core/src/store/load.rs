//! Reading a record, and recording activity on it.

use crate::formats::clock::Timestamp;
use crate::formats::digest::same;
use crate::formats::names::Handle;
use crate::store::record::Record;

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
        if record.is_open(self.now) && same(&record.guard, &self.guard) {
            record.active = record.active.max(self.now);
        }
    }
}
