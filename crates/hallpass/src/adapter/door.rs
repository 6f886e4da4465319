//! The two calls that an adapter makes for each request.

use std::fmt;
use std::future::{Ready, ready};
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::future::{BoxFuture, Either, FutureExt as _};
use hallpass_core::ops::DeviceEndpoint;
use hallpass_core::{Error, Outgoing, Request, is_event_stream, is_stream};

use crate::Sessions;
use crate::adapter::cutoff::Cutoff;
use crate::adapter::exit::Exit;
use crate::adapter::visit::Visit;

/// What to do with a request.
#[derive(Debug)]
#[must_use]
pub enum Door {
    /// Run the app, and do nothing else. Middleware further out has the same sessions, and two
    /// would overwrite each other's cookie.
    Pass,
    /// Do not run the app. Await this, and apply its [`Exit`] to an empty response.
    Answer(Answer),
    /// Leave this where extractors find it, run the app, and then call [`Visit::leave`].
    Run(Visit),
}

/// The library's own response: a refusal, such as of a cross-site request, or that of one of its
/// endpoints.
#[derive(Clone, Debug)]
#[must_use = "await it for the response"]
pub struct Answer {
    visit: Visit,
    refusal: Option<Box<Error>>,
}

/// The future of an [`Exit`]. It is ready at once unless the store has to be called, which is rare.
#[must_use = "without its exit the response sets no cookie"]
pub struct Leaving(Either<Ready<Exit>, BoxFuture<'static, Exit>>);

impl Sessions {
    /// For adapters: reads a request, and says what to do with it. It calls no store.
    ///
    /// `outer` is the visit that the request carries already, if any. Pass every header as bytes,
    /// repeated ones included, in order.
    pub fn enter<'a>(
        &self,
        outer: Option<&Visit>,
        request: Request<'a>,
        headers: impl IntoIterator<Item = (&'a str, &'a [u8])>,
    ) -> Door {
        let visit = self.begin(request, headers);
        let refusal = match outer.map(|outer| visit.check_inside(outer)) {
            Some(Ok(())) => return Door::Pass,
            Some(Err(misuse)) => Some(misuse.into()),
            None => visit.exchange().check_origin().err().map(Box::new),
        };
        let is_answered = refusal.is_some() || DeviceEndpoint::is_due(&visit.exchange());
        if is_answered { Door::Answer(Answer { visit, refusal }) } else { Door::Run(visit) }
    }
}

impl Visit {
    /// Says what the response's body is like. Call it before [`Visit::leave`], so that a stream gets
    /// no renewed cookie: a proxy could hold that back until it overwrites a later one.
    ///
    /// `has_length` is whether the body is whole, and `header` gives the response's first header of
    /// a name. For an event stream that was given a login, it returns what must end that stream.
    #[must_use = "without its cutoff an event stream goes on after its logout"]
    pub fn note_body<'a>(
        &self,
        has_length: bool,
        header: impl Fn(&'static str) -> Option<&'a [u8]>,
    ) -> Option<Cutoff> {
        if !is_stream(has_length, &header) {
            return None;
        }
        self.exchange().streams();
        header("content-type").filter(|kind| is_event_stream(kind)).and_then(|_| self.cutoff())
    }

    /// Ends the request, whose response has `status`. Call it once, for every response: that of an
    /// error or of an unmatched path too.
    ///
    /// `error` is the one that the response was made from, if any. It passes through the app's
    /// hook for refusals.
    pub fn leave(&self, status: u16, error: Option<&Error>) -> Leaving {
        self.remember_route(status);
        if let Some(outgoing) = self.finish_now(status) {
            return Leaving(Either::Left(ready(self.exit(outgoing, status, error))));
        }
        let (visit, error) = (self.clone(), error.cloned());
        let exit = async move {
            visit.exit(visit.finish_with_store(status).await, status, error.as_ref())
        };
        Leaving(Either::Right(exit.boxed()))
    }

    /// Ends a request that failed without a response, in place of [`Visit::leave`].
    ///
    /// If it had changed a cookie, this gives what to apply to a 500. That must be sent, or a client
    /// whose token was replaced would be signed out.
    pub fn abandon(&self) -> Option<Exit> {
        let outgoing = self.respond(&mut self.exchange(), 500);
        let sets_cookie = outgoing.clone().edits([]).any(|edit| edit.name == "set-cookie");
        sets_cookie.then(|| self.exit(outgoing, 500, None))
    }

    /// Passes `error` through the app's hook for refusals, for a framework in which it cannot reach
    /// [`Visit::leave`]. Apply the result to the response with `status` that was made from it.
    pub fn render(&self, status: u16, error: &Error) -> Exit {
        let rendered = self.run_hook(error);
        // Another status than the error's own is the app's choice.
        Exit::rendering(
            rendered.map(|it| if status == error.status() { it } else { it.without_status() }),
        )
    }

    fn refuse(&self, error: &Error) -> Exit {
        Exit::refusing(error, self.run_hook(error))
    }

    fn exit(&self, outgoing: Outgoing, status: u16, error: Option<&Error>) -> Exit {
        let exit = match (outgoing.refusal(), error) {
            (Some(refusal), _) => self.refuse(refusal),
            (None, Some(error)) => self.render(status, error),
            (None, None) => Exit::rendering(None),
        };
        exit.with(outgoing)
    }
}

impl IntoFuture for Answer {
    type Output = Exit;
    type IntoFuture = Leaving;

    fn into_future(self) -> Leaving {
        let Self { visit, refusal } = self;
        if let Some(error) = refusal {
            return Leaving(Either::Left(ready(visit.refuse(&error))));
        }
        let exit = async move {
            let outgoing = visit.finish_with_store(503).await;
            // After any other failure, a browser would forget its key.
            let unanswered = Error::store("the endpoint could not be run");
            visit.exit(outgoing.or_refusing(unanswered), 503, None)
        };
        Leaving(Either::Right(exit.boxed()))
    }
}

impl Future for Leaving {
    type Output = Exit;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Exit> {
        self.0.poll_unpin(cx)
    }
}

impl fmt::Debug for Leaving {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Leaving").finish_non_exhaustive()
    }
}
