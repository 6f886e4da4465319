//! Clusters, Sentinel groups and replicas that are not set up the usual way.

use std::time::Duration;

use hallpass::store::Shard;
use hallpass::{ErrorKind, Sessions};
use hallpass_redis::RedisStore;
use hallpass_servers::{Certificates, Cluster, Proxy, Redis, free_port, wait_until};
use tokio::task::block_in_place;

use crate::support::{Site, Traffic, session, sign_in};

async fn health(builder: hallpass_redis::RedisStoreBuilder, url: &str) -> Result<(), String> {
    let store = builder.connect(url).await.map_err(|error| format!("{error:#}"))?;
    Sessions::new(store).check_health().await.map_err(|error| format!("{error:#}"))
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_tls_cluster_is_verified_by_the_name_in_the_url() {
    let certificates = Certificates::naming("localhost");
    let cluster = Cluster::start(false, |config| Redis::with_tls(&certificates, config));
    let trusting = || RedisStore::builder().root_certificates(certificates.pem("ca"));
    let port = cluster.nodes[0].port;
    health(trusting(), &format!("rediss+cluster://localhost:{port}")).await.unwrap();
    let by_address = health(trusting(), &format!("rediss+cluster://127.0.0.1:{port}")).await;
    assert!(by_address.unwrap_err().contains("certificate"));
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_tls_cluster_node_is_verified_by_the_name_that_it_announces_and_no_other() {
    let (seed, named) = (Certificates::naming("localhost"), Certificates::naming("node.invalid"));
    let authorities = [seed.pem("ca"), named.pem("ca")].concat();
    seed.trust(&authorities);
    named.trust(&authorities);
    let started = std::cell::Cell::new(false);
    let cluster = Cluster::start(false, |config| {
        Redis::with_tls(if started.replace(true) { &named } else { &seed }, config)
    });
    let url = format!("rediss+cluster://localhost:{}", cluster.nodes[0].port);
    let trusting = || RedisStore::builder().root_certificates(authorities.clone());
    assert!(health(trusting(), &url).await.unwrap_err().contains("certificate"));

    for node in &cluster.nodes[1..] {
        node.ask::<()>("CONFIG SET cluster-announce-hostname node.invalid");
    }
    wait_until("the names have spread", || {
        cluster.nodes[0].ask::<String>("CLUSTER NODES").matches("node.invalid").count() == 2
    });
    health(trusting(), &url).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_cluster_that_gives_no_endpoints_is_reached_by_its_addresses() {
    let cluster = Cluster::start(false, |config| {
        Redis::start(&format!("{config}cluster-preferred-endpoint-type hostname"))
    });
    let slots = cluster.nodes[0].ask::<redis::Value>("CLUSTER SLOTS");
    assert!(format!("{slots:?}").contains('?'), "{slots:?}");
    let site = Site::on(RedisStore::connect(&cluster.url()).await.unwrap()).await;
    let cookies = site.logins(12).await;

    // The redirect names no host either.
    let traffic = Traffic::start(site, &cookies);
    let key = cluster.nodes[0].keys().remove(0);
    let slot = cluster.nodes[0].ask(&format!("CLUSTER KEYSLOT {key}"));
    block_in_place(|| cluster.move_slot(slot, 0, 1));
    site.recovers(&cookies).await;
    for tally in traffic.stop().await {
        tally.assert_kept_once(site).await;
    }
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_majority_of_a_rebuilt_sentinel_group_is_believed() {
    let (old, new) = (Redis::start(""), Redis::start(""));
    let config =
        format!("sentinel monitor main 127.0.0.1 {} 3\nsentinel config-epoch main 7", old.port);
    let mut sentinels = [(); 3].map(|()| Redis::sentinel(&config));
    let hosts = sentinels.each_ref().map(Redis::address).join(",");
    let site =
        Site::on(RedisStore::connect(&format!("redis+sentinel://{hosts}/main")).await.unwrap())
            .await;

    sentinels[2].process.kill();
    for sentinel in &sentinels[..2] {
        sentinel.ask::<()>("SENTINEL REMOVE main");
        sentinel.ask::<()>(&format!("SENTINEL MONITOR main 127.0.0.1 {} 2", new.port));
    }
    drop(old);
    let elsewhere = Site::on(RedisStore::connect(&new.url()).await.unwrap()).await;
    site.recovers(&elsewhere.logins(1).await).await;
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_majority_of_the_url_that_is_a_minority_of_the_group_is_not_believed() {
    let (old, new) = (Redis::start(""), Redis::start(""));
    let unreachable =
        (1..5).map(|n| format!("\nsentinel known-sentinel main 127.0.0.1 {} {n:040}", free_port()));
    let unreachable: String = unreachable.collect();
    let mut sentinels = [(&old, 1), (&old, 1), (&new, 2)].map(|(primary, epoch)| {
        let watch = format!("sentinel monitor main 127.0.0.1 {} 3", primary.port);
        Redis::sentinel(&format!("{watch}\nsentinel config-epoch main {epoch}{unreachable}"))
    });
    let hosts = sentinels.each_ref().map(Redis::address).join(",");
    let site =
        Site::on(RedisStore::connect(&format!("redis+sentinel://{hosts}/main")).await.unwrap())
            .await;
    let cookie = site.login("alice").await;
    sentinels[2].process.kill();
    tokio::time::sleep(std::time::Duration::from_millis(1500)).await;
    assert_eq!((site.status(&cookie, "GET /me").await, old.keys().len()), (200, 0));
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_name_is_followed_when_its_old_server_answers_masterdown() {
    let (old, new) = (Redis::start("replica-serve-stale-data no"), Redis::start(""));
    let name = Proxy::start(old.port).await;
    let store = RedisStore::connect(&format!("redis://127.0.0.1:{}", name.port)).await.unwrap();
    let cookies = Site::on(RedisStore::connect(&new.url()).await.unwrap()).await.logins(1).await;

    old.ask::<()>(&format!("REPLICAOF 127.0.0.1 {}", free_port()));
    let error = session(&Sessions::new(store.clone()), &cookies[0]).await.unwrap_err();
    assert!(format!("{error:#}").to_uppercase().contains("MASTERDOWN"), "{error:#}");
    name.point_at(new.port);
    Site::on(store).await.recovers(&cookies).await;
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_connection_may_take_longer_than_a_request() {
    let redis = Redis::start("user slow on >secret ~* +@all");
    let link = Proxy::start(redis.port).await;
    link.delay_setup(Duration::from_millis(2500));
    let url = format!("redis://slow:secret@127.0.0.1:{}", link.port);
    let site = Site::on(RedisStore::connect(&url).await.unwrap()).await;
    let cookies = site.logins(1).await;
    redis.ask::<()>("CLIENT KILL TYPE normal");
    // The attempt goes on without the request that began it, and serves a much later one.
    assert_eq!(site.status(&cookies[0], "GET /me").await, 503);
    tokio::time::sleep(Duration::from_millis(2500)).await;
    assert_eq!(site.status(&cookies[0], "GET /me").await, 200);
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_primary_below_min_replicas_to_write_fails_reads_and_signs_nobody_out() {
    let redis = Redis::start("");
    let store = RedisStore::connect(&redis.url()).await.unwrap();
    let sessions = Sessions::new(store.clone());
    let cookie = sign_in(&sessions, "alice").await;
    session(&sessions, &cookie).await.unwrap();

    redis.ask::<()>("CONFIG SET min-replicas-to-write 1");
    let error = session(&sessions, &cookie).await.unwrap_err();
    assert!(error.kind() == ErrorKind::Store && format!("{error:#}").contains("NOREPLICAS"));
    let nothing = hallpass::store::Load::new(hallpass::Handle::new(Shard::FIRST, [0; 16]));
    hallpass::store::Store::load(&store, nothing).await.unwrap_err();
    sessions.check_health().await.unwrap_err();

    redis.ask::<()>("CONFIG SET min-replicas-to-write 0");
    assert!(session(&sessions, &cookie).await.unwrap().user().is_some());
}
