//! Servers that may be behind.

use std::time::{Duration, Instant};

use futures_util::future::join_all;
use hallpass::{ErrorKind, Sessions, Settings};
use hallpass_mysql::MySqlStore;
use hallpass_redis::RedisStore;
use hallpass_servers::{MariaDb, Proxy, Redis, Splitter, free_port, wait_until};
use sqlx::MySqlPool;

use super::database::Database;
use crate::support::Site;

// spec: ACT-1, STORE-1
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_proxy_that_sends_reads_to_a_replica_gets_none_to_send() {
    // Some proxies take whatever they do not know for a read.
    for (also, appears_later) in [(&[][..], false), (&["GETEX"], false), (&["GETEX"], true)] {
        let primary = Redis::start("");
        let replica = Redis::start(&format!("replicaof 127.0.0.1 {}", primary.port));
        let (splitter, name) =
            (Splitter::start(&primary, &replica, also), Proxy::start(primary.port).await);
        let connect = async |port| {
            Site::on(RedisStore::connect(&format!("redis://127.0.0.1:{port}")).await.unwrap()).await
        };
        let early = connect(name.port).await;
        let cookie = early.login("alice").await;
        early.text(&cookie, "POST /add/n").await;
        let is_caught_up =
            || replica.info("slave_repl_offset") == primary.info("master_repl_offset");
        wait_until("the replica has it", || replica.keys().len() == 2 && is_caught_up());
        replica.ask::<()>(&format!("REPLICAOF 127.0.0.1 {}", free_port()));
        name.point_at(splitter.port);
        primary.ask::<()>("CLIENT KILL TYPE normal");

        let site = if appears_later { early } else { connect(splitter.port).await };
        for sum in ["2", "3", "4"] {
            site.text(&cookie, "POST /add/n").await;
            assert_eq!(site.text(&cookie, "GET /data/n").await, sum);
        }
        let scripts = primary.info("cmdstat_evalsha:calls");
        site.text(&cookie, "GET /me").await;
        assert_eq!(primary.info("cmdstat_evalsha:calls") - scripts, also.len() as u64);
        Sessions::new(RedisStore::connect(&primary.url()).await.unwrap())
            .revoke_user("alice")
            .await
            .unwrap();
        assert_eq!(site.status(&cookie, "GET /me").await, 401);
    }
}

// spec: STORE-1
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB with Galera"]
async fn wide_each_node_of_a_galera_cluster_sees_what_the_other_has_just_done() {
    let nodes = MariaDb::galera().map(|node| Database::MySql(node.into()));
    const SYNCED: i64 = 4;
    let status = |name| {
        format!(
            "SELECT CAST(variable_value AS SIGNED) FROM information_schema.global_status \
            WHERE variable_name = '{name}'"
        )
    };
    // A node greets before it has caught up, and its donor takes a moment to rejoin.
    for node in &nodes {
        let mut admin = node.admin().await;
        let started = Instant::now();
        while admin.run(&status("wsrep_local_state")).await != Some(SYNCED) {
            assert!(started.elapsed() < Duration::from_secs(60), "the node does not catch up");
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
        assert_eq!(admin.run(&status("wsrep_cluster_size")).await, Some(2));
    }
    // Each call waits for both nodes, and a write for its rivals on the other. That is not timed.
    let patient = async |node: &Database| {
        let mut settings = Settings::default();
        settings.store_deadline = Duration::from_secs(30);
        Site::of(Sessions::builder(node.store().await).settings(settings).build().unwrap()).await
    };
    let sites = [patient(&nodes[0]).await, patient(&nodes[1]).await];
    let shared = sites[0].login("shared").await;
    join_all((0..4).map(async |client| {
        let (here, there) = (sites[client % 2], sites[1 - client % 2]);
        for n in 0..75 {
            let cookie = here.login(&format!("{client}-{n}")).await;
            there.text(&cookie, "GET /me").await;
            here.text(&cookie, "POST /logout").await;
            assert_eq!(there.status(&cookie, "GET /me").await, 401);
            here.text(&shared, "POST /add/n").await;
        }
    }))
    .await;
    assert_eq!(sites[0].text(&shared, "GET /data/n").await, "300");

    // This holds back what the second node has received.
    let (hasty, mut admin) = (Site::on(nodes[1].store().await).await, nodes[1].admin().await);
    admin.run("FLUSH TABLES WITH READ LOCK").await;
    sites[0].text(&shared, "POST /logout").await;
    tokio::time::sleep(Duration::from_millis(50)).await;
    assert_eq!(hasty.status(&shared, "GET /me").await, 503);
    admin.run("UNLOCK TABLES").await;
    assert_eq!(sites[1].status(&shared, "GET /me").await, 401);

    let with_pool =
        async || MySqlStore::with_pool(MySqlPool::connect(&nodes[1].url()).await.unwrap()).await;
    let error = with_pool().await.unwrap_err();
    assert!(error.kind() == ErrorKind::Misuse && error.to_string().contains("wsrep_sync_wait"));
    admin.run("SET GLOBAL wsrep_sync_wait = 7").await;
    assert_eq!(Site::on(with_pool().await.unwrap()).await.status(&shared, "GET /me").await, 401);
}
