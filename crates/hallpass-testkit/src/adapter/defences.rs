//! Binding, cross-site requests, a user's sessions, streams and bearer tokens.

use std::time::Duration;

use http_body_util::BodyExt as _;
use serde_json::Value;
use tokio::time::timeout;

use super::{Call, Site, Stage, all, user};
use crate::report::{Case, Fault, Outcome};

pub(super) const CASES: &[Case<Site>] = cases![
    "BIND-10" => one_sign_of_theft_is_served_and_two_are_refused,
    "BIND-4" => forwarding_headers_count_only_from_proxies,
    "HTTP-11" => cross_site_requests_are_refused,
    "HTTP-12" => a_form_token_belongs_to_its_session,
    "LIFE-15" => a_stream_ends_with_its_session,
    "LIFE-15" => an_event_stream_is_ended_for_its_handler,
    "LIFE-15" => a_stream_can_have_last_words_or_stay_open,
    "USER-2" => sessions_are_listed_and_revoked_within_their_user,
    "USER-3" => everyone_can_be_revoked,
];

pub(super) const STRICT: &[Case<Stage>] = cases![
    "BIND-3" => addresses_compare_by_network,
    "HTTP-11" => origins_can_be_trusted_and_paths_exempt,
    "HTTP-13" => bearer_and_cookie_tokens_are_not_interchangeable,
    "LIFE-3" => every_request_can_count,
    "USER-4" => the_cap_is_atomic,
];

async fn listing(call: Call) -> Result<Vec<Value>, Fault> {
    Ok(serde_json::from_str(&call.await?.body)?)
}

pub(super) async fn one_sign_of_theft_is_served_and_two_are_refused(site: &Site) -> Outcome {
    let firefox =
        |v: u32| format!("Mozilla/5.0 (X11; Linux x86_64; rv:{v}.0) Gecko/20100101 Firefox/{v}.0");
    let login =
        site.call(format!("POST /login?user={}", user())).header("user-agent", firefox(139));
    let cookie = login.network(0).await?.cookie()?;
    ensure_eq!(site.with(&cookie, "GET /me").network(1).await?.status, 401, "without the header");
    for (agent, network, expected) in
        [("curl/8.5.0".into(), 1, 401), ("node".into(), 0, 200), (firefox(140), 1, 200)]
    {
        let call = site.with(&cookie, "GET /me").header("user-agent", &agent).network(network);
        ensure_eq!(call.await?.status, expected, "from {agent} on the network {network}");
    }
    Ok(())
}

async fn forwarding_headers_count_only_from_proxies(site: &Site) -> Outcome {
    let mut login = site.call(format!("POST /login?user={}", user()));
    for name in ["x-forwarded-for", "x-real-ip"] {
        login = login.header(name, "192.0.2.1");
    }
    let cookie = login.header("forwarded", "for=192.0.2.1").await?.cookie()?;
    let sessions =
        listing(site.with(&cookie, "GET /sessions").header("x-real-ip", "192.0.2.1")).await?;
    ensure_eq!(sessions[0]["address"], "127.0.0.1", "the session's address");
    Ok(())
}

pub(super) async fn cross_site_requests_are_refused(site: &Site) -> Outcome {
    let (user, own) = (user(), format!("http://{}", site.address));
    let cookie = site.login(&user).await?;
    let foreign = [
        ("sec-fetch-site", "cross-site"),
        ("sec-fetch-site", "same-site"),
        ("origin", "https://other.example"),
        ("origin", "http://127.0.0.1:1"),
        ("origin", "null"),
    ];
    for (name, value) in foreign {
        let call = |line: &str| site.with(&cookie, line).header(name, value);
        let rewritten =
            call("POST /me").header("content-type", "application/x-www-form-urlencoded");
        for (what, call) in [
            ("a login", call("POST /login?user=intruder")),
            ("a logout", call("POST /logout")),
            ("a removal", call("DELETE /data/k")),
            ("a route without a session", call(&format!("POST /revoke-user?user={user}"))),
            ("a POST that asks to be a GET", rewritten.body("_method=get")),
            (
                "a WebSocket",
                call("GET /me").header("connection", "upgrade").header("upgrade", "WebSocket"),
            ),
        ] {
            let answer = call.await?;
            ensure_eq!(
                (answer.status, answer.set_cookie()),
                (403, None),
                "{what} with {name}: {value}"
            );
        }
        ensure_eq!(call("GET /me").await?.status, 200, "a read with {name}: {value}");
    }
    for (name, value) in
        [("sec-fetch-site", "same-origin"), ("sec-fetch-site", "none"), ("origin", &own)]
    {
        let answer = site.with(&cookie, "POST /add/n").header(name, value).await?;
        ensure_eq!(answer.status, 200, "a write with {name}: {value}");
    }
    Ok(())
}

