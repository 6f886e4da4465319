//! The routes by which the conformance program moves a site's clock, and reaches its store.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use hallpass::store::{Commit, Committed, Load, Store, Timestamp, Update};
use hallpass::{Clock, Error, Sessions, SessionsBuilder};
use serde_json::json;
use time::OffsetDateTime;

use super::call::{Call, Reply, invalid};
use super::routes::Answer;
use crate::FailingStore;

/// A century, which keeps the time within what a record can hold.
const FURTHEST_MS: u64 = 100 * 365 * 86_400_000;

static STORE: OnceLock<FailingStore> = OnceLock::new();
static AHEAD_MS: AtomicU64 = AtomicU64::new(0);

struct Ahead;

impl Clock for Ahead {
    fn now(&self) -> OffsetDateTime {
        (SystemTime::now() + Duration::from_millis(AHEAD_MS.load(Ordering::Relaxed))).into()
    }
}

/// Starts the sessions of a site whose routes under `/control/` work. Otherwise they answer 501.
///
/// They are the whole process's, so a second call keeps the first one's store.
pub fn controlled(store: impl Store) -> SessionsBuilder {
    Sessions::builder(STORE.get_or_init(|| FailingStore::new(store)).clone()).clock(Ahead)
}

pub(super) async fn control(_: Sessions, call: Call) -> Answer {
    match (STORE.get(), &*call.key()?) {
        (Some(_), "clock") => {
            let ahead = Some(call.parse("ahead_ms")?).filter(|ahead| *ahead <= FURTHEST_MS);
            AHEAD_MS.store(ahead.ok_or_else(|| invalid("ahead_ms"))?, Ordering::Relaxed);
        }
        (Some(store), "store") => store.set_down(call.flag("down")),
        (Some(store), "record") => return record(store, &call).await,
        _ => return Ok(Reply { status: 501, ..Reply::text("not implemented") }),
    }
    Ok(Reply::text("ok"))
}

async fn record(store: &FailingStore, call: &Call) -> Answer {
    let found = store.load(Load::new(call.parse("handle")?)).await.map_err(Error::store)?;
    let Some(mut record) = found else { return Ok(Reply::text("null")) };
    if let Some(digits) = call.get("body") {
        let previous = record.revision;
        record.body = hex::decode(&*digits).map_err(|_| invalid("body"))?;
        record.revision = previous.wrapping_add(1);
        let mut commit = Commit::new(record.handle.shard(), Timestamp::from(Ahead.now()));
        commit.updates.push(Update::new(record.clone(), previous));
        if store.commit(commit).await.map_err(Error::store)? == Committed::Conflict {
            return Err(Error::store("the record has changed or expired"));
        }
    }
    let shown = json!({ "active": record.active.as_micros(), "body": hex::encode(&record.body) });
    Ok(Reply::text(shown.to_string()))
}
