//! The demo, in headless Chromium. `HALLPASS_SCREENSHOTS` names a folder to keep pictures in.

use std::net::SocketAddr;
use std::process::{Command, Stdio};
use std::time::Duration;

use fantoccini::{Client, ClientBuilder, Locator};
use futures_util::FutureExt;
use hallpass_servers::{Call, Process, Redis, free_port, is_root, wait_until};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::json;

const SAFARI: &str = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Mobile/15E148 Safari/604.1";

fn demo() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hallpass-demo"));
    command.env_remove("REDIS_URL").env("PORT", "0");
    command
}

fn serve(command: &mut Command) -> (Process, SocketAddr) {
    Process::serving(command.stderr(Stdio::null()))
}

struct Browser(Client);

impl Browser {
    async fn start(driver: u16, flags: &[&str]) -> Self {
        let mut args = vec![
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-dev-shm-usage",
            "--no-proxy-server",
            "--window-size=900,720",
            // `demo.test` is the demo under a name that browsers do not trust. No other name resolves.
            "--host-resolver-rules=MAP demo.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ];
        args.extend(is_root().then_some("--no-sandbox").iter().chain(flags));
        let options = json!({ "goog:chromeOptions": { "args": args } });
        let mut builder = ClientBuilder::new(HttpConnector::new());
        builder.capabilities(options.as_object().unwrap().clone());
        Self(builder.connect(&format!("http://127.0.0.1:{driver}")).await.unwrap())
    }

    async fn find(&self, css: &str) -> fantoccini::elements::Element {
        self.0
            .wait()
            .at_most(Duration::from_secs(10))
            .for_element(Locator::Css(css))
            .await
            .expect(css)
    }

    /// Clicks, and waits for the next page.
    async fn submit(&self, css: &str) {
        self.0.execute("document.documentElement.id = 'left'", vec![]).await.unwrap();
        self.find(css).await.click().await.unwrap();
        self.find("html:not(#left) body").await;
    }

    async fn sign_in(&self, remember: bool) {
        self.find("[name=username]").await.send_keys("alice").await.unwrap();
        self.find("[name=password]").await.send_keys("wonderland").await.unwrap();
        if remember {
            self.find("[name=remember]").await.click().await.unwrap();
        }
        self.submit("#sign-in").await;
    }

    async fn visit(&self, url: &str) -> String {
        self.0.goto(url).await.unwrap();
        self.path().await
    }

    async fn path(&self) -> String {
        self.0.current_url().await.unwrap().path().into()
    }

    async fn text(&self) -> String {
        self.find("body").await.text().await.unwrap()
    }

    async fn cookie(&self) -> Option<fantoccini::cookies::Cookie<'static>> {
        self.0.get_named_cookie("__Host-session").await.ok()
    }

    async fn picture(&self, name: &str) {
        if let Ok(folder) = std::env::var("HALLPASS_SCREENSHOTS") {
            std::fs::write(format!("{folder}/{name}.png"), self.0.screenshot().await.unwrap())
                .unwrap();
        }
    }
}

// spec: HTTP-1, HTTP-4, HTTP-11, LIFE-15
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium, chromedriver and redis-server"]
async fn the_demo_works_in_a_real_browser() {
    let (redis, port) = (Redis::start(""), free_port());
    let _driver = Process::start(
        Command::new("chromedriver").arg(format!("--port={port}")).stdout(Stdio::null()),
    );
    wait_until("chromedriver listens", || {
        std::net::TcpStream::connect(("127.0.0.1", port)).is_ok()
    });
    let (_demo, address) = serve(demo().env("REDIS_URL", redis.url()));
    let laptop = Browser::start(port, &[]).await;
    let phone = Browser::start(port, &[&format!("--user-agent={SAFARI}")]).await;

    // The browsers must be closed even after a failure: killing their driver leaves them running.
    let result = std::panic::AssertUnwindSafe(walk(&laptop, &phone, address)).catch_unwind().await;
    for browser in [laptop, phone] {
        browser.0.close().await.unwrap();
    }
    result.unwrap();
}

