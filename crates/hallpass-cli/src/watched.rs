//! Looking over the library's shoulder: how far a scan has come, and what it could not read.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use hallpass::store::{
    Capabilities, Commit, Committed, Handle, Load, Owner, Record, Scanned, Shard, Store,
    StoreError, Write, Written, async_trait,
};
use hallpass_core::encryption::Keyring;
use time::OffsetDateTime;

const BETWEEN_REPORTS: Duration = Duration::from_secs(1);

pub struct Watched {
    store: Arc<dyn Store>,
    keys: Option<Keyring>,
    locked: AtomicUsize,
    reported: Mutex<Instant>,
}

impl Watched {
    pub(crate) fn new(store: Arc<dyn Store>, keys: Option<Keyring>) -> Self {
        Self { store, keys, locked: 0.into(), reported: Instant::now().into() }
    }

    /// How many sessions have been seen whose key is missing. The library passes them over.
    pub(crate) fn locked(&self) -> usize {
        self.locked.load(Ordering::Relaxed)
    }

    /// Whether it holds no record at all, as one does that is not the app's.
    pub(crate) async fn is_empty(&self) -> Result<bool, StoreError> {
        let mut next = Some(Handle::FIRST);
        while let Some(from) = next {
            let scanned = self.store.scan(from).await?;
            if !scanned.records.is_empty() {
                return Ok(false);
            }
            next = scanned.next;
        }
        Ok(true)
    }

    fn see(&self, records: &[Record]) {
        let now = OffsetDateTime::now_utc().into();
        let live = records.iter().filter(|it| !it.sealed && it.expires() > now);
        let locked = live.filter(|it| Keyring::lacks_key_of(self.keys.as_ref(), &it.body));
        self.locked.fetch_add(locked.count(), Ordering::Relaxed);
    }
}

#[async_trait]
impl Store for Watched {
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
        self.store.load(load).await
    }

    async fn write(&self, write: Write) -> Result<Written, StoreError> {
        self.store.write(write).await
    }

    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
        self.store.commit(commit).await
    }

    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
        self.store.list(owner).await.inspect(|records| self.see(records))
    }

    async fn scan(&self, from: Handle) -> Result<Scanned, StoreError> {
        if let Ok(mut reported) = self.reported.lock()
            && reported.elapsed() >= BETWEEN_REPORTS
        {
            *reported = Instant::now();
            let done = u32::from(from.shard().number()) * 100 / u32::from(Shard::COUNT);
            eprintln!("{done}% of the store is done");
        }
        self.store.scan(from).await.inspect(|scanned| self.see(&scanned.records))
    }

    fn capabilities(&self) -> Capabilities {
        self.store.capabilities()
    }
}
