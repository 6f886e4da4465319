//! Requests that the site's service worker has passed on, with the headers that browsers send.

use hallpass_core::ops::Logout;
use hallpass_core::{Exchange, SameSite, SiteData};

use crate::giving_up::flash;
use crate::old_site::{OLD, Site};
use crate::scene::*;

const OURS: &str = "https://site.example";
const OUR_PAGE: &str = "https://site.example/cart?from=app.js";
const WORKER: &str = "https://site.example/worker.js?v=2";
const THEIRS: &str = "https://other.example";
const THEIR_PAGE: &str = "https://other.example/";
/// The mode in which each engine passes a navigation on.
const FIREFOX: &str = "same-origin";
const WEBKIT: &str = "navigate";
const HOST: (&str, &str) = ("host", "site.example");
const REWRITTEN: (&str, &str) = ("host", "10.0.0.7:8080");

/// An empty `origin` or `referer` is left out.
fn relayed<'a>(mode: &'a str, origin: &'a str, referer: &'a str) -> Vec<(&'a str, &'a str)> {
    let mut headers = vec![
        ("sec-fetch-site", "same-origin"),
        ("sec-fetch-mode", mode),
        ("sec-fetch-dest", "empty"),
        ("accept", "text/html,*/*;q=0.8"),
    ];
    headers.extend([("origin", origin), ("referer", referer)].iter().filter(|it| !it.1.is_empty()));
    headers
}

/// `refused`, or the name of the cookie that a write by a visitor sets.
fn outcome(change: Change, line: &str, headers: &[(&str, &str)]) -> String {
    let mut scene = Scene::with(change);
    if scene.arrive(line, headers).check_origin().is_err() {
        return "refused".into();
    }
    let mut exchange = scene.request(line, headers);
    scene.set(&mut exchange, "cart", Some("1")).unwrap();
    names(&mut scene, exchange).concat()
}

/// A visitor's cookie is `own` or `shared`.
fn names(scene: &mut Scene, exchange: Exchange) -> Vec<String> {
    let name = |cookie: &String| {
        let name = &cookie["__Host-".len()..cookie.find('=').unwrap()];
        let ending = name.strip_prefix("guest-session-");
        ending.map_or(name, |ending| if ending.len() == 2 { "shared" } else { "own" }).into()
    };
    scene.cookies(exchange).iter().map(name).collect()
}

// spec: HTTP-11, HTTP-21, HTTP-18
#[test]
fn a_form_is_judged_by_its_origin_and_its_referer() {
    for (mode, origin, referer, lax, usual) in [
        (FIREFOX, OURS, OUR_PAGE, "own", "own"),
        (FIREFOX, OURS, OURS, "own", "own"),
        (FIREFOX, OURS, THEIR_PAGE, "refused", "refused"),
        (FIREFOX, OURS, "http://site.example/", "refused", "refused"),
        (FIREFOX, OURS, "no URL", "refused", "refused"),
        (FIREFOX, "null", THEIR_PAGE, "refused", "refused"),
        (FIREFOX, "null", OUR_PAGE, "own", "own"),
        (FIREFOX, "null", "", "shared", "refused"),
        (WEBKIT, OURS, OUR_PAGE, "own", "own"),
        (WEBKIT, THEIRS, THEIR_PAGE, "refused", "refused"),
        (WEBKIT, THEIRS, WORKER, "refused", "refused"),
        (WEBKIT, "https://site.example:8443", "", "refused", "refused"),
        (WEBKIT, OURS, WORKER, "shared", "refused"),
        (WEBKIT, OURS, "https://site.example/worker.mjs", "shared", "refused"),
    ] {
        let headers = [relayed(mode, origin, referer), vec![HOST]].concat();
        let changes: [Change; 2] = [|s| s.strict_cross_site = false, |_| {}];
        let outcomes = changes.map(|change| outcome(change, "POST /", &headers));
        assert_eq!(outcomes, [lax, usual], "{mode}, {origin}, {referer}");
    }
}

// spec: HTTP-21
#[test]
fn the_refusal_of_a_form_that_hides_its_page_says_what_to_change() {
    let message = |referer| {
        let exchange = Scene::new().arrive("POST /", &relayed(FIREFOX, "null", referer));
        exchange.check_origin().unwrap_err().message().to_owned()
    };
    assert_eq!(message(THEIR_PAGE), "cross-site request refused");
    let mends = ["leave POST navigations", "referrer policy", "`strict_cross_site`"];
    assert!(mends.iter().all(|mend| message("").contains(mend)));
}

// spec: HTTP-21
#[test]
fn what_no_worker_has_passed_on_is_taken_at_its_word() {
    let strict: Change = |_| {};
    for (site, mode, dest, accept) in [
        ("same-origin", "navigate", "document", "text/html"),
        ("same-origin", "cors", "empty", "text/html"),
        ("same-origin", "same-origin", "empty", "*/*"),
        ("none", "navigate", "empty", "text/html"),
    ] {
        let names = ["sec-fetch-site", "sec-fetch-mode", "sec-fetch-dest", "accept", "origin"];
        let headers: Vec<_> = names.into_iter().zip([site, mode, dest, accept, "null"]).collect();
        assert_eq!(outcome(strict, "POST /", &headers), "own", "{headers:?}");
    }
    let htmx = [relayed(FIREFOX, "null", ""), vec![("hx-request", "true")]].concat();
    assert_eq!(outcome(strict, "POST /", &htmx), "own");
    for (mode, accept) in [(FIREFOX, None), (WEBKIT, Some(("accept", "*/*")))] {
        let headers: Vec<_> = relayed(mode, "", "")[..3].iter().copied().chain(accept).collect();
        assert_eq!(outcome(strict, "POST /", &headers), "refused");
    }
}