pub(super) async fn a_form_token_belongs_to_its_session(site: &Site) -> Outcome {
    let first = site.call("GET /form").await?;
    ensure_eq!(first.set_cookie(), None, "a session for a form token");
    let cookie = first.cookies();
    let second = site.text(&cookie, "GET /form").await?;
    ensure!(first.body != second, "the form token is not masked afresh");
    let post = |token: &str| format!("POST /form?token={token}");
    site.text(&cookie, &post(&first.body)).await?;
    site.text(&cookie, &post(&second)).await?;
    let after = site.with(&cookie, format!("POST /login?user={}", user())).await?.cookie()?;
    let after = format!("{cookie}; {after}");
    site.text(&after, &post(&site.text(&after, "GET /form").await?)).await?;
    ensure_eq!(site.status(&after, &post(&second)).await?, 403, "a token from before the login");
    Ok(())
}

pub(super) async fn a_stream_ends_with_its_session(site: &Site) -> Outcome {
    after_a_logout(site, "GET /stream").await.map(drop)
}

pub(super) async fn an_event_stream_is_ended_for_its_handler(site: &Site) -> Outcome {
    after_a_logout(site, "GET /stream?unwatched=1").await.map(drop)
}

/// All that the stream at `line` has sent by the time that a logout ends it.
async fn after_a_logout(site: &Site, line: &str) -> Result<Vec<u8>, Fault> {
    let cookie = site.login(&user()).await?;
    let response = site.with(&cookie, line).open().await?;
    ensure_eq!(response.status().as_u16(), 200, "the stream");
    let mut body = std::pin::pin!(response.into_body().collect());
    ensure!(timeout(Duration::from_millis(200), &mut body).await.is_err(), "it ended at once");
    site.text(&cookie, "POST /logout").await?;
    let body = timeout(Duration::from_secs(5), body).await;
    Ok(body.map_err(|_| "it was open 5 s after the logout")??.to_bytes().into())
}

async fn a_stream_can_have_last_words_or_stay_open(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    let kept = site.with(&cookie, "GET /stream?unwatched=1&keep=1").open().await?;
    site.text(&cookie, "POST /logout").await?;
    let sent = after_a_logout(site, "GET /stream").await?;
    ensure!(sent.ends_with(b"data: ended\n\n"), "the handler's last event was cut off");
    let kept = timeout(Duration::from_millis(300), kept.into_body().collect()).await;
    ensure!(kept.is_err(), "a stream that is to stay open has ended");
    Ok(())
}

pub(super) async fn sessions_are_listed_and_revoked_within_their_user(site: &Site) -> Outcome {
    let (user, stranger) = (user(), site.login(&user()).await?);
    let (mine, second, third) =
        (site.login(&user).await?, site.login(&user).await?, site.login(&user).await?);
    let sessions = listing(site.with(&second, "GET /sessions")).await?;
    let current: Vec<_> = sessions.iter().filter(|session| session["current"] == true).collect();
    ensure_eq!((sessions.len(), current.len()), (3, 1), "sessions, and current ones");
    let revoke =
        format!("POST /revoke?handle={}", current[0]["handle"].as_str().unwrap_or_default());
    ensure_eq!(site.text(&stranger, &revoke).await?, "0", "revoked by another user");
    for (line, victim) in [
        (&*revoke, &second),
        ("POST /revoke-others", &third),
        (&format!("POST /revoke-user?user={user}"), &mine),
    ] {
        ensure_eq!(site.status(victim, "GET /me").await?, 200, "before {line}");
        ensure_eq!(site.text(&mine, line).await?, "1", "the count from {line}");
        ensure_eq!(site.status(victim, "GET /me").await?, 401, "after {line}");
    }
    ensure_eq!(site.status(&stranger, "GET /me").await?, 200, "another user's session");
    Ok(())
}

