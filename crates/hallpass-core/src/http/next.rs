//! The page to return to after a login.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode, utf8_percent_encode};

use crate::error::{Answer, Redirection};
use crate::http::facts::Facts;
use crate::http::origin::own_page;
use crate::settings::choices::Settings;

const MAX_BYTES: usize = 2048;
const MAX_DECODINGS: usize = 4;
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// Returns `next` if it is a path on this site, and so safe to redirect to.
///
/// Pass the value as the framework decoded it from the query or form. It stays on this site even
/// if something on the way decodes it again.
///
/// ```
/// # use hallpass_core::safe_next;
/// assert_eq!(safe_next("/orders?page=2"), Some("/orders?page=2"));
/// assert_eq!(safe_next("//other.example").unwrap_or("/"), "/");
/// ```
pub fn safe_next(next: &str) -> Option<&str> {
    let visible = next.bytes().all(|byte| byte.is_ascii_graphic());
    if !next.starts_with('/') || next.len() > MAX_BYTES || !visible {
        return None;
    }
    let mut path: Vec<u8> = next.split(['?', '#']).next()?.into();
    for _ in 0..MAX_DECODINGS {
        // Browsers read `\` as `/` and skip tabs and line ends; `/.//host` normalises to `//host`.
        let leaves = path.iter().any(|byte| *byte == b'\\' || byte.is_ascii_control())
            || path.windows(2).any(|pair| pair == b"//");
        if leaves {
            return None;
        }
        let decoded: Vec<u8> = percent_decode(&path).collect();
        if decoded == path {
            return Some(next);
        }
        path = decoded;
    }
    None
}

/// How a browser without a login is sent to the login page, and where it returns to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WayBack {
    pub(crate) by: Redirection,
    /// The path and query as the browser sees them, if there is a page to return to.
    page: Option<String>,
}

impl WayBack {
    /// `None` for a script's request, which must not be handed a login page.
    pub(super) fn of(settings: &Settings, facts: &Facts<'_>) -> Option<Self> {
        let base = &settings.base_path;
        let own = |url: Option<&[u8]>| {
            own_page(url?, facts).filter(|page| is_under(page, base)).map(String::from)
        };
        let (by, page) = match facts.query {
            _ if facts.htmx => (Redirection::Htmx, own(facts.htmx_page.or(facts.referer))),
            // The way back from a frame leads to the page around it.
            _ if facts.turbo_frame => {
                let page = own(facts.referer).filter(|page| safe_next(page).is_some());
                (Redirection::SeeOther, page.or_else(|| Some(format!("{base}/"))))
            }
            _ if !facts.is_navigation() && !facts.is_turbo() => return None,
            // The route that a form posts to may not answer a GET.
            _ if !facts.has_safe_method() => (Redirection::SeeOther, own(facts.referer)),
            Some(query) => (Redirection::SeeOther, Some([base, facts.path, "?", query].concat())),
            None => (Redirection::SeeOther, Some([base, facts.path].concat())),
        };
        Some(Self { by, page })
    }

    /// Whether a Turbo frame has followed such a redirect, and is about to be given a whole page.
    pub(super) fn was_taken_by_frame(&self, settings: &Settings, facts: &Facts<'_>) -> bool {
        let is_ours = |query: &str| {
            let url = [&settings.base_path, facts.path, "?", query].concat();
            let factor = query.rsplit('&').find_map(|pair| pair.strip_prefix("factor="));
            let factor = factor.map(|name| percent_decode(name.as_bytes()).decode_utf8_lossy());
            url == self.login_url(settings)
                || factor.is_some_and(|name| url == self.factor_url(settings, &name))
        };
        facts.turbo_frame && facts.method == "GET" && facts.query.is_some_and(is_ours)
    }

    pub(crate) fn login_url(&self, settings: &Settings) -> String {
        self.url(settings, &settings.login_path, None)
    }

    pub(crate) fn factor_url(&self, settings: &Settings, factor: &str) -> String {
        self.url(settings, &settings.factor_path, Some(factor))
    }

    fn url(&self, settings: &Settings, path: &str, factor: Option<&str>) -> String {
        let base = if is_under(path, &settings.base_path) { "" } else { &settings.base_path };
        let mut url = format!("{base}{path}");
        // A proxy answers 502 for headers of more than 4 kB.
        let fits = |page: &&str| {
            utf8_percent_encode(page, RESERVED).map(str::len).sum::<usize>() <= MAX_BYTES
        };
        let next = self.page.as_deref().and_then(safe_next).filter(fits);
        for (name, value) in [("factor", factor), ("next", next)] {
            let Some(value) = value else { continue };
            let separator = if url.contains('?') { '&' } else { '?' };
            url = format!("{url}{separator}{name}={}", utf8_percent_encode(value, RESERVED));
        }
        url
    }
}

impl Answer {
    /// Has Turbo load the URL as a whole page. It would show "Content missing" for a login page.
    pub(crate) fn leave_frame() -> Self {
        let page = r#"<!doctype html><meta name="turbo-visit-control" content="reload">"#;
        Self::new(200, "text/html; charset=utf-8", page)
    }
}

/// `path` is as the app sees it, without the `base_path` that `login_path` may start with.
pub(super) fn is_login_page(settings: &Settings, path: &str) -> bool {
    let page = settings.login_path.split('?').next().unwrap_or_default();
    page == path || page.strip_prefix(&*settings.base_path) == Some(path)
}

fn is_under(page: &str, base: &str) -> bool {
    page.strip_prefix(base).is_some_and(|rest| rest.is_empty() || rest.starts_with(['/', '?']))
}
