//! The cookies of sessions without a user. Each has a name of its own, so no response can overwrite
//! a login's cookie or another visitor's.

use alloc::string::String;
use alloc::vec::Vec;

use crate::formats::data::Data;
use crate::formats::digest::digest;
use crate::formats::token::{Token, Transport};
use crate::formats::wire::to_text;

/// How many are read, and how many one response removes. Proxies limit the size of both headers.
pub(crate) const MAX_VISITORS: usize = 16;

/// A visitor's cookie that a request has brought.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VisitorCookie {
    pub(crate) ending: Ending,
    /// `None` if it is malformed, or one too many.
    pub(crate) token: Option<Token>,
}

/// What follows the common part of the name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ending {
    /// Without the `__Host-` prefix there is one name, since a sibling host could plant others.
    None,
    /// For requests that can come by the hundred.
    Shared(String),
    /// That of one series of one session.
    Own(String),
}

/// Requests that can come by the hundred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Crowd {
    /// The site's own. They have a name for each set of keys, since those may be a login's `state`.
    Scripts,
    /// Images, frames and what other sites start, which have 32 names whatever they write.
    Embedded,
}

impl Ending {
    pub(crate) fn own(token: &Token) -> Self {
        let [a, b, c, ..] = *token.tombstone().id();
        Self::Own(to_text(&[a, b, c]))
    }

    /// It goes by the keys, so requests that share a cookie seldom lose anything but the same value.
    pub(crate) fn shared(crowd: Crowd, data: &Data) -> Self {
        let keys: Vec<&[u8]> = data.iter().map(|(key, _)| key.as_bytes()).collect();
        let [a, b, ..] = digest("hallpass/keys", &keys);
        Self::Shared(match crowd {
            Crowd::Scripts => to_text(&[a, b]),
            Crowd::Embedded => alloc::format!("{:02}", a % 32),
        })
    }

    pub(super) fn parse(text: &[u8]) -> Option<Self> {
        let is_safe = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
        let rest = text.strip_prefix(b"-").filter(|rest| rest.iter().all(is_safe));
        match rest.and_then(|rest| str::from_utf8(rest).ok()) {
            _ if text.is_empty() => Some(Self::None),
            Some(rest) if matches!(rest.len(), 2 | 3) => Some(Self::Shared(rest.into())),
            Some(rest) if rest.len() == 4 => Some(Self::Own(rest.into())),
            _ => None,
        }
    }

    pub(super) fn after(&self, stem: &str) -> String {
        match self {
            Self::None => stem.into(),
            Self::Shared(ending) | Self::Own(ending) => [stem, "-", ending].concat(),
        }
    }
}

/// Adds a cookie to those that a request has brought. Of two with one name, the later counts.
pub(super) fn present(cookies: &mut Vec<VisitorCookie>, ending: Ending, value: &[u8]) {
    let token = Token::parse(value).filter(|token| token.transport == Transport::Cookie);
    let has_room = cookies.len() < 8 * MAX_VISITORS;
    match cookies.iter_mut().find(|cookie| cookie.ending == ending) {
        Some(earlier) => earlier.token = token.or(earlier.token.take()),
        None => cookies.extend(has_room.then_some(VisitorCookie { ending, token })),
    }
}

/// Browsers send the oldest first. That one has the cart, and the latest are those in progress.
pub(super) fn drop_surplus(cookies: &mut [VisitorCookie]) {
    let surplus = cookies.len().saturating_sub(MAX_VISITORS);
    cookies.iter_mut().skip(1).take(surplus).for_each(|cookie| cookie.token = None);
}
