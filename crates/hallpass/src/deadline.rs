//! Giving a store call its deadline.

use std::cell::Cell;
use std::time::Duration;

use tokio::time::{Instant, Timeout, sleep_until, timeout_at};

thread_local! {
    static STANDING_UNTIL: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// A timeout that seldom costs a system call.
///
/// Tokio wakes its driver for each timer that is due before all it knew of when it last slept, and
/// deadlines are nearly all cancelled by then. So one of them is left standing until it is due.
pub(crate) fn within<F: Future>(limit: Duration, call: F) -> Timeout<F> {
    let now = Instant::now();
    let deadline = now + limit;
    if STANDING_UNTIL.get().is_none_or(|until| until <= now) {
        STANDING_UNTIL.set(Some(deadline));
        tokio::spawn(sleep_until(deadline));
    }
    timeout_at(deadline, call)
}
