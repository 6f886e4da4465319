//! One request's way through a session layer, for this crate's and for `hallpass-axum`'s.
//!
//! Those differ only in where they find the URI and the peer, and in the body that they give out.

use std::mem;
use std::net::IpAddr;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use ::http::{Request, Response, StatusCode, Uri};
use hallpass::Sessions;
use hallpass::adapter::{Cutoff, Door, Exit, Leaving, Visit, http};
use http_body::Body;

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
        // Boxed, so that the futures of all other requests stay small.
        Finishing { rest: Box<(Leaving, Response<Out>)> },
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
        let (uri, peer) = locate(&request);
        let line = http::request(request.method(), uri, peer);
        let door =
            sessions.enter(request.extensions().get(), line, http::headers(request.headers()));
        let grpc = grpc::content_type(request.headers());
        let stage = match door {
            Door::Pass => {
                return Self { stage: Stage::Passing { future: call(request) }, grpc: None };
            }
            Door::Answer(answer) => {
                Stage::Finishing { rest: (answer.into_future(), failure()).into() }
            }
            Door::Run(visit) => {
                request.extensions_mut().insert(visit.clone());
                Stage::Handling { future: call(request), visit }
            }
        };
        Self { stage, grpc }
    }

    /// Polls it as a future. `wrap` turns the inner service's body into the layer's.
    pub fn poll<B, E>(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        wrap: impl Fn(B, Option<Cutoff>) -> Out,
    ) -> Poll<Result<Response<Out>, E>>
    where
        F: Future<Output = Result<Response<B>, E>>,
        B: Body,
    {
        let this = self.project();
        let mut stage = this.stage;
        let mut response = loop {
            let (result, visit) = match stage.as_mut().project() {
                StageProjection::Handling { future, visit } => (ready!(future.poll(cx)), visit),
                StageProjection::Passing { future } => {
                    break ready!(future.poll(cx))?.map(|body| wrap(body, None));
                }
                StageProjection::Finishing { rest } => {
                    let exit = ready!(Pin::new(&mut rest.0).poll(cx));
                    break edited(exit, mem::replace(&mut rest.1, failure()));
                }
            };
            let response = match result {
                Ok(response) => {
                    let has_length = response.body().size_hint().exact().is_some();
                    let cutoff = http::note_body(visit, has_length, response.headers());
                    response.map(|body| wrap(body, cutoff))
                }
                Err(error) => break rescue(visit).ok_or(error)?,
            };
            let mut leaving = visit.leave(response.status().as_u16(), response.extensions().get());
            if let Poll::Ready(exit) = Pin::new(&mut leaving).poll(cx) {
                break edited(exit, response);
            }
            stage.set(Stage::Finishing { rest: (leaving, response).into() });
        };
        if let Some(content_type) = this.grpc {
            grpc::translate(&mut response, content_type);
        }
        Poll::Ready(Ok(response))
    }
}

/// An error cannot carry a cookie, so a request that has changed one gets a response after all.
fn rescue<Out: From<String>>(visit: &Visit) -> Option<Response<Out>> {
    let exit = visit.abandon()?;
    tracing::error!(
        target: "hallpass",
        "the service inside the SessionLayer failed after a cookie had changed, so the layer \
        answers 500 with the cookie; to see such errors, log or handle them further in"
    );
    Some(edited(exit, failure()))
}

fn failure<Out: From<String>>() -> Response<Out> {
    let mut response = Response::new(String::new().into());
    *response.status_mut() = StatusCode::INTERNAL_SERVER_ERROR;
    response
}

fn edited<Out: From<String>>(exit: Exit, mut response: Response<Out>) -> Response<Out> {
    http::edit(exit, &mut response);
    response
}
