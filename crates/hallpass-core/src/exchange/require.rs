//! What a route asks of its user, and the refusal when that is not met.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::LazyCell;
use core::time::Duration;

use crate::error::{Error, ErrorKind};
use crate::exchange::state::{Exchange, Live, Standing, ended, unauthorized};
use crate::formats::clock::Timestamp;
use crate::formats::names::{Handle, Owner};
use crate::formats::user::User;
use crate::machine::Entry;
use crate::policy::Policy;

/// What a route demands of its user, such as a role. Every requirement includes being signed in.
///
/// Pass it to `session.require`, or to your adapter's middleware for a group of routes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Require {
    /// The user needs one role out of each of these.
    roles: Vec<Vec<String>>,
    within: Option<Duration>,
    device: bool,
    /// Each factor's name, and how recent it must be.
    pub(crate) factors: Vec<(String, Duration)>,
}

impl Require {
    /// Admits any signed-in user.
    ///
    /// ```
    /// # use hallpass_core::Require;
    #[doc = include_str!("../example_login.txt")]
    /// let members = Require::login();
    /// # assert!(admits(&members, &[], 0));
    /// ```
    pub fn login() -> Self {
        Self::default()
    }

    /// Admits a user who has `role`. Other users get 403.
    ///
    /// ```
    /// # use hallpass_core::Require;
    #[doc = include_str!("../example_login.txt")]
    /// let admins = Require::role("admin");
    /// # assert!(admits(&admins, &["admin"], 0) && !admits(&admins, &["editor"], 0));
    /// ```
    pub fn role(role: impl Into<String>) -> Self {
        Self::login().and_role(role)
    }

    /// Admits a user who has at least one of `roles`.
    ///
    /// ```
    /// # use hallpass_core::Require;
    #[doc = include_str!("../example_login.txt")]
    /// let staff = Require::any_role(["editor", "admin"]);
    /// # assert!(admits(&staff, &["editor"], 0) && !admits(&staff, &[], 0));
    /// ```
    pub fn any_role(roles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::login().and_any_role(roles)
    }

    /// Admits a user who logged in less than `within` ago. Others are asked to log in again.
    ///
    /// Use it before sensitive changes. An impersonation never counts as a recent login, and
    /// neither does a session that was taken over from another library.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use hallpass_core::Require;
    #[doc = include_str!("../example_login.txt")]
    /// let change_email = Require::recent(Duration::from_mins(5));
    /// # assert!(admits(&change_email, &[], 4) && !admits(&change_email, &[], 6));
    /// ```
    pub fn recent(within: Duration) -> Self {
        Self::login().and_recent(within)
    }

    /// Admits a user whose session is bound to their device, if this request has proved that it
    /// came from there. See [`Settings::bind_device`](crate::Settings::bind_device).
    ///
    /// ```
    /// # use hallpass_core::Require;
    #[doc = include_str!("../example_login.txt")]
    /// let payments = Require::device_bound();
    /// # assert!(!admits(&payments, &[], 0));
    /// ```
    pub fn device_bound() -> Self {
        Self::login().and_device_bound()
    }

    /// Also requires a session that is bound to its device.
    ///
    /// ```
    /// # use hallpass_core::Require;
    #[doc = include_str!("../example_login.txt")]
    /// let payments = Require::role("treasurer").and_device_bound();
    /// # assert!(!admits(&payments, &["treasurer"], 0));
    /// ```
    #[must_use]
    pub fn and_device_bound(self) -> Self {
        Self { device: true, ..self }
    }

    /// Also requires `role`.
    ///
    /// ```
    /// # use hallpass_core::Require;
    #[doc = include_str!("../example_login.txt")]
    /// let both = Require::role("editor").and_role("legal");
    /// # assert!(admits(&both, &["editor", "legal"], 0) && !admits(&both, &["editor"], 0));
    /// ```
    #[must_use]
    pub fn and_role(self, role: impl Into<String>) -> Self {
        self.and_any_role([role])
    }

    /// Also requires at least one of `roles`.
    ///
    /// ```
    /// # use hallpass_core::Require;
    #[doc = include_str!("../example_login.txt")]
    /// let refunds = Require::role("staff").and_any_role(["support", "billing"]);
    /// # assert!(admits(&refunds, &["staff", "billing"], 0) && !admits(&refunds, &["staff"], 0));
    /// ```
    #[must_use]
    pub fn and_any_role(mut self, roles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.roles.push(roles.into_iter().map(Into::into).collect());
        self
    }

    /// Also requires a login less than `within` ago.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use hallpass_core::Require;
    #[doc = include_str!("../example_login.txt")]
    /// let delete_user = Require::role("admin").and_recent(Duration::from_mins(5));
    /// # assert!(admits(&delete_user, &["admin"], 4) && !admits(&delete_user, &["admin"], 6));
    /// ```
    #[must_use]
    pub fn and_recent(self, within: Duration) -> Self {
        Self { within: Some(self.within.map_or(within, |other| other.min(within))), ..self }
    }
}

impl Exchange {
    /// The signed-in user, if they meet `require`. `now` is called only if it matters.
    ///
    /// # Errors
    /// [`ErrorKind::NoLogin`], or the kind that stands for the first demand which is not met.
    pub fn require(
        &self,
        policy: &Policy,
        require: &Require,
        now: impl FnOnce() -> Timestamp,
    ) -> Result<Cow<'_, User>, Error> {
        let now = LazyCell::new(now);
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
        if require.within.is_some_and(|within| !live.entry.is_recent(within, *now)) {
            return Err(self.to_login(policy, ErrorKind::LoginTooOld, "a recent login is needed"));
        }
        self.check_factors(policy, require, || *now).map(|()| user)
    }

    pub(crate) fn signed_in(&self, policy: &Policy) -> Result<(&Live, Cow<'_, User>), Error> {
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
    /// navigation, or a request of htmx or Turbo.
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
        let refusal = || self.redirected(policy, unauthorized(policy, kind, message));
        self.check_has_key().err().unwrap_or_else(refusal)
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
