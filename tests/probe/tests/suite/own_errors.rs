//! A session's error in a handler that returns its framework's own.

use hallpass::{Error, ErrorKind};

macro_rules! status_in {
    ($adapter:ident, $error:ty, $status:expr) => {
        for (kind, expected) in
            [(ErrorKind::NoLogin, 401), (ErrorKind::MissingRole, 403), (ErrorKind::Store, 503)]
        {
            let call = || Err::<(), _>(Error::new(kind, "no"));
            let handler = || -> Result<(), $error> { Ok(call().map_err($adapter::Error)?) };
            let status: fn($error) -> u16 = $status;
            assert_eq!(status(handler().unwrap_err()), expected, stringify!($error));
        }
    };
}

#[test]
fn one_map_err_keeps_the_status() {
    use axum::response::{ErrorResponse, IntoResponse as _};

    status_in!(hallpass_axum, ErrorResponse, |it| Err::<(), _>(it).into_response().status().into());
    status_in!(hallpass_actix, actix_web::Error, |it| it.error_response().status().into());
    status_in!(hallpass_poem, poem::Error, |it| it.status().into());
    status_in!(hallpass_rocket, rocket::http::Status, |it| it.code);
    status_in!(hallpass_salvo, salvo_core::http::StatusError, |it| it.code.into());
    status_in!(hallpass_salvo, salvo_core::Error, |it| match it {
        salvo_core::Error::HttpStatus(it) => it.code.into(),
        _ => 0,
    });
}
