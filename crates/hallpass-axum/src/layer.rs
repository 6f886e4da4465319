//! The layer that begins and finishes each request.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use axum::extract::{ConnectInfo, OriginalUri};
use axum::http::Request;
use axum::response::Response;
use hallpass::adapter::{self, Visit, http};
use tower_layer::Layer;
use tower_service::Service;

use crate::Sessions;

/// Gives the routes inside it their sessions, and refuses cross-site requests to them.
#[derive(Clone, Debug)]
pub struct SessionLayer(Sessions);

impl SessionLayer {
    /// A layer for `sessions`.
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

// An inner error would have no response to carry the cookie, so errors are handled further in.
impl<S, B> Service<Request<B>> for SessionService<S>
where
    S: Service<Request<B>, Response = Response, Error = Infallible>,
{
    type Response = Response;
    type Error = S::Error;
    type Future = SessionFuture<S::Future>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(cx)
    }

    fn call(&mut self, mut request: Request<B>) -> Self::Future {
        if request.extensions().get::<Visit>().is_some_and(|visit| visit.is_of(&self.sessions)) {
            return SessionFuture { stage: Stage::Passing { future: self.inner.call(request) } };
        }
        // A nested router sees its path without the prefix.
        let uri = request.extensions().get::<OriginalUri>().map_or(request.uri(), |uri| &uri.0);
        let mut line = adapter::Request::new(request.method().as_str(), uri.path());
        line.query = uri.query();
        line.authority = uri.authority().map(|authority| authority.as_str());
        line.peer = request.extensions().get::<ConnectInfo<SocketAddr>>().map(|peer| peer.ip());
        let visit = self.sessions.begin(line, http::headers(request.headers()));

        let stage = match visit.check_origin() {
            Ok(()) => {
                request.extensions_mut().insert(visit.clone());
                Stage::Handling { future: self.inner.call(request), visit }
            }
            Err(error) => Stage::Leaving { future: Box::pin(async move { http::refuse(&error) }) },
        };
        SessionFuture { stage }
    }
}

pin_project_lite::pin_project! {
    /// The future of a [`SessionService`].
    pub struct SessionFuture<F> {
        #[pin]
        stage: Stage<F>,
    }
}

pin_project_lite::pin_project! {
    #[project = StageProjection]
    enum Stage<F> {
        Handling { #[pin] future: F, visit: Visit },
        Passing { #[pin] future: F },
        Leaving { future: Pin<Box<dyn Future<Output = Response> + Send>> },
    }
}

impl<F: Future<Output = Result<Response, E>>, E> Future for SessionFuture<F> {
    type Output = F::Output;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output> {
        let mut stage = self.project().stage;
        loop {
            let (mut response, visit) = match stage.as_mut().project() {
                StageProjection::Handling { future, visit } => (ready!(future.poll(cx))?, visit),
                StageProjection::Passing { future } => return future.poll(cx),
                StageProjection::Leaving { future } => return future.as_mut().poll(cx).map(Ok),
            };
            let status = response.status().as_u16();
            if let Some(outgoing) = visit.finish_now(status) {
                http::apply(outgoing, &mut response);
                return Poll::Ready(Ok(response));
            }
            let visit = visit.clone();
            let future = Box::pin(async move {
                http::apply(visit.finish(status).await, &mut response);
                response
            });
            stage.set(Stage::Leaving { future });
        }
    }
}
