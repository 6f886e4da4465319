//! What the verdicts on a request's tokens amount to. Nothing here changes anything.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use smallvec::SmallVec;

use crate::client::binding::{Fit, Place};
use crate::client::kinship::Kinship;
use crate::event::{Event, EventKind, Reason};
use crate::exchange::state::{Exchange, Live, Standing};
use crate::formats::digest::{Digest, same};
use crate::formats::names::Handle;
use crate::formats::token::{Token, Transport};
use crate::machine::{Entry, Found};
use crate::ops::ending::Ending;
use crate::ops::lookup::verdict::Verdict;
use crate::ops::operation::Context;
use crate::ops::reading::Lead;
use crate::renewal::SecretStatus;
use crate::settings::choices::OnReuse;
use crate::store::commit::Delete;

/// With more session cookies than this, the live one may be among those not looked up, so none wins.
const MAX_CANDIDATES: usize = 4;

/// What the presented tokens amount to.
#[derive(Default)]
pub(super) struct Judgement {
    pub(super) decision: Decision,
    pub(super) companions: Vec<Live>,
    /// The tokens of visitors' cookies that lead nowhere.
    pub(super) dead: Vec<Token>,
    pub(super) events: Vec<Event>,
    pub(super) revoked: Option<Box<Ending>>,
    pub(super) expired: Vec<Expiry>,
    /// A session that the request has a token of, and that lives on without it.
    pub(super) refused: Option<Box<Entry>>,
    /// The form secrets of settling tokens whose replacement can be repeated.
    pub(super) replaced_forms: Vec<Digest>,
}

