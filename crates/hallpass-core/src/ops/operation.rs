//! What every operation is, and the commands that most of them give.

use alloc::vec::Vec;

use crate::error::{Error, ErrorKind};
use crate::event::Event;
use crate::exchange::state::Exchange;
use crate::formats::clock::Timestamp;
use crate::formats::names::{Handle, Owner, Realm};
use crate::formats::token::Token;
use crate::machine::Found;
use crate::policy::Policy;
use crate::store::command::{Command, Reply};
use crate::store::commit::Commit;
use crate::store::load::Load;
use crate::store::record::Record;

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

    /// Work outside any request is in the policy's realm, unless it was given another.
    pub(crate) fn realm(&self) -> Option<Realm> {
        self.exchange.realm.or(self.policy.realm)
    }

    pub(crate) fn owner(&self, user: &str) -> Owner {
        Owner::within(self.realm(), user)
    }

    /// Gives the operation up as a failed store call would.
    pub(crate) fn fail(&mut self, why: &'static str) -> Error {
        self.events.push(self.exchange.store_failed(why.into()));
        Error::new(ErrorKind::Store, why)
    }

    pub(crate) fn found(&self, record: Option<Record>) -> Found {
        Found::of(self.policy, record, self.now)
    }

    /// What a presented token has led to. Its realm's revocations would miss a body of another.
    pub(crate) fn found_by(&self, token: &Token, record: Option<Record>) -> Found {
        match self.found(record) {
            Found::Live(it) | Found::Settling(it) if it.body.fields.realm != token.realm => {
                Found::Unreadable(it.record)
            }
            found => found,
        }
    }
}

pub(crate) fn load<T>(handle: Handle, data: bool) -> Outcome<T> {
    Ok(Step::Run(Command::Load(Load { data, ..Load::new(handle) })))
}

pub(crate) fn load_many<T>(handles: impl IntoIterator<Item = Handle>, data: bool) -> Outcome<T> {
    let loads = handles.into_iter().map(|handle| Load { data, ..Load::new(handle) });
    Ok(Step::Run(Command::LoadMany(loads.collect())))
}

pub(crate) fn commit<T>(commit: Commit) -> Outcome<T> {
    Ok(Step::Run(Command::Commit(commit)))
}

pub(crate) fn unexpected<T>() -> Result<T, Error> {
    Err(Error::store("the store's reply does not answer the command"))
}
