//! The driver's API, without HTTP.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hallpass::adapter::Request;
use hallpass::store::{
    Capabilities, Commit, Committed, Handle, Load, Owner, Record, Scanned, Store, StoreError,
    Write, Written, async_trait,
};
use hallpass::{Changes, ErrorKind, EventKind, Require, Sessions};
use hallpass_memory::MemoryStore;
use hallpass_testkit::ManualClock;
use tokio::time::{Instant, timeout};

use crate::support::{cookie_from, enter, leave, session, sign_in};

/// Counts calls, and hangs while it is told to.
#[derive(Default)]
struct Watched {
    inner: MemoryStore,
    calls: Mutex<usize>,
    hung: Mutex<bool>,
}

impl Watched {
    async fn pass(&self) -> &MemoryStore {
        *self.calls.lock().unwrap() += 1;
        tokio::task::yield_now().await;
        if *self.hung.lock().unwrap() {
            std::future::pending::<()>().await;
        }
        &self.inner
    }

    fn calls(&self) -> usize {
        std::mem::take(&mut self.calls.lock().unwrap())
    }
}

#[async_trait]
impl Store for Watched {
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
        self.pass().await.load(load).await
    }
    async fn write(&self, write: Write) -> Result<Written, StoreError> {
        self.pass().await.write(write).await
    }
    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
        self.pass().await.commit(commit).await
    }
    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
        self.pass().await.list(owner).await
    }
    fn capabilities(&self) -> Capabilities {
        Capabilities::default()
    }
    async fn scan(&self, from: Handle) -> Result<Scanned, StoreError> {
        self.pass().await.scan(from).await
    }
}

async fn watched() -> (Arc<Watched>, ManualClock, Sessions, String) {
    let (store, clock) = (Arc::new(Watched::default()), ManualClock::new());
    let sessions = Sessions::builder(store.clone()).clock(clock.clone()).build().unwrap();
    let cookie = sign_in(&sessions, "alice").await;
    store.calls();
    (store, clock, sessions, cookie)
}

// spec: LIFE-2, DATA-2
#[tokio::test]
async fn many_extractors_share_one_lookup_and_many_keys_one_write() {
    let (store, _, sessions, cookie) = watched().await;
    let visit = enter(&sessions, Request::new("GET", "/"), [("cookie", cookie.as_bytes())]);
    let (first, second) = tokio::try_join!(visit.session(), visit.session()).unwrap();
    store.calls();
    let changes =
        Changes::new().insert("a", &1).unwrap().insert("b", &2).unwrap().insert("a", &3).unwrap();
    first.apply(changes.remove("c")).await.unwrap();
    visit.session().await.unwrap();
    assert_eq!(store.calls(), 1);
    assert_eq!(
        (second.get("a").unwrap(), second.get("b").unwrap(), second.keys().len()),
        (Some(3), Some(2), 2)
    );
}

// spec: LIFE-1
#[tokio::test]
async fn two_first_writes_in_one_handler_start_one_session() {
    let (store, _, sessions, _) = watched().await;
    let session = session(&sessions, "").await.unwrap();
    tokio::try_join!(session.insert("a", &1), session.insert("b", &2)).unwrap();
    assert_eq!((store.inner.len(), session.keys().len()), (2, 2));
}

// spec: DATA-1
#[tokio::test]
async fn a_value_of_another_type_is_an_error_for_its_key_alone() {
    let (_, _, sessions, cookie) = watched().await;
    let first = session(&sessions, &cookie).await.unwrap();
    first
        .apply(Changes::new().insert("a", "private").unwrap().insert("b", &2).unwrap())
        .await
        .unwrap();
    let errors = [
        first.get::<u32>("a").unwrap_err(),
        first.insert("a", &HashMap::from([((1, 2), 3)])).await.unwrap_err(),
    ];
    assert!(
        errors.iter().all(|e| e.kind() == ErrorKind::Value && !e.to_string().contains("private"))
    );
    let next = session(&sessions, &cookie).await.unwrap();
    assert_eq!(
        (next.get("a").unwrap(), next.get("b").unwrap()),
        (Some("private".to_string()), Some(2))
    );
}

// spec: HTTP-7
#[tokio::test(start_paused = true)]
async fn a_hung_store_costs_one_deadline_however_many_extractors_ask() {
    let (store, _, sessions, cookie) = watched().await;
    *store.hung.lock().unwrap() = true;
    let (visit, started) = (
        enter(&sessions, Request::new("GET", "/"), [("cookie", cookie.as_bytes())]),
        Instant::now(),
    );
    for _ in 0..3 {
        assert_eq!(visit.session().await.unwrap_err().status(), 503);
    }
    assert_eq!(leave(&visit).await.status(), 503);
    assert_eq!(started.elapsed(), Duration::from_secs(1));
}

// spec: LIFE-15
#[tokio::test(start_paused = true)]
async fn a_stream_outlives_renewals_but_not_idleness_or_a_long_outage() {
    let (store, clock, sessions, mut cookie) = watched().await;
    let stream = session(&sessions, &cookie).await.unwrap();
    for _ in 0..3 {
        clock.advance(Duration::from_secs(20 * 60));
        let visit = enter(&sessions, Request::new("GET", "/"), [("cookie", cookie.as_bytes())]);
        visit.session().await.unwrap();
        cookie = cookie_from(&visit).await.unwrap();
        session(&sessions, &cookie).await.unwrap();
        timeout(Duration::from_secs(10), stream.ended()).await.unwrap_err();
    }
    *store.hung.lock().unwrap() = true;
    let error = timeout(Duration::from_secs(5), stream.ended()).await.unwrap().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Store);
    *store.hung.lock().unwrap() = false;
    for ends in [false, true] {
        clock.advance(Duration::from_secs(20 * 60));
        assert_eq!(timeout(Duration::from_secs(5), stream.ended()).await.is_ok(), ends);
    }
}

