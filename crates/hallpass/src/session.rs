//! One request's session: who it is, and how that changes.

use std::borrow::Cow;
use std::fmt;

use hallpass_core::ops::{List, LogIn, Logout, Operation, Replace, Revoke, RevokeUser};
use hallpass_core::{Error, Handle, Login, Require, SessionInfo, Token, User};

use crate::adapter::Visit;
use crate::caller::caller;
use crate::clock::entropy;

/// The session of the current request, whether or not a user is signed in.
///
/// It was loaded before the handler ran, so reading from it is immediate. Each change is saved at
/// once: `Ok` means that the store has it, and after [`ErrorKind::Store`](crate::ErrorKind::Store)
/// it may or may not have been saved. Clones are cheap, and share their state.
#[derive(Clone)]
pub struct Session(pub(crate) Visit);

/// A signed-in user together with their [`Session`].
///
/// It keeps the user and the roles that it was made with, even if the handler then logs out.
#[derive(Clone, Debug)]
pub struct SignedIn {
    session: Session,
    user: User,
}

impl Session {
    /// Logs a user in. Check their password first.
    ///
    /// The client gets a new session ID, and every session ID that the request came with stops
    /// working, but for a double click's repeat of this request. The data of an anonymous session,
    /// or of the same user's, is kept. Pass a user id, or a [`Login`] for roles, "remember me", a
    /// second factor or a bearer token. A bearer login leaves a signed-in browser's session alone.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.login("alice").await?;
    /// assert_eq!(session.user().unwrap().id(), "alice");
    /// # });
    /// ```
    ///
    /// # Errors
    /// [`TooManySessions`](crate::ErrorKind::TooManySessions) if the user has as many sessions as
    /// the settings allow and further logins are rejected, [`Ended`](crate::ErrorKind::Ended) if
    /// another task has revoked the user's sessions since this request arrived, and
    /// [`Invalid`](crate::ErrorKind::Invalid) if the user id is empty.
    pub async fn login(&self, login: impl Into<Login>) -> Result<(), Error> {
        self.0.loaded().check_not_misled()?;
        let (mut login, _turn) = (LogIn::new(login.into(), &entropy()?), self.0.turn().await);
        let spends = login.spends_old_cookie(self.0.sessions().policy(), &self.0.exchange());
        match spends {
            true => self.0.spend_old_cookie().await?,
            false => self.0.resume_adoption().await?,
        }
        self.0.exchange().set_caller(caller());
        self.0.run_now(&mut login).await.map(|()| self.0.loaded().forget())
    }

