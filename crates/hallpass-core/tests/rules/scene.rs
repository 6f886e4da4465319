//! A scenario builder: a policy, a store, a clock, and requests run one operation at a time.

use std::cell::Cell;
use std::time::Duration;

use hallpass_core::activity::{Fallback, Ledger, Relay};
use hallpass_core::encryption::{Encryption, EncryptionKey, Keyring, Translation};
use hallpass_core::journal::{Journal, Memo, Tenure, take_memos};
use hallpass_core::ops::{
    Activity, Context, DeviceEndpoint, GiveUp, Invite, LogIn, Logout, Lookup, Operation, Renew,
    Replace, Step, Stored, WriteData,
};
use hallpass_core::store::{Command, Committed, Load, Record, Reply};
use hallpass_core::{
    Entropy, Error, ErrorKind, Event, Exchange, Handle, Login, Policy, Refusal, Request, Settings,
    Timestamp, Token,
};

use crate::table::Table;

pub const TICK: Duration = Duration::from_micros(1);
pub const SECOND: Duration = Duration::from_secs(1);
pub const MINUTE: Duration = Duration::from_secs(60);

pub type Change = fn(&mut Settings);
/// Something that happens to the session of a cookie.
pub type Happening = fn(&mut Scene, &str);
type Tamper = Box<dyn FnMut(&mut Reply)>;
type Interruption = Box<dyn FnOnce(&mut Scene)>;

