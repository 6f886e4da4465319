//! What one token leads to. The rows are those of "Verdicts" in `docs/spec/reading.md`.

use alloc::boxed::Box;

use crate::client::binding::{Fit, Place};
use crate::exchange::state::Exchange;
use crate::formats::digest::{Digest, same};
use crate::formats::names::Handle;
use crate::machine::{Entry, Found};
use crate::ops::reading::Lead;
use crate::policy::Policy;
use crate::renewal::SecretStatus;

pub(super) enum Verdict {
    Nothing,
    /// Unreadable, and its browser has come to the login page to be rid of it.
    Abandoned(Handle),
    Unreadable(Handle),
    Expired(Box<Entry>),
    /// Replaced by a request like this one, whose response the browser may have dropped.
    Repeat(Box<Entry>, Fit),
    Settling(Box<Entry>),
    Unproven(Box<Entry>),
    /// Outdated, with a second sign of theft.
    Reused(Box<Entry>, Fit),
    Mismatch(Box<Entry>, Fit),
    /// `guard_hit` is whether the load's own guard matched, and so has done all there is to do.
    Admitted {
        entry: Box<Entry>,
        secret: SecretStatus,
        fit: Fit,
        guard_hit: bool,
    },
}

impl Verdict {
    pub(super) fn entry(&self) -> Option<&Entry> {
        match self {
            Self::Nothing | Self::Abandoned(_) | Self::Unreadable(_) => None,
            Self::Expired(entry) | Self::Settling(entry) | Self::Unproven(entry) => Some(entry),
            Self::Repeat(entry, _) | Self::Reused(entry, _) | Self::Mismatch(entry, _) => {
                Some(entry)
            }
            Self::Admitted { entry, .. } => Some(entry),
        }
    }

    /// `guard` is the one that the load carried, if it carried one.
    pub(super) fn of(
        policy: &Policy,
        request: &Exchange,
        Lead { token, found, session }: &mut Lead,
        guard: Option<Digest>,
    ) -> Self {
        let (token, mut found) = (&*token, core::mem::replace(found, Found::Absent));
        if let (Found::Settling(tombstone), Some(Found::Live(session))) = (&mut found, &*session) {
            tombstone.limit_roles_to(session);
        }
        let secret = match &found {
            Found::Live(it) | Found::Settling(it) => request.secret_status(policy, token, it),
            _ => SecretStatus::Unknown,
        };
        let is_outdated = secret == SecretStatus::Outdated;
        let is_hit = |entry: &Entry| guard.is_some_and(|guard| same(&guard, &entry.record.guard));
        let mut fit = match &found {
            Found::Live(entry) if is_hit(entry) => Fit::SAME,
            Found::Live(it) | Found::Settling(it) => it.fit(policy, &request.arrival.client),
            _ => Fit::SAME,
        };
        if is_outdated
            && fit.place == Place::Same
            && found.live().is_some_and(|it| it.body.fields.descent.is_unplaced)
        {
            fit.place = Place::Unknown;
        }
        let has_second_sign = |entry: &Entry| {
            let is_overdue = |since| request.arrived >= since + policy.settings.renewal_grace;
            match fit.place {
                _ if fit.is_other_browser || !fit.admits() => true,
                Place::Unknown => entry.returned(token).is_some_and(is_overdue),
                place => place == Place::Other,
            }
        };
        let is_repeat = |entry: &Entry| {
            let successor = session.as_ref().and_then(Found::live);
            // A visitor's token grants nothing, so it does not matter what has become of its login.
            entry.body.fields.mark.is_some_and(|mark| Some(mark) == request.arrival.route)
                && (entry.body.user.is_none()
                    || successor.is_some_and(|it| it.is_derived_from(token)))
                && !request.lacks_proof(policy, entry)
                && fit.admits()
        };

        // One arm for each row of the table, in its order.
        match found {
            Found::Absent | Found::OtherApps => Self::Nothing,
            Found::Unreadable(record) if request.discards_unreadable_record() => {
                Self::Abandoned(record.handle)
            }
            Found::Unreadable(record) => Self::Unreadable(record.handle),
            Found::Expired(entry) if entry.record.sealed => Self::Nothing,
            Found::Expired(entry) => Self::Expired(entry),
            Found::Settling(_) if !secret.verifies() => Self::Nothing,
            Found::Settling(entry) if is_repeat(&entry) => Self::Repeat(entry, fit),
            Found::Settling(entry) => Self::Settling(entry),
            Found::Live(_) if secret == SecretStatus::Unknown => Self::Nothing,
            // Before reuse and the client, so that copied cookies can revoke nothing.
            Found::Live(entry) if request.lacks_proof(policy, &entry) => Self::Unproven(entry),
            Found::Live(entry) if is_outdated && has_second_sign(&entry) => {
                Self::Reused(entry, fit)
            }
            Found::Live(entry) if !fit.admits() => Self::Mismatch(entry, fit),
            Found::Live(entry) => Self::Admitted { guard_hit: is_hit(&entry), entry, secret, fit },
        }
    }
}
