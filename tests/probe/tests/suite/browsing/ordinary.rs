//! What honest users do, none of which may sign them out or keep them from signing in.

use hallpass_axum::{OnMismatch, SameSite};
use hallpass_servers::{Browser, Engine, in_each_engine};

use super::site::{Site, form};

const ANDROID: &str =
    "Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Chrome/140.0.0.0 Mobile Safari/537.36";
const DESKTOP: &str =
    "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chrome/140.0.0.0 Safari/537.36";
const FETCH_VISIT: &str = "return fetch('/visit').then(r => r.text())";

// spec: BIND-6, HTTP-15, DATA-6, DATA-7, HTTP-4, HTTP-16, HTTP-18
in_each_engine!(ordinary_browsing_signs_nobody_out);

async fn ordinary_browsing_signs_nobody_out(engine: Engine) {
    let browser = &Browser::of(engine, None).await;
    other_user_agents(browser).await;
    other_sites(browser).await;
    two_live_cookies(browser).await;
    the_way_back(browser).await;
    a_service_worker(browser).await;
    an_expired_cookie(browser).await;
    deleting_the_account(browser).await;
}

async fn other_user_agents(browser: &Browser) {
    let site = Site::start(browser, |s| s.on_user_agent_mismatch = OnMismatch::Reject).await;
    let call_itself =
        |agent: &str| *site.front.sets.lock().unwrap() = vec![("user-agent", agent.into())];
    call_itself(ANDROID);
    site.sign_in(browser).await;
    call_itself(DESKTOP);
    assert_eq!(site.page(browser, "/me").await, "alice");

    call_itself("Mozilla/5.0 (Windows NT 10.0) Firefox/140.0");
    assert_eq!(browser.visit(&site.url("/me")).await, "/login");
    assert_eq!(browser.run(FETCH_VISIT).await, "1");
    call_itself(ANDROID);
    assert_eq!(site.page(browser, "/me").await, "alice");
}

async fn other_sites(browser: &Browser) {
    for same_site in [SameSite::Strict, SameSite::Lax] {
        let site = Site::start(browser, |s| s.cookie.same_site = same_site).await;
        browser.visit(&site.foreign).await;
        browser.follow(&format!("<a href={}>a first visitor</a>", site.url("/login"))).await;
        browser.submit("button").await;
        assert_eq!(site.page(browser, "/visit").await, "1");

        browser.visit(&site.foreign).await;
        browser.follow(&format!("<a href={}>a link</a>", site.url("/visit"))).await;
        assert_eq!(browser.text().await, if same_site == SameSite::Lax { "2" } else { "1" });
        browser.visit(&site.foreign).await;
        let frame = format!("<iframe src={}></iframe>", site.url("/visit"));
        let load = "return new Promise(done => document.querySelector('iframe').onload = done).then(() => 0)";
        browser.run(&format!("document.body.innerHTML = '{frame}'; {load}")).await;
        browser.client.enter_frame(0).await.unwrap();
        assert_eq!(browser.text().await, "1");
        browser.client.enter_parent_frame().await.unwrap();
        site.show(browser, "").await;
        browser.follow("<a href=/me>a link of our own</a>").await;
        assert_eq!(browser.text().await, "alice");
        browser.client.back().await.unwrap();
        browser.client.forward().await.unwrap();
        assert_eq!(browser.text().await, "alice");
    }
}

async fn two_live_cookies(browser: &Browser) {
    let site = Site::start(browser, |s| s.cookie.name = "id".into()).await;
    site.sign_in(browser).await;
    let first = browser.client.get_named_cookie("id").await.unwrap();
    site.forget(browser).await;
    site.sign_in(browser).await;
    for path in ["/login", "/me"] {
        browser
            .run(&format!("document.cookie = 'id={}; Secure; Path={path}'", first.value()))
            .await;
    }
    site.sign_in(browser).await;
}

async fn the_way_back(browser: &Browser) {
    let site = Site::start(browser, |_| {}).await;
    // Over plain HTTP, a form has no `Sec-Fetch-*` headers.
    for origin in
        [site.origin.clone(), format!("http://{}:{}", browser.untrusted_host(), site.plain_port)]
    {
        browser.visit(&format!("{origin}/page?page=2")).await;
        browser.follow(&form("/me")).await;
        let url = browser.url().await;
        assert_eq!((url.path(), url.query()), ("/login", Some("next=%2Fpage%3Fpage%3D2")));
    }
}

async fn a_service_worker(browser: &Browser) {
    let site = Site::start(browser, |_| {}).await;
    site.add_worker(browser).await;
    for query in ["", "?copy"] {
        site.forget(browser).await;
        assert_eq!(browser.visit(&site.url(&format!("/me{query}"))).await, "/login");
        for options in ["{}", "{ mode: 'same-origin', headers: { accept: 'text/html' } }"] {
            let fetch = format!("return fetch('/me{query}', {options}).then(r => r.status)");
            assert_eq!(browser.run(&fetch).await, 401);
        }
        browser.visit(&site.foreign).await;
        browser.follow(&format!("<a href={}{query}>a link</a>", site.url("/visit"))).await;
        assert_eq!(site.page(browser, &format!("/visit{query}")).await, "2");
    }
}

async fn an_expired_cookie(browser: &Browser) {
    let site = Site::start(browser, |_| {}).await;
    site.sign_in(browser).await;
    site.idle_out();
    assert_eq!(browser.visit(&site.url("/me")).await, "/login");
    let image = "return new Promise(done => Object.assign(new Image, { onerror: done, src: '/visit' })).then(() => 0)";
    browser.run(image).await;
    assert_eq!(browser.run(FETCH_VISIT).await, "2");
    browser.submit("button").await;
    assert_eq!(
        (browser.text().await, site.page(browser, "/visit").await),
        ("alice".into(), "3".into())
    );
}

async fn deleting_the_account(browser: &Browser) {
    let site = Site::start(browser, |_| {}).await;
    site.sign_in(browser).await;
    browser.follow(&form("/delete-account")).await;
    assert_eq!(browser.text().await, "Goodbye.");
    assert_eq!(browser.visit(&site.url("/me")).await, "/login");
}
