//! The three browser engines, each behind its WebDriver program.

use std::io::{BufRead as _, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::{Https, Process, is_root};

/// A browser engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Engine {
    Chromium,
    Firefox,
    WebKit,
}

/// Makes a module of three tests, one for each engine, out of `async fn $name(Engine)`.
#[macro_export]
macro_rules! in_each_engine {
    ($name:ident) => {
        mod $name {
            $crate::in_each_engine!($name, in_chromium, Chromium);
            $crate::in_each_engine!($name, wide_in_firefox, Firefox);
            // WebKitGTK runs nowhere else.
            #[cfg(target_os = "linux")]
            $crate::in_each_engine!($name, wide_in_webkit, WebKit);
        }
    };
    ($name:ident, $test:ident, $engine:ident) => {
        #[tokio::test(flavor = "multi_thread")]
        #[ignore = "needs that browser and its driver"]
        async fn $test() {
            super::$name($crate::Engine::$engine).await;
        }
    };
}

impl Engine {
    /// Starts the driver on `port`, and whatever it needs. They must be dropped in this order.
    pub(crate) fn start_driver(self, port: u16, home: &Path) -> Vec<Process> {
        let (mut driver, mut display) = (Command::new(self.driver()), None);
        driver.arg(format!("--port={port}")).stdout(Stdio::null());
        match self {
            Self::Chromium => &mut driver,
            Self::Firefox => driver.env("HOME", home).stderr(Stdio::null()),
            Self::WebKit => {
                let number = &display.insert(start_display()).1;
                driver.env("HOME", home).env("DISPLAY", format!(":{number}")).stderr(Stdio::null())
            }
        };
        [Process::start(&mut driver)].into_iter().chain(display.map(|it| it.0)).collect()
    }

    /// `demo.test` is loopback under a name that browsers do not trust, except in WebKit, which
    /// trusts no name over plain HTTP.
    pub(crate) fn capabilities(self, agent: Option<&str>, flags: &[&str]) -> Value {
        let mut args: Vec<String> = flags.iter().map(|flag| flag.to_string()).collect();
        let agent_flag = agent.map(|agent| format!("--user-agent={agent}"));
        match self {
            Self::Chromium => {
                let usual = CHROMIUM_FLAGS.into_iter().chain(is_root().then_some("--no-sandbox"));
                args.extend(usual.map(String::from).chain(agent_flag).chain([Https::flag()]));
                json!({ "goog:chromeOptions": { "args": args } })
            }
            Self::Firefox => {
                args.push("--headless".into());
                let mut prefs =
                    json!({ "network.dns.localDomains": "demo.test", "network.proxy.type": 0 });
                if let Some(agent) = agent {
                    prefs["general.useragent.override"] = agent.into();
                }
                json!({ "acceptInsecureCerts": true, "moz:firefoxOptions": { "args": args, "prefs": prefs } })
            }
            Self::WebKit => {
                args.extend(["--automation".into()].into_iter().chain(agent_flag));
                json!({ "acceptInsecureCerts": true, "webkitgtk:browserOptions": { "args": args } })
            }
        }
    }

    fn driver(self) -> PathBuf {
        match self {
            Self::Chromium => "chromedriver".into(),
            Self::WebKit => "WebKitWebDriver".into(),
            // Debian has no package of it, so `cargo xtask test --all` puts it into the target folder.
            Self::Firefox => crate::process::fetched("geckodriver/bin/geckodriver")
                .unwrap_or("geckodriver".into()),
        }
    }
}

const CHROMIUM_FLAGS: [&str; 11] = [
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
    "--host-resolver-rules=MAP *demo.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
];

/// WebKit has no headless mode. Xvfb picks a free display, and prints its number.
fn start_display() -> (Process, String) {
    let mut command = Command::new("Xvfb");
    command.args("-displayfd 1 -nolisten tcp -screen 0 1024x900x24".split(' '));
    let (process, _, output) = Process::piped(command.stderr(Stdio::null()));
    let number = BufReader::new(output).lines().next().expect("Xvfb did not start").unwrap();
    (process, number)
}
