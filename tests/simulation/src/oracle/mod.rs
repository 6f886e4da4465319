//! The judge. It knows what requests are told and what the store holds, and reads no record's body.
//!
//! Requests overlap and fail, so it keeps two accounts of each login: whether it has *surely* ended,
//! and whether anything *may* have ended it. What has surely ended must admit nobody, and what
//! nothing may have ended must admit its browser. In between, either is right.

mod admissions;
mod data;
mod devices;
mod fences;
mod history;
mod logins;
mod repeats;
mod requests;
mod responses;
mod revocations;
mod series;
mod step_up;
mod store;
mod visitors;

use std::collections::{BTreeMap, BTreeSet};

use hallpass::Settings;
use hallpass::store::Timestamp;

pub(crate) use self::logins::Scope;
use self::logins::{Known, Login, LoginId, Threat};
pub(crate) use self::revocations::Revocation;
use crate::dice::Time;
use crate::meetings::Feature;
use crate::plan::{Plan, Stage};
use crate::site::Series;

/// What the oracle holds the library to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Promise {
    /// A request is admitted only by a token that was issued, as whom it was issued for.
    TokensKeepTheirUser,
    /// What was logged out or replaced admits nobody.
    EndedStaysEnded,
    /// A revocation that succeeded leaves nothing that it covers.
    RevocationsAreWhole,
    /// A revocation stops the logins that are under way, and the old cookies that are not adopted.
    LoginsAreFenced,
    /// Once a user's roles are set, no request has a removed one, and only a new cookie an added one.
    RolesFollow,
    /// Only the cookie that was handed out with the trust has it, and a revocation ends it.
    TrustIsEarned,
    /// Replacing a token over and over holds no other request off.
    NobodyIsOutrun,
    /// An old library's cookie becomes one session, and is then spent.
    OldCookiesCountOnce,
    /// No session outlives a deadline.
    DeadlinesHold,
    /// No user has more sessions than the cap, and a listing shows them all.
    SessionsAreCounted,
    /// An acknowledged write stays, once, and is shown to no other user.
    WritesStay,
    /// A session has a factor only if its own user has passed it since the login, and keeps it.
    FactorsAreEarned,
    /// One request refreshes a stale value, and the session keeps its result.
    ValuesRefreshOnce,
    /// A bound session serves its device, and nobody else.
    KeysBindOneDevice,
    /// A disabled account is admitted nowhere.
    DisabledUsersStayOut,
    /// Nobody is signed out without a cause, and a failing store is none.
    HonestUsersStayIn,
    /// Another browser on another network is refused, and two holders on two networks do not go on.
    TheftIsCaught,
    /// Someone with the right credentials can log in, whatever their browser holds.
    CanAlwaysGetIn,
    /// A second click gives what the first would have, had its answer not been dropped.
    ClicksCanBeRepeated,
    /// A form of another origin is refused or, where that cannot be told, signs nobody out.
    ForgeriesDoNothing,
    /// A flash message reaches a page that someone sees.
    MessagesAreSeen,
    /// What a cache may keep was made without a session.
    PagesStayPrivate,
    /// A page that writes nothing loads while the store takes no changes.
    ReadsNeedNoWrite,
    /// Nothing fails while the store works.
    NoFailureWithoutAFault,
    /// What one user makes the store hold is bounded.
    HoldingsAreBounded,
    /// An encrypted store confirms no guess that the manual says it does not.
    TheStoreTellsNothing,
}

pub(crate) struct Oracle {
    plan: Plan,
    settings: Settings,
    time: Time,
    stages: Vec<Stage>,
    logins: Vec<Login>,
    series: BTreeMap<Series, Known>,
    /// By the value of their cookies.
    tokens: BTreeMap<String, Series>,
    old_cookies: BTreeMap<String, LoginId>,
    proofs: BTreeMap<String, (LoginId, Timestamp)>,
    /// By the header that carried them.
    offers: BTreeMap<String, LoginId>,
    threats: Vec<Threat>,
    /// The revocations that the store remembers, and when each was done.
    fences: Vec<(Scope, Timestamp)>,
    /// For each browser, the features that have acted on it.
    pub(crate) features: Vec<BTreeSet<Feature>>,
    pub(crate) history: Vec<String>,
    pub(crate) complaint: Option<(Promise, String)>,
}

impl Oracle {
    pub(crate) fn new(plan: &Plan, time: Time, browsers: usize) -> Self {
        Self {
            plan: plan.clone(),
            settings: plan.settings(),
            time,
            stages: Vec::new(),
            logins: Vec::new(),
            series: BTreeMap::new(),
            tokens: BTreeMap::new(),
            old_cookies: BTreeMap::new(),
            proofs: BTreeMap::new(),
            offers: BTreeMap::new(),
            threats: Vec::new(),
            fences: Vec::new(),
            features: vec![BTreeSet::new(); browsers],
            history: Vec::new(),
            complaint: None,
        }
    }

    pub(crate) fn learn_stages(&mut self, stages: Vec<Stage>) {
        if self.stages.len() == stages.len() && self.stages != stages {
            self.log(format!("the servers are at {stages:?}"));
        }
        self.stages = stages;
    }

    pub(crate) fn complain(&mut self, promise: Promise, what: String) {
        self.complaint.get_or_insert((promise, what));
    }

    pub(crate) fn has_complaint(&self) -> bool {
        self.complaint.is_some()
    }

    pub(crate) fn log(&mut self, line: String) {
        if !self.has_complaint() {
            let seconds = self.time.now().since(Time::EPOCH).as_secs_f64();
            self.history.push(format!("{seconds:10.3} {line}"));
        }
    }

    pub(crate) fn note(&mut self, browser: usize, feature: Feature, line: &str) {
        self.features[browser].insert(feature);
        self.log(format!("  {line}"));
    }
}
