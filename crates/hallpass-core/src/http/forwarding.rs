//! Finding the client's address and network behind proxies.

use alloc::format;
use alloc::vec::Vec;
use core::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use ipnet::IpNet;

use crate::error::Error;
use crate::formats::traces::Network;
use crate::http::text::{list_items, split_once};
use crate::settings::checks::refuse;
use crate::settings::choices::{ForwardingHeader, Settings};

#[derive(Clone, Debug, Default)]
pub(crate) struct Proxies(Vec<IpNet>);

impl Proxies {
    pub(crate) fn new(settings: &Settings) -> Result<Self, Error> {
        let networks = settings.trusted_proxies.iter().map(|text| {
            let network = text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
            let fault = match network {
                Ok(network) if network.prefix_len() == 0 => "lets any client choose its address",
                Ok(network) if network.addr().to_canonical() != network.addr() => {
                    "is IPv4-mapped: write it as IPv4"
                }
                Ok(network) => return Ok(network),
                Err(_) => "is neither an address nor a CIDR network",
            };
            Err(refuse("trusted_proxies", format!("holds {text:?}, which {fault}")))
        });
        networks.collect::<Result<_, _>>().map(Self)
    }

    /// Walks from the peer towards the client, believing each hop only about the one before it.
    ///
    /// The address is as far as trusted proxies lead. The network goes on through private ones, so
    /// that it is known although nobody has listed them.
    pub(crate) fn client(
        &self,
        peer: Option<IpAddr>,
        format: ForwardingHeader,
        headers: &[&[u8]],
    ) -> (Option<IpAddr>, Option<Network>) {
        // Splitting ignores quotes: a quote that the client left open must not hide the proxy's hop.
        let hops = headers.iter().flat_map(|header| list_items(header)).rev();
        let mut hops = hops.map(|hop| match format {
            ForwardingHeader::XForwardedFor => parse_node(hop),
            ForwardingHeader::Forwarded => parse_node(parameter(hop, b"for")?),
        });
        let is_trusted = |address: IpAddr| self.0.iter().any(|network| network.contains(&address));
        let is_inside = |address: IpAddr| Network::of(address).is_private() || is_trusted(address);
        let mut address = peer.map(|peer| peer.to_canonical());
        if headers.is_empty() {
            return (address, address.filter(|it| !is_inside(*it)).map(Network::of));
        }
        while address.is_some_and(is_trusted)
            && let Some(hop) = hops.next()
        {
            address = hop;
        }
        let mut hint = if peer.is_some() { address } else { hops.next().flatten() };
        while hint.is_some_and(is_inside)
            && let Some(hop) = hops.next()
        {
            hint = hop;
        }
        let network = hint.filter(|it| !is_trusted(*it)).map(Network::of);
        // A public one may be a proxy too, behind which all clients would otherwise look alike.
        let beyond = hops.next().flatten().map(Network::of).filter(|it| !it.is_private());
        (address, network.map(|own| beyond.map_or(own, |client| Network::relayed(own, client))))
    }
}

/// The value of `wanted` in one element of a `Forwarded` header.
pub(super) fn parameter<'a>(element: &'a [u8], wanted: &[u8]) -> Option<&'a [u8]> {
    let (_, value) = element
        .split(|byte| *byte == b';')
        .filter_map(|pair| split_once(pair.trim_ascii(), b'='))
        .find(|(name, _)| name.eq_ignore_ascii_case(wanted))?;
    Some(value.strip_prefix(b"\"").and_then(|value| value.strip_suffix(b"\"")).unwrap_or(value))
}

/// An address, bare or with brackets and a port.
fn parse_node(node: &[u8]) -> Option<IpAddr> {
    let node = core::str::from_utf8(node).ok()?;
    let address = if let Ok(bare) = node.parse() {
        bare
    } else if let Some(bracketed) = node.strip_prefix('[') {
        let (address, rest) = bracketed.split_once(']')?;
        if !rest.is_empty() {
            check_port(rest.strip_prefix(':')?)?;
        }
        IpAddr::V6(address.parse::<Ipv6Addr>().ok()?)
    } else {
        let (address, port) = node.split_once(':')?;
        check_port(port)?;
        IpAddr::V4(address.parse::<Ipv4Addr>().ok()?)
    };
    Some(address.to_canonical())
}

/// A number, or one of RFC 7239's obfuscated ports.
fn check_port(port: &str) -> Option<()> {
    let is_mark = |byte: u8| byte.is_ascii_alphanumeric() || b"._-".contains(&byte);
    let obfuscated =
        port.strip_prefix('_').is_some_and(|name| !name.is_empty() && name.bytes().all(is_mark));
    (obfuscated || port.parse::<u16>().is_ok()).then_some(())
}
