//! Passing commands through the core's ledger, and writing the touches that it has put off.

use std::ops::ControlFlow;
use std::pin::pin;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, Weak};
use std::time::Duration;

use futures_util::future::{Either, FutureExt as _, TryFutureExt as _, ready, select};
use futures_util::stream::{self, StreamExt as _};
use hallpass_core::activity::{Fallback, Ledger, Relay};
use hallpass_core::ops::Step;
use hallpass_core::store::{Command, Reply, Shard, StoreError};
use hallpass_core::{Error, Handle, Timestamp};

use crate::Sessions;
use crate::deadline::store_call;
use crate::run::{dispatch, lock};

/// Enough for a store to fill its batches, and few enough that requests do not queue behind them.
const WRITES_AT_ONCE: usize = 128;
/// Each miss is another request's change of the guard.
const ATTEMPTS: usize = 4;

/// The store's reply for the relay to go on with, or a fallback's for the operation.
type Answer = Result<ControlFlow<Reply, Reply>, StoreError>;

/// `None` once it is known that the store or the settings want every touch written at once.
#[derive(Default)]
pub(crate) struct Activity(OnceLock<Option<Touches>>);

struct Touches {
    period: Duration,
    state: Mutex<State>,
}

struct State {
    ledger: Ledger,
    /// Alive while a task writes behind. A runtime that shuts down takes its task with it.
    writer: Weak<()>,
}

