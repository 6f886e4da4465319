//! Cookies, refusals, caching and cross-site requests.

use std::error::Error as _;

use hallpass_core::ops::{Activity, Lookup};
use hallpass_core::{
    Error, ErrorKind, Exchange, Login, Refusal, Request, Require, SameSite, safe_next,
};

use crate::scene::*;

// spec: HTTP-1
#[test]
fn the_cookie_is_as_the_settings_say() {
    let cases: [(Change, &str); 4] = [
        (|_| {}, "__Host-session=; HttpOnly; Secure; SameSite=Lax; Path=/"),
        (
            |s| s.cookie.insecure_http_for_development = true,
            "session=; HttpOnly; SameSite=Lax; Path=/",
        ),
        (
            |s| (s.cookie.same_site, s.cookie.partitioned) = (SameSite::None, true),
            "__Host-session=; HttpOnly; Secure; SameSite=None; Path=/; Partitioned",
        ),
        (
            |s| {
                (s.cookie.name, s.cookie.path, s.cookie.same_site) =
                    ("id".into(), "/app".into(), SameSite::Strict)
            },
            "id=; HttpOnly; Secure; SameSite=Strict; Path=/app",
        ),
    ];
    for (change, expected) in cases {
        let mut scene = Scene::with(change);
        let mut exchange = scene.open("");
        scene.sign_in(&mut exchange, "alice").unwrap();
        let mut header = scene.set_cookie(exchange).unwrap();
        assert!(scene.admits(&header));
        header.replace_range(header.find('=').unwrap() + 1..header.find(';').unwrap(), "");
        assert_eq!(header, expected);
    }
}

// spec: HTTP-2
#[test]
fn only_a_semicolon_ends_a_pair_and_only_the_exact_name_counts() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    for header in
        [format!("bare; a=\"open;\t{cookie} ;j={{\"a\":1,\"b\":2}}; %"), format!("é=☃;{cookie}")]
    {
        assert!(scene.open_with(&[("cookie", "a=1"), ("Cookie", &header)]).user().is_some());
    }
    for header in [
        format!("a=1, {cookie}"),
        format!("x{cookie}"),
        cookie.replace("Host", "host"),
        format!("{cookie}="),
    ] {
        assert!(!scene.admits(&header));
    }
}

// spec: HTTP-3
#[test]
fn of_up_to_four_cookies_the_live_one_wins_and_of_several_live_ones_none() {
    let mut scene = Scene::new();
    let (live, rival, started) = (scene.login("", "alice"), scene.login("", "bob"), scene.now);
    let dead: Vec<_> = (0..16).map(|n| Scene::new().login("", format!("gone{n}"))).collect();
    scene.wait(MINUTE);
    for header in [format!("{rival}; {live}"), format!("{}; {rival}", dead[..4].join("; "))] {
        assert_eq!((scene.admits(&header), scene.record(&rival).active), (false, started));
    }
    assert!(
        scene.admits(&format!("{}; {rival}; {rival}; __Host-session=junk", dead[..3].join("; ")))
    );
    assert_eq!(scene.record(&rival).active, started + MINUTE);
    for (others, ended) in [(16, false), (15, true)] {
        scene.logout(&format!("{}; {live}", dead[..others].join("; ")));
        assert_eq!(!scene.has_record(&live), ended);
    }
}

