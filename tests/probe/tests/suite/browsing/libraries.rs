//! Turbo and htmx, after the session has expired. They come from npm, so Chromium's test is wide too.

use hallpass_servers::{Browser, Engine, in_each_engine};

use super::site::{Site, form};

const TURBO: &str = "@hotwired/turbo/dist/turbo.es2017-umd.js";

// spec: HTTP-16, HTTP-19, DATA-8
in_each_engine!(wide_turbo_and_htmx_reach_the_login_page_and_come_back);

async fn wide_turbo_and_htmx_reach_the_login_page_and_come_back(engine: Engine) {
    let browser = &Browser::of(engine, None).await;
    let site = Site::start(browser, |_| {}).await;
    let in_frame = |html: &str| format!("<turbo-frame id=row>{html}</turbo-frame>");
    let (link, button) = ("<a href=/me>Open</a>", "<button hx-post=/me>Send</button>");
    site.sign_in(browser).await;
    for (library, html) in [
        (TURBO, form("/me")),
        (TURBO, in_frame(&form("/me"))),
        (TURBO, in_frame(link)),
        ("htmx2/dist/htmx.js", button.into()),
        ("htmx4/dist/htmx.js", button.into()),
    ] {
        show(browser, &site, library, &html).await;
        let page = browser.url().await;
        sign_in_again(browser, &site).await;
        browser.reach(page.path()).await;
        browser.find("#here").await;
        assert_eq!(browser.url().await, page, "{library}: {html}");
    }
    show(browser, &site, TURBO, link).await;
    sign_in_again(browser, &site).await;
    browser.reach("/me").await;
    assert_eq!(browser.text_of("body:not(:has(#login))").await, "alice");

    site.show(browser, &form("/messages")).await;
    browser.submit("button").await;
    show(browser, &site, TURBO, "<a href=/messages?hover=1>Messages</a>").await;
    browser.run("document.querySelector('a').dispatchEvent(new MouseEvent('mouseenter'))").await;
    site.front.has_answered("GET /messages?hover=1").await;
    browser.run("return fetch('/messages', { method: 'HEAD' }).then(() => 0)").await;
    assert_eq!(site.page(browser, "/messages").await, "Saved.");
}

/// A page whose library takes over the click, which would otherwise be an ordinary navigation.
async fn show(browser: &Browser, site: &Site, library: &str, html: &str) {
    let head = format!("<script src=/library/{library}></script>");
    site.show(browser, &format!("{head}<div id=here>{html}</div>")).await;
    assert_eq!(browser.run("return !!(window.Turbo || window.htmx)").await, true);
}

async fn sign_in_again(browser: &Browser, site: &Site) {
    site.idle_out();
    browser.find("#here a, #here button").await.click().await.unwrap();
    browser.reach("/login").await;
    browser.find("#login button").await.click().await.unwrap();
}
