//! Sending an adopted session's token as the response leaves.

use core::mem;

use crate::exchange::state::{Exchange, Live, Phase};
use crate::formats::token::Token;
use crate::machine::Found;
use crate::ops::operation::{Context, Operation, Outcome, Step, load, unexpected};
use crate::policy::Policy;
use crate::renewal::SecretStatus;
use crate::store::command::Reply;
use crate::store::record::Record;

/// Gives our cookie to a request that was admitted by an old one. It comes before a renewal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct HandOver {
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Record {
        successor: Token,
    },
}

impl Operation for HandOver {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        match (mem::take(&mut self.waiting), reply) {
            (_, None) => self.reread(cx),
            (Waiting::Record { successor }, Some(Reply::Loaded(record))) => {
                Self::issue(cx, successor, record)
            }
            _ => unexpected(),
        }
    }
}

impl HandOver {
    /// Whether the response is to carry the token.
    pub fn is_due(policy: &Policy, exchange: &Exchange) -> bool {
        exchange.stand_in().is_some()
            && exchange.phase == Phase::Handling
            && exchange.handout.is_empty()
            && exchange.takes_a_secret(policy)
    }

    /// 1. Reread the record: a slow response must not overwrite the cookie of a later login.
    fn reread(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        let is_due = Self::is_due(cx.policy, cx.exchange);
        let Some([_, successor]) = cx.exchange.old_tokens.as_deref().filter(|_| is_due) else {
            return Ok(Step::Done(()));
        };
        self.waiting = Waiting::Record { successor: successor.clone() };
        load(successor.handle(), false)
    }

    /// 2. Issue the successor, if the session is live and that is still on offer.
    fn issue(cx: &mut Context<'_>, token: Token, record: Option<Record>) -> Outcome<()> {
        if let (Found::Live(stored), Some(live)) = (cx.found(record), cx.exchange.live())
            && stored.secret_status(cx.policy, &token, cx.now) == SecretStatus::Offered
            && stored.fit(cx.policy, &cx.exchange.arrival.client).admits()
        {
            let entry = live.entry.clone();
            cx.exchange.issue(cx.policy, Live { token, entry });
        }
        Ok(Step::Done(()))
    }
}
