//! The store contract, as SQL.

use hallpass::store::{
    Capabilities, Commit, Committed, Handle, Load, Owner, Record, SCAN_STEP, Scanned, Store,
    StoreError, Timestamp, Write, Written, async_trait,
};
use hallpass_sql::{Purpose, SWEEP_BATCH, Sweep, from_micros, micros};
use sqlx::query;

use crate::PostgresStore;
use crate::row::{self, columns, select_on_primary};
use crate::server::Server;

#[async_trait]
impl Store for PostgresStore {
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
        self.0.load(load).await
    }

    async fn write(&self, write: Write) -> Result<Written, StoreError> {
        let mut call = self.server().call(Purpose::Change).await?;
        let written = call.write(&write).await?;
        call.finish().await.map(|()| written)
    }

    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
        let mut call = self.server().locking(commit.shard.number()).await?;
        let committed = call.commit(&commit).await?;
        if commit.revokes && matches!(&committed, Committed::Applied(gone) if gone.is_empty()) {
            call.await_standbys().await?;
        }
        call.finish().await?;
        Ok(committed)
    }

    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
        let sql = select_on_primary!("owner = $1");
        Ok(row::decode_all(&self.server().query(query(sql).bind(owner.as_bytes())).await?))
    }

    async fn scan(&self, from: Handle) -> Result<Scanned, StoreError> {
        let sql = select_on_primary!("handle >= $1", " ORDER BY handle LIMIT $2");
        let rows =
            self.server().query(query(sql).bind(from.to_bytes()).bind(SCAN_STEP as i64)).await?;
        Ok(Scanned::of_sorted(row::decode_all(&rows), rows.len() == SCAN_STEP))
    }

    fn capabilities(&self) -> Capabilities {
        let store = self.clone();
        let mut capabilities = Capabilities::default().with_clock(move |_| {
            let store = store.clone();
            async move { store.server().time().await }
        });
        capabilities.reads_without_writing = true;
        let connections = self.server().connections.clone();
        capabilities.with_interruptions(move |seen| connections.clone().interruption(seen))
    }
}

impl Sweep for Server {
    async fn sweep(&self, now: Timestamp) -> Result<bool, StoreError> {
        let sql = include_str!("sql/sweep.sql")
            .replace("$1", &micros(now).to_string())
            .replace("$2", &SWEEP_BATCH.to_string());
        Ok(self.number(Purpose::Upkeep, &sql).await? >= SWEEP_BATCH as i64)
    }

    async fn time(&self) -> Result<Option<Timestamp>, StoreError> {
        let sql = "SELECT (extract(epoch FROM clock_timestamp()) * 1000000)::bigint";
        self.number(Purpose::Read, sql).await.map(from_micros)
    }

    fn is_closed(&self) -> bool {
        self.connections.is_closed()
    }
}
