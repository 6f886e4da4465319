//! What honest browsers do, and what must not come of it.

use hallpass_core::ops::{Activity, List, Logout, Lookup, Stored, WriteData};
use hallpass_core::{ErrorKind, Exchange, OnMismatch, Refusal, Request, Require, SameSite};

use crate::endings::rotate;
use crate::scene::*;

const ANDROID: &str =
    "Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Chrome/140.0 Mobile Safari/537.36";
const LINUX: &str = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chrome/140.0 Safari/537.36";
const CROS: &str =
    "Mozilla/5.0 (X11; CrOS x86_64 14541.0.0) AppleWebKit/537.36 Chrome/140.0 Safari/537.36";
const IPHONE: &str = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_5 like Mac OS X) AppleWebKit/605.1.15 Version/18.5 Mobile/15E148 Safari/604.1";
const MAC: &str = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 Version/18.5 Safari/605.1.15";
const PLAYER: &str = "AppleCoreMedia/1.0.0.22F76 (iPhone; U; CPU OS 18_5 like Mac OS X; en_us)";
const WEB_VIEW: &str =
    "Mozilla/5.0 (iPhone; CPU iPhone OS 18_5 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148";
const NAVIGATE: (&str, &str) = ("sec-fetch-mode", "navigate");

fn using(scene: &mut Scene, agent: &str) {
    scene.usual = vec![("user-agent", agent.into())];
}

fn signed_in(agent: &str, change: Change) -> (Scene, String) {
    let mut scene = Scene::with(change);
    using(&mut scene, agent);
    let cookie = scene.login("", "alice");
    scene.forget();
    (scene, cookie)
}

// spec: BIND-6, BIND-7
#[test]
fn one_device_has_several_user_agents() {
    let chrome_ios = |agent: &str| agent.replace("Version/18.5", "CriOS/140.0");
    let chrome_mac = MAC.replace("Version/18.5", "Chrome/140.0");
    for (first, then, reads, writes) in [
        (ANDROID, LINUX, true, true),
        (LINUX, ANDROID, true, true),
        (ANDROID, CROS, true, true),
        (IPHONE, MAC, true, true),
        (&format!("{WEB_VIEW} Instagram 390.0"), WEB_VIEW, true, true),
        (IPHONE, PLAYER, true, false),
        (MAC, &PLAYER.replace("iPhone", "iPad"), true, false),
        (IPHONE, "MobileSafari/604.1 CFNetwork/1498 Darwin/24.0.0", true, false),
        (ANDROID, "AndroidDownloadManager/14 (Linux; U; Android 14; Pixel 7)", true, false),
        (ANDROID, "stagefright/1.2 (Linux;Android 14)", true, false),
        (LINUX, CROS, false, false),
        (&chrome_ios(IPHONE), &chrome_mac, false, false),
        (&chrome_mac, PLAYER, false, false),
        (ANDROID, PLAYER, false, false),
        (ANDROID, &LINUX.replace("Chrome", "Firefox"), false, false),
        (ANDROID, &LINUX.replace("X11; Linux", "Windows NT 10.0;"), false, false),
        (&format!("{WEB_VIEW} Instagram"), &format!("{WEB_VIEW} Snapchat"), false, false),
        ("app/1 (Android)", "app/1 (Linux)", false, false),
        (PLAYER, IPHONE, false, false),
    ] {
        for strict in [false, true] {
            let (mut scene, cookie) = signed_in(first, |_| {});
            using(&mut scene, then);
            // What the lenient setting has admitted must not pass the strict one on the guard.
            scene.open(&cookie);
            scene.policy = policy(|s| match strict {
                true => s.strict_user_agent = true,
                false => s.on_user_agent_mismatch = OnMismatch::Reject,
            })
            .unwrap();
            let got = (scene.admits(&cookie), scene.post(&cookie).user().is_some());
            assert_eq!(got, (reads && !strict, writes && !strict), "{first}, then {then}");
        }
    }
}

