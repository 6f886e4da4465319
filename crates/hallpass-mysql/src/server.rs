//! Finding out what is at the other end, and setting it up.

use std::collections::HashMap;
use std::sync::Arc;

use hallpass::store::StoreError;
use hallpass::{Error, ErrorKind};
use hallpass_sql::packed::{Engine as _, PackedStore, READ_ONLY, Setup, Statement};
use hallpass_sql::{Address, Connections, Lease, Password, Purpose, explain_tls};
use sqlx::mysql::MySqlRow;
use sqlx::{Connection as _, MySqlConnection, raw_sql};

use crate::engine::{BEGIN, IF_READ_ONLY, InnoDb, number};
use crate::{MySqlStore, SCHEMA, url};

/// The timeouts end statements that missed the store deadline, and on MariaDB the transaction of an
/// app server that hangs. A wait that is still wanted is taken up again.
const SETTINGS: &str = "SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED; \
    SET SESSION autocommit = 1, innodb_lock_wait_timeout = 1, lock_wait_timeout = 1, \
    sql_safe_updates = 0, sql_select_limit = 18446744073709551615 \
    /*M! , idle_transaction_timeout = 3 */";
/// Each has one of several primaries catch up with the others before a statement: in a Galera
/// cluster, and under Group Replication.
const CATCH_UP: [&str; 2] = [
    "SET SESSION wsrep_sync_wait = 7, wsrep_dirty_reads = 0",
    "SET SESSION group_replication_consistency = IF(@@group_replication_single_primary_mode, \
    @@group_replication_consistency, 'BEFORE')",
];
const VARIABLES: &str = "SHOW SESSION VARIABLES WHERE variable_name IN ('autocommit', \
    'tx_isolation', 'transaction_isolation', 'wsrep_on', 'wsrep_sync_wait', 'wsrep_dirty_reads', \
    'group_replication_single_primary_mode', 'group_replication_consistency')";

/// Unlike PostgreSQL's, this setting cannot be raised for one connection.
const IF_LAX: &str = "SHOW GLOBAL VARIABLES WHERE variable_name = 'innodb_flush_log_at_trx_commit' \
    AND value IN ('0', '2')";
const LAX: &str = "MySQL does not flush its log at each commit. If it crashes together with an app \
    server, that server's last logouts are undone. Set innodb_flush_log_at_trx_commit = 1";

const DENIED: [u16; 2] = [1142, 1143];
const UNKNOWN_VARIABLE: u16 = 1193;
const NEEDS_ROW_FORMAT: u16 = 1665;

/// Opens one of the store's own connections.
pub(crate) async fn open(
    address: Address,
    password: Option<Password>,
) -> Result<MySqlConnection, StoreError> {
    let mut options = url::options(&address)?;
    if let Some(password) = password {
        options = options.password(&password.fetch().await?);
    }
    let mut connection = MySqlConnection::connect_with(&options).await.map_err(explain_login)?;
    raw_sql(SETTINGS).execute(&mut connection).await?;
    for catch_up in CATCH_UP {
        let refusal = raw_sql(catch_up).execute(&mut connection).await.err();
        refusal.filter(|error| number(error) != Some(UNKNOWN_VARIABLE)).map_or(Ok(()), Err)?;
    }
    Ok(connection)
}

fn explain_login(error: sqlx::Error) -> StoreError {
    let says = |part: &str| error.to_string().contains(part);
    if says("mysql_cleartext_plugin disabled") {
        "this login sends its password as it is, which needs TLS: add ssl-mode=VERIFY_IDENTITY to \
        the URL"
            .into()
    } else if says("mysql-rsa") {
        "this login needs TLS, or else the `rsa` feature of hallpass-mysql".into()
    } else {
        explain_tls(error, "hallpass-mysql")
    }
}

pub(crate) async fn start(connections: Arc<Connections<InnoDb>>) -> Result<MySqlStore, Error> {
    let mut lease = connections.lend(Purpose::Change).await.map_err(Error::store)?;
    if let Some(misuse) = set_up(&mut lease).await.map_err(explain)? {
        return Err(Error::new(ErrorKind::Misuse, misuse));
    }
    lease.release();
    let setup = Setup { begin: BEGIN, relax: None, check: Box::new(|| Ok(())), last_active: None };
    PackedStore::start(connections, setup).await.map(MySqlStore).map_err(explain)
}

