//! Putting a site in any language to the cases. `hallpass-conformance` is the program for that.

use std::net::SocketAddr;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::Suite;
use super::client::{Answer, Call};
use super::levels::LEVELS;
use super::site::{ANSWER_WITHIN, Hold, Remote, Role, Site, Skip};
use crate::probe::ROUTES;
use crate::report::{Case, Fault};

/// The routes whose 404 is an answer.
const MAY_FIND_NOTHING: [&str; 4] = ["GET /data/", "POST /take/", "GET /pending", "GET /actor"];

/// What a case has shown, from the least to the most telling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// The case could not be put to this site.
    Untested,
    /// The site did what the rules say.
    Passed,
    /// The site lacks a route or a feature that the rules need.
    NotImplemented,
    /// It did something else.
    Failed,
}

/// The outcome of one case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The ids of the rules that it shows. Without any, it stands for its whole level.
    pub rules: Vec<&'static str>,
    /// What it has shown of them.
    pub verdict: Verdict,
    /// What it is about and, unless it passed, why it did not.
    pub summary: String,
    /// Each request with its response, in lines that are safe to print.
    pub exchanges: Vec<String>,
}

#[derive(Clone)]
struct Exchange {
    text: String,
    /// The server that lacks this route, if it does.
    lacking: Option<SocketAddr>,
}

/// Checks that `site` answers, and that `issuer`, which may be the same, logs users in.
pub async fn reach(site: SocketAddr, issuer: SocketAddr) -> Result<(), Fault> {
    let ask = async |address: SocketAddr, line: &str| {
        let answer = tokio::time::timeout(ANSWER_WITHIN, Call::new(address, line)).await;
        let answer = answer.unwrap_or_else(|late| Err(late.into()));
        answer.map_err(|fault| format!("{address} does not answer: {fault}"))
    };
    ask(site, "GET /public").await?;
    let login = ask(issuer, "POST /login?user=first").await?;
    let without = |fault| {
        format!(
            "{issuer} logs nobody in, since {fault}; a site that only reads or writes needs --issuer"
        )
    };
    Ok(login.cookie().map(drop).map_err(without)?)
}

/// Whether any rule of `level` shows over HTTP.
pub fn has_cases(level: &str) -> bool {
    LEVELS.iter().any(|(name, ..)| *name == level)
}

/// Runs the cases of `level`. **It revokes every session of the site, and moves its clock.**
///
/// `issuer` is a site on the same store, which serves the routes of higher levels.
pub async fn check(level: &str, site: SocketAddr, issuer: SocketAddr) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (_, role, cases) in LEVELS.iter().filter(|(name, ..)| *name == level) {
        for case in *cases {
            let finding = run(case, *role, site, issuer, level == "adoption").await;
            // The other cases may use only a lower level's routes, and would blame the site.
            if findings.is_empty() && finding.verdict == Verdict::NotImplemented {
                let summary = "the site lacks this level".into();
                return vec![Finding { rules: Vec::new(), summary, ..finding }];
            }
            findings.push(finding);
        }
    }
    findings
}

async fn run(
    case: &Case<Site>,
    role: Role,
    address: SocketAddr,
    issuer: SocketAddr,
    adopts: bool,
) -> Finding {
    let log = Arc::new(Mutex::new(Vec::new()));
    let observer = Arc::new({
        let log = log.clone();
        move |call: &Call, answer: &Answer| {
            let lacking = lacks_route(call, answer).then_some(call.address());
            let exchange = Exchange { text: format!("{call}{answer}"), lacking };
            log.lock().unwrap_or_else(PoisonError::into_inner).push(exchange);
        }
    });
    let remote =
        Remote { issuer, role, observer, ahead_ms: AtomicU64::new(0), undo: Mutex::default() };
    let site = Site { address, suite: Suite::new(), hold: Hold::Remote(remote) };
    if adopts {
        // An earlier revocation of everyone stops every old cookie for ten years.
        site.advance(Duration::from_hours(11 * 365 * 24)).await.ok();
    }
    let outcome = case.run(&site).await;
    site.put_back().await;

    let mut exchanges = log.lock().unwrap_or_else(PoisonError::into_inner).clone();
    let lack = exchanges.iter().find(|exchange| exchange.lacking.is_some()).cloned();
    let (verdict, why) = match (&lack, outcome) {
        (Some(it), _) if it.lacking == Some(address) => {
            (Verdict::NotImplemented, ": the site lacks a route".into())
        }
        (Some(_), _) => (Verdict::Untested, ": the issuer lacks a route".into()),
        (None, Ok(())) => (Verdict::Passed, String::new()),
        (None, Err(fault)) => match fault.downcast_ref() {
            Some(Skip::NotImplemented(why)) => (Verdict::NotImplemented, format!(": {why}")),
            Some(Skip::Untested(why)) => (Verdict::Untested, format!(": {why}")),
            None => (
                Verdict::Failed,
                format!(": {}", super::client::printable(fault.to_string().as_bytes())),
            ),
        },
    };
    if let Some(lack) = lack {
        exchanges = vec![lack];
    }
    Finding {
        rules: case.rule.split(' ').collect(),
        verdict,
        summary: case.name.replace('_', " ") + &why,
        exchanges: exchanges.into_iter().map(|exchange| exchange.text).collect(),
    }
}

/// The control routes are optional, so a site that lacks one has not left a rule out.
fn lacks_route(call: &Call, answer: &Answer) -> bool {
    let line = call.line().split('?').next().unwrap_or_default();
    let (method, path) = line.split_once(' ').unwrap_or_default();
    let is_route = ROUTES.iter().any(|route| route.takes(method, path));
    let may_find_nothing = MAY_FIND_NOTHING.iter().any(|start| line.starts_with(start));
    is_route
        && !path.starts_with("/control/")
        && (matches!(answer.status, 405 | 501) || (answer.status == 404 && !may_find_nothing))
}
