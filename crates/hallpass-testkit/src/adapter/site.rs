//! The site that a case drives, with its clock and its store.

use std::fmt;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::Suite;
use super::client::{Call, Observer};
use crate::report::{Fault, Outcome};
use crate::{FailingStore, ManualClock};

/// For a request outside any case.
pub(super) const ANSWER_WITHIN: Duration = Duration::from_secs(10);

/// What a case asks of the site itself. An issuer, if there is one, serves the rest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Reader,
    Writer,
    Issuer,
}

pub(super) struct Site {
    pub(super) address: SocketAddr,
    pub(super) suite: Suite,
    pub(super) hold: Hold,
}

/// How the suite reaches the site's clock and store.
pub(super) enum Hold {
    None,
    Own(ManualClock, FailingStore),
    /// By its routes under `/control/`.
    Remote(Remote),
}

pub(super) struct Remote {
    pub(super) issuer: SocketAddr,
    pub(super) role: Role,
    pub(super) observer: Arc<Observer>,
    pub(super) ahead_ms: AtomicU64,
    /// The control routes that put back what the case has changed, and who serves each.
    pub(super) undo: Mutex<Vec<(SocketAddr, String)>>,
}

/// Ends a case that can say nothing about this site.
#[derive(Debug)]
pub(super) enum Skip {
    NotImplemented(&'static str),
    Untested(&'static str),
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::NotImplemented(why) | Self::Untested(why)) = self;
        f.write_str(why)
    }
}

impl std::error::Error for Skip {}

impl Role {
    fn needed_for(line: &str) -> Self {
        let route = line.split('?').next().unwrap_or_default();
        let starts = |routes: &[&str]| routes.iter().any(|start| route.starts_with(start));
        let reading = ["GET /public", "GET /me", "POST /me", "GET /admin", "GET /optional"];
        let writing = ["POST /logout", "GET /poll", "GET /sessions", "GET /stream", "POST /revoke"];
        if starts(&reading) || starts(&["GET /sensitive", "GET /data/", "GET /nowhere"]) {
            Self::Reader
        } else if starts(&writing)
            || starts(&["POST /data/", "DELETE /data/", "POST /add/", "POST /take/"])
        {
            Self::Writer
        } else {
            Self::Issuer
        }
    }
}

impl Site {
    pub(super) fn call(&self, line: impl Into<String>) -> Call {
        let line = line.into();
        match &self.hold {
            Hold::Remote(it) if Role::needed_for(&line) > it.role => self.call_at(it.issuer, line),
            _ => self.call_at(self.address, line),
        }
    }

    fn call_at(&self, address: SocketAddr, line: String) -> Call {
        match &self.hold {
            Hold::Remote(remote) => Call::new(address, line).observed_by(remote.observer.clone()),
            _ => Call::new(address, line),
        }
    }

    pub(super) fn with(&self, cookie: &str, line: impl Into<String>) -> Call {
        self.call(line).cookie(cookie)
    }

    pub(super) async fn login(&self, user: &str) -> Result<String, Fault> {
        self.call(format!("POST /login?user={user}")).await?.cookie()
    }

    /// A login from the [network](Call::network) 0.
    pub(super) async fn login_at_home(&self, user: &str) -> Result<String, Fault> {
        self.call(format!("POST /login?user={user}")).network(0).await?.cookie()
    }

    /// The session's cookie after a request that must set one.
    pub(super) async fn step(&self, cookie: &str, line: &str) -> Result<String, Fault> {
        self.with(cookie, line).await?.cookie().map_err(|fault| format!("{line}: {fault}").into())
    }

    pub(super) async fn status(&self, cookie: &str, line: &str) -> Result<u16, Fault> {
        Ok(self.with(cookie, line).await?.status)
    }

    /// The body of a response that must be 200.
    pub(super) async fn text(&self, cookie: &str, line: &str) -> Result<String, Fault> {
        let answer = self.with(cookie, line).await?;
        ensure_eq!(answer.status, 200, "{line}");
        Ok(answer.body)
    }

    /// Whether it may be another implementation, which need only do what the specification says.
    pub(super) fn is_remote(&self) -> bool {
        matches!(self.hold, Hold::Remote(_))
    }

    pub(super) async fn advance(&self, by: Duration) -> Outcome {
        match &self.hold {
            Hold::None => return Err("the suite cannot move this site's clock".into()),
            Hold::Own(clock, _) => clock.advance(by),
            Hold::Remote(remote) => {
                let by = u64::try_from(by.as_millis())?;
                let ahead = remote.ahead_ms.fetch_add(by, Ordering::Relaxed) + by;
                for address in [self.address, remote.issuer] {
                    self.afterwards(address, "clock?ahead_ms=0".into());
                    self.control(address, format!("clock?ahead_ms={ahead}")).await?;
                }
            }
        }
        Ok(())
    }

    /// Runs `work` while every call to the site's store fails.
    pub(super) async fn in_outage<T>(
        &self,
        work: impl IntoFuture<Output = Result<T, Fault>>,
    ) -> Result<T, Fault> {
        self.afterwards(self.address, "store?down=0".into());
        self.set_down(true).await?;
        let outcome = work.await;
        self.set_down(false).await.and(outcome)
    }

    async fn set_down(&self, down: bool) -> Outcome {
        match &self.hold {
            Hold::Own(_, spy) => spy.set_down(down),
            _ => _ = self.control(self.address, format!("store?down={}", u8::from(down))).await?,
        }
        Ok(())
    }

    /// The store calls since this was last asked, if the suite can count them.
    pub(super) fn calls(&self) -> Option<usize> {
        if let Hold::Own(_, spy) = &self.hold { Some(spy.calls()) } else { None }
    }

    /// The server that issues the sessions.
    pub(super) fn issuer(&self) -> SocketAddr {
        if let Hold::Remote(remote) = &self.hold { remote.issuer } else { self.address }
    }

    /// Has a control route called when the case ends, even if it fails or hangs.
    pub(super) fn afterwards(&self, address: SocketAddr, target: String) {
        if let Hold::Remote(remote) = &self.hold {
            let (mut undo, step) =
                (remote.undo.lock().unwrap_or_else(PoisonError::into_inner), (address, target));
            if !undo.contains(&step) {
                undo.push(step);
            }
        }
    }

    pub(super) async fn put_back(&self) {
        let Hold::Remote(remote) = &self.hold else { return };
        let undo = remote.undo.lock().unwrap_or_else(PoisonError::into_inner).split_off(0);
        for (address, target) in undo.into_iter().rev() {
            // A site that lacks the route, or a record that is gone, has nothing to put back.
            let call = Call::new(address, format!("POST /control/{target}"));
            tokio::time::timeout(ANSWER_WITHIN, call).await.ok();
        }
    }

    pub(super) async fn control(
        &self,
        address: SocketAddr,
        target: String,
    ) -> Result<String, Fault> {
        let answer = self.call_at(address, format!("POST /control/{target}")).await?;
        match answer.status {
            200 => Ok(answer.body),
            _ => {
                Err(Skip::Untested("it needs a control route that the site does not serve").into())
            }
        }
    }
}
