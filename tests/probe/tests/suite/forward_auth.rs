//! The answer to a proxy's forward authentication. The command's tests have the real proxies.

use std::time::Duration;

use hallpass::{Changes, Login, ProxyAnswer, Rendered, Require, Sessions};
use hallpass_memory::MemoryStore;
use hallpass_testkit::{FailingStore, ManualClock, sign_in};

async fn ask(sessions: &Sessions, line: &str, more: &[(&str, &str)]) -> ProxyAnswer {
    let (method, uri) = line.split_once(' ').unwrap();
    let usual = [
        ("x-forwarded-method", method),
        ("x-forwarded-uri", uri),
        ("x-forwarded-host", "app.example"),
    ];
    sessions.forward_auth(usual.iter().chain(more).copied(), None, &Require::login()).await
}

fn header<'a>(answer: &'a ProxyAnswer, name: &str) -> Option<&'a str> {
    answer.headers.iter().find(|it| it.0 == name).map(|it| &*it.1)
}

// spec: FWD-1, FWD-2.1, FWD-3.1, FWD-3.2, FWD-5
#[tokio::test]
async fn the_clients_request_is_judged_and_its_user_stays_text() {
    let store = FailingStore::new(MemoryStore::new());
    let sessions = Sessions::new(store.clone());
    let login = Login::new("zoë\r\nx: 1").roles(["a,b", "c d"]);
    let cookie = sign_in(&sessions, login, Changes::new()).await.unwrap();
    let own = ("cookie", &*cookie);
    let answer = ask(&sessions, "POST /a", &[own, ("origin", "https://app.example")]).await;
    let named = ["user", "roles", "actor"].map(|it| header(&answer, &format!("x-hallpass-{it}")));
    assert_eq!(named, [Some("zo%C3%AB%0D%0Ax:%201"), Some("a%2Cb,c%20d"), Some("")]);

    let sibling = ("origin", "https://blog.app.example");
    for (line, headers, status) in [
        ("GET /a", &[own, sibling][..], 200),
        ("POST /a", &[own, sibling], 403),
        ("GET /a", &[own, sibling, ("sec-websocket-version", "13")], 403),
        ("GET /a", &[], 401),
        ("GET /a?b=1", &[("accept", "text/html")], 303),
        ("GET /a/%2e%2e/b", &[own], 400),
        ("GET a", &[own], 400),
        ("GET /a", &[own, ("X_Hallpass.User", "root")], 400),
        ("GET /a", &[own, ("x-forwarded-method", "POST")], 500),
    ] {
        let answer = ask(&sessions, line, headers).await;
        assert_eq!(
            (answer.status, header(&answer, "x-hallpass-user").is_some()),
            (status, status == 200),
            "{line}"
        );
        assert_eq!(
            header(&answer, "location"),
            (status == 303).then_some("/login?next=%2Fa%3Fb%3D1")
        );
        let answer =
            ask(&sessions, line, &[headers, &[("x-hallpass-proxy", "nginx")]].concat()).await;
        let told =
            header(&answer, "x-hallpass-status").map(|it| (answer.status, it.parse().unwrap()));
        assert_eq!(told, (status != 200).then_some((401, status)));
    }
    assert_eq!(sessions.forward_auth([own], None, &Require::login()).await.status, 500);
    store.set_down(true);
    assert_eq!(ask(&sessions, "GET /", &[own]).await.status, 503);
}

// spec: FWD-1
#[tokio::test]
async fn a_path_that_the_proxy_routes_to_another_realm_is_refused() {
    let choose = |_: &str, path: &str| path.starts_with("/admin/").to_string();
    let sessions = Sessions::builder(MemoryStore::new()).realm_for(choose).build().unwrap();
    for path in ["//admin/x", "/./admin/", "/%61dmin/x", "/admin%2f.", "/admin/", "/a//b"] {
        let expected = if ["/admin/", "/a//b"].contains(&path) { 401 } else { 400 };
        assert_eq!(ask(&sessions, &format!("GET {path}"), &[]).await.status, expected, "{path}");
    }
}

// spec: FWD-2.2
#[tokio::test]
async fn no_hook_can_turn_a_refusal_into_a_pass() {
    let builder = Sessions::builder(MemoryStore::new());
    let sessions =
        builder.render_refusals(|_| Some(Rendered::html("Sorry").status(200))).build().unwrap();
    for headers in [&[][..], &[("sec-fetch-site", "cross-site")]] {
        let answer = ask(&sessions, "POST /", headers).await;
        assert_eq!((answer.status, &*answer.body), (403, "Sorry"));
    }
}

// spec: FWD-4.1, FWD-4.2
#[tokio::test]
async fn it_counts_as_activity_and_renews_the_cookie_but_not_for_a_stream() {
    let clock = ManualClock::new();
    let sessions = Sessions::builder(MemoryStore::new()).clock(clock.clone()).build().unwrap();
    let cookie = sign_in(&sessions, "alice", Changes::new()).await.unwrap();
    for stream in [("accept", "text/event-stream"), ("sec-websocket-version", "13")] {
        clock.advance(Duration::from_mins(20));
        let answer = ask(&sessions, "GET /", &[("cookie", &cookie), stream]).await;
        assert_eq!((answer.status, header(&answer, "set-cookie")), (200, None));
    }
    let leftover = format!("{cookie}; __Host-guest-session=x");
    let answer = ask(&sessions, "GET /", &[("cookie", &leftover)]).await;
    let cookies = Vec::from_iter(answer.headers.iter().filter(|it| it.0 == "set-cookie"));
    assert!(cookies.len() == 1 && cookies[0].1.starts_with("__Host-session="));
}
