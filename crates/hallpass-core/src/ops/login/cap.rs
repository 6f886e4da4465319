//! Choosing who gives way when a login finds its user at the cap.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind};
use crate::event::{Event, EventKind, Reason};
use crate::formats::clock::Timestamp;
use crate::formats::names::Handle;
use crate::machine::{Entry, Found};
use crate::ops::login::intent::Login;
use crate::ops::login::takeover::Takeover;
use crate::ops::operation::Context;
use crate::policy::Policy;
use crate::settings::choices::WhenFull;
use crate::store::commit::{Commit, Delete, Update};
use crate::store::record::Record;

/// A user's pending logins have no place under the cap, so they have a bound of their own.
const MAX_PENDING: usize = 16;

/// What a login's commit removes to fit under the cap. At first nothing: most logins fit.
///
/// The store counts again as it commits, so a choice made from a stale listing is only retried.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Room {
    removals: Vec<(Delete, Option<Event>)>,
    /// Above the cap when that was lowered, and this login only takes an old session's place.
    limit: Option<usize>,
    /// Pending logins, which the store counts and the cap does not. The limit allows for each, so
    /// the commit must fail if one has gone and a real login has taken its place.
    pins: Vec<Update>,
}

/// The order in which records give way.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// An earlier login from the same token: the first click of two, or one that failed halfway.
    Twin(Timestamp),
    Unreadable,
    Started(Timestamp),
}

impl Room {
    pub(super) fn make(
        cx: &Context<'_>,
        login: &Login,
        listing: Vec<Record>,
        takeover: &Takeover,
    ) -> Result<Self, Error> {
        let is_twin = |entry: &Entry| {
            takeover.proven().any(|old| {
                entry.body.parent == Some(old.record.handle)
                    || old.successors().contains(&entry.record.handle)
            })
        };
        let (mut room, mut rivals, mut takes_a_place) = (Self::default(), Vec::new(), false);
        let mut pending = Vec::new();
        for record in listing {
            let (handle, delete) = (record.handle, Delete::new(record.handle, false));
            match cx.found(Some(record)) {
                Found::Live(entry) if entry.body.fields.pending => {
                    pending.extend((!takeover.ends(handle)).then_some(entry))
                }
                _ if takeover.ends(handle) => takes_a_place = true,
                Found::Live(entry) => {
                    let claim = if is_twin(&entry) { Claim::Twin } else { Claim::Started };
                    let event = entry.event(EventKind::Revoked { reason: Reason::Cap });
                    rivals.push((claim(entry.body.started), delete, Some(event)));
                }
                Found::Unreadable(_) => {
                    rivals.push((Claim::Unreadable, Delete::new(handle, true), None))
                }
                Found::Expired(entry) => room.removals.push((Delete::expired(&entry.record), None)),
                Found::Absent | Found::Settling(_) => {}
            }
        }
        if login.fields.pending {
            return Ok(room.among_pending(pending, rivals.len()));
        }
        room.pins = pending.iter_mut().map(|entry| entry.update()).collect();
        rivals.sort_by(|a, b| (&a.0, a.1.handle).cmp(&(&b.0, b.1.handle)));

        let settings = &cx.policy.settings;
        let wanted = rivals.len() + 1;
        let mut excess = wanted.saturating_sub(settings.max_sessions as usize);
        if settings.when_full == WhenFull::Reject && excess > 0 {
            let yielding = rivals.iter().filter(|(claim, ..)| !matches!(claim, Claim::Started(_)));
            excess = excess.min(yielding.count());
            if excess == 0 && !takes_a_place {
                let message = "too many sessions: sign out on another device first";
                return Err(Error::new(ErrorKind::TooManySessions, message));
            }
            room.limit = Some(wanted - excess);
        }
        room.removals
            .extend(rivals.into_iter().take(excess).map(|(_, delete, event)| (delete, event)));
        Ok(room)
    }

    /// A pending login displaces nothing but the oldest of its kind.
    #[expect(clippy::vec_box, reason = "entries are found in boxes")]
    fn among_pending(mut self, mut pending: Vec<Box<Entry>>, sessions: usize) -> Self {
        pending.sort_by_key(|entry| (entry.body.started, entry.record.handle));
        for entry in pending.drain(..(pending.len() + 1).saturating_sub(MAX_PENDING)) {
            let event = entry.event(EventKind::Revoked { reason: Reason::Cap });
            self.removals.push((Delete::new(entry.record.handle, false), Some(event)));
        }
        Self { limit: Some(sessions + pending.len() + 1), ..self }
    }

    pub(super) fn add_to(&self, policy: &Policy, login: &Login, commit: &mut Commit) {
        let usual =
            if login.fields.pending { MAX_PENDING } else { policy.settings.max_sessions as usize };
        commit.limit = Some(self.limit.unwrap_or(usual) + self.pins.len());
        commit.updates.extend_from_slice(&self.pins);
        commit.deletes.extend(self.removals.iter().map(|(delete, _)| delete));
        commit.revokes |= self.removals.iter().any(|(_, event)| event.is_some());
    }

    pub(super) fn events(&self, removed: &[Handle]) -> impl Iterator<Item = Event> {
        let gone = self.removals.iter().filter(|(delete, _)| removed.contains(&delete.handle));
        gone.filter_map(|(_, event)| event.clone())
    }
}
