//! The app's keys, and what it has chosen to do with them.

use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;

use crate::encryption::cipher::{Cipher, MARK, derive};
use crate::error::{Error, ErrorKind};
use crate::formats::digest::digest;
use crate::formats::names::Owner;

/// A secret of 32 random bytes. It cannot be printed or serialized.
///
/// It is parsed from standard base64, as `openssl rand -base64 32` writes it.
///
/// ```
/// # use hallpass_core::encryption::EncryptionKey;
/// let key: EncryptionKey = "q83vEjRWeJCrze8SNFZ4kKvN7xI0VniQq83vEjRWeJA=".parse()?;
/// assert_eq!(format!("{key:?}"), "EncryptionKey(redacted)");
/// # Ok::<(), hallpass_core::Error>(())
/// ```
#[derive(Clone)]
pub struct EncryptionKey([u8; 32]);

impl EncryptionKey {
    /// A key from bytes, which must come from a cryptographic generator.
    ///
    /// ```
    /// # use hallpass_core::encryption::EncryptionKey;
    /// # fn read_from_the_vault() -> [u8; 32] { [7; 32] }
    /// let key = EncryptionKey::new(read_from_the_vault());
    /// assert_eq!(format!("{key:?}"), "EncryptionKey(redacted)");
    /// ```
    pub fn new(bytes: [u8; 32]) -> Self {
        Self(bytes)
    }
}

/// White space around the key is ignored. The error does not repeat the text.
impl FromStr for EncryptionKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bytes = STANDARD.decode(text.trim()).ok().and_then(|bytes| bytes.try_into().ok());
        bytes.map(Self).ok_or_else(|| {
            misuse("an encryption key is 32 bytes in standard base64, as from `openssl rand -base64 32`")
        })
    }
}

impl fmt::Debug for EncryptionKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("EncryptionKey(redacted)")
    }
}

/// The keys with which sessions are encrypted in the store, and what becomes of plain sessions.
#[derive(Clone, Debug)]
#[must_use]
pub struct Encryption {
    keys: Vec<EncryptionKey>,
    plain: Plain,
    index_key: Option<EncryptionKey>,
}

/// What becomes of records that are not encrypted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Plain {
    Refused,
    /// They are read, and encrypted when they next change.
    Converted,
    /// They stay plain, and new records are plain too.
    Kept,
}

impl Encryption {
    /// Encrypts with the first of `keys`, and reads what any of them encrypted.
    ///
    /// ```
    /// # use hallpass_core::encryption::{Encryption, EncryptionKey};
    /// # let (new_key, old_key) = (EncryptionKey::new([1; 32]), EncryptionKey::new([2; 32]));
    /// let encryption = Encryption::new([new_key, old_key]);
    /// # assert!(hallpass_core::encryption::Keyring::new(encryption).is_ok());
    /// ```
    pub fn new(keys: impl IntoIterator<Item = EncryptionKey>) -> Self {
        Self { keys: keys.into_iter().collect(), plain: Plain::Refused, index_key: None }
    }

    /// Also accepts sessions that are not encrypted, and encrypts each when it next changes.
    ///
    /// Use it only while encryption is being turned on: as long as it is set, whoever can write to
    /// the store can still make a session.
    ///
    /// ```
    /// # use hallpass_core::encryption::{Encryption, EncryptionKey};
    /// # let key = EncryptionKey::new([1; 32]);
    /// let encryption = Encryption::new([key]).accept_plain();
    /// # assert!(hallpass_core::encryption::Keyring::new(encryption).is_ok());
    /// ```
    pub fn accept_plain(self) -> Self {
        Self { plain: self.plain.max(Plain::Converted), ..self }
    }

    /// Reads plain and encrypted sessions, but encrypts none that is new or plain.
    ///
    /// Deploy this first if servers without keys keep running during a deploy: they would take an
    /// encrypted session for no session.
    ///
    /// ```
    /// # use hallpass_core::encryption::{Encryption, EncryptionKey};
    /// # let key = EncryptionKey::new([1; 32]);
    /// let encryption = Encryption::new([key]).standby();
    /// # assert!(hallpass_core::encryption::Keyring::new(encryption).is_ok());
    /// ```
    pub fn standby(self) -> Self {
        Self { plain: Plain::Kept, ..self }
    }

