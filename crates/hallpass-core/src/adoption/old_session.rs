//! What another library knows of a session, and how much of it fits in one of ours.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::adoption::secret::OldSecret;
use crate::error::{Error, ErrorKind};
use crate::formats::clock::Timestamp;
use crate::formats::data::Data;
use crate::formats::token::Transport;
use crate::ops::login::intent::Login;
use crate::settings::choices::{Limits, Settings};

/// Tokens are derived from the id, so a shorter one could be guessed from a dump of the store.
const MIN_ID_BYTES: usize = 16;

/// A session of another library, as it is to be adopted.
///
/// ```
/// # use hallpass_core::{OldSession, Timestamp};
/// # let (id, expires) = ("kq3Zr8w1T0uYb5nC2xVd7A", Timestamp::default());
/// let old = OldSession::new(id, expires).signed_in("alice").json("cart", r#"["book"]"#);
/// // A log shows the user and the keys, but neither the id nor a value.
/// let log = format!("{old:?}");
/// assert!(log.contains("alice") && log.contains("cart"));
/// assert!(!log.contains(id) && !log.contains("book"));
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
#[must_use]
pub struct OldSession {
    pub(super) id: OldSecret,
    pub(super) expires: Timestamp,
    pub(super) login: Option<Login>,
    values: BTreeMap<String, Vec<u8>>,
}

impl OldSession {
    /// An anonymous session without data, which the old library keeps until `expires`.
    ///
    /// `id` is its secret id: at least 16 bytes that cannot be guessed, and the same bytes for
    /// every spelling of the cookie that the old library accepts. Each id is adopted once.
    ///
    /// ```
    /// # use hallpass_core::{OldSession, Timestamp};
    /// # let (id, expires) = ([7; 16], Timestamp::default());
    /// let visitor = OldSession::new(id, expires);
    /// # assert_ne!(visitor, OldSession::new([8; 16], expires));
    /// ```
    pub fn new(id: impl Into<Vec<u8>>, expires: impl Into<Timestamp>) -> Self {
        let (id, expires) = (OldSecret(id.into()), expires.into());
        Self { id, expires, login: None, values: BTreeMap::new() }
    }

    /// Makes it a user's. Pass a user id, or a [`Login`] that is not for a bearer token.
    ///
    /// ```
    /// # use hallpass_core::{OldSession, Timestamp};
    /// # let (id, expires) = ([7; 16], Timestamp::default());
    /// let alice = OldSession::new(id, expires).signed_in("alice");
    /// assert_eq!(alice, OldSession::new(id, expires).signed_in(hallpass_core::Login::new("alice")));
    /// ```
    pub fn signed_in(self, login: impl Into<Login>) -> Self {
        let mut login = login.into();
        login.fields.adopted = true;
        Self { login: Some(login), ..self }
    }

    /// Adds a value, as JSON text.
    ///
    /// ```
    /// # use hallpass_core::{OldSession, Timestamp};
    /// # let (id, expires) = ([7; 16], Timestamp::default());
    /// let shopper = OldSession::new(id, expires).json("cart", r#"["book"]"#);
    /// // A key holds its latest value.
    /// assert_eq!(shopper.json("cart", "[]"), OldSession::new(id, expires).json("cart", "[]"));
    /// ```
    pub fn json(mut self, key: impl Into<String>, value: impl Into<Vec<u8>>) -> Self {
        self.values.insert(key.into(), value.into());
        self
    }

    /// Adds what the visitor has stored with us since, as a login would inherit it.
    pub(super) fn inherit(&mut self, data: &Data) {
        let own = data.iter().filter(|(key, _)| !Data::is_reserved(key));
        self.values.extend(own.map(|(key, value)| (key.into(), value.into())));
    }

    pub(super) fn is_over_or_empty(&self, now: Timestamp) -> bool {
        self.expires <= now || (self.login.is_none() && self.values.is_empty())
    }

    pub(super) fn check(&self, settings: &Settings) -> Result<(), Error> {
        let misuse = |message| Err(Error::new(ErrorKind::Misuse, message));
        match &self.login {
            _ if self.id.0.len() < MIN_ID_BYTES => misuse("an old id needs at least 16 bytes"),
            Some(login) if login.transport == Transport::Bearer => {
                misuse("a cookie cannot be adopted as a bearer login")
            }
            Some(login) if login.fields.provider.is_some() => {
                misuse("an adopted login cannot name a provider's session")
            }
            Some(login) => login.check(settings),
            None => Ok(()),
        }
    }

    /// As many values as `limits` allow, which are the smallest, and the keys of the others.
    pub(super) fn data(&self, limits: Limits) -> (Data, Vec<String>) {
        let mut values: Vec<_> = self.values.iter().map(|(k, v)| (&**k, &**v)).collect();
        values.sort_by_key(|(key, value)| key.len() + value.len());
        let (mut kept, mut left_out, mut bytes) = (Vec::new(), Vec::new(), 0);
        for (key, value) in values {
            let size = key.len() + value.len();
            // A key above `key_bytes` can still be read and removed, so it stays.
            let is_storable = !Data::is_reserved(key) && u16::try_from(key.len()).is_ok();
            if is_storable && kept.len() < limits.keys && bytes + size <= limits.data_bytes {
                bytes += size;
                kept.push((key, value));
            } else {
                left_out.push(key.into());
            }
        }
        (kept.into_iter().collect(), left_out)
    }
}

/// Shows the keys only: apps keep secrets in values.
impl fmt::Debug for OldSession {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut f = f.debug_struct("OldSession");
        f.field("login", &self.login).field("keys", &self.values.keys()).finish_non_exhaustive()
    }
}
