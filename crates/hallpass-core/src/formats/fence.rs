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
}

impl Fence {
    /// From the body and the guard of its record.
    pub(crate) fn decode(body: &[u8], caller: Digest) -> Option<Self> {
        let note = Note::decode(body).filter(|note| note.kind == Note::FENCE)?;
        let mut value = Reader(&note.value);
        Some(Self { latest: value.time()?, others: value.time()?, caller })
    }

    pub(crate) fn note(self) -> Note {
        let value =
            (u128::from(self.latest.as_micros()) << 64) + u128::from(self.others.as_micros());
        Note { kind: Note::FENCE, value: value.to_be_bytes() }
    }

    /// A login by `caller` must not have arrived before this.
    pub(crate) fn time_for(self, caller: Digest) -> Timestamp {
        if caller == self.caller && caller != [0; 16] { self.others } else { self.latest }
    }

    /// With one more revocation.
    pub(crate) fn raised(self, caller: Digest, at: Timestamp) -> Self {
        Self { latest: self.latest.max(at), others: self.time_for(caller), caller }
    }
}
