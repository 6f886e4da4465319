//! The command line.

use std::net::SocketAddr;

use hallpass_testkit::adapter::remote;
use http::Uri;
use pico_args::Arguments;

use crate::{Fault, report};

/// Each includes those before it.
const BASE: [&str; 3] = ["reading", "writing", "issuing"];

pub struct Options {
    pub site: SocketAddr,
    pub issuer: SocketAddr,
    pub checked: Vec<&'static str>,
    pub required: Vec<&'static str>,
    pub verbose: bool,
}

impl Options {
    pub async fn parse(mut args: Arguments) -> Result<Self, Fault> {
        if !args.contains("--may-destroy-sessions") {
            return Err(
                "it signs every user of the site out, so it needs --may-destroy-sessions".into()
            );
        }
        let verbose = args.contains("--verbose");
        let issuer: Option<String> = args.opt_value_from_str("--issuer")?;
        let (named, all): (Vec<String>, _) = (args.values_from_str("--level")?, report::levels());
        if let Some(unknown) = named.iter().find(|name| !all.contains(&name.as_str())) {
            return Err(format!("{unknown:?} is no level; they are {}", all.join(", ")).into());
        }
        if let Some(hidden) = named.iter().find(|name| !remote::has_cases(name)) {
            return Err(format!("no rule of the level {hidden} shows over HTTP").into());
        }
        let rest: Vec<String> = args.finish().iter().map(|it| it.display().to_string()).collect();
        if let Some(flag) = rest.iter().find(|word| word.starts_with('-')) {
            return Err(format!("{flag:?} is no option").into());
        }
        let [url] = &rest[..] else { return Err("it needs the URL of one site".into()) };
        let site = address(url).await?;
        let issuer = if let Some(url) = issuer { address(&url).await? } else { site };

        let is_named = |level: &str| named.iter().any(|name| name == level);
        let base = &BASE[..=BASE.iter().rposition(|level| is_named(level)).unwrap_or(0)];
        let is_required = |level: &&str| base.contains(level) || is_named(level);
        let required: Vec<&str> = all.iter().copied().filter(is_required).collect();
        let checked = if named.is_empty() { all } else { required.clone() };
        Ok(Self { site, issuer, checked, required, verbose })
    }
}

/// The first of the host's addresses that takes a connection.
async fn address(url: &str) -> Result<SocketAddr, Fault> {
    let is_bare = |uri: &Uri| {
        uri.scheme_str() == Some("http")
            && uri.path() == "/"
            && uri.query().is_none()
            && uri.authority().is_some_and(|it| !it.as_str().contains('@'))
    };
    let uri = url
        .parse()
        .ok()
        .filter(is_bare)
        .ok_or("write a URL as http://HOST:PORT, without TLS, a login or a path")?;
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
    let connecting = tokio::net::TcpStream::connect((host, uri.port_u16().unwrap_or(80))).await;
    Ok(connecting.map_err(|error| format!("{url} cannot be reached: {error}"))?.peer_addr()?)
}
