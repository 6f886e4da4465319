//! What a route asks of its user, and the refusal when that is not met.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use crate::error::{Error, ErrorKind};
use crate::exchange::state::{Exchange, Live, Standing, ended, unauthorized};
use crate::formats::clock::Timestamp;
use crate::formats::names::{Handle, Owner};
use crate::formats::user::User;
use crate::machine::Entry;
use crate::policy::Policy;

/// What a route asks of its user. Each constructor includes a login.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Require {
    /// The user needs one role out of each of these.
    roles: Vec<Vec<String>>,
    within: Option<Duration>,
    device: bool,
}

impl Require {
    /// Any signed-in user.
    pub fn login() -> Self {
        Self::default()
    }

    /// A user who has `role`.
    pub fn role(role: impl Into<String>) -> Self {
        Self::login().and_role(role)
    }

    /// A user who has at least one of `roles`.
    ///
    /// ```
    /// # use hallpass_core::Require;
    /// let staff = Require::any_role(["editor", "admin"]);
    /// ```
    pub fn any_role(roles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::login().and_any_role(roles)
    }

    /// A user who signed in less than `within` ago, and is impersonating nobody. A login that was
    /// adopted from another library is never recent.
    pub fn recent(within: Duration) -> Self {
        Self::login().and_recent(within)
    }

    /// A user whose session is bound to their device, and has proved it for this request.
    ///
    /// ```
    /// # use hallpass_core::Require;
    /// let payments = Require::device_bound().and_role("treasurer");
    /// ```
    pub fn device_bound() -> Self {
        Self::login().and_device_bound()
    }

    /// Also requires a session that is bound to its device.
    #[must_use]
    pub fn and_device_bound(self) -> Self {
        Self { device: true, ..self }
    }

    /// Also requires `role`.
    #[must_use]
    pub fn and_role(self, role: impl Into<String>) -> Self {
        self.and_any_role([role])
    }

    /// Also requires at least one of `roles`.
    #[must_use]
    pub fn and_any_role(mut self, roles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.roles.push(roles.into_iter().map(Into::into).collect());
        self
    }

    /// Also requires a login less than `within` ago.
    #[must_use]
    pub fn and_recent(self, within: Duration) -> Self {
        Self { within: Some(self.within.map_or(within, |other| other.min(within))), ..self }
    }
}

impl Exchange {
    /// The signed-in user, if they meet `require`. `now` is called only if it matters.
    ///
    /// # Errors
    /// [`ErrorKind::NoLogin`], [`ErrorKind::MissingRole`] or [`ErrorKind::LoginTooOld`].
    pub fn require(
        &self,
        policy: &Policy,
        require: &Require,
        now: impl FnOnce() -> Timestamp,
    ) -> Result<&User, Error> {
        let (live, user) =
            self.signed_in(policy).map_err(|error| self.redirected(policy, error))?;
        if let Some(roles) =
            require.roles.iter().find(|any| !any.iter().any(|role| user.has_role(role)))
        {
            let message = match &roles[..] {
                [role] => format!("the role {role:?} is needed"),
                _ => format!("one of the roles {roles:?} is needed"),
            };
            return Err(Error::new(ErrorKind::MissingRole, message));
        }
        if require.device && !self.is_device_bound() {
            return Err(Error::new(
                ErrorKind::NotBound,
                "a session that is bound to its device is needed",
            ));
        }
        if require.within.is_some_and(|within| !live.entry.is_recent(within, now())) {
            return Err(self.to_login(policy, ErrorKind::LoginTooOld, "a recent login is needed"));
        }
        Ok(user)
    }

    pub(crate) fn signed_in(&self, policy: &Policy) -> Result<(&Live, &User), Error> {
        self.check_looked_up()?;
        match (self.live(), self.user()) {
            (Some(live), Some(user)) => Ok((live, user)),
            _ if self.standing == Standing::Ended => Err(ended(policy)),
            _ => Err(self.no_login(policy)),
        }
    }

    /// The refusal for a request without a login, whatever has become of its session.
    pub fn no_login(&self, policy: &Policy) -> Error {
        self.to_login(policy, ErrorKind::NoLogin, "a login is needed")
    }

    /// Whether the client will show the response as a page or a part of one: a browser's
    /// navigation, or an htmx request.
    pub fn wants_html(&self) -> bool {
        self.arrival.way_back.is_some()
    }

    /// The signed-in session, and whose it is: under impersonation, the actor's.
    pub(crate) fn own_session(&self, policy: &Policy) -> Result<(Handle, Owner), Error> {
        let Entry { record, body } = &*self.signed_in(policy)?.0.entry;
        Ok((record.handle, body.owner().unwrap_or(Owner::NOBODY)))
    }

    pub(crate) fn to_login(
        &self,
        policy: &Policy,
        kind: ErrorKind,
        message: &'static str,
    ) -> Error {
        self.redirected(policy, unauthorized(policy, kind, message))
    }

    /// Sends a browser to the login page, if `error` is one that a login mends.
    fn redirected(&self, policy: &Policy, mut error: Error) -> Error {
        if error.status() == 401 {
            let way_back = self.arrival.way_back.as_ref();
            error.to_login = way_back.map(|way| (way.by, way.login_url(&policy.settings)));
        }
        error
    }
}
