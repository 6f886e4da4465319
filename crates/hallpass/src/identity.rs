//! A second factor, impersonation, device binding, and a new token on demand.

use std::borrow::Cow;

use hallpass_core::ops::{Confirm, Replace};
use hallpass_core::{Error, Login, User};

use crate::clock::entropy;
use crate::{Session, loader};

impl Session {
    /// Returns the user whose [pending](Login::pending) login is waiting for a second factor.
    ///
    /// They are not signed in yet, so [`user`](Self::user) is `None`.
    ///
    /// ```
    /// # use hallpass::Login;
    /// # hallpass::example!(|session| {
    /// session.login(Login::new("alice").pending()).await?;
    /// assert_eq!(session.pending_user().unwrap().id(), "alice");
    /// assert!(session.user().is_none());
    /// # });
    /// ```
    pub fn pending_user(&self) -> Option<User> {
        self.0.exchange().pending_user().cloned()
    }

    /// Completes a pending login. Check the user's second factor first.
    ///
    /// The client gets a new session ID, and the session's data is kept.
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
        self.0.run(Confirm::new(entropy()?)).await?;
        loader::ask_again(self).await
    }

    /// Lets the signed-in user act as another user. Check first that they are allowed to.
    ///
    /// The client gets a new session ID. [`user`](Self::user) is then the other user, with only the
    /// roles given here and no data. The session still belongs to the person who logged in, the
    /// [`actor`](Self::actor): it keeps their expiry, appears in their list, and ends when their
    /// sessions are revoked. It never passes [`Require::recent`](crate::Require::recent).
    ///
    /// ```
    /// # use hallpass::Login;
    /// # hallpass::example!(|session| {
    /// session.login("support").await?;
    /// session.impersonate(Login::new("alice").roles(["customer"])).await?;
    /// assert_eq!(session.user().unwrap().id(), "alice");
    /// # });
    /// ```
    ///
    /// # Errors
    /// As for [`set_roles`](Self::set_roles), and [`Invalid`](crate::ErrorKind::Invalid) during
    /// another impersonation.
    pub async fn impersonate(&self, user: impl Into<Login>) -> Result<(), Error> {
        self.run_as_user(Replace::impersonate(user.into(), entropy()?)).await
    }

    /// Ends an impersonation: the person who logged in gets their own roles and data back, with a
    /// new session ID.
    ///
    /// What was written during the impersonation is dropped. If there is none, nothing happens.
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

    /// Returns the user who really logged in, while they are impersonating someone else.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.login("support").await?;
    /// session.impersonate("alice").await?;
    /// assert_eq!(session.actor().unwrap().id(), "support");
    /// # });
    /// ```
    pub fn actor(&self) -> Option<User> {
        self.check_loaded().ok()?;
        self.0.exchange().actor().map(Cow::into_owned)
    }

    /// Tells whether the session is bound to a key on the user's device, and this request has
    /// proved that it came from there.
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

    /// Gives the client a new session ID and changes nothing else. Without a session, nothing
    /// happens.
    ///
    /// Call it before an anonymous session gains something worth stealing, such as an address at a
    /// guest checkout, and after a password change. The old ID is dead at once, even for the second
    /// click of a double click.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.insert("cart", &["book"]).await?;
    /// let before = session.handle();
    /// session.rotate().await?;
    /// assert!(session.handle() == before && session.keys() == ["cart"]);
    /// # });
    /// ```
    pub async fn rotate(&self) -> Result<(), Error> {
        self.0.run(Replace::rotate(entropy()?)).await
    }
}
