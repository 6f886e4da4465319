//! The PostgreSQL store behind PgBouncer in transaction mode.

use futures_util::future::join_all;
use hallpass::ErrorKind;
use hallpass_postgres::PostgresStore;
use hallpass_servers::{PgBouncer, Postgres, Switch};
use hallpass_testkit::store::check;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{Connection as _, PgConnection, PgPool, Row as _, raw_sql};

use crate::postgres::run;
use crate::support::Site;

const IGNORING: &str = "ignore_startup_parameters = extra_float_digits";

fn options(pooler: &PgBouncer) -> PgConnectOptions {
    pooler.url().parse::<PgConnectOptions>().unwrap().extra_float_digits(None)
}

/// Logins, parallel writes, reads and logouts.
async fn works(site: Site) {
    let cookies = site.logins(4).await;
    let adds = cookies.iter().cycle().take(32).map(|cookie| site.text(cookie, "POST /add/n"));
    join_all(adds).await;
    for (n, cookie) in cookies.iter().enumerate() {
        assert_eq!(site.text(cookie, "GET /me").await, format!("user{n}"));
        assert_eq!(site.text(cookie, "GET /data/n").await, "8");
        site.text(cookie, "POST /logout").await;
        assert_eq!(site.status(cookie, "GET /me").await, 401);
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL and PgBouncer"]
async fn wide_the_store_suite_passes_whatever_the_databases_defaults() {
    let postgres = Postgres::start();
    let defaults = "ALTER ROLE test SET default_transaction_isolation = serializable; \
        ALTER ROLE test SET bytea_output = escape";
    run(&postgres, defaults).await;
    let pooler = PgBouncer::start(&postgres, "default_pool_size = 4");
    let store = PostgresStore::connect(&format!("{}?pgbouncer=true", pooler.url())).await.unwrap();
    works(Site::on(store.clone()).await).await;
    check(store).await.unwrap();

    let pool = PgPoolOptions::new().connect_with(options(&pooler)).await.unwrap();
    let store = PostgresStore::builder().pgbouncer(true).with_pool(pool).await.unwrap();
    works(Site::on(store).await).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL and PgBouncer"]
async fn wide_with_or_without_the_switch_nothing_passes_between_the_poolers_clients() {
    let postgres = Postgres::start();
    run(&postgres, "ALTER ROLE test SET default_transaction_isolation = 'repeatable read'").await;
    for settings in ["", IGNORING] {
        // All clients share the one server connection, on which a neighbour has left statements
        // under the names that sqlx would use.
        let pooler = PgBouncer::start(&postgres, &format!("default_pool_size = 1\n{settings}"));
        let mut neighbour = PgConnection::connect_with(&options(&pooler)).await.unwrap();
        for n in 1..=20 {
            let sql =
                format!("PREPARE sqlx_s_{n} (bytea[], boolean, bytea[], bigint[]) AS SELECT 1 / 0");
            raw_sql(sqlx::AssertSqlSafe(sql)).execute(&mut neighbour).await.unwrap();
        }
        let mut state = async || {
            let sql = "SELECT pg_backend_pid() || string_agg(name || '=' || setting, ' ') FROM ( \
                SELECT name, setting FROM pg_settings WHERE source = 'session' OR name ~ 'isolation' \
                UNION SELECT name, (generic_plans + custom_plans)::text FROM pg_prepared_statements \
                ORDER BY 1) AS state";
            raw_sql(sql).fetch_one(&mut neighbour).await.unwrap().get::<String, _>(0)
        };
        let before = state().await;
        let pool = match settings {
            IGNORING => PgPool::connect(&pooler.url()).await,
            _ => PgPool::connect_with(options(&pooler)).await,
        };
        for store in [
            PostgresStore::connect(&format!("{}?pgbouncer=true", pooler.url())).await,
            PostgresStore::connect(&pooler.url()).await,
            PostgresStore::with_pool(pool.unwrap()).await,
        ] {
            works(Site::on(store.unwrap()).await).await;
        }
        assert_eq!(state().await, before);
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL and PgBouncer"]
async fn wide_a_pooler_that_is_put_in_later_and_a_neighbours_search_path_sign_nobody_out() {
    let postgres = Postgres::start();
    let pooler = PgBouncer::start(&postgres, &format!("default_pool_size = 1\n{IGNORING}"));
    let name = Switch::start(postgres.port).await;
    let url = format!("postgres://test@127.0.0.1:{}/postgres?application_name=app", name.port);
    let site = Site::on(PostgresStore::connect(&url).await.unwrap()).await;
    let cookies = site.logins(2).await;

    let mut neighbour = PgConnection::connect_with(&options(&pooler)).await.unwrap();
    for sql in ["CREATE SCHEMA other; SET search_path = other", hallpass_postgres::SCHEMA] {
        raw_sql(sql).execute(&mut neighbour).await.unwrap();
    }
    name.lead_to(options(&pooler).get_port());
    let end =
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'app'";
    run(&postgres, end).await;
    site.recovers(&cookies).await;
    works(site).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL and PgBouncer"]
async fn wide_session_mode_works_and_what_cannot_is_refused() {
    let postgres = Postgres::start();
    let pooler = PgBouncer::start(&postgres, "pool_mode = session");
    works(Site::on(PostgresStore::connect(&pooler.url()).await.unwrap()).await).await;

    let pooler = PgBouncer::start(&postgres, "pool_mode = statement");
    let error = PostgresStore::connect(&pooler.url()).await.unwrap_err();
    assert!(format!("{error:#}").contains("pool_mode to `transaction`"), "{error:#}");

    let pool = PgPool::connect(&postgres.url()).await.unwrap();
    for refused in [
        PostgresStore::connect(&format!("{}?pgbouncer=yes", postgres.url())).await,
        PostgresStore::builder().max_connections(1).connect(&postgres.url()).await,
        PostgresStore::builder().max_connections(5).with_pool(pool).await,
    ] {
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::Misuse);
    }
}
