//! Keeping the core's journal, and replaying it when the store may have gone back in time.

use std::mem;
use std::pin::pin;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard, Weak};
use std::time::Duration;

use futures_util::future::{Either, select};
use futures_util::stream::{self, StreamExt as _};
use hallpass_core::journal::{Journal, Memo, Replay, Tenure, Verify};
use hallpass_core::{Event, Timestamp};
use tokio::sync::watch;
use tokio::time::{Instant, sleep, timeout};

use crate::Sessions;
use crate::run::lock;
use crate::sessions::Shared;
use crate::store::Capabilities;

/// Enough for a store to fill its batches, and few enough that requests do not queue behind them.
const AT_ONCE: usize = 64;
const MAX_DOUBTS: usize = 4096;
/// A commit that was given up on is not expected to be applied later than this.
const IN_DOUBT_FOR: Duration = Duration::from_secs(10);
const SWEEP_EVERY: Duration = Duration::from_secs(60);
const SECOND: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(crate) struct Keeper {
    journal: RwLock<Journal>,
    /// The journal's own count, so that an operation can start without the lock.
    count: AtomicU64,
    has_met_revived: AtomicBool,
    state: Mutex<State>,
    /// Wakes the task, and ends it when the app drops its `Sessions`.
    bell: watch::Sender<()>,
}

#[derive(Default)]
struct State {
    /// The memos of commits that got no reply, and when each was given up on.
    doubts: Vec<(Memo, Instant)>,
    /// The store's count of interruptions, when the journal was last replayed.
    interruptions: u64,
    /// Alive while the task runs. A runtime that shuts down takes its task with it.
    task: Weak<()>,
}

/// The memos of a commit that is on its way. They are in doubt if this is dropped.
pub(crate) struct Pending<'a>(&'a Sessions, Vec<Memo>);

/// The task's own state.
struct Work {
    shared: Weak<Shared>,
    bell: watch::Receiver<()>,
    /// What is left of a replay, or `None` if a whole one is due.
    left: Option<Vec<Replay>>,
    /// When to replay once more.
    again: Option<Instant>,
    swept: Instant,
    failures: u32,
}

impl Keeper {
    pub(crate) fn count(&self) -> u64 {
        self.count.load(Ordering::Acquire)
    }

    fn read(&self) -> RwLockReadGuard<'_, Journal> {
        self.journal.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Journal> {
        self.journal.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<'a> Pending<'a> {
    pub(crate) fn new(sessions: &'a Sessions, memos: Vec<Memo>) -> Self {
        Self(sessions, memos)
    }

    pub(crate) fn settle(mut self, is_applied: bool) {
        let memos = mem::take(&mut self.1);
        if is_applied && !memos.is_empty() {
            self.0.remember(memos);
        }
    }
}

impl Drop for Pending<'_> {
    fn drop(&mut self) {
        if !self.1.is_empty() {
            let mut state = lock(&self.0.keeper().state);
            let room = MAX_DOUBTS.saturating_sub(state.doubts.len());
            state.doubts.extend(self.1.drain(..).take(room).map(|memo| (memo, Instant::now())));
            drop(state);
            self.0.wake_keeper();
        }
    }
}

impl Sessions {
    /// Whether the store has brought back what one of the journal's first `count` memos has ended.
    pub(crate) fn has_come_back(&self, found: &Tenure, count: u64, now: Timestamp) -> bool {
        let is_back = count > 0 && self.keeper().read().covers(found, count, now);
        if is_back && !self.keeper().has_met_revived.swap(true, Ordering::AcqRel) {
            self.wake_keeper();
        }
        is_back
    }

    fn remember(&self, memos: Vec<Memo>) {
        let (now, mut journal) = (self.now(), self.keeper().write());
        let events: Vec<Event> = memos.into_iter().filter_map(|it| journal.add(it, now)).collect();
        self.keeper().count.store(journal.count(), Ordering::Release);
        drop(journal);
        events.into_iter().for_each(|event| self.outside_realms().raise_own(event));
        self.start_keeper();
    }

    fn wake_keeper(&self) {
        self.keeper().bell.send_replace(());
        self.start_keeper();
    }

    fn start_keeper(&self) {
        let mut state = lock(&self.keeper().state);
        if state.task.strong_count() == 0
            && let Ok(runtime) = tokio::runtime::Handle::try_current()
        {
            let (alive, seen) = (Arc::new(()), state.interruptions);
            state.task = Arc::downgrade(&alive);
            drop(state);
            let work = Work {
                shared: Arc::downgrade(&self.shared),
                bell: self.keeper().bell.subscribe(),
                left: Some(Vec::new()),
                again: None,
                swept: Instant::now(),
                failures: 0,
            };
            runtime.spawn(work.keep(self.store().capabilities(), seen, alive));
        }
    }

