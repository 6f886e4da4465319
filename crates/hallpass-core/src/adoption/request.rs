//! Which requests are adopted from another library, and when its cookie is spent and removed.

use alloc::string::String;

use crate::adoption::progress::Adoption;
use crate::client::kinship::Kinship;
use crate::error::Error;
use crate::exchange::handout::LoginCookie;
use crate::exchange::state::{Exchange, Standing, Usage};
use crate::formats::token::Token;
use crate::http::request::Withheld;
use crate::ops::login::steps::LogIn;
use crate::policy::Policy;

impl Exchange {
    /// Whether [`Exchange::begin_adoption`] must come before the next lookup.
    ///
    /// A request that also has a cookie of ours is looked up first, and needs a second lookup only
    /// if the first finds no login.
    pub fn awaits_adoption(&self) -> bool {
        let has_no_login = match &self.standing {
            Standing::Unknown => self.arrival.tokens.is_empty(),
            Standing::Live(live) => live.entry.body.user.is_none(),
            Standing::Anonymous | Standing::Unstored(_) => true,
            Standing::Failed | Standing::Ended => false,
        };
        let is_beside_a_login = self.refused.as_ref().is_some_and(|it| it.body.user.is_some());
        self.arrival.old_cookie.is_some()
            && matches!(self.adoption, Adoption::Untried | Adoption::Asking)
            && has_no_login
            && !(self.arrival.is_bearer() || self.arrival.withheld == Withheld::Yes)
            && !is_beside_a_login
    }

    /// The old cookie's value, if the driver must ask the old library about it.
    ///
    /// From here on a failure is the lookup's. With an answer the driver runs
    /// [`Adopt`](crate::ops::Adopt), and in either case [`Lookup`](crate::ops::Lookup).
    ///
    /// # Errors
    /// Those with which a lookup refuses a request before it loads anything.
    pub fn begin_adoption(&mut self, policy: &Policy) -> Result<Option<&[u8]>, Error> {
        if !self.awaits_adoption() {
            return Ok(None);
        }
        self.check_origin()?;
        self.check_peer(policy)?;
        self.check_not_cacheable()?;
        (self.usage, self.adoption) = (Usage::Awaited, Adoption::Asking);
        Ok(self.old_cookie())
    }

    /// As [`Exchange::begin_adoption`], for one that was [postponed](crate::ops::Adopt::may_postpone).
    ///
    /// It comes before any operation but a lookup or a logout, and before the response. The lookup
    /// that follows it is [incidental](crate::ops::Activity::Incidental).
    pub fn resume_adoption(&mut self) -> Option<&[u8]> {
        if self.adoption != Adoption::Postponed {
            return None;
        }
        self.adoption = Adoption::Resumed;
        self.old_cookie()
    }

    /// Whether the request has been admitted by an old session that is yet to be stored.
    pub fn has_postponed_adoption(&self) -> bool {
        self.adoption == Adoption::Postponed
    }

    /// The old cookie's value, if a login or a logout must spend it first.
    ///
    /// The driver then asks the old library and runs [`Adopt`](crate::ops::Adopt), but no lookup.
    pub fn begin_spending(&mut self) -> Option<&[u8]> {
        if self.arrival.old_cookie.is_none() || self.old_tokens.is_some() {
            return None;
        }
        if matches!(self.adoption, Adoption::Postponed | Adoption::Resumed) {
            self.standing = Standing::Anonymous;
        }
        self.adoption = Adoption::Spending;
        self.old_cookie()
    }

    /// Whether the driver should now delete the old library's record, given whether it found one.
    ///
    /// A logout deletes it in any case: the app may have refused a record that it accepts later.
    pub fn should_delete_old_session(&self, was_found: bool) -> bool {
        (was_found && self.old_tokens.is_some()) || self.adoption == Adoption::Spending
    }

    /// The token that stands for the old cookie, while lookups go by it.
    pub(crate) fn stand_in(&self) -> Option<&Token> {
        self.old_token().filter(|_| !matches!(self.adoption, Adoption::Over | Adoption::Spending))
    }

    /// The same token, for a login or a logout, which must end its session in any case.
    pub(crate) fn old_token(&self) -> Option<&Token> {
        self.old_tokens.as_deref().map(|[stand_in, _]| stand_in)
    }

    /// Whether the old cookie may have been brought by a helper, which seems to be the browser if it
    /// came first, or by a browser that has withheld a better cookie of ours.
    pub(crate) fn may_not_be_old_browser(&self) -> bool {
        let (arrival, client) = (&self.arrival, &self.arrival.client);
        let is_helper =
            || client.only_reads && client.agent.as_deref().is_some_and(Kinship::is_helper);
        self.stand_in().is_some() && (arrival.withheld == Withheld::Perhaps || is_helper())
    }

    /// The `Set-Cookie` that goes with a login's, or with the one that takes the old cookie's place.
    /// Left behind, that would be adopted once our session has ended.
    pub(crate) fn old_cookie_removal(&self, policy: &Policy) -> Option<String> {
        let is_handed_over = |old: &Token| self.handout.has_token_of(old.handle());
        let goes = || {
            self.handout.login != LoginCookie::Keep || self.old_token().is_some_and(is_handed_over)
        };
        self.arrival.old_cookie.as_ref().filter(|_| goes())?;
        Some(policy.http.cookie.old.as_ref()?.clear())
    }

    fn old_cookie(&self) -> Option<&[u8]> {
        self.arrival.old_cookie.as_ref().map(|value| &*value.0)
    }
}

impl LogIn {
    /// Whether the driver must [spend](Exchange::begin_spending) an old library's cookie first.
    /// If not, it [resumes](Exchange::resume_adoption) its adoption, as for any operation.
    pub fn spends_old_cookie(&self, policy: &Policy, exchange: &Exchange) -> bool {
        let user = exchange.live().and_then(|live| live.entry.body.user_id());
        let inherits = exchange.has_postponed_adoption() && user == Some(self.login.user.id());
        !inherits && exchange.check_can_issue().and(self.login.check(&policy.settings)).is_ok()
    }
}
