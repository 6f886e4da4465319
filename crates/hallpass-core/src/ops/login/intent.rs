//! What an app asks for at a login, and the limits on that.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind};
use crate::formats::fields::Fields;
use crate::formats::names::Handle;
use crate::formats::provider::Provider;
use crate::formats::token::Transport;
use crate::formats::user::User;
use crate::settings::checks::DURATIONS;
use crate::settings::choices::{Lifetime, Settings};

const MAX_ROLES: usize = 255;
const MAX_ROLE_BYTES: usize = 16_384;

/// Who signs in, and how. A user id converts into one with no roles: a string, an integer or, with
/// the `uuid` feature, a `Uuid`.
///
/// ```
/// # use hallpass_core::Login;
/// let login = Login::new("alice").roles(["editor"]).remember(true);
/// let login = Login::from(7_i64).roles(["editor"]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Login {
    pub(crate) user: User,
    pub(super) transport: Transport,
    pub(super) fields: Fields,
    /// The pending login that this one completes, and which must still be live.
    pub(super) confirms: Option<Handle>,
}

impl Login {
    /// A login of `user`, with no roles, in a cookie that lasts until the browser closes.
    pub fn new(user: impl Into<String>) -> Self {
        let user = User { id: user.into(), roles: Vec::new(), remembered: false };
        Self { user, transport: Transport::Cookie, fields: Fields::default(), confirms: None }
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

    /// Makes it a login that waits for a second factor. It grants nothing until it is confirmed,
    /// and everything else that was chosen here applies from then on.
    ///
    /// ```
    /// # use hallpass_core::Login;
    /// let login = Login::new("alice").roles(["editor"]).pending();
    /// ```
    #[must_use]
    pub fn pending(mut self) -> Self {
        self.fields.pending = true;
        self
    }

    /// Gives this login a lifetime of its own, in place of the settings'.
    ///
    /// ```
    /// # use core::time::Duration;
    /// # use hallpass_core::{Lifetime, Login};
    /// let kiosk = Lifetime::new(Duration::from_secs(120), Duration::from_secs(900));
    /// let login = Login::new("alice").lifetime(kiosk);
    /// ```
    #[must_use]
    pub fn lifetime(mut self, lifetime: Lifetime) -> Self {
        self.fields.lifetime = Some((lifetime.idle, lifetime.absolute));
        self
    }

    /// Records the identity provider's `iss` and `sid`, by which the login can later be revoked.
    ///
    /// ```
    /// # use hallpass_core::Login;
    /// let login = Login::new("alice").provider("https://id.example.com", "08a5019c");
    /// ```
    #[must_use]
    pub fn provider(mut self, issuer: &str, session_id: &str) -> Self {
        self.fields.provider = Some(Provider::of(issuer, session_id));
        self
    }

    /// Whether it says no more than who, and with which roles.
    pub(crate) fn is_plain(&self) -> bool {
        *self == Self::new(&self.user.id).roles(&self.user.roles)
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

macro_rules! ids {
    ($($id:ty),+) => {$(
        impl From<$id> for Login {
            fn from(user: $id) -> Self {
                Self::new(format!("{user}"))
            }
        }
    )+};
}

ids!(i32, i64, i128, u32, u64, u128, usize);
#[cfg(feature = "uuid")]
ids!(uuid::Uuid, &uuid::Uuid);

pub(crate) fn check_roles(roles: &[String]) -> Result<(), Error> {
    if roles.len() > MAX_ROLES || roles.iter().map(String::len).sum::<usize>() > MAX_ROLE_BYTES {
        let message =
            format!("a user may have {MAX_ROLES} roles, of {MAX_ROLE_BYTES} bytes in all");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(())
}
