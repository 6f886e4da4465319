//! The middleware that begins and finishes each request, and the one that guards a group of routes.

use std::error::Error as _;
use std::iter::successors;

use futures_util::StreamExt as _;
use hallpass::adapter::{Door, Visit, http};
use http_body::Body as _;
use http_body_util::BodyExt as _;
use http_body_util::combinators::BoxBody;
use poem::http::Uri;
use poem::{Body, Endpoint, IntoResponse, Middleware, Request, Response};

use crate::extract::{VISIT, edited, visit};
use crate::{Error, Require, Sessions};

/// Gives the routes inside it their sessions, and refuses cross-site requests to them.
#[derive(Clone, Debug)]
pub struct SessionMiddleware(Sessions);

/// Refuses every request whose user does not meet a [`Require`].
///
/// A request counts as activity unless its handler takes a [`Passive`](crate::Passive) form. That
/// is known only after the check, so one that counts costs a second store call.
#[derive(Clone, Debug)]
pub struct RequireMiddleware(Require);

/// The endpoint that [`SessionMiddleware`] makes.
#[derive(Debug)]
pub struct SessionEndpoint<E> {
    sessions: Sessions,
    inner: E,
}

/// The endpoint that [`RequireMiddleware`] makes.
#[derive(Debug)]
pub struct RequireEndpoint<E> {
    require: Require,
    inner: E,
}

impl SessionMiddleware {
    /// Makes the middleware. Add it after the routes that it should cover.
    ///
    /// ```
    /// # use hallpass_poem::SessionMiddleware;
    /// # use poem::{EndpointExt, Route, endpoint::make_sync};
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// let app = Route::new().at("/", make_sync(|_| "home")).with(SessionMiddleware::new(sessions));
    #[doc = include_str!("example_client.txt")]
    /// # assert_eq!(browse(app, &["GET /"]), (200, "home".into()));
    /// ```
    pub fn new(sessions: Sessions) -> Self {
        Self(sessions)
    }
}

impl RequireMiddleware {
    /// Makes middleware that admits only users who meet `require`. It goes inside the
    /// [`SessionMiddleware`].
    ///
    /// ```
    /// # use hallpass_poem::{Require, RequireMiddleware, SessionMiddleware};
    /// # use poem::{EndpointExt, Route, endpoint::make_sync};
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// let admin = Route::new()
    ///     .at("/users", make_sync(|_| "every user"))
    ///     .with(RequireMiddleware::new(Require::role("admin")));
    /// let app = Route::new().nest("/admin", admin).with(SessionMiddleware::new(sessions));
    #[doc = include_str!("example_client.txt")]
    /// # assert_eq!(browse(app, &["GET /admin/users"]).0, 401);
    /// ```
    pub fn new(require: Require) -> Self {
        Self(require)
    }
}

impl<E: Endpoint> Middleware<E> for SessionMiddleware {
    type Output = SessionEndpoint<E>;

    fn transform(&self, inner: E) -> SessionEndpoint<E> {
        SessionEndpoint { sessions: self.0.clone(), inner }
    }
}

impl<E: Endpoint> Endpoint for SessionEndpoint<E> {
    type Output = Response;

    async fn call(&self, mut request: Request) -> poem::Result<Response> {
        let peer = request.remote_addr().as_socket_addr().map(|peer| peer.ip());
        let line = http::request(request.method(), uri_as_sent(&request), peer);
        let headers = http::headers(request.headers());
        let visit = match self.sessions.enter(request.extensions().get(), line, headers) {
            Door::Pass => return self.inner.call(request).await.map(E::Output::into_response),
            Door::Answer(answer) => return Ok(edited(answer.await, Response::default())),
            Door::Run(visit) => visit,
        };
        request.extensions_mut().insert(visit.clone());
        let handling = async { self.inner.call(request).await.map(E::Output::into_response) };
        match VISIT.scope(visit.clone(), handling).await {
            Ok(mut response) => {
                // Poem's own type of body does not tell its length.
                let body = BoxBody::from(response.take_body());
                let has_length = body.size_hint().exact().is_some();
                response.set_body(match http::note_body(&visit, has_length, response.headers()) {
                    Some(cutoff) => {
                        Body::from_bytes_stream(body.into_data_stream().take_until(cutoff))
                    }
                    None => body.into(),
                });
                Ok(edited(visit.leave(response.status().as_u16(), None).await, response))
            }
            Err(error) => {
                let exit = visit.leave(error.status().as_u16(), None).await;
                // Such as that for an unmatched path, which `catch_error` further out may want.
                if exit.is_empty() && !is_rendered(&visit, &error) {
                    return Err(error);
                }
                Ok(edited(exit, VISIT.sync_scope(visit, || error.into_response())))
            }
        }
    }
}

/// Whether the app's hook for refusals has a response for `error`, which must then be made here.
fn is_rendered(visit: &Visit, error: &poem::Error) -> bool {
    let mut causes = successors(error.source(), |cause| (*cause).source());
    let ours = causes
        .find_map(|cause| cause.downcast_ref().or(cause.downcast_ref::<Error>().map(|it| &it.0)));
    ours.is_some_and(|ours| !visit.render(ours.status(), ours).is_empty())
}

/// `nest` strips its prefix from the one, and poem's test client leaves the other at `/`.
fn uri_as_sent(request: &Request) -> &Uri {
    let original = request.original_uri();
    if *original == Uri::default() { request.uri() } else { original }
}

impl<E: Endpoint> Middleware<E> for RequireMiddleware {
    type Output = RequireEndpoint<E>;

    fn transform(&self, inner: E) -> RequireEndpoint<E> {
        RequireEndpoint { require: self.0.clone(), inner }
    }
}

impl<E: Endpoint> Endpoint for RequireEndpoint<E> {
    type Output = E::Output;

    async fn call(&self, request: Request) -> poem::Result<E::Output> {
        visit(&request)?.require(&self.require).await.map_err(Error)?;
        self.inner.call(request).await
    }
}
