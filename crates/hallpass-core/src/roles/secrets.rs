//! Which of a session's secrets has which roles.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use crate::exchange::state::{Exchange, Live};
use crate::formats::body::Secrets;
use crate::formats::clock::Timestamp;
use crate::formats::token::Token;
use crate::formats::user::User;
use crate::machine::Entry;
use crate::policy::Policy;
use crate::roles::grants::{Grant, Grants};

/// After this many offers that were not taken up, the next waits as a renewal's does.
const QUICK_OFFERS: u8 = 3;

impl Entry {
    /// The user's roles, as the secret of `generation` has them.
    pub(crate) fn roles_of(&self, generation: u32) -> Vec<String> {
        let held = self.body.user.as_ref().map_or(&[][..], User::roles);
        self.body.fields.grants.as_ref().map_or_else(|| held.into(), |it| it.join(held, generation))
    }

    /// Makes `roles` the user's. Those that are new wait for a secret that has yet to be offered.
    pub(super) fn take_on_roles(&mut self, roles: &[String]) {
        let next = self.next_generation().unwrap_or(u32::MAX);
        let (Some(user), fields) = (&mut self.body.user, &mut self.body.fields) else { return };
        let Grants { changes, added: earlier } = *fields.grants.take().unwrap_or_default();
        let (mut held, mut added) = (Vec::new(), Vec::new());
        for (role, place) in roles.iter().cloned().zip(0..=u8::MAX) {
            // A pending login grants nothing, and its confirmation brings a new token.
            if fields.pending || user.has_role(&role) {
                held.push(role);
            } else {
                let from = earlier.iter().find(|it| it.role == role).map_or(next, |it| it.from);
                added.push(Grant { place, from, role });
            }
        }
        user.roles = held;
        fields.grants = Some(Grants { changes: changes.saturating_add(1), added }.into());
        fields.beside.iter_mut().for_each(|beside| beside.user.roles = roles.into());
    }

    /// For a new series, all of whose secrets have every role.
    pub(crate) fn settle_roles(&mut self) {
        if self.body.fields.grants.is_some() {
            let roles = self.roles_of(u32::MAX);
            self.body.user.iter_mut().for_each(|user| user.roles.clone_from(&roles));
            self.body.fields.grants = None;
        }
    }

    /// A repeat of a request with several replacements starts from the first one's tombstone, which
    /// must stay limited if the roles `were_set` between two of them.
    pub(crate) fn keep_limiting_repeats(&mut self, were_set: bool) {
        let fields = &mut self.body.fields;
        if were_set && fields.derivation.as_ref().is_some_and(|it| it.changes.len() > 1) {
            fields.grants.get_or_insert_default();
        }
    }

    /// Takes from a tombstone the roles that the app has since taken from its `session`.
    pub(crate) fn limit_roles_to(&mut self, session: &Self) {
        if session.body.fields.grants.is_some() {
            let left = session.roles_of(u32::MAX);
            self.body.user.iter_mut().for_each(|it| it.roles.retain(|role| left.contains(role)));
            let grants = self.body.fields.grants.iter_mut();
            grants.for_each(|it| it.added.retain(|grant| left.contains(&grant.role)));
        }
    }

    /// Whether the holder of `token` lacks a role, and no offer that brings it is on its way.
    pub(crate) fn is_owed_roles(&self, policy: &Policy, token: &Token, arrived: Timestamp) -> bool {
        let added = self.body.fields.grants.iter().flat_map(|grants| &grants.added);
        let Some(from) = added.map(|grant| grant.from).max() else { return false };
        let (Secrets { current, offered, ignored, .. }, settings) =
            (&self.body.secrets, &policy.settings);
        let wait = if *ignored < QUICK_OFFERS { settings.settling } else { settings.renewal_grace };
        token.generation == current.generation
            && token.generation < from
            && offered.last().is_none_or(|it| it.generation < from || arrived >= it.since + wait)
    }
}

impl Exchange {
    /// The user who logged in, with the roles that the request's secret has.
    pub(crate) fn own_user(&self) -> Option<Cow<'_, User>> {
        let Live { token, entry } = self.live()?;
        let user = entry.body.user.as_ref()?;
        // An outdated secret is not always verified, so it could claim any generation.
        Some(match entry.body.fields.grants.is_some() && self.outdated.is_none() {
            true => Cow::Owned(User { roles: entry.roles_of(token.generation), ..user.clone() }),
            false => Cow::Borrowed(user),
        })
    }

    /// Whether the session, as it is `stored` now, still has each role that the request has had.
    pub(crate) fn keeps_roles_in(&self, stored: &Entry) -> bool {
        let is_kept = |user: Cow<'_, User>| {
            let left = stored.roles_of(u32::MAX);
            user.roles.iter().all(|role| left.contains(role))
        };
        !self.has_lost_role
            && (stored.body.fields.grants.is_none() || self.own_user().is_none_or(is_kept))
    }
}
