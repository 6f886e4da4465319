//! The app's own user type. The suite for adapters takes it through each framework.

use std::convert::Infallible;
use std::sync::{Arc, Mutex};

use hallpass::adapter::Request;
use hallpass::{ErrorKind, Sessions, User};
use hallpass_memory::MemoryStore;
use hallpass_testkit::probe::load_account;

use crate::support::{Site, enter, leave, sign_in};

#[derive(Debug)]
struct Account {
    name: String,
}

#[derive(Default)]
struct Table {
    is_down: bool,
    reads: usize,
}

struct Shop {
    sessions: Sessions,
    table: Arc<Mutex<Table>>,
}

impl Shop {
    fn new() -> Self {
        let table = Arc::new(Mutex::new(Table::default()));
        let shared = table.clone();
        let load = move |user: User| {
            let table = shared.clone();
            async move {
                tokio::task::yield_now().await;
                let mut table = table.lock().unwrap();
                table.reads += 1;
                let account = Some(Account { name: user.id().to_uppercase() });
                if table.is_down { Err("the password is hunter2") } else { Ok(account) }
            }
        };
        let builder = Sessions::builder(MemoryStore::new()).load_user(load);
        Self { sessions: builder.build().unwrap(), table }
    }

    fn set(&self, is_down: bool) {
        *self.table.lock().unwrap() = Table { is_down, reads: 0 };
    }
}

#[tokio::test]
async fn the_loader_runs_once_for_each_user_of_a_request_also_when_it_fails() {
    type Me = hallpass_tower::CurrentUser<Account>;
    let shop = Shop::new();
    let cookie = sign_in(&shop.sessions, "alice").await;
    let begin =
        || enter(&shop.sessions, Request::new("POST", "/"), [("cookie", cookie.as_bytes())]);
    for is_down in [true, false] {
        shop.set(is_down);
        let visit = begin();
        let (first, second) = tokio::join!(visit.extract::<Me>(), visit.extract::<Me>());
        assert_eq!((first.is_err(), second.is_err()), (is_down, is_down));
        assert_eq!(shop.table.lock().unwrap().reads, 1);
    }
    let visit = begin();
    let alice: Me = visit.extract().await.unwrap();
    alice.session().login("bob").await.unwrap();
    assert_eq!(visit.extract::<Me>().await.unwrap().name, "BOB");
    alice.session().logout().await.unwrap();
    assert_eq!(visit.extract::<Me>().await.unwrap_err().status(), 401);
}

#[tokio::test]
async fn a_missing_loader_or_another_type_says_how_to_mend_it() {
    for sessions in [Sessions::new(MemoryStore::new()), Shop::new().sessions] {
        let visit = enter(&sessions, Request::new("GET", "/"), []);
        let error = visit.extract::<Option<hallpass_tower::CurrentUser<u8>>>().await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Misuse);
        assert!(
            error.message().contains("CurrentUser<u8>") && error.message().contains("load_user")
        );
        assert_eq!(leave(&visit).await.status(), 500);
    }
}

#[tokio::test]
async fn a_loader_can_be_told_the_realm() {
    let sessions = Sessions::builder(MemoryStore::new())
        .realm_for(|host, _| host.into())
        .load_user_in_realm(async |_, realm| Ok::<_, Infallible>(realm));
    let headers = [("host", &b"acme.example"[..])];
    let visit = enter(&sessions.build().unwrap(), Request::new("POST", "/"), headers);
    visit.session().await.unwrap().login("alice").await.unwrap();
    let realm: hallpass_tower::CurrentUser<String> = visit.extract().await.unwrap();
    assert_eq!(*realm, "acme.example");
}

// spec: ID-7
#[tokio::test]
async fn the_loader_is_asked_about_the_actor_too() {
    for (disabled, asked) in [("", 2), ("staff", 1), ("customer", 2)] {
        let ids = Arc::new(Mutex::new(Vec::new()));
        let seen = ids.clone();
        let load = move |user: User| {
            seen.lock().unwrap().push(user.id().to_owned());
            let account = (user.id() != disabled).then(|| Account { name: user.id().into() });
            std::future::ready(Ok::<_, Infallible>(account))
        };
        let sessions = Sessions::builder(MemoryStore::new()).load_user(load).build().unwrap();
        let visit = enter(&sessions, Request::new("POST", "/"), []);
        let session = visit.session().await.unwrap();
        session.login("staff").await.unwrap();
        session.impersonate("customer").await.unwrap();
        for _ in 0..2 {
            let me = visit.extract::<hallpass_axum::CurrentUser<Account>>().await;
            assert_eq!(
                me.ok().map(|me| me.name.clone()),
                disabled.is_empty().then(|| "customer".into())
            );
        }
        assert_eq!(*ids.lock().unwrap(), ["staff", "customer"][..asked]);
        assert_eq!(sessions.list("staff").await.unwrap().len(), usize::from(disabled.is_empty()));
    }
}

// spec: HTTP-7
#[tokio::test]
async fn someone_else_can_log_in_over_an_account_that_is_gone_or_cannot_be_loaded() {
    let sessions = Sessions::builder(MemoryStore::new()).load_user(load_account).build().unwrap();
    let site = Site::of(sessions).await;
    for first in ["gone", "down"] {
        let answer = site.send(&site.login(first).await, "POST /login?user=bob").await;
        assert_eq!(site.text(&answer.cookie().unwrap(), "GET /user").await, "BOB");
    }
}

// spec: HTTP-7
#[tokio::test]
async fn a_websocket_cannot_keep_a_disabled_account_alive() {
    let sessions = Sessions::builder(MemoryStore::new()).load_user(load_account).build().unwrap();
    let session = enter(&sessions, Request::new("POST", "/"), []).session().await.unwrap();
    session.login("gone").await.unwrap();
    assert_eq!(session.keep_alive().await.unwrap_err().status(), 401);
    assert_eq!(sessions.count().await.unwrap(), 0);
}

// spec: HTTP-7
#[tokio::test]
async fn a_pending_login_of_an_account_that_is_gone_cannot_be_confirmed() {
    let sessions = Sessions::builder(MemoryStore::new()).load_user(load_account).build().unwrap();
    let site = Site::of(sessions.clone()).await;
    let pending = site.send("", "POST /login?user=gone&pending=1").await.cookie().unwrap();
    assert_eq!(site.status(&pending, "POST /confirm").await, 401);
    assert_eq!(sessions.count().await.unwrap(), 0);
}

// spec: HTTP-7
#[tokio::test]
async fn a_handler_that_a_failing_loader_has_misled_changes_nothing() {
    let sessions = Sessions::builder(MemoryStore::new()).load_user(load_account).build().unwrap();
    let cookie = sign_in(&sessions, "down").await;
    let visit = enter(&sessions, Request::new("POST", "/"), [("cookie", cookie.as_bytes())]);
    let session = visit.session().await.unwrap();
    assert!(session.user().is_none());
    for change in [session.insert("cart", &1).await, session.login("guest").await] {
        assert_eq!(change.unwrap_err().kind(), ErrorKind::UserLoader);
    }
    assert_eq!(leave(&visit).await.status(), 503);
}
