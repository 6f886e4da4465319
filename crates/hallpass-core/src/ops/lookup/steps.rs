//! The steps of a lookup.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use crate::adoption::progress::AfterAsking;
use crate::event::{Event, EventKind};
use crate::exchange::handout::LoginCookie;
use crate::exchange::state::{Exchange, Live, Standing, Usage, lookup_failed};
use crate::formats::clock::Timestamp;
use crate::formats::digest::{Digest, same};
use crate::machine::{Entry, Found};
use crate::ops::ending::Ending;
use crate::ops::lookup::judgement::{Decision, Expiry, Judgement, Pass, Winner, candidates};
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, done, unexpected};
use crate::ops::reading::{Lead, Reading};
use crate::policy::Policy;
use crate::renewal::SecretStatus;
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed};
use crate::store::load::{Load, Touch};
use crate::store::record::Record;

/// Whether a [`Lookup`] counts as activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Activity {
    /// The route uses the session, and that keeps it alive.
    Counts,
    /// The route uses the session without keeping it alive.
    Passive,
    /// The route used no session, but the policy counts every request. Or only middleware did.
    Incidental,
    /// Middleware uses the session ahead of the handler, which may yet turn out to be passive.
    Deferred,
    /// As `Deferred`, for what may be the handler itself. So that it cannot idle out under that
    /// handler, a session that is about to counts at once.
    Tentative,
}

/// Decides whether the request has a session. Usually one load, whose touch the store applies.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lookup {
    activity: Activity,
    /// A lookup that loses a race judges again, and must not say everything twice.
    raised: Vec<Event>,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    /// A lone token's, whose load carried `guard`.
    Record {
        guard: Digest,
        pass: Pass,
    },
    Records(Reading, Pass),
    Revocations {
        ending: Box<Ending>,
        expired: Vec<Expiry>,
        decision: Box<Decision>,
        pass: Pass,
    },
    /// The last of `expired` is being deleted.
    Expiry {
        expired: Vec<Expiry>,
        decision: Box<Decision>,
        pass: Pass,
    },
    /// `before` is the winner's record without the update.
    Update {
        winner: Winner,
        before: Box<Entry>,
    },
    /// The touch has done its job if the activity is then at least `since`.
    Touch {
        live: Live,
        since: Timestamp,
        pass: Pass,
    },
    /// A visitor's other session is being touched.
    Companion(Live),
}

impl Operation for Lookup {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        let Some(reply) = reply else { return self.check(cx) };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Record { guard, pass }, Reply::Loaded(record)) => {
                let [token] = candidates(cx.exchange) else { return unexpected() };
                let lead = match cx.found_by(token, record) {
                    // The guard covers the series, which saves the usual request a hash.
                    Found::Live(entry) if same(&guard, &entry.record.guard) => {
                        Lead { token: token.clone(), found: Found::Live(entry), session: None }
                    }
                    found => Lead::new(token.clone(), found),
                };
                match lead.session {
                    Some(_) => self.read(cx, Reading::after(lead), None, pass),
                    None => self.judge(cx, [lead], Some(guard), pass),
                }
            }
            (Waiting::Records(reading, pass), reply) => self.read(cx, reading, Some(reply), pass),
            (Waiting::Revocations { ending, expired, decision, pass }, reply) => {
                self.revoke(cx, ending, Some(reply), expired, *decision, pass)
            }
            (
                Waiting::Expiry { mut expired, decision, pass },
                Reply::Committed(Committed::Applied(removed)),
            ) => {
                if let Some(Expiry { delete, event }) = expired.pop() {
                    cx.events.extend(removed.contains(&delete.handle).then_some(event));
                    cx.exchange.deleted(delete.handle);
                }
                self.expire(cx, expired, *decision, pass)
            }
            // It was touched or replaced just in time.
            (Waiting::Expiry { pass, .. }, Reply::Committed(Committed::Conflict)) => {
                self.load(cx, pass)
            }
            (Waiting::Update { winner, .. }, Reply::Committed(Committed::Applied(_))) => {
                if winner.secret == SecretStatus::Offered {
                    cx.events.push(winner.live.entry.event(EventKind::Renewal));
                }
                self.admit(cx, winner.live)
            }
            (Waiting::Update { .. }, Reply::Committed(Committed::Conflict)) => {
                self.load(cx, Pass::Contended)
            }
            (Waiting::Update { mut winner, before }, Reply::Postponed) => {
                winner.live.entry = before;
                self.touch(cx, winner, Pass::Contended)
            }
            (Waiting::Touch { mut live, since, pass }, Reply::Loaded(record)) => {
                match cx
                    .found(record)
                    .live()
                    .filter(|it| it.record.active >= since && it.has_series(&live.token))
                {
                    Some(stored) => {
                        live.entry.record.active = stored.record.active;
                        self.admit(cx, live)
                    }
                    None => self.load(cx, pass),
                }
            }
            (Waiting::Companion(live), Reply::Loaded(_)) => self.admit(cx, live),
            _ => unexpected(),
        }
    }
}

