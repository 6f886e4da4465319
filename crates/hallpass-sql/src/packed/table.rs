//! Getting reads and changes to the database.

use std::sync::Arc;

use hallpass::store::{Load, Record, StoreError, Timestamp};

use super::changes::{Change, Changed};
use super::row::{Part, Stored, TABLE, key};
use super::transaction::Transaction;
use super::{Engine, Statement, Value};
use crate::{
    Connections, Found, Loads, Purpose, Queue, SWEEP_BATCH, Sweep, Trial, from_micros, micros,
    share_out,
};

/// The most changes that share a transaction.
const MAX_GROUP: usize = 64;
pub(super) const MISMATCH: &str = "a change got another's answer";

type Check = dyn Fn() -> Result<(), StoreError> + Send + Sync;

/// What depends on how the database was opened.
pub struct Setup {
    /// Begins a transaction that outlasts a power cut. If it returns a row, the server is read-only.
    pub begin: &'static str,
    /// Comes before touches and sweeps, whose loss costs little.
    pub relax: Option<&'static str>,
    /// Fails if the connections no longer lead to the database. It follows each read and change.
    pub check: Box<Check>,
    /// The latest activity in the table, if the database has no clock of its own.
    pub last_active: Option<Timestamp>,
}

pub(super) struct Table<E: Engine> {
    writer: Arc<Writer<E>>,
    /// Where there is one writer, changes wait here and share a transaction, and so a flush to disk.
    group: Option<Arc<Queue<Change, Result<Changed, StoreError>>>>,
}

struct Writer<E: Engine> {
    connections: Arc<Connections<E>>,
    setup: Setup,
}

impl<E: Engine> Table<E> {
    pub(super) fn new(connections: Arc<Connections<E>>, setup: Setup) -> Self {
        let writer = Arc::new(Writer { connections, setup });
        let shared = writer.clone();
        let work = move |changes| shared.clone().together(changes);
        Self { writer, group: E::ONE_WRITER.then(|| Queue::new(1, MAX_GROUP, work)) }
    }

    pub(super) fn connections(&self) -> Arc<Connections<E>> {
        self.writer.connections.clone()
    }

    pub(super) async fn change(&self, change: Change) -> Result<Changed, StoreError> {
        match &self.group {
            Some(group) => group.run(change).await?,
            None => self.writer.alone(&change).await,
        }
    }

    /// Runs a query outside a transaction.
    pub(super) async fn query(&self, query: Statement) -> Result<Vec<Stored>, StoreError> {
        let mut reader = self.writer.lend(Purpose::Read).await?;
        loop {
            match reader.rows(query.clone()).await {
                Ok(rows) => return self.writer.finish(reader, rows),
                Err(cause) => {
                    // A new connection to a swapped file fails for another reason than the real one.
                    (self.writer.setup.check)()?;
                    reader.retry_after(cause).await?;
                }
            }
        }
    }

    /// Makes the changes of `trial`, and takes them back.
    pub(super) async fn try_out(&self, trial: Trial) -> Result<(), StoreError> {
        let Trial { commits: [first, second], write, touches, deletion } = trial;
        let (due, now) = (touches.iter().map(|load| key(load.handle)).collect(), write.now);
        let changes = [
            Change::Commit(first),
            Change::Commit(second),
            Change::Write(write),
            Change::Touch { loads: touches.into(), waits: false },
            Change::Sweep { due, now },
            Change::Commit(deletion),
        ];
        let mut transaction = self.writer.lend(Purpose::Change).await?;
        while let Err(cause) = self.writer.apply(&mut transaction, &changes).await {
            transaction.retry_after(cause).await?;
        }
        transaction.roll_back().await?;
        self.writer.finish(transaction, ())
    }

    async fn due(&self, now: Timestamp) -> Result<Vec<Vec<u8>>, StoreError> {
        let due = Part::Fields
            .select(&format!("{TABLE} WHERE sweep_at <= ? ORDER BY sweep_at LIMIT {SWEEP_BATCH}"));
        let rows = self.query(due.with([Value::Number(micros(now))])).await?;
        Ok(rows.into_iter().map(|row| row.key).collect())
    }

