//! What stands between the session layer and a handler: other middleware, or a second layer.

use std::time::Duration;

use axum::Router;
use axum::middleware::{Next, from_fn};
use axum::routing::{any, post};
use hallpass::Sessions;
use hallpass_axum::{Passive, Session, SessionLayer, SignedIn};
use hallpass_memory::MemoryStore;
use hallpass_testkit::{Client, FailingStore, ManualClock};

const A_WHILE: Duration = Duration::from_mins(20);
const MEND: &str = "give both a clone of one `Sessions`";

fn sessions() -> Sessions {
    Sessions::new(MemoryStore::new())
}

fn logging_in() -> Router {
    Router::new().route("/login", post(async |it: Session| it.login("alice").await.unwrap()))
}

/// A site whose middleware takes the session, but for `/bare`.
fn with_middleware() -> (Client, ManualClock, FailingStore) {
    let (clock, store) = (ManualClock::new(), FailingStore::new(MemoryStore::new()));
    let sessions = Sessions::builder(store.clone()).clock(clock.clone()).build().unwrap();
    let expiry = async |user: SignedIn| user.session().expires_at().unwrap().to_string();
    let slow = clock.clone();
    let app = logging_in()
        .route("/poll/{id}", any(async |_: Passive<SignedIn>| ()))
        .route("/page", any(async |_: SignedIn| ()))
        .route("/static", any(async || ()))
        .layer(from_fn(async |_: Session, request, next: Next| next.run(request).await))
        .route("/bare", any(expiry))
        .route("/slow", any(async move |_: SignedIn| slow.advance(Duration::from_mins(4))))
        .layer(SessionLayer::new(sessions));
    (Client::new(app), clock, store)
}

// spec: LIFE-13
#[tokio::test]
async fn a_passive_handler_wins_over_middleware_that_takes_the_session() {
    let (client, clock, _) = with_middleware();
    let rounds = [("/poll/1", 401), ("/page", 200), ("/static", 200), ("/bare", 200)];
    for (path, later) in rounds.into_iter().cycle().take(8).chain([("/poll/2", 401)]) {
        client.post("/login").await.unwrap();
        clock.advance(A_WHILE);
        assert_eq!(client.get(path).await.unwrap().status(), 200, "{path}");
        clock.advance(A_WHILE);
        assert_eq!(client.get("/poll/1").await.unwrap().status(), later, "after {path}");
    }
}

// spec: LIFE-13
#[tokio::test]
async fn a_poll_by_post_counts_only_until_its_route_is_known() {
    let (client, clock, _) = with_middleware();
    client.post("/login").await.unwrap();
    for expected in [200, 200, 401] {
        clock.advance(A_WHILE);
        assert_eq!(client.post("/poll/1").await.unwrap().status(), expected);
    }
}

// spec: LIFE-13
#[tokio::test]
async fn a_session_does_not_idle_out_under_a_slow_route_that_is_new() {
    let (client, clock, _) = with_middleware();
    client.post("/login").await.unwrap();
    clock.advance(Duration::from_mins(27));
    client.get("/slow").await.unwrap();
    assert_eq!(client.get("/page").await.unwrap().status(), 200);
}

// spec: LIFE-2, LIFE-13
#[tokio::test]
async fn a_known_route_costs_one_call_and_a_new_one_tells_the_same_expiry() {
    let (client, clock, store) = with_middleware();
    client.post("/login").await.unwrap();
    clock.advance(Duration::from_mins(5));
    let first = client.get("/bare").await.unwrap().into_body();
    assert_eq!(client.get("/bare").await.unwrap().into_body(), first);
    for path in ["/poll/1", "/page", "/static", "/bare"] {
        client.get(path).await.unwrap();
        store.calls();
        client.get(path).await.unwrap();
        assert_eq!(store.calls(), 1, "{path}");
    }
}

// spec: HTTP-20
#[tokio::test]
async fn a_second_layer_with_other_sessions_or_another_realm_is_a_misuse() {
    let outer = sessions();
    for inner in [sessions(), outer.in_realm("admin").unwrap()] {
        let layers = [&inner, &outer].map(|it| SessionLayer::new(it.clone()));
        let app = layers.into_iter().fold(logging_in(), Router::layer);
        let response = Client::new(app).post("/login").await.unwrap();
        assert!(response.status() == 500 && response.body().contains(MEND), "{response:?}");
        assert_eq!(inner.count().await.unwrap() + outer.count().await.unwrap(), 0);
    }
}

// spec: HTTP-20
#[tokio::test]
async fn so_it_is_on_warp() {
    use hallpass_warp::{Gate, Session, gate, protect};
    use warp::Filter as _;
    let login = gate(&sessions())
        .then(|gate: Gate| gate.run(async |it: Session| Ok(it.login("a").await.map(|()| "in")?)));
    let response = warp::test::request().reply(&protect(&sessions(), login)).await;
    assert!(response.status() == 500 && !response.headers().contains_key("set-cookie"));
    assert!(String::from_utf8_lossy(response.body()).contains(MEND));
}

// spec: HTTP-20
#[test]
fn so_it_is_on_actix() {
    use actix_web::test::{TestRequest, call_and_read_body, init_service};
    let layer = || hallpass_actix::SessionMiddleware::new(sessions());
    actix_web::rt::System::new().block_on(async {
        let app = init_service(actix_web::App::new().wrap(layer()).wrap(layer())).await;
        let body = call_and_read_body(&app, TestRequest::get().to_request()).await;
        assert!(String::from_utf8_lossy(&body).contains(MEND));
    });
}

// spec: HTTP-20
#[tokio::test]
async fn so_it_is_on_poem() {
    use poem::{Endpoint as _, EndpointExt as _};
    let layer = || hallpass_poem::SessionMiddleware::new(sessions());
    let app = poem::Route::new().with(layer()).with(layer());
    let body = app.get_response(poem::Request::default()).await.into_body();
    assert!(body.into_string().await.unwrap().contains(MEND));
}
