//! The probe site as a program.

mod adopt;

use std::future::ready;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use hallpass::store::Store;
use hallpass::{Encryption, OnMismatch, SameSite, Sessions, Settings, WhenFull};
use hallpass_memory::MemoryStore;
use hallpass_mysql::MySqlStore;
use hallpass_postgres::PostgresStore;
use hallpass_probe::{Fault, Framework, serve};
use hallpass_redis::RedisStore;
use hallpass_sqlite::SqliteStore;
use hallpass_testkit::probe::{controlled, load_account};
use pico_args::Arguments;
use tracing::Level;

const USAGE: &str = "\
hallpass-probe: a test site on 127.0.0.1. Anyone can sign in as anyone; never expose it.

  --framework NAME                     (axum) or rocket, warp, actix, hyper, poem, salvo
  --port N                             (any free one)
  --store memory|URL                   (memory) a Redis, PostgreSQL, MySQL or SQLite URL
  --idle-ms N, --absolute-ms N         for anonymous and signed-in sessions alike
  --resolution-ms N                    of the stored activity; 0 writes at every read
  --renew-ms N, --grace-ms N           the second is also the settling period
  --max-sessions N, --when-full evict|reject
  --bind-ip                            reject a change of network
  --trusted-proxy CIDR                 may be repeated
  --same-site lax|strict|none
  --strict-cross-site                  (on) refuse a form that a service worker hides the page of
  --persistent-anonymous               the anonymous cookie outlasts the browser
  --bind-device, --proof-ms N          --grace-ms is also the proof's grace
  --remember-browsers                  for /browser and /trust
  --controls                           let hallpass-conformance move the clock, reach the store,
                                       and sign in by the cookie `old`
  --no-user-loader                     register none, as a site without accounts would
  --realm NAME
  --base-path /PREFIX                  the prefix that a proxy strips
  --adopt redis://…                    from tower-sessions 0.15: the cookie `id`, the key `user`
  --bearer                             allow bearer logins
  --keys K[,K…]                        encrypt; each is 32 bytes in base64, and the first writes
  --accept-plain, --standby            while encryption is being turned on
  --index-key K                        hide whose session a record is
  --replica-acks N, --ca-file PEM      for Redis
  --password-file F                    the Redis password, read again for each connection";

#[tokio::main]
async fn main() -> ExitCode {
    let Err(fault) = run(Arguments::from_env()).await else { return ExitCode::SUCCESS };
    eprintln!("hallpass-probe: {fault:#}");
    ExitCode::FAILURE
}

async fn run(mut args: Arguments) -> Result<(), Fault> {
    if args.contains(["-h", "--help"]) {
        println!("{USAGE}");
        return Ok(());
    }
    let framework = args.opt_value_from_str("--framework")?.unwrap_or(Framework::Axum);
    let port = args.opt_value_from_str("--port")?.unwrap_or(0);
    let url: Option<String> = args.opt_value_from_str("--store")?;
    let acks = args.opt_value_from_str("--replica-acks")?.unwrap_or(0);
    let ca_file: Option<String> = args.opt_value_from_str("--ca-file")?;
    let password_file: Option<String> = args.opt_value_from_str("--password-file")?;
    let old_store: Option<String> = args.opt_value_from_str("--adopt")?;
    let has_controls = args.contains("--controls");
    let has_loader = !args.contains("--no-user-loader");
    let settings = settings(&mut args)?;
    let encryption = encryption(&mut args)?;
    if let Some(unknown) = args.finish().first() {
        // A stray value may be a key, or a URL with a password.
        let flag = unknown.to_str().and_then(|flag| flag.split(['=', ':']).next());
        let flag = flag.filter(|flag| flag.starts_with('-')).unwrap_or("a stray value");
        return Err(format!("{flag} is not understood\n\n{USAGE}").into());
    }

    // Only those of start-up: nobody may be reading the output later.
    let warnings =
        tracing_subscriber::fmt().with_max_level(Level::WARN).with_writer(std::io::stderr);
    let warnings = tracing::subscriber::set_default(warnings.finish());
    let store: Arc<dyn Store> = match url.as_deref().unwrap_or("memory") {
        "memory" => Arc::new(MemoryStore::new()),
        url if url.starts_with("postgres") => Arc::new(PostgresStore::connect(url).await?),
        url if url.starts_with("mysql") || url.starts_with("mariadb") => {
            Arc::new(MySqlStore::connect(url).await?)
        }
        url if url.starts_with("sqlite") => Arc::new(SqliteStore::connect(url).await?),
        url => {
            let mut redis = RedisStore::builder().replica_acks(acks);
            if let Some(path) = ca_file {
                redis = redis.root_certificates(std::fs::read(path)?);
            }
            if let Some(path) = password_file {
                let line = |text: String| text.trim_end_matches(['\r', '\n']).to_owned();
                redis =
                    redis.password_from(move || ready(std::fs::read_to_string(&path).map(line)));
            }
            Arc::new(redis.connect(url).await?)
        }
    };
    drop(warnings);
    let sessions = if has_controls { controlled(store) } else { Sessions::builder(store) };
    let mut sessions = sessions.settings(settings);
    if has_loader {
        sessions = sessions.load_user(load_account);
    }
    if let Some(encryption) = encryption {
        sessions = sessions.encryption(encryption);
    }
    if let Some(url) = old_store {
        sessions = sessions.adopt(adopt::from_redis(&url).await?);
    } else if has_controls {
        sessions = sessions.adopt(adopt::MakeBelieve);
    }
    let address = serve(framework, sessions.build()?, port).await?;
    println!("listening on http://{address}");
    std::future::pending().await
}

