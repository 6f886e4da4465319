//! Adoption from a library that is not tower-sessions, on every store and framework.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures_util::future::join_all;
use hallpass::adapter::Request;
use hallpass::adoption::{OldCookie, OldSession, OldSessions};
use hallpass::store::{Store, StoreError, async_trait};
use hallpass::{
    Clock as _, Encryption, EncryptionKey, ErrorKind, Login, Sessions, Settings, WhenFull,
};
use hallpass_memory::MemoryStore;
use hallpass_mysql::MySqlStore;
use hallpass_postgres::PostgresStore;
use hallpass_probe::{Framework, serve};
use hallpass_redis::RedisStore;
use hallpass_servers::{Call, Cluster, MariaDb, Postgres, Redis};
use hallpass_sqlite::SqliteStore;
use hallpass_testkit::ManualClock;

use crate::support::{Site, cookie_from, enter, session};

const DAY: Duration = Duration::from_secs(86_400);
const REMOVAL: &str = "sid=; HttpOnly; Secure; SameSite=Lax; Path=/; Domain=example.com; Max-Age=0";

/// The old library, with the clock and the events of the sites that adopt from it.
#[derive(Clone, Default)]
struct Legacy {
    records: Arc<Mutex<HashMap<Vec<u8>, OldSession>>>,
    loads: Arc<AtomicUsize>,
    events: Arc<Mutex<Vec<String>>>,
    clock: ManualClock,
    encrypts: bool,
}

#[async_trait]
impl OldSessions for Legacy {
    fn cookie(&self) -> OldCookie {
        let mut cookie = OldCookie::new("sid");
        cookie.domain = Some("example.com".into());
        cookie
    }

    async fn load(&self, cookie: &[u8]) -> Result<Option<OldSession>, StoreError> {
        self.loads.fetch_add(1, Ordering::SeqCst);
        match cookie {
            b"fails" => Err("down".into()),
            b"hangs" => std::future::pending().await,
            _ => Ok(self.records.lock().unwrap().get(cookie).cloned()),
        }
    }
}

impl Legacy {
    /// Stores a record for a day, and gives its cookie.
    fn put(&self, name: &str, fill: impl FnOnce(OldSession) -> OldSession) -> String {
        let id = format!("{name}-0123456789abcdef");
        let old = fill(OldSession::new(&*id, self.clock.now() + DAY));
        self.records.lock().unwrap().insert(id.clone().into(), old);
        format!("sid={id}")
    }

    fn user(&self, user: &str) -> String {
        self.put(user, |old| old.signed_in(user).json("cart", "\"book\""))
    }

    fn sessions(&self, store: impl Store, change: impl FnOnce(&mut Settings)) -> Sessions {
        let (mut settings, events) = (Settings::default(), self.events.clone());
        change(&mut settings);
        let mut sessions = Sessions::builder(store).settings(settings).clock(self.clock.clone());
        if self.encrypts {
            sessions = sessions.encryption(Encryption::new([EncryptionKey::new([1; 32])]));
        }
        let note = move |event: &hallpass::Event| {
            events.lock().unwrap().push(format!("{:?}", event.kind));
        };
        sessions.on_event(note).adopt(self.clone()).build().unwrap()
    }

    async fn site(&self, change: impl FnOnce(&mut Settings)) -> Site {
        Site::of(self.sessions(MemoryStore::new(), change)).await
    }

    fn happened(&self) -> Vec<String> {
        std::mem::take(&mut self.events.lock().unwrap())
    }
}

async fn happens_once(store: impl Store) {
    happens_once_from(Legacy::default(), store).await;
}

