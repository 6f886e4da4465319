//! The commands that serve several loads from one server in one round trip.
//!
//! A load without a touch, whose filing is known, needs no script:
//!
//! ```text
//! GET record       or one MGET for all
//! ZSCORE entry     a record that is not filed is absent
//! ZREM index ""    changes and replicates nothing, but a demoted primary refuses it
//! ```
//!
//! These are not atomic, and need not be. A record that is no longer filed never changes again, so
//! one that was filed just after it was read was filed when it was read. Only that finding is
//! believed. Any other is asked for again, with the script.

use hallpass::store::Load;
use redis::{Cmd, Pipeline, Value};

use crate::layout::{self, Filing, Keys};
use crate::script::{Call, LOAD};

/// What one command may cover.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// One server has all shards.
    Server { mget: bool },
    /// One server has the batch's shards, but a command may name only one.
    Slot,
    /// Each shard may be on another server.
    Proxy,
}

pub(crate) enum Answer {
    /// What plain commands found.
    Read(Vec<u8>),
    /// What the script found.
    Loaded(Value),
    /// A miss on the server of another shard, which a proxy may have sent the script to.
    Doubtful,
    /// A wrong guess, a redirect or an error.
    Again,
}

pub(crate) struct Batch<'a> {
    loads: &'a [(Load, Option<Filing>)],
    reach: Reach,
    /// How many of the loads have a filing, and so go by plain commands.
    plain: usize,
}

/// What a batch's replies say about the server, for later batches.
#[derive(Default)]
pub(crate) struct Refused {
    pub(crate) mget: bool,
    pub(crate) several_slots: bool,
}

impl<'a> Batch<'a> {
    pub(crate) fn new(loads: &'a [(Load, Option<Filing>)], reach: Reach) -> Self {
        Self { loads, reach, plain: loads.iter().filter(|(_, filing)| filing.is_some()).count() }
    }

    pub(crate) fn commands(&self, keys: &Keys) -> Pipeline {
        let mut all = Pipeline::with_capacity(self.loads.len() + 2);
        let plain =
            self.loads.iter().filter_map(|(load, filing)| Some((load.handle, filing.as_ref()?)));
        let command = |name: &str, keys: usize| {
            let mut command = Cmd::with_capacity(2 + keys, 48 + 48 * keys);
            command.arg(name);
            command
        };
        if self.uses_mget() {
            let mut mget = command("MGET", self.plain);
            plain.clone().for_each(|(handle, _)| _ = mget.arg(keys.record(handle)));
            all.add_command(mget);
        } else {
            for (handle, _) in plain.clone() {
                all.add_command(command("GET", 1).arg(keys.record(handle)).take());
            }
        }
        for (handle, filing) in plain.clone() {
            let (index, entry) = (keys.index(handle.shard()), layout::entry(handle, filing));
            all.add_command(command("ZSCORE", 1).arg(index).arg(&entry[..]).take());
        }
        for (handle, _) in plain.take(self.fences()) {
            all.add_command(command("ZREM", 1).arg(keys.index(handle.shard())).arg("").take());
        }
        let scripted: Vec<Load> = self.scripted().copied().collect();
        for loads in scripted.chunks(self.loads_a_script()) {
            all.add_command(script(keys, loads).by_hash);
        }
        all
    }

    /// An answer for each load, in order.
    pub(crate) fn answers(&self, replies: Vec<Value>, refused: &mut Refused) -> Vec<Answer> {
        let mut replies = replies.into_iter();
        refused.several_slots = replies.as_slice().iter().any(|r| code(r) == Some("CROSSSLOT"));
        let records = match self.uses_mget() {
            true => replies.next().map_or_else(Vec::new, |reply| {
                refused.mget = matches!(code(&reply), Some("NOPERM" | "ERR"));
                items(reply, self.plain)
            }),
            false => replies.by_ref().take(self.plain).collect(),
        };
        let is_score = |reply| matches!(reply, Value::BulkString(_) | Value::Double(_));
        let filed: Vec<bool> = replies.by_ref().take(self.plain).map(is_score).collect();
        let primary: Vec<bool> =
            replies.by_ref().take(self.fences()).map(|r| matches!(r, Value::Int(_))).collect();
        let mut read = records.into_iter().zip(filed).zip(primary.iter().cycle());

        let each = self.loads_a_script().min(self.loads.len() - self.plain);
        let mut loaded = replies.flat_map(|reply| items(reply, each));
        let landed = self.scripted().next().map(|load| load.handle.shard());
        let answer = |(load, filing): &(Load, Option<Filing>)| match filing {
            Some(_) => match read.next() {
                Some(((Value::BulkString(record), true), true))
                    if layout::filing(&record) == *filing =>
                {
                    Answer::Read(record)
                }
                _ => Answer::Again,
            },
            None => match loaded.next() {
                Some(Value::Nil) if each > 1 && Some(load.handle.shard()) != landed => {
                    Answer::Doubtful
                }
                Some(value @ (Value::Nil | Value::BulkString(_))) => Answer::Loaded(value),
                _ => Answer::Again,
            },
        };
        self.loads.iter().map(answer).collect()
    }

    fn scripted(&self) -> impl Iterator<Item = &Load> {
        self.loads.iter().filter(|(_, filing)| filing.is_none()).map(|(load, _)| load)
    }

    fn uses_mget(&self) -> bool {
        self.reach == Reach::Server { mget: true } && self.plain > 1
    }

    fn fences(&self) -> usize {
        if self.reach == Reach::Proxy { self.plain } else { self.plain.min(1) }
    }

    fn loads_a_script(&self) -> usize {
        if matches!(self.reach, Reach::Server { .. }) { usize::MAX } else { 1 }
    }
}

pub(crate) fn script(keys: &Keys, loads: &[Load]) -> Call {
    let mut call = Call::new(&LOAD, 2 * loads.len());
    for Load { handle, .. } in loads {
        call.arg(keys.index(handle.shard())).arg(keys.record(*handle));
    }
    call.bytes(loads.iter().map(layout::encode_load).collect::<Vec<_>>().as_flattened());
    call
}

/// A reply's `count` items. If it has not that many, each is something that no load believes.
fn items(reply: Value, count: usize) -> Vec<Value> {
    match reply {
        Value::Array(items) if items.len() == count => items,
        _ => vec![Value::Okay; count],
    }
}

fn code(reply: &Value) -> Option<&str> {
    if let Value::ServerError(error) = reply { Some(error.code()) } else { None }
}
