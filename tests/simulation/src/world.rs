//! Two servers on one store, their browsers, and the oracle that watches them.

use std::cell::{Cell, Ref, RefCell};
use std::collections::BTreeSet;
use std::convert::Infallible;
use std::future::ready;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use hallpass::adoption::OldSession;
use hallpass::store::Timestamp;
use hallpass::{Error, Handle, Sessions, User};

use crate::backend::{Backend, RealStore};
use crate::browser::{Browser, FIREFOX, SAFARI};
use crate::dice::{Dice, MINUTE, Time};
use crate::link::{Link, Network};
use crate::meetings::Feature;
use crate::old_store::{OLD_COOKIE, OldStore};
use crate::oracle::{Oracle, Revocation, Scope};
use crate::plan::{HOSTS, Plan, Realms, Stage, USERS};
use crate::site::{Action, Call, ISSUER, Told, in_realm, serve, warm_up};

const BROWSERS: usize = 4;

pub(crate) struct World {
    plan: RefCell<Plan>,
    time: Time,
    pub(crate) backend: Backend,
    network: Arc<Mutex<Network>>,
    pub(crate) old_store: OldStore,
    /// Each old cookie with its record, as it was at the start.
    pub(crate) old_records: Vec<(String, OldSession)>,
    pub(crate) disabled: Arc<Mutex<BTreeSet<&'static str>>>,
    servers: RefCell<Vec<(Stage, Sessions)>>,
    /// Lists sessions for the oracle, with every key and no fault.
    auditor: Sessions,
    pub(crate) browsers: Vec<Browser>,
    pub(crate) oracle: RefCell<Oracle>,
    pub(crate) lost_percent: Cell<usize>,
    /// Whether the servers have lost the key of every session so far.
    lacks_keys: Cell<bool>,
    calls: Cell<usize>,
}

impl World {
    pub(crate) fn new(plan: Plan, real: Option<RealStore>, dice: &mut Dice) -> Self {
        let time = Time::start();
        let backend = Backend::new(&plan, &time, real);
        let network = Arc::new(Mutex::new(Network {
            dice: dice.fork(),
            latency: [(Duration::ZERO, plan.latency); 2],
            fault_percent: plan.store_faults,
            is_locked: false,
            failures: 0,
            hangs_until: time.now(),
            touched_late: BTreeSet::new(),
            encrypted: Vec::new(),
            interruptions: Default::default(),
        }));
        let can_delete = plan.old_library.is_some_and(|old| old.can_delete);
        let mut world = Self {
            old_store: OldStore { records: Arc::default(), network: network.clone(), can_delete },
            old_records: Vec::new(),
            disabled: Arc::default(),
            servers: RefCell::default(),
            auditor: auditor(&plan, &backend, &time),
            browsers: Vec::new(),
            oracle: Oracle::new(&plan, time.clone(), BROWSERS).into(),
            lost_percent: plan.lost_responses.into(),
            lacks_keys: Cell::new(false),
            calls: Cell::new(0),
            plan: plan.into(),
            time,
            backend,
            network,
        };
        let first = *world.plan().stages.start();
        (0..2).for_each(|server| world.deploy(server, first));
        (0..BROWSERS).for_each(|number| world.add_browser(number, dice));
        world
    }

