//! Watching a session from a stream.

use crate::machine::Found;
use crate::ops::operation::{Context, Operation, Outcome, Step, load, unexpected};
use crate::store::command::Reply;

/// Asks whether the request's session is still live, for a stream. It counts as no activity.
///
/// It goes by the handle, so a renewal does not end it, and a login or role change does. It
/// changes nothing in the exchange, so it may run beside another operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Watch;

impl Operation for Watch {
    type Output = bool;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<bool> {
        cx.exchange.check_looked_up()?;
        match (cx.exchange.handle(), reply) {
            (None, _) => Ok(Step::Done(false)),
            (Some(handle), None) => load(handle, false),
            (Some(_), Some(Reply::Loaded(record))) => {
                Ok(Step::Done(matches!(cx.found(record), Found::Live(_))))
            }
            _ => unexpected(),
        }
    }
}
