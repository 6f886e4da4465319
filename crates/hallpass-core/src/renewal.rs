//! The life of a secret: offered, current, and then older.
//!
//! A browser can be left with an older secret, as when it is killed before it has saved a new one.
//! So an older secret is *outdated*, and a sign of theft, only once a newer one is in lasting use or
//! has passed it over.

use core::mem;
use core::time::Duration;

use crate::client::binding::Client;
use crate::formats::body::{Secret, Secrets};
use crate::formats::bounded::push_bounded;
use crate::formats::clock::Timestamp;
use crate::formats::digest::same;
use crate::formats::token::{Token, Transport};
use crate::formats::traces::Return;
use crate::machine::Entry;
use crate::policy::Policy;

/// An offer that is not among the latest few can no longer be taken up.
const MAX_OFFERS: usize = 4;
/// Renewal pauses while this many old secrets are in their grace, which bounds the record.
const MAX_RETIRED: usize = 16;

/// How a token's secret stands with a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SecretStatus {
    Current,
    /// A renewed secret, presented for the first time.
    Offered,
    /// An old secret, within its grace.
    Retired,
    /// The one from which the current secret was renewed, while that is not in lasting use.
    Fallback,
    /// Any other old secret: someone else has a newer one.
    Outdated,
    /// Of another series, never issued, or issued by a primary whose last writes were lost.
    Unknown,
}

impl SecretStatus {
    pub(crate) fn verifies(self) -> bool {
        !matches!(self, Self::Outdated | Self::Unknown)
    }
}

impl Entry {
    pub(crate) fn secret_status(
        &self,
        policy: &Policy,
        token: &Token,
        arrived: Timestamp,
    ) -> SecretStatus {
        let Secrets { current, offered, .. } = &self.body.secrets;
        let (secret, status) = if token.generation == current.generation {
            (current, SecretStatus::Current)
        } else if let Some(offer) = offered.iter().find(|it| it.generation == token.generation) {
            (offer, SecretStatus::Offered)
        } else if let Some(old) = self.retired(token) {
            let is_fallback = self.body.fields.descent.fallback == Some(old.generation);
            match arrived < old.since + policy.settings.renewal_grace {
                true => (old, SecretStatus::Retired),
                false if is_fallback => (old, SecretStatus::Fallback),
                false => (old, SecretStatus::Outdated),
            }
        } else if self.is_behind(token) && self.has_series(token) {
            // The series is as unguessable as a secret, so no old verifier needs keeping.
            return SecretStatus::Outdated;
        } else {
            return SecretStatus::Unknown;
        };
        if same(&secret.verifier, &token.verifier()) { status } else { SecretStatus::Unknown }
    }

    /// Whether a later secret than `token`'s is current, or later offers have pushed it out.
    fn is_behind(&self, token: &Token) -> bool {
        let Secrets { current, offered, .. } = &self.body.secrets;
        token.generation != current.generation
            && token.generation < offered.first().unwrap_or(current).generation
    }

    fn retired(&self, token: &Token) -> Option<&Secret> {
        self.body.secrets.retired.iter().find(|old| old.generation == token.generation)
    }

    // ---- Offer a new secret ----

    /// Whether `token`'s holder is due one: after `period`, or at once if theirs is past its grace.
    pub(crate) fn is_due(
        &self,
        policy: &Policy,
        token: &Token,
        period: Option<Duration>,
        arrived: Timestamp,
    ) -> bool {
        let Secrets { current, offered, .. } = &self.body.secrets;
        let (grace, descent) = (policy.settings.renewal_grace, &self.body.fields.descent);
        let is_behind = self.is_behind(token);
        let first = match self.retired(token) {
            Some(old) => old.since + grace,
            None if is_behind => arrived,
            None if let Some(period) = period => current.since + period,
            None => return false,
        };
        let last =
            offered.iter().rfind(|it| descent.catch_ups.contains(&it.generation) == is_behind);
        // Arrival counts, not now: a slow request says nothing about the last offer's reply.
        arrived >= last.map_or(first, |offer| offer.since + grace)
            && (!is_behind || arrived >= first)
            && (is_behind || token.generation == current.generation)
    }

    pub(crate) fn can_renew(&self, policy: &Policy, token: &Token, arrived: Timestamp) -> bool {
        let is_in_grace = |old: &&Secret| arrived < old.since + policy.settings.renewal_grace;
        token.transport == Transport::Cookie
            && self.body.secrets.retired.iter().filter(is_in_grace).count() < MAX_RETIRED
    }

    /// The generation for the next offer, unless the series has used them all.
    pub(crate) fn next_generation(&self) -> Option<u32> {
        let secrets = &self.body.secrets;
        secrets.offered.last().unwrap_or(&secrets.current).generation.checked_add(1)
    }

    /// Offers `successor` to the holder of `token`.
    pub(crate) fn offer(&mut self, token: &Token, successor: &Token, now: Timestamp) {
        let (secrets, catch_ups) =
            (&mut self.body.secrets, &mut self.body.fields.descent.catch_ups);
        secrets.ignored = secrets.ignored.saturating_add((!secrets.offered.is_empty()).into());
        let (generation, verifier) = (successor.generation, successor.verifier());
        push_bounded(&mut secrets.offered, Secret { generation, verifier, since: now }, MAX_OFFERS);
        catch_ups.retain(|open| secrets.offered.iter().any(|offer| offer.generation == *open));
        catch_ups.extend((token.generation != secrets.current.generation).then_some(generation));
    }

    // ---- Confirm it once the client presents it ----

    /// Later offers stay open, since a reply that carries one may still be on its way.
    pub(crate) fn confirm(&mut self, policy: &Policy, token: &Token, by: &Client, now: Timestamp) {
        let is_placed = self.body.can_place(by);
        self.body.doubt_networks();
        let (secrets, descent) = (&mut self.body.secrets, &mut self.body.fields.descent);
        // A catch-up passes the current secret over, so two holders cannot take turns.
        if !descent.catch_ups.contains(&token.generation) {
            descent.fallback = Some(secrets.current.generation);
        } else if is_placed {
            descent.returned = None;
        }
        secrets.retired.retain(|old| {
            now < old.since + policy.settings.renewal_grace
                || descent.fallback == Some(old.generation)
        });
        for offer in secrets.offered.extract_if(.., |offer| offer.generation <= token.generation) {
            let previous = mem::replace(&mut secrets.current, Secret { since: now, ..offer });
            secrets.retired.push(Secret { since: now, ..previous });
        }
        descent.catch_ups = secrets.offered.iter().map(|offer| offer.generation).collect();
        secrets.ignored = 0;
    }

    /// Whether presenting the current secret at `arrived` is the first proof that it was saved.
    pub(crate) fn shows_lasting_use(&self, policy: &Policy, arrived: Timestamp) -> bool {
        self.body.fields.descent.fallback.is_some()
            && arrived >= self.body.secrets.current.since + policy.settings.renewal_grace
    }

    // ---- Let an outdated one finish what it was doing, where no network tells it from a thief's ----

    /// When the outdated `token` came back, if that has been noted.
    pub(crate) fn returned(&self, token: &Token) -> Option<Timestamp> {
        // Without a verifier, any generation can be claimed.
        let is_later =
            |it: &Return| token.generation >= it.current && self.retired(token).is_some();
        self.body.fields.descent.returned.filter(|it| !is_later(it)).map(|it| it.since)
    }

    pub(crate) fn note_return(&mut self, since: Timestamp) {
        let current = self.body.secrets.current.generation;
        self.body.fields.descent.returned = Some(Return { current, since });
    }
}
