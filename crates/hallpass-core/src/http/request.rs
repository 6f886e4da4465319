//! From a request's bytes to what the rules need of it.

use alloc::format;
use alloc::string::String;
use core::net::IpAddr;

use smallvec::SmallVec;

use crate::client::binding::Client;
use crate::client::device::MAX_AGENT_BYTES;
use crate::formats::token::{Token, Transport};
use crate::http::facts::Facts;
use crate::http::rules::HttpRules;
use crate::http::text::{list_items, split_once};
use crate::settings::choices::{ForwardingHeader, Settings};

/// Login and logout end this many presented tokens. The bound caps one request's store work.
const MAX_TOKENS: usize = 16;

/// A request's line and connection, as an adapter hands them over beside the headers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The method as the client sent it, before any rewriting.
    pub method: &'a str,
    /// The whole path, still percent-encoded.
    pub path: &'a str,
    /// The query without its `?`, still percent-encoded.
    pub query: Option<&'a str>,
    /// The target's authority, which HTTP/2 sends in place of `Host`.
    pub authority: Option<&'a str>,
    /// The other end of the connection. Never take it from a header: the core reads those.
    pub peer: Option<IpAddr>,
}

impl<'a> Request<'a> {
    /// A request with no query, authority or peer. Assign those where there are any.
    pub fn new(method: &'a str, path: &'a str) -> Self {
        Self { method, path, query: None, authority: None, peer: None }
    }
}

/// What is kept of a request.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Arrival {
    /// The distinct, well-formed tokens; a bearer token, if there is one, comes first.
    pub(crate) tokens: SmallVec<[Token; 1]>,
    pub(crate) client: Client,
    pub(crate) has_peer: bool,
    /// The path and query, if this is a navigation.
    pub(crate) navigation: Option<String>,
    pub(crate) forbidden: bool,
    pub(crate) cookie_withheld: bool,
}

impl Arrival {
    pub(crate) fn read<'a>(
        settings: &Settings,
        rules: &HttpRules,
        request: Request<'a>,
        headers: impl IntoIterator<Item = (&'a str, &'a [u8])>,
    ) -> Self {
        let format = settings.forwarding_header;
        let forwarding_name = match format {
            ForwardingHeader::XForwardedFor => "x-forwarded-for",
            ForwardingHeader::Forwarded => "forwarded",
        };
        let mut arrival = Self { has_peer: request.peer.is_some(), ..Self::default() };
        let mut facts = Facts { method: request.method, path: request.path, ..Facts::default() };
        let mut forwarding = SmallVec::<[&[u8]; 2]>::new();
        let (mut agent, mut bearer, mut has_cookie) = (None, None, false);

        for (name, value) in headers {
            let is = |wanted: &str| name.eq_ignore_ascii_case(wanted);
            if is("cookie") {
                for value in rules.cookie.values(value) {
                    has_cookie = true;
                    arrival.present(parse(value, Transport::Cookie));
                }
            } else if is("user-agent") {
                agent = agent.or(Some(value));
            } else if is("host") {
                only(&mut facts.host, value);
            } else if is("accept") {
                facts.accepts_html |= list_items(value).any(is_html);
            } else if is("origin") {
                only(&mut facts.origin, value);
            } else if is("sec-fetch-site") {
                only(&mut facts.fetch_site, value);
            } else if is("sec-fetch-mode") {
                only(&mut facts.fetch_mode, value);
            } else if is("sec-fetch-dest") {
                only(&mut facts.fetch_dest, value);
            } else if is("upgrade") {
                facts.websocket |= list_items(value).any(|p| p.eq_ignore_ascii_case(b"websocket"));
            } else if is("authorization") && settings.bearer {
                bearer = bearer.or_else(|| parse_bearer(value));
            } else if is(forwarding_name) {
                forwarding.push(value);
            }
        }

        if let Some(bearer) = bearer {
            arrival.tokens.insert(0, bearer);
        } else if facts.is_navigation() {
            arrival.navigation = Some(match request.query {
                Some(query) => format!("{}?{query}", request.path),
                None => request.path.into(),
            });
        }
        facts.host = request.authority.map(str::as_bytes).or(facts.host);
        arrival.client = Client {
            agent: agent.map(|agent| agent.get(..MAX_AGENT_BYTES).unwrap_or(agent).into()),
            address: request.peer.and_then(|peer| rules.proxies.client(peer, format, &forwarding)),
        };
        arrival.forbidden = rules.cross_site.forbids(settings, &facts);
        arrival.cookie_withheld =
            !has_cookie && rules.cross_site.withholds_cookie(settings, &facts);
        arrival
    }

    pub(crate) fn is_bearer(&self) -> bool {
        self.tokens.first().is_some_and(|token| token.transport == Transport::Bearer)
    }

    fn present(&mut self, token: Option<Token>) {
        if let Some(token) = token
            && self.tokens.len() < MAX_TOKENS
            && !self.tokens.contains(&token)
        {
            self.tokens.push(token);
        }
    }
}

/// Keeps a header that a browser sends once. Two that disagree match nothing.
fn only<'a>(slot: &mut Option<&'a [u8]>, value: &'a [u8]) {
    *slot = Some(if slot.is_none_or(|earlier| earlier == value) { value } else { b"" });
}

fn is_html(media_range: &[u8]) -> bool {
    let mut parts = media_range.split(|byte| *byte == b';').map(<[u8]>::trim_ascii);
    let refuses = |part: &[u8]| {
        part.strip_prefix(b"q=").is_some_and(|q| q.iter().all(|byte| b"0.".contains(byte)))
    };
    parts.next().is_some_and(|kind| kind.eq_ignore_ascii_case(b"text/html")) && !parts.any(refuses)
}

fn parse(text: &[u8], transport: Transport) -> Option<Token> {
    Token::parse(text).filter(|token| token.transport == transport)
}

fn parse_bearer(authorization: &[u8]) -> Option<Token> {
    let (scheme, text) = split_once(authorization, b' ')?;
    parse(text.trim_ascii(), Transport::Bearer).filter(|_| scheme.eq_ignore_ascii_case(b"bearer"))
}
