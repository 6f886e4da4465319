//! Records as rows.

use std::time::Duration;

use hallpass::store::{Data, Handle, Owner, Record, Timestamp};
use hallpass_sql::micros;
use sqlx::postgres::{PgArguments, PgRow};
use sqlx::query::Query;
use sqlx::{Postgres, Row as _};

/// What [`decode`] reads, with no data.
macro_rules! columns {
    () => {
        "handle, owner, sealed, guard, revision, writes, active, idle, until, body, \
        NULL::bytea[] AS keys, NULL::bytea[] AS vals"
    };
}
pub(crate) use columns;

/// A query for records without their data, which a standby or a read-only database refuses. The
/// inner query is there for that alone: it locks no row, and waits for no lock below `EXCLUSIVE`.
macro_rules! select_on_primary {
    ($condition:literal $(, $ending:literal)?) => {
        concat!(
            "SELECT ",
            columns!(),
            " FROM hallpass_sessions_v1 WHERE ",
            $condition,
            " AND NOT EXISTS (SELECT FROM hallpass_sessions_v1 WHERE false FOR KEY SHARE)"
            $(, $ending)?
        )
    };
}
pub(crate) use select_on_primary;

pub(crate) type Statement<'q> = Query<'q, Postgres, PgArguments>;

/// Binds the eleven parameters that `insert.sql` and `update.sql` share.
pub(crate) fn bind<'q>(statement: Statement<'q>, record: &Record) -> Statement<'q> {
    let (keys, values): (Vec<&[u8]>, Vec<&[u8]>) =
        record.data.iter().map(|(key, value)| (key.as_bytes(), value)).unzip();
    statement
        .bind(record.handle.to_bytes())
        .bind(record.owner.map(|owner| *owner.as_bytes()))
        .bind(record.sealed)
        .bind(record.guard)
        .bind(record.revision.cast_signed())
        .bind(micros(record.active))
        .bind(micros(Timestamp::default() + record.idle))
        .bind(micros(record.until))
        .bind(&record.body)
        .bind(keys)
        .bind(values)
}

/// `None` only for a row whose key is no handle, which no token can lead to.
pub(crate) fn decode(row: &PgRow) -> Option<Record> {
    let handle = Handle::from_bytes(row.try_get("handle").ok()?)?;
    Some(decode_fields(handle, row).unwrap_or_else(|| {
        // A commit counts the row by its owner, so that must agree with what the SQL sees.
        let mut unreadable = Record::new(handle);
        unreadable.owner = owner(row).flatten();
        unreadable
    }))
}

pub(crate) fn decode_all(rows: &[PgRow]) -> Vec<Record> {
    rows.iter().filter_map(decode).collect()
}

fn owner(row: &PgRow) -> Option<Option<Owner>> {
    Some(row.try_get::<Option<[u8; 16]>, _>("owner").ok()?.map(Owner::from_bytes))
}

fn decode_fields(handle: Handle, row: &PgRow) -> Option<Record> {
    let number = |column: &str| u64::try_from(row.try_get::<i64, _>(column).ok()?).ok();
    let list = |column: &str| row.try_get::<Option<Vec<Vec<u8>>>, _>(column).ok();
    let mut record = Record::new(handle);
    record.owner = owner(row)?;
    record.sealed = row.try_get("sealed").ok()?;
    record.guard = row.try_get("guard").ok()?;
    record.revision = row.try_get::<i64, _>("revision").ok()?.cast_unsigned();
    record.writes = number("writes")?.try_into().ok()?;
    record.active = Timestamp::from_micros(number("active")?);
    record.idle = Duration::from_micros(number("idle")?);
    record.until = Timestamp::from_micros(number("until")?);
    record.body = row.try_get("body").ok()?;
    let (keys, values) = (list("keys")?.unwrap_or_default(), list("vals")?.unwrap_or_default());
    let entries = keys.iter().zip(&values).map(|(k, v)| Some((str::from_utf8(k).ok()?, &v[..])));
    record.data = entries.collect::<Option<Data>>().filter(|_| keys.len() == values.len())?;
    Some(record)
}
