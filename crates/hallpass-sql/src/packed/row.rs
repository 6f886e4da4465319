//! Records as rows, and the statements that read and write them.

use std::time::Duration;

use hallpass::store::{Data, Handle, Owner, Record, Timestamp};

use super::{Engine, Row, Statement, Value};
use crate::batcher::MAX_BATCH;
use crate::micros;

/// The first columns of every query for records. [`Part`] adds two.
const FIELDS: &str = "handle, owner, sealed, guard, revision, writes, active, idle, until, body";
pub(super) const TABLE: &str = "hallpass_sessions_v1";

/// How much of a row is read.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Fields,
    WithData,
    Whole,
}

/// A row. Damage can leave one whose key is no handle, which must still be possible to delete.
pub(super) struct Stored {
    pub(super) key: Vec<u8>,
    pub(super) record: Option<Record>,
    pub(super) recent: Vec<u64>,
}

impl Part {
    pub(super) fn with_data(data: bool) -> Self {
        if data { Self::WithData } else { Self::Fields }
    }

    /// A query for the rows of `from`, which is a table and whatever follows it.
    pub(super) fn select(self, from: &str) -> Statement {
        let rest = match self {
            Self::Fields => "X'' AS data, X'' AS recent",
            Self::WithData => "data, X''",
            Self::Whole => "data, recent",
        };
        Statement::new(format!("SELECT {FIELDS}, {rest} FROM {from}"))
    }
}

impl Stored {
    /// `None` for the row by which a server says that it is read-only.
    pub(super) fn decode<E: Engine>(row: &Row<E>) -> Option<Self> {
        let key = E::bytes(row, 0)?;
        let owner = E::bytes(row, 1).and_then(|bytes| bytes.try_into().ok()).map(Owner::from_bytes);
        let record = key.try_into().ok().and_then(Handle::from_bytes).map(|handle| {
            let mut record = fields::<E>(handle, row).unwrap_or_else(|| Record::new(handle));
            // A commit counts even an unreadable row by its owner.
            record.owner = owner;
            record
        });
        let (ids, _) = E::bytes(row, 11).unwrap_or_default().as_chunks();
        let recent = ids.iter().copied().map(u64::from_be_bytes).collect();
        Some(Self { key: key.to_vec(), record, recent })
    }
}

fn fields<E: Engine>(handle: Handle, row: &Row<E>) -> Option<Record> {
    let number = |column| u64::try_from(E::number(row, column)?).ok();
    let mut record = Record::new(handle);
    record.sealed = number(2)? != 0;
    record.guard = E::bytes(row, 3)?.try_into().ok()?;
    record.revision = E::number(row, 4)?.cast_unsigned();
    record.writes = number(5)?.try_into().ok()?;
    record.active = Timestamp::from_micros(number(6)?);
    record.idle = Duration::from_micros(number(7)?);
    record.until = Timestamp::from_micros(number(8)?);
    record.body = E::bytes(row, 9)?.to_vec();
    record.data = Data::from_bytes(E::bytes(row, 10)?.to_vec())?;
    Some(record)
}

pub(super) fn records(rows: Vec<Stored>) -> Vec<Record> {
    rows.into_iter().filter_map(|row| row.record).collect()
}

pub(super) fn key(handle: Handle) -> Vec<u8> {
    handle.to_bytes().to_vec()
}

/// Cuts `items` into lists whose length is a power of two, by repeating a list's last item, so
/// that a connection prepares only a few statements of each kind.
pub(super) fn lists<T>(items: &[T]) -> impl Iterator<Item = Vec<&T>> {
    items.chunks(MAX_BATCH).map(|chunk| {
        let padding = chunk.last().into_iter().cycle();
        chunk.iter().chain(padding).take(chunk.len().next_power_of_two()).collect()
    })
}

/// `handle IN (?, ?, …)`.
pub(super) fn among(count: usize) -> String {
    format!("handle IN (?{})", ", ?".repeat(count.saturating_sub(1)))
}

pub(super) fn insert(record: &Record) -> Statement {
    let sql = "INSERT INTO hallpass_sessions_v1 (owner, sealed, guard, revision, active, idle, \
        until, sweep_at, body, data, handle, writes, recent) \
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, X'')";
    Statement::new(sql).with(values(record, true)).with([Value::Number(record.writes.into())])
}

pub(super) fn update(record: &Record, replaces_data: bool) -> Statement {
    let data = if replaces_data { ", data = ?" } else { "" };
    Statement::new(format!(
        "UPDATE {TABLE} SET owner = ?, sealed = ?, guard = ?, revision = ?, active = ?, idle = ?, \
        until = ?, sweep_at = ?, body = ?{data} WHERE handle = ?"
    ))
    .with(values(record, replaces_data))
}

pub(super) fn write(record: &Record, recent: &[u64]) -> Statement {
    let sql = "UPDATE hallpass_sessions_v1 SET data = ?, writes = ?, recent = ? WHERE handle = ?";
    Statement::new(sql).with([
        Value::bytes(record.data.as_bytes()),
        Value::Number(record.writes.into()),
        Value::bytes(Vec::from_iter(recent.iter().flat_map(|id| id.to_be_bytes()))),
        Value::bytes(key(record.handle)),
    ])
}

fn values(record: &Record, with_data: bool) -> impl Iterator<Item = Value> {
    let fields = [
        Value::Bytes(record.owner.map(|owner| owner.as_bytes().to_vec())),
        Value::Number(record.sealed.into()),
        Value::bytes(record.guard),
        Value::Number(record.revision.cast_signed()),
        Value::Number(micros(record.active)),
        Value::Number(micros(Timestamp::default() + record.idle)),
        Value::Number(micros(record.until)),
        Value::Number(micros(record.expires())),
        Value::bytes(&*record.body),
    ];
    let data = with_data.then(|| Value::bytes(record.data.as_bytes()));
    fields.into_iter().chain(data).chain([Value::bytes(key(record.handle))])
}
