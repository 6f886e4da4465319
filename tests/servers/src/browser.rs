//! A browser that a test drives. `HALLPASS_SCREENSHOTS` names a folder to keep pictures in.

use std::fmt::Debug;
use std::net::{SocketAddr, TcpStream};
use std::time::{Duration, Instant};

use fantoccini::elements::Element;
use fantoccini::{Client, ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::{Value, json};
use tempfile::TempDir;
use url::Url;

use crate::{Call, Engine, Process, free_port, wait_until};

/// A browser with a driver of its own.
pub struct Browser {
    /// For what the methods here do not cover.
    pub client: Client,
    session: String,
    address: SocketAddr,
    engine: Engine,
    _driver: Vec<Process>,
    _home: TempDir,
}

impl Browser {
    /// Starts Chromium with these extra flags.
    pub async fn start(flags: &[&str]) -> Self {
        Self::with(Engine::Chromium, Engine::Chromium.capabilities(None, flags)).await
    }

    /// Starts one of `engine`, which calls itself `agent` if that is given.
    pub async fn of(engine: Engine, agent: Option<&str>) -> Self {
        Self::with(engine, engine.capabilities(agent, &[])).await
    }

    async fn with(engine: Engine, mut capabilities: Value) -> Self {
        capabilities["timeouts"] = json!({ "pageLoad": 40_000, "script": 40_000 });
        let address = SocketAddr::from(([127, 0, 0, 1], free_port()));
        let _home = tempfile::tempdir().unwrap();
        let _driver = engine.start_driver(address.port(), _home.path());
        wait_until("the driver listens", || TcpStream::connect(address).is_ok());
        let mut builder = ClientBuilder::new(HttpConnector::new());
        builder.capabilities(capabilities.as_object().unwrap().clone());
        let client = builder.connect(&format!("http://{address}")).await.unwrap();
        let session = client.session_id().await.unwrap().unwrap();
        Self { client, session, address, engine, _driver, _home }
    }

    /// A name for loopback under which plain HTTP is not taken for secure.
    pub fn untrusted_host(&self) -> &'static str {
        if self.engine == Engine::WebKit { "127.0.0.1" } else { "demo.test" }
    }

    /// Waits for an element.
    pub async fn find(&self, css: &str) -> Element {
        patiently(css, async || self.client.find(Locator::Css(css)).await).await
    }

    /// Waits for an element, and gives its text.
    pub async fn text_of(&self, css: &str) -> String {
        patiently(css, async || self.client.find(Locator::Css(css)).await?.text().await).await
    }

    /// Types into a field.
    pub async fn fill(&self, name: &str, text: &str) {
        self.find(&format!("[name={name}]")).await.send_keys(text).await.unwrap();
    }

    /// Clicks, and waits for the next page.
    pub async fn submit(&self, css: &str) {
        self.run("document.documentElement.id = 'left'").await;
        self.find(css).await.click().await.unwrap();
        self.find("html:not(#left) body").await;
    }

    /// Puts `html` in place of the page's body, and clicks its link or button.
    pub async fn follow(&self, html: &str) {
        self.run(&format!("document.body.innerHTML = {}", json!(html))).await;
        self.submit("a, button").await;
    }

    /// Goes to `url`, and gives the path at which that ends.
    pub async fn visit(&self, url: &str) -> String {
        self.client.goto(url).await.unwrap();
        self.path().await
    }

    /// The URL of the page that is showing.
    pub async fn url(&self) -> Url {
        patiently("the URL", async || self.client.current_url().await).await
    }

    /// Its path.
    pub async fn path(&self) -> String {
        self.url().await.path().into()
    }

    /// Waits until the page has this path, which a script may set after it has drawn the page.
    pub async fn reach(&self, path: &str) {
        let arrived = async || match self.path().await {
            now if now == path => Ok(()),
            now => Err(now),
        };
        patiently(path, arrived).await;
    }

    /// The text of the page that is showing.
    pub async fn text(&self) -> String {
        self.text_of("body").await
    }

    /// Runs the body of a function in the page, and waits for what it returns.
    pub async fn run(&self, script: &str) -> Value {
        self.client.execute(script, Vec::new()).await.unwrap()
    }

    /// Sends a command of Chromium's DevTools protocol.
    pub async fn devtools(&self, command: &str, params: Value) -> Value {
        let call =
            Call::new(self.address, format!("POST /session/{}/goog/cdp/execute", self.session));
        let answer =
            call.body(json!({ "cmd": command, "params": params }).to_string()).await.unwrap();
        assert_eq!(answer.status, 200, "{command}: {}", answer.body);
        serde_json::from_str::<Value>(&answer.body).unwrap()["value"].take()
    }

    /// The session cookie of the page that is showing.
    pub async fn cookie(&self) -> Option<fantoccini::cookies::Cookie<'static>> {
        self.client.get_named_cookie("__Host-session").await.ok()
    }

    /// Keeps a picture of the page, if that is asked for.
    pub async fn picture(&self, name: &str) {
        if let Ok(folder) = std::env::var("HALLPASS_SCREENSHOTS") {
            let picture = self.client.screenshot().await.unwrap();
            std::fs::write(format!("{folder}/{name}-{:?}.png", self.engine), picture).unwrap();
        }
    }
}

/// Asks until there is an answer. A question that meets an unloading page fails, and each driver has
/// its own error for that. Only for questions that change nothing: a click must not happen twice.
async fn patiently<T, E: Debug>(what: &str, ask: impl AsyncFn() -> Result<T, E>) -> T {
    let deadline = Instant::now() + Duration::from_secs(20);
    while Instant::now() < deadline {
        if let Ok(answer) = ask().await {
            return answer;
        }
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    ask().await.expect(what)
}

/// Killing the driver would leave the browser running, so that is closed first, even in a panic.
impl Drop for Browser {
    fn drop(&mut self) {
        use std::io::{Read as _, Write as _};
        let Ok(mut driver) = TcpStream::connect(self.address) else { return };
        driver.set_read_timeout(Some(Duration::from_secs(20))).ok();
        let request =
            format!("DELETE /session/{} HTTP/1.1\r\nHost: {}\r\n\r\n", self.session, self.address);
        driver.write_all(request.as_bytes()).and_then(|()| driver.read(&mut [0; 512])).ok();
    }
}
