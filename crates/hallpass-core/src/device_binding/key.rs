//! A session's binding to a key in the browser, and the short-lived cookie that proves it.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::formats::bounded::push_bounded;
use crate::formats::clock::Timestamp;
use crate::formats::digest::{Digest, digest, same};
use crate::formats::token::Entropy;
use crate::formats::wire::{Reader, Writer, from_text, to_text};

/// A reply that carries a proof may be lost, so the latest few all count until they expire.
const MAX_PROOFS: usize = 8;

/// An uncompressed P-256 point, without its first byte.
pub(crate) type PublicKey = [u8; 64];
pub(crate) type Challenge = [u8; 16];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DeviceBinding {
    /// A login whose browser has yet to be asked for a key.
    Eligible,
    Invited(Challenge),
    Bound(Box<BoundKey>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BoundKey {
    pub(crate) key: PublicKey,
    pub(crate) registered: Timestamp,
    /// What the next refresh must sign. It stays until then or until it expires, so that no thief
    /// can churn it.
    pub(crate) challenge: Challenge,
    /// The verifiers of the latest proofs, oldest first.
    proofs: Vec<Digest>,
}

/// What the proof cookie holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct DeviceProof {
    pub(crate) expires: Timestamp,
    secret: [u8; 24],
}

impl DeviceBinding {
    pub(crate) fn write(&self, out: &mut Writer) {
        match self {
            Self::Eligible => out.raw(&[0]),
            Self::Invited(challenge) => {
                out.raw(&[1]);
                out.raw(challenge);
            }
            Self::Bound(bound) => {
                out.raw(&[2]);
                out.raw(&bound.key);
                out.time(bound.registered);
                out.raw(&bound.challenge);
                out.list(&bound.proofs, |out, verifier| out.raw(verifier));
            }
        }
    }

    pub(crate) fn read(input: &mut Reader<'_>) -> Option<Self> {
        Some(match input.u8()? {
            0 => Self::Eligible,
            1 => Self::Invited(input.array()?),
            2 => Self::Bound(Box::new(BoundKey {
                key: input.array()?,
                registered: input.time()?,
                challenge: input.array()?,
                proofs: input.list(Reader::array)?,
            })),
            _ => return None,
        })
    }
}

impl BoundKey {
    pub(crate) fn new(key: PublicKey, registered: Timestamp) -> Self {
        Self { key, registered, challenge: [0; 16], proofs: Vec::new() }
    }

    /// Uses the open challenge up, for a proof that lasts until `expires`.
    pub(crate) fn grant(&mut self, expires: Timestamp, entropy: &Entropy) -> DeviceProof {
        let proof = DeviceProof { expires, secret: entropy.cut(16) };
        self.challenge = entropy.series();
        push_bounded(&mut self.proofs, proof.verifier(), MAX_PROOFS);
        proof
    }

    pub(crate) fn has_granted(&self, proof: &DeviceProof) -> bool {
        let verifier = proof.verifier();
        self.proofs.iter().any(|granted| same(granted, &verifier))
    }
}

impl DeviceProof {
    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        let bytes = from_text::<32>(text)?;
        let mut input = Reader(&bytes);
        Some(Self { expires: input.time()?, secret: input.array()? })
    }

    pub(crate) fn to_text(self) -> String {
        to_text(&[&self.expires.as_micros().to_be_bytes()[..], &self.secret].concat())
    }

    /// It covers the expiry, so a proof whose expiry was altered is one that nobody granted.
    pub(crate) fn verifier(&self) -> Digest {
        digest("hallpass/proof", &[&self.expires.as_micros().to_be_bytes(), &self.secret])
    }
}

impl fmt::Debug for DeviceProof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("DeviceProof(redacted)")
    }
}
