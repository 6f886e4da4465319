//! Revoking every session: of the whole store, or of one realm in a store that has several.

use alloc::vec::Vec;
use core::mem;

use crate::event::Reason;
use crate::formats::body::Body;
use crate::formats::names::{Owner, Shard};
use crate::formats::note::Note;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, unexpected};
use crate::ops::users::report;
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed, Delete};
use crate::store::purge::{Cleared, Purge, Scanned};
use crate::store::record::Record;

/// Bounds the time for which one commit holds the store.
const DELETES_A_COMMIT: usize = 256;

/// Ends every session of every realm, anonymous ones too, and results in how many ended.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct RevokeEveryone {
    from: Option<Shard>,
    ended: usize,
}

impl Operation for RevokeEveryone {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        let next = match reply {
            None => Some(Shard::FIRST),
            Some(Reply::Cleared(Cleared { removed, next })) => {
                self.ended += report(cx, removed, Reason::Everyone);
                next
            }
            Some(_) => return unexpected(),
        };
        match next {
            None => Ok(Step::Done(self.ended)),
            Some(_) if next <= self.from => unexpected(),
            Some(shard) => Ok(Step::Run(Command::Clear(*self.from.insert(shard)))),
        }
    }
}

/// Results in whether the store holds what revoking everyone must spare: a session of another
/// realm than the exchange's, or a note.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct FindOtherRealm {
    from: Option<Shard>,
}

impl Operation for FindOtherRealm {
    type Output = bool;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<bool> {
        let next = match reply {
            None => Some(Shard::FIRST),
            Some(Reply::Scanned(Scanned { records, next })) => {
                if !records.iter().all(|record| is_ours(cx, record)) {
                    return Ok(Step::Done(true));
                }
                next
            }
            Some(_) => return unexpected(),
        };
        next.map_or(Ok(Step::Done(false)), |shard| scan(&mut self.from, shard))
    }
}

/// Ends every session of the exchange's realm and no other, and results in how many ended.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RevokeRealm {
    /// One shard on each server that has yet to confirm that its replicas are in step.
    barriers: Vec<Shard>,
    from: Option<Shard>,
    ended: usize,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Records,
    Purge {
        batch: Batch,
    },
    Deletion {
        batch: Batch,
        deleted: Vec<Record>,
    },
    Barrier,
}

/// What is left to do for the shards of one scan.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Batch {
    /// Those whose token is being replaced, which only a purge keeps up with.
    owners: Vec<Owner>,
    /// In the order of their shards.
    records: Vec<Record>,
    /// Whether the users of the next records to delete have been purged.
    purged: bool,
    next: Option<Shard>,
}

impl Operation for RevokeRealm {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        let Some(reply) = reply else { return self.scan(cx, Some(Shard::FIRST)) };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Records, Reply::Scanned(Scanned { mut records, next })) => {
                records.retain(|record| is_ours(cx, record));
                records.sort_by_key(|record| record.handle);
                records.dedup_by_key(|record| record.handle);
                let owners = owners(records.iter().filter(|record| record.sealed));
                self.purge(cx, Batch { owners, records, purged: false, next })
            }
            (Waiting::Purge { batch }, Reply::Purged(Some(removed))) => {
                self.ended += report(cx, removed, Reason::Everyone);
                self.purge(cx, batch)
            }
            (
                Waiting::Deletion { batch, mut deleted },
                Reply::Committed(Committed::Applied(removed)),
            ) => {
                deleted.retain(|record| removed.contains(&record.handle));
                self.ended += report(cx, deleted, Reason::Everyone);
                self.delete(cx, batch)
            }
            // One was sealed since the scan. Once its user is purged, a seal leads nowhere.
            (Waiting::Deletion { mut batch, deleted }, Reply::Committed(Committed::Conflict)) => {
                batch.owners = owners(deleted.iter());
                batch.purged = true;
                batch.records.extend(deleted);
                self.purge(cx, batch)
            }
            (Waiting::Barrier, Reply::Committed(Committed::Applied(_))) => self.wait(cx),
            _ => unexpected(),
        }
    }
}

impl RevokeRealm {
    /// For a store whose servers each hold one of `sample_shards`.
    pub fn new(sample_shards: Vec<Shard>) -> Self {
        Self { barriers: sample_shards, from: None, ended: 0, waiting: Waiting::Start }
    }

    /// 1. Scan the next shards for the realm's records.
    fn scan(&mut self, cx: &Context<'_>, next: Option<Shard>) -> Outcome<usize> {
        let Some(shard) = next else { return self.wait(cx) };
        self.waiting = Waiting::Records;
        scan(&mut self.from, shard)
    }

    /// 2. Purge each user who has a sealed record among them.
    fn purge(&mut self, cx: &Context<'_>, mut batch: Batch) -> Outcome<usize> {
        let Some(owner) = batch.owners.pop() else { return self.delete(cx, batch) };
        self.waiting = Waiting::Purge { batch };
        Ok(Step::Run(Command::Purge(Purge::new(owner, None))))
    }

    /// 3. Delete the records of one shard at a time, on the condition that none has been sealed.
    fn delete(&mut self, cx: &Context<'_>, mut batch: Batch) -> Outcome<usize> {
        let Some(shard) = batch.records.last().map(|record| record.handle.shard()) else {
            return self.scan(cx, batch.next);
        };
        let first = batch.records.partition_point(|record| record.handle.shard() < shard);
        let mut deleted = batch
            .records
            .split_off(first.max(batch.records.len().saturating_sub(DELETES_A_COMMIT)));
        let purged = mem::take(&mut batch.purged);
        let deletes = deleted.iter().map(|r| Delete::new(r.handle, r.sealed || purged)).collect();
        // What a purge has overtaken was reported by it, or by its successor.
        deleted.retain(|record| !purged || record.owner.is_none());
        self.waiting = Waiting::Deletion { batch, deleted };
        commit(Commit { deletes, ..Commit::new(shard, cx.now) })
    }

    /// 4. Wait for the replicas of every server.
    fn wait(&mut self, cx: &Context<'_>) -> Outcome<usize> {
        let Some(shard) = self.barriers.pop() else { return Ok(Step::Done(self.ended)) };
        self.waiting = Waiting::Barrier;
        commit(Commit { revokes: true, ..Commit::new(shard, cx.now) })
    }
}

fn scan<T>(from: &mut Option<Shard>, shard: Shard) -> Outcome<T> {
    if Some(shard) <= *from {
        return unexpected();
    }
    Ok(Step::Run(Command::Scan(*from.insert(shard))))
}

/// A record that cannot be read counts as outside any realm.
fn is_ours(cx: &Context<'_>, record: &Record) -> bool {
    Note::decode(&record.body).is_none()
        && Body::decode(&record.body).and_then(|body| body.fields.realm) == cx.realm()
}

fn owners<'a>(records: impl Iterator<Item = &'a Record>) -> Vec<Owner> {
    let mut owners: Vec<Owner> = records.filter_map(|r| Body::decode(&r.body)?.owner()).collect();
    owners.sort();
    owners.dedup();
    owners
}
