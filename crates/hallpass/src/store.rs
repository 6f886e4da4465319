//! The contract between the driver and a store.

/// The attribute that an `impl Store` needs.
pub use async_trait::async_trait;
pub use hallpass_core::store::{
    Commit, Committed, Delete, Load, MAX_COMMIT_RECORDS, Owner, REMEMBERED_WRITES, Record,
    SCAN_STEP, Scanned, Shard, StoreError, Touch, Update, Write, Written,
};
pub use hallpass_core::{Change, Data, Handle, Timestamp};

pub use crate::capabilities::Capabilities;

/// Atomic, conditional storage for records. It knows no policy and no HTTP.
///
/// Each load, write and commit is one atomic step across all servers, and any future may be
/// dropped at any point. `hallpass-testkit` checks an implementation. These mistakes are the
/// dangerous ones:
///
/// - **An upsert.** A write or update that creates a missing record undoes a logout.
/// - **A failure reported as absence.** `Ok(None)` signs the user out; return the error.
/// - **A cache or a lagging replica.** Either admits a session that has been revoked.
/// - **A record that its owner's index has lost.** A revocation would miss it, so
///   [`load`](Store::load) must not return it.
/// - **A secret in an error.** Errors are logged; keep connection passwords out of them.
///
/// Records past [`Record::expires`] must go by themselves in time. Until then they may be
/// returned: the core checks the deadlines.
#[async_trait]
pub trait Store: Send + Sync + 'static {
    /// Reads a record, after applying the load's [`Touch`]. This is the hot path: one round trip.
    ///
    /// Bytes that cannot be read as a record are [`Record::new`], not an error, here and in every
    /// other reply.
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError>;

    /// Changes some of a record's data, as [`Write::apply`] does.
    async fn write(&self, write: Write) -> Result<Written, StoreError>;

    /// Creates, updates and deletes up to [`MAX_COMMIT_RECORDS`] records of one shard, unless
    /// [`Commit::refusal`] objects.
    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError>;

    /// Every record that counts towards `owner`'s [`Commit::limit`], with or without its data.
    ///
    /// The cost must follow that owner's records, not the store's. It need be no snapshot, but must
    /// have each record that was the owner's throughout the call.
    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError>;

    /// The records from the handle `from` on, with or without their data. Stop anywhere after about
    /// [`SCAN_STEP`] of them, or sooner to stay well within the store deadline.
    async fn scan(&self, from: Handle) -> Result<Scanned, StoreError>;

    /// What else it can do. A store that wraps another returns that one's.
    fn capabilities(&self) -> Capabilities;
}

#[async_trait]
impl<S: Store + ?Sized> Store for std::sync::Arc<S> {
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
        S::load(self, load).await
    }

    async fn write(&self, write: Write) -> Result<Written, StoreError> {
        S::write(self, write).await
    }

    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
        S::commit(self, commit).await
    }

    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
        S::list(self, owner).await
    }

    async fn scan(&self, from: Handle) -> Result<Scanned, StoreError> {
        S::scan(self, from).await
    }

    fn capabilities(&self) -> Capabilities {
        S::capabilities(self)
    }
}
