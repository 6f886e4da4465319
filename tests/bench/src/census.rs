//! The administrator's view of a large store, and what it costs other requests.

use std::time::{Duration, Instant};

use futures_util::{StreamExt as _, stream};
use hallpass::adapter::{Door, Request};
use hallpass::{Encryption, EncryptionKey, Lifetime, Session, Sessions, SessionsBuilder, Settings};
use hallpass_memory::MemoryStore;
use hallpass_postgres::PostgresStore;
use hallpass_redis::RedisStore;
use hallpass_servers::{Postgres, Redis};

const SESSIONS: usize = 1_000_000;
const AGENT: &str = include_str!("agent.txt");

/// On one thread, so that a count which kept it would show in the reads beside it.
#[tokio::main(flavor = "current_thread")]
pub async fn census() {
    println!("\n## 1,000,000 signed-in sessions\n");
    println!(
        "| | Count | A page of 50 | All pages of 1,000 | Ending impersonations | Slowest read, alone and during a count | Memory for a count |"
    );
    println!("|---|---|---|---|---|---|---|");
    for encrypts in [false, true] {
        let redis = Redis::start("");
        let builder = Sessions::builder(RedisStore::connect(&redis.url()).await.unwrap());
        match encrypts {
            true => {
                measure(
                    "Redis, encrypted",
                    builder.encryption(Encryption::new([EncryptionKey::new([1; 32])])),
                )
                .await
            }
            false => measure("Redis", builder).await,
        }
    }
    let postgres = Postgres::start();
    measure(
        "PostgreSQL",
        Sessions::builder(PostgresStore::connect(&postgres.url()).await.unwrap()),
    )
    .await;
    measure("Memory", Sessions::builder(MemoryStore::with_capacity(2 * SESSIONS, usize::MAX)))
        .await;
}

async fn sign_in(sessions: &Sessions, user: usize) -> Session {
    let door = sessions.enter(None, Request::new("POST", "/"), [("user-agent", AGENT.as_bytes())]);
    let Door::Run(visit) = door else { panic!("{door:?}") };
    let session = visit.session().await.unwrap();
    session.login(user.to_string()).await.unwrap();
    session
}

async fn measure(name: &str, builder: SessionsBuilder) {
    let mut settings = Settings::default();
    // Filling is slow, and has stalls that are not what is measured.
    settings.signed_in = Lifetime::new(Duration::from_hours(8), Duration::from_hours(8));
    settings.store_deadline = Duration::from_secs(30);
    let sessions = &builder.settings(settings).build().unwrap();
    stream::iter(1..SESSIONS)
        .for_each_concurrent(64, async |n| drop(sign_in(sessions, n).await))
        .await;
    let reader = sign_in(sessions, 0).await;

    std::fs::write("/proc/self/clear_refs", "5").unwrap();
    let before = peak_megabytes();
    let count = timed(async { assert_eq!(sessions.count().await.unwrap(), SESSIONS) }).await;
    let memory = peak_megabytes() - before;
    let page =
        timed(async { assert!(sessions.list_all(None, 50).await.unwrap().next.is_some()) }).await;
    let pages = timed(async { assert_eq!(list_everyone(sessions).await, SESSIONS) }).await;
    let ending =
        timed(async { assert_eq!(sessions.revoke_impersonations("0").await.unwrap(), 0) }).await;
    let alone = slowest_read(&reader, tokio::time::sleep(count)).await;
    let beside = slowest_read(&reader, async { assert!(sessions.count().await.is_ok()) }).await;
    println!(
        "| {name} | {count:.1?} | {page:.0?} | {pages:.1?} | {ending:.1?} | {alone:.0?}, {beside:.0?} | {memory:.1} MB |"
    );
}

async fn list_everyone(sessions: &Sessions) -> usize {
    let mut page = sessions.list_all(None, 1000).await.unwrap();
    let mut listed = page.sessions.len();
    while let Some(cursor) = page.next {
        page = sessions.list_all(Some(&cursor), 1000).await.unwrap();
        listed += page.sessions.len();
    }
    listed
}

/// Reads are due 5 ms apart, and each is timed from when it was due.
async fn slowest_read(session: &Session, during: impl Future<Output = ()>) -> Duration {
    const PAUSE: Duration = Duration::from_millis(5);
    let mut slowest = Duration::ZERO;
    let reads = async {
        loop {
            let took = timed(async {
                tokio::time::sleep(PAUSE).await;
                session.reload().await.unwrap();
            });
            slowest = slowest.max(took.await - PAUSE);
        }
    };
    tokio::select! { biased; () = reads => {}, () = during => {} }
    slowest
}

async fn timed(work: impl Future<Output = ()>) -> Duration {
    let started = Instant::now();
    work.await;
    started.elapsed()
}

fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let peak = status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap();
    peak.parse::<f64>().unwrap() / 1024.0
}
