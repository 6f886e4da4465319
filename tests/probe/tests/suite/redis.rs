//! What the Redis store keeps, sends and needs.

use std::time::Duration;

use hallpass::{Changes, ErrorKind, Login, Sessions};
use hallpass_redis::RedisStore;
use hallpass_servers::{Cluster, Redis};
use hallpass_testkit::ManualClock;

use crate::support::{Site, session, sign_in};

const MINUTE: Duration = Duration::from_secs(60);

fn minutes_left(redis: &Redis, key: &str) -> i64 {
    (redis.ask::<i64>(&format!("TTL {key}")) + 30) / 60
}

async fn on_manual_time(redis: &Redis) -> (Sessions, ManualClock) {
    let (store, clock) = (RedisStore::connect(&redis.url()).await.unwrap(), ManualClock::new());
    (Sessions::builder(store).clock(clock.clone()).build().unwrap(), clock)
}

// spec: LIFE-2, STORE-2
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_read_is_one_round_trip_that_rolls_the_ttl() {
    let redis = Redis::start("");
    let (sessions, clock) = on_manual_time(&redis).await;
    let site = Site::of(sessions).await;
    let cookie = site.login("alice").await;
    site.text(&cookie, "GET /me").await;
    let record = redis.keys().into_iter().find(|key| !key.ends_with("index")).unwrap();
    redis.ask::<()>(&format!("EXPIRE {record} 60"));

    let mut connection = redis::Client::open(redis.url()).unwrap().get_connection().unwrap();
    let mut reads_at_the_server = || {
        let info: redis::InfoDict = redis::cmd("INFO").query(&mut connection).unwrap();
        info.get::<u64>("total_reads_processed").unwrap()
    };
    reads_at_the_server();
    let before = reads_at_the_server();
    for _ in 0..100 {
        clock.advance(Duration::from_secs(1));
        site.text(&cookie, "GET /me").await;
        site.text(&cookie, "GET /public").await;
    }
    assert_eq!(reads_at_the_server() - before, 100 + 1, "one for each read, and the INFO itself");
    assert_eq!(minutes_left(&redis, &record), 30);
}

// spec: STORE-9
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn no_key_outlives_its_sessions() {
    let redis = Redis::start("");
    let (sessions, clock) = on_manual_time(&redis).await;
    let lives = || redis.keys().iter().map(|key| minutes_left(&redis, key)).collect::<Vec<_>>();
    let cookie = sign_in(&sessions, "alice").await;
    assert_eq!(lives(), [30, 480], "the record, then the index");

    let remembered = Login::new("alice").remember(true);
    let remembered =
        hallpass_testkit::sign_in(&sessions, remembered, Changes::new()).await.unwrap();
    assert_eq!(lives()[2], 30 * 24 * 60);
    session(&sessions, &remembered).await.unwrap().logout().await.unwrap();
    assert_eq!(lives(), [30, 480]);

    for _ in 0..19 {
        clock.advance(25 * MINUTE);
        session(&sessions, &cookie).await.unwrap().insert("key", &1).await.unwrap();
    }
    assert_eq!(lives()[0], 5, "the absolute deadline is nearer than the idle one");

    clock.advance(5 * MINUTE);
    sign_in(&sessions, "alice").await;
    let index = redis.keys().pop().unwrap();
    let entries = || redis.ask::<u32>(&format!("ZCARD {index}")) / 2;
    assert_eq!(entries(), 2, "by Redis's own clock the first has not expired");

    struct Yesterday;
    impl hallpass::Clock for Yesterday {
        fn now(&self) -> time::OffsetDateTime {
            (std::time::SystemTime::now() - 24 * 60 * MINUTE).into()
        }
    }
    let store = RedisStore::connect(&redis.url()).await.unwrap();
    sign_in(&Sessions::builder(store).clock(Yesterday).build().unwrap(), "alice").await;
    sign_in(&sessions, "alice").await;
    assert_eq!(entries(), 3, "yesterday's has been swept");
    redis.ask::<()>("ACL SETUSER default -time");
    sign_in(&sessions, "alice").await;
    assert_eq!(entries(), 3, "without Redis's clock, the app's decides");
}

// spec: TOK-2
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn prefixes_keep_apps_apart_and_no_key_holds_a_users_text() {
    let redis = Redis::start("");
    let app = async |prefix| {
        Sessions::new(RedisStore::builder().prefix(prefix).connect(&redis.url()).await.unwrap())
    };
    let (shop, blog) = (app("shop:").await, app("sh*").await);
    let cookie = sign_in(&shop, "{alice}\r\n*").await;
    assert!(redis.keys().iter().all(|key| key.starts_with("shop:1:{") && !key.contains("alice")));
    assert!(session(&blog, &cookie).await.unwrap().user().is_none());
    assert_eq!(blog.revoke_everyone().await.unwrap(), 0);
    assert_eq!(session(&shop, &cookie).await.unwrap().user().unwrap().id(), "{alice}\r\n*");
}

