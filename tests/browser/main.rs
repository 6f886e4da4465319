//! The demo, in each browser engine.

use std::io::{BufRead as _, BufReader};
use std::net::SocketAddr;
use std::path::Path;
use std::process::{Command, Stdio};

use hallpass_servers::{Browser, Call, Engine, Https, Process, Redis, free_port, in_each_engine};
use serde_json::json;

const SAFARI: &str = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Mobile/15E148 Safari/604.1";
const CHROME: &str = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/156.0.0.0 Safari/537.36";
const FORM: &str = "application/x-www-form-urlencoded";

/// The demo keeps its file in `folder`.
fn demo_in(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hallpass-demo"));
    command.env_remove("REDIS_URL").env("PORT", "0").current_dir(folder);
    command
}

fn serve(command: &mut Command) -> (Process, SocketAddr) {
    Process::serving(command.stderr(Stdio::null()))
}

/// A browser that looks like someone's device behind a proxy, and the address that it is seen at.
async fn device(engine: Engine, agent: &str, address: &'static str) -> (Browser, &'static str) {
    let browser = Browser::of(engine, Some(agent)).await;
    // No other driver can add a header.
    if engine != Engine::Chromium {
        return (browser, "127.0.0.1");
    }
    browser.devtools("Network.enable", json!({})).await;
    let headers = json!({ "headers": { "X-Forwarded-For": address } });
    browser.devtools("Network.setExtraHTTPHeaders", headers).await;
    (browser, address)
}

async fn sign_in(browser: &Browser, remember: bool) {
    give_password(browser, remember).await;
    give_code(browser).await;
}

async fn give_code(browser: &Browser) {
    browser.fill("code", &browser.text_of("#current").await).await;
    browser.submit("#confirm").await;
}

async fn give_password(browser: &Browser, remember: bool) {
    browser.fill("username", "alice").await;
    browser.fill("password", "wonderland").await;
    if remember {
        browser.find("[name=remember]").await.click().await.unwrap();
    }
    browser.submit("#sign-in").await;
}

// spec: HTTP-1, HTTP-4, HTTP-11, LIFE-15
in_each_engine!(the_demo_works_in_a_real_browser);

