//! A store that counts its calls and can be switched off.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use hallpass::store::{
    Cleared, Commit, Committed, Load, Owner, Purge, Record, Scanned, Shard, Store, StoreError,
    Write, Written, async_trait,
};

pub(super) struct Spy {
    inner: Arc<dyn Store>,
    calls: AtomicUsize,
    down: AtomicBool,
}

impl Spy {
    pub(super) fn new(inner: Arc<dyn Store>) -> Arc<Self> {
        Arc::new(Self { inner, calls: 0.into(), down: false.into() })
    }

    /// The calls since this was last asked.
    pub(super) fn calls(&self) -> usize {
        self.calls.swap(0, Ordering::SeqCst)
    }

    pub(super) fn set_down(&self, down: bool) {
        self.down.store(down, Ordering::SeqCst);
    }

    fn pass(&self) -> Result<&dyn Store, StoreError> {
        self.calls.fetch_add(1, Ordering::SeqCst);
        ensure!(!self.down.load(Ordering::SeqCst), "the suite has switched the store off");
        Ok(&*self.inner)
    }
}

#[async_trait]
impl Store for Spy {
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
        self.pass()?.load(load).await
    }

    async fn write(&self, write: Write) -> Result<Written, StoreError> {
        self.pass()?.write(write).await
    }

    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
        self.pass()?.commit(commit).await
    }

    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
        self.pass()?.list(owner).await
    }

    async fn purge(&self, purge: Purge) -> Result<Option<Vec<Record>>, StoreError> {
        self.pass()?.purge(purge).await
    }

    async fn clear(&self, from: Shard) -> Result<Cleared, StoreError> {
        self.pass()?.clear(from).await
    }

    fn can_scan(&self) -> bool {
        self.inner.can_scan()
    }

    async fn scan(&self, from: Shard) -> Result<Scanned, StoreError> {
        self.pass()?.scan(from).await
    }
}