// spec: HTTP-4
#[test]
fn only_a_navigation_is_redirected_to_the_login_page() {
    let mut scene = Scene::new();
    let html = ("accept", "application/json, TEXT/HTML;q=0.9");
    let mut refusal = |login_path: &str, line: &str, headers: &[(&str, &str)]| {
        scene.policy = policy(|s| s.login_path = login_path.into()).unwrap();
        let mut exchange = scene.arrive(line, headers);
        scene.run(&mut exchange, Lookup::new(Activity::Counts)).unwrap();
        let refusal = Refusal::from(
            &exchange.require(&scene.policy, &Require::login(), || scene.now).unwrap_err(),
        );
        (refusal.status, refusal.headers.get(2).map(|(name, value)| format!("{name}: {value}")))
    };
    let to = |location: &str| (303, Some(format!("location: {location}")));
    assert_eq!(
        refusal("/login", "GET /a-b_c.~?x=1&y=%20", &[html]),
        to("/login?next=%2Fa-b_c.~%3Fx%3D1%26y%3D%2520")
    );
    assert_eq!(
        refusal("/in?a=1", "GET /a", &[("sec-fetch-mode", "navigate")]),
        to("/in?a=1&next=%2Fa")
    );
    assert_eq!(refusal("/login", "GET //other.example", &[html, ("accept", "*/*")]), to("/login"));
    for (line, headers) in [
        ("POST /", &[html][..]),
        ("GET /", &[html, ("sec-fetch-mode", "cors")]),
        ("GET /", &[("accept", "*/*")]),
        ("GET /", &[("accept", "text/html; q=0.0")]),
    ] {
        assert_eq!(refusal("/login", line, headers), (401, None));
    }
}

// spec: HTTP-5
#[test]
fn next_never_leaves_the_site() {
    for next in
        ["/", "/a/b?c=//d\\e#//f", "/a%20b", "/100%", "/%252541", &format!("/{}", "a".repeat(2047))]
    {
        assert_eq!(safe_next(next), Some(next));
    }
    for next in [
        "",
        "a",
        "https://other.example",
        "//other.example",
        "/\\other.example",
        "/%2Fother.example",
        "/%5cother.example",
        "%2F%2Fother.example",
        "/%252Fother.example",
        "/%2525252Fother.example",
        "/\t/other.example",
        "/%09/other.example",
        "/.//other.example",
        "/a?\r\nSet-Cookie: x",
        "/ a",
        "/é",
        &format!("/{}", "a".repeat(2048)),
    ] {
        assert_eq!(safe_next(next), None, "{next:?}");
    }
}

// spec: HTTP-6
#[test]
fn a_route_can_require_roles_and_a_recent_login() {
    let mut scene = Scene::new();
    let cookie = scene.login("", Login::new("alice").roles(["a", "b"]));
    scene.wait(MINUTE);
    let exchange = scene.open_with(&[("cookie", &cookie), ("sec-fetch-mode", "navigate")]);
    for (require, status) in [
        (Require::role("a").and_role("b").and_recent(MINUTE + TICK), 200),
        (Require::role("a").and_role("c"), 403),
        (Require::role("A"), 403),
        (Require::recent(MINUTE).and_recent(2 * MINUTE), 303),
    ] {
        assert_eq!(
            exchange
                .require(&scene.policy, &require, || scene.now)
                .map_or_else(|e| e.status(), |_| 200),
            status
        );
    }
}

// spec: HTTP-7
#[test]
fn a_client_sees_an_errors_message_and_never_its_cause() {
    let error = Error::store("cause");
    assert_eq!(
        format!("{error} | {error:#}"),
        "the session store is unavailable | the session store is unavailable: cause"
    );
    assert_eq!(error.source().unwrap().to_string(), "cause");
    let refusal = Refusal::from(&error);
    assert_eq!((refusal.status, &*refusal.body), (503, "the session store is unavailable\n"));
    assert!(
        refusal.headers.contains(&("retry-after", "1".into()))
            && refusal.headers.contains(&("cache-control", "no-store".into()))
    );
    let statuses =
        [ErrorKind::Invalid, ErrorKind::CrossSite, ErrorKind::TooLarge, ErrorKind::Value];
    assert_eq!(statuses.map(|kind| Error::new(kind, "").status()), [400, 403, 413, 500]);
}

