//! An in-process session store for hallpass.
//!
//! It suits tests and an app that runs as a single instance. A second instance would not see its
//! sessions or its logouts, and a restart signs everyone out.
//!
//! ```
//! use hallpass::Sessions;
//! use hallpass_memory::MemoryStore;
//!
//! let sessions = Sessions::new(MemoryStore::new());
//! # tokio::runtime::Runtime::new().unwrap().block_on(async {
//! assert!(sessions.check_health().await.is_ok());
//! # });
//! ```

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod slots;
mod table;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use hallpass::store::{
    Capabilities, Commit, Committed, Handle, Load, Owner, Record, Scanned, Store, StoreError,
    Timestamp, Write, Written, async_trait,
};

use crate::table::Table;

const SWEEP_EVERY: Duration = Duration::from_secs(1);

/// A session store in this process's memory. Clones share their records.
///
/// When it is full, anonymous sessions give way, those closest to expiry first, and then session
/// IDs that were replaced a moment ago. Signed-in sessions never do: once only they are left, new
/// sessions are refused with 503.
#[derive(Clone)]
pub struct MemoryStore(Arc<Mutex<Table>>);

impl MemoryStore {
    /// Makes a store with room for 100,000 sessions and 256 MiB of their contents.
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # use hallpass_memory::MemoryStore;
    /// let sessions = Sessions::new(MemoryStore::new());
    /// assert!(sessions.check_health().await.is_ok());
    /// # Ok(()) }
    /// ```
    pub fn new() -> Self {
        Self::with_capacity(100_000, 256 << 20)
    }

    /// Makes a store with room for this many `sessions`, which together hold at most `bytes`.
    ///
    /// Book-keeping takes a few hundred bytes a session on top.
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # use hallpass_memory::MemoryStore;
    /// let sessions = Sessions::new(MemoryStore::with_capacity(1_000, 16 << 20));
    /// assert!(sessions.check_health().await.is_ok());
    /// # Ok(()) }
    /// ```
    pub fn with_capacity(sessions: usize, bytes: usize) -> Self {
        let table = Arc::new(Mutex::new(Table::new(sessions, bytes)));
        let weak = Arc::downgrade(&table);
        // A thread, so that no runtime is needed. Without it, records still go when room is short.
        thread::Builder::new().name("hallpass-sweeper".into()).spawn(move || sweep(&weak)).ok();
        Self(table)
    }

    /// Returns how many records it holds. That includes expired sessions that are not yet cleaned
    /// up, and session IDs that were replaced a moment ago.
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # use hallpass_memory::MemoryStore;
    /// let store = MemoryStore::new();
    /// let sessions = Sessions::new(store.clone());
    /// # let session = hallpass::example!(sessions).await?;
    /// session.login("alice").await?;
    /// assert_eq!(store.len(), 1);
    /// # Ok(()) }
    /// ```
    pub fn len(&self) -> usize {
        self.table().len()
    }

    /// Tells whether it holds no records.
    ///
    /// ```
    /// assert!(hallpass_memory::MemoryStore::new().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn table(&self) -> MutexGuard<'_, Table> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The app's clock may be a manual one, so time is its last reading plus what has passed since.
fn sweep(table: &Weak<Mutex<Table>>) {
    let (mut reading, mut read_at) = (Timestamp::default(), Instant::now());
    loop {
        thread::sleep(SWEEP_EVERY);
        let Some(store) = table.upgrade().map(MemoryStore) else { return };
        if let Some(now) = store.table().take_reading() {
            (reading, read_at) = (now, Instant::now());
        }
        while store.table().drop_expired(reading + read_at.elapsed()) {}
    }
}

#[async_trait]
impl Store for MemoryStore {
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
        Ok(self.table().load(load))
    }

    async fn write(&self, write: Write) -> Result<Written, StoreError> {
        self.table().write(&write)
    }

    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
        self.table().commit(commit)
    }

    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
        Ok(self.table().list(owner))
    }

    async fn scan(&self, from: Handle) -> Result<Scanned, StoreError> {
        Ok(self.table().scan(from))
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities::default()
    }
}

impl Default for MemoryStore {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for MemoryStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MemoryStore").field("len", &self.len()).finish_non_exhaustive()
    }
}