    /// Replaces the user's roles, and gives the client a new session ID.
    ///
    /// The session's absolute expiry stays as it was. For no roles, pass `Vec::<String>::new()`.
    /// To change the roles in all of a user's sessions, use
    /// [`Sessions::set_user_roles`](crate::Sessions::set_user_roles).
    ///
    /// After a double click or a retry, the old ID can repeat this request for a few seconds, with its
    /// old roles. Call [`rotate`](Self::rotate) afterwards if that must not be.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// # session.login("alice").await?;
    /// session.set_roles(["editor"]).await?;
    /// assert!(session.user().unwrap().has_role("editor"));
    /// # });
    /// ```
    ///
    /// # Errors
    /// [`NoLogin`](crate::ErrorKind::NoLogin) if nobody is signed in, and
    /// [`Ended`](crate::ErrorKind::Ended) if another request has ended the session, or changed its
    /// ID in another way.
    pub async fn set_roles(
        &self,
        roles: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<(), Error> {
        let roles = roles.into_iter().map(|role| role.as_ref().into()).collect();
        self.run_as_user(Replace::set_roles(roles, entropy()?)).await
    }

    /// Logs the user out: deletes the session from the store and clears the cookie.
    ///
    /// Later writes in this request are refused, except for a [`flash`](Self::flash) message. A
    /// request that brought no cookie clears none. One for a device-bound session that lacks its
    /// proof clears the cookie and deletes nothing.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// # session.login("alice").await?;
    /// session.logout().await?;
    /// assert!(session.user().is_none());
    /// # });
    /// ```
    pub async fn logout(&self) -> Result<(), Error> {
        let visit = self.0.clone();
        let logout = async move {
            let _turn = visit.turn().await;
            visit.spend_old_cookie().await?;
            visit.run_now(&mut Logout::default()).await
        };
        self.0.sessions().see_through(logout).await
    }

    /// Returns the signed-in user, or `None` if nobody is signed in.
    ///
    /// It is also `None` if your user loader has failed. The request can then change nothing in
    /// the session, and gets 503. Use [`require`](Self::require) to get that error at once.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// let name = session.user().map_or("guest".into(), |user| user.id().to_owned());
    /// assert_eq!(name, "guest");
    /// # });
    /// ```
    pub fn user(&self) -> Option<User> {
        self.check_loaded().ok()?;
        self.0.exchange().user().map(Cow::into_owned)
    }

    /// Returns the signed-in user if they meet `require`.
    ///
    /// Return the error from your handler, and the client gets 401, 403 or a redirect to the login
    /// page.
    ///
    /// ```
    /// # use hallpass::{Login, Require};
    /// # hallpass::example!(|session| {
    /// session.login(Login::new("alice").roles(["editor"])).await?;
    /// assert_eq!(session.require(&Require::role("editor"))?.id(), "alice");
    /// assert_eq!(session.require(&Require::role("admin")).unwrap_err().status(), 403);
    /// # });
    /// ```
    pub fn require(&self, require: &Require) -> Result<SignedIn, Error> {
        self.check_loaded()?;
        let (sessions, exchange) = (self.0.sessions(), self.0.exchange());
        if exchange.user().is_none() && self.0.loaded().found_nobody() {
            return Err(exchange.no_login(sessions.policy()));
        }
        let user = exchange.require(sessions.policy(), require, || sessions.now())?.into_owned();
        Ok(SignedIn { session: self.clone(), user })
    }

    /// Returns the session's public name, or `None` if there is no session yet.
    ///
    /// Nobody can log in with a handle, so it is safe in logs and pages. It stays the same from
    /// the login until the session ends, however often that gets a new ID.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// assert!(session.handle().is_none());
    /// session.login("alice").await?;
    /// assert_eq!(session.handle(), Some(session.list().await?[0].handle));
    /// # });
    /// ```
    pub fn handle(&self) -> Option<Handle> {
        self.0.exchange().handle()
    }

    /// Returns the name of the request's realm, if the app uses realms to keep tenants or apps
    /// apart.
    ///
    /// ```
    /// # use hallpass::Sessions;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let store = hallpass_memory::MemoryStore::new();
    /// let sessions = Sessions::builder(store).realm_for(|_host, _path| "shop".into()).build()?;
    /// # let session = hallpass::example!(sessions).await?;
    /// assert_eq!(session.realm(), Some("shop"));
    /// # Ok(()) }
    /// ```
    pub fn realm(&self) -> Option<&str> {
        self.0.sessions().realm()
    }

    /// Returns the bearer token that a login or a change of roles issued during this request.
    ///
    /// Put it in your response. The client sends it back in `Authorization: Bearer`.
    ///
    /// ```
    /// # use hallpass::{Login, Sessions, Settings};
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let store = hallpass_memory::MemoryStore::new();
    /// # let mut settings = Settings::default();
    /// # settings.bearer = true;
    /// # let sessions = Sessions::builder(store).settings(settings).build()?;
    /// # let session = hallpass::example!(sessions).await?;
    /// session.login(Login::new("alice").bearer()).await?; // Needs `Settings::bearer`.
    /// assert!(session.bearer_token().is_some());
    /// # Ok(()) }
    /// ```
    pub fn bearer_token(&self) -> Option<String> {
        self.0.exchange().issued_bearer().map(Token::expose)
    }

    /// Returns a CSRF token for a form's hidden field. It is different each time.
    ///
    /// A visitor without a session gets a small cookie that backs the token, and nothing is stored.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// # session.login("alice").await?;
    /// let token = session.form_token().await?;
    /// let field = format!(r#"<input type="hidden" name="csrf" value="{token}">"#);
    /// assert!(session.verify_form_token(&token).is_ok());
    /// # });
    /// ```
    pub async fn form_token(&self) -> Result<String, Error> {
        let _turn = self.0.turn_to_change().await?;
        self.0.exchange().form_token(&entropy()?)
    }

    /// Checks that a submitted CSRF token was issued to this session since its last login, rotation
    /// or change of impersonation.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// # session.login("alice").await?;
    /// # let submitted = session.form_token().await?;
    /// session.verify_form_token(&submitted)?;
    /// assert_eq!(session.verify_form_token("made up").unwrap_err().status(), 403);
    /// # });
    /// ```
    ///
    /// # Errors
    /// [`FormToken`](crate::ErrorKind::FormToken), which is answered with 403, if it was not.
    pub fn verify_form_token(&self, form_token: &str) -> Result<(), Error> {
        self.0.exchange().verify_form_token(form_token)
    }

    /// Lists the signed-in user's sessions, oldest login first, for a "your devices" page.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// # session.login("alice").await?;
    /// let devices = session.list().await?;
    /// assert!(devices.len() == 1 && devices[0].current);
    /// # });
    /// ```
    pub async fn list(&self) -> Result<Vec<SessionInfo>, Error> {
        self.run_as_user(List::own()).await
    }

    /// Ends one of the signed-in user's sessions, and returns how many ended.
    ///
    /// If `handle` names a session of another user, nothing happens and the result is 0.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let phone = hallpass::example!(sessions).await?;
    /// # phone.login("alice").await?;
    /// # let session = hallpass::example!(sessions).await?;
    /// # session.login("alice").await?;
    /// let devices = session.list().await?;
    /// let other = devices.iter().find(|device| !device.current).unwrap();
    /// assert_eq!(session.revoke(other.handle).await?, 1);
    /// # Ok(()) }
    /// ```
    pub async fn revoke(&self, handle: Handle) -> Result<usize, Error> {
        self.run_revocation(Revoke::own(handle)).await
    }

    /// Logs the user out everywhere else, and returns how many sessions ended.
    ///
    /// Call it after a password change. It also stops the user's logins that are under way, and ends
    /// their trust in other browsers.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let phone = hallpass::example!(sessions).await?;
    /// # phone.login("alice").await?;
    /// # let session = hallpass::example!(sessions).await?;
    /// # session.login("alice").await?;
    /// assert_eq!(session.revoke_others().await?, 1); // She was also signed in on her phone.
    /// assert_eq!(session.list().await?.len(), 1);
    /// # Ok(()) }
    /// ```
    pub async fn revoke_others(&self) -> Result<usize, Error> {
        self.0.exchange().set_caller(caller());
        self.run_revocation(RevokeUser::others()).await
    }

    pub(crate) async fn run_revocation(
        &self,
        operation: impl Operation<Output = usize> + Send + 'static,
    ) -> Result<usize, Error> {
        let session = self.clone();
        self.0.sessions().see_through(async move { session.run_as_user(operation).await }).await
    }

    /// Runs an operation that rests on the login.
    pub(crate) async fn run_as_user<O: Operation>(&self, operation: O) -> Result<O::Output, Error> {
        self.check_loaded()?;
        self.0.run(operation).await
    }
}

impl SignedIn {
    /// Returns the user id that was given at login.
    ///
    /// ```
    /// # use hallpass::Require;
    /// # hallpass::example!(|session| {
    /// session.login("alice").await?;
    /// let user = session.require(&Require::login())?;
    /// assert_eq!(user.id(), "alice");
    /// # });
    /// ```
    pub fn id(&self) -> &str {
        self.user.id()
    }

