//! What can go wrong: a refused request, a failed store, or misuse by the app.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

/// The cause of a store's failure.
pub type StoreError = Box<dyn core::error::Error + Send + Sync>;

/// Why a call did not succeed. Every adapter turns it into the same HTTP response.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
    pub(crate) to_login: Option<(Redirection, String)>,
    pub(crate) bearer: bool,
    pub(crate) factor: Option<Box<str>>,
    pub(crate) answer: Option<Box<Answer>>,
    cause: Option<Arc<dyn core::error::Error + Send + Sync>>,
}

/// How a response sends a browser to the login page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Redirection {
    SeeOther,
    /// htmx would put a redirect's page inside the one that is showing.
    Htmx,
}

/// A response that the library sends in place of the app's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Answer {
    pub(crate) status: u16,
    pub(crate) headers: Vec<(&'static str, String)>,
    pub(crate) body: String,
}

impl Answer {
    pub(crate) fn new(status: u16, kind: &str, body: &str) -> Self {
        let headers = [("content-type", kind.into()), ("cache-control", "no-store".into())];
        Self { status, headers: headers.into(), body: body.into() }
    }
}

impl From<Answer> for Error {
    fn from(answer: Answer) -> Self {
        Self {
            answer: Some(answer.into()),
            ..Self::new(ErrorKind::Answered, "the library has answered")
        }
    }
}

/// The kinds of [`Error`], each with its HTTP status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Nobody is signed in. The client gets 401, or 303 to the login page if a browser is opening a
    /// page.
    NoLogin,
    /// The login is older than the route accepts. It is answered as [`ErrorKind::NoLogin`] is.
    LoginTooOld,
    /// The session ended during the request, or this request may not start one. The client gets
    /// 401.
    Ended,
    /// The user lacks a role that the route requires. The client gets 403.
    MissingRole,
    /// A request that can change something, such as a POST, came from another origin. The client
    /// gets 403.
    CrossSite,
    /// The form's CSRF token does not belong to this session. The client gets 403.
    FormToken,
    /// The user already has as many sessions as `max_sessions` allows. The client gets 409.
    TooManySessions,
    /// The change would pass a size limit, so nothing was changed. The client gets 413.
    TooLarge,
    /// An argument is malformed, such as an empty user id. The client gets 400.
    Invalid,
    /// The store failed or timed out, and a write may or may not have been saved. The client gets
    /// 503.
    Store,
    /// A value does not convert to or from the type that was asked for. Other keys are unaffected.
    /// The client gets 500.
    Value,
    /// The operating system gave no random bytes. The client gets 500.
    Entropy,
    /// The app is set up wrongly, and the message says how to fix it. The client gets 500.
    Misuse,
    /// The app's user loader failed. The user stays signed in, and the client gets 503.
    UserLoader,
    /// The route requires a session that is bound to its device. The client gets 403.
    NotBound,
    /// Only the user themselves may do this, and somebody is impersonating them. The client gets 403.
    Impersonating,
    /// Nothing went wrong: hallpass answers this request itself, to bind a session to its device
    /// or to take a Turbo frame to the login page. Its response is sent as it is.
    Answered,
    /// The route wants a [factor](Error::factor) that the user has not passed lately. They stay
    /// signed in, and get 401, or 303 to the page for factors if a browser is opening a page.
    FactorNeeded,
    /// Another request was still refreshing a value when `refresh_wait` ran out. The user stays
    /// signed in, and the client gets 503.
    StillRefreshing,
}

impl ErrorKind {
    /// A name that stays the same between versions, such as `no_login`, for JSON and metrics.
    ///
    /// ```
    /// assert_eq!(hallpass_core::ErrorKind::NoLogin.name(), "no_login");
    /// ```
    pub fn name(self) -> &'static str {
        match self {
            Self::NoLogin => "no_login",
            Self::LoginTooOld => "login_too_old",
            Self::Ended => "ended",
            Self::MissingRole => "missing_role",
            Self::CrossSite => "cross_site",
            Self::FormToken => "form_token",
            Self::TooManySessions => "too_many_sessions",
            Self::TooLarge => "too_large",
            Self::Invalid => "invalid",
            Self::Store => "store",
            Self::Value => "value",
            Self::Entropy => "entropy",
            Self::Misuse => "misuse",
            Self::UserLoader => "user_loader",
            Self::NotBound => "not_bound",
            Self::Impersonating => "impersonating",
            Self::Answered => "answered",
            Self::FactorNeeded => "factor_needed",
            Self::StillRefreshing => "still_refreshing",
        }
    }
}

