//! The extractors.

use hallpass::adapter::{Extract, Visit, not_begun};
use salvo_core::extract::{Extractible, Metadata};
use salvo_core::http::StatusCode;
use salvo_core::{Depot, Request, Response, Scribe};

use crate::{CurrentUser, Error, Passive, Session, SignedIn};

/// In a response's extensions: the status of an argument's refusal, which salvo may make 400.
#[derive(Clone, Copy)]
pub(crate) struct Meant(pub(crate) Option<StatusCode>);

/// In a request's extensions, in place of a visit that has ended without using its session.
#[derive(Clone, Copy)]
pub(crate) struct Left;

#[derive(Debug)]
struct Rejection(Error);

pub(crate) fn visit(request: &Request) -> Result<&Visit, hallpass::Error> {
    request.extensions().get().ok_or_else(|| {
        not_begun(match request.extensions().get() {
            Some(Left) => {
                "it is in a catcher or a hoop that runs outside the sessions: call `with_sessions` \
                after `catcher`, and before any hoop that uses the session"
            }
            None => {
                "the service has no sessions: use `Service::new(router).with_sessions(sessions)`"
            }
        })
    })
}

/// Gives a request's [`Session`], [`SignedIn`] or [`CurrentUser`], or an `Option` or [`Passive`] of
/// one. Use it in a hoop, or for an `Option`.
///
/// ```
/// # use hallpass_salvo::{Error, SignedIn, extract};
/// # use salvo_core::prelude::*;
/// #[handler]
/// async fn greet(request: &mut Request) -> Result<String, Error> {
///     let user: Option<SignedIn> = extract(request).await?;
///     Ok(format!("hello {}", user.as_ref().map_or("stranger", |user| user.id())))
/// }
#[doc = include_str!("example_client.txt")]
/// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
/// # use hallpass_salvo::WithSessions as _;
/// # let service = Service::new(Router::new().get(greet)).with_sessions(sessions);
/// # assert_eq!(browse(service, &["GET /"]), (200, "hello stranger".into()));
/// ```
///
/// # Errors
/// The refusal to send, such as for a missing login or a failing store.
pub async fn extract<T: Extract>(request: &Request) -> Result<T, Error> {
    Ok(visit(request)?.extract().await?)
}

macro_rules! extractors {
    ($($extractor:ty $(where $user:ident)?),+) => {$(
        impl<'ex $(, $user: Send + Sync + 'static)?> Extractible<'ex> for $extractor {
            fn metadata() -> &'static Metadata {
                static METADATA: Metadata = Metadata::new(stringify!($extractor));
                &METADATA
            }

            async fn extract(
                request: &'ex mut Request,
                _: &'ex mut Depot,
            ) -> Result<Self, impl salvo_core::Writer + Send + std::fmt::Debug + 'static> {
                extract(request).await.map_err(Rejection)
            }
        }
    )+};
}

extractors!(Session, SignedIn, Passive<Session>, Passive<SignedIn>);
extractors!(CurrentUser<U> where U, Passive<CurrentUser<U>> where U);

impl Scribe for Rejection {
    fn render(self, response: &mut Response) {
        self.0.render(response);
        response.extensions.insert(Meant(response.status_code));
    }
}
