//! What the release makes of an adopted session. It needs an old store, so it is no plain case.

use hallpass_servers::Redis;
use tower_sessions::SessionStore as _;
use tower_sessions::cookie::time::{Duration, OffsetDateTime};
use tower_sessions::session::{Id, Record};
use tower_sessions_redis_store::RedisStore;
use tower_sessions_redis_store::fred::prelude::{Builder, ClientLike as _, Config};

use crate::deploy::Version::{Released, Today};

#[tokio::test]
async fn an_adopted_login_is_none_to_the_release_which_can_still_revoke_it() {
    let redis = Redis::start("");
    let client = Builder::from_config(Config::from_url(&redis.url()).unwrap()).build().unwrap();
    client.init().await.unwrap();
    let mut record = Record {
        id: Id::default(),
        data: [("user".into(), "alice".into())].into(),
        expiry_date: OffsetDateTime::now_utc() + Duration::HOUR,
    };
    RedisStore::new(client).create(&mut record).await.unwrap();
    let today = Today.start(&redis.url(), &format!("--adopt {}", redis.url()));
    let released = Released.start(&redis.url(), "");

    let old = format!("id={}", record.id);
    let new = today.cookie(&old, "GET /me").await;
    assert_eq!(released.status(&new, "GET /me").await, 401);
    assert_eq!(today.text(&new, "GET /me").await, "alice");
    released.text("", "POST /revoke-user?user=alice").await;
    for cookie in [&old, &new] {
        assert_eq!(today.status(cookie, "GET /me").await, 401);
    }
}
