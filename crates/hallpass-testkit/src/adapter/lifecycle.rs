//! Login, role changes, logout and data, as a client sees them.

use std::time::Duration;

use futures_util::future::try_join;

use super::{Site, all, user};
use crate::report::{Case, Outcome};

pub(super) const CASES: &[Case<Site>] = cases![
    "TOK-3" => an_unissued_token_never_becomes_a_session,
    "LIFE-1" => reading_starts_no_session,
    "LIFE-5" => a_login_replaces_the_token,
    "LIFE-6" => data_carries_over_but_not_to_another_user,
    "LIFE-8" => a_double_click_signs_in_twice,
    "LIFE-9" => a_role_change_replaces_the_token,
    "LIFE-10" => a_straggler_sets_no_cookie,
    "LIFE-11" => a_logout_ends_the_session,
    "LIFE-12" => a_logout_follows_a_replaced_token,
    "DATA-2" => parallel_writes_are_all_kept,
    "DATA-3" => updates_and_takes_are_atomic,
    "DATA-4" => a_slow_write_cannot_undo_a_logout,
    "DATA-10" => the_first_writes_of_two_tabs_are_both_kept,
    "DATA-5" => too_much_is_refused_and_changes_nothing,
];

pub(super) async fn an_unissued_token_never_becomes_a_session(site: &Site) -> Outcome {
    let real = site.login(&user()).await?;
    let forged = format!("{}AAAAAAAA", &real[..real.len() - 8]);
    for cookie in [forged.as_str(), "__Host-session=chosen-by-an-attacker"] {
        ensure_eq!(site.status(cookie, "GET /me").await?, 401, "an unissued token");
        let issued = site.with(cookie, "POST /data/k?value=v").await?.cookie()?;
        ensure!(issued != cookie, "the client's own token was adopted");
        ensure_eq!(site.status(cookie, "GET /data/k").await?, 404, "the unissued token's data");
    }
    ensure_eq!(site.status(&real, "GET /me").await?, 200, "the real token afterwards");
    Ok(())
}

pub(super) async fn reading_starts_no_session(site: &Site) -> Outcome {
    for line in ["GET /public", "GET /me", "GET /data/k", "POST /take/k", "DELETE /data/k"] {
        ensure_eq!(site.call(line).await?.set_cookie(), None, "{line}");
    }
    Ok(())
}

pub(super) async fn a_login_replaces_the_token(site: &Site) -> Outcome {
    let user = user();
    let first = site.login(&user).await?;
    let second = site.with(&first, format!("POST /login?user={user}")).await?.cookie()?;
    ensure_eq!(site.text(&second, "GET /me").await?, user, "the new token's user");
    ensure_eq!(site.status(&first, "GET /me").await?, 401, "the old token");
    Ok(())
}

pub(super) async fn data_carries_over_but_not_to_another_user(site: &Site) -> Outcome {
    let (alice, bob) = (user(), user());
    let mut cookie = site.call("POST /data/cart?value=book").await?.cookie()?;
    for (user, expected, step) in
        [(&alice, 200, "login"), (&alice, 200, "again"), (&bob, 404, "another")]
    {
        cookie = site.with(&cookie, format!("POST /login?user={user}")).await?.cookie()?;
        ensure_eq!(site.status(&cookie, "GET /data/cart").await?, expected, "the cart: {step}");
    }
    Ok(())
}

pub(super) async fn the_first_writes_of_two_tabs_are_both_kept(site: &Site) -> Outcome {
    let tabs =
        all(["a", "b"].map(|key| site.call(format!("POST /data/{key}?value={key}")))).await?;
    let both = format!("{}; {}", tabs[0].cookie()?, tabs[1].cookie()?);
    for key in ["a", "b"] {
        ensure_eq!(site.text(&both, &format!("GET /data/{key}")).await?, key, "a tab's value");
    }
    let login = site.with(&both, format!("POST /login?user={}", user())).await?;
    ensure_eq!(login.cookies().matches("guest").count(), 2, "visitors' cookies that are removed");
    for key in ["a", "b"] {
        ensure_eq!(site.text(&login.cookie()?, &format!("GET /data/{key}")).await?, key, "a value");
    }
    Ok(())
}

pub(super) async fn a_double_click_signs_in_twice(site: &Site) -> Outcome {
    let before = site.call("POST /data/cart?value=book").await?.cookie()?;
    let click = site.with(&before, format!("POST /login?user={}", user()));
    let mut answers = all([click.clone(), click.clone()]).await?;
    answers.push(click.await?);
    for answer in answers {
        ensure_eq!(site.text(&answer.cookie()?, "GET /data/cart").await?, "book", "the cart");
    }
    Ok(())
}

