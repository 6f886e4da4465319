//! What is particular to each adapter, through its framework's own test client.

use hallpass::{Changes, Login, Sessions};
use hallpass_memory::MemoryStore;

/// Sessions that need the peer's address, which no test client gives.
fn misconfigured() -> Sessions {
    let mut settings = hallpass::Settings::default();
    settings.on_address_mismatch = hallpass::OnMismatch::Reject;
    Sessions::builder(MemoryStore::new()).settings(settings).build().unwrap()
}

async fn with_admin() -> (Sessions, String, String) {
    let sessions = Sessions::new(MemoryStore::new());
    let (login, data) = (Login::new("root").roles(["admin"]), Changes::new());
    let admin = hallpass_testkit::sign_in(&sessions, login, data).await.unwrap();
    let user = crate::support::sign_in(&sessions, "alice").await;
    (sessions, admin, user)
}

mod on_axum {
    use axum::Router;
    use axum::body::{Body, to_bytes};
    use axum::extract::FromRequestParts as _;
    use axum::extract::ws::WebSocketUpgrade;
    use axum::http::Request;
    use axum::routing::get;
    use futures_util::StreamExt;
    use hallpass_axum::{Require, RequireLayer, Session, SessionLayer, SignedIn};
    use tokio_tungstenite::tungstenite::client::IntoClientRequest;
    use tower_service::Service;

    use super::*;

    async fn get_from(app: &Router, path: &str, cookie: &str) -> (u16, String) {
        let request = Request::get(path).header("cookie", cookie).header("accept", "text/html");
        let (head, body) =
            app.clone().call(request.body(Body::empty()).unwrap()).await.unwrap().into_parts();
        let body = to_bytes(body, 1000).await.unwrap();
        let text = head.headers.get("location").map_or(&body[..], |location| location.as_bytes());
        (head.status.as_u16(), String::from_utf8_lossy(text).into())
    }

    // spec: HTTP-6
    #[tokio::test]
    async fn a_whole_router_can_require_a_role() {
        let (sessions, admin, user) = with_admin().await;
        let inner = Router::new()
            .route("/users", get(async || "all"))
            .route_layer(RequireLayer::new(Require::role("admin")));
        let app = Router::new().nest("/admin", inner.layer(SessionLayer::new(sessions)));
        assert_eq!(get_from(&app, "/admin/users", &admin).await, (200, "all".into()));
        assert_eq!(get_from(&app, "/admin/users", &user).await.0, 403);
        assert_eq!(
            get_from(&app, "/admin/users", "").await,
            (303, "/login?next=%2Fadmin%2Fusers".into())
        );
    }

    // spec: LIFE-13
    #[tokio::test]
    async fn a_passive_handler_stays_passive_under_a_require_layer() {
        let clock = hallpass_testkit::ManualClock::new();
        let sessions = Sessions::builder(MemoryStore::new()).clock(clock.clone()).build().unwrap();
        let app = Router::new()
            .route("/poll", get(async |_: hallpass_axum::Passive<SignedIn>| ()))
            .route("/page", get(async || ()))
            .route_layer(RequireLayer::new(Require::login()))
            .layer(SessionLayer::new(sessions.clone()));
        for (path, later) in [("/poll", 303), ("/page", 200)] {
            let cookie = crate::support::sign_in(&sessions, "alice").await;
            for expected in [200, later] {
                clock.advance(std::time::Duration::from_secs(20 * 60));
                assert_eq!(get_from(&app, path, &cookie).await.0, expected, "{path}");
            }
        }
    }

    // spec: LIFE-2
    #[tokio::test]
    async fn a_layer_that_is_added_twice_acts_once() {
        let layer = SessionLayer::new(with_admin().await.0);
        let first_write = async |session: Session, request, next: axum::middleware::Next| {
            session.insert("k", &1).await.unwrap();
            next.run(request).await
        };
        let login = get(async |session: Session| session.login("alice").await.unwrap());
        let mut app = Router::new()
            .route("/", login)
            .layer(layer.clone())
            .layer(axum::middleware::from_fn(first_write))
            .layer(layer);
        let response = app.call(Request::new(Body::empty())).await.unwrap();
        assert_eq!(response.headers().get_all("set-cookie").iter().count(), 1);
    }

