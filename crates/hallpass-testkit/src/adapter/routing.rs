//! Where the middleware and the guard stand, and which responses pass through them.

use std::time::Duration;

use super::{Site, Stage, user};
use crate::report::{Case, Outcome};

pub(super) const CASES: &[Case<Site>] = cases![
    "HTTP-4" => a_nested_route_leads_back_to_its_whole_path,
    "HTTP-8" => a_handlers_error_carries_the_cookie,
    "HTTP-11" => an_unmatched_path_is_refused_to_another_site,
];

pub(super) const STRICT: &[Case<Stage>] = cases![
    "LIFE-2" => middleware_that_is_added_twice_acts_once,
    "LIFE-3" => an_unmatched_path_counts_too,
];

pub(super) const GUARD: &[Case<Stage>] = cases![
    "HTTP-6" => a_guard_admits_only_who_meets_it,
    "LIFE-13" => a_guarded_request_counts_unless_it_is_passive,
];

const A_WHILE: Duration = Duration::from_secs(20 * 60);

async fn a_nested_route_leads_back_to_its_whole_path(site: &Site) -> Outcome {
    let answer = site.call("GET /nested/me?a=1").header("sec-fetch-mode", "navigate").await?;
    let expected = (303, "/login?next=%2Fnested%2Fme%3Fa%3D1");
    ensure_eq!((answer.status, &*answer.header("location")), expected, "GET /nested/me");
    Ok(())
}

async fn a_handlers_error_carries_the_cookie(site: &Site) -> Outcome {
    let answer = site.call(format!("POST /login?user={}&error=1", user())).await?;
    ensure_eq!(answer.status, 400, "the error");
    ensure_eq!(site.status(&answer.cookie()?, "GET /me").await?, 200, "its cookie");
    Ok(())
}

async fn an_unmatched_path_is_refused_to_another_site(site: &Site) -> Outcome {
    let answer = site.call("POST /nowhere").header("sec-fetch-site", "cross-site").await?;
    ensure_eq!(answer.status, 403, "POST /nowhere");
    Ok(())
}

async fn middleware_that_is_added_twice_acts_once(Stage { site, spy, .. }: &Stage) -> Outcome {
    let cookie = site.login(&user()).await?;
    for line in ["GET /twice/me", "GET /twice/poll", "GET /twice/public"] {
        spy.calls();
        site.text(&cookie, line).await?;
        ensure_eq!(spy.calls(), 1, "store calls for {line}");
    }
    Ok(())
}

async fn an_unmatched_path_counts_too(Stage { site, clock, .. }: &Stage) -> Outcome {
    let cookie = site.login(&user()).await?;
    clock.advance(A_WHILE);
    ensure_eq!(site.status(&cookie, "GET /nowhere").await?, 404, "GET /nowhere");
    clock.advance(A_WHILE);
    ensure_eq!(site.status(&cookie, "GET /me").await?, 200, "20 minutes after GET /nowhere");
    Ok(())
}

async fn a_guard_admits_only_who_meets_it(Stage { site, spy, .. }: &Stage) -> Outcome {
    let (line, plain) = ("GET /guarded/public", site.login(&user()).await?);
    let admin = site.login(&format!("{}&roles=admin", user())).await?;
    site.text(&admin, line).await?;
    for (cookie, status, kind) in [("", 401, "no_login"), (&plain, 403, "missing_role")] {
        let answer = site.with(cookie, line).await?;
        ensure_eq!(answer.status, status, "{line}, for {kind}");
        ensure!(answer.body.contains(kind), "{line} has not passed through the app's hook");
    }
    let gone = site.login(&format!("gone{}&roles=admin", user())).await?;
    ensure_eq!(site.status(&gone, line).await?, 401, "{line}, for an account that is gone");
    let page = site.call(line).header("sec-fetch-mode", "navigate").await?;
    let expected = (303, "/login?next=%2Fguarded%2Fpublic");
    ensure_eq!((page.status, &*page.header("location")), expected, "a navigation");
    spy.set_down(true);
    let outage = site.status(&admin, line).await;
    spy.set_down(false);
    ensure_eq!(outage?, 503, "{line} in an outage");
    Ok(())
}

async fn a_guarded_request_counts_unless_it_is_passive(
    Stage { site, clock, .. }: &Stage,
) -> Outcome {
    for (line, expected) in [("GET /guarded/public", 200), ("GET /guarded/poll", 401)] {
        let cookie = site.login(&format!("{}&roles=admin", user())).await?;
        clock.advance(A_WHILE);
        site.text(&cookie, line).await?;
        clock.advance(A_WHILE);
        ensure_eq!(site.status(&cookie, "GET /me").await?, expected, "20 minutes after {line}");
    }
    Ok(())
}