fn explain(cause: StoreError) -> Error {
    let advice = match cause.downcast_ref().and_then(number) {
        Some(NEEDS_ROW_FORMAT) => "Set the server's binlog_format to ROW or MIXED",
        Some(number) if DENIED.contains(&number) => {
            "Grant SELECT, INSERT, UPDATE and DELETE on hallpass's two tables, and CREATE if they \
            are missing"
        }
        _ => return Error::store(cause),
    };
    Error::store(format!("{cause}. {advice}"))
}

/// What is wrong with a connection that has these variables.
fn unfit(rows: &[MySqlRow]) -> Option<&'static str> {
    let text = |row, column| str::from_utf8(InnoDb::bytes(row, column)?).ok();
    let values: HashMap<&str, &str> =
        rows.iter().filter_map(|row| text(row, 0).zip(text(row, 1))).collect();
    let is = |name: &str, value: &str| values.get(name) == Some(&value);
    let number = |name: &str| values.get(name).and_then(|value| value.parse::<u64>().ok());
    let catches_up = number("wsrep_sync_wait").is_some_and(|kinds| kinds & 1 == 1);
    let waits_for_group =
        ["BEFORE", "BEFORE_AND_AFTER"].iter().any(|it| is("group_replication_consistency", it));
    Some(match () {
        // The isolation level has one name in MySQL, and another in MariaDB before 11.1.
        () if is("autocommit", "OFF") || values.values().any(|it| *it == "READ-UNCOMMITTED") => {
            "this pool would read rows that are out of date or not yet committed: turn autocommit \
            on and do not use READ UNCOMMITTED, or use `MySqlStore::connect`"
        }
        () if is("wsrep_on", "ON") && (!catches_up || is("wsrep_dirty_reads", "ON")) => {
            "this pool would miss what other nodes of the Galera cluster have just done: set \
            wsrep_sync_wait = 7 and leave wsrep_dirty_reads off, or use `MySqlStore::connect`"
        }
        () if is("group_replication_single_primary_mode", "OFF") && !waits_for_group => {
            "this pool would miss what the group's other primaries have just done: set \
            group_replication_consistency = BEFORE, or use `MySqlStore::connect`"
        }
        () => return None,
    })
}

/// Says what the app must change, if anything.
async fn set_up(lease: &mut Lease<InnoDb>) -> Result<Option<&'static str>, StoreError> {
    if !rows(lease, IF_READ_ONLY).await?.is_empty() {
        return Err(READ_ONLY.into());
    }
    // First, because the limit cuts the list of variables too. As a number, MySQL takes none for -1.
    let cautious = "SELECT 1 FROM DUAL WHERE @@sql_safe_updates \
        OR CONCAT(@@sql_select_limit) < 1e9 LIMIT 1";
    if !rows(lease, cautious).await?.is_empty() {
        return Ok(Some(
            "this pool would leave revocations undone: turn sql_safe_updates off and set no \
            sql_select_limit, or use `MySqlStore::connect`",
        ));
    }
    if let Some(misuse) = unfit(&rows(lease, VARIABLES).await?) {
        return Ok(Some(misuse));
    }
    if rows(lease, IF_LAX).await.is_ok_and(|rows| !rows.is_empty()) {
        tracing::warn!(target: "hallpass", "{LAX}");
    }
    // `CREATE TABLE IF NOT EXISTS` needs a right to create even when there is nothing to do.
    let tables = "SELECT engine = 'InnoDB' FROM information_schema.tables WHERE table_schema = \
        DATABASE() AND table_name IN ('hallpass_sessions_v1', 'hallpass_shards_v1')";
    if rows(lease, tables).await?.len() < 2 {
        rows(lease, SCHEMA).await?;
    }
    let tables = rows(lease, tables).await?;
    Ok(tables.iter().any(|table| InnoDb::number(table, 0) != Some(1)).then_some(
        "hallpass's tables need transactions and row locks: alter them to ENGINE = InnoDB",
    ))
}

async fn rows(lease: &mut Lease<InnoDb>, sql: &'static str) -> sqlx::Result<Vec<MySqlRow>> {
    lease.shielded(move |connection| Box::pin(InnoDb::run(connection, Statement::new(sql)))).await
}