    // spec: BIND-5
    #[tokio::test]
    async fn a_missing_layer_or_peer_address_says_how_to_mend_it() {
        let app = Router::new()
            .route("/", get(async |_: Session| ()))
            .route("/maybe", get(async |_: Option<SignedIn>| ()));
        for path in ["/", "/maybe"] {
            let (status, text) = get_from(&app, path, "").await;
            assert!(
                status == 500
                    && text.contains(".layer(SessionLayer::new(sessions))")
                    && text.contains("two versions of hallpass"),
                "{text}"
            );
        }
        let app = app.layer(SessionLayer::new(misconfigured()));
        for path in ["/", "/maybe"] {
            let (status, text) = get_from(&app, path, "").await;
            assert!(
                status == 500 && text.contains("into_make_service_with_connect_info"),
                "{text}"
            );
        }
    }

    // spec: HTTP-20
    #[tokio::test]
    async fn a_streamed_page_has_its_user_only_if_it_asked_before_its_head_left() {
        let page = async |request: axum::extract::Request| {
            let (mut parts, _) = request.into_parts();
            if parts.uri.query() == Some("early") {
                Session::from_request_parts(&mut parts, &()).await.unwrap();
            }
            axum::body::Body::from_stream(futures_util::stream::once(async move {
                let late = Session::from_request_parts(&mut parts, &()).await;
                Ok::<_, hallpass_axum::Error>(late.map_or_else(
                    |it| it.kind().name().into(),
                    |it| it.user().unwrap().id().to_owned(),
                ))
            }))
        };
        let sessions = Sessions::new(MemoryStore::new());
        let cookie = crate::support::sign_in(&sessions, "alice").await;
        let app = Router::new().route("/", get(page)).layer(SessionLayer::new(sessions));
        assert_eq!(get_from(&app, "/?early", &cookie).await.1, "alice");
        assert_eq!(get_from(&app, "/", &cookie).await.1, "misuse");
    }

    // spec: LIFE-15, HTTP-11
    #[tokio::test]
    async fn a_websocket_ends_with_its_session() {
        let (sessions, _, cookie) = with_admin().await;
        let socket = async |user: SignedIn, upgrade: WebSocketUpgrade| {
            upgrade.on_upgrade(async move |_socket| user.session().ended().await.unwrap())
        };
        let app = Router::new().route("/", get(socket)).layer(SessionLayer::new(sessions.clone()));
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        tokio::spawn(axum::serve(listener, app).into_future());
        let connect = |origin: &str| {
            let mut request = format!("ws://{address}/").into_client_request().unwrap();
            request.headers_mut().insert("cookie", cookie.parse().unwrap());
            request.headers_mut().insert("origin", origin.parse().unwrap());
            tokio_tungstenite::connect_async(request)
        };
        assert!(connect("https://other.example").await.unwrap_err().to_string().contains("403"));
        let (mut socket, _) = connect(&format!("http://{address}")).await.unwrap();
        let within = |millis| std::time::Duration::from_millis(millis);
        tokio::time::timeout(within(200), socket.next()).await.unwrap_err();
        sessions.revoke_user("alice").await.unwrap();
        let last = tokio::time::timeout(within(5000), socket.next()).await.unwrap();
        assert!(last.is_none_or(|message| message.is_err()));
    }
}

mod on_rocket {
    use hallpass_rocket::{Error, Session, SessionFairing, SignedIn};
    use rocket::http::{Cookie, CookieJar, Header};
    use rocket::local::asynchronous::Client;
    use rocket::{get, post, routes};

    use super::*;

    #[post("/login")]
    async fn login(session: Session, jar: &CookieJar<'_>) -> Result<(), Error> {
        jar.add(Cookie::new("theme", "dark"));
        Ok(session.login("alice").await?)
    }

    #[post("/logout")]
    async fn logout(session: Session) -> Result<(), Error> {
        Ok(session.logout().await?)
    }

    #[get("/me")]
    fn me(user: SignedIn) -> String {
        user.id().into()
    }

    #[get("/own")]
    fn own(_user: Option<SignedIn>) -> (rocket::http::Status, &'static str) {
        (rocket::http::Status::Unauthorized, "wrong password")
    }

