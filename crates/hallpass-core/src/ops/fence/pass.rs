//! Whether a revocation has overtaken a login.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use crate::error::Error;
use crate::exchange::state::Exchange;
use crate::formats::clock::{MAX_SKEW, Timestamp};
use crate::formats::digest::Digest;
use crate::formats::fence::SLOWEST_LOGIN;
use crate::formats::names::{Handle, Owner, Shard};
use crate::ops::fence::subject::{HEAD_START, by_stores_clock, everyone, fence_of, standing};
use crate::ops::operation::{Context, Operation, Outcome, Step, load, load_many, unexpected};
use crate::roles::note::RolesNote;
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Delete, Update};
use crate::store::record::Record;

/// What one login knows of the fences that may cover it. As an operation it reads those that are due.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fences {
    /// When the credentials were checked, at the earliest, and who checked them.
    since: Timestamp,
    caller: Digest,
    /// The user, whose fence the login's commit checks, and that fence as it was last read.
    user: Option<Owner>,
    seen: Option<Box<Record>>,
    is_stale: bool,
    /// The other subject besides everyone, and when both were last known to have no new fence.
    provider: Option<Owner>,
    looked: Timestamp,
    /// The fences that are too close to `since` to judge without the store's clock.
    close: Vec<(Shard, Timestamp)>,
    /// The user's roles, if the app may have set them since then.
    roles: Option<Box<RolesNote>>,
    asked: Timestamp,
    is_overtaken: bool,
}

impl Operation for Fences {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        match reply {
            None => return self.read(cx),
            Some(Reply::LoadedMany(records)) => {
                self.judge(cx, records);
                // After the fence, whose revision then stands for this note too.
                let fence = self.seen.as_deref().and_then(|it| standing(it, cx.now));
                if let Some(user) = self.user.filter(|_| fence.is_some_and(|it| it.has_roles)) {
                    return load(RolesNote::of(user).handle(cx), false);
                }
            }
            Some(Reply::Loaded(record)) => {
                let note =
                    self.user.zip(record).and_then(|(user, it)| RolesNote::read(cx, user, &it));
                self.roles =
                    note.filter(|it| it.may_overtake(self.since, self.caller)).map(Box::new);
                let shard = self.user.filter(|_| self.roles.is_some()).map(|user| user.shard());
                self.close.extend(shard.map(|shard| (shard, Timestamp::default())));
            }
            Some(Reply::Time(store)) => {
                let since = by_stores_clock(self.since, self.asked, store, cx.now);
                let Some((shard, fence)) = self.close.pop() else { return unexpected() };
                self.is_overtaken |= since < fence;
                self.roles.take_if(|it| {
                    self.user.is_some_and(|it| it.shard() == shard) && since >= it.at
                });
            }
            Some(_) => return unexpected(),
        }
        self.ask(cx)
    }
}

impl Fences {
    /// For a login by the request.
    pub(crate) fn of_login(cx: &Context<'_>, user: Owner, provider: Option<Owner>) -> Self {
        let Exchange { arrived: since, caller, .. } = *cx.exchange;
        Self { since, caller, provider, looked: since, ..Self::of_any_age(Some(user)) }
    }

    /// For a session of which nobody knows when it began, so that any fence stops it.
    pub(crate) fn of_any_age(user: Option<Owner>) -> Self {
        Self { user, ..Self::default() }
    }

    /// Whether the login must be refused, by what has been read.
    pub(crate) fn is_overtaken(&self) -> bool {
        self.is_overtaken
    }

    /// The roles that the app has set since the login's request arrived.
    pub(crate) fn roles(&self) -> Option<&[String]> {
        self.roles.as_deref().map(|note| &note.roles[..])
    }

    /// Whether a fence may have come and gone since the request arrived.
    pub(crate) fn may_be_gone(&self, now: Timestamp) -> bool {
        now >= self.since + SLOWEST_LOGIN
    }

    /// Makes `commit` fail unless the user's fence is as it was read.
    pub(crate) fn add_to(&self, cx: &Context<'_>, commit: &mut Commit) -> Result<(), Error> {
        let Some(user) = self.user else { return Ok(()) };
        match self.seen.as_deref() {
            // A fence is sealed, so this deletes nothing.
            None => commit.deletes.push(Delete::new(fence_of(cx, user), false)),
            Some(old) if standing(old, cx.now).is_some() => {
                let same = Record { revision: cx.revision()?, ..old.clone() };
                commit.updates.push(Update::new(same, old.revision));
            }
            Some(old) => commit.deletes.push(Delete::unless_active(old)),
        }
        Ok(())
    }

    /// Notes that such a commit has had a conflict.
    pub(crate) fn doubt(&mut self) {
        self.is_stale = true;
    }

    /// Notes that it has been applied, so that any later revocation of the user finds the session.
    pub(crate) fn leave_user(&mut self) {
        self.user = None;
    }

    /// 1. Read the fences, after a conflict or once the head start is over.
    fn read(&mut self, cx: &Context<'_>) -> Outcome<()> {
        if !mem::take(&mut self.is_stale) && cx.now < self.looked + HEAD_START {
            return Ok(Step::Done(()));
        }
        self.looked = cx.now;
        let subjects = [self.user, self.provider, Some(everyone(cx))].into_iter().flatten();
        load_many(subjects.map(|subject| fence_of(cx, subject)), false)
    }

    /// 2. Judge each by this server's clock, where that is enough.
    fn judge(&mut self, cx: &Context<'_>, records: Vec<Option<Record>>) {
        let own: Option<Handle> = self.user.map(|user| fence_of(cx, user));
        self.seen =
            records.iter().flatten().find(|it| Some(it.handle) == own).cloned().map(Box::new);
        for record in records.iter().flatten() {
            let Some(fence) = standing(record, cx.now) else { continue };
            let time = fence.time_for(self.caller);
            if self.since + MAX_SKEW < time {
                self.is_overtaken = true;
            } else if self.since < time + MAX_SKEW {
                self.close.push((record.handle.shard(), time));
            }
        }
    }

    /// 3. Ask the store for its time, for each of the rest.
    fn ask(&mut self, cx: &Context<'_>) -> Outcome<()> {
        self.asked = cx.now;
        Ok(self.close.last().map_or(Step::Done(()), |it| Step::Run(Command::Time(it.0))))
    }
}
