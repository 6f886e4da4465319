//! Refusals in the form that gRPC clients read. They take a text body for a damaged message.

use hallpass::Error;
use http::header::{CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE};
use http::{HeaderMap, HeaderValue, Response, StatusCode};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

const ESCAPED: &AsciiSet = &CONTROLS.add(b'%');

/// The content type to answer with, if the request is a gRPC call.
pub(crate) fn content_type(request: &HeaderMap) -> Option<&'static str> {
    let kind = request.get(CONTENT_TYPE)?.as_bytes();
    ["application/grpc-web-text", "application/grpc-web", "application/grpc"]
        .into_iter()
        .find(|known| kind.starts_with(known.as_bytes()))
}

pub(crate) fn code(error: &Error) -> i32 {
    match error.status() {
        400 => 3,        // INVALID_ARGUMENT
        303 | 401 => 16, // UNAUTHENTICATED
        403 => 7,        // PERMISSION_DENIED
        409 | 413 => 8,  // RESOURCE_EXHAUSTED
        503 => 14,       // UNAVAILABLE
        _ => 13,         // INTERNAL
    }
}

/// Turns a response that stands for an error into one with a gRPC status and no body.
pub(crate) fn translate<B: From<String>>(response: &mut Response<B>, content_type: &'static str) {
    let Some(error) = response.extensions().get::<Error>() else { return };
    let (code, message) = (code(error), utf8_percent_encode(error.message(), ESCAPED).to_string());
    *response.status_mut() = StatusCode::OK;
    *response.body_mut() = String::new().into();
    let headers = response.headers_mut();
    headers.remove(CONTENT_LENGTH);
    headers.remove(CONTENT_ENCODING);
    headers.insert(CONTENT_TYPE, HeaderValue::from_static(content_type));
    headers.insert("grpc-status", code.into());
    if let Ok(message) = HeaderValue::try_from(message) {
        headers.insert("grpc-message", message);
    }
}
