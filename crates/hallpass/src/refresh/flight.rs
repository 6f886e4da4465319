//! The one task of a process that waits for a value's refresh, or makes it.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::pin::pin;
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use futures_util::future::{Either, select};
use hallpass_core::ops::{Claim, Claimed, Lease, Tend};
use hallpass_core::{Entropy, Epoch, Error, ErrorKind, Exchange};
use tokio::sync::watch;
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
pub(super) struct News(watch::Receiver<Outcome>);

impl News {
    pub(super) async fn next(&mut self) -> Outcome {
        self.0.changed().await.map(|()| self.0.borrow().clone()).unwrap_or_default()
    }
}

/// The flights of one process.
#[derive(Default)]
pub(crate) struct Flights {
    by_goal: Mutex<HashMap<Goal, watch::Sender<Outcome>>>,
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

    fn by_goal(&self) -> MutexGuard<'_, HashMap<Goal, watch::Sender<Outcome>>> {
        lock(&self.by_goal)
    }
}

struct Flight {
    sessions: Sessions,
    exchange: Mutex<Exchange>,
    goal: Goal,
    news: watch::Sender<Outcome>,
    _under_way: watch::Receiver<()>,
}

/// Also when its runtime shuts down, so that nobody joins a flight that is over.
impl Drop for Flight {
    fn drop(&mut self) {
        self.sessions.flights().by_goal().remove(&self.goal);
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
        let news = match self.flights().by_goal().entry(goal.clone()) {
            Entry::Occupied(flight) => return News(flight.get().subscribe()),
            Entry::Vacant(room) => room.insert(watch::Sender::default()).clone(),
        };
        let (joined, _under_way) = (News(news.subscribe()), self.flights().begin());
        let (sessions, exchange) = (self.clone(), exchange.into());
        let flight = Flight { sessions, exchange, goal, news: news.clone(), _under_way };
        tokio::spawn(async move {
            let outcome = flight.claim(claim, job).await.unwrap_or_else(Outcome::Failed);
            // In this order, since a request that joins hears only what is sent afterwards.
            drop(flight);
            news.send_replace(outcome);
        });
        joined
    }
}

impl Flight {
    /// Claims the lease until it is won, the value has changed or nobody is waiting.
    async fn claim<E: Send + 'static>(
        &self,
        mut claim: Claim,
        job: Job<E>,
    ) -> Result<Outcome, Error> {
        let (mut pause, mut has_waited) = (FIRST_PAUSE, false);
        while !self.news.is_closed() {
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
                    self.news.send_replace(Outcome::Failed(error));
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
