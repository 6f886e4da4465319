//! Redis with large sessions, after a flood, without its disk, and in other makes.

use std::time::Duration;

use hallpass::{Changes, ErrorKind, Sessions, Settings};
use hallpass_redis::RedisStore;
use hallpass_servers::{Lua54, Redis, free_port};

use crate::support::{Site, eventually, session, sign_in};

async fn with(redis: &Redis, change: impl FnOnce(&mut Settings)) -> Sessions {
    let mut settings = Settings::default();
    change(&mut settings);
    let store = RedisStore::connect(&redis.url()).await.unwrap();
    Sessions::builder(store).settings(settings).build().unwrap()
}

// spec: STORE-7
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn listing_scanning_and_revoking_read_no_whole_record() {
    let redis = Redis::start("");
    let sessions = with(&redis, |settings| settings.limits.user_bytes = 4096).await;
    // The second has a body that is longer than what is read at first.
    let users = ["alice".to_owned(), "b".repeat(3000)];
    let mut cookies = Vec::new();
    for user in [&users[0], &users[0], &users[1], &users[1]] {
        let data = Changes::new().insert("big", &"x".repeat(100_000)).unwrap();
        cookies.push(hallpass_testkit::sign_in(&sessions, &**user, data).await.unwrap());
    }
    sessions.revoke_user("nobody").await.unwrap();
    let other = with(&redis, |_| ()).await;
    redis.ask::<()>("CONFIG RESETSTAT");
    for user in &users {
        let listed = other.list(user).await.unwrap();
        assert_eq!((listed.len(), &listed[0].user), (2, user));
        assert_eq!(other.revoke(user, listed[0].handle).await.unwrap(), 1);
    }
    assert_eq!(other.count().await.unwrap(), 2);
    assert_eq!(redis.info("cmdstat_get:calls") + redis.info("cmdstat_getex:calls"), 0);

    // A user who was given the earlier list of commands reads them whole.
    redis.ask::<()>("ACL SETUSER default -getrange");
    assert_eq!(other.revoke_user("alice").await.unwrap(), 1);
    assert_eq!(other.revoke_everyone().await.unwrap(), 1);
}

async fn flood(sessions: &Sessions) {
    for n in 0..3000 {
        session(sessions, "").await.unwrap().insert("n", &n).await.unwrap();
    }
}

/// As if each had idled out.
fn drop_the_records(redis: &Redis) {
    let records: Vec<_> = redis.keys().into_iter().filter(|key| !key.ends_with("index")).collect();
    redis.run::<()>(redis::cmd("DEL").arg(records)).unwrap();
}

// spec: STORE-9
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn visitors_who_have_idled_out_leave_nothing() {
    let redis = Redis::start("");
    let sessions = with(&redis, |settings| settings.anonymous.idle = Duration::from_secs(1)).await;
    let cookie = sign_in(&sessions, "alice").await;
    flood(&sessions).await;
    eventually("only the login is left", async || redis.keys().len() == 2).await;
    assert!(session(&sessions, &cookie).await.unwrap().user().is_some());
}

// spec: STORE-9
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn another_servers_visitors_give_way_to_logins_and_go_with_a_scan() {
    let redis = Redis::start("maxmemory-policy noeviction");
    let sessions = with(&redis, |_| ()).await;
    flood(&with(&redis, |_| ()).await).await;
    drop_the_records(&redis);
    redis.ask::<()>(&format!("CONFIG SET maxmemory {}", redis.info("used_memory") - 30_000));
    for n in 0..300 {
        sign_in(&sessions, &format!("user{n}")).await;
    }
    redis.ask::<()>("CONFIG SET maxmemory 0");
    flood(&sessions).await;
    drop_the_records(&redis);
    assert_eq!(sessions.revoke_everyone().await.unwrap(), 0);
    assert_eq!(redis.keys().len(), 2, "the fence and its index");
}

async fn serves_reads_while_it_cannot_save(redis: Redis) {
    let site = Site::of(with(&redis, |_| ()).await).await;
    let (other, cookies) = (Site::of(with(&redis, |_| ()).await).await, site.logins(8).await);
    site.text(&cookies[0], "POST /data/k?value=v").await;
    site.text(&cookies[7], "POST /logout").await;
    redis.fail_to_save();
    redis.ask::<()>("CLIENT KILL TYPE normal");
    for server in [site, other, site] {
        let reads = cookies[..7].iter().map(|cookie| server.text(cookie, "GET /me"));
        futures_util::future::join_all(reads).await;
        assert_eq!(server.text(&cookies[0], "GET /data/k").await, "v");
        server.text(&cookies[0], "GET /sessions").await;
        assert_eq!(server.status(&cookies[7], "GET /me").await, 401);
        for line in ["POST /logout", "POST /data/k?value=w", "POST /login?user=bob", "GET /health"]
        {
            assert_eq!(server.status(&cookies[0], line).await, 503, "{line}");
        }
    }
    redis.ask::<()>(&format!("REPLICAOF 127.0.0.1 {}", free_port()));
    assert_eq!(site.status(&cookies[0], "GET /me").await, 503);
}

// spec: STORE-1, ACT-7
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_primary_that_cannot_save_serves_reads_and_a_replica_does_not() {
    serves_reads_while_it_cannot_save(Redis::start("save 3600 1")).await;
}

// spec: STORE-1, STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Redis 6.2, Redis 8 and Valkey"]
async fn wide_other_releases_tell_a_primary_that_cannot_save_from_one_without_replicas() {
    let current = |name| move |config: &str| Redis::current(name, config);
    let starts: [&(dyn Fn(&str) -> Redis + Sync); 3] =
        [&Redis::oldest, &current("redis"), &current("valkey")];
    for start in starts {
        serves_reads_while_it_cannot_save(start("save 3600 1")).await;

        let redis = start("");
        let site = Site::of(with(&redis, |_| ()).await).await;
        let (new, known) = (site.login("alice").await, site.login("bob").await);
        site.text(&known, "GET /me").await;
        redis.ask::<()>("CONFIG SET min-replicas-to-write 1");
        for (cookie, line) in [
            (&*new, "GET /me"),
            (&known, "GET /me"),
            ("", "POST /login?user=carol"),
            ("", "POST /revoke-user?user=nobody"),
        ] {
            assert_eq!(site.status(cookie, line).await, 503, "{line}");
        }
        redis.ask::<()>("CONFIG SET min-replicas-to-write 0");
        site.recovers(&[new, known]).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Redis 6.2"]
async fn wide_redis_6_2_keeps_the_contract() {
    let redis = Redis::oldest("");
    hallpass_testkit::store::check(RedisStore::connect(&redis.url()).await.unwrap()).await.unwrap();
}

// spec: STORE-16
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server and lua5.4"]
async fn a_score_may_be_a_number_and_a_server_that_gives_none_is_refused() {
    let numbers = Lua54::with_scores("tonumber(score)");
    let site = Site::on(RedisStore::connect(&numbers.url()).await.unwrap()).await;
    let cookie = site.login("alice").await;
    assert_eq!(site.text(&cookie, "GET /me").await, "alice");

    let nothing = Lua54::with_scores("false");
    let error = RedisStore::connect(&nothing.url()).await.unwrap_err();
    assert!(error.kind() == ErrorKind::Store && format!("{error:#}").contains("did not give back"));
}
