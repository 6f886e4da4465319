//! Raising a fence, which a revocation does before it looks for sessions.

use core::time::Duration;

use crate::formats::clock::{MAX_SKEW, Timestamp};
use crate::formats::fence::{Fence, SLOWEST_LOGIN};
use crate::formats::names::{Handle, Owner};
use crate::ops::fence::subject::{HEAD_START, by_stores_clock, fence_of, standing};
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, load, unexpected};
use crate::settings::checks::DURATIONS;
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed, Delete, Update};
use crate::store::memo::Memo;
use crate::store::record::Record;

/// Has the store remember that the logins of one subject were revoked just now.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Raise {
    subject: Owner,
    lasts: Duration,
    /// Whether it lies outside the shards of the logins that it covers.
    is_distant: bool,
    /// Whether it revokes nothing, and only sends logins to the note of their user's roles.
    is_for_roles: bool,
    /// By this server's clock, until the store has told its own.
    at: Timestamp,
    /// Whether the commit that is on its way stores the fence.
    is_stored: bool,
}

impl Operation for Raise {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        let handle = fence_of(cx, self.subject);
        match reply {
            None if self.is_for_roles => load(handle, false),
            // 1. Ask the store for its time.
            None => {
                self.at = cx.now;
                Ok(Step::Run(Command::Time(handle.shard())))
            }
            // 2. Read the fence.
            Some(Reply::Time(store)) => {
                self.at = by_stores_clock(self.at, self.at, store, cx.now);
                load(handle, false)
            }
            Some(Reply::Loaded(record)) => self.store(cx, handle, record),
            Some(Reply::Committed(Committed::Applied(_))) if self.is_stored => self.pause(),
            Some(Reply::Committed(_)) => load(handle, false),
            Some(Reply::Paused) => Ok(Step::Done(())),
            Some(_) => unexpected(),
        }
    }
}

impl Raise {
    /// The fence in a user's own shard.
    pub(crate) fn near(subject: Owner) -> Self {
        let (lasts, at) = (SLOWEST_LOGIN + MAX_SKEW, Timestamp::default());
        Self { subject, lasts, is_distant: false, is_for_roles: false, at, is_stored: false }
    }

    pub(crate) fn distant(subject: Owner) -> Self {
        Self { is_distant: true, ..Self::near(subject) }
    }

    pub(crate) fn for_roles(user: Owner) -> Self {
        Self { is_for_roles: true, ..Self::near(user) }
    }

    pub(crate) fn lasting(self, at_least: Duration) -> Self {
        Self { lasts: self.lasts.max(at_least), ..self }
    }

    pub(crate) fn lasts(&self) -> Duration {
        self.lasts
    }

    /// Makes it cover an old library's sessions too, of which nobody knows how long they last.
    pub(crate) fn outlasting_old_cookies(self, cx: &Context<'_>) -> Self {
        match cx.policy.http.cookie.old {
            Some(_) => self.lasting(*DURATIONS.end()),
            None => self,
        }
    }

    /// 3. Store it with this revocation, or first delete one that no longer stands.
    fn store(&mut self, cx: &Context<'_>, handle: Handle, old: Option<Record>) -> Outcome<()> {
        let earlier = old.as_ref().map_or(Some(Fence::default()), |old| standing(old, cx.now));
        self.is_stored = earlier.is_some();
        let fence = match self.is_for_roles {
            true => Fence::with_roles(earlier.unwrap_or_default()),
            false => earlier.unwrap_or_default().raised(cx.exchange.caller, self.at),
        };
        let until = old.iter().fold(cx.now + self.lasts, |until, old| until.max(old.until));
        let new = Record {
            // No store makes room by dropping a record that has an owner.
            owner: Some(Owner::in_shard_of(self.subject, *handle.id())),
            guard: fence.caller,
            revision: cx.revision()?,
            ..Record::of_note(handle, fence.note(), cx.now, until)
        };
        let memos = [Memo::of_note(&new)].into();
        commit(match old {
            None => Commit { even_if_full: true, memos, ..Commit::of_creation(new, cx.now) },
            Some(old) if self.is_stored => {
                Commit { memos, ..Commit::of_update(Update::new(new, old.revision), cx.now) }
            }
            Some(old) => Commit::of_deletion(Delete::unless_active(&old), cx.now),
        })
    }

    /// 4. Pause if it is distant.
    fn pause(&self) -> Outcome<()> {
        Ok(if self.is_distant { Step::Run(Command::Pause(HEAD_START)) } else { Step::Done(()) })
    }
}
