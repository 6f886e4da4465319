//! A second factor, impersonation, device binding, and a new token on demand.

use hallpass_core::ops::{Confirm, Replace};
use hallpass_core::{Error, Login, User};

use crate::Session;
use crate::clock::entropy;

impl Session {
    /// The user whose [pending](Login::pending) login waits for a second factor.
    ///
    /// They are not signed in: [`user`](Self::user) is `None`.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.login(hallpass::Login::new("alice").pending()).await?;
    /// assert_eq!(session.pending_user().unwrap().id(), "alice");
    /// assert!(session.user().is_none());
    /// # });
    /// ```
    pub fn pending_user(&self) -> Option<User> {
        self.0.exchange().pending_user().cloned()
    }

    /// Signs the pending user in, with a new token and the same data. Check the second factor first.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// # session.login(hallpass::Login::new("alice").pending()).await?;
    /// session.confirm_login().await?;
    /// assert_eq!(session.user().unwrap().id(), "alice");
    /// # });
    /// ```
    ///
    /// # Errors
    /// [`NoLogin`](crate::ErrorKind::NoLogin) if no login is waiting,
    /// [`Ended`](crate::ErrorKind::Ended) if it ended meanwhile, and those of [`login`](Self::login).
    pub async fn confirm_login(&self) -> Result<(), Error> {
        self.0.run(Confirm::new(entropy()?)).await
    }

    /// Lets the signed-in user act as another, with a new token. Check that they may, first.
    ///
    /// [`user`](Self::user) is then the other user, with only the roles given here and no data. The
    /// session stays the actor's: it keeps their deadline, is in their list, and ends when they are
    /// revoked. It never passes [`Require::recent`](crate::Require::recent).
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.login("support").await?;
    /// session.impersonate(hallpass::Login::new("alice").roles(["customer"])).await?;
    /// assert_eq!(session.user().unwrap().id(), "alice");
    /// # });
    /// ```
    ///
    /// # Errors
    /// As for [`set_roles`](Self::set_roles), and [`Invalid`](crate::ErrorKind::Invalid) during
    /// another impersonation.
    pub async fn impersonate(&self, user: impl Into<Login>) -> Result<(), Error> {
        self.0.run(Replace::impersonate(user.into(), entropy()?)).await
    }

    /// Gives the actor their own roles and data back, with a new token.
    ///
    /// What was written during the impersonation is dropped. Without one, it does nothing.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// # session.login("support").await?;
    /// # session.impersonate("alice").await?;
    /// session.stop_impersonating().await?;
    /// assert_eq!(session.user().unwrap().id(), "support");
    /// # });
    /// ```
    pub async fn stop_impersonating(&self) -> Result<(), Error> {
        self.0.run(Replace::stop_impersonating(entropy()?)).await
    }

    /// Who is really signed in, during an impersonation.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.login("support").await?;
    /// session.impersonate("alice").await?;
    /// assert_eq!(session.actor().unwrap().id(), "support");
    /// # });
    /// ```
    pub fn actor(&self) -> Option<User> {
        self.0.exchange().actor().cloned()
    }

    /// Whether the session is bound to a key on the user's device, and this request has proved it.
    ///
    /// See [`Settings::bind_device`](crate::Settings::bind_device).
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// let limit = if session.is_device_bound() { 10_000 } else { 500 };
    /// # assert_eq!(limit, 500);
    /// # });
    /// ```
    pub fn is_device_bound(&self) -> bool {
        self.0.exchange().is_device_bound()
    }

    /// Replaces the token and changes nothing else. Without a session, it does nothing.
    ///
    /// Call it before an anonymous session gains something worth stealing, such as an address at a
    /// guest checkout, and after a password change.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.insert("cart", &["book"]).await?;
    /// let before = session.handle();
    /// session.rotate().await?;
    /// assert!(session.handle() != before && session.keys() == ["cart"]);
    /// # });
    /// ```
    pub async fn rotate(&self) -> Result<(), Error> {
        self.0.run(Replace::rotate(entropy()?)).await
    }
}
