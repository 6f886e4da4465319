//! Choosing who gives way when a login finds its user at the cap.

use alloc::vec::Vec;

use crate::error::{Error, ErrorKind};
use crate::event::{Event, EventKind, Reason};
use crate::formats::clock::Timestamp;
use crate::formats::names::{Handle, Owner};
use crate::identity::pending::MAX_PENDING;
use crate::machine::Found;
use crate::ops::login::intent::Login;
use crate::ops::login::takeover::Takeover;
use crate::ops::operation::Context;
use crate::settings::choices::WhenFull;
use crate::store::commit::{Commit, Delete, MAX_COMMIT_RECORDS};
use crate::store::memo::Memo;
use crate::store::record::Record;

/// What a login's commit removes to fit under the cap. At first nothing: most logins fit.
///
/// The store counts again as it commits, so a choice made from a stale listing is only retried.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Room {
    removals: Vec<(Delete, Option<(Event, Memo)>)>,
    /// Above the cap when that was lowered, and this login only takes an old session's place.
    limit: Option<usize>,
    /// Whether the commit only makes room, and the login must follow in another.
    pub(crate) is_first_step: bool,
}

/// The order in which records give way, each kind by its last activity.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// It came from a token that this login presents too, so the client has lost its newer one.
    Lost(Timestamp),
    Unreadable,
    /// Its client was refused, and has let go of the cookie.
    GivenUp(Timestamp),
    InUse(Timestamp),
}

pub(crate) fn too_many_sessions() -> Error {
    Error::new(ErrorKind::TooManySessions, "too many sessions: sign out on another device first")
}

/// The owner that `login` is filed under, and how many records that may have.
pub(crate) fn cap(cx: &Context<'_>, login: &Login) -> (Owner, usize) {
    let user = cx.owner(&login.user.id);
    match login.fields.pending {
        true => (user.pending_logins(), MAX_PENDING),
        false => (user, cx.policy.settings.max_sessions as usize),
    }
}

impl Room {
    /// `None` if the cap rejects the login. There is no `takeover` for an adoption.
    pub(crate) fn make(
        cx: &Context<'_>,
        login: &Login,
        listing: Vec<Record>,
        takeover: Option<&Takeover>,
    ) -> Option<Self> {
        let presented: Vec<Handle> = takeover.into_iter().flat_map(Takeover::presented).collect();
        let (mut room, mut rivals, mut takes_a_place) = (Self::default(), Vec::new(), false);
        for record in listing {
            let handle = record.handle;
            match cx.found(Some(record)) {
                // Only a live session has a place to hand on.
                found if takeover.is_some_and(|it| it.ends(handle)) => {
                    takes_a_place |= found.live().is_some_and(|it| !it.body.fields.pending)
                }
                Found::Live(entry) => {
                    let is_own = |it: &Handle| *it == handle || Some(*it) == entry.body.parent;
                    let claim = match () {
                        () if presented.iter().any(is_own) => Claim::Lost,
                        // A pending login that was stored among the sessions has no claim to a place.
                        () if entry.is_given_up()
                            || entry.body.fields.pending != login.fields.pending =>
                        {
                            Claim::GivenUp
                        }
                        () => Claim::InUse,
                    };
                    rivals.push((claim(entry.record.active), handle, Some(entry)));
                }
                Found::Unreadable(_) => rivals.push((Claim::Unreadable, handle, None)),
                Found::Expired(entry) => {
                    room.removals.push((Delete::unless_active(&entry.record), None))
                }
                Found::Absent | Found::OtherApps | Found::Settling(_) => {}
            }
        }
        rivals.sort_by_key(|(claim, handle, entry)| {
            (*claim, entry.as_ref().map(|it| it.body.started), *handle)
        });

        let wanted = rivals.len() + 1;
        let mut excess = wanted.saturating_sub(cap(cx, login).1);
        if cx.policy.settings.when_full == WhenFull::Reject && !login.fields.pending && excess > 0 {
            let yielding = rivals.iter().filter(|(claim, ..)| !matches!(claim, Claim::InUse(_)));
            let replaces_one = takes_a_place
                || yielding
                    .clone()
                    .any(|(.., it)| it.as_ref().is_some_and(|it| !it.body.fields.pending));
            if yielding.clone().count() < excess && !replaces_one {
                return None;
            }
            excess = excess.min(yielding.count());
            room.limit = Some(wanted - excess);
        }
        for (_, handle, entry) in rivals.into_iter().take(excess) {
            let cause = EventKind::Revoked { reason: Reason::Cap };
            let end = entry.as_ref().map(|it| (it.event(cause), it.memo_of_end()));
            let delete = match entry {
                // It must not have been confirmed since.
                Some(entry) if entry.body.fields.pending => Delete::unless_active(&entry.record),
                entry => Delete::new(handle, entry.is_none()),
            };
            room.removals.push((delete, end));
        }
        Some(room)
    }

    /// Whether it signs anyone out.
    pub(crate) fn evicts(&self) -> bool {
        self.removals.iter().any(|(_, end)| end.is_some())
    }

    /// Adds the limit and the removals to `commit`. If those are too many for one, as after the cap
    /// was lowered, it becomes a commit of the first removals alone.
    pub(crate) fn add_to(&mut self, cx: &Context<'_>, login: &Login, commit: &mut Commit) {
        let surplus =
            (commit.handles().count() + self.removals.len()).saturating_sub(MAX_COMMIT_RECORDS);
        let (owner, usual) = cap(cx, login);
        commit.limit = Some((owner, self.limit.unwrap_or(usual)));
        self.is_first_step = surplus > 0;
        if self.is_first_step {
            self.removals.truncate(surplus.min(MAX_COMMIT_RECORDS));
            *commit = Commit::new(commit.shard, commit.now);
        }
        commit.deletes.extend(self.removals.iter().map(|(delete, _)| delete));
        commit.memos.extend(self.removals.iter().filter_map(|(_, end)| Some(end.clone()?.1)));
        commit.revokes |= self.evicts();
    }

    pub(crate) fn events(&self, removed: &[Handle]) -> impl Iterator<Item = Event> {
        let gone = self.removals.iter().filter(|(delete, _)| removed.contains(&delete.handle));
        gone.filter_map(|(_, end)| Some(end.clone()?.0))
    }
}