impl Sessions {
    /// Waits for this server's revocations and [refreshes](crate::Session::refresh), and writes the
    /// activity that it has not yet stored. Call it at a graceful shutdown, after the last request.
    ///
    /// Without it, a session that was used just before the shutdown can end early, by at most
    /// [`activity_resolution`](crate::Settings::activity_resolution), or by more if the store
    /// was locked at the time.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let server = async {};
    /// server.await; // Ends once the last response has left.
    /// assert!(sessions.flush().await.is_ok());
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Store`](crate::ErrorKind::Store) if any call fails. What was not written is
    /// kept, so it can be repeated. A store that hangs makes it slow, so give it a timeout.
    pub async fn flush(&self) -> Result<(), Error> {
        self.flights().all_ended().await;
        let Some(touches) = self.touches() else { return Ok(()) };
        let handles = touches.lock().ledger.unwritten_touches().collect();
        // One server of a Cluster that is down must not keep the others from being written.
        let failures = self.write_all(touches, handles);
        let failure = failures.fold(None, |first, new| ready(first.or(Some(new)))).await;
        failure.map_or(Ok(()), |cause| Err(self.failed(&Mutex::default(), cause)))
    }

    /// Gets an operation's command to the store.
    pub(crate) fn send(
        &self,
        command: Command,
        now: Timestamp,
    ) -> impl Future<Output = Result<Reply, StoreError>> {
        match self.touches() {
            Some(touches) => Either::Left(self.relay(touches, command, now)),
            None => Either::Right(dispatch(self.store(), command)),
        }
    }

    fn touches(&self) -> Option<&Touches> {
        let open = || {
            let period = Ledger::period(self.settings())?;
            self.store().capabilities().reads_without_writing.then(|| {
                let state = State { ledger: Ledger::new(self.settings()), writer: Weak::new() };
                Touches { period, state: Mutex::new(state) }
            })
        };
        self.activity().0.get_or_init(open).as_ref()
    }

    fn relay<'a>(
        &'a self,
        touches: &'a Touches,
        command: Command,
        now: Timestamp,
    ) -> impl Future<Output = Result<Reply, StoreError>> {
        let (mut relay, command) = Relay::start(&touches.lock().ledger, command, now);
        let mut call = self.call(touches, &relay, command);
        async move {
            loop {
                let reply = match call.await? {
                    ControlFlow::Continue(reply) => reply,
                    ControlFlow::Break(instead) => return Ok(instead),
                };
                let step =
                    self.with_ledger(touches, |ledger, now| relay.resume(ledger, reply, now));
                call = match step {
                    Step::Run(command) => self.call(touches, &relay, command),
                    Step::Done(reply) => return Ok(reply),
                };
            }
        }
    }

    fn call<'a>(
        &'a self,
        touches: &'a Touches,
        relay: &Relay,
        command: Command,
    ) -> impl Future<Output = Answer> + use<'a> {
        match relay.fallback() {
            None => Either::Left(dispatch(self.store(), command).map_ok(ControlFlow::Continue)),
            // Boxed, so that the futures of reads stay small.
            Some(fallback) => Either::Right(self.call_or(touches, command, fallback).boxed()),
        }
    }

    /// The call goes on beside its fallback, which may be no faster and may not do.
    async fn call_or(&self, touches: &Touches, command: Command, fallback: Fallback) -> Answer {
        let instead = async {
            let read = match fallback.read() {
                Some(load) => self.store().load(load).await.ok()?,
                None => None,
            };
            self.with_ledger(touches, |ledger, now| fallback.reply(ledger, read, now))
        };
        let Some(patience) = fallback.patience(self.settings()) else {
            return Ok(ControlFlow::Break(instead.await.ok_or("the call was not sent")?));
        };
        let (mut call, mut instead) = (pin!(dispatch(self.store(), command)), pin!(instead));
        let outcome = match tokio::time::timeout(patience, &mut call).await {
            Ok(outcome) => outcome,
            Err(_) => match select(call, &mut instead).await {
                Either::Left((outcome, _)) => outcome,
                Either::Right((Some(reply), _)) => return Ok(ControlFlow::Break(reply)),
                Either::Right((None, call)) => return call.await.map(ControlFlow::Continue),
            },
        };
        let cause = match outcome {
            Ok(reply) => return Ok(ControlFlow::Continue(reply)),
            Err(cause) => cause,
        };
        let Some(reply) = instead.await else { return Err(cause) };
        self.failed(&Mutex::default(), cause);
        Ok(ControlFlow::Break(reply))
    }

    /// Changes the ledger, and sees to it that a task writes behind.
    fn with_ledger<T>(
        &self,
        touches: &Touches,
        change: impl FnOnce(&mut Ledger, Timestamp) -> T,
    ) -> T {
        let (now, mut state) = (self.now(), touches.lock());
        let outcome = change(&mut state.ledger, now);
        if state.writer.strong_count() == 0 && !state.ledger.is_empty() {
            let alive = Arc::new(());
            state.writer = Arc::downgrade(&alive);
            drop(state);
            tokio::spawn(self.outside_realms().write_behind(alive));
        }
        outcome
    }

    /// Runs while the ledger holds anything, and flushes it if the app drops its `Sessions`.
    async fn write_behind(self, _alive: Arc<()>) {
        let Some(touches) = self.touches() else { return };
        loop {
            tokio::time::sleep(touches.period).await;
            if self.is_last_clone() {
                self.flush().await.ok();
                return;
            }
            let (now, mut due) = (self.now(), Vec::new());
            for shard in Shard::FIRST.onwards() {
                touches.lock().ledger.sweep(shard, now, &mut due);
            }
            // One server that is down must not keep the others' sessions waiting.
            let first =
                self.write_all(touches, due).fold(None, |first, new| ready(first.or(Some(new))));
            if let Some(cause) = first.await {
                self.failed(&Mutex::default(), cause);
            }
            let mut state = touches.lock();
            if state.ledger.is_empty() {
                state.writer = Weak::new();
                return;
            }
        }
    }

    /// The failures. A touch that was not written stays in the ledger.
    fn write_all(
        &self,
        touches: &Touches,
        handles: Vec<Handle>,
    ) -> impl stream::Stream<Item = StoreError> + Unpin {
        let writes = stream::iter(handles).map(move |handle| self.write_touch(touches, handle));
        writes.buffer_unordered(WRITES_AT_ONCE).filter_map(|written| ready(written.err()))
    }

    async fn write_touch(&self, touches: &Touches, handle: Handle) -> Result<(), StoreError> {
        let deadline = self.settings().store_deadline;
        for _ in 0..ATTEMPTS {
            let Some(load) = touches.lock().ledger.touch_to_write(handle) else { return Ok(()) };
            let record = store_call(deadline, self.store().load(load)).await?;
            if touches.lock().ledger.touch_written(&load, record.as_ref()) {
                return Ok(());
            }
        }
        Err("a session kept changing while its activity was being written".into())
    }
}

impl Touches {
    fn lock(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }
}
