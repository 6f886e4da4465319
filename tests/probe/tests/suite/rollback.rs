//! Restarts and failovers that take Redis back in time.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use hallpass::{Changes, Sessions};
use hallpass_redis::RedisStore;
use hallpass_servers::{Cluster, Proxy, Redis, Sentinel, wait_until};
use hallpass_testkit::ManualClock;
use tokio::task::block_in_place;

use crate::support::{Site, eventually, sign_in, start_up_log};

async fn site(url: &str) -> Site {
    Site::on(RedisStore::connect(url).await.unwrap()).await
}

/// Cookies that `site` is about to end in every way, and one that stays.
async fn sign_everyone_in(site: Site) -> ([String; 5], String) {
    let mut cookies = Vec::new();
    for user in ["leaves", "banned", "demoted&roles=admin", "returns", "makes-way"] {
        cookies.push(site.login(user).await);
    }
    (cookies.try_into().unwrap(), site.login("stays").await)
}

async fn end_them(site: Site, [leaves, _, demoted, returns, makes_way]: &[String; 5]) {
    site.text(leaves, "POST /logout").await;
    assert_eq!(site.text("", "POST /revoke-user?user=banned").await, "1");
    site.text(demoted, "POST /roles?roles=reader").await;
    site.text(returns, "POST /login?user=returns").await;
    site.text(makes_way, "POST /login?user=another").await;
}

/// Asks without a pause from the first moment, so that no answer in between goes unseen.
async fn assert_never_admits(site: Site, cookies: &[String]) {
    for cookie in cookies {
        eventually("it answers", async || match site.status(cookie, "GET /me").await {
            503 => false,
            status => (assert_eq!(status, 401), true).1,
        })
        .await;
    }
}

// spec: JOUR-1, JOUR-2, JOUR-4, JOUR-7, JOUR-8
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_restart_from_a_snapshot_signs_nobody_in_again_on_any_server() {
    let mut redis = Redis::start("save 3600 1");
    let events = Arc::new(Mutex::new(Vec::new()));
    let heard = events.clone();
    let sessions = Sessions::builder(RedisStore::connect(&redis.url()).await.unwrap())
        .on_event(move |event| heard.lock().unwrap().push(event.kind.name()));
    let (own, other) = (Site::of(sessions.build().unwrap()).await, site(&redis.url()).await);
    let (ended, stays) = sign_everyone_in(own).await;
    redis.ask::<()>("SAVE");
    end_them(own, &ended).await;

    // The first time, the server that ended them gets no request.
    for asked in [other, own] {
        block_in_place(|| redis.restart());
        assert_never_admits(asked, &ended).await;
        asked.recovers(std::slice::from_ref(&stays)).await;
    }
    eventually("the event", async || events.lock().unwrap().contains(&"rollback")).await;

    let later = other.login("banned").await;
    redis.ask::<()>("SAVE");
    block_in_place(|| redis.restart());
    own.recovers(&[later, stays]).await;
}

// spec: JOUR-5
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_revocation_of_everyone_is_replayed() {
    let (mut redis, clock) = (Redis::start(""), ManualClock::new());
    let start = async || {
        let store = RedisStore::connect(&redis.url()).await.unwrap();
        Sessions::builder(store).clock(clock.clone()).build().unwrap()
    };
    let (own, other) = (start().await, start().await);
    for n in 0..300 {
        sign_in(&own, &format!("user{n}")).await;
        clock.advance(Duration::from_secs(1));
    }
    sign_in(&own.in_realm("another").unwrap(), "alice").await;
    redis.ask::<()>("SAVE");
    assert_eq!(own.revoke_everyone().await.unwrap(), 300);
    block_in_place(|| redis.restart());
    hallpass_testkit::sign_in(&other, "later", Changes::new()).await.unwrap();
    eventually("they are gone", async || other.count().await.unwrap() == 1).await;
    assert_eq!(other.list("later").await.unwrap().len(), 1);
    assert_eq!(other.in_realm("another").unwrap().count().await.unwrap(), 1);
}

