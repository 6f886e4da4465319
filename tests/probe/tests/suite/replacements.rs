//! A login through the replacements of its token, on real stores and with real failures.

use std::time::Duration;

use hallpass::store::Store;
use hallpass::{Error, ErrorKind, Sessions, Settings, WhenFull};
use hallpass_memory::MemoryStore;
use hallpass_redis::RedisStore;
use hallpass_servers::{Postgres, Redis};
use hallpass_testkit::{Client, ManualClock};
use serde_json::Value;
use tokio::task::block_in_place;
use tokio::time::sleep;

use crate::support::{Site, cookie_from, enter, session, sign_in};

const REPLACEMENTS: [&str; 6] = [
    "/verify?factor=code",
    "/roles?roles=admin",
    "/rotate",
    "/impersonate?user=bob",
    "/stop-impersonating",
    "/login?user=alice&roles=admin",
];

async fn with_one_place(store: impl Store, clock: &ManualClock) -> Site {
    let mut settings = Settings::default();
    (settings.max_sessions, settings.when_full) = (1, WhenFull::Reject);
    Site::of(Sessions::builder(store).settings(settings).clock(clock.clone()).build().unwrap())
        .await
}

async fn handles(site: Site, cookie: &str) -> Vec<String> {
    let listed: Vec<Value> =
        serde_json::from_str(&site.text(cookie, "GET /sessions").await).unwrap();
    listed.iter().map(|it| it["handle"].as_str().unwrap().into()).collect()
}

// spec: LIFE-9, LIFE-12, USER-2
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_listed_handle_revokes_its_device_after_any_replacements() {
    let (redis, clock) = (Redis::start(""), ManualClock::new());
    let store = RedisStore::connect(&redis.url()).await.unwrap();
    let site = Site::of(Sessions::builder(store).clock(clock.clone()).build().unwrap()).await;
    let mut phone = site.login("alice").await;
    let listed = handles(site, &phone).await;
    for line in REPLACEMENTS {
        phone = site.send(&phone, &format!("POST {line}")).await.cookie().unwrap();
        clock.advance(Duration::from_secs(11));
        assert_eq!(handles(site, &phone).await, listed, "{line}");
    }
    let laptop = site.login("alice").await;
    assert_eq!(site.text(&laptop, &format!("POST /revoke?handle={}", listed[0])).await, "1");
    assert_eq!(site.status(&phone, "GET /me").await, 401);
}

// spec: LIFE-22, INV-8
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_missing_replica_signs_nobody_out() {
    let (redis, clock) = (Redis::start(""), ManualClock::new());
    let store = RedisStore::builder().replica_acks(1).connect(&redis.url()).await.unwrap();
    let browser = Client::connect(with_one_place(store, &clock).await.0);
    assert_eq!(browser.post("/login?user=alice").await.unwrap().status(), 200);
    for line in REPLACEMENTS {
        assert_eq!(browser.post(line).await.unwrap().status(), 503, "{line}");
        clock.advance(Duration::from_secs(11));
        let user = if line.starts_with("/impersonate") { "bob" } else { "alice" };
        assert_eq!(browser.get("/me").await.unwrap().body(), user, "{line}");
    }
}

// spec: LIFE-22, INV-8, INV-13
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn a_stall_signs_nobody_out_and_keeps_no_login_out() {
    let (redis, clock) = (Redis::start("enable-debug-command yes"), ManualClock::new());
    let store = RedisStore::connect(&redis.url()).await.unwrap();
    let browser = Client::connect(with_one_place(store, &clock).await.0);
    browser.post("/login?user=bob").await.unwrap();
    browser.post("/logout").await.unwrap();
    for line in ["/login?user=alice", "/verify?factor=code"] {
        let stall = async {
            sleep(Duration::from_millis(200)).await;
            block_in_place(|| redis.ask::<()>("DEBUG SLEEP 2"));
        };
        let request = tokio::spawn(browser.post(&format!("{line}&hold_ms=700")).into_future());
        stall.await;
        assert_eq!(request.await.unwrap().unwrap().status(), 503, "{line}");
        clock.advance(Duration::from_secs(11));
        assert_eq!(browser.post(line).await.unwrap().status(), 200, "{line}");
        assert_eq!(browser.get("/me").await.unwrap().body(), "alice", "{line}");
    }
}

