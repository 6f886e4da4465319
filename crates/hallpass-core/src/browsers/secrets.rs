//! The browser's secrets, as one request has them.

use alloc::string::String;
use core::time::Duration;

use crate::browsers::cookie::{BrowserCookie, KNOWN_FOR};
use crate::error::{Error, ErrorKind};
use crate::exchange::state::Exchange;
use crate::formats::names::{Handle, Owner};
use crate::policy::Policy;

impl Policy {
    /// How long a revocation of everyone must be remembered for the sake of trusted browsers.
    pub(crate) fn longest_trust(&self) -> Duration {
        if self.settings.remember_browsers { KNOWN_FOR } else { Duration::ZERO }
    }

    pub(super) fn check_remembers_browsers(&self) -> Result<(), Error> {
        let message = "known browsers need the setting `remember_browsers = true`";
        self.settings.remember_browsers.then_some(()).ok_or(Error::new(ErrorKind::Misuse, message))
    }
}

impl Exchange {
    /// Until then the handler can still ask whether the browser was new.
    pub(crate) fn meet_later(&mut self, user: Owner) {
        if !self.may_lack_secrets() {
            self.browser.get_or_insert_default().unmet = Some(user);
        }
    }

    pub(crate) fn browser_cookie(&self, policy: &Policy) -> Option<String> {
        let handed = self.browser.as_ref()?.handed.as_ref()?;
        policy.http.cookie.set_browser(&handed.value(), KNOWN_FOR)
    }

    /// Whether a new cookie could overwrite one that the browser has withheld.
    pub(super) fn may_lack_secrets(&self) -> bool {
        self.arrival.form_cookies_withheld && self.secrets().0.is_empty()
    }

    pub(super) fn secrets(&self) -> &BrowserCookie {
        self.browser.as_ref().and_then(|it| it.handed.as_ref()).unwrap_or(&self.arrival.browser)
    }

    /// The signed-in session and its user, who must not be acting as another.
    pub(super) fn keeper(&self, policy: &Policy) -> Result<(Handle, Owner), Error> {
        policy.check_remembers_browsers()?;
        let own = self.own_session(policy)?;
        let message = "known browsers are out of reach during an impersonation";
        self.actor().map_or(Ok(own), |_| Err(Error::new(ErrorKind::Impersonating, message)))
    }
}
