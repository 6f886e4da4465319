//! Setting a store up.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use bb8::Pool;
use bb8_redis::RedisConnectionManager;
use hallpass::store::Shard;
use hallpass::{Error, ErrorKind};
use redis::ConnectionInfo;
use redis::io::tcp::{TcpSettings, socket2};

use crate::RedisStore;
use crate::layout::Keys;
use crate::loader::Loader;
use crate::node::{Acks, Node};
use crate::router::Router;
use crate::script::{Call, ENTRIES};
use crate::url::{self, Topology};

const CONNECT_WITHIN: Duration = Duration::from_secs(10);
/// Shorter than the idle limits of the usual load balancers and NATs.
const KEEPALIVE: Duration = Duration::from_secs(30);

/// Sets up a [`RedisStore`].
#[must_use]
pub struct RedisStoreBuilder {
    prefix: String,
    acks: Acks,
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
            #[cfg(feature = "tls")]
            certificates: redis::TlsCertificates { client_tls: None, root_cert: None },
            #[cfg(feature = "sentinel")]
            sentinel_login: redis::RedisConnectionInfo::default().set_skip_set_lib_name(),
        }
    }

    /// What every key starts with; `hallpass:` by default. Apps that share a server need one each.
    pub fn prefix(self, prefix: impl Into<String>) -> Self {
        Self { prefix: prefix.into(), ..self }
    }

    /// How many replicas must hold a logout, revocation or replacement before it is reported
    /// done. With the default, 0, a failover can bring a session back.
    pub fn replica_acks(mut self, replicas: u16) -> Self {
        self.acks.replicas = replicas;
        self
    }

    /// How long the replicas may take; 750 ms by default. Keep it below the store deadline.
    pub fn replica_timeout(mut self, timeout: Duration) -> Self {
        self.acks.timeout = timeout;
        self
    }

    /// Trusts the certificate authorities in `pem`, in place of the system's.
    #[cfg(feature = "tls")]
    pub fn root_certificates(mut self, pem: impl Into<Vec<u8>>) -> Self {
        self.certificates.root_cert = Some(pem.into());
        self
    }

    /// Presents this certificate chain and key, both PEM, to servers that ask for one.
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

    /// The login for the Sentinels themselves. The URL's is for the data nodes only.
    #[cfg(feature = "sentinel")]
    pub fn sentinel_login(mut self, user: &str, password: &str) -> Self {
        self.sentinel_login = self.sentinel_login.set_username(user).set_password(password);
        self
    }

    /// Connects to `url`, in one of the forms that the [crate's page](crate) lists.
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`] for a URL or setting that cannot work, and [`ErrorKind::Store`] if
    /// the server cannot be reached or refuses the login.
    pub async fn connect(self, url: &str) -> Result<RedisStore, Error> {
        self.check()?;
        let (topology, info) = url::parse(url).map_err(misuse)?;
        let info = self.tune(info)?;
        let batches = !matches!(topology, Topology::Cluster(_));
        let router = match topology {
            Topology::Single => Node::new(info).map(|node| Router::single(node, self.acks).into()),
            #[cfg(feature = "cluster")]
            Topology::Cluster(seeds) => {
                let cluster = crate::cluster::Cluster::new(seeds);
                crate::discovery::start(Router::discovering(info, self.acks), cluster).await
            }
            #[cfg(feature = "sentinel")]
            Topology::Sentinel { sentinels, name } => {
                let template = info.clone().set_redis_settings(self.sentinel_login.clone());
                let node = |address| Node::new(crate::router::readdress(template.clone(), address));
                let nodes =
                    sentinels.iter().map(node).collect::<Result<_, _>>().map_err(Error::store)?;
                let sentinels = crate::sentinel::Sentinels { name, nodes, epoch: 0 };
                crate::discovery::start(Router::discovering(info, self.acks), sentinels).await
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
        self.finish(router.map_err(Error::store)?, batches).await
    }

    /// Uses the server of the app's own pool, with the pool's TCP and TLS settings.
    ///
    /// Requests share one extra connection outside the pool. Only revocations that wait for
    /// replicas check one out.
    ///
    /// # Errors
    /// As for [`connect`](Self::connect).
    pub async fn with_pool(self, pool: Pool<RedisConnectionManager>) -> Result<RedisStore, Error> {
        self.check()?;
        let router = Router::single(Node::from_pool(pool), self.acks);
        self.finish(router.into(), true).await
    }

    fn check(&self) -> Result<(), Error> {
        if self.prefix.contains(['{', '}']) {
            return Err(misuse("a key prefix may hold no braces: they would move the hash tag"));
        }
        if !(1..=30_000).contains(&self.acks.timeout.as_millis()) {
            return Err(misuse("`replica_timeout` must be between 1 ms and 30 s"));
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

    /// Runs one script, so that a wrong address, password or ACL shows at start-up. One primary
    /// that answers is enough: an app must be able to start while another is down.
    async fn finish(self, router: Arc<Router>, batches: bool) -> Result<RedisStore, Error> {
        let keys = Arc::new(Keys::new(&self.prefix));
        let try_shard = |shard: Shard| {
            let mut call = Call::new(&ENTRIES, 1);
            call.arg(keys.index(shard)).arg("start-up");
            let router = &router;
            Box::pin(async move { router.call(shard, &call).await })
        };
        let first =
            futures_util::future::select_ok(router.sample_shards().into_iter().map(try_shard));
        let answer = tokio::time::timeout(CONNECT_WITHIN, first).await.map_err(Error::store)?;
        answer.map(drop).map_err(Error::store)?;
        Ok(RedisStore { loader: Loader::new(router.clone(), keys.clone(), batches), router, keys })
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
