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

mod builder;
mod call;
mod changes;
mod loads;
mod row;
mod server;
mod store;
mod url;

use std::fmt;
use std::sync::Arc;

use hallpass::Error;
use hallpass_sql::Batcher;
/// The version of sqlx whose pool [`PostgresStore::with_pool`] takes.
pub use sqlx;
use sqlx::PgPool;

pub use crate::builder::Builder;
use crate::server::Server;

/// The SQL that creates the table and its indexes.
pub const SCHEMA: &str = include_str!("sql/schema.sql");

/// A session store in PostgreSQL. Clones share their connections.
///
/// A task sweeps expired rows every 5 s, in batches, for as long as the store lives.
#[derive(Clone)]
pub struct PostgresStore(Arc<Batcher<Server>>);

impl PostgresStore {
    /// Connects to `url` with up to ten connections. See [`Builder::connect`].
    ///
    /// ```no_run
    /// # use hallpass::Sessions;
    /// # async fn start() -> Result<(), hallpass::Error> {
    /// # use hallpass_postgres::PostgresStore;
    /// let sessions = Sessions::new(PostgresStore::connect("postgres://app@localhost/app").await?);
    /// # Ok(()) }
    /// ```
    pub async fn connect(url: &str) -> Result<Self, Error> {
        Self::builder().connect(url).await
    }

    /// Uses the app's own pool. See [`Builder::with_pool`].
    ///
    /// ```no_run
    /// # use hallpass_postgres::{PostgresStore, sqlx::PgPool};
    /// # async fn start(pool: PgPool) -> Result<(), hallpass::Error> {
    /// let store = PostgresStore::with_pool(pool.clone()).await?;
    /// # Ok(())
    /// # }
    /// ```
    pub async fn with_pool(pool: PgPool) -> Result<Self, Error> {
        Self::builder().with_pool(pool).await
    }

    /// For a pooler, a rotating password or another number of connections.
    ///
    /// ```no_run
    /// # use hallpass_postgres::PostgresStore;
    /// # async fn start(url: &str) -> Result<(), hallpass::Error> {
    /// let store = PostgresStore::builder().max_connections(20).connect(url).await?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn builder() -> Builder {
        Builder::default()
    }

    fn new(server: Arc<Server>) -> Self {
        Self(Arc::new(Batcher::new(&server)))
    }

    fn server(&self) -> &Server {
        self.0.table()
    }
}

/// Leaves out the connections' options, which hold the password.
impl fmt::Debug for PostgresStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PostgresStore").finish_non_exhaustive()
    }
}
