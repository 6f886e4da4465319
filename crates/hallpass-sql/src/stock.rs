//! A store's own connections: opening them, queueing for them and retiring them.
//!
//! They are not kept in sqlx's pool. That pings each connection as it comes back, which doubles a
//! read's round trips, and with no timeout, so that a server which has gone silent keeps the place
//! for good.

use std::pin::pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use futures_util::future::BoxFuture;
use hallpass::store::StoreError;
use sqlx::Connection as _;
use tokio::sync::{Notify, Semaphore, SemaphorePermit, watch};
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep, timeout};

use crate::{Connection, Dialect, Limits};

/// How long a connection that should be idle gets to answer.
pub(crate) const ANSWER_WITHIN: Duration = Duration::from_millis(500);
/// A connection that has just been used is not tested, which would double a read's round trips.
const TEST_AFTER: Duration = Duration::from_millis(500);
const MAX_IDLE: Duration = Duration::from_secs(10 * 60);
const MAX_AGE: Duration = Duration::from_secs(30 * 60);
/// How long the store makes do with what it has, once the server has refused it another.
const MAKE_DO_FOR: Duration = Duration::from_secs(1);
/// How often a call that is waiting looks whether another connection may be opened.
const LOOK_EVERY: Duration = Duration::from_millis(10);

type Open<D> = Box<dyn Fn() -> BoxFuture<'static, Result<Connection<D>, StoreError>> + Send + Sync>;

pub(crate) struct Stock<D: Dialect> {
    open: Open<D>,
    limits: Limits,
    /// A permit for each idle connection, so that calls get them in the order in which they asked.
    available: Semaphore,
    connections: Count,
    attempts: Count,
    writers: Count,
    /// Writers wait here in order, and the first of them for `writer_left`.
    writers_queue: tokio::sync::Mutex<()>,
    writer_left: Arc<Notify>,
    state: Mutex<State<D>>,
    losses: watch::Sender<u64>,
}

struct State<D: Dialect> {
    /// The last was used last.
    idle: Vec<Idle<D>>,
    last_attempt: Instant,
    make_do_until: Instant,
}

pub(crate) struct Own<D: Dialect> {
    pub(crate) connection: Connection<D>,
    opened: Instant,
    _counted: Count,
}

struct Idle<D: Dialect> {
    own: Own<D>,
    since: Instant,
    is_doubted: bool,
}

/// The right to write on one of the open connections.
pub(crate) struct Writer {
    counted: Option<Count>,
    left: Arc<Notify>,
}

/// Counts its clones, so that whatever is dropped is no longer counted.
#[derive(Clone, Default)]
struct Count(Arc<()>);

impl<D: Dialect> Stock<D> {
    pub(crate) async fn start(
        limits: Limits,
        open: Open<D>,
        losses: watch::Sender<u64>,
    ) -> Result<Arc<Self>, StoreError> {
        let now = Instant::now();
        let state = State { idle: Vec::new(), last_attempt: now, make_do_until: now }.into();
        let (connections, attempts, writers, writers_queue, writer_left) = Default::default();
        let stock = Arc::new(Self {
            open,
            limits,
            available: Semaphore::new(0),
            connections,
            attempts,
            writers,
            writers_queue,
            writer_left,
            state,
            losses,
        });
        stock.add().await.map(|()| stock)
    }

    /// Waits until one more writer would leave an open connection to reads, or would be the only one.
    ///
    /// The server may allow fewer than the store's limit, and a lock would have writers take them all.
    pub(crate) async fn admit_writer(self: &Arc<Self>) -> Writer {
        let _first = self.writers_queue.lock().await;
        while self.writers.get() >= self.connections.get().saturating_sub(1).max(1) {
            let attempt = async {
                match self.attempt() {
                    Some(attempt) => drop(attempt.await),
                    None => sleep(LOOK_EVERY).await,
                }
            };
            tokio::select! {
                () = self.writer_left.notified() => {}
                () = attempt => {}
            }
        }
        Writer { counted: Some(self.writers.clone()), left: self.writer_left.clone() }
    }

    /// The first connection to be free, whether it is a new one or another call's.
    pub(crate) async fn take(self: &Arc<Self>) -> Result<Own<D>, StoreError> {
        loop {
            match self.available.try_acquire() {
                Ok(permit) => permit.forget(),
                Err(_) => Box::pin(self.queue()).await?.forget(),
            }
            let Some(Idle { mut own, since, is_doubted }) = self.state().idle.pop() else {
                continue;
            };
            if !is_doubted && since.elapsed() < TEST_AFTER {
                return Ok(own);
            }
            match timeout(ANSWER_WITHIN, own.connection.ping()).await {
                Ok(Ok(())) => return Ok(own),
                Ok(Err(_)) => self.doubt_idle(),
                Err(_) => self.close_idle(),
            }
            self.losses.send_modify(|count| *count += 1);
        }
    }

