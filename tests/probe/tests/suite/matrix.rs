//! The conformance suites, on every framework, every store and every Redis topology.
//!
//! An adapter knows nothing of stores, so each framework runs on memory, and each other store under
//! axum.

use std::sync::Arc;

use hallpass::store::Store;
use hallpass_memory::MemoryStore;
use hallpass_mysql::MySqlStore;
use hallpass_postgres::PostgresStore;
use hallpass_probe::{Framework, serve};
use hallpass_redis::RedisStore;
use hallpass_servers::{Certificates, Cluster, MariaDb, Postgres, Redis, Sentinel};
use hallpass_sqlite::SqliteStore;
use hallpass_testkit::adapter::Suite;
use hallpass_testkit::store::check;

use crate::sqlite::Folder;
use crate::support::Site;

async fn check_adapter(framework: Framework, store: impl Store) {
    let suite = if framework == Framework::Rocket {
        Suite::new().drops_non_utf8_headers()
    } else {
        Suite::new()
    };
    suite
        .check(store, async |sessions| serve(framework, sessions, 0).await.unwrap())
        .await
        .unwrap();
}

macro_rules! frameworks {
    ($($name:ident: $framework:expr),+) => {$(
        #[tokio::test(flavor = "multi_thread")]
        async fn $name() {
            check_adapter($framework, MemoryStore::new()).await;
        }
    )+};
}

frameworks!(axum: Framework::Axum, rocket: Framework::Rocket, warp: Framework::Warp, actix: Framework::Actix);
frameworks!(hyper: Framework::Hyper, poem: Framework::Poem, salvo: Framework::Salvo);

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn site_on_redis() {
    let redis = Redis::start("");
    check_adapter(Framework::Axum, RedisStore::connect(&redis.url()).await.unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn site_on_postgres() {
    let postgres = Postgres::start();
    check_adapter(Framework::Axum, PostgresStore::connect(&postgres.url()).await.unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn site_on_sqlite() {
    let folder = Folder::new();
    check_adapter(Framework::Axum, SqliteStore::connect(&folder.url()).await.unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn site_on_mysql() {
    let server = MariaDb::start();
    check_adapter(Framework::Axum, MySqlStore::connect(&server.url()).await.unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_site_that_already_runs_can_be_checked() {
    let (_process, site) = Site::spawn("--framework warp");
    Suite::new().check_running(site.0).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn store_memory() {
    check(MemoryStore::new()).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn store_postgres() {
    let postgres = Postgres::start();
    check(PostgresStore::connect(&postgres.url()).await.unwrap()).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn store_sqlite() {
    let folder = Folder::new();
    check(SqliteStore::connect(&folder.url()).await.unwrap()).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn store_sqlite_from_the_apps_pool() {
    let folder = Folder::new();
    let pool = sqlx::SqlitePool::connect(&format!("{}?mode=rwc", folder.url())).await.unwrap();
    check(SqliteStore::with_pool(pool).await.unwrap()).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn store_mysql() {
    let server = MariaDb::start();
    check(MySqlStore::connect(&server.url()).await.unwrap()).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn store_mysql_from_the_apps_pool() {
    let server = MariaDb::start();
    let pool = sqlx::MySqlPool::connect(&server.url()).await.unwrap();
    check(MySqlStore::with_pool(pool).await.unwrap()).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn store_redis_over_tcp_and_a_unix_socket_with_a_password() {
    let redis = Redis::start("requirepass p@ss/word");
    let tcp = format!("redis://:p%40ss%2Fword@{}/3?protocol=resp3", redis.address());
    for url in [tcp, format!("{}?pass=p%40ss%2Fword", redis.unix_url())] {
        check(RedisStore::connect(&url).await.unwrap()).await.unwrap();
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn store_redis_from_the_apps_pool() {
    use hallpass_redis::bb8_redis::{RedisConnectionManager, bb8};
    let redis = Redis::start("");
    let pool =
        bb8::Pool::builder().max_size(1).build(RedisConnectionManager::new(redis.url()).unwrap());
    let pool = pool.await.unwrap();
    let _the_only_pooled_connection = pool.get().await.unwrap();
    check(RedisStore::builder().with_pool(pool.clone()).await.unwrap()).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn store_redis_over_tls_with_a_private_ca_and_a_client_certificate() {
    let certificates = Certificates::generate();
    let redis = Redis::with_tls(&certificates, "tls-auth-clients yes");
    let url = format!("rediss://{}", redis.address());
    let trusting = |authority: &Certificates| {
        let builder = RedisStore::builder().root_certificates(authority.pem("ca"));
        builder.client_certificate(certificates.pem("cert"), certificates.pem("key"))
    };
    let error = trusting(&Certificates::generate()).connect(&url).await.unwrap_err();
    assert!(format!("{error:#}").contains("certificate"), "{error:#}");
    check(trusting(&certificates).connect(&url).await.unwrap()).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn store_redis_cluster_with_the_adapter_suite_too() {
    let cluster = Cluster::start(false, Redis::start);
    let store = Arc::new(RedisStore::connect(&cluster.url()).await.unwrap());
    check(store.clone()).await.unwrap();
    check_adapter(Framework::Axum, store).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn store_redis_cluster_over_tls() {
    let certificates = Certificates::generate();
    let cluster = Cluster::start(false, |config| Redis::with_tls(&certificates, config));
    let builder = RedisStore::builder().root_certificates(certificates.pem("ca"));
    check(builder.connect(&cluster.url().replacen("redis", "rediss", 1)).await.unwrap())
        .await
        .unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn store_redis_sentinel_with_replica_acks_and_a_sentinel_login() {
    let group = Sentinel::start();
    group.sentinels[0].ask::<()>(
        "ACL SETUSER watcher on >secret +sentinel|master +sentinel|get-master-addr-by-name",
    );
    let url = format!("redis+sentinel://{}/main/2", group.sentinels[0].address());
    let builder =
        |password| RedisStore::builder().replica_acks(2).sentinel_login("watcher", password);
    builder("wrong").connect(&url).await.unwrap_err();
    check(builder("secret").connect(&url).await.unwrap()).await.unwrap();
}
