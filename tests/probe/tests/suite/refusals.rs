//! The app's hook for refusals.

use hallpass::adapter::{Request, http};
use hallpass::{Error, ErrorKind, Refused, Rendered, Require, Sessions};
use hallpass_memory::MemoryStore;
use hallpass_testkit::Client;
use hyper::Response;
use serde_json::{Value, json};

use crate::support::enter;

fn render(refused: &Refused) -> Option<Rendered> {
    Some(
        Rendered::json(json!({ "kind": refused.kind().name(), "path": refused.path() }))
            .status(422),
    )
}

fn sessions() -> Sessions {
    Sessions::builder(MemoryStore::new()).render_refusals(render).build().unwrap()
}

#[track_caller]
fn assert_json(response: &Response<String>, status: u16, kind: &str, path: &str) {
    let text = response.body();
    let body: Value = serde_json::from_str(text).expect(text);
    assert_eq!((response.status().as_u16(), body), (status, json!({ "kind": kind, "path": path })));
    let types: Vec<_> = response.headers().get_all("content-type").iter().collect();
    assert_eq!(types, ["application/json"]);
    assert_eq!(response.headers()["cache-control"], "no-store");
}

#[tokio::test]
async fn a_response_that_the_app_has_built_on_keeps_what_the_app_gave_it() {
    use axum::http::StatusCode;
    use axum::response::{Html, IntoResponse as _};
    fn own_page(response: axum::response::Response) -> axum::response::Response {
        let (mut head, _) = response.into_parts();
        head.headers.remove("content-type");
        (head, Html("<p>No")).into_response()
    }
    let error = || hallpass_axum::Error::from(Error::new(ErrorKind::Invalid, "no"));
    let router = axum::Router::new()
        .route("/header", axum::routing::get(async move || ([("x-trace", "7")], error())))
        .route("/status", axum::routing::get(async move || (StatusCode::GONE, error())))
        .route("/body", axum::routing::get(async move || own_page(error().into_response())))
        .layer(hallpass_axum::SessionLayer::new(sessions()));
    let client = Client::new(router);
    let response = client.get("/header").await.unwrap();
    assert_json(&response, 422, "invalid", "/header");
    assert_eq!(response.headers()["x-trace"], "7");
    assert_json(&client.get("/status").await.unwrap(), 410, "invalid", "/status");
    let response = client.get("/body").await.unwrap();
    assert_eq!((response.status().as_u16(), response.body().as_str()), (400, "<p>No"));
}

/// An app's own type of error, which answers as the library's does.
#[derive(Debug)]
struct AppError(Error);

impl AppError {
    fn invalid() -> Self {
        Self(Error::new(ErrorKind::Invalid, "no"))
    }
}

impl std::fmt::Display for AppError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the app failed")
    }
}

impl std::error::Error for AppError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.0)
    }
}

impl poem::error::ResponseError for AppError {
    fn status(&self) -> hyper::StatusCode {
        self.0.status().try_into().unwrap()
    }

    fn as_response(&self) -> poem::Response {
        hallpass_poem::Error::from(self.0.clone()).as_response()
    }
}

impl actix_web::ResponseError for AppError {
    fn error_response(&self) -> actix_web::HttpResponse {
        hallpass_actix::Error::from(self.0.clone()).error_response()
    }
}

#[tokio::test]
async fn poem_renders_an_error_that_the_app_has_wrapped_or_made_a_response_of() {
    use poem::{Endpoint as _, EndpointExt as _};
    let fails = || poem::endpoint::make_sync(|_| Err::<(), _>(AppError::invalid()));
    let routes = poem::Route::new().at("/wrapped", fails()).at("/made", fails().to_response());
    let app = routes.with(hallpass_poem::SessionMiddleware::new(sessions()));
    for path in ["/wrapped", "/made"] {
        let response = app.get_response(poem::Request::builder().uri_str(path).finish()).await;
        assert_eq!(response.status(), 422);
        let body: Value = response.into_body().into_json().await.unwrap();
        assert_eq!(body, json!({ "kind": "invalid", "path": path }));
    }
    let without_hook = hallpass_poem::SessionMiddleware::new(Sessions::new(MemoryStore::new()));
    let outcome = fails().with(without_hook).call(poem::Request::default()).await;
    assert!(outcome.unwrap_err().is::<AppError>(), "`catch_error` further out must get it");
}

#[test]
fn actix_renders_a_wrapped_error_from_middleware() {
    use actix_web::dev::ServiceResponse;
    use actix_web::test::{TestRequest, init_service, try_call_service};
    let app = actix_web::App::new()
        .wrap_fn(|_, _| async { Err::<ServiceResponse, _>(AppError::invalid().into()) })
        .wrap(hallpass_actix::SessionMiddleware::new(sessions()));
    actix_web::rt::System::new().block_on(async {
        let (app, request) = (init_service(app).await, TestRequest::with_uri("/a").to_request());
        let response = try_call_service(&app, request).await.unwrap_err().error_response();
        assert_eq!(response.status(), 422);
        let body = actix_web::body::to_bytes(response.into_body()).await.unwrap();
        assert_eq!(body, json!({ "kind": "invalid", "path": "/a" }).to_string());
    });
}

#[tokio::test]
async fn what_http_does_not_allow_is_left_out() {
    let sessions = Sessions::builder(MemoryStore::new()).render_refusals(|_| {
        let rendered = Rendered::json("{}").status(99).header("x-a", "1\r\nx-b: 2");
        Some(rendered.header("x c", "1").header("", "1").header("Content-Length", "9"))
    });
    let visit = enter(&sessions.build().unwrap(), Request::new("GET", "/"), []);
    let error = visit.require(&Require::login()).await.unwrap_err();
    let response = http::leave(&visit, http::refuse::<String>(&error)).await;
    let mut names: Vec<_> = response.headers().keys().map(|name| name.as_str()).collect();
    names.sort();
    assert_eq!(
        (response.status().as_u16(), names),
        (401, vec!["cache-control", "content-type", "vary"])
    );
}
