//! The conformance suite for adapters. It drives a *probe site* over HTTP.
//!
//! Serve the routes of [`probe`](crate::probe) through your adapter, and give the site to
//! [`Suite::check`].

mod adoption;
mod browsers;
mod client;
mod defences;
mod devices;
mod extensions;
mod headers;
mod http2;
mod identity;
mod key;
mod levels;
mod lifecycle;
mod planted;
mod reading;
mod realms;
mod refusals;
#[doc(hidden)]
pub mod remote;
mod routing;
mod site;
mod staged;
mod users;
mod writing;

use std::net::SocketAddr;
use std::sync::Arc;

use futures_util::future::try_join_all;
use hallpass::store::Store;
use hallpass::{OnMismatch, Sessions, SessionsBuilder, Settings, SiteData, WhenFull};

use self::client::{Answer, Call};
use self::site::{Hold, Site};
use crate::probe::load_account;
use crate::report::Fault;
use crate::{FailingStore, ManualClock, Report};

/// The adapter suite.
#[derive(Clone, Debug, Default)]
pub struct Suite {
    drops_non_utf8_headers: bool,
    without_guard: bool,
    without_http2: bool,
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
        Self { drops_non_utf8_headers: true, ..self }
    }

    /// For an adapter that has no guard for a group of routes, and so no `/guarded`.
    #[must_use]
    pub fn without_guard(self) -> Self {
        Self { without_guard: true, ..self }
    }

    /// For a framework that cannot serve HTTP/2 without TLS.
    #[must_use]
    pub fn without_http2(self) -> Self {
        Self { without_http2: true, ..self }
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
    /// addresses, and returns that address. It is called up to three times.
    pub async fn check(
        &self,
        store: impl Store,
        serve: impl AsyncFn(Sessions) -> SocketAddr,
    ) -> Result<(), Report> {
        let (store, mut report) = (Arc::new(store), Report::default());
        let stage = async |set_up: fn(SessionsBuilder) -> SessionsBuilder| {
            let (clock, spy) = (ManualClock::new(), FailingStore::new(store.clone()));
            let sessions = Sessions::builder(spy.clone()).clock(clock.clone());
            let sessions = set_up(sessions.load_user(load_account)).build();
            let address = serve(sessions.expect("the suite's settings can work")).await;
            let hold = Hold::Own(clock.clone(), spy.clone());
            Stage { site: Site { address, suite: self.clone(), hold }, clock, spy }
        };

        let plain = stage(|sessions| sessions).await;
        self.run_plain(plain.site.address, &mut report).await;
        report.run(&plain.site, staged::CASES).await;
        let strict = stage(strict).await;
        report.run(&strict, defences::STRICT).await;
        report.run(&plain, users::CASES).await;
        report.run(&strict, routing::STRICT).await;
        let featured = stage(featured).await;
        report.run(&featured, refusals::CASES).await;
        report.run(&featured.site, devices::CASES).await;
        if !self.without_guard {
            report.run(&featured, routing::GUARD).await;
        }
        report.into_result()
    }

    async fn run_plain(&self, address: SocketAddr, report: &mut Report) {
        let site = Site { address, suite: self.clone(), hold: Hold::None };
        for cases in [lifecycle::CASES, headers::CASES, defences::CASES, browsers::CASES] {
            report.run(&site, cases).await;
        }
        report.run(&site, identity::CASES).await;
        report.run(&site, routing::CASES).await;
        if !self.without_http2 {
            report.run(&site, http2::CASES).await;
        }
    }
}

fn strict(sessions: SessionsBuilder) -> SessionsBuilder {
    let mut settings = Settings::default();
    (settings.max_sessions, settings.when_full) = (3, WhenFull::Reject);
    (settings.on_address_mismatch, settings.bearer) = (OnMismatch::Reject, true);
    settings.count_every_request = true;
    settings.trusted_proxies.push("127.0.0.0/8".into());
    settings.trusted_origins.push("https://app.example".into());
    settings.cross_site_exempt.push("/add/*".into());
    sessions.settings(settings)
}

fn featured(sessions: SessionsBuilder) -> SessionsBuilder {
    let mut settings = Settings::default();
    settings.bind_device = true;
    settings.clear_on_logout.push(SiteData::Cache);
    sessions.settings(settings).render_refusals(refusals::render)
}

/// A site whose clock and store the suite holds.
struct Stage {
    site: Site,
    clock: ManualClock,
    spy: FailingStore,
}

/// A user that no other case has.
fn user() -> String {
    format!("user{:016x}", rand::random::<u64>())
}

async fn all(calls: impl IntoIterator<Item = Call>) -> Result<Vec<Answer>, Fault> {
    try_join_all(calls.into_iter().map(Call::into_future)).await
}
