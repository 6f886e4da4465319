//! Recording that the user has just proved again who they are.

use hallpass_core::Error;
use hallpass_core::ops::{Confirm, Replace};

use crate::clock::entropy;
use crate::{Session, loader};

impl Session {
    /// Records that the signed-in user has just passed the factor `name`, such as `"password"` or
    /// `"passkey"`. Check the factor first.
    ///
    /// The client gets a new session ID, and everything else stays: roles, data, expiry and the
    /// device's key. Routes ask for it with [`Require::factor`](crate::Require::factor).
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use hallpass::Require;
    /// # hallpass::example!(|session| {
    /// let change_email = Require::factor("password", Duration::from_mins(5));
    /// session.login("alice").await?;
    /// assert!(session.require(&change_email).is_err());
    /// session.record_factor("password").await?;
    /// assert!(session.require(&change_email).is_ok());
    /// # });
    /// ```
    ///
    /// # Errors
    /// As for [`set_roles`](Self::set_roles), and [`Invalid`](crate::ErrorKind::Invalid) during an
    /// impersonation or for a name that is empty or longer than 64 bytes.
    pub async fn record_factor(&self, name: &str) -> Result<(), Error> {
        self.run_as_user(Replace::record_factor(name, entropy()?)).await
    }

    /// Completes a pending login as [`confirm_login`](Self::confirm_login) does, and records the
    /// second factor that the user has just passed.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use hallpass::{Login, Require};
    /// # hallpass::example!(|session| {
    /// session.login(Login::new("alice").factor("password").pending()).await?;
    /// session.confirm_login_with("code").await?;
    /// assert!(session.require(&Require::factor("code", Duration::from_mins(5))).is_ok());
    /// # });
    /// ```
    pub async fn confirm_login_with(&self, factor: &str) -> Result<(), Error> {
        self.0.run(Confirm::new(entropy()?).passing(factor)).await?;
        loader::ask_again(self).await
    }
}
