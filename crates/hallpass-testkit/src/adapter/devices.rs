//! Binding a session to its device, which needs the library's own endpoints and headers.

use std::time::Duration;

use super::key::Key;
use super::site::Skip;
use super::{Call, Site, user};
use crate::report::{Case, Fault, Outcome};

pub(super) const CASES: &[Case<Site>] = cases![
    "HTTP-8" => every_header_is_sent,
    "DEV-2" => a_key_is_registered_once,
    "DEV-3" => a_copied_cookie_gets_nowhere,
    "DEV-4" => a_proof_expires_and_is_refreshed,
];

/// A login whose browser has registered `Key::new(1)`.
struct Bound {
    user: String,
    cookie: String,
    /// The cookie with its proof.
    jar: String,
    invitation: String,
}

fn signed(site: &Site, cookie: &str, endpoint: &str, jwt: &str) -> Call {
    site.with(cookie, format!("POST /.hallpass/{endpoint}")).header("secure-session-response", jwt)
}

/// A new user, their cookie and their invitation.
async fn invited(site: &Site) -> Result<(String, String, String), Fault> {
    let user = user();
    let login = site.call(format!("POST /login?user={user}")).await?;
    let (cookie, invitation) = (login.cookie()?, login.header("secure-session-registration"));
    if invitation.is_empty() {
        return Err(Skip::NotImplemented("the login has no Secure-Session-Registration").into());
    }
    Ok((user, cookie, invitation))
}

async fn bound(site: &Site) -> Result<Bound, Fault> {
    let (user, cookie, invitation) = invited(site).await?;
    let registered = signed(site, &cookie, "register", &Key::new(1).sign(&invitation)).await?;
    ensure_eq!(registered.status, 200, "POST /.hallpass/register");
    let instructions: serde_json::Value = serde_json::from_str(&registered.body)?;
    ensure_eq!(instructions["refresh_url"], "/.hallpass/refresh", "where to refresh");
    Ok(Bound { jar: format!("{cookie}; {}", registered.cookies()), user, cookie, invitation })
}

async fn every_header_is_sent(site: &Site) -> Outcome {
    let logout = site.with(&bound(site).await?.jar, "POST /logout").await?;
    ensure_eq!(logout.cookies(), "__Host-session=; __Host-proof-session=", "a logout's cookies");
    let headers = ["clear-site-data", "cache-control", "vary"].map(|name| logout.header(name));
    ensure_eq!(headers, [r#""cache""#, "no-store", "Cookie"], "its other headers");
    Ok(())
}

pub(super) async fn a_key_is_registered_once(site: &Site) -> Outcome {
    let (Bound { cookie, jar, invitation, .. }, plain) =
        (bound(site).await?, site.login(&user()).await?);
    ensure_eq!(site.text(&cookie, "GET /bound").await?, "false", "a request that raced it");
    let second = signed(site, &cookie, "register", &Key::new(2).sign(&invitation)).await?;
    ensure_eq!(second.status, 400, "another key");
    site.advance(Duration::from_secs(30)).await?;
    ensure_eq!(site.text(&plain, "GET /bound").await?, "false", "a browser without a key");
    ensure!(
        site.text(&jar, "GET /sessions").await?.contains(r#""bound":true"#),
        "it is not listed"
    );
    site.calls();
    ensure_eq!(site.text(&jar, "GET /bound").await?, "true", "with its proof");
    ensure_eq!(site.calls().unwrap_or(1), 1, "its store calls");
    Ok(())
}

pub(super) async fn a_signature_of_another_key_is_refused(site: &Site) -> Outcome {
    let (_, cookie, invitation) = invited(site).await?;
    let (ours, theirs) = (Key::new(1).sign(&invitation), Key::new(2).sign(&invitation));
    let parts = ours.rsplit_once('.').zip(theirs.rsplit_once('.')).unwrap_or_default();
    let mixed = format!("{}.{}", parts.0.0, parts.1.1);
    ensure_eq!(signed(site, &cookie, "register", &mixed).await?.status, 400, "a registration");

    let cookie = bound(site).await?.cookie;
    site.advance(Duration::from_secs(30)).await?;
    let asked = site.with(&cookie, "POST /.hallpass/refresh").await?;
    let jwt = Key::new(2).sign(&asked.header("secure-session-challenge"));
    ensure_eq!(signed(site, &cookie, "refresh", &jwt).await?.status, 400, "a refresh");
    Ok(())
}

pub(super) async fn a_copied_cookie_gets_nowhere(site: &Site) -> Outcome {
    let Bound { user, cookie, jar, .. } = bound(site).await?;
    site.advance(Duration::from_secs(30)).await?;
    for line in ["GET /me", "POST /roles"] {
        let answer =
            site.with(&cookie, line).header("secure-session-skipped", "unreachable").await?;
        ensure_eq!((answer.status, answer.set_cookie()), (401, None), "{line}");
    }
    ensure_eq!(site.step(&cookie, "POST /logout").await?, "__Host-session=", "its logout");
    let guest =
        site.with(&cookie, "GET /visit").header("sec-fetch-mode", "navigate").await?.cookies();
    ensure!(guest.starts_with("__Host-guest-session"), "a page gets no visitor's cookie");
    ensure_eq!(site.text(&format!("{cookie}; {guest}"), "GET /visit").await?, "2", "the visits");
    site.text(&cookie, &format!("POST /login?user={user}&pending=1")).await?;
    let thiefs = site.step(&cookie, &format!("POST /login?user=thief{user}")).await?;
    site.text(&format!("{cookie}; {thiefs}"), "POST /logout").await?;
    let link = site.with(&cookie, "GET /optional").header("sec-fetch-site", "cross-site");
    let bounced = link.header("sec-fetch-mode", "navigate").await?;
    ensure_eq!((bounced.status, &*bounced.header("refresh")), (401, "0"), "a link from elsewhere");
    ensure_eq!(site.text(&jar, "GET /bound").await?, "true", "the owner, after all that");
    Ok(())
}

pub(super) async fn a_proof_expires_and_is_refreshed(site: &Site) -> Outcome {
    let (Bound { cookie, jar, .. }, refresh) = (bound(site).await?, "POST /.hallpass/refresh");
    site.advance(Duration::from_secs(630)).await?;
    ensure_eq!(site.status(&jar, "GET /me").await?, 401, "an expired proof");
    let asked = site.with(&cookie, refresh).await?;
    let jwt = Key::new(1).sign(&asked.header("secure-session-challenge"));
    let call = signed(site, &cookie, "refresh", &jwt);
    let outage = site.in_outage(call.clone()).await?;
    let (first, again) = (call.clone().await?, call.await?);
    let statuses = [asked.status, outage.status, first.status, again.status];
    ensure_eq!(statuses, [403, 503, 200, 403], "unsigned, in an outage, signed, and replayed");

    let proof = first.cookies();
    let promoted = site.step(&format!("{cookie}; {proof}"), "POST /roles?roles=admin").await?;
    let jar = format!("{promoted}; {proof}");
    ensure_eq!(site.status(&promoted, "GET /admin").await?, 401, "a new token without the proof");
    site.text(&jar, "GET /admin").await?;
    ensure_eq!(site.status(&cookie, refresh).await?, 503, "a straggler's refresh");
    site.text(&jar, "POST /logout").await?;
    let last = site.text(&promoted, refresh).await?;
    ensure!(last.contains(r#""continue":false"#), "the browser is not told to forget its key");
    Ok(())
}
