//! What a store holds for one session.

use alloc::vec::Vec;
use core::time::Duration;

use crate::formats::clock::Timestamp;
use crate::formats::data::Data;
use crate::formats::names::{Handle, Owner};
use crate::formats::note::Note;

/// What a store holds for one session.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Record {
    /// The key.
    pub handle: Handle,
    /// Whose index lists the record. `None` for an anonymous session or a replaced token.
    pub owner: Option<Owner>,
    /// Whether it is a replaced token or a note, and no session. It takes no touch and no write.
    pub sealed: bool,
    /// What a [`Touch`](super::Touch) must match. No request matches 16 zero bytes.
    pub guard: [u8; 16],
    /// Random at each [`Update`](super::Update). Touches and writes leave it alone.
    pub revision: u64,
    /// How many [`Write`](super::Write)s have been applied, wrapping around.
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

    /// A record for `note`, which lasts from `now` to `until`.
    pub(crate) fn of_note(handle: Handle, note: Note, now: Timestamp, until: Timestamp) -> Self {
        Self {
            sealed: true,
            active: now,
            idle: until.since(now),
            until,
            body: note.encode(),
            ..Self::new(handle)
        }
    }

    pub(crate) fn is_open(&self, now: Timestamp) -> bool {
        !self.sealed && now < self.expires()
    }
}