    /// Takes back a connection that is in good order.
    ///
    /// An old one stays until a new one has been opened, unless it takes up the last of the room.
    pub(crate) fn keep(self: &Arc<Self>, own: Own<D>) {
        let is_old = own.is_old();
        if is_old && self.connections.get() >= self.limits.size {
            return own.close();
        }
        self.put(own);
        self.retire(usize::MAX, |idle| idle.since.elapsed() > MAX_IDLE);
        if is_old {
            self.attempt();
        }
    }

    /// Has each idle connection tested before its next use.
    pub(crate) fn doubt_idle(&self) {
        self.state().idle.iter_mut().for_each(|idle| idle.is_doubted = true);
    }

    /// When one connection has gone silent or read-only, the others were most likely made to the
    /// same server, and finding that out one by one would cost a request each.
    pub(crate) fn close_idle(&self) {
        self.retire(usize::MAX, |_| true);
    }

    /// Fails only when a connection cannot be opened and there is none to wait for.
    async fn queue(self: &Arc<Self>) -> Result<SemaphorePermit<'_>, StoreError> {
        let mut turn = pin!(self.available.acquire());
        loop {
            let attempt = async {
                let Some(attempt) = self.attempt() else {
                    sleep(LOOK_EVERY).await;
                    return Ok(());
                };
                attempt.await?
            };
            tokio::select! {
                biased;
                permit = &mut turn => return Ok(permit?),
                outcome = attempt => if self.connections.get() == 0 { outcome? },
            }
        }
    }

    /// Starts to open a connection, if that may be done now. It goes on when nobody waits for it.
    ///
    /// Attempts are spread over the timeout, so that those at an address which has gone away never
    /// take up all the room.
    fn attempt(self: &Arc<Self>) -> Option<JoinHandle<Result<(), StoreError>>> {
        let (mut state, now, Limits { size, connect_timeout }) =
            (self.state(), Instant::now(), self.limits);
        let (connections, attempts) = (self.connections.get(), self.attempts.get());
        if connections + attempts >= size
            || (attempts > 0 && now < state.last_attempt + connect_timeout.div_f64(size as f64))
            || (connections > 0 && now < state.make_do_until)
        {
            return None;
        }
        state.last_attempt = now;
        let (this, counted) = (self.clone(), self.attempts.clone());
        drop(state);
        Some(tokio::spawn(async move {
            let outcome = this.add().await;
            if let (Err(error), have @ 1..) = (&outcome, this.connections.get()) {
                this.state().make_do_until = Instant::now() + MAKE_DO_FOR;
                tracing::warn!(target: "hallpass", %error, have, "no more connections could be opened");
            }
            drop(counted);
            outcome
        }))
    }

    async fn add(&self) -> Result<(), StoreError> {
        let limit = self.limits.connect_timeout;
        let late = |_| format!("no connection within the `connect_timeout` of {limit:?}");
        let connection = timeout(limit, (self.open)()).await.map_err(late)??;
        self.put(Own { connection, opened: Instant::now(), _counted: self.connections.clone() });
        self.retire(1, |idle| idle.own.is_old());
        Ok(())
    }

    fn put(&self, own: Own<D>) {
        self.state().idle.push(Idle { own, since: Instant::now(), is_doubted: false });
        self.available.add_permits(1);
    }

    /// Closes up to `most` idle connections that are `due`, but none that a call has been promised.
    fn retire(&self, most: usize, due: impl Fn(&Idle<D>) -> bool) {
        let is_spare = || self.available.try_acquire().map(SemaphorePermit::forget).is_ok();
        let mut state = self.state();
        let retired = state.idle.extract_if(.., |idle| due(idle) && is_spare());
        retired.take(most).for_each(|idle| idle.own.close());
    }

    fn state(&self) -> MutexGuard<'_, State<D>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<D: Dialect> Own<D> {
    fn is_old(&self) -> bool {
        self.opened.elapsed() > MAX_AGE
    }

    fn close(self) {
        if let Ok(runtime) = tokio::runtime::Handle::try_current() {
            runtime.spawn(timeout(ANSWER_WITHIN, self.connection.close()));
        }
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        drop(self.counted.take());
        self.left.notify_one();
    }
}

impl Count {
    fn get(&self) -> usize {
        Arc::strong_count(&self.0) - 1
    }
}
