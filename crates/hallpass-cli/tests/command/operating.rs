//! Listing, counting and revoking.

use std::sync::Arc;
use std::time::Duration;

use hallpass::store::Store;
use hallpass::{Changes, Encryption, Lifetime, Login, Sessions, SessionsBuilder, Settings};
use hallpass_mysql::MySqlStore;
use hallpass_postgres::PostgresStore;
use hallpass_redis::RedisStore;
use hallpass_servers::{MariaDb, Postgres, Redis};
use hallpass_sqlite::SqliteStore;
use hallpass_testkit::{ManualClock, sign_in};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{run, run_with};

const KEY: &str = "q83vEjRWeJCrze8SNFZ4kKvN7xI0VniQq83vEjRWeJA=";
const OTHER_KEY: &str = "AAAAEjRWeJCrze8SNFZ4kKvN7xI0VniQq83vEjRWeJA=";

async fn sqlite() -> (TempDir, String, Arc<dyn Store>) {
    let folder = TempDir::new().unwrap();
    let url = format!("sqlite://{}/sessions.db", folder.path().display());
    let store = Arc::new(SqliteStore::connect(&url).await.unwrap());
    (folder, url, store)
}

async fn shop(builder: SessionsBuilder, users: &[&str]) -> Sessions {
    let sessions = builder.build().unwrap().in_realm("shop").unwrap();
    for user in users {
        sign_in(&sessions, Login::new(*user).roles(["a\x1b[2J"]), Changes::new()).await.unwrap();
    }
    sessions
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server, PostgreSQL and MariaDB"]
async fn every_command_works_on_every_store_plain_and_encrypted() {
    let (redis, postgres, mariadb) = (Redis::start(""), Postgres::start(), MariaDb::start());
    let (folder, file, lite) = sqlite().await;
    let config = folder.path().join("app.toml");
    std::fs::write(&config, "port = 80\n[sessions]\nrealm = 'shop'").unwrap();
    let stores: [(String, Arc<dyn Store>); 4] = [
        (redis.url(), Arc::new(RedisStore::connect(&redis.url()).await.unwrap())),
        (postgres.url(), Arc::new(PostgresStore::connect(&postgres.url()).await.unwrap())),
        (mariadb.url(), Arc::new(MySqlStore::connect(&mariadb.url()).await.unwrap())),
        (file, lite),
    ];
    for (url, store) in stores {
        for keys in [&[][..], &[("HALLPASS_KEYS", KEY), ("HALLPASS_INDEX_KEY", OTHER_KEY)]] {
            let mut builder = Sessions::builder(store.clone());
            if !keys.is_empty() {
                let encryption: Encryption = KEY.parse().unwrap();
                builder = builder.encryption(encryption.index_key(OTHER_KEY.parse().unwrap()));
            }
            let sessions = shop(builder, &["alice", "alice", "bob"]).await;
            let done = |command: &str| {
                let line = format!("{command} --store {url} --config {}", config.display());
                let (status, out, errors) = run_with(&line, keys, "");
                assert_eq!(status, 0, "{line}: {errors}");
                out
            };
            let json = |command: &str| done(&format!("{command} --json")).parse::<Value>().unwrap();
            assert_eq!(json("list alice"), json!(sessions.list("alice").await.unwrap()));
            let text = done("list alice");
            assert!(
                text.starts_with("\"alice\" has 2 sessions in the realm") && !text.contains('\x1b')
            );
            assert_eq!((&*done("count"), json("health")), ("3", json!({ "healthy": true })));
            assert_eq!(json("revoke-user alice"), json!({ "revoked": 2, "realm": "shop" }));
            assert_eq!(done("revoke-everyone --yes"), "Revoked 1 session in the realm \"shop\".");
            assert_eq!(sessions.count().await.unwrap(), 0);
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn finding_nobody_fails_and_names_the_realm_and_everyone_needs_a_yes() {
    let (_folder, url, store) = sqlite().await;
    let sessions = shop(Sessions::builder(store), &["alice", "--json"]).await;
    for (line, says) in [
        ("revoke-user alice", "no session of \"alice\" outside any realm"),
        ("revoke-user alice --realm shpo --json", "in the realm \"shpo\""),
        ("revoke-everyone --yes", "no session outside any realm"),
    ] {
        let (status, _, errors) = run(&format!("{line} --store {url}"));
        assert!(status == 3 && errors.contains(says), "{line}: {errors}");
    }
    assert_eq!(run(&format!("revoke-user --realm=shop --store {url} -- --json")).0, 0);
    for (answer, status, left) in [("", 1, 1), ("no\n", 1, 1), ("Yes\n", 0, 0)] {
        let outcome = run_with("revoke-everyone --realm shop", &[("HALLPASS_STORE", &url)], answer);
        assert!(outcome.2.contains("everyone in the realm \"shop\""));
        assert_eq!((outcome.0, sessions.count().await.unwrap()), (status, left));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_missing_key_is_never_an_empty_result() {
    let (_folder, url, store) = sqlite().await;
    let encrypting = Sessions::builder(store).encryption(KEY.parse().unwrap());
    let sessions = shop(encrypting, &["alice"]).await;
    for keys in [&[][..], &[("HALLPASS_KEYS", OTHER_KEY)]] {
        for command in ["list alice", "count", "revoke-everyone -y"] {
            let (status, out, errors) =
                run_with(&format!("{command} --realm shop --store {url}"), keys, "");
            assert!(status == 1 && out.is_empty() && errors.contains("HALLPASS_KEYS"), "{errors}");
        }
    }
    assert_eq!(run(&format!("revoke-user alice --realm shop --store {url}")).0, 0);
    assert_eq!(sessions.count().await.unwrap(), 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn it_finds_a_session_that_the_apps_code_has_given_a_longer_life() {
    let (_folder, url, store) = sqlite().await;
    let (mut settings, day) = (Settings::default(), Duration::from_hours(24));
    settings.signed_in = Lifetime::new(day, day);
    struct Earlier(ManualClock);
    impl hallpass::Clock for Earlier {
        fn now(&self) -> time::OffsetDateTime {
            self.0.now() - Duration::from_hours(9)
        }
    }
    shop(
        Sessions::builder(store).settings(settings).clock(Earlier(ManualClock::new())),
        &["alice"],
    )
    .await;
    assert_eq!(run(&format!("count --realm shop --store {url}")).1, "1");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_mistake_says_its_cause_and_shows_no_secret() {
    let (folder, url, _store) = sqlite().await;
    let with_file = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        format!("count --store {url} --config {}/{name}", folder.path().display())
    };
    let nested = with_file("a.json", r#"{"web": {"auth": {"realm": "shop"}}}"#);
    assert_eq!(
        run(&format!("{nested} --section web.auth --json")).1.parse::<Value>().unwrap()["realm"],
        "shop"
    );
    for (line, status, says) in [
        (format!("count --store {url}"), 0, "this store is empty"),
        ("count".into(), 2, "--store"),
        ("list --store x".into(), 2, "one user id"),
        ("count --store x --stor=redis://:hunter2@x".into(), 2, "\"--stor\""),
        ("count --store hunter2".into(), 1, "must start with"),
        (format!("health --store {url}.typo"), 1, "no SQLite database"),
        (format!("count --store {url} --prefix a"), 1, "another kind of store"),
        (nested, 1, "--section"),
        (with_file("b.toml", "a = 1\npassword = hunter2"), 1, "line 2"),
        (with_file("c.toml", "relam = 'shop'"), 1, "relam"),
        (with_file("d.yaml", "realm: shop"), 1, "YAML"),
    ] {
        let (found, _, errors) = run(&line);
        assert!(
            found == status && errors.contains(says) && !errors.contains("hunter2"),
            "{line}: {errors}"
        );
    }
}
