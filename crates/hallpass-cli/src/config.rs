//! The app's settings and keys.

use std::path::Path;
use std::time::Duration;

use hallpass::{Encryption, Lifetime, Settings};
use serde_json::Value;

use crate::Fault;
use crate::options::{Command, Options, variable};

const USUAL_SECTIONS: [&str; 3] = ["sessions", "session", "hallpass"];
const TEN_YEARS: Duration = Duration::from_hours(3650 * 24);

pub(crate) fn settings(options: &Options) -> Result<Settings, Fault> {
    let mut settings = match &options.config {
        Some(file) => read(file, options.section.as_deref())
            .map_err(|fault| format!("{}: {fault}", file.display()))?,
        None => Settings::default(),
    };
    settings.realm = options.realm.clone().or(settings.realm);
    if !matches!(options.command, Command::Serve(_)) {
        // The app may have chosen these in its code. So each session's stored expiry decides
        // whether it counts, and a revocation always ends the trust in browsers.
        let longest = Lifetime::new(TEN_YEARS, TEN_YEARS);
        (settings.signed_in, settings.remembered) = (longest, longest);
        (settings.anonymous, settings.pending) = (longest, longest);
        (settings.remember_browsers, settings.clear_on_logout) = (true, Vec::new());
        settings.store_deadline = settings.store_deadline.max(Duration::from_secs(5));
    }
    Ok(settings)
}

fn read(file: &Path, section: Option<&str>) -> Result<Settings, Fault> {
    let text = std::fs::read_to_string(file)?;
    let whole: Value = match file.extension().and_then(|it| it.to_str()) {
        Some("json") => serde_json::from_str(&text)?,
        Some("yaml" | "yml") => return Err("YAML is not read: convert it to TOML or JSON".into()),
        // The parser's whole message quotes the line, which may hold one of the app's secrets.
        _ => toml::from_str(&text).map_err(|error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            format!("line {}: {}", before.split('\n').count(), error.message())
        })?,
    };
    let table = match section {
        Some(name) => (name.split('.').try_fold(&whole, |table, key| table.get(key)))
            .ok_or_else(|| format!("there is no table {name:?}"))?,
        None => USUAL_SECTIONS.iter().find_map(|name| whole.get(name)).unwrap_or(&whole),
    };
    serde_json::from_value(table.clone()).map_err(|error| {
        format!("{error}\nIf the settings have a table of their own, name it with --section.")
            .into()
    })
}

pub(crate) fn encryption(options: &Options) -> Result<Option<Encryption>, Fault> {
    let index_key = variable("HALLPASS_INDEX_KEY")?;
    let Some(keys) = variable("HALLPASS_KEYS")? else {
        let needs_keys = index_key.is_some() || options.standby || options.accept_plain;
        let fault = "HALLPASS_INDEX_KEY, --standby and --accept-plain need HALLPASS_KEYS";
        return if needs_keys { Err(fault.into()) } else { Ok(None) };
    };
    let mut keys: Encryption = keys.parse().map_err(|it| format!("HALLPASS_KEYS: {it}"))?;
    // Only `serve` admits anyone, so the rest can take in plain sessions too.
    let serves = matches!(options.command, Command::Serve(_));
    if options.standby || (!serves && index_key.is_none()) {
        keys = keys.standby();
    }
    if options.accept_plain {
        keys = keys.accept_plain();
    }
    if let Some(key) = index_key {
        keys = keys.index_key(key.parse().map_err(|it| format!("HALLPASS_INDEX_KEY: {it}"))?);
    }
    Ok(Some(keys))
}