impl Error {
    /// Makes an error of `kind`. The client sees `message`, so keep secrets out of it.
    ///
    /// ```
    /// # use hallpass_core::{Error, ErrorKind};
    /// let error = Error::new(ErrorKind::Invalid, "the name is missing");
    /// assert_eq!((error.status(), error.message()), (400, "the name is missing"));
    /// ```
    pub fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        let message = message.into();
        Self {
            kind,
            message,
            to_login: None,
            bearer: false,
            factor: None,
            answer: None,
            cause: None,
        }
    }

    /// Makes the error for a store that has failed. It is answered with 503.
    ///
    /// ```
    /// # use hallpass_core::Error;
    /// assert_eq!(Error::store("connection refused").status(), 503);
    /// ```
    pub fn store(cause: impl Into<StoreError>) -> Self {
        Self::new(ErrorKind::Store, "the session store is unavailable").caused_by(cause)
    }

    /// Sets what [`source`](core::error::Error::source) returns. The client never sees it.
    ///
    /// ```
    /// # use hallpass_core::{Error, ErrorKind};
    /// let error = Error::new(ErrorKind::Invalid, "bad form").caused_by("no field `name`");
    /// assert_eq!(error.message(), "bad form");
    /// assert_eq!(format!("{error:#}"), "bad form: no field `name`"); // For your log.
    /// ```
    #[must_use]
    pub fn caused_by(self, cause: impl Into<StoreError>) -> Self {
        Self { cause: Some(cause.into().into()), ..self }
    }

    /// Returns what kind of error this is, so that you can handle some kinds yourself.
    ///
    /// ```
    /// # use hallpass_core::{ErrorKind, Handle};
    /// let error = "nonsense".parse::<Handle>().unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::Invalid);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Returns the HTTP status that the client gets for this error.
    ///
    /// ```
    /// # use hallpass_core::{Error, ErrorKind};
    /// assert_eq!(Error::new(ErrorKind::MissingRole, "admins only").status(), 403);
    /// ```
    pub fn status(&self) -> u16 {
        match self.kind {
            _ if matches!(self.to_login, Some((Redirection::SeeOther, _))) => 303,
            ErrorKind::Invalid => 400,
            ErrorKind::NoLogin
            | ErrorKind::LoginTooOld
            | ErrorKind::FactorNeeded
            | ErrorKind::Ended => 401,
            ErrorKind::MissingRole
            | ErrorKind::CrossSite
            | ErrorKind::FormToken
            | ErrorKind::NotBound
            | ErrorKind::Impersonating => 403,
            ErrorKind::Answered => self.answer.as_ref().map_or(500, |answer| answer.status),
            ErrorKind::TooManySessions => 409,
            ErrorKind::TooLarge => 413,
            ErrorKind::Value | ErrorKind::Entropy | ErrorKind::Misuse => 500,
            ErrorKind::Store | ErrorKind::UserLoader | ErrorKind::StillRefreshing => 503,
        }
    }

    /// Returns the URL of the login page that the browser is sent to, with the page to return to in
    /// `next`.
    ///
    /// There is one when a browser's navigation, or a request of htmx or Turbo, lacks a login. If it
    /// lacks a factor, this is the URL of the page for that.
    ///
    /// ```
    /// # use hallpass_core::{Exchange, Policy, Request, Timestamp};
    /// # let (policy, request) = (Policy::default(), Request::new("GET", "/account"));
    /// # let headers = [("accept", &b"text/html"[..])];
    /// # let error = Exchange::new(&policy, request, headers, Timestamp::default()).no_login(&policy);
    /// // A browser has opened /account, and nobody is signed in.
    /// assert_eq!(error.login_url(), Some("/login?next=%2Faccount"));
    /// # Ok::<(), hallpass_core::Error>(())
    /// ```
    pub fn login_url(&self) -> Option<&str> {
        self.to_login.as_ref().map(|(_, url)| url.as_str())
    }

    /// Returns the text that is safe to show to the client. Unlike `Display`, it never names the
    /// app's keys or types.
    ///
    /// ```
    /// let error = hallpass_core::Error::store("10.0.0.7 refused the connection");
    /// assert_eq!(error.message(), "the session store is unavailable");
    /// ```
    pub fn message(&self) -> &str {
        if self.kind == ErrorKind::Value {
            "a session value could not be converted"
        } else {
            &self.message
        }
    }
}

/// The message. The alternate form, `{:#}`, adds the cause.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Some(cause) if f.alternate() => write!(f, "{}: {cause}", self.message),
            _ => f.write_str(&self.message),
        }
    }
}

/// What `main` prints when it fails, so it leaves out how the response is made.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut error = f.debug_struct("Error");
        error.field("kind", &self.kind).field("message", &self.message);
        if let Some(cause) = &self.cause {
            error.field("cause", cause);
        }
        error.finish_non_exhaustive()
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(&**self.cause.as_ref()?)
    }
}
