//! The store's options.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use hallpass::store::StoreError;
use hallpass::{Error, ErrorKind};
use hallpass_sql::{Connections, Limits, Password};
use sqlx::PgPool;

use crate::server::{Route, Server};
use crate::{PostgresStore, url};

/// Options for a [`PostgresStore`], from [`PostgresStore::builder`].
#[derive(Clone, Default)]
#[must_use]
pub struct Builder {
    pgbouncer: bool,
    max_connections: Option<u32>,
    connect_timeout: Option<Duration>,
    password: Option<Password>,
}

impl Builder {
    /// Says that a pooler in transaction mode stands before the server, as `?pgbouncer=true` in the
    /// URL does. The store then leaves no setting and no prepared statement on a connection.
    ///
    /// The store also notices PgBouncer by itself; this makes sure, for any pooler.
    ///
    /// ```no_run
    /// # use hallpass_postgres::{PostgresStore, sqlx::PgPool};
    /// # async fn start(pool: PgPool) -> Result<(), hallpass::Error> {
    /// let store = PostgresStore::builder().pgbouncer(true).with_pool(pool).await?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn pgbouncer(mut self, pgbouncer: bool) -> Self {
        self.pgbouncer = pgbouncer;
        self
    }

    /// The most connections that the store opens: 10 by default, and at least 2. A fifth of them
    /// are kept for reads.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// let builder = hallpass_postgres::PostgresStore::builder().max_connections(20);
    /// # let error = builder.max_connections(1).connect("postgres://app@localhost/app").await.unwrap_err();
    /// # assert!(error.message().contains("at least 2"));
    /// # }
    /// ```
    pub fn max_connections(mut self, count: u32) -> Self {
        self.max_connections = Some(count);
        self
    }

    /// How long a new connection may take, with its password, TLS and login: 10 s by default.
    ///
    /// Requests still end at the store deadline, and use the open connections meanwhile.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// let builder = hallpass_postgres::PostgresStore::builder().connect_timeout(Duration::from_secs(20));
    /// # let error = builder.connect_timeout(Duration::ZERO).connect("postgres://app@localhost/app").await.unwrap_err();
    /// # assert!(error.message().contains("between 1 ms and 60 s"));
    /// # }
    /// ```
    pub fn connect_timeout(mut self, timeout: Duration) -> Self {
        self.connect_timeout = Some(timeout);
        self
    }

    /// Takes the password from `fetch` for each new connection, in place of the URL's.
    ///
    /// Fetching counts towards [`connect_timeout`](Self::connect_timeout).
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// let builder = hallpass_postgres::PostgresStore::builder()
    ///     .password_from(|| async { std::fs::read_to_string("/run/secrets/database") });
    /// # // A failure to fetch ends the attempt before any connection is made.
    /// # let failing = builder.password_from(|| async { Err::<String, _>("the vault is sealed") });
    /// # let error = failing.connect("postgres://app@localhost/app").await.unwrap_err();
    /// # assert!(format!("{error:#}").contains("the vault is sealed"));
    /// # }
    /// ```
    pub fn password_from<F, E>(mut self, fetch: impl Fn() -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<String, E>> + Send + 'static,
        E: Into<StoreError> + 'static,
    {
        self.password = Some(Password::new(fetch));
        self
    }

    /// Connects to `url`, and creates the table if it is missing.
    ///
    /// ```no_run
    /// # async fn start() -> Result<(), hallpass::Error> {
    /// let url = "postgres://app@localhost:6432/app?pgbouncer=true";
    /// let store = hallpass_postgres::PostgresStore::builder().connect(url).await?;
    /// # Ok(())
    /// # }
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`] for a malformed URL or option, and [`ErrorKind::Store`] if the server
    /// cannot be reached, refuses the login, is read-only, lacks the table and will not create it,
    /// or refuses a trial of each kind of change.
    pub async fn connect(self, url: &str) -> Result<PostgresStore, Error> {
        let address = url::VOCABULARY.read(url)?;
        url::options(&address)?;
        let limits =
            Limits::new(self.max_connections, self.connect_timeout.or(address.connect_timeout))?;
        let route = Arc::new(Route::new(url::names_pooler(&address)? || self.pgbouncer));
        let opener = route.clone();
        let open = move || opener.clone().open(address.clone(), self.password.clone());
        let connections = Connections::own(limits, open).await.map_err(Error::store)?;
        Server::start(connections, route).await.map(PostgresStore::new)
    }

    /// Uses the app's own pool. On a direct connection, its default isolation level must be
    /// `READ COMMITTED`.
    ///
    /// Set `client_connection_check_interval` or `statement_timeout` on its connections, so that
    /// statements which missed the store deadline do not go on waiting in the server.
    ///
    /// ```no_run
    /// # use hallpass_postgres::{PostgresStore, sqlx::PgPool};
    /// # async fn start(pool: PgPool) -> Result<(), hallpass::Error> {
    /// let store = PostgresStore::builder().with_pool(pool).await?;
    /// # Ok(())
    /// # }
    /// ```
    ///
    /// # Errors
    /// As for [`connect`](Self::connect).
    pub async fn with_pool(self, pool: PgPool) -> Result<PostgresStore, Error> {
        if self.max_connections.is_some()
            || self.connect_timeout.is_some()
            || self.password.is_some()
        {
            return Err(misuse(
                "the app's pool has its own size, timeout and password: set them on the pool, \
                or use `connect`",
            ));
        }
        Server::start(Connections::of(pool), Arc::new(Route::new(self.pgbouncer)))
            .await
            .map(PostgresStore::new)
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("pgbouncer", &self.pgbouncer)
            .field("max_connections", &self.max_connections)
            .field("connect_timeout", &self.connect_timeout)
            .finish_non_exhaustive()
    }
}

fn misuse(message: &'static str) -> Error {
    Error::new(ErrorKind::Misuse, message)
}
