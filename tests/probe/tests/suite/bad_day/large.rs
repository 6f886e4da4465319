//! Revocations of many sessions, and of large ones.

use std::sync::Arc;
use std::time::{Duration, Instant};

use hallpass::store::Store;
use hallpass::{Changes, Sessions, Settings};
use hallpass_memory::MemoryStore;
use hallpass_redis::RedisStore;
use hallpass_servers::Redis;

use super::database::Database;
use crate::support::sign_in;

async fn revokes_large_sessions(store: Arc<dyn Store>, count: usize) {
    let mut settings = Settings::default();
    settings.max_sessions = 1000;
    let sessions = Sessions::builder(store.clone()).settings(settings.clone()).build().unwrap();
    settings.store_deadline *= 30;
    let patient = Sessions::builder(store).settings(settings).build().unwrap();
    let big = "x".repeat(1_000_000);
    for everyone in [false, true] {
        for _ in 0..count {
            hallpass_testkit::sign_in(
                &patient,
                "alice",
                Changes::new().insert("big", &big).unwrap(),
            )
            .await
            .unwrap();
        }
        let t = Instant::now();
        assert_eq!(sessions.list("alice").await.unwrap().len(), count);
        eprintln!("MEASURE list {:?}", t.elapsed());
        let ended = match everyone {
            true => sessions.revoke_everyone().await,
            false => sessions.revoke_user("alice").await,
        };
        eprintln!("MEASURE {everyone} {ended:?} {:?}", t.elapsed());
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs every server"]
async fn measure_large() {
    let redis = Redis::start("");
    revokes_large_sessions(Arc::new(RedisStore::connect(&redis.url()).await.unwrap()), 600).await;
    drop(redis);
    for start in [Database::mysql, Database::mariadb] {
        let database = start();
        revokes_large_sessions(database.store().await, 300).await;
    }
}

// spec: USER-13
#[tokio::test(start_paused = true)]
async fn a_revocation_goes_on_when_its_caller_leaves() {
    let sessions = Sessions::new(MemoryStore::new());
    for n in 0..50 {
        sign_in(&sessions, &format!("user{n}")).await;
    }
    // It is dropped while its fence gets a head start.
    tokio::time::timeout(Duration::from_millis(1), sessions.revoke_everyone()).await.unwrap_err();
    sessions.flush().await.unwrap();
    assert_eq!(sessions.count().await.unwrap(), 0);
}
