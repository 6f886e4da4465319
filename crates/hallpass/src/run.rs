//! Running the core's operations against a store.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use futures_util::future::{Either, FutureExt as _, TryFutureExt as _, ready, try_join_all};
use hallpass_core::journal::{Tenure, take_memos};
use hallpass_core::ops::{Context, Operation, Outcome, Step};
use hallpass_core::store::{Command, Committed, Reply, StoreError, Written};
use hallpass_core::{Error, Event, Exchange, Timestamp};

use crate::Sessions;
use crate::clock::random;
use crate::deadline::store_call;
use crate::journal::Pending;
use crate::meter::Timer;
use crate::store::Store;

/// Each lost race is another request's win, so this many means a flood on one session or user.
const MAX_LOST_RACES: u32 = 400;
/// Enough for revoking 50 million sessions; more means a store that answers in circles.
const MAX_STEPS: u32 = 1_000_000;
const MAX_PAUSE_MICROS: u32 = 16_000;

impl Sessions {
    /// Steps `operation` to its end. The exchange is locked for steps only, never across a wait.
    pub(crate) async fn run<O: Operation>(
        &self,
        exchange: &Mutex<Exchange>,
        operation: &mut O,
    ) -> Result<O::Output, Error> {
        #[cfg(feature = "encryption")]
        let operation = &mut crate::encryption::Encrypted::new(self.keys(), operation);
        let (mut reply, mut races, known) = (None, Races::default(), self.keeper().count());
        for _ in 0..MAX_STEPS {
            let now = self.now();
            let (timer, memos, call) = match self.step(exchange, operation, reply, now, known)? {
                Step::Done(output) => return Ok(output),
                Step::Run(Command::Pause(pause)) => {
                    (_, reply) = (Box::pin(tokio::time::sleep(pause)).await, Some(Reply::Paused));
                    continue;
                }
                Step::Run(mut command) => {
                    let memos = Pending::new(self, take_memos(&mut command));
                    (Timer::start(&command), memos, self.send(command, now))
                }
            };
            let answer = store_call(self.settings().store_deadline, call).await;
            timer.stop(answer.is_ok());
            let answer = answer.map_err(|cause| self.failed(exchange, cause))?;
            memos.settle(matches!(answer, Reply::Committed(Committed::Applied(_))));
            if matches!(
                answer,
                Reply::Committed(Committed::Conflict | Committed::Full)
                    | Reply::Written(Written::Conflict)
            ) {
                Box::pin(races.lost()).await.map_err(|cause| self.failed(exchange, cause))?;
            }
            reply = Some(answer);
        }
        Err(self.failed(exchange, "the store's replies lead nowhere".into()))
    }

    pub(crate) fn failed(&self, exchange: &Mutex<Exchange>, cause: StoreError) -> Error {
        self.raise_in(exchange, |exchange| exchange.store_failed(cause.to_string()));
        Error::store(cause)
    }

    pub(crate) fn raise_in(
        &self,
        exchange: &Mutex<Exchange>,
        make: impl FnOnce(&mut Exchange) -> Event,
    ) {
        let mut exchange = lock(exchange);
        let mut event = make(&mut exchange);
        exchange.stamp(&mut event, self.now());
        drop(exchange);
        self.raise(event);
    }

    /// `known` is how many memos the journal had as the operation began.
    fn step<O: Operation>(
        &self,
        exchange: &Mutex<Exchange>,
        operation: &mut O,
        reply: Option<Reply>,
        now: Timestamp,
        known: u64,
    ) -> Outcome<O::Output> {
        let (step, events) = {
            let journal = |found: &Tenure| self.has_come_back(found, known, now);
            let mut exchange = lock(exchange);
            let mut cx = Context::new(self.policy(), &mut exchange, now, &|| {
                random().map(u64::from_be_bytes)
            });
            cx.journal = &journal;
            let (step, mut events) = (operation.step(&mut cx, reply), cx.events);
            events.iter_mut().for_each(|event| exchange.stamp(event, now));
            (step, events)
        };
        events.into_iter().for_each(|event| self.raise(event));
        step
    }
}

/// All but the load are boxed: this future is part of every handler's, which is copied and
/// allocated on every request.
pub(crate) fn dispatch(
    store: &dyn Store,
    command: Command,
) -> impl Future<Output = Result<Reply, StoreError>> {
    Either::Right(match command {
        Command::Load(load) => return Either::Left(store.load(load).map_ok(Reply::Loaded)),
        Command::LoadMany(loads) => try_join_all(loads.into_iter().map(|load| store.load(load)))
            .map_ok(Reply::LoadedMany)
            .boxed(),
        Command::Write(write) => store.write(write).map_ok(Reply::Written).boxed(),
        Command::Commit(commit) => store.commit(commit).map_ok(Reply::Committed).boxed(),
        Command::List(owner) => store.list(owner).map_ok(Reply::Listed).boxed(),
        Command::Scan(from) => in_turn(store.scan(from)).map_ok(Reply::Scanned).boxed(),
        Command::Time(shard) => {
            async move { store.capabilities().time(shard).await.map(Reply::Time) }.boxed()
        }
        Command::Pause(_) => ready(Err("a pause is no call to a store".into())).boxed(),
    })
}

/// A store in memory never makes a call wait, and a walk through all of it would keep the thread.
async fn in_turn<T>(call: impl Future<Output = T>) -> T {
    tokio::task::yield_now().await;
    call.await
}

/// Counts an operation's lost races, and spreads the losers out.
#[derive(Default)]
pub(crate) struct Races(u32);

impl Races {
    pub(crate) async fn lost(&mut self) -> Result<(), StoreError> {
        self.0 += 1;
        if self.0 > MAX_LOST_RACES {
            return Err("too many requests are changing the same session or user at once".into());
        }
        // What was read goes stale in a pause, so the attempt after one only serves to read again.
        if self.0.is_multiple_of(2) {
            let longest = (self.0 * 1000).min(MAX_PAUSE_MICROS);
            let micros = random().map_or(0, u32::from_be_bytes) % longest;
            tokio::time::sleep(Duration::from_micros(micros.into())).await;
        }
        Ok(())
    }
}

/// A panic elsewhere must not cost a request its response.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
