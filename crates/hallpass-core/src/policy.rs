//! Settings that have been checked.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;
use core::time::Duration;

use crate::clock::micros;
use crate::digest::{Digest, digest};
use crate::http::cookie::Cookie;
use crate::http::forwarding::Proxies;
use crate::http::next::safe_next;
use crate::http::origin::CrossSite;
use crate::{Error, ErrorKind, Settings, body};

const TEN_YEARS: Duration = Duration::from_secs(3650 * 86_400);

/// [`Settings`] that can work, with what the rules derive from them.
#[derive(Clone, Debug)]
pub struct Policy {
    pub(crate) settings: Settings,
    pub(crate) cookie: Cookie,
    pub(crate) proxies: Proxies,
    pub(crate) cross_site: CrossSite,
    /// Part of every guard, so that new lifetimes or a new format send each record past the core.
    pub(crate) fingerprint: Digest,
}

impl Policy {
    /// Checks `settings`.
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`], naming the setting and why it cannot work.
    pub fn new(settings: Settings) -> Result<Self, Error> {
        check_durations(&settings)?;
        check_sizes(&settings)?;
        if safe_next(&settings.login_path).is_none() || settings.login_path.contains('#') {
            return Err(refuse("login_path", "must be a path on this site, such as \"/login\""));
        }
        settings.cookie.check()?;
        Ok(Self {
            proxies: Proxies::new(&settings)?,
            cross_site: CrossSite::new(&settings)?,
            ..Self::unchecked(settings)
        })
    }

    /// The settings that this policy was made from.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    fn unchecked(settings: Settings) -> Self {
        let lifetimes: Vec<u8> = [settings.anonymous, settings.signed_in, settings.remembered]
            .iter()
            .flat_map(|lifetime| [lifetime.idle, lifetime.absolute])
            .flat_map(|duration| micros(duration).to_be_bytes())
            .collect();
        let rules = [
            body::VERSION,
            settings.on_user_agent_mismatch as u8,
            settings.on_address_mismatch as u8,
        ];
        Self {
            cookie: Cookie::new(&settings.cookie),
            proxies: Proxies::default(),
            cross_site: CrossSite::default(),
            fingerprint: digest("hallpass/policy", &[&rules, &lifetimes]),
            settings,
        }
    }
}

impl Default for Policy {
    fn default() -> Self {
        Self::unchecked(Settings::default())
    }
}

fn check_durations(settings: &Settings) -> Result<(), Error> {
    let named = [
        ("signed_in.idle", settings.signed_in.idle),
        ("signed_in.absolute", settings.signed_in.absolute),
        ("anonymous.idle", settings.anonymous.idle),
        ("anonymous.absolute", settings.anonymous.absolute),
        ("remembered.idle", settings.remembered.idle),
        ("remembered.absolute", settings.remembered.absolute),
        ("renew_every", settings.renew_every.unwrap_or(TEN_YEARS)),
        ("renewal_grace", settings.renewal_grace),
        ("settling", settings.settling),
        ("store_deadline", settings.store_deadline),
    ];
    let range = Duration::from_millis(1)..=TEN_YEARS;
    match named.iter().find(|(_, duration)| !range.contains(duration)) {
        Some((name, _)) => Err(refuse(name, "must be between 1 ms and ten years")),
        None => Ok(()),
    }
}

/// The upper bounds keep every length within its prefix in the stored formats.
fn check_sizes(settings: &Settings) -> Result<(), Error> {
    let named = [
        ("max_sessions", settings.max_sessions as usize, 10_000),
        ("limits.data_bytes", settings.limits.data_bytes, 64 << 20),
        ("limits.keys", settings.limits.keys, 65_535),
        ("limits.key_bytes", settings.limits.key_bytes, 65_535),
        ("limits.user_bytes", settings.limits.user_bytes, 16_384),
    ];
    match named.iter().find(|(_, value, most)| !(1..=*most).contains(value)) {
        Some((name, _, most)) => Err(refuse(name, format!("must be between 1 and {most}"))),
        None => Ok(()),
    }
}

pub(crate) fn refuse(setting: &str, reason: impl Display) -> Error {
    let message: String = format!("the setting `{setting}` {reason}");
    Error::new(ErrorKind::Misuse, message)
}
