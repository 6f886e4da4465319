//! Sending the loads that are waiting at one moment in one script call.
//!
//! No load waits for a timer or for another's reply, so each still costs one round trip.
//!
//! A proxy sends a script to the server of its first key, where other shards' records may be
//! missing though they exist. So a batch's miss counts only in that key's shard, and any other is
//! asked for again by itself.

use std::mem;
use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use futures_util::future::{Either, join_all, select};
use hallpass::store::{Load, Record, Shard};
use redis::{ErrorKind, RedisResult, Value};
use tokio::sync::oneshot;

use crate::layout::{self, Keys};
use crate::router::Router;
use crate::script::{Call, LOAD};

/// Bounds the time for which one script holds the server.
const MAX_BATCH: usize = 64;

/// `None` if the batch cannot say.
type Answer = RedisResult<Option<Value>>;
type Waiter = (Load, oneshot::Sender<Answer>);

pub(crate) struct Loader {
    router: Arc<Router>,
    keys: Arc<Keys>,
    /// Off where shards are on different servers, or in different slots.
    batches: AtomicBool,
    waiting: Mutex<Vec<Waiter>>,
}

/// The duty to send what is waiting. If its task never runs, dropping it fails the waiters.
struct Duty(Option<Arc<Loader>>);

impl Loader {
    pub(crate) fn new(router: Arc<Router>, keys: Arc<Keys>, batches: bool) -> Arc<Self> {
        Arc::new(Self { router, keys, batches: batches.into(), waiting: Mutex::default() })
    }

    pub(crate) async fn load(self: &Arc<Self>, load: Load) -> RedisResult<Option<Record>> {
        let mut value = None;
        if self.batches.load(Ordering::Relaxed) {
            match self.enqueue(load).await.map_err(|_| (ErrorKind::Io, "the load was dropped"))? {
                Err(error) if error.code() == Some("CROSSSLOT") => {
                    self.batches.store(false, Ordering::Relaxed);
                }
                result => value = result?,
            }
        }
        if value.is_none() {
            value = Box::pin(self.send(load.handle.shard(), [load].iter())).await?.pop();
            if value != Some(Value::Nil) {
                self.batches.store(false, Ordering::Relaxed);
            }
        }
        let mut record = crate::reply::record(load.handle, value.unwrap_or_default())?;
        // The script returns the record as it found it.
        if let (Some(touch), Some(record)) = (load.touch, &mut record) {
            touch.apply(record);
        }
        Ok(record)
    }

    fn enqueue(self: &Arc<Self>, load: Load) -> oneshot::Receiver<Answer> {
        let (sender, receiver) = oneshot::channel();
        let first = {
            let mut waiting = self.waiting();
            waiting.push((load, sender));
            waiting.len() == 1
        };
        if first {
            // Boxed, because spawning copies a future several times.
            tokio::spawn(Box::pin(Duty(Some(self.clone())).discharge()));
        }
        receiver
    }

    async fn answer(&self, waiters: Vec<Waiter>) {
        let (loads, mut senders): (Vec<_>, Vec<_>) = waiters.into_iter().unzip();
        let result = {
            // Giving up with the last waiter keeps tasks from piling up while the server hangs.
            let abandoned = async {
                for sender in &mut senders {
                    sender.closed().await;
                }
            };
            match select(pin!(self.send(Shard::FIRST, loads.iter())), pin!(abandoned)).await {
                Either::Left((result, _)) => result,
                Either::Right(_) => return,
            }
        };
        match result {
            Ok(values) => {
                let landed = loads.first().map(|load| load.handle.shard());
                for ((to, load), value) in senders.into_iter().zip(&loads).zip(values) {
                    let sure = value != Value::Nil || Some(load.handle.shard()) == landed;
                    to.send(Ok(sure.then_some(value))).ok();
                }
            }
            Err(error) => senders.into_iter().for_each(|to| drop(to.send(Err(error.clone())))),
        }
    }

    async fn send(
        &self,
        shard: Shard,
        loads: std::slice::Iter<'_, Load>,
    ) -> RedisResult<Vec<Value>> {
        let mut call = Call::new(&LOAD, 2 * loads.len());
        for Load { handle, .. } in loads.clone() {
            call.arg(self.keys.index(handle.shard())).arg(self.keys.record(*handle));
        }
        call.bytes(loads.clone().map(layout::encode_load).collect::<Vec<_>>().as_flattened());
        crate::reply::array(self.router.call(shard, &call).await?, Some(loads.len()))
    }

    fn waiting(&self) -> MutexGuard<'_, Vec<Waiter>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Duty {
    async fn discharge(mut self) {
        // Lets every request that is ready to run add its load first.
        tokio::task::yield_now().await;
        let Some(loader) = self.0.take() else { return };
        let mut waiters = mem::take(&mut *loader.waiting());
        if waiters.len() <= MAX_BATCH {
            return loader.answer(waiters).await;
        }
        let batches = std::iter::from_fn(|| {
            Some(waiters.split_off(waiters.len().saturating_sub(MAX_BATCH)))
                .filter(|b| !b.is_empty())
        });
        join_all(batches.map(|batch| loader.answer(batch))).await;
    }
}

impl Drop for Duty {
    fn drop(&mut self) {
        if let Some(loader) = self.0.take() {
            loader.waiting().clear();
        }
    }
}
