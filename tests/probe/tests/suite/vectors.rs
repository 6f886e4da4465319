//! What the specification says of stores, held against the real ones.

#[path = "../../../../crates/hallpass-core/tests/vectors/commands.rs"]
mod commands;
#[path = "../../../../crates/hallpass-core/tests/vectors/json.rs"]
mod json;

use hallpass::store::Store;
use hallpass_core::store::{Command, Reply};
use hallpass_memory::MemoryStore;
use hallpass_mysql::MySqlStore;
use hallpass_postgres::PostgresStore;
use hallpass_redis::RedisStore;
use hallpass_servers::{Call, MariaDb, Postgres, Redis};
use hallpass_sqlite::SqliteStore;

use crate::sqlite::Folder;
use crate::support::Site;

async fn play_all(store: impl Store) {
    for case in json::vectors("cases/store.json") {
        let run = async |command| match command {
            Command::Load(load) => Reply::Loaded(store.load(load).await.unwrap()),
            Command::Write(write) => Reply::Written(store.write(write).await.unwrap()),
            Command::Commit(commit) => Reply::Committed(store.commit(commit).await.unwrap()),
            Command::List(owner) => Reply::Listed(store.list(owner).await.unwrap()),
            Command::Scan(from) => Reply::Scanned(store.scan(from).await.unwrap()),
            other => panic!("{other:?}"),
        };
        commands::play(&case, run).await;
    }
}

/// The names of the layout's cases that `site` gets wrong.
pub async fn faults_in_the_layout(redis: &Redis, site: Site) -> Vec<String> {
    let mut faults = Vec::new();
    for case in json::vectors("cases/redis.json") {
        for (key, given) in json::entries(&case["given"]) {
            redis.run::<()>(redis::cmd("DEL").arg(key)).unwrap();
            for bytes in json::items(given).iter().map(json::bytes) {
                let (mut set, mut add) = (redis::cmd("SET"), redis::cmd("ZADD"));
                let command = if given.is_string() { set.arg(key) } else { add.arg(key).arg(0) };
                redis.run::<()>(command.arg(bytes)).unwrap();
            }
        }
        let (headers, user) = (&case["steps"][0]["headers"], &case["steps"][0]["admitted"]["user"]);
        let call = Call::new(site.0, "GET /optional").cookie(json::text(&headers["cookie"]));
        let answer = call.header("user-agent", json::text(&headers["user-agent"])).await.unwrap();
        if answer.body != user.as_str().unwrap_or("nobody") {
            faults.push(json::text(&case["name"]).into());
        }
    }
    faults
}

// spec: STORE-10
#[tokio::test]
#[ignore = "needs redis-server"]
async fn redis_follows_the_vectors_of_its_layout() {
    let redis = Redis::start("");
    let site = Site::on(RedisStore::connect(&redis.url()).await.unwrap()).await;
    assert_eq!(faults_in_the_layout(&redis, site).await, [""; 0]);
}

#[tokio::test]
async fn memory_follows_the_stores_vectors() {
    play_all(MemoryStore::new()).await;
}

#[tokio::test]
async fn sqlite_follows_the_stores_vectors() {
    let folder = Folder::new();
    play_all(SqliteStore::connect(&folder.url()).await.unwrap()).await;
}

#[tokio::test]
#[ignore = "needs redis-server"]
async fn redis_follows_the_stores_vectors() {
    let redis = Redis::start("");
    play_all(RedisStore::connect(&redis.url()).await.unwrap()).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn postgres_follows_the_stores_vectors() {
    let postgres = Postgres::start();
    play_all(PostgresStore::connect(&postgres.url()).await.unwrap()).await;
}

#[tokio::test]
#[ignore = "needs MariaDB"]
async fn mysql_follows_the_stores_vectors() {
    let server = MariaDb::start();
    play_all(MySqlStore::connect(&server.url()).await.unwrap()).await;
}

#[test]
fn the_specification_creates_the_tables_that_the_stores_do() {
    let words = |sql: &'static str| -> Vec<&str> {
        let lines = sql.lines().filter(|line| !line.trim_start().starts_with("--"));
        lines.flat_map(str::split_whitespace).collect()
    };
    let blocks = include_str!("../../../../docs/spec/sql.md").split("```sql").skip(1);
    let written: Vec<_> = blocks.map(|block| words(block.split_once("```").unwrap().0)).collect();
    let schemas = [hallpass_postgres::SCHEMA, hallpass_sqlite::SCHEMA, hallpass_mysql::SCHEMA];
    assert_eq!(written, schemas.map(words));
}
