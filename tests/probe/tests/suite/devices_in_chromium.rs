//! Device binding as Chromium really does it, with a copy of its cookies as the thief.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use hallpass::Sessions;
use hallpass_memory::MemoryStore;
use hallpass_servers::{Browser, Call, Https};
use hallpass_testkit::{FailingStore, ManualClock};
use serde_json::{Value, json};

use crate::devices::binding;
use crate::support::Site;

const FEATURES: &str = "--enable-features=DeviceBoundSessions:RefreshQuota/false,EnableBoundSessionCredentialsSoftwareKeysForManualTesting";
const PROOF: &str = "__Host-proof-session";

struct World {
    site: Site,
    origin: String,
    clock: ManualClock,
    events: Arc<Mutex<Vec<&'static str>>>,
}

async fn fetch(browser: &Browser, method: &str, path: &str) -> String {
    let script = format!(
        "return fetch('{path}', {{ method: '{method}' }}).then(async r => r.status + ' ' + await r.text())"
    );
    browser.run(&script).await.as_str().unwrap().into()
}

async fn jar(browser: &Browser) -> Vec<Value> {
    browser.devtools("Network.getAllCookies", json!({})).await["cookies"]
        .as_array()
        .unwrap()
        .clone()
}

impl World {
    fn count(&self, event: &str) -> usize {
        self.events.lock().unwrap().iter().filter(|name| **name == event).count()
    }

