//! What the writing level does to a record, and what a race between two changes leaves.

use std::time::Duration;

use futures_util::future::try_join;

use super::planted::{Planted, forged};
use super::reading::{DAMAGED, OFFERED, REUSED, TOO_OLD, WITH_AN_EVEN_FIELD};
use super::{Site, all, user};
use crate::report::Outcome;

pub(super) async fn a_logout_needs_the_secret(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    site.text(&forged(&cookie)?, "POST /logout").await?;
    ensure_eq!(site.status(&cookie, "GET /me").await?, 200, "the real token afterwards");
    Ok(())
}

pub(super) async fn a_logout_deletes_an_unreadable_record(site: &Site) -> Outcome {
    let planted = Planted::new(site, DAMAGED).await?;
    site.text(&planted.cookie, "POST /logout").await?;
    ensure!(planted.record(site).await?.is_null(), "the record is still there");
    Ok(())
}

pub(super) async fn a_lookup_deletes_an_expired_record(site: &Site) -> Outcome {
    let planted = Planted::new(site, TOO_OLD).await?;
    // The passive route, since a touch that comes with the load would be a later activity.
    site.with(&planted.cookie, "GET /poll").await?;
    ensure!(planted.record(site).await?.is_null(), "the record is still there");
    Ok(())
}

pub(super) async fn an_offered_secret_is_confirmed(site: &Site) -> Outcome {
    let planted = Planted::new(site, OFFERED).await?;
    site.text(&planted.of_generation(1)?, "GET /me").await?;
    let generations = planted.body(site).await?.secrets.map(|all| all.into_iter().map(|it| it.0));
    let expected = [vec![0], vec![1], vec![]];
    ensure_eq!(generations.map(Vec::from_iter), expected, "the retired, current and offered ones");
    Ok(())
}

pub(super) async fn a_reused_secret_revokes_the_session(site: &Site) -> Outcome {
    let planted = Planted::new(site, REUSED).await?;
    let owners = planted.of_generation(1)?;
    site.text(&format!("{}; {owners}", planted.cookie), "GET /me").await?;
    site.with(&planted.cookie, "GET /me").header("user-agent", "other/1").await?;
    ensure_eq!(site.status(&owners, "GET /me").await?, 401, "the current secret afterwards");
    Ok(())
}

pub(super) async fn an_update_keeps_an_unknown_field(site: &Site) -> Outcome {
    let planted = Planted::new(site, |body| (WITH_AN_EVEN_FIELD(body), OFFERED(body)).1).await?;
    site.text(&planted.of_generation(1)?, "GET /me").await?;
    let fields = planted.body(site).await?.fields;
    ensure!(fields.contains(&(200, b"later".into())), "the field 200 is gone");
    Ok(())
}

pub(super) async fn a_refused_request_is_no_activity(site: &Site) -> Outcome {
    let cookie = site.login_at_home(&user()).await?;
    for _ in 0..2 {
        site.with(&forged(&cookie)?, "GET /me").await?;
        site.with(&cookie, "GET /me").header("user-agent", "other/1").network(1).await?;
        site.advance(Duration::from_secs(20 * 60)).await?;
    }
    ensure_eq!(site.status(&cookie, "GET /me").await?, 401, "40 minutes after the login");
    Ok(())
}

pub(super) async fn a_slow_role_change_cannot_undo_a_logout(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    let slow = site.with(&cookie, "POST /roles?roles=admin&hold_ms=1200");
    let logout = async {
        tokio::time::sleep(Duration::from_millis(400)).await;
        site.text(&cookie, "POST /logout").await
    };
    let (slow, _) = try_join(slow.into_future(), logout).await?;
    ensure_eq!((slow.status, slow.set_cookie()), (401, None), "the slow role change");
    Ok(())
}

pub(super) async fn the_cap_evicts_the_login_that_is_unused_for_longest(site: &Site) -> Outcome {
    let user = user();
    let (oldest, unused) = (site.login(&user).await?, site.login(&user).await?);
    let mut newest = String::new();
    for logins in [33, 33, 32, 8] {
        // Activity may be recorded some seconds late.
        site.advance(Duration::from_secs(60)).await?;
        ensure_eq!(site.status(&oldest, "GET /me").await?, 200, "the oldest login, within the cap");
        for answer in all(vec![site.call(format!("POST /login?user={user}")); logins]).await? {
            newest = answer.cookie()?;
        }
    }
    ensure_eq!(site.status(&unused, "GET /me").await?, 401, "the idlest of 108 logins");
    ensure_eq!(site.status(&oldest, "GET /me").await?, 200, "the oldest, which is in use");
    let listing: Vec<serde_json::Value> =
        serde_json::from_str(&site.text(&newest, "GET /sessions").await?)?;
    ensure_eq!(listing.len(), 100, "the user's sessions");
    Ok(())
}
