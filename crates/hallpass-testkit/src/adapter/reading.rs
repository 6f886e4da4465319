//! The reading level. Of the site itself, these cases ask only what a reader serves.

use std::time::Duration;

use super::browsers::{ANDROID, DESKTOP, IPHONE, PLAYER, visits};
use super::planted::{Edit, Planted, altered, forged};
use super::site::Skip;
use super::{Call, Site, all, user};
use crate::report::{Fault, Outcome};

const MINUTE: Duration = Duration::from_secs(60);
const MICROS_A_MINUTE: u64 = 60_000_000;

pub(super) const DAMAGED: Edit = |body| body.is_damaged = true;
pub(super) const TOO_OLD: Edit = |body| body.started -= 8 * 60 * MICROS_A_MINUTE;
pub(super) const REUSED: Edit = |body| {
    body.secrets = [vec![(0, body.started - 5 * MICROS_A_MINUTE)], vec![(1, body.started)], vec![]];
};
pub(super) const OFFERED: Edit = |body| body.secrets[2].push((1, body.started));
pub(super) const WITH_AN_EVEN_FIELD: Edit = |body| body.fields.push((200, b"later".into()));
const WITH_AN_ODD_FIELD: Edit = |body| body.fields.push((201, b"later".into()));
const NEWER: Edit = |body| body.version = 3;

async fn planted(site: &Site, status: u16, edits: &[(&str, Edit)]) -> Outcome {
    for (what, edit) in edits {
        let cookie = Planted::new(site, *edit).await?.cookie;
        ensure_eq!(site.status(&cookie, "GET /me").await?, status, "a record {what}");
    }
    Ok(())
}

pub(super) async fn only_an_issued_token_is_admitted(site: &Site) -> Outcome {
    let user = user();
    let real = site.login(&user).await?;
    for (what, cookie) in [
        ("no cookie", String::new()),
        ("another secret", forged(&real)?),
        ("another series", altered(&real, 4, &[0; 16])?),
        ("a later generation", altered(&real, 20, &[0, 0, 0, 1])?),
    ] {
        ensure_eq!(site.status(&cookie, "GET /me").await?, 401, "{what}");
    }
    ensure_eq!(site.text(&real, "GET /me").await?, user, "the issued token's user");
    Ok(())
}

pub(super) async fn junk_and_a_public_route_need_no_store(site: &Site) -> Outcome {
    let real = site.login(&user()).await?;
    let junk = [format!("{real}A"), altered(&real, 0, &[2])?, altered(&real, 2, &[16, 0])?];
    let calls = junk.iter().map(|cookie| site.with(cookie, "GET /me"));
    let answers = site.in_outage(all(calls.chain([site.with(&real, "GET /public")]))).await?;
    let statuses: Vec<u16> = answers.iter().map(|answer| answer.status).collect();
    ensure_eq!(statuses, [401, 401, 401, 200], "three malformed tokens and a public route");
    Ok(())
}

pub(super) async fn the_next_request_sees_a_logout(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    site.text(&cookie, "GET /me").await?;
    site.text(&cookie, "POST /logout").await?;
    ensure_eq!(site.status(&cookie, "GET /me").await?, 401, "after the logout");
    Ok(())
}

pub(super) async fn five_tokens_are_too_many(site: &Site) -> Outcome {
    let real = site.login(&user()).await?;
    let others = (0..4).map(|n| altered(&real, 4, &[n; 16])).collect::<Result<Vec<_>, _>>()?;
    let five = format!("{real}; {}", others.join("; "));
    ensure_eq!(site.status(&five, "GET /me").await?, 401, "a live token beside four others");
    Ok(())
}

pub(super) async fn a_token_counts_in_its_own_transport(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    let as_bearer = cookie.replacen("__Host-session=", "Bearer ", 1);
    let answer = site.call("GET /me").header("authorization", as_bearer).await?;
    ensure_eq!(answer.status, 401, "a cookie's token as a bearer token");
    let relabelled = altered(&cookie, 1, &[1])?;
    ensure_eq!(site.status(&relabelled, "GET /me").await?, 401, "another transport");
    Ok(())
}

/// A bearer's `Authorization` header, if the site has bearer tokens on or off as the case needs.
async fn bearer(site: &Site, user: &str, needs_them_on: bool) -> Result<String, Fault> {
    if site.call("GET /optional").await?.lists("vary", "authorization") != needs_them_on {
        return Err(Skip::Untested(match needs_them_on {
            true => "it needs bearer tokens to be on, which shows in Vary",
            false => "it is for a site that has bearer tokens off",
        })
        .into());
    }
    match site.call(format!("POST /login?user={user}&bearer=1")).await? {
        login if login.status == 200 => Ok(format!("Bearer {}", login.body)),
        _ => Err(Skip::Untested("it needs an issuer that has bearer tokens on").into()),
    }
}

