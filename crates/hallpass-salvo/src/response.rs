//! Editing salvo's responses, and errors as responses.

use std::borrow::Cow;
use std::mem;

use hallpass::adapter::{Exit, Head};
use salvo_core::http::{HeaderMap, HeaderValue, StatusCode, StatusError};
use salvo_core::{Response, Scribe};

use crate::Error;

/// Hoops and the handler all write to one response, so it cannot simply be emptied.
struct HeadOf<'a> {
    response: &'a mut Response,
    kept: HeaderMap,
}

impl Scribe for Error {
    fn render(self, response: &mut Response) {
        // Hoops may have set headers already, such as those of CORS.
        let kept = response.headers.clone();
        edit((&self.0).into(), response, kept);
        response.extensions.insert(self.0);
    }
}

/// It cannot redirect, so a browser without a login gets 401, and the app's catcher for that.
impl From<Error> for StatusError {
    fn from(error: Error) -> Self {
        let known = StatusCode::from_u16(error.status()).ok().and_then(Self::from_code);
        known.unwrap_or_else(Self::unauthorized).brief(error.message())
    }
}

impl From<Error> for salvo_core::Error {
    fn from(error: Error) -> Self {
        StatusError::from(error).into()
    }
}

/// Applies `exit`. If that replaces the response, it starts again from the headers in `kept`.
pub(crate) fn edit(exit: Exit, response: &mut Response, kept: HeaderMap) {
    if let Some(body) = exit.apply(&mut HeadOf { response, kept }) {
        response.body(body);
    }
}

impl Head for HeadOf<'_> {
    fn set_status(&mut self, status: u16) {
        let status = StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        self.response.status_code(status);
    }

    fn values(&self, name: &'static str) -> impl Iterator<Item = &[u8]> {
        self.response.headers.get_all(name).into_iter().map(HeaderValue::as_bytes)
    }

    fn names(&self) -> impl Iterator<Item = impl AsRef<str>> {
        self.response.headers.keys()
    }

    fn append(&mut self, name: &'static str, value: Cow<'static, str>) {
        (&mut StatusCode::default(), &mut self.response.headers).append(name, value);
    }

    fn remove(&mut self, name: &str) {
        self.response.headers.remove(name);
    }

    fn clear(&mut self) {
        self.response.headers = mem::take(&mut self.kept);
    }
}
