//! From a request's bytes to what the rules need of it.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::net::IpAddr;

use smallvec::SmallVec;

use crate::adoption::secret::OldSecret;
use crate::browsers::cookie::BrowserCookie;
use crate::client::binding::Client;
use crate::client::user_agent::MAX_AGENT_BYTES;
use crate::device_binding::dbsc::{DeviceCall, Initiator};
use crate::device_binding::key::DeviceProof;
use crate::formats::body::Agent;
use crate::formats::clock::Timestamp;
use crate::formats::digest::{Digest, digest};
use crate::formats::form::FormSeed;
use crate::formats::token::{Token, Transport};
use crate::http::cookie::{Cookie, CookieKind, form_same_site};
use crate::http::facts::Facts;
use crate::http::next::{WayBack, is_login_page};
use crate::http::origin::Forbidden;
use crate::http::rules::HttpRules;
use crate::http::spare::{MAX_SPARES, Spare};
use crate::http::text::{split, split_once};
use crate::http::visitor::{self, Crowd, VisitorCookie};
use crate::settings::choices::{ForwardingHeader, Settings};

/// Login and logout end this many presented tokens. The bound caps one request's store work.
const MAX_TOKENS: usize = 16;
/// A first visitor gets a form cookie for each page that loads before any has arrived.
const MAX_FORM_COOKIES: usize = 64;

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

    /// The host that the request is for, in lower case and without a port or a final dot.
    ///
    /// It is empty if the request names none.
    pub fn host(&self, headers: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> String {
        let mut facts = Facts::default();
        headers.into_iter().for_each(|(name, value)| facts.read(name, value));
        let named =
            self.authority.or_else(|| core::str::from_utf8(facts.host?).ok()).unwrap_or_default();
        let host = named
            .rsplit_once(':')
            .filter(|_| !named.ends_with(']'))
            .map_or(named, |(host, _)| host);
        host.trim_end_matches('.').to_ascii_lowercase()
    }
}

/// What is kept of a request.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Arrival {
    /// The distinct, well-formed tokens: a bearer's, the session cookie's, the spares and the visitors'.
    pub(crate) tokens: SmallVec<[Token; 1]>,
    /// How many of them, at the end, came only in visitors' cookies.
    pub(crate) visitor_tokens: usize,
    pub(crate) visitors: Vec<VisitorCookie>,
    /// The names of its cookies, if its realm has its own.
    pub(crate) names: Option<Box<Cookie>>,
    /// Whether its first token has yet to move to those.
    is_under_usual_name: bool,
    /// The token in the usual session cookie, beside one in the realm's. A logout must end it too.
    pub(crate) shadowed: Option<Box<Token>>,
    /// What the spare cookies hold, the newest first.
    pub(crate) spares: Vec<Spare>,
    /// Whether it brought the session cookie or a spare, with whatever value.
    pub(crate) has_login_cookie: bool,
    pub(crate) client: Client,
    pub(crate) has_peer: bool,
    pub(crate) has_safe_method: bool,
    /// The digest of the method and the path, by which a repeat is known. `None` if it is safe.
    pub(crate) route: Option<Digest>,
    /// Whether nobody may ever look at the response.
    pub(crate) is_unseen: bool,
    /// Whether a Turbo frame is asking for the login page, to which it has been redirected.
    pub(crate) leaves_frame: bool,
    /// Whether the user is opening the login page.
    pub(crate) is_for_login_page: bool,
    /// How to send the browser to the login page, if that can be done.
    pub(crate) way_back: Option<WayBack>,
    pub(crate) forbidden: Option<Forbidden>,
    pub(crate) withheld: Withheld,
    /// Whether the client would not keep a visitor's cookie: a bearer, or a part of another site's page.
    pub(crate) drops_cookies: bool,
    /// Set if many like it may come without a cookie, so that they must share names.
    pub(crate) crowd: Option<Crowd>,
    /// What the form cookies hold.
    pub(crate) form_seeds: SmallVec<[FormSeed; 1]>,
    /// Whether the browser may have form cookies that it did not send.
    pub(crate) form_cookies_withheld: bool,
    /// Who started the request, as far as binding to a device cares.
    pub(crate) initiator: Initiator,
    pub(crate) device_call: Option<Box<DeviceCall>>,
    pub(crate) browser: BrowserCookie,
    /// The last cookie of a library whose sessions are adopted.
    pub(crate) old_cookie: Option<Box<OldSecret>>,
}

