//! What goes wrong with Redis in production.

use std::time::Duration;

use futures_util::future::join_all;
use hallpass::{ErrorKind, Sessions, Settings};
use hallpass_redis::RedisStore;
use hallpass_servers::{Call, Cluster, Proxy, Redis, Sentinel, wait_until};
use tokio::task::block_in_place;
use tokio::time::sleep;

use crate::support::{Site, Traffic, session, sign_in};

async fn site(url: &str, acks: u16) -> Site {
    Site::on(RedisStore::builder().replica_acks(acks).connect(url).await.unwrap()).await
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_restart_a_killed_connection_and_a_script_flush_heal() {
    let mut redis = Redis::start("appendonly yes\nappendfsync always");
    let site = site(&redis.url(), 0).await;
    let cookies = site.logins(4).await;
    let traffic = Traffic::start(site, &cookies);
    for fault in ["SCRIPT FLUSH", "CLIENT KILL TYPE normal", "restart"] {
        sleep(Duration::from_millis(200)).await;
        block_in_place(|| if fault == "restart" { redis.restart() } else { redis.ask(fault) });
        site.recovers(&cookies).await;
    }
    for tally in traffic.stop().await {
        tally.assert_kept_once(site).await;
    }
    // A connection that died while idle costs no request.
    redis.ask::<()>("CLIENT KILL TYPE normal");
    site.login("alice").await;
    redis.ask::<()>("CLIENT KILL TYPE normal");
    sleep(Duration::from_millis(200)).await;
    assert_eq!(site.text("", "POST /revoke-user?user=alice").await, "1");
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_primary_that_became_a_replica_is_an_outage_and_no_logout() {
    let redis = Redis::start("");
    let sessions = Sessions::new(RedisStore::connect(&redis.url()).await.unwrap());
    let cookie = sign_in(&sessions, "alice").await;
    let slow = session(&sessions, &cookie).await.unwrap();
    redis.ask::<()>("FLUSHALL");
    redis.ask::<()>(&format!("REPLICAOF 127.0.0.1 {}", hallpass_servers::free_port()));
    for error in [
        session(&sessions, &cookie).await.unwrap_err(),
        slow.insert("k", &1).await.unwrap_err(),
        sessions.list("alice").await.unwrap_err(),
        RedisStore::connect(&redis.url()).await.unwrap_err(),
    ] {
        assert!(
            error.kind() == ErrorKind::Store
                && format!("{error:?}").to_lowercase().contains("read"),
            "{error:?}"
        );
    }
}

// spec: STORE-11, STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn connections_that_fall_silent_are_replaced_pooled_ones_too() {
    let primary = Redis::start("");
    let _replica = Redis::start(&format!("replicaof 127.0.0.1 {}", primary.port));
    let proxy = Proxy::start(primary.port).await;
    let site = site(&format!("redis://127.0.0.1:{}", proxy.port), 1).await;
    while site.status("", "POST /revoke-user?user=nobody").await != 200 {}
    let cookies = site.logins(32).await;
    join_all(cookies[..16].iter().map(|cookie| site.text(cookie, "POST /logout"))).await;
    proxy.silence();
    site.recovers(&cookies[16..]).await;
    for cookie in &cookies[16..20] {
        site.text(cookie, "POST /logout").await;
    }
}

// spec: STORE-5
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_shards_last_session_can_change_and_end_while_its_slot_is_about_to_move() {
    let cluster = Cluster::start(false, Redis::start);
    let store = RedisStore::connect(&cluster.url()).await.unwrap();
    let mut settings = Settings::default();
    settings.signed_in.absolute *= 2;
    let site = Site::on(store.clone()).await;
    let longer = Site::of(Sessions::builder(store).settings(settings).build().unwrap()).await;
    for (user, end) in [("alice", "POST /logout"), ("bob", "POST /revoke")] {
        let cookie = site.login(user).await;
        let listing: serde_json::Value = site.text(&cookie, "GET /sessions").await.parse().unwrap();
        let end = &format!("{end}?handle={}", listing[0]["handle"].as_str().unwrap());
        let from = cluster.nodes.iter().position(|node| !node.keys().is_empty()).unwrap();
        let slot =
            cluster.nodes[from].ask(&format!("CLUSTER KEYSLOT {}", cluster.nodes[from].keys()[0]));
        cluster.open_slot(slot, from, (from + 1) % 3);
        for server in [longer, site] {
            server.text(&cookie, "GET /me").await;
        }
        site.text(&cookie, end).await;
        assert!(cluster.nodes.iter().all(|node| node.keys().is_empty()));
    }
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_cluster_node_that_is_out_of_touch_is_not_believed() {
    let (cluster, loner) =
        (Cluster::start(false, Redis::start), Redis::start("cluster-enabled yes"));
    loner.ask::<()>("CLUSTER ADDSLOTS 0");
    let site = site(&cluster.url().replace("://", &format!("://{},", loner.address())), 0).await;
    assert_eq!(site.status("", "GET /health").await, 200);
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_sentinel_that_missed_a_failover_is_not_believed_when_the_others_fall_silent() {
    let (old, new) = (Redis::start(""), Redis::start(""));
    let [stale, current] = [(&old, 1), (&new, 2)].map(|(primary, epoch)| {
        Redis::sentinel(&format!(
            "sentinel monitor main 127.0.0.1 {} 2\nsentinel config-epoch main {epoch}",
            primary.port
        ))
    });
    let site =
        site(&format!("redis+sentinel://{},{}/main", stale.address(), current.address()), 0).await;
    let cookie = site.login("alice").await;
    drop(current);
    sleep(Duration::from_millis(1500)).await;
    assert_eq!((site.status(&cookie, "GET /me").await, old.keys().len()), (200, 0));
}

// spec: STORE-8
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn moving_slots_loses_no_session_and_repeats_no_write() {
    let cluster = Cluster::start(false, Redis::start);
    let site = site(&cluster.url(), 0).await;
    let cookies = site.logins(12).await;
    let traffic = Traffic::start(site, &cookies);
    let mut moved = 0;
    for from in [0, 1, 2, 0] {
        for key in cluster.nodes[from].keys().iter().filter(|key| key.ends_with("index")) {
            let slot = cluster.nodes[from].ask(&format!("CLUSTER KEYSLOT {key}"));
            block_in_place(|| cluster.move_slot(slot, from, (from + 1) % 3));
            moved += 1;
        }
    }
    assert!(moved >= 24);
    for tally in traffic.stop().await {
        assert!(tally.done > 0);
        tally.assert_kept_once(site).await;
    }
}

/// Takes `nodes[0]` away just after some logouts, and waits for one of `heirs` to take over.
async fn fail_over(url: &str, nodes: &mut [Redis], heirs: &[usize], hang: bool) {
    let site = site(url, heirs.len() as u16).await;
    let (ended, cookies) = (site.logins(24).await, site.logins(12).await);
    let traffic = Traffic::start(site, &cookies);
    for cookie in &ended {
        site.text(cookie, "POST /logout").await;
    }
    if hang {
        nodes[0].process.hang()
    } else {
        nodes[0].process.kill()
    }
    block_in_place(|| {
        wait_until("a promotion", || {
            heirs.iter().any(|n| nodes[*n].says("INFO replication", "role:master"))
        });
    });
    site.recovers(&cookies).await;
    for cookie in &ended {
        assert_eq!(site.status(cookie, "GET /me").await, 401);
    }
    assert!(traffic.stop().await.iter().any(|tally| tally.unavailable > 0));
}

macro_rules! failovers {
    ($($name:ident: $start:expr, $heirs:expr, $hang:expr;)+) => {$(
        // spec: STORE-11, HTTP-7
        #[tokio::test(flavor = "multi_thread")]
        #[ignore = "needs redis-server"]
        async fn $name() {
            let mut group = $start;
            fail_over(&group.url(), &mut group.nodes, &$heirs, $hang).await;
        }
    )+};
}

failovers! {
    a_killed_sentinel_primary_is_replaced: Sentinel::start(), [1, 2], false;
    a_hung_sentinel_primary_is_replaced: Sentinel::start(), [1, 2], true;
    a_killed_cluster_primary_is_replaced: Cluster::start(true, Redis::start), [3], false;
    a_hung_cluster_primary_is_replaced: Cluster::start(true, Redis::start), [3], true;
}

// spec: STORE-11
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn no_revocation_is_done_before_the_replica_has_it_not_even_a_retried_one() {
    let primary = Redis::start("");
    let replica = Redis::start(&format!("replicaof 127.0.0.1 {}", primary.port));
    let (site, other_server) = (site(&primary.url(), 1).await, site(&primary.url(), 1).await);
    block_in_place(|| {
        wait_until("the replica is up", || primary.says("INFO replication", "state=online"))
    });
    while site.status("", "POST /revoke-user?user=nobody").await != 200 {}

    let (alice, bob, carol) =
        (site.login("alice").await, site.login("bob").await, site.login("carol").await);
    let (dave, erin) = (site.login("dave").await, site.login("erin").await);
    site.login("carol").await;
    site.login("dave").await;
    let sessions: serde_json::Value =
        serde_json::from_str(&site.text(&dave, "GET /sessions").await).unwrap();
    let by_handle = format!("POST /revoke?handle={}", sessions[1]["handle"].as_str().unwrap());
    let revocations = [
        (&alice, "POST /logout"),
        (&bob, "POST /revoke-user?user=bob"),
        (&carol, "POST /revoke-others"),
        (&dave, &by_handle),
    ];

    replica.process.hang();
    for server in [site, other_server] {
        let attempts = join_all(revocations.map(|(cookie, line)| server.send(cookie, line)));
        let reads = async {
            for _ in 0..10 {
                assert_eq!(server.status(&erin, "GET /me").await, 200, "WAIT blocked a read");
            }
        };
        for answer in tokio::join!(attempts, reads).0 {
            assert_eq!((answer.status, answer.set_cookie()), (503, None));
        }
    }
    replica.process.resume();
    for (cookie, line) in revocations {
        other_server.text(cookie, line).await;
    }
    assert_eq!(replica.keys(), primary.keys());
}

// spec: STORE-10
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn no_session_escapes_its_users_revocation_under_eviction() {
    let redis = Redis::start("maxmemory-policy allkeys-random");
    let sessions = Sessions::new(RedisStore::connect(&redis.url()).await.unwrap());
    let mut cookies = Vec::new();
    for n in 0..500 {
        cookies.push(sign_in(&sessions, &format!("user{}", n % 100)).await);
    }
    redis.ask::<()>(&format!("CONFIG SET maxmemory {}", redis.info("used_memory") + 100_000));
    while redis.info("evicted_keys") < 300 {
        redis.ask::<()>(&format!(
            "SET filler{} {}",
            redis.info("total_commands_processed"),
            "x".repeat(2000)
        ));
    }
    redis.ask::<()>("CONFIG SET maxmemory 0");
    let live = async || {
        let found = join_all(cookies.iter().map(|cookie| session(&sessions, cookie))).await;
        found.into_iter().filter(|session| session.as_ref().unwrap().user().is_some()).count()
    };
    let records =
        redis.keys().iter().filter(|key| key.contains("}:") && !key.ends_with("index")).count();
    let before = live().await;
    assert!(0 < before && before < records, "no record outlived its index: {before} of {records}");
    let mut revoked = 0;
    for n in 0..100 {
        revoked += sessions.revoke_user(&format!("user{n}")).await.unwrap();
    }
    assert_eq!((revoked, live().await), (before, 0));
}

// spec: LIFE-7, STORE-18
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_full_server_still_reads_signs_out_and_revokes() {
    let redis = Redis::start("maxmemory-policy noeviction");
    let site = site(&redis.url(), 0).await;
    let (cookies, _other) = (site.logins(4).await, site.login("user1").await);
    let replaced = site.login("replaced").await;
    site.text(&replaced, "POST /roles?roles=admin").await;
    let anonymous = site.send("", "POST /data/cart?value=book").await.cookie().unwrap();
    redis.ask::<()>("CONFIG SET maxmemory 1");

    for line in ["POST /login?user=alice", "POST /data/k?value=v", "GET /health"] {
        let answer = site.send(&anonymous, line).await;
        assert_eq!((answer.status, answer.set_cookie()), (503, None), "{line}");
    }
    assert_eq!(site.text(&anonymous, "GET /data/cart").await, "book");
    site.text(&cookies[0], "POST /logout").await;
    site.text(&replaced, "POST /logout").await;
    assert_eq!(site.text(&cookies[1], "POST /revoke-others").await, "1");
    site.text(&cookies[1], "GET /sessions").await;
    assert_eq!(site.text("", "POST /revoke-user?user=user2").await, "1");
    assert_eq!(site.text("", "POST /revoke-everyone").await, "3");
    assert_eq!(redis.keys().len(), 6, "three fences, and the index of each");
}

// spec: STORE-8
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn an_operation_whose_reply_is_lost_takes_effect_at_most_once() {
    let redis = Redis::start("");
    let proxy = Proxy::start(redis.port).await;
    let (flaky, sound) =
        (site(&format!("redis://127.0.0.1:{}", proxy.port), 0).await, site(&redis.url(), 0).await);
    let lines = [
        "POST /add/n",
        "POST /take/flash",
        "POST /login?user=USER",
        "POST /roles?roles=a",
        "POST /logout",
        "POST /revoke-others",
    ];
    for (n, line) in lines.iter().enumerate() {
        let mut cuts = 0;
        // Each of the operation's replies in turn, until it has no more.
        for passed in 0.. {
            let user = format!("user{n}-{passed}");
            let cookie = flaky.login(&user).await;
            sound.text(&cookie, "POST /data/flash?value=once").await;
            proxy.cut_after(passed);
            let answer = flaky.send(&cookie, &line.replace("USER", &user)).await;
            let has_cut = proxy.has_cut();
            match (*line, answer.status) {
                ("POST /add/n", _) => assert_eq!(sound.text(&cookie, "GET /data/n").await, "1"),
                ("POST /take/flash", 200) => assert_eq!(answer.body, "once"),
                ("POST /take/flash", status) => assert_eq!(status, 503),
                ("POST /logout" | "POST /revoke-others", 503) => assert!(has_cut),
                (_, status) => assert_eq!(status, 200, "{line} after {passed} replies"),
            }
            let left = sound.text("", &format!("POST /revoke-user?user={user}")).await;
            assert_eq!(left, if *line == "POST /logout" { "0" } else { "1" }, "{line}");
            cuts += u32::from(has_cut);
            if !has_cut {
                break;
            }
        }
        assert!(cuts >= 2, "{line}");
    }
}

// spec: REC-2
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn corrupt_records_and_keys_of_the_wrong_type_lock_nobody_out() {
    let redis = Redis::start("");
    let mut settings = Settings::default();
    (settings.max_sessions, settings.when_full) = (1, hallpass::WhenFull::Reject);
    let store = RedisStore::connect(&redis.url()).await.unwrap();
    let site = Site::of(Sessions::builder(store).settings(settings).build().unwrap()).await;

    let mut damage: Vec<_> =
        [0, 0, 1, 1].into_iter().flat_map(|key| [(key, "LPUSH", 0), (key, "SET", 0)]).collect();
    damage.extend((0..150).flat_map(|at| [(0, "flip", at), (0, "cut", at)]));
    for (n, (key, how, at)) in damage.into_iter().enumerate() {
        redis.ask::<()>("FLUSHALL");
        let cookie = site.login("alice").await;
        site.text(&cookie, "POST /data/k?value=v").await;
        let key = &redis.keys()[key];
        let mut bytes = if at > 0 { redis.ask(&format!("GET {key}")) } else { b"junk".to_vec() };
        let at = at.min(bytes.len() - 1);
        if how == "cut" {
            bytes.truncate(at)
        } else {
            bytes[at] ^= 0xff
        }
        redis.ask::<()>(&format!("DEL {key}"));
        redis
            .run::<()>(redis::cmd(if how == "LPUSH" { how } else { "SET" }).arg(key).arg(bytes))
            .unwrap();

        let me = site.send(&cookie, "GET /me").await;
        assert!(me.status == 401 || (me.body == "alice" && at > 0), "{how} at {at}: {me:?}");
        if n % 3 == 0 {
            site.text(&cookie, "POST /logout").await;
        }
        let lost_cookie = n == 1 || n == 2;
        let again =
            site.send(if lost_cookie { "" } else { &cookie }, "POST /login?user=alice").await;
        assert_eq!(again.status, 200, "{how} at {at}");
        assert_eq!(site.text(&again.cookie().unwrap(), "GET /me").await, "alice");
    }
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_long_outage_piles_up_no_tasks() {
    let mut redis = Redis::start("");
    let mut settings = Settings::default();
    settings.store_deadline = Duration::from_millis(20);
    let store = RedisStore::builder().replica_acks(1).connect(&redis.url()).await.unwrap();
    let cookie = sign_in(&Sessions::new(store.clone()), "alice").await;
    let sessions = Sessions::builder(store).settings(settings).build().unwrap();
    let tasks = tokio::runtime::Handle::current().metrics();
    redis.process.hang();
    for round in 0..200 {
        if round == 150 {
            redis.process.kill();
        }
        let (reads, revocation) = tokio::join!(
            join_all((0..100).map(|_| session(&sessions, &cookie))),
            sessions.revoke_user("bob")
        );
        assert!(reads.iter().all(|read| read.as_ref().unwrap_err().kind() == ErrorKind::Store));
        revocation.unwrap_err();
        // Each read may have had a task, which needs a turn to notice that it was abandoned.
        for turns in 0.. {
            let alive @ 60.. = tasks.num_alive_tasks() else { break };
            assert!(turns < 100, "{alive} tasks");
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
    }
}

#[cfg(target_os = "linux")]
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_long_outage_piles_up_no_memory() {
    let redis = Redis::start("");
    let (process, site) = Site::spawn(&format!("--store {}", redis.url()));
    let resident_kib = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", process.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
        line.trim().trim_end_matches(" kB").parse::<u64>().unwrap()
    };
    redis.process.hang();
    let mut resident = Vec::new();
    for _ in 0..12 {
        // Each round asks for 20 MB to be stored.
        let write = Call::new(site.0, "POST /data/k").body("x".repeat(200_000));
        for answer in join_all(vec![write; 100].into_iter().map(Call::into_future)).await {
            assert_eq!(answer.unwrap().status, 503);
        }
        resident.push(resident_kib());
    }
    let (early, late) = resident.split_at(6);
    assert!(*late.iter().max().unwrap() < early.iter().max().unwrap() + 60_000, "{resident:?}");
}
