//! One request's session: who it is, and how that changes.

use std::fmt;

use hallpass_core::ops::{List, Logout, Revoke, RevokeUser, SetRoles, SignIn};
use hallpass_core::{Error, Handle, Login, Require, SessionInfo, Token, User};

use crate::adapter::Visit;
use crate::clock::entropy;

/// One request's session, signed in or not. Clones are cheap, and share their state.
///
/// It was looked up before the handler ran, so reads are immediate. Changes go to the store at
/// once: `Ok` means stored, and [`ErrorKind::Store`](crate::ErrorKind::Store) means unknown.
#[derive(Clone)]
pub struct Session(pub(crate) Visit);

/// A [`Session`] with the user that it had when it was required.
#[derive(Clone, Debug)]
pub struct SignedIn {
    session: Session,
    user: User,
}

impl Session {
    /// Signs a user in, with a new token, and ends every token that the request presented.
    ///
    /// Check the password first. Data carries over from an anonymous session or the same user's.
    /// Pass a user id, or a [`Login`] for roles, "remember me", a second factor or a bearer token.
    ///
    /// # Errors
    /// [`TooManySessions`](crate::ErrorKind::TooManySessions) if the cap rejects, and
    /// [`Invalid`](crate::ErrorKind::Invalid) for an empty user id.
    pub async fn login(&self, login: impl Into<Login>) -> Result<(), Error> {
        self.0.run(SignIn::new(login.into(), &entropy()?)).await
    }

    /// Replaces the user's roles, with a new token. The absolute deadline stays.
    ///
    /// For no roles, pass `Vec::<String>::new()`.
    ///
    /// # Errors
    /// [`NoLogin`](crate::ErrorKind::NoLogin), or [`Ended`](crate::ErrorKind::Ended) if the
    /// session ended or was replaced meanwhile.
    pub async fn set_roles(
        &self,
        roles: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<(), Error> {
        let roles = roles.into_iter().map(|role| role.as_ref().into()).collect();
        self.0.run(SetRoles::new(roles, entropy()?)).await
    }

    /// Deletes the session and clears the cookie. Later writes in this request are refused, except
    /// for a [`flash`](Self::flash) message.
    pub async fn logout(&self) -> Result<(), Error> {
        self.0.run(Logout::default()).await
    }

    /// The signed-in user, if there is one.
    pub fn user(&self) -> Option<User> {
        self.0.exchange().user().cloned()
    }

    /// The signed-in user, if they meet `require`. Returning the error sends the right refusal.
    pub fn require(&self, require: &Require) -> Result<SignedIn, Error> {
        let sessions = self.0.sessions();
        let user =
            self.0.exchange().require(sessions.policy(), require, || sessions.now()).cloned();
        Ok(SignedIn {
            session: self.clone(),
            user: user.map_err(|error| self.0.renderable(error))?,
        })
    }

    /// The session's public name, if a session exists. It changes when the token is replaced.
    pub fn handle(&self) -> Option<Handle> {
        self.0.exchange().handle()
    }

    /// The request's realm, if the app has realms.
    pub fn realm(&self) -> Option<&str> {
        self.0.sessions().realm()
    }

    /// The bearer token that a login or role change in this request issued, to send to the client.
    pub fn bearer_token(&self) -> Option<String> {
        self.0.exchange().issued_bearer().map(Token::expose)
    }

    /// A token for a form's hidden field, different each time.
    ///
    /// Without a session it rests on a small cookie of its own, and nothing is stored.
    pub async fn form_token(&self) -> Result<String, Error> {
        let _turn = self.0.turn().await;
        let issued = self.0.exchange().issue_form_token(self.0.sessions().policy(), &entropy()?);
        issued.map_err(|error| self.0.renderable(error))
    }

    /// Checks that `form_token` came from this session, since its last login or role change.
    pub fn verify_form_token(&self, form_token: &str) -> Result<(), Error> {
        self.0.exchange().verify_form_token(form_token).map_err(|error| self.0.renderable(error))
    }

    /// The signed-in user's live sessions, oldest login first.
    pub async fn list(&self) -> Result<Vec<SessionInfo>, Error> {
        self.0.run(List::own()).await
    }

    /// Revokes the session `handle` if it is the signed-in user's, and returns how many ended.
    pub async fn revoke(&self, handle: Handle) -> Result<usize, Error> {
        self.0.run(Revoke::own(handle)).await
    }

    /// Revokes the signed-in user's other sessions, and returns how many ended.
    pub async fn revoke_others(&self) -> Result<usize, Error> {
        self.0.run(RevokeUser::others()).await
    }
}

impl SignedIn {
    /// The user id given at login.
    pub fn id(&self) -> &str {
        self.user.id()
    }

    /// The id as the type that it was made from, such as `i64` or `Uuid`.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.login(7_i64).await?;
    /// let user = session.require(&hallpass::Require::login())?;
    /// assert_eq!(user.parse_id::<i64>()?, 7);
    /// # });
    /// ```
    pub fn parse_id<T: std::str::FromStr>(&self) -> Result<T, Error> {
        self.user.parse_id()
    }

    /// The user's roles.
    pub fn roles(&self) -> &[String] {
        self.user.roles()
    }

    /// Whether the user has `role`.
    pub fn has_role(&self, role: &str) -> bool {
        self.user.has_role(role)
    }

    /// Refuses the request unless the user meets `require`, such as a role or a recent login.
    pub fn require(&self, require: &Require) -> Result<(), Error> {
        self.session.require(require).map(drop)
    }

    /// The session, for its data and to end it.
    pub fn session(&self) -> &Session {
        &self.session
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("handle", &self.handle()).finish_non_exhaustive()
    }
}
