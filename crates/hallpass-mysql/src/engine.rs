//! MySQL's part in the packed store.

use hallpass_sql::Dialect;
use hallpass_sql::packed::{Engine, Statement};
use sqlx::mysql::{MySqlDatabaseError, MySqlRow};
use sqlx::{MySql, MySqlConnection, Row as _, raw_sql};

const LOCK_WAIT_TIMEOUT: u16 = 1205;
const DEADLOCK: u16 = 1213;

/// An administrator's login could still write to a read-only server, so a failed write is no sign
/// to rely on. `read_only` is a word in later MariaDBs.
macro_rules! is_read_only {
    () => {
        "(CONCAT(@@global.read_only) NOT IN ('0', 'OFF') OR @@global.innodb_read_only)"
    };
}

/// Ends a query that has a row only on a read-only server.
macro_rules! if_read_only {
    () => {
        concat!(" FROM DUAL WHERE ", is_read_only!())
    };
}

pub(crate) const IF_READ_ONLY: &str = concat!("SELECT 1", if_read_only!());
/// At this level each statement sees what the last holder of a lock did, and locks no gaps.
pub(crate) const BEGIN: &str = concat!(
    "SET TRANSACTION ISOLATION LEVEL READ COMMITTED; START TRANSACTION; SELECT 1",
    if_read_only!()
);

pub(crate) struct InnoDb;

/// The server's number for an error.
pub(crate) fn number(error: &sqlx::Error) -> Option<u16> {
    error.as_database_error()?.try_downcast_ref().map(MySqlDatabaseError::number)
}

impl Dialect for InnoDb {
    type Database = MySql;

    async fn reset(connection: &mut MySqlConnection, in_transaction: bool) -> sqlx::Result<bool> {
        if in_transaction {
            Self::roll_back(connection).await?;
        }
        Ok(raw_sql(IF_READ_ONLY).fetch_all(connection).await?.is_empty())
    }

    /// A statement that waits for a lock outlives its connection here too, so that counts as well.
    async fn holds_commits(connection: &mut MySqlConnection) -> sqlx::Result<bool> {
        let held = "SELECT 1 FROM information_schema.processlist \
            WHERE (time >= 1 OR state LIKE 'Waiting for%lock') \
            AND id <> CONNECTION_ID() AND db = DATABASE() \
            AND (info LIKE 'COMMIT AND NO CHAIN%' OR info LIKE '%hallpass_s%') LIMIT 1";
        Ok(!raw_sql(held).fetch_all(connection).await?.is_empty())
    }
}

impl Engine for InnoDb {
    const ONE_WRITER: bool = false;
    /// Counting makes it a change, so that even a commit with nothing left to do waits for replicas.
    const LOCK_SHARD: &str = "INSERT INTO hallpass_shards_v1 (shard, turns) VALUES (?, 1) \
        ON DUPLICATE KEY UPDATE turns = turns + 1";
    /// A small table would otherwise be scanned, with a wait at every row that someone has locked.
    const BY_HANDLE: &str = "hallpass_sessions_v1 FORCE INDEX (PRIMARY)";
    const DELETE: &str = "DELETE hallpass_sessions_v1 FROM";
    const LOCKING: &str = " FOR UPDATE";
    const EXPIRES: &str = "LEAST(active + (idle + 0.0), until)";
    const IF_WRITABLE: &str = concat!(" AND (", is_read_only!(), " = 0)");
    const TIME: Option<&str> =
        Some("SELECT TIMESTAMPDIFF(MICROSECOND, '1970-01-01', UTC_TIMESTAMP(6))");
    const FLAG_READ_ONLY: &str = concat!(
        " UNION ALL SELECT NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL",
        if_read_only!()
    );
    /// Whatever the server's `completion_type`.
    const COMMIT: &str = "COMMIT AND NO CHAIN NO RELEASE";

    async fn run(
        connection: &mut MySqlConnection,
        statement: Statement,
    ) -> sqlx::Result<Vec<MySqlRow>> {
        statement.fetch_all::<MySql>(connection).await
    }

    async fn roll_back(connection: &mut MySqlConnection) -> sqlx::Result<()> {
        raw_sql("ROLLBACK AND NO CHAIN NO RELEASE").execute(connection).await.map(drop)
    }

    fn is_contention(error: &sqlx::Error) -> bool {
        matches!(number(error), Some(LOCK_WAIT_TIMEOUT | DEADLOCK))
    }

    fn bytes(row: &MySqlRow, column: usize) -> Option<&[u8]> {
        row.try_get(column).ok()?
    }

    fn number(row: &MySqlRow, column: usize) -> Option<i64> {
        row.try_get(column).ok()?
    }
}
