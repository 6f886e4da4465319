//! What a request's response must say.

use alloc::string::String;
use alloc::vec::Vec;
use core::cell::LazyCell;

use crate::error::Answer;
use crate::exchange::state::{Exchange, Issued, Phase, Standing, lookup_failed};
use crate::formats::clock::Timestamp;
use crate::formats::token::Transport;
use crate::http::response::Outgoing;
use crate::policy::Policy;
use crate::settings::choices::SiteData;

impl Exchange {
    /// Ends the exchange, for a response with `status`. `now` is called only if it matters.
    pub fn respond(
        &mut self,
        policy: &Policy,
        status: u16,
        now: impl FnOnce() -> Timestamp,
    ) -> Outgoing {
        self.phase = Phase::Responded;
        let (cookie, now) = (&policy.http.cookie, LazyCell::new(now));
        let spares = self.spare_headers(policy, status, || *now);
        let set_cookie = match &self.issued {
            Issued::Token(token, expires) if token.transport == Transport::Cookie => {
                let lasts = expires.map(|expires| expires.since(*now));
                Some(cookie.set(token, lasts, !self.replaces_cookie()))
            }
            Issued::Clear => Some(cookie.clear()),
            _ => None,
        };
        let removal = self.old_cookie_removal(policy).filter(|_| self.replaces_cookie());
        let drops_guest = self.arrival.has_guest
            && (self.replaces_cookie() || (self.live().is_some() && !self.is_guest));
        let shared = self.arrival.form_cookies_withheld;
        let form_cookie = self.new_form_seed.map(|seed| policy.http.cookie.set_form(seed, shared));
        let cookies = set_cookie
            .into_iter()
            .chain(removal)
            .chain(drops_guest.then(|| cookie.clear_guest()))
            .chain(form_cookie)
            .map(|cookie| ("set-cookie", cookie));
        let hides_outage = self.standing == Standing::Failed && status < 500;
        let answer = self.check_not_answered().err();
        let answer =
            answer.or_else(|| self.arrival.leaves_frame.then(|| Answer::leave_frame().into()));
        Outgoing {
            refusal: answer.or_else(|| hides_outage.then(lookup_failed)),
            carries_token: self.issued != Issued::Nothing
                || drops_guest
                || !spares.is_empty()
                || self.new_form_seed.is_some()
                || self.device.is_some(),
            added: cookies
                .chain(spares)
                .chain(self.device_header(policy))
                .chain(self.clear_site_data(policy))
                .collect(),
            varies: match (self.is_used(), policy.settings.bearer) {
                (false, _) => &[],
                (true, false) => &["Cookie"],
                (true, true) => &["Cookie", "Authorization"],
            },
        }
    }

    /// Whether the response sets or clears the session cookie.
    pub(crate) fn replaces_cookie(&self) -> bool {
        let is_anonymous = self.live().is_none_or(|live| live.entry.body.user.is_none());
        match &self.issued {
            Issued::Token(token, _) if token.transport == Transport::Cookie => {
                !(self.is_guest && is_anonymous)
            }
            issued => *issued == Issued::Clear,
        }
    }

    fn clear_site_data(&self, policy: &Policy) -> Option<(&'static str, String)> {
        let chosen = policy.settings.clear_on_logout.iter().filter(|_| self.cleared_cookie);
        let names = chosen.filter_map(|data| match data {
            SiteData::Cache => Some("\"cache\""),
            SiteData::Storage => Some("\"storage\""),
            // It would take the cookie of a flash message or a login that followed the logout.
            SiteData::Cookies => {
                (!matches!(self.issued, Issued::Token(..))).then_some("\"cookies\"")
            }
        });
        let names: Vec<&str> = names.collect();
        (!names.is_empty()).then(|| ("clear-site-data", names.join(", ")))
    }
}
