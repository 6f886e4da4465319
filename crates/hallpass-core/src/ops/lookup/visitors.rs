//! What the tokens in visitors' cookies add to the judgement of those in the login's.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::mem;

use crate::exchange::state::Live;
use crate::ops::lookup::judgement::{Decision, Judgement, Winner};
use crate::ops::operation::Context;
use crate::renewal::SecretStatus;

impl Judgement {
    /// `visitors` are the winners and repeats among those tokens. `is_straggler` is whether a login's
    /// token has only just been replaced.
    pub(super) fn add_visitors(
        &mut self,
        cx: &Context<'_>,
        mut visitors: Vec<Decision>,
        is_straggler: bool,
    ) {
        let own =
            self.decision.live().map(|own| (own.token.handle(), own.entry.body.user.is_some()));
        match own {
            Some((_, true)) => {}
            Some((handle, false)) => {
                let is_own =
                    |it: &Decision| it.live().is_some_and(|it| it.token.handle() == handle);
                visitors.retain(|other| cx.policy.http.cookie.is_host_only || is_own(other));
                visitors.push(mem::take(&mut self.decision));
            }
            // It is the user's request, whose write must not end up with a visitor.
            None if is_straggler && !cx.exchange.arrival.has_safe_method => {
                visitors.retain(|other| matches!(other, Decision::Repeat(_)))
            }
            None => {}
        }
        let rank = |live: &Live| {
            (live.entry.seniority(), live.entry.record.sealed, Reverse(live.token.generation))
        };
        visitors.sort_by_key(|decision| decision.live().map(rank));
        visitors.dedup_by_key(|decision| decision.live().map(|live| live.token.handle()));
        let mut visitors = visitors.into_iter();
        if self.decision.live().is_none()
            && let Some(oldest) = visitors.next()
        {
            self.decision = oldest;
        }
        let companion = |decision: Decision| match decision {
            // Only a request's own session is brought up to date.
            Decision::Winner(Winner { secret: SecretStatus::Outdated, .. }) => None,
            Decision::Winner(Winner { live, .. }) => Some(live),
            Decision::Repeat(live) if !matches!(own, Some((_, true))) => Some(live),
            _ => None,
        };
        self.companions = visitors.filter_map(companion).collect();
    }
}
