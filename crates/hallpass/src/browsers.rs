//! The browsers that a user has logged in with.

use std::time::Duration;

use hallpass_core::ops::{ChangeBrowsers, ListBrowsers, Recognise};
use hallpass_core::{BrowserInfo, Error, Familiarity, Handle, UserId};

use crate::{Session, Sessions};

/// These need [`Settings::remember_browsers`](crate::Settings::remember_browsers).
impl Session {
    /// Tells whether this browser is new to `user`, known or trusted. Nobody need be signed in.
    ///
    /// A login makes it known as the response leaves, so the handler that logs in can ask afterwards.
    ///
    /// ```
    /// # use hallpass::Familiarity;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let mut settings = hallpass::Settings::default();
    /// # settings.remember_browsers = true;
    /// # let store = hallpass_memory::MemoryStore::new();
    /// # let sessions = hallpass::Sessions::builder(store).settings(settings).build()?;
    /// # let session = hallpass::example!(sessions).await?;
    /// # session.login("alice").await?;
    /// assert_eq!(session.familiarity("alice").await?, Familiarity::New);
    /// # Ok(()) }
    /// ```
    pub async fn familiarity(&self, user: impl UserId) -> Result<Familiarity, Error> {
        let mut asking = Recognise::new(&user.to_user_id());
        self.0.run_now(&mut asking).await
    }

    /// Has the signed-in user trust this browser for `duration` from now, which is 400 days at most.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use hallpass::Familiarity;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let mut settings = hallpass::Settings::default();
    /// # settings.remember_browsers = true;
    /// # let store = hallpass_memory::MemoryStore::new();
    /// # let sessions = hallpass::Sessions::builder(store).settings(settings).build()?;
    /// # let session = hallpass::example!(sessions).await?;
    /// # session.login("alice").await?;
    /// session.trust_browser(Duration::from_hours(30 * 24)).await?;
    /// assert_eq!(session.familiarity("alice").await?, Familiarity::Trusted);
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// [`NoLogin`](crate::ErrorKind::NoLogin) if nobody is signed in,
    /// [`Impersonating`](crate::ErrorKind::Impersonating) during an impersonation, and
    /// [`Invalid`](crate::ErrorKind::Invalid) for a bearer token or a longer time.
    pub async fn trust_browser(&self, duration: Duration) -> Result<(), Error> {
        self.run_as_user(ChangeBrowsers::trust(duration)).await.map(drop)
    }

    /// Lists the browsers that are known to the signed-in user, the last seen first.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let mut settings = hallpass::Settings::default();
    /// # settings.remember_browsers = true;
    /// # let store = hallpass_memory::MemoryStore::new();
    /// # let sessions = hallpass::Sessions::builder(store).settings(settings).build()?;
    /// # let session = hallpass::example!(sessions).await?;
    /// # session.login("alice").await?;
    /// # session.trust_browser(std::time::Duration::from_hours(1)).await?;
    /// let browsers = session.browsers().await?;
    /// assert!(browsers[0].current && browsers[0].trusted_until.is_some());
    /// # Ok(()) }
    /// ```
    pub async fn browsers(&self) -> Result<Vec<BrowserInfo>, Error> {
        self.run_as_user(ListBrowsers).await
    }

    /// Makes one of those browsers new again, and tells whether it was known. Its sessions go on.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let mut settings = hallpass::Settings::default();
    /// # settings.remember_browsers = true;
    /// # let store = hallpass_memory::MemoryStore::new();
    /// # let sessions = hallpass::Sessions::builder(store).settings(settings).build()?;
    /// # let session = hallpass::example!(sessions).await?;
    /// # session.login("alice").await?;
    /// # session.trust_browser(std::time::Duration::from_hours(1)).await?;
    /// let handle = session.browsers().await?[0].handle;
    /// assert!(session.forget_browser(handle).await?);
    /// # Ok(()) }
    /// ```
    pub async fn forget_browser(&self, handle: Handle) -> Result<bool, Error> {
        self.run_revocation(ChangeBrowsers::forget(handle)).await.map(|count| count > 0)
    }
}

impl Sessions {
    /// Forgets all of `user`'s browsers, and returns how many there were. Call it when you delete an
    /// account, if [`Settings::remember_browsers`](crate::Settings::remember_browsers) is on.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let mut settings = hallpass::Settings::default();
    /// # settings.remember_browsers = true;
    /// # let store = hallpass_memory::MemoryStore::new();
    /// # let sessions = hallpass::Sessions::builder(store).settings(settings).build()?;
    /// # let session = hallpass::example!(sessions).await?;
    /// # session.login("alice").await?;
    /// # session.trust_browser(std::time::Duration::from_hours(1)).await?;
    /// assert_eq!(sessions.forget_browsers("alice").await?, 1);
    /// # Ok(()) }
    /// ```
    pub async fn forget_browsers(&self, user: impl UserId) -> Result<usize, Error> {
        self.run_revocation(ChangeBrowsers::forget_all(&user.to_user_id())).await
    }
}
