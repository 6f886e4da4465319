//! Reading the request's session again.

use crate::exchange::state::{Live, Standing, ended};
use crate::ops::operation::{Context, Operation, Outcome, Step, load, unexpected};
use crate::store::command::Reply;

/// Brings the request's data up to date. It goes by the epoch, and counts as no activity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reload;

impl Operation for Reload {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        cx.exchange.check_looked_up()?;
        match (&cx.exchange.standing, reply) {
            (Standing::Ended, None) => Err(ended(cx.policy)),
            // A repeat must go on seeing what the first click saw.
            (Standing::Live(Live { entry, .. }), None) if !entry.record.sealed => {
                load(entry.record.handle, true)
            }
            (_, None) => Ok(Step::Done(())),
            (_, Some(Reply::Loaded(record))) => {
                let found = cx.found(record);
                let Some(stored) = cx.exchange.goes_on_in(&found) else {
                    return Err(cx.exchange.end(cx.policy));
                };
                if let Standing::Live(Live { entry, .. }) = &mut cx.exchange.standing {
                    entry.record.data.clone_from(&stored.record.data);
                    entry.record.active = entry.record.active.max(stored.record.active);
                }
                Ok(Step::Done(()))
            }
            _ => unexpected(),
        }
    }
}
