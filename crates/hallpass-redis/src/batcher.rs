//! Sending the loads that are waiting at one moment in one batch for each server.
//!
//! No load waits for a timer or for another's reply, so each still costs one round trip. One that
//! its batch cannot answer is sent again by itself, which follows redirects and reports errors.

use std::mem;
use std::pin::pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use futures_util::future::{Either, select};
use hallpass::store::{Load, Record, Shard};
use redis::{Cmd, ErrorKind, RedisResult, Value};
use tokio::sync::watch;

use crate::batch::{self, Answer, Batch, Reach};
use crate::filings::Filings;
use crate::history::History;
use crate::layout::{Filing, Keys};
use crate::node::Node;
use crate::plain::Form;
use crate::router::Router;
use crate::{reply, survey};

/// A full batch leaves at once, so that Redis works on it while the app reads further requests.
/// Longer ones save Redis little more, and leave each of the two waiting for the other.
const FULL: usize = 16;
const BETWEEN_TRIALS: Duration = Duration::from_secs(2);

/// A batch's answers, from which each load takes its own. One channel serves them all.
type Answers = Mutex<RedisResult<Vec<Answer>>>;

pub(crate) struct Batcher {
    router: Arc<Router>,
    keys: Arc<Keys>,
    history: Arc<History>,
    /// Whether the server takes the plain commands of a load without a touch.
    takes_plain: bool,
    state: Mutex<State>,
}

struct State {
    /// The batches that have not been sent, at most one for each server.
    gathering: Vec<Gathering>,
    /// It only ever narrows.
    reach: Reach,
    transactions: Transactions,
    filings: Filings,
    begun: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Transactions {
    /// The server refused one at start-up.
    Never,
    Sent,
    /// One has failed. That may have been an outage, or a new proxy that closes the connection at
    /// each, so they are tried out again on a connection of their own, from this time on.
    Paused(Instant),
}

struct Gathering {
    /// Tells it from the server's next batch.
    number: u64,
    node: Arc<Node>,
    loads: Vec<(Load, Option<Filing>)>,
    answers: watch::Sender<Answers>,
}

/// The duty to send a batch unless it fills up. If its task never runs, dropping it fails the waiters.
struct Duty {
    batcher: Arc<Batcher>,
    number: u64,
}

impl Batcher {
    /// Tries out which commands the server of `shard` takes.
    pub(crate) async fn new(
        router: Arc<Router>,
        keys: Arc<Keys>,
        history: Arc<History>,
        reach: Reach,
        shard: Shard,
    ) -> Arc<Self> {
        let takes = |form| survey::takes(form, &router, &keys, shard);
        let takes_plain = takes(Form::Pairs).await;
        let transacts = takes_plain && reach == Reach::Server && takes(Form::Transaction).await;
        let transactions = if transacts { Transactions::Sent } else { Transactions::Never };
        let (gathering, filings) = Default::default();
        let state = Mutex::new(State { gathering, reach, transactions, filings, begun: 0 });
        Arc::new(Self { router, keys, history, takes_plain, state })
    }

    pub(crate) async fn load(self: &Arc<Self>, load: Load) -> RedisResult<Option<Record>> {
        let (mut answers, place) = self.enqueue(load)?;
        answers.changed().await.map_err(|_| (ErrorKind::Io, "the load was dropped"))?;
        let answer = match &mut *lock(&answers.borrow()) {
            Ok(all) => all.get_mut(place).map(mem::take).unwrap_or_default(),
            Err(error) => return Err(error.clone()),
        };
        let value = match answer {
            Answer::Read(record) => Value::BulkString(record),
            Answer::Loaded(value) => value,
            Answer::Doubtful => Box::pin(self.alone(load, true)).await?,
            Answer::Again => Box::pin(self.alone(load, false)).await?,
        };
        let mut record = reply::record(load.handle, value)?;
        // The script returns the record as it found it.
        if let (Some(touch), Some(record)) = (load.touch, &mut record) {
            touch.apply(record);
        }
        Ok(record)
    }

    async fn alone(&self, load: Load, was_missed: bool) -> RedisResult<Value> {
        let (shard, call) = (load.handle.shard(), batch::script(&self.keys, &[load]));
        let mut reply = self.router.call(shard, &call).await?;
        // A replay wants no data, and is what the others are waiting for.
        if load.data && self.history.settle(shard).await? {
            reply = self.router.call(shard, &call).await?;
        }
        let value = reply::array(reply, Some(1))?.pop().unwrap_or_default();
        let mut state = lock(&self.state);
        state.filings.learn(load.handle, &value);
        if was_missed && value != Value::Nil {
            state.reach = Reach::Shard;
        }
        Ok(value)
    }

