//! What needs the site's clock or its store: deadlines, renewal, lookups and outages.

use std::time::Duration;

use futures_util::future::try_join;

use super::{Answer, Site, all, user};
use crate::report::{Case, Outcome};

pub(super) const CASES: &[Case<Site>] = cases![
    "LIFE-2" => a_route_costs_one_lookup_or_none,
    "LIFE-4" => both_deadlines_end_a_session,
    "LIFE-13" => a_passive_read_is_no_activity,
    "LIFE-14" => a_remembered_cookie_lasts_to_the_deadline,
    "HTTP-6" => a_route_can_require_a_recent_login,
    "HTTP-7" => an_outage_is_no_absent_session,
    "FENCE-2" => a_login_does_not_outlive_a_revocation,
    "RENEW-1" => of_parallel_requests_one_is_offered_a_secret,
    "RENEW-4" => a_copy_goes_on_at_home_and_is_caught_elsewhere,
    "RENEW-10" => a_stream_gets_no_renewed_cookie,
];

const MINUTE: Duration = Duration::from_secs(60);

async fn a_route_costs_one_lookup_or_none(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    for (cookie, line, calls) in [
        (&*cookie, "GET /public", 0),
        (&cookie, "GET /me", 1),
        (&cookie, "GET /data/k", 1),
        ("__Host-session=malformed", "GET /me", 0),
    ] {
        site.calls();
        site.with(cookie, line).await?;
        ensure_eq!(site.calls(), Some(calls), "store calls for {line}");
    }
    Ok(())
}

pub(super) async fn both_deadlines_end_a_session(site: &Site) -> Outcome {
    let (idle, busy) = (site.login(&user()).await?, site.login(&user()).await?);
    for round in 1..24 {
        site.advance(20 * MINUTE).await?;
        // A refusal for a role is activity too.
        ensure_eq!(site.status(&busy, "GET /admin").await?, 403, "in round {round} of 20 minutes");
        if round == 2 {
            ensure_eq!(site.status(&idle, "GET /me").await?, 401, "after 40 idle minutes");
        }
    }
    site.advance(20 * MINUTE).await?;
    ensure_eq!(site.status(&busy, "GET /me").await?, 401, "after 8 hours");
    Ok(())
}

pub(super) async fn a_passive_read_is_no_activity(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    for expected in [200, 401] {
        site.advance(20 * MINUTE).await?;
        site.text(&cookie, "GET /public").await?;
        ensure_eq!(site.status(&cookie, "GET /poll").await?, expected, "a poll 20 minutes on");
    }
    Ok(())
}

pub(super) async fn a_remembered_cookie_lasts_to_the_deadline(site: &Site) -> Outcome {
    // A clock that is not the suite's own runs on.
    let leeway = if site.is_remote() { 60 } else { 0 };
    let lasts = |answer: &Answer, days: u32| {
        (0..=leeway)
            .any(|less| answer.attributes().contains(&format!("max-age={}", days * 86_400 - less)))
    };
    let login = site.call(format!("POST /login?user={}&remember=1", user())).await?;
    ensure!(lasts(&login, 30), "the cookie does not last 30 days");
    site.advance(10 * 24 * 60 * MINUTE).await?;
    let later = site.with(&login.cookie()?, "GET /me").await?;
    ensure_eq!(later.status, 200, "after ten idle days");
    ensure!(lasts(&later, 20), "the renewal does not last 20 days");
    Ok(())
}

pub(super) async fn a_route_can_require_a_recent_login(site: &Site) -> Outcome {
    let (cookie, line) = (site.login(&user()).await?, "GET /sensitive?within_ms=60000");
    site.text(&cookie, line).await?;
    site.advance(2 * MINUTE).await?;
    let cookie = site.with(&cookie, "POST /roles?roles=admin").await?.cookie()?;
    ensure_eq!(site.status(&cookie, line).await?, 401, "two minutes and a role change later");
    let navigation = site.with(&cookie, line).header("sec-fetch-mode", "navigate");
    ensure_eq!(navigation.await?.status, 303, "a navigation");
    site.text(&cookie, "GET /me").await.map(drop)
}

async fn an_outage_is_no_absent_session(site: &Site) -> Outcome {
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
    let calls = lines.map(|line| site.with(&cookie, line).header("accept", "text/html"));
    for (line, answer) in lines.iter().zip(site.in_outage(all(calls)).await?) {
        let expected = if *line == "GET /public" { 200 } else { 503 };
        ensure_eq!((answer.status, answer.set_cookie()), (expected, None), "{line}");
        ensure!(!answer.body.contains("switched"), "{line} shows the store's error to the client");
    }
    site.text(&cookie, "GET /me").await.map(drop)
}

pub(super) async fn of_parallel_requests_one_is_offered_a_secret(site: &Site) -> Outcome {
    let mut cookie = site.login(&user()).await?;
    // The first round's reply is lost, and the second's is used.
    for (wait, keeps) in [(15, false), (5, true), (15, true)] {
        site.advance(wait * MINUTE).await?;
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

pub(super) async fn a_copy_goes_on_at_home_and_is_caught_elsewhere(site: &Site) -> Outcome {
    let me = |cookie: &str, network: u8| site.with(cookie, "GET /me").network(network);
    let copy = site.login_at_home(&user()).await?;
    site.advance(15 * MINUTE).await?;
    let renewed = me(&copy, 0).await?.cookie()?;
    me(&renewed, 0).await?;
    site.advance(5 * MINUTE).await?;
    let unsaved = me(&copy, 1).await?;
    ensure_eq!(unsaved.status, 200, "a browser that has not saved its new cookie");
    ensure!(unsaved.cookie()? != renewed, "it was given the same value again");
    ensure_eq!(me(&renewed, 0).await?.status, 200, "the new cookie, which is in lasting use");
    ensure_eq!(me(&copy, 0).await?.status, 200, "the copy on the owner's network");
    ensure_eq!(me(&copy, 2).await?.status, 401, "the copy on another network");
    ensure_eq!(me(&renewed, 0).await?.status, 401, "the owner's cookie after that");
    Ok(())
}

pub(super) async fn a_stream_gets_no_renewed_cookie(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    site.advance(15 * MINUTE).await?;
    for line in ["GET /stream", "GET /stream?plain=1"] {
        let stream = site.with(&cookie, line).open().await?;
        let found = (stream.status().as_u16(), stream.headers().contains_key("set-cookie"));
        ensure_eq!(found, (200, false), "the status of {line}, and whether it sets a cookie");
    }
    site.step(&cookie, "GET /me").await.map(drop)
}

pub(super) async fn a_login_does_not_outlive_a_revocation(site: &Site) -> Outcome {
    for route in ["revoke-user", "revoke-others", "revoke-everyone"] {
        let user = user();
        let cookie = site.login(&user).await?;
        let revoke = async {
            tokio::time::sleep(Duration::from_millis(200)).await;
            if !site.is_remote() {
                site.advance(2 * MINUTE).await?;
            }
            site.text(&cookie, &format!("POST /{route}?user={user}")).await
        };
        let slow = site.call(format!("POST /login?user={user}&hold_ms=800")).into_future();
        let (slow, _) = try_join(slow, revoke).await?;
        ensure_eq!((slow.status, slow.set_cookie()), (401, None), "a login during /{route}");
        site.text(&site.login(&user).await?, "GET /me").await?;
    }
    Ok(())
}
