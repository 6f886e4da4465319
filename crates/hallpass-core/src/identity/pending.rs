//! Logins that wait for a second factor.

use crate::exchange::state::Exchange;
use crate::formats::user::User;
use crate::ops::login::intent::Login;

/// A user's pending logins have no place under the cap, so they have a bound of their own.
pub(crate) const MAX_PENDING: usize = 16;

impl Login {
    /// Makes the login wait for a second factor.
    ///
    /// The user is not signed in until you call `session.confirm_login()`. Everything else that you
    /// chose here applies from then on. If they are signed in already, that session goes on meanwhile.
    ///
    /// ```
    /// # use hallpass_core::Login;
    #[doc = include_str!("../example_login.txt")]
    /// let login = Login::new("alice").roles(["editor"]).pending();
    /// # let (exchange, _) = signed_in(login, "");
    /// # assert!(exchange.user().is_none() && exchange.pending_user().is_some());
    /// ```
    #[must_use]
    pub fn pending(mut self) -> Self {
        self.fields.pending = true;
        self
    }
}

impl Exchange {
    /// The user whose login waits for a second factor. That login has not signed them in.
    pub fn pending_user(&self) -> Option<&User> {
        let body = &self.live()?.entry.body;
        body.user.as_ref().filter(|_| body.fields.pending).or(self.beside().map(|it| &it.user))
    }
}
