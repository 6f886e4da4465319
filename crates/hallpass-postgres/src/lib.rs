//! The PostgreSQL session store for hallpass.
//!
//! ```no_run
//! use hallpass::Sessions;
//! use hallpass_postgres::PostgresStore;
//!
//! # async fn start() -> Result<(), hallpass::Error> {
//! let sessions = Sessions::new(PostgresStore::connect("postgres://app@localhost/app").await?);
//! # Ok(())
//! # }
//! ```
//!
//! Records live in the table `hallpass_sessions_v1`, in the first schema of the search path. The
//! store creates it if it is missing. To run your own migrations, put [`SCHEMA`] in one.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod connection;
mod row;
mod store;

use std::fmt;
use std::sync::{Arc, Weak};
use std::time::{Duration, SystemTime};

use hallpass::store::{StoreError, Timestamp};
use hallpass::{Error, ErrorKind};
/// The version of sqlx whose pool [`PostgresStore::with_pool`] takes.
pub use sqlx;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{Connection as _, PgConnection, PgPool};

use crate::connection::{Borrowed, SCHEMA_LOCK, prepare};

/// The SQL that creates the table and its indexes.
pub const SCHEMA: &str = include_str!("sql/schema.sql");

const SWEEP_EVERY: Duration = Duration::from_secs(5);
const SWEEP_BATCH: i64 = 500;
/// A connection that has just been used is not tested, which would double a read's round trips.
const TEST_AFTER: Duration = Duration::from_millis(500);
const CONNECT_WITHIN: Duration = Duration::from_secs(10);

/// A session store in PostgreSQL. Clones share their pool.
///
/// A task sweeps expired rows every 5 s, in batches, for as long as the store lives.
#[derive(Clone)]
pub struct PostgresStore(Arc<PgPool>);

impl PostgresStore {
    /// Connects to `url` with a pool of ten connections.
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`] for a malformed URL, and [`ErrorKind::Store`] if the server cannot be
    /// reached, refuses the login, or lacks the table and will not create it.
    pub async fn connect(url: &str) -> Result<Self, Error> {
        // The parser's own error may quote part of a password.
        let options: PgConnectOptions = url.parse().map_err(|_| {
            let message = "the PostgreSQL URL is malformed. Write \
                postgres://USER[:PASSWORD]@HOST[:PORT]/DATABASE, with the password percent-encoded";
            Error::new(ErrorKind::Misuse, message)
        })?;
        // A pool retries a refused connection until its timeout, and then hides the cause.
        let first =
            tokio::time::timeout(CONNECT_WITHIN, PgConnection::connect_with(&options)).await;
        first.map_err(Error::store)?.map_err(Error::store)?.close().await.map_err(Error::store)?;
        let pool =
            PgPoolOptions::new().test_before_acquire(false).before_acquire(|connection, info| {
                Box::pin(async move {
                    if info.idle_for > TEST_AFTER {
                        connection.ping().await?;
                    }
                    Ok(true)
                })
            });
        let pool = pool.after_connect(|connection, _| Box::pin(prepare(connection)));
        Self::with_pool(pool.connect_lazy_with(options)).await
    }

    /// Uses the app's own pool, whose default isolation level must be `READ COMMITTED`.
    ///
    /// Set `client_connection_check_interval` or `statement_timeout` on its connections, so that
    /// statements which missed the store deadline do not go on waiting in the server.
    ///
    /// # Errors
    /// As for [`connect`](Self::connect).
    pub async fn with_pool(pool: PgPool) -> Result<Self, Error> {
        let level = sqlx::query_scalar::<_, String>("SHOW default_transaction_isolation");
        if level.fetch_one(&pool).await.map_err(Error::store)? != "read committed" {
            let message = "parallel requests of one session would fail at this pool's isolation \
                level: give hallpass a pool at READ COMMITTED, or use `PostgresStore::connect`";
            return Err(Error::new(ErrorKind::Misuse, message));
        }
        set_up(&pool).await.map_err(Error::store)?;
        let pool = Arc::new(pool);
        tokio::spawn(sweep_regularly(Arc::downgrade(&pool)));
        Ok(Self(pool))
    }

    fn pool(&self) -> &PgPool {
        &self.0
    }
}

/// Two `CREATE TABLE IF NOT EXISTS` at once can fail, and either needs a right to create.
async fn set_up(pool: &PgPool) -> sqlx::Result<()> {
    let mut transaction = Borrowed::locking(pool, SCHEMA_LOCK..=SCHEMA_LOCK).await?;
    // Another app's table further along the search path must not be taken for ours.
    let sql =
        "SELECT to_regclass(quote_ident(current_schema()) || '.hallpass_sessions_v1') IS NULL";
    let missing = sqlx::query_scalar(sql);
    if missing.fetch_one(transaction.get()).await? {
        sqlx::raw_sql(SCHEMA).execute(transaction.get()).await?;
    }
    transaction.commit().await
}

async fn sweep_regularly(pool: Weak<PgPool>) {
    loop {
        tokio::time::sleep(SWEEP_EVERY).await;
        let Some(pool) = pool.upgrade().filter(|pool| !pool.is_closed()) else { return };
        if let Err(error) = sweep(&pool).await {
            tracing::warn!(target: "hallpass", %error, "expired sessions could not be swept");
        }
    }
}

/// Goes by the app's clock, which set the deadlines, not by the database's.
async fn sweep(pool: &PgPool) -> Result<(), StoreError> {
    let now =
        row::micros(Timestamp::default() + SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
    loop {
        let batch = sqlx::query_scalar(include_str!("sql/sweep.sql")).bind(now).bind(SWEEP_BATCH);
        let mut connection = Borrowed::from(pool).await?;
        let due: i64 =
            tokio::time::timeout(SWEEP_EVERY, batch.fetch_one(connection.get())).await??;
        if due < SWEEP_BATCH {
            return Ok(());
        }
    }
}

/// Leaves out the pool, whose options hold the password.
impl fmt::Debug for PostgresStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PostgresStore").finish_non_exhaustive()
    }
}
