//! The one hash construction that every name and verifier is built from.

use sha2::{Digest as _, Sha256};
use subtle::ConstantTimeEq;

pub(crate) type Digest = [u8; 16];

/// The first half of SHA-256 over `label`, a zero byte and `parts`.
///
/// Parts are not delimited, so only the last may vary in length.
pub(crate) fn digest(label: &str, parts: &[&[u8]]) -> Digest {
    let mut hash = Sha256::new();
    hash.update(label);
    hash.update([0]);
    for part in parts {
        hash.update(part);
    }
    hash.finalize().first_chunk().copied().unwrap_or_default()
}

/// Compares in constant time.
pub(crate) fn same(a: &Digest, b: &Digest) -> bool {
    u128::from_ne_bytes(*a).ct_eq(&u128::from_ne_bytes(*b)).into()
}