async fn walk(laptop: &Browser, phone: &Browser, address: SocketAddr) {
    let site = format!("http://{address}");
    assert_eq!(laptop.visit(&format!("{site}/devices")).await, "/login");
    laptop.picture("login").await;
    laptop.sign_in(false).await;
    assert_eq!(laptop.path().await, "/devices");
    assert!(laptop.text().await.contains("You are signed in."));
    let first = laptop.cookie().await.unwrap();
    let visible = laptop.0.execute("return document.cookie", vec![]).await.unwrap();
    assert!(!visible.to_string().contains("session") && first.expires_datetime().is_none());

    laptop.visit(&format!("{site}/login?next=//other.example")).await;
    laptop.sign_in(false).await;
    assert_eq!(laptop.0.current_url().await.unwrap().as_str(), format!("{site}/account"));
    let second = laptop.cookie().await.unwrap();
    laptop.visit(&format!("{site}/admin")).await;
    assert!(laptop.text().await.contains("the role \"admin\" is needed"));
    laptop.visit(&format!("{site}/account")).await;
    assert!(!laptop.text().await.contains("You are signed in."), "a flash shows once");
    laptop.picture("account").await;
    laptop.find("[name=password]").await.send_keys("wonderland").await.unwrap();
    laptop.submit("#step-up").await;
    let third = laptop.cookie().await.unwrap();
    assert_eq!(laptop.path().await, "/admin");
    assert!(first.value() != second.value() && second.value() != third.value());

    // Another port is the same site, so the cookie goes along and only the origin check is left.
    let (_other, other) = serve(demo().arg("--insecure-http"));
    laptop.visit(&format!("http://{other}/login")).await;
    let forge = "document.body.innerHTML = `<form method=post action=${arguments[0]}/logout><button>Go</button></form>`";
    laptop.0.execute(forge, vec![site.clone().into()]).await.unwrap();
    laptop.submit("button").await;
    assert_eq!(laptop.text().await, "cross-site request refused");
    assert_eq!(laptop.visit(&format!("{site}/admin")).await, "/admin");

    phone.visit(&format!("{site}/devices")).await;
    phone.sign_in(true).await;
    assert!(phone.cookie().await.unwrap().expires_datetime().is_some());
    laptop.visit(&format!("{site}/devices")).await;
    laptop.find("#live.live").await;
    laptop.picture("devices").await;
    phone.submit(".revoke").await;
    laptop.find("#live.ended").await;
    laptop.picture("ended").await;
    assert_eq!(laptop.visit(&format!("{site}/account")).await, "/login");

    let markup = "<img src=x id=injected>";
    let login = Call::new(address, "POST /login")
        .header("content-type", "application/x-www-form-urlencoded");
    login.header("user-agent", markup).body("username=alice&password=wonderland").await.unwrap();
    phone.visit(&format!("{site}/devices")).await;
    assert!(
        phone.text().await.contains(markup) && phone.0.find(Locator::Id("injected")).await.is_err()
    );
    phone.submit("#revoke-others").await;
    assert!(phone.text().await.contains("Sessions revoked: 1."));

    let old = phone.cookie().await.unwrap().stripped().to_string();
    let replay = Call::new(address, "GET /account").cookie(old).header("user-agent", SAFARI);
    assert_eq!(replay.clone().await.unwrap().status, 200);
    phone.submit("#sign-out").await;
    assert_eq!((phone.cookie().await, replay.await.unwrap().status), (None, 401));

    for (port, shown) in
        [(address.port(), "refused the Secure cookie"), (other.port(), "Hello, alice")]
    {
        phone.visit(&format!("http://demo.test:{port}/")).await;
        phone.sign_in(false).await;
        assert!(phone.text().await.contains(shown));
    }
}

#[test]
fn the_demo_explains_why_it_cannot_start() {
    let (_first, taken) = serve(&mut demo());
    let complaint = |command: &mut Command| {
        let output = command.output().unwrap();
        assert!(!output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(
        complaint(demo().args(["--port", &taken.port().to_string()])).contains("already in use")
    );
    let unreachable =
        complaint(demo().env("REDIS_URL", format!("redis://:hunter2@127.0.0.1:{}", free_port())));
    assert!(
        unreachable.contains("unset REDIS_URL") && !unreachable.contains("hunter2"),
        "{unreachable}"
    );
}
