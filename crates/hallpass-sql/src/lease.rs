//! A borrowed connection that is safe to abandon at any point.

use std::sync::Arc;
use std::time::Duration;

use tokio::time::sleep;

use crate::connections::{ANSWER_WITHIN, Held, Place};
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
    loan: Option<Loan<D>>,
    in_doubt: bool,
}

struct Loan<D: Dialect> {
    from: Arc<Connections<D>>,
    held: Held<D>,
    place: Place,
    in_transaction: bool,
}

impl<D: Dialect> Lease<D> {
    pub(crate) fn new(from: Arc<Connections<D>>, held: Held<D>, place: Place) -> Self {
        Self { loan: Some(Loan { from, held, place, in_transaction: false }), in_doubt: false }
    }

    /// The connection.
    pub fn connection(&mut self) -> sqlx::Result<&mut Connection<D>> {
        self.in_doubt = true;
        Ok(self.loan.as_mut().ok_or(sqlx::Error::PoolClosed)?.held.get())
    }

    /// Notes that a transaction is about to begin.
    pub fn begins_transaction(&mut self) {
        self.loan.iter_mut().for_each(|loan| loan.in_transaction = true);
    }

    /// Gives back a connection that has read every reply and has no open transaction.
    pub fn release(mut self) {
        self.in_doubt = false;
    }
}

impl<D: Dialect> Drop for Lease<D> {
    fn drop(&mut self) {
        let Some(loan) = self.loan.take() else { return };
        match (tokio::runtime::Handle::try_current(), loan) {
            (Ok(runtime), loan) if self.in_doubt => drop(runtime.spawn(loan.recover())),
            (Ok(_), loan) => loan.from.keep(loan.held),
            // sqlx's pool needs a runtime to take a connection back.
            (Err(_), Loan { held: Held::App(connection), .. }) => drop(connection.detach()),
            (Err(_), _) => {}
        }
    }
}

impl<D: Dialect> Loan<D> {
    async fn recover(self) {
        let Self { from, mut held, place, in_transaction } = self;
        let answer = tokio::select! {
            answer = D::reset(held.get(), in_transaction) => Some(answer),
            () = patience(&from, place.change.is_some()) => None,
        };
        if let Some(Ok(true)) = answer {
            return from.keep(held);
        }
        from.distrust_idle();
        held.close().await;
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
