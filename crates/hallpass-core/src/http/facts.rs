//! How a request came about.

use alloc::vec::Vec;

use crate::http::forwarding::parameter;
use crate::http::text::list_items;

/// The request line, and the headers that tell how the request came about.
#[derive(Default)]
pub(crate) struct Facts<'a> {
    pub(crate) method: &'a str,
    pub(crate) path: &'a str,
    pub(super) query: Option<&'a str>,
    pub(super) host: Option<&'a [u8]>,
    /// What a proxy says that `Host` was. No form can send this, so it needs no trusted proxy.
    forwarded_host: Option<&'a [u8]>,
    pub(super) origin: Option<&'a [u8]>,
    pub(super) referer: Option<&'a [u8]>,
    pub(crate) fetch_site: Option<&'a [u8]>,
    fetch_dest: Option<&'a [u8]>,
    fetch_mode: Option<&'a [u8]>,
    /// The page that is showing, if htmx sent the request.
    pub(super) htmx_page: Option<&'a [u8]>,
    pub(super) htmx: bool,
    pub(super) turbo_frame: bool,
    has_turbo_id: bool,
    is_chromium: bool,
    pub(crate) signed_challenge: Option<&'a [u8]>,
    pub(crate) device_session: Option<&'a [u8]>,
    accept: Option<&'a [u8]>,
    more_accepts: Vec<&'a [u8]>,
    upgrades_insecure: bool,
    prefetch: bool,
    pub(super) websocket: bool,
}

impl<'a> Facts<'a> {
    pub(super) fn new(method: &'a str, path: &'a str, query: Option<&'a str>) -> Self {
        Self { method, path, query, ..Self::default() }
    }

    /// Keeps a header, if it is one that matters here.
    pub(super) fn read(&mut self, name: &str, value: &'a [u8]) {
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
        } else if is("sec-ch-ua") {
            self.is_chromium = true;
        } else if ["sec-purpose", "x-sec-purpose", "purpose", "x-moz"].into_iter().any(is) {
            self.prefetch |= value.starts_with(b"prefetch");
        } else if is("x-forwarded-host") {
            self.forwarded_host = self.forwarded_host.or(list_items(value).next());
        } else if is("forwarded") {
            let first = list_items(value).next().and_then(|hop| parameter(hop, b"host"));
            self.forwarded_host = self.forwarded_host.or(first);
        } else if is("turbo-frame") {
            self.turbo_frame = true;
        } else if is("x-turbo-request-id") {
            self.has_turbo_id = true;
        } else if is("upgrade") {
            self.websocket |= list_items(value).any(|p| p.eq_ignore_ascii_case(b"websocket"));
        } else if is("upgrade-insecure-requests") {
            self.upgrades_insecure = true;
        } else if is("secure-session-response") {
            only(&mut self.signed_challenge, value);
        } else if is("sec-secure-session-id") {
            only(&mut self.device_session, value);
        } else if is("hx-request") {
            self.htmx = value == b"true";
        } else if is("hx-current-url") {
            only(&mut self.htmx_page, value);
        }
    }

    pub(crate) fn has_safe_method(&self) -> bool {
        matches!(self.method, "GET" | "HEAD" | "OPTIONS" | "TRACE")
    }

    /// The hosts that the request may have been sent to.
    pub(super) fn hosts(&self) -> impl Iterator<Item = &'a [u8]> {
        self.host.into_iter().chain(self.forwarded_host)
    }

    /// The host in the browser's address bar, perhaps with a port. A proxy may have rewritten `Host`.
    pub(crate) fn public_host(&self) -> &'a [u8] {
        let of_origin = self.origin.and_then(|origin| origin.strip_prefix(b"https://"));
        of_origin.or(self.forwarded_host).or(self.host).unwrap_or_default()
    }

    pub(crate) fn is_navigation(&self) -> bool {
        let looks_like_one = match self.fetch_mode {
            Some(b"navigate") => true,
            // A service worker's copy of a navigation keeps the headers that the browser gave it.
            Some(b"same-origin") => {
                self.fetch_dest.is_none_or(|dest| dest == b"empty") && self.asks_as_a_browser()
            }
            Some(_) => false,
            // Over plain HTTP there are no `Sec-Fetch-*` headers.
            None if self.method == "GET" => self.accepts(b"text/html"),
            None => self.method == "POST" && self.asks_as_a_browser(),
        };
        looks_like_one && !self.htmx && !self.is_turbo()
    }

    /// Whether Turbo sent it for a link, a form or a frame.
    pub(super) fn is_turbo(&self) -> bool {
        self.turbo_frame
            || self.accepts(b"text/vnd.turbo-stream.html")
            || (self.has_turbo_id && self.accepts(b"text/html"))
    }

    /// Whether nobody may ever look at the response.
    pub(super) fn is_unseen(&self) -> bool {
        self.prefetch || matches!(self.method, "HEAD" | "OPTIONS")
    }

    /// Whether it may be a navigation that our service worker has passed on, and whose
    /// `Sec-Fetch-Site` then names the worker in place of the page that started it.
    pub(super) fn may_hide_its_page(&self) -> bool {
        let is_unreliable = match self.fetch_mode {
            Some(b"navigate") => !self.is_chromium,
            mode => mode == Some(b"same-origin"),
        };
        is_unreliable
            && self.fetch_site == Some(b"same-origin")
            && self.fetch_dest == Some(b"empty")
    }

    /// Whether it is sent in a mode that cannot leave its origin, so that `Origin` is ours.
    pub(super) fn stays_in_its_origin(&self) -> bool {
        self.fetch_mode == Some(b"same-origin")
    }

    /// Whether a script must have sent it: a navigation accepts a page, and sets no header of its own.
    pub(super) fn is_a_scripts(&self) -> bool {
        let refuses_pages = self.accept.is_some() && !self.accepts(b"text/html");
        self.stays_in_its_origin() && (self.htmx || refuses_pages)
    }

    /// Whether it loads a whole tab. A navigation that has passed through a service worker has lost
    /// its destination.
    pub(super) fn is_top_level(&self) -> bool {
        self.is_navigation() && matches!(self.fetch_dest, None | Some(b"document" | b"empty"))
    }

    /// Whether it is what `SameSite=Lax` lets cookies accompany from another site.
    pub(super) fn is_followed_link(&self) -> bool {
        self.has_safe_method() && self.is_top_level()
    }

    /// Whether a page loads it by itself, as it does an image or a script's data.
    pub(super) fn is_for_subresource(&self) -> bool {
        let is_labelled = self.fetch_mode.or(self.fetch_dest).is_some()
            || self.accept.is_some_and(|accept| accept.starts_with(b"image/"));
        let is_page = self.is_top_level() || matches!(self.fetch_dest, Some(b"document"));
        self.has_safe_method() && is_labelled && !is_page
    }

    pub(super) fn is_for_script(&self) -> bool {
        matches!(self.fetch_dest, Some(b"empty"))
    }

    fn asks_as_a_browser(&self) -> bool {
        self.accepts(b"text/html") && (self.upgrades_insecure || self.accepts(b"*/*"))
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
