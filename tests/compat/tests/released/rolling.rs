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
async fn both_servers_share_every_session_and_neither_admits_a_dead_token() {
    let (redis, postgres, mariadb) = (Redis::start(""), Postgres::start(), MariaDb::start());
    let folder = tempfile::tempdir().unwrap();
    let sqlite = format!("sqlite://{}/sessions.db", folder.path().display());
    for store in [redis.url(), postgres.url(), mariadb.url(), sqlite] {
        for flags in ["", ENCRYPTED] {
            let flags = format!("--store {store} --max-sessions 2 {flags}");
            let servers = ["released-probe", "hallpass-probe"].map(|name| serve(name, &flags));
            let [released, today] = servers.each_ref().map(|(_, address)| Server(*address));
            for (name, one, other) in [("today's", today, released), ("the old", released, today)] {
                println!("{name} server acts, with {flags}");
                replacements(one, other).await;
                endings(one, other).await;
            }
        }
    }
}

/// `one` replaces a visitor's token in every way. `other` takes each new one, and no old one.
async fn replacements(one: Server, other: Server) {
    let mut cookie = one.post("", "/data/cart?value=book").await.cookie().unwrap();
    for target in REPLACEMENTS {
        let new = one.post(&cookie, target).await.cookie().unwrap();
        let old = std::mem::replace(&mut cookie, new);
        assert_eq!(other.get(&old, "/me").await.status, 401, "after {target}");
        assert_eq!(other.get(&old, "/data/cart").await.status, 404, "after {target}");
        let user = if target.starts_with("/impersonate") { "bob" } else { "alice" };
        assert_eq!(other.get(&cookie, "/me").await.body, user, "after {target}");
    }
    assert_eq!(other.get(&cookie, "/data/cart").await.body, "book");
    assert_eq!(other.get(&cookie, "/sensitive?factor=code&within_ms=60000").await.status, 200);
    other.post(&cookie, "/data/cart?value=pen").await;
    assert_eq!(one.get(&cookie, "/data/cart").await.body, "pen");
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
