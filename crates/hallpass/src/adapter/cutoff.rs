//! Ending an event stream with its session.

use std::pin::{Pin, pin};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};

use futures_util::future::{FutureExt as _, select};
use tokio::sync::oneshot;
use tokio::time::Instant;

use crate::Session;
use crate::adapter::visit::Visit;
use crate::deadline::sleep_to_a_beat;
use crate::run::lock;
use crate::stream::WATCH_EVERY;

/// Resolves when an event stream must end, since its session has. Poll it before each piece of the
/// body, as `StreamExt::take_until` does, and end the body without an error.
#[derive(Debug)]
#[must_use = "without it the stream goes on after its logout"]
pub struct Cutoff(Option<oneshot::Receiver<()>>);

/// What a request has shown about the event stream that it may answer with.
#[derive(Default)]
pub(crate) struct Streaming {
    pub(crate) took_login: AtomicBool,
    pub(crate) stays_open: AtomicBool,
    /// When the handler's own watch last found the session live.
    pub(crate) watched: Mutex<Option<Instant>>,
}

impl Visit {
    pub(super) fn cutoff(&self) -> Option<Cutoff> {
        let Streaming { took_login, stays_open, .. } = self.streaming();
        let has_login = took_login.load(Ordering::Relaxed) || self.exchange().user().is_some();
        if !has_login || stays_open.load(Ordering::Relaxed) {
            return None;
        }
        // A task of its own, since a body is not polled while its client reads nothing.
        let (mut cut, cutoff) = oneshot::channel();
        let session = Session(self.clone());
        tokio::spawn(async move {
            select(pin!(cut.closed()), pin!(watch(&session))).await;
            if session.0.streaming().stays_open.load(Ordering::Relaxed) {
                cut.closed().await;
            }
        });
        Some(Cutoff(Some(cutoff)))
    }
}

async fn watch(session: &Session) {
    // A handler that watches for itself gets the time to send its last words.
    let is_watched =
        || lock(&session.0.streaming().watched).is_some_and(|at| at.elapsed() < 2 * WATCH_EVERY);
    loop {
        sleep_to_a_beat(WATCH_EVERY).await;
        if !matches!(session.watch_while(|| !is_watched(), || ()).await, Ok(true)) {
            return;
        }
    }
}

impl Future for Cutoff {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        self.0.take_if(|task| task.poll_unpin(cx).is_ready());
        if self.0.is_none() { Poll::Ready(()) } else { Poll::Pending }
    }
}
