//! The store that SQLite and MySQL share.
//!
//! Neither has arrays, so a row holds its data packed, as [`Data`](hallpass::store::Data) does.
//! Every change locks its rows, lets the command itself decide, and writes the outcome back.

mod changes;
mod engine;
mod row;
mod store;
mod table;
mod transaction;

pub use engine::{Engine, Row, Statement, Value};
pub use store::PackedStore;
pub use transaction::{Begin, READ_ONLY};
