//! What an app can choose.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

const MINUTE: u64 = 60;
const HOUR: u64 = 60 * MINUTE;
const DAY: u64 = 24 * HOUR;
pub(crate) const USUAL_NAME: &str = "__Host-session";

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
/// # assert!(hallpass_core::Policy::new(settings).is_ok());
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Settings {
    /// How long a user stays signed in: by default until 30 minutes without a request, and 8 hours
    /// at most. Shorten it for sensitive sites, and lengthen it if users have to log in too often.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::signed_in"))]
    pub signed_in: Lifetime,
    /// How long a session without a login lasts: by default until 30 minutes without a request, and
    /// 8 hours at most. Lengthen it if a visitor's cart should wait for days.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::anonymous"))]
    pub anonymous: Lifetime,
    /// How long a "remember me" login lasts: by default until 14 days without a request, and 30
    /// days at most. Change it to match what your login form promises.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::remembered"))]
    pub remembered: Lifetime,
    /// How long a login waits for its second factor: by default 5 minutes without a request, and 10
    /// at most. Lengthen it if codes arrive slowly, as by email.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::pending"))]
    pub pending: Lifetime,
    /// Whether the cookie of a session without a login survives closing the browser. Turn it on for
    /// a shopping cart, and lengthen [`anonymous`](Self::anonymous) with it.
    pub persistent_anonymous: bool,
    /// What the browser is asked to erase at logout, through `Clear-Site-Data`. The default is
    /// nothing. Set it if your pages leave private data in the cache or in local storage.
    pub clear_on_logout: Vec<SiteData>,
    /// Whether requests to routes that use no session also postpone the idle timeout. Turn it on if
    /// users spend a long time on such pages. Each of those requests then loads the session.
    pub count_every_request: bool,
    /// How often a session's time of last use is saved while its requests only read. The default is
    /// 10 seconds, and never more than 1% of the idle timeout is used.
    ///
    /// If a server crashes, a session can expire this much too early. Raise it to spare the store
    /// writes, or set it to zero to save the time at every request.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub activity_resolution: Duration,
    /// How often the cookie gets a new value, which is how a stolen copy is noticed. The default is
    /// 15 minutes. Shorten it to notice theft sooner, or set `None` if your clients share one
    /// cookie on purpose or cannot update theirs.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::renew_every"))]
    pub renew_every: Option<Duration>,
    /// After the cookie is renewed, its previous value is no sign of theft until the new one has been
    /// in use for this long. It is also how long hallpass waits for the client to use a new value
    /// before it sends another. The default is 5 minutes. Lower it to notice theft sooner.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub renewal_grace: Duration,
    /// After a session gets a new ID, as at a login, the second click of a double click still works
    /// for this long, and so does a logout with the old ID. The default is 10 seconds. Raise it if
    /// your clients retry later than that.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub settling: Duration,
    /// What happens when a session's cookie arrives from another browser or operating system. By
    /// default that is reported, and refused only if the network differs too or the cookie is
    /// outdated. Choose `Reject` or `Revoke` if your users never change their `User-Agent`, and no
    /// server of yours passes their cookie on.
    pub on_user_agent_mismatch: OnMismatch,
    /// Whether a phone's "desktop site" mode, and a system's own media player or download manager,
    /// count as another browser. It also makes `Report` above act as `Reject`. Turn it on only if
    /// your users need none of these.
    pub strict_user_agent: bool,
    /// What happens when a session's cookie arrives from another network. By default that is
    /// reported, and refused only if the browser differs too or the cookie is outdated. Be stricter
    /// only if your users stay on one network, since phones do not. The server must then tell
    /// hallpass the client's address.
    pub on_address_mismatch: OnMismatch,
    /// Whether a session that began over IPv4 may also use the first IPv6 address that it shows,
    /// and the reverse. Turn it on if you refuse address changes and your site is reachable over
    /// both.
    pub learn_second_family: bool,
    /// Whether browsers that support it bind each login to a key that cannot leave the device. Turn
    /// it on to make stolen cookies stop working within minutes. It needs the `device-binding`
    /// feature, and HTTPS.
    pub bind_device: bool,
    /// How often a browser must prove that it still has the device's key, and so how long copied
    /// cookies keep working. The default is 10 minutes. Shorten it to give a thief less time, but
    /// below 5 minutes Chrome runs out of the signatures that it allows a site.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub device_proof: Duration,
    /// How long requests that are already on their way still succeed after a session is bound to
    /// its device, or after the browser's proof has expired. The default is 30 seconds. Raise it if
    /// users on slow connections are refused at those moments.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub device_grace: Duration,
    /// Whether each browser gets a cookie at login that outlasts logouts. Turn it on to tell a new
    /// browser from one that the user has logged in with before, or to let users trust theirs.
    pub remember_browsers: bool,
    /// What happens when an outdated value of a renewed cookie comes from another network or
    /// browser, which shows that it was stolen. By default the session ends for both copies. Choose
    /// `Reject` to refuse only that request, although the thief may be the one who stays in.
    pub on_reuse: OnReuse,
    /// The addresses or CIDR networks of your reverse proxies, whose forwarding header is believed.
    /// Set it when the app runs behind a proxy or a load balancer, or device lists show that
    /// one's address.
    pub trusted_proxies: Vec<String>,
    /// The header in which those proxies pass on the client's address. The default is
    /// `X-Forwarded-For`. Change it if your proxy appends to `Forwarded` instead; only the chosen
    /// one is read.
    pub forwarding_header: ForwardingHeader,
    /// How many sessions one user may have at a time. The default is 100, and the most is 10,000.
    /// Lower it to limit the sharing of accounts.
    pub max_sessions: u32,
    /// What happens when a user who already has `max_sessions` logs in again. By default the
    /// session that has been unused for longest ends. Choose `Reject` if a new login must never push
    /// out another; a session whose cookie is lost then holds its place until it expires.
    pub when_full: WhenFull,
    /// Whether WebSocket handshakes and requests that can change something, such as a POST, are
    /// refused when they come from another origin. This is the protection against CSRF, so turn it
    /// off only if you have another.
    pub cross_site_check: bool,
    /// Whether a form is also refused when it has passed through your service worker and does not
    /// say which page it came from. It is on by default, since any site could have sent that form.
    /// Turn it off only if all your forms have a CSRF token.
    pub strict_cross_site: bool,
    /// Other origins that may send such requests, such as `https://app.example.com`. Add your front
    /// end if it is served from another host or port.
    pub trusted_origins: Vec<String>,
    /// Paths that skip the cross-site check: exact, or ending in `/*` for all below. Add the routes
    /// to which other sites post a form on purpose, such as a SAML callback.
    pub cross_site_exempt: Vec<String>,
    /// Whether a login may be issued as a bearer token, which the client sends in `Authorization:
    /// Bearer`. Turn it on for mobile apps and other clients without cookies.
    pub bearer: bool,
    /// Where a browser is redirected when it opens a page that needs a login. Change it if your
    /// login page is not at `/login`.
    pub login_path: String,
    /// Where a browser is redirected when it opens a page that needs a recent factor, whose name is
    /// added as `factor`. Change it if your page for that is not at `/verify`.
    pub factor_path: String,
    /// The prefix, such as `/shop`, that a proxy strips before requests reach the app. Set it if
    /// yours does, so that redirects to the login page and back include the prefix.
    pub base_path: String,
    /// A name that keeps this app's sessions and user ids apart from those of other apps. Set it
    /// when several apps share a store. Setting or changing it signs the app's users out once.
    pub realm: Option<String>,
    /// The cookie's name and attributes. Change them to share a login with subdomains, to be
    /// embedded in another site, or to develop without HTTPS.
    pub cookie: CookieSettings,
    /// How long one call to the store may take before the request is answered with 503. The default
    /// is 1 second. Raise it if the store is far away or slow to wake up.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub store_deadline: Duration,
    /// How long `session.refresh` waits for another request that is refreshing the same value, before
    /// it fails with 503. The default is 20 seconds. Keep it above 10, which it can take to notice
    /// that the other request's server has died.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serialized::duration"))]
    pub refresh_wait: Duration,
    /// The size limits for a session's data and a user id. Raise one if legitimate requests get
    /// 413, or lower it to bound what a visitor can make you store.
    pub limits: Limits,
}

