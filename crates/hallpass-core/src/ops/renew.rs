//! Offering a new secret as the response leaves.

use core::time::Duration;

use crate::client::binding::Place;
use crate::event::EventKind;
use crate::exchange::state::{Exchange, Live, Phase};
use crate::formats::token::Entropy;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, unexpected};
use crate::policy::Policy;
use crate::store::command::Reply;
use crate::store::commit::{Commit, Committed};

/// A lost reply or two is bad luck; this many is a client that drops cookies, or a thief.
const IGNORED_TOO_OFTEN: u8 = 3;

/// Offers a new secret. Of several requests that try at once, one wins and the rest do nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Renew {
    entropy: Entropy,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Offer {
        renewed: Live,
    },
}

impl Operation for Renew {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        match (core::mem::take(&mut self.waiting), reply) {
            (_, None) if Self::is_due(cx.policy, cx.exchange) => self.offer(cx),
            (_, None | Some(Reply::Committed(Committed::Conflict) | Reply::Postponed)) => {
                Ok(Step::Done(()))
            }
            (Waiting::Offer { renewed }, Some(Reply::Committed(Committed::Applied(_)))) => {
                Self::issue(cx, renewed)
            }
            _ => unexpected(),
        }
    }
}

impl Renew {
    /// Whether an offer is due, so that a driver fetches entropy only then.
    pub fn is_due(policy: &Policy, exchange: &Exchange) -> bool {
        exchange.is_used()
            && exchange.phase != Phase::AfterFailure
            && exchange.handout.is_empty()
            && exchange.live().is_some_and(|Live { token, entry }| {
                // A renewal is the safe way to move a token into the cookie in which it belongs.
                let at_once = exchange.arrival.is_misplaced(token).then_some(Duration::ZERO);
                let period = at_once.or(policy.settings.renew_every);
                (entry.is_due(policy, token, period, exchange.arrived)
                    || entry.is_owed_roles(policy, token, exchange.arrived))
                    && entry.can_renew(policy, token, exchange.arrived)
            })
            // Without a network to tell two holders apart, only the end of its grace catches a thief.
            && exchange.outdated != Some(Place::Unknown)
            && exchange.takes_a_secret(policy)
    }

    /// Offers a secret cut from `entropy`.
    pub fn new(entropy: Entropy) -> Self {
        Self { entropy, waiting: Waiting::Start }
    }

    /// 1. Offer a secret of the next generation, on the condition of the revision.
    fn offer(&mut self, cx: &Context<'_>) -> Outcome<()> {
        cx.exchange.check_can_issue()?;
        let next = cx.exchange.live().and_then(|live| Some((live, live.entry.next_generation()?)));
        let Some((live, generation)) = next else { return Ok(Step::Done(())) };
        let (token, mut entry) =
            (live.token.renewed(generation, &self.entropy), live.entry.clone());
        entry.offer(&live.token, &token, cx.now);
        let offer = Commit::of_upkeep(entry.update(cx.revision()?), cx.now);
        self.waiting = Waiting::Offer { renewed: Live { token, entry } };
        commit(offer)
    }

    /// 2. Issue the token, if that succeeded.
    fn issue(cx: &mut Context<'_>, renewed: Live) -> Outcome<()> {
        let offers = renewed.entry.body.secrets.ignored;
        if offers >= IGNORED_TOO_OFTEN {
            cx.events.push(renewed.entry.event(EventKind::RenewalIgnored { offers }));
        }
        cx.exchange.issue(cx.policy, renewed);
        Ok(Step::Done(()))
    }
}
