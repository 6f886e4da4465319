//! Work that goes on when its caller leaves.

use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::future::{BoxFuture, FutureExt as _};
use tracing::Instrument as _;

use crate::Sessions;

/// Runs in its caller's task, and becomes a task of its own if it is dropped half done.
struct Lasting<T: Send + 'static>(Option<BoxFuture<'static, T>>);

impl Sessions {
    /// Runs `work` to its end, even if the client goes away. `flush` waits for it.
    pub(crate) async fn see_through<T: Send + 'static>(
        &self,
        work: impl Future<Output = T> + Send + 'static,
    ) -> T {
        let under_way = self.flights().begin();
        let work = async move { (work.await, drop(under_way)).0 };
        Lasting(Some(work.in_current_span().boxed())).await
    }
}

impl<T: Send + 'static> Future for Lasting<T> {
    type Output = T;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<T> {
        // Taken out, so that work which has panicked is not run again.
        let Some(mut work) = self.0.take() else { return Poll::Pending };
        let outcome = work.poll_unpin(cx);
        self.0 = outcome.is_pending().then_some(work);
        outcome
    }
}

impl<T: Send + 'static> Drop for Lasting<T> {
    fn drop(&mut self) {
        if let (Some(work), Ok(runtime)) = (self.0.take(), tokio::runtime::Handle::try_current()) {
            runtime.spawn(work);
        }
    }
}
