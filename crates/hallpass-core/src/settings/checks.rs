//! Refusing durations and sizes that cannot work.

use alloc::format;
use alloc::string::String;
use core::fmt::Display;
use core::ops::RangeInclusive;
use core::time::Duration;

use crate::error::{Error, ErrorKind};
use crate::settings::choices::{Lifetime, Settings};

const TEN_YEARS: Duration = Duration::from_secs(3650 * 86_400);
pub(crate) const DURATIONS: RangeInclusive<Duration> = Duration::from_millis(1)..=TEN_YEARS;

pub(crate) fn check_durations(settings: &Settings) -> Result<(), Error> {
    let named = [
        ("signed_in.idle", settings.signed_in.idle),
        ("signed_in.absolute", settings.signed_in.absolute),
        ("anonymous.idle", settings.anonymous.idle),
        ("anonymous.absolute", settings.anonymous.absolute),
        ("remembered.idle", settings.remembered.idle),
        ("remembered.absolute", settings.remembered.absolute),
        ("pending.idle", settings.pending.idle),
        ("pending.absolute", settings.pending.absolute),
        ("renew_every", settings.renew_every.unwrap_or(TEN_YEARS)),
        ("renewal_grace", settings.renewal_grace),
        ("device_proof", settings.device_proof),
        ("device_grace", settings.device_grace),
        ("settling", settings.settling),
        ("store_deadline", settings.store_deadline),
        ("refresh_wait", settings.refresh_wait),
    ];
    match named.iter().find(|(_, duration)| !DURATIONS.contains(duration)) {
        Some((name, _)) => Err(refuse(name, "must be between 1 ms and ten years")),
        None => check_lifetimes(settings),
    }
}

/// A longer idle time alone would have no effect. An app that sets both has seen the other.
fn check_lifetimes(settings: &Settings) -> Result<(), Error> {
    let usual = Settings::default();
    let named = [
        ("signed_in", settings.signed_in, usual.signed_in),
        ("anonymous", settings.anonymous, usual.anonymous),
        ("remembered", settings.remembered, usual.remembered),
        ("pending", settings.pending, usual.pending),
    ];
    let is_cut = |(_, chosen, usual): &&(&str, Lifetime, Lifetime)| {
        chosen.idle > chosen.absolute && chosen.absolute == usual.absolute
    };
    let Some((name, chosen, _)) = named.iter().find(is_cut) else { return Ok(()) };
    let minutes = chosen.absolute.as_secs() / 60;
    let limit = match minutes {
        ..60 => format!("{minutes} minutes"),
        60..1440 => format!("{} hours", minutes / 60),
        _ => format!("{} days", minutes / 1440),
    };
    let reason = format!(
        "is longer than `{name}.absolute`, which ends the session after {limit} however much it is \
        used: raise that too"
    );
    Err(refuse(&format!("{name}.idle"), reason))
}

/// The upper bounds keep every length within its prefix in the stored formats.
pub(crate) fn check_sizes(settings: &Settings) -> Result<(), Error> {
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
