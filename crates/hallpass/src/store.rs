//! The contract between the driver and a store.

/// The attribute that an `impl Store` needs.
pub use async_trait::async_trait;
pub use hallpass_core::store::{
    Commit, Committed, Delete, Load, Owner, Purge, REMEMBERED_WRITES, Record, Scanned, Shard,
    StoreError, Touch, Update, Write, Written,
};
pub use hallpass_core::{Change, Data, Handle, Timestamp};

/// Atomic, conditional storage for records. It knows no policy and no HTTP.
///
/// Each method but `list` and `scan` is one atomic step across all servers, and any future may be
/// dropped at any point. `hallpass-testkit` checks an implementation. These mistakes are the
/// dangerous ones:
///
/// - **An upsert.** A write or update that creates a missing record undoes a logout.
/// - **A failure reported as absence.** `Ok(None)` signs the user out; return the error.
/// - **A cache or a lagging replica.** Either admits a session that has been revoked.
/// - **A record that its owner's index has lost.** [`purge`](Store::purge) would miss it, so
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

    /// Creates, updates and deletes records of one shard, unless [`Commit::refusal`] objects.
    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError>;

    /// Every record that counts towards `owner`'s [`Commit::limit`], with or without its data.
    ///
    /// The cost must follow that owner's records, not the store's. A store that lists in several
    /// steps must return all that the owner had at one moment, even one that has been sealed since,
    /// or else fail: revocations rely on it.
    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError>;

    /// Removes an owner's records and returns them, with or without their data. `None` if
    /// [`Purge::keep`] is not one of them.
    async fn purge(&self, purge: Purge) -> Result<Option<Vec<Record>>, StoreError>;

    /// Every record of shard `from`, and of as many following shards as fit well within the store
    /// deadline, with or without its data. One that is sealed while the scan runs must still be
    /// returned: revoking everyone relies on it.
    async fn scan(&self, from: Shard) -> Result<Scanned, StoreError>;

    /// Whether a [`load`](Store::load) without a touch is much cheaper than one with, and still
    /// fails on a primary that has been demoted.
    ///
    /// If so, most reads come without a touch, and their touches follow later as many concurrent
    /// loads that want no data. Such a touch carries a time that is some seconds old. A load whose
    /// touch fails or is slow is also sent again without it, so reads go on while writes cannot.
    fn reads_without_writing(&self) -> bool {
        false
    }

    /// One shard on each server that can fail by itself, for the health check.
    fn sample_shards(&self) -> Vec<Shard> {
        vec![Shard::FIRST]
    }

    /// The time by the clock of the server that holds `shard`, if it has one and will tell.
    ///
    /// The health check fails on an app server whose own clock is far from it.
    async fn time(&self, _shard: Shard) -> Result<Option<Timestamp>, StoreError> {
        Ok(None)
    }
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

    async fn purge(&self, purge: Purge) -> Result<Option<Vec<Record>>, StoreError> {
        S::purge(self, purge).await
    }

    fn sample_shards(&self) -> Vec<Shard> {
        S::sample_shards(self)
    }

    async fn time(&self, shard: Shard) -> Result<Option<Timestamp>, StoreError> {
        S::time(self, shard).await
    }

    async fn scan(&self, from: Shard) -> Result<Scanned, StoreError> {
        S::scan(self, from).await
    }

    fn reads_without_writing(&self) -> bool {
        S::reads_without_writing(self)
    }
}
