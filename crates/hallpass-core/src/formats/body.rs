//! The part of a record that only the core reads, and its byte format.

use alloc::vec::Vec;
use core::net::{Ipv4Addr, Ipv6Addr};

use smallvec::SmallVec;

use crate::formats::clock::Timestamp;
use crate::formats::digest::{Digest, digest};
use crate::formats::fields::{Fields, write_tagged};
use crate::formats::names::{Handle, Owner};
use crate::formats::note::ENCRYPTED;
use crate::formats::token::Token;
use crate::formats::user::User;
use crate::formats::wire::{Reader, Writer};

pub(crate) const BODY_VERSION: u8 = 1;
/// Version 1 with [`Fields`] after it. Only a body that has any is written in it.
const WITH_FIELDS: u8 = 2;
/// What encryption puts before a plain body that it does not accept. It is never stored.
pub(crate) const REFUSED: u8 = 0xe0;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Body {
    /// The login, or an anonymous session's first write. The absolute deadline counts from here.
    pub(crate) started: Timestamp,
    pub(crate) user: Option<User>,
    pub(crate) secrets: Secrets,
    pub(crate) bound: Bound,
    /// The session that the login came from. A later login from there takes this one's place.
    pub(crate) parent: Option<Handle>,
    /// Present in a sealed record.
    pub(crate) replaced: Option<Replaced>,
    pub(crate) fields: Fields,
}

/// The secrets of one series, each list in order of generation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Secrets {
    pub(crate) retired: Vec<Secret>,
    pub(crate) current: Secret,
    pub(crate) offered: Vec<Secret>,
    /// Offers in a row that were never presented.
    pub(crate) ignored: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Secret {
    pub(crate) generation: u32,
    pub(crate) verifier: Digest,
    /// When it was retired, became current or was offered.
    pub(crate) since: Timestamp,
}

/// A `User-Agent` header. Those of browsers fit without an allocation.
pub(crate) type Agent = SmallVec<[u8; 144]>;

/// The client that a session is bound to.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bound {
    pub(crate) agent: Option<Agent>,
    pub(crate) v4: Option<Ipv4Addr>,
    pub(crate) v6: Option<Ipv6Addr>,
    pub(crate) v6_is_latest: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Replaced {
    /// The user whose login replaced the token. Only their second login inherits the data, unless
    /// this is [`Owner::NOBODY`].
    pub(crate) heir: Owner,
    /// The other records that logins from this token have made.
    pub(crate) successors: Vec<Handle>,
}

impl Secrets {
    /// Those of a new series.
    pub(crate) fn of(token: &Token, since: Timestamp) -> Self {
        let current = Secret { generation: 0, verifier: token.verifier(), since };
        Self { retired: Vec::new(), current, offered: Vec::new(), ignored: 0 }
    }
}

impl Body {
    pub(crate) fn user_id(&self) -> Option<&str> {
        self.user.as_ref().map(User::id)
    }

    /// Who the session's requests are treated as.
    pub(crate) fn acts_as(&self) -> Option<&User> {
        self.fields.impersonated.as_ref().or(self.user.as_ref()).filter(|_| !self.fields.pending)
    }

    /// The owner of the user's records, whether or not this one is still listed among them.
    pub(crate) fn owner(&self) -> Option<Owner> {
        self.user_id().map(|user| Owner::within(self.fields.realm, user))
    }

