//! Every interleaving of a few requests, and the state diagram that they trace.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use hallpass_core::store::Command;
use hallpass_core::{Policy, WhenFull};
use stateright::{Model, Property};

use crate::world::{GRACE, IDLE, RENEW, policy};
use crate::{Client, Event, Fate, Intent, Plan, World};

const LOGIN: Intent = Intent::Login { user: "alice", remember: false, bearer: false };
const INTENTS: [Intent; 7] = [
    Intent::Read,
    Intent::Write,
    LOGIN,
    Intent::Roles,
    Intent::Renewal,
    Intent::Logout,
    Intent::RevokeUser("alice"),
];

const IDENTITY: [Intent; 7] = [
    Intent::Write,
    LOGIN,
    Intent::Confirm,
    Intent::Impersonate,
    Intent::StopImpersonating,
    Intent::Logout,
    Intent::RevokeUser("alice"),
];

/// How much may happen in one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Budget {
    requests: u8,
    /// How many of each intent have started.
    started: [u8; INTENTS.len()],
    waits: u8,
    faults: u8,
}

/// A mistake that the core could have made, imitated on the commands that it emits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Planted {
    /// Sealing does not notice a write since the data was copied.
    SealIgnoresWrites,
    /// A write does not notice that its token has just been replaced.
    WriteIgnoresRevision,
    /// A login does not mention the cap.
    NoLimit,
}

/// The model: one browser, with a cap of one session, whose cookie is due for renewal.
///
/// It starts signed in or anonymous. Each request carries the cookie that the browser holds as it
/// starts. A wait is the grace period or the idle limit. A fault is any [`Fate`] but `Fine`.
pub struct Bounds {
    policy: Policy,
    budget: Budget,
    planted: Option<Planted>,
    intents: [Intent; 7],
    /// What the browser has done before each run starts.
    histories: &'static [&'static [Intent]],
}

impl Bounds {
    /// Runs of at most this many requests, waits and faults.
    pub fn new(requests: u8, waits: u8, faults: u8, planted: Option<Planted>) -> Self {
        Self {
            policy: policy(1, WhenFull::Evict),
            budget: Budget { requests, started: Default::default(), waits, faults },
            planted,
            intents: INTENTS,
            histories: &[&[LOGIN], &[Intent::Write]],
        }
    }

    /// The same bounds, for a browser that is signed in, pending or impersonating, and for the
    /// requests that change those.
    pub fn of_identity(self) -> Self {
        let histories: &[&[Intent]] = &[
            &[LOGIN],
            &[Intent::Pending("alice")],
            &[LOGIN, Intent::Pending("alice")],
            &[LOGIN, Intent::Write, Intent::Impersonate],
        ];
        Self { intents: IDENTITY, histories, ..self }
    }

    /// The invariant that is broken in `state`, if any.
    pub fn verdict(&self, (world, _): &(World, Budget)) -> Option<&'static str> {
        world.verdict(&self.policy)
    }

    fn tamper(&self, command: &mut Command) {
        if let (Command::Write(write), Some(Planted::WriteIgnoresRevision)) =
            (&mut *command, self.planted)
        {
            write.revision = None;
        }
        let Command::Commit(commit) = command else { return };
        match self.planted {
            Some(Planted::SealIgnoresWrites) => {
                commit.updates.iter_mut().for_each(|u| u.writes = None)
            }
            Some(Planted::NoLimit) => commit.limit = None,
            _ => {}
        }
    }
}

fn plan(intent: Intent) -> Plan {
    Plan { intent, client: Client::Usual, token: Some(0) }
}

impl Model for Bounds {
    type State = (World, Budget);
    type Action = Event;

    fn init_states(&self) -> Vec<Self::State> {
        let after = |history: &&[Intent]| {
            let mut world = World::default();
            world.next_id = 100;
            history.iter().for_each(|intent| world.serve(&self.policy, plan(*intent)));
            world.apply(&self.policy, Event::Wait(RENEW));
            (world, self.budget)
        };
        self.histories.iter().map(after).collect()
    }

    fn actions(&self, (world, budget): &Self::State, actions: &mut Vec<Event>) {
        if budget.requests > 0 {
            actions.extend(self.intents.map(|intent| Event::Start(plan(intent))));
        }
        if budget.waits > 0 {
            actions.extend([GRACE, IDLE].map(Event::Wait));
        }
        let fates =
            [Fate::Fine, Fate::FailsBefore, Fate::FailsAfter, Fate::Repeated, Fate::ResponseLost];
        for index in 0..world.in_flight() {
            let fates = fates.iter().take(if budget.faults > 0 { fates.len() } else { 1 });
            actions.extend(fates.map(|fate| Event::Call(index, *fate)));
        }
    }

    fn next_state(&self, state: &Self::State, event: Event) -> Option<Self::State> {
        let (mut world, mut budget) = state.clone();
        match event {
            // Ids by intent make runs meet that differ only in the order of arrival.
            Event::Start(plan) => {
                let kind = self.intents.iter().position(|intent| *intent == plan.intent)?;
                budget.requests -= 1;
                budget.started[kind] += 1;
                world.next_id = 10 * kind as u8 + budget.started[kind];
            }
            Event::Wait(_) => budget.waits -= 1,
            Event::Call(_, Fate::Fine) | Event::Sweep => {}
            Event::Call(..) => budget.faults -= 1,
        }
        world.apply_with(&self.policy, event, |command| self.tamper(command));
        world.next_id = 0;
        world.requests.sort_by_key(|request| request.id);
        // A fault that makes no difference would only repeat runs, with less left to spend.
        if let Event::Call(index, Fate::Repeated | Fate::ResponseLost) = event
            && self.next_state(state, Event::Call(index, Fate::Fine))?.0 == world
        {
            return None;
        }
        Some((world, budget))
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("invariants", |model: &Self, state| model.verdict(state).is_none())]
    }
}

/// A Mermaid diagram of every change of state that records undergo in a small model.
pub fn diagram() -> String {
    let model = Bounds::new(2, 1, 0, None);
    let (mut queue, mut seen) = (model.init_states(), HashSet::new());
    let mut edges: BTreeMap<_, BTreeSet<&str>> = BTreeMap::new();
    while let Some(state) = queue.pop() {
        for (event, next) in model.next_steps(&state) {
            let (before, after) = (&state.0, &next.0);
            let label = match event {
                Event::Call(index, _) => before.requests[index].stage.label(),
                _ => "time",
            };
            for handle in before.table.0.keys().chain(after.table.0.keys()) {
                let edge =
                    (before.state_of(&model.policy, handle), after.state_of(&model.policy, handle));
                // A call that lands late does not cause what the time in between did.
                let expired = |world: &World| {
                    world.table.get(handle).is_some_and(|r| r.expires() <= before.now)
                };
                let overtaken = expired(before) || expired(after);
                if edge.0 != edge.1 && !overtaken {
                    edges.entry(edge).or_default().insert(label);
                }
            }
            if seen.insert(next.clone()) {
                queue.push(next);
            }
        }
    }
    let lines = edges.into_iter().map(|((from, to), labels)| {
        format!("    {from:?} --> {to:?}: {}\n", Vec::from_iter(labels).join(", "))
    });
    format!("stateDiagram-v2\n{}", lines.collect::<String>())
}
