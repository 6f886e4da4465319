//! The store's options.

use std::fmt;
use std::time::Duration;

use hallpass::Error;
use hallpass::store::StoreError;
use hallpass_sql::{Connections, Limits, Password};

use crate::{MySqlStore, server, url};

/// Options for a [`MySqlStore`], from [`MySqlStore::builder`].
#[derive(Clone, Default)]
#[must_use]
pub struct Builder {
    max_connections: Option<u32>,
    connect_timeout: Option<Duration>,
    password: Option<Password>,
}

impl Builder {
    /// The most connections that the store opens: 10 by default, and at least 2. A fifth of them
    /// are kept for reads.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// let builder = hallpass_mysql::MySqlStore::builder().max_connections(20);
    /// # let error = builder.max_connections(1).connect("mysql://app@localhost/app").await.unwrap_err();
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
    /// let builder = hallpass_mysql::MySqlStore::builder().connect_timeout(Duration::from_secs(20));
    /// # let error = builder.connect_timeout(Duration::ZERO).connect("mysql://app@localhost/app").await.unwrap_err();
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
    /// let builder = hallpass_mysql::MySqlStore::builder()
    ///     .password_from(|| async { std::fs::read_to_string("/run/secrets/database") });
    /// # // A failure to fetch ends the attempt before any connection is made.
    /// # let failing = builder.password_from(|| async { Err::<String, _>("the vault is sealed") });
    /// # let error = failing.connect("mysql://app@localhost/app").await.unwrap_err();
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

    /// Connects to `url`, and creates the tables if they are missing.
    ///
    /// ```no_run
    /// # async fn start() -> Result<(), hallpass::Error> {
    /// let url = "mysql://app:secret@localhost/app";
    /// let store = hallpass_mysql::MySqlStore::builder().connect(url).await?;
    /// # Ok(())
    /// # }
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`](hallpass::ErrorKind::Misuse) for a URL or a setting that cannot work, and
    /// [`ErrorKind::Store`](hallpass::ErrorKind::Store) if the server cannot be reached, refuses the
    /// login, is read-only, lacks the tables and will not create them, or refuses a trial of each kind
    /// of change.
    pub async fn connect(self, url: &str) -> Result<MySqlStore, Error> {
        let address = url::VOCABULARY.read(url)?;
        url::options(&address)?;
        let limits =
            Limits::new(self.max_connections, self.connect_timeout.or(address.connect_timeout))?;
        let open = move || server::open(address.clone(), self.password.clone());
        server::start(Connections::own(limits, open).await.map_err(Error::store)?).await
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut builder = f.debug_struct("Builder");
        builder
            .field("max_connections", &self.max_connections)
            .field("connect_timeout", &self.connect_timeout)
            .finish_non_exhaustive()
    }
}
