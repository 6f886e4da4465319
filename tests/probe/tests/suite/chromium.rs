//! Ordinary browsing, as Chromium really does it. `localhost` and `127.0.0.1` are two sites.

use axum::Router;
use axum::extract::Path;
use axum::response::{Html, Redirect};
use axum::routing::{get, post};
use hallpass_axum::{Error, SameSite, Session, SessionLayer, Sessions, Settings, SignedIn};
use hallpass_memory::MemoryStore;
use hallpass_servers::Browser;
use serde_json::json;

const ANDROID: &str =
    "Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Chrome/140.0.0.0 Mobile Safari/537.36";
const DESKTOP: &str =
    "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chrome/140.0.0.0 Safari/537.36";
/// The second way of passing a request on is what turns its mode into `same-origin`.
const WORKER: &str = "addEventListener('fetch', e => e.respondWith(
    e.request.url.includes('?copy') ? fetch(e.request, { cache: 'no-store' }) : fetch(e.request)))";

async fn login_form(session: Session) -> Result<Html<String>, Error> {
    let token = session.form_token().await?;
    Ok(Html(format!("<form method=post action=/login/{token}><button>Sign in</button></form>")))
}

async fn login(session: Session, Path(token): Path<String>) -> Result<Redirect, Error> {
    session.verify_form_token(&token)?;
    session.login("alice").await?;
    Ok(Redirect::to("/me"))
}

async fn visit(session: Session) -> Result<String, Error> {
    Ok(session.update("visits", |n: Option<u32>| n.unwrap_or(0) + 1).await?.to_string())
}

/// The site's address, and a blank page on another site.
async fn serve(change: impl FnOnce(&mut Settings)) -> (String, String) {
    let mut settings = Settings::default();
    change(&mut settings);
    let me = async |user: SignedIn| user.id().to_owned();
    let app = Router::new()
        .route("/blank", get(async || Html("<p>blank")))
        .route("/worker.js", get(async || ([("content-type", "text/javascript")], WORKER)))
        .route("/login", get(login_form))
        .route("/login/{token}", post(login))
        .route("/visit", get(visit))
        .route("/me", get(me).post(me))
        .layer(SessionLayer::new(
            Sessions::builder(MemoryStore::new()).settings(settings).build().unwrap(),
        ));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let port = listener.local_addr().unwrap().port();
    tokio::spawn(axum::serve(listener, app).into_future());
    (format!("http://127.0.0.1:{port}"), format!("http://localhost:{port}/blank"))
}

async fn page(browser: &Browser, url: String) -> String {
    browser.visit(&url).await;
    browser.text().await
}

async fn sign_in(browser: &Browser) {
    browser.submit("button").await;
    assert_eq!(browser.text().await, "alice");
}

async fn call_itself(browser: &Browser, agent: &str) {
    browser.devtools("Network.setUserAgentOverride", json!({ "userAgent": agent })).await;
}

async fn forget(browser: &Browser) {
    browser.devtools("Network.clearBrowserCookies", json!({})).await;
}

// spec: BIND-6, HTTP-15, DATA-6, HTTP-4, HTTP-16
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn ordinary_browsing_signs_nobody_out() {
    let browser = Browser::start(&[]).await;
    other_user_agents(&browser).await;
    other_sites(&browser).await;
    two_live_cookies(&browser).await;
    the_way_back(&browser).await;
    a_service_worker(&browser).await;
}

async fn other_user_agents(browser: &Browser) {
    let (site, _) = serve(|_| {}).await;
    call_itself(browser, ANDROID).await;
    browser.visit(&format!("{site}/login")).await;
    sign_in(browser).await;
    call_itself(browser, DESKTOP).await;
    assert_eq!(page(browser, format!("{site}/me")).await, "alice");

    call_itself(browser, "Mozilla/5.0 (Windows NT 10.0) Firefox/140.0").await;
    assert_eq!(browser.visit(&format!("{site}/me")).await, "/login");
    assert_eq!(browser.run("return fetch('/visit').then(r => r.text())").await, "1");
    call_itself(browser, ANDROID).await;
    assert_eq!(page(browser, format!("{site}/me")).await, "alice");
}

