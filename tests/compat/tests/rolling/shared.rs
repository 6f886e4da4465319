//! While no new feature is on, `other` can do everything with the sessions that `maker` made.

use std::time::Duration;

use futures_util::future::join_all;
use tokio::time::sleep;

use crate::deploy::Server;

pub async fn reads_and_writes(maker: &Server, other: &Server) {
    let alice = maker.cookie("", "POST /login?user=al%C3%AFce&roles=admin&remember=1").await;
    let bearer = format!("Bearer {}", maker.text("", "POST /login?user=bob&bearer=1").await);
    let visitor = maker.cookie("", "POST /data/theme?value=dark").await;
    assert_eq!(other.text(&alice, "GET /me").await, "alïce");
    assert_eq!(other.status(&alice, "GET /admin").await, 200);
    assert_eq!(other.text(&bearer, "GET /me").await, "bob");
    assert_eq!(other.status(&bearer, "GET /admin").await, 403);
    assert_eq!(other.text(&visitor, "GET /data/theme").await, "dark");
    assert_eq!(other.status(&visitor, "GET /me").await, 401);

    for session in [&alice, &bearer, &visitor] {
        maker.text(session, "POST /data/note?value=%E2%98%83").await;
        other.text(session, "POST /data/cart?value=book").await;
        assert_eq!(other.text(session, "POST /take/note").await, "☃");
        assert_eq!(maker.status(session, "GET /data/note").await, 404);
        assert_eq!(maker.text(session, "GET /data/cart").await, "book");
        other.text(session, "DELETE /data/cart").await;
        assert_eq!(maker.status(session, "GET /data/cart").await, 404);
    }

    join_all((0..16).map(|n| [maker, other][n % 2].text(&alice, "POST /add/n?hold_ms=20"))).await;
    assert_eq!(maker.text(&alice, "GET /data/n").await, "16");

    let token = maker.text(&alice, "GET /form").await;
    other.text(&alice, &format!("POST /form?token={token}")).await;
}

pub async fn renews(maker: &Server, other: &Server) {
    let period_and_grace = Duration::from_millis(350);
    let first = maker.login("alice").await;
    sleep(period_and_grace).await;
    let second = other.cookie(&first, "POST /data/cart?value=book").await;
    // The server that did not make an offer is the first to be shown it.
    let taken_up = maker.send(&second, "GET /me").await;
    assert_eq!((taken_up.status, taken_up.set_cookie()), (200, None));

    sleep(period_and_grace).await;
    let third = maker.cookie(&second, "GET /me").await;
    assert_eq!(other.text(&third, "GET /data/cart").await, "book");

    // The first secret's grace is over, so its use shows a copy and ends the session.
    assert_eq!(other.status(&first, "GET /me").await, 401);
    assert_eq!(maker.status(&third, "GET /me").await, 401);
}

pub async fn replaces(maker: &Server, other: &Server) {
    let visitor = maker.cookie("", "POST /data/cart?value=book").await;
    let alice = other.cookie(&visitor, "POST /login?user=alice").await;
    assert_eq!(maker.text(&alice, "GET /data/cart").await, "book");
    let straggler = maker.send(&visitor, "POST /data/cart?value=pen").await;
    assert_eq!((straggler.status, straggler.set_cookie()), (401, None));
    let double_click = maker.cookie(&visitor, "POST /login?user=alice").await;
    assert_eq!(other.text(&double_click, "GET /data/cart").await, "book");

    let admin = other.cookie(&double_click, "POST /roles?roles=admin").await;
    assert_eq!(maker.status(&admin, "GET /admin").await, 200);
    assert_eq!(maker.text(&admin, "GET /data/cart").await, "book");
    assert_eq!(maker.status(&double_click, "GET /me").await, 401);

    // A logout with the replaced token must find the successor that the other server noted.
    maker.text(&double_click, "POST /logout").await;
    assert_eq!(other.status(&admin, "GET /me").await, 401);

    let bob = maker.cookie(&alice, "POST /login?user=bob").await;
    assert_eq!(other.status(&bob, "GET /data/cart").await, 404);
    assert_eq!(other.status(&alice, "GET /me").await, 401);
}

pub async fn lists_and_revokes(maker: &Server, other: &Server) {
    let (bob, mut alice) = (maker.login("bob").await, Vec::new());
    for _ in 0..4 {
        alice.push(maker.login("alice").await);
    }
    let (by_maker, by_other) = (maker.sessions(&alice[3]).await, other.sessions(&alice[3]).await);
    assert_eq!((by_maker.len(), by_other.len()), (4, 4));
    // The session that asks has been active in between.
    assert_eq!(by_maker[..3], by_other[..3]);
    assert_eq!(by_other[3]["current"], true);
    assert_eq!(by_other[0]["address"], "127.0.0.1");
    assert!(by_other[0]["device"].as_str().unwrap().contains("Firefox"));

    let alive = async |cookies: &[String]| {
        let statuses = join_all(cookies.iter().map(|cookie| maker.status(cookie, "GET /me"))).await;
        statuses.iter().map(|status| *status == 200).collect::<Vec<_>>()
    };
    alice.push(other.login("alice").await);
    assert_eq!(alive(&alice).await, [false, true, true, true, true], "the cap evicts the oldest");
    let revoke = format!("POST /revoke?handle={}", by_maker[1]["handle"].as_str().unwrap());
    assert_eq!(other.text(&alice[3], &revoke).await, "1");
    assert_eq!(alive(&alice).await, [false, false, true, true, true]);
    assert_eq!(other.text(&alice[3], "POST /revoke-others").await, "2");
    assert_eq!(alive(&alice).await, [false, false, false, true, false]);
    assert_eq!(other.text("", "POST /revoke-user?user=alice").await, "1");
    assert_eq!(alive(&[alice.remove(3), bob.clone()]).await, [false, true]);

    let carol = maker.login("carol").await;
    other.text(&carol, "POST /logout").await;
    let visitor = maker.cookie("", "POST /data/cart?value=book").await;
    assert_eq!(other.text("", "POST /revoke-everyone").await, "2");
    assert_eq!(alive(&[bob, carol]).await, [false, false]);
    assert_eq!(maker.status(&visitor, "GET /data/cart").await, 404);
}