// spec: DATA-4, HTTP-12, LIFE-20
#[tokio::test(flavor = "multi_thread")]
async fn an_autosave_a_form_and_a_scripts_second_attempt_outlast_a_step_up() {
    let store = std::sync::Arc::new(MemoryStore::new());
    let (sessions, site) = (Sessions::new(store.clone()), Site::on(store).await);
    let old = site.login("alice").await;
    let (autosave, form) =
        (session(&sessions, &old).await.unwrap(), site.text(&old, "GET /form").await);
    let step_up = async || site.send(&old, "POST /verify?factor=code").await.cookie().unwrap();
    let new = step_up().await;
    assert_eq!(step_up().await, new);
    autosave.insert("draft", "text").await.unwrap();
    assert_eq!(site.text(&new, "GET /data/draft").await, "text");
    site.text(&new, &format!("POST /form?token={form}")).await;
    assert_eq!(handles(site, &new).await.len(), 1);
}

// spec: DATA-7
#[tokio::test(flavor = "multi_thread")]
async fn a_login_that_gets_a_revoked_handle_again_keeps_its_messages() {
    let (store, clock) = (std::sync::Arc::new(MemoryStore::new()), ManualClock::new());
    let server = || Sessions::builder(store.clone()).clock(clock.clone()).build().unwrap();
    let (revoker, site) = (server(), Site::of(server()).await);
    let visitor = site.send("", "POST /data/cart?value=book").await.cookie().unwrap();
    let login = async || site.send(&visitor, "POST /login?user=alice").await.cookie().unwrap();
    let first = handles(site, &login().await).await;
    revoker.revoke_user("alice").await.unwrap();
    clock.advance(Duration::from_secs(11));
    let cookie = login().await;
    assert_eq!(handles(site, &cookie).await, first);
    let own = session(&revoker, &cookie).await.unwrap();
    own.flash(hallpass::FlashLevel::Info, "saved").await.unwrap();
    assert_eq!(session(&revoker, &cookie).await.unwrap().take_flashes().await.unwrap().len(), 1);
}

// spec: FRESH-1, FRESH-3
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs postgres"]
async fn no_refreshed_value_is_lost_to_step_ups_and_writes() {
    const REFRESHES: usize = 600;
    let postgres = Postgres::start();
    let sessions =
        Sessions::new(hallpass_postgres::PostgresStore::connect(&postgres.url()).await.unwrap());
    let cookie = sign_in(&sessions, "alice").await;
    let (refresher, writer) =
        (session(&sessions, &cookie).await.unwrap(), session(&sessions, &cookie).await.unwrap());
    let refreshes = async {
        for spent in 0..REFRESHES {
            let next = async move |old: Option<usize>| {
                assert_eq!(old.unwrap_or(0), spent, "a spent token is used again");
                Ok::<_, Error>(spent + 1)
            };
            assert_eq!(
                refresher.refresh("token", |_| true, next).await.map_err(|it| it.kind()),
                Ok::<_, ErrorKind>(spent + 1)
            );
        }
    };
    let step_ups = async {
        let mut cookie = cookie.clone();
        loop {
            let mut request = hallpass::adapter::Request::new("POST", "/verify");
            request.peer = Some([127, 0, 0, 1].into());
            let visit = enter(&sessions, request, [("cookie", cookie.as_bytes())]);
            visit.session().await.unwrap().record_factor("code").await.unwrap();
            cookie = cookie_from(&visit).await.unwrap();
            sleep(Duration::from_millis(5)).await;
        }
    };
    let writes = async {
        loop {
            writer.insert("draft", "text").await.unwrap();
        }
    };
    tokio::select! { () = refreshes => {}, () = step_ups => {}, () = writes => {} }
    writer.reload().await.unwrap();
    assert_eq!(writer.get("token").unwrap(), Some(REFRESHES));
}
