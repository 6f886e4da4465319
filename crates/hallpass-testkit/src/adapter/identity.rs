//! A second factor, impersonation, flash messages, guests and provider logout.

use super::{Site, all, user};
use crate::report::{Case, Fault, Outcome};

pub(super) const CASES: &[Case<Site>] = cases![
    "ID-3" => a_pending_login_is_confirmed_by_any_click,
    "ID-3" => a_revoked_pending_login_cannot_be_confirmed,
    "ID-5" => an_impersonation_has_neither_the_actors_roles_nor_their_data,
    "DATA-7" => each_message_is_shown_once,
    "DATA-7" => a_message_follows_a_logout,
    "DATA-6" => a_visitor_leaves_the_session_cookie_alone,
    "PROV-2" => a_providers_logout_ends_its_own_logins,
];

/// Every click but the last loses its answer.
async fn clicks(site: &Site, cookie: &str, line: &str) -> Result<String, Fault> {
    for answer in all(vec![site.with(cookie, line); 3]).await? {
        answer.cookie()?;
    }
    site.step(cookie, line).await
}

pub(super) async fn a_pending_login_is_confirmed_by_any_click(site: &Site) -> Outcome {
    let (user, cart) = (user(), site.step("", "POST /data/cart?value=book").await?);
    let cart = site.step(&cart, "POST /rotate").await?;
    let waiting = site.step(&cart, &format!("POST /login?user={user}&pending=1")).await?;
    ensure_eq!(site.text(&waiting, "GET /pending").await?, user, "the pending user");
    ensure_eq!(site.status(&waiting, "GET /me").await?, 401, "before the second factor");
    let own = clicks(site, &waiting, "POST /confirm").await?;
    ensure_eq!(site.status(&waiting, "GET /pending").await?, 404, "the old token");
    ensure_eq!(site.text(&own, "GET /data/cart").await?, "book", "the cart");
    site.text(&own, "POST /logout").await?;
    ensure_eq!(site.status(&waiting, "POST /confirm").await?, 401, "a click after the logout");
    Ok(())
}

pub(super) async fn a_revoked_pending_login_cannot_be_confirmed(site: &Site) -> Outcome {
    let user = user();
    let waiting = site.login(&format!("{user}&pending=1")).await?;
    ensure_eq!(site.text("", &format!("POST /revoke-user?user={user}")).await?, "1", "revoked");
    ensure_eq!(site.status(&waiting, "POST /confirm").await?, 401, "the confirmation");
    Ok(())
}

pub(super) async fn an_impersonation_has_neither_the_actors_roles_nor_their_data(
    site: &Site,
) -> Outcome {
    let admin = user();
    let own = site.login(&format!("{admin}&roles=admin")).await?;
    site.text(&own, "POST /data/cart?value=book").await?;
    let acting = site.step(&own, "POST /impersonate?user=bob").await?;
    ensure_eq!(site.text(&acting, "GET /me").await?, "bob", "the user");
    ensure_eq!(site.text(&acting, "GET /actor").await?, admin, "the actor");
    for (line, status) in
        [("GET /admin", 403), ("GET /data/cart", 404), ("GET /data/%00hallpass.actor", 404)]
    {
        ensure_eq!(site.status(&acting, line).await?, status, "{line}");
    }
    let own = clicks(site, &acting, "POST /stop-impersonating").await?;
    ensure_eq!(site.text(&own, "GET /data/cart").await?, "book", "the actor's cart afterwards");
    Ok(())
}

pub(super) async fn each_message_is_shown_once(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    all((0..8).map(|n| site.with(&cookie, format!("POST /flash?text={n}")))).await?;
    let mut shown: Vec<String> = Vec::new();
    for page in all(vec![site.with(&cookie, "GET /flash?hold_ms=20"); 8]).await? {
        shown.extend(serde_json::from_str::<Vec<String>>(&page.body)?);
    }
    shown.sort();
    ensure_eq!(shown.concat(), "01234567", "what was shown");
    Ok(())
}

pub(super) async fn a_message_follows_a_logout(site: &Site) -> Outcome {
    let before = site.login(&user()).await?;
    let after = site.step(&before, "POST /logout?flash=bye").await?;
    ensure_eq!(site.text(&after, "GET /flash").await?, r#"["bye"]"#, "the messages");
    for cookie in [before, after] {
        ensure_eq!(site.status(&cookie, "GET /me").await?, 401, "after the logout");
    }
    Ok(())
}

pub(super) async fn a_visitor_leaves_the_session_cookie_alone(site: &Site) -> Outcome {
    let dead = site.login(&user()).await?;
    site.text(&dead, "POST /logout").await?;
    let visit = site.with(&dead, "GET /visit").await?;
    ensure_eq!(visit.login_cookie(), None, "the login's cookie");
    let both = format!("{dead}; {}", visit.cookies());
    ensure_eq!(site.text(&both, "GET /visit").await?, "2", "the visits");
    Ok(())
}

pub(super) async fn a_providers_logout_ends_its_own_logins(site: &Site) -> Outcome {
    let user = user();
    let named = site.login(&format!("{user}&sid=a{user}")).await?;
    let other = site.login(&format!("{user}&sid=b{user}")).await?;
    let named = site.step(&named, "POST /roles?roles=admin").await?;
    ensure_eq!(site.text("", &format!("POST /revoke-sid?sid=a{user}")).await?, "1", "revoked");
    ensure_eq!(site.status(&named, "GET /me").await?, 401, "the named login");
    site.text(&other, "GET /me").await.map(drop)
}
