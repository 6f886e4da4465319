//! The store's options.

use std::fmt;

use hallpass::store::StoreError;
use hallpass::{Error, ErrorKind};
use hallpass_sql::{Connections, Password};
use sqlx::mysql::MySqlConnectOptions;

use crate::{MySqlStore, server};

/// Options for a [`MySqlStore`], from [`MySqlStore::builder`].
#[derive(Clone, Default)]
#[must_use]
pub struct Builder {
    max_connections: Option<u32>,
    password: Option<Password>,
}

impl Builder {
    /// The most connections that the store opens: 10 by default, and at least 2. A fifth of them
    /// are kept for reads.
    ///
    /// ```
    /// let builder = hallpass_mysql::MySqlStore::builder().max_connections(20);
    /// ```
    pub fn max_connections(mut self, count: u32) -> Self {
        self.max_connections = Some(count);
        self
    }

    /// Takes the password from `fetch` for each new connection, in place of the URL's.
    ///
    /// Fetching and connecting have 3 s between them, so cache a token that is slow to get.
    ///
    /// ```
    /// let builder = hallpass_mysql::MySqlStore::builder()
    ///     .password_from(|| async { std::fs::read_to_string("/run/secrets/database") });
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
    /// [`ErrorKind::Misuse`] for a malformed URL or a setting that cannot work, and
    /// [`ErrorKind::Store`] if the server cannot be reached, refuses the login, is read-only, or
    /// lacks the tables and will not create them.
    pub async fn connect(self, url: &str) -> Result<MySqlStore, Error> {
        // The parser takes any scheme, and its own error may quote part of a password.
        let is_ours = url.starts_with("mysql://") || url.starts_with("mariadb://");
        let options = url.parse::<MySqlConnectOptions>().ok().filter(|_| is_ours);
        let options =
            options.filter(|options| options.get_database().is_some()).ok_or_else(|| {
                let message = "the MySQL URL is malformed. Write \
                mysql://USER[:PASSWORD]@HOST[:PORT]/DATABASE, with the password percent-encoded";
                Error::new(ErrorKind::Misuse, message)
            })?;
        let size = hallpass_sql::pool_size(self.max_connections)?;
        let open = move || server::open(options.clone(), self.password.clone());
        server::start(Connections::own(size, open).await.map_err(Error::store)?).await
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut builder = f.debug_struct("Builder");
        builder.field("max_connections", &self.max_connections).finish_non_exhaustive()
    }
}
