//! Finding the signed-in sessions of a realm, one scan at a time.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::formats::names::{Handle, Owner, Shard};
use crate::machine::{Entry, Found};
use crate::ops::everyone::advance;
use crate::ops::operation::{Context, Operation, Outcome, Step, unexpected};
use crate::store::command::{Command, Reply};
use crate::store::purge::Scanned;
use crate::store::record::Record;

/// Each time that it is done, it gives the sessions of some more shards, and can be started again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Walk {
    from: Option<Shard>,
    pub(super) next: Option<Shard>,
    #[expect(clippy::vec_box, reason = "entries are found in boxes")]
    found: Vec<Box<Entry>>,
    /// The users who may have a session that the scan did not show. The last is being listed.
    unsure: Vec<Owner>,
}

impl Operation for Walk {
    type Output = Vec<Box<Entry>>;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<Self::Output> {
        match reply {
            None => return self.scan(),
            Some(Reply::Scanned(Scanned { records, next })) => {
                self.next = next;
                self.sort_out(cx, records);
            }
            // One that was replaced during a listing stands for its successor, which is not in it.
            Some(Reply::Listed(records)) if self.unsure.pop().is_some() => {
                self.found.extend(signed_in(cx, records));
            }
            Some(_) => return unexpected(),
        }
        self.list()
    }
}

impl Walk {
    pub(super) fn new(first: Shard) -> Self {
        Self { from: None, next: Some(first), found: Vec::new(), unsure: Vec::new() }
    }

    /// 1. Scan the next shards.
    fn scan(&mut self) -> Outcome<<Self as Operation>::Output> {
        self.next.map_or_else(unexpected, |shard| advance(&mut self.from, shard))
    }

    fn sort_out(&mut self, cx: &Context<'_>, mut records: Vec<Record>) {
        records.sort_by_key(|record| record.handle);
        records.dedup_by_key(|record| record.handle);
        let shown: Vec<Handle> = records.iter().map(|record| record.handle).collect();
        let (sealed, live): (Vec<_>, Vec<_>) =
            signed_in(cx, records).partition(|entry| entry.record.sealed);
        let leads_elsewhere = |entry: &Entry| {
            let is_missing = |it: &Handle| shown.binary_search(it).is_err();
            let shard = entry.record.handle.shard();
            entry.successors().iter().any(|it| it.shard() == shard && is_missing(it))
        };
        let unsure = sealed.iter().filter(|entry| leads_elsewhere(entry));
        let unsure: BTreeSet<Owner> = unsure.filter_map(|entry| entry.body.owner()).collect();
        self.found = live;
        self.found.retain(|entry| entry.record.owner.is_none_or(|it| !unsure.contains(&it)));
        self.unsure = unsure.into_iter().collect();
    }

    /// 2. List each user whose sealed record leads to one that the scan did not show.
    fn list(&mut self) -> Outcome<<Self as Operation>::Output> {
        Ok(match self.unsure.last() {
            Some(owner) => Step::Run(Command::List(*owner)),
            None => Step::Done(core::mem::take(&mut self.found)),
        })
    }
}

fn signed_in(cx: &Context<'_>, records: Vec<Record>) -> impl Iterator<Item = Box<Entry>> {
    records.into_iter().filter_map(|record| match cx.found(Some(record)) {
        Found::Live(entry) | Found::Settling(entry)
            if entry.body.acts_as().is_some() && entry.body.fields.realm == cx.realm() =>
        {
            Some(entry)
        }
        _ => None,
    })
}