/// What can be settled only once every token has its verdict.
#[derive(Default)]
struct Tally {
    /// The sessions of which it has an outdated secret, and how the client fits if that is refused.
    outdated: Vec<(Box<Entry>, Option<Fit>)>,
    /// The live sessions whose secret verified.
    verified: SmallVec<[Handle; MAX_CANDIDATES]>,
    /// A live session that has replaced a token, whose response the browser may have lost.
    lost: Option<Box<Entry>>,
    /// The winners and repeats among the tokens of visitors' cookies.
    visitors: Vec<Decision>,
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
    pub(super) place: Place,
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
    let of_login = tokens.len() - arrival.visitor_tokens;
    match tokens {
        _ if let Some(stand_in) = exchange.stand_in() => core::slice::from_ref(stand_in),
        _ if arrival.is_bearer() => {
            tokens.split(|token| token.transport != Transport::Bearer).next().unwrap_or_default()
        }
        _ if of_login > MAX_CANDIDATES + arrival.spares.len() => {
            tokens.get(of_login..).unwrap_or_default()
        }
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
        let (arrival, mut spares, mut visitors) = (&cx.exchange.arrival, Vec::new(), Vec::new());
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
            if arrival.is_visitors(&lead.token) {
                // A login's token counts in the login's cookie alone.
                let is_logins = verdict.entry().is_some_and(|entry| entry.body.user.is_some());
                visitors.extend((!is_logins).then_some((lead.token, verdict)));
            } else if arrival.is_spare(&lead.token) {
                spares.push((lead, verdict));
            } else {
                judgement.add(cx, &mut tally, &lead.token, verdict);
                tally.lost = lead.successor().cloned().map(Box::new).or(tally.lost);
            }
        }
        for (lead, verdict) in spares {
            // The session that a login came from goes on until that has ended it.
            let parent = verdict.entry().and_then(|entry| entry.body.parent);
            let has_parent = visitors.iter().any(|(token, verdict)| {
                Some(token.handle()) == parent && matches!(verdict, Verdict::Admitted { .. })
            });
            if has_parent
                || judgement.decision.live().is_some()
                || judgement.decision == Decision::GoesOn
            {
                judgement.pass_over(cx, &lead.token, verdict);
            } else {
                judgement.add(cx, &mut tally, &lead.token, verdict);
                tally.lost = lead.successor().cloned().map(Box::new).or(tally.lost);
            }
        }
        let is_straggler = tally.settles;
        judgement.count(&tally);
        if !judgement.decision.is_login() {
            for (token, verdict) in visitors {
                let is_dead = matches!(verdict, Verdict::Nothing | Verdict::Expired(_));
                judgement.dead.extend(is_dead.then(|| token.clone()));
                judgement.add(cx, &mut tally, &token, verdict);
            }
            judgement.count(&Tally { settles: tally.settles, ..Tally::default() });
        }
        if !tally.visitors.is_empty() {
            judgement.add_visitors(cx, mem::take(&mut tally.visitors), is_straggler);
        }
        judgement.settle(cx, tally);
        judgement
    }

    /// The table's last column: what a lookup does about one verdict.
    fn add(&mut self, cx: &Context<'_>, tally: &mut Tally, token: &Token, verdict: Verdict) {
        let is_visitors = cx.exchange.arrival.is_visitors(token);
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
                let repeat = Decision::Repeat(Live { token: token.clone(), entry });
                if is_visitors {
                    tally.visitors.push(repeat)
                } else {
                    self.decision.yield_to(repeat)
                }
            }
            Verdict::Settling(entry) => self.add_settling(tally, token, &entry),
            Verdict::Unproven(entry) => {
                self.decision.yield_to(Decision::Unproven);
                let is_odd = !cx.exchange.is_foreign_link();
                self.events.extend(is_odd.then(|| entry.event(EventKind::Unproven)));
                self.refused = Some(entry);
            }
            Verdict::Reused(entry, fit) => tally.outdated.push((entry, Some(fit))),
            Verdict::Mismatch(entry, fit) => {
                tally.verified.push(entry.record.handle);
                self.report(&entry, &fit);
                if fit.revokes() {
                    self.revoke(&entry, Reason::Mismatch);
                }
                self.refused = Some(entry);
            }
            Verdict::Admitted { entry, secret, fit, guard_hit } => {
                match secret {
                    SecretStatus::Outdated => tally.outdated.push((entry.clone(), None)),
                    _ => tally.verified.push(entry.record.handle),
                }
                self.report(&entry, &fit);
                let live = Live { token: token.clone(), entry };
                let winner =
                    Winner { live, secret, guard_hit, kinship: fit.kinship, place: fit.place };
                match is_visitors {
                    true => tally.visitors.push(Decision::Winner(winner)),
                    false => tally.admits_several |= self.decision.enter(winner),
                }
            }
        }
    }

    /// A spare of another session than the winner's is a login that failed halfway. Nobody will use
    /// that, so it ends when its cookie goes.
    fn pass_over(&mut self, cx: &Context<'_>, token: &Token, verdict: Verdict) {
        let spare = cx.exchange.arrival.spares.iter().find(|spare| spare.token == *token);
        if let (Some(spare), Verdict::Admitted { entry, .. }) = (spare, verdict)
            && match &self.decision {
                Decision::Winner(winner) => winner.live.token.handle() != token.handle(),
                other => !matches!(other, Decision::Repeat(_) | Decision::GoesOn),
            }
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
            self.replaced_forms.push(token.form_secret(entry.body.fields.epoch()));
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
        let is_leftover = |entry: &Entry| tally.verified.contains(&entry.record.handle);
        for (entry, refused) in tally.outdated.iter().filter(|(entry, _)| !is_leftover(entry)) {
            self.events.push(entry.event(EventKind::Reuse));
            let Some(fit) = refused else { continue };
            // A media player keeps the cookie that it started with, and a stranger gets nowhere.
            let is_harmless = fit.kinship == Kinship::Helper || fit.is_stranger();
            if cx.policy.settings.on_reuse == OnReuse::Revoke && !is_harmless {
                self.revoke(entry, Reason::Reuse);
            } else if fit.revokes() {
                self.revoke(entry, Reason::Mismatch);
            }
        }
        self.refused = self.refused.take().or(tally.lost);
    }

    fn count(&mut self, tally: &Tally) {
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
        // A straggler's POST is the user's, who would never see what it stored for a visitor.
        let is_straggler = *self == Self::Settling && !exchange.arrival.has_safe_method;
        match exchange.live() {
            Some(_) => Standing::Ended,
            None if is_straggler || exchange.arrival.drops_cookies => Standing::Unstored(None),
            None => Standing::Anonymous,
        }
    }

    pub(super) fn live(&self) -> Option<&Live> {
        match self {
            Self::Winner(Winner { live, .. }) | Self::Repeat(live) => Some(live),
            _ => None,
        }
    }

    /// Whether a user is signed in, so that visitors' cookies add nothing.
    fn is_login(&self) -> bool {
        *self == Self::GoesOn || self.live().is_some_and(|it| it.entry.body.acts_as().is_some())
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
    /// Whether the record must change: to follow a secret, a client or a policy, or to drop a salt
    /// that no repeat needs any more.
    pub(super) fn needs_update(&self, cx: &Context<'_>, pass: Pass) -> bool {
        let fits = || {
            let guard = cx.exchange.arrival.client.guard(&cx.policy.fingerprint, &self.live.token);
            same(&guard, &self.live.entry.record.guard)
        };
        let Live { token, entry } = &self.live;
        match self.secret {
            SecretStatus::Outdated => {
                self.place == Place::Unknown && entry.returned(token).is_none()
            }
            _ if !entry.is_browser(&cx.exchange.arrival.client, self.kinship) => false,
            SecretStatus::Offered => true,
            SecretStatus::Current if entry.shows_lasting_use(cx.policy, cx.exchange.arrived) => {
                true
            }
            SecretStatus::Current if pass == Pass::Uncontended => {
                entry.has_stale_salt(cx.now) || !(self.guard_hit || fits())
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