pub(super) async fn bearer_tokens_are_ignored_while_they_are_off(site: &Site) -> Outcome {
    let me = site.call("GET /me").header("authorization", bearer(site, &user(), false).await?);
    ensure_eq!(me.await?.status, 401, "a bearer token, on a site that does not vary by it");
    Ok(())
}

pub(super) async fn a_bearer_token_outranks_a_cookie(site: &Site) -> Outcome {
    let user = user();
    let bearer = bearer(site, &user, true).await?;
    let me = site.with(&site.login("other").await?, "GET /me");
    let answer = me.header("authorization", bearer).await?;
    ensure_eq!((answer.status, &answer.body), (200, &user), "the user");
    Ok(())
}

pub(super) async fn a_replaced_token_admits_nobody(site: &Site) -> Outcome {
    let old = site.login(&user()).await?;
    let new = site.step(&old, "POST /rotate").await?;
    ensure_eq!(site.status(&old, "GET /me").await?, 401, "the old token");
    site.text(&new, "GET /me").await?;
    site.step(&new, &format!("POST /login?user={}", user())).await?;
    ensure_eq!(site.status(&new, "GET /me").await?, 401, "after another user's login");
    Ok(())
}

pub(super) async fn a_route_can_need_a_role(site: &Site) -> Outcome {
    for (roles, status) in [("editor,Admin", 403), ("editor,admin", 200)] {
        let cookie = site.login(&format!("{}&roles={roles}", user())).await?;
        ensure_eq!(site.status(&cookie, "GET /admin").await?, status, "with the roles {roles}");
    }
    Ok(())
}

pub(super) async fn an_unreadable_record_is_no_session(site: &Site) -> Outcome {
    planted(site, 200, &[("that was written back as it was", |_| ())]).await?;
    let edits: [(&str, Edit); 5] = [
        ("with a wrong checksum", DAMAGED),
        ("of version 3", NEWER),
        ("with a byte too many", |body| body.trailing.push(0)),
        ("with a known field that is too short", |body| body.fields.push((7, vec![0; 15]))),
        ("whose user is not its owner", |body| body.user[2] ^= 1),
    ];
    planted(site, 401, &edits).await
}

pub(super) async fn an_unknown_odd_field_is_unreadable(site: &Site) -> Outcome {
    planted(site, 401, &[("with the field 201", WITH_AN_ODD_FIELD)]).await
}

pub(super) async fn an_unknown_even_field_is_ignored(site: &Site) -> Outcome {
    planted(site, 200, &[("with the field 200", WITH_AN_EVEN_FIELD)]).await
}

pub(super) async fn the_absolute_deadline_goes_by_the_body(site: &Site) -> Outcome {
    let nearly: Edit = |body| body.started -= (8 * 60 - 5) * MICROS_A_MINUTE;
    planted(site, 200, &[("with five minutes left", nearly)]).await?;
    let own: Edit =
        |body| body.fields.push((7, [MICROS_A_MINUTE, 1].map(u64::to_be_bytes).concat()));
    planted(
        site,
        401,
        &[("that started 8 hours ago", TOO_OLD), ("with a lifetime of its own", own)],
    )
    .await
}

pub(super) async fn an_idle_session_ends(site: &Site) -> Outcome {
    let (early, late) = (site.login(&user()).await?, site.login(&user()).await?);
    let remembered = site.login(&format!("{}&remember=1", user())).await?;
    site.advance(29 * MINUTE).await?;
    site.text(&early, "GET /me").await?;
    site.advance(MINUTE).await?;
    ensure_eq!(site.status(&late, "GET /me").await?, 401, "after 30 idle minutes");
    site.text(&remembered, "GET /me").await.map(drop)
}

pub(super) async fn an_offered_and_a_retired_secret_are_accepted(site: &Site) -> Outcome {
    let offered = Planted::new(site, OFFERED).await?.of_generation(1)?;
    ensure_eq!(site.status(&offered, "GET /me").await?, 200, "an offered secret");
    let retired: Edit = |body| {
        let since = body.started - 4 * MICROS_A_MINUTE;
        body.secrets = [vec![(0, since)], vec![(1, since)], vec![]];
    };
    planted(site, 200, &[("whose secret was retired 4 minutes ago", retired)]).await
}

pub(super) async fn a_reused_secret_is_refused(site: &Site) -> Outcome {
    let planted = Planted::new(site, REUSED).await?;
    for (cookie, agent, expected) in
        [(planted.of_generation(1)?, "node", 200), (planted.cookie, "other/1", 401)]
    {
        let answer = site.with(&cookie, "GET /me").header("user-agent", agent).await?;
        ensure_eq!(answer.status, expected, "{agent}, 5 minutes after the secret was renewed");
    }
    Ok(())
}

