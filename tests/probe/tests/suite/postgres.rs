//! What the PostgreSQL store needs and withstands.

use std::time::Duration;

use futures_util::future::try_join_all;
use hallpass::{ErrorKind, Sessions, Settings};
use hallpass_postgres::{PostgresStore, SCHEMA};
use hallpass_servers::{Postgres, Proxy};
use sqlx::{Connection as _, PgConnection, PgPool};
use tokio::task::block_in_place;
use tokio::time::sleep;

use crate::support::{Site, Traffic, session, sign_in};

/// Runs `sql` on a connection of its own.
pub async fn run(postgres: &Postgres, sql: &'static str) {
    let mut connection = PgConnection::connect(&postgres.url()).await.unwrap();
    sqlx::raw_sql(sql).execute(&mut connection).await.unwrap();
}

/// The number that `sql` gives.
pub async fn number(postgres: &Postgres, sql: &'static str) -> i64 {
    let mut connection = PgConnection::connect(&postgres.url()).await.unwrap();
    sqlx::query_scalar(sql).fetch_one(&mut connection).await.unwrap()
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn servers_that_start_at_once_set_up_one_schema() {
    let postgres = Postgres::start();
    let url = postgres.url();
    let stores = try_join_all((0..12).map(|_| PostgresStore::connect(&url))).await.unwrap();
    try_join_all(stores.into_iter().map(async |store| Sessions::new(store).check_health().await))
        .await
        .unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn an_apps_own_migration_and_pool_need_no_right_to_create() {
    let postgres = Postgres::start();
    let admin = PgPool::connect(&postgres.url()).await.unwrap();
    sqlx::raw_sql("CREATE ROLE app LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC")
        .execute(&admin)
        .await
        .unwrap();
    let pool = PgPool::connect(&postgres.url().replace("test@", "app:hunter2@")).await.unwrap();
    let error = PostgresStore::with_pool(pool.clone()).await.unwrap_err();
    assert!(format!("{error:#}").contains("permission denied"), "{error:#}");

    sqlx::raw_sql(SCHEMA).execute(&admin).await.unwrap();
    sqlx::raw_sql("GRANT SELECT, INSERT, UPDATE, DELETE ON hallpass_sessions_v1 TO app")
        .execute(&admin)
        .await
        .unwrap();
    let store = PostgresStore::with_pool(pool).await.unwrap();
    let malformed =
        PostgresStore::connect("postgres://app:hunter2@127.0.0.1:port/db").await.unwrap_err();
    assert_eq!(malformed.kind(), ErrorKind::Misuse);
    assert!(!format!("{store:?} {malformed:?}").contains("hunter2"));

    let (sessions, text) = (Sessions::new(store), "\0'); DROP TABLE hallpass_sessions_v1; -- \\ ☃");
    let cookie = sign_in(&sessions, text).await;
    session(&sessions, &cookie).await.unwrap().insert(text, text).await.unwrap();
    let session = session(&sessions, &cookie).await.unwrap();
    assert_eq!(
        (session.user().unwrap().id(), &*session.get::<String>(text).unwrap().unwrap()),
        (text, text)
    );
    assert_eq!(sessions.revoke_user(text).await.unwrap(), 1);
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_databases_own_isolation_level_and_another_apps_table_do_no_harm() {
    let postgres = Postgres::start();
    let other_app = Sessions::new(PostgresStore::connect(&postgres.url()).await.unwrap());
    let cookie = sign_in(&other_app, "alice").await;
    let settings = "CREATE SCHEMA ours; ALTER ROLE test SET search_path = ours, public; \
        ALTER ROLE test SET default_transaction_isolation = 'repeatable read'";
    sqlx::raw_sql(settings)
        .execute(&PgPool::connect(&postgres.url()).await.unwrap())
        .await
        .unwrap();

    let pool = PgPool::connect(&postgres.url()).await.unwrap();
    assert_eq!(PostgresStore::with_pool(pool).await.unwrap_err().kind(), ErrorKind::Misuse);
    let site = Site::on(PostgresStore::connect(&postgres.url()).await.unwrap()).await;
    assert_eq!(site.status(&cookie, "GET /me").await, 401);
    let cookie = site.login("bob").await;
    futures_util::future::join_all((0..32).map(|_| site.text(&cookie, "POST /add/n"))).await;
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn abandoned_statements_and_silent_connections_do_not_pile_up() {
    let postgres = Postgres::start();
    let (proxy, admin) =
        (Proxy::start(postgres.port).await, PgPool::connect(&postgres.url()).await.unwrap());
    let url = postgres.url().replace(&postgres.port.to_string(), &proxy.port.to_string());
    let site = Site::on(PostgresStore::connect(&url).await.unwrap()).await;
    let cookies = site.logins(10).await;

    let mut blocker = admin.begin().await.unwrap();
    sqlx::raw_sql("LOCK hallpass_sessions_v1").execute(&mut *blocker).await.unwrap();
    for _ in 0..5 {
        let statuses =
            futures_util::future::join_all(cookies.iter().map(|c| site.status(c, "GET /me"))).await;
        assert_eq!(statuses, [503; 10]);
    }
    let waiting = sqlx::query_scalar::<_, i64>("SELECT count(*) FROM pg_locks WHERE NOT granted");
    assert!(waiting.fetch_one(&admin).await.unwrap() <= 20);
    blocker.rollback().await.unwrap();
    site.recovers(&cookies).await;

    let traffic = Traffic::start(site, &cookies);
    sleep(Duration::from_millis(300)).await;
    proxy.silence();
    site.recovers(&cookies).await;
    traffic.stop().await;
}

// spec: LIFE-2
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_read_is_one_statement_with_or_without_its_touch() {
    let postgres = Postgres::start();
    let admin = PgPool::connect(&postgres.url()).await.unwrap();
    let sessions = Sessions::new(PostgresStore::connect(&postgres.url()).await.unwrap());
    let cookie = sign_in(&sessions, "alice").await;
    let before = sessions.list("alice").await.unwrap()[0].last_active;
    let count = "CREATE EXTENSION pg_stat_statements; SELECT pg_stat_statements_reset()";
    sqlx::raw_sql(count).execute(&admin).await.unwrap();
    for _ in 0..50 {
        session(&sessions, &cookie).await.unwrap().user().unwrap();
    }
    let others = "SELECT calls FROM pg_stat_statements WHERE query NOT LIKE '%pg_stat%' AND query !~ 'sweep_at|^SET'";
    let calls = sqlx::query_scalar::<_, i64>(others).fetch_all(&admin).await.unwrap();
    assert_eq!(calls.iter().sum::<i64>(), 50, "{calls:?}");
    assert!(sessions.list("alice").await.unwrap()[0].last_active > before);
}

// spec: STORE-9
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn expired_rows_are_swept_in_bounded_batches() {
    let postgres = Postgres::start();
    let admin = PgPool::connect(&postgres.url()).await.unwrap();
    let sessions = Sessions::new(PostgresStore::connect(&postgres.url()).await.unwrap());
    let cookie = sign_in(&sessions, "alice").await;
    let fill = "CREATE EXTENSION pg_stat_statements; UPDATE hallpass_sessions_v1 SET sweep_at = 0; \
        INSERT INTO hallpass_sessions_v1 SELECT int8send(n), NULL, false, '', 0, 0, 1, 1, 1, 1, '', '{}', '{}' \
        FROM generate_series(1, 2200) n";
    sqlx::raw_sql(fill).execute(&admin).await.unwrap();
    let number = async |sql: &'static str| {
        sqlx::query_scalar::<_, i64>(sql).fetch_one(&admin).await.unwrap()
    };
    for waited in 0.. {
        if number("SELECT count(*) FROM hallpass_sessions_v1").await == 1 {
            break;
        }
        assert!(waited < 300);
        sleep(Duration::from_millis(100)).await;
    }
    assert!(
        number("SELECT max(calls) FROM pg_stat_statements WHERE query LIKE '%SKIP LOCKED%'").await
            >= 5
    );
    assert!(session(&sessions, &cookie).await.unwrap().user().is_some());
}

// spec: HTTP-7, STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_restart_under_traffic_loses_no_session() {
    let mut postgres = Postgres::start();
    let site = Site::on(PostgresStore::connect(&postgres.url()).await.unwrap()).await;
    let cookies = site.logins(8).await;
    let traffic = Traffic::start(site, &cookies);
    sleep(Duration::from_millis(500)).await;
    block_in_place(|| postgres.crash());
    assert_eq!(site.status(&cookies[0], "GET /me").await, 503);
    block_in_place(|| postgres.recover());
    site.recovers(&cookies).await;
    for tally in traffic.stop().await {
        tally.assert_kept_once(site).await;
    }
}

// spec: LIFE-7
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_commit_that_is_cut_or_abandoned_leaves_no_lock_and_no_half() {
    let postgres = Postgres::start();
    let proxy = Proxy::start(postgres.port).await;
    let through = async |port: u16| {
        let url = postgres.url().replace(&postgres.port.to_string(), &port.to_string());
        Sessions::new(PostgresStore::connect(&url).await.unwrap())
    };
    let (flaky, sound) = (through(proxy.port).await, through(postgres.port).await);
    for step in 0..40 {
        let cookie = sign_in(&sound, "alice").await;
        let session = session(&flaky, &cookie).await.unwrap();
        if step < 20 {
            proxy.cut_after(step);
            session.set_roles(["admin"]).await.ok();
            proxy.has_cut();
        } else {
            let mut change = std::pin::pin!(session.set_roles(["admin"]));
            for _ in 20..step {
                if futures_util::FutureExt::now_or_never(&mut change).is_some() {
                    break;
                }
                sleep(Duration::from_millis(2)).await;
            }
        }
        assert_eq!(sound.revoke_user("alice").await.unwrap(), 1);
    }
}

// spec: REC-2
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_corrupt_row_locks_nobody_out() {
    let postgres = Postgres::start();
    let admin = PgPool::connect(&postgres.url()).await.unwrap();
    let mut settings = Settings::default();
    (settings.max_sessions, settings.when_full) = (1, hallpass::WhenFull::Reject);
    let store = PostgresStore::connect(&postgres.url()).await.unwrap();
    let site = Site::of(Sessions::builder(store).settings(settings).build().unwrap()).await;
    for damage in [
        "body = 'junk'",
        "guard = ''",
        "owner = 'x'",
        "keys = '{a}'",
        "vals = '{NULL}'",
        "idle = -1",
        "idle = 9223372036854775807, body = ''",
        "sealed = true",
        "sealed = true, owner = NULL",
    ] {
        // The cap does not read data, so without its cookie such a row counts like any lost session.
        for presents in [true, damage.contains('{')] {
            sqlx::raw_sql("DELETE FROM hallpass_sessions_v1").execute(&admin).await.unwrap();
            let cookie = site.login("alice").await;
            let damage_it =
                sqlx::AssertSqlSafe(format!("UPDATE hallpass_sessions_v1 SET {damage}"));
            sqlx::raw_sql(damage_it).execute(&admin).await.unwrap();
            assert_eq!(site.status(&cookie, "GET /me").await, 401, "{damage}");
            let login =
                site.send(if presents { &cookie } else { "" }, "POST /login?user=alice").await;
            assert_eq!(login.status, 200, "{damage}");
        }
    }
}
