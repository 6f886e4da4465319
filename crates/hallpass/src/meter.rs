//! Passing counts and timings on to `metrics`. Without that feature all of this is nothing.
//!
//! Every label is a `&'static str`, so none can hold a user, a handle or a realm.

#![cfg_attr(not(feature = "metrics"), allow(unused_variables))]

use hallpass_core::store::Command;
use hallpass_core::{ErrorKind, EventKind};

pub(crate) fn event(kind: &EventKind) {
    #[cfg(feature = "metrics")]
    metrics::counter!("hallpass_events_total", "event" => kind.name()).increment(1);
}

pub(crate) fn refusal(kind: ErrorKind) {
    #[cfg(feature = "metrics")]
    metrics::counter!("hallpass_refusals_total", "kind" => kind.name()).increment(1);
}

/// Times one call to the store.
pub(crate) struct Timer {
    #[cfg(feature = "metrics")]
    started: (&'static str, tokio::time::Instant),
}

impl Timer {
    pub(crate) fn start(command: &Command) -> Self {
        Self {
            #[cfg(feature = "metrics")]
            started: (name(command), tokio::time::Instant::now()),
        }
    }

    pub(crate) fn stop(self, succeeded: bool) {
        #[cfg(feature = "metrics")]
        {
            let (call, started) = self.started;
            let outcome = if succeeded { "ok" } else { "error" };
            metrics::histogram!("hallpass_store_duration_seconds", "call" => call, "outcome" => outcome)
                .record(started.elapsed());
        }
    }
}

#[cfg(feature = "metrics")]
fn name(command: &Command) -> &'static str {
    match command {
        Command::Load(_) | Command::LoadMany(_) => "load",
        Command::Write(_) => "write",
        Command::Commit(_) => "commit",
        Command::List(_) => "list",
        Command::Scan(_) => "scan",
        Command::Time(_) | Command::Pause(_) => "time",
    }
}
