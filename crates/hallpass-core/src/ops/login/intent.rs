//! What an app asks for at a login, and the limits on that.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind};
use crate::formats::digest::{Digest, digest};
use crate::formats::fields::Fields;
use crate::formats::names::Handle;
use crate::formats::token::Transport;
use crate::formats::user::User;
use crate::formats::user_id::UserId;
use crate::formats::wire::Writer;
use crate::provider_logout::session::Provider;
use crate::settings::checks::DURATIONS;
use crate::settings::choices::{Lifetime, Settings};

const MAX_ROLES: usize = 255;
const MAX_ROLE_BYTES: usize = 16_384;

/// Describes a login: who the user is, their roles, and how long they stay signed in.
///
/// Pass it to `session.login`. A plain [`UserId`] converts into one with no roles.
///
/// ```
/// # use hallpass_core::Login;
/// let login = Login::new("alice").roles(["editor"]).remember(true);
/// assert_eq!(Login::from(7_i64), Login::new("7"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Login {
    pub(crate) user: User,
    pub(crate) transport: Transport,
    pub(crate) fields: Fields,
    /// The pending login that this one completes, and which must still be live.
    pub(crate) confirms: Option<Handle>,
}

impl Login {
    /// Describes a login of `user` with no roles, whose cookie lasts until the browser closes.
    ///
    /// ```
    /// # use hallpass_core::Login;
    #[doc = include_str!("../../example_login.txt")]
    /// let login = Login::new("alice");
    /// # assert_eq!(user_of(login).id(), "alice");
    /// ```
    pub fn new(user: impl UserId) -> Self {
        let user = User { id: user.to_user_id().into(), roles: Vec::new(), remembered: false };
        Self { user, transport: Transport::Cookie, fields: Fields::default(), confirms: None }
    }

    /// Sets the user's roles.
    ///
    /// ```
    /// # use hallpass_core::Login;
    #[doc = include_str!("../../example_login.txt")]
    /// let login = Login::new("alice").roles(["editor", "admin"]);
    /// # assert_eq!(user_of(login).roles(), ["editor", "admin"]);
    /// ```
    #[must_use]
    pub fn roles(mut self, roles: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.user.roles = roles.into_iter().map(|role| role.as_ref().into()).collect();
        self
    }

    /// Turns "remember me" on or off. When it is on, the cookie survives closing the browser, and
    /// the session lasts as long as [`Settings::remembered`] says.
    ///
    /// ```
    /// # use hallpass_core::Login;
    #[doc = include_str!("../../example_login.txt")]
    /// # let box_is_ticked = true;
    /// let login = Login::new("alice").remember(box_is_ticked);
    /// # assert!(user_of(login).is_remembered());
    /// ```
    #[must_use]
    pub fn remember(mut self, remember: bool) -> Self {
        self.user.remembered = remember;
        self
    }

    /// Issues a bearer token in place of a cookie, for clients that are not browsers.
    ///
    /// It needs [`Settings::bearer`]. Get the token from `session.bearer_token()`, and put it in
    /// your response.
    ///
    /// ```
    /// # use hallpass_core::Login;
    #[doc = include_str!("../../example_login.txt")]
    /// let login = Login::new("alice").bearer();
    /// # assert!(signed_in(login, "").0.issued_bearer().is_some());
    /// ```
    #[must_use]
    pub fn bearer(self) -> Self {
        Self { transport: Transport::Bearer, ..self }
    }

    /// Gives this login a lifetime of its own, in place of the one in the settings.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use hallpass_core::{Lifetime, Login};
    #[doc = include_str!("../../example_login.txt")]
    /// let kiosk = Lifetime::new(Duration::from_mins(2), Duration::from_mins(15));
    /// let login = Login::new("alice").lifetime(kiosk);
    /// # assert_eq!(signed_in(login, "").0.expires(&policy()), Some(NOW + kiosk.idle));
    /// ```
    #[must_use]
    pub fn lifetime(mut self, lifetime: Lifetime) -> Self {
        self.fields.lifetime = Some((lifetime.idle, lifetime.absolute));
        self
    }

    /// What a repeat must have in common with it.
    pub(crate) fn digest(&self) -> Digest {
        let mut out = Writer(self.user.sorted_bytes());
        self.fields.write(&mut out);
        digest("hallpass/change", &[&[5], &out.0])
    }

    pub(crate) fn check(&self, settings: &Settings) -> Result<(), Error> {
        if self.user.id.is_empty() {
            return Err(Error::new(ErrorKind::Invalid, "a user id may not be empty"));
        }
        if self.user.id.len() > settings.limits.user_bytes {
            let message =
                format!("a user id may have at most {} bytes", settings.limits.user_bytes);
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        if self.transport == Transport::Bearer && !settings.bearer {
            let message = "a bearer login needs the setting `bearer = true`";
            return Err(Error::new(ErrorKind::Misuse, message));
        }
        if self.fields.lifetime.is_some_and(|(idle, absolute)| {
            !(DURATIONS.contains(&idle) && DURATIONS.contains(&absolute))
        }) {
            return Err(Error::new(
                ErrorKind::Invalid,
                "a lifetime must be between 1 ms and ten years",
            ));
        }
        self.fields.provider.map(Provider::check).transpose()?;
        self.fields.factors.check()?;
        check_roles(&self.user.roles)
    }
}

impl<T: UserId> From<T> for Login {
    fn from(user: T) -> Self {
        Self::new(user)
    }
}

pub(crate) fn check_roles(roles: &[String]) -> Result<(), Error> {
    if roles.len() > MAX_ROLES || roles.iter().map(String::len).sum::<usize>() > MAX_ROLE_BYTES {
        let message =
            format!("a user may have {MAX_ROLES} roles, of {MAX_ROLE_BYTES} bytes in all");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(())
}
