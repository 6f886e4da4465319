//! Doing the jobs that are waiting at one moment in one go.
//!
//! No job waits for a timer, and none joins a batch that has already started: its answer always
//! comes from a statement that began after it asked.

use std::collections::VecDeque;
use std::error::Error;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use futures_util::future::{BoxFuture, FutureExt as _};
use hallpass::store::StoreError;
use tokio::sync::oneshot;

type Reply<A> = oneshot::Sender<Result<A, StoreError>>;
type Work<J, A> = dyn Fn(Vec<J>) -> BoxFuture<'static, Result<Vec<A>, StoreError>> + Send + Sync;

/// Gathers jobs of type `J` into batches, and hands each its answer of type `A`.
pub struct Queue<J, A> {
    state: Mutex<State<J, A>>,
    max_workers: usize,
    max_batch: usize,
    work: Box<Work<J, A>>,
}

struct State<J, A> {
    waiting: VecDeque<(J, Reply<A>)>,
    workers: usize,
    /// The workers that are about to take a batch.
    free: usize,
}

/// Counts a worker for as long as its task exists, even if its runtime drops it unfinished.
struct Worker<J, A> {
    queue: Arc<Queue<J, A>>,
    stage: Stage,
}

#[derive(PartialEq)]
enum Stage {
    Free,
    Busy,
    Retired,
}

impl<J: Send + 'static, A: Send + 'static> Queue<J, A> {
    /// Runs up to `max_workers` batches at once. `work` answers each job of a batch, in order.
    pub fn new<F>(
        max_workers: usize,
        max_batch: usize,
        work: impl Fn(Vec<J>) -> F + Send + Sync + 'static,
    ) -> Arc<Self>
    where
        F: Future<Output = Result<Vec<A>, StoreError>> + Send + 'static,
    {
        let state = Mutex::new(State { waiting: VecDeque::new(), workers: 0, free: 0 });
        let work = Box::new(move |jobs| work(jobs).boxed());
        Arc::new(Self { state, max_workers, max_batch, work })
    }

    /// Waits for `job`'s answer.
    pub async fn run(self: &Arc<Self>, job: J) -> Result<A, StoreError> {
        let (reply, answer) = oneshot::channel();
        {
            let mut state = self.state();
            state.waiting.push_back((job, reply));
            self.staff(state);
        }
        answer.await.map_err(|_| "the call was dropped")?
    }

    /// Starts a worker if there is work that no other is about to take.
    fn staff(self: &Arc<Self>, mut state: MutexGuard<'_, State<J, A>>) {
        if !state.waiting.is_empty() && state.free == 0 && state.workers < self.max_workers {
            (state.workers, state.free) = (state.workers + 1, 1);
            drop(state);
            tokio::spawn(Worker { queue: self.clone(), stage: Stage::Free }.work());
        }
    }

    async fn answer(&self, jobs: Vec<J>, mut replies: Vec<Reply<A>>) {
        // Giving up with the last waiter frees the worker while the server hangs.
        let abandoned = async {
            for reply in &mut replies {
                reply.closed().await;
            }
        };
        let outcome = tokio::select! {
            biased;
            outcome = (self.work)(jobs) => outcome,
            () = abandoned => return,
        };
        match outcome {
            Ok(answers) => {
                replies.into_iter().zip(answers).for_each(|(to, a)| drop(to.send(Ok(a))))
            }
            Err(cause) => {
                let cause = Arc::<dyn Error + Send + Sync>::from(cause);
                replies.into_iter().for_each(|to| drop(to.send(Err(Box::new(cause.clone())))));
            }
        }
    }
}

impl<J, A> Queue<J, A> {
    fn state(&self) -> MutexGuard<'_, State<J, A>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<J: Send + 'static, A: Send + 'static> Worker<J, A> {
    async fn work(mut self) {
        loop {
            // Lets every request that is ready to run add its job first.
            tokio::task::yield_now().await;
            let Some((jobs, replies)) = self.take() else { return };
            self.queue.answer(jobs, replies).await;
            self.queue.state().free += 1;
            self.stage = Stage::Free;
        }
    }

    /// Retires under the same lock that finds nothing, so that no job is left without a worker.
    fn take(&mut self) -> Option<(Vec<J>, Vec<Reply<A>>)> {
        let mut state = self.queue.state();
        let wanted = std::iter::from_fn(|| state.waiting.pop_front()).filter(|w| !w.1.is_closed());
        let (jobs, replies): (Vec<_>, Vec<_>) = wanted.take(self.queue.max_batch).unzip();
        state.free -= 1;
        if jobs.is_empty() {
            (state.workers, self.stage) = (state.workers - 1, Stage::Retired);
            return None;
        }
        self.stage = Stage::Busy;
        self.queue.staff(state);
        Some((jobs, replies))
    }
}

impl<J, A> Drop for Worker<J, A> {
    fn drop(&mut self) {
        if self.stage != Stage::Retired {
            let mut state = self.queue.state();
            state.workers -= 1;
            state.free -= usize::from(self.stage == Stage::Free);
            if state.workers == 0 {
                state.waiting.clear();
            }
        }
    }
}
