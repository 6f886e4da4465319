//! Reading `Cookie` and writing `Set-Cookie`.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::time::Duration;

use crate::error::Error;
use crate::formats::form::FormSeed;
use crate::formats::names::Realm;
use crate::formats::token::Token;
use crate::formats::wire::to_text;
use crate::http::spare::Spare;
use crate::http::text::{split, split_once, strip_prefix_ignore_case};
use crate::http::visitor::Ending;
use crate::settings::checks::refuse;
use crate::settings::choices::{CookieSettings, SameSite};

/// The prefixes that browsers accept only with `Secure`, longest first.
const PREFIXES: [&str; 4] = ["__Host-Http-", "__Host-", "__Http-", "__Secure-"];

const SHARED_FORM_ID: &str = "0000";

/// The names and attributes of our cookies.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cookie {
    pub(crate) name: String,
    pub(crate) attributes: String,
    /// What the name of every form cookie starts with.
    form_stem: String,
    form_attributes: String,
    /// `None` unless sessions are bound to devices.
    pub(crate) proof_name: Option<String>,
    /// `None` unless browsers are remembered.
    pub(crate) browser_name: Option<String>,
    /// What the name of every visitor's cookie starts with.
    visitor_stem: String,
    /// Whether no sibling host can set them. In development that holds as it would in production.
    pub(crate) is_host_only: bool,
    /// For a realm with names of its own: the usual ones, under which it may have older cookies.
    usual: Option<Box<Self>>,
    /// What the name of every spare cookie starts with.
    spare_stem: String,
    /// The cookie of a library whose sessions are adopted.
    pub(crate) old: Option<Box<Self>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum CookieKind {
    Session,
    Form,
    Proof,
    Browser,
    Visitor(Ending),
    /// The usual session cookie, where the request's realm has another.
    Usual,
    Spare,
    Old,
}

impl Cookie {
    pub(crate) fn new(settings: &CookieSettings, bind_device: bool) -> Self {
        let name = settings.sent_name();
        let plain = PREFIXES.iter().find_map(|p| strip_prefix_ignore_case(name, p)).unwrap_or(name);
        let prefix = name.strip_suffix(plain).unwrap_or_default();
        Self {
            name: name.into(),
            attributes: settings.attributes(settings.same_site),
            proof_name: bind_device.then(|| format!("{prefix}proof-{plain}")),
            browser_name: Some(format!("{prefix}browser-{plain}")),
            visitor_stem: format!("{prefix}guest-{plain}"),
            is_host_only: strip_prefix_ignore_case(&settings.name, "__Host-").is_some(),
            usual: None,
            spare_stem: format!("{prefix}spare-{plain}-"),
            form_stem: format!("{prefix}form-{plain}-"),
            form_attributes: settings.attributes(form_same_site(settings)),
            old: None,
        }
    }

    /// The names for a realm that shares its host with others.
    pub(crate) fn of_realm(&self, realm: Realm) -> Self {
        let tag = to_text(realm.0.get(..6).unwrap_or_default());
        Self {
            name: format!("{}.{tag}", self.name),
            visitor_stem: format!("{}.{tag}", self.visitor_stem),
            spare_stem: format!("{}{tag}-", self.spare_stem),
            usual: Some(self.clone().into()),
            ..self.clone()
        }
    }

