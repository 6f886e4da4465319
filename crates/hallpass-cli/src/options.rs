//! The command line.

use std::env::{self, VarError};
use std::ffi::OsString;
use std::net::SocketAddr;
use std::path::PathBuf;

use pico_args::Arguments;

use crate::Fault;

pub const USAGE: &str = "\
usage: hallpass COMMAND [OPTIONS]

  list USER            the user's sessions
  revoke-user USER     signs the user out everywhere
  revoke-everyone      signs everyone in the realm out; it asks first, unless given --yes
  count                how many sessions are signed in
  health               whether the store can serve logins and logouts
  serve                answers a proxy's forward authentication at / and /role/ROLE[,ROLE…]
    --listen ADDRESS   (127.0.0.1:9091)

  --store URL          the app's Redis, PostgreSQL, MySQL or SQLite; or set HALLPASS_STORE
  --config FILE        the app's settings, as TOML or JSON
  --section NAME       their table in that file; `sessions`, `session` or `hallpass` is found by itself
  --realm NAME         in place of the file's
  --json               print the result as JSON

For Redis: --prefix TEXT, --replica-acks N, --ca-file PEM, --client-cert PEM, --client-key PEM, and
HALLPASS_SENTINEL_LOGIN as USER:PASSWORD. For PostgreSQL: --pgbouncer.

For an encrypted store, set HALLPASS_KEYS to the app's keys, and HALLPASS_INDEX_KEY if it has one.
While encryption is being turned on, give `serve` the app's --standby or --accept-plain.

Exit status: 0 done, 1 failed, 2 wrong usage, 3 nobody to revoke.";

pub enum Command {
    List(String),
    RevokeUser(String),
    RevokeEveryone { is_confirmed: bool },
    Count,
    Health,
    Serve(SocketAddr),
}

pub struct Options {
    pub command: Command,
    pub store: String,
    pub config: Option<PathBuf>,
    pub section: Option<String>,
    pub realm: Option<String>,
    pub json: bool,
    pub redis: RedisOptions,
    pub pgbouncer: bool,
    pub standby: bool,
    pub accept_plain: bool,
}

#[derive(Default, PartialEq)]
pub struct RedisOptions {
    pub prefix: Option<String>,
    pub replica_acks: Option<u16>,
    pub ca_file: Option<PathBuf>,
    pub client_cert: Option<PathBuf>,
    pub client_key: Option<PathBuf>,
}

impl Options {
    /// `None` if help is wanted.
    pub(crate) fn read(mut words: Vec<OsString>) -> Result<Option<Self>, Fault> {
        // What follows `--` is a user id, whatever it looks like.
        let literal =
            words.split_off(words.iter().position(|it| it == "--").unwrap_or(words.len()));
        let mut args = Arguments::from_vec(words);
        if args.contains(["-h", "--help"]) {
            return Ok(None);
        }
        let name = args.subcommand()?.ok_or("a command must come first")?;
        let store = args.opt_value_from_str("--store")?.or(variable("HALLPASS_STORE")?);
        let (config, section) =
            (args.opt_value_from_str("--config")?, args.opt_value_from_str("--section")?);
        let (realm, json) = (args.opt_value_from_str("--realm")?, args.contains("--json"));
        let redis = RedisOptions {
            prefix: args.opt_value_from_str("--prefix")?,
            replica_acks: args.opt_value_from_str("--replica-acks")?,
            ca_file: args.opt_value_from_str("--ca-file")?,
            client_cert: args.opt_value_from_str("--client-cert")?,
            client_key: args.opt_value_from_str("--client-key")?,
        };
        let [pgbouncer, standby, accept_plain] =
            ["--pgbouncer", "--standby", "--accept-plain"].map(|flag| args.contains(flag));
        let Some(command) = command(&name, args, literal)? else { return Ok(None) };
        let store = store.ok_or("name the store with --store URL, or in HALLPASS_STORE")?;
        if section.is_some() && config.is_none() {
            return Err("--section needs --config".into());
        }
        Ok(Some(Self {
            command,
            store,
            config,
            section,
            realm,
            json,
            redis,
            pgbouncer,
            standby,
            accept_plain,
        }))
    }
}

fn command(
    name: &str,
    mut args: Arguments,
    literal: Vec<OsString>,
) -> Result<Option<Command>, Fault> {
    let is_confirmed = name == "revoke-everyone" && args.contains(["-y", "--yes"]);
    let listen = if name == "serve" { args.opt_value_from_str("--listen")? } else { None };
    let mut rest = args.finish();
    if let Some(flag) = rest.iter().filter_map(|it| it.to_str()).find(|it| it.starts_with('-')) {
        // Its value may be a URL with a password.
        let flag = flag.split('=').next().unwrap_or_default();
        return Err(format!("{flag:?} is no option of this command, or is given twice").into());
    }
    rest.extend(literal.into_iter().skip(1));
    let user = || match &rest[..] {
        [user] if let Some(user) = user.to_str().filter(|it| !it.is_empty()) => Ok(user.to_owned()),
        _ => Err(format!("`{name}` takes one user id")),
    };
    Ok(Some(match name {
        "help" => return Ok(None),
        "list" => Command::List(user()?),
        "revoke-user" => Command::RevokeUser(user()?),
        "revoke-everyone" | "count" | "health" | "serve" if !rest.is_empty() => {
            return Err(format!("`{name}` takes nothing but options").into());
        }
        "revoke-everyone" => Command::RevokeEveryone { is_confirmed },
        "count" => Command::Count,
        "health" => Command::Health,
        "serve" => Command::Serve(listen.unwrap_or(([127, 0, 0, 1], 9091).into())),
        _ => return Err("there is no such command".into()),
    }))
}

/// An empty one counts as not set. The error does not show the value.
pub(crate) fn variable(name: &str) -> Result<Option<String>, Fault> {
    match env::var(name) {
        Ok(value) => Ok(Some(value).filter(|it| !it.is_empty())),
        Err(VarError::NotPresent) => Ok(None),
        Err(VarError::NotUnicode(_)) => Err(format!("{name} is not UTF-8").into()),
    }
}
