//! What a store can do beyond its five commands.

use std::fmt;
use std::sync::Arc;

use futures_util::future::{BoxFuture, FutureExt as _};
use hallpass_core::Timestamp;
use hallpass_core::store::{Shard, StoreError};

type Time = Result<Option<Timestamp>, StoreError>;

/// What a store can do beyond its five commands. The default is right for a single server without
/// a clock. A store that wraps another returns that one's.
#[derive(Clone)]
#[non_exhaustive]
pub struct Capabilities {
    /// Whether a load without a touch is much cheaper than one with, and still fails on a primary
    /// that has been demoted.
    ///
    /// If so, most reads come without a touch, and their touches follow later as many concurrent
    /// loads that want no data. Such a touch carries a time that is some seconds old. A load whose
    /// touch fails or is slow is also sent again without it, so reads go on while writes cannot.
    pub reads_without_writing: bool,
    /// One shard on each server that can fail by itself, for the health check and for waiting on
    /// replicas.
    pub sample_shards: Vec<Shard>,
    clock: Option<Arc<dyn Fn(Shard) -> BoxFuture<'static, Time> + Send + Sync>>,
    interruptions: Option<Arc<dyn Fn(u64) -> BoxFuture<'static, u64> + Send + Sync>>,
}

impl Capabilities {
    /// Adds a way to ask the server that holds a shard for its time, which it may decline to tell.
    ///
    /// The health check then fails on an app server whose own clock is far from it. Logins
    /// and revocations are put in order by it, so it must be exact to the millisecond.
    ///
    /// ```
    /// # use hallpass::store::{Capabilities, Shard, StoreError, Timestamp};
    /// # async fn ask_the_server(_: Shard) -> Result<Timestamp, StoreError> { Err("down".into()) }
    /// let capabilities = Capabilities::default()
    ///     .with_clock(|shard| async move { ask_the_server(shard).await.map(Some) });
    /// ```
    #[must_use]
    pub fn with_clock<F>(self, time: impl Fn(Shard) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Time> + Send + 'static,
    {
        Self { clock: Some(Arc::new(move |shard| time(shard).boxed())), ..self }
    }

    /// The time by the clock of the server that holds `shard`, if it has one and will tell.
    ///
    /// ```
    /// # use hallpass::store::{Capabilities, Shard, StoreError};
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> Result<(), StoreError> {
    /// assert_eq!(Capabilities::default().time(Shard::FIRST).await?, None);
    /// # Ok(())
    /// # }
    /// ```
    pub async fn time(&self, shard: Shard) -> Time {
        match &self.clock {
            Some(time) => time(shard).await,
            None => Ok(None),
        }
    }

    /// Adds a way to hear that the store may have lost changes, as after a restart or a failover.
    ///
    /// Count such interruptions from 0. `after` gets the count that it last gave, and ends with the
    /// present one once that differs and the store answers again. Its future may be dropped.
    /// The driver then ends again whatever has come back. Without this, it does so once a request has
    /// met such a session on the server that had ended it.
    ///
    /// ```
    /// # use hallpass::store::Capabilities;
    /// let reconnections = tokio::sync::watch::Sender::new(0_u64);
    /// let capabilities = Capabilities::default().with_interruptions(move |seen| {
    ///     let mut count = reconnections.subscribe();
    ///     async move { count.wait_for(|count| *count != seen).await.map_or(seen, |count| *count) }
    /// });
    /// ```
    #[must_use]
    pub fn with_interruptions<F>(self, after: impl Fn(u64) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = u64> + Send + 'static,
    {
        Self { interruptions: Some(Arc::new(move |seen| after(seen).boxed())), ..self }
    }

    pub(crate) async fn interruption(&self, seen: u64) -> u64 {
        match &self.interruptions {
            Some(after) => after(seen).await,
            None => std::future::pending().await,
        }
    }
}

impl Default for Capabilities {
    fn default() -> Self {
        let sample_shards = vec![Shard::FIRST];
        Self { reads_without_writing: false, sample_shards, clock: None, interruptions: None }
    }
}

impl fmt::Debug for Capabilities {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Capabilities")
            .field("reads_without_writing", &self.reads_without_writing)
            .field("sample_shards", &self.sample_shards)
            .finish_non_exhaustive()
    }
}
