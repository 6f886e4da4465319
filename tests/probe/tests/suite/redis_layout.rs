//! The example in `docs/spec/redis.md` is what the store reads and writes.

use std::time::Duration;

use hallpass::adapter::Request;
use hallpass::store::{Commit, Load, Owner, Record, Store as _, Timestamp, Write};
use hallpass::{Clock, Handle, Sessions, Settings};
use hallpass_redis::RedisStore;
use hallpass_servers::Redis;

use crate::support::enter;

const PAGE: &str = include_str!("../../../../docs/spec/redis.md");
const AGENT: &[u8] = b"Mozilla/5.0 (X11; Linux x86_64; rv:139.0) Gecko/20100101 Firefox/139.0";

struct Stopped(Timestamp);

impl Clock for Stopped {
    fn now(&self) -> time::OffsetDateTime {
        self.0.into()
    }
}

fn example() -> impl Iterator<Item = &'static str> {
    PAGE.split_once("## An example").unwrap().1.lines()
}

fn named(name: &str) -> &'static str {
    example().find_map(|line| line.strip_prefix(name)).unwrap().trim()
}

fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

/// The bytes of the lines whose note starts with `note`.
fn noted(note: &str) -> Vec<u8> {
    let lines = example().filter_map(|line| line.split_once(" # "));
    lines.filter(|(_, text)| text.starts_with(note)).flat_map(|(bytes, _)| hex(bytes)).collect()
}

fn number(note: &str) -> u64 {
    noted(note).iter().fold(0, |number, byte| number << 8 | u64::from(*byte))
}

// spec: REC-1
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn the_store_writes_and_opens_the_annotated_record() {
    let redis = Redis::start("");
    let store = RedisStore::connect(&redis.url()).await.unwrap();
    let handle: Handle = named("key").rsplit_once(':').unwrap().1.parse().unwrap();
    let now = Timestamp::from_micros(number("active"));
    let mut record = Record::new(handle);
    (record.guard, record.body) = (noted("guard").try_into().unwrap(), noted("body"));
    (record.active, record.idle) = (now, Duration::from_micros(number("idle")));
    (record.owner, record.revision) = (Some(Owner::of("carol")), number("revision"));
    record.until = Timestamp::from_micros(number("until"));
    let mut commit = Commit::new(handle.shard(), now);
    commit.create = Some(record);
    store.commit(commit).await.unwrap();
    let changes = vec![("theme".into(), Some(b"\"dark\"".into()))];
    store.write(Write::new(handle, number("write id"), now, changes)).await.unwrap();

    assert_eq!(redis.keys(), [named("key"), named("index")]);
    assert_eq!(redis.ask::<Vec<u8>>(&format!("GET {}", named("key"))), noted(""));
    let members: Vec<Vec<u8>> = redis.ask(&format!("ZRANGE {} 0 -1", named("index")));
    assert_eq!(members, [hex(named("entry")), hex(named("expiry"))]);
    let minutes = |key| (redis.ask::<u64>(&format!("TTL {}", named(key))) + 30) / 60;
    assert_eq!((minutes("key"), minutes("index")), (30, 480));

    let mut settings = Settings::default();
    settings.bearer = true;
    let sessions = Sessions::builder(store.clone()).settings(settings).clock(Stopped(now));
    let (mut request, bearer) = (Request::new("GET", "/"), format!("Bearer {}", named("token")));
    request.peer = Some([192, 0, 2, 10].into());
    let headers = [("user-agent", AGENT), ("authorization", bearer.as_bytes())];
    let session = enter(&sessions.build().unwrap(), request, headers).session().await.unwrap();
    assert_eq!(session.user().unwrap().id(), "carol");
    assert_eq!(session.get::<String>("theme").unwrap().unwrap(), "dark");

    let entry = redis::cmd("ZREM").arg(named("index")).arg(hex(named("entry"))).take();
    redis.run::<()>(&entry).unwrap();
    assert_eq!(store.load(Load::new(handle)).await.unwrap(), None);
}
