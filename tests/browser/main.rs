//! The demo, in headless Chromium.

use std::net::SocketAddr;
use std::process::{Command, Stdio};

use hallpass_servers::{Browser, Call, Process, Redis, free_port};

const SAFARI: &str = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Mobile/15E148 Safari/604.1";

fn demo() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hallpass-demo"));
    command.env_remove("REDIS_URL").env("PORT", "0");
    command
}

fn serve(command: &mut Command) -> (Process, SocketAddr) {
    Process::serving(command.stderr(Stdio::null()))
}

async fn sign_in(browser: &Browser, remember: bool) {
    browser.fill("username", "alice").await;
    browser.fill("password", "wonderland").await;
    if remember {
        browser.find("[name=remember]").await.click().await.unwrap();
    }
    browser.submit("#sign-in").await;
}

// spec: HTTP-1, HTTP-4, HTTP-11, LIFE-15
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium, chromedriver and redis-server"]
async fn the_demo_works_in_a_real_browser() {
    let redis = Redis::start("");
    let (_demo, address) = serve(demo().env("REDIS_URL", redis.url()));
    let laptop = &Browser::start(&[]).await;
    let phone = &Browser::start(&[&format!("--user-agent={SAFARI}")]).await;
    let site = format!("http://{address}");
    assert_eq!(laptop.visit(&format!("{site}/devices")).await, "/login");
    laptop.picture("login").await;
    sign_in(laptop, false).await;
    assert_eq!(laptop.path().await, "/devices");
    assert!(laptop.text().await.contains("You are signed in."));
    let first = laptop.cookie().await.unwrap();
    let visible = laptop.run("return document.cookie").await;
    assert!(!visible.to_string().contains("session") && first.expires_datetime().is_none());

    laptop.visit(&format!("{site}/login?next=//other.example")).await;
    sign_in(laptop, false).await;
    assert_eq!(laptop.client.current_url().await.unwrap().as_str(), format!("{site}/account"));
    let second = laptop.cookie().await.unwrap();
    laptop.visit(&format!("{site}/admin")).await;
    assert!(laptop.text().await.contains("the role \"admin\" is needed"));
    laptop.visit(&format!("{site}/account")).await;
    assert!(!laptop.text().await.contains("You are signed in."), "a flash shows once");
    laptop.picture("account").await;
    laptop.fill("password", "wonderland").await;
    laptop.submit("#step-up").await;
    let third = laptop.cookie().await.unwrap();
    assert_eq!(laptop.path().await, "/admin");
    assert!(first.value() != second.value() && second.value() != third.value());

    // Another port is the same site, so the cookie goes along and only the origin check is left.
    let (_other, other) = serve(demo().arg("--insecure-http"));
    laptop.visit(&format!("http://{other}/login")).await;
    laptop
        .follow(&format!("<form method=post action={site}/logout><button>Go</button></form>"))
        .await;
    assert_eq!(laptop.text().await, "cross-site request refused");
    assert_eq!(laptop.visit(&format!("{site}/admin")).await, "/admin");

    phone.visit(&format!("{site}/devices")).await;
    sign_in(phone, true).await;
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
        phone.text().await.contains(markup) && phone.run("return window.injected").await.is_null()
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
        sign_in(phone, false).await;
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
