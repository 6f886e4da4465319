//! Reads and touches, in batches.
//!
//! Their three statements take the same parameters: `$1` the handles, `$2` whether data is wanted,
//! and for touches `$3` the guards and `$4` the times, in the handles' order.

use std::cmp::Reverse;
use std::fmt::Write as _;

use hallpass::store::{Load, Record, StoreError};
use hallpass_sql::{Found, Loads, Purpose, lacks_touch, micros, share_out};
use sqlx::query;

use crate::call::Call;
use crate::row;
use crate::server::Server;

impl Loads for Server {
    async fn read(&self, loads: &[Load]) -> Found {
        self.batch(include_str!("sql/read.sql"), loads).await
    }

    async fn touch_unlocked(&self, loads: &[Load]) -> Found {
        self.batch(include_str!("sql/touch_unlocked.sql"), loads).await
    }

    /// It counts as a change, so that touches which wait cannot take the readers' connections.
    async fn touch(&self, load: Load) -> Result<Option<Record>, StoreError> {
        let (mut call, sql) = (self.call(Purpose::Change).await?, include_str!("sql/touch.sql"));
        let mut record = fetch(&mut call, sql, &[load]).await?.pop();
        // A touch that waited for a rival and then missed returns the row from before the rival.
        if record.as_ref().is_some_and(|record| lacks_touch(record, load)) {
            record = fetch(&mut call, sql, &[load]).await?.pop();
        }
        call.release();
        Ok(record)
    }
}

impl Server {
    async fn batch(&self, sql: &'static str, loads: &[Load]) -> Found {
        let mut call = self.call(Purpose::Read).await?;
        let records = fetch(&mut call, sql, loads).await?;
        call.release();
        Ok(share_out(loads, records))
    }
}

/// Runs `sql` as a transaction of its own, in one round trip.
async fn fetch(
    call: &mut Call<'_>,
    sql: &'static str,
    loads: &[Load],
) -> sqlx::Result<Vec<Record>> {
    let data = loads.iter().any(|load| load.data);
    // A statement changes a row once, so only a session's latest touch is sent. It nearly always
    // covers the others, and one that it does not is then done by itself.
    let mut loads = loads.to_vec();
    loads.sort_unstable_by_key(|load| (load.handle, Reverse(load.touch.map(|touch| touch.now))));
    loads.dedup_by_key(|load| load.handle);
    let handles: Vec<[u8; 18]> = loads.iter().map(|load| load.handle.to_bytes()).collect();
    let (guards, times): (Vec<[u8; 16]>, Vec<i64>) =
        loads.iter().flat_map(|load| load.touch).map(|t| (t.guard, micros(t.now))).unzip();
    let rows = if call.is_pooled() {
        // Parameters would take four round trips. These are digests and numbers, and no secrets.
        let sql = sql
            .replace("$1", &byte_strings(&handles))
            .replace("$2", &data.to_string())
            .replace("$3", &byte_strings(&guards))
            .replace("$4", &format!("(ARRAY{times:?}::bigint[])"));
        call.at_once(&sql).await?
    } else {
        call.rows(query(sql).bind(handles).bind(data).bind(guards).bind(times)).await?
    };
    Ok(row::decode_all(&rows))
}

/// An array as an expression, whatever the server's `standard_conforming_strings`.
fn byte_strings<const N: usize>(strings: &[[u8; N]]) -> String {
    let mut items = String::new();
    for string in strings {
        items.push_str(if items.is_empty() { r"E'\\x" } else { r", E'\\x" });
        for byte in string {
            write!(items, "{byte:02x}").ok();
        }
        items.push('\'');
    }
    format!("(ARRAY[{items}]::bytea[])")
}
