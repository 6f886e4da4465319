//! The app's one instance.

use std::fmt;
use std::sync::{Arc, Mutex};

#[cfg(feature = "encryption")]
use hallpass_core::encryption::Keyring;
use hallpass_core::ops::{
    List, Operation, Revoke, RevokeEveryone, RevokeProvider, RevokeUser, SetUserRoles,
};
use hallpass_core::{
    Error, ErrorKind, Event, Exchange, Handle, Policy, SessionInfo, Settings, Timestamp, UserId,
};

use crate::activity::Activity;
use crate::adapter::Routes;
use crate::adoption::OldSessions;
use crate::caller::caller;
use crate::clock::{Clock, system_time};
use crate::journal::Keeper;
use crate::loader::Loader;
use crate::refresh::Flights;
use crate::refusals::RefusalHook;
use crate::revoked::Revoked;
use crate::store::Store;
use crate::{events, meter};

type Hook = Box<dyn Fn(&Event) + Send + Sync>;
type ChooseRealm = Box<dyn Fn(&str, &str) -> String + Send + Sync>;

/// All of an app's sessions: a store together with its settings.
///
/// Make one at start-up and give it to your framework's middleware. Clones are cheap.
///
/// Its methods act for the app, as an administrator's tool would, and check nobody's permissions.
/// Each fails with [`ErrorKind::Store`] unless it did all that it says, and is safe to call again.
/// A revocation that has begun goes on if its future is dropped.
#[derive(Clone)]
pub struct Sessions {
    pub(crate) shared: Arc<Shared>,
    /// In place of the settings' realm.
    pub(crate) realm: Option<Arc<str>>,
}

pub(crate) struct Shared {
    pub(crate) store: Box<dyn Store>,
    pub(crate) policy: Policy,
    pub(crate) clock: Option<Box<dyn Clock>>,
    pub(crate) hooks: Vec<Hook>,
    pub(crate) choose_realm: Option<ChooseRealm>,
    #[cfg(feature = "encryption")]
    pub(crate) keys: Option<Keyring>,
    pub(crate) activity: Activity,
    pub(crate) old: Option<Box<dyn OldSessions>>,
    pub(crate) revoked: Revoked,
    pub(crate) keeper: Keeper,
    pub(crate) flights: Flights,
    pub(crate) routes: Routes,
    pub(crate) app: App,
}

/// What the app has given for its handlers' sake.
#[derive(Default)]
pub(crate) struct App {
    pub(crate) loader: Option<Loader>,
    pub(crate) refusals: Option<RefusalHook>,
}

impl Sessions {
    /// Returns the settings that are in use.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// assert_eq!(sessions.settings().signed_in.idle, Duration::from_secs(30 * 60));
    /// ```
    pub fn settings(&self) -> &Settings {
        self.policy().settings()
    }

    /// Returns the same sessions, with every method acting in the realm `name`.
    ///
    /// A realm keeps the users of one tenant or app apart from those of others in the same store.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let sessions = sessions.in_realm("acme.example.com")?;
    /// # let session = hallpass::example!(sessions).await?;
    /// # session.login("alice").await?;
    /// assert_eq!(sessions.in_realm("other.example.com")?.revoke_user("alice").await?, 0);
    /// assert_eq!(sessions.in_realm("acme.example.com")?.revoke_user("alice").await?, 1);
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// None: every name is a realm, and one that nobody has used is empty.
    pub fn in_realm(&self, name: &str) -> Result<Self, Error> {
        Ok(Self { shared: self.shared.clone(), realm: Some(name.into()) })
    }

    /// Lists the sessions of `user`, oldest login first.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let session = hallpass::example!(sessions).await?;
    /// session.login("alice").await?;
    /// assert_eq!(sessions.list("alice").await?.len(), 1);
    /// # Ok(()) }
    /// ```
    pub async fn list(&self, user: impl UserId) -> Result<Vec<SessionInfo>, Error> {
        self.run_detached(List::of_user(&user.to_user_id())).await
    }

    /// Ends the session `handle` if it belongs to `user`, and returns how many ended.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let session = hallpass::example!(sessions).await?;
    /// # session.login("alice").await?;
    /// let oldest = sessions.list("alice").await?[0].handle;
    /// assert_eq!(sessions.revoke("alice", oldest).await?, 1);
    /// # Ok(()) }
    /// ```
    pub async fn revoke(&self, user: impl UserId, handle: Handle) -> Result<usize, Error> {
        self.run_revocation(Revoke::of_user(&user.to_user_id(), handle)).await
    }

    /// Logs `user` out everywhere, and returns how many sessions ended.
    ///
    /// Call it when an account is disabled or its password is reset. It also stops the user's logins
    /// that are under way, but for one that the calling task goes on to make, and ends their trust
    /// in every browser.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let session = hallpass::example!(sessions).await?;
    /// # session.login("alice").await?;
    /// assert_eq!(sessions.revoke_user("alice").await?, 1);
    /// assert!(sessions.list("alice").await?.is_empty());
    /// # Ok(()) }
    /// ```
    pub async fn revoke_user(&self, user: impl UserId) -> Result<usize, Error> {
        self.run_revocation(RevokeUser::all(&user.to_user_id())).await
    }