// spec: BIND-6
#[test]
fn another_mode_is_reported_once_and_leads_to_no_third_device() {
    let (mut scene, cookie) = signed_in(LINUX, |s| s.on_user_agent_mismatch = OnMismatch::Revoke);
    using(&mut scene, ANDROID);
    assert!(scene.admits(&cookie));
    assert_eq!(scene.happened(), ["Mismatch { binding: UserAgent, action: Report }"]);
    scene.forget();
    assert_eq!((scene.admits(&cookie), scene.calls(), scene.happened()), (true, 1, vec![]));
    let cookie = scene.promote(&cookie);
    using(&mut scene, CROS);
    assert!(!scene.admits(&cookie));
}

// spec: BIND-7
#[test]
fn a_media_player_counts_as_activity_and_changes_nothing_else() {
    let (mut scene, cookie) = signed_in(IPHONE, |_| {});
    scene.wait(20 * MINUTE);
    let before = scene.record(&cookie).clone();
    using(&mut scene, PLAYER);
    scene.peer = Some("198.51.100.1");
    assert_eq!(scene.offer(&cookie), None);
    let (now, after) = (scene.now, scene.record(&cookie));
    assert_eq!((after.revision, after.guard, after.active), (before.revision, before.guard, now));
    assert!(scene.open_with(&[("cookie", &cookie), ("upgrade", "websocket")]).user().is_none());

    using(&mut scene, IPHONE);
    let renewed = scene.offer(&cookie).unwrap();
    scene.open(&renewed);
    scene.wait(6 * MINUTE);
    scene.open(&renewed);
    using(&mut scene, PLAYER);
    assert_eq!(scene.offer(&cookie), None, "the film goes on");
    scene.peer = Some("203.0.113.1");
    assert!(!scene.admits(&cookie) && scene.admits(&renewed), "its stale copy revokes nothing");

    let promoted = scene.promote(&renewed);
    assert!(scene.post(&promoted).user().is_none());
    assert_eq!(scene.admin(List::of_user("alice"))[0].user_agent.as_deref(), Some(IPHONE));
}

