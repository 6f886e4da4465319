//! Ending sessions, for a logout or a revocation. Each ends by the deletion of its one record.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::mem;

use crate::error::Error;
use crate::event::{Event, EventKind, Reason};
use crate::formats::clock::Timestamp;
use crate::formats::names::{Handle, Owner, Shard};
use crate::machine::{Entry, Found};
use crate::ops::operation::{
    Context, Operation, Outcome, Step, await_replicas, commit, load_many, unexpected,
};
use crate::ops::pace::Pace;
use crate::store::command::Reply;
use crate::store::commit::{Commit, Committed, Delete};
use crate::store::memo::Memo;

/// Deletes records, a bounded number at a time, and results in how many were live sessions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Ending {
    unread: Vec<Target>,
    /// The last goes first.
    doomed: Vec<Doomed>,
    /// What the commit that is on its way deletes.
    sent: Vec<Doomed>,
    pace: Pace,
    known: BTreeSet<Handle>,
    /// The request's own session, while this acts on that one's authority.
    asker: Option<Box<Entry>>,
    /// A shard whose replicas must be waited for even if nothing is left to delete there.
    unconfirmed: Option<Shard>,
    /// Whether the caller waits for the replicas, once for many endings.
    skips_replicas: bool,
    /// The caller leaves one memo for all the sessions that started before this.
    memos_from: Timestamp,
    ended: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Target {
    handle: Handle,
    /// If set, another user's record is left alone.
    within: Option<Owner>,
    /// `None` for the asker, which is read to be judged.
    cause: Option<EventKind>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Doomed {
    delete: Delete,
    cause: EventKind,
    /// Only the end of a live session has an event.
    event: Option<Box<Event>>,
    memo: Option<Box<Memo>>,
}

impl Operation for Ending {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        match reply {
            None => {}
            Some(Reply::LoadedMany(records)) if records.len() == self.unread.len() => {
                for (Target { handle, within, cause }, record) in
                    mem::take(&mut self.unread).into_iter().zip(records)
                {
                    match (cause, cx.found(record)) {
                        (Some(cause), found) => self.follow(handle, found, within, cause),
                        (None, found) => self.on_authority_of(cx, &found)?,
                    }
                }
            }
            Some(Reply::Committed(Committed::Applied(removed))) => {
                for Doomed { delete, event, .. } in mem::take(&mut self.sent) {
                    let event = event.filter(|_| removed.contains(&delete.handle));
                    self.ended += usize::from(event.is_some());
                    cx.events.extend(event.map(|event| *event));
                    cx.exchange.deleted(delete.handle);
                    self.asker.take_if(|asker| asker.record.handle == delete.handle);
                }
            }
            // A login has sealed one in the meantime, or the asker's record has changed.
            Some(Reply::Committed(Committed::Conflict)) => {
                for Doomed { delete, cause, .. } in mem::take(&mut self.sent) {
                    self.known.remove(&delete.handle);
                    self.add_handle(delete.handle, None, cause);
                }
                if let Some(asker) = self.asker.take() {
                    self.on_authority_of_handle(asker.record.handle);
                }
            }
            Some(_) => return unexpected(),
        }
        if self.unread.is_empty() { self.delete(cx) } else { self.read() }
    }
}

impl Ending {
    /// One that waits for the replicas of `shard` whatever it finds.
    pub(crate) fn in_shard(shard: Shard) -> Self {
        Self { unconfirmed: Some(shard), ..Self::default() }
    }

    /// A part of a revocation that goes through the whole store.
    pub(crate) fn of_many(memos_from: Timestamp) -> Self {
        Self { skips_replicas: true, memos_from, ..Self::default() }
    }

    /// Makes each deletion depend on the request's own session, which has just been `found`.
    pub(super) fn on_authority_of(
        &mut self,
        cx: &mut Context<'_>,
        found: &Found,
    ) -> Result<(), Error> {
        cx.exchange.check_not_outdated(cx.policy)?;
        let own = cx.exchange.goes_on_in(found).cloned();
        self.asker = Some(own.ok_or_else(|| cx.exchange.end(cx.policy))?.into());
        Ok(())
    }

    /// The same for one that has yet to be read.
    pub(super) fn on_authority_of_handle(&mut self, handle: Handle) {
        self.unread.insert(0, Target { handle, within: None, cause: None });
    }

