//! Counting and listing all sessions, on every store.

use std::collections::BTreeSet;
use std::sync::Arc;

use futures_util::{StreamExt as _, stream};
use hallpass::store::Store;
use hallpass::{Changes, Encryption, EncryptionKey, Login, Sessions};
use hallpass_memory::MemoryStore;
use hallpass_mysql::MySqlStore;
use hallpass_postgres::PostgresStore;
use hallpass_redis::RedisStore;
use hallpass_servers::{Cluster, MariaDb, Postgres, Redis};
use hallpass_sqlite::SqliteStore;
use serde_json::Value;

use crate::sqlite::Folder;
use crate::support::{Site, session, sign_in};

/// A plain realm and an encrypted one share the store.
async fn check(store: impl Store) {
    let store = Arc::new(store);
    let keys =
        Encryption::new([EncryptionKey::new([1; 32])]).index_key(EncryptionKey::new([2; 32]));
    let encrypted = Sessions::builder(store.clone()).encryption(keys).build().unwrap();
    for sessions in [Sessions::new(store), encrypted.in_realm("other").unwrap()] {
        let site = Site::of(sessions.clone()).await;
        let mut wanted = BTreeSet::new();
        for user in (0..30).map(|n| format!("user{}", n % 20)) {
            let handle =
                session(&sessions, &sign_in(&sessions, &user).await).await.unwrap().handle();
            wanted.insert((user, handle.unwrap().to_string()));
        }
        site.text("", "POST /data/cart?value=1").await;
        site.text("", "POST /login?user=waiting&pending=1").await;
        let admin = hallpass_testkit::sign_in(&sessions, Login::new("admin"), Changes::new()).await;
        let admin = session(&sessions, &admin.unwrap()).await.unwrap();
        admin.impersonate("user0").await.unwrap();
        wanted.insert(("admin".into(), admin.handle().unwrap().to_string()));

        let (mut listed, mut query) = (Vec::new(), Some(String::new()));
        while let Some(cursor) = query {
            let page = site.text("", &format!("GET /all?limit=7{cursor}")).await;
            let page: Value = serde_json::from_str(&page).unwrap();
            let text = |value: &Value| value.as_str().unwrap().to_owned();
            listed.extend(
                page["sessions"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|it| (text(&it["user"]), text(&it["handle"]))),
            );
            query = page["next"].as_str().map(|next| format!("&cursor={next}"));
        }
        listed.sort();
        assert_eq!(
            (listed, site.text("", "GET /count").await),
            (Vec::from_iter(wanted), "31".into())
        );
        assert_eq!(site.status("", "GET /all?limit=7&cursor=%27").await, 400);
        assert_eq!(sessions.revoke_impersonations("user0").await.unwrap(), 1);
        assert!(sessions.count().await.unwrap() == 30 && admin.reload().await.is_err());
    }
}

// spec: ALL-1, ALL-2, ALL-4
#[tokio::test(flavor = "multi_thread")]
async fn in_memory_and_sqlite() {
    check(MemoryStore::new()).await;
    let folder = Folder::new();
    check(SqliteStore::connect(&folder.url()).await.unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn on_redis_and_a_cluster() {
    let (redis, cluster) = (Redis::start(""), Cluster::start(false, Redis::start));
    for url in [redis.url(), cluster.url()] {
        check(RedisStore::connect(&url).await.unwrap()).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL and MariaDB"]
async fn on_postgres_and_mysql() {
    let (postgres, mysql) = (Postgres::start(), MariaDb::start());
    check(PostgresStore::connect(&postgres.url()).await.unwrap()).await;
    check(MySqlStore::connect(&mysql.url()).await.unwrap()).await;
}

// spec: ALL-3
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_scan_gives_a_part_of_a_large_store() {
    let redis = Redis::start("");
    let stores: [Arc<dyn Store>; 2] =
        [Arc::new(MemoryStore::new()), Arc::new(RedisStore::connect(&redis.url()).await.unwrap())];
    for store in stores {
        let sessions = Sessions::new(store.clone());
        stream::iter(0..5000)
            .for_each_concurrent(16, async |n| drop(sign_in(&sessions, &n.to_string()).await))
            .await;
        assert!(store.scan(hallpass::Handle::FIRST).await.unwrap().records.len() < 1100);
        assert_eq!(sessions.count().await.unwrap(), 5000);
        assert_eq!(sessions.revoke_everyone().await.unwrap(), 5000);
    }
}
