//! The PostgreSQL store with standbys, names that move and passwords that rotate.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use futures_util::future::join_all;
use hallpass::store::{Handle, Load, Shard, Store as _};
use hallpass::{ErrorKind, Sessions};
use hallpass_postgres::PostgresStore;
use hallpass_servers::{PgBouncer, Postgres, Proxy, Switch};
use sqlx::PgPool;
use sqlx::postgres::PgPoolOptions;
use tokio::task::block_in_place;
use tokio::time::sleep;

use crate::postgres::{number, run};
use crate::support::{Site, Traffic, sign_in};

const HELD: &str = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'SyncRep'";
const END_APP: &str = "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity \
    WHERE application_name = 'app'";

fn url(port: u16) -> String {
    format!("postgres://test@127.0.0.1:{port}/postgres?application_name=app")
}

async fn until(postgres: &Postgres, count: &'static str, wanted: impl Fn(i64) -> bool) {
    let started = Instant::now();
    while !wanted(number(postgres, count).await) {
        assert!(started.elapsed() < Duration::from_secs(30), "waited in vain for {count}");
        sleep(Duration::from_millis(10)).await;
    }
}

/// Starts a standby that every commit waits for.
async fn synchronous_standby(primary: &Postgres) -> Postgres {
    let standby = block_in_place(|| primary.standby());
    run(primary, "ALTER SYSTEM SET synchronous_standby_names = '*'").await;
    run(primary, "SELECT pg_reload_conf()").await;
    until(primary, "SELECT count(*) FROM pg_stat_replication WHERE sync_state = 'sync'", |n| {
        n == 1
    })
    .await;
    standby
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_name_that_led_to_a_standby_for_a_moment_is_served_again() {
    let primary = Postgres::start();
    let name = Switch::start(primary.port).await;
    let store = PostgresStore::connect(&url(name.port)).await.unwrap();
    let sessions = Sessions::new(store.clone());
    let own = Site::of(sessions.clone()).await;
    let pool = PgPool::connect(&url(name.port)).await.unwrap();
    let shared = Site::on(PostgresStore::with_pool(pool).await.unwrap()).await;
    let standby = block_in_place(|| primary.standby());
    // The standby never learns of these sessions, so believing it would sign them out.
    run(&standby, "SELECT pg_wal_replay_pause()").await;
    until(&standby, "SELECT count(*) WHERE pg_get_wal_replay_pause_state() = 'paused'", |n| n == 1)
        .await;
    let cookies = own.logins(20).await;

    let error = PostgresStore::connect(&standby.url()).await.unwrap_err();
    assert!(format!("{error:#}").contains("connect to the primary"), "{error:#}");
    name.lead_to(standby.port);
    run(&primary, END_APP).await;
    let read = async |site: Site| join_all(cookies.iter().map(|c| site.status(c, "GET /me"))).await;
    for site in [own, shared, own, shared] {
        assert_eq!(read(site).await, [503; 20]);
    }
    assert_eq!(sessions.list("user0").await.unwrap_err().kind(), ErrorKind::Store);
    let error = store.load(Load::new(Handle::new(Shard::FIRST, [0; 16]))).await.unwrap_err();
    assert!(error.to_string().contains("read-only"), "{error}");
    name.lead_to(primary.port);
    for site in [own, shared] {
        site.recovers(&cookies).await;
        assert_eq!(read(site).await, [200; 20]);
    }
}

// spec: STORE-11, STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL and PgBouncer"]
async fn wide_commits_that_wait_for_a_standby_never_outnumber_the_pool() {
    let primary = Postgres::start();
    let pooler = PgBouncer::start(&primary, "default_pool_size = 50");
    let pool = PgPoolOptions::new().max_connections(5).connect(&url(primary.port)).await.unwrap();
    let mut sites = Vec::new();
    for store in [
        PostgresStore::connect(&url(primary.port)).await,
        PostgresStore::connect(&format!("{}?application_name=app", pooler.url())).await,
        PostgresStore::with_pool(pool).await,
    ] {
        sites.push(Site::on(store.unwrap()).await);
    }
    let (cookies, reader) = (sites[0].logins(12).await, sites[0].login("reader").await);
    let mut standby = synchronous_standby(&primary).await;
    block_in_place(|| standby.crash());

    for round in 0..6 {
        let change = async |(n, (site, cookie)): (usize, (&Site, &String))| match n % 4 {
            0 if round == 0 => site.status(cookie, "POST /add/n").await,
            _ => site.status("", &format!("POST /login?user=new{round}-{n}")).await,
        };
        let calls = sites.iter().flat_map(|site| cookies.iter().map(move |cookie| (site, cookie)));
        // These wait behind the first round's writes.
        let reads = sites.iter().map(|site| site.status(&cookies[0], "GET /me"));
        let (changes, _) = tokio::join!(join_all(calls.enumerate().map(change)), join_all(reads));
        assert_eq!(changes, [503; 36]);
        let ours = "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'app'";
        let count = number(&primary, ours).await;
        assert!(count <= 10 + 10 + 5, "{count} connections in round {round}");
    }
    assert!(number(&primary, HELD).await >= 10);
    assert_eq!(number(&primary, "SELECT count(*) FROM hallpass_sessions_v1").await, 13);
    for site in &sites {
        site.recovers(std::slice::from_ref(&reader)).await;
    }

    block_in_place(|| standby.recover());
    until(&primary, HELD, |n| n == 0).await;
    for site in sites {
        site.recovers(&cookies).await;
        site.login("afterwards").await;
    }
}

// spec: STORE-11
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn nothing_that_the_standby_lacks_is_reported_done() {
    let primary = Postgres::start();
    let sessions = Sessions::new(PostgresStore::connect(&url(primary.port)).await.unwrap());
    let (site, cookie) = (Site::of(sessions.clone()).await, sign_in(&sessions, "alice").await);
    let mut standby = synchronous_standby(&primary).await;
    block_in_place(|| standby.crash());

    // An operator cancels the wait, which commits on the primary alone and reports success.
    let cancel = async {
        until(&primary, HELD, |n| n == 1).await;
        sleep(Duration::from_millis(150)).await;
        let sql =
            "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'";
        run(&primary, sql).await;
    };
    assert_eq!(tokio::join!(site.status(&cookie, "POST /logout"), cancel).0, 503);
    assert_eq!(number(&primary, "SELECT count(*) FROM hallpass_sessions_v1").await, 0);

    // Retries find nothing left to delete, and must still wait.
    let (logout, user, everyone) = tokio::join!(
        site.status(&cookie, "POST /logout"),
        sessions.revoke_user("alice"),
        sessions.revoke_everyone()
    );
    assert_eq!(logout, 503);
    assert_eq!([user.unwrap_err().kind(), everyone.unwrap_err().kind()], [ErrorKind::Store; 2]);

    block_in_place(|| standby.recover());
    until(&primary, HELD, |n| n == 0).await;
    assert_eq!(site.status(&cookie, "POST /logout").await, 200);
    until(&standby, "SELECT count(*) FROM hallpass_sessions_v1 WHERE NOT sealed", |n| n == 0).await;
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_change_on_a_silent_connection_is_not_taken_for_a_held_commit() {
    let postgres = Postgres::start();
    let proxy = Proxy::start(postgres.port).await;
    let pool = PgPoolOptions::new().max_connections(1).test_before_acquire(false);
    let pool = pool.connect(&url(proxy.port)).await.unwrap();
    let sessions = Sessions::new(PostgresStore::with_pool(pool.clone()).await.unwrap());
    let own = Site::on(PostgresStore::connect(&url(proxy.port)).await.unwrap()).await;
    let cookies = own.logins(10).await;
    let traffic = Traffic::start(own, &cookies);
    sleep(Duration::from_millis(300)).await;
    assert_eq!(pool.num_idle(), 1);

    proxy.silence();
    let silenced = Instant::now();
    sessions.revoke_user("nobody").await.unwrap_err();
    while sessions.revoke_user("nobody").await.is_err()
        || own.status("", "POST /login?user=new").await != 200
    {
        assert!(silenced.elapsed() < Duration::from_secs(5), "still not served");
    }
    for tally in traffic.stop().await {
        tally.assert_kept_once(own).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_rotated_password_is_used_for_the_next_connection() {
    let postgres = Postgres::start();
    postgres.ask_password_of("app");
    run(&postgres, "CREATE ROLE app LOGIN SUPERUSER PASSWORD 'first'; SELECT pg_reload_conf()")
        .await;
    let url = url(postgres.port).replace("test@", "app@");
    let current = Arc::new(Mutex::new(Ok::<_, &str>("first")));
    let source = current.clone();
    let builder = PostgresStore::builder()
        .password_from(move || std::future::ready(source.lock().unwrap().map(String::from)));
    let own = Site::on(builder.clone().connect(&url).await.unwrap()).await;
    let pool = PgPool::connect(&url.replace("app@", "app:first@")).await.unwrap();
    let shared = Site::on(PostgresStore::with_pool(pool.clone()).await.unwrap()).await;
    let cookies = own.logins(1).await;

    run(&postgres, "ALTER ROLE app PASSWORD 'second'").await;
    run(&postgres, END_APP).await;
    for site in [own, own, shared] {
        assert_eq!(site.status(&cookies[0], "GET /me").await, 503);
    }
    *current.lock().unwrap() = Err("the vault is sealed");
    assert_eq!(own.status(&cookies[0], "GET /me").await, 503);
    let error = builder.connect(&url).await.unwrap_err();
    assert!(format!("{error:#}").contains("the vault is sealed"), "{error:#}");

    *current.lock().unwrap() = Ok("second");
    pool.set_connect_options((*pool.connect_options()).clone().password("second"));
    own.recovers(&cookies).await;
    shared.recovers(&cookies).await;
}
