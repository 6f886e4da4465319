//! Finding out at start-up what is behind a URL, and refusing what cannot work.
//!
//! Nothing here depends on asking a server what it is. A proxy may close the connection at such a question, and
//! the store's user may lack the right to ask, so the survey watches where keys go.

use std::collections::HashMap;
use std::hash::{BuildHasher as _, RandomState};

use futures_util::future::select_ok;
use hallpass::store::{Handle, Shard};
use hallpass::{Error, ErrorKind};
use redis::{RedisError, RedisResult, Value};

use crate::layout::{Filing, Keys};
use crate::node::Node;
use crate::plain::Form;
use crate::router::Router;
use crate::script::{Call, MARK, TRIAL};

/// Of two equal servers, all of these keys land on one by chance once in 2⁶⁴ times.
const MARKS: usize = 64;
/// Eviction or a failover can take a mark too, so only a loss that repeats counts.
const ATTEMPTS: usize = 3;

const CLUSTER_NODE: &str = "this Redis server is one node of a Cluster. Start the URL with \
    redis+cluster:// (or rediss+cluster://), and turn on the `cluster` feature of hallpass-redis";
const NO_HASH_TAGS: &str = "the Redis proxy sends keys with the same hash tag to different \
    servers, which would lose sessions. Turn hash tags on; in twemproxy, set `hash_tag: \"{}\"`";
const NO_WAIT: &str = "`replica_acks` needs the WAIT command, which this Redis endpoint refuses. \
    Grant +wait, connect without the proxy, or leave `replica_acks` at 0";

const SNAPSHOTS: &str = "Redis saves snapshots only. If it crashes, and an app server has stopped \
    since the last one, the sessions that this server had logged out or revoked come back. Set \
    `appendonly yes` and `appendfsync always`, or turn snapshots off with `save \"\"`";

/// Where the shards are, behind one address.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shards {
    Together,
    Apart,
}

/// What the first server to answer has shown.
pub(crate) struct Reached {
    pub(crate) shard: Shard,
    pub(crate) is_before_7: bool,
    pub(crate) shows_settings: bool,
}

/// Runs each command that the scripts use, so that a wrong address, password or ACL shows.
/// One server that answers is enough: an app must be able to start while another
/// is down.
pub(crate) async fn reach(
    router: &Router,
    keys: &Keys,
    among: Vec<Shard>,
) -> Result<Reached, Error> {
    let attempt = |shard: Shard| {
        let mut call = Call::new(&TRIAL, 1);
        call.arg(keys.record(nobodys(shard, &RandomState::new(), 0)));
        Box::pin(async move {
            let (is_before_7, shows_settings) =
                redis::from_redis_value(router.call(shard, &call).await?)?;
            // A server that knows the scripts needs neither until it restarts, or has been idle.
            for command in [call.by_source(), redis::cmd("PING")] {
                let reply = router.primary(shard)?.query(&command).await;
                reply.err().filter(is_forbidden).map_or(Ok(()), Err)?;
            }
            Ok(Reached { shard, is_before_7, shows_settings })
        })
    };
    select_ok(among.into_iter().map(attempt)).await.map(|(reached, _)| reached).map_err(refusal)
}

/// Whether loads may go in this form. An ACL, a proxy or its routing may not allow that.
pub(crate) async fn takes(form: Form, router: &Router, keys: &Keys, shard: Shard) -> bool {
    let (handle, mut commands) = (nobodys(shard, &RandomState::new(), 0), redis::pipe());
    form.add_commands(&mut commands, keys, [(handle, &Filing::default())].into_iter());
    match async { router.primary(shard)?.try_out(&commands).await }.await {
        Ok(replies) => form.records(replies, 1).is_some(),
        Err(error) => matches!(error.code(), Some("OOM" | "MOVED" | "ASK")),
    }
}

/// Surveys an address that is meant to lead to every shard, and does lead to `shard`.
pub(crate) async fn one_address(
    router: &Router,
    keys: &Keys,
    shard: Shard,
) -> Result<Shards, Error> {
    let node = router.primary(shard).map_err(Error::store)?;
    if !stay_together(router, keys, &[shard; MARKS]).await.map_err(refusal)? {
        return Err(Error::new(ErrorKind::Misuse, NO_HASH_TAGS));
    }
    match stay_together(router, keys, &spread()).await {
        Ok(true) => Ok(Shards::Together),
        Err(error) if error.code() == Some("CROSSSLOT") => {
            serves_every_slot(&node, keys).await.map_err(refusal)?;
            Ok(Shards::Apart)
        }
        Ok(false) | Err(_) => Ok(Shards::Apart),
    }
}

