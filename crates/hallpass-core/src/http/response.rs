//! What a response gains from the session, and the responses that stand for errors.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use crate::error::{Answer, Error, Redirection};
use crate::http::text::{list_items, split};

/// The whole response that stands for an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// The status code.
    pub status: u16,
    /// Headers, with lower-case names and ASCII values.
    pub headers: Vec<(&'static str, String)>,
    /// The body.
    pub body: String,
}

impl From<&Error> for Refusal {
    fn from(error: &Error) -> Self {
        if let Some(Answer { status, headers, body }) = error.answer.as_deref().cloned() {
            return Self { status, headers, body };
        }
        let status = error.status();
        let mut headers = vec![
            ("content-type", "text/plain; charset=utf-8".into()),
            ("cache-control", "no-store".into()),
        ];
        headers.extend(error.to_login.clone().map(|(by, url)| match by {
            Redirection::SeeOther => ("location", url),
            Redirection::Htmx => ("hx-redirect", url),
        }));
        match status {
            // As in RFC 9470, so that the client keeps its token.
            401 if error.bearer && error.factor.is_some() => {
                let challenge = r#"Bearer error="insufficient_user_authentication""#;
                headers.push(("www-authenticate", challenge.into()));
            }
            401 if error.bearer => headers.push(("www-authenticate", "Bearer".into())),
            503 => headers.push(("retry-after", "1".into())),
            _ => {}
        }
        Self { status, headers, body: format!("{}\n", error.message()) }
    }
}

/// Whether a response may stay open, in which case a proxy can hold its headers back for any time.
///
/// `has_length` is whether its body is whole, and `header` gives a header's first value.
pub fn is_stream<'a>(has_length: bool, header: impl Fn(&'static str) -> Option<&'a [u8]>) -> bool {
    let kind = media_type(header("content-type").unwrap_or_default());
    let is = |name: &[u8]| kind.eq_ignore_ascii_case(name);
    // A page and compressed JSON are sent as they are made, but soon end.
    let is_json = || is(b"application/json") || kind.ends_with(b"+json");
    let ends = || is(b"text/html") || (is_json() && header("content-encoding").is_some());
    is_event_stream(kind) || !(has_length || ends())
}

/// Whether a response with this `Content-Type` is a stream of server-sent events.
pub fn is_event_stream(content_type: &[u8]) -> bool {
    media_type(content_type).eq_ignore_ascii_case(b"text/event-stream")
}

fn media_type(content_type: &[u8]) -> &[u8] {
    split(content_type, b';').next().unwrap_or_default().trim_ascii()
}

/// Whether a CDN or a proxy obeys the header `name` rather than `Cache-Control`.
pub fn outranks_cache_control(name: &str) -> bool {
    const ENDING: &str = "-cache-control";
    let ending = name.len().checked_sub(ENDING.len()).and_then(|at| name.get(at..));
    let others = ["surrogate-control", "edge-control", "x-accel-expires"];
    ending.is_some_and(|ending| ending.eq_ignore_ascii_case(ENDING))
        || others.iter().any(|other| name.eq_ignore_ascii_case(other))
}

/// What the session has to say in a response.
#[derive(Clone)]
#[must_use = "without its edits the response sets no cookie"]
pub struct Outgoing {
    pub(crate) refusal: Option<Error>,
    /// Cookies, and whatever else goes beside the headers of its name.
    pub(crate) added: Vec<(&'static str, String)>,
    pub(crate) carries_token: bool,
    /// The request headers that the response depends on. Empty if it used no session.
    pub(crate) varies: &'static [&'static str],
}

/// One change to a response's headers.
#[derive(Clone, PartialEq, Eq)]
pub struct HeaderEdit {
    /// The name, in lower case.
    pub name: &'static str,
    /// The value, in ASCII.
    pub value: Cow<'static, str>,
    /// Whether to replace the headers of that name. Otherwise add one beside them.
    pub replace: bool,
}

/// The changes to one response's headers, in order.
#[derive(Debug)]
pub struct HeaderEdits {
    edits: smallvec::IntoIter<[HeaderEdit; 4]>,
    is_unstorable: bool,
}

impl HeaderEdits {
    /// Whether each header that [outranks `Cache-Control`](outranks_cache_control) must go too.
    pub fn is_unstorable(&self) -> bool {
        self.is_unstorable
    }
}

impl Iterator for HeaderEdits {
    type Item = HeaderEdit;

    fn next(&mut self) -> Option<HeaderEdit> {
        self.edits.next()
    }
}

impl Outgoing {
    /// The error whose response must be sent in place of the handler's, if any.
    ///
    /// Frameworks that turn a failed extractor into `None` would otherwise answer an outage as if
    /// nobody were signed in.
    pub fn refusal(&self) -> Option<&Error> {
        self.refusal.as_ref()
    }

    /// Sends `error` in place of the handler's response, unless an outage does.
    pub fn or_refusing(self, error: Error) -> Self {
        Self { refusal: self.refusal.or(Some(error)), ..self }
    }

    /// The changes to make to a response that has `headers` so far.
    pub fn edits<'a>(self, headers: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> HeaderEdits {
        let mut edits = smallvec::SmallVec::<[HeaderEdit; 4]>::new();
        if self.varies.is_empty() {
            return HeaderEdits { edits: edits.into_iter(), is_unstorable: false };
        }
        let mut varies = smallvec::SmallVec::<[&str; 2]>::from_slice(self.varies);
        let (mut chose_caching, mut is_unstorable) = (false, false);
        for (name, value) in headers {
            if name.eq_ignore_ascii_case("cache-control") {
                // A refusal comes with this already.
                (chose_caching, is_unstorable) = (true, is_unstorable || value == b"no-store");
            } else if name.eq_ignore_ascii_case("vary") {
                for item in list_items(value) {
                    varies
                        .retain(|ours| item != b"*" && !item.eq_ignore_ascii_case(ours.as_bytes()));
                }
            }
        }
        let mut edit = |name, value, replace| edits.push(HeaderEdit { name, value, replace });
        if self.carries_token || !chose_caching {
            edit("cache-control", "no-store".into(), true);
            is_unstorable = true;
        }
        for name in varies {
            edit("vary", name.into(), false);
        }
        for (name, value) in self.added {
            edit(name, value.into(), false);
        }
        HeaderEdits { edits: edits.into_iter(), is_unstorable }
    }
}

impl fmt::Debug for Outgoing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outgoing").field("refusal", &self.refusal).finish_non_exhaustive()
    }
}

/// Leaves out the value, which may hold a token.
impl fmt::Debug for HeaderEdit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HeaderEdit").field("name", &self.name).finish_non_exhaustive()
    }
}
