//! What happened to sessions, for audit logs and alerts.

use alloc::string::String;
use alloc::vec::Vec;
use core::net::IpAddr;

use time::OffsetDateTime;

use crate::client::binding::Binding;
use crate::client::user_agent::Device;
use crate::formats::names::Handle;
use crate::settings::choices::OnMismatch;

/// Something that happened to a session, for audit logs and alerts.
///
/// `SessionsBuilder::on_event` has an example. An event never contains the session ID, so it is
/// safe to log.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Event {
    /// What happened.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub kind: EventKind,
    /// When it happened, by this server's clock.
    #[cfg_attr(feature = "serde", serde(serialize_with = "crate::serialized::moment"))]
    pub time: OffsetDateTime,
    /// The session's public name, where one is known.
    pub handle: Option<Handle>,
    /// The session's user, if it has one and could be read. During an impersonation, this is the
    /// person who really logged in.
    pub user: Option<String>,
    /// Whom that user is impersonating.
    pub impersonating: Option<String>,
    /// The realm's name, if the app has realms.
    pub realm: Option<String>,
    /// The address of the client whose request caused it, which need not be the session's own.
    /// The methods of `Sessions` know no request, so their events have none.
    pub address: Option<IpAddr>,
    /// That client's browser and system, if it sent a user agent.
    pub device: Option<Device>,
}

impl Event {
    /// For a driver whose journal has covered a record.
    #[doc(hidden)]
    pub fn rollback() -> Self {
        Self::new(EventKind::Rollback, None)
    }

    pub(crate) fn new(kind: EventKind, handle: Option<Handle>) -> Self {
        let (user, impersonating, realm, address, device) = Default::default();
        let time = OffsetDateTime::UNIX_EPOCH;
        Self { kind, time, handle, user, impersonating, realm, address, device }
    }
}

/// The kinds of [`Event`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(tag = "kind", rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum EventKind {
    /// A first write started an anonymous session.
    Created,
    /// A user signed in.
    #[non_exhaustive]
    Login {
        /// The session that the request came from. It keeps its handle if it was this user's.
        replaced: Option<Handle>,
        /// When the session ends if no request follows.
        #[cfg_attr(feature = "serde", serde(serialize_with = "crate::serialized::moment"))]
        idle_deadline: OffsetDateTime,
        /// When it ends however much it is used.
        #[cfg_attr(feature = "serde", serde(serialize_with = "crate::serialized::moment"))]
        absolute_deadline: OffsetDateTime,
        /// How the browser stood with this user until now. It is `None` for a bearer token, and
        /// without the setting `remember_browsers`.
        browser: Option<Familiarity>,
    },
    /// The user's roles changed, and the session got a new ID.
    #[non_exhaustive]
    RoleChange {
        /// The handle before the change, which the session keeps.
        replaced: Handle,
    },
    /// The client used a renewed cookie for the first time.
    Renewal,
    /// The client was sent a renewed cookie several times, and keeps using the old one.
    #[non_exhaustive]
    RenewalIgnored {
        /// How many in a row, counting up to 255.
        offers: u8,
    },
    /// The user logged out.
    Logout,
    /// The session was revoked.
    #[non_exhaustive]
    Revoked {
        /// Why.
        reason: Reason,
    },
    /// A request came with a session that had expired, and that the store had not yet cleaned up.
    /// Most sessions expire without this event.
    Expired,
    /// A request came from another browser or network than the session's.
    #[non_exhaustive]
    Mismatch {
        /// What differs.
        binding: Binding,
        /// What it leads to. The same browser in its other mode is only ever reported.
        action: OnMismatch,
    },
    /// A request came with an outdated value of a cookie that has since been renewed. It was slow,
    /// or the cookie was copied. If that ends the session, [`EventKind::Revoked`] follows.
    Reuse,
    /// A stored session is damaged, or was written in a newer format.
    Unreadable,
    /// A call to the store failed or timed out.
    #[non_exhaustive]
    StoreFailure {
        /// The store's description of the failure.
        cause: String,
    },
    /// A user passed the first factor. [`EventKind::Login`] follows if they pass the second.
    #[non_exhaustive]
    LoginPending {
        /// The session that the request came from. It keeps its handle if it was this user's.
        replaced: Option<Handle>,
    },
    /// A user began to act as another.
    #[non_exhaustive]
    ImpersonationStarted {
        /// The handle before the change, which the session keeps.
        replaced: Handle,
    },
    /// A user stopped acting as another.
    #[non_exhaustive]
    ImpersonationStopped {
        /// The handle before the change, which the session keeps.
        replaced: Handle,
    },
    /// The app called `rotate`, so the session got a new ID and nothing else changed.
    #[non_exhaustive]
    Rotated {
        /// The handle before the change, which the session keeps.
        replaced: Handle,
    },
    /// A page wrote to a session although its client keeps no cookie, as in a frame on another site.
    /// What it wrote lasted for that request only.
    WriteNotStored,
    /// The stored flash messages could not be read, and were dropped.
    #[non_exhaustive]
    ValueDiscarded {
        /// The value's key.
        key: String,
    },
    /// The browser bound the session to a key on its device.
    DeviceBound,
    /// A request for a bound session could not prove that it came from the device, and was refused.
    /// Its cookies may have been copied.
    Unproven,
    /// A session of another library became one of ours.
    #[non_exhaustive]
    Adopted {
        /// The keys whose values were not taken over: they passed a limit, or are reserved.
        left_out: Vec<String>,
    },
    /// A session of another library could not be adopted, and the request was anonymous.
    #[non_exhaustive]
    AdoptionRefused {
        /// Why, such as the cap or an empty user id.
        cause: String,
    },
    /// A signed-in user passed a factor, and the session got a new ID.
    #[non_exhaustive]
    FactorPassed {
        /// The factor's name.
        factor: String,
        /// The handle before the change, which the session keeps.
        replaced: Handle,
    },
    /// A restart or a failover of the store brought back sessions that this server had ended, and
    /// the server is ending them again.
    Rollback,
    /// This server has ended more sessions than it can remember, so a restart or a failover of the
    /// store could bring the oldest back. It comes once a minute at most.
    JournalFull,
    /// The app set the user's roles in all their sessions, and this one had others.
    #[non_exhaustive]
    UserRolesSet {
        /// The new roles.
        roles: Vec<String>,
    },
    /// The user trusted the browser that they are using.
    #[non_exhaustive]
    BrowserTrusted {
        /// The browser's public name.
        browser: Handle,
        /// When the trust ends.
        #[cfg_attr(feature = "serde", serde(serialize_with = "crate::serialized::moment"))]
        until: OffsetDateTime,
    },
    /// One of the user's known browsers was forgotten.
    #[non_exhaustive]
    BrowserForgotten {
        /// The browser's public name.
        browser: Handle,
    },
}

