//! Editing Rocket's responses.

use std::borrow::Cow;
use std::io::{self, Cursor};
use std::pin::Pin;
use std::task::{Context, Poll};

use hallpass::adapter::{Cutoff, Exit, Head};
use rocket::Response;
use rocket::http::Status;
use rocket::response::Body;
use rocket::tokio::io::{AsyncRead, ReadBuf};

struct HeadOf<'a, 'r>(&'a mut Response<'r>);

struct Until<'r>(Cutoff, Body<'r>);

pub(crate) fn edit(exit: Exit, response: &mut Response<'_>) {
    if let Some(body) = exit.apply(&mut HeadOf(response)) {
        response.set_sized_body(body.len(), Cursor::new(body));
    }
}

pub(crate) fn respond(exit: Exit) -> Response<'static> {
    let mut response = Response::new();
    edit(exit, &mut response);
    response
}

pub(crate) fn end_at(cutoff: Cutoff, response: &mut Response<'_>) {
    let body = response.body_mut().take();
    let chunk = body.max_chunk_size();
    response.set_streamed_body(Until(cutoff, body));
    response.set_max_chunk_size(chunk);
}

impl AsyncRead for Until<'_> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        match Pin::new(&mut self.0).poll(cx) {
            Poll::Ready(()) => Poll::Ready(Ok(())),
            Poll::Pending => Pin::new(&mut self.1).poll_read(cx, buffer),
        }
    }
}

impl Head for HeadOf<'_, '_> {
    fn set_status(&mut self, status: u16) {
        self.0.set_status(Status::new(status));
    }

    fn values(&self, name: &'static str) -> impl Iterator<Item = &[u8]> {
        self.0.headers().get(name).map(str::as_bytes)
    }

    fn names(&self) -> impl Iterator<Item = impl AsRef<str>> {
        self.0.headers().iter().map(|header| header.name)
    }

    fn append(&mut self, name: &'static str, value: Cow<'static, str>) {
        self.0.adjoin_raw_header(name, value);
    }

    fn remove(&mut self, name: &str) {
        self.0.remove_header(name);
    }

    fn clear(&mut self) {
        *self.0 = Response::new();
    }
}