// spec: LIFE-15
#[tokio::test(start_paused = true)]
async fn a_watch_that_is_not_being_polled_blocks_no_write_and_blames_no_store() {
    let (_, _, sessions, cookie) = watched().await;
    let stream = session(&sessions, &cookie).await.unwrap();
    let mut ended = std::pin::pin!(stream.ended());
    assert!(futures_util::FutureExt::now_or_never(&mut ended).is_none());
    timeout(Duration::from_secs(1), stream.insert("k", &1)).await.unwrap().unwrap();
    for _ in 0..2 {
        timeout(Duration::from_millis(2500), &mut ended).await.unwrap_err();
        tokio::time::sleep(Duration::from_secs(60)).await;
    }
}

// spec: LIFE-15
#[tokio::test(start_paused = true)]
async fn a_cutoff_takes_over_from_a_handlers_watch_and_ends_with_its_stream() {
    let (store, _, sessions, cookie) = watched().await;
    let open = async |cookie: &str| {
        let visit = enter(&sessions, Request::new("GET", "/"), [("cookie", cookie.as_bytes())]);
        let session = visit.session().await.unwrap();
        (visit.note_body(false, |_| Some(b"Text/Event-Stream; charset=utf-8")), session)
    };
    assert!(open("").await.0.is_none(), "a visitor's stream is not watched");
    let (cutoff, session) = open(&cookie).await;
    let mut cutoff = cutoff.unwrap();
    store.calls();
    timeout(Duration::from_millis(9500), session.ended()).await.unwrap_err();
    assert_eq!(store.calls(), 10, "one watch at a time");
    timeout(Duration::from_secs(60), &mut cutoff).await.unwrap_err();
    sessions.revoke_everyone().await.unwrap();
    // A busy stream's loop drops each watch before it has its answer.
    let busy = async {
        loop {
            futures_util::FutureExt::now_or_never(session.ended());
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
    };
    tokio::select! { () = busy => (), ended = timeout(Duration::from_secs(1), cutoff) => ended.unwrap() }

    drop(open(&crate::support::sign_in(&sessions, "bob").await).await);
    store.calls();
    tokio::time::sleep(Duration::from_secs(60)).await;
    assert_eq!(store.calls(), 0, "after the client has left");
}

// spec: FENCE-3
#[tokio::test(flavor = "multi_thread")]
async fn one_handler_can_revoke_and_then_log_in_but_not_pass_another_requests_revocation() {
    for is_overtaken in [false, true] {
        let sessions = Sessions::new(MemoryStore::new());
        let handler = tokio::spawn(async move {
            let session = session(&sessions, "").await.unwrap();
            tokio::time::sleep(Duration::from_millis(2)).await;
            if is_overtaken {
                let other = sessions.clone();
                tokio::spawn(async move { other.revoke_user("alice").await }).await.unwrap()?;
            }
            sessions.revoke_user("alice").await?;
            sessions.revoke_everyone().await?;
            session.login("alice").await
        });
        let refusal = handler.await.unwrap().err().map(|error| error.kind());
        assert_eq!(refusal, is_overtaken.then_some(ErrorKind::Ended));
    }
}

// spec: LIFE-16, TOK-5
#[tokio::test]
async fn events_reach_the_hook_and_the_log_and_nothing_shows_a_token() {
    #[derive(Clone, Default)]
    struct Log(Arc<Mutex<Vec<u8>>>);
    impl std::io::Write for Log {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0.lock().unwrap().write(bytes)
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let (log, events) = (Log::default(), Arc::new(Mutex::new(Vec::new())));
    let (writer, seen) = (log.clone(), events.clone());
    // With a single subscriber, tracing lets other tests' threads cache that nobody listens.
    let _second = tracing::Dispatch::new(tracing::subscriber::NoSubscriber::new());
    let subscriber = tracing_subscriber::fmt().with_ansi(false).with_writer(move || writer.clone());
    let _guard = tracing::subscriber::set_default(subscriber.finish());
    let hook = move |event: &hallpass::Event| seen.lock().unwrap().push(event.clone());
    let sessions = Sessions::builder(MemoryStore::new()).on_event(hook).build().unwrap();

    let cookie = sign_in(&sessions, "alice\nINFO forged").await;
    let session = session(&sessions, &cookie).await.unwrap();
    let (handle, user) = (session.handle().unwrap(), session.require(&Require::login()).unwrap());
    let mut shown = format!("{user:?}");
    session.logout().await.unwrap();

    let (events, log) =
        (events.lock().unwrap(), String::from_utf8(log.0.lock().unwrap().clone()).unwrap());
    assert!(matches!(
        events.iter().map(|e| &e.kind).collect::<Vec<_>>()[..],
        [EventKind::Login { .. }, EventKind::Logout]
    ));
    assert!(events.iter().all(|event| event.handle == Some(handle)));
    assert_eq!(
        log.lines().map(|line| line.contains(&handle.to_string())).collect::<Vec<_>>(),
        [true; 2]
    );
    shown += &format!("{events:?} {log}");
    let token = cookie.split_once('=').unwrap().1;
    assert!(!shown.contains(&token[8..24]) && !shown.contains(&token[40..]));
}