async fn happens_once_from(legacy: Legacy, store: impl Store) {
    let (store, mut sites) = (Arc::new(store), Vec::new());
    for _ in 0..2 {
        let patient = |settings: &mut Settings| settings.store_deadline *= 10;
        sites.push(Site::of(legacy.sessions(store.clone(), patient)).await);
    }
    let guest = legacy.put("guest", |old| old.json("n", "0"));
    join_all((0..16).map(|n| sites[n % 2].text(&guest, "POST /add/n"))).await;
    let new = sites[0].send(&guest, "POST /login?user=guest").await.cookie().unwrap();
    assert_eq!(sites[1].text(&new, "GET /data/n").await, "16");
    assert_eq!(sites[1].status(&guest, "GET /me").await, 401);
    legacy.happened();
    for (user, ending) in
        [("a", "POST /logout"), ("b", "POST /revoke-user?user=b"), ("c", "POST /revoke-everyone")]
    {
        let old = legacy.user(user);
        let firsts = join_all((0..16).map(|n| sites[n % 2].send(&old, "GET /me"))).await;
        let new = firsts[0].cookie().unwrap();
        for answer in &firsts {
            assert_eq!((&*answer.body, answer.cookie().unwrap()), (user, new.clone()));
        }
        assert_eq!(legacy.happened(), ["Adopted { left_out: [] }"]);
        assert_eq!(sites[0].text(&new, "GET /sessions").await.matches("handle").count(), 1);
        assert_eq!(sites[1].text(&new, "GET /data/cart").await, "book");

        sites[0].text(&new, ending).await;
        // The old record comes back with a later expiry, and then as another user's.
        legacy.clock.advance(2 * DAY);
        for owner in [user, "mallory"] {
            legacy.put(user, |old| old.signed_in(owner));
            assert_eq!(sites[1].status(&old, "GET /me").await, 401, "{ending}");
        }
        legacy.happened();
    }
}

// spec: ADOPT-14
#[tokio::test]
async fn a_revocation_reaches_a_cookie_that_has_not_been_adopted_yet() {
    for (ending, others) in
        [("revoke-user?user=a", 200), ("revoke-others", 200), ("revoke-everyone", 401)]
    {
        let legacy = Legacy::default();
        let site = legacy.site(|_| {}).await;
        site.text(&site.login("a").await, &format!("POST /{ending}")).await;
        legacy.clock.advance(400 * DAY);
        assert_eq!(site.status(&legacy.user("a"), "GET /me").await, 401, "{ending}");
        assert_eq!(site.status(&legacy.user("b"), "GET /me").await, others, "{ending}");
        site.text(&site.login("a").await, "GET /me").await;
    }
}

