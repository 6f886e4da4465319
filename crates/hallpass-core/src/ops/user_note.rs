//! The notes of any length that are kept for one user, beside their sessions.

use crate::error::Error;
use crate::formats::clock::Timestamp;
use crate::formats::digest::digest;
use crate::formats::names::{Handle, Owner};
use crate::formats::note::NOTE;
use crate::ops::operation::Context;
use crate::store::commit::{Commit, Delete, Update};
use crate::store::record::Record;

/// A user's note of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct UserNote {
    pub(crate) kind: u8,
    pub(crate) user: Owner,
}

impl UserNote {
    pub(crate) fn handle(self, cx: &Context<'_>) -> Handle {
        let disguise = cx.disguise.as_ref().map_or(&[][..], |secret| secret);
        let name = digest("hallpass/user-note", &[&[self.kind], self.user.as_bytes(), disguise]);
        Handle::new(self.user.shard(), name)
    }

    /// What `record` holds, unless it has expired or cannot be read.
    pub(crate) fn contents(self, record: &Record, now: Timestamp) -> Option<&[u8]> {
        record.body.strip_prefix(&[NOTE, self.kind]).filter(|_| now < record.expires())
    }

    /// The record that follows `old`. Its `active` is later, which tells the two apart.
    pub(crate) fn record(
        self,
        cx: &Context<'_>,
        old: Option<&Record>,
        contents: &[u8],
        until: Timestamp,
    ) -> Result<Record, Error> {
        let handle = self.handle(cx);
        let after_old = old.map(|old| Timestamp::from_micros(old.active.as_micros() + 1));
        let active = cx.now.max(after_old.unwrap_or_default());
        Ok(Record {
            // No store makes room by dropping a record that has an owner.
            owner: Some(Owner::in_shard_of(self.user, *handle.id())),
            sealed: true,
            revision: cx.revision()?,
            active,
            idle: until.since(active),
            until,
            body: [&[NOTE, self.kind], contents].concat(),
            ..Record::new(handle)
        })
    }

    /// The commit that stores `new`, or first deletes an `old` one that cannot be updated.
    pub(crate) fn store(self, cx: &Context<'_>, old: Option<&Record>, new: Record) -> Commit {
        match old {
            None => Commit::of_creation(new, cx.now),
            Some(old) if self.contents(old, cx.now).is_some() => {
                Commit::of_update(Update::new(new, old.revision), cx.now)
            }
            Some(old) => Commit::of_deletion(Delete::unless_active(old), cx.now),
        }
    }
}
