//! What the verdicts on a request's tokens amount to. Nothing here changes anything.

use alloc::boxed::Box;
use alloc::vec::Vec;

use smallvec::SmallVec;

use crate::client::binding::Fit;
use crate::client::kinship::Kinship;
use crate::event::{Event, EventKind, Reason};
use crate::exchange::state::{Exchange, Live, Standing};
use crate::formats::digest::{Digest, same};
use crate::formats::names::Handle;
use crate::formats::token::{Token, Transport};
use crate::machine::{Entry, Found, SecretStatus};
use crate::ops::ending::Ending;
use crate::ops::lookup::verdict::Verdict;
use crate::ops::operation::Context;
use crate::ops::reading::Lead;
use crate::settings::choices::OnReuse;
use crate::store::commit::Delete;

/// With more cookies than this, spares apart, the live one may be among those not looked up, so none wins.
const MAX_CANDIDATES: usize = 4;

/// What the presented tokens amount to.
#[derive(Default)]
pub(super) struct Judgement {
    pub(super) decision: Decision,
    pub(super) events: Vec<Event>,
    pub(super) revoked: Option<Box<Ending>>,
    pub(super) expired: Vec<Expiry>,
    /// A session that the request has a token of, and that lives on without it.
    pub(super) refused: Option<Box<Entry>>,
    /// The form secret of a settling token whose replacement can be repeated.
    pub(super) replaced_form: Option<Digest>,
}

/// What can be settled only once every token has its verdict.
#[derive(Default)]
struct Tally {
    #[expect(clippy::vec_box, reason = "entries are found in boxes")]
    reused: Vec<Box<Entry>>,
    /// The live sessions whose secret verified.
    verified: SmallVec<[Handle; MAX_CANDIDATES]>,
    /// A live session that has replaced a token, whose response the browser may have lost.
    lost: Option<Box<Entry>>,
    settles: bool,
    admits_several: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Decision {
    #[default]
    Nobody,
    /// The request has been admitted before, and only a role change or a factor has come since.
    GoesOn,
    /// The token was replaced a moment ago.
    Settling,
    /// That was done by a request like this one, whose response the browser may have dropped.
    Repeat(Live),
    /// Several sessions are live, or too many tokens came to tell.
    Ambiguous,
    /// The session is bound to a device, and the request has no proof.
    Unproven,
    Winner(Winner),
}

/// The token that admits the request.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Winner {
    pub(super) live: Live,
    pub(super) secret: SecretStatus,
    /// Whether the load's own guard matched, and so has done all there is to do.
    pub(super) guard_hit: bool,
    pub(super) kinship: Kinship,
}

/// The deletion of a record that is past a deadline or out of reach, and the event if it succeeds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Expiry {
    pub(super) delete: Delete,
    pub(super) event: Event,
}

/// The tokens to look up.
pub(super) fn candidates(exchange: &Exchange) -> &[Token] {
    let (arrival, tokens) = (&exchange.arrival, exchange.arrival.tokens.as_slice());
    match tokens {
        _ if let Some(stand_in) = exchange.stand_in() => core::slice::from_ref(stand_in),
        _ if arrival.is_bearer() => {
            tokens.split(|token| token.transport != Transport::Bearer).next().unwrap_or_default()
        }
        _ if tokens.len() > MAX_CANDIDATES + arrival.spares.len() => &[],
        _ => tokens,
    }
}

impl Judgement {
    /// `guard` is the one that the load carried, if there was one candidate.
    pub(super) fn of(
        cx: &Context<'_>,
        leads: impl IntoIterator<Item = Lead>,
        guard: Option<Digest>,
    ) -> Self {
        let (mut judgement, mut tally) = (Self::default(), Tally::default());
        for mut lead in leads {
            let exchange = &*cx.exchange;
            if exchange.live().is_some_and(|own| own.token == lead.token)
                && lead.session.as_ref().is_some_and(|it| exchange.goes_on_in(it).is_some())
            {
                judgement.decision.yield_to(Decision::GoesOn);
                continue;
            }
            if let Found::Live(entry) = &mut lead.found {
                exchange.pass_from_helper(entry);
            }
            let verdict = Verdict::of(cx.policy, exchange, &mut lead, guard);
            // Spares and the guest cookie come last, and count only while nothing else does.
            if matches!(
                judgement.decision,
                Decision::Winner(_) | Decision::Repeat(_) | Decision::GoesOn
            ) && (exchange.arrival.is_spare(&lead.token)
                || exchange.arrival.is_guest(&lead.token))
            {
                judgement.pass_over(cx, &lead.token, verdict);
                continue;
            }
            judgement.add(cx, &mut tally, &lead.token, verdict);
            tally.lost = lead.successor().cloned().map(Box::new).or(tally.lost);
        }
        judgement.settle(cx, tally);
        judgement
    }

