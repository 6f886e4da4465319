//! What hallpass's SQL stores share. It names no database, so an app compiles one driver only.
//!
//! Apps use a store's own crate. This one serves those crates, and changes with them.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod connections;
mod lease;
mod loader;
pub mod packed;
mod password;
mod queue;
mod sweep;

use hallpass::store::Timestamp;

pub use crate::connections::{Connection, Connections, Dialect, Purpose, pool_size};
pub use crate::lease::Lease;
pub use crate::loader::{Found, Loader, Loads, lacks_touch, share_out};
pub use crate::password::Password;
use crate::queue::Queue;
pub use crate::sweep::{SWEEP_BATCH, Sweep, sweep_regularly};

/// A time as a signed column holds it. Timestamps stay below 2⁵³.
pub fn micros(time: Timestamp) -> i64 {
    time.as_micros().cast_signed()
}
