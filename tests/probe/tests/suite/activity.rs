//! Reads that do not write, on Redis.

use std::time::Duration;

use futures_util::future::join_all;
use hallpass::store::{Load, Store, Timestamp};
use hallpass::{Clock as _, ErrorKind, Sessions, Settings};
use hallpass_redis::RedisStore;
use hallpass_servers::{Cluster, Redis, Twemproxy, free_port, wait_until};
use hallpass_testkit::ManualClock;
use time::OffsetDateTime;
use tokio::task::block_in_place;

use crate::support::{session, sign_in};

const SECOND: Duration = Duration::from_secs(1);
const IDLE: Duration = Duration::from_secs(30 * 60);

/// Two app servers on one clock, and a session that the first has just read.
struct Scene {
    redis: Redis,
    clock: ManualClock,
    server: Sessions,
    other: Sessions,
    cookie: String,
}

impl Scene {
    async fn new(config: &str, adjust: fn(&mut Settings)) -> Self {
        let (redis, clock, mut settings) =
            (Redis::start(config), ManualClock::new(), Settings::default());
        settings.renew_every = None;
        adjust(&mut settings);
        let start = async || {
            let builder = Sessions::builder(RedisStore::connect(&redis.url()).await.unwrap());
            builder.settings(settings.clone()).clock(clock.clone()).build().unwrap()
        };
        let (server, other) = (start().await, start().await);
        let cookie = sign_in(&server, "alice").await;
        let scene = Self { redis, clock, server, other, cookie };
        assert!(scene.read_after(Duration::ZERO).await);
        scene
    }

    async fn read_after(&self, wait: Duration) -> bool {
        self.clock.advance(wait);
        session(&self.server, &self.cookie).await.unwrap().user().is_some()
    }

    /// In whole microseconds, as it is stored.
    fn now(&self) -> OffsetDateTime {
        Timestamp::from(self.clock.now()).into()
    }

    fn changes(&self) -> u64 {
        self.redis.info("rdb_changes_since_last_save")
    }

    /// As a server with no unwritten touch sees it.
    async fn stored(&self) -> OffsetDateTime {
        self.other.list("alice").await.unwrap()[0].last_active
    }

    async fn is_written_behind(&self, time: OffsetDateTime) {
        for _ in 0..500 {
            if self.stored().await == time {
                return;
            }
            tokio::time::sleep(SECOND / 50).await;
        }
        panic!("the store has {}, and not {time}", self.stored().await);
    }
}

// spec: ACT-2, ACT-4, LIFE-2
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn reads_within_the_resolution_write_nothing_and_run_no_script() {
    let scene = Scene::new("", |_| {}).await;
    let (changes, scripts) = (scene.changes(), scene.redis.info("cmdstat_evalsha:calls"));
    for _ in 0..99 {
        assert!(scene.read_after(SECOND / 10).await);
    }
    assert_eq!((scene.changes(), scene.redis.info("cmdstat_evalsha:calls")), (changes, scripts));
    assert_eq!(scene.server.list("alice").await.unwrap()[0].last_active, scene.now());

    scene.read_after(SECOND / 10).await;
    assert_eq!(scene.stored().await, scene.now());
}

// spec: ACT-2, ACT-5
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn the_resolution_can_be_zero_and_is_at_most_a_hundredth_of_the_idle_time() {
    let scene = Scene::new("", |settings| settings.activity_resolution = Duration::ZERO).await;
    scene.read_after(Duration::from_micros(1)).await;
    assert_eq!(scene.stored().await, scene.now());

    let scene = Scene::new("", |settings| settings.signed_in.idle = 100 * SECOND).await;
    let start = scene.now();
    scene.read_after(SECOND - Duration::from_micros(1)).await;
    assert_eq!(scene.stored().await, start);
    scene.read_after(Duration::from_micros(1)).await;
    assert_eq!(scene.stored().await, start + SECOND);
}

// spec: ACT-1
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn the_very_next_read_sees_an_ending_an_eviction_or_a_demotion() {
    for ending in ["logout", "revocation", "role change", "record", "index", "demotion"] {
        let scene = Scene::new("", |_| {}).await;
        assert!(scene.read_after(SECOND).await);
        let elsewhere = async || session(&scene.other, &scene.cookie).await.unwrap();
        match ending {
            "logout" => elsewhere().await.logout().await.unwrap(),
            "revocation" => drop(scene.other.revoke_user("alice").await.unwrap()),
            "role change" => elsewhere().await.set_roles(["admin"]).await.unwrap(),
            "demotion" => scene.redis.ask(&format!("REPLICAOF 127.0.0.1 {}", free_port())),
            key => {
                let is_it = |name: &String| name.ends_with("index") == (key == "index");
                scene
                    .redis
                    .ask(&format!("DEL {}", scene.redis.keys().into_iter().find(is_it).unwrap()))
            }
        }
        let found = session(&scene.server, &scene.cookie).await;
        let found = found.map(|session| session.user().is_some()).map_err(|error| error.kind());
        assert_eq!(
            found,
            if ending == "demotion" { Err(ErrorKind::Store) } else { Ok(false) },
            "{ending}"
        );
    }
}