    /// Runs each, and gives those that are left. It stops early if nothing but failures come.
    async fn replay(&self, due: Vec<Replay>) -> Vec<Replay> {
        let (mut due, mut left, mut failures) = (due.into_iter(), Vec::new(), 0);
        let run = |mut replay: Replay| async move {
            self.run(&Mutex::default(), &mut replay).await.err().map(|_| replay)
        };
        let mut running = stream::FuturesUnordered::from_iter(due.by_ref().take(AT_ONCE).map(run));
        while let Some(failed) = running.next().await {
            failures = if failed.is_some() { failures + 1 } else { 0 };
            left.extend(failed);
            running.extend((failures < AT_ONCE).then(|| due.next()).flatten().map(run));
        }
        due.chain(left).collect()
    }

    /// Puts the doubtful memos that have come true into the journal. Says whether the store answered.
    async fn settle_doubts(&self) -> bool {
        let doubts = lock(&self.keeper().state).doubts.clone();
        let verify = |doubt: (Memo, Instant)| async move {
            (self.run(&Mutex::default(), &mut Verify(&doubt.0)).await, doubt)
        };
        let mut outcomes = stream::iter(doubts).map(verify).buffer_unordered(AT_ONCE);
        while let Some((outcome, doubt)) = outcomes.next().await {
            let Ok(is_true) = outcome else { return false };
            if is_true || doubt.1.elapsed() > IN_DOUBT_FOR {
                lock(&self.keeper().state).doubts.retain(|other| *other != doubt);
            }
            if is_true {
                self.remember(vec![doubt.0]);
            }
        }
        true
    }
}

impl Work {
    /// Runs while there is anything to remember.
    async fn keep(mut self, store: Capabilities, mut seen: u64, _alive: Arc<()>) {
        loop {
            // An interruption does not wait for calls to a server that has gone.
            match select(pin!(store.interruption(seen)), pin!(self.round(seen))).await {
                Either::Left((count, _)) => seen = count,
                Either::Right((Some(()), _)) => continue,
                Either::Right((None, _)) => return,
            }
            (self.left, self.failures) = (None, 0);
        }
    }

    /// Does what is due, and waits for more. `None` when the task is to end.
    async fn round(&mut self, seen: u64) -> Option<()> {
        let sessions = Sessions { shared: self.shared.upgrade()?, realm: None };
        let has_failed = !(self.replay(&sessions).await & sessions.settle_doubts().await);
        self.failures = if has_failed { self.failures + 1 } else { 0 };
        let keeper = sessions.keeper();
        if self.swept.elapsed() >= SWEEP_EVERY {
            self.swept = Instant::now();
            keeper.write().sweep(sessions.now());
        }
        let has_doubts = {
            let mut state = lock(&keeper.state);
            state.interruptions = seen;
            if state.doubts.is_empty() && keeper.read().is_empty() {
                state.task = Weak::new();
                return None;
            }
            !state.doubts.is_empty()
        };
        drop(sessions);
        if has_failed {
            sleep(SECOND / 10 * (1 << self.failures.min(5))).await;
            return Some(());
        }
        let again = self.again.map_or(SWEEP_EVERY, |at| at.duration_since(Instant::now()));
        let pause = if has_doubts { again.min(SECOND) } else { again };
        timeout(pause, self.bell.changed()).await.unwrap_or(Ok(())).ok()
    }

    /// Says whether all that was due is done.
    async fn replay(&mut self, sessions: &Sessions) -> bool {
        let (keeper, now) = (sessions.keeper(), Instant::now());
        let has_met_revived = keeper.has_met_revived.load(Ordering::Acquire);
        let is_due_again = self.again.take_if(|at| *at <= now).is_some();
        let left = self.left.take().filter(|_| !has_met_revived);
        if left.is_none() {
            // A server that has been replaced may still have a commit to answer.
            self.again = Some(now + sessions.settings().store_deadline + SECOND);
        }
        let due = left.filter(|_| !is_due_again).unwrap_or_else(|| keeper.read().replays());
        let is_due = !due.is_empty();
        let is_done = self.left.insert(sessions.replay(due).await).is_empty();
        if is_due && keeper.has_met_revived.swap(false, Ordering::AcqRel) {
            sessions.raise_own(Event::rollback());
        }
        is_done
    }
}