    #[rocket::catch(default)]
    fn caught() -> &'static str {
        "caught"
    }

    #[post("/<_..>", rank = 1)]
    fn anything() -> &'static str {
        "reached"
    }

    fn app() -> rocket::Rocket<rocket::Build> {
        let config = rocket::Config {
            log_level: rocket::config::LogLevel::Off,
            ..rocket::Config::default()
        };
        rocket::custom(config).mount("/", routes![login, logout, me, own, anything])
    }

    #[tokio::test]
    async fn the_tracked_client_signs_in_and_out() {
        let client =
            Client::tracked(app().attach(SessionFairing::new(with_admin().await.0))).await.unwrap();
        client.post("/login").dispatch().await;
        assert_eq!(client.get("/me").dispatch().await.into_string().await.unwrap(), "alice");
        let foreign = client.post("/any").header(Header::new("Sec-Fetch-Site", "cross-site"));
        assert_eq!(
            foreign.dispatch().await.into_string().await.unwrap(),
            "cross-site request refused\n"
        );
        client.post("/logout").dispatch().await;
        assert_eq!(client.cookies().iter().map(Cookie::name).collect::<Vec<_>>(), ["theme"]);
        assert_eq!(client.get("/me").dispatch().await.status().code, 401);
    }

    // spec: HTTP-4
    #[tokio::test]
    async fn a_refusal_is_the_librarys_and_a_handlers_own_401_is_its_own() {
        for base in ["/", "/me"] {
            let app = app()
                .register(base, rocket::catchers![caught])
                .attach(SessionFairing::new(with_admin().await.0));
            let client = Client::untracked(app).await.unwrap();
            let navigate =
                |path| client.get(path).header(Header::new("Accept", "text/html")).dispatch();
            assert_eq!(navigate("/me").await.status().code, 303);
            assert_eq!(navigate("/own").await.into_string().await.unwrap(), "wrong password");
        }
    }

    // spec: HTTP-20
    #[tokio::test]
    async fn an_optional_login_hides_no_mistake_in_the_set_up() {
        let client = Client::untracked(app().attach(SessionFairing::new(misconfigured())));
        assert_eq!(client.await.unwrap().get("/own").dispatch().await.status().code, 500);
    }

    // spec: HTTP-20
    #[tokio::test]
    async fn a_second_fairing_acts_once_or_stops_the_launch() {
        let [first, other] = [0, 1].map(|_| SessionFairing::new(Sessions::new(MemoryStore::new())));
        let error = Client::tracked(app().attach(first.clone()).attach(other)).await.unwrap_err();
        assert!(matches!(error.kind(), rocket::error::ErrorKind::FailedFairings(_)));
        let client = Client::tracked(app().attach(first.clone()).attach(first)).await.unwrap();
        let login = client.post("/login").dispatch().await;
        assert_eq!(
            login.headers().get("set-cookie").filter(|it| it.contains("session")).count(),
            1
        );
    }

    #[tokio::test]
    async fn a_missing_fairing_stops_the_launch() {
        let error = Client::tracked(app()).await.unwrap_err();
        assert!(matches!(error.kind(), rocket::error::ErrorKind::SentinelAborts(_)));
    }
}

mod on_warp {
    use hallpass_warp::{Gate, Require, SignedIn, gate};
    use warp::Filter;

    use super::*;

    // spec: BIND-5
    #[tokio::test]
    async fn a_service_takes_the_peer_from_the_requests_extensions() {
        use tower_service::Service as _;
        let sessions = misconfigured();
        let mut service = warp::service(gate(&sessions).then(|gate: Gate| {
            gate.run(async |session: hallpass_warp::Session| {
                Ok(session.login("alice").await.map(|()| "in")?)
            })
        }));
        let request = warp::http::Request::new(String::new());
        assert_eq!(service.call(request.clone()).await.unwrap().status(), 500);
        let (mut request, peer) = (request, std::net::SocketAddr::from(([192, 0, 2, 1], 4711)));
        request.extensions_mut().insert(peer);
        assert_eq!(service.call(request).await.unwrap().status(), 200);
        assert_eq!(sessions.list("alice").await.unwrap()[0].address, Some(peer.ip()));
    }

    #[tokio::test]
    async fn a_refusal_does_not_fall_through_and_a_gate_checks_the_origin_by_itself() {
        let (sessions, admin, user) = with_admin().await;
        let guarded = warp::post().and(gate(&sessions)).then(|gate: Gate| {
            gate.run(async |user: SignedIn| {
                user.require(&Require::role("admin"))?;
                Ok("all")
            })
        });
        let app = guarded.or(warp::any().map(|| "fallback"));
        for (cookie, site, status) in [
            (&*admin, "none", 200),
            (&user, "none", 403),
            ("", "none", 401),
            (&admin, "cross-site", 403),
        ] {
            let request = warp::test::request()
                .method("POST")
                .header("cookie", cookie)
                .header("sec-fetch-site", site);
            assert_eq!(request.reply(&app).await.status(), status);
        }
    }
}

