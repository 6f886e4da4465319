//! Helpers for frameworks that are built on version 1 of the `http` crate.
//!
//! One whose responses are of its own type applies an [`Exit`] to `(&mut status, &mut headers)`.

use std::borrow::Cow;
use std::net::IpAddr;

use ::http::header::{CACHE_CONTROL, CONTENT_TYPE, SET_COOKIE, VARY};
use ::http::{HeaderMap, HeaderName, HeaderValue, Method, Response, StatusCode, Uri};
use hallpass_core::{Error, Request};

use crate::adapter::cutoff::Cutoff;
use crate::adapter::exit::{Exit, Head};
use crate::adapter::visit::Visit;

/// A request's line, as [`Sessions::enter`](crate::Sessions::enter) takes it. `uri` must be the
/// client's, before a router has stripped a prefix, and `peer` the socket's.
pub fn request<'a>(method: &'a Method, uri: &'a Uri, peer: Option<IpAddr>) -> Request<'a> {
    let mut request = Request::new(method.as_str(), uri.path());
    request.query = uri.query();
    request.authority = uri.authority().map(|authority| authority.as_str());
    request.peer = peer;
    request
}

/// The headers, as [`Sessions::enter`](crate::Sessions::enter) takes them.
pub fn headers(map: &HeaderMap) -> impl Iterator<Item = (&str, &[u8])> {
    map.iter().map(|(name, value)| (name.as_str(), value.as_bytes()))
}

/// Calls [`Visit::note_body`] for a response with `headers`.
#[must_use = "without its cutoff an event stream goes on after its logout"]
pub fn note_body(visit: &Visit, has_length: bool, headers: &HeaderMap) -> Option<Cutoff> {
    visit.note_body(has_length, |name| headers.get(header_name(name)).map(HeaderValue::as_bytes))
}

/// Calls [`Visit::leave`] for `response`, and applies the result. If the body may be a stream,
/// call [`note_body`] first.
pub async fn leave<B: From<String>>(visit: &Visit, mut response: Response<B>) -> Response<B> {
    drop(note_body(visit, true, response.headers()));
    let leaving = visit.leave(response.status().as_u16(), response.extensions().get());
    edit(leaving.await, &mut response);
    response
}

/// The response for the exit of an [`Answer`](super::Answer).
pub fn respond<B: From<String>>(exit: Exit) -> Response<B> {
    let mut response = Response::new(String::new().into());
    edit(exit, &mut response);
    response
}

/// The response that stands for `error`, which goes into its extensions.
pub fn refuse<B: From<String>>(error: &Error) -> Response<B> {
    respond(error.into())
}

/// Applies `exit` to `response`.
pub fn edit<B: From<String>>(exit: Exit, response: &mut Response<B>) {
    if let Some(error) = exit.error() {
        response.extensions_mut().clear();
        response.extensions_mut().insert(error.clone());
    }
    let mut status = response.status();
    if let Some(body) = exit.apply(&mut (&mut status, response.headers_mut())) {
        (*response.status_mut(), *response.body_mut()) = (status, body.into());
    }
}

impl Head for (&mut StatusCode, &mut HeaderMap) {
    fn set_status(&mut self, status: u16) {
        *self.0 = StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    }

    fn values(&self, name: &'static str) -> impl Iterator<Item = &[u8]> {
        self.1.get_all(header_name(name)).into_iter().map(HeaderValue::as_bytes)
    }

    fn names(&self) -> impl Iterator<Item = impl AsRef<str>> {
        self.1.keys()
    }

    fn append(&mut self, name: &'static str, value: Cow<'static, str>) {
        let value = match value {
            Cow::Borrowed(value) => Ok(HeaderValue::from_static(value)),
            Cow::Owned(value) => HeaderValue::try_from(value),
        };
        if let (name, Ok(mut value)) = (header_name(name), value) {
            value.set_sensitive(name == SET_COOKIE);
            self.1.append(name, value);
        }
    }

    fn remove(&mut self, name: &str) {
        self.1.remove(name);
    }

    fn clear(&mut self) {
        self.1.clear();
    }
}

/// Those of every response need no parsing.
#[inline]
fn header_name(name: &'static str) -> HeaderName {
    match name {
        "cache-control" => CACHE_CONTROL,
        "content-type" => CONTENT_TYPE,
        "vary" => VARY,
        _ => HeaderName::from_static(name),
    }
}
