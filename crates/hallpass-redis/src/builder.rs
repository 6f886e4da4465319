//! Setting a store up.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use bb8::Pool;
use bb8_redis::RedisConnectionManager;
use futures_util::FutureExt as _;
use hallpass::store::StoreError;
use hallpass::{Error, ErrorKind};
use redis::ConnectionInfo;
use redis::io::tcp::{TcpSettings, socket2};
use tokio::time::timeout;

use crate::batch::Reach;
use crate::batcher::Batcher;
use crate::dial::{Dialer, Names, PasswordSource};
use crate::history::History;
use crate::index::Index;
use crate::layout::Keys;
use crate::node::{Acks, Node};
use crate::router::Router;
use crate::survey::{self, Reached, Shards};
use crate::tidy::Tidier;
use crate::url::{self, Topology};
use crate::{RedisStore, rehearsal};

/// What start-up may take besides its connections.
const SURVEY_WITHIN: Duration = Duration::from_secs(6);
/// Shorter than the idle limits of the usual load balancers and NATs.
const KEEPALIVE: Duration = Duration::from_secs(30);

/// Sets up a [`RedisStore`].
#[must_use]
pub struct RedisStoreBuilder {
    prefix: String,
    acks: Acks,
    connect_timeout: Duration,
    password: Option<PasswordSource>,
    #[cfg(feature = "tls")]
    certificates: redis::TlsCertificates,
    #[cfg(feature = "sentinel")]
    sentinel_login: redis::RedisConnectionInfo,
}

impl RedisStoreBuilder {
    pub(crate) fn new() -> Self {
        Self {
            prefix: "hallpass:".into(),
            acks: Acks { replicas: 0, timeout: Duration::from_millis(750) },
            connect_timeout: Duration::from_secs(4),
            password: None,
            #[cfg(feature = "tls")]
            certificates: redis::TlsCertificates { client_tls: None, root_cert: None },
            #[cfg(feature = "sentinel")]
            sentinel_login: redis::RedisConnectionInfo::default().set_skip_set_lib_name(),
        }
    }

    /// Sets what every key starts with, which is `hallpass:` by default. Give each app that shares
    /// a server its own.
    ///
    /// ```no_run
    /// # async fn start() -> Result<(), hallpass::Error> {
    /// # use hallpass_redis::RedisStore;
    /// let store = RedisStore::builder().prefix("shop:").connect("redis://localhost").await?;
    /// # Ok(()) }
    /// ```
    pub fn prefix(self, prefix: impl Into<String>) -> Self {
        Self { prefix: prefix.into(), ..self }
    }

    /// Sets how many replicas must have a logout, a revocation or a change of session ID before it
    /// is reported as done. With the default, 0, a failover brings an ended session back only if
    /// the app server that ended it has stopped too.
    ///
    /// ```no_run
    /// # async fn start() -> Result<(), hallpass::Error> {
    /// # use hallpass_redis::RedisStore;
    /// let store = RedisStore::builder().replica_acks(1).connect("redis://localhost").await?;
    /// # Ok(()) }
    /// ```
    pub fn replica_acks(mut self, replicas: u16) -> Self {
        self.acks.replicas = replicas;
        self
    }

    /// Sets how long to wait for those replicas, which is 750 ms by default. Keep it below the
    /// setting `store_deadline`.
    ///
    /// ```no_run
    /// # use std::time::Duration;
    /// # async fn start() -> Result<(), hallpass::Error> {
    /// # use hallpass_redis::RedisStore;
    /// let builder = RedisStore::builder().replica_acks(1).replica_timeout(Duration::from_millis(500));
    /// let store = builder.connect("redis://localhost").await?;
    /// # Ok(()) }
    /// ```
    pub fn replica_timeout(mut self, timeout: Duration) -> Self {
        self.acks.timeout = timeout;
        self
    }

    /// How long a new connection may take, with its name lookup, TLS and login; 4 s by default.
    ///
    /// Requests still end at the store deadline. An attempt that is never answered holds off the
    /// next one for this long, so a higher value can slow the recovery from an outage.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// let builder = hallpass_redis::RedisStore::builder().connect_timeout(Duration::from_secs(10));
    /// # let error = builder.connect_timeout(Duration::ZERO).connect("redis://localhost").await.unwrap_err();
    /// # assert!(error.message().contains("between 1 ms and 60 s"));
    /// # }
    /// ```
    pub fn connect_timeout(self, connect_timeout: Duration) -> Self {
        Self { connect_timeout, ..self }
    }

    /// Asks `source` for the password of each new connection, in place of the URL's. Use it for
    /// passwords that rotate, such as a cloud's IAM tokens. The user name still comes from the URL.
    ///
    /// During an outage it may be called for every request, so cache what is costly to fetch. Its
    /// error is logged, and fails the requests that were waiting for the connection.
    ///
    /// ```no_run
    /// # async fn start() -> Result<(), hallpass::Error> {
    /// let store = hallpass_redis::RedisStore::builder()
    ///     .password_from(|| async { std::fs::read_to_string("/run/secrets/redis") })
    ///     .connect("redis://hallpass@localhost")
    ///     .await?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn password_from<F, E>(self, source: impl Fn() -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<String, E>> + Send + 'static,
        E: Into<StoreError>,
    {
        let source = move || source().map(|password| password.map_err(Into::into)).boxed();
        Self { password: Some(Arc::new(std::panic::AssertUnwindSafe(Box::new(source)))), ..self }
    }

