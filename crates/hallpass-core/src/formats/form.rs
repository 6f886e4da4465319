//! Form tokens. Each is masked afresh, so that compressed pages leak nothing (BREACH).

use alloc::string::String;
use core::fmt;

use crate::formats::digest::{Digest, digest};
use crate::formats::names::Realm;
use crate::formats::token::Entropy;
use crate::formats::wire::{Reader, from_text, to_text};

/// What a form cookie holds. Without a session, form tokens rest on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FormSeed([u8; 16]);

impl FormSeed {
    /// Shares no byte with the mask that is cut from the same entropy.
    pub(crate) fn new(entropy: &Entropy) -> Self {
        Self(entropy.cut(16))
    }

    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        from_text(text).map(Self)
    }

    pub(crate) fn to_text(self) -> String {
        to_text(&self.0)
    }

    pub(crate) fn secret(self, realm: Option<Realm>) -> Digest {
        digest("hallpass/form-cookie", &[&self.0, Realm::suffix(realm.as_ref())])
    }
}

impl fmt::Debug for FormSeed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("FormSeed(redacted)")
    }
}

pub(crate) fn mask_secret(secret: Digest, entropy: &Entropy) -> String {
    let mask = entropy.series();
    to_text(&[mask, xor(mask, secret)].concat())
}

pub(crate) fn unmask(form_token: &str) -> Option<Digest> {
    let bytes = from_text::<32>(form_token.as_bytes())?;
    let mut reader = Reader(&bytes);
    Some(xor(reader.array()?, reader.array()?))
}

fn xor(a: Digest, b: Digest) -> Digest {
    (u128::from_ne_bytes(a) ^ u128::from_ne_bytes(b)).to_ne_bytes()
}