async fn the_demo_works_in_a_real_browser(engine: Engine) {
    let (redis, folder) = (Redis::start(""), tempfile::tempdir().unwrap());
    let demo = || demo_in(folder.path());
    let (_demo, address) = serve(demo().env("REDIS_URL", redis.url()).arg("--behind-proxy"));
    let (laptop, at_home) = &device(engine, CHROME, "203.0.113.24").await;
    let (phone, on_the_road) = &device(engine, SAFARI, "198.51.100.87").await;
    // WebKit alone drops a `Secure` cookie from loopback over plain HTTP.
    let origin_of = async |address: SocketAddr| match engine {
        Engine::WebKit => format!("https://127.0.0.1:{}", Https::start(address).await.port),
        _ => format!("http://{address}"),
    };
    let site = origin_of(address).await;
    assert_eq!(laptop.visit(&format!("{site}/devices")).await, "/login");
    laptop.picture("login").await;
    give_password(laptop, false).await;
    let pending = laptop.cookie().await.unwrap();
    assert_eq!(
        laptop.visit(&format!("{site}/account")).await,
        "/login",
        "a password is not enough"
    );
    laptop.visit(&format!("{site}/code")).await;
    laptop.fill("code", "12345").await;
    laptop.submit("#confirm").await;
    assert_eq!(laptop.text_of(".note.warning").await, "That code is wrong or out of date.");
    laptop.picture("code").await;
    give_code(laptop).await;
    assert_eq!(laptop.path().await, "/devices");
    assert_eq!(laptop.text_of(".note.success").await, "You are signed in.");
    let first = laptop.cookie().await.unwrap();
    assert_ne!(pending.value(), first.value());
    let visible = laptop.run("return document.cookie").await;
    assert!(!visible.to_string().contains("session") && first.expires_datetime().is_none());

    laptop.visit(&format!("{site}/login?next=//other.example")).await;
    sign_in(laptop, false).await;
    assert_eq!(laptop.url().await.as_str(), format!("{site}/account"));
    let second = laptop.cookie().await.unwrap();
    laptop.visit(&format!("{site}/admin")).await;
    assert_eq!(laptop.text_of("#reason").await, "the role \"admin\" is needed");
    laptop.visit(&format!("{site}/account")).await;
    assert!(!laptop.text().await.contains("You are signed in."), "a flash shows once");
    laptop.picture("account").await;
    laptop.fill("password", "wonderland").await;
    laptop.submit("#step-up").await;
    let third = laptop.cookie().await.unwrap();
    assert_eq!(laptop.path().await, "/admin");
    assert!(first.value() != second.value() && second.value() != third.value());

    assert_eq!(laptop.text_of("#count").await, "Signed-in sessions: 1");
    laptop.submit(".impersonate").await;
    assert_eq!(laptop.text_of("h1").await, "Hello, bob");
    assert!(laptop.text_of("#acting").await.contains("alice is acting as bob."));
    assert_ne!(laptop.cookie().await.unwrap().value(), third.value());
    laptop.picture("acting").await;
    laptop.visit(&format!("{site}/admin")).await;
    assert_eq!(laptop.text_of("#reason").await, "the role \"admin\" is needed");
    laptop.visit(&format!("{site}/account")).await;
    laptop.submit("#stop").await;
    assert_eq!(laptop.text_of("h1").await, "Hello, alice");
    assert_eq!(laptop.text_of(".note.info").await, "You are yourself again.");

    assert_eq!(laptop.visit(&format!("{site}/address")).await, "/verify");
    laptop.fill("password", "wonderland").await;
    laptop.submit("#verify").await;
    assert_eq!(laptop.text_of("h1").await, "Your address");

    // Another port is the same site, so the cookie goes along and only the origin check is left.
    let (_other, other) = serve(demo().arg("--insecure-http"));
    laptop.visit(&format!("{}/login", origin_of(other).await)).await;
    laptop
        .follow(&format!("<form method=post action={site}/logout><button>Go</button></form>"))
        .await;
    assert_eq!(laptop.text_of("#reason").await, "cross-site request refused");
    assert_eq!(laptop.visit(&format!("{site}/admin")).await, "/admin");

    phone.visit(&format!("{site}/devices")).await;
    sign_in(phone, true).await;
    assert!(phone.cookie().await.unwrap().expires_datetime().is_some());
    laptop.visit(&format!("{site}/devices")).await;
    laptop.find("#live.live").await;
    let listed = laptop.text_of("table").await;
    for shown in ["Chrome on Linux", at_home, "Safari on iOS", on_the_road] {
        assert!(listed.contains(shown), "{listed}");
    }
    laptop.picture("devices").await;
    phone.submit(".revoke").await;
    laptop.find("#live.ended").await;
    laptop.picture("ended").await;
    assert_eq!(laptop.visit(&format!("{site}/account")).await, "/login");

    let markup = "<img src=x id=injected>";
    let call =
        |line| Call::new(address, line).header("user-agent", markup).header("content-type", FORM);
    let login = call("POST /login").body("username=alice&password=wonderland").await.unwrap();
    let waiting = login.cookie().unwrap();
    let page = call("GET /code").cookie(&waiting).await.unwrap().body;
    let code = &page.split_once("id=\"current\">").unwrap().1[..6];
    call("POST /code").cookie(&waiting).body(format!("code={code}")).await.unwrap();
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
    assert_eq!(replay.await.unwrap().status, 401);
    assert_eq!(phone.text_of(".note.info").await, "You are signed out.");
    assert_eq!(phone.visit(&format!("{site}/account")).await, "/login");
    assert!(!phone.text().await.contains("You are signed out."), "a flash shows once");

    for (port, shown) in
        [(address.port(), "refused the Secure cookie"), (other.port(), "Enter your code")]
    {
        phone.visit(&format!("http://{}:{port}/", phone.untrusted_host())).await;
        give_password(phone, false).await;
        assert!(phone.text().await.contains(shown));
    }
    give_code(phone).await;
    assert_eq!(phone.text_of("h1").await, "Hello, alice");
}

