//! Reading a store's URL. No error repeats any of it, since any part may be a stray password.

use percent_encoding::percent_decode_str;
use redis::{ConnectionInfo, IntoConnectionInfo};

use crate::dial::Address;
use crate::router::parse_address;

const FORMS: &str = "the Redis URL is malformed. Write redis://[USER:PASSWORD@]HOST[:PORT][/DB], \
    redis+unix:///PATH, redis+cluster://HOST:PORT,HOST:PORT or \
    redis+sentinel://HOST:PORT,HOST:PORT/NAME[/DB], with `rediss` for TLS, and percent-encode \
    any / ? # or @ in the password";

#[cfg_attr(not(all(feature = "cluster", feature = "sentinel")), allow(dead_code))]
pub(crate) enum Topology {
    Single,
    Cluster(Vec<Address>),
    Sentinel { sentinels: Vec<Address>, name: String },
}

/// The topology, and the settings for its data nodes.
pub(crate) fn parse(url: &str) -> Result<(Topology, ConnectionInfo), &'static str> {
    let (scheme, rest) = url.trim().split_once("://").ok_or(FORMS)?;
    if scheme.starts_with("rediss") && !cfg!(feature = "tls") {
        return Err("a `rediss` URL needs the `tls` feature of hallpass-redis");
    }
    let Some((base, kind @ ("cluster" | "sentinel"))) = scheme.split_once('+') else {
        return Ok((Topology::Single, url.trim().into_connection_info().map_err(|_| FORMS)?));
    };
    let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
    let (credentials, hosts) = authority.rsplit_once('@').unwrap_or(("", authority));
    let addresses = |port| {
        let address = |host| parse_address(host, Some(port)).filter(|(host, _)| !host.is_empty());
        hosts.split(',').map(address).collect::<Option<Vec<_>>>().ok_or(FORMS)
    };
    let (topology, database) = match (kind, path.split_once('/').unwrap_or((path, ""))) {
        _ if rest.contains(['?', '#']) || path.contains('@') => return Err(FORMS),
        ("cluster", ("" | "0", "")) => (Topology::Cluster(addresses(6379)?), ""),
        ("sentinel", (name, database)) if !name.is_empty() => {
            let name = percent_decode_str(name).decode_utf8().map_err(|_| FORMS)?.into();
            (Topology::Sentinel { sentinels: addresses(26379)?, name }, database)
        }
        _ => return Err(FORMS),
    };
    // The host is a placeholder: each node's address takes its place.
    let template = format!("{base}://{credentials}@node.invalid/{database}");
    Ok((topology, template.into_connection_info().map_err(|_| FORMS)?))
}
