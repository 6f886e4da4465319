//! What can go wrong: a refused request, a failed store, or misuse by the app.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt;

/// The cause of a store's failure.
pub type StoreError = Box<dyn core::error::Error + Send + Sync>;

/// Why a call did not succeed. Every adapter turns it into the same HTTP response.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
    pub(crate) to_login: Option<(Redirection, String)>,
    pub(crate) bearer: bool,
    pub(crate) answer: Option<Box<Answer>>,
    cause: Option<Arc<dyn core::error::Error + Send + Sync>>,
    /// Who has the last word on the response. Its type is the business of the HTTP rules.
    pub(crate) renderer: Option<Arc<dyn Any + Send + Sync>>,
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
    /// Refused: nobody is signed in. 401, or 303 to the login page for a navigation.
    NoLogin,
    /// Refused: the login is older than the route accepts. Answered as [`ErrorKind::NoLogin`] is.
    LoginTooOld,
    /// Refused: the session ended during the request, or the request may not start one. 401.
    Ended,
    /// Refused: the user lacks a role. 403.
    MissingRole,
    /// Refused: an unsafe request came from another origin. 403.
    CrossSite,
    /// Refused: the form token is not this session's. 403.
    FormToken,
    /// Refused: the user has as many sessions as the cap allows. 409.
    TooManySessions,
    /// Refused: a size limit would be passed. Nothing was changed. 413.
    TooLarge,
    /// Refused: an argument is malformed, such as an empty user id. 400.
    Invalid,
    /// The store failed or missed its deadline. A write may or may not have been applied. 503.
    Store,
    /// A value does not convert to or from the type asked for. Other keys are unaffected. 500.
    Value,
    /// The system gave no random bytes. 500.
    Entropy,
    /// The app is set up wrongly; the message says how to mend it. 500.
    Misuse,
    /// The app's loader could not tell who the signed-in user is. The session is unharmed. 503.
    UserLoader,
    /// Refused: the route needs a session that is bound to its device. 403.
    NotBound,
    /// No fault: the library itself answers this request, as part of binding a session to its
    /// device. Its response is sent as it is.
    Answered,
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
            Self::Answered => "answered",
        }
    }
}

impl Error {
    /// An error of `kind`. The client sees `message`, so keep secrets out of it.
    pub fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        let message = message.into();
        Self {
            kind,
            message,
            to_login: None,
            bearer: false,
            answer: None,
            cause: None,
            renderer: None,
        }
    }

    /// A store's failure.
    pub fn store(cause: impl Into<StoreError>) -> Self {
        Self::new(ErrorKind::Store, "the session store is unavailable").caused_by(cause)
    }

    /// Sets what [`source`](core::error::Error::source) returns. The client never sees it.
    #[must_use]
    pub fn caused_by(self, cause: impl Into<StoreError>) -> Self {
        Self { cause: Some(cause.into().into()), ..self }
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The status of the response that stands for this error.
    pub fn status(&self) -> u16 {
        match self.kind {
            _ if matches!(self.to_login, Some((Redirection::SeeOther, _))) => 303,
            ErrorKind::Invalid => 400,
            ErrorKind::NoLogin | ErrorKind::LoginTooOld | ErrorKind::Ended => 401,
            ErrorKind::MissingRole
            | ErrorKind::CrossSite
            | ErrorKind::FormToken
            | ErrorKind::NotBound => 403,
            ErrorKind::Answered => self.answer.as_ref().map_or(500, |answer| answer.status),
            ErrorKind::TooManySessions => 409,
            ErrorKind::TooLarge => 413,
            ErrorKind::Value | ErrorKind::Entropy | ErrorKind::Misuse => 500,
            ErrorKind::Store | ErrorKind::UserLoader => 503,
        }
    }

    /// Where the response sends the browser to sign in, with the page to return to in `next`.
    ///
    /// It is there for a navigation and for an htmx request that lacks a login.
    pub fn login_url(&self) -> Option<&str> {
        self.to_login.as_ref().map(|(_, url)| url.as_str())
    }

    /// What the client may be told. Unlike `Display`, it never names the app's keys or types.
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

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(&**self.cause.as_ref()?)
    }
}
