//! Form tokens. Each is masked afresh, so that compressed pages leak nothing (BREACH).

use alloc::string::String;

use crate::formats::digest::{Digest, same};
use crate::formats::token::{Entropy, Token};
use crate::formats::wire::{Reader, from_text, to_text};

pub(crate) fn issue_form_token(token: &Token, entropy: &Entropy) -> String {
    let mask = entropy.series();
    to_text(&[mask, xor(mask, token.form_secret())].concat())
}

pub(crate) fn is_form_token(token: &Token, form_token: &str) -> bool {
    unmask(form_token).is_some_and(|secret| same(&secret, &token.form_secret()))
}

fn unmask(form_token: &str) -> Option<Digest> {
    let bytes = from_text::<32>(form_token.as_bytes())?;
    let mut reader = Reader(&bytes);
    Some(xor(reader.array()?, reader.array()?))
}

fn xor(a: Digest, b: Digest) -> Digest {
    (u128::from_ne_bytes(a) ^ u128::from_ne_bytes(b)).to_ne_bytes()
}
