//! What an app can choose.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

const MINUTE: u64 = 60;
const HOUR: u64 = 60 * MINUTE;
const DAY: u64 = 24 * HOUR;

/// Every setting, with safe defaults. Start from [`Settings::default`] and assign to fields.
///
/// With the `serde` feature they can be read from a configuration file.
///
/// They are checked together at start-up, and a combination that cannot work is an error.
///
/// ```
/// # use hallpass_core::Settings;
/// # use core::time::Duration;
/// let mut settings = Settings::default();
/// settings.signed_in.idle = Duration::from_secs(10 * 60);
/// settings.trusted_proxies.push("10.0.0.0/8".into());
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Settings {
    /// The lifetime of a signed-in session.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::signed_in"))]
    pub signed_in: Lifetime,
    /// The lifetime of a session without a login.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::anonymous"))]
    pub anonymous: Lifetime,
    /// The lifetime of a login that asked to be remembered.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::remembered"))]
    pub remembered: Lifetime,
    /// The lifetime of a login that waits for a second factor.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::pending"))]
    pub pending: Lifetime,
    /// Whether the cookie of a session without a login outlasts the browser, as a cart's should.
    pub persistent_anonymous: bool,
    /// What a logout asks the browser to erase, with `Clear-Site-Data`.
    pub clear_on_logout: Vec<SiteData>,
    /// Whether requests to routes that use no session count as activity, at a lookup each.
    pub count_every_request: bool,
    /// How old a session's stored activity may be before a read writes it again, and so how much
    /// earlier the session can end if a server dies. Never more than 1% of the idle time is used.
    /// With zero, every read writes.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub activity_resolution: Duration,
    /// How often a cookie's secret is renewed; `None` for never.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::renew_every"))]
    pub renew_every: Option<Duration>,
    /// How long a renewed-away secret keeps working, and an offer waits for its reply.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub renewal_grace: Duration,
    /// How long requests with a replaced token are kept from setting a cookie.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub settling: Duration,
    /// What a request from another browser or system leads to.
    pub on_user_agent_mismatch: OnMismatch,
    /// Whether a phone's "desktop site" mode, and a system's own media player or download manager,
    /// count as another browser.
    pub strict_user_agent: bool,
    /// What a request from another network leads to. Beyond `Report` it needs the peer address.
    pub on_address_mismatch: OnMismatch,
    /// Whether to accept the first IPv6 address of an IPv4 session, and the reverse, even when
    /// address mismatches are refused.
    pub learn_second_family: bool,
    /// Whether browsers that can do so bind each login to a key that cannot be copied. It needs
    /// the `device-binding` feature, and HTTPS.
    pub bind_device: bool,
    /// How long a bound session's copied cookies keep working. Below 5 minutes, Chrome runs out
    /// of the signatures that it allows a site.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub device_proof: Duration,
    /// How long after a binding, or after a proof has run out, requests already on their way pass.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub device_grace: Duration,
    /// What a copied cookie leads to.
    pub on_reuse: OnReuse,
    /// The addresses or CIDR networks of the proxies whose forwarding header is believed.
    pub trusted_proxies: Vec<String>,
    /// The header that those proxies append to. The other is ignored.
    pub forwarding_header: ForwardingHeader,
    /// The cap on one user's live sessions.
    pub max_sessions: u32,
    /// What a login at the cap leads to.
    pub when_full: WhenFull,
    /// Whether unsafe requests and WebSocket handshakes from other origins are refused.
    pub cross_site_check: bool,
    /// Origins that pass the cross-site check, such as `https://app.example.com`.
    pub trusted_origins: Vec<String>,
    /// Paths that skip the cross-site check: exact, or ending in `/*` for all below.
    pub cross_site_exempt: Vec<String>,
    /// Whether tokens are issued for, and accepted in, `Authorization: Bearer`.
    pub bearer: bool,
    /// Where a navigation without a login is redirected.
    pub login_path: String,
    /// The prefix, such as `/shop`, that a proxy strips before requests reach the app. Redirects
    /// to the login page get it back.
    pub base_path: String,
    /// Keeps these sessions and user ids apart from those of other realms in the same store.
    pub realm: Option<String>,
    /// The cookie's name and attributes.
    pub cookie: CookieSettings,
    /// How long one store call may take before the request is answered 503.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub store_deadline: Duration,
    /// The size limits.
    pub limits: Limits,
}

/// A session's two deadlines. The earlier one ends it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lifetime {
    /// Counted from the last activity.
    pub idle: Duration,
    /// Counted from the login, or from the first write of an anonymous session.
    pub absolute: Duration,
}

