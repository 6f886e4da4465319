//! Which of a record's keys a request sees. An impersonation has keys of its own beside its actor's,
//! so starting or stopping one moves no data.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::formats::data::{Change, Data};

/// What the keys of an impersonation start with.
const PREFIX: &str = "\0hallpass.as/";
/// Where an impersonation that has no prefix keeps its actor's data.
pub(crate) const PACKED: &str = "\0hallpass.actor";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Keyspace {
    Own,
    Impersonation,
}

impl Keyspace {
    /// `data` under the app's names for its keys. It may keep reserved ones.
    pub(crate) fn view(self, data: &Data) -> Cow<'_, Data> {
        match self {
            Self::Own => Cow::Borrowed(data),
            Self::Impersonation => Cow::Owned(
                data.iter().filter_map(|(k, v)| Some((k.strip_prefix(PREFIX)?, v))).collect(),
            ),
        }
    }

    /// `changes` under the store's names for their keys.
    pub(crate) fn stored(self, mut changes: Vec<Change>) -> Vec<Change> {
        changes.iter_mut().for_each(|(key, _)| key.insert_str(0, self.prefix()));
        changes
    }

    pub(crate) fn key(self, key: &str) -> String {
        format!("{}{key}", self.prefix())
    }

    /// Whether the stored `key` is one of these.
    pub(crate) fn has(self, key: &str) -> bool {
        key != PACKED && key.starts_with(PREFIX) == (self == Self::Impersonation)
    }

    /// The most bytes that the format leaves for the app's name of a key.
    pub(crate) fn longest_key(self) -> usize {
        usize::from(u16::MAX) - self.prefix().len()
    }

    pub(crate) fn prefix(self) -> &'static str {
        if self == Self::Impersonation { PREFIX } else { "" }
    }
}
