//! The SQLite session store for hallpass.
//!
//! ```
//! use hallpass::Sessions;
//! use hallpass_sqlite::SqliteStore;
//!
//! # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! let sessions = Sessions::new(SqliteStore::connect("sqlite://sessions.db").await?);
//! assert!(sessions.check_health().await.is_ok());
//! # Ok(()) }
//! ```
//!
//! Records live in the table `hallpass_sessions_v1`, which may share a file with the app's own. The
//! store creates it if it is missing. To run your own migrations, put [`SCHEMA`] in one.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod engine;
mod file;
mod watch;

use std::sync::Arc;
use std::time::{Duration, Instant};

use hallpass::Error;
use hallpass::store::{StoreError, Timestamp};
use hallpass_sql::packed::{Engine as _, PackedStore, Setup};
use hallpass_sql::{Connections, Limits, Purpose, from_micros};
/// The version of sqlx whose pool [`SqliteStore::with_pool`] takes.
pub use sqlx;
use sqlx::{ConnectOptions as _, SqliteConnection, SqlitePool, raw_sql};

use crate::engine::Lite;
use crate::file::File;
use crate::watch::Watch;

/// The SQL that creates the table and its indexes.
pub const SCHEMA: &str = include_str!("schema.sql");

/// One to write, two for batches of reads, and one for listings. Each is a thread.
const CONNECTIONS: u32 = 4;
const SET_UP_WITHIN: Duration = Duration::from_secs(10);
/// A deferred transaction would fail, and not wait, when it came to write after a rival had.
const BEGIN: &str = "BEGIN IMMEDIATE";
/// Of the newest rows only, since no index has the activity.
const LAST_ACTIVE: &str = "SELECT max(active) FROM (SELECT active FROM hallpass_sessions_v1 ORDER BY rowid DESC LIMIT 100)";

/// A session store in a SQLite file. Clones share their connections.
///
/// A task sweeps expired rows every 5 s, in batches, for as long as the store lives.
#[derive(Clone)]
pub struct SqliteStore(Arc<PackedStore<Lite>>);

hallpass_sql::packed_store!(SqliteStore);

impl SqliteStore {
    /// Opens `sqlite://RELATIVE/PATH` or `sqlite:///ABSOLUTE/PATH`, and turns write-ahead logging on.
    ///
    /// A missing file is created, readable by its owner alone. Its folder must exist.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let folder = tempfile::tempdir()?;
    /// # std::env::set_current_dir(&folder)?;
    /// let store = hallpass_sqlite::SqliteStore::connect("sqlite://app.db").await?;
    /// assert!(std::fs::exists("app.db")?);
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// [`Misuse`](hallpass::ErrorKind::Misuse) for a URL that names no file, and
    /// [`Store`](hallpass::ErrorKind::Store) if the file cannot be written or is no database.
    pub async fn connect(url: &str) -> Result<Self, Error> {
        let (file, limits) = (File::parse(url)?, Limits::new(Some(CONNECTIONS), None)?);
        let opened = async {
            let (options, watch) = (file.prepare()?, Arc::new(Watch::default()));
            let shared = (options.clone(), watch.clone());
            let open = move || {
                let (options, watch) = shared.clone();
                async move {
                    // With the old file's log, a connection would damage the new one.
                    watch.check()?;
                    Ok(options.connect().await?)
                }
            };
            let connections = Connections::own(limits, open).await?;
            let last_active = prepare(&connections, true).await?;
            let patient = options.clone().busy_timeout(SET_UP_WITHIN);
            let mut keeps_log = patient.connect().await?;
            raw_sql("PRAGMA schema_version").execute(&mut keeps_log).await?;
            watch.start(options.get_filename(), Some(keeps_log));
            let setup = Setup {
                begin: "PRAGMA synchronous = FULL; BEGIN IMMEDIATE",
                relax: Some("PRAGMA synchronous = NORMAL"),
                check: Box::new(move || watch.check()),
                last_active,
            };
            PackedStore::start(connections, setup).await.map(Self)
        };
        opened.await.map_err(|cause| file.explain(&cause))
    }

    /// Uses the app's own pool, and leaves its journal mode, `synchronous` and busy timeout as
    /// they are. Turn write-ahead logging on, or every write will hold up every read.
    ///
    /// ```
    /// # use hallpass_sqlite::{SqliteStore, sqlx::SqlitePool};
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let folder = tempfile::tempdir()?;
    /// # std::env::set_current_dir(&folder)?;
    /// let pool = SqlitePool::connect("sqlite://app.db?mode=rwc").await?;
    /// let store = SqliteStore::with_pool(pool.clone()).await?;
    /// assert!(hallpass::Sessions::new(store).check_health().await.is_ok());
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// [`Store`](hallpass::ErrorKind::Store) if the database cannot be written.
    pub async fn with_pool(pool: SqlitePool) -> Result<Self, Error> {
        let (options, connections) = (pool.connect_options(), Connections::of(pool));
        let last_active = prepare(&connections, false).await.map_err(Error::store)?;
        let watch = Watch::default();
        watch.start(options.get_filename(), None);
        let check = Box::new(move || watch.check());
        let setup = Setup { begin: BEGIN, relax: None, check, last_active };
        PackedStore::start(connections, setup).await.map(Self).map_err(Error::store)
    }
}

/// Sets the table up, and gives the latest activity in it.
async fn prepare(
    connections: &Arc<Connections<Lite>>,
    turn_wal_on: bool,
) -> Result<Option<Timestamp>, StoreError> {
    let (mut lease, started) = (connections.lend(Purpose::Change).await?, Instant::now());
    loop {
        match set_up(lease.connection()?, turn_wal_on).await {
            Ok(last_active) => {
                lease.release();
                return Ok(last_active);
            }
            Err(cause)
                if cause.downcast_ref().is_some_and(Lite::is_contention)
                    && started.elapsed() < SET_UP_WITHIN => {}
            Err(cause) => return Err(cause),
        }
        tokio::time::sleep(Duration::from_millis(1)).await;
    }
}

async fn set_up(
    connection: &mut SqliteConnection,
    turn_wal_on: bool,
) -> Result<Option<Timestamp>, StoreError> {
    if turn_wal_on {
        let mode = sqlx::query_scalar::<_, String>("PRAGMA journal_mode = WAL");
        if mode.fetch_all(&mut *connection).await? != ["wal"] {
            return Err("write-ahead logging cannot be turned on".into());
        }
    }
    // This takes the lock for writing only if something is missing.
    raw_sql(SCHEMA).execute(&mut *connection).await?;
    let rows = raw_sql(LAST_ACTIVE).fetch_all(connection).await?;
    Ok(rows.first().and_then(|row| Lite::number(row, 0)).and_then(from_micros))
}