// spec: STORE-7
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn listing_and_revoking_cost_the_same_in_a_fuller_store() {
    let redis = Redis::start("");
    let sessions = Sessions::new(RedisStore::connect(&redis.url()).await.unwrap());
    let mut costs = Vec::new();
    for others in [0, 0, 3000] {
        for n in 0..others {
            sign_in(&sessions, &format!("user{n}")).await;
        }
        for _ in 0..3 {
            sign_in(&sessions, "alice").await;
        }
        redis.ask::<()>("CONFIG RESETSTAT");
        assert_eq!(sessions.list("alice").await.unwrap().len(), 3);
        assert_eq!(sessions.revoke_user("alice").await.unwrap(), 3);
        costs.push(redis.info("total_commands_processed"));
    }
    // The first round also loads the scripts. Neighbours in the shard may cost a change of its TTL.
    assert!(costs[2] <= costs[1] + 2, "{costs:?}");
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn the_documented_acl_is_enough_and_the_health_check_misses_a_right() {
    let manual = include_str!("../../../../docs/operations.md");
    let rights = manual
        .lines()
        .find_map(|line| line.strip_prefix("ACL SETUSER hallpass on >PASSWORD "))
        .unwrap();
    let cluster = Cluster::start(true, |config| {
        Redis::start(&format!("{config}user hallpass on >secret {rights}"))
    });
    let url = cluster.url().replace("://", "://hallpass:secret@");
    let store = RedisStore::builder().replica_acks(1).connect(&url).await.unwrap();
    hallpass_testkit::store::check(store.clone()).await.unwrap();

    let sessions = Sessions::new(store);
    for primary in &cluster.nodes[..3] {
        assert_eq!(primary.ask::<Vec<redis::Value>>("ACL LOG"), []);
    }
    for primary in &cluster.nodes[..3] {
        sessions.check_health().await.unwrap();
        primary.ask::<()>("ACL SETUSER hallpass -zscore");
        assert_eq!(sessions.check_health().await.unwrap_err().kind(), ErrorKind::Store);
        primary.ask::<()>("ACL SETUSER hallpass +zscore");
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn passwords_appear_in_no_error_and_no_debug() {
    let redis = Redis::start("requirepass hunter2");
    let without_auth = Redis::start("rename-command AUTH \"\"");
    let (address, closed) = (redis.address(), hallpass_servers::free_port());
    let store = RedisStore::connect(&format!("redis://:hunter2@{address}")).await.unwrap();
    let builder = RedisStore::builder().sentinel_login("user", "hunter2");
    let mut shown = format!("{store:?} {builder:?} {:?}", Sessions::new(store.clone()));
    for url in [
        format!("redis://:hunter2-wrong@{address}"),
        format!("redis://user:hunter2@127.0.0.1:{closed}"),
        format!("redis://:hunter2@{}", without_auth.address()),
        format!("redis+cluster://:hunter2@{address}"),
        format!("redis+sentinel://:hunter2@{address}/main"),
    ] {
        let error = RedisStore::connect(&url).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Store);
        shown += &format!("{error:#} {error:?}");
    }
    assert!(!shown.contains("hunter2"), "{shown}");
}

#[tokio::test]
async fn what_cannot_work_is_refused_before_connecting() {
    for url in [
        "hunter2",
        "http://:hunter2@127.0.0.1",
        "redis://user:hunter2/x@127.0.0.1",
        "redis+cluster://:hunter2@127.0.0.1:port",
        "redis+cluster://:hunter2@127.0.0.1:1,",
        "redis+cluster://:hunter2@127.0.0.1:1/5",
        "redis+sentinel://:hunter2@127.0.0.1:1",
        "redis+sentinel://127.0.0.1:1/hunter2@127.0.0.1:1/main",
    ] {
        let error = RedisStore::connect(url).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Misuse, "{url}");
        assert!(!format!("{error:?}").contains("hunter2"));
    }
    for builder in [
        RedisStore::builder().prefix("{app}"),
        RedisStore::builder().replica_timeout(Duration::ZERO),
        RedisStore::builder().root_certificates("for a URL without TLS"),
    ] {
        assert_eq!(
            builder.connect("redis://127.0.0.1:1").await.unwrap_err().kind(),
            ErrorKind::Misuse
        );
    }
}

// spec: TOK-6, USER-3
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn sessions_spread_over_a_cluster_and_revoking_everyone_needs_every_primary() {
    let cluster = Cluster::start(false, |config| {
        Redis::start(&format!("{config}cluster-require-full-coverage no"))
    });
    let sessions = Sessions::new(RedisStore::connect(&cluster.url()).await.unwrap());
    for n in 0..1500 {
        sign_in(&sessions, &format!("user{n}")).await;
        session(&sessions, "").await.unwrap().insert("key", &n).await.unwrap();
    }
    for node in &cluster.nodes {
        let records = node.keys().iter().filter(|key| !key.ends_with("index")).count();
        assert!((850..1150).contains(&records), "{records} of 3,000 on one of three nodes");
    }
    assert_eq!(sessions.revoke_everyone().await.unwrap(), 3000);
    let left: usize = cluster.nodes.iter().map(|node| node.keys().len()).sum();
    assert_eq!(left, 2, "the fence and its index");

    cluster.nodes[1].process.hang();
    assert_eq!(sessions.revoke_everyone().await.unwrap_err().kind(), ErrorKind::Store);
    assert_eq!(sessions.check_health().await.unwrap_err().kind(), ErrorKind::Store);
}
