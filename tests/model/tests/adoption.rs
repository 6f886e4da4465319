//! Adoption under every interleaving of a few requests, with one fault and one wait.

#[path = "../../../crates/hallpass-core/tests/rules/table.rs"]
mod table;

use std::collections::{BTreeSet, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher as _};
use std::time::Duration;

use hallpass_core::ops::{
    Activity, Adopt, Context, HandOver, LogIn, Logout, Lookup, Operation, RevokeEveryone,
    RevokeUser, Step,
};
use hallpass_core::store::{Command, Reply};
use hallpass_core::{
    Entropy, EventKind, Exchange, Handle, OldCookie, OldSession, Policy, Request, Timestamp,
    WhenFull,
};
use hallpass_model::{ABSOLUTE, Fate, GRACE, Revisions, policy};

use crate::table::Table;

const START: Timestamp = Timestamp::from_micros(1_800_000_000_000_000);
const OLD_COOKIE: &str = "id=an-old-secret-session-id";

type Verdict = Result<(), &'static str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Plan {
    /// With the old cookie, whose record names this user.
    First(&'static str),
    /// With the old cookie.
    Logout,
    /// With the cookie that a response has set. It waits for one.
    Follow,
    /// Alice, on another device.
    Login,
    RevokeUser,
    RevokeEveryone,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Op {
    Adopt(Adopt),
    Lookup(Lookup),
    Logout(Logout),
    Login(LogIn),
    HandOver(HandOver),
    RevokeUser(RevokeUser),
    RevokeEveryone(RevokeEveryone),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Flight {
    plan: Plan,
    exchange: Exchange,
    revisions: Revisions,
    /// The last runs first.
    ops: Vec<Op>,
    call: Option<Command>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Facts {
    table: Table,
    /// Every session that an adoption has ever created, with its user.
    made: BTreeSet<(Handle, &'static str)>,
    cookie: Option<String>,
    /// Whether the browser has come back with that cookie.
    moved_on: bool,
    waited: bool,
    /// Whether another user than Alice may have claimed the id.
    contested: bool,
    /// Whether a revocation has begun, and whether one has been reported done.
    revoking: bool,
    revoked: bool,
    paused: Duration,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct World {
    facts: Facts,
    /// Each request: in flight, yet to start, or over.
    flights: Vec<Result<Flight, Option<Plan>>>,
    faulted: bool,
}

struct Search {
    policy: Policy,
    tamper: fn(&mut Command),
    seen: HashSet<u64>,
}

impl Plan {
    fn user(self) -> &'static str {
        if let Self::First(user) = self { user } else { "alice" }
    }
}

impl Facts {
    fn now(&self) -> Timestamp {
        START + GRACE * self.waited.into() + self.paused
    }

    /// Whether the old cookie must still serve `user`, or must not.
    fn serves(&self, user: &str) -> bool {
        self.made.iter().all(|(handle, made)| *made == user && self.table.get(handle).is_some())
    }
}

impl Search {
    fn start(&self, facts: &mut Facts, plan: Plan, seed: u8) -> Result<Flight, &'static str> {
        let entropy = Entropy::new([seed; Entropy::LENGTH]);
        let old = OldSession::new(OLD_COOKIE, START + ABSOLUTE).signed_in(plan.user());
        let adopt = Op::Adopt(Adopt::new(old.json("cart", "1"), &entropy));
        let lookup = Op::Lookup(Lookup::new(Activity::Counts));
        let (cookie, ops) = match plan {
            Plan::First(_) => (OLD_COOKIE, vec![Op::HandOver(HandOver::default()), lookup, adopt]),
            Plan::Logout => (OLD_COOKIE, vec![Op::Logout(Logout::default()), lookup, adopt]),
            Plan::Follow => (facts.cookie.as_deref().unwrap(), vec![lookup]),
            Plan::Login => ("", vec![Op::Login(LogIn::new("alice".into(), &entropy)), lookup]),
            Plan::RevokeUser => ("", vec![Op::RevokeUser(RevokeUser::all("alice"))]),
            Plan::RevokeEveryone => ("", vec![Op::RevokeEveryone(RevokeEveryone::new(Vec::new()))]),
        };
        let mut request = Request::new("POST", "/");
        request.peer = Some([192, 0, 2, 1].into());
        let exchange =
            Exchange::new(&self.policy, request, [("cookie", cookie.as_bytes())], facts.now());
        facts.contested |= plan.user() != "alice";
        facts.revoking |= matches!(plan, Plan::RevokeUser | Plan::RevokeEveryone);
        facts.moved_on |= plan == Plan::Follow;
        let mut flight = Flight { plan, exchange, revisions: Revisions::of(seed), ops, call: None };
        self.advance(facts, &mut flight, None)?;
        Ok(flight)
    }

    /// Steps `flight` up to its next store call, or to its response.
    fn advance(&self, facts: &mut Facts, flight: &mut Flight, mut reply: Option<Reply>) -> Verdict {
        fn step(
            op: &mut impl Operation,
            cx: &mut Context,
            reply: Option<Reply>,
        ) -> Option<Command> {
            if let Step::Run(command) = op.step(cx, reply).unwrap() { Some(command) } else { None }
        }
        while let Some(op) = flight.ops.last_mut() {
            let unused = flight.revisions;
            let (mut call, events) = flight.revisions.lend(|random| {
                let cx = &mut Context::new(&self.policy, &mut flight.exchange, facts.now(), random);
                let call = match op {
                    Op::Adopt(op) => step(op, cx, reply.take()),
                    Op::Lookup(op) => step(op, cx, reply.take()),
                    Op::Logout(op) => step(op, cx, reply.take()),
                    Op::Login(op) => step(op, cx, reply.take()),
                    Op::HandOver(op) => step(op, cx, reply.take()),
                    Op::RevokeUser(op) => step(op, cx, reply.take()),
                    Op::RevokeEveryone(op) => step(op, cx, reply.take()),
                };
                (call, std::mem::take(&mut cx.events))
            });
            // Who has created a note makes no difference, and would multiply the states.
            if let (Op::Adopt(_), Some(Command::Commit(commit))) = (op, &mut call)
                && let Some(note) = commit.create.as_mut().filter(|new| new.sealed)
            {
                (note.revision, flight.revisions) = (0, unused);
            }
            flight.call = call;
            if events.iter().any(|event| event.kind == EventKind::Reuse) {
                return Err("the old cookie was taken for a thief's");
            }
            if flight.call.is_some() {
                return Ok(());
            }
            let must_serve = !facts.made.is_empty()
                && facts.serves(flight.plan.user())
                && (flight.plan == Plan::Follow || !(facts.moved_on && facts.waited));
            let served = flight.exchange.data().is_some_and(|data| data.get("cart").is_some());
            match flight.ops.pop() {
                Some(Op::Lookup(_)) if must_serve && !served && flight.plan != Plan::Login => {
                    return Err("a request was not served");
                }
                Some(Op::Logout(_)) if must_serve => return Err("a logout left the session"),
                Some(Op::RevokeUser(_)) => facts.revoked = true,
                _ => {}
            }
        }
        if let Plan::First(_) = flight.plan {
            let mut edits = flight.exchange.respond(&self.policy, 200, || facts.now()).edits([]);
            let set = edits.find(|edit| edit.name == "set-cookie").map(|edit| edit.value.into());
            if set.is_some() && facts.cookie.is_some() && set != facts.cookie {
                return Err("two responses set different cookies");
            }
            facts.cookie = set.or(facts.cookie.take());
        }
        Ok(())
    }

    fn call(&self, facts: &mut Facts, flight: &mut Flight, fate: Fate) -> Verdict {
        let mut command = flight.call.take().unwrap();
        if fate == Fate::FailsBefore {
            return Ok(());
        }
        if let Command::Pause(pause) = command {
            facts.paused += pause;
        }
        (self.tamper)(&mut command);
        let mut reply = facts.table.run(&command);
        if fate == Fate::Repeated {
            reply = facts.table.run(&command);
        }
        if let (Command::Commit(commit), Some(Op::Adopt(_))) = (&command, flight.ops.last()) {
            let new = commit.create.iter().filter(|new| !new.sealed);
            let stored = new.filter(|new| facts.table.get(&new.handle).is_some());
            facts.made.extend(stored.map(|new| (new.handle, flight.plan.user())));
        }
        if facts.made.len() > 1 {
            return Err("the old session was adopted twice");
        }
        if fate == Fate::FailsAfter { Ok(()) } else { self.advance(facts, flight, Some(reply)) }
    }

    /// What one more request with the old cookie would get, if it came now and ran alone.
    fn probe(&self, facts: &Facts, user: &'static str) -> Verdict {
        let mut after = facts.clone();
        let mut flight = self.start(&mut after, Plan::First(user), 99)?;
        while flight.call.is_some() {
            self.call(&mut after, &mut flight, Fate::Fine)?;
        }
        match (flight.exchange.user().is_some(), facts.serves(user)) {
            (true, false) => Err("a dead cookie was served"),
            (true, _) if facts.revoked && user == "alice" => Err("a revoked cookie was served"),
            (false, _) if facts.revoking => Ok(()),
            (false, _) if after.made.is_empty() && !facts.contested && user == "alice" => {
                Err("a failed attempt has blocked the adoption")
            }
            _ => Ok(()),
        }
    }

    fn is_new(&mut self, state: &impl Hash) -> bool {
        let mut hasher = DefaultHasher::new();
        state.hash(&mut hasher);
        self.seen.insert(hasher.finish())
    }

    fn explore(&mut self, world: World) -> Verdict {
        if !self.is_new(&world) {
            return Ok(());
        }
        if self.is_new(&world.facts) {
            self.probe(&world.facts, "alice")?;
            self.probe(&world.facts, "bob")?;
        }
        // An adoption that a revocation of everyone has overtaken takes itself back, as its last step.
        if world.facts.revoking && !world.faulted && world.flights.iter().all(|it| *it == Err(None))
        {
            self.probe(&Facts { revoked: true, ..world.facts.clone() }, "alice")?;
        }
        if world.facts.moved_on && !world.facts.waited {
            let mut next = world.clone();
            next.facts.waited = true;
            self.explore(next)?;
        }
        let fates = [Fate::Fine, Fate::FailsBefore, Fate::FailsAfter, Fate::Repeated];
        for (index, slot) in world.flights.iter().enumerate() {
            let choices = match slot {
                Err(None) => 0,
                Err(Some(plan)) => (*plan != Plan::Follow || world.facts.cookie.is_some()).into(),
                Ok(_) if world.faulted => 1,
                Ok(_) => fates.len(),
            };
            for fate in &fates[..choices] {
                let mut next = world.clone();
                next.faulted |= *fate != Fate::Fine;
                let flight = match slot.clone() {
                    Err(plan) => self.start(&mut next.facts, plan.unwrap(), index as u8)?,
                    Ok(mut flight) => {
                        self.call(&mut next.facts, &mut flight, *fate)?;
                        flight
                    }
                };
                next.flights[index] = if flight.call.is_some() { Ok(flight) } else { Err(None) };
                self.explore(next)?;
            }
        }
        Ok(())
    }
}

fn check(plans: &[Plan], tamper: fn(&mut Command)) -> Verdict {
    let policy = policy(1, WhenFull::Evict).adopting(OldCookie::new("id")).unwrap();
    let mut search = Search { policy, tamper, seen: HashSet::new() };
    let flights = plans.iter().map(|plan| Err(Some(*plan))).collect();
    search.explore(World { facts: Facts::default(), flights, faulted: false })?;
    println!("{plans:?}: {} states", search.seen.len());
    Ok(())
}

const ALICE: Plan = Plan::First("alice");

// spec: ADOPT-3, ADOPT-4, ADOPT-6, ADOPT-14
#[test]
fn an_old_session_is_adopted_once_and_stays_dead() {
    for plans in [
        &[ALICE, ALICE, Plan::Logout, Plan::RevokeUser][..],
        &[ALICE, ALICE, ALICE, Plan::Logout],
        &[ALICE, ALICE, Plan::Logout, Plan::RevokeEveryone],
        &[ALICE, Plan::First("bob"), Plan::Logout],
        &[ALICE, ALICE, Plan::Follow],
        &[ALICE, ALICE, Plan::Login],
    ] {
        assert_eq!(check(plans, |_| {}), Ok(()), "{plans:?}");
    }
}

#[test]
fn a_creation_that_ignores_the_latch_is_caught() {
    let verdict = check(&[ALICE, ALICE], |command| {
        if let Command::Commit(commit) = command {
            commit.updates.clear();
        }
    });
    assert_eq!(verdict, Err("the old session was adopted twice"));
}
