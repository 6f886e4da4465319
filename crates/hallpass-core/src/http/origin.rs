//! Telling a request that another origin started from one of our own.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind};
use crate::http::facts::Facts;
use crate::http::text::strip_prefix_ignore_case;
use crate::settings::checks::refuse;
use crate::settings::choices::{SameSite, Settings};

#[derive(Clone, Debug, Default)]
pub(crate) struct CrossSite {
    trusted: Vec<String>,
}

/// Why the cross-site check refuses a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Forbidden {
    Foreign,
    Hidden,
}

impl From<Forbidden> for Error {
    fn from(why: Forbidden) -> Self {
        let message = match why {
            Forbidden::Foreign => "cross-site request refused",
            Forbidden::Hidden => {
                "cross-site request refused: a service worker has passed this form on, and nothing \
                shows which page it came from. If the form is the site's own, have the worker leave \
                POST navigations to the browser. Or give the page a referrer policy such as \
                `same-origin`, and pass no options to the worker's `fetch`. A site whose forms all \
                have a CSRF token can turn `strict_cross_site` off"
            }
        };
        Self::new(ErrorKind::CrossSite, message)
    }
}

/// Whose page started a request that the browser calls `same-origin`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Page {
    Own,
    Trusted,
    /// It sent no `Referer`, as any page can arrange.
    Unknown,
    Foreign,
}

impl CrossSite {
    pub(crate) fn new(settings: &Settings) -> Result<Self, Error> {
        for path in &settings.cross_site_exempt {
            let stem = path.strip_suffix("/*").unwrap_or(path);
            if !stem.starts_with('/') || stem.contains(['*', '?']) {
                let reason = format!("holds {path:?}; write a path like \"/acs\" or \"/hooks/*\"");
                return Err(refuse("cross_site_exempt", reason));
            }
        }
        let trusted = settings.trusted_origins.iter().map(|text| {
            let reason = || format!("holds {text:?}; write an origin like \"https://example.com\"");
            let origin = Origin::parse(text.as_bytes());
            let origin = origin.ok_or_else(|| refuse("trusted_origins", reason()))?;
            Ok(format!("{}://{}", origin.scheme, origin.without_default_port(origin.authority)))
        });
        Ok(Self { trusted: trusted.collect::<Result<_, Error>>()? })
    }

    /// Why the cross-site check refuses the request, if it does.
    pub(super) fn forbids(&self, settings: &Settings, facts: &Facts<'_>) -> Option<Forbidden> {
        if !settings.cross_site_check || (facts.has_safe_method() && !facts.websocket) {
            return None;
        }
        let page = self.page(facts);
        let refuses = match (facts.fetch_site, page) {
            (_, Page::Foreign) => true,
            (_, Page::Unknown) => settings.strict_cross_site,
            (Some(b"same-origin" | b"none"), _) => false,
            (Some(_), _) => !facts.origin.is_some_and(|origin| self.trusts(origin)),
            (None, _) => self.has_foreign_origin(facts),
        };
        let why = if page == Page::Unknown { Forbidden::Hidden } else { Forbidden::Foreign };
        (refuses && !is_exempt(settings, facts.path)).then_some(why)
    }

    /// Whether a cookie with `same_site` would have been kept from this request.
    pub(super) fn withholds(&self, same_site: SameSite, facts: &Facts<'_>) -> bool {
        let cross_site = match facts.fetch_site {
            Some(site) => site == b"cross-site",
            // `Origin` cannot tell a sibling from another site, so a trusted one is taken for a sibling.
            None => self.has_foreign_origin(facts),
        };
        cross_site && stays_at_home(same_site, facts)
    }

    /// Whether it may have been, by a browser that calls the request `same-origin` all the same.
    pub(super) fn may_withhold(&self, same_site: SameSite, facts: &Facts<'_>) -> bool {
        self.page(facts) != Page::Own && stays_at_home(same_site, facts)
    }

