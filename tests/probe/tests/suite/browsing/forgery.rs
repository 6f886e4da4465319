//! Forms of other origins, on a site whose service worker passes every request on.

use hallpass_axum::{SameSite, SiteData};
use hallpass_servers::{Browser, Engine, in_each_engine};

use super::site::{Site, form, with_html};

const REFUSED: &str = "cross-site request refused";
const NO_REFERRER: &str = "<meta name=referrer content=no-referrer>";

// spec: HTTP-9, HTTP-11, HTTP-18, HTTP-21
in_each_engine!(a_service_worker_lets_no_forged_form_through);

async fn a_service_worker_lets_no_forged_form_through(engine: Engine) {
    let browser = &Browser::of(engine, None).await;
    pages_that_show_themselves(browser).await;
    pages_that_hide(browser, engine).await;
    our_own_forms(browser, engine).await;
    a_link_without_the_strict_cookie(browser).await;
}

/// What the site answers to a form on `page`.
async fn post(browser: &Browser, page: &str, policy: &str, action: String) -> String {
    browser.visit(&with_html(page, &format!("{policy}{}", form(&action)))).await;
    browser.submit("button").await;
    // Without the advice that may follow a refusal.
    browser.text().await.trim().split(':').next().unwrap().into()
}

async fn signed_in_with_a_worker(browser: &Browser, is_strict: bool) -> Site {
    let site = Site::start(browser, |s| {
        (s.strict_cross_site, s.clear_on_logout) = (is_strict, vec![SiteData::Cookies]);
    })
    .await;
    site.add_worker(browser).await;
    site.sign_in(browser).await;
    site
}

async fn pages_that_show_themselves(browser: &Browser) {
    let site = signed_in_with_a_worker(browser, false).await;
    for page in [&site.sibling, &site.foreign] {
        for path in ["/visit", "/logout"] {
            assert_eq!(post(browser, page, "", site.url(path)).await, REFUSED, "{page} to {path}");
        }
        assert_eq!(post(browser, page, NO_REFERRER, site.url("/visit?careful")).await, REFUSED);
    }
    assert_eq!(site.page(browser, "/visit").await, "1");
    assert_eq!(site.page(browser, "/me").await, "alice");
}

async fn pages_that_hide(browser: &Browser, engine: Engine) {
    let site = signed_in_with_a_worker(browser, false).await;
    for (path, answer) in [("/visit", "1"), ("/logout", "out")] {
        let expected = if engine == Engine::Chromium { REFUSED } else { answer };
        assert_eq!(post(browser, &site.foreign, NO_REFERRER, site.url(path)).await, expected);
        assert_eq!(site.page(browser, "/me").await, "alice", "after {path}");
    }
    let site = signed_in_with_a_worker(browser, true).await;
    for path in ["/visit", "/visit?copy"] {
        assert_eq!(
            post(browser, &site.sibling, NO_REFERRER, site.url(path)).await,
            REFUSED,
            "{path}"
        );
    }
    assert_eq!(post(browser, &site.url("/page"), "", site.url("/visit")).await, "1");
}

async fn our_own_forms(browser: &Browser, engine: Engine) {
    let site = Site::start(browser, |s| s.strict_cross_site = false).await;
    let own = site.url("/page");
    assert_eq!(post(browser, &own, NO_REFERRER, site.url("/visit")).await, "1", "without a worker");
    site.add_worker(browser).await;
    for (policy, path) in [("", "/visit"), (NO_REFERRER, "/visit"), ("", "/visit?copy")] {
        site.forget(browser).await;
        for visits in ["1", "2"] {
            assert_eq!(
                post(browser, &own, policy, site.url(path)).await,
                visits,
                "{policy} {path}"
            );
        }
    }

    let host = site.origin.trim_start_matches("https://");
    site.front.sets.lock().unwrap().push(("host", "10.0.0.7".into()));
    let answer = post(browser, &own, "", site.url("/visit")).await;
    assert_eq!(answer == REFUSED, engine == Engine::WebKit, "behind a proxy that does not tell");
    site.front.sets.lock().unwrap().push(("x-forwarded-host", host.into()));
    assert_ne!(post(browser, &own, "", site.url("/visit")).await, REFUSED);
    assert_eq!(post(browser, &site.sibling, "", site.url("/visit")).await, REFUSED);
}

async fn a_link_without_the_strict_cookie(browser: &Browser) {
    let site = Site::start(browser, |s| s.cookie.same_site = SameSite::Strict).await;
    site.add_worker(browser).await;
    site.sign_in(browser).await;
    for policy in ["", NO_REFERRER] {
        let link = format!("{policy}<a href={}>a link</a>", site.url("/visit"));
        browser.visit(&with_html(&site.foreign, &link)).await;
        browser.submit("a").await;
        browser.follow("<a href=/me>a link of our own</a>").await;
        assert_eq!(browser.text().await, "alice", "{policy}");
    }
}
