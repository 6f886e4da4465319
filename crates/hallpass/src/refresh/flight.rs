//! The one task of a process that waits for a value's refresh, or makes it.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::mem;
use std::pin::pin;
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use futures_util::future::{Either, select};
use hallpass_core::ops::{Claim, Claimed, Lease, Tend};
use hallpass_core::{Entropy, Epoch, Error, ErrorKind, Exchange};
use tokio::sync::{oneshot, watch};
use tokio::time::{Instant, sleep};

use super::job::Job;
use crate::Sessions;
use crate::clock::entropy;
use crate::run::lock;

const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_millis(500);

/// What the requests that share a flight have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Goal {
    pub(super) epoch: Epoch,
    pub(super) key: String,
    pub(super) stale: Option<Vec<u8>>,
}

#[derive(Clone, Default)]
pub(super) enum Outcome {
    /// The result of the refresh that the flight made or waited for.
    Refreshed(Vec<u8>),
    /// The key had changed before the flight began, or was removed. It may be stale again.
    Changed(Option<Vec<u8>>),
    Failed(Error),
    /// The flight's job failed, or nobody was waiting any more. Another may be started.
    #[default]
    GivenUp,
}

/// What a waiting request holds.
pub(super) struct News(oneshot::Receiver<Outcome>);

impl News {
    pub(super) async fn next(&mut self) -> Outcome {
        (&mut self.0).await.unwrap_or_default()
    }
}

/// In the order in which they came. A `watch` would wake them in a random one.
type Waiters = Vec<oneshot::Sender<Outcome>>;

/// The flights of one process.
#[derive(Default)]
pub(crate) struct Flights {
    by_goal: Mutex<HashMap<Goal, Waiters>>,
    /// Each flight holds one of its receivers, and so does each logout and revocation.
    under_way: watch::Sender<()>,
}

impl Flights {
    pub(crate) fn begin(&self) -> watch::Receiver<()> {
        self.under_way.subscribe()
    }

    pub(crate) async fn all_ended(&self) {
        self.under_way.closed().await;
    }

    fn by_goal(&self) -> MutexGuard<'_, HashMap<Goal, Waiters>> {
        lock(&self.by_goal)
    }
}

struct Flight {
    sessions: Sessions,
    exchange: Mutex<Exchange>,
    goal: Goal,
    outcome: Outcome,
    _under_way: watch::Receiver<()>,
}

/// Also when its runtime shuts down, so that nobody joins a flight that is over.
impl Drop for Flight {
    fn drop(&mut self) {
        let waiters = self.sessions.flights().by_goal().remove(&self.goal);
        tell(waiters, &self.outcome);
    }
}

impl Sessions {
    pub(super) fn join_flight<E: Send + 'static>(
        &self,
        goal: Goal,
        exchange: Exchange,
        claim: Claim,
        job: Job<E>,
    ) -> News {
        let (waiter, news) = oneshot::channel();
        match self.flights().by_goal().entry(goal.clone()) {
            Entry::Occupied(mut flight) => {
                flight.get_mut().push(waiter);
                return News(news);
            }
            Entry::Vacant(room) => room.insert(vec![waiter]),
        };
        let (sessions, exchange, _under_way) =
            (self.clone(), exchange.into(), self.flights().begin());
        let flight = Flight { sessions, exchange, goal, outcome: Outcome::GivenUp, _under_way };
        tokio::spawn(flight.fly(claim, job));
        News(news)
    }
}

impl Flight {
    async fn fly<E: Send + 'static>(mut self, claim: Claim, job: Job<E>) {
        self.outcome = self.claim(claim, job).await.unwrap_or_else(Outcome::Failed);
    }

    fn is_awaited(&self) -> bool {
        self.sessions.flights().by_goal().get_mut(&self.goal).is_some_and(|waiters| {
            waiters.retain(|waiter| !waiter.is_closed());
            !waiters.is_empty()
        })
    }

    /// Claims the lease until it is won, the value has changed or nobody is waiting.
    async fn claim<E: Send + 'static>(
        &self,
        mut claim: Claim,
        job: Job<E>,
    ) -> Result<Outcome, Error> {
        let (mut pause, mut has_waited) = (FIRST_PAUSE, false);
        while self.is_awaited() {
            match self.sessions.run(&self.exchange, &mut claim).await? {
                Claimed::Won(lease) => return self.hold(lease, job).await,
                Claimed::Changed(Some(new)) if has_waited => return Ok(Outcome::Refreshed(new)),
                Claimed::Changed(value) => return Ok(Outcome::Changed(value)),
                Claimed::Taken => sleep(pause).await,
            }
            (pause, has_waited) = (LONGEST_PAUSE.min(pause * 2), true);
        }
        Ok(Outcome::GivenUp)
    }

    /// Runs the job, and extends the lease beside it.
    async fn hold<E: Send + 'static>(
        &self,
        mut lease: Lease,
        job: Job<E>,
    ) -> Result<Outcome, Error> {
        let result = {
            let work = pin!(job.run(self.goal.key.clone(), self.goal.stale.clone()));
            match select(work, pin!(self.keep(&mut lease))).await {
                Either::Left((result, _)) => result,
                Either::Right(((), work)) => work.await,
            }
        };
        let stored = match result {
            Some(json) => self.store(&lease, &json).await.map(|()| Outcome::Refreshed(json)),
            None => Ok(Outcome::GivenUp),
        };
        if !matches!(stored, Ok(Outcome::Refreshed(_))) {
            // If this fails too, the lease runs out.
            drop(self.tend(|entropy| Tend::release(lease, entropy)).await);
        }
        stored
    }

    async fn keep(&self, lease: &mut Lease) {
        let (until, mut pause) = (Instant::now() + Lease::LONGEST, Lease::EXTEND_EVERY);
        while Instant::now() < until {
            sleep(pause).await;
            pause = match self.tend(|entropy| Tend::extend(lease.clone(), entropy)).await {
                Ok(extended) => {
                    *lease = extended;
                    Lease::EXTEND_EVERY
                }
                Err(error) if error.kind() == ErrorKind::Ended => return,
                Err(_) => LONGEST_PAUSE,
            };
        }
    }

    /// The result may be all that the provider still accepts, so it is worth outlasting an outage.
    async fn store(&self, lease: &Lease, json: &[u8]) -> Result<(), Error> {
        let (until, mut pause) = (Instant::now() + Lease::LONGEST, FIRST_PAUSE);
        loop {
            match self.tend(|entropy| Tend::store(lease.clone(), json, entropy)).await {
                Err(error) if error.kind() == ErrorKind::Store && Instant::now() < until => {
                    let waiters =
                        self.sessions.flights().by_goal().get_mut(&self.goal).map(mem::take);
                    tell(waiters, &Outcome::Failed(error));
                }
                done => return done.map(drop),
            }
            sleep(pause).await;
            pause = LONGEST_PAUSE.min(pause * 2);
        }
    }

    async fn tend(&self, make: impl FnOnce(&Entropy) -> Tend) -> Result<Lease, Error> {
        self.sessions.run(&self.exchange, &mut make(&entropy()?)).await
    }
}

fn tell(waiters: Option<Waiters>, outcome: &Outcome) {
    waiters.into_iter().flatten().for_each(|waiter| drop(waiter.send(outcome.clone())));
}
