//! Deriving a new token from the old one, so that the same request gets the same token twice.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::exchange::state::{Exchange, Live, Standing, Usage};
use crate::formats::digest::{Digest, digest};
use crate::formats::series::{Attempt, Derivation};
use crate::formats::token::{Entropy, Token};
use crate::machine::Entry;
use crate::policy::Policy;
use crate::renewal::SecretStatus;

/// A request that makes more changes than this cannot be repeated.
const MAX_CHANGES: usize = 8;

impl Attempt {
    /// The request's changes so far, or else none to `origin`, and then `change`.
    pub(crate) fn of(
        exchange: &Exchange,
        origin: &Token,
        change: Digest,
        entropy: &Entropy,
    ) -> Self {
        let mut attempt = exchange.made.as_deref().cloned().unwrap_or_else(|| {
            // The store sees the salt, and the same bytes may yet become a series.
            let salt = digest("hallpass/salt", &[&entropy.series()]);
            let derivation = Derivation { salt, until: exchange.arrived, changes: Vec::new() };
            Self { origin: origin.clone(), derivation, is_repeat: false, logs_in: false }
        });
        attempt.derivation.changes.push(change);
        attempt
    }

    /// The new token, for the record that `place` leads to.
    pub(crate) fn token(&self, place: &Token) -> Token {
        self.derivation.token(&self.origin, place)
    }

    /// Has `entry`, which has just taken the new token, remember how that was made.
    pub(crate) fn note_in(&self, policy: &Policy, entry: &mut Entry) {
        let until = entry.record.active + policy.settings.settling;
        let derivation = Derivation { until, ..self.derivation.clone() };
        entry.body.fields.derivation =
            (derivation.changes.len() <= MAX_CHANGES).then(|| derivation.into());
    }

    /// Whether a request with the same token has made these changes to `stored`, and perhaps more.
    /// If so, this attempt gives that request's token from now on.
    pub(crate) fn joins(&mut self, policy: &Policy, exchange: &Exchange, stored: &Entry) -> bool {
        let Some(made) = stored.body.fields.derivation.as_deref().filter(|made| {
            exchange.arrived < made.until
                && made.changes.starts_with(&self.derivation.changes)
                && stored.is_derived_from(&self.origin)
                && !stored.has_other_name(policy)
                && stored.fit(policy, &exchange.arrival.client).admits()
                && !exchange.lacks_proof(policy, stored)
        }) else {
            return false;
        };
        self.is_repeat |= made.salt != self.derivation.salt;
        self.derivation.salt = made.salt;
        true
    }
}

impl Exchange {
    /// Makes `own`, which `attempt` has made or would have, the request's session.
    ///
    /// `stored` is its record, if that has been read since. The client gets the token only while it
    /// is the latest, because it would overwrite a later one.
    pub(crate) fn succeed(
        &mut self,
        policy: &Policy,
        attempt: Option<Attempt>,
        mut own: Live,
        stored: Option<Box<Entry>>,
    ) {
        stored.iter().for_each(|stored| own.catch_up(stored));
        let is_latest = stored.is_none_or(|stored| {
            stored.secret_status(policy, &own.token, self.arrived) == SecretStatus::Current
        });
        (self.made, self.outdated) = (attempt.map(Box::new), None);
        self.has_lost_role = false;
        self.in_doubt.clear();
        if is_latest {
            return self.issue(policy, own);
        }
        self.handout.withdraw(own.token.handle());
        (self.standing, self.usage) = (Standing::Live(own), Usage::Counted);
    }

    /// Whether it has made a change of token that another request had made first.
    pub(crate) fn is_repeat(&self) -> bool {
        self.made.as_ref().is_some_and(|attempt| attempt.is_repeat)
    }
}
