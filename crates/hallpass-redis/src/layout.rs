//! Key names and record bytes, version 1. The scripts in `lua/` rely on these offsets.
//!
//! A record is one string, `PREFIX1:{SHARD}:HANDLE`, with big-endian numbers and times in µs:
//!
//! | Bytes | Field |
//! |---|---|
//! | 1, 1, 16 | layout version, sealed, guard |
//! | 7, 7 | active, idle |
//! | 16, 7 | owner (zero for none), until |
//! | 8, 4 | revision, writes |
//! | 2, n | the body's length, the body |
//! | 1, 8n | a count, and that many ids of recent writes |
//! | the rest | the data |
//!
//! A shard's index is one sorted set, `PREFIX1:{SHARD}:index`, ordered by member alone. A record
//! has two members there: its *entry* `o‖owner‖until‖id`, and `t‖until‖owner‖id` for expiry.
//!
//! The index is per shard, not per user, so that a token names it. Every load can then check in
//! its one round trip that eviction has not taken the entry, and the 4,096 indexes lead to every
//! record without a `SCAN`.

use std::io::Write as _;
use std::time::Duration;

use hallpass::store::{Data, Handle, Owner, Record, Shard, Timestamp};
use redis::{RedisWrite, ToRedisArgs};

pub(crate) const VERSION: u8 = 1;
const NO_OWNER: [u8; 16] = [0; 16];

#[derive(Debug)]
pub(crate) struct Keys {
    prefix: String,
}

/// A key, which is written straight into a command.
pub(crate) struct Key<'a> {
    prefix: &'a str,
    shard: Shard,
    /// `None` for the index.
    record: Option<Handle>,
}

impl Keys {
    pub(crate) fn new(prefix: &str) -> Self {
        Self { prefix: format!("{prefix}{VERSION}:{{") }
    }

    pub(crate) fn record(&self, handle: Handle) -> Key<'_> {
        Key { prefix: &self.prefix, shard: handle.shard(), record: Some(handle) }
    }

    pub(crate) fn index(&self, shard: Shard) -> Key<'_> {
        Key { prefix: &self.prefix, shard, record: None }
    }
}

impl ToRedisArgs for Key<'_> {
    fn write_redis_args<W: ?Sized + RedisWrite>(&self, out: &mut W) {
        let [a, b, c] = tag(self.shard);
        let mut key = out.writer_for_next_arg();
        // Writing to memory cannot fail.
        key.write_all(self.prefix.as_bytes()).ok();
        key.write_all(&[a, b, c, b'}', b':']).ok();
        match self.record {
            Some(handle) => write!(key, "{handle}").ok(),
            None => key.write_all(b"index").ok(),
        };
    }
}

/// The hash tag: the shard's number in three hexadecimal digits.
pub(crate) fn tag(shard: Shard) -> [u8; 3] {
    [8, 4, 0].map(|shift| match (shard.number() >> shift) as u8 & 15 {
        digit @ 0..10 => b'0' + digit,
        digit => b'a' + digit - 10,
    })
}

pub(crate) fn time(time: Timestamp) -> [u8; 7] {
    let [_, rest @ ..] = time.as_micros().to_be_bytes();
    rest
}

pub(crate) fn handle_of_entry(shard: Shard, entry: &[u8]) -> Option<Handle> {
    Some(Handle::new(shard, *entry.last_chunk()?))
}

pub(crate) fn encode(record: &Record) -> Vec<u8> {
    let parts: [&[u8]; 12] = [
        &[VERSION, record.sealed.into()],
        &record.guard,
        &time(record.active),
        &time(Timestamp::default() + record.idle),
        &record.owner.map_or(NO_OWNER, |owner| *owner.as_bytes()),
        &time(record.until),
        &record.revision.to_be_bytes(),
        &record.writes.to_be_bytes(),
        &(record.body.len() as u16).to_be_bytes(),
        &record.body,
        &[0],
        record.data.as_bytes(),
    ];
    parts.concat()
}

pub(crate) fn decode(handle: Handle, bytes: &[u8]) -> Record {
    try_decode(handle, bytes).unwrap_or_else(|| Record::new(handle))
}

fn try_decode(handle: Handle, mut bytes: &[u8]) -> Option<Record> {
    let input = &mut bytes;
    let mut record = Record::new(handle);
    let [VERSION, sealed @ (0 | 1)] = take(input)? else { return None };
    record.sealed = sealed == 1;
    record.guard = take(input)?;
    record.active = Timestamp::from_micros(take_micros(input)?);
    record.idle = Duration::from_micros(take_micros(input)?);
    record.owner = Some(take(input)?).filter(|owner| *owner != NO_OWNER).map(Owner::from_bytes);
    record.until = Timestamp::from_micros(take_micros(input)?);
    record.revision = u64::from_be_bytes(take(input)?);
    record.writes = u32::from_be_bytes(take(input)?);
    let body_length = usize::from(u16::from_be_bytes(take(input)?));
    record.body = input.split_off(..body_length)?.into();
    let [recent_writes] = take(input)?;
    record.data = Data::from_bytes(input.get(8 * usize::from(recent_writes)..)?.into())?;
    Some(record)
}

fn take<const N: usize>(input: &mut &[u8]) -> Option<[u8; N]> {
    input.split_off(..N)?.try_into().ok()
}

fn take_micros(input: &mut &[u8]) -> Option<u64> {
    Some(take::<7>(input)?.iter().fold(0, |micros, byte| micros << 8 | u64::from(*byte)))
}