// spec: ADOPT-3, ADOPT-4
#[tokio::test(flavor = "multi_thread")]
async fn once_in_memory() {
    happens_once(MemoryStore::new()).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn once_on_a_redis_cluster() {
    let cluster = Cluster::start(false, Redis::start);
    happens_once(RedisStore::connect(&cluster.url()).await.unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn once_on_postgres() {
    let postgres = Postgres::start();
    happens_once(PostgresStore::connect(&postgres.url()).await.unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn once_on_mysql() {
    let server = MariaDb::start();
    happens_once(MySqlStore::connect(&server.url()).await.unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn once_on_sqlite() {
    let folder = tempfile::tempdir().unwrap();
    let url = format!("sqlite://{}/sessions.db", folder.path().display());
    happens_once(SqliteStore::connect(&url).await.unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn once_with_encryption() {
    happens_once_from(Legacy { encrypts: true, ..Legacy::default() }, MemoryStore::new()).await;
}

// spec: ADOPT-2, ADOPT-7, ADOPT-8
#[tokio::test(flavor = "multi_thread")]
async fn every_framework_adopts_and_reports_a_failing_old_store() {
    for framework in [Framework::Axum, Framework::Rocket, Framework::Warp, Framework::Actix] {
        let legacy = Legacy::default();
        let hasty = |settings: &mut Settings| settings.store_deadline /= 10;
        let sessions = legacy.sessions(MemoryStore::new(), hasty);
        let site = Site(serve(framework, sessions, 0).await.unwrap());
        for cookie in ["sid=fails", "sid=hangs"] {
            let answer = site.send(cookie, "GET /optional").await;
            assert_eq!((answer.status, &*answer.header("set-cookie")), (503, ""));
        }
        let first = site.send(&legacy.user("alice"), "GET /me").await;
        assert!(first.header("set-cookie").contains(REMOVAL), "{framework:?}");
        let promoted = site.send(&first.cookie().unwrap(), "POST /roles?roles=admin").await;
        assert!(!promoted.header("set-cookie").contains("sid="));
        let promoted = promoted.cookie().unwrap();
        assert_eq!(site.status(&promoted, "GET /admin").await, 200);
        assert_eq!(site.status(&promoted, "GET /sensitive?within_ms=999999").await, 401);
        let fresh = site.send(&promoted, "POST /login?user=alice").await.cookie().unwrap();
        assert_eq!(site.status(&fresh, "GET /sensitive?within_ms=999999").await, 200);
        assert_eq!(site.text(&fresh, "GET /data/cart").await, "book");
        let logout = site.send(&format!("{fresh}; sid=other"), "POST /logout").await;
        assert!(logout.header("set-cookie").contains(REMOVAL));
    }
}

// spec: ADOPT-1
#[tokio::test]
async fn only_a_request_without_a_login_of_ours_asks_the_old_store() {
    let legacy = Legacy::default();
    let (site, old) = (legacy.site(|_| {}).await, legacy.user("alice"));
    let both = format!("{old}; {}", site.login("bob").await);
    assert_eq!(site.text(&both, "GET /me").await, "bob");
    site.text(&old, "GET /public").await;
    for (line, status) in [("GET /me", 401), ("POST /logout", 403)] {
        let call = Call::new(site.0, line).cookie(&old).header("sec-fetch-site", "cross-site");
        assert_eq!(call.await.unwrap().status, status);
    }
    assert_eq!(legacy.loads.load(Ordering::SeqCst), 0);
    assert_eq!(site.text(&format!("__Host-session=junk; {old}"), "GET /poll").await, "alice");
}

// spec: ADOPT-1, ADOPT-10, ADOPT-12
#[tokio::test]
async fn a_logout_spends_the_old_cookie_and_evicts_nobody() {
    let legacy = Legacy::default();
    let site = legacy.site(|settings| settings.max_sessions = 1).await;
    let [alice, bob, carol] = ["alice", "bob", "carol"].map(|user| legacy.user(user));
    site.text(&format!("{alice}; {}", site.login("dave").await), "POST /logout").await;
    let phone = site.login("bob").await;
    site.text(&bob, "POST /logout").await;
    assert_eq!(
        [site.status(&alice, "GET /me").await, site.status(&bob, "GET /me").await],
        [401; 2]
    );
    assert_eq!(site.text(&phone, "GET /me").await, "bob");

    let (phone, visitor) =
        (site.login("carol").await, site.send("", "GET /visit").await.cookie().unwrap());
    let new = site.send(&format!("{visitor}; {carol}"), "POST /add/visits").await.cookie().unwrap();
    assert_eq!(site.text(&new, "GET /me").await, "carol");
    assert_eq!(
        (&*site.text(&new, "GET /visit").await, site.status(&phone, "GET /me").await),
        ("3", 401)
    );
}

// spec: ADOPT-5, ADOPT-6
#[tokio::test]
async fn the_old_cookie_works_until_a_grace_after_the_new_one_is_used() {
    let legacy = Legacy::default();
    let (site, old) = (legacy.site(|_| {}).await, legacy.user("alice"));
    let lost = site.send(&old, "GET /me").await.cookie().unwrap();
    legacy.clock.advance(Duration::from_secs(20 * 60));
    assert_eq!(site.send(&old, "GET /me").await.cookie().unwrap(), lost);
    site.text(&lost, "GET /me").await;
    let straggler = site.send(&old, "GET /me").await;
    assert_eq!((straggler.status, straggler.set_cookie()), (200, None));
    legacy.clock.advance(Settings::default().renewal_grace);
    assert_eq!(site.status(&old, "GET /me").await, 401);
    assert_eq!(site.text(&lost, "GET /me").await, "alice");
    assert_eq!(legacy.happened(), ["Adopted { left_out: [] }", "Renewal"]);
}

// spec: ADOPT-6
#[tokio::test]
async fn a_slow_first_response_does_not_overwrite_a_login() {
    let legacy = Legacy::default();
    let (sessions, old) = (legacy.sessions(MemoryStore::new(), |_| {}), legacy.user("alice"));
    let slow = enter(&sessions, Request::new("GET", "/"), [("cookie", old.as_bytes())]);
    assert!(slow.session().await.unwrap().user().is_some());
    session(&sessions, &old).await.unwrap().login("alice").await.unwrap();
    assert_eq!(cookie_from(&slow).await, None);

    let straggler = session(&sessions, &old).await.unwrap();
    assert!(straggler.user().is_none() && straggler.handle().is_none());
}

// spec: ADOPT-4, ADOPT-5
#[tokio::test]
async fn the_notes_follow_a_rolling_expiry_and_hold_no_id() {
    let (legacy, store) = (Legacy::default(), MemoryStore::new());
    let site = Site::of(legacy.sessions(store.clone(), |_| {})).await;
    site.text(&legacy.user("alice"), "POST /logout").await;
    for _ in 0..4 {
        legacy.clock.advance(25 * DAY);
        assert_eq!(site.status(&legacy.user("alice"), "GET /me").await, 401);
        let notes = store.scan(hallpass::Handle::FIRST).await.unwrap().records;
        assert_eq!(notes.len(), 2);
        for note in notes {
            assert_eq!(note.expires(), (legacy.clock.now() + 32 * DAY).into());
            assert!(note.body.len() == 18 && !note.body.windows(4).any(|part| part == b"0123"));
        }
    }
}

// spec: ADOPT-9
#[tokio::test]
async fn the_cap_evicts_or_puts_the_adoption_off() {
    for when_full in [WhenFull::Evict, WhenFull::Reject] {
        let legacy = Legacy::default();
        let site = legacy.site(|s| (s.max_sessions, s.when_full) = (1, when_full)).await;
        let (other, old) = (site.login("alice").await, legacy.user("alice"));
        if when_full == WhenFull::Reject {
            assert_eq!(site.text(&old, "GET /optional").await, "nobody");
            assert!(legacy.happened()[1].starts_with("AdoptionRefused { cause: \"too many"));
            site.text(&other, "POST /logout").await;
        }
        assert_eq!(site.text(&old, "GET /me").await, "alice");
        assert_eq!(site.status(&other, "GET /me").await, 401);
    }
}

// spec: ADOPT-9
#[tokio::test]
async fn what_does_not_fit_is_left_out_and_reported() {
    let (legacy, store) = (Legacy::default(), MemoryStore::new());
    let small =
        |s: &mut Settings| (s.limits.data_bytes, s.limits.key_bytes, s.bearer) = (40, 4, true);
    let sessions = legacy.sessions(store.clone(), small);
    let stale = legacy.user("stale");
    legacy.clock.advance(DAY);
    for old in [
        stale,
        legacy.put("empty", |old| old),
        legacy.put("nameless", |old| old.signed_in("")),
        legacy.put("bearer", |old| old.signed_in(Login::new("alice").bearer())),
        legacy.put("provider", |old| old.signed_in(Login::new("alice").provider("iss", "sid"))),
        legacy.put("short", |_| OldSession::new("7", legacy.clock.now() + DAY).signed_in("alice")),
    ] {
        assert_eq!(session(&sessions, &old).await.unwrap().handle(), None);
    }
    assert!(store.is_empty());
    assert_eq!(legacy.happened().concat().matches("AdoptionRefused").count(), 4);

    let old = legacy.put("full", |old| {
        old.json("a", "1".repeat(39)).json("\0hallpass.actor", "1").json("long key", "2")
    });
    assert_eq!(session(&sessions, &old).await.unwrap().keys(), ["long key"]);
    assert_eq!(legacy.happened(), [r#"Adopted { left_out: ["\0hallpass.actor", "a"] }"#]);
}

// spec: HTTP-14
#[test]
fn an_old_cookie_that_cannot_work_is_refused_at_start_up() {
    let mut settings = Settings::default();
    settings.cookie.name = "sid".into();
    let builder = Sessions::builder(MemoryStore::new()).settings(settings);
    let error = builder.adopt(Legacy::default()).build().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Misuse);
    assert!(error.to_string().contains("cookie.name"), "{error}");
}
