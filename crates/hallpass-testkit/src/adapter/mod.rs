//! The conformance suite for adapters. It drives a *probe site* over HTTP.
//!
//! A probe site has the routes below, and takes its arguments from the query. Success is 200 with
//! plain text, and errors are the library's own responses. Every route that uses a session takes
//! `hold_ms=N`: it loads the session, waits, and then acts.
//!
//! | Route | Does |
//! |---|---|
//! | `GET /public` | answers `ok`, without a session |
//! | `POST /login?user=U` | signs in; also takes `roles=a,b` and `remember=1` |
//! | `POST /logout` | signs out |
//! | `GET /me`, `GET /poll` | the user id; needs a login; the second passively |
//! | `GET /admin`, `GET /sensitive?within_ms=N` | need the role `admin`; a login that recent |
//! | `POST /roles?roles=a,b` | changes roles |
//! | `POST /data/KEY?value=V` | stores a string; without `value`, the body, of up to 2 MiB |
//! | `GET /data/KEY`, `DELETE /data/KEY` | the string, or 404; removes it |
//! | `POST /add/KEY`, `POST /take/KEY` | adds 1, from 0, and answers the sum; takes the string, or 404 |
//! | `GET /sessions` | a JSON array of objects with `handle`, `current` and `address` |
//! | `POST /revoke?handle=H`, `POST /revoke-others` | revoke within the user, and answer how many |
//! | `POST /revoke-user?user=U`, `POST /revoke-everyone` | the same without a login |
//! | `GET /stream` | server-sent events until the session ends; needs a login |
//! | `POST /login?user=U&bearer=1` | answers a bearer token |
//! | `POST /login?user=U&fail=1` | signs in, and then answers 500 |
//! | `GET /optional` | the user id or `nobody`, through `Option<SignedIn>` |
//! | `GET /cached`, `POST /cached` | loads the session, or signs `user` in; sets `Cache-Control: max-age=60`, `Vary: Accept` and the cookie `theme=dark` |
//! | `GET /form`, `POST /form?token=T` | a form token; verifies one |
//! | `GET /next?next=N` | `N` if it is safe, or else `/` |

mod browsers;
mod client;
mod defences;
mod headers;
mod lifecycle;
mod staged;

use std::net::SocketAddr;
use std::sync::Arc;

use futures_util::future::try_join_all;
use hallpass::store::Store;
use hallpass::{OnMismatch, Sessions, Settings, WhenFull};

use self::client::{Answer, Call};
use crate::report::Fault;
use crate::{FailingStore, ManualClock, Report};

/// The adapter suite.
#[derive(Clone, Debug, Default)]
pub struct Suite {
    drops_non_utf8_headers: bool,
}

impl Suite {
    /// The whole suite.
    pub fn new() -> Self {
        Self::default()
    }

    /// For a framework that discards a header which is not UTF-8 before its adapter sees it. The
    /// suite then expects a Latin-1 neighbour to hide the session, and says if it no longer does.
    #[must_use]
    pub fn drops_non_utf8_headers(self) -> Self {
        Self { drops_non_utf8_headers: true }
    }

    /// Checks the rules that show on a site which already runs, with the default settings.
    /// **It revokes every session there.**
    pub async fn check_running(&self, address: SocketAddr) -> Result<(), Report> {
        let mut report = Report::default();
        self.run_plain(address, &mut report).await;
        report.into_result()
    }

    /// Checks every rule, those of time, outages and other settings too. **It empties `store`.**
    ///
    /// `serve` starts a probe site for the [`Sessions`] it is given, on a loopback port with peer
    /// addresses, and returns that address. It is called twice.
    pub async fn check(
        &self,
        store: impl Store,
        serve: impl AsyncFn(Sessions) -> SocketAddr,
    ) -> Result<(), Report> {
        let mut strict = Settings::default();
        (strict.max_sessions, strict.when_full) = (3, WhenFull::Reject);
        (strict.on_address_mismatch, strict.bearer) = (OnMismatch::Reject, true);
        strict.count_every_request = true;
        strict.trusted_proxies.push("127.0.0.0/8".into());
        strict.trusted_origins.push("https://app.example".into());
        strict.cross_site_exempt.push("/add/*".into());

        let (store, mut report) = (Arc::new(store), Report::default());
        for (settings, cases) in [(Settings::default(), staged::CASES), (strict, defences::STRICT)]
        {
            let (clock, spy, plain) =
                (ManualClock::new(), FailingStore::new(store.clone()), !settings.bearer);
            let sessions = Sessions::builder(spy.clone()).settings(settings).clock(clock.clone());
            let address = serve(sessions.build().expect("the suite's settings can work")).await;
            if plain {
                self.run_plain(address, &mut report).await;
            }
            report
                .run(&Stage { site: Site { address, suite: self.clone() }, clock, spy }, cases)
                .await;
        }
        report.into_result()
    }

    async fn run_plain(&self, address: SocketAddr, report: &mut Report) {
        let site = Site { address, suite: self.clone() };
        for cases in [lifecycle::CASES, headers::CASES, defences::CASES, browsers::CASES] {
            report.run(&site, cases).await;
        }
    }
}

struct Site {
    address: SocketAddr,
    suite: Suite,
}

/// A site whose clock and store the suite holds.
struct Stage {
    site: Site,
    clock: ManualClock,
    spy: FailingStore,
}

impl Site {
    fn call(&self, line: impl Into<String>) -> Call {
        Call::new(self.address, line)
    }

    fn with(&self, cookie: &str, line: impl Into<String>) -> Call {
        self.call(line).cookie(cookie)
    }

    async fn login(&self, user: &str) -> Result<String, Fault> {
        self.call(format!("POST /login?user={user}")).await?.cookie()
    }

    async fn status(&self, cookie: &str, line: &str) -> Result<u16, Fault> {
        Ok(self.with(cookie, line).await?.status)
    }

    /// The body of a response that must be 200.
    async fn text(&self, cookie: &str, line: &str) -> Result<String, Fault> {
        let answer = self.with(cookie, line).await?;
        ensure_eq!(answer.status, 200, "{line}");
        Ok(answer.body)
    }
}

/// A user that no other case has.
fn user() -> String {
    format!("user{:016x}", rand::random::<u64>())
}

async fn all(calls: impl IntoIterator<Item = Call>) -> Result<Vec<Answer>, Fault> {
    try_join_all(calls.into_iter().map(Call::into_future)).await
}
