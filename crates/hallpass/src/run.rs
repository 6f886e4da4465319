//! Running the core's operations against a store.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use futures_util::future::try_join_all;
use hallpass_core::ops::{Context, Operation, Step};
use hallpass_core::store::{Command, Committed, Reply, StoreError};
use hallpass_core::{Error, Exchange};
use rand::TryRng as _;
use rand::rngs::SysRng;

use crate::Sessions;
use crate::store::Store;

/// Each lost race is another request's win, so this many means a flood on one session or user.
const MAX_LOST_RACES: u32 = 400;
/// Enough for revoking everyone one shard at a time; more means a store that answers in circles.
const MAX_STEPS: u32 = 10_000;
const MAX_PAUSE_MICROS: u32 = 16_000;

impl Sessions {
    /// Steps `operation` to its end. The exchange is locked for steps only, never across a wait.
    pub(crate) async fn run<O: Operation>(
        &self,
        exchange: &Mutex<Exchange>,
        mut operation: O,
    ) -> Result<O::Output, Error> {
        let (mut reply, mut races) = (None, Races::default());
        for _ in 0..MAX_STEPS {
            let (step, events) = {
                let mut exchange = lock(exchange);
                let mut cx = Context::new(self.policy(), &mut exchange, self.now());
                (operation.step(&mut cx, reply.take()), cx.events)
            };
            events.iter().for_each(|event| self.raise(event));
            let command = match step? {
                Step::Done(output) => return Ok(output),
                Step::Run(command) => command,
            };
            let answer = self.call(command).await.map_err(|cause| self.failed(exchange, cause))?;
            if matches!(answer, Reply::Committed(Committed::Conflict | Committed::Full)) {
                races.lost().await.map_err(|cause| self.failed(exchange, cause))?;
            }
            reply = Some(answer);
        }
        Err(self.failed(exchange, "the store's replies lead nowhere".into()))
    }

    pub(crate) fn failed(&self, exchange: &Mutex<Exchange>, cause: StoreError) -> Error {
        let event = lock(exchange).store_failed(cause.to_string());
        self.raise(&event);
        Error::store(cause)
    }

    async fn call(&self, command: Command) -> Result<Reply, StoreError> {
        let deadline = self.settings().store_deadline;
        let reply = tokio::time::timeout(deadline, dispatch(self.store(), command)).await;
        reply.unwrap_or_else(|_| Err(format!("no reply within {deadline:?}").into()))
    }
}

async fn dispatch(store: &dyn Store, command: Command) -> Result<Reply, StoreError> {
    Ok(match command {
        Command::Load(load) => Reply::Loaded(store.load(load).await?),
        Command::LoadMany(loads) => {
            Reply::LoadedMany(try_join_all(loads.into_iter().map(|load| store.load(load))).await?)
        }
        Command::Write(write) => Reply::Written(store.write(write).await?),
        Command::Commit(commit) => Reply::Committed(store.commit(commit).await?),
        Command::List(owner) => Reply::Listed(store.list(owner).await?),
        Command::Purge(purge) => Reply::Purged(store.purge(purge).await?),
        Command::Clear(from) => Reply::Cleared(store.clear(from).await?),
        _ => return Err("hallpass is older than hallpass-core: update it".into()),
    })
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
            let micros = SysRng.try_next_u32().unwrap_or_default() % longest;
            tokio::time::sleep(Duration::from_micros(micros.into())).await;
        }
        Ok(())
    }
}

/// A panic elsewhere in the request must not cost it its response.
pub(crate) fn lock(exchange: &Mutex<Exchange>) -> MutexGuard<'_, Exchange> {
    exchange.lock().unwrap_or_else(PoisonError::into_inner)
}
