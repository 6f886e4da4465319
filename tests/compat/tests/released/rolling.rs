//! The last release's server beside today's on one store, as in a rolling deploy.
//!
//! The changelog says what such a deploy costs, and this shows it.

use std::net::SocketAddr;

use hallpass_servers::{Answer, Call, MariaDb, Postgres, Redis};
use serde_json::Value;

use crate::serve;

const ENCRYPTED: &str = "--keys AQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQE=";

const REPLACEMENTS: [&str; 6] = [
    "/login?user=alice&roles=admin",
    "/roles?roles=admin,editor",
    "/verify?factor=code",
    "/impersonate?user=bob",
    "/stop-impersonating",
    "/rotate",
];

#[derive(Clone, Copy)]
struct Server(SocketAddr);

#[tokio::test]
async fn neither_server_admits_a_dead_token_and_todays_takes_every_live_one() {
    let (redis, postgres, mariadb) = (Redis::start(""), Postgres::start(), MariaDb::start());
    let folder = tempfile::tempdir().unwrap();
    let sqlite = format!("sqlite://{}/sessions.db", folder.path().display());
    for store in [redis.url(), postgres.url(), mariadb.url(), sqlite] {
        for flags in ["", ENCRYPTED] {
            let flags = format!("--store {store} --max-sessions 2 {flags}");
            let servers = ["released-probe", "hallpass-probe"].map(|name| serve(name, &flags));
            let [released, today] = servers.each_ref().map(|(_, address)| Server(*address));
            println!("with {flags}");
            replacements(released, today, true).await;
            replacements(today, released, false).await;
            first_replacements(today, released).await;
            endings(today, released).await;
            endings_by_the_old(today, released).await;
        }
    }
}

/// `one` replaces a visitor's token in every way. `other` takes no old one, and perhaps the new.
async fn replacements(one: Server, other: Server, takes_new: bool) {
    let mut cookie = one.post("", "/data/cart?value=book").await.cookie().unwrap();
    for target in REPLACEMENTS {
        let new = one.post(&cookie, target).await.cookie().unwrap();
        let old = std::mem::replace(&mut cookie, new);
        assert_eq!(other.get(&old, "/me").await.status, 401, "after {target}");
        assert_eq!(other.get(&old, "/data/cart").await.status, 404, "after {target}");
        let user = if target.starts_with("/impersonate") { "bob" } else { "alice" };
        assert_eq!(other.get(&cookie, "/me").await.body == user, takes_new, "after {target}");
    }
    let today = if takes_new { other } else { one };
    assert_eq!(today.get(&cookie, "/data/cart").await.body, "book");
    assert_eq!(today.get(&cookie, "/sensitive?factor=code&within_ms=60000").await.status, 200);
    today.post(&cookie, "/logout").await;
}

/// Both share a login until today's server replaces its token, which keeps the record.
async fn first_replacements(today: Server, released: Server) {
    for (issuer, target) in
        [today, released].into_iter().flat_map(|it| REPLACEMENTS.map(|to| (it, to)))
    {
        let mut old = issuer.post("", "/login?user=alice&roles=admin").await.cookie().unwrap();
        assert_eq!(released.get(&old, "/me").await.body, "alice");
        if target == "/stop-impersonating" {
            old = released.post(&old, "/impersonate?user=bob").await.cookie().unwrap();
        }
        let new = today.post(&old, target).await.cookie().unwrap();
        let again = Call::new(released.0, format!("POST {}", REPLACEMENTS[1])).cookie(&old);
        assert_eq!([released.get(&old, "/me").await.status, again.await.unwrap().status], [401; 2]);
        assert_eq!(today.get(&new, "/me").await.status, 200, "after {target}");
        today.post(&new, "/logout").await;
    }
}

/// What the old server can still end of a session whose token today's has replaced.
async fn endings_by_the_old(today: Server, released: Server) {
    for (target, ends) in
        [("/logout", false), ("/revoke-user?user=dave", true), ("/revoke-everyone", true)]
    {
        let first = released.post("", "/login?user=dave").await.cookie().unwrap();
        let cookie = today.post(&first, "/roles?roles=editor").await.cookie().unwrap();
        released.post(&cookie, target).await;
        assert_eq!(today.get(&cookie, "/me").await.status == 401, ends, "{target}");
    }
}

/// `one` ends, in every way, a session whose token `other` has just replaced.
async fn endings(one: Server, other: Server) {
    let login = async || one.post("", "/login?user=carol").await.cookie().unwrap();
    for ending in ["logout", "late logout", "handle", "others", "cap", "user", "everyone"] {
        let first = login().await;
        let cookie = other.post(&first, "/roles?roles=editor").await.cookie().unwrap();
        let second = login().await;
        let listed: Value =
            serde_json::from_str(&one.get(&second, "/sessions").await.body).unwrap();
        let by_handle = format!("/revoke?handle={}", listed[0]["handle"].as_str().unwrap());
        let (sender, target) = match ending {
            "logout" => (&cookie, "/logout"),
            "late logout" => (&first, "/logout"),
            "handle" => (&second, &*by_handle),
            "others" => (&second, "/revoke-others"),
            "cap" => (&String::new(), "/login?user=carol"),
            "user" => (&second, "/revoke-user?user=carol"),
            _ => (&second, "/revoke-everyone"),
        };
        one.post(sender, target).await;
        assert_eq!(other.get(&cookie, "/me").await.status, 401, "{ending}");
        let is_kept = !matches!(ending, "user" | "everyone");
        assert_eq!(other.get(&second, "/me").await.status == 200, is_kept, "{ending}");
        other.post("", "/revoke-user?user=carol").await;
    }
}

impl Server {
    async fn get(self, cookie: &str, target: &str) -> Answer {
        Call::new(self.0, format!("GET {target}")).cookie(cookie).await.unwrap()
    }

    /// It must succeed.
    async fn post(self, cookie: &str, target: &str) -> Answer {
        let answer = Call::new(self.0, format!("POST {target}")).cookie(cookie).await.unwrap();
        assert_eq!(answer.status, 200, "{target}: {}", answer.body);
        answer
    }
}
