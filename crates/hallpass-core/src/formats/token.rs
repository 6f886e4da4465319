//! What the client holds, and the randomness it is made from.

use alloc::string::String;
use core::fmt;
use core::hash::{Hash, Hasher};

use subtle::ConstantTimeEq as _;

use crate::formats::digest::{Digest, digest};
use crate::formats::names::{Handle, Owner, Realm, Shard};
use crate::formats::wire::{Reader, from_text, to_text};

/// The version of a token whose id is its series.
const VERSION: u8 = 1;
const WITH_ID: u8 = 2;

/// Fresh random bytes for one operation.
///
/// They must come from a cryptographic generator and be used once: tokens are cut from them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Entropy([u8; Self::LENGTH]);

impl Entropy {
    /// How many bytes an operation takes.
    pub const LENGTH: usize = 50;

    /// Wraps random bytes.
    pub fn new(bytes: [u8; Self::LENGTH]) -> Self {
        Self(bytes)
    }

    /// Bytes that follow from a secret, in place of random ones. `block` gives the first, the second
    /// and the third 16.
    pub(crate) fn derived(block: impl Fn(u8) -> Digest) -> Self {
        let mut bytes = [0; Self::LENGTH];
        bytes.iter_mut().zip((0..3).flat_map(block)).for_each(|(to, from)| *to = from);
        Self(bytes)
    }

    pub(crate) fn cut<const N: usize>(&self, from: usize) -> [u8; N] {
        let mut piece = [0; N];
        piece.iter_mut().zip(self.0.iter().skip(from)).for_each(|(to, from)| *to = *from);
        piece
    }

    pub(crate) fn series(&self) -> [u8; 16] {
        self.cut(0)
    }

    fn secret(&self) -> [u8; 24] {
        self.cut(16)
    }

    pub(crate) fn shard(&self) -> Shard {
        Shard::from_leading_bits(self.cut(40))
    }

    /// Names a write. Stores see it, so it shares no byte with a token.
    pub(crate) fn id(&self) -> u64 {
        u64::from_be_bytes(self.cut(42))
    }
}

impl fmt::Debug for Entropy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Entropy(redacted)")
    }
}

/// How a token travels. It is hashed into the handle, so a token cannot change transport.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Transport {
    Cookie = 0,
    Bearer = 1,
}

/// The credential that a client holds. `Debug` redacts it, and it has no `Display`.
#[derive(Clone, Eq)]
pub struct Token {
    pub(crate) transport: Transport,
    shard: Shard,
    /// Leads to the record, and stays for as long as that does.
    id: [u8; 16],
    /// Changes at each replacement.
    series: [u8; 16],
    pub(crate) generation: u32,
    secret: [u8; 24],
    /// Where it was presented or issued. That is no part of its text, but decides its handle.
    pub(crate) realm: Option<Realm>,
}

impl Token {
    /// Reads a token's text. `None` if it is malformed or of an unknown version.
    pub fn parse(text: &[u8]) -> Option<Self> {
        match text.len() {
            64 => Self::read(VERSION, &from_text::<48>(text)?),
            _ => Self::read(WITH_ID, &from_text::<64>(text)?),
        }
    }

    /// The token's 64 or 86 URL-safe characters. Whoever reads them holds the session.
    pub fn expose(&self) -> String {
        let (prefix, generation) = (self.prefix(self.version()), self.generation.to_be_bytes());
        let id = if self.has_own_id() { &self.id[..] } else { &[] };
        to_text(&[&prefix[..], id, &self.series, &generation, &self.secret].concat())
    }

    /// The public name of the token's session. A token that was parsed is outside any realm.
    pub fn handle(&self) -> Handle {
        let parts = [&self.prefix(VERSION)[..], &self.id, Realm::suffix(self.realm.as_ref())];
        Handle::new(self.shard, digest("hallpass/handle", &parts))
    }

    /// Where this series leaves its tombstone when it is replaced.
    pub(crate) fn tombstone(&self) -> Handle {
        Handle::new(self.shard, digest("hallpass/tombstone", &[self.handle().id(), &self.series]))
    }

    pub(crate) fn issue(
        transport: Transport,
        shard: Shard,
        realm: Option<Realm>,
        entropy: &Entropy,
    ) -> Self {
        let (series, secret) = (entropy.series(), entropy.secret());
        Self { transport, shard, id: series, series, generation: 0, secret, realm }
    }

    pub(crate) fn renewed(&self, generation: u32, entropy: &Entropy) -> Self {
        Self { generation, secret: entropy.secret(), ..self.clone() }
    }

    /// A token of another series, for the same record.
    pub(crate) fn replaced(&self, entropy: &Entropy) -> Self {
        Self { series: entropy.series(), generation: 0, secret: entropy.secret(), ..self.clone() }
    }

    /// The same series with the id that `user`'s login from it gets, so that two clicks meet there.
    pub(crate) fn moved_to(&self, user: Owner) -> Self {
        let id = digest("hallpass/login", &[&self.series, user.as_bytes()]);
        Self { shard: user.shard(), id, ..self.clone() }
    }

    /// Bytes that only the holder of this series can work out from `salt`.
    pub(crate) fn stretch(&self, salt: Digest) -> Entropy {
        Entropy::derived(|n| digest("hallpass/derived", &[&[n], &salt, &self.series]))
    }

    /// The token of another record, made from those bytes.
    pub(crate) fn derived(&self, salt: Digest) -> Self {
        Self::issue(self.transport, self.shard, self.realm, &self.stretch(salt))
    }

    pub(crate) fn has_own_id(&self) -> bool {
        self.id.ct_ne(&self.series).into()
    }

    pub(crate) fn series_verifier(&self) -> Digest {
        digest("hallpass/series", &[&self.series])
    }

    pub(crate) fn verifier(&self) -> Digest {
        digest("hallpass/secret", &[&self.series, &self.secret])
    }

    /// The store never has the id, and the holder of an earlier epoch's token lacks the `epoch`.
    pub(crate) fn form_secret(&self, epoch: Option<Digest>) -> Digest {
        digest("hallpass/form", &[&self.id, epoch.as_ref().map_or(&[], |epoch| epoch)])
    }

    fn read(version: u8, bytes: &[u8]) -> Option<Self> {
        let mut reader = Reader(bytes);
        reader.u8().filter(|first| *first == version)?;
        let transport = if reader.flag()? { Transport::Bearer } else { Transport::Cookie };
        let (shard, id) = (Shard::new(u16::from_be_bytes(reader.array()?))?, reader.array()?);
        let series = if version == WITH_ID { reader.array()? } else { id };
        let (generation, secret) = (reader.u32()?, reader.array()?);
        let token = Self { transport, shard, id, series, generation, secret, realm: None };
        (token.version() == version).then_some(token)
    }

    fn version(&self) -> u8 {
        if self.has_own_id() { WITH_ID } else { VERSION }
    }

    fn prefix(&self, version: u8) -> [u8; 4] {
        let [high, low] = self.shard.number().to_be_bytes();
        [version, self.transport as u8, high, low]
    }
}

/// In constant time, as far as the id, the series and the secret go.
impl PartialEq for Token {
    fn eq(&self, other: &Self) -> bool {
        let same = self.id.ct_eq(&other.id)
            & self.series.ct_eq(&other.series)
            & self.secret.ct_eq(&other.secret);
        let rest = |token: &Self| (token.transport, token.shard, token.generation);
        bool::from(same) && rest(self) == rest(other)
    }
}

impl Hash for Token {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.prefix(VERSION), self.id, self.series, self.generation, self.secret).hash(state);
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(redacted)")
    }
}
