//! The operations: each is a short conversation with a store.
//!
//! A driver calls [`Operation::step`], runs the [`Command`] that comes back, and calls it again
//! with the [`Reply`], until it is done. Operations have no failure paths. When a store call
//! fails, or the client goes away, the driver drops the operation: every step leaves the store
//! safe.
//!
//! A request runs [`Lookup`] before any other, and [`Renew`] last, one operation at a time. An
//! operation that loses a race tries again, so a driver should bound its steps.

mod cap;
mod end;
mod health;
pub(crate) mod login;
mod lookup;
mod renew;
mod roles;
pub(crate) mod users;
mod write;

use alloc::vec::Vec;

pub use self::end::{Logout, Revoke};
pub use self::health::Health;
pub use self::login::SignIn;
pub use self::lookup::{Activity, Lookup, Watch};
pub use self::renew::Renew;
pub use self::roles::SetRoles;
pub use self::users::{List, RevokeEveryone, RevokeUser};
pub use self::write::{SetData, Stored};
use crate::machine::Found;
use crate::store::{Command, Commit, Load, Record, Reply};
use crate::{Error, Event, Exchange, Handle, Policy, Timestamp};

/// A conversation with a store, advanced one reply at a time.
pub trait Operation {
    /// What it results in.
    type Output;

    /// Takes the reply to the last command, or `None` at the start, and says what comes next.
    ///
    /// # Errors
    /// Whatever refuses the request. The operation is then over.
    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<Self::Output>;
}

/// The result of one step.
pub type Outcome<T> = Result<Step<T>, Error>;

/// What comes next in an [`Operation`].
#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "a step is matched at once, never kept")]
pub enum Step<T> {
    /// Run this, and step again with its reply.
    Run(Command),
    /// The operation is over.
    Done(T),
}

/// The world, as one step sees it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Context<'a> {
    /// Today's policy.
    pub policy: &'a Policy,
    /// The request that the operation belongs to.
    pub exchange: &'a mut Exchange,
    /// The time of this step.
    pub now: Timestamp,
    /// The events that the step raised, for the driver to pass on.
    pub events: Vec<Event>,
}

impl<'a> Context<'a> {
    /// The context of a step at `now`.
    pub fn new(policy: &'a Policy, exchange: &'a mut Exchange, now: Timestamp) -> Self {
        Self { policy, exchange, now, events: Vec::new() }
    }

    fn found(&self, record: Option<Record>) -> Found {
        Found::of(self.policy, record, self.now)
    }
}

fn load<T>(handle: Handle, data: bool) -> Outcome<T> {
    Ok(Step::Run(Command::Load(Load { data, ..Load::new(handle) })))
}

fn load_many<T>(handles: impl IntoIterator<Item = Handle>, data: bool) -> Outcome<T> {
    let loads = handles.into_iter().map(|handle| Load { data, ..Load::new(handle) });
    Ok(Step::Run(Command::LoadMany(loads.collect())))
}

fn commit<T>(commit: Commit) -> Outcome<T> {
    Ok(Step::Run(Command::Commit(commit)))
}

fn unexpected<T>() -> Result<T, Error> {
    Err(Error::store("the store's reply does not answer the command"))
}