    /// Trusts the certificate authorities in `pem`, in place of the system's.
    ///
    /// ```no_run
    /// # async fn start() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    /// # use hallpass_redis::RedisStore;
    /// let builder = RedisStore::builder().root_certificates(std::fs::read("ca.pem")?);
    /// let store = builder.connect("rediss://redis.example.com").await?;
    /// # Ok(()) }
    /// ```
    #[cfg(feature = "tls")]
    pub fn root_certificates(mut self, pem: impl Into<Vec<u8>>) -> Self {
        self.certificates.root_cert = Some(pem.into());
        self
    }

    /// Presents this certificate chain and key, both PEM, to servers that ask for one.
    ///
    /// ```no_run
    /// # async fn start() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    /// # use hallpass_redis::RedisStore;
    /// let (chain, key) = (std::fs::read("client.pem")?, std::fs::read("client.key")?);
    /// let builder = RedisStore::builder().client_certificate(chain, key);
    /// let store = builder.connect("rediss://redis.example.com").await?;
    /// # Ok(()) }
    /// ```
    #[cfg(feature = "tls")]
    pub fn client_certificate(
        mut self,
        chain: impl Into<Vec<u8>>,
        key: impl Into<Vec<u8>>,
    ) -> Self {
        let (client_cert, client_key) = (chain.into(), key.into());
        self.certificates.client_tls = Some(redis::ClientTlsConfig { client_cert, client_key });
        self
    }

    /// Sets the user and password for the Sentinels themselves. Those in the URL are for the data
    /// nodes only.
    ///
    /// ```no_run
    /// # async fn start() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    /// # use hallpass_redis::RedisStore;
    /// # let url = "";
    /// let password = std::env::var("SENTINEL_PASSWORD")?;
    /// let store = RedisStore::builder().sentinel_login("hallpass", &password).connect(url).await?;
    /// # Ok(()) }
    /// ```
    #[cfg(feature = "sentinel")]
    pub fn sentinel_login(mut self, user: &str, password: &str) -> Self {
        self.sentinel_login = self.sentinel_login.set_username(user).set_password(password);
        self
    }

    /// Connects to `url`, in one of the forms that the [crate's page](crate) lists.
    ///
    /// ```no_run
    /// # async fn start() -> Result<(), hallpass::Error> {
    /// # use hallpass_redis::RedisStore;
    /// let store = RedisStore::builder().connect("redis://localhost:6379").await?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`] for a URL, setting or topology that cannot work, and
    /// [`ErrorKind::Store`] if the server cannot be reached or refuses the login.
    pub async fn connect(self, url: &str) -> Result<RedisStore, Error> {
        self.check()?;
        let (topology, info) = url::parse(url).map_err(misuse)?;
        let seeds = match &topology {
            Topology::Cluster(seeds) => seeds.iter().map(|(host, _)| host.clone()).collect(),
            _ => Vec::new(),
        };
        let dialer = Dialer {
            info: self.tune(info)?,
            password: self.password.clone(),
            timeout: self.connect_timeout,
            names: Arc::new(Names { seeds, ..Names::default() }),
        };
        let (router, known) = match topology {
            Topology::Single => (Router::single(Node::new(dialer), self.acks).into(), None),
            #[cfg(feature = "cluster")]
            Topology::Cluster(seeds) => {
                let cluster = crate::cluster::Cluster::new(seeds, dialer.names.clone());
                (self.discover(dialer, cluster).await?, Some(Shards::Apart))
            }
            #[cfg(feature = "sentinel")]
            Topology::Sentinel { sentinels, name } => {
                let info = dialer.info.clone().set_redis_settings(self.sentinel_login.clone());
                let template = Dialer { info, password: None, ..dialer.clone() };
                let nodes = sentinels.iter().map(|at| Node::new(template.at(at))).collect();
                let sentinels = crate::sentinel::Sentinels { name, nodes, epoch: 0 };
                (self.discover(dialer, sentinels).await?, Some(Shards::Together))
            }
            #[cfg(not(feature = "cluster"))]
            Topology::Cluster(_) => {
                return Err(misuse("this URL needs the `cluster` feature of hallpass-redis"));
            }
            #[cfg(not(feature = "sentinel"))]
            Topology::Sentinel { .. } => {
                return Err(misuse("this URL needs the `sentinel` feature of hallpass-redis"));
            }
        };
        self.finish(router, known).await
    }

