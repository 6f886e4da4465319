//! The cookie of the library that an app is leaving.

use alloc::format;
use alloc::string::String;

use crate::error::{Error, ErrorKind};
use crate::http::cookie::{Cookie, CookieKind};
use crate::policy::Policy;
use crate::settings::choices::CookieSettings;

/// How another library set its session cookie. A browser removes one only if all three match.
///
/// ```
/// # use hallpass_core::OldCookie;
/// let mut cookie = OldCookie::new("sid");
/// cookie.domain = Some("example.com".into());
/// # assert!(hallpass_core::Policy::default().adopting(cookie).is_ok());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OldCookie {
    /// Its name.
    pub name: String,
    /// Its `Path`.
    pub path: String,
    /// Its `Domain`, if it has one.
    pub domain: Option<String>,
}

impl OldCookie {
    /// The cookie `name`, with the path `/` and no domain.
    ///
    /// ```
    /// let cookie = hallpass_core::OldCookie::new("sid");
    /// assert_eq!((&*cookie.path, cookie.domain), ("/", None));
    /// ```
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), path: "/".into(), domain: None }
    }

    /// Makes `cookie`, which is ours as `settings` describe it, recognise and remove this one.
    fn add_to(self, cookie: &mut Cookie, settings: &CookieSettings) -> Result<(), Error> {
        let refuse = |why| Error::new(ErrorKind::Misuse, format!("the old cookie {why}"));
        let Self { name, path, domain } = self;
        if cookie.kind(name.as_bytes()).is_some_and(|kind| kind != CookieKind::Old) {
            return Err(refuse("has the name of hallpass's own: change `cookie.name`".into()));
        }
        // With our `SameSite`, a browser takes the removal wherever it takes our cookie.
        let old = CookieSettings { name, path, domain, partitioned: false, ..settings.clone() };
        old.check().map_err(|error| refuse(format!("is held to the rules for ours: {error}")))?;
        cookie.old = Some(Cookie::new(&old, false).into());
        Ok(())
    }
}

impl Policy {
    /// The same policy for an app that [adopts](crate::ops::Adopt) the sessions behind `cookie`.
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`](crate::ErrorKind::Misuse) if it is malformed, or named as ours is.
    pub fn adopting(mut self, cookie: OldCookie) -> Result<Self, Error> {
        cookie.add_to(&mut self.http.cookie, &self.settings.cookie)?;
        Ok(self)
    }
}
