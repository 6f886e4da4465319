//! Editing actix-web's responses.

use std::borrow::Cow;

use actix_web::HttpResponse;
use actix_web::body::{BodyStream, BoxBody, EitherBody, MessageBody};
use actix_web::dev::ResponseHead;
use actix_web::http::StatusCode;
use actix_web::http::header::{HeaderName, HeaderValue};
use futures_util::stream::{StreamExt as _, poll_fn};
use hallpass::adapter::{Cutoff, Exit, Head};

struct HeadOf<'a>(&'a mut ResponseHead);

pub(crate) fn edited<B>(exit: Exit, response: HttpResponse<B>) -> HttpResponse<EitherBody<B>> {
    let Some(error) = exit.error() else { return edited_in_place(exit, response) };
    // A new one, without the old one's flags, such as that of an upgrade.
    let mut response = HttpResponse::new(StatusCode::OK);
    response.extensions_mut().insert(error.clone());
    edited_in_place(exit, response).map_into_boxed_body().map_into_right_body()
}

pub(crate) fn edited_in_place<B>(
    exit: Exit,
    mut response: HttpResponse<B>,
) -> HttpResponse<EitherBody<B>> {
    match exit.apply(&mut HeadOf(response.head_mut())) {
        Some(body) => response.set_body(BoxBody::new(body)).map_into_right_body(),
        None => response.map_into_left_body(),
    }
}

pub(crate) fn until(cutoff: Cutoff, body: impl MessageBody + 'static) -> BoxBody {
    let mut body = body.boxed();
    BodyStream::new(poll_fn(move |cx| body.as_pin_mut().poll_next(cx)).take_until(cutoff)).boxed()
}

impl Head for HeadOf<'_> {
    fn set_status(&mut self, status: u16) {
        self.0.status = StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    }

    fn values(&self, name: &'static str) -> impl Iterator<Item = &[u8]> {
        self.0.headers.get_all(name).map(HeaderValue::as_bytes)
    }

    fn names(&self) -> impl Iterator<Item = impl AsRef<str>> {
        self.0.headers.keys()
    }

    fn append(&mut self, name: &'static str, value: Cow<'static, str>) {
        if let Ok(value) = HeaderValue::from_str(&value) {
            self.0.headers.append(HeaderName::from_static(name), value);
        }
    }

    fn remove(&mut self, name: &str) {
        self.0.headers.remove(name);
    }

    fn clear(&mut self) {
        self.0.headers.clear();
    }
}
