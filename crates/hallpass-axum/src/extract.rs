//! The extractors, and errors as responses.

use axum::extract::{FromRequestParts, OptionalFromRequestParts};
use axum::http::Extensions;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use hallpass::adapter::{Visit, http, not_begun};

use crate::{CurrentUser, Error, Passive, Session, SignedIn};

pub(crate) fn visit(extensions: &Extensions) -> Result<&Visit, hallpass::Error> {
    extensions.get().ok_or_else(|| {
        not_begun(
            "no SessionLayer wraps it: add `.layer(SessionLayer::new(sessions))` after the routes \
            and after any RequireLayer",
        )
    })
}

macro_rules! extractors {
    ($trait:ident -> $output:ty: $($extractor:ty $(where $user:ident)?),+) => {$(
        impl<S: Sync $(, $user: Send + Sync + 'static)?> $trait<S> for $extractor {
            type Rejection = Error;

            async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<$output, Error> {
                Ok(visit(&parts.extensions)?.extract().await?)
            }
        }
    )+};
}

extractors!(FromRequestParts -> Self: Session, SignedIn, CurrentUser<U> where U);
extractors!(FromRequestParts -> Self: Passive<Session>, Passive<SignedIn>, Passive<CurrentUser<U>> where U);

// `None` when nobody is signed in. A failing store or user loader is still 503.
extractors!(OptionalFromRequestParts -> Option<Self>: SignedIn, CurrentUser<U> where U);
extractors!(OptionalFromRequestParts -> Option<Self>: Passive<SignedIn>, Passive<CurrentUser<U>> where U);

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        http::refuse(&self.0)
    }
}
