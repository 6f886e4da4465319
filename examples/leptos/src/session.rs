//! Taking the session in a server function.

use axum::extract::FromRequestParts;
use axum::response::IntoResponse as _;
use hallpass_axum::Error;
use leptos::prelude::{ServerFnError, use_context};
use leptos_axum::ResponseOptions;

/// Use this in place of `leptos_axum::extract`, which answers every refusal with 500.
pub async fn extract<T: FromRequestParts<(), Rejection = Error>>() -> Result<T, ServerFnError> {
    leptos_axum::extract::<Result<T, Error>>().await?.map_err(refuse)
}

/// Gives the response the refusal's status and headers. Its details are not for the client.
pub fn refuse(error: impl Into<Error>) -> ServerFnError {
    let refusal = error.into().into_response();
    if let Some(options) = use_context::<ResponseOptions>() {
        options.set_status(refusal.status());
        for (name, value) in
            refusal.headers().iter().filter(|it| !it.0.as_str().starts_with("content-"))
        {
            options.insert_header(name.clone(), value.clone());
        }
    }
    ServerFnError::new(refusal.status())
}
