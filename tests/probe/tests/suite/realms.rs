//! Realms, on every store.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use hallpass::adapter::Request;
use hallpass::store::Store;
use hallpass::{ErrorKind, Sessions, Settings};
use hallpass_memory::MemoryStore;
use hallpass_postgres::PostgresStore;
use hallpass_redis::RedisStore;
use hallpass_servers::{Cluster, Postgres, Redis};

use crate::support::{Site, cookie_from, enter};

pub async fn stay_apart(store: impl Store) {
    let (store, mut sites) = (Arc::new(store), Vec::new());
    for realm in [None, Some("shop"), Some("admin")] {
        let mut settings = Settings::default();
        (settings.realm, settings.max_sessions) = (realm.map(Into::into), 1);
        let site =
            Site::of(Sessions::builder(store.clone()).settings(settings).build().unwrap()).await;
        site.text("", "GET /visit").await;
        sites.push((site, site.login("1").await));
    }
    for ended in 0..3 {
        for (n, (site, _)) in sites.iter().enumerate() {
            for (m, (_, cookie)) in sites.iter().enumerate() {
                assert_eq!(
                    site.status(cookie, "GET /me").await,
                    if n == m && n >= ended { 200 } else { 401 }
                );
            }
        }
        assert_eq!(sites[ended].0.text("", "POST /revoke-everyone").await, "2");
        assert_eq!(sites[ended].0.text("", "POST /revoke-user?user=1").await, "0");
    }
}

// spec: REALM-2, REALM-3
#[tokio::test(flavor = "multi_thread")]
async fn in_memory() {
    stay_apart(MemoryStore::new()).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn on_a_redis_cluster() {
    let cluster = Cluster::start(false, Redis::start);
    stay_apart(RedisStore::connect(&cluster.url()).await.unwrap()).await;
    let store = RedisStore::connect(&cluster.url()).await.unwrap();
    assert_eq!(Sessions::new(store).revoke_everyone().await.unwrap(), 0);
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn on_postgres() {
    let postgres = Postgres::start();
    stay_apart(PostgresStore::connect(&postgres.url()).await.unwrap()).await;
}

// spec: REALM-1
#[tokio::test]
async fn each_host_can_be_a_tenant() {
    let realms = Arc::new(Mutex::new(Vec::new()));
    let seen = realms.clone();
    let sessions = Sessions::builder(MemoryStore::new())
        .realm_for(|host, _| host.to_owned())
        .on_event(move |event| seen.lock().unwrap().push(event.realm.clone().unwrap()))
        .build()
        .unwrap();
    let visit = |host: &str, cookie: &str| {
        enter(
            &sessions,
            Request::new("POST", "/"),
            [("host", host.as_bytes()), ("cookie", cookie.as_bytes())],
        )
    };
    let login = visit("a.example", "");
    login.session().await.unwrap().login("1").await.unwrap();
    let cookie = cookie_from(&login).await.unwrap();
    for (host, admitted) in [("A.example:443", true), ("b.example", false)] {
        assert_eq!(visit(host, &cookie).session().await.unwrap().user().is_some(), admitted);
    }
    assert_eq!(sessions.revoke_user("1").await.unwrap_err().kind(), ErrorKind::Misuse);
    sessions.check_health().await.unwrap();
    for (host, ended) in [("b.example", 0), ("a.example", 1)] {
        assert_eq!(sessions.in_realm(host).unwrap().revoke_user("1").await.unwrap(), ended);
    }
    assert_eq!(*realms.lock().unwrap(), ["a.example"; 2]);
}

// spec: REALM-4
#[tokio::test]
async fn one_browser_is_signed_in_to_each_realm_of_a_path() {
    let by_path = |_: &str, path: &str| format!("/{}", path.split('/').nth(1).unwrap());
    let sessions = Sessions::builder(MemoryStore::new()).realm_for(by_path).build().unwrap();
    let visit = |path, jar: &BTreeMap<String, String>| {
        let cookies = Vec::from_iter(jar.values().cloned()).join("; ");
        enter(&sessions, Request::new("POST", path), [("cookie", cookies.as_bytes())])
    };
    let mut jar = BTreeMap::new();
    for (path, user) in
        [("/a", Some("alice")), ("/b", None), ("/b", Some("bob")), ("/", Some("eve"))]
    {
        let visit = visit(path, &jar);
        let session = visit.session().await.unwrap();
        match user {
            Some(user) => session.login(user).await.unwrap(),
            None => session.insert("cart", &1).await.unwrap(),
        }
        let cookie = cookie_from(&visit).await.unwrap();
        jar.insert(cookie.split('=').next().unwrap().to_owned(), cookie);
    }
    for (path, user, cart) in
        [("/a/x", "alice", None), ("/b/x", "bob", Some(1)), ("/", "eve", None)]
    {
        let session = visit(path, &jar).session().await.unwrap();
        assert_eq!((session.user().unwrap().id(), session.get("cart").unwrap()), (user, cart));
    }
}
