//! The app's hook for refusals.

use hallpass::adapter::{Refusal, Request};
use hallpass::{Changes, Error, ErrorKind, Refused, Rendered, Require, Sessions};
use hallpass_memory::MemoryStore;
use hallpass_probe::{Framework, serve};
use hallpass_testkit::{Client, FailingStore};
use hyper::Response;
use serde_json::{Value, json};

use crate::support::sign_in;

fn render(refused: &Refused) -> Option<Rendered> {
    let (kind, path, to) = (refused.kind().name(), refused.path(), refused.login_url());
    match path {
        "/poll" => None,
        "/sensitive" => Some(Rendered::json("{}").status(404).header("Cache-Control", "private")),
        _ if refused.wants_html() => Some(Rendered::html(format!("<p>{kind} {}", to?))),
        _ => Some(Rendered::json(json!({ "kind": kind, "path": path }))),
    }
}

fn sessions() -> (Sessions, FailingStore) {
    let store = FailingStore::new(MemoryStore::new());
    (Sessions::builder(store.clone()).render_refusals(render).build().unwrap(), store)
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

#[tokio::test(flavor = "multi_thread")]
async fn the_hook_renders_every_refusal_on_every_framework() {
    use Framework::*;
    for framework in [Axum, Rocket, Warp, Actix, Hyper] {
        println!("{framework:?}");
        let (sessions, store) = sessions();
        let client = Client::connect(serve(framework, sessions, 0).await.unwrap());

        assert_json(&client.get("/me").await.unwrap(), 401, "no_login", "/me");
        let page = client.get("/me").header("accept", "text/html").await.unwrap();
        assert_eq!(page.status(), 303);
        assert_eq!(page.headers()["location"], "/login?next=%2Fme");
        assert_eq!(page.body(), "<p>no_login /login?next=%2Fme");
        let foreign = client.post("/logout").header("sec-fetch-site", "cross-site");
        assert_json(&foreign.await.unwrap(), 403, "cross_site", "/logout");
        // An error that the app made itself.
        assert_json(&client.post("/login").await.unwrap(), 400, "invalid", "/login");

        assert_eq!(client.get("/poll").await.unwrap().body(), "a login is needed\n");
        let hidden = client.get("/sensitive").header("accept", "text/html").await.unwrap();
        assert_eq!(hidden.status(), 404);
        assert_eq!(hidden.headers()["cache-control"], "private");
        assert!(!hidden.headers().contains_key("location"));

        client.post("/login?user=alice").await.unwrap();
        assert_json(&client.get("/admin").await.unwrap(), 403, "missing_role", "/admin");
        assert_json(&client.post("/form?token=x").await.unwrap(), 403, "form_token", "/form");

        store.set_down(true);
        for path in ["/me", "/optional", "/health"] {
            let outage = client.get(path).await.unwrap();
            assert_json(&outage, 503, "store", path);
            assert_eq!(outage.headers()["retry-after"], "1");
        }
        store.set_down(false);
        store.set_read_only(true);
        assert_json(&client.post("/logout").await.unwrap(), 503, "store", "/logout");
        assert_eq!(client.get("/me").await.unwrap().body(), "alice");
    }
}

#[tokio::test]
async fn the_hook_renders_the_refusals_of_guards() {
    use actix_web::{App, test, web};
    let (sessions, _) = sessions();
    let router = axum::Router::new()
        .route("/a", axum::routing::get(async || ()))
        .route_layer(hallpass_axum::RequireLayer::new(Require::login()))
        .layer(hallpass_axum::SessionLayer::new(sessions.clone()));
    assert_json(&Client::new(router).get("/a").await.unwrap(), 401, "no_login", "/a");

    let app = App::new()
        .route("/a", web::to(async || ""))
        .wrap(hallpass_actix::RequireMiddleware::new(Require::login()))
        .wrap(hallpass_actix::SessionMiddleware::new(sessions));
    let request = test::TestRequest::with_uri("/a").to_request();
    let body = test::call_and_read_body(&test::init_service(app).await, request).await;
    assert_eq!(body, r#"{"kind":"no_login","path":"/a"}"#);
}

#[tokio::test]
async fn a_response_that_the_app_has_built_on_keeps_what_the_app_gave_it() {
    use axum::http::StatusCode;
    let error = || hallpass_axum::Error::from(Error::new(ErrorKind::Invalid, "no"));
    let router = axum::Router::new()
        .route("/header", axum::routing::get(async move || ([("x-trace", "7")], error())))
        .route("/status", axum::routing::get(async move || (StatusCode::GONE, error())))
        .layer(hallpass_axum::SessionLayer::new(sessions().0));
    let client = Client::new(router);
    let response = client.get("/header").await.unwrap();
    assert_json(&response, 400, "invalid", "/header");
    assert_eq!(response.headers()["x-trace"], "7");
    assert_eq!(client.get("/status").await.unwrap().status(), 410);
}

/// An adapter of the release knows only `Refusal::from`.
#[tokio::test]
async fn an_adapter_that_knows_nothing_of_the_hook_serves_it() {
    let (sessions, store) = sessions();
    let cookie = sign_in(&sessions, "alice").await;
    let begin = |site: &str| {
        let headers = [("cookie", cookie.as_bytes()), ("sec-fetch-site", site.as_bytes())];
        sessions.begin(Request::new("POST", "/a"), headers)
    };
    let session = begin("none").session().await.unwrap();
    session.apply(Changes::new().insert("k", "text").unwrap()).await.unwrap();
    let unwritable = std::collections::BTreeMap::from([((), ())]);
    let mut errors = vec![
        begin("cross-site").check_origin().unwrap_err(),
        begin("none").require(&Require::role("admin")).await.unwrap_err(),
        session.verify_form_token("x").unwrap_err(),
        session.get::<u8>("k").unwrap_err(),
        session.insert("k", &unwritable).await.unwrap_err(),
        session.update("u", |_| unwritable.clone()).await.unwrap_err(),
        session.login("").await.unwrap_err(),
    ];
    store.set_down(true);
    let swallowed = begin("none");
    errors.push(swallowed.session().await.unwrap_err());
    errors.push(swallowed.finish(200).await.refusal().unwrap().clone());
    errors.push(sessions.revoke_user("alice").await.unwrap_err());
    for error in errors {
        let body = Refusal::from(&error).body;
        assert!(body.starts_with(&format!(r#"{{"kind":"{}""#, error.kind().name())), "{body}");
    }
}

#[tokio::test]
async fn what_http_does_not_allow_is_left_out() {
    let sessions = Sessions::builder(MemoryStore::new()).render_refusals(|_| {
        let rendered = Rendered::json("{}").status(99).header("x-a", "1\r\nx-b: 2");
        Some(rendered.header("x c", "1").header("", "1").header("Content-Length", "9"))
    });
    let visit = sessions.build().unwrap().begin(Request::new("GET", "/"), []);
    let refusal = Refusal::from(&visit.require(&Require::login()).await.unwrap_err());
    let names: Vec<_> = refusal.headers.iter().map(|(name, _)| *name).collect();
    assert_eq!((refusal.status, names), (401, vec!["cache-control", "content-type"]));
}

/// It has only to compile.
#[allow(dead_code, unused_imports)]
mod an_adapter_with_names_of_its_own {
    hallpass::adapter_types!();

    pub struct CurrentUser;
    pub struct Refused;
    pub struct Rendered;
}
