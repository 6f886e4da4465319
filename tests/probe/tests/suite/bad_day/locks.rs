//! A database that can be read, but not written.

use std::time::Duration;

use futures_util::future::join_all;
use hallpass::store::{Load, Store as _, Timestamp, Touch};
use hallpass::{Clock as _, Sessions};
use hallpass_testkit::ManualClock;
use sqlx::{SqlitePool, raw_sql};

use super::database::{Database, refusal};
use crate::packed::put;
use crate::support::Site;

const MINUTE: Duration = Duration::from_secs(60);

async fn pages_load_during(database: Database, lock: &str, unlock: &str) {
    let clock = ManualClock::new();
    let start = async || {
        let mut settings = hallpass::Settings::default();
        settings.renew_every = Some(MINUTE);
        let builder = Sessions::builder(database.store().await).settings(settings);
        builder.clock(clock.clone()).build().unwrap()
    };
    let (server, other) = (start().await, start().await);
    let site = Site::of(server.clone()).await;
    let long_gone = site.login("long-gone").await;
    clock.advance(14 * MINUTE);
    let (mut cookies, revoked) = (site.logins(20).await, site.login("revoked").await);
    other.revoke_user("revoked").await.unwrap();
    clock.advance(MINUTE);
    // The first has yet to present its new cookie, and the others are due for theirs.
    cookies[0] = site.send(&cookies[0], "GET /me").await.cookie().unwrap();
    clock.advance(MINUTE);

    let mut admin = database.admin().await;
    admin.run(lock).await;
    let latecomer = Site::of(start().await).await;
    for _ in 0..3 {
        clock.advance(MINUTE);
        let reads = join_all(cookies.iter().map(|cookie| site.send(cookie, "GET /me")));
        let writes = join_all(cookies.iter().map(|cookie| site.status(cookie, "POST /add/n")));
        let (reads, writes) = tokio::join!(reads, writes);
        assert!(reads.iter().all(|it| (it.status, it.set_cookie()) == (200, None)));
        assert_eq!(writes, [503; 20]);
    }
    assert_eq!(latecomer.text(&cookies[1], "GET /me").await, "user1");
    assert_eq!(site.status(&revoked, "GET /me").await, 401);
    assert_eq!(site.status(&long_gone, "GET /me").await, 503);
    assert_eq!(server.list("user1").await.unwrap().len(), 1);
    admin.run(unlock).await;

    for attempt in 0.. {
        let Err(error) = server.flush().await else { break };
        assert!(attempt < 5, "{error:#}");
    }
    for n in 0..20 {
        let stored = other.list(&format!("user{n}")).await.unwrap()[0].last_active;
        assert_eq!(Timestamp::from(stored), clock.now().into());
    }
    let renewed = site.send(&cookies[2], "GET /me").await;
    clock.advance(5 * MINUTE);
    let renewed = renewed.cookie().ok().or(site.send(&cookies[2], "GET /me").await.cookie().ok());
    assert_eq!(site.text(&renewed.unwrap(), "GET /me").await, "user2");
}

// spec: ACT-7
#[tokio::test(flavor = "multi_thread")]
async fn pages_load_while_the_app_has_sqlites_lock() {
    pages_load_during(Database::sqlite(), "BEGIN IMMEDIATE", "COMMIT").await;
}

// spec: ACT-7
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn pages_load_under_the_lock_that_postgres_takes_to_build_an_index() {
    let lock = "BEGIN; CREATE INDEX ON hallpass_sessions_v1 (until)";
    pages_load_during(Database::postgres(), lock, "ROLLBACK").await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_server_starts_although_postgres_gives_up_on_a_lock_before_it_does() {
    let database = Database::postgres();
    database.store().await;
    let mut admin = database.admin().await;
    admin.run("BEGIN; CREATE INDEX ON hallpass_sessions_v1 (until)").await;
    // A stalled thread finds PostgreSQL's `lock_timeout` and its own timer due together.
    let stall = async {
        tokio::time::sleep(Duration::from_secs(4)).await;
        std::thread::sleep(Duration::from_secs(2));
    };
    tokio::join!(database.store(), stall);
    database.admin().await.run("ALTER ROLE CURRENT_USER SET statement_timeout = '2s'").await;
    database.store().await;
}

// spec: STORE-16
#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn the_trial_goes_on_after_a_lock_that_outlasts_the_statement_timeout() {
    let database = Database::postgres();
    database.store().await;
    let mut admin = database.admin().await;
    admin.run("ALTER ROLE CURRENT_USER SET statement_timeout = '1s'").await;
    admin.run("BEGIN; ALTER TABLE hallpass_sessions_v1 ADD CONSTRAINT nobody CHECK (false)").await;
    let unlock = async {
        tokio::time::sleep(Duration::from_secs(2)).await;
        admin.run("COMMIT").await;
    };
    let url = database.url();
    let (refusal, _) = tokio::join!(refusal(&url), unlock);
    assert!(refusal.contains("nobody"), "{refusal}");
}

