//! The note that a revocation leaves, so that a login which is under way cannot outlive it.

use core::time::Duration;

use crate::formats::clock::Timestamp;
use crate::formats::digest::Digest;
use crate::formats::note::Note;
use crate::formats::wire::Reader;

/// A login that comes later after its request's arrival is refused, so no fence need outlast that.
pub(crate) const SLOWEST_LOGIN: Duration = Duration::from_secs(15 * 60);

/// The times of the latest revocations, by the store's clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fence {
    latest: Timestamp,
    /// The latest by anyone but `caller`.
    others: Timestamp,
    /// Who made the last one. No caller is 16 zero bytes.
    pub(crate) caller: Digest,
    /// Whether a login must also read the note of its user's roles.
    pub(crate) has_roles: bool,
}

impl Fence {
    /// From the body and the guard of its record.
    pub(crate) fn decode(body: &[u8], caller: Digest) -> Option<Self> {
        let note = Note::decode(body)
            .filter(|it| matches!(it.kind, Note::FENCE | Note::FENCE_WITH_ROLES))?;
        let (mut value, has_roles) = (Reader(&note.value), note.kind == Note::FENCE_WITH_ROLES);
        Some(Self { latest: value.time()?, others: value.time()?, caller, has_roles })
    }

    pub(crate) fn note(self) -> Note {
        let value =
            (u128::from(self.latest.as_micros()) << 64) + u128::from(self.others.as_micros());
        let kind = if self.has_roles { Note::FENCE_WITH_ROLES } else { Note::FENCE };
        Note { kind, value: value.to_be_bytes() }
    }

    /// A login by `caller` must not have arrived before this.
    pub(crate) fn time_for(self, caller: Digest) -> Timestamp {
        if caller == self.caller && caller != [0; 16] { self.others } else { self.latest }
    }

    pub(crate) fn with_roles(self) -> Self {
        Self { has_roles: true, ..self }
    }

    /// With one more revocation.
    pub(crate) fn raised(self, caller: Digest, at: Timestamp) -> Self {
        Self { latest: self.latest.max(at), others: self.time_for(caller), caller, ..self }
    }
}
