mod issuer;

use std::net::SocketAddr;
use std::sync::Arc;

use futures_util::future::join_all;
use hallpass_axum::Sessions;
use hallpass_memory::MemoryStore;
use hallpass_testkit::Client;
use serde_json::json;

use self::issuer::Issuer;
use crate::provider::{LOGOUT_EVENT, Provider};

/// Two servers of the app, on one store.
async fn start() -> (Arc<Issuer>, [SocketAddr; 2]) {
    let (issuer, store) = (Issuer::start().await, Arc::new(MemoryStore::new()));
    let server = || serve(&issuer, Sessions::new(store.clone()));
    let servers = [server().await, server().await];
    (issuer, servers)
}

async fn serve(issuer: &Issuer, sessions: Sessions) -> SocketAddr {
    let (url, back) = (issuer.url.clone(), "http://localhost/callback");
    let provider = Provider::discover(url, "shop".into(), "secret".into(), back).await.unwrap();
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(axum::serve(listener, crate::app(provider, sessions)).into_future());
    address
}

/// Goes to the provider, and gives the path that it sends the browser back to.
async fn leave(browser: &Client, issuer: &Issuer) -> String {
    let follow = async |client: &Client, path: &str, origin: &str| {
        let response = client.get(path).await.unwrap();
        response.headers()["location"].to_str().unwrap().strip_prefix(origin).unwrap().to_owned()
    };
    let provider = Client::connect(issuer.url["http://".len()..].parse().unwrap());
    follow(&provider, &follow(browser, "/login", &issuer.url).await, "http://localhost").await
}

async fn sign_in(server: SocketAddr, issuer: &Issuer) -> Client {
    let browser = Client::connect(server);
    assert_eq!(browser.get(&leave(&browser, issuer).await).await.unwrap().status(), 303);
    browser
}

#[tokio::test]
async fn an_answer_counts_once_and_only_in_the_browser_that_asked() {
    let (issuer, [server, _]) = start().await;
    let (own, other) = (Client::connect(server), Client::connect(server));
    let back = leave(&own, &issuer).await;
    for (browser, status) in [(&other, 400), (&own, 303), (&own, 400)] {
        assert_eq!(browser.get(&back).await.unwrap().status(), status);
    }
}

#[tokio::test]
async fn twenty_requests_on_two_servers_refresh_once() {
    let (issuer, [first, second]) = start().await;
    let tabs = [sign_in(first, &issuer).await, Client::connect(second)];
    tabs[1].set_cookie(&format!("__Host-session={}", tabs[0].cookie("__Host-session").unwrap()));
    for answer in join_all((0..20).map(|n| tabs[n % 2].get("/").into_future())).await {
        assert_eq!(answer.unwrap().body(), "alice@example.com");
    }
    assert_eq!(issuer.refreshes.lock().unwrap().len(), 1);
}

#[tokio::test]
async fn a_logout_token_ends_its_own_login_and_a_forged_one_none() {
    let (issuer, [first, second]) = start().await;
    let browsers = [sign_in(first, &issuer).await, sign_in(first, &issuer).await];
    let events = json!({LOGOUT_EVENT: {}});
    for (seed, claims, expected) in [
        (2, json!({"sid": "0", "events": events}), [400, 200, 200]),
        (1, json!({"sid": "0"}), [400, 200, 200]),
        (1, json!({"sid": "0", "events": events, "nonce": "n"}), [400, 200, 200]),
        (1, json!({"sid": "0", "events": events, "aud": "another app"}), [400, 200, 200]),
        (1, json!({"sid": "0", "events": events}), [200, 401, 200]),
        (1, json!({"events": events}), [200, 401, 401]),
    ] {
        let token = issuer.sign(seed, claims);
        let logout =
            Client::connect(second).post("/back-channel").form([("logout_token", &*token)]);
        let mut statuses = Vec::new();
        for call in [logout, browsers[0].get("/"), browsers[1].get("/")] {
            statuses.push(call.await.unwrap().status().as_u16());
        }
        assert_eq!(statuses, expected);
    }
}

#[tokio::test]
async fn a_new_key_is_fetched_and_forged_tokens_share_their_fetches() {
    let (issuer, [first, second]) = start().await;
    let log_out = async |seed| {
        let token = issuer.sign(seed, json!({"sid": "0", "events": {LOGOUT_EVENT: {}}}));
        let call = Client::connect(second).post("/back-channel");
        call.form([("logout_token", &*token)]).await.unwrap().status().as_u16()
    };
    issuer.key.lock().unwrap().1 = 0;
    assert_eq!(join_all((0..20).map(|_| log_out(9))).await, [400; 20]);
    assert!((1..=2).contains(&issuer.key.lock().unwrap().1));

    issuer.key.lock().unwrap().0 = 2;
    let browser = sign_in(first, &issuer).await;
    assert_eq!([log_out(2).await, log_out(1).await], [200, 400]);
    assert_eq!(browser.get("/").await.unwrap().status(), 401);
}

#[tokio::test]
async fn a_refused_refresh_token_leads_to_a_new_login() {
    let (issuer, [server, _]) = start().await;
    let browser = sign_in(server, &issuer).await;
    issuer.refreshes.lock().unwrap().push("0".into());
    assert_eq!(browser.get("/").await.unwrap().headers()["location"], "/login");
    assert_eq!(browser.get("/").await.unwrap().status(), 401);
    browser.get(&leave(&browser, &issuer).await).await.unwrap();
    assert_eq!(browser.get("/").await.unwrap().body(), "alice@example.com");
}

#[tokio::test]
async fn a_user_is_a_subject_of_one_issuer_and_gets_nobody_elses_details() {
    let (issuer, sessions) = (Issuer::start().await, Sessions::new(MemoryStore::new()));
    let browser = sign_in(serve(&issuer, sessions.clone()).await, &issuer).await;
    assert_eq!(sessions.list(format!("{}#alice", issuer.url)).await.unwrap().len(), 1);
    *issuer.subject.lock().unwrap() = "mallory";
    assert_eq!(browser.get("/").await.unwrap().status(), 502);
}
