//! Which cookies a response may set or remove.
//!
//! The server cannot know what the browser holds by the time a response arrives. So only a login's
//! own token goes into the login's cookie, only a logout clears it, and a visitor's has another name.

use alloc::string::String;
use alloc::vec::Vec;

use crate::exchange::handout::{Issued, LoginCookie};
use crate::exchange::state::{Exchange, Live, Standing, Usage};
use crate::formats::clock::Timestamp;
use crate::formats::names::Handle;
use crate::formats::token::{Token, Transport};
use crate::http::visitor::{Ending, MAX_VISITORS, VisitorCookie};
use crate::policy::Policy;

impl Live {
    pub(crate) fn issued(&self, policy: &Policy) -> Issued {
        Issued { token: self.token.clone(), expires: self.entry.cookie_expiry(policy) }
    }
}

impl Exchange {
    /// Makes `live` this request's session, and hands its token to the client.
    pub(crate) fn issue(&mut self, policy: &Policy, live: Live) {
        match (live.token.transport, &live.entry.body.user) {
            (Transport::Bearer, _) => self.handout.bearer = Some(live.token.clone()),
            (_, Some(_)) => self.handout.login = LoginCookie::Set(live.issued(policy)),
            (_, None) => self.hand_to_visitor(policy, &live, Ending::own(&live.token)),
        }
        (self.standing, self.usage) = (Standing::Live(live), Usage::Counted);
    }

    /// The same for a visitor's session that a first write has just started.
    pub(crate) fn issue_first(&mut self, policy: &Policy, live: Live) {
        let Some(crowd) = self.arrival.crowd else { return self.issue(policy, live) };
        self.hand_to_visitor(policy, &live, Ending::shared(crowd, &live.entry.record.data));
        (self.standing, self.usage) = (Standing::Live(live), Usage::Counted);
    }

    /// A late response can overwrite a shared cookie. So a session stays in one only while this
    /// request would give its keys that same name, and all that is lost is such a write.
    pub(crate) fn has_written_to(&mut self, policy: &Policy, session: Handle) {
        let has_outgrown = |live: &Live, it: &VisitorCookie| {
            let due = |crowd| Ending::shared(crowd, &live.entry.record.data);
            matches!(it.ending, Ending::Shared(_))
                && it.token.as_ref() == Some(&live.token)
                && self.arrival.crowd.is_none_or(|crowd| due(crowd) != it.ending)
        };
        let brought = &self.arrival.visitors;
        let live =
            self.session(session).filter(|own| brought.iter().any(|it| has_outgrown(own, it)));
        if let Some(live) = live.cloned() {
            self.give_own_cookie(policy, &live);
        }
    }

    /// Gives a visitor's session a cookie of its own, if it has only one that may be overwritten.
    pub(crate) fn give_own_cookie(&mut self, policy: &Policy, live: &Live) {
        let is_safe = |ending: &Ending| !matches!(ending, Ending::Shared(_));
        let handed = self.handout.visitors.iter().map(|(it, ending)| (Some(&it.token), ending));
        let brought = self.arrival.visitors.iter().map(|it| (it.token.as_ref(), &it.ending));
        if !handed.chain(brought).any(|(token, end)| token == Some(&live.token) && is_safe(end)) {
            self.hand_to_visitor(policy, live, Ending::own(&live.token));
        }
    }

    fn hand_to_visitor(&mut self, policy: &Policy, live: &Live, ending: Ending) {
        let ending = if policy.http.cookie.is_host_only { ending } else { Ending::None };
        self.handout.withdraw(live.token.handle());
        self.handout.visitors.push((live.issued(policy), ending));
    }

    /// The bearer token that a login or role change in this request issued.
    pub fn issued_bearer(&self) -> Option<&Token> {
        self.handout.bearer.as_ref()
    }

    /// The `Set-Cookie` lines of the login's and the visitors' cookies.
    pub(super) fn session_cookies(
        &self,
        policy: &Policy,
        now: impl Fn() -> Timestamp,
    ) -> Vec<String> {
        let cookie = self.arrival.cookie(&policy.http);
        let lasts = |issued: &Issued| issued.expires.map(|expires| expires.since(now()));
        let login = match &self.handout.login {
            LoginCookie::Keep => None,
            LoginCookie::Set(issued) => Some(cookie.set(&issued.token, lasts(issued))),
            LoginCookie::Clear => Some(cookie.clear()),
        };
        let set = self.handout.visitors.iter();
        let set = set.map(|(it, ending)| cookie.set_visitor(ending, &it.token, lasts(it)));
        let removed = self.arrival.visitors.iter().filter(|it| self.removes(it)).take(MAX_VISITORS);
        let removed = removed.map(|it| cookie.clear_visitor(&it.ending));
        login.into_iter().chain(set).chain(removed).collect()
    }

    fn removes(&self, VisitorCookie { ending, token }: &VisitorCookie) -> bool {
        match (ending, token) {
            _ if self.handout.visitors.iter().any(|(_, set)| set == ending) => false,
            _ if self.handout.ends_visitors => true,
            (_, None) => self.arrival.visitors.len() > MAX_VISITORS,
            // Until another takes its place, a login from it can still find an earlier one's place.
            (Ending::Own(_), Some(token)) => {
                self.handout.has_token_of(token.handle())
                    || (self.live().is_some() && self.handout.dead.contains(token))
            }
            // Another response may be setting it.
            _ => false,
        }
    }
}
