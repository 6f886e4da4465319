//! Finding out what is at the other end, and setting it up.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hallpass::store::StoreError;
use hallpass::{Error, ErrorKind};
use hallpass_sql::{
    Address, Connections, Dialect, Password, Purpose, Trial, explain_tls, sweep_regularly,
};
use sqlx::{Connection as _, PgConnection, Postgres, Row as _, query, raw_sql};

use crate::{SCHEMA, url};

/// A lock that is no shard's, for setting up the schema.
const SCHEMA_LOCK: u16 = u16::MAX;
const DENIED: &str = "42501";
/// What `lock_timeout` and `statement_timeout` end a statement with.
const TIMED_OUT: [&str; 2] = ["55P03", "57014"];

/// Without one of these, abandoned statements pile up behind a lock and all run when it is
/// released. The first needs PostgreSQL 14, and is not there on every system.
const ENDS_ABANDONED: &str = "SET LOCAL client_connection_check_interval = 200";
const ENDS_SLOW: &str = "SET LOCAL statement_timeout = '3s'";
/// A plan is kept until the table is next analysed, so one that scans it while it is small would go
/// on doing so as it fills. Every statement of ours has an index to use.
const NEVER_SCANS: &str = "SET LOCAL enable_seqscan = off";

pub(crate) struct Server {
    pub(crate) connections: Arc<Connections<Pg>>,
    pub(crate) route: Arc<Route>,
    /// What starts each transaction, so that none depends on the connection's own settings.
    pub(crate) preamble: String,
}

/// Whether each transaction may run on another server connection, which other clients use too.
pub(crate) struct Route(AtomicBool);

pub(crate) struct Pg;

impl Server {
    pub(crate) async fn start(
        connections: Arc<Connections<Pg>>,
        route: Arc<Route>,
    ) -> Result<Arc<Self>, Error> {
        let found = Survey::of(&connections, &route).await.map_err(Error::store)?;
        if found.read_only {
            return Err(Error::store(
                "the PostgreSQL server is a standby, or read-only: connect to the primary",
            ));
        }
        if !route.is_pooled() && found.isolation != "read committed" {
            let message = "parallel requests of one session would fail at this pool's isolation \
                level: give hallpass a pool at READ COMMITTED, or use `PostgresStore::connect`";
            return Err(Error::new(ErrorKind::Misuse, message));
        }
        // The timeouts keep an app server that hangs in mid-transaction from blocking the others.
        // sqlx reads bytes that come as text in hexadecimal only.
        let preamble = format!(
            "SET TRANSACTION ISOLATION LEVEL READ COMMITTED; SET LOCAL search_path = {}; \
            SET LOCAL idle_in_transaction_session_timeout = '3s'; SET LOCAL lock_timeout = '5s'; \
            SET LOCAL bytea_output = hex; {NEVER_SCANS}; {}",
            found.schema, found.limit
        );
        let server = Arc::new(Self { connections, route, preamble });
        server.set_up().await.map_err(|cause| {
            match cause.to_string().contains("statement pool") {
                true => {
                    Error::store(format!("{cause}: set PgBouncer's pool_mode to `transaction`"))
                }
                false => Error::store(cause),
            }
        })?;
        Trial::run(|trial| server.attempt(trial)).await.map_err(explain_trial)?;
        sweep_regularly(&server, None);
        Ok(server)
    }

    /// PostgreSQL may give up on a lock before the trial does. That is no refusal, so try again.
    async fn attempt(&self, trial: Trial) -> Result<(), StoreError> {
        loop {
            match self.try_out(&trial).await {
                Err(cause) if code(&cause).is_some_and(|it| TIMED_OUT.contains(&&*it)) => {}
                outcome => return outcome,
            }
        }
    }

    /// Two `CREATE TABLE IF NOT EXISTS` at once can fail, and either needs a right to create.
    async fn set_up(&self) -> Result<(), StoreError> {
        let mut call = self.locking(SCHEMA_LOCK).await?;
        let missing = query("SELECT WHERE to_regclass('hallpass_sessions_v1') IS NULL");
        if !call.rows(missing).await?.is_empty() {
            call.script(SCHEMA).await?;
        }
        call.finish().await
    }
}

fn code(cause: &StoreError) -> Option<Cow<'_, str>> {
    cause.downcast_ref().and_then(sqlx::Error::as_database_error)?.code()
}

fn explain_trial(cause: StoreError) -> Error {
    let advice = match code(&cause).as_deref() {
        Some(DENIED) => "Grant SELECT, INSERT, UPDATE and DELETE on hallpass_sessions_v1",
        _ => "The table hallpass_sessions_v1 must be as `SCHEMA` makes it",
    };
    Error::store(format!("a trial change failed: {cause}. {advice}"))
}

