//! One request's way through a session layer, for this crate's and for `hallpass-axum`'s.
//!
//! Those differ only in where they find the URI and the peer, and in the body that they give out.

use std::net::IpAddr;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use ::http::{Request, Response, StatusCode, Uri};
use hallpass::Sessions;
use hallpass::adapter::{self, Outgoing, Visit, http};

use crate::grpc;

pin_project_lite::pin_project! {
    /// The inner service's future `F`, on its way to a response with the body `Out`.
    pub struct Passage<F, Out> {
        #[pin]
        stage: Stage<F, Out>,
        grpc: Option<&'static str>,
    }
}

pin_project_lite::pin_project! {
    #[project = StageProjection]
    enum Stage<F, Out> {
        Handling { #[pin] future: F, visit: Visit },
        // A layer further out has the same sessions, and does the work.
        Passing { #[pin] future: F },
        Refusing { error: hallpass::Error },
        Finishing {
            future: Pin<Box<dyn Future<Output = Outgoing> + Send>>,
            response: Option<Box<Response<Out>>>,
        },
    }
}

impl<F, Out: From<String>> Passage<F, Out> {
    /// Begins `request`, and passes it to `call` unless it is refused. `locate` tells the URI as
    /// the client sent it, and the peer.
    pub fn begin<B>(
        sessions: &Sessions,
        mut request: Request<B>,
        locate: impl FnOnce(&Request<B>) -> (&Uri, Option<IpAddr>),
        call: impl FnOnce(Request<B>) -> F,
    ) -> Self {
        if request.extensions().get::<Visit>().is_some_and(|visit| visit.is_of(sessions)) {
            return Self { stage: Stage::Passing { future: call(request) }, grpc: None };
        }
        let (uri, peer) = locate(&request);
        let mut line = adapter::Request::new(request.method().as_str(), uri.path());
        line.query = uri.query();
        line.authority = uri.authority().map(|authority| authority.as_str());
        line.peer = peer;
        let visit = sessions.begin(line, http::headers(request.headers()));

        let grpc = grpc::content_type(request.headers());
        let stage = match visit.check_origin() {
            Ok(()) if visit.is_for_library() => {
                let future = Box::pin(async move { visit.finish(404).await });
                Stage::Finishing { future, response: None }
            }
            Ok(()) => {
                request.extensions_mut().insert(visit.clone());
                Stage::Handling { future: call(request), visit }
            }
            Err(error) => Stage::Refusing { error },
        };
        Self { stage, grpc }
    }

    /// Polls it as a future. `wrap` turns the inner service's body into the layer's.
    pub fn poll<B, E>(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        wrap: impl Fn(B) -> Out,
    ) -> Poll<Result<Response<Out>, E>>
    where
        F: Future<Output = Result<Response<B>, E>>,
    {
        let this = self.project();
        let mut stage = this.stage;
        let mut response = loop {
            let (result, visit) = match stage.as_mut().project() {
                StageProjection::Handling { future, visit } => (ready!(future.poll(cx)), visit),
                StageProjection::Passing { future } => break ready!(future.poll(cx))?.map(wrap),
                StageProjection::Refusing { error } => break http::refuse(error),
                StageProjection::Finishing { future, response } => {
                    let outgoing = ready!(future.as_mut().poll(cx));
                    break applied(outgoing, response.take().map_or_else(failure, |boxed| *boxed));
                }
            };
            let response = match result {
                Ok(response) => response.map(&wrap),
                Err(error) => break rescue(visit).ok_or(error)?,
            };
            let status = response.status().as_u16();
            if let Some(outgoing) = visit.finish_now(status) {
                break applied(outgoing, response);
            }
            let visit = visit.clone();
            let future = Box::pin(async move { visit.finish(status).await });
            stage.set(Stage::Finishing { future, response: Some(response.into()) });
        };
        if let Some(content_type) = this.grpc {
            grpc::translate(&mut response, content_type);
        }
        Poll::Ready(Ok(response))
    }
}

/// An error cannot carry a cookie, so a request that has changed one gets a response after all.
fn rescue<Out: From<String>>(visit: &Visit) -> Option<Response<Out>> {
    let outgoing = visit.abandon()?;
    tracing::error!(
        target: "hallpass",
        "the service inside the SessionLayer failed after a cookie had changed, so the layer \
        answers 500 with the cookie; to see such errors, log or handle them further in"
    );
    Some(applied(outgoing, failure()))
}

fn failure<Out: From<String>>() -> Response<Out> {
    let mut response = Response::new(String::new().into());
    *response.status_mut() = StatusCode::INTERNAL_SERVER_ERROR;
    response
}

fn applied<Out: From<String>>(outgoing: Outgoing, mut response: Response<Out>) -> Response<Out> {
    http::apply(outgoing, &mut response);
    response
}