// spec: HTTP-8, TOK-5
#[test]
fn caching_headers_follow_the_use_of_the_session() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    assert_eq!(scene.edits(&mut scene.arrive("GET /", &[("cookie", &cookie)]), &[]), [""; 0]);
    let mut read = scene.open(&cookie);
    assert_eq!(
        scene.edits(&mut read, &[("x-other", "cookie")]),
        ["cache-control!: no-store", "vary: Cookie"]
    );
    assert_eq!(
        scene.edits(&mut read, &[("Cache-Control", "private"), ("vary", "Accept")]),
        ["vary: Cookie"]
    );
    for vary in ["accept, COOKIE", "*"] {
        assert_eq!(scene.edits(&mut read, &[("Vary", vary)]), ["cache-control!: no-store"]);
    }
    let mut login = scene.open("");
    scene.sign_in(&mut login, "bob").unwrap();
    let edits = scene.edits(&mut login, &[("cache-control", "public")]);
    assert!(
        edits[0] == "cache-control!: no-store"
            && edits[2].starts_with("set-cookie: __Host-session=")
    );
    let outgoing = login.respond(&scene.policy, 500, || scene.now);
    assert_eq!(format!("{outgoing:?}"), "Outgoing { refusal: None, .. }");
    assert_eq!(
        format!("{:?}", outgoing.edits([]).last().unwrap()),
        "HeaderEdit { name: \"set-cookie\", .. }"
    );
}

// spec: HTTP-10
#[test]
fn a_part_of_another_sites_page_stores_nothing_unless_it_signs_in() {
    let (cross, navigate) = (("sec-fetch-site", "cross-site"), ("sec-fetch-mode", "navigate"));
    for (same_site, method, headers, is_dropped) in [
        (SameSite::Lax, "GET", &[cross, navigate, ("sec-fetch-dest", "document")][..], false),
        (SameSite::Lax, "GET", &[cross, navigate, ("sec-fetch-dest", "iframe")], true),
        (SameSite::Lax, "GET", &[cross, navigate, ("sec-fetch-dest", "empty")], false),
        (SameSite::Lax, "GET", &[cross], true),
        (SameSite::Lax, "POST", &[cross, navigate], false),
        (SameSite::Lax, "POST", &[cross, ("cookie", "__Host-session=dead")], false),
        (SameSite::Lax, "POST", &[("sec-fetch-site", "same-site")], false),
        (SameSite::Lax, "POST", &[("origin", "https://other.example")], true),
        (SameSite::Lax, "POST", &[("origin", "https://app.example")], false),
        (SameSite::Strict, "GET", &[cross, navigate], false),
        (SameSite::None, "POST", &[cross], false),
    ] {
        let mut scene = Scene::with(|s| {
            (s.cookie.same_site, s.cross_site_check, s.trusted_origins) =
                (same_site, false, vec!["https://app.example".into()])
        });
        let mut exchange = scene.arrive(&format!("{method} /"), headers);
        scene.run(&mut exchange, Lookup::new(Activity::Counts)).unwrap();
        let refusal = kind(scene.set(&mut exchange, "k", Some("1")));
        let expected = (is_dropped && method == "POST").then_some(ErrorKind::Ended);
        assert_eq!(
            (refusal, scene.table.0.is_empty()),
            (expected, is_dropped),
            "{method} {headers:?}"
        );
        scene.sign_in(&mut exchange, "alice").unwrap();
        assert!(scene.set_cookie(exchange).is_some());
    }
}

