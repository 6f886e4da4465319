//! The Redis session store for hallpass.
//!
//! ```no_run
//! use hallpass::Sessions;
//! use hallpass_redis::RedisStore;
//!
//! # async fn start() -> Result<(), hallpass::Error> {
//! let sessions = Sessions::new(RedisStore::connect("redis://localhost").await?);
//! # Ok(())
//! # }
//! ```
//!
//! | URL | Feature |
//! |---|---|
//! | `redis://[USER:PASSWORD@]HOST[:PORT][/DB]` | |
//! | `redis+unix:///PATH[?user=USER&pass=PASSWORD&db=DB]` | |
//! | `redis+cluster://[USER:PASSWORD@]HOST:PORT,HOST:PORT` | `cluster` |
//! | `redis+sentinel://[USER:PASSWORD@]HOST:PORT,HOST:PORT/NAME[/DB]` | `sentinel` |
//! | `rediss://…`, `rediss+cluster://…`, `rediss+sentinel://…` | `tls` as well |

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod batch;
mod batcher;
mod builder;
#[cfg(feature = "cluster")]
mod cluster;
mod dial;
#[cfg(any(feature = "cluster", feature = "sentinel"))]
mod discovery;
mod filings;
mod history;
mod index;
mod layout;
mod node;
mod offsets;
mod plain;
mod rehearsal;
mod reply;
mod router;
mod script;
#[cfg(feature = "sentinel")]
mod sentinel;
mod store;
mod survey;
mod tidy;
mod url;

use std::fmt;
use std::sync::Arc;

/// The versions of bb8 and redis whose pool [`RedisStoreBuilder::with_pool`] takes.
pub use bb8_redis;

pub use crate::builder::RedisStoreBuilder;

/// A session store in Redis: one server, a proxy, a Sentinel group or a Cluster. Clones share
/// connections.
///
/// It reconnects and follows failovers by itself. Every key has a TTL.
#[derive(Clone)]
pub struct RedisStore {
    index: index::Index,
    history: Arc<history::History>,
    tidier: Arc<tidy::Tidier>,
    batcher: Arc<batcher::Batcher>,
    /// Whether one address hides several servers.
    behind_proxy: bool,
}

impl RedisStore {
    /// Connects to `url` with the default settings; see [`RedisStoreBuilder::connect`].
    ///
    /// ```no_run
    /// # use hallpass::Sessions;
    /// # async fn start() -> Result<(), hallpass::Error> {
    /// # use hallpass_redis::RedisStore;
    /// let sessions = Sessions::new(RedisStore::connect("redis://localhost").await?);
    /// # Ok(()) }
    /// ```
    pub async fn connect(url: &str) -> Result<Self, hallpass::Error> {
        Self::builder().connect(url).await
    }

    /// Starts setting up a store with a key prefix, replica acknowledgements, certificates or the
    /// app's own pool.
    ///
    /// ```no_run
    /// # async fn start() -> Result<(), hallpass::Error> {
    /// # use hallpass_redis::RedisStore;
    /// let store = RedisStore::builder().prefix("shop:").connect("redis://localhost").await?;
    /// # Ok(()) }
    /// ```
    pub fn builder() -> RedisStoreBuilder {
        RedisStoreBuilder::new()
    }
}

impl fmt::Debug for RedisStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RedisStore").field("keys", &self.index.keys).finish_non_exhaustive()
    }
}