    /// The values of our cookies in one header. Only `;` ends a pair and nothing is decoded, so
    /// no neighbour can swallow ours or pass for it. A comma ends a value, as when a proxy has joined
    /// two headers.
    pub(crate) fn values<'a>(
        &self,
        header: &'a [u8],
    ) -> impl Iterator<Item = (CookieKind, &'a [u8])> {
        let pairs = split(header, b';').filter_map(|pair| split_once(pair, b'='));
        pairs.filter_map(|(name, value)| {
            let kind = self.kind(name.trim_ascii())?;
            // Another library's values may have commas of their own.
            let end =
                memchr::memmem::find(value, if kind == CookieKind::Old { b", " } else { b"," });
            Some((kind, end.and_then(|end| value.get(..end)).unwrap_or(value).trim_ascii()))
        })
    }

    pub(crate) fn kind(&self, name: &[u8]) -> Option<CookieKind> {
        if name == self.name.as_bytes() {
            return Some(CookieKind::Session);
        }
        if self.old.as_ref().is_some_and(|old| name == old.name.as_bytes()) {
            return Some(CookieKind::Old);
        }
        if self.proof_name.as_ref().is_some_and(|proof| name == proof.as_bytes()) {
            return Some(CookieKind::Proof);
        }
        if self.browser_name.as_ref().is_some_and(|browser| name == browser.as_bytes()) {
            return Some(CookieKind::Browser);
        }
        match &self.usual {
            Some(usual) if name == usual.name.as_bytes() => return Some(CookieKind::Usual),
            Some(usual) if name == usual.visitor_stem.as_bytes() => {
                return Some(CookieKind::Visitor(Ending::None));
            }
            _ => {}
        }
        if let Some(rest) = name.strip_prefix(self.visitor_stem.as_bytes()) {
            let ending = Ending::parse(rest).filter(|_| self.is_host_only || rest.is_empty());
            return ending.map(CookieKind::Visitor);
        }
        if let Some(ending) = name.strip_prefix(self.spare_stem.as_bytes()) {
            return (ending.len() == Spare::ENDING_LENGTH).then_some(CookieKind::Spare);
        }
        let id = name.strip_prefix(self.form_stem.as_bytes())?;
        (id.len() == SHARED_FORM_ID.len()).then_some(CookieKind::Form)
    }

    /// Each form cookie has a name of its own, so that tabs which load at once keep their forms.
    /// Those that another site can bring about share one, so that it cannot flood the browser.
    pub(crate) fn set_form(&self, seed: FormSeed, shared: bool) -> String {
        let value = seed.to_text();
        let id = value.get(..SHARED_FORM_ID.len()).filter(|_| !shared).unwrap_or(SHARED_FORM_ID);
        format!("{}{id}={value}; {}", self.form_stem, self.form_attributes)
    }

    /// It goes where a form cookie goes, so that a link from a mail or a provider brings it along.
    pub(crate) fn set_browser(&self, value: &str, lasts: Duration) -> Option<String> {
        let (name, attributes) = (self.browser_name.as_ref()?, &self.form_attributes);
        Some(format!("{name}={value}; {attributes}; Max-Age={}", seconds(lasts)))
    }

    pub(crate) fn set(&self, token: &Token, lasts: Option<Duration>) -> String {
        self.line(&self.name, &token.expose(), lasts.map(seconds))
    }

    pub(crate) fn set_visitor(
        &self,
        ending: &Ending,
        token: &Token,
        lasts: Option<Duration>,
    ) -> String {
        self.line(&ending.after(&self.visitor_stem), &token.expose(), lasts.map(seconds))
    }

    pub(crate) fn set_spare(&self, spare: &Spare, lasts: Option<Duration>) -> String {
        self.line(&(self.spare_stem.clone() + &spare.ending()), &spare.value(), lasts.map(seconds))
    }

    pub(crate) fn clear_spare(&self, spare: &Spare) -> String {
        self.expire(&(self.spare_stem.clone() + &spare.ending()))
    }

    pub(crate) fn line(&self, name: &str, value: &str, seconds: Option<u128>) -> String {
        let max_age = seconds.map(|seconds| format!("; Max-Age={seconds}")).unwrap_or_default();
        format!("{name}={value}; {}{max_age}", self.attributes)
    }

    pub(crate) fn clear(&self) -> String {
        self.expire(&self.name)
    }

    pub(crate) fn clear_visitor(&self, ending: &Ending) -> String {
        self.expire(&ending.after(&self.visitor_stem))
    }

    pub(crate) fn expire(&self, name: &str) -> String {
        let attributes = &self.attributes;
        format!("{name}=; {attributes}; Max-Age=0; Expires=Thu, 01 Jan 1970 00:00:00 GMT")
    }
}

impl CookieSettings {
    /// Refuses what browsers would drop without a word.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let name = self.sent_name();
        let insecure = self.insecure_http_for_development;
        let host_only = strip_prefix_ignore_case(name, "__Host-").is_some();
        let faults = [
            (
                "cookie.name",
                !made_of(name, |c| c.is_ascii_alphanumeric() || b"!#$&'*+-.^_`|~".contains(&c)),
                "must be 1 to 1,024 letters, digits or characters of !#$&'*+-.^_`|~",
            ),
            (
                "cookie.path",
                !self.path.starts_with('/')
                    || !made_of(&self.path, |c| c.is_ascii_graphic() && c != b';'),
                "must start with `/` and be at most 1,024 visible ASCII characters, without `;`",
            ),
            (
                "cookie.domain",
                self.domain.as_deref().is_some_and(|domain| {
                    !made_of(domain, |c| c.is_ascii_alphanumeric() || b"-.".contains(&c))
                }),
                "must be a host name in ASCII, without a scheme or a port",
            ),
            (
                "cookie.name",
                host_only && (self.domain.is_some() || self.path != "/"),
                "starts with `__Host-`, which browsers drop with a domain or a path other than \
                 `/`: name it `__Secure-session` instead",
            ),
            (
                "cookie.insecure_http_for_development",
                insecure && (self.same_site == SameSite::None || self.partitioned),
                "drops `Secure`, without which browsers refuse `SameSite=None` and `Partitioned`",
            ),
        ];
        match faults.iter().find(|(_, faulty, _)| *faulty) {
            Some((setting, _, reason)) => Err(refuse(setting, reason)),
            None => Ok(()),
        }
    }

    fn attributes(&self, same_site: SameSite) -> String {
        let secure = if self.insecure_http_for_development { "" } else { "; Secure" };
        let same_site = match same_site {
            SameSite::Strict => "Strict",
            SameSite::Lax => "Lax",
            SameSite::None => "None",
        };
        let mut attributes = format!("HttpOnly{secure}; SameSite={same_site}; Path={}", self.path);
        if let Some(domain) = &self.domain {
            attributes += &format!("; Domain={domain}");
        }
        if self.partitioned {
            attributes += "; Partitioned";
        }
        attributes
    }

    fn sent_name(&self) -> &str {
        let mut name = self.name.as_str();
        while self.insecure_http_for_development
            && let Some(rest) = PREFIXES.iter().find_map(|p| strip_prefix_ignore_case(name, p))
        {
            name = rest;
        }
        name
    }
}

/// A form cookie grants nothing, so a link from another site may as well bring it along.
pub(super) fn form_same_site(settings: &CookieSettings) -> SameSite {
    if settings.same_site == SameSite::None { SameSite::None } else { SameSite::Lax }
}

fn seconds(duration: Duration) -> u128 {
    duration.as_micros().div_ceil(1_000_000)
}

fn made_of(text: &str, allowed: impl Fn(u8) -> bool) -> bool {
    (1..=1024).contains(&text.len()) && text.bytes().all(allowed)
}