    /// The owner under which a new login is filed.
    pub(crate) fn index(&self) -> Option<Owner> {
        self.owner().map(|owner| if self.fields.pending { owner.pending_logins() } else { owner })
    }

    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut out = Writer(Vec::with_capacity(256));
        let fields = self.fields.tagged();
        out.raw(&[if fields.is_empty() { BODY_VERSION } else { WITH_FIELDS }]);
        out.time(self.started);
        out.list(&self.secrets.retired, write_secret);
        write_secret(&mut out, &self.secrets.current);
        out.list(&self.secrets.offered, write_secret);
        out.raw(&[self.secrets.ignored]);
        out.option(self.user.as_ref(), |out, user| user.write(out));
        out.option(self.bound.agent.as_deref(), Writer::bytes);
        out.option(self.bound.v4, |out, address| out.raw(&address.octets()));
        out.option(self.bound.v6, |out, address| out.raw(&address.octets()));
        out.raw(&[self.bound.v6_is_latest.into()]);
        out.option(self.parent.as_ref(), write_handle);
        out.option(self.replaced.as_ref(), |out, replaced| {
            out.raw(replaced.heir.as_bytes());
            out.list(&replaced.successors, write_handle);
        });
        if !fields.is_empty() {
            write_tagged(&mut out, &fields);
        }
        out.raw(&checksum(&out.0));
        out.0
    }

    /// `None` for a newer version and for anything that `encode` would not have written.
    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        Self::read(bytes).filter(|body| body.fields.are_understood())
    }

    /// Also reads a body that may admit nobody here, but may on another server. A revocation must
    /// still know whose it is.
    pub(crate) fn salvage(bytes: &[u8]) -> Option<Self> {
        Self::read(bytes.strip_prefix(&[REFUSED]).unwrap_or(bytes))
    }

    /// Whether `bytes` are whole, but only a server with another key or a later release reads them.
    pub(crate) fn is_foreign(bytes: &[u8]) -> bool {
        let is_later = |fields: &[u8]| fields.first() > Some(&WITH_FIELDS);
        bytes.first() == Some(&ENCRYPTED) || checked(bytes).is_some_and(is_later)
    }

    fn read(bytes: &[u8]) -> Option<Self> {
        let mut input = Reader(checked(bytes)?);
        let version =
            input.u8().filter(|version| matches!(*version, BODY_VERSION | WITH_FIELDS))?;
        let body = Self {
            started: input.time()?,
            secrets: Secrets {
                retired: input.list(read_secret)?,
                current: read_secret(&mut input)?,
                offered: input.list(read_secret)?,
                ignored: input.u8()?,
            },
            user: input.option(User::read)?,
            bound: Bound {
                agent: input.option(|input| input.bytes().map(Agent::from_slice))?,
                v4: input.option(|input| input.array::<4>().map(Ipv4Addr::from))?,
                v6: input.option(|input| input.array::<16>().map(Ipv6Addr::from))?,
                v6_is_latest: input.flag()?,
            },
            parent: input.option(read_handle)?,
            replaced: input.option(|input| {
                Some(Replaced {
                    heir: Owner::from_bytes(input.array()?),
                    successors: input.list(read_handle)?,
                })
            })?,
            fields: if version == WITH_FIELDS {
                Fields::read(&mut input)?
            } else {
                Fields::default()
            },
        };
        input.0.is_empty().then_some(body)
    }
}

fn checked(bytes: &[u8]) -> Option<&[u8]> {
    let (fields, sum) = bytes.split_last_chunk()?;
    (checksum(fields) == *sum).then_some(fields)
}

/// Damage to a verifier would otherwise leave a sound-looking record that nobody can open or end.
fn checksum(fields: &[u8]) -> [u8; 4] {
    let [a, b, c, d, ..] = digest("hallpass/body", &[fields]);
    [a, b, c, d]
}

fn write_secret(out: &mut Writer, secret: &Secret) {
    out.raw(&secret.generation.to_be_bytes());
    out.raw(&secret.verifier);
    out.time(secret.since);
}

fn read_secret(input: &mut Reader<'_>) -> Option<Secret> {
    Some(Secret { generation: input.u32()?, verifier: input.array()?, since: input.time()? })
}

fn write_handle(out: &mut Writer, handle: &Handle) {
    out.raw(&handle.to_bytes());
}

fn read_handle(input: &mut Reader<'_>) -> Option<Handle> {
    Handle::from_bytes(input.array()?)
}
