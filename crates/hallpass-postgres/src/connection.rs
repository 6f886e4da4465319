//! Borrowing connections, in a way that is safe to abandon.

use std::ops::RangeInclusive;
use std::time::Duration;

use sqlx::pool::PoolConnection;
use sqlx::{AssertSqlSafe, PgConnection, PgPool, Postgres};

/// The first half of our advisory locks' keys: "hall" in ASCII. The second is a shard.
const LOCK_CLASS: i32 = 0x6861_6c6c;
/// A lock that is no shard's, for setting up the schema.
pub(crate) const SCHEMA_LOCK: u16 = u16::MAX;
const RETURN_WITHIN: Duration = Duration::from_millis(500);

/// A pooled connection that is closed, not returned, if it is abandoned in a bad state.
pub(crate) struct Borrowed {
    connection: PoolConnection<Postgres>,
    in_transaction: bool,
}

impl Borrowed {
    pub(crate) async fn from(pool: &PgPool) -> sqlx::Result<Self> {
        Ok(Self { connection: pool.acquire().await?, in_transaction: false })
    }

    /// Begins a transaction that holds the locks of `shards`.
    ///
    /// Row locks cannot keep out a row that does not exist yet, such as a rival login's or a role
    /// change's. Each later statement takes a new snapshot, and so sees what the last holder did.
    pub(crate) async fn locking(pool: &PgPool, shards: RangeInclusive<u16>) -> sqlx::Result<Self> {
        let mut borrowed = Self::from(pool).await?;
        borrowed.in_transaction = true;
        let (first, last) = shards.into_inner();
        // The timeouts keep a server that hangs in mid-transaction from blocking the others.
        let begin = format!(
            "BEGIN ISOLATION LEVEL READ COMMITTED; \
            SET LOCAL idle_in_transaction_session_timeout = '3s'; SET LOCAL lock_timeout = '5s'; \
            SELECT pg_advisory_xact_lock({LOCK_CLASS}, n) FROM generate_series({first}, {last}) n"
        );
        sqlx::raw_sql(AssertSqlSafe(begin)).execute(borrowed.get()).await?;
        Ok(borrowed)
    }

    pub(crate) fn get(&mut self) -> &mut PgConnection {
        &mut self.connection
    }

    pub(crate) async fn commit(mut self) -> sqlx::Result<()> {
        sqlx::raw_sql("COMMIT").execute(self.get()).await?;
        self.in_transaction = false;
        Ok(())
    }
}

impl Drop for Borrowed {
    fn drop(&mut self) {
        if self.in_transaction {
            self.connection.close_on_drop();
        } else if let Ok(runtime) = tokio::runtime::Handle::try_current() {
            // sqlx would do this with no timeout, and a silent server would keep the pool's place.
            runtime.spawn(tokio::time::timeout(RETURN_WITHIN, self.connection.return_to_pool()));
        }
    }
}

/// Prepares a new connection of the store's own pool.
pub(crate) async fn prepare(connection: &mut PgConnection) -> sqlx::Result<()> {
    sqlx::raw_sql("SET default_transaction_isolation = 'read committed'")
        .execute(&mut *connection)
        .await?;
    // Otherwise abandoned statements pile up behind a lock, and all run when it is released.
    if sqlx::raw_sql("SET client_connection_check_interval = 200")
        .execute(&mut *connection)
        .await
        .is_err()
    {
        sqlx::raw_sql("SET statement_timeout = '3s'").execute(connection).await?;
    }
    Ok(())
}