pub(super) async fn everyone_can_be_revoked(site: &Site) -> Outcome {
    let logins = all((0..16).map(|_| site.call(format!("POST /login?user={}", user())))).await?;
    let ended: usize = site.text("", "POST /revoke-everyone").await?.parse()?;
    ensure!(ended >= logins.len(), "only {ended} sessions were counted");
    for login in logins {
        ensure_eq!(site.status(&login.cookie()?, "GET /me").await?, 401, "a session afterwards");
    }
    Ok(())
}

async fn addresses_compare_by_network(Stage { site, .. }: &Stage) -> Outcome {
    for (first, then, expected) in [
        ("192.0.2.10", &["192.0.2.77:4711"][..], 200),
        ("192.0.2.10", &["198.51.100.1", "192.0.2.77"], 200),
        ("2001:db8:1:2::a", &["[2001:db8:1:2:f00d::b]:443"], 200),
        ("192.0.2.10", &["192.0.2.10, 198.51.100.1"], 401),
        ("192.0.2.10", &["192.0.2.10", "198.51.100.1"], 401),
        ("192.0.2.10", &["unknown"], 401),
    ] {
        let login =
            site.call(format!("POST /login?user={}", user())).header("x-forwarded-for", first);
        let me = site.with(&login.await?.cookie()?, "GET /me");
        let me = then.iter().fold(me, |call, hop| call.header("x-forwarded-for", hop));
        ensure_eq!(me.await?.status, expected, "{first}, then {then:?}");
    }
    Ok(())
}

async fn origins_can_be_trusted_and_paths_exempt(Stage { site, .. }: &Stage) -> Outcome {
    let cookie = site.login(&user()).await?;
    for (line, origin, expected) in [
        ("POST /take/k", "https://app.example", 404),
        ("POST /take/k", "https://app.example.other.example", 403),
        ("POST /add/k", "https://other.example", 200),
    ] {
        let call = site.with(&cookie, line).header("sec-fetch-site", "cross-site");
        ensure_eq!(call.header("origin", origin).await?.status, expected, "{line} from {origin}");
    }
    Ok(())
}

async fn bearer_and_cookie_tokens_are_not_interchangeable(Stage { site, .. }: &Stage) -> Outcome {
    let login = site.call(format!("POST /login?user={}&bearer=1", user())).await?;
    ensure_eq!(
        (login.set_cookie(), &*login.header("cache-control")),
        (None, "no-store"),
        "the login"
    );
    let bearing = |token: &str, line: &str| {
        site.call(line).header("authorization", format!("Bearer {token}"))
    };
    let cookie = site.login(&user()).await?.replacen("__Host-session=", "", 1);
    ensure_eq!(bearing(&login.body, "GET /me").await?.status, 200, "the bearer token");
    ensure_eq!(
        bearing(&cookie, "GET /me").await?.status,
        401,
        "a cookie's token as a bearer token"
    );
    let as_cookie = format!("__Host-session={}", login.body);
    ensure_eq!(site.status(&as_cookie, "GET /me").await?, 401, "the bearer token in a cookie");
    bearing(&login.body, "POST /logout").await?;
    ensure_eq!(bearing(&login.body, "GET /me").await?.status, 401, "after its logout");
    Ok(())
}

async fn every_request_can_count(Stage { site, clock, .. }: &Stage) -> Outcome {
    for (line, expected) in [("GET /public", 200), ("GET /poll", 401)] {
        let cookie = site.login(&user()).await?;
        clock.advance(Duration::from_secs(20 * 60));
        site.text(&cookie, line).await?;
        clock.advance(Duration::from_secs(20 * 60));
        ensure_eq!(site.status(&cookie, "GET /me").await?, expected, "20 minutes after {line}");
    }
    Ok(())
}

async fn the_cap_is_atomic(Stage { site, .. }: &Stage) -> Outcome {
    let login = site.call(format!("POST /login?user={}", user()));
    let answers = all(vec![login.clone(); 20]).await?;
    let admitted: Vec<_> = answers.iter().filter(|answer| answer.status != 409).collect();
    ensure_eq!(admitted.len(), 3, "logins admitted under a cap of three");
    let again = login.cookie(admitted[0].cookie()?);
    let (first, second) = (again.clone().await?, again.await?);
    ensure_eq!((first.status, second.status), (200, 200), "a double click at the cap");
    ensure_eq!(listing(site.with(&second.cookie()?, "GET /sessions")).await?.len(), 3, "sessions");
    Ok(())
}
