//! What the MySQL store needs and withstands, on MariaDB.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use futures_util::FutureExt as _;
use futures_util::future::{join_all, try_join_all};
use hallpass::store::{Commit, Committed, Delete, Load, Shard, Store};
use hallpass::{ErrorKind, Sessions};
use hallpass_mysql::{MySqlStore, SCHEMA};
use hallpass_servers::{MariaDb, Proxy};
use sqlx::mysql::MySqlPoolOptions;
use sqlx::{Connection as _, MySqlConnection, MySqlPool, Row as _, query, raw_sql};
use tokio::task::block_in_place;
use tokio::time::sleep;

use crate::packed::{now, put};
use crate::support::{Site, Traffic, session, sign_in};

pub async fn run(server: &MariaDb, sql: &'static str) {
    raw_sql(sql)
        .execute(&mut MySqlConnection::connect(&server.url()).await.unwrap())
        .await
        .unwrap();
}

async fn number(server: &MariaDb, sql: &'static str) -> i64 {
    let mut connection = MySqlConnection::connect(&server.url()).await.unwrap();
    raw_sql(sql).fetch_all(&mut connection).await.unwrap()[0].get(0)
}

/// One of the server's counters.
pub async fn status(server: &MariaDb, name: &str) -> u64 {
    let mut connection = MySqlConnection::connect(&server.url()).await.unwrap();
    let sql = sqlx::AssertSqlSafe(format!("SHOW GLOBAL STATUS LIKE '{name}'"));
    raw_sql(sql).fetch_all(&mut connection).await.unwrap()[0].get::<String, _>(1).parse().unwrap()
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn servers_that_start_at_once_set_up_one_schema_whatever_the_defaults() {
    let server = MariaDb::start();
    let defaults = "SET GLOBAL autocommit = 0, completion_type = 'CHAIN', sql_mode = 'ANSI', \
        default_storage_engine = MyISAM, tx_isolation = 'SERIALIZABLE'";
    run(&server, defaults).await;
    let url = server.url();
    let stores = try_join_all((0..8).map(|_| MySqlStore::connect(&url))).await.unwrap();
    let sites = join_all(stores.into_iter().map(Site::on)).await;
    let cookie = sites[0].login("alice").await;
    join_all(sites.iter().map(|site| site.text(&cookie, "POST /add/n"))).await;
    assert_eq!(sites[1].text(&cookie, "GET /data/n").await, "8");
    sites[0].text(&cookie, "POST /logout").await;
    assert_eq!(join_all(sites.iter().map(|site| site.status(&cookie, "GET /me"))).await, [401; 8]);

    let refused = async |advice: &str| {
        let pool = MySqlPool::connect(&url).await.unwrap();
        let error = MySqlStore::with_pool(pool).await.unwrap_err();
        assert!(
            error.kind() == ErrorKind::Misuse && error.to_string().contains(advice),
            "{error:#}"
        );
    };
    refused("autocommit").await;
    run(&server, "SET GLOBAL autocommit = 1, tx_isolation = 'READ-UNCOMMITTED'").await;
    refused("READ UNCOMMITTED").await;
    run(
        &server,
        "SET GLOBAL tx_isolation = DEFAULT; ALTER TABLE hallpass_shards_v1 ENGINE = MyISAM",
    )
    .await;
    refused("InnoDB").await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn an_apps_own_migration_needs_no_right_to_create_and_its_password_may_rotate() {
    let server = MariaDb::start();
    let user = "CREATE USER app IDENTIFIED BY 'first'; \
        GRANT SELECT, INSERT, UPDATE, DELETE ON app.* TO app";
    run(&server, user).await;
    let (url, current) = (server.url().replace("root@", "app@"), Arc::new(Mutex::new("first")));
    let source = current.clone();
    let builder = MySqlStore::builder()
        .password_from(move || std::future::ready(source.lock().unwrap().parse::<String>()));
    let error = builder.clone().connect(&url).await.unwrap_err();
    assert!(format!("{error:#}").contains("denied"), "{error:#}");
    run(&server, SCHEMA).await;
    let site = Site::on(builder.connect(&url).await.unwrap()).await;
    let cookies = site.logins(1).await;

    run(&server, "ALTER USER app IDENTIFIED BY 'second'; KILL USER app").await;
    for _ in 0..2 {
        assert_eq!(site.status(&cookies[0], "GET /me").await, 503);
    }
    *current.lock().unwrap() = "second";
    site.recovers(&cookies).await;

    for url in ["mysql://a:hunter2@127.0.0.1:port/app", "mysql://a:hunter2@127.0.0.1:1", "hunter2"]
    {
        let error = MySqlStore::connect(url).await.unwrap_err();
        assert!(error.kind() == ErrorKind::Misuse && !format!("{error:?}").contains("hunter2"));
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn a_commit_that_loses_a_deadlock_is_tried_again() {
    let server = MariaDb::start();
    let store = MySqlStore::connect(&server.url()).await.unwrap();
    let record = put(&store, [1; 16], None).await;
    run(&server, "CREATE TABLE ballast (n INT) ENGINE = InnoDB").await;
    // The rival takes the two locks in the other order. InnoDB rolls the smaller transaction back.
    let mut rival = MySqlConnection::connect(&server.url()).await.unwrap();
    let begin = "BEGIN; INSERT INTO ballast SELECT seq FROM seq_1_to_100";
    raw_sql(begin).execute(&mut rival).await.unwrap();
    let lock = query("SELECT 1 FROM hallpass_sessions_v1 WHERE handle = ? FOR UPDATE");
    lock.bind(record.handle.to_bytes()).execute(&mut rival).await.unwrap();
    let close_the_circle = async {
        while status(&server, "Innodb_row_lock_current_waits").await == 0 {
            sleep(Duration::from_millis(5)).await;
        }
        let sql = "UPDATE hallpass_shards_v1 SET turns = 0; COMMIT";
        raw_sql(sql).execute(&mut rival).await.unwrap();
    };
    let mut commit = Commit::new(Shard::FIRST, now());
    commit.deletes.push(Delete::new(record.handle, true));
    let (committed, ()) = tokio::join!(store.commit(commit), close_the_circle);
    assert_eq!(committed.unwrap(), Committed::Applied(vec![record.handle]));
    assert_eq!(status(&server, "Innodb_deadlocks").await, 1);
}

// spec: HTTP-7, STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn a_restart_under_traffic_loses_no_session() {
    let mut server = MariaDb::start();
    let site = Site::on(MySqlStore::connect(&server.url()).await.unwrap()).await;
    let cookies = site.logins(8).await;
    let traffic = Traffic::start(site, &cookies);
    sleep(Duration::from_millis(500)).await;
    block_in_place(|| server.crash());
    assert_eq!(site.status(&cookies[0], "GET /me").await, 503);
    block_in_place(|| server.recover());
    site.recovers(&cookies).await;
    for tally in traffic.stop().await {
        tally.assert_kept_once(site).await;
    }
}

// spec: HTTP-7, STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn a_read_only_server_is_not_believed_even_by_a_login_that_could_write_to_it() {
    let server = MariaDb::start();
    let store = MySqlStore::connect(&server.url()).await.unwrap();
    let (site, record) = (Site::on(store.clone()).await, put(&store, [1; 16], None).await);
    let cookies = site.logins(2).await;
    // As on a replica that has not caught up.
    let lag = "CREATE TABLE later AS SELECT * FROM hallpass_sessions_v1; \
        DELETE FROM hallpass_sessions_v1; SET GLOBAL read_only = 1";
    run(&server, lag).await;
    for line in ["GET /me", "POST /logout", "POST /login?user=bob"] {
        assert_eq!(site.status(&cookies[0], line).await, 503, "{line}");
    }
    store.load(Load::new(record.handle)).await.unwrap_err();
    Sessions::new(store).list("user0").await.unwrap_err();
    let error = MySqlStore::connect(&server.url()).await.unwrap_err();
    assert!(format!("{error:#}").contains("connect to the primary"), "{error:#}");

    run(&server, "INSERT INTO hallpass_sessions_v1 SELECT * FROM later; SET GLOBAL read_only = 0")
        .await;
    site.recovers(&cookies).await;
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn abandoned_statements_and_silent_connections_do_not_pile_up() {
    let server = MariaDb::start();
    let proxy = Proxy::start(server.port).await;
    let url = server.url().replace(&server.port.to_string(), &proxy.port.to_string());
    let site = Site::on(MySqlStore::connect(&url).await.unwrap()).await;
    let cookies = site.logins(10).await;

    let mut blocker = MySqlConnection::connect(&server.url()).await.unwrap();
    raw_sql("BEGIN; SELECT 1 FROM hallpass_sessions_v1 FOR UPDATE")
        .execute(&mut blocker)
        .await
        .unwrap();
    for _ in 0..4 {
        let writes = cookies.iter().map(|cookie| site.status(cookie, "POST /add/n"));
        assert_eq!(join_all(writes).await, [503; 10]);
        let threads = "SELECT count(*) FROM information_schema.processlist WHERE db = 'app'";
        assert!(number(&server, threads).await <= 10 + 2);
    }
    blocker.close().await.unwrap();
    site.recovers(&cookies).await;

    let traffic = Traffic::start(site, &cookies);
    sleep(Duration::from_millis(300)).await;
    proxy.silence();
    let silenced = Instant::now();
    while site.status("", "POST /login?user=new").await != 200 {
        assert!(silenced.elapsed() < Duration::from_secs(5), "still not served");
    }
    site.recovers(&cookies).await;
    for tally in traffic.stop().await {
        tally.assert_kept_once(site).await;
    }
}

// spec: LIFE-7, STORE-12
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn a_commit_that_is_cut_or_abandoned_leaves_no_lock_and_the_apps_pool_in_order() {
    let server = MariaDb::start();
    let proxy = Proxy::start(server.port).await;
    let url = server.url().replace(&server.port.to_string(), &proxy.port.to_string());
    let pool = MySqlPoolOptions::new().max_connections(1).connect(&url).await.unwrap();
    let flaky = Sessions::new(MySqlStore::with_pool(pool.clone()).await.unwrap());
    let sound = Sessions::new(MySqlStore::connect(&server.url()).await.unwrap());
    for step in 0..50 {
        let cookie = sign_in(&sound, "alice").await;
        let session = session(&flaky, &cookie).await.unwrap();
        if step < 25 {
            proxy.cut_after(step);
            session.set_roles(["admin"]).await.ok();
            proxy.has_cut();
        } else {
            let mut change = std::pin::pin!(session.set_roles(["admin"]));
            for _ in 25..step {
                if (&mut change).now_or_never().is_some() {
                    break;
                }
                sleep(Duration::from_millis(1)).await;
            }
        }
        assert_eq!(sound.revoke_user("alice").await.unwrap(), 1);
        let open = raw_sql("SELECT CONCAT('open: ', @@in_transaction)").fetch_all(&pool).await;
        assert_eq!(open.unwrap()[0].get::<String, _>(0), "open: 0");
    }
}
