//! Ending sessions one by one, for a logout or a revocation.

use alloc::vec;
use alloc::vec::Vec;

use crate::event::{Event, EventKind, Reason};
use crate::formats::names::{Handle, Owner};
use crate::machine::{Entry, Found};
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, load, unexpected};
use crate::store::command::Reply;
use crate::store::commit::{Commit, Committed, Delete};

/// Deletes sessions, following each that is replaced, even as it is being deleted.
///
/// Successors go before the record that points to them, so a retry can always find the rest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Ending {
    /// The last is what the operation is waiting for.
    targets: Vec<Target>,
    followed: Vec<Handle>,
    /// If set, other users' records are left alone.
    within: Option<Owner>,
    ended: usize,
}

/// A session to end, with the kind of event that its end raises.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Target {
    ToRead {
        handle: Handle,
        cause: EventKind,
    },
    /// Only the end of a live session has an `event`.
    ToDelete {
        delete: Delete,
        cause: EventKind,
        event: Option<Event>,
    },
}

impl Target {
    pub(super) fn live(entry: &Entry, cause: EventKind) -> Self {
        let event = Some(entry.event(cause.clone()));
        Self::ToDelete { delete: Delete::new(entry.record.handle, false), cause, event }
    }

    pub(super) fn revocation(entry: &Entry, reason: Reason) -> Self {
        Self::live(entry, EventKind::Revoked { reason })
    }
}

impl Operation for Ending {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        if let Some(reply) = reply {
            match (self.targets.pop(), reply) {
                (Some(Target::ToRead { handle, cause }), Reply::Loaded(record)) => {
                    self.follow(handle, cause, cx.found(record));
                }
                (
                    Some(Target::ToDelete { delete, event, .. }),
                    Reply::Committed(Committed::Applied(removed)),
                ) => {
                    let event = event.filter(|_| removed.contains(&delete.handle));
                    self.ended += usize::from(event.is_some());
                    cx.events.extend(event);
                    cx.exchange.deleted(delete.handle);
                }
                // It was sealed in the meantime, and may have successors now.
                (
                    Some(Target::ToDelete { delete, cause, .. }),
                    Reply::Committed(Committed::Conflict),
                ) => {
                    self.targets.push(Target::ToRead { handle: delete.handle, cause });
                }
                _ => return unexpected(),
            }
        }
        match self.targets.last() {
            Some(Target::ToRead { handle, .. }) => Self::read(*handle),
            Some(Target::ToDelete { delete, .. }) => Self::delete(cx, *delete),
            None => Ok(Step::Done(self.ended)),
        }
    }
}

impl Ending {
    pub(super) fn of(targets: Vec<Target>) -> Self {
        Self { targets, ..Self::default() }
    }

    pub(super) fn within(self, owner: Owner) -> Self {
        Self { within: Some(owner), ..self }
    }

    /// 1. Read the record, unless that has been done.
    fn read(handle: Handle) -> Outcome<usize> {
        load(handle, false)
    }

    /// 2. Follow it to its successors, and end each of those first.
    pub(super) fn follow(&mut self, handle: Handle, cause: EventKind, found: Found) {
        let mine = |owner: Option<Owner>| self.within.is_none_or(|within| owner == Some(within));
        let silently = |even_if_sealed: bool| Target::ToDelete {
            delete: Delete::new(handle, even_if_sealed),
            cause: cause.clone(),
            event: None,
        };
        match found {
            // An earlier attempt may have deleted it and then failed to reach the replicas.
            Found::Absent => self.targets.push(silently(false)),
            Found::Unreadable(record) if mine(record.owner) => self.targets.push(silently(true)),
            Found::Unreadable(_) => {}
            Found::Expired(entry) | Found::Settling(entry) | Found::Live(entry)
                if !mine(entry.body.owner()) => {}
            Found::Live(entry) => self.targets.push(Target::live(&entry, cause)),
            // A slow store can deliver a seal after its settling is over, so expired ones lead on too.
            Found::Expired(entry) | Found::Settling(entry) => {
                self.targets.push(silently(entry.record.sealed));
                for &handle in entry.successors() {
                    if !self.followed.contains(&handle) {
                        self.followed.push(handle);
                        self.targets.push(Target::ToRead { handle, cause: cause.clone() });
                    }
                }
            }
        }
    }

    /// 3. Delete it, on the condition that it has not been sealed since it was read.
    fn delete(cx: &Context<'_>, delete: Delete) -> Outcome<usize> {
        commit(Commit {
            deletes: vec![delete],
            revokes: true,
            ..Commit::new(delete.handle.shard(), cx.now)
        })
    }
}
