//! Old sessions: those of tower-sessions' Redis store, or made-up ones for the conformance program.

use hallpass::adoption::{OldCookie, OldSession, OldSessions};
use hallpass::store::{StoreError, async_trait};
use hallpass_probe::Fault;
use hallpass_tower_sessions::{Record, TowerSessions};
use serde_json::Value;
use time::{Duration, OffsetDateTime};
use tower_sessions_redis_store::RedisStore;
use tower_sessions_redis_store::fred::prelude::{
    Builder, ClientLike as _, Config, ReconnectPolicy,
};

pub async fn from_redis(url: &str) -> Result<TowerSessions, Fault> {
    let mut builder = Builder::from_config(Config::from_url(url)?);
    // No limit on the attempts, so that the site recovers when the old store does.
    let client = builder.set_policy(ReconnectPolicy::new_constant(0, 100)).build()?;
    client.init().await?;
    Ok(TowerSessions::v0_15(RedisStore::new(client), |mut record: Record| async move {
        Ok(match record.take("user")? {
            Some(Value::String(user)) => Some(record.signed_in(user)),
            Some(Value::Number(user)) => Some(record.signed_in(user.to_string())),
            Some(Value::Null) | None => Some(record.anonymous()),
            Some(_) => None,
        })
    }))
}

/// The library of `docs/spec/conformance.md`, in which every cookie `old=USER.ANYTHING` is a login.
pub struct MakeBelieve;

#[async_trait]
impl OldSessions for MakeBelieve {
    fn cookie(&self) -> OldCookie {
        OldCookie::new("old")
    }

    async fn load(&self, cookie: &[u8]) -> Result<Option<OldSession>, StoreError> {
        let user = str::from_utf8(cookie).ok().and_then(|text| text.split_once('.'));
        // The program moves the site's clock by years.
        let expiry = OffsetDateTime::now_utc() + Duration::days(20 * 365);
        let session = OldSession::new(cookie, expiry);
        Ok(user.map(|(user, _)| session.signed_in(user).json("from", "\"old\"")))
    }
}
