//! Cookies, refusals and caching.

use super::{Site, user};
use crate::report::{Case, Outcome};

pub(super) const CASES: &[Case<Site>] = cases![
    "HTTP-1" => the_cookie_has_its_attributes,
    "HTTP-2" => no_neighbour_hides_the_session,
    "HTTP-2" => every_cookie_header_is_read,
    "HTTP-2" => the_name_must_match_exactly,
    "HTTP-3" => the_one_live_cookie_wins,
    "HTTP-4" => only_a_navigation_is_redirected,
    "HTTP-5" => next_stays_on_this_site,
    "HTTP-8" => an_error_response_carries_the_cookie,
    "HTTP-8" => caching_follows_the_use_of_the_session,
    "HTTP-9" => only_a_logout_clears_the_cookie,
    "HTTP-10" => a_request_whose_cookie_was_withheld_sets_none,
];

pub(super) async fn the_cookie_has_its_attributes(site: &Site) -> Outcome {
    let answer = site.call(format!("POST /login?user={}", user())).await?;
    let expected = ["httponly", "path=/", "samesite=lax", "secure"];
    ensure_eq!(answer.attributes(), expected, "the attributes");
    Ok(())
}

pub(super) async fn no_neighbour_hides_the_session(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    let neighbours: [&[u8]; 10] = [
        b"bare",
        b"a=\"open",
        b"j={\"a\":[1,\"b c\"],\"d\":null}",
        b"p=100%",
        b"%=%zz",
        b"=",
        b"",
        "n=Zoë ☃".as_bytes(),
        b"__Host-session=junk",
        b"n=Zo\xeb",
    ];
    for neighbour in neighbours {
        let hidden = site.suite.drops_non_utf8_headers && str::from_utf8(neighbour).is_err();
        for separator in [&b"; "[..], b";"] {
            for pair in [[neighbour, cookie.as_bytes()], [cookie.as_bytes(), neighbour]] {
                let status = site.call("GET /me").cookie(pair.join(separator)).await?.status;
                ensure_eq!(
                    status,
                    if hidden { 401 } else { 200 },
                    "beside {}",
                    neighbour.escape_ascii()
                );
            }
        }
    }
    Ok(())
}

pub(super) async fn every_cookie_header_is_read(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    for position in 0..3 {
        let mut headers = vec![&b"a=1"[..], b"n=Zo\xeb"];
        headers.insert(position, cookie.as_bytes());
        let call = headers.into_iter().fold(site.call("GET /me"), super::Call::cookie);
        ensure_eq!(call.await?.status, 200, "in Cookie header {} of 3", position + 1);
    }
    Ok(())
}

pub(super) async fn the_name_must_match_exactly(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    for name in [
        "__host-session",
        "x__Host-session",
        "%5F_Host-session",
        "a=__Host-session",
        "\u{a0}__Host-session",
    ] {
        let renamed = cookie.replacen("__Host-session", name, 1);
        ensure_eq!(site.status(&renamed, "GET /me").await?, 401, "under the name {name:?}");
    }
    Ok(())
}

pub(super) async fn the_one_live_cookie_wins(site: &Site) -> Outcome {
    let user = user();
    let (live, rival, mut cookies) =
        (site.login(&user).await?, site.login("rival").await?, Vec::new());
    for _ in 0..3 {
        let dead = site.login(&user).await?;
        site.text(&dead, "POST /logout").await?;
        cookies.push(dead);
    }
    cookies.push(live.clone());
    ensure_eq!(site.text(&cookies.join("; "), "GET /me").await?, user, "after three dead ones");
    ensure_eq!(site.text(&format!("{live}; {live}"), "GET /me").await?, user, "the same twice");
    let both = format!("{rival}; {live}");
    ensure_eq!(site.status(&both, "GET /me").await?, 401, "two live ones");
    site.text(&both, "POST /logout").await?;
    for cookie in [&live, &rival] {
        ensure_eq!(site.status(cookie, "GET /me").await?, 401, "after a logout with both");
    }
    Ok(())
}

