//! Turning encryption on beside a released server.

use crate::deploy::Server;
use crate::shared;

pub const ON: &str = "--keys q83vEjRWeJCrze8SNFZ4kKvN7xI0VniQq83vEjRWeJA= --accept-plain";
pub const STANDBY: &str = "--keys q83vEjRWeJCrze8SNFZ4kKvN7xI0VniQq83vEjRWeJA= --standby --bearer";

pub async fn is_no_session_to_the_release(today: &Server, released: &Server) {
    let (converted, born) = (released.login("alice").await, today.login("alice").await);
    released.text(&converted, "POST /data/cart?value=book").await;
    today.text(&converted, "POST /data/theme?value=dark").await;
    for cookie in [&converted, &born] {
        assert_eq!(released.status(cookie, "GET /me").await, 401);
        assert_eq!(today.text(cookie, "GET /me").await, "alice");
    }
    assert_eq!(today.text(&converted, "GET /data/cart").await, "book");

    // It cannot count them, but its revocation must still reach them.
    released.text("", "POST /revoke-user?user=alice").await;
    for cookie in [&converted, &born] {
        assert_eq!(today.status(cookie, "GET /me").await, 401);
    }
}

pub async fn on_standby_shares_everything(maker: &Server, other: &Server) {
    shared::reads_and_writes(maker, other).await;
    shared::replaces(maker, other).await;
}
