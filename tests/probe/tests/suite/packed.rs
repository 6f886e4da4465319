//! What the SQLite and MySQL stores, which share their code, must both do.

use std::time::{Duration, SystemTime};

use futures_util::future::try_join_all;
use hallpass::store::{
    Commit, Committed, Delete, Handle, Load, Owner, Record, Shard, Store, Timestamp, Update,
};
use hallpass::{Sessions, Settings, WhenFull};
use hallpass_mysql::MySqlStore;
use hallpass_servers::MariaDb;
use hallpass_sqlite::SqliteStore;
use sqlx::{AssertSqlSafe, MySqlPool, SqlitePool, raw_sql};
use tokio::time::sleep;

use crate::sqlite::Folder;
use crate::support::{Site, session, sign_in};

pub fn now() -> Timestamp {
    Timestamp::default() + SystemTime::UNIX_EPOCH.elapsed().unwrap()
}

/// Stores a record that lives for half a year, and that no token leads to.
pub async fn put(store: &impl Store, id: [u8; 16], owner: Option<Owner>) -> Record {
    let mut record = Record::new(Handle::new(owner.map_or(Shard::FIRST, |o| o.shard()), id));
    (record.owner, record.body) = (owner, id.to_vec());
    (record.active, record.idle) = (now(), Duration::from_secs(180 * 86_400));
    record.until = record.active + record.idle;
    let mut commit = Commit::new(record.handle.shard(), now());
    commit.create = Some(record.clone());
    assert_eq!(store.commit(commit).await.unwrap(), Committed::Applied(Vec::new()));
    record
}

async fn ids_that_differ_by_case_or_padding_stay_apart(store: impl Store + Clone) {
    let sessions = Sessions::new(store.clone());
    let ids = ["alice", "Alice", "alice ", "alice\0", "alicé", "'); DROP TABLE x; -- \\"];
    let mut cookies = Vec::new();
    for id in ids {
        cookies.push(sign_in(&sessions, id).await);
        session(&sessions, &cookies[0]).await.unwrap().insert(id, id).await.unwrap();
    }
    for (id, cookie) in ids.iter().zip(&cookies).rev() {
        let first = session(&sessions, &cookies[0]).await.unwrap();
        assert_eq!(first.get::<String>(id).unwrap().unwrap(), *id);
        assert_eq!(session(&sessions, cookie).await.unwrap().user().unwrap().id(), *id);
        assert_eq!(sessions.revoke_user(id).await.unwrap(), 1, "{id:?}");
    }
    // User ids reach the table as digests, so try its keys as well.
    let mut records = Vec::new();
    for last in [b'a', b'A', b' ', 0, 0xe9, 0xff] {
        let mut id = [b'a'; 16];
        id[15] = last;
        records.push(put(&store, id, Some(Owner::from_bytes(id))).await);
    }
    for record in records {
        assert_eq!(store.list(record.owner.unwrap()).await.unwrap(), std::slice::from_ref(&record));
        assert_eq!(store.load(Load::new(record.handle)).await.unwrap(), Some(record));
    }
}

async fn a_commit_may_be_large_or_empty(store: impl Store) {
    let ids = (0..400_u128).map(|n| (n + 1000).to_be_bytes());
    let records = futures_util::future::join_all(ids.map(|id| put(&store, id, None))).await;
    let mut commit = Commit::new(Shard::FIRST, now());
    commit.revokes = true;
    assert_eq!(store.commit(commit.clone()).await.unwrap(), Committed::Applied(Vec::new()));
    let (kept, doomed) = records.split_at(130);
    commit.deletes.extend(doomed.iter().map(|record| Delete::new(record.handle, true)));
    commit.updates.extend(kept.iter().map(|record| {
        let mut new = record.clone();
        new.revision = 1;
        Update::new(new, 0)
    }));
    let gone = doomed.iter().map(|record| record.handle).collect();
    assert_eq!(store.commit(commit).await.unwrap(), Committed::Applied(gone));
    let found =
        try_join_all(records.iter().map(|r| store.load(Load::new(r.handle)))).await.unwrap();
    let revisions: Vec<_> = found.iter().map(|r| r.as_ref().map(|r| r.revision)).collect();
    assert_eq!(revisions, [vec![Some(1); 130], vec![None; 270]].concat());
}