// spec: HTTP-11
#[test]
fn unsafe_requests_from_other_origins_are_refused() {
    let mut scene = Scene::with(|s| {
        s.trusted_origins = vec!["https://App.example:443".into(), "capacitor://localhost".into()];
        s.cross_site_exempt = vec!["/acs".into(), "/hooks/*".into()];
    });
    let (cross, host) = (("sec-fetch-site", "cross-site"), ("host", "site.example"));
    for (line, headers, allowed) in [
        ("POST /", &[][..], true),
        ("POST /", &[("sec-fetch-site", "same-origin"), ("origin", "null")], true),
        ("POST /", &[("sec-fetch-site", "none"), ("sec-fetch-site", "none")], true),
        ("POST /", &[("sec-fetch-site", "same-site")], false),
        ("POST /", &[cross, ("sec-fetch-site", "none")], false),
        ("POST /", &[("sec-fetch-site", "none"), cross], false),
        ("HEAD /", &[cross], true),
        ("OPTIONS /", &[cross], true),
        ("CONNECT /", &[cross], false),
        ("get /", &[cross], false),
        ("GET /", &[cross, ("upgrade", "h2c, WebSocket"), ("upgrade", "h2c")], false),
        ("GET /", &[cross, ("upgrade", "h2c")], true),
        ("PUT /", &[host, ("origin", "https://SITE.example")], true),
        ("PUT /", &[("host", "site.example:443"), ("origin", "https://site.example")], true),
        ("PUT /", &[("host", "[::1]:80"), ("origin", "http://[::1]")], true),
        ("PUT /", &[host, ("origin", "https://site.example:80")], false),
        ("PUT /", &[host, ("origin", "https://site.example.other.example")], false),
        ("PUT /", &[host, ("origin", "null")], false),
        ("PUT /", &[("host", ""), ("origin", "https://")], false),
        ("PUT /", &[("origin", "https://site.example")], false),
        ("POST /", &[cross, ("origin", "https://app.example")], true),
        ("POST /", &[cross, ("origin", "capacitor://localhost")], true),
        ("POST /", &[cross, ("origin", "http://app.example")], false),
        ("POST /acs?a=1", &[cross], true),
        ("POST /acs/more", &[cross], false),
        ("POST /hooks/a/b", &[cross], true),
        ("POST /hooks-other", &[cross], false),
        ("POST /hooks/%2e%2e/admin", &[cross], false),
    ] {
        let mut exchange = scene.arrive(line, headers);
        let lookup = scene.run(&mut exchange, Lookup::new(Activity::Counts));
        assert_eq!(
            (exchange.check_origin().is_ok(), lookup.is_ok()),
            (allowed, allowed),
            "{line} {headers:?}"
        );
    }
    let mut http2 = Request::new("POST", "/");
    http2.authority = Some("site.example");
    Exchange::new(&scene.policy, http2, [("origin", &b"https://site.example"[..])], scene.now)
        .check_origin()
        .unwrap();
}

// spec: HTTP-2
#[test]
fn a_comma_ends_our_cookie_and_never_begins_it() {
    let mut scene = Scene::new();
    for cookie in [scene.login("", "alice"), scene.write("", "cart")] {
        assert!(
            scene.admits(&format!("{cookie}, a=1")) && scene.admits(&format!("b=2; {cookie},a=1"))
        );
        assert!(!scene.admits(&format!("a=1, {cookie}")));
    }
}

// spec: HTTP-16
#[test]
fn a_next_that_would_make_the_location_too_long_is_dropped() {
    let mut scene = Scene::new();
    for (items, length) in [(509, 2060), (510, 6), (1000, 6)] {
        let line = format!("GET /me?ids={}", vec!["1"; items].join(","));
        let exchange = scene.request(&format!("{line}0"), &[("sec-fetch-mode", "navigate")]);
        let refusal = hallpass_core::Refusal::from(&exchange.no_login(&scene.policy));
        let location = refusal.headers.iter().find(|(name, _)| *name == "location").unwrap();
        assert_eq!(location.1.len(), length);
    }
}

// spec: HTTP-8
#[test]
fn what_a_cdn_would_obey_instead_goes_wherever_no_store_does() {
    let outranking = "CDN-Cache-Control cloudflare-cdn-cache-control Netlify-CDN-Cache-Control \
        vercel-cdn-cache-control akamai-cache-control X-LiteSpeed-Cache-Control Surrogate-Control \
        edge-control x-accel-expires";
    assert!(outranking.split_whitespace().all(hallpass_core::outranks_cache_control));
    let others = ["cache-control", "surrogate-key", "content-security-policy", "é-cache-contro"];
    assert!(!others.into_iter().any(hallpass_core::outranks_cache_control));

    let mut scene = Scene::new();
    for (uses, logs_in, chosen, goes) in [
        (true, false, None, true),
        (true, false, Some("no-store"), true),
        (true, true, Some("max-age=60"), true),
        (true, false, Some("max-age=60"), false),
        (false, false, None, false),
    ] {
        let mut exchange = if uses { scene.post("") } else { scene.arrive("GET /", &[]) };
        logs_in.then(|| scene.sign_in(&mut exchange, "alice").unwrap());
        let outgoing = exchange.respond(&scene.policy, 200, || scene.now);
        let edits = outgoing.edits(chosen.map(|it| ("cache-control", it.as_bytes())));
        assert_eq!(edits.is_unstorable(), goes, "{uses} {logs_in} {chosen:?}");
    }
}
