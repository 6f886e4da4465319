//! Reading a store's URL, so that each of its parameters is honoured or refused.
//!
//! sqlx ignores those that it does not know. It also trusts the system's authorities beside the URL's
//! own, so a mode that skips the host would pass any public certificate.

use std::borrow::Cow;
use std::time::Duration;

use hallpass::{Error, ErrorKind};
use url::Url;

use crate::Tls;

/// What a database's URLs may hold.
pub struct Vocabulary {
    /// The error for one that cannot be read.
    pub malformed: &'static str,
    /// The names of the TLS mode. Errors use the first.
    pub mode: &'static [&'static str],
    /// The mode that checks the host.
    pub verified: &'static str,
    /// The names of the file of authorities.
    pub authority: &'static [&'static str],
    /// Whether sqlx honours a parameter other than those.
    pub is_passed_on: fn(&str) -> bool,
    /// Whether a parameter with this value says what the store does anyway, or is the store's own.
    pub is_met: fn(&str, &str) -> bool,
    /// Those that guard against a false server. In their place an error offers the verified mode.
    pub guards: &'static [&'static str],
    /// Environment variables, each with the parameter that it stands in for.
    pub variables: &'static [(&'static str, &'static str)],
}

/// A URL that has been checked.
#[derive(Clone)]
pub struct Address {
    /// With only what sqlx honours. Parse it for each connection: options keep the files that they
    /// have read, and a certificate may be renewed.
    pub url: Url,
    /// What its mode gives.
    pub tls: Tls,
    /// Whether it names the system's authorities where a file would stand.
    pub trusts_system: bool,
    /// Its `connect_timeout`.
    pub connect_timeout: Option<Duration>,
    parameters: Vec<(String, String)>,
}

impl Address {
    /// The value of a parameter that sqlx does not get.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        last(&self.parameters, &[name])
    }
}

impl Vocabulary {
    /// # Errors
    /// [`ErrorKind::Misuse`]. None repeats a password.
    pub fn read(&self, text: &str) -> Result<Address, Error> {
        let mut url = Url::parse(text).map_err(|_| misuse(self.malformed))?;
        let own: Vec<(String, String)> = url.query_pairs().into_owned().collect();
        let inherited = self.variables.iter().filter(|(_, name)| last(&own, &[name]).is_none());
        let inherited = inherited
            .filter_map(|(variable, name)| Some((name.to_string(), std::env::var(variable).ok()?)));
        let parameters: Vec<_> =
            inherited.filter(|it| !it.1.is_empty()).chain(own.clone()).collect();

        let trusts_system = last(&parameters, self.authority) == Some("system");
        let tls = self.tls(&parameters, trusts_system || last(&own, self.authority).is_some());
        let (mut refused, mut needs_tls) = (Vec::new(), false);
        for (name, value) in &parameters {
            let asked = Tls::asked_by(name, value);
            let is_honoured = match name.as_str() {
                name if self.mode.contains(&name) => tls.is_some(),
                "connect_timeout" => value.parse::<u32>().is_ok(),
                name => {
                    self.is_for_sqlx(name)
                        || (self.is_met)(name, value)
                        || asked.zip(tls).is_some_and(|(asked, given)| asked <= given)
                }
            };
            if !is_honoured {
                needs_tls |= asked.is_some() || self.guards.contains(&name.as_str());
                refused.push(name.as_str());
            }
        }
        let tls = tls.filter(|_| refused.is_empty());
        let tls = tls.ok_or_else(|| self.refusal(&url, &refused, needs_tls))?;

        let is_file = |name: &str| !(trusts_system && self.authority.contains(&name));
        let kept = parameters.iter().filter(|it| self.is_for_sqlx(&it.0) && is_file(&it.0));
        self.set_query(&mut url, kept.cloned(), tls == Tls::Verified);
        // Zero is no limit, and the store's longest is a minute.
        let seconds = last(&parameters, &["connect_timeout"]).and_then(|it| it.parse().ok());
        let connect_timeout =
            seconds.map(|it| Duration::from_secs(if (1..60).contains(&it) { it } else { 60 }));
        Ok(Address { url, tls, trusts_system, connect_timeout, parameters })
    }

