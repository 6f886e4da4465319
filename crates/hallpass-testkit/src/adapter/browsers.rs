//! What honest browsers send.

use super::{Call, Site, user};
use crate::report::{Case, Outcome};

pub(super) const CASES: &[Case<Site>] = cases![
    "BIND-6" => the_desktop_site_is_the_same_browser,
    "BIND-7" => a_media_player_may_read,
    "HTTP-15" => a_form_never_replaces_the_session_cookie,
    "HTTP-15" => two_live_cookies_do_not_lock_the_login_form,
    "HTTP-4" => a_service_workers_navigation_is_redirected,
    "HTTP-16" => a_form_and_htmx_lead_back_to_their_page,
    "HTTP-19" => turbo_is_led_to_the_login_page,
    "HTTP-21" => a_foreign_form_does_not_pass_through_a_service_worker,
    "HTTP-9" => a_logout_without_a_cookie_clears_none,
    "DATA-1" => a_value_of_another_type_fails_an_update_and_stays,
];

pub(super) const ANDROID: &str = "Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Mobile Safari/537.36";
pub(super) const DESKTOP: &str = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36";
pub(super) const IPHONE: &str = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.5 Mobile/15E148 Safari/604.1";
pub(super) const PLAYER: &str =
    "AppleCoreMedia/1.0.0.22F76 (iPhone; U; CPU OS 18_5 like Mac OS X; en_us)";

/// Each visit is from a new network, where another browser is refused.
pub(super) async fn visits(site: &Site, first: &str, then: &[(&str, &str, u16)]) -> Outcome {
    let login = site.call(format!("POST /login?user={}", user())).header("user-agent", first);
    let cookie = login.network(0).await?.cookie()?;
    for ((agent, line, status), network) in then.iter().zip(1..) {
        let answer = site.with(&cookie, *line).header("user-agent", agent).network(network).await?;
        ensure_eq!((answer.status, answer.set_cookie()), (*status, None), "{line} from {agent}");
    }
    Ok(())
}

async fn the_desktop_site_is_the_same_browser(site: &Site) -> Outcome {
    let then = [(DESKTOP, "POST /add/n", 200), (ANDROID, "GET /me", 200), (IPHONE, "GET /me", 401)];
    visits(site, ANDROID, &then).await
}

async fn a_media_player_may_read(site: &Site) -> Outcome {
    let then = [(PLAYER, "GET /me", 200), (PLAYER, "POST /roles", 401), (IPHONE, "GET /me", 200)];
    visits(site, IPHONE, &then).await?;
    visits(site, ANDROID, &[(PLAYER, "GET /me", 401)]).await
}

pub(super) async fn a_form_never_replaces_the_session_cookie(site: &Site) -> Outcome {
    let cookie = site.login_at_home(&user()).await?;
    let page = site.with(&cookie, "GET /form").header("sec-fetch-mode", "navigate");
    let answer = page.header("user-agent", "other/1").network(1).await?;
    ensure_eq!((answer.status, answer.set_cookie()), (200, None), "a form after a mismatch");
    site.text(&cookie, "GET /me").await.map(drop)
}

pub(super) async fn two_live_cookies_do_not_lock_the_login_form(site: &Site) -> Outcome {
    let both = format!("{}; {}", site.login(&user()).await?, site.login(&user()).await?);
    let form = site.with(&both, "GET /form").await?;
    let jar = format!("{both}; {}", form.cookies());
    site.text(&jar, &format!("POST /form?token={}", form.body)).await?;
    let new = site.with(&jar, format!("POST /login?user={}", user())).await?.cookie()?;
    site.text(&format!("{jar}; {new}"), "GET /me").await.map(drop)
}

pub(super) async fn a_service_workers_navigation_is_redirected(site: &Site) -> Outcome {
    let page = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8";
    for (mode, accept, status) in [
        ("navigate", page, 303),
        ("same-origin", page, 303),
        ("same-origin", "*/*", 401),
        ("same-origin", "text/html", 401),
        ("cors", page, 401),
    ] {
        let call = site.call("GET /me").header("sec-fetch-dest", "empty").header("accept", accept);
        ensure_eq!(call.header("sec-fetch-mode", mode).await?.status, status, "{mode}, {accept}");
    }
    Ok(())
}

pub(super) async fn a_form_and_htmx_lead_back_to_their_page(site: &Site) -> Outcome {
    let ours = format!("http://{}/cart?step=2", site.address);
    let post = || -> Call { site.call("POST /roles").header("sec-fetch-site", "same-origin") };
    for (page, to) in
        [(&*ours, "/login?next=%2Fcart%3Fstep%3D2"), ("https://other.example/a", "/login")]
    {
        let form = post().header("sec-fetch-mode", "navigate").header("referer", page).await?;
        ensure_eq!((form.status, &*form.header("location")), (303, to), "a form on {page}");
        let htmx = post().header("hx-request", "true").header("hx-current-url", page).await?;
        ensure_eq!((htmx.status, &*htmx.header("hx-redirect")), (401, to), "htmx on {page}");
    }
    Ok(())
}

pub(super) async fn turbo_is_led_to_the_login_page(site: &Site) -> Outcome {
    let page = format!("http://{}/cart", site.address);
    let frame = site.call("GET /me").header("turbo-frame", "row").header("referer", page).await?;
    ensure_eq!((frame.status, &*frame.header("location")), (303, "/login?next=%2Fcart"), "a frame");
    Ok(())
}

pub(super) async fn a_foreign_form_does_not_pass_through_a_service_worker(site: &Site) -> Outcome {
    let (cookie, ours) = (site.login(&user()).await?, format!("http://{}", site.address));
    let theirs = "https://other.example";
    for (mode, origin, page, status) in [
        ("same-origin", &*ours, theirs, 403),
        ("navigate", theirs, theirs, 403),
        ("same-origin", &ours, &ours, 200),
        ("navigate", &ours, &ours, 200),
    ] {
        let call = site.with(&cookie, "POST /add/n").header("sec-fetch-site", "same-origin");
        let call = call.header("sec-fetch-mode", mode).header("sec-fetch-dest", "empty");
        let answer = call.header("origin", origin).header("referer", format!("{page}/")).await?;
        ensure_eq!(answer.status, status, "a form on {page}, in the mode {mode}");
    }
    Ok(())
}

pub(super) async fn a_logout_without_a_cookie_clears_none(site: &Site) -> Outcome {
    let answer = site.call("POST /logout").await?;
    ensure_eq!((answer.status, answer.set_cookie()), (200, None), "the logout");
    Ok(())
}

pub(super) async fn a_value_of_another_type_fails_an_update_and_stays(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    site.text(&cookie, "POST /data/n?value=text").await?;
    ensure_eq!(site.status(&cookie, "POST /add/n").await?, 500, "a sum in place of text");
    ensure_eq!(site.text(&cookie, "GET /data/n").await?, "text", "the value afterwards");
    Ok(())
}
