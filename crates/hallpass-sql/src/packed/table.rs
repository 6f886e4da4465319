//! Getting reads and changes to the database.

use std::sync::Arc;

use hallpass::store::{Load, Record, StoreError, Timestamp};

use super::changes::{Change, Changed};
use super::row::{Part, Stored, TABLE};
use super::transaction::Transaction;
use super::{Begin, Engine, Statement, Value};
use crate::{Connections, Found, Loads, Purpose, Queue, SWEEP_BATCH, Sweep, micros, share_out};

/// The most changes that share a transaction.
const MAX_GROUP: usize = 64;
pub(super) const MISMATCH: &str = "a change got another's answer";

pub(super) struct Table<E: Engine> {
    writer: Arc<Writer<E>>,
    /// Where there is one writer, changes wait here and share a transaction, and so a flush to disk.
    group: Option<Arc<Queue<Change, Result<Changed, StoreError>>>>,
}

struct Writer<E: Engine> {
    connections: Arc<Connections<E>>,
    begin: Begin,
}

impl<E: Engine> Table<E> {
    pub(super) fn new(connections: Arc<Connections<E>>, begin: Begin) -> Self {
        let writer = Arc::new(Writer { connections, begin });
        let shared = writer.clone();
        let work = move |changes| shared.clone().together(changes);
        Self { writer, group: E::ONE_WRITER.then(|| Queue::new(1, MAX_GROUP, work)) }
    }

    pub(super) async fn change(&self, change: Change) -> Result<Changed, StoreError> {
        match &self.group {
            Some(group) => group.run(change).await?,
            None => self.writer.alone(&change).await,
        }
    }

    /// Runs a query outside a transaction.
    pub(super) async fn query(&self, query: Statement) -> Result<Vec<Stored>, StoreError> {
        let mut reader = self.reader().await?;
        loop {
            match reader.rows(query.clone()).await {
                Ok(rows) => {
                    reader.release();
                    return Ok(rows);
                }
                Err(cause) => reader.retry_after(cause).await?,
            }
        }
    }

    async fn reader(&self) -> Result<Transaction<E>, StoreError> {
        self.writer.connections.lend(Purpose::Read).await.map(Transaction::new)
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
        let mut transaction = Transaction::new(self.connections.lend(Purpose::Change).await?);
        loop {
            match self.attempt(&mut transaction, changes).await {
                Ok(answers) => {
                    transaction.release();
                    return Ok(answers);
                }
                Err(cause) => transaction.retry_after(cause).await?,
            }
        }
    }

    async fn attempt(
        &self,
        transaction: &mut Transaction<E>,
        changes: &[Change],
    ) -> Result<Vec<Changed>, StoreError> {
        let durable = changes.iter().any(Change::is_durable);
        transaction.begin(if durable { self.begin.durable } else { self.begin.light }).await?;
        let mut answers = Vec::new();
        for change in changes {
            answers.push(transaction.apply(change).await?);
        }
        transaction.run(Statement::new(E::COMMIT)).await?;
        Ok(answers)
    }
}

impl<E: Engine> Loads for Table<E> {
    async fn read(&self, loads: &[Load]) -> Found {
        let mut reader = self.reader().await?;
        loop {
            match reader.load(loads, E::FLAG_READ_ONLY).await {
                Ok(records) => {
                    reader.release();
                    return Ok(share_out(loads, records));
                }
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
        let due = Part::Fields
            .select(&format!("{TABLE} WHERE sweep_at <= ? ORDER BY sweep_at LIMIT {SWEEP_BATCH}"));
        let rows = self.query(due.with([Value::Number(micros(now))])).await?;
        if rows.is_empty() {
            return Ok(false);
        }
        let (full, due) =
            (rows.len() == SWEEP_BATCH, rows.into_iter().map(|row| row.key).collect());
        let swept = self.change(Change::Sweep { due, now }).await?;
        Ok(full && matches!(swept, Changed::Swept(1..)))
    }

    fn is_closed(&self) -> bool {
        self.writer.connections.is_closed()
    }
}
