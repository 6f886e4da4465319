//! What a lookup makes of the records that it has loaded. Nothing here changes anything.

use alloc::vec::Vec;

use smallvec::SmallVec;

use crate::event::{Event, EventKind, Reason};
use crate::exchange::state::{Exchange, Live, Standing};
use crate::formats::digest::{Digest, same};
use crate::formats::names::Handle;
use crate::formats::token::Token;
use crate::machine::{Entry, Found, Proof};
use crate::ops::ending::Target;
use crate::ops::operation::Context;
use crate::settings::choices::{OnMismatch, OnReuse};
use crate::store::commit::Delete;
use crate::store::record::Record;

/// With more cookies than this, the live one may be among those not looked up, so none wins.
const MAX_CANDIDATES: usize = 4;

/// What the presented tokens amount to.
#[derive(Default)]
pub(super) struct Judgement {
    pub(super) verdict: Verdict,
    pub(super) events: Vec<Event>,
    pub(super) revoked: Vec<Target>,
    pub(super) expired: Vec<Expiry>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Verdict {
    #[default]
    Nobody,
    /// The token was replaced a moment ago.
    Settling,
    Winner(Winner),
}

/// The token that admits the request.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Winner {
    pub(super) live: Live,
    pub(super) proof: Proof,
    /// Whether the load's own guard matched, and so has done all there is to do.
    pub(super) guard_hit: bool,
}

/// The deletion of a record that is past a deadline, and the event if it succeeds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Expiry {
    pub(super) delete: Delete,
    pub(super) event: Event,
}

/// The tokens to look up.
pub(super) fn candidates(exchange: &Exchange) -> &[Token] {
    let tokens = exchange.arrival.tokens.as_slice();
    match tokens {
        [bearer, ..] if exchange.arrival.is_bearer() => core::slice::from_ref(bearer),
        _ if tokens.len() > MAX_CANDIDATES => &[],
        _ => tokens,
    }
}

impl Judgement {
    /// Judges the deadlines, the secret, the seal and the client of each candidate's record.
    ///
    /// `guard` is the one that the load carried, if there was one candidate.
    pub(super) fn of(
        cx: &Context<'_>,
        records: impl IntoIterator<Item = Option<Record>>,
        guard: Option<Digest>,
    ) -> Self {
        let (mut judgement, mut reused, mut settles) = (Self::default(), Vec::new(), false);
        let (mut proven, mut several) = (SmallVec::<[Handle; MAX_CANDIDATES]>::new(), false);
        for (token, record) in candidates(cx.exchange).iter().zip(records) {
            let proof = |entry: &Entry| entry.proof(cx.policy, token, cx.exchange.arrived);
            match cx.found(record) {
                Found::Unreadable(record) => {
                    let handle = Some(record.handle);
                    judgement.events.push(Event {
                        kind: EventKind::Unreadable,
                        handle,
                        user: None,
                    });
                }
                // Deleting makes the end final, whatever a late touch or a later policy says.
                Found::Expired(entry) if !entry.record.sealed => judgement.expired.push(Expiry {
                    delete: Delete::expired(&entry.record),
                    event: entry.event(EventKind::Expired),
                }),
                Found::Settling(entry) if proof(&entry).verifies() => settles = true,
                Found::Live(entry) => match proof(&entry) {
                    Proof::Unknown => {}
                    Proof::Reused => reused.push(entry),
                    proof => {
                        proven.push(entry.record.handle);
                        let guard_hit =
                            guard.is_some_and(|guard| same(&guard, &entry.record.guard));
                        if guard_hit || judgement.client_fits(cx, &entry) {
                            let live = Live { token: token.clone(), entry };
                            several |= judgement.verdict.enter(Winner { live, proof, guard_hit });
                        }
                    }
                },
                Found::Absent | Found::Expired(_) | Found::Settling(_) => {}
            }
        }
        // A stale cookie beside the session's own good one is a leftover, not a thief's copy.
        for entry in reused.iter().filter(|entry| !proven.contains(&entry.record.handle)) {
            judgement.events.push(entry.event(EventKind::Reuse));
            if cx.policy.settings.on_reuse == OnReuse::Revoke {
                judgement.revoked.push(Target::revocation(entry, Reason::Reuse));
            }
        }
        if several || judgement.verdict == Verdict::Nobody {
            judgement.verdict = if settles { Verdict::Settling } else { Verdict::Nobody };
        }
        judgement
    }

    fn client_fits(&mut self, cx: &Context<'_>, entry: &Entry) -> bool {
        let mismatches = entry.mismatches(cx.policy, &cx.exchange.arrival.client);
        for &(binding, action) in &mismatches {
            self.events.push(entry.event(EventKind::Mismatch { binding, action }));
        }
        if mismatches.iter().any(|(_, action)| *action == OnMismatch::Revoke) {
            self.revoked.push(Target::revocation(entry, Reason::Mismatch));
        }
        mismatches.iter().all(|(_, action)| *action == OnMismatch::Report)
    }
}

impl Verdict {
    /// Where a request stands that no token admits.
    pub(super) fn standing(&self, exchange: &Exchange) -> Standing {
        let arrival = &exchange.arrival;
        if exchange.live().is_some() {
            Standing::Ended
        } else if *self == Self::Settling || arrival.cookie_withheld || arrival.is_bearer() {
            Standing::Muted
        } else {
            Standing::Anonymous
        }
    }

    /// Enters a token for the win, and says whether another session already had.
    fn enter(&mut self, new: Winner) -> bool {
        let rival = if let Self::Winner(rival) = self { Some(&rival.live) } else { None };
        let several = rival.is_some_and(|r| r.entry.record.handle != new.live.entry.record.handle);
        if rival.is_none_or(|rival| rival.token.generation < new.live.token.generation) {
            *self = Self::Winner(new);
        }
        several
    }
}

impl Winner {
    /// Whether the record must change: to confirm a renewal, or to follow a client or a policy.
    pub(super) fn needs_update(&self, cx: &Context<'_>, pass: Pass) -> bool {
        let fits = || {
            let guard = cx.exchange.arrival.client.guard(&cx.policy.fingerprint, &self.live.token);
            same(&guard, &self.live.entry.record.guard)
        };
        match self.proof {
            Proof::Offered => true,
            Proof::Current => !self.guard_hit && pass == Pass::Uncontended && !fits(),
            _ => false,
        }
    }
}

/// Whether an update has lost a race, which shows that others are keeping the record fresh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pass {
    Uncontended,
    Contended,
}
