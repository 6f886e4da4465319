//! Revocations of many sessions, and of large ones.

use std::time::Duration;

use hallpass::Sessions;
use hallpass_memory::MemoryStore;

use super::database::Database;
use crate::support::sign_in;

// spec: USER-6
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MySQL"]
async fn wide_mysql_revokes_a_user_whose_sessions_are_full() {
    let database = Database::mysql();
    let sessions = Sessions::new(database.store().await);
    for _ in 0..100 {
        sign_in(&sessions, "alice").await;
    }
    // No revocation reads the data.
    database.admin().await.run("UPDATE hallpass_sessions_v1 SET data = REPEAT('x', 1000000)").await;
    // On a busy machine even a small step can miss its deadline, but each try gets further.
    let mut left = 100;
    while let Err(error) = sessions.revoke_user("alice").await {
        let before = std::mem::replace(&mut left, sessions.list("alice").await.unwrap().len());
        assert!(left < before, "{error:#}");
    }
    assert_eq!(sessions.list("alice").await.unwrap(), []);
}

// spec: USER-7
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