    /// Returns the user id as the type that it was made from, such as `i64` or `Uuid`.
    ///
    /// ```
    /// # use hallpass::Require;
    /// # hallpass::example!(|session| {
    /// session.login(7_i64).await?;
    /// let user = session.require(&Require::login())?;
    /// assert_eq!(user.parse_id::<i64>()?, 7);
    /// # });
    /// ```
    pub fn parse_id<T: std::str::FromStr>(&self) -> Result<T, Error> {
        self.user.parse_id()
    }

    /// Returns the user's roles.
    ///
    /// ```
    /// # use hallpass::{Login, Require};
    /// # hallpass::example!(|session| {
    /// session.login(Login::new("alice").roles(["editor"])).await?;
    /// let user = session.require(&Require::login())?;
    /// assert_eq!(user.roles(), ["editor"]);
    /// # });
    /// ```
    pub fn roles(&self) -> &[String] {
        self.user.roles()
    }

    /// Tells whether the user has `role`.
    ///
    /// ```
    /// # use hallpass::{Login, Require};
    /// # hallpass::example!(|session| {
    /// # session.login(Login::new("alice").roles(["editor"])).await?;
    /// # let user = session.require(&Require::login())?;
    /// assert!(user.has_role("editor") && !user.has_role("admin"));
    /// # });
    /// ```
    pub fn has_role(&self, role: &str) -> bool {
        self.user.has_role(role)
    }

    /// Refuses the request unless the user meets `require`, such as a role or a recent login.
    ///
    /// ```
    /// # use hallpass::{Login, Require};
    /// # hallpass::example!(|session| {
    /// # session.login(Login::new("alice").roles(["editor"])).await?;
    /// # let user = session.require(&Require::login())?;
    /// user.require(&Require::role("editor"))?;
    /// assert_eq!(user.require(&Require::role("admin")).unwrap_err().status(), 403);
    /// # });
    /// ```
    pub fn require(&self, require: &Require) -> Result<(), Error> {
        self.session.require(require).map(drop)
    }

    /// Returns the user's session, to read and write its data or to log out.
    ///
    /// ```
    /// # use hallpass::Require;
    /// # hallpass::example!(|session| {
    /// # session.login("alice").await?;
    /// # let user = session.require(&Require::login())?;
    /// user.session().insert("theme", "dark").await?;
    /// assert_eq!(user.session().keys(), ["theme"]);
    /// # });
    /// ```
    pub fn session(&self) -> &Session {
        &self.session
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("handle", &self.handle()).finish_non_exhaustive()
    }
}
