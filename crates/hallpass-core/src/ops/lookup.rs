//! Finding out who a request is, and counting it as activity.

use alloc::vec::Vec;

use super::end::Ending;
use super::{Context, Operation, Outcome, Step, commit, load, load_many, unexpected};
use crate::digest::{Digest, same};
use crate::exchange::{Live, Standing, lookup_failed};
use crate::machine::{Entry, Found, Proof};
use crate::store::{Command, Commit, Committed, Load, Record, Reply, Touch};
use crate::{Event, EventKind, Exchange, OnMismatch, OnReuse, Policy, Reason, Timestamp, Token};

/// With more cookies than this, the live one may be among those not looked up, so none wins.
const MAX_CANDIDATES: usize = 4;

/// Whether a [`Lookup`] counts as activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Activity {
    /// The route uses the session, and that keeps it alive.
    Counts,
    /// The route uses the session without keeping it alive.
    Passive,
    /// The route used no session, but the policy counts every request.
    Incidental,
}

/// Decides whether the request has a session. Usually one load, whose touch the store applies.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lookup {
    activity: Activity,
    /// The guard of a lone token, kept from the touch that it was computed for.
    guard: Option<Digest>,
    winner: Option<(Live, Proof)>,
    settling: bool,
    ending: Ending,
    /// Whether an update has lost a race, which shows that others are keeping the record fresh.
    contended: bool,
    awaits: Awaits,
    raised: Vec<Event>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Awaits {
    Records,
    Ending,
    Update,
    /// A touch, which has done its job if the activity is then at least this.
    Touch(Timestamp),
}

impl Lookup {
    /// A lookup for a route that uses the session in this way.
    pub fn new(activity: Activity) -> Self {
        Self {
            activity,
            guard: None,
            winner: None,
            settling: false,
            ending: Ending::default(),
            contended: false,
            awaits: Awaits::Records,
            raised: Vec::new(),
        }
    }

    /// The lookup that a request still owes as its response leaves, if it does.
    pub fn incidental(policy: &Policy, exchange: &Exchange) -> Option<Self> {
        let owed = policy.settings.count_every_request
            && !exchange.used
            && !exchange.arrival.forbidden
            && !candidates(exchange).is_empty();
        owed.then(|| Self::new(Activity::Incidental))
    }

    fn counts(&self) -> bool {
        self.activity != Activity::Passive
    }

    fn begin(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        cx.exchange.check_origin()?;
        cx.exchange.check_peer(cx.policy)?;
        cx.exchange.used |= self.activity != Activity::Incidental;
        match cx.exchange.standing {
            Standing::Unknown => self.read(cx),
            Standing::Live(_) if self.counts() && !cx.exchange.counted => self.read(cx),
            Standing::Failed => Err(lookup_failed()),
            _ => Ok(Step::Done(())),
        }
    }

    fn read(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        (self.awaits, self.winner) = (Awaits::Records, None);
        cx.exchange.looking_up = cx.exchange.used;
        match candidates(cx.exchange) {
            [] => self.finish(cx),
            [token] => {
                let guard = *self.guard.insert(cx.exchange.arrival.client.guard(cx.policy, token));
                let touch = self.counts().then(|| Touch::new(guard, cx.now));
                Ok(Step::Run(Command::Load(Load { touch, ..Load::new(token.handle()) })))
            }
            // No touch yet: if several are live, none may count as active.
            several => load_many(several.iter().map(Token::handle), true),
        }
    }

    fn judge_all(
        &mut self,
        cx: &mut Context<'_>,
        records: impl IntoIterator<Item = Option<Record>>,
    ) -> Outcome<()> {
        let (mut reused, mut proven, mut several) =
            (Vec::new(), smallvec::SmallVec::<[_; 4]>::new(), false);
        for (index, record) in records.into_iter().enumerate() {
            let Some(token) = candidates(cx.exchange).get(index).cloned() else {
                return unexpected();
            };
            match cx.found(record) {
                Found::Absent => {}
                Found::Unreadable(record) => {
                    let handle = Some(record.handle);
                    self.raise(cx, Event { kind: EventKind::Unreadable, handle, user: None });
                }
                // Deleting makes the end final, whatever a late touch or a later policy says.
                Found::Expired(entry) => self.ending.expire(&entry),
                Found::Settling(entry) => {
                    self.settling |= entry.proof(cx.policy, &token, cx.exchange.arrived).verifies();
                }
                Found::Live(entry) => match entry.proof(cx.policy, &token, cx.exchange.arrived) {
                    Proof::Unknown => {}
                    Proof::Reused => reused.push(entry),
                    proof => {
                        proven.push(entry.record.handle);
                        if self.binding_holds(cx, &entry) {
                            several |= self.enter(Live { token, entry }, proof);
                        }
                    }
                },
            }
        }
        // A stale cookie beside the session's own good one is a leftover, not a thief's copy.
        for entry in reused.iter().filter(|entry| !proven.contains(&entry.record.handle)) {
            self.raise(cx, entry.event(EventKind::Reuse));
            if cx.policy.settings.on_reuse == OnReuse::Revoke {
                self.ending.revoke(entry, Reason::Reuse);
            }
        }
        if several {
            self.winner = None;
        }
        self.end(cx, None)
    }