pub(super) async fn the_desktop_site_may_read(site: &Site) -> Outcome {
    visits(site, ANDROID, &[(DESKTOP, "GET /me", 200), (IPHONE, "GET /me", 401)]).await
}

pub(super) async fn a_media_player_of_the_same_system_may_read(site: &Site) -> Outcome {
    visits(site, IPHONE, &[(PLAYER, "GET /me", 200)]).await?;
    visits(site, ANDROID, &[(PLAYER, "GET /me", 401)]).await
}

pub(super) async fn another_network_is_only_reported(site: &Site) -> Outcome {
    let elsewhere: Edit = |body| body.client = vec![0, 1, 192, 0, 2, 10, 0, 0];
    planted(site, 200, &[("of another network", elsewhere)]).await
}

pub(super) async fn an_old_login_is_not_recent(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    site.text(&cookie, "GET /sensitive?within_ms=60000").await?;
    ensure_eq!(site.status(&cookie, "GET /sensitive?within_ms=0").await?, 401, "within no time");
    Ok(())
}

pub(super) async fn a_failed_lookup_is_an_outage(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    for line in ["GET /me", "GET /optional"] {
        let answer = site.in_outage(site.with(&cookie, line)).await?;
        ensure_eq!((answer.status, answer.set_cookie()), (503, None), "{line}");
    }
    site.text(&cookie, "GET /optional").await.map(drop)
}

pub(super) async fn a_personal_response_is_not_cached(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    for (cookie, line) in [(&*cookie, "GET /me"), (&cookie, "GET /admin"), ("", "GET /optional")] {
        let answer = site.with(cookie, line).await?;
        ensure!(answer.lists("vary", "cookie"), "{line} does not vary by the cookie");
        ensure!(answer.lists("cache-control", "no-store"), "{line} may be stored");
    }
    let public = site.with(&cookie, "GET /public").await?;
    ensure_eq!([public.header("vary"), public.header("cache-control")], ["", ""], "GET /public");
    Ok(())
}

pub(super) async fn values_are_json_and_some_keys_are_reserved(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    for line in ["POST /data/a?value=%22Zo%C3%AB%22", "POST /add/n", "POST /flash?text=hello"] {
        site.text(&cookie, line).await?;
    }
    ensure_eq!(site.text(&cookie, "GET /data/a").await?, "\"Zoë\"", "a string");
    ensure_eq!(site.text(&cookie, "GET /data/n").await?, "1", "a number");
    ensure_eq!(site.status(&cookie, "GET /data/%00hallpass.flash").await?, 404, "a reserved key");
    Ok(())
}

async fn check_is_a_reader(site: &Site) -> Outcome {
    match Call::new(site.address, "POST /logout").await?.status {
        404 | 405 | 501 => Ok(()),
        _ => Err(Skip::Untested("it is for a site that only reads").into()),
    }
}

pub(super) async fn a_reader_leaves_every_record_alone(site: &Site) -> Outcome {
    check_is_a_reader(site).await?;
    for edit in [|_: &mut _| (), DAMAGED, NEWER, WITH_AN_ODD_FIELD, TOO_OLD, REUSED, OFFERED] {
        let planted = Planted::new(site, edit).await?;
        let before = planted.record(site).await?;
        for cookie in [planted.of_generation(1)?, forged(&planted.cookie)?, planted.cookie.clone()]
        {
            site.with(&cookie, "GET /me").header("user-agent", "other/1").await?;
            site.with(&cookie, "GET /me").await?;
        }
        ensure_eq!(planted.record(site).await?, before, "the record after those requests");
    }
    Ok(())
}

pub(super) async fn a_reader_leaves_the_cookie_alone(site: &Site) -> Outcome {
    check_is_a_reader(site).await?;
    let real = site.login(&user()).await?;
    for cookie in ["", "__Host-session=junk", &forged(&real)?, &altered(&real, 4, &[0; 16])?, &real]
    {
        ensure_eq!(site.with(cookie, "GET /me").await?.set_cookie(), None, "the cookie");
    }
    Ok(())
}

pub(super) async fn a_reader_admits_no_forged_request(site: &Site) -> Outcome {
    check_is_a_reader(site).await?;
    let cookie = site.login(&user()).await?;
    let handshake = site.with(&cookie, "GET /me").header("connection", "upgrade");
    for call in [site.with(&cookie, "POST /me"), handshake.header("upgrade", "websocket")] {
        let status = call.header("sec-fetch-site", "cross-site").await?.status;
        ensure!(status >= 400, "a request from another site got {status}");
    }
    Ok(())
}
