//! The app's own user type, through the loader that it supplies.

use std::any::{Any, TypeId, type_name};
use std::borrow::Cow;
use std::sync::{Arc, Mutex, OnceLock};

use futures_util::future::{BoxFuture, FutureExt as _};
use hallpass_core::{Error, ErrorKind, Require, User};

use crate::run::lock;
use crate::{Session, SessionsBuilder};

type Cause = Box<dyn std::error::Error + Send + Sync>;
type AnyUser = Arc<dyn Any + Send + Sync>;
type Loading = BoxFuture<'static, Result<Option<AnyUser>, Cause>>;
type Load = Box<dyn Fn(User, Option<&str>) -> Loading + Send + Sync>;

pub(crate) struct Loader {
    gives: TypeId,
    load: Load,
}

/// What the loader has told one request.
#[derive(Default)]
pub(crate) struct Loaded {
    /// Held while the loader runs, so that extractors side by side share one call.
    turn: tokio::sync::Mutex<()>,
    told: Mutex<Option<Box<Told>>>,
    /// A failure that a route has met. It is kept for the response, since some frameworks hide it.
    refusal: OnceLock<Box<Error>>,
}

struct Told {
    /// The user's id and the actor's. Middleware may sign someone else in before the handler.
    about: (String, Option<String>),
    found: Result<Option<AnyUser>, Error>,
}

impl SessionsBuilder {
    /// Tells how to find the app's own user, whom handlers can then take as a `CurrentUser<U>`.
    ///
    /// `load` runs once for each request whose session is used and has a login. `Ok(None)` says that
    /// the account is gone or disabled: the session ends, and the request has no login, also for
    /// `SignedIn` and every guard. After an error the user stays signed in, and a route that needs a
    /// login or asks for the user gives 503. A second loader replaces the first.
    ///
    /// During an impersonation it runs twice: first for the person who logged in, and then for the
    /// user whom they act as. The session ends if either is gone.
    ///
    /// ```
    /// # use hallpass::{Sessions, User};
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let store = hallpass_memory::MemoryStore::new();
    /// struct Account {
    ///     name: String,
    /// }
    ///
    /// async fn find(user: User) -> std::io::Result<Option<Account>> {
    ///     Ok((user.id() == "7").then(|| Account { name: "Alice".into() }))
    /// }
    ///
    /// let sessions = Sessions::builder(store).load_user(find).build()?;
    /// # mod adapter { hallpass::adapter_types!(); }
    /// # let hallpass::adapter::Door::Run(visit) = sessions.enter(None, hallpass::adapter::Request::new("POST", "/"), []) else { panic!() };
    /// # visit.session().await?.login(7_i64).await?;
    /// # assert_eq!(visit.extract::<adapter::CurrentUser<Account>>().await?.name, "Alice");
    /// # Ok(()) }
    /// ```
    pub fn load_user<U, E, F>(self, load: impl Fn(User) -> F + Send + Sync + 'static) -> Self
    where
        U: Send + Sync + 'static,
        E: Into<Cause>,
        F: Future<Output = Result<Option<U>, E>> + Send + 'static,
    {
        self.load_user_in_realm(move |user, _| load(user))
    }

    /// As [`load_user`](Self::load_user), for an app in which two realms can have the same user id.
    ///
    /// ```
    /// # use hallpass::{Sessions, User};
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let store = hallpass_memory::MemoryStore::new();
    /// async fn find(user: User, realm: Option<String>) -> std::io::Result<Option<String>> {
    ///     Ok(realm.map(|tenant| format!("{} of {tenant}", user.id())))
    /// }
    ///
    /// let tenants = Sessions::builder(store).realm_for(|host, _path| host.to_owned());
    /// let sessions = tenants.load_user_in_realm(find).build()?;
    /// # mod adapter { hallpass::adapter_types!(); }
    /// # let request = hallpass::adapter::Request::new("POST", "/");
    /// # let hallpass::adapter::Door::Run(visit) = sessions.enter(None, request, [("host", &b"acme.example"[..])]) else { panic!() };
    /// # visit.session().await?.login("alice").await?;
    /// # assert_eq!(*visit.extract::<adapter::CurrentUser<String>>().await?, "alice of acme.example");
    /// # Ok(()) }
    /// ```
    pub fn load_user_in_realm<U, E, F>(
        mut self,
        load: impl Fn(User, Option<String>) -> F + Send + Sync + 'static,
    ) -> Self
    where
        U: Send + Sync + 'static,
        E: Into<Cause>,
        F: Future<Output = Result<Option<U>, E>> + Send + 'static,
    {
        let load = move |user, realm: Option<&str>| {
            let loading = load(user, realm.map(String::from));
            async move { Ok(loading.await.map_err(Into::into)?.map(|user| Arc::new(user) as AnyUser)) }
                .boxed()
        };
        self.app().loader = Some(Loader { gives: TypeId::of::<U>(), load: Box::new(load) });
        self
    }
}

impl Loaded {
    /// The error to send in place of the route's response, if there is one.
    pub(crate) fn refusal(&self) -> Option<Error> {
        self.refusal.get().map(|error| Error::clone(error))
    }

