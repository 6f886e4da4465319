//! Reading the request's session again.

use alloc::vec::Vec;

use crate::exchange::state::{Live, Standing, ended};
use crate::machine::{Entry, Found};
use crate::ops::operation::{Context, Operation, Outcome, Step, load_many, unexpected};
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
            (Standing::Live(_), None)
                if !cx.exchange.sessions().any(|it| it.entry.record.sealed) =>
            {
                load_many(cx.exchange.sessions().map(|live| live.entry.record.handle), true)
            }
            (_, None) => Ok(Step::Done(())),
            (_, Some(Reply::LoadedMany(records))) => {
                let found: Vec<Found> = records.into_iter().map(|it| cx.found(it)).collect();
                if found.first().and_then(|own| cx.exchange.goes_on_in(own)).is_none() {
                    return Err(cx.exchange.end(cx.policy));
                }
                let goes_on = |it: &&Entry| cx.exchange.has_epoch_of(it);
                let stored: Vec<&Entry> =
                    found.iter().filter_map(Found::live).filter(goes_on).collect();
                cx.exchange
                    .companions
                    .retain(|own| stored.iter().any(|it| it.epoch() == own.entry.epoch()));
                for Entry { record, .. } in stored {
                    if let Some(Live { entry, .. }) = cx.exchange.session_mut(record.handle) {
                        entry.record.data.clone_from(&record.data);
                        entry.record.active = entry.record.active.max(record.active);
                    }
                }
                Ok(Step::Done(()))
            }
            _ => unexpected(),
        }
    }
}