type Headers = Vec<(&'static str, String)>;

/// Ways to arrive without a session while the browser may hold a good cookie.
fn cookie_at_risk() -> Vec<(Scene, Headers)> {
    let cross = ("sec-fetch-site", "cross-site");
    let case = |change: Change,
                prepare: fn(&mut Scene, &str) -> String,
                headers: &[(&'static str, &str)]| {
        let (mut scene, cookie) = signed_in(IPHONE, change);
        let cookie = prepare(&mut scene, &cookie);
        scene.forget();
        let headers = headers.iter().map(|(name, value)| (*name, value.to_string()));
        (scene, headers.chain([("cookie", cookie)]).collect())
    };
    vec![
        case(|s| s.cookie.same_site = SameSite::Strict, |_, _| String::new(), &[cross, NAVIGATE]),
        case(|_| {}, |_, _| String::new(), &[cross, NAVIGATE, ("sec-fetch-dest", "iframe")]),
        case(|_| {}, |scene, cookie| (scene.promote(cookie), cookie.into()).1, &[NAVIGATE]),
        case(|_| {}, |scene, cookie| format!("{cookie}; {}", scene.login("", "bob")), &[NAVIGATE]),
        case(
            |_| {},
            |scene, _| [(); 5].map(|()| as_login(&scene.write("", "k"))).join("; "),
            &[NAVIGATE],
        ),
    ]
}

fn borrowed(headers: &Headers) -> Vec<(&str, &str)> {
    headers.iter().map(|(name, value)| (*name, value.as_str())).collect()
}

// spec: DATA-6, HTTP-10
#[test]
fn a_page_whose_client_keeps_no_cookie_renders_and_keeps_its_writes_to_itself() {
    let dead = format!("Bearer AQE{}", "A".repeat(61));
    let frame = [("sec-fetch-site", "cross-site"), NAVIGATE, ("sec-fetch-dest", "iframe")];
    for headers in [&frame[..], &[("authorization", &dead)]] {
        let mut scene = Scene::with(|s| s.bearer = true);
        let mut exchange = scene.request("GET /", headers);
        let before = scene.table.clone();
        scene.forget();
        scene.set(&mut exchange, "absent", None).unwrap();
        for key in ["a", "b"] {
            scene.set(&mut exchange, key, Some("1")).unwrap();
        }
        let swap =
            WriteData::new([("a".into(), None)], scene.entropy()).expecting(("a".into(), None));
        assert_eq!(scene.run(&mut exchange, swap).unwrap(), Stored::Stale);
        let big = "x".repeat(1 << 19);
        scene.set(&mut exchange, "b", Some(&big)).unwrap();
        assert_eq!(kind(scene.set(&mut exchange, "c", Some(&big))), Some(ErrorKind::TooLarge));
        assert_eq!(format!("{:?}", exchange.data().unwrap()), r#"{"a", "b"}"#, "{headers:?}");
        assert_eq!(scene.happened(), ["WriteNotStored"]);
        assert_eq!((scene.set_cookie(exchange), scene.table == before), (None, true));
    }
}

// spec: DATA-2, DATA-4
#[test]
fn a_page_that_was_admitted_is_told_when_its_write_is_not_stored() {
    let ends: [Happening; 2] = [|scene, cookie| drop(rotate(scene, cookie)), Scene::logout];
    for end in ends {
        let (mut scene, cookie) = signed_in(IPHONE, |_| {});
        let mut page = scene.open_with(&[("cookie", &cookie), NAVIGATE]);
        end(&mut scene, &cookie);
        for _ in 0..2 {
            assert_eq!(kind(scene.set(&mut page, "k", Some("1"))), Some(ErrorKind::Ended));
        }
        assert_eq!((page.user().is_none(), scene.set_cookie(page)), (true, None));
    }
}

/// The page's form token, and the cookie that came with it.
fn form(scene: &mut Scene, mut exchange: Exchange) -> (String, Option<String>) {
    let entropy = scene.entropy();
    let token = exchange.form_token(&entropy).unwrap();
    exchange.verify_form_token(&token).unwrap();
    (token, scene.cookie(exchange))
}

// spec: HTTP-15
#[test]
fn a_form_without_a_session_stores_nothing_and_submits() {
    for (mut scene, headers) in cookie_at_risk() {
        let (exchange, before) = (scene.request("GET /", &borrowed(&headers)), scene.table.clone());
        let (token, cookie) = form(&mut scene, exchange);
        let cookie = cookie.unwrap();
        assert!(cookie.starts_with("__Host-form-session-") && scene.table == before);
        scene.post(&cookie).verify_form_token(&token).unwrap();
        assert_eq!(kind(scene.post("").verify_form_token(&token)), Some(ErrorKind::FormToken));
    }
}

// spec: HTTP-15
#[test]
fn tabs_that_load_at_once_keep_their_forms_until_the_login() {
    let mut scene = Scene::new();
    let [(first, a), (second, b)] =
        [scene.open(""), scene.open("")].map(|tab| form(&mut scene, tab));
    let (a, b) = (a.unwrap(), b.unwrap());
    assert_ne!(a.split('=').next(), b.split('=').next());
    let jar = format!("{a}; {b}; {}", scene.write("", "cart"));
    let later = scene.open(&a);
    let (third, none) = form(&mut scene, later);
    assert_eq!(none, None);
    for token in [&first, &second, &third] {
        scene.post(&jar).verify_form_token(token).unwrap();
    }
    let jar = format!("{a}; {}", scene.login(&jar, "alice"));
    assert_eq!(kind(scene.post(&jar).verify_form_token(&first)), Some(ErrorKind::FormToken));

    let image = scene.open_with(&[("sec-fetch-site", "cross-site")]);
    assert!(form(&mut scene, image).1.unwrap().starts_with("__Host-form-session-0000="));
}

// spec: HTTP-15
#[test]
fn a_form_cookie_is_never_cached_and_only_the_first_64_count() {
    let mut scene = Scene::new();
    let (mut exchange, entropy) = (scene.open(""), scene.entropy());
    exchange.form_token(&entropy).unwrap();
    let edits = scene.edits(&mut exchange, &[("cache-control", "max-age=60")]);
    assert!(edits.contains(&"cache-control!: no-store".into()));

    let tabs = [(); 65].map(|()| scene.open("")).map(|tab| form(&mut scene, tab));
    let exchange = scene.post(&tabs.each_ref().map(|tab| tab.1.clone().unwrap()).join("; "));
    assert_eq!(tabs.iter().position(|tab| exchange.verify_form_token(&tab.0).is_err()), Some(64));
}

// spec: HTTP-4
#[test]
fn a_service_workers_copy_of_a_navigation_is_one_and_a_scripts_request_is_not() {
    let (copy, upgrades) = (("sec-fetch-mode", "same-origin"), ("upgrade-insecure-requests", "1"));
    let (html, any) = (("accept", "text/html"), ("accept", "*/*"));
    for (headers, status) in [
        (&[copy, html, any][..], 303),
        (&[copy, html, upgrades, ("sec-fetch-dest", "empty")], 303),
        (&[copy, html, any, ("sec-fetch-dest", "script")], 401),
        (&[copy, html], 401),
        (&[copy, any, upgrades], 401),
        (&[("sec-fetch-mode", "cors"), html, any], 401),
    ] {
        let mut scene = Scene::new();
        let refusal =
            scene.open_with(headers).require(&scene.policy, &Require::login(), || scene.now).err();
        assert_eq!(refusal.unwrap().status(), status, "{headers:?}");
    }
}

// spec: HTTP-4
#[test]
fn a_form_over_plain_http_is_a_navigation() {
    let (html, any) = (("accept", "text/html"), ("accept", "*/*"));
    for (line, headers, status) in [
        ("POST /", &[html, any][..], 303),
        ("POST /", &[html, ("upgrade-insecure-requests", "1")], 303),
        ("POST /", &[html], 401),
        ("POST /", &[any], 401),
        ("DELETE /", &[html, any], 401),
    ] {
        let mut scene = Scene::new();
        assert_eq!(
            scene.request(line, headers).no_login(&scene.policy).status(),
            status,
            "{headers:?}"
        );
    }
}

// spec: HTTP-16, HTTP-19
#[test]
fn turbo_is_led_to_the_login_page_and_back() {
    let (frame, id) = (("turbo-frame", "cart"), ("x-turbo-request-id", "1"));
    let (html, stream) = (("accept", "text/html"), ("accept", "text/vnd.turbo-stream.html"));
    let page = ("referer", "https://site.example/shop/a?b");
    let odd = ("referer", "https://site.example/shop/a\\b");
    let to_page = Some("/shop/login?next=%2Fshop%2Fa%3Fb");
    for (line, headers, url) in [
        ("POST /buy", &[stream, page][..], to_page),
        ("DELETE /row", &[id, html, page], to_page),
        ("GET /row", &[frame, page], to_page),
        ("GET /row", &[frame], Some("/shop/login?next=%2Fshop%2F")),
        ("GET /row", &[frame, odd], Some("/shop/login?next=%2Fshop%2F")),
        ("GET /row", &[id, html, page], Some("/shop/login?next=%2Fshop%2Frow")),
        ("GET /row", &[id, page], None),
    ] {
        let mut scene = Scene::with(|s| s.base_path = "/shop".into());
        scene.usual =
            vec![("sec-fetch-mode", "cors".into()), ("x-forwarded-host", "site.example".into())];
        let error = scene.request(line, headers).no_login(&scene.policy);
        assert_eq!(
            (error.status(), error.login_url()),
            (url.map_or(401, |_| 303), url),
            "{headers:?}"
        );
    }
    for (line, headers, leaves) in [
        ("GET /login?next=%2Fshop%2Fa%3Fb", [frame, page], true),
        ("GET /login?next=%2Fshop%2Fa%3Fb", [stream, page], false),
        ("POST /login?next=%2Fshop%2Fa%3Fb", [frame, page], false),
        ("GET /login", [frame, page], false),
        ("GET /row?next=%2Fshop%2Fa%3Fb", [frame, page], false),
    ] {
        let mut scene = Scene::with(|s| s.base_path = "/shop".into());
        scene.usual = vec![("host", "site.example".into())];
        let mut exchange = scene.arrive(line, &headers);
        let outgoing = exchange.respond(&scene.policy, 200, || scene.now);
        let body = outgoing.refusal().map(|answer| Refusal::from(answer).body).unwrap_or_default();
        assert_eq!(
            (body.contains("turbo-visit-control"), exchange.is_seen()),
            (leaves, !leaves),
            "{line}"
        );
    }
}

// spec: DATA-8
#[test]
fn nobody_sees_a_prefetch_or_a_head() {
    for (line, header, is_seen) in [
        ("GET /", NAVIGATE, true),
        ("POST /", ("purpose", "other"), true),
        ("HEAD /", NAVIGATE, false),
        ("OPTIONS /", NAVIGATE, false),
        ("GET /", ("sec-purpose", "prefetch;prerender"), false),
        ("GET /", ("x-sec-purpose", "prefetch"), false),
        ("GET /", ("purpose", "prefetch"), false),
        ("GET /", ("x-moz", "prefetch"), false),
    ] {
        assert_eq!(Scene::new().arrive(line, &[header]).is_seen(), is_seen, "{line} {header:?}");
    }
}

// spec: HTTP-20
#[test]
fn a_response_that_left_cacheable_gets_no_session() {
    let socket = ("upgrade", "websocket");
    for (line, header, was_used, is_refused) in [
        ("GET /", NAVIGATE, false, true),
        ("GET /", NAVIGATE, true, false),
        ("GET /", socket, false, false),
        ("POST /", NAVIGATE, false, false),
    ] {
        let (mut scene, cookie) = signed_in(IPHONE, |s| s.count_every_request = true);
        let mut exchange = scene.arrive(line, &[("cookie", &cookie), header]);
        let before = if was_used { Activity::Passive } else { Activity::Incidental };
        scene.run(&mut exchange, Lookup::new(before)).unwrap();
        assert_eq!(scene.edits(&mut exchange, &[]).is_empty(), !was_used);
        for _ in 0..2 {
            let late = scene.run(&mut exchange, Lookup::new(Activity::Counts));
            assert_eq!(kind(late), is_refused.then_some(ErrorKind::Misuse), "{line} {header:?}");
        }
    }
}

// spec: HTTP-16
#[test]
fn the_way_back_leads_to_a_page_of_ours_as_the_browser_sees_it() {
    let (host, htmx) = (("host", "site.example"), ("hx-request", "true"));
    let from = |url| ("referer", url);
    let own = [("sec-fetch-site", "same-origin"), ("origin", "https://public.example")];
    for (base, line, headers, expected) in [
        (
            "",
            "POST /buy",
            &[NAVIGATE, host, from("https://site.example/a?b#c")][..],
            "303 location: /login?next=%2Fa%3Fb",
        ),
        (
            "",
            "POST /buy",
            &[NAVIGATE, own[0], own[1], from("https://public.example/a")],
            "303 location: /login?next=%2Fa",
        ),
        (
            "",
            "POST /buy",
            &[NAVIGATE, own[0], own[1], from("https://other.example/a")],
            "303 location: /login",
        ),
        (
            "",
            "POST /buy",
            &[NAVIGATE, host, from("https://site.example@other.example/a")],
            "303 location: /login",
        ),
        (
            "",
            "POST /buy",
            &[NAVIGATE, host, from("https://site.example//other.example")],
            "303 location: /login",
        ),
        ("", "POST /buy", &[NAVIGATE, host], "303 location: /login"),
        (
            "",
            "GET /row",
            &[htmx, host, ("hx-current-url", "https://site.example/a")],
            "401 hx-redirect: /login?next=%2Fa",
        ),
        (
            "",
            "GET /row",
            &[htmx, host, from("https://site.example/b")],
            "401 hx-redirect: /login?next=%2Fb",
        ),
        ("/shop", "GET /a?b", &[NAVIGATE], "303 location: /shop/login?next=%2Fshop%2Fa%3Fb"),
        (
            "/shop",
            "POST /buy",
            &[NAVIGATE, host, from("https://site.example/shop/a")],
            "303 location: /shop/login?next=%2Fshop%2Fa",
        ),
        (
            "/shop",
            "POST /buy",
            &[NAVIGATE, host, from("https://site.example/shopping")],
            "303 location: /shop/login",
        ),
    ] {
        let mut scene = Scene::with(|s| s.base_path = base.into());
        let error = scene
            .request(line, headers)
            .require(&scene.policy, &Require::login(), || scene.now)
            .unwrap_err();
        let Refusal { status, headers: sent, .. } = Refusal::from(&error);
        assert_eq!(format!("{status} {}: {}", sent[2].0, sent[2].1), expected, "{headers:?}");
        assert_eq!(error.login_url(), Some(&*sent[2].1));
    }
    for base in ["shop", "/shop/", "/", "/a?b", "//other.example"] {
        assert_eq!(kind(policy(|s| s.base_path = base.into())), Some(ErrorKind::Misuse), "{base}");
    }
}

// spec: HTTP-4
#[test]
fn a_navigation_is_redirected_after_its_own_logout() {
    let (mut scene, cookie) = signed_in(IPHONE, |_| {});
    let mut exchange = scene.open_with(&[("cookie", &cookie), NAVIGATE]);
    scene.run(&mut exchange, Logout::default()).unwrap();
    let error = exchange.require(&scene.policy, &Require::login(), || scene.now).unwrap_err();
    assert_eq!((error.status(), error.login_url()), (303, Some("/login?next=%2F")));
}

// spec: LIFE-13
#[test]
fn a_guarded_request_counts_unless_its_handler_is_passive() {
    for (handler, counts) in
        [(None, true), (Some(Activity::Counts), true), (Some(Activity::Passive), false)]
    {
        let (mut scene, cookie) = signed_in(IPHONE, |_| {});
        scene.wait(MINUTE);
        let mut exchange = scene.arrive("GET /", &[("cookie", &cookie)]);
        for activity in [Activity::Deferred, Activity::Deferred].into_iter().chain(handler) {
            scene.run(&mut exchange, Lookup::new(activity)).unwrap();
        }
        if let Some(due) = Lookup::incidental(&scene.policy, &exchange) {
            scene.run(&mut exchange, due).unwrap();
        }
        let now = scene.now;
        assert_eq!(
            (scene.record(&cookie).active == now, scene.calls()),
            (counts, 1 + usize::from(counts))
        );
        assert!(scene.edits(&mut exchange, &[]).contains(&"vary: Cookie".into()));
    }
}

// spec: LIFE-13
#[test]
fn a_tentative_lookup_counts_only_in_the_last_tenth_of_the_idle_time() {
    let nearly = 27 * MINUTE;
    for (activity, idle, counts) in [
        (Activity::Tentative, nearly - MINUTE / 60, false),
        (Activity::Tentative, nearly, true),
        (Activity::Deferred, nearly, false),
    ] {
        let (mut scene, cookie) = signed_in(IPHONE, |_| {});
        scene.wait(idle);
        let mut exchange = scene.arrive("GET /", &[("cookie", &cookie)]);
        scene.run(&mut exchange, Lookup::new(Activity::Passive)).unwrap();
        assert_eq!(exchange.expires(&scene.policy), Some(scene.now + (30 * MINUTE - idle)));
        scene.run(&mut exchange, Lookup::new(Activity::Deferred)).unwrap();
        assert!(Lookup::incidental(&scene.policy, &exchange).is_some(), "the last taker decides");

        let mut exchange = scene.arrive("GET /", &[("cookie", &cookie)]);
        scene.run(&mut exchange, Lookup::new(activity)).unwrap();
        let now = scene.now;
        assert_eq!(scene.record(&cookie).active == now, counts);
        assert_eq!(exchange.expires(&scene.policy), Some(now + 30 * MINUTE));
        assert_eq!(Lookup::incidental(&scene.policy, &exchange).is_some(), !counts);
    }
}

// spec: REALM-1
#[test]
fn a_host_has_one_spelling() {
    for (header, host) in
        [("Shop.Example.:8443", "shop.example"), ("[::1]", "[::1]"), ("[::1]:80", "[::1]")]
    {
        assert_eq!(Request::new("GET", "/").host([("Host", header.as_bytes())]), host);
    }
    assert_eq!(Request::new("GET", "/").host([]), "");
}
