//! The right to refresh one key, and how it is stored.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use crate::formats::clock::Timestamp;
use crate::formats::data::Data;
use crate::formats::keyspace::Keyspace;
use crate::formats::names::Handle;
use crate::formats::series::Epoch;

/// With this a holder may be 6 s late, or its clock as far behind, and a dead one is out within 10 s.
const LASTS: Duration = Duration::from_secs(8);

/// What the one request that may refresh a key knows.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Lease {
    pub(super) key: String,
    pub(super) id: u64,
    /// The value that is being refreshed.
    pub(super) old: Option<Vec<u8>>,
    /// The record that has it.
    pub(super) handle: Handle,
    /// The one in which it was taken.
    pub(super) epoch: Epoch,
    pub(super) space: Keyspace,
}

impl Lease {
    /// How often the holder must [extend](super::tend::Tend::extend) it.
    pub const EXTEND_EVERY: Duration = Duration::from_secs(2);
    /// How long it may go on doing so. A call that hangs must not block its key for good.
    pub const LONGEST: Duration = Duration::from_secs(300);
}

/// Leaves out the value, which is usually a secret.
impl fmt::Debug for Lease {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lease").field("key", &self.key).finish_non_exhaustive()
    }
}

/// A lease as the data has it: the JSON `["id",until]`, with the id in decimal digits.
#[derive(Clone, Copy)]
pub(super) struct Entered {
    pub(super) id: u64,
    pub(super) until: Timestamp,
}

impl Entered {
    pub(super) fn key(of: &str) -> String {
        format!("{}{of}", Data::LEASE)
    }

    pub(super) fn encode(id: u64, now: Timestamp) -> Vec<u8> {
        format!("[\"{id}\",{}]", (now + LASTS).as_micros()).into()
    }

    /// `None` also for a malformed one, which any request may take over.
    pub(super) fn of(data: &Data, key: &str) -> Option<Self> {
        let text = core::str::from_utf8(data.get(&Self::key(key))?).ok()?;
        let (id, until) = text.strip_prefix("[\"")?.strip_suffix(']')?.split_once("\",")?;
        Some(Self { id: id.parse().ok()?, until: Timestamp::from_micros(until.parse().ok()?) })
    }
}
