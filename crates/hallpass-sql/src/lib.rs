//! What hallpass's SQL stores share. It names no database, so an app compiles one driver only.
//!
//! Apps use a store's own crate. This one serves those crates, and changes with them.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod address;
mod batcher;
mod connections;
mod lease;
pub mod packed;
mod password;
mod queue;
mod stock;
mod sweep;
mod tls;
mod trial;

use std::time::SystemTime;

use hallpass::store::Timestamp;

pub use crate::address::{Address, Vocabulary};
pub use crate::batcher::{Batcher, Found, Loads, latest_of_each, share_out};
pub use crate::connections::{Connection, Connections, Dialect, Limits, Purpose};
pub use crate::lease::Lease;
pub use crate::password::Password;
use crate::queue::Queue;
pub use crate::sweep::{SWEEP_BATCH, Sweep, sweep_regularly};
pub use crate::tls::{Tls, explain_tls};
pub use crate::trial::Trial;

/// A time as a signed column holds it. Timestamps stay below 2⁵³.
pub fn micros(time: Timestamp) -> i64 {
    time.as_micros().cast_signed()
}

/// The time that a signed column holds, unless it is negative.
pub fn from_micros(micros: i64) -> Option<Timestamp> {
    micros.try_into().ok().map(Timestamp::from_micros)
}

fn system_time() -> Timestamp {
    Timestamp::default() + SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}
