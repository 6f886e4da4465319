//! The real core under generated and exhaustive interleavings.
//!
//! A [`World`] holds a store, a clock and requests in flight, each stopped before its next store
//! call. After every [`Event`], an oracle that knows nothing of records' insides checks the
//! invariants. The property tests draw long runs of events, and [`Bounds`] tries every short one.
//! [`Browsing`] does the same for what one browser's cookies come to.

mod activity;
mod browser;
mod exhaustive;
mod oracle;
mod request;
#[path = "../../../crates/hallpass-core/tests/rules/table.rs"]
mod table;
mod world;

pub use crate::activity::{Flaw, Shadowed, TwoServers};
pub use crate::browser::{Browsing, Click};
pub use crate::exhaustive::{Bounds, Budget, Planted, diagram};
pub use crate::request::{Client, Intent, Plan, Revisions};
pub use crate::world::{ABSOLUTE, Event, Fate, GRACE, IDLE, RENEW, World, policy};
