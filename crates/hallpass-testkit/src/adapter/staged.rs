//! What needs the site's clock or its store: deadlines, renewal, lookups and outages.

use std::time::Duration;

use super::{Stage, all, user};
use crate::report::{Case, Outcome};

pub(super) const CASES: &[Case<Stage>] = cases![
    "LIFE-2" => a_route_costs_one_lookup_or_none,
    "LIFE-4" => both_deadlines_end_a_session,
    "LIFE-13" => a_passive_read_is_no_activity,
    "LIFE-14" => a_remembered_cookie_lasts_to_the_deadline,
    "HTTP-6" => a_route_can_require_a_recent_login,
    "HTTP-7" => an_outage_is_no_absent_session,
    "RENEW-1" => of_parallel_requests_one_is_offered_a_secret,
    "RENEW-4" => a_copied_cookie_revokes_the_session,
];

const MINUTE: Duration = Duration::from_secs(60);

async fn a_route_costs_one_lookup_or_none(Stage { site, spy, .. }: &Stage) -> Outcome {
    let cookie = site.login(&user()).await?;
    for (cookie, line, calls) in [
        (&*cookie, "GET /public", 0),
        (&cookie, "GET /me", 1),
        (&cookie, "GET /data/k", 1),
        ("__Host-session=malformed", "GET /me", 0),
    ] {
        spy.calls();
        site.with(cookie, line).await?;
        ensure_eq!(spy.calls(), calls, "store calls for {line}");
    }
    Ok(())
}

async fn both_deadlines_end_a_session(Stage { site, clock, .. }: &Stage) -> Outcome {
    let (idle, busy) = (site.login(&user()).await?, site.login(&user()).await?);
    for round in 1..24 {
        clock.advance(20 * MINUTE);
        // A refusal for a role is activity too.
        ensure_eq!(site.status(&busy, "GET /admin").await?, 403, "after {round} × 20 busy minutes");
        if round == 2 {
            ensure_eq!(site.status(&idle, "GET /me").await?, 401, "after 40 idle minutes");
        }
    }
    clock.advance(20 * MINUTE);
    ensure_eq!(site.status(&busy, "GET /me").await?, 401, "after 8 hours");
    Ok(())
}

async fn a_passive_read_is_no_activity(Stage { site, clock, .. }: &Stage) -> Outcome {
    let cookie = site.login(&user()).await?;
    for expected in [200, 401] {
        clock.advance(20 * MINUTE);
        site.text(&cookie, "GET /public").await?;
        ensure_eq!(site.status(&cookie, "GET /poll").await?, expected, "a poll 20 minutes on");
    }
    Ok(())
}

async fn a_remembered_cookie_lasts_to_the_deadline(Stage { site, clock, .. }: &Stage) -> Outcome {
    let lasts = |days: u32| format!("; Max-Age={}", days * 86_400);
    let login = site.call(format!("POST /login?user={}&remember=1", user())).await?;
    ensure!(login.header("set-cookie").ends_with(&lasts(30)), "the cookie does not last 30 days");
    clock.advance(10 * 24 * 60 * MINUTE);
    let later = site.with(&login.cookie()?, "GET /me").await?;
    ensure_eq!(later.status, 200, "after ten idle days");
    ensure!(later.header("set-cookie").ends_with(&lasts(20)), "the renewal does not last 20 days");
    Ok(())
}

async fn a_route_can_require_a_recent_login(Stage { site, clock, .. }: &Stage) -> Outcome {
    let (cookie, line) = (site.login(&user()).await?, "GET /sensitive?within_ms=60000");
    site.text(&cookie, line).await?;
    clock.advance(2 * MINUTE);
    let cookie = site.with(&cookie, "POST /roles?roles=admin").await?.cookie()?;
    ensure_eq!(site.status(&cookie, line).await?, 401, "two minutes and a role change later");
    let navigation = site.with(&cookie, line).header("sec-fetch-mode", "navigate");
    ensure_eq!(navigation.await?.status, 303, "a navigation");
    site.text(&cookie, "GET /me").await.map(drop)
}

async fn an_outage_is_no_absent_session(Stage { site, spy, .. }: &Stage) -> Outcome {
    let cookie = site.login(&user()).await?;
    let lines = [
        "GET /me",
        "GET /poll",
        "GET /optional",
        "GET /data/k",
        "POST /data/k?value=v",
        "POST /login?user=u",
        "POST /logout",
        "POST /revoke-user?user=u",
        "GET /public",
    ];
    spy.set_down(true);
    let answers =
        all(lines.map(|line| site.with(&cookie, line).header("accept", "text/html"))).await;
    spy.set_down(false);
    for (line, answer) in lines.iter().zip(answers?) {
        let expected = if *line == "GET /public" { 200 } else { 503 };
        ensure_eq!((answer.status, answer.set_cookie()), (expected, None), "{line}");
        ensure!(!answer.body.contains("switched"), "{line} shows the store's error to the client");
    }
    site.text(&cookie, "GET /me").await.map(drop)
}

async fn of_parallel_requests_one_is_offered_a_secret(
    Stage { site, clock, .. }: &Stage,
) -> Outcome {
    let mut cookie = site.login(&user()).await?;
    // The first round's reply is lost, and the second's is used.
    for (wait, keeps) in [(15, false), (5, true), (15, true)] {
        clock.advance(wait * MINUTE);
        let answers = all(vec![site.with(&cookie, "GET /me?hold_ms=20"); 20]).await?;
        ensure!(answers.iter().all(|answer| answer.status == 200), "a request was refused");
        let offers: Vec<_> = answers.iter().filter_map(|answer| answer.cookie().ok()).collect();
        ensure_eq!(offers.len(), 1, "offers");
        if keeps {
            let both = [site.with(&offers[0], "GET /me"), site.with(&cookie, "GET /me")];
            let answers = all(both.into_iter().cycle().take(20)).await?;
            ensure!(answers.iter().all(|answer| answer.status == 200), "old or new was refused");
            cookie.clone_from(&offers[0]);
        }
    }
    Ok(())
}

async fn a_copied_cookie_revokes_the_session(Stage { site, clock, .. }: &Stage) -> Outcome {
    let copy = site.login(&user()).await?;
    clock.advance(15 * MINUTE);
    let renewed = site.with(&copy, "GET /me").await?.cookie()?;
    site.text(&renewed, "GET /me").await?;
    clock.advance(5 * MINUTE);
    ensure_eq!(site.status(&copy, "GET /me").await?, 401, "the copy after the grace period");
    ensure_eq!(site.status(&renewed, "GET /me").await?, 401, "the owner's cookie after that");
    Ok(())
}
