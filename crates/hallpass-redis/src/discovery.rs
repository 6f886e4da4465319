//! Keeping a router's map current, from Sentinels or from a Cluster's own nodes.

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use redis::{Cmd, ErrorKind, FromRedisValue, RedisResult};

use crate::node::Node;
use crate::router::Router;

/// Asking regularly catches what no error shows: a primary that hangs, or one demoted in health.
const ASK_EVERY: Duration = Duration::from_millis(500);
const ANSWER_WITHIN: Duration = Duration::from_millis(750);

pub(crate) trait Discovery: Send + 'static {
    fn refresh(&mut self, router: &Router) -> impl Future<Output = RedisResult<()>> + Send;
}

/// Fills the map, then keeps it current for as long as the router lives.
pub(crate) async fn start(
    router: Router,
    mut discovery: impl Discovery,
    connect_timeout: Duration,
) -> RedisResult<Arc<Router>> {
    // A first connection may take longer than one answer, and goes on between the tries.
    let (started, mut tries) = (Instant::now(), 0);
    loop {
        let asked = Instant::now();
        let Err(error) = discovery.refresh(&router).await else { break };
        let may_be_connecting =
            asked.elapsed() >= ANSWER_WITHIN && asked < started + connect_timeout;
        tries += 1;
        if tries > 1 && !may_be_connecting {
            return Err(error);
        }
    }
    let router = Arc::new(router);
    tokio::spawn(follow(Arc::downgrade(&router), discovery));
    Ok(router)
}

async fn follow(router: Weak<Router>, mut discovery: impl Discovery) {
    loop {
        tokio::time::sleep(ASK_EVERY).await;
        let Some(router) = router.upgrade() else { return };
        // The old map stays. If it is wrong, requests fail and say why.
        discovery.refresh(&router).await.ok();
    }
}

pub(crate) async fn ask<T: FromRedisValue>(node: &Node, command: &Cmd) -> RedisResult<T> {
    let answer = tokio::time::timeout(ANSWER_WITHIN, node.query(command)).await;
    Ok(T::from_redis_value(answer.map_err(|_| (ErrorKind::Io, "a node did not answer"))??)?)
}
