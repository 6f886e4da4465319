//! The extractors, and errors as responses.

use hallpass::adapter::{Exit, Visit, not_begun};
use poem::error::ResponseError;
use poem::http::StatusCode;
use poem::{FromRequest, Request, RequestBody, Response};

use crate::{CurrentUser, Error, Passive, Session, SignedIn};

tokio::task_local! {
    /// poem turns an error into a response without the request, and drops that response's
    /// extensions, so the error cannot reach the middleware.
    pub(crate) static VISIT: Visit;
}

pub(crate) fn visit(request: &Request) -> Result<&Visit, Error> {
    let mend = "no SessionMiddleware wraps it: add `.with(SessionMiddleware::new(sessions))` after \
        the routes and after any RequireMiddleware";
    request.extensions().get().ok_or_else(|| Error(not_begun(mend)))
}

macro_rules! extractors {
    ($($extractor:ty $(where $user:ident)?),+) => {$(
        impl<'a $(, $user: Send + Sync + 'static)?> FromRequest<'a> for $extractor {
            async fn from_request(request: &'a Request, _: &mut RequestBody) -> poem::Result<Self> {
                Ok(visit(request)?.extract().await.map_err(Error)?)
            }
        }
    )+};
}

extractors!(Session, SignedIn, Passive<Session>, Passive<SignedIn>);
extractors!(CurrentUser<U> where U, Passive<CurrentUser<U>> where U);

impl ResponseError for Error {
    fn status(&self) -> StatusCode {
        StatusCode::from_u16(self.0.status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    fn as_response(&self) -> Response {
        let plain = edited((&self.0).into(), Response::default());
        match VISIT.try_with(|visit| visit.render(self.0.status(), &self.0)) {
            Ok(rendered) => edited(rendered, plain),
            Err(_) => plain,
        }
    }
}

pub(crate) fn edited(exit: Exit, response: Response) -> Response {
    let (mut head, body) = response.into_parts();
    let instead = exit.apply(&mut (&mut head.status, &mut head.headers));
    Response::from_parts(head, instead.map_or(body, Into::into))
}
