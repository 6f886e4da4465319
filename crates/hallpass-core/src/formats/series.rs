//! What a record keeps once its token has been replaced.

use alloc::vec::Vec;

use crate::formats::clock::Timestamp;
use crate::formats::digest::{Digest, digest};
use crate::formats::names::Handle;
use crate::formats::token::Token;
use crate::formats::wire::{Reader, Writer};

/// The series that a record admits, where that is not its token's id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Series {
    pub(crate) verifier: Digest,
    /// The verifier of the series that began the present [`Epoch`], unless that was the id.
    pub(crate) epoch: Option<Digest>,
}

/// A session between one login, rotation or change of impersonation and the next.
///
/// Role changes and factors replace the token within an epoch, so a request that was admitted
/// before them may still write, and a form token still counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Epoch {
    pub(crate) handle: Handle,
    pub(crate) began: Option<Digest>,
}

/// How the present token was derived from an earlier one, so that a retry can be given it too.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Derivation {
    pub(crate) salt: Digest,
    pub(crate) until: Timestamp,
    /// The digest of each change that the request made, in order.
    pub(crate) changes: Vec<Digest>,
}

/// The changes that one request has made to its token, with the one that it is making.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Attempt {
    /// The token that the request came with.
    pub(crate) origin: Token,
    pub(crate) derivation: Derivation,
    /// Whether another request has made one of the changes first.
    pub(crate) is_repeat: bool,
    /// Whether one of them is a login.
    pub(crate) logs_in: bool,
}

impl Series {
    pub(crate) fn write(&self, out: &mut Writer) {
        out.raw(&self.verifier);
        out.option(self.epoch, |out, epoch| out.raw(&epoch));
    }

    pub(crate) fn read(input: &mut Reader<'_>) -> Option<Self> {
        Some(Self { verifier: input.array()?, epoch: input.option(Reader::array)? })
    }
}

impl Derivation {
    /// The token that these changes make of `origin`, for the record that `place` leads to.
    pub(crate) fn token(&self, origin: &Token, place: &Token) -> Token {
        let salt = digest("hallpass/changes", &[&self.salt, self.changes.as_flattened()]);
        place.replaced(&origin.stretch(salt))
    }

    pub(crate) fn write(&self, out: &mut Writer) {
        out.raw(&self.salt);
        out.time(self.until);
        out.list(&self.changes, |out, change| out.raw(change));
    }

    pub(crate) fn read(input: &mut Reader<'_>) -> Option<Self> {
        let (salt, until) = (input.array()?, input.time()?);
        Some(Self { salt, until, changes: input.list(Reader::array)? })
    }
}
