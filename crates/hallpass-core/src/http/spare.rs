//! Spare tokens: those that a client was handed although the store may not have taken them.

use alloc::format;
use alloc::string::String;

use crate::formats::clock::Timestamp;
use crate::formats::digest::digest;
use crate::formats::token::{Token, Transport};
use crate::formats::wire::to_text;
use crate::http::text::split_once;

/// How many spares are read. Only requests that fail side by side leave more than [`KEPT_SPARES`].
pub(crate) const MAX_SPARES: usize = 8;
/// How many a client keeps when it is handed another.
pub(crate) const KEPT_SPARES: usize = 3;
/// The response header that hands a bearer client its token together with the spares.
pub(crate) const BEARER_HEADER: &str = "session-token";

/// What a spare cookie holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spare {
    pub(crate) token: Token,
    pub(crate) since: Timestamp,
}

impl Spare {
    pub(crate) const ENDING_LENGTH: usize = 4;

    pub(crate) fn parse(value: &[u8]) -> Option<Self> {
        let (token, since) = split_once(value, b'.')?;
        let token = Token::parse(token).filter(|token| token.transport == Transport::Cookie)?;
        Some(Self {
            token,
            since: Timestamp::from_micros(str::from_utf8(since).ok()?.parse().ok()?),
        })
    }

    pub(crate) fn value(&self) -> String {
        format!("{}.{}", self.token.expose(), self.since.as_micros())
    }

    /// Each spare cookie has a name of its own, so that a retry which fails too overwrites nothing.
    pub(crate) fn ending(&self) -> String {
        let [a, b, c, ..] = digest("hallpass/spare", &[&self.token.series_verifier()]);
        to_text(&[a, b, c])
    }
}
