//! Servers with different keys on one store, under generated interleavings of their store calls.
//!
//! One browser adds to a counter, sets and removes keys, changes roles and signs in again, while
//! encryption is turned on and a key is rotated. Nothing here ends its session, so nothing may.

#[path = "../../../crates/hallpass-core/tests/rules/table.rs"]
mod table;

use std::cell::Cell;
use std::collections::BTreeSet;
use std::time::Duration;

use hallpass_core::encryption::{Encryption, EncryptionKey, Keyring, Translation};
use hallpass_core::ops::{
    Activity, Context, Logout, Lookup, Operation, Outcome, Renew, SetData, SetRoles, SignIn, Step,
    Stored,
};
use hallpass_core::store::{Command, Reply};
use hallpass_core::{Entropy, Error, ErrorKind, Exchange, Policy, Settings, Timestamp, Token};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use sha2::{Digest as _, Sha512};

use crate::Intent::{Add, Login, Remove, Roles, Set};
use crate::table::Table;

/// The user id, the roles, the user agent, and every key and value contain this.
const SECRET: &str = "secret";
const COUNTER: &str = "secret-counter";

/// The stages of turning encryption on and of a rotation. Neighbours run side by side in a deploy.
fn stage(number: usize) -> Option<Keyring> {
    let keys = |bytes: &[u8]| Encryption::new(bytes.iter().map(|b| EncryptionKey::new([*b; 32])));
    let encryption = match number {
        0 => return None,
        1 => keys(&[1]).standby(),
        2 => keys(&[1]).accept_plain(),
        3 => keys(&[1, 2]).accept_plain(),
        4 => keys(&[2, 1]).accept_plain(),
        _ => keys(&[9]).accept_plain(),
    };
    Some(Keyring::new(encryption).unwrap())
}
const WRONG_KEY: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Intent {
    Add,
    Set,
    /// Removes a key that has been set.
    Remove,
    Renew,
    Roles,
    Login,
    Logout,
}

#[derive(Clone, Copy, Debug)]
enum Event {
    /// A request arrives at a server of the earlier or the later stage.
    Start(Intent, bool),
    Call(usize, Fate),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fate {
    Fine,
    Repeated,
    FailsBefore,
}

#[allow(clippy::large_enum_variant, reason = "a run holds only a few")]
enum Task {
    Lookup(Lookup),
    Write(SetData),
    Renew(Renew),
    Roles(SetRoles),
    Login(SignIn),
    Logout(Logout),
}

struct Request {
    stage: usize,
    keys: Option<Keyring>,
    intent: Intent,
    /// The key that it sets or removes.
    key: String,
    exchange: Exchange,
    task: Task,
    translation: Translation,
}

#[derive(Default)]
struct World {
    policy: Policy,
    table: Table,
    drawn: Cell<u64>,
    now: Timestamp,
    cookie: Option<Token>,
    requests: Vec<(Request, Command)>,
    added: u64,
    present: BTreeSet<String>,
    absent: BTreeSet<String>,
}

fn count(exchange: &Exchange) -> Option<u64> {
    let value = exchange.data()?.get(COUNTER)?;
    Some(str::from_utf8(value).unwrap().strip_prefix(SECRET).unwrap().parse().unwrap())
}

fn shows_secret(bytes: impl AsRef<[u8]>) -> bool {
    bytes.as_ref().windows(SECRET.len()).any(|part| part == SECRET.as_bytes())
}

impl World {
    /// A browser that has signed in and written at `stage`.
    fn new(stage: usize, signed_in: bool) -> Self {
        let mut settings = Settings::default();
        settings.renew_every = Some(Duration::from_millis(1));
        let mut world = Self { policy: Policy::new(settings).unwrap(), ..Self::default() };
        if signed_in {
            world.serve(Intent::Login, stage);
        }
        world.serve(Intent::Set, stage);
        world.serve(Intent::Set, stage);
        world
    }

    fn entropy(&self) -> Entropy {
        let number = self.drawn.replace(self.drawn.get() + 1);
        Entropy::new(*Sha512::digest(number.to_be_bytes()).first_chunk().unwrap())
    }

    fn arrive(&mut self, intent: Intent, number: usize) -> Request {
        self.now = self.now + Duration::from_millis(1);
        let cookie = self.cookie.as_ref().map(|token| format!("__Host-session={}", token.expose()));
        let headers = [("user-agent", SECRET), ("cookie", cookie.as_deref().unwrap_or_default())];
        let headers = headers.map(|(name, value)| (name, value.as_bytes()));
        let line = hallpass_core::Request::new("POST", "/");
        let set_before = (intent == Intent::Remove).then(|| self.present.pop_first()).flatten();
        Request {
            stage: number,
            keys: stage(number),
            intent,
            key: set_before.unwrap_or(format!("{SECRET}-{}", self.now.as_micros())),
            exchange: Exchange::new(&self.policy, line, headers, self.now),
            task: Task::Lookup(Lookup::new(Activity::Counts)),
            translation: Translation::default(),
        }
    }