/// Refuses `replica_acks` where `WAIT` cannot be used.
pub(crate) async fn can_wait(router: &Router, shard: Shard) -> Result<(), Error> {
    let node = router.primary(shard).map_err(Error::store)?;
    let mut wait = redis::pipe();
    wait.cmd("WAIT").arg(0).arg(1);
    if router.waits_for_replicas() && node.try_out(&wait).await.is_err() {
        let refused = |cause| Error::new(ErrorKind::Misuse, NO_WAIT).caused_by(cause);
        node.try_out(&wait).await.map_err(refused)?;
    }
    Ok(())
}

/// Warns of a server that a crash takes back by minutes, if it will say how it saves.
pub(crate) async fn warn_of_snapshots(node: &Node) {
    let mut ask = redis::pipe();
    ask.cmd("CONFIG").arg("GET").arg("save").cmd("CONFIG").arg("GET").arg("appendonly");
    let replies = node.try_out(&ask).await.unwrap_or_default().into_iter();
    let settings: HashMap<String, String> = replies
        .flat_map(|reply| {
            redis::from_redis_value::<HashMap<String, String>>(reply).unwrap_or_default()
        })
        .collect();
    let is = |name: &str, value: &str| settings.get(name).map(|it| it == value);
    if (is("save", ""), is("appendonly", "no")) == (Some(false), Some(true)) {
        tracing::warn!(target: "hallpass", "{SNAPSHOTS}");
    }
}

/// Shards that differ in every digit of their hash tags, so that they reach all of a proxy's servers.
pub(crate) fn spread() -> Vec<Shard> {
    Shard::FIRST.onwards().step_by(Shard::FIRST.onwards().count() / MARKS + 1).collect()
}

/// Has one script set a key in each of `shards`, and sees whether plain commands find them all.
///
/// Those delete the keys, because a proxy may send a read to a replica that lacks them yet.
async fn stay_together(router: &Router, keys: &Keys, shards: &[Shard]) -> RedisResult<bool> {
    let first = shards.first().copied().unwrap_or(Shard::FIRST);
    for _ in 0..ATTEMPTS {
        let random = RandomState::new();
        let marks = shards.iter().enumerate().map(|(n, it)| keys.record(nobodys(*it, &random, n)));
        let script = |verb| {
            let mut call = Call::new(&MARK, 1 + shards.len());
            call.arg(keys.index(first)).arg(marks.clone().collect::<Vec<_>>()).arg(verb);
            call
        };
        let mut find = redis::pipe();
        marks.clone().for_each(|mark| _ = find.cmd("DEL").arg(mark));

        router.call(first, &script("set")).await?;
        let found = router.primary(first)?.query_all(&find, true).await;
        router.call(first, &script("delete")).await?;
        if first_error(found?)?.iter().all(|mark| *mark == Value::Int(1)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A Cluster's only primary does, and so does a proxy in front of a Cluster.
async fn serves_every_slot(node: &Node, keys: &Keys) -> RedisResult<()> {
    let mut each = redis::pipe();
    Shard::FIRST.onwards().for_each(|shard| _ = each.cmd("ZCARD").arg(keys.index(shard)));
    let moved = |reply: &Value| matches!(reply, Value::ServerError(e) if e.code() == "MOVED");
    first_error(node.query_all(&each, true).await?.into_iter().filter(moved).collect()).map(drop)
}

/// The `n`th handle of a series that no session has.
pub(crate) fn nobodys(shard: Shard, series: &RandomState, n: usize) -> Handle {
    Handle::new(shard, u128::from(series.hash_one(n)).to_le_bytes())
}

/// Within a script, Redis before 7.2 says so in words alone.
fn is_forbidden(error: &RedisError) -> bool {
    let text = error.to_string();
    error.code() == Some("NOPERM") || text.contains("can't run") || text.contains("permissions")
}

fn first_error(replies: Vec<Value>) -> RedisResult<Vec<Value>> {
    replies.into_iter().map(Value::extract_error).collect()
}

/// A store that knows of a Cluster follows a redirect, so one that shows here was not expected.
fn refusal(error: RedisError) -> Error {
    match error.code() {
        Some("MOVED") => Error::new(ErrorKind::Misuse, CLUSTER_NODE),
        _ if is_forbidden(&error) => Error::store(format!(
            "{error}. Grant the Redis user every command that the manual lists"
        )),
        _ => Error::store(error),
    }
}
