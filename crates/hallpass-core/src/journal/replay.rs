//! Bringing the store back in line with the journal.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use crate::formats::names::Handle;
use crate::formats::note::Note;
use crate::machine::Found;
use crate::ops::operation::{
    Context, Operation, Outcome, Step, commit, done, load, load_many, unexpected,
};
use crate::ops::pace::Pace;
use crate::ops::walk::Walk;
use crate::store::command::Reply;
use crate::store::commit::{Commit, Committed, Delete};
use crate::store::memo::{Fact, Memo, Tenure};
use crate::store::record::Record;

/// Deletes records that the journal covers, or stores a note again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Replay {
    unread: Vec<Handle>,
    walk: Walk,
    /// To create, if nothing is under its handle.
    note: Option<Box<Record>>,
    doomed: Vec<Delete>,
    /// What the commit that is on its way deletes.
    sent: Vec<Handle>,
    pace: Pace,
}

impl Operation for Replay {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        match reply {
            None => {}
            Some(Reply::LoadedMany(records)) => {
                self.unread.clear();
                self.judge(cx, records.into_iter().flatten());
            }
            Some(scanned @ Reply::Scanned(_)) => {
                let records = done!(self.walk.step(cx, Some(scanned))?);
                self.judge(cx, records);
            }
            Some(Reply::Committed(Committed::Applied(_))) => {
                (self.note, self.sent) = (None, Vec::new());
            }
            Some(Reply::Committed(Committed::Conflict)) => {
                (self.note, self.unread) = (None, mem::take(&mut self.sent));
            }
            Some(_) => return unexpected(),
        }
        self.read(cx)
    }
}

impl Replay {
    pub(crate) fn of_record(handle: Handle) -> Self {
        Self { unread: [handle].into(), walk: Walk(None), ..Self::of_all() }
    }

    pub(crate) fn of_note(note: Box<Record>) -> Self {
        let read = Self::of_record(note.handle);
        Self { note: Some(note), ..read }
    }

    pub(crate) fn of_all() -> Self {
        let (unread, note, doomed, sent, pace) = Default::default();
        Self { unread, walk: Walk(Some(Handle::FIRST)), note, doomed, sent, pace }
    }

    /// 1. Read the records, or scan the next ones.
    fn read(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        // A failed call leaves this to be run again, from its last step.
        self.unread.append(&mut self.sent);
        if !self.unread.is_empty() {
            return load_many(self.unread.iter().copied(), false);
        }
        if let Some(change) = self.change(cx) {
            return commit(change);
        }
        if self.walk.0.is_some() {
            done!(self.walk.step(cx, None)?);
        }
        Ok(Step::Done(()))
    }

    /// 2. Judge each by the journal.
    fn judge(&mut self, cx: &Context<'_>, records: impl IntoIterator<Item = Record>) {
        for record in records {
            self.note = None;
            let delete = Delete::unless_active(&record);
            let tenure = tenure(cx, Some(record));
            self.doomed.extend(tenure.filter(cx.journal).map(|_| delete));
        }
    }

    /// 3. Delete those that it covers unless they have been active since, or create a missing note.
    fn change(&mut self, cx: &Context<'_>) -> Option<Commit> {
        if let Some(note) = self.note.as_deref().cloned() {
            return Some(Commit { even_if_full: true, ..Commit::of_creation(note, cx.now) });
        }
        let shard = self.doomed.last()?.handle.shard();
        let deletes = self.pace.take(cx, &mut self.doomed, |it| it.handle.shard());
        self.sent = deletes.iter().map(|delete| delete.handle).collect();
        Some(Commit { deletes, ..Commit::new(shard, cx.now) })
    }
}

/// Results in whether a memo has come true although its commit got no reply.
///
/// The caller's second try would find nothing left to end, and so leave no memo.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Verify<'a>(pub &'a Memo);

impl Operation for Verify<'_> {
    type Output = bool;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<bool> {
        let fact @ (Fact::Ended(it) | Fact::Replaced(it) | Fact::Superseded(it)) = &self.0.fact
        else {
            return Ok(Step::Done(false));
        };
        match reply {
            None => load(it.handle, false),
            Some(Reply::Loaded(record)) => {
                Ok(Step::Done(tenure(cx, record).is_none_or(|it| !fact.covers(cx.now, &it))))
            }
            Some(_) => unexpected(),
        }
    }
}

/// What a memo could cover of `record`.
fn tenure(cx: &Context<'_>, record: Option<Record>) -> Option<Tenure> {
    match Found::of(cx.policy, record, cx.now) {
        Found::Live(entry) => Some(entry.tenure()),
        Found::Unreadable(note) if Note::is_long(&note.body) => Some(Tenure::of_note(&note)),
        _ => None,
    }
}
