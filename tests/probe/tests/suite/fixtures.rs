//! What version 1 stored opens whole.

use std::time::Duration;

use hallpass::adapter::Request;
use hallpass::store::Store;
use hallpass::{Clock, Session, Sessions, Settings};
use hallpass_postgres::PostgresStore;
use hallpass_redis::RedisStore;
use hallpass_servers::{Postgres, Redis};
use serde_json::{Value, json};
use time::OffsetDateTime;

const AGENT: &str = "Mozilla/5.0 (X11; Linux x86_64; rv:139.0) Gecko/20100101 Firefox/139.0";

/// Seconds into the year 2200, so that no store's own clean-up takes the fixtures.
struct At(u64);

impl Clock for At {
    fn now(&self) -> OffsetDateTime {
        OffsetDateTime::UNIX_EPOCH + Duration::from_secs(7_258_118_400 + self.0)
    }
}

fn at(store: impl Store, seconds: u64) -> Sessions {
    let mut settings = Settings::default();
    settings.bearer = true;
    Sessions::builder(store).settings(settings).clock(At(seconds)).build().unwrap()
}

async fn open(sessions: &Sessions, credential: &str) -> Session {
    let mut request = Request::new("GET", "/");
    request.peer = Some([192, 0, 2, 10].into());
    let name = if credential.starts_with("Bearer") { "authorization" } else { "cookie" };
    let headers = [("user-agent", AGENT.as_bytes()), (name, credential.as_bytes())];
    sessions.begin(request, headers).session().await.unwrap()
}

/// Alice signed in at 0 s, was renewed at 900 s and was offered another secret at 1,800 s. Bob
/// changed roles at that moment, when a visitor and a bearer client came too.
async fn opens_whole(store: impl Store, tokens: &Value) {
    let (sessions, token) = (at(store, 1801), |name: &str| tokens[name].as_str().unwrap());
    let listed = sessions.list("alice").await.unwrap().remove(0);
    assert_eq!((listed.created, listed.last_active), (At(0).now(), At(1800).now()));
    assert_eq!(
        (listed.user_agent.as_deref(), listed.address),
        (Some(AGENT), Some([192, 0, 2, 10].into()))
    );
    for name in ["alice", "alice_offered"] {
        let alice = open(&sessions, token(name)).await;
        let user = alice.user().unwrap();
        assert!(
            user.id() == "alice" && user.roles() == ["admin", "editor"] && user.is_remembered()
        );
        assert_eq!(alice.get("cart").unwrap(), Some(json!({ "book": 2, "note": "☃" })));
        assert_eq!(alice.handle(), Some(listed.handle));
        alice.verify_form_token(token("alice_form")).unwrap();
    }
    assert_eq!(
        open(&sessions, token("visitor"))
            .await
            .update("visits", |n: Option<u8>| n.unwrap() + 1)
            .await
            .unwrap(),
        2
    );
    assert_eq!(open(&sessions, token("bearer")).await.user().unwrap().id(), "carol");

    assert!(open(&sessions, token("bob")).await.user().unwrap().has_role("admin"));
    open(&sessions, token("bob_settling")).await.logout().await.unwrap();
    assert!(open(&sessions, token("bob")).await.user().is_none());
    assert!(open(&sessions, token("alice_copied")).await.user().is_none());
    assert_eq!(sessions.revoke_everyone().await.unwrap(), 2, "the copy has revoked alice");
}

// spec: REC-1
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn version_1_in_redis() {
    let fixture: Value =
        serde_json::from_str(include_str!("../../../fixtures/v1/redis.json")).unwrap();
    let (redis, bytes) = (Redis::start(""), |hex: &Value| {
        let hex = hex.as_str().unwrap();
        (0..hex.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
            .collect::<Vec<_>>()
    });
    for (key, value) in fixture["keys"].as_object().unwrap() {
        let command = match value.as_array() {
            Some(members) => redis::cmd("ZADD")
                .arg(key)
                .arg(members.iter().map(|m| (0, bytes(m))).collect::<Vec<_>>())
                .take(),
            None => redis::cmd("SET").arg(key).arg(bytes(value)).take(),
        };
        redis.run::<()>(&command).unwrap();
        redis.ask::<()>(&format!("EXPIRE {key} 3000000"));
    }
    opens_whole(RedisStore::connect(&redis.url()).await.unwrap(), &fixture["tokens"]).await;
}

// spec: REC-1
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn version_1_in_postgres() {
    let postgres = Postgres::start();
    let rows = sqlx::raw_sql(include_str!("../../../fixtures/v1/postgres.sql"));
    rows.execute(&sqlx::PgPool::connect(&postgres.url()).await.unwrap()).await.unwrap();
    let tokens =
        serde_json::from_str(include_str!("../../../fixtures/v1/postgres-tokens.json")).unwrap();
    opens_whole(PostgresStore::connect(&postgres.url()).await.unwrap(), &tokens).await;
}
