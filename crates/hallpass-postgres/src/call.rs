//! Running one store call's statements, directly or through a pooler.
//!
//! Through a pooler, nothing may outlast a transaction. So every call is one, with its settings in
//! the preamble, and its statements are unnamed: sqlx's names are the same for every client.

use std::time::{Duration, Instant};

use hallpass::store::StoreError;
use hallpass_sql::{Lease, Purpose};
use sqlx::postgres::PgRow;
use sqlx::{AssertSqlSafe, Row as _, SqlSafeStr, raw_sql};

use crate::row::Statement;
use crate::server::{Pg, Server};

/// The first half of our advisory locks' keys: "hall" in ASCII. The second is a shard.
const LOCK_CLASS: i32 = 0x6861_6c6c;
const BARRIER: &str = include_str!("sql/barrier.sql");
/// With `off`, a crash would undo a change that was reported done. `write.sql` has this too.
const DURABLY: &str = "SELECT set_config('synchronous_commit', 'on', true) \
    WHERE current_setting('synchronous_commit') = 'off'";
/// A commit that took this long may have been waiting for a standby.
const SLOW: Duration = Duration::from_millis(100);

pub(crate) struct Call<'a> {
    server: &'a Server,
    lease: Lease<Pg>,
    purpose: Purpose,
    pooled: bool,
    in_transaction: bool,
    last_took: Duration,
}

impl Server {
    /// A call that has sent nothing yet.
    pub(crate) async fn call(&self, purpose: Purpose) -> Result<Call<'_>, StoreError> {
        let lease = self.connections.lend(purpose).await?;
        let (pooled, last_took) = (self.route.is_pooled(), Duration::ZERO);
        Ok(Call { server: self, lease, purpose, pooled, in_transaction: false, last_took })
    }

    /// Runs a call of one query.
    pub(crate) async fn query(&self, statement: Statement<'_>) -> Result<Vec<PgRow>, StoreError> {
        let mut call = self.call(Purpose::Read).await?;
        let rows = call.rows(statement).await?;
        call.finish().await?;
        Ok(rows)
    }

    /// The number that `sql` answers. It takes one round trip, so that a process which is frozen
    /// meanwhile keeps no transaction open.
    pub(crate) async fn number(&self, purpose: Purpose, sql: &str) -> Result<i64, StoreError> {
        let mut call = self.call(purpose).await?;
        let row = call.at_once(sql).await?.pop();
        call.release();
        Ok(row.ok_or("no number")?.try_get(0)?)
    }

    /// Begins a transaction that holds the lock of `shard`.
    ///
    /// Row locks cannot keep out a row that does not exist yet, such as a rival login's or a role
    /// change's. Each later statement takes a new snapshot, and so sees what the last holder did.
    pub(crate) async fn locking(&self, shard: u16) -> Result<Call<'_>, StoreError> {
        let mut call = self.call(Purpose::Change).await?;
        call.begin(&format!("{DURABLY}; SELECT pg_advisory_xact_lock({LOCK_CLASS}, {shard})"))
            .await?;
        Ok(call)
    }
}

impl Call<'_> {
    pub(crate) fn is_pooled(&self) -> bool {
        self.pooled
    }

    /// Runs a statement to its end, which outside a transaction includes its commit.
    pub(crate) async fn rows(&mut self, statement: Statement<'_>) -> sqlx::Result<Vec<PgRow>> {
        if self.pooled && !self.in_transaction {
            self.begin("").await?;
        }
        let started = Instant::now();
        let rows = statement.persistent(!self.pooled).fetch_all(self.lease.connection()?).await;
        self.last_took = started.elapsed();
        rows
    }

    /// Runs statements that take no parameters.
    pub(crate) async fn script(&mut self, sql: impl SqlSafeStr) -> sqlx::Result<Vec<PgRow>> {
        let started = Instant::now();
        let rows = raw_sql(sql).fetch_all(self.lease.connection()?).await;
        self.last_took = started.elapsed();
        rows
    }

    /// Runs `sql` as a transaction of its own, in one round trip.
    pub(crate) async fn at_once(&mut self, sql: &str) -> sqlx::Result<Vec<PgRow>> {
        self.script(AssertSqlSafe(format!("{}; {sql}", self.server.preamble))).await
    }

    /// Makes the transaction wait for synchronous standbys even if it has changed nothing: an
    /// earlier attempt may have done its work on the primary alone.
    pub(crate) async fn await_standbys(&mut self) -> sqlx::Result<()> {
        self.script(BARRIER).await.map(drop)
    }

    /// Commits, and gives the connection back.
    pub(crate) async fn finish(mut self) -> Result<(), StoreError> {
        if self.in_transaction {
            self.script("COMMIT").await?;
        }
        // If someone cancels a commit's wait for a standby, the server reports success with a
        // warning that sqlx does not pass on. A second commit waits for the first one's log too.
        if self.purpose == Purpose::Change && self.last_took > SLOW {
            self.at_once(&format!("{DURABLY}; {BARRIER}")).await?;
        }
        self.release();
        Ok(())
    }

    /// Gives the connection back, from a call that has no open transaction.
    pub(crate) fn release(self) {
        self.lease.release();
    }

    async fn begin(&mut self, then: &str) -> sqlx::Result<()> {
        self.in_transaction = true;
        self.lease.begins_transaction();
        let sql = format!("BEGIN; {}; {then}", self.server.preamble);
        self.script(AssertSqlSafe(sql)).await.map(drop)
    }
}
