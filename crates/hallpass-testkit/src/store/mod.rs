//! The conformance suite for stores.

mod commits;
mod owners;
mod reads;
mod writes;

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use futures_util::future::try_join_all;
use hallpass::store::{
    Commit, Committed, Data, Delete, Handle, Load, Owner, Record, Shard, Store, StoreError,
    Timestamp, Update, Write, Written,
};

use crate::Report;
use crate::report::{Fault, Outcome};

const CONTENDERS: u64 = 32;
const MINUTE: Duration = Duration::from_secs(60);

/// Checks `store` against the store contract. **It removes every record in the store.**
///
/// Run it on a multi-threaded runtime, so that its contenders really race.
///
/// ```
/// # use hallpass_memory::MemoryStore as MyStore;
/// # #[tokio::main]
/// # async fn main() {
/// let outcome = hallpass_testkit::store::check(MyStore::new()).await;
/// assert!(outcome.is_ok(), "{outcome:?}");
/// # }
/// ```
pub async fn check(store: impl Store) -> Result<(), Report> {
    let now = Timestamp::default() + SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let (bench, mut report) = (Bench { store: Arc::new(store), now }, Report::default());
    for cases in [reads::CASES, writes::CASES, commits::CASES, owners::CASES] {
        report.run(&bench, cases).await;
    }
    report.into_result()
}

/// The store under test, and shorthands for commands to it.
#[derive(Clone)]
struct Bench {
    store: Arc<dyn Store>,
    now: Timestamp,
}

impl Bench {
    /// A record in `shard` that lives for ten idle minutes, or an hour. It is not stored yet.
    fn draft_in(&self, shard: Shard, owner: Option<Owner>) -> Record {
        let mut record = Record::new(Handle::new(shard, rand::random()));
        (record.owner, record.guard, record.revision) = (owner, rand::random(), rand::random());
        (record.active, record.idle, record.until) =
            (self.now, 10 * MINUTE, self.now + 60 * MINUTE);
        record.body = (0..=255).collect();
        record.data = data(&[("kept", "1")]);
        record
    }

    fn draft(&self, owner: Owner) -> Record {
        self.draft_in(owner.shard(), Some(owner))
    }

    fn creation(&self, record: &Record) -> Commit {
        let mut commit = Commit::new(record.handle.shard(), self.now);
        commit.create = Some(record.clone());
        commit
    }

    fn updating(&self, old: &Record, change: impl FnOnce(&mut Record)) -> Commit {
        let mut new = old.clone();
        new.revision = rand::random();
        change(&mut new);
        let mut commit = Commit::new(old.handle.shard(), self.now);
        commit.updates.push(Update::new(new, old.revision));
        commit
    }

    fn sealing(&self, old: &Record) -> Commit {
        self.updating(old, |record| (record.sealed, record.owner) = (true, None))
    }

    fn deletion(&self, record: &Record, even_if_sealed: bool) -> Commit {
        let mut commit = Commit::new(record.handle.shard(), self.now);
        commit.deletes.push(Delete::new(record.handle, even_if_sealed));
        commit.revokes = true;
        commit
    }

    fn writing(&self, record: &Record, key: &str, value: Option<&str>) -> Write {
        Write::new(
            record.handle,
            rand::random(),
            self.now,
            vec![(key.into(), value.map(Vec::from))],
        )
    }

    async fn apply(&self, commit: Commit) -> Outcome {
        let committed = self.store.commit(commit).await?;
        ensure!(matches!(committed, Committed::Applied(_)), "a sound commit was {committed:?}");
        Ok(())
    }

    async fn put(&self, record: Record) -> Result<Record, Fault> {
        self.apply(self.creation(&record)).await?;
        Ok(record)
    }

    async fn fresh(&self) -> Result<Record, Fault> {
        self.put(self.draft(owner())).await
    }

    async fn set(&self, record: &Record, key: &str, value: &str) -> Result<Written, StoreError> {
        self.store.write(self.writing(record, key, Some(value))).await
    }

    async fn find(&self, record: &Record) -> Result<Option<Record>, StoreError> {
        self.store.load(Load::new(record.handle)).await
    }

    async fn reload(&self, record: &Record) -> Result<Record, Fault> {
        self.find(record).await?.ok_or_else(|| "a live record was not found".into())
    }

    async fn value(&self, record: &Record, key: &str) -> Result<Option<String>, Fault> {
        Ok(self.reload(record).await?.data.get(key).map(|v| String::from_utf8_lossy(v).into()))
    }

    /// Runs the contenders as tasks of their own.
    async fn race<T: Send + 'static, F>(
        &self,
        contender: impl Fn(Self, u64) -> F,
    ) -> Result<Vec<T>, Fault>
    where
        F: Future<Output = Result<T, Fault>> + Send + 'static,
    {
        let tasks = (0..CONTENDERS).map(|n| tokio::spawn(contender(self.clone(), n)));
        try_join_all(tasks).await?.into_iter().collect()
    }
}

fn owner() -> Owner {
    Owner::from_bytes(rand::random())
}

fn data(entries: &[(&str, &str)]) -> Data {
    entries.iter().map(|(key, value)| (*key, value.as_bytes())).collect()
}

fn handles<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<Handle> {
    let mut handles: Vec<_> = records.into_iter().map(|record| record.handle).collect();
    handles.sort();
    handles
}
