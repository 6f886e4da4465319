//! What each command does and prints.

use std::fmt;
use std::io::{self, Write as _};
use std::sync::Arc;

use hallpass::adoption::{OldCookie, OldSession, OldSessions};
use hallpass::store::{StoreError, async_trait};
use hallpass::{SessionInfo, Sessions};
use hallpass_core::encryption::Keyring;
use serde_json::{Value, json};

use crate::options::{Command, Options};
use crate::watched::Watched;
use crate::{Fault, config, connect, serve};

/// A revocation has found nobody, which is often for want of the right realm.
#[derive(Debug)]
pub struct Nobody(String);

/// The app may be adopting another library's sessions, and a revocation must then outlast those.
struct AnyOldSessions;

pub(crate) async fn run(options: &Options) -> Result<(), Fault> {
    let (settings, encryption) = (config::settings(options)?, config::encryption(options)?);
    let realm = settings.realm.clone();
    let place =
        realm.as_ref().map_or("outside any realm".into(), |it| format!("in the realm {it:?}"));
    let keys = encryption.clone().map(Keyring::new).transpose()?;
    let store = Arc::new(Watched::new(connect::store(options).await?, keys));
    let mut builder = Sessions::builder(store.clone()).settings(settings);
    if let Some(encryption) = encryption {
        builder = builder.encryption(encryption);
    }
    if matches!(options.command, Command::RevokeUser(_) | Command::RevokeEveryone { .. }) {
        builder = builder.adopt(AnyOldSessions);
    }
    let sessions = builder.build()?;
    let only_looks = matches!(options.command, Command::List(_) | Command::Count | Command::Health);
    let is_empty = tokio::time::timeout(sessions.settings().store_deadline, store.is_empty());
    if only_looks && matches!(is_empty.await, Ok(Ok(true))) {
        eprintln!(
            "hallpass: this store is empty. If the app is in use, check the URL and --prefix."
        );
    }
    let show =
        |json: Value, text: String| print(if options.json { json.to_string() } else { text });
    let revoked = |count: usize, whom: &str| -> Result<(), Fault> {
        let text = (count > 0).then(|| format!("Revoked {} {whom}{place}.", counted(count)));
        let json = json!({ "revoked": count, "realm": realm });
        options.json.then(|| json.to_string()).or(text).map(print).transpose()?;
        if count > 0 { Ok(()) } else { Err(Nobody(format!("{whom}{place}")).into()) }
    };
    match &options.command {
        Command::List(user) => {
            let listed = sessions.list(user).await;
            check_keys(&store)?;
            let listed = listed?;
            let heading = format!("{user:?} has {} {place}.", counted(listed.len()));
            let lines = [heading].into_iter().chain(listed.iter().map(describe));
            show(json!(listed), Vec::from_iter(lines).join("\n"))
        }
        Command::RevokeUser(user) => {
            // It deletes the sessions that it cannot read too, but does not count them.
            let count = sessions.revoke_user(user).await?;
            revoked(count + store.locked(), &format!("of {user:?} "))
        }
        Command::RevokeEveryone { is_confirmed } => {
            if !is_confirmed {
                confirm(&place)?;
            }
            let count = sessions.revoke_everyone().await;
            check_keys(&store)?;
            revoked(count?, "")
        }
        Command::Count => {
            let count = sessions.count().await?;
            check_keys(&store)?;
            show(json!({ "sessions": count, "realm": realm }), count.to_string())
        }
        Command::Health => {
            sessions.check_replication().await?;
            show(json!({ "healthy": true }), "The store is healthy.".into())
        }
        Command::Serve(address) => serve::serve(sessions, *address).await,
    }
}

pub(crate) fn print(text: impl fmt::Display) -> Result<(), Fault> {
    Ok(writeln!(io::stdout(), "{text}")?)
}

fn counted(count: usize) -> String {
    format!("{count} session{}", if count == 1 { "" } else { "s" })
}

/// What users have chosen is quoted and escaped, so that it cannot steer the terminal.
fn describe(info: &SessionInfo) -> String {
    let times = [info.created, info.last_active, info.expires];
    let [created, active, expires] =
        times.map(|it| format!("{} {:02}:{:02} UTC", it.date(), it.hour(), it.minute()));
    let rows = [
        ("signed in", Some(created)),
        ("last active", Some(active)),
        ("expires", Some(expires)),
        ("device", info.device.as_ref().map(|it| format!("{:?}", it.to_string()))),
        ("address", info.address.map(|it| it.to_string())),
        ("roles", Some(format!("{:?}", info.roles))),
        ("acting as", info.impersonating.as_ref().map(|it| format!("{it:?}"))),
        ("held as", Some(if info.bearer { "bearer token" } else { "cookie" }.into())),
    ];
    let rows = rows.into_iter().filter_map(|(name, it)| Some(format!("\n  {name:<13}{}", it?)));
    format!("\n{}{}", info.handle, String::from_iter(rows))
}

fn check_keys(store: &Watched) -> Result<(), Fault> {
    if store.locked() == 0 {
        return Ok(());
    }
    let locked = counted(store.locked());
    Err(format!(
        "this is incomplete, for want of the key to {locked}: set HALLPASS_KEYS to all the keys \
        that are in use in this store, and HALLPASS_INDEX_KEY if the app has one"
    )
    .into())
}

fn confirm(place: &str) -> Result<(), Fault> {
    eprint!(
        "This signs out everyone {place}, and drops all their session data. Type yes to go on: "
    );
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    let agrees = ["yes", "y"].iter().any(|word| answer.trim().eq_ignore_ascii_case(word));
    if agrees { Ok(()) } else { Err("nothing was revoked; in a script, pass --yes".into()) }
}

impl fmt::Display for Nobody {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hint = "Check --realm, the store, its --prefix and the keys against the app's.";
        write!(f, "found no session {}. {hint}", self.0)
    }
}

impl std::error::Error for Nobody {}

#[async_trait]
impl OldSessions for AnyOldSessions {
    fn cookie(&self) -> OldCookie {
        OldCookie::new("any-old-cookie")
    }

    async fn load(&self, _: &[u8]) -> Result<Option<OldSession>, StoreError> {
        Ok(None)
    }
}
