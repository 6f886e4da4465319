//! The layer that begins and finishes each request.

use std::net::{IpAddr, SocketAddr};
use std::pin::Pin;
use std::task::{Context, Poll};

use axum::BoxError;
use axum::body::{Body, Bytes, HttpBody};
use axum::extract::{ConnectInfo, OriginalUri};
use axum::http::{Request, Uri};
use axum::response::Response;
use hallpass_tower::ResponseBody;
use hallpass_tower::passage::Passage;
use tower_layer::Layer;
use tower_service::Service;

use crate::Sessions;

/// Gives the routes inside it their sessions, and refuses cross-site requests to them.
#[derive(Clone, Debug)]
pub struct SessionLayer(Sessions);

impl SessionLayer {
    /// Makes the layer. Add it after the routes that it should cover.
    ///
    /// ```
    /// # use axum::{Router, body::Body, http::Request, routing::get};
    /// # use hallpass_axum::{SessionLayer, SignedIn};
    /// # use tower_service::Service as _;
    /// # fn now<F: Future>(future: F) -> F::Output {
    /// #     let mut cx = std::task::Context::from_waker(std::task::Waker::noop());
    /// #     let std::task::Poll::Ready(output) = std::pin::pin!(future).poll(&mut cx) else { panic!() };
    /// #     output
    /// # }
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// let mut app: Router = Router::new()
    ///     .route("/me", get(async |user: SignedIn| format!("hello {}", user.id())))
    ///     .layer(SessionLayer::new(sessions));
    /// # let response = now(app.call(Request::get("/me").body(Body::empty()).unwrap())).unwrap();
    /// # assert_eq!(response.status(), 401);
    /// ```
    pub fn new(sessions: Sessions) -> Self {
        Self(sessions)
    }
}

impl<S> Layer<S> for SessionLayer {
    type Service = SessionService<S>;

    fn layer(&self, inner: S) -> SessionService<S> {
        SessionService { sessions: self.0.clone(), inner }
    }
}

/// The service that [`SessionLayer`] makes.
#[derive(Clone, Debug)]
pub struct SessionService<S> {
    sessions: Sessions,
    inner: S,
}

impl<S, In, Out> Service<Request<In>> for SessionService<S>
where
    S: Service<Request<In>, Response = Response<Out>>,
    Out: HttpBody<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
{
    type Response = Response;
    type Error = S::Error;
    type Future = SessionFuture<S::Future>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(cx)
    }

    fn call(&mut self, request: Request<In>) -> Self::Future {
        let call = |request| self.inner.call(request);
        SessionFuture { passage: Passage::begin(&self.sessions, request, locate, call) }
    }
}

fn locate<B>(request: &Request<B>) -> (&Uri, Option<IpAddr>) {
    // A nested router sees its path without the prefix.
    let uri = request.extensions().get::<OriginalUri>().map_or(request.uri(), |uri| &uri.0);
    (uri, request.extensions().get::<ConnectInfo<SocketAddr>>().map(|peer| peer.ip()))
}

pin_project_lite::pin_project! {
    /// The future of a [`SessionService`].
    pub struct SessionFuture<F> {
        #[pin]
        passage: Passage<F, Body>,
    }
}

impl<F, Out, E> Future for SessionFuture<F>
where
    F: Future<Output = Result<Response<Out>, E>>,
    Out: HttpBody<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
{
    type Output = Result<Response, E>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.project().passage.poll(cx, |body, cutoff| match cutoff {
            Some(_) => Body::new(ResponseBody::until(body, cutoff)),
            None => Body::new(body),
        })
    }
}