async fn other_sites(browser: &Browser) {
    for same_site in [SameSite::Strict, SameSite::Lax] {
        let (site, other) = serve(|s| s.cookie.same_site = same_site).await;
        forget(browser).await;
        browser.visit(&other).await;
        browser.follow(&format!("<a href={site}/login>a first visitor</a>")).await;
        sign_in(browser).await;
        assert_eq!(page(browser, format!("{site}/visit")).await, "1");

        browser.visit(&other).await;
        browser.follow(&format!("<a href={site}/visit>a link</a>")).await;
        assert_eq!(browser.text().await, if same_site == SameSite::Lax { "2" } else { "1" });
        browser.visit(&other).await;
        let frame = format!("<iframe src={site}/visit></iframe>");
        let load = "return new Promise(done => document.querySelector('iframe').onload = done).then(() => 0)";
        browser.run(&format!("document.body.innerHTML = '{frame}'; {load}")).await;
        browser.client.enter_frame(0).await.unwrap();
        assert_eq!(browser.text().await, "1");
        browser.client.enter_parent_frame().await.unwrap();
        assert_eq!(page(browser, format!("{site}/me")).await, "alice");
        browser.client.back().await.unwrap();
        browser.client.forward().await.unwrap();
        assert_eq!(browser.text().await, "alice");
    }
}

async fn two_live_cookies(browser: &Browser) {
    let (site, _) = serve(|s| s.cookie.name = "id".into()).await;
    forget(browser).await;
    browser.visit(&format!("{site}/visit")).await;
    let first = browser.client.get_named_cookie("id").await.unwrap();
    forget(browser).await;
    browser.visit(&format!("{site}/visit")).await;
    for path in ["/login", "/me"] {
        let leftover = json!({ "url": site, "name": "id", "value": first.value(), "path": path });
        browser.devtools("Network.setCookie", leftover).await;
    }
    browser.visit(&format!("{site}/login")).await;
    sign_in(browser).await;
}

async fn the_way_back(browser: &Browser) {
    let (site, _) = serve(|_| {}).await;
    forget(browser).await;
    browser.visit(&format!("{site}/blank?page=2")).await;
    browser.follow("<form method=post action=/me><button>Buy</button></form>").await;
    assert_eq!(
        browser.client.current_url().await.unwrap().query(),
        Some("next=%2Fblank%3Fpage%3D2")
    );
    browser.visit(&format!("{site}/blank")).await;
    let htmx = "return fetch('/me', { headers: { 'HX-Request': 'true', 'HX-Current-URL': location.href } })
        .then(r => r.status + ' ' + r.headers.get('HX-Redirect'))";
    assert_eq!(browser.run(htmx).await, "401 /login?next=%2Fblank");
}

async fn a_service_worker(browser: &Browser) {
    let (site, other) = serve(|_| {}).await;
    browser.visit(&format!("{site}/blank")).await;
    browser.run("navigator.serviceWorker.register('/worker.js'); return navigator.serviceWorker.ready.then(() => 0)").await;
    for query in ["", "?copy"] {
        forget(browser).await;
        assert_eq!(browser.visit(&format!("{site}/me{query}")).await, "/login");
        assert_eq!(browser.run("return !!navigator.serviceWorker.controller").await, true);
        for options in ["{}", "{ mode: 'same-origin', headers: { accept: 'text/html' } }"] {
            let fetch = format!("return fetch('/me{query}', {options}).then(r => r.status)");
            assert_eq!(browser.run(&fetch).await, 401);
        }
        browser.visit(&other).await;
        browser.follow(&format!("<a href={site}/visit{query}>a link</a>")).await;
        assert_eq!(page(browser, format!("{site}/visit{query}")).await, "2");
    }
}
