//! The store contract, as SQL.

use hallpass::store::{
    Commit, Committed, Load, Owner, Purge, Record, Scanned, Shard, Store, StoreError, Timestamp,
    Write, Written, async_trait,
};
use hallpass_sql::{Purpose, SWEEP_BATCH, Sweep, from_micros, micros};
use sqlx::query;

use crate::PostgresStore;
use crate::row::{self, columns, select_on_primary};
use crate::server::Server;

/// Keeps one step of a scan well within the store deadline.
const SHARDS_A_STEP: u16 = 16;

#[async_trait]
impl Store for PostgresStore {
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
        self.0.load(load).await
    }

    fn reads_without_writing(&self) -> bool {
        true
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

    async fn purge(&self, purge: Purge) -> Result<Option<Vec<Record>>, StoreError> {
        let mut call = self.server().locking(purge.owner.shard().number()).await?;
        let removed = call.purge(purge).await?;
        if removed.as_ref().is_some_and(Vec::is_empty) {
            call.await_standbys().await?;
        }
        call.finish().await?;
        Ok(removed)
    }

    async fn time(&self, _: Shard) -> Result<Option<Timestamp>, StoreError> {
        self.server().time().await
    }

    async fn scan(&self, from: Shard) -> Result<Scanned, StoreError> {
        let (first, end) = (from.number(), from.number() + SHARDS_A_STEP);
        let statement = query(select_on_primary!("handle >= $1 AND handle < $2"))
            .bind(first.to_be_bytes())
            .bind(end.to_be_bytes());
        Ok(Scanned::new(row::decode_all(&self.server().query(statement).await?), Shard::new(end)))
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
