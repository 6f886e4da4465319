//! Asking for the session, and errors as responses.

use ::http::{Extensions, Response};
use hallpass::adapter::{Extract, Visit, http, not_begun};

use crate::{Error, grpc};

pub(crate) fn visit(extensions: &Extensions) -> Result<Visit, hallpass::Error> {
    extensions.get().cloned().ok_or_else(|| {
        not_begun(
            "no SessionLayer wraps it: add `.layer(SessionLayer::new(sessions))` to the \
            ServiceBuilder, before any RequireLayer",
        )
    })
}

/// Gives a request's [`Session`](crate::Session), [`SignedIn`](crate::SignedIn) or
/// [`CurrentUser`](crate::CurrentUser), or an `Option` or [`Passive`](crate::Passive) of one.
///
/// However often it is called, the session is looked up once.
///
/// ```
/// # use hallpass_tower::{Error, Session, extract};
/// async fn log_out(request: http::Request<String>) -> Result<(), Error> {
///     let session: Session = extract(request.extensions()).await?;
///     Ok(session.logout().await?)
/// }
#[doc = include_str!("example_client.txt")]
/// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
/// # let layers = tower::ServiceBuilder::new().layer(hallpass_tower::SessionLayer::new(sessions));
/// # let handler = async |request| log_out(request).await.map(|()| http::Response::new(String::new()));
/// # assert_eq!(browse(Client::new(layers.service_fn(handler)), &["POST /"]).0, 200);
/// ```
///
/// # Errors
/// The refusal to send, such as for a missing login or a failing store.
pub async fn extract<T: Extract>(extensions: &Extensions) -> Result<T, Error> {
    Ok(visit(extensions)?.extract().await?)
}

impl Error {
    /// The response that stands for this error.
    ///
    /// ```
    /// # use hallpass_tower::Error;
    /// # use http::Response;
    /// fn answer(result: Result<Response<String>, Error>) -> Response<String> {
    ///     result.unwrap_or_else(Error::into_response)
    /// }
    /// # let outage = hallpass::Error::store("no connection");
    /// # assert_eq!(answer(Err(outage.into())).status(), 503);
    /// ```
    pub fn into_response<B: From<String>>(self) -> Response<B> {
        http::refuse(&self.0)
    }

    /// The gRPC status code that stands for this error, for a handler that returns a `Status`.
    ///
    /// ```
    /// # use hallpass_tower::{Error, hallpass};
    /// let outage = Error::from(hallpass::Error::store("no connection"));
    /// assert_eq!(outage.grpc_code(), 14); // UNAVAILABLE
    /// ```
    pub fn grpc_code(&self) -> i32 {
        grpc::code(&self.0)
    }
}
