//! Records that are no session: what the core must remember beside them.

use alloc::vec::Vec;

use crate::formats::digest::Digest;

/// In place of a body's version, so that no reader takes a note for a session.
pub(crate) const NOTE: u8 = 0;
/// The first byte of an encrypted body or value. No body's version is this, and no JSON starts so.
pub(crate) const ENCRYPTED: u8 = 0xe1;

/// A record's body that no token leads to, and that revoking everyone leaves alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Note {
    pub(crate) kind: u8,
    pub(crate) value: Digest,
}

impl Note {
    /// Says whom an old session may be adopted as.
    pub(crate) const OPEN: u8 = 1;
    /// Holds the salt of the session that an old one became.
    pub(crate) const DONE: u8 = 2;
    /// Names a user who has logged in from a provider's session.
    pub(crate) const PROVIDER: u8 = 3;
    /// Says where a user has such a note, whose login is under way.
    pub(crate) const OPEN_RECEIPT: u8 = 4;
    /// The same, once the login has been made or no longer can be.
    pub(crate) const CLOSED_RECEIPT: u8 = 5;
    /// Holds the times of a subject's latest revocations.
    pub(crate) const FENCE: u8 = 7;
    /// The same, for a user who also has a note of their roles.
    pub(crate) const FENCE_WITH_ROLES: u8 = 8;
    /// Notes of this kind and above have any length. They grant something, so they are no `Note`,
    /// which encryption accepts in plain form.
    const FIRST_LONG: u8 = 128;
    pub(crate) const ROLES: u8 = 128;
    pub(crate) const BROWSERS: u8 = 129;

    pub(crate) fn encode(self) -> Vec<u8> {
        [&[NOTE, self.kind][..], &self.value].concat()
    }

    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        let [NOTE, kind, value @ ..] = bytes else { return None };
        Some(Self { kind: *kind, value: value.try_into().ok()? }).filter(|_| !Self::is_long(bytes))
    }

    pub(crate) fn is_long(bytes: &[u8]) -> bool {
        matches!(bytes, [NOTE, kind, ..] if *kind >= Self::FIRST_LONG)
    }
}