    /// Enters a live token for the win, and says whether another session already had.
    fn enter(&mut self, live: Live, proof: Proof) -> bool {
        let rival = self.winner.as_ref().map(|(rival, _)| rival);
        let several = rival.is_some_and(|r| r.entry.record.handle != live.entry.record.handle);
        if rival.is_none_or(|rival| rival.token.generation < live.token.generation) {
            self.winner = Some((live, proof));
        }
        several
    }

    fn binding_holds(&mut self, cx: &mut Context<'_>, entry: &Entry) -> bool {
        if self.guard.is_some_and(|guard| same(&guard, &entry.record.guard)) {
            return true;
        }
        let (mut holds, mut revokes) = (true, false);
        for (binding, action) in entry.mismatches(cx.policy, &cx.exchange.arrival.client) {
            self.raise(cx, entry.event(EventKind::Mismatch { binding, action }));
            holds &= action == OnMismatch::Report;
            revokes |= action == OnMismatch::Revoke;
        }
        if revokes {
            self.ending.revoke(entry, Reason::Mismatch);
        }
        holds
    }

    fn end(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        self.awaits = Awaits::Ending;
        match self.ending.step(cx, reply)? {
            Step::Run(command) => Ok(Step::Run(command)),
            Step::Done(_) if core::mem::take(&mut self.ending.misjudged) => self.read(cx),
            Step::Done(_) => self.refresh(cx),
        }
    }

    /// Does what the store's touch could not: confirms a renewal, or follows a client or a policy.
    fn refresh(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        let counts = self.counts();
        let Some((Live { token, entry }, proof)) = &mut self.winner else { return self.finish(cx) };
        let client = &cx.exchange.arrival.client;
        let guard = self.guard.unwrap_or_else(|| client.guard(cx.policy, token));
        let hit = same(&guard, &entry.record.guard);
        let handle = entry.record.handle;
        if *proof == Proof::Offered || (*proof == Proof::Current && !hit && !self.contended) {
            if *proof == Proof::Offered {
                entry.confirm(cx.policy, token, cx.now);
            }
            if counts {
                entry.record.active = entry.record.active.max(cx.now);
            }
            entry.admit(cx.policy, token, client);
            self.awaits = Awaits::Update;
            let updates = alloc::vec![entry.update()];
            return commit(Commit { updates, ..Commit::new(handle.shard(), cx.now) });
        }
        let touched = hit && self.guard.is_some();
        if touched || !counts {
            return self.finish(cx);
        }
        self.awaits = Awaits::Touch(cx.now.min(cx.exchange.arrived));
        let touch = Some(Touch::new(entry.record.guard, cx.now));
        Ok(Step::Run(Command::Load(Load { touch, data: false, ..Load::new(handle) })))
    }

    fn finish(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        let exchange = &mut *cx.exchange;
        let arrival = &exchange.arrival;
        let muted = self.settling || arrival.cookie_withheld || arrival.is_bearer();
        exchange.standing = match self.winner.take() {
            Some((live, _)) => Standing::Live(live),
            None if exchange.live().is_some() => Standing::Ended,
            None if muted => Standing::Muted,
            None => Standing::Anonymous,
        };
        (exchange.counted, exchange.looking_up) = (self.counts(), false);
        Ok(Step::Done(()))
    }

    /// A lookup that loses a race judges again, and must not say everything twice.
    fn raise(&mut self, cx: &mut Context<'_>, event: Event) {
        if !self.raised.contains(&event) {
            self.raised.push(event.clone());
            cx.events.push(event);
        }
    }
}

impl Operation for Lookup {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        match (self.awaits, reply) {
            (_, None) => self.begin(cx),
            (Awaits::Records, Some(Reply::Loaded(record))) => self.judge_all(cx, [record]),
            (Awaits::Records, Some(Reply::LoadedMany(records))) => self.judge_all(cx, records),
            (Awaits::Ending, reply) => self.end(cx, reply),
            (Awaits::Update, Some(Reply::Committed(Committed::Applied(_)))) => {
                if let Some((live, Proof::Offered)) = &self.winner {
                    cx.events.push(live.entry.event(EventKind::Renewal));
                }
                self.finish(cx)
            }
            (Awaits::Update, Some(Reply::Committed(Committed::Conflict))) => {
                self.contended = true;
                self.read(cx)
            }
            (Awaits::Touch(since), Some(Reply::Loaded(record))) => {
                match record.is_some_and(|record| !record.sealed && record.active >= since) {
                    true => self.finish(cx),
                    false => self.read(cx),
                }
            }
            _ => unexpected(),
        }
    }
}

fn candidates(exchange: &Exchange) -> &[Token] {
    let tokens = exchange.arrival.tokens.as_slice();
    match tokens {
        [bearer, ..] if exchange.arrival.is_bearer() => core::slice::from_ref(bearer),
        _ if tokens.len() > MAX_CANDIDATES => &[],
        _ => tokens,
    }
}

/// Asks whether the request's session is still live, for a stream. It counts as no activity.
///
/// It goes by the handle, so a renewal does not end it, and a login or role change does. It
/// changes nothing in the exchange, so it may run beside another operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Watch;

impl Operation for Watch {
    type Output = bool;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<bool> {
        cx.exchange.check_looked_up()?;
        match (cx.exchange.handle(), reply) {
            (None, _) => Ok(Step::Done(false)),
            (Some(handle), None) => load(handle, false),
            (Some(_), Some(Reply::Loaded(record))) => {
                Ok(Step::Done(matches!(cx.found(record), Found::Live(_))))
            }
            _ => unexpected(),
        }
    }
}
