//! A session's keys and values.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::{fmt, iter};

use crate::formats::wire::{Reader, Writer};

/// Keys that start with this hold the library's own values, and apps do not see them.
const RESERVED: &str = "\0hallpass.";

/// A key with its new value, or with `None` to remove it.
pub type Change = (String, Option<Vec<u8>>);

/// A session's values, packed so that loading them allocates nothing for each key.
///
/// Each entry is a 2-byte key length, the key, a 4-byte value length and the value, big-endian.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Data(Vec<u8>);

impl Data {
    /// The key of the flash messages.
    pub const FLASH: &str = "\0hallpass.flash";
    /// What comes before a key to make the key of its lease.
    pub(crate) const LEASE: &str = "\0hallpass.lease/";

    /// Whether `key` holds a value of the library's own, which a driver must not show to the app.
    pub fn is_reserved(key: &str) -> bool {
        key.starts_with(RESERVED)
    }

    /// Takes packed entries. `None` if they are cut short or a key is not UTF-8.
    pub fn from_bytes(bytes: Vec<u8>) -> Option<Self> {
        let mut reader = Reader(&bytes);
        while !reader.0.is_empty() {
            entry(&mut reader)?;
        }
        Some(Self(bytes))
    }

    /// The packed entries.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The value under `key`.
    pub fn get(&self, key: &str) -> Option<&[u8]> {
        self.iter().find_map(|(found, value)| (found == key).then_some(value))
    }

    /// Every key with its value, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &[u8])> {
        let mut reader = Reader(&self.0);
        iter::from_fn(move || entry(&mut reader))
    }

    /// This data after `changes`, whose keys must differ from each other.
    pub(crate) fn with(&self, changes: &[Change]) -> Self {
        let kept = self.iter().filter(|(key, _)| changes.iter().all(|(other, _)| other != key));
        let added = changes.iter().filter_map(|(key, value)| Some((&**key, value.as_deref()?)));
        kept.chain(added).collect()
    }

    /// All of the first part, and those entries of the rest whose key is new. One is left out unless
    /// the number of keys and of bytes that it makes `fits`.
    pub(crate) fn joint<'a>(
        mut parts: impl Iterator<Item = &'a Self>,
        fits: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let mut entries: BTreeMap<&str, &[u8]> =
            parts.next().into_iter().flat_map(Self::iter).collect();
        let mut bytes: usize = entries.iter().map(|(key, value)| key.len() + value.len()).sum();
        for (key, value) in parts.flat_map(Self::iter) {
            let more = bytes + key.len() + value.len();
            if !entries.contains_key(key) && fits(entries.len() + 1, more) {
                entries.insert(key, value);
                bytes = more;
            }
        }
        entries.into_iter().collect()
    }

    /// The number of keys, and the bytes that keys and values take together.
    pub(crate) fn size(&self) -> (usize, usize) {
        self.iter().fold((0, 0), |(keys, bytes), (k, v)| (keys + 1, bytes + k.len() + v.len()))
    }
}

fn entry<'a>(reader: &mut Reader<'a>) -> Option<(&'a str, &'a [u8])> {
    let key = reader.text()?;
    let length = reader.u32()?.try_into().ok()?;
    Some((key, reader.take(length)?))
}

/// Packs entries whose keys differ from each other. One too long for the format is left out.
impl<'a> FromIterator<(&'a str, &'a [u8])> for Data {
    fn from_iter<I: IntoIterator<Item = (&'a str, &'a [u8])>>(entries: I) -> Self {
        let mut writer = Writer(Vec::new());
        for (key, value) in entries {
            if let (Ok(_), Ok(length)) = (u16::try_from(key.len()), u32::try_from(value.len())) {
                writer.bytes(key.as_bytes());
                writer.raw(&length.to_be_bytes());
                writer.raw(value);
            }
        }
        Self(writer.0)
    }
}

/// Shows the keys only: apps keep secrets in values.
impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(|(key, _)| key)).finish()
    }
}