    async fn touches(&self, loads: Vec<Load>, waits: bool) -> Found {
        match self.change(Change::Touch { loads, waits }).await? {
            Changed::Touched(records) => Ok(records),
            _ => Err(MISMATCH.into()),
        }
    }
}

impl<E: Engine> Writer<E> {
    async fn together(
        self: Arc<Self>,
        changes: Vec<Change>,
    ) -> Result<Vec<Result<Changed, StoreError>>, StoreError> {
        match self.transact(&changes).await {
            Ok(answers) => Ok(answers.into_iter().map(Ok).collect()),
            Err(cause) if changes.len() == 1 => Err(cause),
            // A write that does not fit on the disk must not take a logout down with it.
            Err(_) => {
                let mut answers = Vec::new();
                for change in &changes {
                    answers.push(self.alone(change).await);
                }
                Ok(answers)
            }
        }
    }

    async fn alone(&self, change: &Change) -> Result<Changed, StoreError> {
        Ok(self.transact(std::slice::from_ref(change)).await?.pop().ok_or(MISMATCH)?)
    }

    async fn transact(&self, changes: &[Change]) -> Result<Vec<Changed>, StoreError> {
        // Nothing may be written to a file that is no longer the database.
        (self.setup.check)()?;
        let mut transaction = self.lend(Purpose::Change).await?;
        loop {
            let attempt = async {
                let answers = self.apply(&mut transaction, changes).await?;
                if changes.iter().any(Change::is_durable) {
                    transaction.run(Statement::new(E::COMMIT)).await?;
                }
                Ok(answers)
            };
            match attempt.await {
                Ok(answers) => return self.finish(transaction, answers),
                Err(cause) => transaction.retry_after(cause).await?,
            }
        }
    }

    /// Begins a transaction if any of the changes is durable, and leaves it open.
    async fn apply(
        &self,
        transaction: &mut Transaction<E>,
        changes: &[Change],
    ) -> Result<Vec<Changed>, StoreError> {
        if changes.iter().any(Change::is_durable) {
            transaction.begin(self.setup.begin).await?;
        } else if let Some(relax) = self.setup.relax {
            transaction.run(Statement::new(relax)).await?;
        }
        let mut answers = Vec::new();
        for change in changes {
            answers.push(transaction.apply(change).await?);
        }
        Ok(answers)
    }

    async fn lend(&self, purpose: Purpose) -> Result<Transaction<E>, StoreError> {
        self.connections.lend(purpose).await.map(Transaction::new)
    }

    fn finish<T>(&self, transaction: Transaction<E>, answer: T) -> Result<T, StoreError> {
        transaction.release();
        (self.setup.check)().map(|()| answer)
    }
}

impl<E: Engine> Loads for Table<E> {
    async fn read(&self, loads: &[Load]) -> Found {
        let mut reader = self.writer.lend(Purpose::Read).await?;
        loop {
            match reader.load(loads).await {
                Ok(records) => return self.writer.finish(reader, share_out(loads, records)),
                Err(cause) => reader.retry_after(cause).await?,
            }
        }
    }

    async fn touch_unlocked(&self, loads: &[Load]) -> Found {
        self.touches(loads.to_vec(), false).await
    }

    async fn touch(&self, load: Load) -> Result<Option<Record>, StoreError> {
        Ok(self.touches(vec![load], true).await?.pop().flatten())
    }
}

impl<E: Engine> Sweep for Table<E> {
    /// Looks without a lock first, since mostly nothing is due.
    async fn sweep(&self, now: Timestamp) -> Result<bool, StoreError> {
        let due = self.due(now).await?;
        if due.is_empty() {
            return Ok(false);
        }
        self.change(Change::Sweep { due: due.clone(), now }).await?;
        // Rows that were passed over as locked are still due.
        Ok(due.len() == SWEEP_BATCH && self.due(now).await? != due)
    }

    async fn time(&self) -> Result<Option<Timestamp>, StoreError> {
        let Some(query) = E::TIME else { return Ok(None) };
        let mut reader = self.writer.lend(Purpose::Read).await?;
        let rows = reader.run(Statement::new(query)).await?;
        let time = rows.first().and_then(|row| E::number(row, 0)).and_then(from_micros);
        self.writer.finish(reader, Some(time.ok_or("no time")?))
    }

    fn is_closed(&self) -> bool {
        self.writer.connections.is_closed()
    }
}