    fn serve(&mut self, intent: Intent, stage: usize) {
        let request = self.arrive(intent, stage);
        self.advance(request, None);
        self.finish();
    }

    fn finish(&mut self) {
        for _ in 0..1000 {
            self.call(0, Fate::Fine);
        }
        assert!(self.requests.is_empty(), "a request goes in circles");
    }

    fn call(&mut self, index: usize, fate: Fate) {
        if self.requests.is_empty() {
            return;
        }
        let (request, command) = self.requests.remove(index % self.requests.len());
        // A login or role change that is dropped halfway loses the cookie, encrypted or not.
        if fate == Fate::FailsBefore && !matches!(request.intent, Intent::Login | Intent::Roles) {
            return;
        }
        let before = self.table.clone();
        let mut reply = self.table.run(&command);
        if fate == Fate::Repeated {
            reply = self.table.run(&command);
        }
        for (handle, (record, _)) in self.table.0.iter().filter(|_| request.stage >= 2) {
            let old = before.get(handle);
            if old.is_some_and(|old| (old.revision, old.writes) == (record.revision, record.writes))
            {
                continue;
            }
            // A server of an earlier stage may have added a plain value to an encrypted record.
            let strays = old.filter(|old| !shows_secret(&old.body)).map(|old| &old.data);
            let is_stray = |(key, value)| strays.is_some_and(|old| old.get(key) == Some(value));
            let mut readable =
                record.data.iter().filter(|(key, value)| shows_secret(key) || shows_secret(value));
            assert!(!shows_secret(&record.body) && readable.all(is_stray), "something is readable");
        }
        self.advance(request, Some(reply));
    }

    /// Steps the present task. It results in whether a write has to be tried again.
    fn step(&self, request: &mut Request, reply: Option<Reply>) -> Outcome<bool> {
        let cx = &mut Context::new(&self.policy, &mut request.exchange, self.now);
        macro_rules! step {
            ($operation:expr, $is_stale:expr) => {{
                let entropy = || Ok(self.entropy());
                match match &request.keys {
                    Some(keys) => request.translation.step(keys, $operation, cx, reply, entropy)?,
                    None => $operation.step(cx, reply)?,
                } {
                    Step::Run(command) => Step::Run(command),
                    Step::Done(output) => Step::Done($is_stale(output)),
                }
            }};
        }
        Ok(match &mut request.task {
            Task::Lookup(operation) => step!(operation, |_| false),
            Task::Write(operation) => step!(operation, |stored| stored == Stored::Stale),
            Task::Renew(operation) => step!(operation, |_| false),
            Task::Roles(operation) => step!(operation, |_| false),
            Task::Login(operation) => step!(operation, |_| false),
            Task::Logout(operation) => step!(operation, |_| false),
        })
    }

    fn task(&self, request: &Request) -> Task {
        let write = |key: &str, value: Option<String>| {
            SetData::new([(key.into(), value.map(Vec::from))], self.entropy())
        };
        match request.intent {
            Intent::Add => {
                let (old, text) = (count(&request.exchange), |n: u64| format!("{SECRET}{n}"));
                let write = write(COUNTER, Some(text(old.unwrap_or(0) + 1)));
                Task::Write(write.expecting((COUNTER.into(), old.map(|n| text(n).into()))))
            }
            Intent::Set => Task::Write(write(&request.key, Some(SECRET.into()))),
            Intent::Remove => Task::Write(write(&request.key, None)),
            Intent::Renew => Task::Renew(Renew::new(self.entropy())),
            Intent::Roles => Task::Roles(SetRoles::new(vec![SECRET.into()], self.entropy())),
            Intent::Login => Task::Login(SignIn::new(SECRET.into(), &self.entropy())),
            Intent::Logout => Task::Logout(Logout::default()),
        }
    }

    fn advance(&mut self, mut request: Request, mut reply: Option<Reply>) {
        loop {
            match self.step(&mut request, reply.take()) {
                Ok(Step::Run(command)) => return self.requests.push((request, command)),
                Ok(Step::Done(stale)) if stale || matches!(request.task, Task::Lookup(_)) => {
                    request.task = self.task(&request);
                }
                Ok(Step::Done(_)) => return self.respond(request),
                // A request that a replacement overtook is refused, and claims nothing.
                Err(error) => {
                    let expected: &[_] = match request.stage {
                        WRONG_KEY => &[ErrorKind::Store],
                        _ => &[ErrorKind::Ended, ErrorKind::NoLogin],
                    };
                    return assert!(expected.contains(&error.kind()), "{error:#}");
                }
            }
        }
    }

