//! Step-up, refreshing a value, all sessions, and encryption.

use std::collections::BTreeSet;

use serde_json::Value;

use super::planted::Planted;
use super::site::Skip;
use super::{Site, all, user};
use crate::report::Outcome;

pub(super) async fn a_factor_replaces_the_token_and_counts_for_a_while(site: &Site) -> Outcome {
    let (old, line) = (site.login(&user()).await?, "GET /sensitive?factor=passkey&within_ms=60000");
    let new = site.step(&old, "POST /verify?factor=passkey").await?;
    ensure_eq!(site.status(&old, line).await?, 401, "the old token");
    site.text(&new, line).await?;
    let late = "GET /sensitive?factor=passkey&within_ms=0";
    ensure_eq!(site.status(&new, late).await?, 401, "within no time");
    let other = site.with(&new, "GET /sensitive?factor=code&within_ms=60000");
    let answer = other.header("sec-fetch-mode", "navigate").await?;
    ensure!(answer.header("location").starts_with("/verify?factor=code&next="), "another factor");
    site.text(&new, "GET /me").await.map(drop)
}

pub(super) async fn of_parallel_requests_one_refreshes(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    let before: u64 = site.text("", "GET /refreshes").await?.parse()?;
    for answer in all(vec![site.with(&cookie, "GET /token?work_ms=300&fresh_ms=60000"); 8]).await? {
        ensure_eq!((answer.status, &*answer.body), (200, "1"), "the value");
    }
    let after: u64 = site.text("", "GET /refreshes").await?.parse()?;
    ensure_eq!(after.wrapping_sub(before), 1, "refreshes");
    Ok(())
}

pub(super) async fn a_count_and_its_pages_cover_the_logins(site: &Site) -> Outcome {
    site.text("", "POST /revoke-everyone").await?;
    site.step("", "POST /data/k?value=v").await?;
    let users: BTreeSet<String> = (0..5).map(|_| user()).collect();
    for user in &users {
        site.step(&site.login(user).await?, "POST /roles?roles=admin").await?;
    }
    ensure_eq!(site.text("", "GET /count").await?, "5", "the count");
    let (mut listed, mut cursor) = (BTreeSet::new(), String::new());
    for is_last in [false, false, true] {
        let page: Value =
            serde_json::from_str(&site.text("", &format!("GET /all?limit=2{cursor}")).await?)?;
        let sessions = page["sessions"].as_array().ok_or("a page has no sessions")?;
        listed.extend(sessions.iter().filter_map(|it| it["user"].as_str().map(String::from)));
        ensure_eq!(page["next"].is_null(), is_last, "whether the page is the last");
        cursor = format!("&cursor={}", page["next"].as_str().unwrap_or_default());
    }
    ensure_eq!(listed, users, "the users on all pages");
    Ok(())
}

pub(super) async fn an_encrypted_body_cannot_be_altered_or_moved(site: &Site) -> Outcome {
    let (first, second) = (Planted::login(site).await?, Planted::login(site).await?);
    let mut body = first.bytes(site).await?;
    if body.first() != Some(&0xe1) {
        return Err(Skip::NotImplemented("the site stores plain bodies").into());
    }
    ensure!(!body.windows(4).any(|bytes| bytes == b"user"), "the body shows its user");
    second.set_bytes(site, &body).await?;
    body.iter_mut().last().into_iter().for_each(|byte| *byte ^= 1);
    first.set_bytes(site, &body).await?;
    ensure_eq!(site.status(&first.cookie, "GET /me").await?, 401, "an altered record");
    ensure_eq!(site.status(&second.cookie, "GET /me").await?, 401, "another record's body");
    Ok(())
}
