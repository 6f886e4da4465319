//! The health checks.

use std::sync::Mutex;

use futures_util::future::try_join_all;
use hallpass_core::Error;
use hallpass_core::ops::Health;
use hallpass_core::store::Shard;

use crate::Sessions;
use crate::clock::{entropy, system_time};
use crate::deadline::store_call;

impl Sessions {
    /// Checks that this server can load sessions and log users in. Use it for a readiness probe.
    ///
    /// It creates, writes, loads and deletes a throwaway record on each of the store's servers.
    /// Unlike a ping, it fails when the store is full, read-only or lacks a permission. It also
    /// fails if this machine's clock is more than a minute from the store's. It does not wait for
    /// replicas; [`check_replication`](Self::check_replication) does.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// let status = if sessions.check_health().await.is_ok() { 200 } else { 503 };
    /// assert_eq!(status, 200);
    /// # Ok(()) }
    /// ```
    pub async fn check_health(&self) -> Result<(), Error> {
        self.check(Health::without_replicas).await
    }

    /// Does what [`check_health`](Self::check_health) does, and also checks that a logout would
    /// reach the replicas that the store is set to wait for.
    ///
    /// While only this fails, the site is degraded: reads and logins work, and logouts and
    /// revocations get 503. Alert on it, but keep it out of readiness, since every app server would
    /// fail at once.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// let status = if sessions.check_health().await.is_err() {
    ///     "down"
    /// } else if sessions.check_replication().await.is_err() {
    ///     "degraded"
    /// } else {
    ///     "up"
    /// };
    /// assert_eq!(status, "up");
    /// # Ok(()) }
    /// ```
    pub async fn check_replication(&self) -> Result<(), Error> {
        self.check(|health| health).await
    }

    async fn check(&self, adjust: fn(Health) -> Health) -> Result<(), Error> {
        let entropy = &entropy()?;
        let check = |shard: Shard| async move {
            // First, so that a server whose clock is wrong stores nothing.
            self.check_clock(shard).await?;
            self.run(&Mutex::default(), &mut adjust(Health::new(shard, entropy))).await
        };
        let checks = try_join_all(self.store().capabilities().sample_shards.into_iter().map(check));
        checks.await.map(drop)
    }

    /// Goes by the system's clock, since one that the app has put in its place is for tests.
    async fn check_clock(&self, shard: Shard) -> Result<(), Error> {
        let (store, asked) = (self.store().capabilities(), system_time());
        let time = store_call(self.settings().store_deadline, store.time(shard)).await;
        let time = time.map_err(|cause| self.failed(&Mutex::default(), cause))?;
        time.map_or(Ok(()), |store| Health::check_clock(asked, store, system_time()))
    }
}
