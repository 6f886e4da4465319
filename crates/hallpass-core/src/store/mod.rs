//! What the core asks of a store, as data.
//!
//! A store compares, counts and copies; it never interprets. Each command has a method that
//! states its meaning in Rust. A store that holds records in process calls those under its lock;
//! any other mirrors them in its own language.

pub(crate) mod command;
pub(crate) mod commit;
pub(crate) mod load;
pub(crate) mod memo;
pub(crate) mod record;
pub(crate) mod scan;
pub(crate) mod write;

pub use self::command::{Command, Reply};
pub use self::commit::{Commit, Committed, Delete, MAX_COMMIT_RECORDS, Update};
pub use self::load::{Load, Touch};
pub use self::record::Record;
pub use self::scan::{SCAN_STEP, Scanned};
pub use self::write::{REMEMBERED_WRITES, Write, Written};
pub use crate::error::StoreError;
pub use crate::formats::names::{Owner, Shard};