// spec: JOUR-6
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_logout_whose_first_reply_was_lost_is_replayed_too() {
    let mut redis = Redis::start("");
    let proxy = Proxy::start(redis.port).await;
    let store = RedisStore::connect(&format!("redis://127.0.0.1:{}", proxy.port)).await.unwrap();
    let sessions = Sessions::new(store);
    let site = Site::of(sessions.clone()).await;
    let cookie = site.login("alice").await;
    let session = crate::support::session(&sessions, &cookie).await.unwrap();
    redis.ask::<()>("SAVE");
    // A connection that has been idle is tested first, and that reply passes.
    tokio::time::sleep(Duration::from_millis(200)).await;
    proxy.cut_after(1);
    session.logout().await.unwrap_err();
    assert_eq!(redis.keys(), [""; 0]);
    site.text(&cookie, "POST /logout").await;
    tokio::time::sleep(Duration::from_millis(1500)).await;
    block_in_place(|| redis.restart());
    assert_never_admits(site, &[cookie]).await;
}

/// Keeps all that `primary` does from now on from its replicas, which still take it for their primary.
fn starve(primary: &Redis) {
    primary.ask::<()>("ACL SETUSER default -psync -sync");
    primary.ask::<()>("CLIENT KILL TYPE replica");
}

async fn fail_over(url: &str, nodes: &mut [Redis], promote: impl FnOnce(&mut [Redis])) {
    let (own, other) = (site(url).await, site(url).await);
    let ((ended, stays), more) = (sign_everyone_in(own).await, own.logins(12).await);
    wait_until("the replicas have the logins", || {
        let followers = nodes.iter().filter(|it| it.says("INFO replication", "role:slave"));
        let port = format!("master_port:{}", nodes[0].port);
        followers
            .filter(|it| it.says("INFO replication", &port))
            .all(|it| it.keys() == nodes[0].keys())
    });
    starve(&nodes[0]);
    end_them(own, &ended).await;
    for cookie in &more {
        own.text(cookie, "POST /logout").await;
    }
    block_in_place(|| promote(nodes));
    for asked in [other, own] {
        assert_never_admits(asked, &[&ended[..], &more].concat()).await;
        asked.recovers(std::slice::from_ref(&stays)).await;
    }
}

// spec: JOUR-7, JOUR-8
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_sentinel_failover_signs_nobody_in_again() {
    let mut group = Sentinel::start();
    fail_over(&group.url(), &mut group.nodes, |nodes| {
        nodes[0].process.kill();
        wait_until("a promotion", || nodes[1..].iter().any(|it| it.says("INFO", "role:master")));
    })
    .await;
}

// spec: JOUR-7, JOUR-8
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_cluster_failover_signs_nobody_in_again() {
    let mut cluster = Cluster::start(true, Redis::start);
    fail_over(&cluster.url(), &mut cluster.nodes, |nodes| {
        nodes[0].process.kill();
        wait_until("a promotion", || nodes[3].says("INFO", "role:master"));
    })
    .await;
}

// spec: JOUR-7
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_planned_failover_under_load_leaves_no_logout_undone() {
    let group = Sentinel::start();
    let (own, other) = (site(&group.url()).await, site(&group.url()).await);
    let cookies = own.logins(300).await;
    group.sentinels[0].ask::<()>("SENTINEL FAILOVER main");
    for cookie in &cookies {
        while own.status(cookie, "POST /logout").await != 200 {}
        tokio::time::sleep(Duration::from_millis(8)).await;
    }
    let heir = group.nodes[1..].iter().find(|it| it.says("INFO", "role:master")).unwrap();
    eventually("the new primary is empty", async || heir.keys().is_empty()).await;
    assert_never_admits(other, &cookies).await;
}

// spec: JOUR-9
#[test]
#[ignore = "needs redis-server"]
fn start_up_warns_of_snapshots_alone() {
    for (config, warns) in
        [("save 3600 1", true), ("save 3600 1\nappendonly yes", false), ("", false)]
    {
        let redis = Redis::start(config);
        let log = start_up_log(&format!("--store {}", redis.url()), &[]);
        assert_eq!(
            (log.contains("snapshots only"), log.contains("listening")),
            (warns, true),
            "{log}"
        );
    }
}
