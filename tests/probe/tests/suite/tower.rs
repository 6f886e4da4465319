//! What is particular to plain tower services. The conformance suite runs on hyper too.

use std::convert::Infallible;

use hallpass::{Changes, Login, Require, Sessions, Settings};
use hallpass_memory::MemoryStore;
use hallpass_testkit::{Client, FailingStore};
use hallpass_tower::{RequireLayer, Session, SessionLayer, extract};
use hyper::{Request, Response};
use tower::ServiceBuilder;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::trace::TraceLayer;

async fn sign_in_on_post(request: &Request<String>) -> Session {
    let session: Session = extract(request.extensions()).await.unwrap();
    if request.method() == "POST" {
        session.login("alice").await.unwrap();
    }
    session
}

// spec: HTTP-8
#[tokio::test]
async fn layers_that_change_the_body_fit_inside() {
    async fn panics(request: Request<String>) -> Result<Response<String>, Infallible> {
        sign_in_on_post(&request).await;
        panic!("on purpose")
    }
    let sessions = Sessions::new(MemoryStore::new());
    let plain = ServiceBuilder::new()
        .layer(SessionLayer::new(sessions.clone()))
        .layer(TraceLayer::new_for_http())
        .layer(CatchPanicLayer::new())
        .service_fn(panics);
    let on_axum = ServiceBuilder::new()
        .layer(hallpass_axum::SessionLayer::new(sessions))
        .layer(TraceLayer::new_for_http())
        .layer(CatchPanicLayer::new());
    let handler = async |request: axum::extract::Request| {
        panics(request.map(|_| String::new())).await.unwrap()
    };
    let router = axum::Router::new().route("/", axum::routing::post(handler)).layer(on_axum);
    for client in [Client::new(plain), Client::new(router)] {
        assert_eq!(client.post("/").await.unwrap().status(), 500);
        assert!(client.cookie("__Host-session").is_some());
    }
}

// spec: HTTP-8
#[tokio::test]
async fn an_inner_error_is_passed_on_unless_it_would_lose_a_cookie() {
    let sessions = Sessions::new(MemoryStore::new());
    let layer = SessionLayer::new(sessions.clone());
    let service = ServiceBuilder::new().layer(layer.clone()).layer(layer).service_fn(
        async |request: Request<String>| {
            let user = sign_in_on_post(&request).await.user();
            Err::<Response<String>, _>(format!("failed for {}", user.unwrap().id()))
        },
    );
    let client = Client::new(service);
    let response = client.post("/").await.unwrap();
    assert_eq!(response.status(), 500);
    assert_eq!(response.headers()["cache-control"], "no-store");
    assert_eq!(client.get("/").await.unwrap_err().to_string(), "failed for alice");
    assert_eq!(sessions.list("alice").await.unwrap()[0].address, Some([127, 0, 0, 1].into()));
}

#[tokio::test]
async fn a_grpc_call_is_refused_with_a_grpc_status() {
    let (store, mut settings) = (FailingStore::new(MemoryStore::new()), Settings::default());
    settings.bearer = true;
    let sessions = Sessions::builder(store.clone()).settings(settings).build().unwrap();
    let bearer = async |roles: &[&str]| {
        let login = Login::new("alice").roles(roles).bearer();
        hallpass_testkit::sign_in(&sessions, login, Changes::new()).await.unwrap()
    };
    let (user, admin) = (bearer(&[]).await, bearer(&["admin"]).await);
    let client = Client::new(
        ServiceBuilder::new()
            .layer(SessionLayer::new(sessions))
            .layer(RequireLayer::new(Require::role("admin")))
            .service_fn(async |_| Ok::<_, Infallible>(Response::new(String::from("served")))),
    );
    let call = |token: &str| {
        let call = client.post("/shop.Shop/Buy").header("authorization", token);
        call.header("content-type", "application/grpc+proto")
    };
    assert_eq!(call(&admin).await.unwrap().body(), "served");
    assert_eq!(client.post("/").await.unwrap().body(), "a login is needed\n");
    for (token, is_down, code) in [("", false, "16"), (&user, false, "7"), (&admin, true, "14")] {
        store.set_down(is_down);
        let response = call(token).await.unwrap();
        assert_eq!((response.status().as_u16(), response.body().as_str()), (200, ""));
        assert_eq!(response.headers()["grpc-status"], code);
        assert_eq!(response.headers()["content-type"], "application/grpc");
    }
}

#[tokio::test]
async fn a_missing_layer_says_how_to_mend_it() {
    let error = extract::<Session>(Request::new(()).extensions()).await.unwrap_err();
    assert!(error.message().contains(".layer(SessionLayer::new(sessions))"));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_failing_store_is_a_whole_store() {
    hallpass_testkit::store::check(FailingStore::new(MemoryStore::new())).await.unwrap();
}