/// Signs Alice in and makes her an administrator. Gives her cookie.
async fn administrator(address: SocketAddr) -> String {
    let waiting = post(address, "", "/login", "username=alice&password=wonderland").await.unwrap();
    let page = Call::new(address, "GET /code").cookie(&waiting).await.unwrap().body;
    let code = &page.split_once("id=\"current\">").unwrap().1[..6];
    let cookie = post(address, &waiting, "/code", &format!("code={code}")).await.unwrap();
    post(address, &cookie, "/step-up", "password=wonderland").await.unwrap()
}

/// Sends a form with a token from another page, and gives the new cookie.
async fn post(address: SocketAddr, cookie: &str, path: &str, fields: &str) -> Option<String> {
    let page = Call::new(address, "GET /verify").cookie(cookie).await.unwrap().body;
    let token =
        page.split("name=\"form_token\" value=\"").nth(1).and_then(|it| it.split('"').next());
    let call =
        Call::new(address, format!("POST {path}")).cookie(cookie).header("content-type", FORM);
    call.body(format!("{fields}&form_token={}", token.unwrap_or_default()))
        .await
        .unwrap()
        .cookie()
        .ok()
}

#[tokio::test]
async fn an_administrator_sees_who_is_signed_in_and_ends_impersonations() {
    let folder = tempfile::tempdir().unwrap();
    let (_demo, address) = serve(demo_in(folder.path()).arg("--memory"));
    let (admin, other) = (administrator(address).await, administrator(address).await);
    let acting = post(address, &other, "/admin", "username=bob").await.unwrap();
    let page = async || Call::new(address, "GET /admin").cookie(&admin).await.unwrap().body;
    assert!(page().await.contains("<td>alice</td><td>bob</td>"));
    post(address, &admin, "/admin/end-impersonations", "username=bob").await;
    let after = page().await;
    assert!(after.contains("Impersonations ended: 1.") && after.contains("Signed-in sessions: 1"));
    assert_eq!(Call::new(address, "GET /account").cookie(acting).await.unwrap().status, 401);
}

#[tokio::test]
async fn a_restart_signs_no_one_out() {
    let folder = tempfile::tempdir().unwrap();
    for (flags, file, status) in [
        (&[][..], Some("hallpass-demo.db"), 200),
        (&["--file", "100%?.db"], Some("100%?.db"), 200),
        (&["--memory"], None, 401),
    ] {
        let mut command = demo_in(folder.path());
        let (mut first, address) = serve(command.args(flags));
        let login = Call::new(address, "POST /login").header("content-type", FORM);
        let cookie = login.body("username=bob&password=builder").await.unwrap().cookie().unwrap();
        first.kill();
        let (_second, address) = serve(&mut command);
        assert_eq!(Call::new(address, "GET /account").cookie(cookie).await.unwrap().status, status);
        assert!(file.is_none_or(|file| folder.path().join(file).exists()));
    }
}

#[test]
fn the_demo_says_where_its_file_is() {
    let folder = tempfile::tempdir().unwrap();
    let mut demo = demo_in(folder.path()).stdout(Stdio::piped()).spawn().unwrap();
    let second_line = BufReader::new(demo.stdout.as_mut().unwrap()).lines().nth(1);
    demo.kill().unwrap();
    demo.wait().unwrap();
    let file = folder.path().canonicalize().unwrap().join("hallpass-demo.db");
    assert!(second_line.unwrap().unwrap().ends_with(file.to_str().unwrap()));
}

#[test]
fn the_demo_explains_why_it_cannot_start() {
    let folder = tempfile::tempdir().unwrap();
    let demo = || demo_in(folder.path());
    let (_first, taken) = serve(&mut demo());
    let complaint = |command: &mut Command| {
        let output = command.output().unwrap();
        assert!(!output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(
        complaint(demo().args(["--port", &taken.port().to_string()])).contains("already in use")
    );
    let no_folder = complaint(demo().args(["--file", "missing/demo.db"]));
    assert!(no_folder.contains("missing/demo.db") && no_folder.contains("--memory"), "{no_folder}");
    let unreachable =
        complaint(demo().env("REDIS_URL", format!("redis://:hunter2@127.0.0.1:{}", free_port())));
    assert!(
        unreachable.contains("unset REDIS_URL") && !unreachable.contains("hunter2"),
        "{unreachable}"
    );
}
