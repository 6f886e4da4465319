//! The part of a record that only the core reads, and its byte format.

use alloc::string::String;
use alloc::vec::Vec;
use core::net::{Ipv4Addr, Ipv6Addr};

use crate::formats::clock::Timestamp;
use crate::formats::digest::{Digest, digest};
use crate::formats::names::{Handle, Owner};
use crate::formats::wire::{Reader, Writer};

pub(crate) const BODY_VERSION: u8 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Body {
    /// The login, or an anonymous session's first write. The absolute deadline counts from here.
    pub(crate) started: Timestamp,
    pub(crate) user: Option<User>,
    pub(crate) secrets: Secrets,
    pub(crate) bound: Bound,
    /// The session that the login came from. Two logins with one parent are a double click.
    pub(crate) parent: Option<Handle>,
    /// Present while the token settles.
    pub(crate) replaced: Option<Replaced>,
}

/// Who is signed in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct User {
    pub(crate) id: String,
    pub(crate) roles: Vec<String>,
    pub(crate) remembered: bool,
}

impl User {
    /// The id given at login.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The roles given at login or at the last role change.
    pub fn roles(&self) -> &[String] {
        &self.roles
    }

    /// Whether `role` is one of them.
    pub fn has_role(&self, role: &str) -> bool {
        self.roles.iter().any(|held| held == role)
    }

    /// Whether the login asked to be remembered.
    pub fn is_remembered(&self) -> bool {
        self.remembered
    }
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

/// The client that a session is bound to.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bound {
    pub(crate) agent: Option<Vec<u8>>,
    pub(crate) v4: Option<Ipv4Addr>,
    pub(crate) v6: Option<Ipv6Addr>,
    pub(crate) v6_is_latest: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Replaced {
    /// The user whose login replaced the token. Only their second login inherits the data.
    pub(crate) heir: Owner,
    pub(crate) successors: Vec<Handle>,
}

impl Body {
    pub(crate) fn user_id(&self) -> Option<&str> {
        self.user.as_ref().map(User::id)
    }

    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut out = Writer(Vec::with_capacity(256));
        out.raw(&[BODY_VERSION]);
        out.time(self.started);
        out.list(&self.secrets.retired, write_secret);
        write_secret(&mut out, &self.secrets.current);
        out.list(&self.secrets.offered, write_secret);
        out.raw(&[self.secrets.ignored]);
        out.option(self.user.as_ref(), |out, user| {
            out.bytes(user.id.as_bytes());
            out.list(&user.roles, |out, role| out.bytes(role.as_bytes()));
            out.raw(&[user.remembered.into()]);
        });
        out.option(self.bound.agent.as_deref(), Writer::bytes);
        out.option(self.bound.v4, |out, address| out.raw(&address.octets()));
        out.option(self.bound.v6, |out, address| out.raw(&address.octets()));
        out.raw(&[self.bound.v6_is_latest.into()]);
        out.option(self.parent.as_ref(), write_handle);
        out.option(self.replaced.as_ref(), |out, replaced| {
            out.raw(replaced.heir.as_bytes());
            out.list(&replaced.successors, write_handle);
        });
        out.raw(&checksum(&out.0));
        out.0
    }

    /// `None` for a newer version and for anything that `encode` would not have written.
    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        let (fields, _) =
            bytes.split_last_chunk().filter(|(fields, sum)| checksum(fields) == **sum)?;
        let mut input = Reader(fields);
        input.u8().filter(|version| *version == BODY_VERSION)?;
        let body = Self {
            started: input.time()?,
            secrets: Secrets {
                retired: input.list(read_secret)?,
                current: read_secret(&mut input)?,
                offered: input.list(read_secret)?,
                ignored: input.u8()?,
            },
            user: input.option(|input| {
                Some(User {
                    id: input.text()?.into(),
                    roles: input.list(|input| input.text().map(String::from))?,
                    remembered: input.flag()?,
                })
            })?,
            bound: Bound {
                agent: input.option(|input| input.bytes().map(Vec::from))?,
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
        };
        input.0.is_empty().then_some(body)
    }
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
