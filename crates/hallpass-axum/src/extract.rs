//! The extractors, and errors as responses.

use axum::extract::{FromRequestParts, OptionalFromRequestParts};
use axum::http::Extensions;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use hallpass::adapter::{Visit, http, not_begun};

use crate::{Error, Passive, Session, SignedIn};

pub(crate) fn visit(extensions: &Extensions) -> Result<&Visit, hallpass::Error> {
    extensions.get().ok_or_else(|| {
        not_begun(
            "no SessionLayer wraps it: add `.layer(SessionLayer::new(sessions))` after the routes \
            and after any RequireLayer",
        )
    })
}

macro_rules! extractors {
    ($($extractor:ty),+) => {$(
        impl<S: Sync> FromRequestParts<S> for $extractor {
            type Rejection = Error;

            async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Error> {
                Ok(visit(&parts.extensions)?.extract().await?)
            }
        }
    )+};
}

extractors!(Session, SignedIn, Passive<Session>, Passive<SignedIn>);

/// `None` when nobody is signed in. A failing store is still 503.
impl<S: Sync> OptionalFromRequestParts<S> for SignedIn {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Option<Self>, Error> {
        Ok(visit(&parts.extensions)?.extract().await?)
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        http::refuse(&self.0)
    }
}
