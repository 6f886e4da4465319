//! The names a store files records under. None of them signs anyone in.

use core::fmt;
use core::str::FromStr;

use crate::error::{Error, ErrorKind};
use crate::formats::digest::{Digest, digest};
use crate::formats::wire::{Reader, from_text, to_text_in};

/// One of 4,096 partitions. All of a user's sessions share one, and no commit spans two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shard(u16);

impl Shard {
    /// How many shards there are.
    pub const COUNT: u16 = 4096;
    /// Shard 0.
    pub const FIRST: Self = Self(0);

    /// The shard with this number, if it is below [`Shard::COUNT`].
    pub fn new(number: u16) -> Option<Self> {
        (number < Self::COUNT).then_some(Self(number))
    }

    /// The shard's number.
    pub fn number(self) -> u16 {
        self.0
    }

    /// This shard and all later ones, in order.
    pub fn onwards(self) -> impl Iterator<Item = Self> {
        (self.0..Self::COUNT).map(Self)
    }

    pub(crate) fn from_leading_bits(bytes: [u8; 2]) -> Self {
        Self(u16::from_be_bytes(bytes) >> 4)
    }
}

/// A session's public name. Nobody can log in with it, so it is safe to show, to log and to put in
/// a URL.
///
/// An app only needs to turn it into text and back. The methods are for the authors of stores.
///
/// ```
/// # use hallpass_core::Handle;
#[doc = include_str!("../example_login.txt")]
/// # let handle = signed_in("alice".into(), "").1.unwrap().handle;
/// let in_the_form = handle.to_string();
/// assert_eq!(in_the_form.parse::<Handle>()?, handle); // Ready for `session.revoke`.
/// # Ok::<(), hallpass_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle {
    shard: Shard,
    id: Digest,
}

impl Handle {
    /// The lowest, from which a scan of all records starts.
    pub const FIRST: Self = Self { shard: Shard::FIRST, id: [0; 16] };

    /// Joins the two parts that a store keeps.
    pub fn new(shard: Shard, id: [u8; 16]) -> Self {
        Self { shard, id }
    }

    /// The record's shard.
    pub fn shard(&self) -> Shard {
        self.shard
    }

    /// The record's name within its shard.
    pub fn id(&self) -> &[u8; 16] {
        &self.id
    }

    /// The shard's number, big-endian, then the id.
    pub fn to_bytes(&self) -> [u8; 18] {
        let mut bytes = [0; 18];
        let (shard, id) = bytes.split_at_mut(2);
        shard.copy_from_slice(&self.shard.0.to_be_bytes());
        id.copy_from_slice(&self.id);
        bytes
    }

    /// The inverse of [`Handle::to_bytes`].
    pub fn from_bytes(bytes: [u8; 18]) -> Option<Self> {
        let mut reader = Reader(&bytes);
        Some(Self::new(Shard::new(u16::from_be_bytes(reader.array()?))?, reader.array()?))
    }
}

impl fmt::Display for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(to_text_in(&self.to_bytes(), &mut [0; 24]).ok_or(fmt::Error)?)
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Handle({self})")
    }
}

impl FromStr for Handle {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        from_text(text.as_bytes())
            .and_then(Self::from_bytes)
            .ok_or_else(|| Error::new(ErrorKind::Invalid, "that is not a session handle"))
    }
}

/// The digest of a user id, under which a store indexes that user's sessions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Owner(Digest);

impl Owner {
    /// The heir of an anonymous token that was replaced without a login.
    pub(crate) const NOBODY: Self = Self([0; 16]);

    /// The owner of `user`'s sessions outside any realm.
    pub fn of(user: &str) -> Self {
        Self(digest("hallpass/owner", &[user.as_bytes()]))
    }

    pub(crate) fn within(realm: Option<Realm>, user: &str) -> Self {
        match realm {
            Some(realm) => Self(digest("hallpass/realm-owner", &[&realm.0, user.as_bytes()])),
            None => Self::of(user),
        }
    }

    /// The owner of this user's pending logins, which the cap therefore does not count.
    pub(crate) fn pending_logins(self) -> Self {
        Self::in_shard_of(self, digest("hallpass/pending-owner", &[&self.0]))
    }

    /// `other`'s shard, followed by the rest of `digest`.
    pub(crate) fn in_shard_of(other: Self, digest: Digest) -> Self {
        let (other, below_shard) = (u128::from_be_bytes(other.0), u128::MAX >> 12);
        Self((other & !below_shard | u128::from_be_bytes(digest) & below_shard).to_be_bytes())
    }

    /// The inverse of [`Owner::as_bytes`].
    pub fn from_bytes(bytes: [u8; 16]) -> Self {
        Self(bytes)
    }

    /// The digest.
    pub fn as_bytes(&self) -> &[u8; 16] {
        &self.0
    }

    /// The shard that holds all of this owner's records.
    pub fn shard(&self) -> Shard {
        let [high, low, ..] = self.0;
        Shard::from_leading_bits([high, low])
    }
}

/// The digest of a realm's name. It goes into every handle and owner of that realm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Realm(pub(crate) Digest);

impl Realm {
    pub(crate) fn of(name: &str) -> Self {
        Self(digest("hallpass/realm", &[name.as_bytes()]))
    }

    /// What a realm adds to a digest's input: without one, nothing.
    pub(crate) fn suffix(realm: Option<&Self>) -> &[u8] {
        realm.map_or(&[], |realm| &realm.0)
    }
}
