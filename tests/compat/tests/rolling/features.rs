//! A record that the release would misjudge is unreadable to it.

use crate::deploy::Server;

pub async fn are_no_login_to_the_release(today: &Server, released: &Server) {
    let pending = today.cookie("", "POST /login?user=root&roles=admin&pending=1").await;
    let own = today.cookie("", "POST /login?user=root&roles=admin").await;
    let acting = today.cookie(&own, "POST /impersonate?user=bob").await;
    for cookie in [&pending, &acting] {
        assert_eq!(released.status(cookie, "GET /me").await, 401);
    }
    for (cookie, line) in [(&pending, "POST /confirm"), (&acting, "POST /stop-impersonating")] {
        let plain = today.cookie(cookie, line).await;
        let rotated = today.cookie(&plain, "POST /rotate").await;
        assert_eq!(released.text(&rotated, "GET /me").await, "root");
    }
    let pending = today.cookie("", "POST /login?user=root&pending=1").await;
    released.text("", "POST /revoke-user?user=root").await;
    assert_eq!(today.status(&pending, "POST /confirm").await, 401);
}
