//! The layer that begins and finishes each request.

use std::net::{IpAddr, SocketAddr};
use std::pin::Pin;
use std::task::{Context, Poll};

use http::{Request, Response, Uri};
use http_body::Body;
use tower_layer::Layer;
use tower_service::Service;

use crate::passage::Passage;
use crate::{ResponseBody, Sessions};

/// Gives the service inside it its sessions, and refuses cross-site requests to it.
#[derive(Clone, Debug)]
pub struct SessionLayer(Sessions);

impl SessionLayer {
    /// Makes the layer. Wrap it around the service that uses sessions.
    ///
    /// ```
    /// # use hallpass_tower::SessionLayer;
    /// # use http::{Request, Response};
    /// # use tower::ServiceExt as _;
    /// # fn now<F: Future>(future: F) -> F::Output {
    /// #     let mut cx = std::task::Context::from_waker(std::task::Waker::noop());
    /// #     let std::task::Poll::Ready(output) = std::pin::pin!(future).poll(&mut cx) else { panic!() };
    /// #     output
    /// # }
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let handle = async |_: Request<()>| Ok::<_, std::io::Error>(Response::new(String::new()));
    /// let service = tower::ServiceBuilder::new().layer(SessionLayer::new(sessions)).service_fn(handle);
    /// # let forged = Request::post("/").header("sec-fetch-site", "cross-site").body(()).unwrap();
    /// # assert_eq!(now(service.oneshot(forged)).unwrap().status(), 403);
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
    Out: Body,
{
    type Response = Response<ResponseBody<Out>>;
    type Error = S::Error;
    type Future = SessionFuture<S::Future, Out>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(cx)
    }

    fn call(&mut self, request: Request<In>) -> Self::Future {
        let call = |request| self.inner.call(request);
        SessionFuture { passage: Passage::begin(&self.sessions, request, locate, call) }
    }
}

fn locate<B>(request: &Request<B>) -> (&Uri, Option<IpAddr>) {
    (request.uri(), request.extensions().get().map(SocketAddr::ip))
}

pin_project_lite::pin_project! {
    /// The future of a [`SessionService`].
    pub struct SessionFuture<F, Out> {
        #[pin]
        passage: Passage<F, ResponseBody<Out>>,
    }
}

impl<F, Out, E> Future for SessionFuture<F, Out>
where
    F: Future<Output = Result<Response<Out>, E>>,
    Out: Body,
{
    type Output = Result<Response<ResponseBody<Out>>, E>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.project().passage.poll(cx, ResponseBody::until)
    }
}