    /// Adds the record under `handle`, unless it is another user's than `within`.
    pub(super) fn add_handle(&mut self, handle: Handle, within: Option<Owner>, cause: EventKind) {
        if !self.known.contains(&handle) {
            self.unread.push(Target { handle, within, cause: Some(cause) });
        }
    }

    /// Adds a session that was live when the request found it.
    pub(super) fn add_live(&mut self, entry: &Entry, cause: EventKind) {
        self.doom(Delete::new(entry.record.handle, false), cause, Some(entry));
    }

    /// Adds what has just been `found` under `handle`.
    pub(crate) fn add(&mut self, handle: Handle, found: Found, cause: EventKind) {
        self.follow(handle, found, None, cause);
    }

    fn doom(&mut self, delete: Delete, cause: EventKind, live: Option<&Entry>) {
        if self.known.insert(delete.handle) {
            let event = live.map(|entry| entry.event(cause.clone()).into());
            let noted = live.filter(|entry| entry.body.started >= self.memos_from);
            let memo = noted.map(|entry| entry.memo_of_end().into());
            self.doomed.push(Doomed { delete, cause, event, memo });
        }
    }

    /// 1. Read the records that have not been read.
    fn read(&self) -> Outcome<usize> {
        load_many(self.unread.iter().map(|target| target.handle), false)
    }

    /// 2. Follow a sealed one to the logins that came from it.
    fn follow(&mut self, handle: Handle, found: Found, within: Option<Owner>, cause: EventKind) {
        let (record, entry, is_live) = match found {
            Found::OtherApps => return,
            Found::Absent => (None, None, false),
            Found::Unreadable(record) => {
                (Some((record.owner, record.sealed)), Entry::salvage(&record), false)
            }
            Found::Expired(it) | Found::Settling(it) => {
                (Some((None, it.record.sealed)), Some(it), false)
            }
            Found::Live(entry) => (Some((None, false)), Some(entry), true),
        };
        let ((filed, sealed), user) =
            (record.unwrap_or_default(), entry.as_ref().and_then(|it| it.body.owner()));
        let is_other = |within: Owner| {
            user != Some(within) && ![Some(within), Some(within.pending_logins())].contains(&filed)
        };
        let is_asker = self.asker.as_ref().is_some_and(|asker| asker.record.handle == handle);
        if within.is_some_and(is_other)
            || (is_asker && cause == (EventKind::Revoked { reason: Reason::Others }))
        {
            return;
        }
        self.doom(Delete::new(handle, sealed), cause.clone(), entry.as_deref().filter(|_| is_live));
        // Only the browser's own logout reaches into another user's session.
        let within = user.filter(|_| cause != EventKind::Logout);
        for successor in entry.iter().flat_map(|entry| entry.successors()) {
            self.add_handle(*successor, within, cause.clone());
        }
    }

    /// 3. Delete the records of one shard at a time, unless one has been sealed since it was read.
    fn delete(&mut self, cx: &Context<'_>) -> Outcome<usize> {
        let Some(shard) = self.doomed.last().map(|last| last.delete.handle.shard()) else {
            return self.wait(cx);
        };
        self.sent = self.pace.take(cx, &mut self.doomed, |it| it.delete.handle.shard());
        let deletes: Vec<Delete> = self.sent.iter().map(|doomed| doomed.delete).collect();
        // An update that changes nothing fails the commit if the asker's record has changed.
        let asker = self.asker.as_mut().filter(|asker| {
            let own = asker.record.handle;
            own.shard() == shard && deletes.iter().all(|delete| delete.handle != own)
        });
        let updates = asker.map(|asker| cx.revision().map(|it| asker.update(it))).transpose()?;
        self.unconfirmed.take_if(|unconfirmed| *unconfirmed == shard);
        let (updates, revokes) = (Vec::from_iter(updates), !self.skips_replicas);
        let memos = self.sent.iter_mut().filter_map(|it| Some(*it.memo.take()?)).collect();
        commit(Commit { deletes, updates, revokes, memos, ..Commit::new(shard, cx.now) })
    }

    /// 4. Wait for the replicas, if no deletion has.
    fn wait(&mut self, cx: &Context<'_>) -> Outcome<usize> {
        match self.unconfirmed.take() {
            Some(shard) => await_replicas(cx, shard),
            None => Ok(Step::Done(self.ended)),
        }
    }
}
