//! The store contract.

use std::sync::Arc;

use hallpass::store::{
    Commit, Committed, Load, Owner, Purge, Record, Scanned, Shard, Store, StoreError, Timestamp,
    Write, Written, async_trait,
};

use super::changes::{Change, Changed, owned_by};
use super::row::{Part, TABLE, records};
use super::table::{MISMATCH, Table};
use super::{Engine, Setup, Value};
use crate::{Batcher, Connections, Sweep as _, Trial, sweep_regularly};

/// Keeps one step of a scan well within the store deadline.
const SHARDS_A_STEP: u16 = 16;

/// The packed table in a database of engine `E`.
pub struct PackedStore<E: Engine>(Batcher<Table<E>>);

impl<E: Engine> PackedStore<E> {
    /// Checks that the table, which must exist, has our columns and takes changes, and starts to sweep it.
    pub async fn start(
        connections: Arc<Connections<E>>,
        setup: Setup,
    ) -> Result<Arc<Self>, StoreError> {
        let last_active = setup.last_active;
        let table = Arc::new(Table::new(connections, setup));
        let none = format!("{TABLE} WHERE sweep_at = -1{}", E::FLAG_READ_ONLY);
        table.query(Part::Whole.select(&none)).await?;
        Trial::run(|trial| table.try_out(trial)).await?;
        sweep_regularly(&table, last_active);
        Ok(Arc::new(Self(Batcher::new(&table))))
    }

    async fn change(&self, change: Change) -> Result<Changed, StoreError> {
        self.0.table().change(change).await
    }
}

#[async_trait]
impl<E: Engine> Store for PackedStore<E> {
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
        self.0.load(load).await
    }

    async fn write(&self, write: Write) -> Result<Written, StoreError> {
        match self.change(Change::Write(write)).await? {
            Changed::Written(written) => Ok(written),
            _ => Err(MISMATCH.into()),
        }
    }

    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
        match self.change(Change::Commit(commit)).await? {
            Changed::Committed(committed) => Ok(committed),
            _ => Err(MISMATCH.into()),
        }
    }

    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
        self.0.table().query(owned_by(owner, E::FLAG_READ_ONLY)).await.map(records)
    }

    async fn purge(&self, purge: Purge) -> Result<Option<Vec<Record>>, StoreError> {
        match self.change(Change::Purge(purge)).await? {
            Changed::Removed(removed) => Ok(removed),
            _ => Err(MISMATCH.into()),
        }
    }

    fn reads_without_writing(&self) -> bool {
        true
    }

    async fn time(&self, _: Shard) -> Result<Option<Timestamp>, StoreError> {
        self.0.table().time().await
    }

    async fn scan(&self, from: Shard) -> Result<Scanned, StoreError> {
        let (first, end) = (from.number(), from.number() + SHARDS_A_STEP);
        // A handle starts with its shard's number.
        let span = format!("{TABLE} WHERE handle >= ? AND handle < ?{}", E::FLAG_READ_ONLY);
        let bounds = [first, end].map(|shard| Value::bytes(shard.to_be_bytes()));
        let rows = self.0.table().query(Part::Fields.select(&span).with(bounds)).await?;
        Ok(Scanned::new(records(rows), Shard::new(end)))
    }
}

/// Implements `Store` and `Debug` for a tuple struct around an `Arc` of a [`PackedStore`].
#[macro_export]
macro_rules! packed_store {
    ($name:ident) => {
        const _: () = {
            use ::hallpass::store::*;

            #[async_trait]
            impl Store for $name {
                async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
                    self.0.load(load).await
                }

                async fn write(&self, write: Write) -> Result<Written, StoreError> {
                    self.0.write(write).await
                }

                async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
                    self.0.commit(commit).await
                }

                async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
                    self.0.list(owner).await
                }

                async fn purge(&self, purge: Purge) -> Result<Option<Vec<Record>>, StoreError> {
                    self.0.purge(purge).await
                }

                fn reads_without_writing(&self) -> bool {
                    self.0.reads_without_writing()
                }

                async fn time(&self, shard: Shard) -> Result<Option<Timestamp>, StoreError> {
                    self.0.time(shard).await
                }

                async fn scan(&self, from: Shard) -> Result<Scanned, StoreError> {
                    self.0.scan(from).await
                }
            }

            /// Leaves out the connections' options, which may hold a password.
            impl ::std::fmt::Debug for $name {
                fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                    f.debug_struct(stringify!($name)).finish_non_exhaustive()
                }
            }
        };
    };
}