struct Survey {
    read_only: bool,
    isolation: String,
    /// Quoted. Another app's table further along the search path must not be taken for ours.
    schema: String,
    limit: &'static str,
}

impl Survey {
    async fn of(connections: &Arc<Connections<Pg>>, route: &Route) -> Result<Self, StoreError> {
        let mut lease = connections.lend(Purpose::Read).await?;
        let connection = lease.connection()?;
        route.check(connection).await?;
        let sql = "SELECT current_setting('transaction_read_only')::boolean, \
            current_setting('default_transaction_isolation'), quote_ident(current_schema())";
        let row = raw_sql(sql).fetch_one(&mut *connection).await?;
        // With a second statement it is in a transaction, and the server does not warn.
        let trial = raw_sql(sqlx::AssertSqlSafe(format!("{ENDS_ABANDONED}; SELECT")));
        let limit = trial.execute(connection).await.map_or(ENDS_SLOW, |_| ENDS_ABANDONED);
        lease.release();
        let schema = row.try_get::<Option<String>, _>(2)?.ok_or(
            "no schema of the search path exists and may be used: create one, or grant USAGE on it",
        )?;
        Ok(Self { read_only: row.try_get(0)?, isolation: row.try_get(1)?, schema, limit })
    }
}

impl Route {
    pub(crate) fn new(pooled: bool) -> Self {
        Self(pooled.into())
    }

    pub(crate) fn is_pooled(&self) -> bool {
        self.0.load(Ordering::Acquire)
    }

    /// Opens one of the store's own connections. Each is checked, as a pooler may be put in later.
    pub(crate) async fn open(
        self: Arc<Self>,
        address: Address,
        password: Option<Password>,
    ) -> Result<PgConnection, StoreError> {
        let mut options = url::options(&address)?;
        if let Some(password) = password {
            options = options.password(&password.fetch().await?);
        }
        let explain = |error: sqlx::Error| explain_tls(error, "hallpass-postgres");
        if !self.is_pooled() {
            match PgConnection::connect_with(&options).await {
                Ok(connection) => return Ok(self.prepare(connection).await?),
                // PgBouncer refuses this parameter unless it is told to ignore it.
                Err(sqlx::Error::Database(error))
                    if error.message().contains("extra_float_digits") =>
                {
                    self.found_pooler();
                }
                Err(error) => return Err(explain(error)),
            }
        }
        PgConnection::connect_with(&options.extra_float_digits(None)).await.map_err(explain)
    }

    async fn prepare(&self, mut connection: PgConnection) -> sqlx::Result<PgConnection> {
        self.check(&mut connection).await?;
        if !self.is_pooled() {
            let set = |sql: &str| raw_sql(sqlx::AssertSqlSafe(sql.replace(" LOCAL", "")));
            let isolation = "SET default_transaction_isolation = 'read committed'";
            set(&format!("{isolation}; {NEVER_SCANS}")).execute(&mut connection).await?;
            if set(ENDS_ABANDONED).execute(&mut connection).await.is_err() {
                set(ENDS_SLOW).execute(&mut connection).await?;
            }
        }
        Ok(connection)
    }

    /// sqlx sends `extra_float_digits` as it connects. If the server did not get it that way, its
    /// connection was opened by someone else. Mistaking a server for a pooler only costs speed.
    async fn check(&self, connection: &mut PgConnection) -> sqlx::Result<()> {
        let sql = "SELECT FROM pg_settings WHERE name = 'extra_float_digits' AND source = 'client'";
        if !self.is_pooled() && raw_sql(sql).fetch_all(connection).await?.is_empty() {
            self.found_pooler();
        }
        Ok(())
    }

    fn found_pooler(&self) {
        if !self.0.swap(true, Ordering::AcqRel) {
            tracing::info!(target: "hallpass", "PostgreSQL seems to be behind a pooler");
        }
    }
}

impl Dialect for Pg {
    type Database = Postgres;

    async fn reset(connection: &mut PgConnection, in_transaction: bool) -> sqlx::Result<bool> {
        if in_transaction {
            raw_sql("ROLLBACK").execute(&mut *connection).await?;
        }
        let writable = "SELECT WHERE NOT current_setting('transaction_read_only')::boolean";
        Ok(!raw_sql(writable).fetch_all(connection).await?.is_empty())
    }

    async fn holds_commits(connection: &mut PgConnection) -> sqlx::Result<bool> {
        let held = "SELECT FROM pg_stat_activity \
            WHERE wait_event = 'SyncRep' AND query_start < now() - interval '250 ms' LIMIT 1";
        Ok(!raw_sql(held).fetch_all(connection).await?.is_empty())
    }
}