async fn a_corrupt_row_locks_nobody_out(store: impl Store, run: impl AsyncFn(String) -> u64) {
    let mut settings = Settings::default();
    (settings.max_sessions, settings.when_full) = (1, WhenFull::Reject);
    let site = Site::of(Sessions::builder(store).settings(settings).build().unwrap()).await;
    for damage in [
        "body = 'junk'",
        "guard = ''",
        "owner = 'x'",
        "data = 'junk'",
        "idle = -1",
        "idle = 9223372036854775807, body = ''",
        "sealed = 1",
        "sealed = 1, owner = NULL",
    ] {
        // The cap does not read data, so without its cookie such a row counts like any lost session.
        for presents in [true, damage.starts_with("data")] {
            run("DELETE FROM hallpass_sessions_v1".into()).await;
            let cookie = site.login("alice").await;
            assert_eq!(run(format!("UPDATE hallpass_sessions_v1 SET {damage}")).await, 1);
            assert_eq!(site.status(&cookie, "GET /me").await, 401, "{damage}");
            let cookie = if presents { &cookie } else { "" };
            assert_eq!(site.status(cookie, "POST /login?user=alice").await, 200, "{damage}");
        }
    }
}

async fn expired_rows_are_swept(store: impl Store, run: impl AsyncFn(String) -> u64) {
    run("DELETE FROM hallpass_sessions_v1".into()).await;
    let live = put(&store, [1; 16], None).await;
    // More than two batches, with keys that are no handles.
    let rows: Vec<_> = (0..1100)
        .map(|n| format!("(X'{n:04x}', NULL, 0, '', 0, 0, 1, 1, 1, 1, '', '', '')"))
        .collect();
    run("UPDATE hallpass_sessions_v1 SET sweep_at = 0".into()).await;
    run(format!("INSERT INTO hallpass_sessions_v1 VALUES {}", rows.join(", "))).await;
    for waited in 0.. {
        if run("UPDATE hallpass_sessions_v1 SET revision = 0 WHERE sweep_at < 2".into()).await == 0
        {
            break;
        }
        assert!(waited < 100);
        sleep(Duration::from_millis(300)).await;
    }
    assert_eq!(store.load(Load::new(live.handle)).await.unwrap(), Some(live));
    assert_eq!(run("DELETE FROM hallpass_sessions_v1".into()).await, 1);
}

async fn all(store: impl Store + Clone, run: impl AsyncFn(String) -> u64) {
    ids_that_differ_by_case_or_padding_stay_apart(store.clone()).await;
    a_commit_may_be_large_or_empty(store.clone()).await;
    a_corrupt_row_locks_nobody_out(store.clone(), &run).await;
    expired_rows_are_swept(store, &run).await;
}

// spec: REC-2, STORE-9
#[tokio::test(flavor = "multi_thread")]
async fn odd_ids_large_commits_damage_and_expiry_in_sqlite() {
    let folder = Folder::new();
    let store = SqliteStore::connect(&folder.url()).await.unwrap();
    let pool = SqlitePool::connect(&folder.url()).await.unwrap();
    all(store, async |sql| {
        raw_sql(AssertSqlSafe(sql)).execute(&pool).await.unwrap().rows_affected()
    })
    .await;
}

// spec: REC-2, STORE-9
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn odd_ids_large_commits_damage_and_expiry_in_mysql() {
    let server = MariaDb::start();
    let store = MySqlStore::connect(&server.url()).await.unwrap();
    let pool = MySqlPool::connect(&server.url()).await.unwrap();
    all(store, async |sql| {
        raw_sql(AssertSqlSafe(sql)).execute(&pool).await.unwrap().rows_affected()
    })
    .await;
}
