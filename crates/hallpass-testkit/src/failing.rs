//! A store that fails when told to.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use hallpass::store::{
    Capabilities, Commit, Committed, Handle, Load, Owner, Record, Scanned, Store, StoreError,
    Write, Written, async_trait,
};

/// Wraps a store, to stage outages and to count calls. Clones share their switches.
///
/// ```
/// # use hallpass_testkit::FailingStore;
/// # #[tokio::main] async fn main() {
/// let store = FailingStore::new(hallpass_memory::MemoryStore::new());
/// let sessions = hallpass::Sessions::new(store.clone());
///
/// store.set_down(true);
/// assert!(sessions.list("alice").await.is_err());
/// store.set_down(false);
///
/// store.set_read_only(true);
/// assert!(sessions.list("alice").await.is_ok());
/// assert_eq!(store.calls(), 2);
/// assert!(sessions.revoke_user("alice").await.is_err());
/// # }
/// ```
#[derive(Clone)]
pub struct FailingStore {
    inner: Arc<dyn Store>,
    state: Arc<State>,
}

#[derive(Debug, Default)]
struct State {
    down: AtomicBool,
    read_only: AtomicBool,
    calls: AtomicUsize,
}

impl FailingStore {
    /// Makes a store that passes every call on to `inner`, until it is told to fail.
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # use {hallpass_memory::MemoryStore, hallpass_testkit::FailingStore};
    /// let store = FailingStore::new(MemoryStore::new());
    /// let sessions = Sessions::new(store.clone());
    /// assert!(sessions.check_health().await.is_ok());
    /// # Ok(()) }
    /// ```
    pub fn new(inner: impl Store) -> Self {
        Self { inner: Arc::new(inner), state: Arc::default() }
    }

    /// With `true`, every call fails without reaching the inner store. `false` ends the outage.
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let store = hallpass_testkit::FailingStore::new(hallpass_memory::MemoryStore::new());
    /// # let sessions = Sessions::new(store.clone());
    /// store.set_down(true);
    /// assert_eq!(sessions.list("alice").await.unwrap_err().status(), 503);
    /// # Ok(()) }
    /// ```
    pub fn set_down(&self, down: bool) {
        self.state.down.store(down, SeqCst);
    }

    /// With `true`, logins, logouts and writes fail while sessions can still be read. `false` ends
    /// that.
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let store = hallpass_testkit::FailingStore::new(hallpass_memory::MemoryStore::new());
    /// # let sessions = Sessions::new(store.clone());
    /// store.set_read_only(true);
    /// assert!(sessions.list("alice").await.is_ok());
    /// assert!(sessions.revoke_user("alice").await.is_err());
    /// # Ok(()) }
    /// ```
    pub fn set_read_only(&self, read_only: bool) {
        self.state.read_only.store(read_only, SeqCst);
    }

    /// Returns how many calls there have been since this was last asked, failed ones included.
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let store = hallpass_testkit::FailingStore::new(hallpass_memory::MemoryStore::new());
    /// # let sessions = Sessions::new(store.clone());
    /// sessions.list("alice").await?;
    /// assert_eq!(store.calls(), 1);
    /// assert_eq!(store.calls(), 0);
    /// # Ok(()) }
    /// ```
    pub fn calls(&self) -> usize {
        self.state.calls.swap(0, SeqCst)
    }

    fn reading(&self) -> Result<&dyn Store, StoreError> {
        self.state.calls.fetch_add(1, SeqCst);
        ensure!(!self.state.down.load(SeqCst), "the test has switched the store off");
        Ok(&*self.inner)
    }

    fn writing(&self) -> Result<&dyn Store, StoreError> {
        let store = self.reading()?;
        ensure!(!self.state.read_only.load(SeqCst), "the test has made the store read-only");
        Ok(store)
    }
}

#[async_trait]
impl Store for FailingStore {
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
        self.reading()?.load(load).await
    }

    async fn write(&self, write: Write) -> Result<Written, StoreError> {
        self.writing()?.write(write).await
    }

    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
        self.writing()?.commit(commit).await
    }

    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
        self.reading()?.list(owner).await
    }

    fn capabilities(&self) -> Capabilities {
        self.inner.capabilities()
    }

    async fn scan(&self, from: Handle) -> Result<Scanned, StoreError> {
        self.reading()?.scan(from).await
    }
}

impl fmt::Debug for FailingStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FailingStore").field("state", &self.state).finish_non_exhaustive()
    }
}