/// The cookie's name and attributes. It is always `HttpOnly`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default = "crate::serialized::cookie", deny_unknown_fields))]
#[non_exhaustive]
pub struct CookieSettings {
    /// The name. A `__Host-` prefix rules out `domain` and any `path` but `/`.
    ///
    /// Another name does not keep two apps in one store apart. [`Settings::realm`] does.
    pub name: String,
    /// The `Domain` attribute; `None` keeps the cookie to this host.
    pub domain: Option<String>,
    /// The `Path` attribute.
    pub path: String,
    /// The `SameSite` attribute.
    pub same_site: SameSite,
    /// Whether to set `Partitioned`.
    pub partitioned: bool,
    /// Drops `Secure` and the name's prefix, so that the cookie travels unencrypted.
    pub insecure_http_for_development: bool,
}

/// Size limits. Passing one is an error that changes nothing.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default = "crate::serialized::limits", deny_unknown_fields))]
#[non_exhaustive]
pub struct Limits {
    /// The bytes of one session's keys and JSON values together.
    pub data_bytes: usize,
    /// The number of one session's keys.
    pub keys: usize,
    /// The bytes of one key.
    pub key_bytes: usize,
    /// The bytes of a user id.
    pub user_bytes: usize,
}

/// What a request leads to when its client differs from the session's.
// The numbers are part of the guard's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum OnMismatch {
    /// Raise an event, admit the request and bind the session to the new client.
    Report = 0,
    /// Raise an event and treat the request as anonymous. The session lives on.
    Reject = 1,
    /// Raise an event and revoke the session.
    Revoke = 2,
}

/// What a request with a renewed-away secret leads to, besides an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum OnReuse {
    /// Treat the request as anonymous. The session lives on, perhaps in the thief's hands.
    Reject,
    /// Revoke the session, for the thief and the owner alike.
    Revoke,
}

/// What a login leads to when its user is at the cap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum WhenFull {
    /// Revoke the session with the oldest login.
    Evict,
    /// Refuse the login.
    Reject,
}

/// The header in which trusted proxies name the client.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum ForwardingHeader {
    /// `X-Forwarded-For`.
    XForwardedFor,
    /// The `for` parameter of `Forwarded` (RFC 7239).
    Forwarded,
}

/// When browsers attach the cookie to requests that another site starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum SameSite {
    /// Never.
    Strict,
    /// On top-level navigations with a safe method.
    Lax,
    /// Always.
    None,
}

/// Something that a browser keeps for a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum SiteData {
    /// Cached pages and files.
    Cache,
    /// Every cookie of the whole domain, those of sibling hosts included.
    Cookies,
    /// Local storage, databases and service workers.
    Storage,
}

impl Lifetime {
    /// A pair of deadlines.
    pub const fn new(idle: Duration, absolute: Duration) -> Self {
        Self { idle, absolute }
    }
}

impl Default for Settings {
    fn default() -> Self {
        let seconds = Duration::from_secs;
        let ordinary = Lifetime::new(seconds(30 * MINUTE), seconds(8 * HOUR));
        Self {
            signed_in: ordinary,
            anonymous: ordinary,
            remembered: Lifetime::new(seconds(14 * DAY), seconds(30 * DAY)),
            pending: Lifetime::new(seconds(5 * MINUTE), seconds(10 * MINUTE)),
            persistent_anonymous: false,
            clear_on_logout: Vec::new(),
            count_every_request: false,
            activity_resolution: seconds(10),
            renew_every: Some(seconds(15 * MINUTE)),
            renewal_grace: seconds(5 * MINUTE),
            settling: seconds(10),
            on_user_agent_mismatch: OnMismatch::Reject,
            strict_user_agent: false,
            on_address_mismatch: OnMismatch::Report,
            learn_second_family: false,
            bind_device: false,
            device_proof: seconds(10 * MINUTE),
            device_grace: seconds(30),
            on_reuse: OnReuse::Revoke,
            trusted_proxies: Vec::new(),
            forwarding_header: ForwardingHeader::XForwardedFor,
            max_sessions: 100,
            when_full: WhenFull::Evict,
            cross_site_check: true,
            trusted_origins: Vec::new(),
            cross_site_exempt: Vec::new(),
            bearer: false,
            login_path: "/login".into(),
            base_path: String::new(),
            realm: None,
            cookie: CookieSettings {
                name: "__Host-session".into(),
                domain: None,
                path: "/".into(),
                same_site: SameSite::Lax,
                partitioned: false,
                insecure_http_for_development: false,
            },
            store_deadline: seconds(1),
            limits: Limits { data_bytes: 1 << 20, keys: 1024, key_bytes: 256, user_bytes: 1024 },
        }
    }
}
