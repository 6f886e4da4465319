//! Telling a request that another origin started from one of our own.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::error::Error;
use crate::http::facts::Facts;
use crate::http::text::strip_prefix_ignore_case;
use crate::settings::checks::refuse;
use crate::settings::choices::{SameSite, Settings};

#[derive(Clone, Debug, Default)]
pub(crate) struct CrossSite {
    trusted: Vec<String>,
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

    /// Whether the cross-site check refuses the request.
    pub(super) fn forbids(&self, settings: &Settings, facts: &Facts<'_>) -> bool {
        if !settings.cross_site_check || (facts.has_safe_method() && !facts.websocket) {
            return false;
        }
        let foreign = match facts.fetch_site {
            Some(site) => site != b"same-origin" && site != b"none",
            None => has_foreign_origin(facts),
        };
        foreign && !self.trusts(facts) && !is_exempt(settings, facts.path)
    }

    /// Whether a cookie with `same_site` would have been kept from this request.
    pub(super) fn withholds(&self, same_site: SameSite, facts: &Facts<'_>) -> bool {
        let cross_site = match facts.fetch_site {
            Some(site) => site == b"cross-site",
            // `Origin` cannot tell a sibling from another site, so a trusted one is taken for a sibling.
            None => has_foreign_origin(facts) && !self.trusts(facts),
        };
        cross_site
            && match same_site {
                SameSite::Strict => true,
                SameSite::Lax => !facts.is_followed_link(),
                SameSite::None => false,
            }
    }

    fn trusts(&self, facts: &Facts<'_>) -> bool {
        facts.origin.is_some_and(|origin| {
            self.trusted.iter().any(|trusted| trusted.as_bytes().eq_ignore_ascii_case(origin))
        })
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
    let url = core::str::from_utf8(url).ok()?.split('#').next()?;
    let authority = url.find("://")? + 3;
    let (origin, page) = url.split_at_checked(authority + url.get(authority..)?.find('/')?)?;
    let is_host =
        Origin::parse(origin.as_bytes()).zip(facts.host).is_some_and(|(o, host)| o.is_host(host));
    // A proxy may have rewritten `Host`, but then the browser's word is as good.
    let is_vouched =
        facts.fetch_site == Some(b"same-origin") && facts.origin == Some(origin.as_bytes());
    (is_host || is_vouched).then_some(page)
}

fn has_foreign_origin(facts: &Facts<'_>) -> bool {
    facts.origin.is_some_and(|origin| {
        !Origin::parse(origin).zip(facts.host).is_some_and(|(origin, host)| origin.is_host(host))
    })
}

fn is_exempt(settings: &Settings, path: &str) -> bool {
    settings.cross_site_exempt.iter().any(|exempt| match exempt.strip_suffix('*') {
        // A router or proxy that resolves `..` would take the exemption elsewhere.
        Some(prefix) => path.strip_prefix(prefix).is_some_and(|rest| !climbs(rest)),
        None => path == exempt,
    })
}

fn climbs(path: &str) -> bool {
    let decoded: Vec<u8> = percent_encoding::percent_decode_str(path).collect();
    decoded.split(|byte| b"/\\".contains(byte)).any(|segment| segment == b"..")
}
