//! What every operation is, and the commands that most of them give.

use alloc::vec::Vec;
use core::fmt;

use crate::error::{Error, ErrorKind};
use crate::event::Event;
use crate::exchange::state::Exchange;
use crate::formats::clock::Timestamp;
use crate::formats::digest::Digest;
use crate::formats::names::{Handle, Owner, Realm, Shard};
use crate::formats::token::Token;
use crate::machine::{Entry, Found};
use crate::policy::Policy;
use crate::store::command::{Command, Reply};
use crate::store::commit::Commit;
use crate::store::load::Load;
use crate::store::memo::Tenure;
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

/// The result of an operation inside another. Until there is one, this returns the inner
/// operation's command from the outer one's step, after doing `meanwhile`.
macro_rules! done {
    ($step:expr $(, $meanwhile:expr)?) => {
        match $step {
            Step::Done(output) => output,
            Step::Run(command) => {
                $($meanwhile;)?
                return Ok(Step::Run(command));
            }
        }
    };
}
pub(crate) use done;

/// The world, as one step sees it.
pub struct Context<'a> {
    /// Today's policy.
    pub policy: &'a Policy,
    /// The request that the operation belongs to.
    pub exchange: &'a mut Exchange,
    /// The time of this step.
    pub now: Timestamp,
    /// The events that the step raised, for the driver to pass on.
    pub events: Vec<Event>,
    /// Whether this server had ended what a record shows before the operation began.
    pub journal: &'a dyn Fn(&Tenure) -> bool,
    /// A secret for the handles of fences, where the store must not confirm a guessed user id.
    pub(crate) disguise: Option<Digest>,
    random: &'a dyn Fn() -> Result<u64, Error>,
}

impl<'a> Context<'a> {
    /// The context of a step at `now`. `random` must give 64 fresh bits from a cryptographic generator at
    /// each call, and is called only for a change to the store.
    pub fn new(
        policy: &'a Policy,
        exchange: &'a mut Exchange,
        now: Timestamp,
        random: &'a dyn Fn() -> Result<u64, Error>,
    ) -> Self {
        Self {
            policy,
            exchange,
            now,
            events: Vec::new(),
            journal: &|_| false,
            disguise: None,
            random,
        }
    }

    pub(crate) fn revision(&self) -> Result<u64, Error> {
        (self.random)()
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
        match Found::of(self.policy, record, self.now) {
            Found::Live(entry) if self.has_come_back(&entry) => Found::Expired(entry),
            found => found,
        }
    }

    /// Whether the store has lost the change that ended `entry`.
    pub(crate) fn has_come_back(&self, entry: &Entry) -> bool {
        (self.journal)(&entry.tenure())
    }

    /// What a presented token has led to. Its realm's revocations would miss a body of another.
    pub(crate) fn found_by(&self, token: &Token, record: Option<Record>) -> Found {
        match self.found(record) {
            Found::Live(it) | Found::Settling(it) | Found::Expired(it)
                if it.has_other_name(self.policy) =>
            {
                Found::OtherApps
            }
            Found::Live(it) | Found::Settling(it) if it.body.fields.realm != token.realm => {
                Found::Unreadable(it.record)
            }
            found => found,
        }
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("exchange", self.exchange).finish_non_exhaustive()
    }
}

pub(crate) fn load<T>(handle: Handle, data: bool) -> Outcome<T> {
    Ok(Step::Run(Command::Load(Load { data, ..Load::new(handle) })))
}

pub(crate) fn load_many<T>(handles: impl IntoIterator<Item = Handle>, data: bool) -> Outcome<T> {
    let loads = handles.into_iter().map(|handle| Load { data, ..Load::new(handle) });
    Ok(Step::Run(Command::LoadMany(loads.collect())))
}

/// Lists `owner`'s records even if this server lacks the key of some.
pub(crate) fn list_without_keys<T>(cx: &mut Context<'_>, owner: Owner) -> Outcome<T> {
    cx.exchange.lists_without_keys = true;
    Ok(Step::Run(Command::List(owner)))
}

/// Waits until the replicas of `shard`'s server have all that it has. An earlier attempt may have
/// made a change, and then failed to reach them.
pub(crate) fn await_replicas<T>(cx: &Context<'_>, shard: Shard) -> Outcome<T> {
    commit(Commit { revokes: true, ..Commit::new(shard, cx.now) })
}

pub(crate) fn commit<T>(commit: Commit) -> Outcome<T> {
    Ok(Step::Run(Command::Commit(commit)))
}

pub(crate) fn unexpected<T>() -> Result<T, Error> {
    Err(Error::store("the store's reply does not answer the command"))
}
