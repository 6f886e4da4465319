//! Setting the app's one instance up.

use std::fmt;
use std::sync::Arc;

#[cfg(feature = "encryption")]
use hallpass_core::encryption::Keyring;
use hallpass_core::{Error, Event, Policy, Settings};

use crate::activity::Activity;
use crate::adapter::Routes;
use crate::adoption::OldSessions;
use crate::clock::Clock;
use crate::journal::Keeper;
use crate::refresh::Flights;
use crate::revoked::Revoked;
use crate::sessions::{App, Sessions, Shared};
use crate::store::Store;

/// Sets up a [`Sessions`].
#[must_use]
pub struct SessionsBuilder {
    pub(crate) shared: Shared,
    pub(crate) settings: Settings,
    #[cfg(feature = "encryption")]
    pub(crate) encryption: Option<crate::Encryption>,
}

impl Sessions {
    /// Keeps sessions in `store`, with the default [`Settings`].
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # use hallpass_memory::MemoryStore;
    /// let sessions = Sessions::new(MemoryStore::new());
    /// assert_eq!(sessions.settings().login_path, "/login");
    /// ```
    pub fn new(store: impl Store) -> Self {
        Self { shared: Arc::new(Self::builder(store).shared), realm: None }
    }

    /// Starts setting up sessions in `store`, for other settings, an event hook or a user loader.
    ///
    /// ```
    /// # use hallpass::{Sessions, Settings};
    /// # let store = hallpass_memory::MemoryStore::new();
    /// let mut settings = Settings::default();
    /// settings.login_path = "/sign-in".into();
    /// let sessions = Sessions::builder(store).settings(settings).build()?;
    /// assert_eq!(sessions.settings().login_path, "/sign-in");
    /// # Ok::<(), hallpass::Error>(())
    /// ```
    pub fn builder(store: impl Store) -> SessionsBuilder {
        let (store, policy) = (Box::new(store), Policy::default());
        let shared = Shared {
            store,
            policy,
            clock: None,
            hooks: Vec::new(),
            choose_realm: None,
            old: None,
            activity: Activity::default(),
            revoked: Revoked::default(),
            keeper: Keeper::default(),
            flights: Flights::default(),
            routes: Routes::default(),
            app: App::default(),
            #[cfg(feature = "encryption")]
            keys: None,
        };
        SessionsBuilder {
            shared,
            settings: Settings::default(),
            #[cfg(feature = "encryption")]
            encryption: None,
        }
    }
}

impl SessionsBuilder {
    /// Replaces the default settings.
    ///
    /// ```
    /// # use hallpass::{Sessions, Settings};
    /// # let store = hallpass_memory::MemoryStore::new();
    /// let mut settings = Settings::default();
    /// settings.max_sessions = 5;
    /// let sessions = Sessions::builder(store).settings(settings).build()?;
    /// assert_eq!(sessions.settings().max_sessions, 5);
    /// # Ok::<(), hallpass::Error>(())
    /// ```
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Adds a function that is called for every [`Event`], such as a login. Use it for an audit
    /// log.
    ///
    /// It runs during the request, so it must not block. Most sessions expire without an event,
    /// since the store drops them unseen, so a login's event carries the session's deadlines.
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let store = hallpass_memory::MemoryStore::new();
    /// let (log, logged) = std::sync::mpsc::channel();
    /// let sessions = Sessions::builder(store)
    ///     .on_event(move |event| drop(log.send((event.kind.name(), event.user.clone()))))
    ///     .build()?;
    /// # let session = hallpass::example!(sessions).await?;
    /// session.login("alice").await?;
    /// assert_eq!(logged.try_recv(), Ok(("login", Some("alice".into()))));
    /// # Ok(()) }
    /// ```
    pub fn on_event(mut self, hook: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        self.shared.hooks.push(Box::new(hook));
        self
    }

    /// Chooses a realm for each request, from its host and its path, for an app with tenants.
    ///
    /// The host is in lower case, without a port, and is whatever the client sent. The methods of
    /// [`Sessions`] then need [`in_realm`](Sessions::in_realm). For one fixed realm, set
    /// [`Settings::realm`] instead.
    ///
    /// `choose` is also asked about the path `/`. Any other realm on that host gets cookies with
    /// names of its own, so that a browser can be signed in to each.
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let store = hallpass_memory::MemoryStore::new();
    /// let sessions = Sessions::builder(store).realm_for(|host, _path| host.to_owned()).build()?;
    /// assert!(sessions.list("alice").await.is_err()); // Which tenant's Alice?
    /// assert!(sessions.in_realm("acme.example.com")?.list("alice").await.is_ok());
    /// # Ok(()) }
    /// ```
    pub fn realm_for(
        mut self,
        choose: impl Fn(&str, &str) -> String + Send + Sync + 'static,
    ) -> Self {
        self.shared.choose_realm = Some(Box::new(choose));
        self
    }

