//! Asking the browser for a key, as a response leaves.

use crate::client::kinship::Kinship;
use crate::device_binding::dbsc::{DeviceReply, Initiator};
use crate::device_binding::key::{Challenge, DeviceBinding};
use crate::exchange::state::{Exchange, Live, Phase};
use crate::formats::token::Entropy;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, load, unexpected};
use crate::policy::Policy;
use crate::store::command::Reply;
use crate::store::commit::{Commit, Committed};

/// Invites a new login's browser to register a key. Of several requests that try at once, one wins.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Invite {
    challenge: Challenge,
}

impl Operation for Invite {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        match reply {
            None => self.store(cx),
            Some(Reply::Committed(Committed::Applied(_))) => self.ask(cx.exchange),
            // The other click of two may have won, and its response have been dropped.
            Some(Reply::Committed(Committed::Conflict)) => {
                cx.exchange.handle().map_or_else(unexpected, |handle| load(handle, false))
            }
            Some(Reply::Loaded(record)) => {
                let found = cx.found(record);
                if !cx.exchange.is_current_in(&found) {
                    return Ok(Step::Done(()));
                }
                found.live().into_iter().for_each(|stored| cx.exchange.catch_up(stored));
                self.store(cx)
            }
            Some(_) => unexpected(),
        }
    }
}

impl Invite {
    /// Whether an invitation is due, so that a driver fetches entropy only then.
    pub fn is_due(policy: &Policy, exchange: &Exchange) -> bool {
        let Some(Live { entry, .. }) = exchange.live() else { return false };
        let client = &exchange.arrival.client;
        let is_open = match entry.body.fields.device {
            Some(DeviceBinding::Eligible) => true,
            // Its challenge may have gone out in the response to the other click.
            Some(DeviceBinding::Invited(_)) => {
                exchange.made.as_ref().is_some_and(|it| it.is_repeat || it.logs_in)
            }
            _ => false,
        };
        // What another site has started would register without the session's cookie.
        is_open
            && policy.settings.bind_device
            && !entry.record.sealed
            && entry.awaits_key(policy, exchange.arrived)
            && !matches!(exchange.arrival.initiator, Initiator::Foreign { cross_site: true, .. })
            && entry.fit(policy, client).kinship != Kinship::Helper
            && (exchange.is_used(), exchange.phase, &exchange.device)
                == (true, Phase::Handling, &None)
    }

    /// Invites with a challenge cut from `entropy`.
    pub fn new(entropy: &Entropy) -> Self {
        Self { challenge: entropy.series() }
    }

    /// 1. Store the challenge, on the condition of the revision, unless there is one.
    fn store(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        let Some(live) = cx.exchange.live().filter(|_| Self::is_due(cx.policy, cx.exchange)) else {
            return Ok(Step::Done(()));
        };
        if let Some(DeviceBinding::Invited(challenge)) = live.entry.body.fields.device {
            self.challenge = challenge;
            return self.ask(cx.exchange);
        }
        let mut entry = live.entry.clone();
        entry.body.fields.device = Some(DeviceBinding::Invited(self.challenge));
        commit(Commit::of_update(entry.update(cx.revision()?), cx.now))
    }

    /// 2. Ask the browser to sign it, if that succeeded.
    fn ask(&self, exchange: &mut Exchange) -> Outcome<()> {
        exchange.device = Some(DeviceReply::Invitation(self.challenge).into());
        Ok(Step::Done(()))
    }
}
