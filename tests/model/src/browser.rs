//! One browser with a real cookie jar, whose responses come late, in any order or not at all, and
//! whose store calls may fail with an unknown outcome.

use std::collections::{BTreeMap, BTreeSet};

use hallpass_core::ops::{
    Activity, Confirm, Context, LogIn, Logout, Lookup, Operation, Renew, Replace, Revoke, Step,
    WriteData,
};
use hallpass_core::store::{Command, Owner, Reply};
use hallpass_core::{
    Entropy, Error, ErrorKind, Exchange, Handle, Login, Policy, Request, State, Timestamp, WhenFull,
};
use sha2::{Digest as _, Sha512};
use stateright::{Model, Property};

use crate::oracle::Broken;
use crate::request::Revisions;
use crate::table::Table;
use crate::world::{GRACE, policy};

/// What the user does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Click {
    Write,
    Login,
    Pending,
    Confirm,
    Roles,
    Factor,
    Rotate,
    Impersonate,
    Logout,
    /// Another device revokes the handle that the session had at the start.
    Revoke,
}

/// Something that happens next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Happening {
    /// A request leaves with the cookies that the browser has now.
    Click(Click),
    /// The store runs this request's call, and answers.
    Call(usize),
    /// The store runs it twice, and the second answer comes back.
    Resend(usize),
    /// The call times out. The store may run it at any later time, or never.
    TimeOut(usize),
    /// The store runs a call that has timed out.
    Land(usize),
    /// This response reaches the browser.
    Deliver(usize),
    /// It never does.
    Lose(usize),
    /// The settling period and the grace pass, and no call is later than that.
    Wait,
}

/// The model, with a cap of one session.
pub struct Browsing {
    policy: Policy,
    history: &'static [Click],
    clicks: &'static [Click],
    /// How many clicks, faults and waits a run may have.
    budget: (u8, u8, u8),
    /// Imitates a server that hands out no spare.
    drops_spares: bool,
}

/// Everything there is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scene {
    now: Timestamp,
    table: Table,
    jar: BTreeMap<String, String>,
    /// The request that has set the session cookie.
    setter: Option<Origin>,
    requests: Vec<Flight>,
    responses: BTreeSet<Response>,
    timed_out: Vec<Command>,
    budget: (u8, u8, u8),
    clicked: Vec<Click>,
    first_handle: Option<Handle>,
    promises: Promises,
    broken: Option<Broken>,
}

/// What requests have been told.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Promises {
    has_session: bool,
    is_signed_in: bool,
    /// Whether something has happened that may sign the user out.
    is_excused: bool,
    /// Cookies that were replaced or ended.
    dead: BTreeSet<String>,
    is_revoked: bool,
    keys: BTreeSet<String>,
}

