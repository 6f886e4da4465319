//! What a request has learned of encrypted records, so that changing one takes no second load.

use alloc::vec::Vec;
use core::fmt;

use crate::formats::data::Data;
use crate::formats::names::Handle;

/// A request rarely presents more than one token. A record that drops out is only loaded again.
const REMEMBERED: usize = 4;

/// The secret of one record's data. It never changes while the record exists.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct InnerKey {
    pub(crate) values: [u8; 32],
    pub(crate) names: [u8; 16],
}

impl fmt::Debug for InnerKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("InnerKey(redacted)")
    }
}

/// A record that was found encrypted whole.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Opened {
    pub(crate) handle: Handle,
    pub(crate) key: InnerKey,
    /// The data as the store holds it, as far as this request knows.
    pub(crate) stored: Data,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct OpenedRecords(Vec<Opened>);

impl OpenedRecords {
    pub(crate) fn get(&self, handle: Handle) -> Option<&Opened> {
        self.0.iter().find(|opened| opened.handle == handle)
    }

    pub(crate) fn remember(&mut self, opened: Opened) {
        self.forget(opened.handle);
        self.0.truncate(REMEMBERED - 1);
        self.0.insert(0, opened);
    }

    pub(crate) fn forget(&mut self, handle: Handle) {
        self.0.retain(|opened| opened.handle != handle);
    }
}
