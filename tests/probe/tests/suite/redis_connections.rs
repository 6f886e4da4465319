//! Passwords that rotate, the time limit of a connection, and readiness without a replica.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use hallpass::{ErrorKind, Sessions};
use hallpass_redis::RedisStore;
use hallpass_redis::bb8_redis::{RedisConnectionManager, bb8};
use hallpass_servers::{Cluster, Proxy, Redis, Sentinel};

use crate::support::{Site, sign_in};

fn rotate(servers: &[Redis], password: &str) {
    for server in servers {
        server.ask::<()>(&format!("ACL SETUSER app on resetpass >{password} ~* +@all"));
        server.ask::<()>("CLIENT KILL USER app");
    }
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn the_probe_reads_its_password_file_for_each_connection() {
    let redis = [Redis::start("")];
    let file = format!("{}/password-{}", env!("CARGO_TARGET_TMPDIR"), redis[0].port);
    rotate(&redis, "first");
    std::fs::write(&file, "first\n").unwrap();
    let (_process, site) =
        Site::spawn(&format!("--store redis://app@{} --password-file {file}", redis[0].address()));
    let cookie = site.login("alice").await;

    rotate(&redis, "second");
    assert_eq!(site.status(&cookie, "GET /me").await, 503);
    std::fs::remove_file(&file).unwrap();
    assert_eq!(site.status(&cookie, "GET /me").await, 503);
    std::fs::write(&file, "second").unwrap();
    assert_eq!(site.text(&cookie, "GET /me").await, "alice");
    std::fs::remove_file(&file).unwrap();
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn every_node_and_every_pooled_connection_gets_the_present_password() {
    let (cluster, group) = (Cluster::start(false, Redis::start), Sentinel::start());
    for (url, nodes, acks) in [(cluster.url(), &cluster.nodes, 0), (group.url(), &group.nodes, 2)] {
        let password = Arc::new(Mutex::new("first"));
        rotate(nodes, "first");
        let present = password.clone();
        let builder = RedisStore::builder().replica_acks(acks).password_from(move || {
            std::future::ready(Ok::<_, String>(present.lock().unwrap().to_string()))
        });
        let sessions =
            Sessions::new(builder.connect(&url.replace("://", "://app@")).await.unwrap());
        sessions.check_replication().await.unwrap();
        *password.lock().unwrap() = "second";
        rotate(nodes, "second");
        sessions.check_replication().await.unwrap();
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_password_source_that_fails_or_hangs_and_a_slow_server_are_named() {
    let redis = Redis::start("requirepass hunter2");
    let short = || RedisStore::builder().connect_timeout(Duration::from_millis(200));
    let link = Proxy::start(redis.port).await;
    link.delay_setup(Duration::from_secs(2));
    for (builder, url, cause) in [
        (short().password_from(async || Err("the vault is sealed")), redis.url(), "is sealed"),
        (
            short().password_from(std::future::pending::<Result<String, String>>),
            redis.url(),
            "connect_timeout",
        ),
        (short(), format!("redis://:hunter2@127.0.0.1:{}", link.port), "connect_timeout"),
    ] {
        let error = builder.connect(&url).await.unwrap_err();
        assert!(
            error.kind() == ErrorKind::Store && format!("{error:#}").contains(cause),
            "{error:#}"
        );
    }

    let pool =
        bb8::Pool::builder().build_unchecked(RedisConnectionManager::new(redis.url()).unwrap());
    let builder = RedisStore::builder().password_from(async || Ok::<_, String>("hunter2".into()));
    assert_eq!(builder.with_pool(pool).await.unwrap_err().kind(), ErrorKind::Misuse);
    let never = RedisStore::builder().connect_timeout(Duration::ZERO).connect(&redis.url()).await;
    assert_eq!(never.unwrap_err().kind(), ErrorKind::Misuse);
}

// spec: STORE-11
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_server_without_its_replica_is_ready_and_degraded() {
    let primary = Redis::start("");
    let mut replica = Redis::start(&format!("replicaof 127.0.0.1 {}", primary.port));
    let store = RedisStore::builder().replica_acks(1).connect(&primary.url()).await.unwrap();
    let sessions = Sessions::new(store);
    let site = Site::of(sessions.clone()).await;
    while sessions.check_replication().await.is_err() {}

    replica.process.kill();
    let error = sessions.check_replication().await.unwrap_err();
    assert!(format!("{error:#}").contains("too few replicas"), "{error:#}");
    assert_eq!(site.status("", "GET /health").await, 200);
    let cookie = sign_in(&sessions, "alice").await;
    assert_eq!(site.text(&cookie, "GET /me").await, "alice");
    assert_eq!(site.status(&cookie, "POST /logout").await, 503);
}
