//! A borrowed connection that is safe to abandon at any point.

use std::mem;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::{BoxFuture, FutureExt as _};
use tokio::sync::oneshot;
use tokio::time::sleep;

use crate::connections::{Held, Place};
use crate::stock::{ANSWER_WITHIN, Stock};
use crate::{Connection, Connections, Dialect};

/// How long a server may take to notice that a connection with a running statement was closed.
const NOTICED_WITHIN: Duration = Duration::from_millis(300);
/// How long the question whether commits are held back may take, a new connection included.
const ASK_WITHIN: Duration = Duration::from_secs(1);

/// One connection, for one call.
///
/// If it is dropped after use without [`release`](Self::release), by an error or because the call
/// was abandoned, a task puts the connection in order or closes it. It keeps its place until then.
pub struct Lease<D: Dialect> {
    from: Arc<Connections<D>>,
    state: State<D>,
    place: Option<Place>,
    in_transaction: bool,
    in_doubt: bool,
}

enum State<D: Dialect> {
    Ready(Held<D>),
    /// The future owns the connection, so that it can outlive the call.
    Running(BoxFuture<'static, Held<D>>),
    Gone,
}

impl<D: Dialect> Lease<D> {
    pub(crate) fn new(from: Arc<Connections<D>>, held: Held<D>, place: Place) -> Self {
        let (state, place) = (State::Ready(held), Some(place));
        Self { from, state, place, in_transaction: false, in_doubt: false }
    }

    /// The connection, for a driver that can take up a statement's reply at any point.
    pub fn connection(&mut self) -> sqlx::Result<&mut Connection<D>> {
        self.in_doubt = true;
        match &mut self.state {
            State::Ready(held) => held.get(),
            _ => Err(sqlx::Error::PoolClosed),
        }
    }

    /// Runs `step` to its end even if the call is abandoned. sqlx's MySQL driver loses its place in
    /// a reply when its future is dropped, and would take the rest for the next statement's.
    pub async fn shielded<T: Send + 'static>(
        &mut self,
        step: impl FnOnce(&mut Connection<D>) -> BoxFuture<'_, sqlx::Result<T>> + Send + 'static,
    ) -> sqlx::Result<T> {
        let State::Ready(mut held) = mem::replace(&mut self.state, State::Gone) else {
            return Err(sqlx::Error::PoolClosed);
        };
        let (reply, outcome) = oneshot::channel();
        let running = async move {
            if let Ok(connection) = held.get() {
                drop(reply.send(step(connection).await));
            }
            held
        };
        (self.in_doubt, self.state) = (true, State::Running(running.boxed()));
        self.state.settle().await;
        outcome.await.map_err(|_| sqlx::Error::PoolClosed)?
    }

    /// Notes that a transaction is about to begin.
    pub fn begins_transaction(&mut self) {
        self.in_transaction = true;
    }

    /// Gives back a connection that has read every reply and has no open transaction.
    pub fn release(mut self) {
        self.in_doubt = false;
    }
}

impl<D: Dialect> Drop for Lease<D> {
    fn drop(&mut self) {
        // sqlx's pool needs a runtime to take a connection back.
        let Ok(runtime) = tokio::runtime::Handle::try_current() else { return };
        match (mem::replace(&mut self.state, State::Gone), self.place.take()) {
            (State::Ready(held), _place) if !self.in_doubt => self.from.keep(held),
            (state, Some(place)) => {
                runtime.spawn(state.recover(self.from.clone(), place, self.in_transaction));
            }
            _ => {}
        }
    }
}

impl<D: Dialect> State<D> {
    async fn settle(&mut self) {
        if let Self::Running(running) = self {
            *self = Self::Ready(running.await);
        }
    }

    async fn reset(&mut self, in_transaction: bool) -> sqlx::Result<bool> {
        self.settle().await;
        let Self::Ready(held) = self else { return Ok(false) };
        D::reset(held.get()?, in_transaction).await
    }

    async fn recover(mut self, from: Arc<Connections<D>>, place: Place, in_transaction: bool) {
        let answer = tokio::select! {
            answer = self.reset(in_transaction) => Some(answer),
            () = patience(&from, place.change.is_some()) => None,
        };
        let held = if let Self::Ready(held) = self { Some(held) } else { None };
        if !matches!(answer, Some(Ok(true))) {
            from.count_loss();
        }
        match answer {
            Some(Ok(true)) => return held.into_iter().for_each(|held| from.keep(held)),
            Some(Ok(false)) => from.stock().into_iter().for_each(Stock::close_idle),
            // The others may be sound, and hard to replace: a lock is as silent as a dead server.
            _ => from.stock().into_iter().for_each(Stock::doubt_idle),
        }
        if let Some(held) = held {
            held.close().await;
        }
        if answer.is_none() {
            sleep(NOTICED_WITHIN).await;
        }
    }
}

/// Ends when a connection that does not answer should be given up.
///
/// A commit that waits for a replica stays in the server even if its connection is closed, so
/// replacing that connection would fill the server up. Silence alone does not tell such a commit
/// from an address that has gone dead: the server has to be asked.
async fn patience<D: Dialect>(from: &Arc<Connections<D>>, may_be_held: bool) {
    loop {
        sleep(ANSWER_WITHIN).await;
        if !may_be_held || from.is_closed() {
            return;
        }
        if let Ok(Ok(false)) = tokio::time::timeout(ASK_WITHIN, from.holds_commits()).await {
            return;
        }
    }
}
