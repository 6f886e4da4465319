//! One request's passage through the library.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use hallpass_core::ops::{Activity, Lookup, Operation};
use hallpass_core::{Error, ErrorKind, Event, Exchange, Request, Require};

use crate::adapter::cutoff::Streaming;
use crate::adapter::extract::Extract;
use crate::adapter::takers::Takers;
use crate::loader::{self, Loaded};
use crate::run::lock;
use crate::{Refused, Rendered, Session, Sessions, meter};

/// One request's passage through the library. It has cost no lookup yet. Clones are cheap.
#[derive(Clone)]
pub struct Visit(Arc<State>);

struct State {
    sessions: Sessions,
    exchange: Mutex<Exchange>,
    /// Held for a whole operation, so that two first writes in one handler start one session.
    turn: tokio::sync::Mutex<()>,
    loaded: Loaded,
    takers: Takers,
    streaming: Streaming,
    /// Empty unless the app has a hook for refusals.
    path: String,
    counted_refusal: AtomicBool,
}

impl Sessions {
    /// For adapters: checks that one request may pass through both these sessions and `other`.
    ///
    /// # Errors
    /// [`Misuse`](ErrorKind::Misuse), unless both are clones of one, in the same realm.
    pub fn check_beside(&self, other: &Self) -> Result<(), Error> {
        if Arc::ptr_eq(&self.shared, &other.shared) && self.realm() == other.realm() {
            return Ok(());
        }
        let message = "two session layers with different `Sessions` or realms cover the same route, \
            so one would take the logins and the other could not revoke them: give both a clone of \
            one `Sessions`, or put the layers side by side, each around its own routes";
        tracing::error!(target: "hallpass", "{message}");
        Err(Error::new(ErrorKind::Misuse, message))
    }

    pub(super) fn begin<'a>(
        &self,
        request: Request<'a>,
        headers: impl IntoIterator<Item = (&'a str, &'a [u8])>,
    ) -> Visit {
        let (policy, now) = (self.policy(), self.now());
        let Some(choose) = self.realm_chooser() else {
            return self
                .clone()
                .visit(request, self.place(Exchange::new(policy, request, headers, now)));
        };
        let headers: Vec<_> = headers.into_iter().collect();
        let host = request.host(headers.iter().copied());
        let (own, root) = (choose(&host, request.path), choose(&host, "/"));
        let exchange = match own.realm().filter(|name| root.realm() != Some(name)) {
            Some(name) => Exchange::below_root(policy, name, request, headers, now),
            None => own.place(Exchange::new(policy, request, headers, now)),
        };
        own.visit(request, exchange)
    }

    fn visit(self, request: Request<'_>, exchange: Exchange) -> Visit {
        Visit(Arc::new(State {
            path: self.app().refusals.as_ref().map(|_| request.path.into()).unwrap_or_default(),
            counted_refusal: false.into(),
            sessions: self,
            exchange: exchange.into(),
            turn: Default::default(),
            loaded: Loaded::default(),
            takers: Takers::new(&request),
            streaming: Streaming::default(),
        }))
    }
}

impl Visit {
    /// [`Sessions::check_beside`], in the realms of two visits. [`Sessions::enter`] does this itself.
    pub fn check_inside(&self, outer: &Self) -> Result<(), Error> {
        self.sessions().check_beside(outer.sessions())
    }

    /// The request's session, looked up once however often this is called.
    pub async fn session(&self) -> Result<Session, Error> {
        self.take(false).await
    }

    /// What a handler's argument of type `T` is given, or the error that refuses the request.
    pub async fn extract<T: Extract>(&self) -> Result<T, Error> {
        let session = self
            .take(T::PASSIVE)
            .await
            .inspect_err(|error| self.0.loaded.fail_for_misuse(error))?;
        T::from_session(session)
    }

    /// For middleware that guards a group of routes: refuses the request unless its user meets
    /// `require`. The request counts as activity unless the handler then asks for a passive form.
    pub async fn require(&self, require: &Require) -> Result<(), Error> {
        self.look_up(Activity::Deferred).await?.require(require).map(drop)
    }

    fn take(&self, is_passive: bool) -> impl Future<Output = Result<Session, Error>> {
        self.look_up(self.0.takers.add(&self.sessions().shared.routes, is_passive))
    }

    pub(crate) async fn look_up(&self, activity: Activity) -> Result<Session, Error> {
        let turn = self.turn().await;
        let awaits_adoption =
            || self.sessions().old_sessions().is_some() && self.exchange().awaits_adoption();
        loop {
            if awaits_adoption() {
                Box::pin(self.adopt()).await?;
            }
            self.run_now(&mut Lookup::new(activity)).await?;
            if !awaits_adoption() {
                break;
            }
        }
        drop(turn);
        let session = Session(self.clone());
        if self.exchange().user().is_some() {
            self.0.streaming.took_login.store(true, Ordering::Relaxed);
            if self.sessions().app().loader.is_some() {
                Box::pin(loader::ask(&session)).await?;
            }
        }
        Ok(session)
    }

    pub(super) fn remember_route(&self, status: u16) {
        self.0.takers.finish(&self.sessions().shared.routes, status);
    }

    pub(crate) async fn run<O: Operation>(&self, mut operation: O) -> Result<O::Output, Error> {
        let _turn = self.turn_to_change().await?;
        self.run_now(&mut operation).await
    }

    /// The turn, with the request's session in the store.
    pub(crate) async fn turn_to_change(&self) -> Result<tokio::sync::MutexGuard<'_, ()>, Error> {
        self.0.loaded.check_not_misled()?;
        let turn = self.turn().await;
        self.resume_adoption().await.map(|()| turn)
    }

    pub(crate) async fn turn(&self) -> tokio::sync::MutexGuard<'_, ()> {
        self.0.turn.lock().await
    }

    pub(crate) fn run_now<O: Operation>(
        &self,
        operation: &mut O,
    ) -> impl Future<Output = Result<O::Output, Error>> {
        self.0.sessions.run(&self.0.exchange, operation)
    }

    pub(crate) fn failed(&self, cause: crate::store::StoreError) -> Error {
        self.0.sessions.failed(&self.0.exchange, cause)
    }

    pub(crate) fn raise(&self, make: impl FnOnce(&mut Exchange) -> Event) {
        self.0.sessions.raise_in(&self.0.exchange, make);
    }

    /// Counts the request as refused, once, and asks the app's hook what to send for `error`.
    pub(super) fn run_hook(&self, error: &Error) -> Option<Rendered> {
        if error.kind() == ErrorKind::Answered {
            return None;
        }
        if !self.0.counted_refusal.swap(true, Ordering::Relaxed) {
            meter::refusal(error.kind());
        }
        let hook = self.sessions().app().refusals.as_ref()?;
        let wants_html = self.exchange().wants_html();
        hook(&Refused { error, path: &self.0.path, wants_html })
    }

    pub(crate) fn streaming(&self) -> &Streaming {
        &self.0.streaming
    }

    pub(crate) fn loaded(&self) -> &Loaded {
        &self.0.loaded
    }

    pub(crate) fn sessions(&self) -> &Sessions {
        &self.0.sessions
    }

    pub(crate) fn exchange(&self) -> MutexGuard<'_, Exchange> {
        lock(&self.0.exchange)
    }
}

impl fmt::Debug for Visit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let handle = self.exchange().handle();
        f.debug_struct("Visit").field("handle", &handle).finish_non_exhaustive()
    }
}
