//! The store's options.

use std::fmt;
use std::time::Duration;

use hallpass::store::StoreError;
use hallpass::{Error, ErrorKind};
use hallpass_sql::{Connections, Limits, Password, Tls};
use sqlx::mysql::{MySqlConnectOptions, MySqlSslMode};

use crate::{MySqlStore, server};

/// Those that sqlx understands. The first four name the mode and the authority.
const TLS_PARAMETERS: [&str; 9] = [
    "sslmode",
    "ssl-mode",
    "sslca",
    "ssl-ca",
    "sslcert",
    "ssl-cert",
    "sslkey",
    "ssl-key",
    "tls-sni-servername",
];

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
    /// [`ErrorKind::Misuse`] for a malformed URL or a setting that cannot work, and
    /// [`ErrorKind::Store`] if the server cannot be reached, refuses the login, is read-only, lacks
    /// the tables and will not create them, or refuses a trial of each kind of change.
    pub async fn connect(self, url: &str) -> Result<MySqlStore, Error> {
        let options = parse(url)?;
        let limits = Limits::new(self.max_connections, self.connect_timeout)?;
        let open = move || server::open(options.clone(), self.password.clone());
        server::start(Connections::own(limits, open).await.map_err(Error::store)?).await
    }
}

fn parse(url: &str) -> Result<MySqlConnectOptions, Error> {
    // The parser takes any scheme, and its own error may quote part of a password.
    let is_ours = url.starts_with("mysql://") || url.starts_with("mariadb://");
    let options = url.parse::<MySqlConnectOptions>().ok().filter(|_| is_ours);
    let options = options.filter(|options| options.get_database().is_some()).ok_or_else(|| {
        let message = "the MySQL URL is malformed. Write \
            mysql://USER[:PASSWORD]@HOST[:PORT]/DATABASE, with the password percent-encoded";
        Error::new(ErrorKind::Misuse, message)
    })?;
    let tls = match options.get_ssl_mode() {
        MySqlSslMode::Disabled | MySqlSslMode::Preferred => Tls::Optional,
        MySqlSslMode::Required => Tls::Required,
        MySqlSslMode::VerifyCa => Tls::Trusted,
        MySqlSslMode::VerifyIdentity => Tls::Verified,
    };
    // Without a mode, sqlx would check no certificate against the authority, and allow plain text.
    let has_mode = url.contains("sslmode=") || url.contains("ssl-mode=");
    let known = if has_mode { &TLS_PARAMETERS[..] } else { &TLS_PARAMETERS[4..] };
    tls.check(url, known, "ssl-mode=VERIFY_IDENTITY, and ssl-ca=FILE for a private authority")?;
    // The store needs neither SQL mode, and Vitess refuses the statement that sets them.
    let options = options.pipes_as_concat(false).no_engine_substitution(false);
    Ok(options.enable_cleartext_plugin(tls >= Tls::Required))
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
