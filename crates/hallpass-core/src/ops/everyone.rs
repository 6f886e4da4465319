//! Revoking every session of a realm, or every one that is outside any realm.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::mem;

use crate::event::Reason;
use crate::formats::body::Body;
use crate::formats::names::{Handle, Owner, Shard};
use crate::formats::note::Note;
use crate::machine::Entry;
use crate::ops::ending::INCOMPLETE;
use crate::ops::hold::hold;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, unexpected};
use crate::ops::users::report;
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed, Delete};
use crate::store::purge::{Purge, Scanned};
use crate::store::record::Record;

/// Bounds the time for which one commit holds the store.
const DELETES_A_COMMIT: usize = 256;
/// One is enough, unless a hold lapses before the scan that follows it.
const MAX_RESCANS: u8 = 16;

/// Ends every session of the exchange's realm and no other, and results in how many ended.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RevokeEveryone {
    /// One shard on each server that has yet to confirm that its replicas are in step.
    barriers: Vec<Shard>,
    from: Option<Shard>,
    ended: usize,
    /// Whether a record was passed over that may be one of the realm's sessions.
    is_incomplete: bool,
    batch: Batch,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Records,
    Stop,
    Deletion {
        deleted: Vec<Record>,
        stopped: bool,
    },
    Barrier,
}

/// What is left to do for the shards of one scan.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Batch {
    /// In the order of their shards.
    records: Vec<Record>,
    /// Those that may have a successor which the scan did not show.
    to_stop: BTreeSet<Runaway>,
    /// Whether that has been done for the next records to delete.
    stopped: bool,
    /// What another scan of the same shards must look for.
    to_find: BTreeSet<Runaway>,
    /// Those that were counted under a handle which may have had a successor.
    counted: BTreeSet<Runaway>,
    rescans: u8,
    next: Option<Shard>,
}

/// A session whose token may be being replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Runaway {
    User(Owner),
    /// By its lineage.
    Anonymous(Handle),
    Unreadable,
}

impl Operation for RevokeEveryone {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        let Some(reply) = reply else { return self.scan(cx, Some(Shard::FIRST)) };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Records, Reply::Scanned(scanned)) => self.sort_out(cx, scanned),
            (Waiting::Stop, Reply::Purged(Some(removed))) => {
                self.ended += report(cx, removed, Reason::Everyone)
            }
            (Waiting::Stop, Reply::Committed(Committed::Applied(_))) => {}
            (
                Waiting::Deletion { mut deleted, stopped },
                Reply::Committed(Committed::Applied(removed)),
            ) => {
                // One that has gone may have been sealed, and have expired since.
                let gone = deleted.extract_if(.., |record| !removed.contains(&record.handle));
                self.batch.to_stop.extend(gone.filter_map(|record| Runaway::of(&record)));
                let Batch { counted, .. } = &mut self.batch;
                deleted.retain(|record| match Runaway::of(record) {
                    Some(it @ Runaway::Anonymous(_)) if stopped && !record.sealed => {
                        counted.insert(it)
                    }
                    runaway => runaway.is_none_or(|it| !counted.contains(&it)),
                });
                self.ended += report(cx, deleted, Reason::Everyone);
            }
            // One was sealed since the scan. Once it has been stopped, a seal leads nowhere.
            (Waiting::Deletion { deleted, .. }, Reply::Committed(Committed::Conflict)) => {
                self.batch.to_stop.extend(deleted.iter().filter_map(Runaway::of));
                self.batch.stopped = true;
                self.batch.records.extend(deleted);
            }
            (Waiting::Barrier, Reply::Committed(Committed::Applied(_))) => return self.wait(cx),
            _ => return unexpected(),
        }
        self.stop(cx)
    }
}

impl RevokeEveryone {
    /// For a store whose servers each hold one of `sample_shards`.
    pub fn new(sample_shards: Vec<Shard>) -> Self {
        let (from, batch, waiting) = Default::default();
        Self { barriers: sample_shards, from, ended: 0, is_incomplete: false, batch, waiting }
    }

    /// 1. Scan the next shards for the realm's records.
    fn scan(&mut self, cx: &mut Context<'_>, next: Option<Shard>) -> Outcome<usize> {
        let Some(shard) = next else { return self.wait(cx) };
        (self.batch, self.waiting) = (Batch::default(), Waiting::Records);
        advance(&mut self.from, shard)
    }

    fn sort_out(&mut self, cx: &Context<'_>, Scanned { mut records, next }: Scanned) {
        self.is_incomplete |= cx.realm().is_some() && records.iter().any(|it| is_foreign(cx, it));
        records.retain(|record| is_ours(cx, record));
        // Another scan may cover more shards than the first did, or fewer.
        let (wanted, covered) = (mem::take(&mut self.batch.to_find), self.batch.next);
        if self.batch.rescans > 0 {
            let is_new = |record: &Record| covered.is_some_and(|end| record.handle.shard() >= end);
            records
                .retain(|it| is_new(it) || Runaway::of(it).is_some_and(|it| wanted.contains(&it)));
        }
        records.sort_by_key(|record| record.handle);
        records.dedup_by_key(|record| record.handle);
        let sealed = records.iter().filter(|record| record.sealed);
        self.batch.to_stop = sealed.filter_map(Runaway::of).collect();
        (self.batch.records, self.batch.next) = (records, next);
    }

