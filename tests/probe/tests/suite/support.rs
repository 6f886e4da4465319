use std::net::SocketAddr;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use hallpass::adapter::{Door, Request, Visit, http};
use hallpass::store::Store;
use hallpass::{Changes, Session, Sessions};
use hallpass_probe::Framework;
use hallpass_servers::{Answer, Call, Process};
use hyper::Response;
use tokio::task::JoinHandle;

/// A running probe site.
#[derive(Clone, Copy)]
pub struct Site(pub SocketAddr);

impl Site {
    pub async fn on(store: impl Store) -> Self {
        Self::of(Sessions::new(store)).await
    }

    pub async fn of(sessions: Sessions) -> Self {
        Self(hallpass_probe::serve(Framework::Axum, sessions, 0).await.unwrap())
    }

    /// The probe as a process of its own.
    pub fn spawn(flags: &str) -> (Process, Self) {
        Self::spawn_with(flags, |command| command)
    }

    pub fn spawn_with(flags: &str, adjust: fn(&mut Command) -> &mut Command) -> (Process, Self) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hallpass-probe"));
        let (process, address) = Process::serving(adjust(command.args(flags.split(' '))));
        (process, Self(address))
    }

    pub async fn send(self, cookie: &str, line: &str) -> Answer {
        Call::new(self.0, line).cookie(cookie).await.unwrap()
    }

    pub async fn status(self, cookie: &str, line: &str) -> u16 {
        self.send(cookie, line).await.status
    }

    pub async fn text(self, cookie: &str, line: &str) -> String {
        let answer = self.send(cookie, line).await;
        assert_eq!(answer.status, 200, "{line}: {}", answer.body);
        answer.body
    }

    pub async fn login(self, user: &str) -> String {
        self.send("", &format!("POST /login?user={user}")).await.cookie().unwrap()
    }

    pub async fn logins(self, count: usize) -> Vec<String> {
        let mut cookies = Vec::new();
        for n in 0..count {
            cookies.push(self.login(&format!("user{n}")).await);
        }
        cookies
    }

    /// Waits for every cookie to be served, with nothing but 503 before, and for 5 s at most.
    pub async fn recovers(self, cookies: &[String]) {
        let started = Instant::now();
        for cookie in cookies {
            while let status @ 201.. = self.status(cookie, "GET /me").await {
                assert_eq!(status, 503);
                assert!(started.elapsed() < Duration::from_secs(5), "still not served");
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
        }
    }
}

/// One worker a cookie, each adding 1 to its own counter until it is stopped.
pub struct Traffic {
    stop: Arc<AtomicBool>,
    workers: Vec<JoinHandle<Tally>>,
}

#[derive(Debug, Default)]
pub struct Tally {
    pub cookie: String,
    pub done: u64,
    pub unavailable: u64,
}

impl Traffic {
    pub fn start(site: Site, cookies: &[String]) -> Self {
        let stop = Arc::new(AtomicBool::new(false));
        let worker = |cookie: &String| {
            let (stop, mut tally) =
                (stop.clone(), Tally { cookie: cookie.clone(), ..Tally::default() });
            tokio::spawn(async move {
                for _ in 0..3000 {
                    let answer = site.send(&tally.cookie, "POST /add/n").await;
                    assert_eq!(answer.set_cookie(), None, "a session was lost");
                    match answer.status {
                        200 => tally.done += 1,
                        503 => tally.unavailable += 1,
                        other => panic!("{other}: {}", answer.body),
                    }
                    if stop.load(Ordering::SeqCst) {
                        break;
                    }
                    tokio::time::sleep(Duration::from_millis(20)).await;
                }
                tally
            })
        };
        Self { workers: cookies.iter().map(worker).collect(), stop }
    }

    pub async fn stop(self) -> Vec<Tally> {
        self.stop.store(true, Ordering::SeqCst);
        futures_util::future::try_join_all(self.workers).await.unwrap()
    }
}

impl Tally {
    /// A write that was answered 503 may or may not have been applied.
    pub async fn assert_kept_once(&self, site: Site) {
        let sum: u64 = site.text(&self.cookie, "GET /data/n").await.parse().unwrap();
        assert!((self.done..=self.done + self.unavailable).contains(&sum), "{sum} after {self:?}");
    }
}

pub async fn sign_in(sessions: &Sessions, user: &str) -> String {
    hallpass_testkit::sign_in(sessions, user, Changes::new()).await.unwrap()
}

/// Waits until `is_done`, for at most 20 s.
pub async fn eventually(what: &str, mut is_done: impl AsyncFnMut() -> bool) {
    let started = Instant::now();
    while !is_done().await {
        assert!(started.elapsed() < Duration::from_secs(20), "waited in vain until {what}");
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}

/// What the probe writes to its error output as it starts with `flags` and this environment.
pub fn start_up_log(flags: &str, variables: &[(&str, &str)]) -> String {
    let (log, mut command) = (
        tempfile::NamedTempFile::new().unwrap(),
        Command::new(env!("CARGO_BIN_EXE_hallpass-probe")),
    );
    command.args(flags.split(' ')).envs(variables.iter().copied());
    let output = || std::fs::File::options().append(true).open(log.path()).unwrap();
    let _probe = Process::start(command.stdout(output()).stderr(output()));
    let text = || std::fs::read_to_string(log.path()).unwrap();
    hallpass_servers::wait_until("the probe starts or fails", || {
        let text = text();
        text.ends_with('\n') && (text.contains("listening on") || text.contains("hallpass-probe:"))
    });
    text()
}

/// The session of a request with `cookie`, without HTTP.
pub async fn session(sessions: &Sessions, cookie: &str) -> Result<Session, hallpass::Error> {
    let mut request = Request::new("GET", "/");
    request.peer = Some([127, 0, 0, 1].into());
    enter(sessions, request, [("cookie", cookie.as_bytes())]).session().await
}

/// Starts a request that the library does not answer itself.
pub fn enter<'a>(
    sessions: &Sessions,
    request: Request<'a>,
    headers: impl IntoIterator<Item = (&'a str, &'a [u8])>,
) -> Visit {
    match sessions.enter(None, request, headers) {
        Door::Run(visit) => visit,
        door => panic!("{door:?}"),
    }
}

/// The response to `visit`, if its handler answers 200.
pub async fn leave(visit: &Visit) -> Response<String> {
    http::leave(visit, Response::default()).await
}

/// The first cookie that this response sets, as a browser would send it back.
pub async fn cookie_from(visit: &Visit) -> Option<String> {
    let response = leave(visit).await;
    response.headers().get("set-cookie")?.to_str().unwrap().split(';').next().map(String::from)
}
