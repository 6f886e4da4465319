//! Noticing that a server has restarted, or that another has taken its place.
//!
//! Either may have lost logouts, which the app servers that made them then replay. Each of the others
//! keeps its requests waiting meanwhile.
//!
//! No permission is needed for this. A server forgets its scripts when it restarts and passes none to
//! a replica, so one that knows this store's own script has been running since it was last asked.

use std::hash::{BuildHasher as _, RandomState};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use futures_util::future::join_all;
use futures_util::stream::{FuturesUnordered, StreamExt as _};
use hallpass::store::Shard;
use redis::RedisResult;
use tokio::time::{Instant, sleep, sleep_until, timeout};

use crate::layout::Keys;
use crate::node::Node;
use crate::router::Router;
use crate::script::{Call, Script};

/// Another server may hear of a promotion half a second later, and then has to replay.
const HOLD: Duration = Duration::from_millis(650);
const LOOK_EVERY: Duration = Duration::from_millis(40);
/// For what closes no connection: a restart behind a proxy, or a demotion while nothing is asked.
const ASK_EVERY: Duration = Duration::from_secs(5);
const ANSWER_WITHIN: Duration = Duration::from_millis(500);

pub(crate) struct History {
    router: Arc<Router>,
    keys: Arc<Keys>,
    canary: Script,
    interruptions: AtomicU64,
    times: Mutex<Times>,
}

struct Times {
    held_until: Option<Instant>,
    asked: Instant,
}

impl History {
    /// Teaches the servers of `shards` the script. One that does not answer is taken for new later.
    pub(crate) async fn start(router: Arc<Router>, keys: Arc<Keys>, shards: Vec<Shard>) -> Self {
        let own = [0, 1].map(|n: u8| RandomState::new().hash_one((n, std::process::id())));
        let canary = Script::new(&format!("{}-- {own:?}", include_str!("lua/canary.lua")));
        let times = || Mutex::new(Times { held_until: None, asked: Instant::now() });
        let history = Self { router, keys, canary, interruptions: 0.into(), times: times() };
        join_all(shards.into_iter().map(|it| timeout(ANSWER_WITHIN, history.check(it)))).await;
        Self { interruptions: 0.into(), times: times(), ..history }
    }

    /// Whether what `node` has just answered may hold sessions that others are about to end again.
    pub(crate) fn doubts(&self, node: &Node) -> bool {
        node.unchecked().is_some() || self.held_until().is_some()
    }

    /// Ends once the server of `shard` can be believed, and says whether that took a wait.
    pub(crate) async fn settle(&self, shard: Shard) -> RedisResult<bool> {
        if self.router.primary(shard)?.unchecked().is_some() {
            self.check(shard).await?;
        }
        let Some(until) = self.held_until() else { return Ok(false) };
        sleep_until(until).await;
        Ok(true)
    }

    /// Watches the servers of `shards` until there have been other than `seen` interruptions.
    pub(crate) async fn after(&self, seen: u64, shards: impl Fn() -> Vec<Shard>) -> u64 {
        // One server that hangs must not keep the others from being watched.
        let (mut checks, mut busy) = (FuturesUnordered::new(), Vec::new());
        loop {
            let count = self.interruptions.load(Ordering::Acquire);
            if count != seen {
                return count;
            }
            let is_due = self.is_time_to_ask();
            for shard in shards() {
                let is_odd = |node: Arc<Node>| node.unchecked().is_some() || node.has_hung_up();
                if !busy.contains(&shard)
                    && (is_due || self.router.primary(shard).is_ok_and(is_odd))
                {
                    busy.push(shard);
                    checks
                        .push(async move { (shard, timeout(ASK_EVERY, self.check(shard)).await) });
                }
            }
            let next = Instant::now() + LOOK_EVERY;
            while let Ok(Some((shard, _))) = tokio::time::timeout_at(next, checks.next()).await {
                busy.retain(|other| *other != shard);
            }
            if self.interruptions.load(Ordering::Acquire) == seen {
                sleep(next - Instant::now()).await;
            }
        }
    }

    async fn check(&self, shard: Shard) -> RedisResult<()> {
        let (node, hold) = (self.router.primary(shard)?, || self.hold());
        let mut call = Call::new(&self.canary, 1);
        call.arg(self.keys.index(shard)).if_unknown = &hold;
        loop {
            let before = node.unchecked();
            self.router.call(shard, &call).await?;
            match node.unchecked() {
                None => return Ok(()),
                Some(connection) if before == Some(connection) => {
                    // A server that knows the script may have been a replica in between.
                    match node.set_checked(connection) {
                        0 => self.hold(),
                        earlier if earlier < connection => self.count(),
                        _ => {}
                    }
                    return Ok(());
                }
                // The connection has changed since, so the answer may be an earlier server's.
                Some(_) => {}
            }
        }
    }

    fn hold(&self) {
        self.times().held_until = Some(Instant::now() + HOLD);
        self.count();
    }

    fn count(&self) {
        self.interruptions.fetch_add(1, Ordering::AcqRel);
    }

    fn held_until(&self) -> Option<Instant> {
        let until = &mut self.times().held_until;
        until.take_if(|until| *until <= Instant::now());
        *until
    }

    fn is_time_to_ask(&self) -> bool {
        let (now, mut times) = (Instant::now(), self.times());
        let is_due = now >= times.asked + ASK_EVERY;
        times.asked = if is_due { now } else { times.asked };
        is_due
    }

    fn times(&self) -> MutexGuard<'_, Times> {
        self.times.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