// spec: HTTP-21
#[test]
fn the_sites_own_forms_work_behind_a_proxy_that_rewrites_the_host() {
    let forwarded = ("forwarded", "for=192.0.2.1;host=\"site.example\", host=10.0.0.1");
    let ours_trusted: Change = |s| s.trusted_origins = vec![OURS.into()];
    for (change, mode, more, own) in [
        ((|_| {}) as Change, FIREFOX, None, "own"),
        (|_| {}, WEBKIT, None, "refused"),
        (|_| {}, WEBKIT, Some(("x-forwarded-host", "site.example, 10.0.0.1")), "own"),
        (|_| {}, WEBKIT, Some(forwarded), "own"),
        (ours_trusted, WEBKIT, None, "shared"),
        (ours_trusted, FIREFOX, None, "own"),
    ] {
        let theirs = if mode == FIREFOX { OURS } else { THEIRS };
        let outcomes = [(OURS, OUR_PAGE), (theirs, THEIR_PAGE)].map(|(origin, referer)| {
            let headers = relayed(mode, origin, referer).into_iter().chain([REWRITTEN]).chain(more);
            outcome(change, "POST /", &headers.collect::<Vec<_>>())
        });
        assert_eq!(outcomes, [own, "refused"], "{mode} with {more:?}");
    }
    let chromium = [relayed("navigate", OURS, OUR_PAGE), vec![REWRITTEN, ("sec-ch-ua", "x")]];
    assert_eq!(outcome(|_| {}, "POST /", &chromium.concat()), "own");
}

// spec: HTTP-21, HTTP-18
#[test]
fn what_another_site_may_send_cannot_fill_the_browser_with_cookies() {
    let strict: Change = |s| s.cookie.same_site = SameSite::Strict;
    for (change, line, referer, expected) in [
        ((|s| s.trusted_origins = vec![THEIRS.into()]) as Change, "POST /", THEIR_PAGE, "shared"),
        (|s| s.cross_site_exempt = vec!["/".into()], "POST /", THEIR_PAGE, "shared"),
        (
            |s| (s.cookie.same_site, s.strict_cross_site) = (SameSite::None, false),
            "POST /",
            "",
            "own",
        ),
        (|_| {}, "GET /", THEIR_PAGE, "own"),
        (strict, "GET /", THEIR_PAGE, "shared"),
        (strict, "GET /", "", "shared"),
        (strict, "GET /", OUR_PAGE, "own"),
    ] {
        let headers = [relayed(FIREFOX, "", referer), vec![HOST]].concat();
        assert_eq!(outcome(change, line, &headers), expected, "{line} from {referer}");
    }
    let mut scene = Scene::with(|s| s.strict_cross_site = false);
    let (mut form, entropy) = (scene.request("POST /", &relayed(FIREFOX, "", "")), scene.entropy());
    form.form_token(&entropy).unwrap();
    assert_eq!(names(&mut scene, form), ["form-session-0000"]);
}

// spec: HTTP-9, HTTP-17, DATA-7
#[test]
fn a_logout_that_brought_no_cookie_clears_nothing() {
    for (headers, clears, after_message) in [
        (vec![("cookie", "__Host-session=junk")], true, &["session", "own"][..]),
        (vec![("cookie", "theme=dark")], false, &["own"]),
        (relayed(FIREFOX, "null", ""), false, &["shared"]),
        (vec![("sec-fetch-site", "cross-site")], false, &[]),
    ] {
        let mut scene = Scene::with(|s| {
            (s.clear_on_logout, s.cross_site_check) = (vec![SiteData::Storage], false)
        });
        let mut exchange = scene.request("POST /", &headers);
        scene.run(&mut exchange, Logout::default()).unwrap();
        let edits = scene.edits(&mut exchange.clone(), &[]);
        let sent = ["set-cookie", "clear-site-data"]
            .map(|name| edits.iter().any(|it| it.starts_with(name)));
        assert_eq!(sent, [clears; 2], "{headers:?}");
        for _ in 0..2 {
            flash(&mut scene, &mut exchange);
        }
        assert_eq!(names(&mut scene, exchange), after_message, "{headers:?}");
    }
}

// spec: ADOPT-6, HTTP-21
#[test]
fn an_old_cookie_is_not_exchanged_while_ours_may_be_withheld() {
    let mut site = Site::new(|s| s.cookie.same_site = SameSite::Strict);
    let mut link = relayed(FIREFOX, "", THEIR_PAGE);
    link.extend([HOST, ("cookie", OLD)]);
    for _ in 0..2 {
        let exchange = site.request("GET /", &link);
        assert!(exchange.user().is_some() && site.cookies(exchange).is_empty());
        site.scene.wait(16 * MINUTE);
    }
    let dead = site.scene.login("", "bob");
    site.scene.logout(&dead);
    let cookies = format!("{dead}; {OLD}");
    let image = site.request("GET /", &[("cookie", &cookies), ("sec-fetch-mode", "no-cors")]);
    assert_eq!(site.cookies(image).len(), 2);
}
