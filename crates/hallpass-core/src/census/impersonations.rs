//! Ending every session that acts as one user.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::formats::names::Shard;
use crate::machine::Entry;
use crate::ops::ending::Ending;
use crate::ops::everyone::{advance, conclude, is_foreign};
use crate::ops::operation::{Context, Operation, Outcome, Step, unexpected};
use crate::ops::search::Wanted;
use crate::store::command::Reply;
use crate::store::commit::Committed;
use crate::store::purge::Scanned;
use crate::store::record::Record;

/// Revokes the sessions of the exchange's realm that impersonate a user, and results in how many.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RevokeImpersonations {
    wanted: Wanted,
    /// One shard on each server that has yet to confirm that its replicas are in step.
    barriers: Vec<Shard>,
    from: Option<Shard>,
    next: Option<Shard>,
    ending: Option<Ending>,
    ended: usize,
    /// Whether a record was passed over that may be such a session.
    is_incomplete: bool,
}

impl Operation for RevokeImpersonations {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        match (self.ending.take(), reply) {
            (Some(ending), reply) => self.end(cx, ending, reply),
            (None, None) => self.scan(cx),
            (None, Some(Reply::Scanned(Scanned { records, next }))) => {
                self.next = next;
                let ending = self.of_actors(cx, &records);
                self.end(cx, ending, None)
            }
            (None, Some(Reply::Committed(Committed::Applied(_)))) => self.wait(cx),
            _ => unexpected(),
        }
    }
}

impl RevokeImpersonations {
    /// For a store whose servers each hold one of `sample_shards`.
    pub fn new(user: &str, sample_shards: Vec<Shard>) -> Self {
        Self {
            wanted: Wanted::Impersonating(user.into()),
            barriers: sample_shards,
            from: None,
            next: Some(Shard::FIRST),
            ending: None,
            ended: 0,
            is_incomplete: false,
        }
    }

    /// 1. Scan the next shards for the actors.
    fn scan(&mut self, cx: &mut Context<'_>) -> Outcome<usize> {
        match self.next {
            Some(shard) => advance(&mut self.from, shard),
            None => self.wait(cx),
        }
    }

    /// A sealed record counts too, since the scan may not show its successor.
    fn of_actors(&mut self, cx: &Context<'_>, records: &[Record]) -> Ending {
        self.is_incomplete |= records.iter().any(|record| is_foreign(cx, record));
        let entries = records.iter().filter_map(Entry::salvage);
        let wanted =
            entries.filter(|it| it.body.fields.realm == cx.realm() && self.wanted.covers(it));
        let actors: BTreeSet<_> = wanted.filter_map(|entry| entry.body.owner()).collect();
        Ending::of_search(self.wanted.clone(), actors.into_iter())
    }

    /// 2. End each actor's sessions that act as the user.
    fn end(
        &mut self,
        cx: &mut Context<'_>,
        mut ending: Ending,
        reply: Option<Reply>,
    ) -> Outcome<usize> {
        match ending.step(cx, reply)? {
            Step::Run(command) => {
                self.ending = Some(ending);
                Ok(Step::Run(command))
            }
            Step::Done(ended) => {
                self.ended += ended;
                self.scan(cx)
            }
        }
    }

    /// 3. Wait for the replicas of every server.
    fn wait(&mut self, cx: &mut Context<'_>) -> Outcome<usize> {
        conclude(cx, self.barriers.pop(), self.is_incomplete, self.ended)
    }
}