impl Lookup {
    /// A lookup for a route that uses the session in this way.
    pub fn new(activity: Activity) -> Self {
        Self { activity, raised: Vec::new(), waiting: Waiting::Start }
    }

    /// The lookup that a request still needs as its response leaves, if it does.
    pub fn incidental(policy: &Policy, exchange: &Exchange) -> Option<Self> {
        let is_due = match exchange.usage {
            Usage::Unused => {
                policy.settings.count_every_request
                    && exchange.arrival.forbidden.is_none()
                    && !candidates(exchange).is_empty()
            }
            Usage::Deferred => exchange.live().is_some(),
            _ => false,
        };
        is_due.then(|| Self::new(Activity::Incidental))
    }

    /// 1. Check that the request may be looked up, and has not been.
    fn check(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        cx.exchange.check_origin()?;
        cx.exchange.check_peer(cx.policy)?;
        cx.exchange.check_not_answered()?;
        cx.exchange.check_not_cacheable()?;
        cx.exchange.usage = match (cx.exchange.usage, self.activity) {
            (Usage::Unused | Usage::Passive, Activity::Deferred | Activity::Tentative) => {
                Usage::Deferred
            }
            (Usage::Unused, Activity::Counts)
            | (Usage::Unused | Usage::Deferred, Activity::Passive) => Usage::Passive,
            (usage, _) => usage,
        };
        match cx.exchange.after_asking()? {
            Some(AfterAsking::Load) => return self.load(cx, Pass::Uncontended),
            Some(AfterAsking::Keep) => return self.keep(cx.exchange),
            Some(AfterAsking::End) => return self.conclude(cx.exchange, Standing::Ended),
            None => {}
        }
        match cx.exchange.standing {
            Standing::Unknown => self.load(cx, Pass::Uncontended),
            Standing::Live(_) if self.counts() && cx.exchange.usage != Usage::Counted => {
                self.load(cx, Pass::Uncontended)
            }
            Standing::Failed => Err(lookup_failed()),
            _ => Ok(Step::Done(())),
        }
    }

    /// 2. Load the presented tokens' records, and the tombstones of those that were replaced.
    fn load(&mut self, cx: &mut Context<'_>, pass: Pass) -> Outcome<()> {
        if self.activity != Activity::Incidental {
            cx.exchange.usage = Usage::Awaited;
        }
        match candidates(cx.exchange) {
            [] if cx.exchange.arrival.tokens.is_empty() => self.refuse(cx, &Decision::Nobody),
            [] => self.refuse(cx, &Decision::Ambiguous),
            [token] => {
                let guard = cx.exchange.arrival.client.guard(&cx.policy.fingerprint, token);
                let touch = self.counts().then(|| Touch::new(guard, cx.now));
                self.waiting = Waiting::Record { guard, pass };
                Ok(Step::Run(Command::Load(Load { touch, ..Load::new(token.handle()) })))
            }
            // No touch yet: if several are live, none may count as active.
            several => self.read(cx, Reading::new(several.iter().cloned(), true), None, pass),
        }
    }