    /// `None` for a mode that is unknown, or that would leave the authority unused.
    fn tls(&self, parameters: &[(String, String)], names_authority: bool) -> Option<Tls> {
        let Some(mode) = last(parameters, self.mode) else {
            return Some(if names_authority { Tls::Verified } else { Tls::Optional });
        };
        match (Tls::of_mode(mode)?, last(parameters, self.authority)) {
            (Tls::Required, Some(_)) => Some(Tls::Verified),
            (Tls::Optional, Some(authority)) if names_authority => {
                let is_off = mode.to_ascii_lowercase().starts_with("disable");
                (is_off && authority != "system").then_some(Tls::Optional)
            }
            (tls, _) => Some(tls),
        }
    }

    fn is_for_sqlx(&self, name: &str) -> bool {
        self.mode.contains(&name) || self.authority.contains(&name) || (self.is_passed_on)(name)
    }

    fn set_query(
        &self,
        url: &mut Url,
        pairs: impl Iterator<Item = (String, String)>,
        verifies: bool,
    ) {
        let pairs = pairs.filter(|(name, _)| !(verifies && self.mode.contains(&name.as_str())));
        let mode = self.mode.first().filter(|_| verifies);
        let mode = mode.map(|name| (name.to_string(), self.verified.to_owned()));
        url.query_pairs_mut().clear().extend_pairs(mode.into_iter().chain(pairs));
        if url.query() == Some("") {
            url.set_query(None);
        }
    }

    /// Names what is `refused`, and gives `url` without that.
    fn refusal(&self, url: &Url, refused: &[&str], verifies: bool) -> Error {
        // A password with a stray `/` or `?` ends up there.
        let has_at = |text: &str| text.contains('@');
        let is_stray = |(name, value): (Cow<'_, str>, Cow<'_, str>)| {
            refused.contains(&&*name) && (has_at(&name) || has_at(&value))
        };
        if has_at(url.path())
            || url.fragment().is_some_and(has_at)
            || url.query_pairs().any(is_stray)
        {
            return misuse(self.malformed);
        }
        let mut shown = url.clone();
        shown.set_password(url.password().and(Some("PASSWORD"))).ok();
        shown.set_fragment(None);
        let kept = url.query_pairs().into_owned().filter(|it| !refused.contains(&it.0.as_str()));
        let hidden = |(name, value): (String, String)| {
            let value = if name == "password" { "PASSWORD".into() } else { value };
            (name, value)
        };
        self.set_query(&mut shown, kept.map(hidden), verifies);
        let variables = self.variables.iter().filter(|(variable, name)| {
            refused.contains(name) && std::env::var_os(variable).is_some()
        });
        let unset: String = variables.map(|(variable, _)| format!("Unset {variable}. ")).collect();
        let names: Vec<String> = refused.iter().map(|name| format!("{name:?}")).collect();
        let (names, shown) = (names.join(", "), readable(&shown));
        misuse(format!("the store cannot do what the URL asks with {names}. {unset}Write {shown}"))
    }
}

/// A path reads better with its slashes, which a query need not encode.
fn readable(url: &Url) -> String {
    match url.as_str().split_once('?') {
        Some((start, query)) => format!("{start}?{}", query.replace("%2F", "/")),
        None => url.to_string(),
    }
}

/// A later parameter takes the place of an earlier one.
fn last<'a>(parameters: &'a [(String, String)], names: &[&str]) -> Option<&'a str> {
    parameters.iter().rfind(|(name, _)| names.contains(&name.as_str())).map(|it| it.1.as_str())
}

fn misuse(message: impl Into<Cow<'static, str>>) -> Error {
    Error::new(ErrorKind::Misuse, message)
}
