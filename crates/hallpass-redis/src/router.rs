//! Which node holds which shard, and getting a call to it.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};
use std::time::Duration;

use futures_util::future::join;
use hallpass::store::Shard;
use redis::{Cmd, ErrorKind, RedisResult, Value};

use crate::dial::{Address, Dialer};
use crate::node::{Acks, Node};
use crate::script::Call;

/// The host that a Cluster gives for a node that should have announced a name and has not.
pub(crate) const UNKNOWN_HOST: &str = "?";
const MAX_REDIRECTS: usize = 200;
/// A script's keys are on both nodes for a moment while their slot moves.
const MIGRATION_PAUSE: Duration = Duration::from_millis(10);

pub(crate) struct Router {
    /// The credentials and TLS settings for nodes found later; `None` with a single server.
    template: Option<Dialer>,
    acks: Acks,
    /// Set if the servers' scripts ignore `min-replicas-to-write`, as they do before Redis 7.
    pub(crate) is_lax: AtomicBool,
    map: RwLock<Map>,
}

#[derive(Default)]
struct Map {
    /// One for all shards, or one for each.
    primaries: Vec<Option<Arc<Node>>>,
    nodes: HashMap<Address, Arc<Node>>,
    /// Worked out when first asked for after a change.
    sample_shards: OnceLock<Vec<Shard>>,
}

impl Router {
    pub(crate) fn single(node: Node, acks: Acks) -> Self {
        let map = Map { primaries: vec![Some(Arc::new(node))], ..Map::default() };
        Self { template: None, acks, is_lax: false.into(), map: RwLock::new(map) }
    }

    #[cfg(any(feature = "cluster", feature = "sentinel"))]
    pub(crate) fn discovering(template: Dialer, acks: Acks) -> Self {
        Self { template: Some(template), acks, is_lax: false.into(), map: RwLock::default() }
    }

    /// Sets the primary of all shards, or that of each, and drops the other nodes' connections.
    #[cfg(any(feature = "cluster", feature = "sentinel"))]
    pub(crate) fn assign(&self, primaries: &[Option<&Address>]) -> RedisResult<()> {
        let nodes = primaries.iter().map(|address| address.map(|a| self.node_at(a)).transpose());
        let nodes = nodes.collect::<RedisResult<_>>()?;
        let mut map = self.map_mut();
        map.primaries = nodes;
        map.nodes.retain(|address, _| primaries.contains(&Some(address)));
        Ok(())
    }

    pub(crate) fn waits_for_replicas(&self) -> bool {
        self.acks.replicas > 0
    }

    /// The first shard of each primary, and one that has none if there is such.
    pub(crate) fn sample_shards(&self) -> Vec<Shard> {
        let map = self.map();
        let shards = map.sample_shards.get_or_init(|| {
            let mut first = HashMap::new();
            for (shard, node) in Shard::FIRST.onwards().zip(&map.primaries) {
                first.entry(node.as_ref().map(Arc::as_ptr)).or_insert(shard);
            }
            first.into_values().collect()
        });
        shards.clone()
    }

    /// Has `scripts` fail if `node` has too few replicas to take a write, where that takes a command
    /// of its own beside them. `key` is any that `node` has.
    pub(crate) async fn beside_a_write<T>(
        &self,
        node: &Node,
        key: impl FnOnce(&mut Cmd),
        scripts: impl Future<Output = RedisResult<T>>,
    ) -> RedisResult<T> {
        if !self.is_lax.load(Ordering::Relaxed) {
            return scripts.await;
        }
        let mut write = redis::cmd("ZREM");
        key(&mut write);
        match Box::pin(join(node.query(write.arg("")), scripts)).await {
            (Err(error), _) if error.code() == Some("NOREPLICAS") => Err(error),
            (_, outcome) => outcome,
        }
    }

    /// A redirect says that the script did not run, so following one repeats nothing.
    pub(crate) async fn call(&self, shard: Shard, call: &Call<'_>) -> RedisResult<Value> {
        let (mut node, mut asking) = (self.primary(shard)?, false);
        let key = |command: &mut Cmd| _ = command.arg(call.first_key());
        for _ in 0..MAX_REDIRECTS {
            let error =
                match self.beside_a_write(&node, key, node.call(call, asking, self.acks)).await {
                    Err(error) if self.template.is_some() => error,
                    result => return result,
                };
            let target = error.redirect_node().filter(|(to, _)| !to.starts_with(UNKNOWN_HOST));
            (node, asking) = match (error.code(), target) {
                (Some("MOVED"), Some((target, _))) => {
                    let target = self.node_at(&self.resolve(target, &node)?)?;
                    if let Some(primary) =
                        self.map_mut().primaries.get_mut(usize::from(shard.number()))
                    {
                        *primary = Some(target.clone());
                    }
                    (target, false)
                }
                (Some("ASK"), Some((target, _))) => {
                    (self.node_at(&self.resolve(target, &node)?)?, true)
                }
                // Without a target, the next slot map will tell.
                (Some("TRYAGAIN" | "MOVED" | "ASK"), _) => {
                    tokio::time::sleep(MIGRATION_PAUSE).await;
                    (self.primary(shard)?, false)
                }
                _ => return Err(error),
            };
        }
        Err((ErrorKind::Client, "the slot is still moving between nodes").into())
    }

    pub(crate) fn primary(&self, shard: Shard) -> RedisResult<Arc<Node>> {
        let node = match self.map().primaries.as_slice() {
            [only] => only.clone(),
            each => each.get(usize::from(shard.number())).cloned().flatten(),
        };
        node.ok_or_else(|| (ErrorKind::Client, "no node serves this slot").into())
    }

    /// A redirect with no host means the host of the node that sent it.
    fn resolve(&self, target: &str, from: &Arc<Node>) -> RedisResult<Address> {
        let (mut host, port) = parse_address(target, None)
            .ok_or((ErrorKind::Client, "a redirect names no address"))?;
        if host.is_empty()
            && let Some((address, _)) = self.map().nodes.iter().find(|(_, n)| Arc::ptr_eq(n, from))
        {
            host.clone_from(&address.0);
        }
        Ok((host, port))
    }

    pub(crate) fn node_at(&self, address: &Address) -> RedisResult<Arc<Node>> {
        if let Some(node) = self.map().nodes.get(address) {
            return Ok(node.clone());
        }
        let template =
            self.template.as_ref().ok_or((ErrorKind::Client, "no other node is known"))?;
        let node = Arc::new(Node::new(template.at(address)));
        Ok(self.map_mut().nodes.entry(address.clone()).or_insert(node).clone())
    }

    fn map(&self) -> RwLockReadGuard<'_, Map> {
        self.map.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn map_mut(&self) -> RwLockWriteGuard<'_, Map> {
        let mut map = self.map.write().unwrap_or_else(PoisonError::into_inner);
        map.sample_shards.take();
        map
    }
}

/// `host:port`, where an IPv6 host may have brackets.
pub(crate) fn parse_address(text: &str, default_port: Option<u16>) -> Option<Address> {
    let (host, port) = match text.rsplit_once(':').filter(|_| !text.ends_with(']')) {
        Some((host, port)) => (host, port.parse().ok()?),
        None => (text, default_port?),
    };
    Some((host.trim_matches(['[', ']']).into(), port))
}
