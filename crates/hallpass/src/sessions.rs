//! The app's one instance.

use std::fmt;
use std::sync::{Arc, Mutex};

use futures_util::future::try_join_all;
use hallpass_core::ops::{Health, List, Operation, Revoke, RevokeEveryone, RevokeUser};
use hallpass_core::{Error, Event, Handle, Policy, SessionInfo, Settings, Timestamp};

use crate::clock::{Clock, entropy, system_time};
use crate::events;
use crate::store::Store;

type Hook = Box<dyn Fn(&Event) + Send + Sync>;

/// A store with a policy: make one for the app, and give it to the adapter. Clones are cheap.
///
/// Its methods act on the app's own authority, as an administrator's tool would. Each fails with
/// [`ErrorKind::Store`](crate::ErrorKind::Store) unless it did all it says, and can be repeated.
#[derive(Clone)]
pub struct Sessions(Arc<Shared>);

struct Shared {
    store: Box<dyn Store>,
    policy: Policy,
    clock: Option<Box<dyn Clock>>,
    hooks: Vec<Hook>,
}

/// Sets up a [`Sessions`].
#[must_use]
pub struct SessionsBuilder {
    shared: Shared,
    settings: Settings,
}

impl Sessions {
    /// Sessions in `store`, with the default [`Settings`].
    pub fn new(store: impl Store) -> Self {
        Self(Arc::new(Self::builder(store).shared))
    }

    /// Sessions in `store`, with other settings, an event hook or a clock.
    pub fn builder(store: impl Store) -> SessionsBuilder {
        let (store, policy) = (Box::new(store), Policy::default());
        let shared = Shared { store, policy, clock: None, hooks: Vec::new() };
        SessionsBuilder { shared, settings: Settings::default() }
    }

    /// The settings in force.
    pub fn settings(&self) -> &Settings {
        self.policy().settings()
    }

    /// `user`'s live sessions, oldest login first.
    pub async fn list(&self, user: &str) -> Result<Vec<SessionInfo>, Error> {
        self.run_detached(List::of_user(user)).await
    }

    /// Revokes the session `handle` if it is `user`'s, and returns how many ended.
    pub async fn revoke(&self, user: &str, handle: Handle) -> Result<usize, Error> {
        self.run_detached(Revoke::of_user(user, handle)).await
    }

    /// Revokes all of `user`'s sessions, and returns how many ended.
    pub async fn revoke_user(&self, user: &str) -> Result<usize, Error> {
        self.run_detached(RevokeUser::all(user)).await
    }

    /// Ends every session, anonymous ones too, and returns how many ended.
    ///
    /// It takes many store calls, each with its own deadline. A login made meanwhile may survive.
    pub async fn revoke_everyone(&self) -> Result<usize, Error> {
        self.run_detached(RevokeEveryone::default()).await
    }

    /// Creates, writes, loads and deletes a throwaway record on each of the store's servers.
    ///
    /// Unlike a ping, it fails when the store is full, read-only or lacks a permission.
    pub async fn check_health(&self) -> Result<(), Error> {
        let entropy = entropy()?;
        let shards = self.store().sample_shards().into_iter();
        try_join_all(shards.map(|shard| self.run_detached(Health::new(shard, &entropy)))).await?;
        Ok(())
    }

    async fn run_detached<O: Operation>(&self, mut operation: O) -> Result<O::Output, Error> {
        self.run(&Mutex::default(), &mut operation).await
    }

    pub(crate) fn policy(&self) -> &Policy {
        &self.0.policy
    }

    pub(crate) fn store(&self) -> &dyn Store {
        &*self.0.store
    }

    pub(crate) fn now(&self) -> Timestamp {
        self.0.clock.as_ref().map_or_else(system_time, |clock| clock.now().into())
    }

    pub(crate) fn raise(&self, event: &Event) {
        events::trace(event);
        self.0.hooks.iter().for_each(|hook| hook(event));
    }
}

impl SessionsBuilder {
    /// Replaces the default settings.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Adds a hook that sees every event. It runs within the request, so it must not block.
    pub fn on_event(mut self, hook: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        self.shared.hooks.push(Box::new(hook));
        self
    }

    /// Replaces the system's clock.
    pub fn clock(mut self, clock: impl Clock) -> Self {
        self.shared.clock = Some(Box::new(clock));
        self
    }

    /// Checks the settings.
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`](crate::ErrorKind::Misuse), naming a setting that cannot work and why.
    pub fn build(self) -> Result<Sessions, Error> {
        Ok(Sessions(Arc::new(Shared { policy: Policy::new(self.settings)?, ..self.shared })))
    }
}

impl fmt::Debug for Sessions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sessions").field("settings", self.settings()).finish_non_exhaustive()
    }
}

impl fmt::Debug for SessionsBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SessionsBuilder").field("settings", &self.settings).finish_non_exhaustive()
    }
}
