//! A store, a clock and requests in flight.

use std::time::Duration;

use hallpass_core::ops::Step;
use hallpass_core::store::{Command, Committed, Reply};
use hallpass_core::{Lifetime, OnMismatch, Policy, Settings, State, Timestamp, WhenFull};

use crate::oracle::{Broken, Oracle};
use crate::request::{Client, Held, Intent, Plan, Request, Revisions, Stage, arrive};
use crate::table::Table;

/// The renewal's grace, and the settling period.
pub const GRACE: Duration = Duration::from_secs(10);
/// The period of renewal.
pub const RENEW: Duration = Duration::from_secs(20);
/// The idle limit. Remembered sessions have twice as long.
pub const IDLE: Duration = Duration::from_secs(60);
/// The absolute limit. Remembered sessions have twice as long.
pub const ABSOLUTE: Duration = Duration::from_secs(150);

/// Short lifetimes, every defence on, and a cap of `max_sessions`.
pub fn policy(max_sessions: u32, when_full: WhenFull) -> Policy {
    let mut settings = Settings::default();
    settings.signed_in = Lifetime::new(IDLE, ABSOLUTE);
    settings.anonymous = settings.signed_in;
    settings.pending = Lifetime::new(IDLE / 2, ABSOLUTE / 2);
    settings.remembered = Lifetime::new(2 * IDLE, 2 * ABSOLUTE);
    (settings.renew_every, settings.renewal_grace, settings.settling) = (Some(RENEW), GRACE, GRACE);
    (settings.max_sessions, settings.when_full) = (max_sessions, when_full);
    (settings.on_address_mismatch, settings.bearer) = (OnMismatch::Reject, true);
    settings.on_user_agent_mismatch = OnMismatch::Reject;
    settings.trusted_proxies.push("10.0.0.0/8".into());
    Policy::new(settings).unwrap()
}

/// Something that happens next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    /// A request arrives.
    Start(Plan),
    /// The request in flight with this index makes its next store call.
    Call(usize, Fate),
    /// Time passes.
    Wait(Duration),
    /// The store drops its expired records.
    Sweep,
}

/// What becomes of a store call. A failed call drops its operation, as an abandoned request does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fate {
    /// It runs and is answered.
    Fine,
    /// It never runs.
    FailsBefore,
    /// It runs, and its answer is lost.
    FailsAfter,
    /// It runs twice, and the second answer comes back.
    Repeated,
    /// It runs and is answered, but if that ends the request, the client never gets the response.
    ResponseLost,
}

/// Everything there is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct World {
    pub(crate) now: Timestamp,
    pub(crate) table: Table,
    pub(crate) requests: Vec<Request>,
    jar: Vec<Held>,
    oracle: Oracle,
    /// The next request's id, from which its entropy follows.
    pub(crate) next_id: u8,
    /// The first invariant that was found broken.
    pub broken: Option<Broken>,
}

impl World {
    /// How many requests are in flight.
    pub fn in_flight(&self) -> usize {
        self.requests.len()
    }

    /// Lets `event` happen, and checks the invariants.
    pub fn apply(&mut self, policy: &Policy, event: Event) {
        self.apply_with(policy, event, |_| {});
        let kin = [Client::Desktop, Client::Player];
        self.broken =
            self.broken.or_else(|| self.oracle.check(policy, &self.table, self.now, &kin).err());
    }

    /// Runs one request from start to end.
    pub fn serve(&mut self, policy: &Policy, plan: Plan) {
        let others = self.in_flight();
        self.apply(policy, Event::Start(plan));
        while self.in_flight() > others {
            self.apply(policy, Event::Call(others, Fate::Fine));
        }
    }

    /// The first invariant that is broken, by an earlier event or by the present state.
    pub fn verdict(&self, policy: &Policy) -> Option<Broken> {
        self.broken.or_else(|| self.oracle.check(policy, &self.table, self.now, &[]).err())
    }

    /// Lets `event` happen with `tamper` between the core and the store, and checks only the event.
    pub(crate) fn apply_with(
        &mut self,
        policy: &Policy,
        event: Event,
        tamper: impl Fn(&mut Command),
    ) {
        self.broken = self.broken.or(self.happen(policy, event, tamper).err());
    }

    pub(crate) fn state_of(&self, policy: &Policy, handle: &hallpass_core::Handle) -> State {
        State::of(policy, self.table.get(handle).cloned(), self.now)
    }

    fn happen(
        &mut self,
        policy: &Policy,
        event: Event,
        tamper: impl Fn(&mut Command),
    ) -> Result<(), Broken> {
        match event {
            Event::Start(plan) => {
                let back = |n: usize| self.jar.iter().rev().nth(n % self.jar.len().max(1));
                let held = plan.token.and_then(back).cloned();
                let target = if let Intent::RevokeHandle(n) = plan.intent { back(n) } else { None };
                let request = Request {
                    id: self.next_id,
                    revisions: Revisions::of(self.next_id),
                    exchange: arrive(
                        policy,
                        held.as_ref(),
                        plan.client,
                        plan.intent.path(),
                        self.now,
                    ),
                    target: target.map(|held| held.handle),
                    stage: Request::lookup(plan.intent),
                    arrived: self.now,
                    met_cap: false,
                    pending: None,
                    plan,
                    held,
                };
                self.next_id += 1;
                self.advance(policy, self.requests.len(), request, None, true)
            }
            Event::Call(_, _) if self.requests.is_empty() => Ok(()),
            Event::Call(index, fate) => {
                let index = index % self.requests.len();
                let mut request = self.requests.remove(index);
                let mut command = request.pending.take().unwrap();
                if fate == Fate::FailsBefore {
                    return Ok(());
                }
                tamper(&mut command);
                let before = self.table.clone();
                let mut reply = self.table.run(&command);
                if fate == Fate::Repeated {
                    reply = self.table.run(&command);
                }
                request.met_cap |= reply == Reply::Committed(Committed::Full);
                self.oracle.called(policy, &request, &before, &self.table, self.now)?;
                if fate == Fate::FailsAfter {
                    return Ok(());
                }
                self.advance(policy, index, request, Some(reply), fate != Fate::ResponseLost)
            }
            Event::Wait(duration) => {
                let before = self.now;
                self.now = before + duration;
                self.oracle.waited(policy, &self.table, before, self.now)
            }
            Event::Sweep => {
                self.table.0.retain(|_, (record, _)| self.now < record.expires());
                Ok(())
            }
        }
    }

    /// Steps `request` up to its next store call, or to its response.
    fn advance(
        &mut self,
        policy: &Policy,
        index: usize,
        mut request: Request,
        mut reply: Option<Reply>,
        delivers: bool,
    ) -> Result<(), Broken> {
        while request.stage != Stage::Done {
            let (from, user) = (request.exchange.handle(), request.owner());
            match request.step(policy, self.now, reply.take()) {
                Ok(Step::Run(command)) => {
                    request.pending = Some(command);
                    self.requests.insert(index, request);
                    return Ok(());
                }
                Ok(Step::Done(listed)) => {
                    let done = crate::oracle::Done { request: &request, from, user, listed };
                    self.oracle.done(policy, done, &self.table, self.now)?;
                    request.stage = request.next_stage();
                }
                Err(_) => {
                    self.oracle.refused(&request, from)?;
                    request.stage = Stage::Done;
                }
            }
        }
        self.oracle.responded(policy, &request, self.now)?;
        self.jar.extend(request.issued(policy, self.now).filter(|_| delivers));
        Ok(())
    }
}