    /// Uses the server of the app's own pool, with the pool's TCP and TLS settings.
    ///
    /// Requests share one extra connection outside the pool. Only revocations that wait for
    /// replicas check one out. bb8-redis allows each connection 1 s, whatever
    /// [`connect_timeout`](Self::connect_timeout) or the pool says.
    ///
    /// ```no_run
    /// # async fn start() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    /// # use hallpass_redis::RedisStore;
    /// let manager = bb8_redis::RedisConnectionManager::new("redis://localhost")?;
    /// let pool = bb8::Pool::builder().build(manager).await?;
    /// let store = RedisStore::builder().with_pool(pool.clone()).await?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// As for [`connect`](Self::connect).
    pub async fn with_pool(self, pool: Pool<RedisConnectionManager>) -> Result<RedisStore, Error> {
        self.check()?;
        if self.password.is_some() {
            return Err(misuse("`password_from` needs `connect`: a pool has its own password"));
        }
        self.finish(Router::single(Node::from_pool(pool), self.acks).into(), None).await
    }

    fn check(&self) -> Result<(), Error> {
        if self.prefix.contains(['{', '}']) {
            return Err(misuse("a key prefix may hold no braces: they would move the hash tag"));
        }
        if !(1..=30_000).contains(&self.acks.timeout.as_millis()) {
            return Err(misuse("`replica_timeout` must be between 1 ms and 30 s"));
        }
        if !(1..=60_000).contains(&self.connect_timeout.as_millis()) {
            return Err(misuse("`connect_timeout` must be between 1 ms and 60 s"));
        }
        Ok(())
    }

    fn tune(&self, info: ConnectionInfo) -> Result<ConnectionInfo, Error> {
        #[cfg(feature = "tls")]
        let info = self.secure(info)?;
        let keepalive = socket2::TcpKeepalive::new().with_time(KEEPALIVE);
        let login = info.redis_settings().clone().set_skip_set_lib_name();
        let tcp = TcpSettings::default().set_nodelay(true).set_keepalive(keepalive);
        Ok(info.set_redis_settings(login).set_tcp_settings(tcp))
    }

    #[cfg(feature = "tls")]
    fn secure(&self, info: ConnectionInfo) -> Result<ConnectionInfo, Error> {
        let custom =
            self.certificates.root_cert.is_some() || self.certificates.client_tls.is_some();
        if !matches!(info.addr(), redis::ConnectionAddr::TcpTls { .. }) {
            let unused = "certificates were given, but the URL does not start with `rediss`";
            return if custom { Err(misuse(unused)) } else { Ok(info) };
        }
        // The redis crate uses the process's provider. If the app has installed one, that stays.
        #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds anywhere")]
        rustls::crypto::ring::default_provider().install_default().ok();
        let client = redis::Client::build_with_tls(info, self.certificates.clone());
        let client =
            client.map_err(|cause| misuse("a certificate is not valid PEM").caused_by(cause))?;
        Ok(client.get_connection_info().clone())
    }

    #[cfg(any(feature = "cluster", feature = "sentinel"))]
    async fn discover(
        &self,
        dialer: Dialer,
        discovery: impl crate::discovery::Discovery,
    ) -> Result<Arc<Router>, Error> {
        let router = Router::discovering(dialer, self.acks);
        crate::discovery::start(router, discovery, self.connect_timeout).await.map_err(Error::store)
    }

    /// `known` is where the shards are, if the URL says so.
    async fn finish(
        &self,
        router: Arc<Router>,
        known: Option<Shards>,
    ) -> Result<RedisStore, Error> {
        let keys = Arc::new(Keys::new(&self.prefix));
        let survey = async {
            let among = if known.is_some() { router.sample_shards() } else { survey::spread() };
            let Reached { shard, is_before_7, shows_settings } =
                survey::reach(&router, &keys, among).await?;
            router.is_lax.store(is_before_7, Ordering::Relaxed);
            let shards = match known {
                Some(shards) => shards,
                None => survey::one_address(&router, &keys, shard).await?,
            };
            survey::can_wait(&router, shard).await?;
            let reach = if shards == Shards::Together { Reach::Server } else { Reach::Shard };
            let behind_proxy = known.is_none() && shards == Shards::Apart;
            let watched = if behind_proxy { survey::spread() } else { router.sample_shards() };
            let history = Arc::new(History::start(router.clone(), keys.clone(), watched).await);
            let batcher =
                Batcher::new(router.clone(), keys.clone(), history.clone(), reach, shard).await;
            let index = Index { router: router.clone(), keys: keys.clone() };
            let tidier = Tidier::new(index.clone());
            let store = RedisStore { index, history, tidier, batcher, behind_proxy };
            rehearsal::read_back(&store, shard).await?;
            if shows_settings && let Ok(node) = router.primary(shard) {
                timeout(self.connect_timeout, survey::warn_of_snapshots(&node)).await.ok();
            }
            Ok(store)
        };
        timeout(SURVEY_WITHIN + 4 * self.connect_timeout, survey).await.map_err(Error::store)?
    }
}

fn misuse(message: &'static str) -> Error {
    Error::new(ErrorKind::Misuse, message)
}

impl fmt::Debug for RedisStoreBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut builder = f.debug_struct("RedisStoreBuilder");
        builder.field("prefix", &self.prefix).field("acks", &self.acks).finish_non_exhaustive()
    }
}
