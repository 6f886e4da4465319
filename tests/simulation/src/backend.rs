//! Where the records are: in a table on virtual time, or in a real store.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use hallpass::store::{
    Commit, Delete, Handle, Load, MAX_COMMIT_RECORDS, Record, Store, StoreError, Timestamp,
};
use hallpass_core::store::{Command, Reply, Scanned};

use crate::dice::{Time, wait};
use crate::plan::Plan;
use crate::table::Table;

/// A real store, and the runtime on real time that it lives on.
#[derive(Clone)]
pub struct RealStore {
    pub(crate) store: Arc<dyn Store>,
    pub(crate) runtime: tokio::runtime::Handle,
}

#[derive(Clone)]
pub(crate) enum Backend {
    Table { table: Arc<Mutex<Table>>, time: Time, sweeps: bool, lists_in_two_steps: bool },
    Real(RealStore),
}

impl Backend {
    pub(crate) fn new(plan: &Plan, time: &Time, real: Option<RealStore>) -> Self {
        let Plan { store_sweeps: sweeps, lists_in_two_steps, .. } = *plan;
        let (table, time) = (Arc::default(), time.clone());
        real.map_or(Self::Table { table, time, sweeps, lists_in_two_steps }, Self::Real)
    }

    /// `gap` passes between the two steps of a listing or a scan, where those are not atomic.
    pub(crate) async fn run(&self, command: Command, gap: Duration) -> Result<Reply, StoreError> {
        let (table, time, sweeps, in_two_steps) = match self {
            Self::Real(real) => return real.run(command).await,
            Self::Table { table, time, sweeps, lists_in_two_steps } => {
                (table, time, *sweeps, *lists_in_two_steps)
            }
        };
        let run = |command: &Command| {
            let (mut table, now) = (table.lock().unwrap(), time.now());
            table.0.retain(|_, (record, _)| !sweeps || now < record.expires());
            table.run(command)
        };
        let mut reply = run(&command);
        let (Reply::Listed(records) | Reply::Scanned(Scanned { records, .. })) = &mut reply else {
            return Ok(reply);
        };
        if in_two_steps {
            wait(gap).await;
            let loads: Vec<Load> = records.iter().map(|record| Load::new(record.handle)).collect();
            let Reply::LoadedMany(later) = run(&Command::LoadMany(loads)) else { unreachable!() };
            // As little as the contract allows.
            let stays =
                |it: &&Record| !matches!(command, Command::List(owner) if it.owner != Some(owner));
            *records = later.iter().flatten().filter(stays).map(Record::without_data).collect();
        }
        Ok(reply)
    }

    pub(crate) async fn find(&self, handle: Handle) -> Option<Record> {
        let Reply::Loaded(record) = self.surely(Command::Load(Load::new(handle))).await else {
            unreachable!()
        };
        record
    }

    pub(crate) async fn unexpired(&self, now: Timestamp) -> Vec<Record> {
        let mut records = self.everything().await;
        records.retain(|record| now < record.expires());
        records
    }

    pub(crate) async fn lose_everything(&self) {
        let mut records = self.everything().await;
        records.sort_by_key(|record| record.handle);
        let shards = records.chunk_by(|a, b| a.handle.shard() == b.handle.shard());
        for shard in shards.flat_map(|shard| shard.chunks(MAX_COMMIT_RECORDS)) {
            let mut commit = Commit::new(shard[0].handle.shard(), shard[0].active);
            commit.deletes.extend(shard.iter().map(|record| Delete::new(record.handle, true)));
            self.surely(Command::Commit(commit)).await;
        }
    }

    /// Puts `record` in the place of whatever has its handle.
    pub(crate) async fn put_back(&self, record: Record) {
        let [mut deletion, mut creation] =
            [(); 2].map(|()| Commit::new(record.handle.shard(), record.active));
        deletion.deletes.push(Delete::new(record.handle, true));
        creation.create = Some(record);
        self.surely(Command::Commit(deletion)).await;
        self.surely(Command::Commit(creation)).await;
    }

    async fn everything(&self) -> Vec<Record> {
        let (mut all, mut next) = (Vec::new(), Some(Handle::FIRST));
        while let Some(from) = next {
            let Reply::Scanned(scanned) = self.surely(Command::Scan(from)).await else {
                unreachable!()
            };
            all.extend(scanned.records);
            next = scanned.next;
        }
        all
    }

    async fn surely(&self, command: Command) -> Reply {
        self.run(command, Duration::ZERO).await.expect("the store failed by itself")
    }
}

impl RealStore {
    /// Virtual time stands still while a blocking task runs, and calls of one instant really race.
    async fn run(&self, command: Command) -> Result<Reply, StoreError> {
        let Self { store, runtime } = self.clone();
        let call = async move {
            match command {
                Command::Load(load) => store.load(load).await.map(Reply::Loaded),
                Command::Write(write) => store.write(write).await.map(Reply::Written),
                Command::Commit(commit) => store.commit(commit).await.map(Reply::Committed),
                Command::List(owner) => store.list(owner).await.map(Reply::Listed),
                Command::Scan(from) => store.scan(from).await.map(Reply::Scanned),
                other => unreachable!("{other:?}"),
            }
        };
        tokio::task::spawn_blocking(move || runtime.block_on(call)).await?
    }
}
