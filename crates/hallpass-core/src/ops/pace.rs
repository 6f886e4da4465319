//! How many records one commit deletes.

use alloc::vec::Vec;

use crate::formats::clock::Timestamp;
use crate::formats::names::Shard;
use crate::ops::operation::Context;
use crate::store::commit::MAX_COMMIT_RECORDS;

/// The most data that a commit deletes until the store has shown that it can do more.
const FIRST_BYTES: usize = 8 << 20;
/// One place is left for the session that asks.
const MOST: usize = MAX_COMMIT_RECORDS - 1;

/// Nothing says how large a record's data is, and some databases copy all that they delete. So the
/// commits start small, and double while they are quick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pace {
    /// The room of the last commit and when it was sent, if more records were waiting.
    last: Option<(usize, Timestamp)>,
}

impl Pace {
    /// Takes the next commit's records, all of one shard, off the end of `waiting`.
    pub(crate) fn take<T>(
        &mut self,
        cx: &Context<'_>,
        waiting: &mut Vec<T>,
        shard_of: impl Fn(&T) -> Shard,
    ) -> Vec<T> {
        let settings = &cx.policy.settings;
        let room = match self.last {
            Some((room, sent)) if cx.now.since(sent) < settings.store_deadline / 8 => 2 * room,
            _ => FIRST_BYTES / settings.limits.data_bytes.max(1),
        };
        let (room, shard) = (room.clamp(1, MOST), waiting.last().map(&shard_of));
        let count = waiting.iter().rev().take_while(|it| Some(shard_of(it)) == shard).take(room);
        let taken = waiting.split_off(waiting.len() - count.count());
        self.last = (!waiting.is_empty()).then_some((room, cx.now));
        taken
    }
}