/// How a browser stands with a user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
pub enum Familiarity {
    /// The user has not logged in with it, or it has been forgotten.
    New,
    /// The user has logged in with it before.
    Known,
    /// The user has also chosen to trust it, and that has not ended.
    Trusted,
}

impl EventKind {
    /// A name that stays the same between versions, such as `role_change`, for logs and metrics.
    ///
    /// ```
    /// assert_eq!(hallpass_core::EventKind::Logout.name(), "logout");
    /// ```
    pub fn name(&self) -> &'static str {
        match self {
            Self::Created => "created",
            Self::Login { .. } => "login",
            Self::RoleChange { .. } => "role_change",
            Self::Renewal => "renewal",
            Self::RenewalIgnored { .. } => "renewal_ignored",
            Self::Logout => "logout",
            Self::Revoked { .. } => "revoked",
            Self::Expired => "expired",
            Self::Mismatch { .. } => "mismatch",
            Self::Reuse => "reuse",
            Self::LoginPending { .. } => "login_pending",
            Self::ImpersonationStarted { .. } => "impersonation_started",
            Self::ImpersonationStopped { .. } => "impersonation_stopped",
            Self::Rotated { .. } => "rotated",
            Self::WriteNotStored => "write_not_stored",
            Self::ValueDiscarded { .. } => "value_discarded",
            Self::DeviceBound => "device_bound",
            Self::Unproven => "unproven",
            Self::Adopted { .. } => "adopted",
            Self::AdoptionRefused { .. } => "adoption_refused",
            Self::FactorPassed { .. } => "factor_passed",
            Self::Rollback => "rollback",
            Self::JournalFull => "journal_full",
            Self::UserRolesSet { .. } => "user_roles_set",
            Self::BrowserTrusted { .. } => "browser_trusted",
            Self::BrowserForgotten { .. } => "browser_forgotten",
            Self::Unreadable => "unreadable",
            Self::StoreFailure { .. } => "store_failure",
        }
    }
}

/// Why a session was revoked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Reason {
    /// The app named it by its handle.
    Handle,
    /// Its user, in another session, revoked the others.
    Others,
    /// All of its user's sessions were revoked.
    User,
    /// Every session was revoked.
    Everyone,
    /// The user logged in once more than `max_sessions` allows, and this session had been unused
    /// for longest.
    Cap,
    /// A request came from another browser or network, and the settings say to revoke for that.
    Mismatch,
    /// Its cookie had been copied.
    Reuse,
    /// Its identity provider signed the user out.
    Provider,
    /// It acted as a user whose impersonations were revoked.
    Impersonation,
}