const LOCK_TABLES: &str =
    "LOCK TABLES hallpass_sessions_v1 READ LOCAL, hallpass_shards_v1 READ LOCAL";

// spec: ACT-7
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn pages_load_under_the_locks_of_a_dump() {
    tokio::join!(
        pages_load_during(Database::mariadb(), LOCK_TABLES, "UNLOCK TABLES"),
        pages_load_during(Database::mariadb(), "FLUSH TABLES WITH READ LOCK", "UNLOCK TABLES"),
    );
}

// spec: STORE-15
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn touches_begin_no_transaction_and_pass_over_a_locked_row() {
    touch_beside_a_locked_row(Database::mariadb()).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MySQL"]
async fn wide_mysql_itself_does_the_same_under_a_dump_and_a_locked_row() {
    pages_load_during(Database::mysql(), LOCK_TABLES, "UNLOCK TABLES").await;
    touch_beside_a_locked_row(Database::mysql()).await;
}

async fn touch_beside_a_locked_row(database: Database) {
    let (store, mut admin) = (database.store().await, database.admin().await);
    let records = join_all((0..8).map(|n| put(&store, [n; 16], None))).await;
    let hex: String = records[3].handle.to_bytes().map(|it| format!("{it:02x}")).concat();
    let lock = format!("SELECT 1 FROM hallpass_sessions_v1 WHERE handle = X'{hex}' FOR UPDATE");
    admin.run(&format!("BEGIN; {lock}")).await;
    let Database::MySql(server) = &database else { unreachable!() };
    let begun = crate::mysql::status(server, "Com_begin").await;
    let later = records[0].active + MINUTE;
    let touches = records.iter().map(|record| {
        let mut load = Load::new(record.handle);
        load.touch = Some(Touch::new(record.guard, later));
        tokio::time::timeout(Duration::from_secs(2), store.load(load))
    });
    for (n, touched) in join_all(touches).await.into_iter().enumerate() {
        let active = touched.ok().map(|record| record.unwrap().unwrap().active);
        assert_eq!(active, (n != 3).then_some(later));
    }
    assert_eq!(crate::mysql::status(server, "Com_begin").await, begun);
}

#[tokio::test(flavor = "multi_thread")]
async fn stored_activity_fails_the_apps_deferred_transaction_but_not_an_immediate_one() {
    let database = Database::sqlite();
    let (store, clock) = (database.store().await, ManualClock::new());
    let site = Site::of(Sessions::builder(store).clock(clock.clone()).build().unwrap()).await;
    let (cookie, app) =
        (site.login("alice").await, SqlitePool::connect(&database.url()).await.unwrap());
    raw_sql("CREATE TABLE orders (item)").execute(&app).await.unwrap();
    for (begin, failure) in [("BEGIN", Some("517")), ("BEGIN IMMEDIATE", None)] {
        let mut transaction = app.begin_with(begin).await.unwrap();
        raw_sql("SELECT * FROM orders").execute(&mut *transaction).await.unwrap();
        clock.advance(MINUTE);
        site.text(&cookie, "GET /me").await;
        let order = raw_sql("INSERT INTO orders VALUES (1)").execute(&mut *transaction).await;
        let code =
            order.err().map(|it| it.as_database_error().unwrap().code().unwrap().into_owned());
        assert_eq!(code.as_deref(), failure);
        transaction.commit().await.unwrap();
    }
}