    /// 2. Stop each that may be being replaced: purge its user, or hold it if it has none.
    fn stop(&mut self, cx: &mut Context<'_>) -> Outcome<usize> {
        while let Some(runaway) = self.batch.to_stop.pop_first() {
            self.waiting = Waiting::Stop;
            if let Runaway::User(owner) = runaway {
                return Ok(Step::Run(Command::Purge(Purge::new(owner, None))));
            }
            if let (true, Runaway::Anonymous(lineage)) =
                (self.batch.to_find.insert(runaway), runaway)
            {
                return hold(cx, lineage);
            }
        }
        self.delete(cx)
    }

    /// 3. Delete the records of one shard at a time, on the condition that none has been sealed.
    fn delete(&mut self, cx: &mut Context<'_>) -> Outcome<usize> {
        let Batch { records, stopped, .. } = &mut self.batch;
        let Some(shard) = records.last().map(|record| record.handle.shard()) else {
            return self.rescan(cx);
        };
        let first = records.partition_point(|record| record.handle.shard() < shard);
        let mut deleted =
            records.split_off(first.max(records.len().saturating_sub(DELETES_A_COMMIT)));
        let stopped = mem::take(stopped);
        let deletes = deleted.iter().map(|r| Delete::new(r.handle, r.sealed || stopped)).collect();
        // What a purge has overtaken was reported by it, or by its successor.
        deleted.retain(|record| !stopped || record.owner.is_none());
        self.waiting = Waiting::Deletion { deleted, stopped };
        commit(Commit { deletes, ..Commit::new(shard, cx.now) })
    }

    /// 4. Rescan the same shards for the successors that no purge has reached.
    fn rescan(&mut self, cx: &mut Context<'_>) -> Outcome<usize> {
        let Some(from) = self.from.filter(|_| !self.batch.to_find.is_empty()) else {
            return self.scan(cx, self.batch.next);
        };
        if self.batch.rescans == MAX_RESCANS {
            return Err(cx.fail("a session kept being replaced while it was being ended"));
        }
        self.batch.rescans += 1;
        self.waiting = Waiting::Records;
        Ok(Step::Run(Command::Scan(from)))
    }

    /// 5. Wait for the replicas of every server.
    fn wait(&mut self, cx: &mut Context<'_>) -> Outcome<usize> {
        self.waiting = Waiting::Barrier;
        conclude(cx, self.barriers.pop(), self.is_incomplete, self.ended)
    }
}

impl Runaway {
    /// `None` for a damaged record, and for an anonymous one that a login has replaced.
    fn of(record: &Record) -> Option<Self> {
        let Some(entry) = Entry::salvage(record) else {
            return Body::is_foreign(&record.body).then_some(Self::Unreadable);
        };
        let is_its_own_heir =
            entry.body.replaced.as_ref().is_none_or(|it| it.heir == Owner::NOBODY);
        let anonymous = || is_its_own_heir.then(|| Self::Anonymous(entry.lineage()));
        entry.body.owner().map(Self::User).or_else(anonymous)
    }
}

/// Waits for the replicas of `barrier`'s server. With none left, gives a walk's result.
pub(crate) fn conclude(
    cx: &mut Context<'_>,
    barrier: Option<Shard>,
    is_incomplete: bool,
    ended: usize,
) -> Outcome<usize> {
    match barrier {
        Some(shard) => commit(Commit { revokes: true, ..Commit::new(shard, cx.now) }),
        None if is_incomplete => Err(cx.fail(INCOMPLETE)),
        None => Ok(Step::Done(ended)),
    }
}

/// Scans on from shard `to`, which must be past the last scan's.
pub(crate) fn advance<T>(from: &mut Option<Shard>, to: Shard) -> Outcome<T> {
    if Some(to) <= *from {
        return unexpected();
    }
    Ok(Step::Run(Command::Scan(*from.insert(to))))
}

/// A record of which nothing can be read counts as outside any realm.
fn is_ours(cx: &Context<'_>, record: &Record) -> bool {
    !Note::is_in(&record.body)
        && Body::salvage(&record.body).and_then(|body| body.fields.realm) == cx.realm()
}

/// Whether another server may be serving it, in a realm that cannot be told here.
pub(crate) fn is_foreign(cx: &Context<'_>, record: &Record) -> bool {
    Body::is_foreign(&record.body) && !Note::is_in(&record.body) && cx.now < record.expires()
}
