//! Loads that share a transaction, on Redis.

use std::time::{Duration, Instant};

use futures_util::future::join_all;
use hallpass::Sessions;
use hallpass::store::{Handle, Load, Record, Store};
use hallpass_redis::RedisStore;
use hallpass_servers::{Proxy, Redis, Splitter, Twemproxy, free_port, wait_until};

use crate::support::{session, sign_in};

/// A store that has seen eight sessions, and so can read them without a script.
struct Batch {
    store: RedisStore,
    handles: Vec<Handle>,
}

impl Batch {
    async fn new(url: &str) -> Self {
        let (store, mut handles) = (RedisStore::connect(url).await.unwrap(), Vec::new());
        let sessions = Sessions::new(store.clone());
        for n in 0..8 {
            let cookie = sign_in(&sessions, &format!("user{n}")).await;
            handles.push(session(&sessions, &cookie).await.unwrap().handle().unwrap());
        }
        Self { store, handles }
    }

    /// A letter for each: found, absent, unreadable or failed.
    async fn read(&self) -> String {
        let letter = |found: Result<Option<Record>, _>| match found {
            Ok(Some(record)) if record.body.is_empty() => '?',
            Ok(Some(_)) => 'f',
            Ok(None) => '-',
            Err(_) => '!',
        };
        let loads = self.handles.iter().map(|handle| self.store.load(Load::new(*handle)));
        join_all(loads).await.into_iter().map(letter).collect()
    }

    /// Makes the store connect again, by a load that is no transaction.
    async fn reconnect(&self, redis: &Redis) {
        redis.ask::<()>("CLIENT KILL TYPE normal");
        self.store.load(Load::new(self.handles[0])).await.unwrap();
    }

    fn key(&self, n: usize, name: Option<&str>) -> String {
        let handle = self.handles[n];
        let name = name.map_or_else(|| handle.to_string(), String::from);
        format!("hallpass:1:{{{:03x}}}:{name}", handle.shard().number())
    }
}

fn calls(redis: &Redis, command: &str) -> u64 {
    redis.info(&format!("cmdstat_{command}:calls"))
}

// spec: ACT-1
#[tokio::test]
#[ignore = "needs redis-server"]
async fn a_batch_is_one_transaction_if_the_user_may_send_one() {
    batches_with_each_permission(Redis::start("")).await;
}

#[tokio::test]
#[ignore = "needs Valkey 9"]
async fn wide_a_batch_is_one_transaction_on_valkey_too() {
    batches_with_each_permission(Redis::current("valkey", "")).await;
}

async fn batches_with_each_permission(redis: Redis) {
    for lacking in ["", "-multi", "-exec", "-mget", "-zrank"] {
        redis.ask::<()>(&format!("ACL SETUSER app on >secret ~* +@all {lacking}"));
        let batch = Batch::new(&redis.url().replace("://", "://app:secret@")).await;
        redis.ask::<()>("CONFIG RESETSTAT");
        let changes = redis.info("rdb_changes_since_last_save");
        assert_eq!(batch.read().await, "ffffffff");
        let expected = if lacking.is_empty() { [1, 0, 0] } else { [0, 8, 0] };
        assert_eq!(["exec", "getex", "evalsha"].map(|it| calls(&redis, it)), expected);
        assert_eq!(redis.info("rdb_changes_since_last_save"), changes);
    }
}

// spec: ACT-1, STORE-1, STORE-10
#[tokio::test]
#[ignore = "needs redis-server"]
async fn a_transaction_shows_every_ending_and_believes_no_replica() {
    let redis = Redis::start("");
    let batch = Batch::new(&redis.url()).await;
    let index = |n| batch.key(n, Some("index"));
    for command in [
        format!("DEL {}", batch.key(1, None)),
        format!("DEL {}", index(2)),
        format!("ZREMRANGEBYLEX {} [o (p", index(3)),
        format!("SET {} text", index(4)),
        format!("DEL {}", batch.key(5, None)),
        format!("SADD {} member", batch.key(5, None)),
    ] {
        redis.ask::<()>(&command);
    }
    let before = calls(&redis, "exec");
    assert_eq!(batch.read().await, "f----?ff");
    assert_eq!(calls(&redis, "exec") - before, 1);

    let batch = Batch::new(&redis.url()).await;
    redis.ask::<()>(&format!("REPLICAOF 127.0.0.1 {}", free_port()));
    assert_eq!(batch.read().await, "!!!!!!!!");

    redis.ask::<()>("REPLICAOF NO ONE");
    let (before, started) = (calls(&redis, "mget"), Instant::now());
    // The first is the trial, which runs on the real clock.
    while calls(&redis, "mget") < before + 2 {
        assert_eq!(batch.read().await, "ffffffff");
        assert!(started.elapsed() < Duration::from_secs(30), "transactions never resume");
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
}

// spec: ACT-1, STORE-1
#[tokio::test]
#[ignore = "needs redis-server"]
async fn a_proxy_that_takes_reads_out_of_a_transaction_is_not_believed() {
    for appears_later in [false, true] {
        let primary = Redis::start("");
        let replica = Redis::start(&format!("replicaof 127.0.0.1 {}", primary.port));
        let splitter = Splitter::start(&primary, &replica, &[]);
        let name = Proxy::start(if appears_later { primary.port } else { splitter.port }).await;
        let batch = Batch::new(&format!("redis://127.0.0.1:{}", name.port)).await;
        wait_until("the replica has them", || replica.keys().len() == primary.keys().len());
        replica.ask::<()>(&format!("REPLICAOF 127.0.0.1 {}", free_port()));
        name.point_at(splitter.port);
        batch.reconnect(&primary).await;

        primary.ask::<()>(&format!("DEL {}", batch.key(3, None)));
        assert_eq!(batch.read().await, "fff-ffff");
        assert_eq!(calls(&replica, "mget"), 1, "in the trial, or else in the first batch");
        assert_eq!(batch.read().await, "fff-ffff");
    }
}

// spec: STORE-12
#[tokio::test]
#[ignore = "needs redis-server and nutcracker"]
async fn wide_a_new_proxy_that_closes_the_connection_at_a_transaction_fails_no_load() {
    let server = [Redis::start("")];
    let (proxy, name) = (Twemproxy::start(&server, &[]), Proxy::start(server[0].port).await);
    let batch = Batch::new(&format!("redis://127.0.0.1:{}", name.port)).await;
    name.point_at(proxy.port);
    batch.reconnect(&server[0]).await;
    let counted_read = async || {
        server[0].ask::<()>("CONFIG RESETSTAT");
        assert_eq!(batch.read().await, "ffffffff");
        ["evalsha", "getex"].map(|it| calls(&server[0], it))
    };
    // Each load is sent again by script, and may ask whether the new connection's server is new.
    let [scripts, plain] = counted_read().await;
    assert!((9..=16).contains(&scripts) && plain == 0, "{scripts} and {plain}");
    assert_eq!(counted_read().await, [0, 8]);
}