/// A session's two timeouts. It expires at whichever comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lifetime {
    /// The session expires after this long without a request.
    pub idle: Duration,
    /// The session expires this long after the login, however much it is used. For an anonymous
    /// session, the time counts from its first write.
    pub absolute: Duration,
}

/// The cookie's name and attributes. It is always `HttpOnly`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default = "crate::serialized::cookie", deny_unknown_fields))]
#[non_exhaustive]
pub struct CookieSettings {
    /// The cookie's name, which is `__Host-session` by default. That prefix rules out `domain` and
    /// any `path` but `/`, so use a name such as `__Secure-session` with those.
    ///
    /// A session works only under the name that it was issued with, so a new name signs everyone
    /// out, bearer tokens included.
    pub name: String,
    /// The `Domain` attribute. Set it to share the login with subdomains; `None` keeps the cookie
    /// to this host.
    pub domain: Option<String>,
    /// The `Path` attribute. Change it from `/` if only a part of the site should get the cookie.
    pub path: String,
    /// The `SameSite` attribute, which is `Lax` by default. Choose `Strict` if links from other
    /// sites should arrive signed out, or `None` if your site is embedded in others.
    pub same_site: SameSite,
    /// Whether to set `Partitioned`. Turn it on if your site is embedded in others.
    pub partitioned: bool,
    /// Drops `Secure` and the name's prefix, so that the cookie works over plain HTTP. Turn it on
    /// for development only, since the cookie then travels unencrypted.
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

/// What happens to a request that comes from another browser or network than its session's.
// The numbers are part of the guard's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum OnMismatch {
    /// Raise an event, and admit the request unless it shows a second sign of theft.
    Report = 0,
    /// Raise an event and treat the request as anonymous. The session lives on.
    Reject = 1,
    /// Raise an event and revoke the session.
    Revoke = 2,
}