/// A request by what it does, the cookies that it brought but for spares, and whether a spare admitted it.
/// Two of these that are equal are a repeat.
type Origin = (Click, String, bool);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Flight {
    id: u8,
    origin: Origin,
    has_spare: bool,
    exchange: Exchange,
    revisions: Revisions,
    stage: Stage,
    call: Option<Command>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Stage {
    Lookup(Box<Lookup>),
    Write(Box<WriteData>),
    Login(Box<LogIn>),
    Confirm(Box<Confirm>),
    Replace(Box<Replace>),
    Logout(Logout),
    Revoke(Box<Revoke>),
    Renew(Box<Renew>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Response {
    origin: Origin,
    cookies: Vec<(String, String)>,
}

const SESSION: &str = "__Host-session";

impl Browsing {
    /// After `history`, runs of `clicks` within a budget of clicks, faults and waits.
    pub fn new(
        when_full: WhenFull,
        history: &'static [Click],
        clicks: &'static [Click],
        budget: (u8, u8, u8),
    ) -> Self {
        Self { policy: policy(1, when_full), history, clicks, budget, drops_spares: false }
    }

    /// The same, with a planted mistake: a 503 carries no cookie.
    pub fn without_spares(self) -> Self {
        Self { drops_spares: true, ..self }
    }

    /// The promise that is broken in `scene`, if any.
    pub fn verdict(&self, scene: &Scene) -> Option<Broken> {
        let promises = &scene.promises;
        let devices = scene.table.0.values().filter(|(record, _)| {
            let state = State::of(&self.policy, Some(record.without_data()), scene.now);
            record.owner == Some(Owner::of("alice")) && state != State::Absent
        });
        let own = self.probe(scene, &scene.header());
        let is_quiet = scene.requests.is_empty() && scene.responses.is_empty();
        let is_owed = is_quiet && !promises.is_excused;
        // A login from an impersonation inherits nothing. One that another change has overtaken
        // starts a second session, which lacks what is written to the first from then on.
        let starts_afresh = scene.clicked.contains(&Click::Login)
            && scene.clicked.iter().any(|it| !matches!(it, Click::Login | Click::Write));
        let has_keys = own.actor().is_some()
            || starts_afresh
            || promises.keys.iter().all(|key| own.data().is_some_and(|it| it.get(key).is_some()));
        let is_back = promises.is_revoked
            && !scene.clicked.contains(&Click::Login)
            && (own.user().is_some() || own.pending_user().is_some());
        let faults = [
            (devices.count() > 1, "INV-7: the user is over the cap"),
            (is_back, "INV-12: a session outran its revocation"),
            (
                promises.dead.iter().any(|it| self.probe(scene, it).handle().is_some()),
                "INV-1: a dead token works",
            ),
            (
                is_owed && promises.has_session && own.handle().is_none(),
                "INV-8: the session is lost",
            ),
            (
                is_owed && promises.is_signed_in && own.user().is_none(),
                "INV-8: the user is signed out",
            ),
            (is_owed && !has_keys, "INV-5: a write was lost"),
        ];
        scene.broken.or(faults.into_iter().find(|(is_so, _)| *is_so).map(|(_, broken)| broken))
    }

    /// What a GET with `cookies` would be admitted to.
    fn probe(&self, scene: &Scene, cookies: &str) -> Exchange {
        let headers = [("cookie", cookies.as_bytes())];
        let mut exchange = Exchange::new(&self.policy, request("GET", "/"), headers, scene.now);
        let (mut table, mut lookup, mut reply) =
            (scene.table.clone(), Lookup::new(Activity::Passive), None);
        while let Ok(Step::Run(command)) =
            lookup.step(&mut Context::new(&self.policy, &mut exchange, scene.now, &|| Ok(1)), reply)
        {
            reply = Some(table.run(&command));
        }
        exchange
    }

    fn click(&self, scene: &mut Scene, click: Click) {
        scene.clicked.push(click);
        scene.clicked.sort();
        // Ids by kind make runs meet that differ only in the order of arrival.
        let id = 10 * click as u8 + scene.clicked.iter().filter(|it| **it == click).count() as u8;
        let id = if scene.first_handle.is_some() { id } else { 200 + id % 50 };
        let (path, cookies) = (format!("/{click:?}"), scene.header());
        let headers = (click != Click::Revoke).then_some(("cookie", cookies.as_bytes()));
        let flight = Flight {
            id,
            origin: (click, scene.proper_cookies(), false),
            has_spare: cookies.contains("spare"),
            exchange: Exchange::new(&self.policy, request("POST", &path), headers, scene.now),
            revisions: Revisions::of(id),
            stage: Stage::Lookup(Lookup::new(Activity::Counts).into()),
            call: None,
        };
        scene.promises.is_excused |= matches!(click, Click::Logout | Click::Revoke);
        self.advance(scene, flight, None);
    }

    /// Steps `flight` up to its next store call, or to its response.
    fn advance(&self, scene: &mut Scene, mut flight: Flight, mut reply: Option<Reply>) {
        loop {
            let had = flight.exchange.handle();
            match flight.step(&self.policy, scene.now, reply.take()) {
                Ok(Step::Run(command)) => {
                    flight.call = Some(command);
                    scene.requests.push(flight);
                    return scene.requests.sort_by_key(|it| it.id);
                }
                Ok(Step::Done(())) => scene.succeeded(&flight, had),
                Err(error) => scene.refused(&flight, had, &error),
            }
            if matches!(flight.stage, Stage::Lookup(_)) && flight.has_spare {
                let alone = self.probe(scene, &flight.origin.1);
                flight.origin.2 = alone.handle() != flight.exchange.handle();
            }
            match flight.next_stage(&self.policy, scene.first_handle) {
                Some(stage) => flight.stage = stage,
                None => return self.respond(scene, flight),
            }
        }
    }

    fn respond(&self, scene: &mut Scene, mut flight: Flight) {
        let edits = flight.exchange.respond(&self.policy, 200, || scene.now).edits([]);
        let cookies = edits.filter(|edit| edit.name == "set-cookie").filter_map(|edit| {
            let (name, value) = edit.value.split(';').next()?.split_once('=')?;
            Some((name.into(), value.into()))
                .filter(|_| !(self.drops_spares && name.contains("spare")))
        });
        let response = Response { origin: flight.origin, cookies: cookies.collect() };
        scene.responses.extend(Some(response).filter(|it| !it.cookies.is_empty()));
    }

    fn deliver(&self, scene: &mut Scene, Response { origin, cookies }: Response) {
        for (name, value) in cookies {
            if name == SESSION {
                // No server can mend the order of two responses that made different changes.
                let works =
                    |value: &str| self.probe(scene, &format!("{SESSION}={value}")).user().is_some();
                let is_overtaken = scene.setter.as_ref().is_some_and(|setter| *setter != origin)
                    && scene.proper_cookies() != origin.1
                    && !works(&value);
                scene.promises.is_excused |= is_overtaken;
                scene.setter = Some(origin.clone());
            }
            if value.is_empty() {
                scene.jar.remove(&name)
            } else {
                scene.jar.insert(name, value)
            };
        }
    }

    fn apply(&self, scene: &mut Scene, happening: Happening) {
        let take = |scene: &mut Scene, index: usize| {
            let response = scene.responses.iter().nth(index).cloned().unwrap();
            scene.responses.take(&response).unwrap()
        };
        match happening {
            Happening::Click(click) => self.click(scene, click),
            Happening::Call(index) | Happening::Resend(index) => {
                let mut flight = scene.requests.remove(index);
                let call = flight.call.take().unwrap();
                if happening != Happening::Call(index) {
                    scene.table.run(&call);
                }
                let reply = scene.table.run(&call);
                self.advance(scene, flight, Some(reply));
            }
            Happening::TimeOut(index) => {
                let mut flight = scene.requests.remove(index);
                scene.timed_out.extend(flight.call.take().filter(changes_something));
                flight.exchange.store_failed(String::new());
                self.respond(scene, flight);
            }
            Happening::Land(index) => drop(scene.table.run(&scene.timed_out.remove(index))),
            Happening::Deliver(index) => {
                let response = take(scene, index);
                self.deliver(scene, response);
            }
            Happening::Lose(index) => {
                let lost = take(scene, index);
                // A double click's second request is on its way, and must make up for it.
                let is_repeated = scene.requests.iter().any(|it| it.origin == lost.origin)
                    && lost.origin.0 != Click::Rotate
                    && scene.budget == (0, 0, 0);
                scene.promises.is_excused |= !is_repeated;
            }
            Happening::Wait => {
                // Servers assume that a request takes less.
                scene.promises.is_excused |=
                    !(scene.requests.is_empty() && scene.responses.is_empty());
                (scene.now, scene.timed_out) = (scene.now + GRACE, Vec::new());
            }
        }
    }
}

impl Scene {
    fn header(&self) -> String {
        Vec::from_iter(self.jar.iter().map(|(name, value)| format!("{name}={value}"))).join("; ")
    }

    fn proper_cookies(&self) -> String {
        Vec::from_iter(self.header().split("; ").filter(|it| !it.contains("spare"))).join("; ")
    }

    fn succeeded(&mut self, flight: &Flight, had: Option<Handle>) {
        let (exchange, promises) = (&flight.exchange, &mut self.promises);
        let brought = flight.origin.1.split("; ").map(String::from);
        match flight.stage {
            Stage::Write(_) if exchange.actor().is_none() && had.is_some() => {
                promises.keys.insert(flight.id.to_string());
            }
            Stage::Revoke(_) => promises.is_revoked = true,
            Stage::Logout(_) if had.is_some() => promises.dead.extend(brought),
            Stage::Replace(_) | Stage::Confirm(_) if had.is_some() => {
                promises.dead.extend(brought);
                if exchange.handle() != had {
                    self.broken = Some("LIFE-9: a replacement changed the handle");
                }
            }
            Stage::Login(_) if flight.origin.0 == Click::Login => promises.dead.extend(brought),
            _ => {}
        }
        if matches!(flight.stage, Stage::Login(_) | Stage::Confirm(_) | Stage::Write(_)) {
            promises.has_session = true;
            promises.is_signed_in |= exchange.user().is_some();
        }
    }

    fn refused(&mut self, flight: &Flight, had: Option<Handle>, error: &Error) {
        let only = |clicks: &[Click]| {
            let since = self.clicked.iter().filter(|it| !clicks.contains(it));
            since.count() == 0 && !self.promises.is_excused
        };
        let times = |click: Click| self.clicked.iter().filter(|it| **it == click).count();
        let keeps_epoch = [Click::Write, Click::Roles, Click::Factor];
        let broken = match flight.origin.0 {
            // A click that a later login has overtaken may be refused.
            _ if error.kind() == ErrorKind::TooManySessions
                && !self.promises.is_excused
                && times(Click::Login) < 3 =>
            {
                "INV-13: the user is locked out by their own session"
            }
            Click::Write if had.is_some() && only(&keeps_epoch) => {
                "DATA-4: an admitted write was refused"
            }
            click @ (Click::Roles | Click::Factor)
                if self.promises.is_signed_in
                    && only(&[Click::Write, click])
                    && times(click) < 3 =>
            {
                "LIFE-20: a repeat was refused"
            }
            _ => return,
        };
        self.broken = Some(broken);
    }
}

impl Flight {
    fn step(
        &mut self,
        policy: &Policy,
        now: Timestamp,
        reply: Option<Reply>,
    ) -> Result<Step<()>, Error> {
        fn run<O: Operation>(
            op: &mut O,
            cx: &mut Context<'_>,
            reply: Option<Reply>,
        ) -> Result<Step<()>, Error> {
            Ok(match op.step(cx, reply)? {
                Step::Run(command) => Step::Run(command),
                Step::Done(_) => Step::Done(()),
            })
        }
        let (exchange, stage) = (&mut self.exchange, &mut self.stage);
        self.revisions.lend(|random| {
            let cx = &mut Context::new(policy, exchange, now, random);
            match stage {
                Stage::Lookup(op) => run(&mut **op, cx, reply),
                Stage::Write(op) => run(&mut **op, cx, reply),
                Stage::Login(op) => run(&mut **op, cx, reply),
                Stage::Confirm(op) => run(&mut **op, cx, reply),
                Stage::Replace(op) => run(&mut **op, cx, reply),
                Stage::Logout(op) => run(op, cx, reply),
                Stage::Revoke(op) => run(&mut **op, cx, reply),
                Stage::Renew(op) => run(&mut **op, cx, reply),
            }
        })
    }

    fn next_stage(&self, policy: &Policy, first_handle: Option<Handle>) -> Option<Stage> {
        let is_lookup = matches!(self.stage, Stage::Lookup(_));
        let entropy = Entropy::new(*Sha512::digest([self.id, is_lookup.into()]).first_chunk()?);
        let login = |login: Login| Stage::Login(LogIn::new(login, &entropy).into());
        let replace = |replace: Replace| Stage::Replace(replace.into());
        Some(match self.origin.0 {
            _ if matches!(self.stage, Stage::Renew(_)) => return None,
            _ if !is_lookup => Renew::is_due(policy, &self.exchange)
                .then(|| Stage::Renew(Renew::new(entropy).into()))?,
            Click::Write => Stage::Write(
                WriteData::new([(self.id.to_string(), Some(b"1".into()))], entropy).into(),
            ),
            Click::Login => login(Login::new("alice")),
            Click::Pending => login(Login::new("alice").pending()),
            Click::Confirm => Stage::Confirm(Confirm::new(entropy).into()),
            Click::Roles => replace(Replace::set_roles(vec!["admin".into()], entropy)),
            Click::Factor => replace(Replace::record_factor("code", entropy)),
            Click::Rotate => replace(Replace::rotate(entropy)),
            Click::Impersonate => replace(Replace::impersonate("bob".into(), entropy)),
            Click::Logout => Stage::Logout(Logout::default()),
            Click::Revoke => Stage::Revoke(Revoke::of_user("alice", first_handle?).into()),
        })
    }
}

fn request<'a>(method: &'a str, path: &'a str) -> Request<'a> {
    let mut request = Request::new(method, path);
    request.peer = Some([192, 0, 2, 10].into());
    request
}

fn changes_something(command: &Command) -> bool {
    matches!(command, Command::Commit(_) | Command::Write(_))
}

impl Model for Browsing {
    type State = Scene;
    type Action = Happening;

    fn init_states(&self) -> Vec<Scene> {
        let mut scene = Scene::default();
        for click in self.history {
            self.click(&mut scene, *click);
            while !scene.requests.is_empty() {
                self.apply(&mut scene, Happening::Call(0));
            }
            if !scene.responses.is_empty() {
                self.apply(&mut scene, Happening::Deliver(0));
            }
        }
        self.apply(&mut scene, Happening::Wait);
        let handle = self.probe(&scene, &scene.header()).handle().unwrap_or(Handle::FIRST);
        vec![Scene {
            first_handle: Some(handle),
            clicked: Vec::new(),
            budget: self.budget,
            ..scene
        }]
    }

    fn actions(&self, scene: &Scene, actions: &mut Vec<Happening>) {
        let (clicks, faults, waits) = scene.budget;
        actions.extend(self.clicks.iter().filter(|_| clicks > 0).map(|it| Happening::Click(*it)));
        actions.extend((waits > 0).then_some(Happening::Wait));
        actions.extend((0..scene.timed_out.len()).map(Happening::Land));
        for (index, flight) in scene.requests.iter().enumerate() {
            actions.push(Happening::Call(index));
            if faults > 0 && flight.call.as_ref().is_some_and(changes_something) {
                actions.extend([Happening::Resend(index), Happening::TimeOut(index)]);
            }
        }
        for index in 0..scene.responses.len() {
            actions.push(Happening::Deliver(index));
            actions.extend((faults > 0).then_some(Happening::Lose(index)));
        }
    }

    fn next_state(&self, scene: &Scene, happening: Happening) -> Option<Scene> {
        let mut scene = scene.clone();
        match happening {
            Happening::Click(_) => scene.budget.0 -= 1,
            Happening::Resend(_) | Happening::TimeOut(_) | Happening::Lose(_) => {
                scene.budget.1 -= 1
            }
            Happening::Wait => scene.budget.2 -= 1,
            Happening::Call(_) | Happening::Land(_) | Happening::Deliver(_) => {}
        }
        self.apply(&mut scene, happening);
        Some(scene)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("promises", |model: &Self, scene| model.verdict(scene).is_none())]
    }
}
