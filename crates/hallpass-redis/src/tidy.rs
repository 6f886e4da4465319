//! Removing the index entries of sessions that have idled out.
//!
//! Redis drops such a record by itself, but its entries would stay until the absolute deadline. After a
//! flood of visitors they would fill the server.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use futures_util::future::join_all;
use hallpass::store::Shard;
use redis::{RedisResult, Value};
use tokio::time::{Instant, sleep};

use crate::index::{Index, KEYS_A_CALL, WAVE};
use crate::script::TIDY;

const LOOK_EVERY: Duration = Duration::from_secs(1);
/// A change that finds the server full waits this long for room, or until this many entries have gone.
const SEARCH_FOR: Duration = Duration::from_millis(100);
const ENOUGH: usize = 256;
/// How long a server that is full of live sessions is left alone.
const REST: Duration = Duration::from_secs(1);

pub(crate) struct Tidier {
    index: Index,
    due: Mutex<Due>,
    search: tokio::sync::Mutex<Search>,
}

#[derive(Default)]
struct Due {
    /// When to go through a shard next, and when the last of its new visitors can idle out.
    shards: BTreeMap<Shard, (Instant, Instant)>,
    /// Alive while a task waits for those. A runtime that shuts down takes its task with it.
    task: Weak<()>,
}

struct Search {
    next: Shard,
    ended: Instant,
    found_room: bool,
}

impl Tidier {
    pub(crate) fn new(index: Index) -> Arc<Self> {
        let search = Search { next: Shard::FIRST, ended: Instant::now(), found_room: true };
        Arc::new(Self { index, due: Mutex::default(), search: search.into() })
    }

    /// Notes that a visitor's session in `shard` may idle out after `idle`.
    pub(crate) fn expect(self: &Arc<Self>, shard: Shard, idle: Duration) {
        let (at, mut due) = (Instant::now() + idle + LOOK_EVERY / 10, self.due());
        due.shards.entry(shard).or_insert((at, at)).1 = at;
        if due.task.strong_count() == 0 {
            let alive = Arc::new(());
            due.task = Arc::downgrade(&alive);
            tokio::spawn(Self::follow(Arc::downgrade(self), alive));
        }
    }

    /// Goes through the next shards of a server that is full, and says whether anything went.
    pub(crate) async fn make_room(&self) -> bool {
        let (asked, mut search) = (Instant::now(), self.search.lock().await);
        if asked < search.ended + if search.found_room { Duration::ZERO } else { REST } {
            return search.found_room;
        }
        let (until, mut removed) = (Instant::now() + SEARCH_FOR, 0);
        while removed < ENOUGH && Instant::now() < until {
            let wave: Vec<Shard> = search.next.onwards().take(WAVE).collect();
            search.next = search.next.onwards().nth(WAVE).unwrap_or(Shard::FIRST);
            removed += self.tidy_all(&wave).await;
        }
        (search.ended, search.found_room) = (Instant::now(), removed > 0);
        search.found_room
    }

    async fn follow(tidier: Weak<Self>, _alive: Arc<()>) {
        loop {
            sleep(LOOK_EVERY).await;
            let Some(tidier) = tidier.upgrade() else { return };
            let Some(shards) = tidier.take_due() else { return };
            for wave in shards.chunks(WAVE) {
                tidier.tidy_all(wave).await;
            }
        }
    }

    /// `None` once nothing is left to wait for.
    fn take_due(&self) -> Option<Vec<Shard>> {
        let (now, mut due, mut shards) = (Instant::now(), self.due(), Vec::new());
        if due.shards.is_empty() {
            due.task = Weak::new();
            return None;
        }
        due.shards.retain(|shard, (next, last)| {
            if *next <= now {
                shards.push(*shard);
                *next = *last;
            }
            *next > now
        });
        Some(shards)
    }

    /// How many entries went. What a failure leaves goes at its absolute deadline.
    async fn tidy_all(&self, shards: &[Shard]) -> usize {
        join_all(shards.iter().map(|shard| self.tidy(*shard))).await.into_iter().flatten().sum()
    }

    async fn tidy(&self, shard: Shard) -> RedisResult<usize> {
        let mut removed = 0;
        for entries in self.index.entries_in(shard).await?.chunks(KEYS_A_CALL) {
            if let Value::Int(count) = self.index.run_on(&TIDY, entries).await? {
                removed += usize::try_from(count).unwrap_or_default();
            }
        }
        Ok(removed)
    }

    fn due(&self) -> MutexGuard<'_, Due> {
        self.due.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
