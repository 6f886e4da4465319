//! A body that is the service's or a refusal's, and can end with its session.

use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use hallpass::adapter::Cutoff;
use http_body::{Body, Frame, SizeHint};

pin_project_lite::pin_project! {
    /// The body of a response from this crate's layers: the inner service's, or a refusal's.
    #[derive(Debug)]
    pub struct ResponseBody<B> {
        #[pin]
        inner: Option<B>,
        text: Bytes,
        cutoff: Option<Cutoff>,
    }
}

impl<B> ResponseBody<B> {
    pub(crate) fn inner(body: B) -> Self {
        Self::until(body, None)
    }

    #[doc(hidden)]
    pub fn until(body: B, cutoff: Option<Cutoff>) -> Self {
        Self { inner: Some(body), text: Bytes::new(), cutoff }
    }
}

impl<B> From<String> for ResponseBody<B> {
    fn from(text: String) -> Self {
        Self { inner: None, text: text.into(), cutoff: None }
    }
}

/// An empty body, which layers further out need for answers of their own.
impl<B> Default for ResponseBody<B> {
    fn default() -> Self {
        String::new().into()
    }
}

impl<B: Body<Data = Bytes>> Body for ResponseBody<B> {
    type Data = Bytes;
    type Error = B::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, B::Error>>> {
        let mut this = self.project();
        if this.cutoff.as_mut().is_some_and(|cutoff| Pin::new(cutoff).poll(cx).is_ready()) {
            this.inner.set(None);
        }
        match this.inner.as_pin_mut() {
            Some(inner) => inner.poll_frame(cx),
            None if this.text.is_empty() => Poll::Ready(None),
            None => Poll::Ready(Some(Ok(Frame::data(std::mem::take(this.text))))),
        }
    }

    fn is_end_stream(&self) -> bool {
        self.inner.as_ref().map_or(self.text.is_empty(), B::is_end_stream)
    }

    fn size_hint(&self) -> SizeHint {
        let of_text = || SizeHint::with_exact(self.text.len() as u64);
        self.inner.as_ref().map_or_else(of_text, B::size_hint)
    }
}