    fn read(
        &mut self,
        cx: &mut Context<'_>,
        mut reading: Reading,
        reply: Option<Reply>,
        pass: Pass,
    ) -> Outcome<()> {
        let leads = done!(reading.step(cx, reply)?, self.waiting = Waiting::Records(reading, pass));
        self.judge(cx, leads, None, pass)
    }

    /// 3. Judge each record, and choose the winner.
    fn judge(
        &mut self,
        cx: &mut Context<'_>,
        leads: impl IntoIterator<Item = Lead>,
        guard: Option<Digest>,
        pass: Pass,
    ) -> Outcome<()> {
        let Judgement {
            decision,
            companions,
            dead,
            events,
            revoked,
            expired,
            refused,
            replaced_forms,
        } = Judgement::of(cx, leads, guard);
        // A lookup by an old library's cookie that finds nothing has not looked at our own.
        let is_futile = cx.exchange.stand_in().is_some() && decision.live().is_none();
        if decision != Decision::GoesOn && !is_futile {
            (cx.exchange.companions, cx.exchange.handout.dead) = (companions, dead);
        }
        cx.exchange.refused = refused.or(cx.exchange.refused.take());
        cx.exchange.replaced_forms = replaced_forms;
        for event in events {
            if !self.raised.contains(&event) {
                self.raised.push(event.clone());
                cx.events.push(event);
            }
        }
        match revoked {
            Some(ending) => self.revoke(cx, ending, None, expired, decision, pass),
            None => self.expire(cx, expired, decision, pass),
        }
    }

    /// 4. Revoke the sessions that reuse or a mismatch has forfeited.
    fn revoke(
        &mut self,
        cx: &mut Context<'_>,
        mut ending: Box<Ending>,
        reply: Option<Reply>,
        expired: Vec<Expiry>,
        decision: Decision,
        pass: Pass,
    ) -> Outcome<()> {
        let Step::Run(command) = ending.step(cx, reply)? else {
            return self.expire(cx, expired, decision, pass);
        };
        self.waiting = Waiting::Revocations { ending, expired, decision: decision.into(), pass };
        Ok(Step::Run(command))
    }

    /// 5. Expire the records that are past a deadline.
    fn expire(
        &mut self,
        cx: &mut Context<'_>,
        expired: Vec<Expiry>,
        decision: Decision,
        pass: Pass,
    ) -> Outcome<()> {
        match (expired.last().map(|expiry| expiry.delete), decision) {
            (Some(delete), decision) => {
                self.waiting = Waiting::Expiry { expired, decision: decision.into(), pass };
                commit(Commit::of_deletion(delete, cx.now))
            }
            (None, Decision::Winner(winner)) => self.update(cx, winner, pass),
            (None, Decision::Repeat(old)) => self.admit(cx, old),
            (None, Decision::GoesOn) => self.keep(cx.exchange),
            (None, decision) => self.refuse(cx, &decision),
        }
    }

