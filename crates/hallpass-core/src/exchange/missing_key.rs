//! A way in for a browser whose session is encrypted with a key that this server lacks.
//!
//! That may be a mistake in a deploy, so the session is neither used nor taken for ended. But the
//! key may be gone for good, so its browser can let go of it: by a login, a logout, or going to the
//! login page.

use crate::error::{Error, ErrorKind};
use crate::exchange::state::Exchange;

pub(crate) const MISSING_KEY: &str = "this server lacks the key that the session is encrypted with";

impl Exchange {
    /// Says whether the request goes on although it cannot read the record under `handle`.
    #[cfg(feature = "encryption")]
    pub(crate) fn goes_on_without(&mut self, handle: crate::formats::names::Handle) -> bool {
        let arrival = &self.arrival;
        // A device's refresh must fail, or the browser would forget its own key.
        let may_log_in = !arrival.has_safe_method && arrival.device_call.is_none();
        let goes_on = (may_log_in || arrival.is_for_login_page)
            && !arrival.is_bearer()
            && arrival.tokens.iter().any(|token| token.handle() == handle);
        if goes_on {
            self.forgo_adoption();
        }
        self.lacks_key |= goes_on;
        goes_on
    }

    /// Whether the lookup is to delete the record that could not be read, and clear its cookie.
    pub(crate) fn discards_unreadable_record(&self) -> bool {
        self.lacks_key && self.arrival.is_for_login_page
    }

    /// Fails a request that would be taken for a stranger's only because the key is missing.
    pub(crate) fn check_has_key(&self) -> Result<(), Error> {
        match self.lacks_key && self.handout.is_empty() && self.user().is_none() {
            true => Err(Error::new(ErrorKind::Store, MISSING_KEY)),
            false => Ok(()),
        }
    }
}