pub struct Scene {
    pub policy: Policy,
    /// With these, each operation runs inside a `Translation`.
    pub keys: Option<Keyring>,
    /// With this, each command passes through a `Relay`.
    pub ledger: Option<Ledger>,
    /// With this, each commit's memos are kept, and those of a failed one are `doubts`.
    pub journal: Option<Journal>,
    pub doubts: Vec<Memo>,
    pub table: Table,
    pub now: Timestamp,
    /// Whether the call that fails runs all the same.
    pub failures_apply: bool,
    /// Whether the store takes no changes, and how long each call had before its fallback.
    pub is_locked: bool,
    pub waited: Vec<Option<Duration>>,
    pub peer: Option<&'static str>,
    /// Headers that every request carries.
    pub usual: Vec<(&'static str, String)>,
    /// The calls as the store got them.
    pub commands: Vec<Command>,
    pub events: Vec<Event>,
    /// Alters each reply.
    pub tamper: Option<Tamper>,
    interruption: Option<(usize, Interruption)>,
    failure: Option<usize>,
    seed: u64,
    revision: Cell<u64>,
}

/// What a device endpoint answered.
#[derive(Debug)]
pub struct DeviceAnswer {
    pub status: u16,
    pub body: String,
    /// The whole `Secure-Session-Challenge`, or nothing.
    pub challenge: String,
    /// The new proof cookie, as `name=value`.
    pub proof: Option<String>,
}

/// A key for each of `seeds`, of which the first encrypts.
pub fn encryption(seeds: &[u8]) -> Encryption {
    Encryption::new(seeds.iter().map(|seed| EncryptionKey::new([*seed; 32])))
}

fn draw(seed: &mut u64) -> Entropy {
    Entropy::new(std::array::from_fn(|_| {
        *seed =
            seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (*seed >> 56) as u8
    }))
}

pub fn policy(change: impl FnOnce(&mut Settings)) -> Result<Policy, Error> {
    let mut settings = Settings::default();
    change(&mut settings);
    Policy::new(settings)
}

pub fn kind<T>(result: Result<T, Error>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

pub fn handle(cookie: &str) -> Handle {
    Token::parse(cookie.rsplit(['=', ' ']).next().unwrap().as_bytes()).unwrap().handle()
}

/// The same token in the session cookie.
pub fn as_login(cookie: &str) -> String {
    format!("__Host-session={}", cookie.split_once('=').unwrap().1)
}

/// The same series and generation, with another secret.
pub fn forged(cookie: &str) -> String {
    format!("{}AAAAAAAA", &cookie[..cookie.len() - 8])
}

impl Scene {
    pub fn new() -> Self {
        Self::with(|_| {})
    }

    pub fn with(change: impl FnOnce(&mut Settings)) -> Self {
        Self {
            policy: policy(change).unwrap(),
            keys: None,
            ledger: None,
            journal: None,
            doubts: Vec::new(),
            table: Table::default(),
            now: Timestamp::from_micros(1_800_000_000_000_000),
            failures_apply: false,
            is_locked: false,
            waited: Vec::new(),
            peer: Some("192.0.2.10"),
            usual: Vec::new(),
            commands: Vec::new(),
            events: Vec::new(),
            tamper: None,
            interruption: None,
            failure: None,
            seed: 0,
            revision: Cell::new(1000),
        }
    }

    pub fn encrypted(encryption: Encryption) -> Self {
        let mut scene = Self::new();
        scene.deploy(encryption);
        scene
    }

    /// Serves what follows, and the rest of an interrupted operation, with other keys.
    pub fn deploy(&mut self, encryption: Encryption) {
        self.keys = Some(Keyring::new(encryption).unwrap());
    }

    /// Lets another server, which has `keys` and no unwritten touch, do something to the same store.
    pub fn elsewhere<T>(
        &mut self,
        keys: Option<Encryption>,
        act: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let keys = keys.map(|keys| Keyring::new(keys).unwrap());
        let ours = (std::mem::replace(&mut self.keys, keys), self.ledger.take());
        let outcome = act(self);
        (self.keys, self.ledger) = ours;
        outcome
    }

    pub fn wait(&mut self, duration: Duration) {
        self.now = self.now + duration;
    }

    /// What follows comes from another browser on another network.
    pub fn be_a_stranger(&mut self) {
        (self.usual, self.peer) = (vec![("user-agent", "curl/8".into())], Some("203.0.113.9"));
    }

    pub fn be_the_owner(&mut self) {
        (self.usual, self.peer) = (Vec::new(), Some("192.0.2.10"));
    }

    pub fn entropy(&mut self) -> Entropy {
        draw(&mut self.seed)
    }

    /// Lets `calls` store calls pass, and then something else happen before the next.
    pub fn after(&mut self, calls: usize, meanwhile: impl FnOnce(&mut Scene) + 'static) {
        self.interruption = Some((calls, Box::new(meanwhile)));
    }

    /// Whether there were too few calls for that to happen. It then never will.
    pub fn is_uninterrupted(&mut self) -> bool {
        self.interruption.take().is_some()
    }

    /// Lets `calls` store calls pass, and fails the next without running it.
    pub fn fail_after(&mut self, calls: usize) {
        self.failure = Some(calls);
    }

    pub fn run<O: Operation>(
        &mut self,
        exchange: &mut Exchange,
        mut op: O,
    ) -> Result<O::Output, Error> {
        let (mut translation, mut reply) = (Translation::default(), None);
        let known = self.journal.as_ref().map_or(0, Journal::count);
        for _ in 0..200 {
            let journal =
                |found: &Tenure| self.journal.iter().any(|it| it.covers(found, known, self.now));
            let random = || Ok(self.revision.replace(self.revision.get() + 1));
            let mut cx = Context::new(&self.policy, exchange, self.now, &random);
            cx.journal = &journal;
            let step = match &self.keys {
                Some(keys) => {
                    translation.step(keys, &mut op, &mut cx, reply, || Ok(draw(&mut self.seed)))
                }
                None => op.step(&mut cx, reply),
            };
            self.events.append(&mut cx.events);
            let mut command = match step? {
                Step::Done(output) => return Ok(output),
                Step::Run(command) => command,
            };
            let memos = take_memos(&mut command);
            reply = self.relay(command);
            if let (Some(journal), Some(Reply::Committed(Committed::Applied(_)))) =
                (&mut self.journal, &reply)
            {
                self.events
                    .extend(memos.into_iter().filter_map(|memo| journal.add(memo, self.now)));
            } else if reply.is_none() {
                self.doubts.extend(memos);
                self.events.push(exchange.store_failed("down".into()));
                return Err(Error::store("down"));
            }
        }
        panic!("the operation does not end");
    }

    /// The reply to `command`, by way of the ledger if there is one. `None` if a call fails.
    pub fn relay(&mut self, command: Command) -> Option<Reply> {
        let Some(ledger) = &self.ledger else { return self.call(command) };
        let (mut relay, mut call) = Relay::start(ledger, command, self.now);
        for _ in 0..200 {
            let reply = match relay.fallback().filter(|_| self.is_locked) {
                Some(fallback) => return self.fall_back(fallback),
                None => self.call(call)?,
            };
            match relay.resume(self.ledger.as_mut().unwrap(), reply, self.now) {
                Step::Run(next) => call = next,
                Step::Done(reply) => return Some(reply),
            }
        }
        panic!("the relay does not end");
    }

    fn fall_back(&mut self, fallback: Fallback) -> Option<Reply> {
        self.waited.push(fallback.patience(self.policy.settings()));
        let read = match fallback.read().map(|load| self.call(Command::Load(load))) {
            Some(Some(Reply::Loaded(record))) => record,
            Some(_) => return None,
            None => None,
        };
        fallback.reply(self.ledger.as_mut().unwrap(), read, self.now)
    }

    fn call(&mut self, command: Command) -> Option<Reply> {
        if self.is_locked && !matches!(command, Command::Load(Load { touch: None, .. })) {
            return None;
        }
        match self.interruption.take() {
            Some((0, meanwhile)) => meanwhile(self),
            other => self.interruption = other.map(|(calls, meanwhile)| (calls - 1, meanwhile)),
        }
        if self.failure.take_if(|calls| *calls == 0).is_some() {
            self.failures_apply.then(|| self.table.run(&command));
            return None;
        }
        self.failure = self.failure.map(|calls| calls - 1);
        if let Command::Pause(pause) = command {
            self.wait(pause);
        }
        let mut reply = self.table.run(&command);
        self.tamper.iter_mut().for_each(|tamper| tamper(&mut reply));
        self.commands.push(command);
        Some(reply)
    }

    pub fn admin<O: Operation>(&mut self, op: O) -> O::Output {
        self.run(&mut Exchange::default(), op).unwrap()
    }

    /// A request such as `GET /path?query`, not yet looked up.
    pub fn arrive(&self, line: &str, headers: &[(&str, &str)]) -> Exchange {
        let (method, target) = line.split_once(' ').unwrap();
        let (path, query) = target.split_once('?').map_or((target, None), |(p, q)| (p, Some(q)));
        let mut request = Request::new(method, path);
        (request.query, request.peer) = (query, self.peer.map(|peer| peer.parse().unwrap()));
        let usual = self.usual.iter().map(|(name, value)| (*name, value.as_str()));
        let headers =
            headers.iter().copied().chain(usual).map(|(name, value)| (name, value.as_bytes()));
        Exchange::new(&self.policy, request, headers, self.now)
    }

    pub fn open_with(&mut self, headers: &[(&str, &str)]) -> Exchange {
        self.request("GET /", headers)
    }

    pub fn open(&mut self, cookie: &str) -> Exchange {
        self.open_with(&[("cookie", cookie)])
    }

    pub fn request(&mut self, line: &str, headers: &[(&str, &str)]) -> Exchange {
        let mut exchange = self.arrive(line, headers);
        self.run(&mut exchange, Lookup::new(Activity::Counts)).unwrap();
        exchange
    }

    pub fn post(&mut self, cookie: &str) -> Exchange {
        self.request("POST /", &[("cookie", cookie)])
    }

    pub fn user(&mut self, cookie: &str) -> Option<String> {
        self.open(cookie).user().map(|user| user.id().into())
    }

    pub fn admits(&mut self, cookie: &str) -> bool {
        self.open(cookie).handle().is_some()
    }

    pub fn keys(&mut self, cookie: &str) -> Vec<String> {
        let exchange = self.open(cookie);
        let mut keys: Vec<_> = exchange.data().unwrap().iter().map(|(key, _)| key.into()).collect();
        keys.sort();
        keys
    }

    /// The response's header edits, as `name: value`, with `!` after a name that is replaced.
    pub fn edits(&self, exchange: &mut Exchange, headers: &[(&str, &str)]) -> Vec<String> {
        let outgoing = exchange.respond(&self.policy, 200, || self.now);
        let edits = outgoing.edits(headers.iter().map(|(name, value)| (*name, value.as_bytes())));
        edits
            .map(|e| format!("{}{}: {}", e.name, if e.replace { "!" } else { "" }, e.value))
            .collect()
    }

    /// Offers a renewal if one is due, and gives the whole `Set-Cookie` that sets one, or else the first.
    pub fn set_cookie(&mut self, mut exchange: Exchange) -> Option<String> {
        let renew = Renew::new(self.entropy());
        self.run(&mut exchange, renew).unwrap();
        let edits = self.edits(&mut exchange, &[]);
        let lines = edits.iter().filter_map(|edit| edit.strip_prefix("set-cookie: "));
        lines.min_by_key(|line| line.contains("=;")).map(Into::into)
    }

    /// Each `Set-Cookie` of the response, as `name=value`.
    pub fn cookies(&mut self, mut exchange: Exchange) -> Vec<String> {
        self.run(&mut exchange, GiveUp).unwrap();
        let edits = self.edits(&mut exchange, &[]);
        let lines = edits.iter().filter_map(|edit| edit.strip_prefix("set-cookie: "));
        lines.map(|line| line.split(';').next().unwrap().into()).collect()
    }

    pub fn cookie(&mut self, exchange: Exchange) -> Option<String> {
        self.set_cookie(exchange).map(|header| header.split(';').next().unwrap().into())
    }

    /// A whole read, and the cookie that it is offered.
    pub fn offer(&mut self, cookie: &str) -> Option<String> {
        let exchange = self.open(cookie);
        assert!(exchange.handle().is_some());
        self.cookie(exchange)
    }

    pub fn sign_in(
        &mut self,
        exchange: &mut Exchange,
        login: impl Into<Login>,
    ) -> Result<(), Error> {
        let op = LogIn::new(login.into(), &self.entropy());
        self.run(exchange, op)
    }

    pub fn try_login(&mut self, cookie: &str, login: impl Into<Login>) -> Result<String, Error> {
        let mut exchange = self.open(cookie);
        self.sign_in(&mut exchange, login)?;
        Ok(self.cookie(exchange).unwrap())
    }

    /// A login a moment after the last, so that logins have an order.
    pub fn login(&mut self, cookie: &str, login: impl Into<Login>) -> String {
        self.wait(TICK);
        self.try_login(cookie, login).unwrap()
    }

    pub fn change_roles(&mut self, exchange: &mut Exchange, roles: &[&str]) -> Result<(), Error> {
        let op =
            Replace::set_roles(roles.iter().map(|role| role.to_string()).collect(), self.entropy());
        self.run(exchange, op)
    }

    pub fn promote(&mut self, cookie: &str) -> String {
        let mut exchange = self.open(cookie);
        self.change_roles(&mut exchange, &["admin"]).unwrap();
        self.cookie(exchange).unwrap()
    }

    pub fn set(
        &mut self,
        exchange: &mut Exchange,
        key: &str,
        value: Option<&str>,
    ) -> Result<Stored, Error> {
        let op = WriteData::new([(key.into(), value.map(Vec::from))], self.entropy());
        self.run(exchange, op)
    }

    /// A whole write, and the cookie that the client has afterwards.
    pub fn write(&mut self, cookie: &str, key: &str) -> String {
        let mut exchange = self.post(cookie);
        self.set(&mut exchange, key, Some("1")).unwrap();
        self.cookie(exchange).unwrap_or(cookie.into())
    }

    pub fn logout(&mut self, cookie: &str) {
        let mut exchange = self.open(cookie);
        self.run(&mut exchange, Logout::default()).unwrap();
    }

    /// Offers a binding if one is due, and gives the response's `Secure-Session-Registration`.
    pub fn offer_binding(&mut self, exchange: &mut Exchange) -> Option<String> {
        let offer = Invite::new(&self.entropy());
        self.run(exchange, offer).unwrap();
        let edits = self.edits(exchange, &[]);
        edits.iter().find_map(|e| e.strip_prefix("secure-session-registration: ")).map(Into::into)
    }

    /// A whole request to the endpoint `register` or `refresh`.
    pub fn device(&mut self, endpoint: &str, cookie: &str, jwt: &str) -> DeviceAnswer {
        let headers = [("cookie", cookie), ("secure-session-response", jwt)];
        let mut exchange = self.arrive(&format!("POST /.hallpass/{endpoint}"), &headers);
        let op = DeviceEndpoint::new(self.entropy());
        // A driver answers after a failure too.
        self.run(&mut exchange, op).ok();
        let outgoing = exchange.respond(&self.policy, 404, || self.now);
        let Refusal { status, headers, body, .. } = outgoing.refusal().unwrap().into();
        let challenge = headers.into_iter().find(|(name, _)| *name == "secure-session-challenge");
        let proof = outgoing.edits([]).find(|edit| edit.name == "set-cookie");
        let proof = proof.map(|edit| edit.value.split(';').next().unwrap().into());
        DeviceAnswer { status, body, challenge: challenge.unwrap_or_default().1, proof }
    }

    pub fn record(&mut self, cookie: &str) -> &mut Record {
        &mut self.table.0.get_mut(&handle(cookie)).unwrap().0
    }

    /// The one sealed record.
    pub fn tombstone(&self) -> &Record {
        let sealed: Vec<_> = self.table.0.values().filter(|(record, _)| record.sealed).collect();
        assert_eq!(sealed.len(), 1);
        &sealed[0].0
    }

    /// How many records there are, but for fences.
    pub fn held(&self) -> usize {
        self.table.0.values().filter(|(record, _)| !record.body.starts_with(&[0, 7])).count()
    }

    pub fn has_record(&self, cookie: &str) -> bool {
        self.table.get(&handle(cookie)).is_some()
    }

    /// The events since this was last asked, as `Debug` shows their kinds but without handles.
    pub fn happened(&mut self) -> Vec<String> {
        let kinds = self.events.drain(..).map(|event| format!("{:?}", event.kind));
        kinds.map(|kind| kind.split(" { replaced").next().unwrap().into()).collect()
    }

    /// How many store calls there were since this was last asked.
    pub fn calls(&mut self) -> usize {
        self.commands.drain(..).count()
    }

    /// Forgets the events and calls so far.
    pub fn forget(&mut self) {
        self.events.clear();
        self.commands.clear();
    }

    /// For each commit since the last `calls` or `forget`, whether it asked to reach the replicas.
    pub fn revoking(&mut self) -> Vec<bool> {
        let commits = self.commands.drain(..).filter_map(|command| match command {
            Command::Commit(commit) => Some(commit.revokes),
            _ => None,
        });
        commits.collect()
    }
}