    fn add_browser(&mut self, number: usize, dice: &mut Dice) {
        let browser = Browser {
            number,
            is_thief: false,
            user: dice.pick(&[USERS[0], USERS[0], USERS[1]]),
            host: dice.pick(&[HOSTS[0], HOSTS[0], HOSTS[1]]).into(),
            agent: dice.pick(&[SAFARI, SAFARI, FIREFOX]),
            can_bind: dice.percent(75),
            old_cookie_is_strict: dice.percent(50),
            server: Cell::new(None),
            address: Cell::new([192, 0, 2, 10].into()),
            dawdles: Cell::default(),
            is_buffered_for: Cell::default(),
            form_token: RefCell::default(),
            jar: RefCell::default(),
            refreshing: Default::default(),
        };
        if self.plan().old_library.is_some() && dice.percent(70) {
            let (cookie, user) = (format!("old-session-id-{number:04}"), browser.user);
            let user = dice.percent(85).then_some(user);
            let old = OldSession::new(&*cookie, self.now() + 100_000 * MINUTE);
            let old = user.into_iter().fold(old.json("visitor/old", "1"), OldSession::signed_in);
            self.old_store.records.lock().unwrap().insert(cookie.clone().into(), old.clone());
            self.oracle.get_mut().learn_old_cookie(&cookie, user, "visitor/old");
            browser.jar.borrow_mut().cookies.insert(OLD_COOKIE.into(), cookie.clone());
            self.old_records.push((cookie, old));
        }
        self.browsers.push(browser);
    }

    /// Starts `server` anew. Requests that are under way end on the old one.
    pub(crate) fn deploy(&self, server: usize, stage: Stage) {
        let plan = self.plan();
        let time = self.time.ahead_by(plan.skew * server as u32);
        let link = Link {
            backend: self.backend.clone(),
            network: Some((self.network.clone(), server)),
            time: time.clone(),
            encrypts: stage >= Stage::AcceptPlain,
            reads_without_writing: plan.puts_touches_off,
        };
        let disabled = self.disabled.clone();
        let load = move |user: User| {
            let is_known = !disabled.lock().unwrap().contains(user.id());
            ready(Ok::<_, Infallible>(is_known.then(|| user.id().to_owned())))
        };
        let mut builder = Sessions::builder(link).settings(plan.settings()).clock(time);
        if plan.realms == Realms::ByHost {
            builder = builder.realm_for(|host, _| host.into());
        }
        if let Some(encryption) = plan.encryption(stage) {
            builder = builder.encryption(encryption);
        }
        if plan.old_library.is_some() {
            builder = builder.adopt(self.old_store.clone());
        }
        let mut servers = self.servers.borrow_mut();
        let replaced = server..servers.len().min(server + 1);
        let sessions = builder.load_user(load).build().unwrap();
        warm_up(&sessions);
        servers.splice(replaced, [(stage, sessions)]);
        self.oracle.borrow_mut().learn_stages(servers.iter().map(|(stage, _)| *stage).collect());
    }

    /// Skips to the second key alone, while sessions still need the first. Nothing can follow it.
    pub(crate) fn lose_the_key(&self) {
        self.lacks_keys.set(true);
        self.oracle.borrow_mut().threaten_now(Scope::All, "the key is lost");
        (0..2).for_each(|server| self.deploy(server, Stage::NewKey));
    }

    pub(crate) fn set_a_realm(&self) {
        self.plan.borrow_mut().realms = Realms::Fixed;
        self.stages().into_iter().enumerate().for_each(|(server, at)| self.deploy(server, at));
    }

    /// Serves one request under the oracle's eye. `None` if the response is lost.
    pub(crate) async fn serve(&self, from: &Browser, call: Call, dice: &mut Dice) -> Option<Told> {
        let server = from.server.get().unwrap_or(dice.below(2));
        let (sessions, realm) = (self.server(server), self.plan().realm_of(&call.host));
        let (failures, disabled) = (self.failures(), self.disabled.lock().unwrap().clone());
        // A refresh that joins another shares the fate of its calls.
        let may_share_failure = matches!(call.action, Action::Token { .. })
            && self.time.now() < self.network().hangs_until;
        let mut request =
            self.oracle.borrow_mut().arrived(from, call, server, realm.clone(), disabled);
        let mut told = serve(&sessions, &request.call).await;
        request.disabled.retain(|user| self.disabled.lock().unwrap().contains(user));
        let met_failure = self.failures() != failures || may_share_failure || self.lacks_keys.get();
        let is_login = matches!(request.call.action, Action::LogIn { .. } | Action::Confirm);
        let may_be_new = is_login || request.call.cookie(OLD_COOKIE).is_some();
        let ended = self.oracle.borrow_mut().answered(&request, &mut told, met_failure);
        self.inspect(ended).await;
        if let Some(user) = told.after.as_ref().and_then(|face| face.user.as_deref())
            && may_be_new
        {
            let held = self.sessions_of(realm.as_deref(), user).await.len();
            self.oracle.borrow_mut().judge_cap(user, held);
        }
        if dice.percent(self.lost_percent.get()) {
            self.oracle.borrow_mut().note(from.number, Feature::LostResponse, "it is lost");
            return None;
        }
        Some(told)
    }

