//! Offering a new secret as the response leaves.

use alloc::vec;

use super::{Context, Operation, Outcome, Step, commit, unexpected};
use crate::exchange::{Issued, Live};
use crate::store::{Commit, Committed, Reply};
use crate::{Entropy, EventKind, Exchange, Policy};

/// A lost reply or two is bad luck; this many is a client that drops cookies, or a thief.
const IGNORED_TOO_OFTEN: u8 = 3;

/// Offers a new secret. Of several requests that try at once, one wins and the rest do nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Renew {
    entropy: Entropy,
    renewed: Option<Live>,
}

impl Renew {
    /// Whether an offer is due, so that a driver fetches entropy only then.
    pub fn is_due(policy: &Policy, exchange: &Exchange) -> bool {
        exchange.used
            && !exchange.store_has_failed
            && exchange.issued == Issued::Nothing
            && exchange
                .live()
                .is_some_and(|live| live.entry.is_due(policy, &live.token, exchange.arrived))
    }

    /// Offers a secret cut from `entropy`.
    pub fn new(entropy: Entropy) -> Self {
        Self { entropy, renewed: None }
    }

    fn offer(&mut self, cx: &Context<'_>) -> Option<Commit> {
        let Live { token, entry } = cx.exchange.live()?;
        let token = token.renewed(entry.next_generation()?, &self.entropy);
        let mut entry = entry.clone();
        entry.offer(&token, cx.now);
        let (shard, updates) = (entry.record.handle.shard(), vec![entry.update()]);
        self.renewed = Some(Live { token, entry });
        Some(Commit { updates, ..Commit::new(shard, cx.now) })
    }
}

impl Operation for Renew {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        match (reply, self.renewed.take()) {
            (None, _) if Self::is_due(cx.policy, cx.exchange) => {
                cx.exchange.check_can_issue()?;
                self.offer(cx).map_or(Ok(Step::Done(())), commit)
            }
            (None | Some(Reply::Committed(Committed::Conflict)), _) => Ok(Step::Done(())),
            (Some(Reply::Committed(Committed::Applied(_))), Some(live)) => {
                let offers = live.entry.body.secrets.ignored;
                if offers >= IGNORED_TOO_OFTEN {
                    cx.events.push(live.entry.event(EventKind::RenewalIgnored { offers }));
                }
                cx.exchange.issue(cx.policy, live);
                Ok(Step::Done(()))
            }
            _ => unexpected(),
        }
    }
}
