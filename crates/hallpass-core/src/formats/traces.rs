//! What a record keeps in order to weigh the signs of theft.

use alloc::vec::Vec;
use core::net::IpAddr;

use crate::formats::clock::Timestamp;
use crate::formats::digest::digest;
use crate::formats::wire::{Reader, Writer};

/// The address family, then the /24 or the /64.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Network(pub(crate) [u8; 9]);

/// How far a network reaches. A private one may also be link-local, or a carrier's shared space.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    Loopback,
    Private,
    Public,
}

/// The networks that the current secret is used from, one of each address family.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Networks {
    pub(crate) v4: Option<Network>,
    pub(crate) v6: Option<Network>,
}

/// A browser and a system, hashed.
pub(crate) type AgentMark = [u8; 8];

/// How the secrets of a series stand to each other. It is empty between renewals.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Descent {
    /// The generation that a browser still has if it failed to save the current secret.
    pub(crate) fallback: Option<u32>,
    /// The open offers that were made to the holder of an older secret than the current one.
    pub(crate) catch_ups: Vec<u32>,
    pub(crate) returned: Option<Return>,
    /// Whether the known networks are still those of an earlier secret, and so may be a thief's.
    pub(crate) is_unplaced: bool,
}

/// When an outdated secret came back from an unknown network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Return {
    /// The generation that was current then.
    pub(crate) current: u32,
    pub(crate) since: Timestamp,
}

impl Network {
    pub(crate) fn of(address: IpAddr) -> Self {
        Self(match address {
            IpAddr::V4(address) => {
                let [a, b, c, _] = address.octets();
                [4, a, b, c, 0, 0, 0, 0, 0]
            }
            IpAddr::V6(address) => {
                let [a, b, c, d, e, f, g, h, ..] = address.octets();
                [6, a, b, c, d, e, f, g, h]
            }
        })
    }

    /// Stands for `client` as `proxy` names it, where `proxy` may as well be a client that lies.
    pub(crate) fn relayed(proxy: Self, client: Self) -> Self {
        let [[a, b, ..], [c, d, e, f, g, ..]] =
            [proxy, client].map(|network| digest("hallpass/network", &[&network.0]));
        Self([4, 255, a, b, c, d, e, f, g])
    }

    /// Whether two proxies have named the same client, as a CDN's servers do.
    pub(crate) fn has_client_of(self, other: Self) -> bool {
        matches!((self.0, other.0), ([4, 255, _, _, a @ ..], [4, 255, _, _, b @ ..]) if a == b)
    }

    pub(crate) fn scope(self) -> Scope {
        match self.0 {
            [4, 127, ..] | [6, 0, 0, ..] => Scope::Loopback,
            [4, 10, ..]
            | [4, 100, 64..=127, ..]
            | [4, 169, 254, ..]
            | [4, 172, 16..=31, ..]
            | [4, 192, 168, ..]
            | [6, 0xfc | 0xfd, ..]
            | [6, 0xfe, 0x80..=0xbf, ..] => Scope::Private,
            _ => Scope::Public,
        }
    }

    pub(crate) fn is_private(self) -> bool {
        self.scope() != Scope::Public
    }
}

impl Networks {
    pub(crate) fn iter(self) -> impl Iterator<Item = Network> {
        self.v4.into_iter().chain(self.v6)
    }

    /// The place for a network of `like`'s family.
    pub(crate) fn slot(&mut self, like: Network) -> &mut Option<Network> {
        if matches!(like.0, [4, ..]) { &mut self.v4 } else { &mut self.v6 }
    }

    pub(crate) fn write(self, out: &mut Writer) {
        for network in [self.v4, self.v6] {
            out.option(network, |out, network| out.raw(&network.0));
        }
    }

    pub(crate) fn read(input: &mut Reader<'_>) -> Option<Self> {
        let mut next = || input.option(|input| input.array().map(Network));
        Some(Self { v4: next()?, v6: next()? })
    }
}

impl Descent {
    pub(crate) fn write(&self, out: &mut Writer) {
        let generation = |out: &mut Writer, generation: u32| out.raw(&generation.to_be_bytes());
        out.option(self.fallback, generation);
        out.list(&self.catch_ups, |out, offer| generation(out, *offer));
        out.option(self.returned, |out, Return { current, since }| {
            generation(out, current);
            out.time(since);
        });
        out.raw(&[self.is_unplaced.into()]);
    }

    pub(crate) fn read(input: &mut Reader<'_>) -> Option<Self> {
        Some(Self {
            fallback: input.option(Reader::u32)?,
            catch_ups: input.list(Reader::u32)?,
            returned: input.option(|it| Some(Return { current: it.u32()?, since: it.time()? }))?,
            is_unplaced: input.flag()?,
        })
    }
}