pub(super) async fn a_role_change_replaces_the_token(site: &Site) -> Outcome {
    let before = site.login(&user()).await?;
    ensure_eq!(site.status(&before, "GET /admin").await?, 403, "without the role");
    let answers = all(vec![site.with(&before, "POST /roles?roles=admin"); 8]).await?;
    let new = site.with(&before, "POST /roles?roles=admin").await?.cookie()?;
    for answer in answers {
        ensure!(answer.cookie()? == new, "two clicks got different tokens");
    }
    ensure_eq!(site.status(&before, "POST /roles?roles=owner").await?, 401, "another change");
    ensure_eq!(site.status(&new, "GET /admin").await?, 200, "the new token");
    ensure_eq!(site.status(&before, "GET /admin").await?, 401, "the old token");
    Ok(())
}

pub(super) async fn a_straggler_sets_no_cookie(site: &Site) -> Outcome {
    let old = site.call("POST /data/k?value=v").await?.cookie()?;
    site.with(&old, format!("POST /login?user={}", user())).await?;
    let straggler = site.with(&old, "POST /data/k?value=w").await?;
    ensure_eq!((straggler.status, straggler.set_cookie()), (401, None), "a straggler's write");
    ensure_eq!(site.status(&old, "GET /data/k").await?, 404, "a straggler's read");
    Ok(())
}

pub(super) async fn a_logout_ends_the_session(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    // From another browser: a logout needs the secret only.
    let logout = site.with(&cookie, "POST /logout").header("user-agent", "other/1").await?;
    let cleared = logout.set_cookie().unwrap_or_default().to_lowercase();
    for part in ["session=;", "max-age=0", "01 jan 1970", "secure", "httponly", "path=/"] {
        ensure!(cleared.contains(part), "the cleared cookie {cleared:?} lacks {part}");
    }
    ensure_eq!(site.status(&cookie, "GET /me").await?, 401, "the old token");
    Ok(())
}

pub(super) async fn a_logout_follows_a_replaced_token(site: &Site) -> Outcome {
    let old = site.login(&user()).await?;
    let new = site.with(&old, "POST /roles?roles=admin").await?.cookie()?;
    site.text(&old, "POST /logout").await?;
    ensure_eq!(site.status(&new, "GET /me").await?, 401, "the successor");
    Ok(())
}

pub(super) async fn parallel_writes_are_all_kept(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    all((0..32).map(|n| site.with(&cookie, format!("POST /data/k{n}?value={n}&hold_ms=20"))))
        .await?;
    site.text(&cookie, "DELETE /data/k0").await?;
    ensure_eq!(site.status(&cookie, "GET /data/k0").await?, 404, "a removed key");
    for n in 1..32 {
        ensure_eq!(site.text(&cookie, &format!("GET /data/k{n}")).await?, n.to_string(), "k{n}");
    }
    Ok(())
}

pub(super) async fn updates_and_takes_are_atomic(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    site.text(&cookie, "POST /data/flash?value=saved").await?;
    let sums = all(vec![site.with(&cookie, "POST /add/n?hold_ms=20"); 32]).await?;
    let mut sums: Vec<u32> = sums.iter().filter_map(|answer| answer.body.parse().ok()).collect();
    sums.sort();
    ensure_eq!(sums, (1..=32).collect::<Vec<_>>(), "the sums");
    let takes = all(vec![site.with(&cookie, "POST /take/flash?hold_ms=20"); 32]).await?;
    let taken: Vec<_> = takes.iter().filter(|take| take.status != 404).map(|t| &t.body).collect();
    ensure_eq!(taken, ["saved"], "what was taken");
    Ok(())
}

pub(super) async fn a_slow_write_cannot_undo_a_logout(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    let slow = site
        .with(&cookie, "POST /data/k?value=v&hold_ms=1200")
        .header("sec-fetch-mode", "navigate");
    let logout = async {
        tokio::time::sleep(Duration::from_millis(400)).await;
        site.text(&cookie, "POST /logout").await
    };
    let (slow, _) = try_join(slow.into_future(), logout).await?;
    ensure_eq!((slow.status, slow.set_cookie()), (401, None), "the slow write");
    ensure_eq!(site.status(&cookie, "GET /data/k").await?, 404, "the old token's data");
    Ok(())
}

pub(super) async fn too_much_is_refused_and_changes_nothing(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    let half = "x".repeat(600_000);
    ensure_eq!(site.with(&cookie, "POST /data/a").body(&half).await?.status, 200, "600 kB");
    ensure_eq!(site.with(&cookie, "POST /data/b").body(&half).await?.status, 413, "twice that");
    let long_key = format!("POST /data/{}?value=v", "k".repeat(257));
    ensure_eq!(site.status(&cookie, &long_key).await?, 413, "a long key");
    let long_user = format!("POST /login?user={}", "u".repeat(1025));
    ensure_eq!(site.status(&cookie, &long_user).await?, 413, "a long user id");
    ensure!(site.text(&cookie, "GET /data/a").await? == half, "the first value has changed");
    ensure_eq!(site.status(&cookie, "GET /data/b").await?, 404, "the refused value");
    Ok(())
}
