//! The value of the cookie by which a browser is known.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use crate::formats::digest::{Digest, digest};
use crate::formats::names::Owner;
use crate::formats::wire::{from_text, to_text};

/// The longest that browsers keep a cookie.
pub(super) const KNOWN_FOR: Duration = Duration::from_secs(400 * 86_400);
/// How many users one browser can be known to.
const MAX_SECRETS: usize = 16;

/// One secret for each user, the latest first. So one user's new secret leaves the others' alone.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct BrowserCookie(pub(super) Vec<Digest>);

/// What a request has done about its browser, or has yet to do.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Acquaintance {
    /// The user whose login is to make the browser known as the response leaves.
    pub(super) unmet: Option<Owner>,
    pub(super) handed: Option<BrowserCookie>,
}

impl BrowserCookie {
    pub(crate) fn present(&mut self, value: &[u8]) {
        let room = MAX_SECRETS - self.0.len();
        self.0.extend(value.split(|byte| *byte == b'.').take(room).filter_map(from_text));
    }

    /// With `new` at the front, and without `old`.
    pub(super) fn with(&self, new: Digest, old: Option<Digest>) -> Self {
        let others = self.0.iter().copied().filter(|other| Some(*other) != old);
        Self([new].into_iter().chain(others).take(MAX_SECRETS).collect())
    }

    pub(super) fn value(&self) -> String {
        Vec::from_iter(self.0.iter().map(|secret| to_text(secret))).join(".")
    }
}

pub(super) fn verifier(user: Owner, secret: &Digest) -> Digest {
    digest("hallpass/browser", &[user.as_bytes(), secret])
}

impl fmt::Debug for BrowserCookie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("BrowserCookie(redacted)")
    }
}
