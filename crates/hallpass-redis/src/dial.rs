//! Opening a connection: its password, its time limit, and the name on its certificate.
//!
//! bb8-redis's manager is not used for the store's own pools. It fixes the password when it is
//! made, and allows 1 s for a connection and 500 ms for the login whatever the pool says.

use std::collections::HashMap;
use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use futures_util::future::BoxFuture;
use hallpass::store::StoreError;
use redis::aio::MultiplexedConnection;
use redis::io::AsyncDNSResolver;
use redis::{
    AsyncConnectionConfig, Client, ConnectionAddr, ConnectionInfo, ErrorKind, RedisError,
    RedisFuture, RedisResult,
};

pub(crate) type Address = (String, u16);
type AskForPassword = dyn Fn() -> BoxFuture<'static, Result<String, StoreError>> + Send + Sync;
/// The store keeps no state that a panic in it could break, so the store stays unwind-safe.
pub(crate) type PasswordSource = Arc<std::panic::AssertUnwindSafe<Box<AskForPassword>>>;

/// Connects to one server. [`Dialer::at`] makes one for another server of the same group.
#[derive(Clone)]
pub(crate) struct Dialer {
    pub(crate) info: ConnectionInfo,
    pub(crate) password: Option<PasswordSource>,
    pub(crate) timeout: Duration,
    pub(crate) names: Arc<Names>,
}

/// A Cluster leads clients to addresses, while its certificates often hold only names.
#[derive(Default)]
pub(crate) struct Names {
    /// The hosts in the store's URL.
    pub(crate) seeds: Vec<String>,
    /// What the Cluster says that its nodes are called.
    pub(crate) announced: Mutex<HashMap<Address, String>>,
}

/// Leads every name to one address.
struct Pinned(Address);

impl Dialer {
    pub(crate) fn at(&self, address: &Address) -> Self {
        Self { info: readdress(self.info.clone(), address), ..self.clone() }
    }

    async fn dial(&self) -> RedisResult<MultiplexedConnection> {
        let info = self.with_password().await?;
        let config =
            AsyncConnectionConfig::new().set_connection_timeout(None).set_response_timeout(None);
        let open = async |info, config| {
            Client::open(info)?.get_multiplexed_async_connection_with_config(&config).await
        };
        let mut result = open(info.clone(), config.clone()).await;
        if let ConnectionAddr::TcpTls { host, port, .. } = info.addr() {
            let address = (host.clone(), *port);
            for name in self.names.of(&address) {
                if !result.as_ref().is_err_and(is_for_another_name) {
                    break;
                }
                let pinned = config.clone().set_dns_resolver(Pinned(address.clone()));
                result = open(readdress(info.clone(), &(name, *port)), pinned).await;
            }
        }
        result
    }

    async fn with_password(&self) -> RedisResult<ConnectionInfo> {
        let Some(source) = &self.password else { return Ok(self.info.clone()) };
        let password = (source.0)().await.map_err(|cause| {
            (ErrorKind::AuthenticationFailed, "the password callback failed", cause.to_string())
        })?;
        let login = self.info.redis_settings().clone().set_password(password);
        Ok(self.info.clone().set_redis_settings(login))
    }
}

impl bb8::ManageConnection for Dialer {
    type Connection = MultiplexedConnection;
    type Error = RedisError;

    async fn connect(&self) -> RedisResult<MultiplexedConnection> {
        let late = format!("no connection within the `connect_timeout` of {:?}", self.timeout);
        let connection = tokio::time::timeout(self.timeout, self.dial()).await;
        connection.map_err(|_| io::Error::new(io::ErrorKind::TimedOut, late))?
    }

    /// A node tests what it checks out, and replaces it on the spot.
    async fn is_valid(&self, _: &mut MultiplexedConnection) -> RedisResult<()> {
        Ok(())
    }

    fn has_broken(&self, _: &mut MultiplexedConnection) -> bool {
        false
    }
}

impl Names {
    /// What else the certificate at `address` may be for. The app chose the seeds, and the
    /// announced name came over a verified connection, like the address itself.
    fn of(&self, address: &Address) -> Vec<String> {
        let announced = self.announced.lock().unwrap_or_else(PoisonError::into_inner);
        let mut names: Vec<_> = announced.get(address).into_iter().chain(&self.seeds).collect();
        names.dedup();
        names.into_iter().filter(|name| **name != address.0).cloned().collect()
    }
}

impl AsyncDNSResolver for Pinned {
    fn resolve<'a, 'b: 'a>(
        &'a self,
        _: &'b str,
        _: u16,
    ) -> RedisFuture<'a, Box<dyn Iterator<Item = SocketAddr> + Send + 'a>> {
        Box::pin(async { Ok(Box::new(tokio::net::lookup_host(self.0.clone()).await?) as _) })
    }
}

/// The redis crate passes on only the text of rustls's error.
fn is_for_another_name(error: &RedisError) -> bool {
    let text = error.to_string();
    text.contains("not valid for name") || text.contains("NotValidForName")
}

fn readdress(info: ConnectionInfo, (host, port): &Address) -> ConnectionInfo {
    let (host, port) = (host.clone(), *port);
    let address = match info.addr().clone() {
        ConnectionAddr::TcpTls { insecure, tls_params, .. } => {
            ConnectionAddr::TcpTls { host, port, insecure, tls_params }
        }
        _ => ConnectionAddr::Tcp(host, port),
    };
    info.set_addr(address)
}
