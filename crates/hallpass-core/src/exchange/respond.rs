//! What a request's response must say.

use alloc::string::String;
use alloc::vec::Vec;
use core::cell::LazyCell;

use crate::error::Answer;
use crate::exchange::state::{Exchange, Phase, Standing, lookup_failed};
use crate::formats::clock::Timestamp;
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
        let now = LazyCell::new(now);
        let spares = self.spare_headers(policy, status, || *now);
        let shared = self.arrival.form_cookies_withheld;
        let mut cookies = self.session_cookies(policy, || *now);
        cookies.extend(self.old_cookie_removal(policy));
        cookies.extend(self.browser_cookie(policy));
        cookies.extend(self.new_form_seed.map(|seed| policy.http.cookie.set_form(seed, shared)));
        let hides_outage = self.standing == Standing::Failed && status < 500;
        let answer = self.check_not_answered().err();
        let answer =
            answer.or_else(|| self.arrival.leaves_frame.then(|| Answer::leave_frame().into()));
        Outgoing {
            refusal: answer.or_else(|| hides_outage.then(lookup_failed)),
            carries_token: !(cookies.is_empty() && spares.is_empty() && self.handout.is_empty())
                || self.device.is_some(),
            added: (cookies.into_iter().map(|cookie| ("set-cookie", cookie)))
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

    fn clear_site_data(&self, policy: &Policy) -> Option<(&'static str, String)> {
        let chosen = policy.settings.clear_on_logout.iter().filter(|_| self.cleared_cookie);
        let names = chosen.filter_map(|data| match data {
            SiteData::Cache => Some("\"cache\""),
            SiteData::Storage => Some("\"storage\""),
            // It would take the cookie of a flash message or a login that followed the logout.
            SiteData::Cookies => self.handout.tokens().next().is_none().then_some("\"cookies\""),
        });
        let names: Vec<&str> = names.collect();
        (!names.is_empty()).then(|| ("clear-site-data", names.join(", ")))
    }
}
