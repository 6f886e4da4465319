//! Requiring a login or a role of a whole router.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::BoxError;
use axum::body::{Body, Bytes, HttpBody};
use axum::http::Request;
use axum::response::Response;
use hallpass_tower::requiring::Requiring;
use tower_layer::Layer;
use tower_service::Service;

use crate::Require;
use crate::extract::visit;

/// Refuses every request whose user does not meet a [`Require`].
///
/// A request counts as activity unless its handler takes a [`Passive`](crate::Passive) form. That
/// is known only after the check, so one that counts costs a second store call.
///
/// ```
/// # use axum::{Router, routing::get};
/// # use hallpass_axum::{Require, RequireLayer, SessionLayer, Sessions};
/// # let sessions = Sessions::new(hallpass_memory::MemoryStore::new());
/// let admin = Router::new()
///     .route("/users", get(async || "every user"))
///     .route_layer(RequireLayer::new(Require::role("admin")));
/// let app: Router = Router::new().nest("/admin", admin).layer(SessionLayer::new(sessions));
#[doc = include_str!("example_client.txt")]
/// # assert_eq!(browse(Client::new(app), &["GET /admin/users"]).0, 401);
/// ```
#[derive(Clone, Debug)]
pub struct RequireLayer(Arc<Require>);

impl RequireLayer {
    /// Makes a layer that admits only users who meet `require`. It goes inside the
    /// [`SessionLayer`](crate::SessionLayer).
    ///
    /// ```
    /// # use hallpass::Require;
    /// # use axum::{Router, body::Body, http::Request, routing::get};
    /// # use hallpass_axum::{RequireLayer, SessionLayer};
    /// # use tower_service::Service as _;
    /// # fn now<F: Future>(future: F) -> F::Output {
    /// #     let mut cx = std::task::Context::from_waker(std::task::Waker::noop());
    /// #     let std::task::Poll::Ready(output) = std::pin::pin!(future).poll(&mut cx) else { panic!() };
    /// #     output
    /// # }
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// let mut app: Router = Router::new()
    ///     .route("/reports", get(async || "for members only"))
    ///     .route_layer(RequireLayer::new(Require::login()))
    ///     .layer(SessionLayer::new(sessions));
    /// # let response = now(app.call(Request::get("/reports").body(Body::empty()).unwrap())).unwrap();
    /// # assert_eq!(response.status(), 401);
    /// ```
    pub fn new(require: Require) -> Self {
        Self(require.into())
    }
}

impl<S> Layer<S> for RequireLayer {
    type Service = RequireService<S>;

    fn layer(&self, inner: S) -> RequireService<S> {
        RequireService(Requiring { require: self.0.clone(), inner })
    }
}

/// The service that [`RequireLayer`] makes.
#[derive(Clone, Debug)]
pub struct RequireService<S>(Requiring<S>);

impl<S, B, Out> Service<Request<B>> for RequireService<S>
where
    S: Service<Request<B>, Response = Response<Out>, Future: Send> + Clone + Send + 'static,
    B: Send + 'static,
    Out: HttpBody<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
{
    type Response = Response;
    type Error = S::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Response, S::Error>> + Send>>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.0.inner.poll_ready(cx)
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        self.0.call(visit(request.extensions()).cloned(), request, Body::new)
    }
}