    /// Keeps a mistake in the set-up for the response, in case the framework hides it from the route.
    pub(crate) fn fail_for_misuse(&self, error: &Error) {
        if error.kind() == ErrorKind::Misuse {
            self.refuse(error.clone());
        }
    }

    /// Fails if a route was told that nobody is signed in only because the loader has failed.
    pub(crate) fn check_not_misled(&self) -> Result<(), Error> {
        self.refusal.get().and_then(|_| self.failure()).map_or(Ok(()), Err)
    }

    /// Has the loader asked anew the next time.
    pub(crate) fn forget(&self) {
        *lock(&self.told) = None;
    }

    /// Whether the loader has ended the request's session.
    pub(crate) fn found_nobody(&self) -> bool {
        lock(&self.told).as_ref().is_some_and(|told| matches!(told.found, Ok(None)))
    }

    fn failure(&self) -> Option<Error> {
        lock(&self.told).as_ref()?.found.as_ref().err().cloned()
    }

    fn refuse(&self, error: Error) -> Error {
        self.refusal.get_or_init(|| error.clone().into());
        error
    }
}

impl Session {
    /// Fails if someone is signed in whom the loader could not look for. Only what rests on the
    /// login calls it, so that a logout does not depend on the app's database.
    pub(crate) fn check_loaded(&self) -> Result<(), Error> {
        match self.0.sessions().app().loader.as_ref().and_then(|_| self.0.loaded().failure()) {
            Some(error) if self.0.exchange().user().is_some() => Err(self.0.loaded().refuse(error)),
            _ => Ok(()),
        }
    }
}

/// Runs the loader if someone is signed in and it has not run, and ends a session whose user is gone.
pub(crate) async fn ask(session: &Session) -> Result<(), Error> {
    let loaded = session.0.loaded();
    let _turn = loaded.turn.lock().await;
    let (user, actor) = {
        let exchange = session.0.exchange();
        (exchange.user().map(Cow::into_owned), exchange.actor().map(Cow::into_owned))
    };
    let (Some(loader), Some(user)) = (&session.0.sessions().app().loader, user) else {
        return Ok(());
    };
    let about = (user.id().to_owned(), actor.as_ref().map(|actor| actor.id().to_owned()));
    if lock(&loaded.told).as_ref().is_some_and(|told| told.about == about) {
        return Ok(());
    }
    let mut found = async {
        // The session is the actor's, so it lasts only while their account does.
        if let Some(actor) = actor
            && find(loader, session, actor).await?.is_none()
        {
            return Ok(None);
        }
        find(loader, session, user).await
    }
    .await;
    let ended = if matches!(found, Ok(None)) { session.logout().await } else { Ok(()) };
    if let Err(error) = &ended {
        found = Err(loaded.refuse(error.clone()));
    }
    *lock(&loaded.told) = Some(Told { about, found }.into());
    ended
}

/// For a login that was admitted long ago, or has only just been confirmed.
pub(crate) async fn ask_again(session: &Session) -> Result<(), Error> {
    session.0.loaded().forget();
    ask(session).await?;
    if session.0.loaded().found_nobody() {
        return Err(Error::new(ErrorKind::Ended, "the session has ended"));
    }
    session.check_loaded()
}

async fn find(loader: &Loader, session: &Session, user: User) -> Result<Option<AnyUser>, Error> {
    let id = user.id().to_owned();
    (loader.load)(user, session.realm()).await.map_err(|cause| {
        tracing::error!(target: "hallpass", user = ?id, cause = ?cause, "the user loader failed");
        Error::new(ErrorKind::UserLoader, "the user could not be loaded").caused_by(cause)
    })
}

/// The user that the request's lookup has loaded, or the refusal.
#[doc(hidden)]
pub fn loaded_user<U: Send + Sync + 'static>(session: &Session) -> Result<Arc<U>, Error> {
    let (loader, loaded) = (session.0.sessions().app().loader.as_ref(), session.0.loaded());
    if loader.is_none_or(|loader| loader.gives != TypeId::of::<U>()) {
        return Err(loaded.refuse(no_loader(type_name::<U>())));
    }
    let signed_in = session.require(&Require::login())?;
    let told = lock(&loaded.told);
    let user = told.as_ref().filter(|told| told.about.0 == signed_in.id());
    user.and_then(|told| told.found.clone().ok()??.downcast().ok()).ok_or_else(|| {
        Error::new(ErrorKind::Misuse, "the adapter must get a `CurrentUser` from `Visit::extract`")
    })
}

fn no_loader(wanted: &str) -> Error {
    let message = format!(
        "this route takes a `CurrentUser<{wanted}>`, but no loader gives that type: call `load_user` \
        on the `SessionsBuilder`, with a function that returns `Result<Option<{wanted}>, _>`"
    );
    Error::new(ErrorKind::Misuse, message)
}
