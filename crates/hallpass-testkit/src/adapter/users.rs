//! The app's own type of user.

use std::time::Duration;

use super::{Stage, user};
use crate::report::{Case, Outcome};

pub(super) const CASES: &[Case<Stage>] = cases![
    "HTTP-7" => a_user_is_loaded_and_a_failure_is_an_outage,
    "HTTP-7" => a_user_who_is_gone_is_signed_out,
    "LIFE-13" => a_passive_user_is_no_activity,
];

async fn a_user_is_loaded_and_a_failure_is_an_outage(Stage { site, .. }: &Stage) -> Outcome {
    let user = user();
    let (cookie, failing) = (site.login(&user).await?, site.login(&format!("down{user}")).await?);
    for line in ["GET /user", "GET /user-optional", "GET /user-poll"] {
        ensure_eq!(site.text(&cookie, line).await?, user.to_uppercase(), "{line}");
        let answer = site.with(&failing, line).await?;
        ensure_eq!((answer.status, answer.set_cookie()), (503, None), "{line} as the loader fails");
        ensure!(!answer.body.contains("switched"), "{line} shows the loader's error to the client");
    }
    ensure_eq!(site.status("", "GET /user").await?, 401, "without a login");
    ensure_eq!(site.text("", "GET /user-optional").await?, "nobody", "without a login");
    for line in ["GET /me", "GET /optional", "GET /sessions", "POST /roles?roles=admin"] {
        ensure_eq!(site.status(&failing, line).await?, 503, "{line} as the loader fails");
    }
    site.text(&failing, "POST /data/k?value=v").await?;
    site.text(&failing, "POST /logout").await.map(drop)
}

async fn a_user_who_is_gone_is_signed_out(Stage { site, spy, .. }: &Stage) -> Outcome {
    for (line, mode, status) in [
        ("GET /user", "cors", 401),
        ("GET /user", "navigate", 303),
        ("GET /user-optional", "cors", 200),
        ("GET /me", "cors", 401),
        ("GET /poll", "navigate", 303),
        ("GET /optional", "cors", 200),
        ("GET /sessions", "cors", 401),
    ] {
        let cookie = site.login(&format!("gone{}", user())).await?;
        let call = site.with(&cookie, line).header("sec-fetch-mode", mode);
        spy.set_read_only(true);
        let unended = call.clone().await;
        spy.set_read_only(false);
        ensure_eq!(unended?.status, 503, "{line} while the session cannot be ended");
        let answer = call.await?;
        ensure_eq!((answer.status, &*answer.cookie()?), (status, "__Host-session="), "{line}");
        ensure_eq!(site.status(&cookie, "GET /me").await?, 401, "the session after {line}");
    }
    Ok(())
}

async fn a_passive_user_is_no_activity(Stage { site, clock, .. }: &Stage) -> Outcome {
    let cookie = site.login(&user()).await?;
    clock.advance(Duration::from_secs(20 * 60));
    site.with(&cookie, "GET /user-poll").await?;
    clock.advance(Duration::from_secs(20 * 60));
    ensure_eq!(site.status(&cookie, "GET /me").await?, 401, "20 minutes after a poll");
    Ok(())
}
