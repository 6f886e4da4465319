//! Loads without a script, for records whose filing is known and that need no touch.
//!
//! Only a primary may answer, and a proxy may send any read to a replica. So each read either counts
//! as a write, or is in a transaction with one. None changes or replicates anything.
//!
//! Only a record that is found filed is believed. Any other is asked for again, with the script.

use hallpass::store::Handle;
use redis::{Cmd, Pipeline, Value};

use crate::layout::{self, Filing, Keys};

/// `MULTI`, `MGET`, `ZREM` and `EXEC`.
const AROUND_A_TRANSACTION: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// `GETEX record` and `ZADD index XX INCR 0 entry` for each load, wherever its shard is.
    ///
    /// These are not atomic, and need not be. An entry that has gone never comes back,
    /// so a record that was filed just after it was read was filed when it was read.
    Pairs,
    /// One `MGET`, a `ZRANK index entry` for each load, and `ZREM index ""`. It has half as many
    /// commands, but needs all shards on one server.
    Transaction,
}

impl Form {
    /// The one with fewer commands.
    pub(crate) fn shortest_for(loads: usize) -> Self {
        if loads > AROUND_A_TRANSACTION { Self::Transaction } else { Self::Pairs }
    }

    pub(crate) fn commands_for(self, loads: usize) -> usize {
        loads + if self == Self::Pairs { loads } else { AROUND_A_TRANSACTION }
    }

    pub(crate) fn add_commands<'a>(
        self,
        all: &mut Pipeline,
        keys: &Keys,
        loads: impl Iterator<Item = (Handle, &'a Filing)> + Clone,
    ) {
        let command = |name: &str, args: usize| {
            let mut command = Cmd::with_capacity(1 + args, 8 + 48 * args);
            command.arg(name);
            command
        };
        if self == Self::Pairs {
            for (handle, filing) in loads {
                all.add_command(command("GETEX", 1)).arg(keys.record(handle));
                all.add_command(command("ZADD", 5)).arg(keys.index(handle.shard()));
                all.arg("XX").arg("INCR").arg("0").arg(&layout::entry(handle, filing)[..]);
            }
        } else if let Some((first, _)) = loads.clone().next() {
            all.add_command(command("MULTI", 0));
            all.add_command(command("MGET", loads.clone().count()));
            loads.clone().for_each(|(handle, _)| _ = all.arg(keys.record(handle)));
            for (handle, filing) in loads {
                all.add_command(command("ZRANK", 2)).arg(keys.index(handle.shard()));
                all.arg(&layout::entry(handle, filing)[..]);
            }
            all.add_command(command("ZREM", 2)).arg(keys.index(first.shard())).arg("");
            all.add_command(command("EXEC", 0));
        }
    }

    /// For each load, its record if the entry was found, `Nil` if a transaction found no record, and
    /// otherwise something that no load believes. `None` if the transaction did not run as a whole.
    pub(crate) fn records(self, mut replies: Vec<Value>, loads: usize) -> Option<Vec<Value>> {
        if self == Self::Pairs {
            let record = |pair: &mut [Value]| match pair {
                [record @ Value::BulkString(_), Value::BulkString(_) | Value::Double(_)] => {
                    std::mem::take(record)
                }
                _ => Value::Okay,
            };
            return Some(replies.chunks_mut(2).map(record).collect());
        }
        let Value::Array(mut executed) = replies.pop()? else { return None };
        let [Value::Array(records), ranks @ .., Value::Int(_)] = &mut executed[..] else {
            return None;
        };
        for (record, rank) in records.iter_mut().zip(&*ranks) {
            if !matches!((&record, rank), (Value::Nil, _) | (_, Value::Int(_))) {
                *record = Value::Okay;
            }
        }
        (records.len() == loads && ranks.len() == loads).then(|| std::mem::take(records))
    }
}
