//! The SQL stores' loads: they write nothing without a touch, and they share statements.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::time::Duration;

use futures_util::future::{join_all, try_join_all};
use hallpass::store::{
    Commit, Committed, Delete, Handle, Load, Record, Shard, Store, StoreError, Touch, Update,
};
use hallpass_mysql::MySqlStore;
use hallpass_postgres::PostgresStore;
use hallpass_servers::{MariaDb, PgBouncer, Postgres};
use hallpass_sqlite::SqliteStore;
use sqlx::{Connection as _, MySqlConnection, PgConnection, SqliteConnection, query, raw_sql};
use tokio::time::sleep;

use crate::packed::{now, put};
use crate::postgres::{number, run};
use crate::sqlite::Folder;

const COUNT: u32 = 200;

async fn fill(store: &impl Store) -> Vec<Record> {
    join_all((0..COUNT).map(|_| put(store, *unique().id(), None))).await
}

fn unique() -> Handle {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    Handle::new(Shard::FIRST, u128::from(NEXT.fetch_add(1, SeqCst)).to_be_bytes())
}

async fn read_all(store: &impl Store, records: &[Record]) {
    assert!(store.capabilities().reads_without_writing);
    let found = try_join_all(records.iter().map(|record| store.load(Load::new(record.handle))));
    assert!(found.await.unwrap().iter().map(Option::as_ref).eq(records.iter().map(Some)));
}

fn touching(record: &Record, seconds: u64) -> Load {
    let mut load = Load::new(record.handle);
    let at = record.active + Duration::from_secs(seconds);
    (load.touch, load.data) = (Some(Touch::new(record.guard, at)), false);
    load
}

/// Says how many seconds later than before the record's activity now is.
async fn touch(store: &impl Store, record: &Record, seconds: u64) -> Result<u64, StoreError> {
    let touched = store.load(touching(record, seconds)).await?.ok_or("absent")?;
    Ok(touched.active.since(record.active).as_secs())
}

async fn touch_all(store: &impl Store, records: &[Record], seconds: u64) {
    let moved = try_join_all(records.iter().map(|record| touch(store, record, seconds))).await;
    assert_eq!(moved.unwrap(), vec![seconds; records.len()]);
}

/// One batch may hold several touches of a record, a stranger's among them, and absent records.
async fn a_mixed_batch_gives_each_its_due(store: &impl Store) {
    let record = put(store, *unique().id(), None).await;
    let mut stranger = touching(&record, 9);
    stranger.touch = stranger.touch.map(|touch| Touch::new([1; 16], touch.now));
    let absent = touching(&Record::new(unique()), 1);
    let loads = [touching(&record, 2), stranger, touching(&record, 1), absent];
    let found = try_join_all(loads.map(|load| store.load(load))).await.unwrap();
    let moved = |found: Option<&Record>| found.map(|r| r.active.since(record.active).as_secs());
    assert!(moved(found[0].as_ref()) == Some(2) && moved(found[2].as_ref()) >= Some(1));
    assert_eq!(found[3], None);
    assert_eq!(moved(store.load(Load::new(record.handle)).await.unwrap().as_ref()), Some(2));
}

/// While batches are always on their way, none may answer a load that was asked for after it began.
async fn no_load_is_answered_from_before_it_was_asked(store: &impl Store) {
    let done = AtomicBool::new(false);
    for _ in 0..20 {
        let record = put(store, *unique().id(), None).await;
        done.store(false, SeqCst);
        let reader = async |_| loop {
            let deleted = done.load(SeqCst);
            let found = store.load(Load::new(record.handle)).await.unwrap();
            if deleted {
                break assert_eq!(found, None);
            }
        };
        let deleter = async {
            let mut commit = Commit::new(Shard::FIRST, now());
            commit.deletes.push(Delete::new(record.handle, true));
            store.commit(commit).await.unwrap();
            done.store(true, SeqCst);
        };
        tokio::join!(join_all((0..8).map(reader)), deleter);
    }
}

/// Commits lock the same rows as batches of touches, and name them in the other order.
async fn touches_race_commits(store: &impl Store, records: &[Record]) {
    let commits = async {
        for revision in 0..10 {
            let mut commit = Commit::new(Shard::FIRST, now());
            commit.updates.extend(records.iter().rev().map(|record| {
                let mut new = record.clone();
                new.revision = revision + 1;
                Update::new(new, revision)
            }));
            assert_eq!(store.commit(commit).await.unwrap(), Committed::Applied(Vec::new()));
        }
    };
    let touches = async {
        for seconds in 100..120 {
            touch_all(store, records, seconds).await;
        }
    };
    tokio::join!(commits, touches);
    // An old touch moves nothing, and so shows what is stored.
    for record in records {
        assert_eq!(touch(store, record, 0).await.unwrap(), 119);
    }
}

