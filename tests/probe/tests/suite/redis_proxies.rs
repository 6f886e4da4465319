//! What a `redis://` URL can lead to, other than one Redis server.

use futures_util::future::join_all;
use hallpass::{ErrorKind, Sessions};
use hallpass_redis::{RedisStore, RedisStoreBuilder};
use hallpass_servers::{Cluster, Lua54, Proxy, Redis, Twemproxy, wait_until};
use hallpass_testkit::store::check;

use crate::support::{Site, session, sign_in};

const HASH_TAGS: &str = "hash_tag: \"{}\"";

fn three() -> [Redis; 3] {
    [(); 3].map(|()| Redis::start(""))
}

async fn refusal(builder: RedisStoreBuilder, url: &str) -> String {
    let error = builder.connect(url).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Misuse, "{error:?}");
    error.to_string()
}

/// 32 users read at once, 40 times, beside a cookie whose session has ended.
async fn nobody_is_signed_out(sessions: &Sessions) {
    let users: Vec<_> = (0..33).map(|n| format!("user{n}")).collect();
    let cookies = join_all(users.iter().map(|user| sign_in(sessions, user))).await;
    sessions.revoke_user("user0").await.unwrap();
    for _ in 0..40 {
        let found = join_all(cookies.iter().map(|cookie| session(sessions, cookie))).await;
        for (user, found) in users.iter().zip(found) {
            let id = found.unwrap().user().map(|user| user.id().to_owned());
            assert_eq!(id.as_ref(), Some(user).filter(|user| *user != "user0"));
        }
    }
}

// spec: STORE-1
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server and nutcracker"]
async fn wide_twemproxy_with_hash_tags_serves_every_shard() {
    for hash in ["hash: fnv1a_64", "hash: murmur"] {
        let servers = three();
        let proxy = Twemproxy::start(&servers, &[HASH_TAGS, hash]);
        let store = RedisStore::connect(&proxy.url()).await.unwrap();
        assert!(servers.iter().all(|server| server.keys().is_empty()), "start-up left keys");
        let sessions = Sessions::new(store.clone());
        nobody_is_signed_out(&sessions).await;
        assert!(servers.iter().filter(|server| !server.keys().is_empty()).count() > 1);
        check(store).await.unwrap();
    }
}

// spec: STORE-1
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server and nutcracker"]
async fn wide_a_miss_is_not_believed_when_a_proxy_appears_after_start_up() {
    let servers = three();
    let sharding = Twemproxy::start(&servers, &[HASH_TAGS, "hash: murmur"]);
    let name = Proxy::start(servers[0].port).await;
    let store = RedisStore::connect(&format!("redis://127.0.0.1:{}", name.port)).await.unwrap();
    name.point_at(sharding.port);
    servers[0].ask::<()>("CLIENT KILL TYPE normal");
    nobody_is_signed_out(&Sessions::new(store)).await;
    assert!(servers.iter().all(|server| !server.keys().is_empty()));
}

#[tokio::test]
#[ignore = "needs redis-server and nutcracker"]
async fn wide_loads_still_share_a_call_behind_a_proxy_with_one_server() {
    let server = [Redis::start("")];
    let proxy = Twemproxy::start(&server, &[]);
    let sessions = Sessions::new(RedisStore::connect(&proxy.url()).await.unwrap());
    nobody_is_signed_out(&sessions).await;
    let calls = server[0].info("cmdstat_evalsha:calls");
    assert!(calls < 250, "{calls} calls for 1,320 reads");
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server and nutcracker"]
async fn wide_a_proxy_that_ignores_hash_tags_or_lacks_wait_is_refused() {
    let servers = three();
    for hash in ["hash: fnv1a_64", "hash: murmur"] {
        let proxy = Twemproxy::start(&servers, &[hash]);
        assert!(refusal(RedisStore::builder(), &proxy.url()).await.contains(HASH_TAGS));
    }
    let proxy = Twemproxy::start(&servers, &[HASH_TAGS]);
    assert!(refusal(RedisStore::builder().replica_acks(1), &proxy.url()).await.contains("WAIT"));
    assert!(servers.iter().all(|server| server.keys().is_empty()));
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server and nutcracker"]
async fn wide_a_dead_server_behind_a_proxy_is_an_outage_for_its_shards_alone() {
    let mut servers = three();
    let proxy = Twemproxy::start(&servers, &[HASH_TAGS, "hash: murmur"]);
    let cookies = Site::on(RedisStore::connect(&proxy.url()).await.unwrap()).await.logins(32).await;
    let lost = servers[1].keys().iter().filter(|key| !key.ends_with("index")).count();
    servers[1].process.kill();

    let site = Site::on(RedisStore::connect(&proxy.url()).await.unwrap()).await;
    let statuses = join_all(cookies.iter().map(|cookie| site.status(cookie, "GET /me"))).await;
    let count = |status| statuses.iter().filter(|found| **found == status).count();
    assert_eq!((count(503), count(200)), (lost, 32 - lost));
    assert_eq!(site.status("", "GET /health").await, 503);
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_node_of_a_cluster_is_refused_unless_it_is_the_only_one() {
    let cluster = Cluster::start(false, Redis::start);
    for node in &cluster.nodes {
        assert!(refusal(RedisStore::builder(), &node.url()).await.contains("redis+cluster://"));
    }
    let only = Redis::start("cluster-enabled yes");
    only.run::<()>(redis::cmd("CLUSTER").arg("ADDSLOTS").arg(Vec::from_iter(0..16_384))).unwrap();
    wait_until("the Cluster is up", || only.says("CLUSTER INFO", "cluster_state:ok"));
    nobody_is_signed_out(&Sessions::new(RedisStore::connect(&only.url()).await.unwrap())).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server and lua5.4"]
async fn the_scripts_run_on_lua_5_4() {
    let server = Lua54::start();
    let store = RedisStore::connect(&server.url()).await.unwrap();
    nobody_is_signed_out(&Sessions::new(store.clone())).await;
    check(store).await.unwrap();
}