    /// Gives `user` these roles and no others in all their sessions, and returns how many there are.
    ///
    /// Call it after you have changed the roles in your own database. A role that is taken away is
    /// gone at the next request, also from pending logins and from logins that are under way. An
    /// added one comes with a new cookie, which the browser's next response brings. A bearer token
    /// gains a role only when it is replaced.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let session = hallpass::example!(sessions).await?;
    /// # session.login(hallpass::Login::new("alice").roles(["admin"])).await?;
    /// assert_eq!(sessions.set_user_roles("alice", ["editor"]).await?, 1);
    /// assert_eq!(sessions.list("alice").await?[0].roles, ["editor"]);
    /// # Ok(()) }
    /// ```
    pub async fn set_user_roles(
        &self,
        user: impl UserId,
        roles: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<usize, Error> {
        let roles = roles.into_iter().map(|role| role.as_ref().into()).collect();
        self.run_revocation(SetUserRoles::new(&user.to_user_id(), roles)).await
    }

    /// Revokes the logins that came from this session at an identity provider, and returns how
    /// many ended. Their users' other sessions stay. See [`Login::provider`](crate::Login::provider).
    ///
    /// ```
    /// # use hallpass::Login;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let session = hallpass::example!(sessions).await?;
    /// session.login(Login::new("alice").provider("https://id.example.com", "08a5019c")).await?;
    /// assert_eq!(sessions.revoke_provider_session("https://id.example.com", "08a5019c").await?, 1);
    /// # Ok(()) }
    /// ```
    pub async fn revoke_provider_session(
        &self,
        issuer: &str,
        session_id: &str,
    ) -> Result<usize, Error> {
        self.run_revocation(RevokeProvider::new(issuer, session_id)).await
    }

    /// Ends every session, anonymous ones too, and returns how many ended. Other realms keep
    /// theirs.
    ///
    /// It takes many calls to the store, each with its own timeout. The logins that are under way
    /// are stopped, and one that arrives meanwhile may survive.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let first = hallpass::example!(sessions).await?;
    /// # first.login("alice").await?;
    /// # let second = hallpass::example!(sessions).await?;
    /// # second.login("bob").await?;
    /// assert_eq!(sessions.revoke_everyone().await?, 2); // Alice and Bob were signed in.
    /// # Ok(()) }
    /// ```
    pub async fn revoke_everyone(&self) -> Result<usize, Error> {
        self.run_revocation(RevokeEveryone::new(self.store().capabilities().sample_shards)).await
    }

    pub(crate) async fn run_revocation(
        &self,
        operation: impl Operation<Output = usize> + Send + 'static,
    ) -> Result<usize, Error> {
        let sessions = self.clone();
        self.see_through(async move { sessions.run_detached(operation).await }).await
    }

    pub(crate) async fn run_detached<O: Operation>(
        &self,
        mut operation: O,
    ) -> Result<O::Output, Error> {
        if self.shared.choose_realm.is_some() && self.realm.is_none() {
            let message = "these sessions have a realm for each request: say which one is meant, \
                with `sessions.in_realm(name)`";
            return Err(Error::new(ErrorKind::Misuse, message));
        }
        let mut exchange = self.place(Exchange::default());
        exchange.set_caller(caller());
        self.run(&Mutex::new(exchange), &mut operation).await
    }

    /// If the app chooses realms: from a request's host and path to these sessions in its realm.
    pub(crate) fn realm_chooser(&self) -> Option<impl Fn(&str, &str) -> Self> {
        let choose = self.shared.choose_realm.as_ref().filter(|_| self.realm.is_none())?;
        Some(|host: &str, path: &str| Self {
            shared: self.shared.clone(),
            realm: Some(choose(host, path).into()),
        })
    }

    #[inline]
    pub(crate) fn place(&self, exchange: Exchange) -> Exchange {
        match &self.realm {
            Some(name) => exchange.in_realm(name),
            None => exchange,
        }
    }

    pub(crate) fn realm(&self) -> Option<&str> {
        self.realm.as_deref().or(self.settings().realm.as_deref())
    }

    pub(crate) fn policy(&self) -> &Policy {
        &self.shared.policy
    }

    pub(crate) fn app(&self) -> &App {
        &self.shared.app
    }

    pub(crate) fn store(&self) -> &dyn Store {
        &*self.shared.store
    }

    #[cfg(feature = "encryption")]
    pub(crate) fn keys(&self) -> Option<&Keyring> {
        self.shared.keys.as_ref()
    }

    pub(crate) fn activity(&self) -> &Activity {
        &self.shared.activity
    }

    pub(crate) fn keeper(&self) -> &Keeper {
        &self.shared.keeper
    }

    pub(crate) fn flights(&self) -> &Flights {
        &self.shared.flights
    }

    pub(crate) fn outside_realms(&self) -> Self {
        Self { shared: self.shared.clone(), realm: None }
    }

    pub(crate) fn is_last_clone(&self) -> bool {
        Arc::strong_count(&self.shared) == 1
    }

    pub(crate) fn old_sessions(&self) -> Option<&dyn OldSessions> {
        self.shared.old.as_deref()
    }

    pub(crate) fn now(&self) -> Timestamp {
        self.shared.clock.as_ref().map_or_else(system_time, |clock| clock.now().into())
    }

    /// Raises an event that no request has caused.
    pub(crate) fn raise_own(&self, mut event: Event) {
        event.time = self.now().into();
        self.raise(event);
    }

    /// `event` must have been [stamped](Exchange::stamp).
    pub(crate) fn raise(&self, mut event: Event) {
        event.realm = self.realm().map(String::from);
        self.shared.revoked.hear(&event, || self.now());
        events::trace(&event);
        meter::event(&event.kind);
        self.shared.hooks.iter().for_each(|hook| hook(&event));
    }
}

impl fmt::Debug for Sessions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sessions").field("settings", self.settings()).finish_non_exhaustive()
    }
}