    /// Gives the channel of the load's batch, and its place in that.
    fn enqueue(self: &Arc<Self>, load: Load) -> RedisResult<(watch::Receiver<Answers>, usize)> {
        let (node, mut state) = (self.router.primary(load.handle.shard())?, lock(&self.state));
        let filing = match load.touch {
            None if self.takes_plain => state.filings.guess(load.handle, load.data),
            _ => None,
        };
        let (mut batch, is_new) = match state.take(|batch| Arc::ptr_eq(&batch.node, &node)) {
            Some(batch) => (batch, false),
            None => (state.begin(node), true),
        };
        let place = (batch.answers.subscribe(), batch.loads.len());
        batch.loads.push((load, filing));
        // The futures are boxed, because spawning copies one several times.
        if batch.loads.len() == FULL {
            drop(state);
            tokio::spawn(Box::pin(self.clone().send(batch)));
        } else {
            let number = batch.number;
            state.gathering.push(batch);
            drop(state);
            if is_new {
                tokio::spawn(Box::pin(Duty { batcher: self.clone(), number }.discharge()));
            }
        }
        Ok(place)
    }

    async fn send(self: Arc<Self>, Gathering { node, loads, answers, .. }: Gathering) {
        let (reach, may_transact) = self.ways();
        let batch = Batch::new(&loads, reach, may_transact);
        let commands = batch.commands(&self.keys);
        // A transaction may be what closed the connection, and would close the next one too.
        let replies = node.query_all(&commands, batch.form == Form::Pairs);
        let shard = loads.first().map_or(Shard::FIRST, |(load, _)| load.handle.shard());
        let key = |command: &mut Cmd| _ = command.arg(self.keys.index(shard));
        let replies = match batch.has_scripts() {
            true => Either::Left(self.router.beside_a_write(&node, key, replies)),
            false => Either::Right(replies),
        };
        // Giving up with the last waiter keeps tasks from piling up while the server hangs.
        let Either::Left((replies, _)) = select(pin!(replies), pin!(answers.closed())).await else {
            return;
        };
        if replies.iter().flatten().any(batch::crosses_slots) {
            lock(&self.state).reach = Reach::Shard;
        }
        let outcome = match replies.map(|replies| batch.answers(replies)) {
            Ok(Some(mut found)) => {
                lock(&self.state).learn(&loads, &found);
                if self.history.doubts(&node) {
                    let wanted = found.iter_mut().zip(&loads).filter(|(_, (load, _))| load.data);
                    wanted.for_each(|(answer, _)| *answer = Answer::Again);
                }
                Ok(found)
            }
            Err(error) if batch.form == Form::Pairs => Err(error),
            // Without an answer, each load is sent again.
            _ => {
                lock(&self.state).transactions = Transactions::paused();
                Ok(Vec::new())
            }
        };
        drop(answers.send_replace(outcome.into()));
    }

    /// How far a script reaches, and whether a transaction may be sent. Starts a trial that is due.
    fn ways(self: &Arc<Self>) -> (Reach, bool) {
        let mut state = lock(&self.state);
        let (reach, transactions) = (state.reach, state.transactions);
        if let (Reach::Server, Transactions::Paused(until)) = (reach, transactions)
            && until <= Instant::now()
        {
            state.transactions = Transactions::paused();
            drop(state);
            tokio::spawn(self.clone().try_transaction());
        }
        (reach, transactions == Transactions::Sent)
    }

    async fn try_transaction(self: Arc<Self>) {
        if survey::takes(Form::Transaction, &self.router, &self.keys, Shard::FIRST).await {
            lock(&self.state).transactions = Transactions::Sent;
        }
    }
}

impl Transactions {
    fn paused() -> Self {
        Self::Paused(Instant::now() + BETWEEN_TRIALS)
    }
}

impl State {
    fn begin(&mut self, node: Arc<Node>) -> Gathering {
        let answers = watch::Sender::new(Mutex::new(Ok(Vec::new())));
        let next = self.begun.wrapping_add(1);
        let number = mem::replace(&mut self.begun, next);
        Gathering { number, node, loads: Vec::with_capacity(FULL), answers }
    }

    fn take(&mut self, is_meant: impl Fn(&Gathering) -> bool) -> Option<Gathering> {
        let place = self.gathering.iter().position(is_meant)?;
        Some(self.gathering.swap_remove(place))
    }

    fn learn(&mut self, loads: &[(Load, Option<Filing>)], answers: &[Answer]) {
        for ((load, _), answer) in loads.iter().zip(answers) {
            match answer {
                Answer::Loaded(value) => self.filings.learn(load.handle, value),
                Answer::Read(record) if !load.data => self.filings.weigh(load.handle, record),
                _ => {}
            }
        }
    }
}

impl Duty {
    async fn discharge(self) {
        // Lets the requests that are ready add their loads, and then those that came meanwhile.
        tokio::task::yield_now().await;
        tokio::task::yield_now().await;
        if let Some(batch) = self.take() {
            self.batcher.clone().send(batch).await;
        }
    }

    fn take(&self) -> Option<Gathering> {
        lock(&self.batcher.state).take(|batch| batch.number == self.number)
    }
}

impl Drop for Duty {
    fn drop(&mut self) {
        self.take();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
