//! How a request came about.

use alloc::vec::Vec;

use crate::http::text::list_items;

/// The request line, and the headers that tell how the request came about.
#[derive(Default)]
pub(super) struct Facts<'a> {
    pub(super) method: &'a str,
    pub(super) path: &'a str,
    pub(super) query: Option<&'a str>,
    pub(super) host: Option<&'a [u8]>,
    pub(super) origin: Option<&'a [u8]>,
    pub(super) referer: Option<&'a [u8]>,
    pub(super) fetch_site: Option<&'a [u8]>,
    fetch_dest: Option<&'a [u8]>,
    fetch_mode: Option<&'a [u8]>,
    /// The page that is showing, if htmx sent the request.
    pub(super) htmx_page: Option<&'a [u8]>,
    pub(super) htmx: bool,
    pub(super) signed_challenge: Option<&'a [u8]>,
    accept: Option<&'a [u8]>,
    more_accepts: Vec<&'a [u8]>,
    upgrades_insecure: bool,
    pub(super) prefetch: bool,
    pub(super) websocket: bool,
}

impl<'a> Facts<'a> {
    pub(super) fn new(method: &'a str, path: &'a str, query: Option<&'a str>) -> Self {
        Self { method, path, query, ..Self::default() }
    }

    /// Takes note of a header, if it is one that matters here.
    pub(super) fn note(&mut self, name: &str, value: &'a [u8]) {
        let is = |wanted: &str| name.eq_ignore_ascii_case(wanted);
        if is("host") {
            only(&mut self.host, value);
        } else if is("accept") {
            self.more_accepts.extend(self.accept.replace(value));
        } else if is("origin") {
            only(&mut self.origin, value);
        } else if is("referer") {
            only(&mut self.referer, value);
        } else if is("sec-fetch-site") {
            only(&mut self.fetch_site, value);
        } else if is("sec-fetch-mode") {
            only(&mut self.fetch_mode, value);
        } else if is("sec-fetch-dest") {
            only(&mut self.fetch_dest, value);
        } else if is("sec-purpose") || is("purpose") {
            self.prefetch |= value.starts_with(b"prefetch");
        } else if is("upgrade") {
            self.websocket |= list_items(value).any(|p| p.eq_ignore_ascii_case(b"websocket"));
        } else if is("upgrade-insecure-requests") {
            self.upgrades_insecure = true;
        } else if is("secure-session-response") {
            only(&mut self.signed_challenge, value);
        } else if is("hx-request") {
            self.htmx = value == b"true";
        } else if is("hx-current-url") {
            only(&mut self.htmx_page, value);
        }
    }

    pub(super) fn has_safe_method(&self) -> bool {
        matches!(self.method, "GET" | "HEAD" | "OPTIONS" | "TRACE")
    }

    pub(super) fn is_navigation(&self) -> bool {
        match self.fetch_mode {
            _ if self.htmx => false,
            Some(b"navigate") => true,
            // A service worker's copy of a navigation keeps the headers that the browser gave it.
            Some(b"same-origin") => {
                self.fetch_dest.is_none_or(|dest| dest == b"empty")
                    && self.accepts(b"text/html")
                    && (self.upgrades_insecure || self.accepts(b"*/*"))
            }
            Some(_) => false,
            None => self.method == "GET" && self.accepts(b"text/html"),
        }
    }

    /// Whether it is what `SameSite=Lax` lets cookies accompany from another site. A navigation
    /// that has passed through a service worker has lost its destination.
    pub(super) fn is_followed_link(&self) -> bool {
        self.has_safe_method()
            && self.is_navigation()
            && matches!(self.fetch_dest, None | Some(b"document" | b"empty"))
    }

    fn accepts(&self, wanted: &[u8]) -> bool {
        let refuses = |part: &[u8]| {
            part.strip_prefix(b"q=").is_some_and(|q| q.iter().all(|byte| b"0.".contains(byte)))
        };
        let headers = self.accept.iter().chain(&self.more_accepts);
        headers.flat_map(|header| list_items(header)).any(|media_range| {
            let mut parts = media_range.split(|byte| *byte == b';').map(<[u8]>::trim_ascii);
            parts.next().is_some_and(|kind| kind.eq_ignore_ascii_case(wanted))
                && !parts.any(refuses)
        })
    }
}

/// Keeps a header that a browser sends once. Two that disagree match nothing.
fn only<'a>(slot: &mut Option<&'a [u8]>, value: &'a [u8]) {
    *slot = Some(if slot.is_none_or(|earlier| earlier == value) { value } else { b"" });
}
