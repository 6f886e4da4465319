//! The MySQL and MariaDB session store for hallpass.
//!
//! ```no_run
//! use hallpass::Sessions;
//! use hallpass_mysql::MySqlStore;
//!
//! # async fn start() -> Result<(), hallpass::Error> {
//! let sessions = Sessions::new(MySqlStore::connect("mysql://app@localhost/app").await?);
//! # Ok(())
//! # }
//! ```
//!
//! It is tested on MariaDB 10.11, alone and in a Galera cluster, and on MySQL 8.4.
//!
//! Records live in the table `hallpass_sessions_v1`, and locks in `hallpass_shards_v1`. The store
//! creates them if they are missing. To run your own migrations, put [`SCHEMA`] in one.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod builder;
mod engine;
mod server;
mod url;

use std::sync::Arc;

use hallpass::Error;
use hallpass_sql::packed::PackedStore;
/// The version of sqlx whose pool [`MySqlStore::with_pool`] takes.
pub use sqlx;
use sqlx::MySqlPool;

pub use crate::builder::Builder;
use crate::engine::InnoDb;

/// The SQL that creates the tables and their indexes.
pub const SCHEMA: &str = include_str!("schema.sql");

/// A session store in MySQL or MariaDB. Clones share their connections.
///
/// A task sweeps expired rows every 5 s, in batches, for as long as the store lives.
#[derive(Clone)]
pub struct MySqlStore(Arc<PackedStore<InnoDb>>);

hallpass_sql::packed_store!(MySqlStore);

impl MySqlStore {
    /// Connects to `url` with up to ten connections. See [`Builder::connect`].
    ///
    /// ```no_run
    /// # use hallpass::Sessions;
    /// # async fn start() -> Result<(), hallpass::Error> {
    /// # use hallpass_mysql::MySqlStore;
    /// let sessions = Sessions::new(MySqlStore::connect("mysql://app@localhost/app").await?);
    /// # Ok(()) }
    /// ```
    pub async fn connect(url: &str) -> Result<Self, Error> {
        Self::builder().connect(url).await
    }

    /// Uses the app's own pool. One with a setting that would lose or hide changes is refused.
    ///
    /// Set a short `innodb_lock_wait_timeout` on its connections, so that statements which missed
    /// the store deadline do not go on waiting in the server.
    ///
    /// ```no_run
    /// # use hallpass_mysql::{MySqlStore, sqlx::MySqlPool};
    /// # async fn start(pool: MySqlPool) -> Result<(), hallpass::Error> {
    /// let store = MySqlStore::with_pool(pool.clone()).await?;
    /// # Ok(())
    /// # }
    /// ```
    ///
    /// # Errors
    /// As for [`Builder::connect`].
    pub async fn with_pool(pool: MySqlPool) -> Result<Self, Error> {
        server::start(hallpass_sql::Connections::of(pool)).await
    }

    /// For a rotating password or another number of connections.
    ///
    /// ```no_run
    /// # use hallpass_mysql::MySqlStore;
    /// # async fn start(url: &str) -> Result<(), hallpass::Error> {
    /// let store = MySqlStore::builder().max_connections(20).connect(url).await?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn builder() -> Builder {
        Builder::default()
    }
}
