//! Finding out what is at the other end, and setting it up.

use std::sync::Arc;

use hallpass::store::StoreError;
use hallpass::{Error, ErrorKind};
use hallpass_sql::packed::{Begin, Engine as _, PackedStore, READ_ONLY, Statement};
use hallpass_sql::{Connections, Lease, Password, Purpose};
use sqlx::mysql::{MySqlConnectOptions, MySqlRow};
use sqlx::{Connection as _, MySqlConnection, raw_sql};

use crate::engine::{BEGIN, IF_READ_ONLY, InnoDb};
use crate::{MySqlStore, SCHEMA};

/// The timeouts end statements that missed the store deadline, and on MariaDB the transaction of an
/// app server that hangs. A wait that is still wanted is taken up again.
const SETTINGS: &str = "SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED; \
    SET SESSION autocommit = 1, innodb_lock_wait_timeout = 1, lock_wait_timeout = 1 \
    /*M! , idle_transaction_timeout = 3 */";

/// Opens one of the store's own connections.
pub(crate) async fn open(
    mut options: MySqlConnectOptions,
    password: Option<Password>,
) -> Result<MySqlConnection, StoreError> {
    if let Some(password) = password {
        options = options.password(&password.fetch().await?);
    }
    let mut connection = MySqlConnection::connect_with(&options).await?;
    raw_sql(SETTINGS).execute(&mut connection).await?;
    Ok(connection)
}

pub(crate) async fn start(connections: Arc<Connections<InnoDb>>) -> Result<MySqlStore, Error> {
    let mut lease = connections.lend(Purpose::Change).await.map_err(Error::store)?;
    if let Some(misuse) = set_up(&mut lease).await.map_err(Error::store)? {
        return Err(Error::new(ErrorKind::Misuse, misuse));
    }
    lease.release();
    let store = PackedStore::start(connections, Begin { durable: BEGIN, light: BEGIN });
    store.await.map(MySqlStore).map_err(Error::store)
}

/// Says what the app must change, if anything.
async fn set_up(lease: &mut Lease<InnoDb>) -> Result<Option<&'static str>, StoreError> {
    if !rows(lease, IF_READ_ONLY).await?.is_empty() {
        return Err(READ_ONLY.into());
    }
    // The isolation level has one name in MySQL, and another in MariaDB before 11.1.
    let unfit = "SHOW SESSION VARIABLES WHERE (variable_name = 'autocommit' AND value = 'OFF') \
        OR (variable_name LIKE '%isolation' AND value = 'READ-UNCOMMITTED')";
    if !rows(lease, unfit).await?.is_empty() {
        return Ok(Some(
            "this pool would read rows that are out of date or not yet committed: turn autocommit \
            on and do not use READ UNCOMMITTED, or use `MySqlStore::connect`",
        ));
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
