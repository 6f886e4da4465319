//! Adoption, from the make-believe library that the specification's probe site has.

use std::collections::BTreeSet;
use std::time::Duration;

use serde_json::Value;

use super::planted::token;
use super::site::Skip;
use super::{Site, all, user};
use crate::report::Outcome;

/// A new user, and their old cookie.
fn old() -> (String, String) {
    let user = user();
    let cookie = format!("old={user}.secret");
    (user, cookie)
}

pub(super) async fn an_old_cookie_is_exchanged_for_a_token(site: &Site) -> Outcome {
    let (user, old) = old();
    let answer = site.with(&old, "GET /me").await?;
    if answer.status == 401 {
        return Err(Skip::NotImplemented("the site ignores the old cookie").into());
    }
    ensure_eq!(answer.body, user, "the user");
    ensure_eq!(token(&answer.cookie()?)?[20..24], [0, 0, 0, 1], "the generation");
    ensure!(answer.cookies().split("; ").any(|pair| pair == "old="), "the old cookie stays");
    ensure_eq!(site.text(&answer.cookie()?, "GET /data/from").await?, "old", "the old value");
    Ok(())
}

pub(super) async fn parallel_requests_adopt_once(site: &Site) -> Outcome {
    let answers = all(vec![site.with(&old().1, "GET /me"); 8]).await?;
    let cookies = answers.iter().map(|it| it.cookie()).collect::<Result<BTreeSet<_>, _>>()?;
    let [cookie] = Vec::from_iter(&cookies)[..] else { return Err("the tokens differ".into()) };
    let listing: Vec<Value> = serde_json::from_str(&site.text(cookie, "GET /sessions").await?)?;
    ensure_eq!(listing.len(), 1, "the user's sessions");
    Ok(())
}

pub(super) async fn an_old_cookie_does_not_outlast_a_logout(site: &Site) -> Outcome {
    let old = old().1;
    site.text(&site.step(&old, "GET /me").await?, "POST /logout").await?;
    ensure_eq!(site.status(&old, "GET /me").await?, 401, "the old cookie afterwards");
    Ok(())
}

pub(super) async fn a_login_outranks_an_old_cookie_and_its_logout_spends_that(
    site: &Site,
) -> Outcome {
    let (user, old) = (user(), old().1);
    let both = format!("{old}; {}", site.login(&user).await?);
    ensure_eq!(site.text(&both, "GET /me").await?, user, "the user");
    site.text(&both, "POST /logout").await?;
    ensure_eq!(site.status(&old, "GET /me").await?, 401, "the old cookie afterwards");
    Ok(())
}

pub(super) async fn an_old_login_inherits_a_visitors_data(site: &Site) -> Outcome {
    let visitor = site.step("", "POST /data/cart?value=3").await?;
    let new = site.step(&format!("{visitor}; {}", old().1), "GET /me").await?;
    ensure_eq!(site.text(&new, "GET /data/cart").await?, "3", "the visitor's value");
    Ok(())
}

pub(super) async fn a_short_id_is_not_adopted(site: &Site) -> Outcome {
    ensure_eq!(site.status("old=short.id", "GET /me").await?, 401, "an id of 8 bytes");
    Ok(())
}

pub(super) async fn the_old_cookie_ends_a_grace_after_the_new_one_is_used(site: &Site) -> Outcome {
    let old = old().1;
    let new = site.step(&old, "GET /me").await?;
    for cookie in [&old, &new, &old] {
        site.text(cookie, "GET /me").await?;
    }
    site.advance(Duration::from_secs(6 * 60)).await?;
    ensure_eq!(site.status(&old, "GET /me").await?, 401, "the old cookie afterwards");
    site.text(&new, "GET /me").await.map(drop)
}

pub(super) async fn an_adopted_login_is_never_recent(site: &Site) -> Outcome {
    let adopted = site.step(&old().1, "GET /me").await?;
    let line = "GET /sensitive?within_ms=60000";
    ensure_eq!(site.status(&adopted, line).await?, 401, "at once");
    let rotated = site.step(&adopted, "POST /rotate").await?;
    ensure_eq!(site.status(&rotated, line).await?, 401, "after a rotation");
    Ok(())
}
