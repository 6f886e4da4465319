//! Handing the client a token whose commit has failed, and may have been applied all the same.
//!
//! The client then holds the old token and a spare, and whichever the store has admits it.

use alloc::string::String;
use alloc::vec::Vec;

use crate::exchange::handout::{Issued, LoginCookie};
use crate::exchange::state::{Exchange, Live};
use crate::formats::clock::Timestamp;
use crate::formats::token::{Token, Transport};
use crate::http::spare::{BEARER_HEADER, KEPT_SPARES, Spare};
use crate::policy::Policy;

impl Exchange {
    /// Has the response hand out `new` as a spare, unless its operation comes to an end.
    pub(crate) fn doubt(&mut self, policy: &Policy, new: &Live) {
        self.dispel(&new.token);
        self.in_doubt.push(new.issued(policy));
    }

    pub(crate) fn dispel(&mut self, token: &Token) {
        self.in_doubt.retain(|other| other.token != *token);
    }

    /// The headers that hand out spares, and remove those that are of no more use.
    pub(super) fn spare_headers(
        &self,
        policy: &Policy,
        status: u16,
        now: impl Fn() -> Timestamp,
    ) -> Vec<(&'static str, String)> {
        let cookie = self.arrival.cookie(&policy.http);
        let new = self.in_doubt.iter().filter(|it| it.token.transport == Transport::Cookie);
        let new = new.map(|Issued { token, expires }| {
            let spare = Spare { token: token.clone(), since: now() };
            cookie.set_spare(&spare, expires.map(|expires| expires.since(now())))
        });
        let old = self.arrival.spares.iter().enumerate();
        let old = old.filter(|(newer, it)| self.drops(policy, it, *newer));
        let cookies = old.map(|(_, spare)| cookie.clear_spare(spare)).chain(new);
        cookies
            .map(|cookie| ("set-cookie", cookie))
            .chain(self.bearer_with_spares(status))
            .collect()
    }

    /// Whether the store can no longer take the commit of `spare`.
    pub(crate) fn has_outlasted(&self, policy: &Policy, spare: &Spare) -> bool {
        self.arrived >= spare.since + policy.settings.renewal_grace
    }

    fn drops(&self, policy: &Policy, spare: &Spare, newer: usize) -> bool {
        match self.live() {
            _ if self.handout.login == LoginCookie::Clear => true,
            // Its record has changed since, so a late commit would fail.
            _ if self.handout.has_token_of(spare.token.handle()) => true,
            // It may be the one that the store has.
            _ if self.sessions().any(|it| it.token == spare.token || it.entry.record.sealed) => {
                false
            }
            _ if self.other_session().is_some() => false,
            _ if newer >= KEPT_SPARES && !self.in_doubt.is_empty() => true,
            live => live.is_some() && self.has_outlasted(policy, spare),
        }
    }

    fn bearer_with_spares(&self, status: u16) -> Option<(&'static str, String)> {
        let is_bearer = |token: &&Token| token.transport == Transport::Bearer;
        let new = self.in_doubt.iter().map(|it| &it.token).rev().filter(is_bearer);
        // An app that has failed will not have handed out the token that it was given.
        new.clone().next().or(self.issued_bearer().filter(|_| status >= 500))?;
        let own = self.live().map(|live| &live.token).filter(is_bearer);
        let mut tokens: Vec<String> = Vec::new();
        for token in own.into_iter().chain(new).chain(self.arrival.tokens.iter().filter(is_bearer))
        {
            tokens.extend(Some(token.expose()).filter(|text| !tokens.contains(text)));
        }
        tokens.truncate(2 + KEPT_SPARES);
        Some((BEARER_HEADER, tokens.join(".")))
    }
}
