//! The SQLite session store for hallpass.
//!
//! ```no_run
//! use hallpass::Sessions;
//! use hallpass_sqlite::SqliteStore;
//!
//! # async fn start() -> Result<(), hallpass::Error> {
//! let sessions = Sessions::new(SqliteStore::connect("sqlite://sessions.db").await?);
//! # Ok(())
//! # }
//! ```
//!
//! Records live in the table `hallpass_sessions_v1`, which may share a file with the app's own. The
//! store creates it if it is missing. To run your own migrations, put [`SCHEMA`] in one.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod engine;
mod file;

use std::sync::Arc;
use std::time::{Duration, Instant};

use hallpass::Error;
use hallpass::store::StoreError;
use hallpass_sql::packed::{Begin, Engine as _, PackedStore};
use hallpass_sql::{Connections, Purpose};
/// The version of sqlx whose pool [`SqliteStore::with_pool`] takes.
pub use sqlx;
use sqlx::{ConnectOptions as _, SqliteConnection, SqlitePool, raw_sql};

use crate::engine::Lite;
use crate::file::File;

/// The SQL that creates the table and its indexes.
pub const SCHEMA: &str = include_str!("schema.sql");

/// One to write, two for batches of reads, and one for listings. Each is a thread.
const CONNECTIONS: u32 = 4;
const SET_UP_WITHIN: Duration = Duration::from_secs(10);
/// A deferred transaction would fail, and not wait, when it came to write after a rival had.
const BEGIN: &str = "BEGIN IMMEDIATE";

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
    /// ```no_run
    /// # async fn start() -> Result<(), hallpass::Error> {
    /// let store = hallpass_sqlite::SqliteStore::connect("sqlite:///var/lib/shop/app.db").await?;
    /// # Ok(())
    /// # }
    /// ```
    ///
    /// # Errors
    /// [`Misuse`](hallpass::ErrorKind::Misuse) for a URL that names no file, and
    /// [`Store`](hallpass::ErrorKind::Store) if the file cannot be written or is no database.
    pub async fn connect(url: &str) -> Result<Self, Error> {
        let file = File::parse(url)?;
        let opened = async {
            let options = file.prepare()?;
            let open = move || {
                let options = options.clone();
                async move { Ok(options.connect().await?) }
            };
            let connections = Connections::own(CONNECTIONS, open).await?;
            let begin = Begin {
                durable: "PRAGMA synchronous = FULL; BEGIN IMMEDIATE",
                light: "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE",
            };
            Self::start(connections, begin, true).await
        };
        opened.await.map_err(|cause| file.explain(&cause))
    }

    /// Uses the app's own pool, and leaves its journal mode, `synchronous` and busy timeout as
    /// they are. Turn write-ahead logging on, or every write will hold up every read.
    ///
    /// ```no_run
    /// # use hallpass_sqlite::{SqliteStore, sqlx::SqlitePool};
    /// # async fn start(pool: SqlitePool) -> Result<(), hallpass::Error> {
    /// let store = SqliteStore::with_pool(pool.clone()).await?;
    /// # Ok(())
    /// # }
    /// ```
    ///
    /// # Errors
    /// [`Store`](hallpass::ErrorKind::Store) if the database cannot be written.
    pub async fn with_pool(pool: SqlitePool) -> Result<Self, Error> {
        let begin = Begin { durable: BEGIN, light: BEGIN };
        Self::start(Connections::of(pool), begin, false).await.map_err(Error::store)
    }

    async fn start(
        connections: Arc<Connections<Lite>>,
        begin: Begin,
        turn_wal_on: bool,
    ) -> Result<Self, StoreError> {
        let (mut lease, started) = (connections.lend(Purpose::Change).await?, Instant::now());
        lease.begins_transaction();
        while let Err(cause) = set_up(lease.connection()?, turn_wal_on).await {
            let busy = cause.downcast_ref().is_some_and(Lite::is_contention);
            if !busy || started.elapsed() > SET_UP_WITHIN {
                return Err(cause);
            }
            Lite::roll_back(lease.connection()?).await?;
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
        lease.release();
        PackedStore::start(connections, begin).await.map(Self)
    }
}

async fn set_up(connection: &mut SqliteConnection, turn_wal_on: bool) -> Result<(), StoreError> {
    if turn_wal_on {
        let mode = sqlx::query_scalar::<_, String>("PRAGMA journal_mode = WAL");
        if mode.fetch_all(&mut *connection).await? != ["wal"] {
            return Err("write-ahead logging cannot be turned on".into());
        }
    }
    // SQLite opens a file that it cannot write without a word, so try a change.
    for sql in [BEGIN, SCHEMA, "DELETE FROM hallpass_sessions_v1 WHERE handle = X''", "COMMIT"] {
        raw_sql(sql).execute(&mut *connection).await?;
    }
    Ok(())
}
