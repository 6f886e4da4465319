//! From a proxy's request to the client's, and from the user to headers.

use alloc::format;
use alloc::string::{String, ToString as _};
use alloc::vec::Vec;
use core::net::IpAddr;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use crate::error::{Error, ErrorKind};
use crate::exchange::state::Exchange;
use crate::formats::user::User;
use crate::http::origin::climbs;
use crate::http::request::Request;
use crate::http::text::list_items;

const USER: &str = "x-hallpass-user";
const ROLES: &str = "x-hallpass-roles";
const ACTOR: &str = "x-hallpass-actor";
/// With these escaped, no proxy trims, splits or expands a value, and no decoder changes it.
const ESCAPED: &AsciiSet =
    &CONTROLS.add(b' ').add(b'%').add(b',').add(b'+').add(b'"').add(b'{').add(b'}');

/// A proxy's request for forward authentication.
#[derive(Clone)]
#[non_exhaustive]
pub struct Question<'a> {
    /// The client's request.
    pub request: Request<'a>,
    /// Its headers.
    pub headers: Vec<(&'a str, &'a [u8])>,
    /// Whether the service may answer it with a stream, which must not carry a new cookie.
    pub may_stream: bool,
}

impl<'a> Question<'a> {
    /// Reads the proxy's `headers`. `peer` is the proxy's address.
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`] if the proxy does not describe the request, and [`ErrorKind::Invalid`]
    /// for a request that a service could take for another.
    pub fn read(
        mut headers: Vec<(&'a str, &'a [u8])>,
        peer: Option<IpAddr>,
    ) -> Result<Self, Error> {
        let values = |wanted: &'static str| {
            headers.iter().filter(move |it| it.0.eq_ignore_ascii_case(wanted)).map(|it| it.1)
        };
        let invalid = |why: &'static str| Error::new(ErrorKind::Invalid, why);
        let [method, target, host] = ["X-Forwarded-Method", "X-Forwarded-Uri", "X-Forwarded-Host"]
            .map(|name| match values(name).collect::<Vec<_>>()[..] {
                [value] => str::from_utf8(value).map_err(|_| invalid("the request is not UTF-8")),
                _ => Err(Error::new(ErrorKind::Misuse, format!("the proxy must send {name} once"))),
            });
        let (method, target, authority) = (method?, target?, Some(host?));
        let (path, query) = target.split_once('?').map_or((target, None), |it| (it.0, Some(it.1)));
        if !path.starts_with('/') || climbs(path) {
            return Err(invalid("the path must start with `/`, and have no `..`"));
        }
        if headers.iter().any(|(name, _)| passes_for_ours(name)) {
            return Err(invalid("a header's name passes for one that names the user"));
        }
        // `Upgrade` stays between the client and the proxy.
        let is_socket = values("sec-websocket-version").next().is_some();
        let wants_events = |item: &[u8]| item.starts_with(b"text/event-stream");
        let may_stream = is_socket || values("accept").flat_map(list_items).any(wants_events);
        headers.extend(is_socket.then_some(("upgrade", &b"websocket"[..])));
        let request = Request { method, path, query, authority, peer };
        Ok(Self { request, headers, may_stream })
    }

    /// The path as a proxy routes by it: decoded, and without `.` or empty segments.
    pub fn routed_path(&self) -> String {
        let decoded = percent_decode_str(self.request.path).decode_utf8_lossy();
        let segments = decoded.split('/').filter(|it| !matches!(*it, "" | "."));
        let path: String = segments.flat_map(|segment| ["/", segment]).collect();
        if decoded.ends_with('/') || decoded.ends_with("/.") { path + "/" } else { path }
    }

    /// Whether the proxy that has sent `headers` takes no other refusal than 401.
    pub fn is_from_nginx(headers: &[(&str, &[u8])]) -> bool {
        headers.iter().any(|it| it.0.eq_ignore_ascii_case("x-hallpass-proxy") && it.1 == b"nginx")
    }
}

impl Exchange {
    /// The headers that name the user to a service. None is left out, so each replaces a client's copy.
    pub fn identity_headers(&self) -> [(&'static str, String); 3] {
        let escaped = |text: &str| utf8_percent_encode(text, ESCAPED).to_string();
        let (user, actor) = (self.user(), self.actor());
        let roles = user.iter().flat_map(|user| user.roles()).map(|role| escaped(role));
        let id = |user: Option<&User>| escaped(user.map_or("", User::id));
        let roles = Vec::from_iter(roles).join(",");
        [(USER, id(user.as_deref())), (ROLES, roles), (ACTOR, id(actor.as_deref()))]
    }
}

/// CGI and its heirs make the same variable of `X_Hallpass_User`, which a proxy does not replace.
fn passes_for_ours(name: &str) -> bool {
    let as_variable = name.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    as_variable != name
        && [USER, ROLES, ACTOR].iter().any(|it| it.eq_ignore_ascii_case(&as_variable))
}

/// Leaves out the headers, which hold the token.
impl core::fmt::Debug for Question<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Question").field("request", &self.request).finish_non_exhaustive()
    }
}
