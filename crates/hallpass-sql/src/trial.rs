//! Trying each kind of change at start-up, in a transaction that is rolled back.

use std::hash::{BuildHasher as _, RandomState};
use std::time::Duration;

use hallpass::store::{
    Commit, Delete, Handle, Load, Owner, Record, StoreError, Touch, Update, Write,
};
use tokio::time::timeout;

use crate::system_time;

/// A database that is locked for longer has refused nothing, and can serve reads meanwhile.
const WAIT_FOR: Duration = Duration::from_secs(5);

/// Changes to two records of nobody's, in the order in which to make them.
pub struct Trial {
    /// They create both, the second under a limit, and update the first.
    pub commits: [Commit; 2],
    /// A write to the first.
    pub write: Write,
    /// A touch for each.
    pub touches: [Load; 2],
    /// It deletes both in one statement.
    pub deletion: Commit,
}

impl Trial {
    /// Has `attempt` make the changes, and gives its error unless it is only kept waiting.
    pub async fn run<F>(attempt: impl FnOnce(Self) -> F) -> Result<(), StoreError>
    where
        F: Future<Output = Result<(), StoreError>>,
    {
        timeout(WAIT_FOR, attempt(Self::new())).await.unwrap_or_else(|_| {
            tracing::warn!(target: "hallpass", "the database is locked or slow, so not every change was tried");
            Ok(())
        })
    }

    fn new() -> Self {
        let (random, now, life) = (RandomState::new(), system_time(), Duration::from_secs(60));
        let id = |n: u8| (u128::from(random.hash_one(n)) << 64).to_be_bytes();
        let owner = Owner::from_bytes(id(0));
        let [first, second] = [1, 2].map(|n| {
            let mut record = Record::new(Handle::new(owner.shard(), id(n)));
            (record.owner, record.active) = (Some(owner), now);
            (record.idle, record.until) = (life, now + life);
            record
        });
        let touches = [first.handle, second.handle].map(|handle| {
            let mut load = Load::new(handle);
            load.touch = Some(Touch::new(first.guard, now + life / 2));
            load
        });
        let write = Write::new(first.handle, 1, now, vec![("trial".into(), Some(b"1".into()))]);
        let mut update = Update::new(first.clone(), first.revision);
        (update.record.revision, update.replaces_data) = (first.revision + 1, true);
        let [mut one, mut two, mut deletion] = [(); 3].map(|()| Commit::new(owner.shard(), now));
        deletion.deletes = vec![Delete::new(first.handle, true), Delete::new(second.handle, true)];
        (one.create, two.create) = (Some(first), Some(second));
        (two.limit, two.updates) = (Some((owner, 2)), vec![update]);
        Self { commits: [one, two], write, touches, deletion }
    }
}
