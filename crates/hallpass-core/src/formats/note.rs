//! Records that are no session: what the core must remember beside them.

use alloc::vec::Vec;

use crate::formats::digest::Digest;

/// In place of a body's version, so that no reader takes a note for a session.
const NOTE: u8 = 0;

/// A record's body that no token leads to, and that revoking everyone leaves alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Note {
    pub(crate) kind: u8,
    pub(crate) value: Digest,
}

impl Note {
    pub(crate) fn encode(self) -> Vec<u8> {
        [&[NOTE, self.kind][..], &self.value].concat()
    }

    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        let [NOTE, kind, value @ ..] = bytes else { return None };
        Some(Self { kind: *kind, value: value.try_into().ok()? })
    }
}
