//! Which requests are adopted from another library, and when its cookie is removed.

use alloc::string::String;

use crate::error::Error;
use crate::exchange::state::{Exchange, Standing, Usage};
use crate::policy::Policy;

impl Exchange {
    /// Whether [`Exchange::begin_adoption`] must come before the lookup.
    pub fn awaits_adoption(&self) -> bool {
        self.arrival.old_cookie.is_some()
            && self.standing == Standing::Unknown
            && self.arrival.tokens.is_empty()
            && !self.arrival.keeps_cookie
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
        self.usage = Usage::Awaited;
        Ok(self.arrival.old_cookie.as_ref().map(|value| &*value.0))
    }

    /// The `Set-Cookie` that goes with any of ours. Left behind, the old cookie would be adopted
    /// after the next logout.
    pub(super) fn old_cookie_removal(&self, policy: &Policy) -> Option<String> {
        self.arrival.old_cookie.as_ref()?;
        Some(policy.http.cookie.old.as_ref()?.clear())
    }
}
