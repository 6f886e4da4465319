//! What an app asks for at a login, and the limits on that.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind};
use crate::formats::token::Transport;
use crate::formats::user::User;
use crate::settings::choices::Settings;

const MAX_ROLES: usize = 255;
const MAX_ROLE_BYTES: usize = 16_384;

/// Who signs in, and how. A user id converts into one with no roles.
///
/// ```
/// # use hallpass_core::Login;
/// let login = Login::new("alice").roles(["editor"]).remember(true);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Login {
    pub(super) user: User,
    pub(super) transport: Transport,
}

impl Login {
    /// A login of `user`, with no roles, in a cookie that lasts until the browser closes.
    pub fn new(user: impl Into<String>) -> Self {
        let user = User { id: user.into(), roles: Vec::new(), remembered: false };
        Self { user, transport: Transport::Cookie }
    }

    /// Sets the user's roles.
    #[must_use]
    pub fn roles(mut self, roles: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.user.roles = roles.into_iter().map(|role| role.as_ref().into()).collect();
        self
    }

    /// Chooses the remembered lifetime, and a cookie that outlasts the browser.
    #[must_use]
    pub fn remember(mut self, remember: bool) -> Self {
        self.user.remembered = remember;
        self
    }

    /// Issues a bearer token in place of a cookie. The app must put it in its response.
    #[must_use]
    pub fn bearer(self) -> Self {
        Self { transport: Transport::Bearer, ..self }
    }

    pub(super) fn check(&self, settings: &Settings) -> Result<(), Error> {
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
        check_roles(&self.user.roles)
    }
}

impl From<&str> for Login {
    fn from(user: &str) -> Self {
        Self::new(user)
    }
}

impl From<&String> for Login {
    fn from(user: &String) -> Self {
        Self::new(user)
    }
}

impl From<String> for Login {
    fn from(user: String) -> Self {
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
