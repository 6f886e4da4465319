//! The app's own user type, through the loader that it supplies.

use std::any::{Any, TypeId, type_name};
use std::sync::{Arc, Mutex, MutexGuard};

use futures_util::future::{BoxFuture, FutureExt as _};
use hallpass_core::{Error, ErrorKind, Require, User};

use crate::run::lock;
use crate::{Session, SessionsBuilder};

type Cause = Box<dyn std::error::Error + Send + Sync>;
type AnyUser = Arc<dyn Any + Send + Sync>;
type Loading = BoxFuture<'static, Result<Option<AnyUser>, Cause>>;
type Load = Box<dyn Fn(User, Option<&str>) -> Loading + Send + Sync>;

pub(crate) struct Loader {
    gives: UserType,
    load: Load,
}

/// The type of user that an extractor asks for.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct UserType {
    id: fn() -> TypeId,
    name: fn() -> &'static str,
}

/// What the loader has told one request.
#[derive(Default)]
pub(crate) struct Loaded {
    /// Held while the loader runs, so that extractors side by side share one call.
    turn: tokio::sync::Mutex<()>,
    known: Mutex<Option<Box<Known>>>,
}

enum Known {
    /// With the ids that were asked for, the user's and the actor's: middleware may sign someone
    /// else in before the handler.
    User(String, Option<String>, AnyUser),
    Nobody,
    Failure(Error),
}

impl SessionsBuilder {
    /// Tells how to find the app's own user, for handlers that take a `CurrentUser<U>`.
    ///
    /// `load` runs only for those, and at most once a request. `Ok(None)` says that the account is
    /// gone or disabled: the session ends, and the request is treated as having no login. An error
    /// gives 503, and the user stays signed in. A second loader replaces the first.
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
        self.app().loader = Some(Loader { gives: UserType::of::<U>(), load: Box::new(load) });
        self
    }
}

impl UserType {
    /// The type `U`.
    pub const fn of<U: 'static>() -> Self {
        Self { id: TypeId::of::<U>, name: type_name::<U> }
    }
}

impl Loaded {
    /// Why the request's user could not be loaded, if that was tried and failed.
    pub(crate) fn failure(&self) -> Option<Error> {
        match self.known().as_deref()? {
            Known::Failure(error) => Some(error.clone()),
            _ => None,
        }
    }

    /// Keeps a mistake in the set-up for the response, in case the framework hides it from the route.
    pub(crate) fn fail_for_misuse(&self, error: &Error) {
        if error.kind() == ErrorKind::Misuse {
            *self.known() = Some(Known::Failure(error.clone()).into());
        }
    }

    fn known(&self) -> MutexGuard<'_, Option<Box<Known>>> {
        lock(&self.known)
    }
}

/// Runs the loader if someone is signed in and it has not run. Having no login is no error here.
pub(crate) async fn load(session: &Session, wanted: UserType) -> Result<(), Error> {
    let loaded = session.0.loaded();
    let _turn = loaded.turn.lock().await;
    if loaded.failure().is_none() {
        match ask(session, wanted).await {
            Ok(None) => {}
            Ok(Some(known)) => *loaded.known() = Some(known.into()),
            Err(error) => *loaded.known() = Some(Known::Failure(error).into()),
        }
    }
    loaded.failure().map_or(Ok(()), Err)
}

/// `None` if there is nothing new to know.
async fn ask(session: &Session, wanted: UserType) -> Result<Option<Known>, Error> {
    let loader = session.0.sessions().app().loader.as_ref();
    let loader = loader.filter(|loader| (loader.gives.id)() == (wanted.id)());
    let loader = loader.ok_or_else(|| no_loader(wanted))?;
    let Some(user) = session.user() else { return Ok(None) };
    let actor = session.actor();
    let (id, actor_id) = (user.id().to_owned(), actor.as_ref().map(|actor| actor.id().to_owned()));
    if let Some(Known::User(known, actor, _)) = session.0.loaded().known().as_deref()
        && (known, actor) == (&id, &actor_id)
    {
        return Ok(None);
    }
    // The session is the actor's, so it lasts only while their account does.
    if let Some(actor) = actor
        && find(loader, session, actor).await?.is_none()
    {
        return session.logout().await.map(|()| Some(Known::Nobody));
    }
    match find(loader, session, user).await? {
        Some(user) => Ok(Some(Known::User(id, actor_id, user))),
        None => session.logout().await.map(|()| Some(Known::Nobody)),
    }
}

async fn find(loader: &Loader, session: &Session, user: User) -> Result<Option<AnyUser>, Error> {
    let id = user.id().to_owned();
    (loader.load)(user, session.realm()).await.map_err(|cause| {
        tracing::error!(target: "hallpass", user = ?id, cause = ?cause, "the user loader failed");
        Error::new(ErrorKind::UserLoader, "the user could not be loaded").caused_by(cause)
    })
}

/// The user that [`Visit::extract`](crate::adapter::Visit::extract) has loaded, or the refusal.
#[doc(hidden)]
pub fn loaded_user<U: Send + Sync + 'static>(session: &Session) -> Result<Arc<U>, Error> {
    let signed_in = session.require(&Require::login());
    let not_loaded = || {
        Error::new(ErrorKind::Misuse, "the adapter must get a `CurrentUser` from `Visit::extract`")
    };
    match (session.0.loaded().known().as_deref(), signed_in) {
        (Some(Known::Nobody), Err(_)) => {
            Err(session.0.exchange().no_login(session.0.sessions().policy()))
        }
        (_, Err(refusal)) => Err(refusal),
        (Some(Known::User(id, _, user)), Ok(signed_in)) if id == signed_in.id() => {
            user.clone().downcast().map_err(|_| not_loaded())
        }
        _ => Err(not_loaded()),
    }
}

fn no_loader(wanted: UserType) -> Error {
    let message = format!(
        "this route takes a `CurrentUser<{0}>`, but no loader gives that type: call `load_user` on \
        the `SessionsBuilder`, with a function that returns `Result<Option<{0}>, _>`",
        (wanted.name)()
    );
    Error::new(ErrorKind::Misuse, message)
}