/// What happens, besides an event, when a request shows that its cookie was copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum OnReuse {
    /// Treat the request as anonymous. The session lives on, perhaps in the thief's hands.
    Reject,
    /// Revoke the session, for the thief and the owner alike.
    Revoke,
}

/// What happens when a user who already has [`Settings::max_sessions`] logs in again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum WhenFull {
    /// Revoke the session that has been unused for longest.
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
    /// Makes a lifetime from an idle timeout and an absolute one.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use hallpass_core::{Lifetime, Settings};
    /// let mut settings = Settings::default();
    /// settings.signed_in = Lifetime::new(Duration::from_mins(10), Duration::from_hours(2));
    /// assert_eq!(settings.signed_in.idle.as_secs(), 600);
    /// ```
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
            on_user_agent_mismatch: OnMismatch::Report,
            strict_user_agent: false,
            on_address_mismatch: OnMismatch::Report,
            learn_second_family: false,
            bind_device: false,
            device_proof: seconds(10 * MINUTE),
            device_grace: seconds(30),
            remember_browsers: false,
            on_reuse: OnReuse::Revoke,
            trusted_proxies: Vec::new(),
            forwarding_header: ForwardingHeader::XForwardedFor,
            max_sessions: 100,
            when_full: WhenFull::Evict,
            cross_site_check: true,
            strict_cross_site: true,
            trusted_origins: Vec::new(),
            cross_site_exempt: Vec::new(),
            bearer: false,
            login_path: "/login".into(),
            factor_path: "/verify".into(),
            base_path: String::new(),
            realm: None,
            cookie: CookieSettings {
                name: USUAL_NAME.into(),
                domain: None,
                path: "/".into(),
                same_site: SameSite::Lax,
                partitioned: false,
                insecure_http_for_development: false,
            },
            store_deadline: seconds(1),
            refresh_wait: seconds(20),
            limits: Limits { data_bytes: 1 << 20, keys: 1024, key_bytes: 256, user_bytes: 1024 },
        }
    }
}