/// Whether `SameSite` has kept the browser's cookies from a request.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Withheld {
    #[default]
    No,
    /// A service worker hides who started it.
    Perhaps,
    Yes,
}

impl Arrival {
    /// Fills in an empty one.
    pub(crate) fn read<'a>(
        &mut self,
        settings: &Settings,
        rules: &HttpRules,
        request: Request<'a>,
        headers: impl IntoIterator<Item = (&'a str, &'a [u8])>,
        now: Timestamp,
    ) {
        let format = settings.forwarding_header;
        let forwarding_name = match format {
            ForwardingHeader::XForwardedFor => "x-forwarded-for",
            ForwardingHeader::Forwarded => "forwarded",
        };
        self.has_peer = request.peer.is_some();
        let mut facts = Facts::new(request.method, request.path, request.query);
        let mut forwarding = SmallVec::<[&[u8]; 2]>::new();
        let (mut agent, mut bearer, mut usual) = (None, Vec::new(), None);
        let names = self.names.take();

        for (name, value) in headers {
            let is = |wanted: &str| name.eq_ignore_ascii_case(wanted);
            if is("cookie") {
                for (kind, value) in names.as_deref().unwrap_or(&rules.cookie).values(value) {
                    match kind {
                        CookieKind::Usual => usual = Some(value),
                        _ => self.present(kind, value),
                    }
                }
            } else if is("user-agent") {
                agent = agent.or(Some(value));
            } else if is("authorization") && settings.bearer && bearer.is_empty() {
                bearer = parse_bearer(value);
            } else {
                forwarding.extend(is(forwarding_name).then_some(value));
                facts.read(name, value);
            }
        }

        self.names = names;
        match usual.and_then(|value| parse(value, Transport::Cookie)) {
            Some(token) if self.tokens.is_empty() => {
                self.tokens.push(token);
                self.is_under_usual_name = true;
            }
            token => self.shadowed = token.map(Box::new),
        }
        facts.host = request.authority.map(str::as_bytes).or(facts.host);
        self.has_safe_method = facts.has_safe_method();
        let route = [request.method.as_bytes(), b" ", request.path.as_bytes()];
        self.route = (!self.has_safe_method).then(|| digest("hallpass/route", &route));
        let (address, network) = rules.proxies.client(request.peer, format, &forwarding);
        self.client = Client {
            agent: agent
                .map(|agent| Agent::from_slice(agent.get(..MAX_AGENT_BYTES).unwrap_or(agent))),
            address,
            network,
            proof: self.client.proof.filter(|proof| now < proof.expires + settings.device_grace),
            only_reads: self.has_safe_method && !facts.websocket,
        };
        self.device_call = rules.devices.as_ref().and_then(|devices| devices.call(&facts));
        self.initiator = Initiator::of(&facts);
        self.spares.sort_by_key(|spare| Reverse(spare.since));
        self.spares.truncate(MAX_SPARES);
        for Spare { token, .. } in &self.spares {
            self.tokens.extend((!self.tokens.contains(token)).then(|| token.clone()));
        }
        visitor::drop_surplus(&mut self.visitors);
        for token in self.visitors.iter().filter_map(|cookie| cookie.token.as_ref()) {
            if !self.tokens.contains(token) {
                self.tokens.push(token.clone());
                self.visitor_tokens += 1;
            }
        }
        self.forbidden = rules.cross_site.forbids(settings, &facts);
        let (cross_site, same_site) = (&rules.cross_site, settings.cookie.same_site);
        let form = form_same_site(&settings.cookie);
        self.form_cookies_withheld =
            cross_site.withholds(form, &facts) || cross_site.may_withhold(form, &facts);
        self.withheld = match () {
            () if self.has_login_cookie || !self.visitors.is_empty() => Withheld::No,
            () if cross_site.withholds(same_site, &facts) => Withheld::Yes,
            () if cross_site.may_withhold(same_site, &facts) => Withheld::Perhaps,
            () => Withheld::No,
        };
        self.drops_cookies =
            !bearer.is_empty() || (self.withheld == Withheld::Yes && !facts.is_top_level());
        self.crowd = match () {
            () if self.withheld != Withheld::No => Some(Crowd::Embedded),
            () if !facts.is_for_subresource() => None,
            () if facts.is_for_script() => Some(Crowd::Scripts),
            () => Some(Crowd::Embedded),
        };
        match bearer.is_empty() {
            true => self.way_back = WayBack::of(settings, &facts),
            false => self.tokens.insert_many(0, bearer),
        }
        self.leaves_frame =
            self.way_back.as_ref().is_some_and(|way| way.was_taken_by_frame(settings, &facts));
        self.is_unseen = facts.is_unseen() || self.leaves_frame;
        self.is_for_login_page = self.has_safe_method
            && !self.is_unseen
            && self.way_back.is_some()
            && is_login_page(settings, request.path);
    }

    pub(crate) fn is_bearer(&self) -> bool {
        self.tokens.first().is_some_and(|token| token.transport == Transport::Bearer)
    }

    pub(crate) fn cookie<'a>(&'a self, rules: &'a HttpRules) -> &'a Cookie {
        self.names.as_deref().unwrap_or(&rules.cookie)
    }

    pub(crate) fn is_visitors(&self, token: &Token) -> bool {
        self.tokens.iter().rev().take(self.visitor_tokens).any(|visitors| visitors == token)
    }

    /// Whether `token` has come in another cookie than the one in which it belongs.
    pub(crate) fn is_misplaced(&self, token: &Token) -> bool {
        self.is_spare(token) || (self.is_under_usual_name && self.tokens.first() == Some(token))
    }

    pub(crate) fn is_spare(&self, token: &Token) -> bool {
        match token.transport {
            Transport::Bearer => self.tokens.first() != Some(token),
            Transport::Cookie => self.spares.iter().any(|spare| spare.token == *token),
        }
    }

    fn present(&mut self, kind: CookieKind, value: &[u8]) {
        self.has_login_cookie |= matches!(kind, CookieKind::Session | CookieKind::Spare);
        match kind {
            CookieKind::Session => {
                let room = self.tokens.len() < MAX_TOKENS;
                let token =
                    parse(value, Transport::Cookie).filter(|t| room && !self.tokens.contains(t));
                self.tokens.extend(token);
            }
            CookieKind::Form if self.form_seeds.len() < MAX_FORM_COOKIES => {
                self.form_seeds.extend(FormSeed::parse(value));
            }
            CookieKind::Form | CookieKind::Usual => {}
            CookieKind::Visitor(ending) => visitor::present(&mut self.visitors, ending, value),
            CookieKind::Spare => self.spares.extend(Spare::parse(value)),
            CookieKind::Proof => {
                let proofs = self.client.proof.into_iter().chain(DeviceProof::parse(value));
                self.client.proof = proofs.max_by_key(|proof| proof.expires);
            }
            CookieKind::Browser => self.browser.present(value),
            CookieKind::Old => self.old_cookie = Some(OldSecret(value.into()).into()),
        }
    }
}

fn parse(text: &[u8], transport: Transport) -> Option<Token> {
    Token::parse(text).filter(|token| token.transport == transport)
}

/// The token, and then any spares.
fn parse_bearer(authorization: &[u8]) -> Vec<Token> {
    let scheme = split_once(authorization, b' ').filter(|it| it.0.eq_ignore_ascii_case(b"bearer"));
    let parts = scheme.into_iter().flat_map(|(_, value)| split(value.trim_ascii(), b'.'));
    let tokens = parts.take(1 + MAX_SPARES).map(|part| parse(part, Transport::Bearer));
    tokens.collect::<Option<_>>().unwrap_or_default()
}