    /// Looks behind a service worker, by `Origin` and `Referer`.
    fn page(&self, facts: &Facts<'_>) -> Page {
        if !facts.may_hide_its_page() {
            return Page::Own;
        }
        let origin = facts.origin.filter(|origin| *origin != b"null");
        let referer = facts.referer.map(|url| split_url(url).unwrap_or_default());
        let ours = origin.filter(|it| facts.stays_in_its_origin() || is_of_host(it, facts));
        let named = origin.into_iter().chain(referer.map(|(origin, _)| origin.as_bytes()));
        let mut others = named.filter(|it| !ours.map_or(is_of_host(it, facts), |ours| ours == *it));
        // Without a referrer of its own, a request may get the worker's script for one.
        let names_a_page = referer.is_some_and(|(_, page)| !is_script(page));
        match () {
            () if others.clone().any(|other| !self.trusts(other)) => Page::Foreign,
            () if !names_a_page && !facts.is_a_scripts() => Page::Unknown,
            () if others.next().is_some() => Page::Trusted,
            () => Page::Own,
        }
    }

    fn has_foreign_origin(&self, facts: &Facts<'_>) -> bool {
        let is_host = |origin: &[u8]| facts.host.is_some_and(|host| is_of(origin, host));
        facts.origin.is_some_and(|origin| !is_host(origin) && !self.trusts(origin))
    }

    fn trusts(&self, origin: &[u8]) -> bool {
        self.trusted.iter().any(|trusted| trusted.as_bytes().eq_ignore_ascii_case(origin))
    }
}

/// Whether `same_site` keeps a cookie from the request, if another site has started that.
fn stays_at_home(same_site: SameSite, facts: &Facts<'_>) -> bool {
    match same_site {
        SameSite::Strict => true,
        SameSite::Lax => !facts.is_followed_link(),
        SameSite::None => false,
    }
}

struct Origin<'a> {
    scheme: &'a str,
    authority: &'a str,
}

impl<'a> Origin<'a> {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (scheme, authority) = core::str::from_utf8(bytes).ok()?.split_once("://")?;
        let only = |text: &str, marks: &str| {
            !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || marks.contains(c))
        };
        (only(scheme, "+-.") && only(authority, "-._:[]")).then_some(Self { scheme, authority })
    }

    fn without_default_port<'b>(&self, authority: &'b str) -> &'b str {
        let secure = strip_prefix_ignore_case(self.scheme, "https").is_some();
        authority.strip_suffix(if secure { ":443" } else { ":80" }).unwrap_or(authority)
    }

    /// The scheme is not compared: behind a proxy the server cannot know its own.
    fn is_host(&self, host: &[u8]) -> bool {
        let ours = core::str::from_utf8(host).map(|host| self.without_default_port(host));
        ours.is_ok_and(|ours| ours.eq_ignore_ascii_case(self.without_default_port(self.authority)))
    }
}

/// The path and query of `url`, if that is a page of the site which the request is for.
pub(super) fn own_page<'a>(url: &'a [u8], facts: &Facts<'_>) -> Option<&'a str> {
    let (origin, page) = split_url(url)?;
    // A proxy may have rewritten `Host`, but then the browser's word is as good.
    let is_vouched =
        facts.fetch_site == Some(b"same-origin") && facts.origin == Some(origin.as_bytes());
    (is_of_host(origin.as_bytes(), facts) || is_vouched).then_some(page)
}

/// The origin, and the path with its query.
fn split_url(url: &[u8]) -> Option<(&str, &str)> {
    let url = core::str::from_utf8(url).ok()?.split('#').next()?;
    let authority = url.find("://")? + 3;
    url.split_at_checked(url.get(authority..)?.find('/').map_or(url.len(), |at| authority + at))
}

fn is_script(page: &str) -> bool {
    let path = page.split('?').next().unwrap_or_default();
    path.ends_with(".js") || path.ends_with(".mjs")
}

fn is_of_host(origin: &[u8], facts: &Facts<'_>) -> bool {
    facts.hosts().any(|host| is_of(origin, host))
}

fn is_of(origin: &[u8], host: &[u8]) -> bool {
    Origin::parse(origin).is_some_and(|origin| origin.is_host(host))
}

fn is_exempt(settings: &Settings, path: &str) -> bool {
    settings.cross_site_exempt.iter().any(|exempt| match exempt.strip_suffix('*') {
        // A router or proxy that resolves `..` would take the exemption elsewhere.
        Some(prefix) => path.strip_prefix(prefix).is_some_and(|rest| !climbs(rest)),
        None => path == exempt,
    })
}

pub(crate) fn climbs(path: &str) -> bool {
    let decoded: Vec<u8> = percent_encoding::percent_decode_str(path).collect();
    decoded.split(|byte| b"/\\".contains(byte)).any(|segment| segment == b"..")
}
