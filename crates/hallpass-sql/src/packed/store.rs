//! The store contract.

use std::sync::Arc;

use hallpass::store::{
    Capabilities, Commit, Committed, Handle, Load, Owner, Record, SCAN_STEP, Scanned, Store,
    StoreError, Write, Written, async_trait,
};

use super::changes::{Change, Changed};
use super::row::{Part, TABLE, records};
use super::table::{MISMATCH, Table};
use super::{Engine, Setup, Statement, Value};
use crate::{Batcher, Connections, Sweep as _, Trial, sweep_regularly};

/// The packed table in a database of engine `E`.
pub struct PackedStore<E: Engine>(Arc<Batcher<Table<E>>>);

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
        Ok(Arc::new(Self(Batcher::new(&table).into())))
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
        let owned = Part::Fields.select(&format!("{TABLE} WHERE owner = ?{}", E::FLAG_READ_ONLY));
        self.0.table().query(owned.with([Value::bytes(*owner.as_bytes())])).await.map(records)
    }

    async fn scan(&self, from: Handle) -> Result<Scanned, StoreError> {
        let step = Part::Fields
            .select(&format!("{TABLE} WHERE handle >= ? ORDER BY handle LIMIT {SCAN_STEP}"));
        // The flag cannot follow a `LIMIT`.
        let step =
            Statement::new(format!("SELECT * FROM ({}) AS step{}", step.sql, E::FLAG_READ_ONLY));
        let rows = self.0.table().query(step.with([Value::bytes(from.to_bytes())])).await?;
        let (was_cut_short, mut records) = (rows.len() == SCAN_STEP, records(rows));
        records.sort_by_key(|record| record.handle);
        Ok(Scanned::of_sorted(records, was_cut_short))
    }

    fn capabilities(&self) -> Capabilities {
        let batcher = self.0.clone();
        let mut capabilities = Capabilities::default().with_clock(move |_| {
            let batcher = batcher.clone();
            async move { batcher.table().time().await }
        });
        capabilities.reads_without_writing = true;
        let connections = self.0.table().connections();
        capabilities.with_interruptions(move |seen| connections.clone().interruption(seen))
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

                async fn scan(&self, from: Handle) -> Result<Scanned, StoreError> {
                    self.0.scan(from).await
                }

                fn capabilities(&self) -> Capabilities {
                    self.0.capabilities()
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
