//! Telling a request's own revocations from those of others.
//!
//! `Sessions` knows no request. But a server runs one request at a time on each task, so the task
//! stands for it.

use std::hash::{BuildHasher as _, RandomState};
use std::sync::LazyLock;

/// Bytes that differ between any two tasks, on any servers.
pub(crate) fn caller() -> [u8; 16] {
    static KEYS: LazyLock<RandomState> = LazyLock::new(RandomState::new);
    // A task may move between threads, and `block_on` runs no task.
    let task = tokio::task::try_id().ok_or_else(|| std::thread::current().id());
    let half = |n: u8| u128::from(KEYS.hash_one((n, std::process::id(), task)));
    (half(0) << 64 | half(1)).to_be_bytes()
}