    fn respond(&mut self, mut request: Request) {
        assert_ne!(request.stage, WRONG_KEY, "a server without the key served a request");
        match request.intent {
            Intent::Add => self.added += 1,
            Intent::Set => drop(self.present.insert(request.key)),
            Intent::Remove => drop(self.absent.insert(request.key)),
            _ => {}
        }
        let mut edits = request.exchange.respond(&self.policy, 200, || self.now).edits([]);
        let cookie = edits.find(|edit| edit.name == "set-cookie");
        let token = cookie.and_then(|c| Token::parse(c.value.split(['=', ';']).nth(1)?.as_bytes()));
        // A renewal that a replacement overtook would put the old series back in the browser.
        let is_late = request.intent == Intent::Renew
            && token.as_ref().map(Token::handle) != self.cookie.as_ref().map(Token::handle);
        self.cookie = token.filter(|_| !is_late).or(self.cookie.take());
    }

    /// What the browser's next request to a server of `stage` would find.
    fn look_up(&mut self, stage: usize) -> Result<Exchange, Error> {
        let (mut request, mut reply) = (self.arrive(Intent::Renew, stage), None);
        while let Step::Run(command) = self.step(&mut request, reply)? {
            reply = Some(self.table.run(&command));
        }
        Ok(request.exchange)
    }

    fn is_replacing(&self) -> bool {
        self.requests.iter().any(|(r, _)| matches!(r.intent, Intent::Login | Intent::Roles))
    }
}

fn events(intents: &[Intent]) -> impl Strategy<Value = Vec<Event>> + use<> {
    let fate = prop_oneof![10 => Just(Fate::Fine), 1 => Just(Fate::Repeated), 1 => Just(Fate::FailsBefore)];
    let event = prop_oneof![
        1 => (select(intents.to_vec()), any::<bool>()).prop_map(|(intent, later)| Event::Start(intent, later)),
        2 => (0..6_usize, fate).prop_map(|(index, fate)| Event::Call(index, fate)),
    ];
    prop::collection::vec(event, 1..60)
}

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` choose a longer or another search.
fn config() -> ProptestConfig {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = 3000;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

proptest! {
    #![proptest_config(config())]

    // spec: ENC-6, ENC-8, ENC-9, ENC-10, ENC-15
    #[test]
    fn no_deploy_loses_a_session_or_a_write_or_stores_anything_readable(
        events in events(&[Add, Add, Add, Set, Set, Remove, Intent::Renew, Roles, Login]),
        (born, earlier) in (0..4_usize).prop_flat_map(|earlier| (0..=earlier, Just(earlier))),
        signed_in in any::<bool>(),
    ) {
        let mut world = World::new(born, signed_in);
        for event in events {
            match event {
                // Of two replacements at once, the browser would keep either cookie.
                Event::Start(Login | Roles, _) if world.is_replacing() => {}
                Event::Start(intent, later) => {
                    let request = world.arrive(intent, earlier + usize::from(later));
                    world.advance(request, None);
                }
                Event::Call(index, fate) => world.call(index, fate),
            }
        }
        world.finish();

        for stage in [earlier, earlier + 1] {
            let exchange = world.look_up(stage).unwrap();
            let data = exchange.data().expect("the session was lost");
            prop_assert_eq!(count(&exchange).unwrap_or(0), world.added);
            prop_assert!(world.present.iter().all(|key| data.get(key).is_some()));
            prop_assert!(world.absent.iter().all(|key| data.get(key).is_none()));
        }
        world.serve(Set, 4);
        let record = world.table.get(&world.cookie.as_ref().unwrap().handle()).unwrap();
        prop_assert!(!shows_secret(&record.body) && !shows_secret(record.data.as_bytes()));
    }

    // spec: ENC-11
    #[test]
    fn a_server_without_the_key_changes_nothing(
        events in events(&[Add, Set, Remove, Intent::Renew, Roles, Login, Intent::Logout]),
        signed_in in any::<bool>(),
    ) {
        let mut world = World::new(2, signed_in);
        let contents = |table: &Table| {
            let records = table.0.values().map(|(record, _)| record);
            records.map(|r| (r.handle, r.body.clone(), r.data.clone())).collect::<Vec<_>>()
        };
        let before = contents(&world.table);
        for event in events {
            match event {
                Event::Start(intent, _) => {
                    let request = world.arrive(intent, WRONG_KEY);
                    world.advance(request, None);
                }
                Event::Call(index, fate) => world.call(index, fate),
            }
            prop_assert_eq!(&contents(&world.table), &before);
        }
    }
}