    /// The browser registers beside the page, so this has to wait for it.
    async fn becomes_bound(&self, browser: &Browser, times: usize) {
        for _ in 0..200 {
            if fetch(browser, "GET", "/bound").await == "200 true" {
                return assert_eq!(self.count("device_bound"), times);
            }
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        panic!("not bound after {:?}", self.events.lock().unwrap());
    }

    /// Lets the proof run out: on the server's clock, and as `Max-Age` would in the browser.
    async fn pass(&self, browser: &Browser, minutes: u64) {
        self.clock.advance(Duration::from_secs(60 * minutes));
        browser
            .devtools("Network.deleteCookies", json!({ "name": PROOF, "url": self.origin }))
            .await;
    }
}

// spec: DEV-1, DEV-2, DEV-3, DEV-4, DEV-5, DEV-6
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn the_owner_never_notices_and_copied_cookies_stop_working() {
    let (store, clock) = (FailingStore::new(MemoryStore::new()), ManualClock::new());
    let events = Arc::new(Mutex::new(Vec::new()));
    let seen = events.clone();
    let sessions = Sessions::builder(store.clone()).settings(binding()).clock(clock.clone());
    let sessions = sessions.on_event(move |event| seen.lock().unwrap().push(event.kind.name()));
    let site = Site::of(sessions.build().unwrap()).await;
    let (https, profile) = (Https::start(site.0).await, tempfile::tempdir().unwrap());
    let (origin, other) =
        (format!("https://localhost:{}", https.port), format!("https://127.0.0.1:{}", https.port));
    let flags = [FEATURES, &format!("--user-data-dir={}", profile.path().display())];
    let world = World { site, origin: origin.clone(), clock, events };
    let browser = Browser::start(&flags).await;
    let home = async |browser: &Browser| browser.visit(&format!("{origin}/public")).await;
    let follow = async |browser: &Browser, path: &str| {
        browser.visit(&format!("{other}/public")).await;
        browser.follow(&format!("<a href={origin}{path}>a link</a>")).await;
        browser.text_of("pre").await
    };

    home(&browser).await;
    fetch(&browser, "POST", "/login?user=alice&remember=1").await;
    world.becomes_bound(&browser, 1).await;
    let copied = jar(&browser).await;
    let agent = browser.run("return navigator.userAgent").await;
    let pairs: Vec<_> = copied
        .iter()
        .map(|c| format!("{}={}", c["name"].as_str().unwrap(), c["value"].as_str().unwrap()))
        .collect();
    let thief = Call::new(world.site.0, "GET /me")
        .cookie(pairs.join("; "))
        .header("user-agent", agent.as_str().unwrap());
    assert_eq!(thief.clone().await.unwrap().status, 200);

    // Parallel requests, across a renewal that leaves the thief's secret behind as well.
    let ten = "return Promise.all([...Array(10)].map(() => fetch('/bound').then(r => r.text())))";
    for minutes in [11, 5, 6] {
        world.pass(&browser, minutes).await;
        for _ in 0..2 {
            assert_eq!(browser.run(ten).await, json!(vec!["true"; 10]));
        }
        assert_eq!(thief.clone().await.unwrap().status, 401);
    }
    assert_eq!(
        (world.count("renewal"), world.count("unproven"), world.count("revoked")),
        (1, 3, 0)
    );

    fetch(&browser, "POST", "/roles?roles=admin").await;
    world.pass(&browser, 11).await;
    assert_eq!(fetch(&browser, "GET", "/admin").await, "200 ok");
    world.pass(&browser, 11).await;
    assert_eq!(follow(&browser, "/me").await, "alice");

    world.pass(&browser, 11).await;
    store.set_down(true);
    assert!(fetch(&browser, "GET", "/me").await.starts_with("503"));
    store.set_down(false);
    assert_eq!(fetch(&browser, "GET", "/bound").await, "200 true");

    // A login that returns from a provider, and then a second one at home.
    world.pass(&browser, 11).await;
    assert_eq!(follow(&browser, "/cached?user=alice").await, "ok");
    world.becomes_bound(&browser, 2).await;
    assert_eq!(follow(&browser, "/cached?user=alice").await, "ok");
    world.becomes_bound(&browser, 3).await;
    fetch(&browser, "POST", "/login?user=alice&remember=1").await;
    world.becomes_bound(&browser, 4).await;

    world.pass(&browser, 11).await;
    tokio::task::block_in_place(|| drop(browser));
    let browser = Browser::start(&flags).await;
    browser.visit(&format!("{origin}/bound")).await;
    assert_eq!(browser.text().await, "true");
    assert_eq!(world.count("unproven"), 3, "the owner was refused");

    // In a browser of their own, the thief is bounced once and then is nobody.
    let burglar = Browser::start(&[FEATURES]).await;
    let mut copied = jar(&browser).await;
    copied.retain(|cookie| cookie["name"] != PROOF);
    let copied: Vec<_> = copied.iter().map(|c| json!({ "name": c["name"], "value": c["value"], "url": origin, "secure": true, "sameSite": "Lax" })).collect();
    burglar.devtools("Network.setCookies", json!({ "cookies": copied })).await;
    assert_eq!(follow(&burglar, "/optional").await, "nobody");
    assert_eq!(fetch(&browser, "GET", "/me").await, "200 alice");
}

// spec: DEV-9
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn two_hosts_of_one_domain_keep_a_key_each() {
    let browser = Browser::start(&[FEATURES]).await;
    let mut worlds = Vec::new();
    for host in ["shop", "mail"] {
        let (clock, events) = (ManualClock::new(), Arc::new(Mutex::new(Vec::new())));
        let seen = events.clone();
        let sessions =
            Sessions::builder(MemoryStore::new()).settings(binding()).clock(clock.clone());
        let sessions = sessions.on_event(move |event| seen.lock().unwrap().push(event.kind.name()));
        let site = Site::of(sessions.build().unwrap()).await;
        let origin = format!("https://{host}.demo.test:{}", Https::start(site.0).await.port);
        browser.visit(&format!("{origin}/public")).await;
        fetch(&browser, "POST", &format!("/login?user={host}")).await;
        let world = World { site, origin, clock, events };
        world.becomes_bound(&browser, 1).await;
        worlds.push((host, world));
    }
    for (host, world) in worlds.iter().chain(&worlds) {
        browser.visit(&format!("{}/public", world.origin)).await;
        world.pass(&browser, 11).await;
        assert_eq!(fetch(&browser, "GET", "/me").await, format!("200 {host}"));
    }
}
