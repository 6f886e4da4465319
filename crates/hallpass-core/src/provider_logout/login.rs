//! How an app names the provider's session.

use crate::ops::login::intent::Login;
use crate::provider_logout::session::Provider;

impl Login {
    /// Records which session at an identity provider this login came from: its `iss` and `sid`
    /// claims.
    ///
    /// When the provider logs the user out, pass the same two to
    /// `Sessions::revoke_provider_session`.
    ///
    /// ```
    /// # use hallpass_core::Login;
    /// let login = Login::new("alice").provider("https://id.example.com", "08a5019c");
    /// // The same `sid` at another provider is another session.
    /// assert_ne!(login, Login::new("alice").provider("https://id.example.org", "08a5019c"));
    /// ```
    #[must_use]
    pub fn provider(mut self, issuer: &str, session_id: &str) -> Self {
        self.fields.provider = Some(Provider::of(issuer, session_id));
        self
    }
}