    /// Takes over the sessions of another library, so that moving to hallpass signs nobody out.
    ///
    /// Each is taken over at its browser's next request. The module
    /// [`adoption`](crate::adoption) shows how to read them.
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # use hallpass::adoption::{OldCookie, OldSession, OldSessions};
    /// # use hallpass::store::{StoreError, async_trait};
    /// # struct Legacy;
    /// # #[async_trait]
    /// # impl OldSessions for Legacy {
    /// #     fn cookie(&self) -> OldCookie { OldCookie::new("sid") }
    /// #     async fn load(&self, _: &[u8]) -> Result<Option<OldSession>, StoreError> { Ok(None) }
    /// # }
    /// # let store = hallpass_memory::MemoryStore::new();
    /// assert!(Sessions::builder(store).adopt(Legacy).build().is_ok());
    /// # Ok::<(), hallpass::Error>(())
    /// ```
    pub fn adopt(mut self, old: impl OldSessions) -> Self {
        self.shared.old = Some(Box::new(old));
        self
    }

    /// Replaces the system's clock, for tests. `hallpass-testkit` has one that you move by hand.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use hallpass::Sessions;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # use hallpass::Clock;
    /// # use time::OffsetDateTime;
    /// # let store = hallpass_memory::MemoryStore::new();
    /// struct Stopped(OffsetDateTime);
    ///
    /// impl Clock for Stopped {
    ///     fn now(&self) -> OffsetDateTime {
    ///         self.0
    ///     }
    /// }
    ///
    /// let moment = OffsetDateTime::from_unix_timestamp(1_800_000_000).unwrap();
    /// let sessions = Sessions::builder(store).clock(Stopped(moment)).build()?;
    /// # let session = hallpass::example!(sessions).await?;
    /// session.login("alice").await?;
    /// assert_eq!(session.expires_at(), Some(moment + Duration::from_secs(30 * 60)));
    /// # Ok(()) }
    /// ```
    pub fn clock(mut self, clock: impl Clock) -> Self {
        self.shared.clock = Some(Box::new(clock));
        self
    }

    /// Encrypts sessions in the store, and refuses any that were made without a key or have been
    /// altered.
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # use hallpass::Encryption;
    /// # let store = hallpass_memory::MemoryStore::new();
    /// # let from_the_environment = "q83vEjRWeJCrze8SNFZ4kKvN7xI0VniQq83vEjRWeJA=";
    /// let keys: Encryption = from_the_environment.parse()?;
    /// let sessions = Sessions::builder(store).encryption(keys).build()?;
    /// # let session = hallpass::example!(sessions).await?;
    /// # session.login("alice").await?;
    /// # assert_eq!(sessions.list("alice").await?.len(), 1);
    /// # Ok(()) }
    /// ```
    #[cfg(feature = "encryption")]
    pub fn encryption(self, encryption: crate::Encryption) -> Self {
        Self { encryption: Some(encryption), ..self }
    }

    /// Checks the settings and returns the [`Sessions`].
    ///
    /// ```
    /// # use hallpass::{Sessions, Settings};
    /// # let store = hallpass_memory::MemoryStore::new();
    /// let mut settings = Settings::default();
    /// settings.max_sessions = 0;
    /// let error = Sessions::builder(store).settings(settings).build().unwrap_err();
    /// assert!(error.to_string().contains("max_sessions"));
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`](crate::ErrorKind::Misuse), whose message names a setting that cannot work and says why.
    pub fn build(self) -> Result<Sessions, Error> {
        let mut policy = Policy::new(self.settings)?;
        if let Some(old) = &self.shared.old {
            policy = policy.adopting(old.cookie())?;
        }
        let shared = Arc::new(Shared {
            policy,
            #[cfg(feature = "encryption")]
            keys: self.encryption.map(Keyring::new).transpose()?,
            ..self.shared
        });
        Ok(Sessions { shared, realm: None })
    }

    pub(crate) fn app(&mut self) -> &mut App {
        &mut self.shared.app
    }
}

impl fmt::Debug for SessionsBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SessionsBuilder").field("settings", &self.settings).finish_non_exhaustive()
    }
}