pub(super) async fn only_a_navigation_is_redirected(site: &Site) -> Outcome {
    let me = || site.call("GET /me?a=1&b=%2F");
    for call in
        [me().header("sec-fetch-mode", "navigate"), me().header("accept", "text/html,*/*;q=0.8")]
    {
        let answer = call.await?;
        let expected = (303, "/login?next=%2Fme%3Fa%3D1%26b%3D%252F".to_string());
        ensure_eq!((answer.status, answer.header("location")), expected, "a navigation");
    }
    for call in [
        me(),
        me().header("accept", "*/*"),
        me().header("accept", "text/html").header("sec-fetch-mode", "cors"),
        site.call("POST /roles?roles=a").header("accept", "text/html"),
    ] {
        let answer = call.await?;
        ensure_eq!(answer.status, 401, "no navigation");
        let is_text = answer.header("content-type") == "text/plain; charset=utf-8";
        ensure!(is_text || site.is_remote(), "the refusal is not plain text");
    }
    let answer = site.call("GET /optional").header("sec-fetch-mode", "navigate").await?;
    ensure_eq!((answer.status, &*answer.body), (200, "nobody"), "an optional login");
    Ok(())
}

pub(super) async fn next_stays_on_this_site(site: &Site) -> Outcome {
    ensure_eq!(site.call("GET /next?next=%2Fa%3Fb%3D1").await?.body, "/a?b=1", "a path");
    for next in
        ["//other.example", "/%5Cother.example", "%2F%2Fother.example", "/%252Fother.example"]
    {
        ensure_eq!(site.call(format!("GET /next?next={next}")).await?.body, "/", "{next}");
    }
    Ok(())
}

pub(super) async fn an_error_response_carries_the_cookie(site: &Site) -> Outcome {
    let answer = site.call(format!("POST /login?user={}&fail=1", user())).await?;
    ensure_eq!(
        (answer.status, &*answer.header("cache-control")),
        (500, "no-store"),
        "the response"
    );
    ensure_eq!(site.status(&answer.cookie()?, "GET /me").await?, 200, "its cookie");
    Ok(())
}

pub(super) async fn caching_follows_the_use_of_the_session(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    for (line, caching, vary) in [
        ("GET /public", "", ""),
        ("GET /me", "no-store", "Cookie"),
        ("GET /admin", "no-store", "Cookie"),
        ("GET /cached", "max-age=60", "Accept, Cookie"),
        ("POST /cached?user=cached", "no-store", "Accept, Cookie"),
    ] {
        let answer = site.with(&cookie, line).await?;
        let varies = ["Accept", "Cookie"].into_iter().filter(|name| answer.lists("vary", name));
        let varies = varies.collect::<Vec<_>>().join(", ");
        ensure_eq!((&*answer.header("cache-control"), &*varies), (caching, vary), "{line}");
        ensure_eq!(answer.set_cookie().is_some(), line.starts_with("POST"), "a cookie from {line}");
        let for_cdns = if caching == "no-store" { "" } else { caching };
        for name in ["cdn-cache-control", "surrogate-control"] {
            ensure_eq!(answer.header(name), for_cdns, "{name} from {line}");
        }
        let keeps_own = answer.header("set-cookie").contains("theme=dark");
        ensure_eq!(keeps_own, line.contains("cached"), "the handler's own cookie from {line}");
    }
    Ok(())
}

pub(super) async fn only_a_logout_clears_the_cookie(site: &Site) -> Outcome {
    let user = user();
    let cookie = site.login(&user).await?;
    for line in
        [&format!("POST /revoke-user?user={user}"), "GET /me", "GET /data/k", "GET /nowhere"]
    {
        ensure_eq!(site.with(&cookie, line).await?.set_cookie(), None, "{line}");
    }
    Ok(())
}

pub(super) async fn a_request_whose_cookie_was_withheld_sets_none(site: &Site) -> Outcome {
    // A site without the further routes has no GET that writes.
    let line = if site.is_remote() { "GET /visit" } else { "GET /form" };
    for mode in ["no-cors", "navigate"] {
        let call = site.call(line).header("sec-fetch-site", "cross-site");
        let answer = call.header("sec-fetch-mode", mode).header("sec-fetch-dest", "iframe").await?;
        ensure_eq!((answer.status, answer.set_cookie()), (200, None), "{line} in a frame");
    }
    Ok(())
}
