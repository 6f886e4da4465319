//! What a stream does with its session: watching it, and keeping it alive.

use crate::exchange::state::{Exchange, Live, Standing, ended};
use crate::formats::clock::Timestamp;
use crate::machine::Found;
use crate::ops::operation::{Context, Operation, Outcome, Step, load, unexpected};
use crate::store::command::{Command, Reply};
use crate::store::load::{Load, Touch};

/// Asks whether the request's session is still live, for a stream. It counts as no activity.
///
/// It goes by the series, so a renewal does not end it, and a login, a role change or
/// the loss of a role does. It changes nothing in the exchange, so it may run beside another operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Watch;

impl Operation for Watch {
    type Output = bool;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<bool> {
        cx.exchange.check_looked_up()?;
        match (cx.exchange.handle(), reply) {
            (None, _) => Ok(Step::Done(false)),
            (Some(handle), None) => load(handle, false),
            (Some(_), Some(Reply::Loaded(record))) => {
                Ok(Step::Done(goes_on(cx.exchange, &cx.found(record))))
            }
            _ => unexpected(),
        }
    }
}

/// Counts this moment as activity, for a stream whose request was admitted long ago.
///
/// It goes by the series, as [`Watch`] does, and fails with 401 if the session is over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct KeepAlive {
    /// The time of the touch that is on its way.
    touched: Timestamp,
    /// Whether only the visitor's other sessions are left to touch.
    is_alive: bool,
}

impl Operation for KeepAlive {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        cx.exchange.check_looked_up()?;
        let stored = match reply {
            _ if self.is_alive => return self.touch_companion(cx),
            None => None,
            Some(Reply::Loaded(record)) => match cx.found(record) {
                found if goes_on(cx.exchange, &found) => {
                    found.live().map(|it| it.record.without_data())
                }
                _ => return Err(cx.exchange.end(cx.policy)),
            },
            Some(_) => return unexpected(),
        };
        let Standing::Live(Live { entry, .. }) = &mut cx.exchange.standing else {
            return Err(ended(cx.policy));
        };
        if let Some(stored) = &stored {
            // A renewal changes the guard, so the next touch needs the one that is there now.
            (entry.record.guard, entry.record.active) = (stored.guard, stored.active);
            if stored.active >= self.touched {
                return self.touch_companion(cx);
            }
        } else if cx.now >= entry.absolute(cx.policy) {
            return Err(cx.exchange.end(cx.policy));
        }
        self.touched = cx.now;
        let touch = Some(Touch::new(entry.record.guard, cx.now));
        Ok(Step::Run(Command::Load(Load { touch, data: false, ..Load::new(entry.record.handle) })))
    }
}

impl KeepAlive {
    fn touch_companion(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        self.is_alive = true;
        let touch = cx.exchange.touch_companion(cx.policy, self.touched);
        Ok(touch.map_or(Step::Done(()), |load| Step::Run(Command::Load(load))))
    }
}

fn goes_on(exchange: &Exchange, found: &Found) -> bool {
    exchange.is_current_in(found) && found.live().is_some_and(|it| exchange.keeps_roles_in(it))
}
