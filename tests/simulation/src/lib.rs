//! The whole product under seeded browsers, thieves and faults, on virtual time.
//!
//! A seed draws a `plan` of features, settings and faults, and a `script` of events. The `world`
//! runs two servers with the real driver and core, and the `oracle` judges what comes of it.

mod backend;
mod browser;
mod census;
mod clicks;
mod dice;
mod errands;
mod following;
mod habits;
#[path = "../../../crates/hallpass-testkit/src/adapter/key.rs"]
mod key;
mod link;
mod manner;
mod meetings;
mod old_store;
mod oracle;
mod plan;
#[cfg(feature = "real-stores")]
pub mod real;
mod refreshes;
mod rollback;
mod script;
mod site;
#[path = "../../../crates/hallpass-core/tests/rules/table.rs"]
mod table;
mod trials;
mod world;

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

use tokio::runtime::Builder;
use tokio::task::LocalSet;

pub use crate::backend::RealStore;
use crate::dice::Dice;
use crate::meetings::Feature;
pub use crate::meetings::Meetings;
pub use crate::oracle::Promise;
use crate::plan::Plan;
use crate::script::Script;
use crate::world::World;

const LINES_SHOWN: usize = 40;

/// How one seed went.
pub struct Run {
    seed: u64,
    plan: Plan,
    events: usize,
    features: Vec<BTreeSet<Feature>>,
    /// What happened, up to the complaint.
    pub history: Vec<String>,
    /// The first promise that was broken, and how.
    pub complaint: Option<(Promise, String)>,
}

impl Run {
    /// Runs `seed`. On the table in memory, the same seed always gives the same run.
    pub fn of(seed: u64, real: Option<&RealStore>) -> Self {
        Self::without(seed, real, &[])
    }

    /// Counts the features that met in this run.
    pub fn add_to(&self, meetings: &mut Meetings) {
        self.features.iter().for_each(|features| meetings.add(features));
    }

    /// Leaves out every event of a run on the table that its complaint does not need.
    pub fn shortened(mut self) -> Self {
        let (promise, mut left_out) = (self.complaint.as_ref().map(|it| it.0), Vec::new());
        for event in (0..self.events).rev() {
            left_out.push(event);
            let shorter = Self::without(self.seed, None, &left_out);
            match shorter.complaint.as_ref().map(|it| it.0) == promise {
                true => self = shorter,
                false => drop(left_out.pop()),
            }
        }
        self
    }

    /// On a thread of its own, so that nothing is left over from another run.
    fn without(seed: u64, real: Option<&RealStore>, left_out: &[usize]) -> Self {
        let run = || {
            hallpass::make_tokens_guessable(seed);
            let runtime = Builder::new_current_thread().enable_time().start_paused(true).build();
            LocalSet::new().block_on(&runtime.unwrap(), Self::play(seed, real.cloned(), left_out))
        };
        let outcome = std::thread::scope(|scope| scope.spawn(run).join());
        outcome.unwrap_or_else(|_| panic!("seed {seed} panicked"))
    }

    async fn play(seed: u64, real: Option<RealStore>, left_out: &[usize]) -> Self {
        let mut dice = Dice::new(seed);
        let plan = Plan::draw(&mut dice);
        let (script, last) = (Script::draw(&plan, &mut dice), dice.fork());
        let (events, world) = (script.len(), Rc::new(World::new(plan.clone(), real, &mut dice)));
        world.backend.lose_everything().await;
        script.play(world.clone(), left_out, last).await;
        let oracle = world.oracle.borrow();
        let (features, history) = (oracle.features.clone(), oracle.history.clone());
        Self { seed, plan, events, features, history, complaint: oracle.complaint.clone() }
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "seed {}: {:?}", self.seed, self.plan)?;
        let skipped = self.history.len().saturating_sub(LINES_SHOWN);
        if skipped > 0 {
            writeln!(f, "({skipped} earlier lines)")?;
        }
        self.history[skipped..].iter().try_for_each(|line| writeln!(f, "{line}"))?;
        match &self.complaint {
            Some((promise, what)) => writeln!(f, "{promise:?} is broken: {what}"),
            None => writeln!(f, "no complaint"),
        }
    }
}
