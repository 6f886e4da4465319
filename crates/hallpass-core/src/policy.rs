//! Settings that have been checked.

use alloc::vec::Vec;

use crate::error::Error;
use crate::formats::body::BODY_VERSION;
use crate::formats::clock::micros;
use crate::formats::digest::{Digest, digest};
use crate::formats::names::Realm;
use crate::http::rules::HttpRules;
use crate::settings::checks::{check_durations, check_sizes, refuse};
use crate::settings::choices::{Settings, USUAL_NAME};

/// [`Settings`] that can work, with what the rules derive from them.
#[derive(Clone, Debug)]
pub struct Policy {
    pub(crate) settings: Settings,
    pub(crate) http: HttpRules,
    pub(crate) realm: Option<Realm>,
    /// What a session keeps of the cookie's name.
    pub(crate) name: [u8; 4],
    /// Part of every guard, so that new lifetimes or a new format send each record past the core.
    pub(crate) fingerprint: Digest,
}

impl Policy {
    /// Checks `settings`.
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`](crate::ErrorKind::Misuse), naming the setting and why it cannot work.
    pub fn new(settings: Settings) -> Result<Self, Error> {
        check_durations(&settings)?;
        check_sizes(&settings)?;
        if settings.realm.as_deref() == Some("") {
            return Err(refuse("realm", "may not be empty: leave it out for no realm"));
        }
        let http = HttpRules::new(&settings)?;
        Ok(Self::of(settings, http))
    }

    /// The settings that this policy was made from.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    fn of(settings: Settings, http: HttpRules) -> Self {
        let lifetimes: Vec<u8> = [settings.anonymous, settings.signed_in, settings.remembered]
            .iter()
            .flat_map(|lifetime| [lifetime.idle, lifetime.absolute])
            .flat_map(|duration| micros(duration).to_be_bytes())
            .collect();
        let rules =
            [BODY_VERSION, settings.for_other_agent() as u8, settings.on_address_mismatch as u8];
        let strict: &[u8] = if settings.strict_user_agent { &[1] } else { &[] };
        let [a, b, c, d, ..] = digest("hallpass/name", &[http.cookie.name.as_bytes()]);
        let name = [a, b, c, d];
        let other_name: &[u8] = if http.cookie.name == USUAL_NAME { &[] } else { &name };
        let fingerprint = digest("hallpass/policy", &[&rules, &lifetimes, strict, other_name]);
        Self { http, name, realm: settings.realm.as_deref().map(Realm::of), fingerprint, settings }
    }
}

impl Default for Policy {
    fn default() -> Self {
        Self::of(Settings::default(), HttpRules::default())
    }
}