    /// 6. Update the winner's record, where a touch cannot do what is needed.
    fn update(&mut self, cx: &mut Context<'_>, mut winner: Winner, pass: Pass) -> Outcome<()> {
        cx.exchange.outdated = (winner.secret == SecretStatus::Outdated).then_some(winner.place);
        let Record { active, idle, .. } = winner.live.entry.record;
        if self.activity == Activity::Tentative && cx.now.since(active) >= idle - idle / 10 {
            (self.activity, winner.guard_hit) = (Activity::Counts, false);
        }
        if !winner.needs_update(cx, pass) {
            return self.touch(cx, winner, pass);
        }
        let Live { token, entry } = &mut winner.live;
        let (before, Exchange { arrival, arrived, .. }) = (entry.clone(), &*cx.exchange);
        match winner.secret {
            SecretStatus::Outdated => entry.note_return(*arrived),
            SecretStatus::Offered => entry.confirm(cx.policy, token, &arrival.client, cx.now),
            _ if entry.shows_lasting_use(cx.policy, *arrived) => {
                entry.body.fields.descent.fallback = None
            }
            _ => {}
        }
        if self.counts() {
            entry.record.active = entry.record.active.max(cx.now);
        }
        if entry.has_stale_salt(cx.now) {
            entry.body.fields.derivation = None;
        }
        if winner.secret != SecretStatus::Outdated {
            entry.admit(cx.policy, token, &arrival.client);
        }
        let update = Commit::of_upkeep(entry.update(cx.revision()?), cx.now);
        self.waiting = Waiting::Update { winner, before };
        commit(update)
    }

    /// 7. Touch it, if the request counts and nothing has recorded that yet.
    fn touch(&mut self, cx: &mut Context<'_>, winner: Winner, pass: Pass) -> Outcome<()> {
        let Winner { live, guard_hit, .. } = winner;
        if guard_hit || !self.counts() {
            return self.admit(cx, live);
        }
        let Record { handle, guard, .. } = live.entry.record;
        self.waiting = Waiting::Touch { live, since: cx.now.min(cx.exchange.arrived), pass };
        let touch = Some(Touch::new(guard, cx.now));
        Ok(Step::Run(Command::Load(Load { touch, data: false, ..Load::new(handle) })))
    }

    /// 8. Admit the request…
    fn admit(&mut self, cx: &mut Context<'_>, live: Live) -> Outcome<()> {
        let arrived = cx.exchange.arrived;
        if self.counts()
            && let Some(touch) = cx.exchange.touch_companion(cx.policy, arrived)
        {
            self.waiting = Waiting::Companion(live);
            return Ok(Step::Run(Command::Load(touch)));
        }
        let is_in_cookie = !live.entry.record.sealed && !cx.exchange.arrival.is_bearer();
        cx.exchange.handout.ends_visitors = is_in_cookie && live.entry.body.acts_as().is_some();
        self.conclude(cx.exchange, Standing::Live(live))
    }

    /// …or refuse it.
    fn refuse(&self, cx: &mut Context<'_>, decision: &Decision) -> Outcome<()> {
        if cx.exchange.returns_to_own_session() {
            return self.keep(cx.exchange);
        }
        if *decision != Decision::Nobody {
            cx.exchange.forgo_adoption();
        }
        let standing = decision.standing(cx.exchange);
        if self.activity != Activity::Incidental && *decision == Decision::Unproven {
            cx.exchange.bounce();
        }
        self.conclude(cx.exchange, standing)?;
        cx.exchange.check_not_answered().map(Step::Done)
    }

    fn keep(&self, exchange: &mut Exchange) -> Outcome<()> {
        let standing = mem::take(&mut exchange.standing);
        self.conclude(exchange, standing)
    }

    fn conclude(&self, exchange: &mut Exchange, standing: Standing) -> Outcome<()> {
        exchange.standing = standing;
        if exchange.discards_unreadable_record() && exchange.check_has_key().is_err() {
            exchange.lacks_key = false;
            if exchange.arrival.has_login_cookie {
                exchange.handout.login = LoginCookie::Clear;
            }
        }
        exchange.usage = match self.activity {
            Activity::Incidental if !exchange.is_used() => Usage::Unused,
            Activity::Counts | Activity::Incidental => Usage::Counted,
            Activity::Passive => Usage::Passive,
            Activity::Deferred | Activity::Tentative => Usage::Deferred,
        };
        Ok(Step::Done(()))
    }

    fn counts(&self) -> bool {
        matches!(self.activity, Activity::Counts | Activity::Incidental)
    }
}