mod on_actix {
    use actix_web::dev::Service;
    use actix_web::test::{TestRequest, call_service, init_service, read_body};
    use actix_web::{App, web};
    use hallpass_actix::{Error, Require, RequireMiddleware, Session, SessionMiddleware};

    use super::*;

    #[tokio::test]
    async fn a_whole_scope_can_require_a_role() {
        let (sessions, admin, user) = with_admin().await;
        let scope = web::scope("/admin")
            .wrap(RequireMiddleware::new(Require::role("admin")))
            .route("", web::get().to(async || "all"));
        let app =
            init_service(App::new().service(scope).wrap(SessionMiddleware::new(sessions))).await;
        for (cookie, status) in [(&*admin, 200), (&user, 403), ("", 401)] {
            let request = TestRequest::with_uri("/admin").insert_header(("cookie", cookie));
            assert_eq!(call_service(&app, request.to_request()).await.status(), status);
        }
    }

    // spec: HTTP-20
    #[tokio::test]
    async fn an_optional_login_hides_no_mistake_in_the_set_up() {
        let app =
            App::new().route("/", web::to(async |_: Option<hallpass_actix::SignedIn>| "nobody"));
        let app = init_service(app.wrap(SessionMiddleware::new(misconfigured()))).await;
        assert_eq!(call_service(&app, TestRequest::default().to_request()).await.status(), 500);
    }

    // spec: HTTP-8
    #[tokio::test]
    async fn the_cookie_survives_an_inner_middlewares_error_and_a_missing_one_is_explained() {
        let login = || {
            web::to(async |session: Session| {
                Ok::<_, Error>(session.login("alice").await.map(|()| "in")?)
            })
        };
        let failing = App::new().route("/", login()).wrap_fn(|request, inner| {
            let handling = inner.call(request);
            async {
                handling.await.and(Err::<actix_web::dev::ServiceResponse, _>(
                    actix_web::error::ErrorBadGateway("late"),
                ))
            }
        });
        let twice = SessionMiddleware::new(with_admin().await.0);
        let app = init_service(failing.wrap(twice.clone()).wrap(twice)).await;
        let response =
            app.call(TestRequest::default().to_request()).await.unwrap_err().error_response();
        assert!(response.status() == 502 && response.headers().contains_key("set-cookie"));

        let app = init_service(App::new().route("/", login())).await;
        let text = read_body(call_service(&app, TestRequest::default().to_request()).await).await;
        assert!(String::from_utf8_lossy(&text).contains(".wrap(SessionMiddleware::new(sessions))"));
    }
}

mod on_poem {
    use hallpass_poem::{Session, SessionMiddleware, SignedIn};
    use poem::error::NotFoundError;
    use poem::{Endpoint, EndpointExt, Request, Route, handler};

    use super::*;

    #[handler]
    fn me(user: SignedIn) -> String {
        user.id().into()
    }

    #[handler]
    fn maybe(_user: Option<SignedIn>) {}

    #[handler]
    async fn panics(session: Session) {
        session.login("alice").await.unwrap();
        panic!("after the login");
    }

    /// As poem's test client sends it, without an original URI.
    async fn page(app: &impl Endpoint, path: &str) -> poem::Response {
        let request = Request::builder().uri_str(path).header("accept", "text/html");
        app.get_response(request.finish()).await
    }

    // spec: HTTP-4
    #[tokio::test]
    async fn a_refusal_leads_back_and_an_error_without_a_session_stays_an_error() {
        let app = Route::new()
            .at("/me", me)
            .with(SessionMiddleware::new(with_admin().await.0))
            .catch_error(async |_: NotFoundError| "the app's own page");
        assert_eq!(page(&app, "/me").await.header("location"), Some("/login?next=%2Fme"));
        let body = page(&app, "/nowhere").await.into_body();
        assert_eq!(body.into_string().await.unwrap(), "the app's own page");
    }

    // spec: HTTP-8
    #[tokio::test]
    async fn a_caught_panic_keeps_the_cookie() {
        let app = panics
            .with(poem::middleware::CatchPanic::new())
            .with(SessionMiddleware::new(with_admin().await.0));
        let response = page(&app, "/").await;
        assert!(response.status() == 500 && response.header("set-cookie").is_some());
    }

