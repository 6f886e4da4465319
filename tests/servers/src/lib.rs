//! Real servers for tests, each on a free loopback port until it is dropped.
//!
//! Everything here panics on failure. A missing program is a failure, never a skipped test.

#[cfg(feature = "browser")]
mod browser;
mod certificates;
// The testkit's client, which is not part of its public API.
#[path = "../../../crates/hallpass-testkit/src/adapter/client.rs"]
mod client;
#[cfg(feature = "browser")]
mod engine;
#[cfg(feature = "browser")]
mod https;
mod lua54;
mod mariadb;
mod pgbouncer;
mod postgres;
mod process;
mod proxy;
mod redis;
mod splitter;
mod switch;
mod topology;
mod twemproxy;

#[cfg(feature = "browser")]
pub use crate::browser::Browser;
pub use crate::certificates::Certificates;
pub use crate::client::{Answer, Call};
#[cfg(feature = "browser")]
pub use crate::engine::Engine;
#[cfg(feature = "browser")]
pub use crate::https::Https;
pub use crate::lua54::Lua54;
pub use crate::mariadb::MariaDb;
pub use crate::pgbouncer::PgBouncer;
pub use crate::postgres::Postgres;
pub use crate::process::{Process, fetched, free_port, is_root, skew_clock, wait_until};
pub use crate::proxy::Proxy;
pub use crate::redis::Redis;
pub use crate::splitter::Splitter;
pub use crate::switch::Switch;
pub use crate::topology::{Cluster, Sentinel};
pub use crate::twemproxy::Twemproxy;
