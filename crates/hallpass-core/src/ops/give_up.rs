//! Freeing the place of a session whose browser has let go of it.

use crate::exchange::handout::LoginCookie;
use crate::exchange::state::{Exchange, Phase};
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, unexpected};
use crate::policy::Policy;
use crate::settings::choices::WhenFull;
use crate::store::command::Reply;
use crate::store::commit::Commit;

/// Marks a session that the request was refused, when its response replaces the cookie.
///
/// The request may be a thief's, so the session lives on. But if it was the owner's, nobody has the
/// token any more, and a cap that rejects would keep them out until the session expires.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct GiveUp;

impl Operation for GiveUp {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        match reply {
            None => Self::mark(cx),
            // A conflict shows that it has ended, or is in use.
            Some(Reply::Committed(_)) => Ok(Step::Done(())),
            Some(_) => unexpected(),
        }
    }
}

impl GiveUp {
    /// Whether there is such a session, as the response leaves.
    pub fn is_due(policy: &Policy, exchange: &Exchange) -> bool {
        exchange.other_session().is_some_and(|it| it.body.user.is_some() && !it.is_given_up())
            && policy.settings.when_full == WhenFull::Reject
            && exchange.phase == Phase::Handling
            && exchange.handout.login != LoginCookie::Keep
    }

    /// 1. Mark the record, on the condition of the revision.
    fn mark(cx: &mut Context<'_>) -> Outcome<()> {
        let is_due = Self::is_due(cx.policy, cx.exchange);
        let Some(mut entry) = cx.exchange.refused.take_if(|_| is_due) else {
            return Ok(Step::Done(()));
        };
        entry.give_up();
        commit(Commit::of_update(entry.update(cx.revision()?), cx.now))
    }
}