    /// The table's last column: what a lookup does about one verdict.
    fn add(&mut self, cx: &Context<'_>, tally: &mut Tally, token: &Token, verdict: Verdict) {
        let unreadable = |handle: Handle| Event::new(EventKind::Unreadable, Some(handle));
        match verdict {
            Verdict::Nothing => {}
            Verdict::Abandoned(handle) => self
                .expired
                .push(Expiry { delete: Delete::new(handle, true), event: unreadable(handle) }),
            Verdict::Unreadable(handle) => self.events.push(unreadable(handle)),
            // Deleting makes the end final, whatever a late touch or a later policy says.
            Verdict::Expired(entry) => self.expire(&entry),
            Verdict::Repeat(mut entry, fit) => {
                // A tombstone stands for its session.
                entry.record.handle = token.handle();
                self.add_settling(tally, token, &entry);
                self.report(&entry, &fit);
                self.decision.yield_to(Decision::Repeat(Live { token: token.clone(), entry }));
            }
            Verdict::Settling(entry) => self.add_settling(tally, token, &entry),
            Verdict::Unproven(entry) => {
                self.decision.yield_to(Decision::Unproven);
                let is_odd = !cx.exchange.is_foreign_link();
                self.events.extend(is_odd.then(|| entry.event(EventKind::Unproven)));
                self.refused = Some(entry);
            }
            Verdict::Reused(entry) => tally.reused.push(entry),
            Verdict::Mismatch(entry, fit) => {
                tally.verified.push(entry.record.handle);
                self.report(&entry, &fit);
                if fit.revokes() {
                    self.revoke(&entry, Reason::Mismatch);
                }
                self.refused = Some(entry);
            }
            Verdict::Admitted { entry, secret, fit, guard_hit } => {
                tally.verified.push(entry.record.handle);
                self.report(&entry, &fit);
                let live = Live { token: token.clone(), entry };
                let winner = Winner { live, secret, guard_hit, kinship: fit.kinship };
                tally.admits_several |= self.decision.enter(winner);
            }
        }
    }

    /// A spare of another session than the winner's is a login that failed halfway. Nobody will use
    /// that, so it ends when its cookie goes.
    fn pass_over(&mut self, cx: &Context<'_>, token: &Token, verdict: Verdict) {
        let spare = cx.exchange.arrival.spares.iter().find(|spare| spare.token == *token);
        if let (Some(spare), Verdict::Admitted { entry, .. }) = (spare, verdict)
            && matches!(&self.decision, Decision::Winner(it) if it.live.token.handle() != token.handle())
        {
            match cx.exchange.has_outlasted(cx.policy, spare) {
                true => self.expire(&entry),
                false => self.refused = Some(entry),
            }
        }
    }

    fn expire(&mut self, entry: &Entry) {
        let delete = Delete::unless_active(&entry.record);
        self.expired.push(Expiry { delete, event: entry.event(EventKind::Expired) });
    }

    fn add_settling(&mut self, tally: &mut Tally, token: &Token, entry: &Entry) {
        tally.settles = true;
        if entry.body.fields.mark.is_some() {
            self.replaced_form = Some(token.form_secret(entry.body.fields.epoch()));
        }
    }

    fn revoke(&mut self, entry: &Entry, reason: Reason) {
        self.revoked.get_or_insert_default().add_live(entry, EventKind::Revoked { reason });
    }

    fn report(&mut self, entry: &Entry, fit: &Fit) {
        for &(binding, action) in &fit.mismatches {
            self.events.push(entry.event(EventKind::Mismatch { binding, action }));
        }
    }

    fn settle(&mut self, cx: &Context<'_>, tally: Tally) {
        // A stale cookie beside the session's own good one is a leftover, not a thief's copy.
        for entry in tally.reused.iter().filter(|it| !tally.verified.contains(&it.record.handle)) {
            self.events.push(entry.event(EventKind::Reuse));
            // A media player keeps the cookie that it started with, however long the film.
            let is_helper =
                entry.fit(cx.policy, &cx.exchange.arrival.client).kinship == Kinship::Helper;
            if cx.policy.settings.on_reuse == OnReuse::Revoke && !is_helper {
                self.revoke(entry, Reason::Reuse);
            }
        }
        self.refused = self.refused.take().or(tally.lost);
        if tally.settles && (tally.admits_several || self.decision == Decision::Nobody) {
            self.decision = Decision::Settling;
        } else if tally.admits_several {
            self.decision = Decision::Ambiguous;
        }
    }
}

impl Decision {
    /// Where a request stands that no token admits.
    pub(super) fn standing(&self, exchange: &Exchange) -> Standing {
        let muted = match self {
            Self::Settling => true,
            Self::Unproven => !exchange.has_lost_its_key(),
            // An unsafe request goes on, or a login's handler could not write before it mends this.
            Self::Ambiguous => exchange.arrival.has_safe_method,
            _ => false,
        };
        match exchange.live() {
            Some(_) => Standing::Ended,
            None if muted || exchange.arrival.keeps_cookie => Standing::Muted(None),
            None => Standing::Anonymous,
        }
    }

    fn yield_to(&mut self, refusal: Self) {
        if *self == Self::Nobody {
            *self = refusal;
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
    /// Whether the record must change: to confirm a renewal, to follow a client or a policy, or
    /// to drop a salt that no repeat needs any more.
    pub(super) fn needs_update(&self, cx: &Context<'_>, pass: Pass) -> bool {
        let fits = || {
            let guard = cx.exchange.arrival.client.guard(&cx.policy.fingerprint, &self.live.token);
            same(&guard, &self.live.entry.record.guard)
        };
        match self.secret {
            _ if !self.live.entry.is_browser(&cx.exchange.arrival.client, self.kinship) => false,
            SecretStatus::Offered => true,
            SecretStatus::Current if pass == Pass::Uncontended => {
                self.live.entry.has_stale_salt(cx.now) || !(self.guard_hit || fits())
            }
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
