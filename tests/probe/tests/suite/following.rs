//! Roles that follow and known browsers, between two servers on each real store.

use futures_util::future::join_all;
use hallpass_servers::{MariaDb, Postgres, Redis};
use hallpass_testkit::Client;

use crate::support::Site;

const KEY: &str = "q83vEjRWeJCrze8SNFZ4kKvN7xI0VniQq83vEjRWeJA=";

// spec: ROLE-1.1, ROLE-2.1, ROLE-2.3, ROLE-6.1, KNOWN-3.1, KNOWN-4.1, KNOWN-5.1
#[tokio::test]
#[ignore = "needs redis-server, PostgreSQL and MariaDB"]
async fn roles_and_trust_follow_on_every_store_plain_and_encrypted() {
    let (redis, postgres, mariadb) = (Redis::start(""), Postgres::start(), MariaDb::start());
    let folder = tempfile::tempdir().unwrap();
    let sqlite = format!("sqlite://{}/sessions.db", folder.path().display());
    for url in [redis.url(), postgres.url(), mariadb.url(), sqlite] {
        for more in ["--realm plain", &format!("--keys {KEY} --index-key {KEY}")] {
            let flags = format!("--store {url} --remember-browsers {more}");
            let ((_first, near), (_second, far)) = (Site::spawn(&flags), Site::spawn(&flags));
            roles_follow(near, far).await;
            trust_ends(near, far).await;
        }
    }
}

async fn roles_follow(near: Site, far: Site) {
    let old = near.login("alice").await;
    assert_eq!(far.text("", "POST /user-roles?user=alice&roles=admin").await, "1");
    let sites = [near, far].into_iter().cycle().take(40);
    let answers = join_all(sites.map(|site| site.send(&old, "GET /me"))).await;
    assert!(answers.iter().all(|answer| answer.status == 200));
    let offers = Vec::from_iter(answers.iter().filter_map(|answer| answer.cookie().ok()));
    assert_eq!(offers.len(), 1);
    assert_eq!(near.status(&offers[0], "GET /admin").await, 200);
    assert_eq!(near.status(&old, "GET /admin").await, 403);

    let slow = near.send("", "POST /login?user=alice&roles=admin&hold_ms=600");
    let demotion = async {
        tokio::time::sleep(std::time::Duration::from_millis(300)).await;
        far.text("", "POST /user-roles?user=alice&roles=").await
    };
    let (slow, _) = tokio::join!(slow, demotion);
    for cookie in [&offers[0], &slow.cookie().unwrap()] {
        assert_eq!(near.status(cookie, "GET /admin").await, 403);
    }
}

async fn trust_ends(near: Site, far: Site) {
    let browser = Client::connect(near.0);
    for (path, expected) in [
        ("/login?user=bob&pending=1", "new"),
        ("/confirm", "known"),
        ("/trust?for_ms=600000", "trusted"),
        ("/revoke-others", "trusted"),
        ("/logout", "trusted"),
        ("/revoke-user?user=bob", "known"),
    ] {
        assert_eq!(browser.post(path).await.unwrap().status(), 200, "{path}");
        let value = browser.cookie("__Host-browser-session").unwrap_or_default();
        let cookie = format!("__Host-browser-session={value}");
        assert_eq!(far.text(&cookie, "GET /browser?user=bob").await, expected, "{path}");
    }
}
