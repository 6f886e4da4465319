//! Revoking a user's sessions: one by its handle, the others, or all.

use alloc::boxed::Box;
use alloc::string::String;

use crate::browsers::change::ChangeBrowsers;
use crate::event::{EventKind, Reason};
use crate::formats::names::{Handle, Owner};
use crate::ops::ending::Ending;
use crate::ops::fence::raise::Raise;
use crate::ops::operation::{Context, Operation, Outcome, Step, done, load, unexpected};
use crate::ops::users::{Listing, whose};
use crate::store::command::Reply;
use crate::store::record::Record;

/// Revokes one of a user's sessions, and results in how many ended.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Revoke {
    handle: Handle,
    /// `None` for the request's own user.
    user: Option<String>,
    ending: Ending,
}

/// Revokes a user's sessions and pending logins, and results in how many ended.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RevokeUser {
    /// `None` for the request's own user, whose own session stays.
    user: Option<String>,
    /// Its owner, and the session that asks.
    whose: Option<(Owner, Option<Handle>)>,
    waiting: Waiting,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Waiting {
    Asker,
    /// Before the fence, for the logins that come after that.
    Trust(Box<ChangeBrowsers>),
    Fence(Raise),
    Ending(Sweep),
    /// For what the sessions have trusted meanwhile. With how many of those ended.
    LateTrust(Box<ChangeBrowsers>, usize),
}

/// Ends those of a user's sessions and pending logins that are wanted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Sweep {
    listing: Listing,
    ending: Option<Ending>,
}

impl Revoke {
    /// Revokes `handle` if it is `user`'s, on the app's own authority.
    pub fn of_user(user: &str, handle: Handle) -> Self {
        Self { user: Some(user.into()), ..Self::own(handle) }
    }

    /// Revokes `handle` if it belongs to the request's user, whose session must still be live.
    pub fn own(handle: Handle) -> Self {
        Self { handle, user: None, ending: Ending::in_shard(handle.shard()) }
    }
}

impl Operation for Revoke {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        if reply.is_none() {
            let (owner, own) = whose(cx, self.user.as_deref())?;
            own.into_iter().for_each(|own| self.ending.on_authority_of_handle(own));
            let cause = EventKind::Revoked { reason: Reason::Handle };
            self.ending.add_handle(self.handle, Some(owner), cause);
        }
        self.ending.step(cx, reply)
    }
}

impl Operation for RevokeUser {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, mut reply: Option<Reply>) -> Outcome<usize> {
        let (user, own) = self.whose.map_or_else(|| whose(cx, self.user.as_deref()), Ok)?;
        self.whose = Some((user, own));
        let policy = cx.policy;
        let distrust = || Box::new(ChangeBrowsers::distrust(policy, user, own.is_some()));
        let reason = if own.is_some() { Reason::Others } else { Reason::User };
        loop {
            self.waiting = match (&mut self.waiting, own, reply.take()) {
                // 1. Check that the session which asks, if one does, is live and in the same epoch.
                (Waiting::Asker, Some(own), None) => return load(own, false),
                (Waiting::Asker, _, reply) => {
                    if let Some(reply) = reply {
                        let Reply::Loaded(record) = reply else { return unexpected() };
                        Ending::default().on_authority_of(cx, &cx.found(record))?;
                    }
                    Waiting::Trust(distrust())
                }
                (Waiting::Trust(change), _, reply) => {
                    done!(change.step(cx, reply)?);
                    Waiting::Fence(Raise::near(user).outlasting_old_cookies(cx))
                }
                // 2. Raise the user's fence.
                (Waiting::Fence(raise), _, reply) => {
                    done!(raise.step(cx, reply)?);
                    Waiting::Ending(Sweep::default())
                }
                (Waiting::Ending(sweep), _, reply) => {
                    let ended = done!(sweep.step(cx, reply, user, reason, |_| true)?);
                    Waiting::LateTrust(distrust(), ended)
                }
                (Waiting::LateTrust(change, ended), _, reply) => {
                    done!(change.step(cx, reply)?);
                    return Ok(Step::Done(*ended));
                }
            };
        }
    }
}

impl RevokeUser {
    /// Revokes all of `user`'s, on the app's own authority.
    pub fn all(user: &str) -> Self {
        Self { user: Some(user.into()), ..Self::others() }
    }

    /// Revokes those of the request's user but its own, which must still be live.
    pub fn others() -> Self {
        Self { user: None, whose: None, waiting: Waiting::Asker }
    }
}

impl Sweep {
    pub(crate) fn step(
        &mut self,
        cx: &mut Context<'_>,
        reply: Option<Reply>,
        user: Owner,
        reason: Reason,
        wanted: impl Fn(&Record) -> bool,
    ) -> Outcome<usize> {
        if let Some(ending) = &mut self.ending {
            return ending.step(cx, reply);
        }
        // 3. List the user's pending logins, and then their sessions.
        let records = done!(self.listing.step(cx, user, reply)?);
        let mut ending = Ending::in_shard(user.shard());
        // 4. End all but the session which asks, if that is still among them.
        if reason == Reason::Others {
            let own = records.iter().rfind(|record| Some(record.handle) == cx.exchange.handle());
            ending.on_authority_of(cx, &cx.found(own.cloned()))?;
        }
        for record in records.into_iter().filter(wanted) {
            ending.add(record.handle, cx.found(Some(record)), EventKind::Revoked { reason });
        }
        self.ending.insert(ending).step(cx, None)
    }
}