    /// Revokes as an administrator would.
    pub(crate) async fn revoke(&self, server: usize, realm: Option<String>, what: Revocation) {
        let sessions = in_realm(&self.server(server), realm.as_deref());
        let failures = self.failures();
        let threat = self.oracle.borrow_mut().revoking(realm.clone(), &what);
        let outcome: Result<usize, Error> = match &what {
            Revocation::Session { user, series } => sessions.revoke(user, series.handle).await,
            Revocation::User(user) => sessions.revoke_user(user).await,
            Revocation::Provider(sid) => sessions.revoke_provider_session(ISSUER, sid).await,
            Revocation::Impersonations => sessions.revoke_impersonations(USERS[2]).await,
            Revocation::Everyone => sessions.revoke_everyone().await,
        };
        let met_failure = self.failures() != failures;
        let ended = self.oracle.borrow_mut().revoked(threat, realm, &what, outcome, met_failure);
        self.inspect(ended).await;
    }

    /// Shows the oracle what the store was sent, and what it holds of sessions that have `ended`.
    pub(crate) async fn inspect(&self, ended: Vec<Handle>) {
        let (sent, touched) = {
            let mut network = self.network();
            (std::mem::take(&mut network.encrypted), std::mem::take(&mut network.touched_late))
        };
        self.oracle.borrow_mut().judge_sent(&sent, &touched);
        for handle in ended {
            let record = self.backend.find(handle).await;
            self.oracle.borrow_mut().judge_remains(record);
        }
    }

    pub(crate) async fn sessions_of(&self, realm: Option<&str>, user: &str) -> Vec<Handle> {
        let listed = in_realm(&self.auditor, realm).list(user).await;
        listed.expect("the oracle's listing failed").iter().map(|info| info.handle).collect()
    }

    pub(crate) async fn lose_the_store(&self) {
        self.backend.lose_everything().await;
        let mut oracle = self.oracle.borrow_mut();
        oracle.threaten_now(Scope::All, "the store loses everything");
        oracle.learn_of_lost_notes(self.old_store.can_delete);
    }

    pub(crate) fn stages(&self) -> Vec<Stage> {
        self.servers.borrow().iter().map(|(stage, _)| *stage).collect()
    }

    pub(crate) fn plan(&self) -> Ref<'_, Plan> {
        self.plan.borrow()
    }

    pub(crate) fn network(&self) -> MutexGuard<'_, Network> {
        self.network.lock().unwrap()
    }

    pub(crate) fn now(&self) -> Timestamp {
        self.time.now()
    }

    pub(crate) fn next_number(&self) -> usize {
        self.calls.replace(self.calls.get() + 1)
    }

    pub(crate) fn server(&self, server: usize) -> Sessions {
        self.servers.borrow()[server].1.clone()
    }

    fn failures(&self) -> usize {
        self.network().failures
    }
}

fn auditor(plan: &Plan, backend: &Backend, time: &Time) -> Sessions {
    let (backend, time) = (backend.clone(), time.clone());
    let link = Link {
        backend,
        network: None,
        time: time.clone(),
        encrypts: false,
        reads_without_writing: false,
    };
    let builder = Sessions::builder(link).settings(plan.settings()).clock(time);
    builder.encryption(plan.all_keys()).build().unwrap()
}