/// The first record is locked until `unlock`.
async fn a_locked_row_holds_up_only_its_own_touch(
    store: &impl Store,
    records: &[Record],
    unlock: impl Future<Output = ()>,
) {
    let unlocked = AtomicBool::new(false);
    let waiting = async {
        assert_eq!(touch(store, &records[0], 50).await.unwrap(), 50);
        assert!(unlocked.load(SeqCst));
    };
    let others = async {
        touch_all(store, &records[1..8], 50).await;
        store.load(Load::new(records[0].handle)).await.unwrap().unwrap();
        sleep(Duration::from_millis(50)).await;
        unlocked.store(true, SeqCst);
        unlock.await;
    };
    tokio::join!(waiting, others);
}

async fn races(store: &impl Store, records: &[Record]) {
    a_mixed_batch_gives_each_its_due(store).await;
    no_load_is_answered_from_before_it_was_asked(store).await;
    touches_race_commits(store, &records[..16]).await;
}

// These run on one thread, so that loads which are started together are all waiting at one moment.

// spec: STORE-2
#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn in_postgres() {
    let postgres = Postgres::start();
    in_postgres_at(&postgres, &postgres.url()).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL and PgBouncer"]
async fn wide_in_postgres_behind_pgbouncer() {
    let postgres = Postgres::start();
    let pooler = PgBouncer::start(&postgres, "");
    in_postgres_at(&postgres, &pooler.url()).await;
}

async fn in_postgres_at(postgres: &Postgres, url: &str) {
    run(postgres, "CREATE EXTENSION pg_stat_statements").await;
    let calls = "SELECT sum(calls)::bigint FROM pg_stat_statements WHERE query ~ 'AS asked'";
    let logged = "SELECT sum(wal_records)::bigint FROM pg_stat_statements WHERE query ~ 'AS asked'";
    let store = PostgresStore::connect(url).await.unwrap();
    // A read that comes upon dead rows prunes them, which is logged.
    run(postgres, "TRUNCATE hallpass_sessions_v1").await;
    let records = fill(&store).await;
    run(postgres, "SELECT pg_stat_statements_reset()").await;
    read_all(&store, &records).await;
    assert_eq!((number(postgres, calls).await, number(postgres, logged).await), (4, 0));
    touch_all(&store, &records, 1).await;
    assert_eq!(number(postgres, calls).await, 8);

    let mut rival = PgConnection::connect(&postgres.url()).await.unwrap();
    raw_sql("BEGIN").execute(&mut rival).await.unwrap();
    let lock = query("SELECT FROM hallpass_sessions_v1 WHERE handle = $1 FOR UPDATE");
    lock.bind(records[0].handle.to_bytes()).execute(&mut rival).await.unwrap();
    let unlock = async { rival.close().await.unwrap() };
    a_locked_row_holds_up_only_its_own_touch(&store, &records, unlock).await;
    // A deadlock would fail one of the calls.
    races(&store, &records).await;
}

// spec: STORE-2
#[tokio::test]
#[ignore = "needs MariaDB"]
async fn in_mysql() {
    let server = MariaDb::start();
    let store = MySqlStore::connect(&server.url()).await.unwrap();
    let records = fill(&store).await;
    let status = async |name| crate::mysql::status(&server, name).await;
    let before = [status("Com_stmt_execute").await, status("Com_update_multi").await];
    let commits = status("Com_commit").await;
    read_all(&store, &records).await;
    // The sweeper may have looked once.
    assert!((4..=5).contains(&(status("Com_stmt_execute").await - before[0])));
    assert_eq!(
        [status("Com_update_multi").await, status("Com_commit").await],
        [before[1], commits]
    );
    touch_all(&store, &records, 1).await;
    assert_eq!(
        [status("Com_update_multi").await - before[1], status("Com_commit").await - commits],
        [4, 0]
    );

    let mut rival = MySqlConnection::connect(&server.url()).await.unwrap();
    raw_sql("BEGIN").execute(&mut rival).await.unwrap();
    let lock = query("SELECT 1 FROM hallpass_sessions_v1 WHERE handle = ? FOR UPDATE");
    lock.bind(records[0].handle.to_bytes()).execute(&mut rival).await.unwrap();
    let unlock = async { rival.close().await.unwrap() };
    a_locked_row_holds_up_only_its_own_touch(&store, &records, unlock).await;
    races(&store, &records).await;
    assert_eq!(status("Innodb_deadlocks").await, 0);
}

// spec: STORE-2
#[tokio::test]
async fn in_sqlite() {
    let folder = Folder::new();
    let store = SqliteStore::connect(&folder.url()).await.unwrap();
    let records = fill(&store).await;
    let log = || std::fs::metadata(folder.path("-wal")).unwrap().len();
    let before = log();
    let mut rival = SqliteConnection::connect(&folder.url()).await.unwrap();
    raw_sql("BEGIN IMMEDIATE").execute(&mut rival).await.unwrap();
    read_all(&store, &records).await;
    rival.close().await.unwrap();
    assert_eq!(log(), before);
    // By itself, each touch would add a page of 4 KiB.
    touch_all(&store, &records, 1).await;
    assert!((1..u64::from(COUNT) * 4096 / 4).contains(&(log() - before)));
    races(&store, &records).await;
}