    /// Keeps readers of the store from confirming a guess at whose session a record is.
    ///
    /// A store finds a user's sessions by a hash of the user id, and this puts `key` into that
    /// hash. The key cannot rotate: adding, changing or removing it makes every session unusable.
    ///
    /// ```
    /// # use hallpass_core::encryption::{Encryption, EncryptionKey};
    /// # let (key, index_key) = (EncryptionKey::new([1; 32]), EncryptionKey::new([2; 32]));
    /// let encryption = Encryption::new([key]).index_key(index_key);
    /// # assert!(hallpass_core::encryption::Keyring::new(encryption).is_ok());
    /// ```
    pub fn index_key(self, key: EncryptionKey) -> Self {
        Self { index_key: Some(key), ..self }
    }
}

/// Parses keys that commas separate, for a list that comes from one environment variable.
impl FromStr for Encryption {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.split(',').map(str::parse).collect::<Result<Vec<_>, _>>().map(Self::new)
    }
}

/// An [`Encryption`] that can work, ready for use.
#[derive(Clone)]
pub struct Keyring {
    pub(super) first: RecordKey,
    others: Vec<RecordKey>,
    pub(super) plain: Plain,
    index_key: Option<EncryptionKey>,
    /// What keeps the handle of a user's fence from confirming a guess at their id.
    pub(super) disguise: Option<[u8; 16]>,
}

#[derive(Clone)]
pub(super) struct RecordKey {
    pub(super) id: KeyId,
    pub(super) cipher: Cipher,
}

/// Four bytes that name a key, and four that tell a name from a damaged one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct KeyId(pub(super) [u8; 8]);

impl KeyId {
    fn new([a, b, c, d]: [u8; 4]) -> Self {
        let [e, f, g, h, ..] = digest("hallpass/key-id", &[&[a, b, c, d]]);
        Self([a, b, c, d, e, f, g, h])
    }

    pub(super) fn is_whole(self) -> bool {
        let [a, b, c, d, ..] = self.0;
        self == Self::new([a, b, c, d])
    }
}

impl Keyring {
    /// Checks `encryption`.
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`], saying what cannot work.
    pub fn new(Encryption { keys, plain, index_key }: Encryption) -> Result<Self, Error> {
        if index_key.is_some() && plain != Plain::Refused {
            return Err(misuse(
                "`index_key` cannot be combined with `accept_plain` or `standby`: \
                revoking a user would miss their plain sessions",
            ));
        }
        // A record in another index would escape revocation, so it must not open.
        let index = index_key.as_ref().map_or(&[][..], |key| &key.0);
        let mut keys = keys.iter().map(|key| RecordKey {
            id: KeyId::new(derive(&key.0, "hallpass/key-name", index)),
            cipher: Cipher::new(&derive(&key.0, "hallpass/record-key", index)),
        });
        let first = keys.next().ok_or_else(|| misuse("encryption needs at least one key"))?;
        let others = keys.collect();
        let disguise = index_key.as_ref().map(|key| derive(&key.0, "hallpass/disguise", &[]));
        Ok(Self { first, others, plain, index_key, disguise })
    }

    /// Whether a stored `body` is encrypted with a key that is not among `keys`.
    pub fn lacks_key_of(keys: Option<&Self>, body: &[u8]) -> bool {
        let Some(&[MARK, ref id @ ..]) = body.first_chunk::<9>() else { return false };
        KeyId(*id).is_whole() && keys.is_none_or(|keys| keys.find(KeyId(*id)).is_none())
    }

    pub(super) fn find(&self, id: KeyId) -> Option<&RecordKey> {
        [&self.first].into_iter().chain(&self.others).find(|key| key.id == id)
    }

    /// The name under which the store indexes `owner`'s records. It stays in `owner`'s shard.
    pub(super) fn stored_owner(&self, owner: Owner) -> Owner {
        let Some(key) = &self.index_key else { return owner };
        Owner::in_shard_of(owner, derive(&key.0, "hallpass/index", owner.as_bytes()))
    }
}

impl fmt::Debug for Keyring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Keyring").field("plain", &self.plain).finish_non_exhaustive()
    }
}

fn misuse(message: &'static str) -> Error {
    Error::new(ErrorKind::Misuse, message)
}