fn encryption(args: &mut Arguments) -> Result<Option<Encryption>, Fault> {
    // Taken as text first, since the parser's own error would repeat a key.
    let keys: Option<String> = args.opt_value_from_str("--keys")?;
    let index_key: Option<String> = args.opt_value_from_str("--index-key")?;
    let (accept_plain, standby) = (args.contains("--accept-plain"), args.contains("--standby"));
    let Some(keys) = keys else {
        let needs_keys = accept_plain || standby || index_key.is_some();
        let fault = "--accept-plain, --standby and --index-key need --keys";
        return if needs_keys { Err(fault.into()) } else { Ok(None) };
    };
    let mut encryption: Encryption = keys.parse()?;
    if accept_plain {
        encryption = encryption.accept_plain();
    }
    if standby {
        encryption = encryption.standby();
    }
    if let Some(key) = index_key {
        encryption = encryption.index_key(key.parse()?);
    }
    Ok(Some(encryption))
}

fn settings(args: &mut Arguments) -> Result<Settings, Fault> {
    let mut settings = Settings::default();
    let mut millis = |flag| args.opt_value_from_str(flag).map(|n| n.map(Duration::from_millis));
    if let Some(idle) = millis("--idle-ms")? {
        (settings.signed_in.idle, settings.anonymous.idle) = (idle, idle);
    }
    if let Some(absolute) = millis("--absolute-ms")? {
        (settings.signed_in.absolute, settings.anonymous.absolute) = (absolute, absolute);
    }
    settings.activity_resolution =
        millis("--resolution-ms")?.unwrap_or(settings.activity_resolution);
    settings.renew_every = millis("--renew-ms")?.or(settings.renew_every);
    if let Some(grace) = millis("--grace-ms")? {
        (settings.renewal_grace, settings.settling, settings.device_grace) = (grace, grace, grace);
    }
    settings.device_proof = millis("--proof-ms")?.unwrap_or(settings.device_proof);
    settings.max_sessions =
        args.opt_value_from_str("--max-sessions")?.unwrap_or(settings.max_sessions);
    settings.when_full = match args.opt_value_from_str::<_, String>("--when-full")?.as_deref() {
        None => settings.when_full,
        Some("evict") => WhenFull::Evict,
        Some("reject") => WhenFull::Reject,
        Some(_) => return Err("--when-full is evict or reject".into()),
    };
    if args.contains("--bind-ip") {
        settings.on_address_mismatch = OnMismatch::Reject;
    }
    settings.trusted_proxies = args.values_from_str("--trusted-proxy")?;
    settings.bearer = args.contains("--bearer");
    settings.cookie.same_site =
        match args.opt_value_from_str::<_, String>("--same-site")?.as_deref() {
            None => settings.cookie.same_site,
            Some("lax") => SameSite::Lax,
            Some("strict") => SameSite::Strict,
            Some("none") => SameSite::None,
            Some(_) => return Err("--same-site is lax, strict or none".into()),
        };
    settings.strict_cross_site |= args.contains("--strict-cross-site");
    settings.persistent_anonymous = args.contains("--persistent-anonymous");
    settings.bind_device = args.contains("--bind-device");
    settings.remember_browsers = args.contains("--remember-browsers");
    settings.realm = args.opt_value_from_str("--realm")?;
    settings.base_path = args.opt_value_from_str("--base-path")?.unwrap_or_default();
    Ok(settings)
}