    // spec: HTTP-20
    #[tokio::test]
    async fn a_mistake_in_the_set_up_is_explained_and_an_optional_login_hides_none() {
        let text = page(&me, "/").await.into_body().into_string().await.unwrap();
        assert!(text.contains(".with(SessionMiddleware::new(sessions))"), "{text}");
        let app = maybe.with(SessionMiddleware::new(misconfigured()));
        assert_eq!(page(&app, "/").await.status(), 500);
    }
}

mod on_salvo {
    use hallpass_salvo::{Session, SignedIn, WithSessions};
    use hallpass_testkit::{Client, FailingStore};
    use salvo_core::conn::tcp::TcpAcceptor;
    use salvo_core::prelude::*;

    use super::*;

    #[handler]
    fn me(user: SignedIn) -> String {
        user.id().into()
    }

    #[handler]
    async fn bad_request(session: Session) -> StatusCode {
        session.login("alice").await.unwrap();
        StatusCode::BAD_REQUEST
    }

    #[handler]
    fn cors(response: &mut Response) {
        response.add_header("access-control-allow-origin", "*", true).unwrap();
    }

    fn router() -> Router {
        Router::new()
            .push(Router::with_path("me").get(me))
            .push(Router::with_path("bad").post(bad_request))
    }

    async fn client(service: Service) -> Client {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let client = Client::connect(listener.local_addr().unwrap());
        tokio::spawn(Server::new(TcpAcceptor::try_from(listener).unwrap()).serve(service));
        client
    }

    // spec: HTTP-4, HTTP-8
    #[tokio::test]
    async fn a_refusal_keeps_an_outer_hoops_headers_and_a_handlers_own_400_is_its_own() {
        let store = FailingStore::new(MemoryStore::new());
        let sessions = Sessions::new(store.clone());
        let client = client(Service::new(router()).hoop(cors).with_sessions(sessions)).await;
        let mut responses = vec![
            client.get("/me").header("accept", "text/html").await.unwrap(),
            client.post("/bad").header("sec-fetch-site", "cross-site").await.unwrap(),
            client.post("/bad").await.unwrap(),
            client.get("/me").await.unwrap(),
        ];
        store.set_down(true);
        responses.push(client.get("/me").await.unwrap());
        let statuses: Vec<_> = responses.iter().map(|it| it.status().as_u16()).collect();
        assert_eq!(statuses, [303, 403, 400, 200, 503]);
        assert!(responses.iter().all(|it| it.headers()["access-control-allow-origin"] == "*"));
    }

    #[handler]
    async fn not_found(session: Session, response: &mut Response) {
        let seen = session.update("lost", |n: Option<u8>| n.unwrap_or(0) + 1).await.unwrap();
        let name = session.user().map_or("guest".into(), |user| user.id().to_owned());
        response.render(format!("{name} is lost {seen}"));
    }

    #[tokio::test]
    async fn a_catcher_has_the_session_or_is_told_how_to_get_it() {
        let catcher = || salvo_core::catcher::Catcher::new(not_found);
        let sessions = Sessions::new(MemoryStore::new());
        let site = Service::new(router()).catcher(catcher()).with_sessions(sessions.clone());
        let browser = client(site).await;
        assert_eq!(browser.get("/nowhere").await.unwrap().body(), "guest is lost 1");
        assert_eq!(browser.post("/bad").await.unwrap().body(), "alice is lost 2");
        let page = browser.get("/nowhere").await.unwrap();
        assert_eq!((page.status().as_u16(), &**page.body()), (404, "alice is lost 3"));
        assert_eq!(page.headers()["cache-control"], "no-store");

        let site = Service::new(router()).with_sessions(sessions).catcher(catcher());
        let page = client(site).await.get("/nowhere").await.unwrap();
        assert!(page.body().contains("call `with_sessions` after `catcher`"), "{page:?}");
    }

    // spec: HTTP-20
    #[tokio::test]
    async fn other_sessions_beside_the_first_are_a_misuse() {
        let both = [0, 1].map(|_| Sessions::new(MemoryStore::new()));
        let site = both.into_iter().fold(Service::new(router()), Service::with_sessions);
        let response = client(site).await.post("/bad").await.unwrap();
        assert!(response.status() == 500 && response.body().contains("two session layers"));
    }

    #[tokio::test]
    async fn a_service_without_sessions_says_how_to_mend_it() {
        let response = client(Service::new(router())).await.get("/me").await.unwrap();
        assert!(response.status() == 500 && response.body().contains(".with_sessions(sessions)"));
    }
}