// spec: ACT-3, ACT-4
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn the_idle_time_counts_from_the_last_read_to_the_microsecond() {
    for (wait, lives) in [(IDLE - Duration::from_micros(1), true), (IDLE, false)] {
        let scene = Scene::new("", |_| {}).await;
        scene.read_after(9 * SECOND).await;
        assert_eq!(scene.read_after(wait).await, lives);
    }
}

// spec: ACT-3
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn what_is_put_off_is_written_behind_through_a_failure_and_a_new_guard() {
    let scene = Scene::new("", |settings| settings.activity_resolution = SECOND / 10).await;
    scene.read_after(SECOND / 20).await;
    let used = scene.now();

    let record = scene.redis.keys().into_iter().find(|key| !key.ends_with("index")).unwrap();
    scene.redis.ask::<()>(&format!("SETRANGE {record} 2 another-guard"));
    scene.redis.ask::<()>("CONFIG SET min-replicas-to-write 1");
    scene.clock.advance(SECOND);
    block_in_place(|| {
        wait_until("a late touch fails", || scene.redis.says("INFO errorstats", "NOREPLICAS"))
    });
    assert_eq!(scene.server.flush().await.unwrap_err().kind(), ErrorKind::Store);
    scene.redis.ask::<()>("CONFIG SET min-replicas-to-write 0");
    scene.is_written_behind(used).await;
}

// spec: ACT-5
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn flushing_or_dropping_the_sessions_writes_what_is_put_off() {
    let mut scene = Scene::new("", |_| {}).await;
    scene.read_after(SECOND).await;
    assert!(scene.stored().await < scene.now());
    scene.server.flush().await.unwrap();
    assert_eq!(scene.stored().await, scene.now());

    scene.read_after(SECOND).await;
    scene.server = scene.other.clone();
    scene.is_written_behind(scene.now()).await;
}

// spec: ACT-2, ACT-6
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn what_a_server_remembers_wrongly_changes_no_answer() {
    let scene = Scene::new("", |_| {}).await;
    let record = scene.redis.keys().into_iter().find(|key| !key.ends_with("index")).unwrap();
    let before: Vec<u8> = scene.redis.ask(&format!("GET {record}"));
    scene.read_after(60 * SECOND).await;
    // A failover loses that touch, so the record is not as fresh as the server thinks.
    scene.redis.run::<()>(redis::cmd("SET").arg(&record).arg(before).arg("KEEPTTL")).unwrap();
    assert!(scene.read_after(SECOND).await);
    assert_eq!(scene.stored().await, scene.now());

    // Another policy files the record under another deadline.
    let mut settings = scene.server.settings().clone();
    settings.signed_in.absolute *= 2;
    let store = RedisStore::connect(&scene.redis.url()).await.unwrap();
    let longer = Sessions::builder(store).settings(settings).clock(scene.clock.clone());
    session(&longer.build().unwrap(), &scene.cookie).await.unwrap();
    assert!(scene.read_after(SECOND).await);
}

/// Reads 40 sessions at once without a touch, and counts the scripts and the changes.
pub async fn cost_of_fresh_reads(url: &str, servers: &[Redis]) -> (u64, u64) {
    let store = RedisStore::connect(url).await.unwrap();
    let (sessions, mut loads) = (Sessions::new(store.clone()), Vec::new());
    for n in 0..40 {
        let cookie = sign_in(&sessions, &format!("user{n}")).await;
        loads.push(Load::new(session(&sessions, &cookie).await.unwrap().handle().unwrap()));
    }
    let read_all = async || {
        let found = join_all(loads.iter().map(|load| store.load(*load))).await;
        assert!(found.into_iter().all(|record| record.unwrap().is_some()));
    };
    read_all().await;
    servers.iter().for_each(|server| server.ask("CONFIG RESETSTAT"));
    let sum = |name| servers.iter().map(|server| server.info(name)).sum::<u64>();
    let changes = sum("rdb_changes_since_last_save");
    read_all().await;
    (sum("cmdstat_evalsha:calls"), sum("rdb_changes_since_last_save") - changes)
}

// spec: ACT-1
#[tokio::test]
#[ignore = "needs redis-server"]
async fn every_topology_reads_without_a_script_if_it_may() {
    let cluster = Cluster::start(false, Redis::start);
    assert_eq!(cost_of_fresh_reads(&cluster.url(), &cluster.nodes).await, (0, 0));

    // An ACL may leave GETEX out. The 40 loads then share a script for each 16.
    for (rights, scripts) in [("+@all", 0), ("+@all -getex", 3)] {
        let server = [Redis::start(&format!("user app on >secret ~* {rights}"))];
        let url = server[0].url().replace("://", "://app:secret@");
        assert_eq!(cost_of_fresh_reads(&url, &server).await, (scripts, 0));
    }
}

// spec: ACT-1
#[tokio::test]
#[ignore = "needs redis-server and nutcracker"]
async fn wide_a_proxy_reads_without_a_script() {
    let servers = [(); 3].map(|()| Redis::start(""));
    let proxy = Twemproxy::start(&servers, &["hash_tag: \"{}\"", "hash: murmur"]);
    assert_eq!(cost_of_fresh_reads(&proxy.url(), &servers).await, (0, 0));
}
