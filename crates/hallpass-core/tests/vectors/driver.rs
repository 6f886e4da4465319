//! One step of a case: running its request's operations, with other requests in between.

use std::cell::Cell;
use std::collections::BTreeSet;

use hallpass_core::encryption::{Keyring, Translation};
use hallpass_core::ops::{
    Activity, Adopt, ChangeBrowsers, Context, DeviceEndpoint, Due, GiveUp, HandOver, Invite,
    Lookup, Operation, Recall, Renew, Step,
};
use hallpass_core::store::{Command, Record, Reply};
use hallpass_core::{Entropy, Error, Event, Exchange, Policy, Request, Timestamp};
use serde_json::{Value, json};

use crate::json::*;
use crate::table::Table;
use crate::{expect, settings};

pub struct World<'a> {
    pub case: &'a Value,
    pub table: Table,
    pub now: Timestamp,
    /// For nonces and inner keys.
    drawn: u64,
    revision: Cell<u64>,
}

pub struct Visit<'a, 'b> {
    pub world: &'b mut World<'a>,
    pub step: &'b Value,
    pub policy: Policy,
    keys: Option<Keyring>,
    pub exchange: Exchange,
    /// The store as the last other request left it.
    pub before: Table,
    pub seen: Seen,
}

/// What has happened in a request so far.
#[derive(Default)]
pub struct Seen {
    pub admitted: Option<Value>,
    pub events: Vec<Event>,
    pub calls: usize,
    changes: u64,
    writes: u8,
    /// The point at which each other request has come in between.
    pub others: Vec<String>,
    pub source_asked: usize,
    pub source_deleted: bool,
    /// The status of what was tried after the response had left.
    pub late: Option<u16>,
}

impl<'a> World<'a> {
    pub fn new(case: &'a Value) -> Self {
        let mut world = Self {
            case,
            table: Table::default(),
            now: Timestamp::default(),
            drawn: 0,
            revision: Cell::new(1),
        };
        world.put(&case["given"]);
        world
    }

    fn put(&mut self, given: &Value) {
        for (handle, fields) in entries(given) {
            self.table.0.remove(&handle.parse().unwrap());
            let record = fields.is_object().then(|| record(handle, fields));
            self.table.0.extend(record.map(|record| (record.handle, (record, Vec::new()))));
        }
    }

    /// Serves a step, and gives what was not as it says.
    pub fn play(&mut self, step: &Value) -> Vec<String> {
        self.put(&step["given"]);
        let mut visit = self.begin(step);
        let (result, response) = visit.serve();
        expect::faults(&visit, &result, &response)
    }

    pub fn begin<'b>(&'b mut self, step: &'b Value) -> Visit<'a, 'b> {
        let (policy, keys) =
            settings::server(&[&self.case["settings"], &step["settings"]]).unwrap();
        self.now = moment(&step["at"]);
        let (method, target) = text(&step["request"]).split_once(' ').unwrap();
        let mut request = Request::new(method, target.split('?').next().unwrap());
        request.query = target.split_once('?').map(|(_, query)| query);
        let peer = step.get("peer").map_or(Some("192.0.2.10"), Value::as_str);
        request.peer = peer.map(|peer| peer.parse().unwrap());
        let headers = entries(&step["headers"])
            .flat_map(|(name, all)| items(all).iter().map(move |it| (name, text(it).as_bytes())));
        let exchange = match step["below_root"].as_str() {
            Some(realm) => Exchange::below_root(&policy, realm, request, headers, self.now),
            None => Exchange::new(&policy, request, headers, self.now),
        };
        let (before, seen) = (self.table.clone(), Seen::default());
        Visit { world: self, step, policy, keys, exchange, before, seen }
    }
}

impl Visit<'_, '_> {
    pub fn entropy(&self) -> Entropy {
        Entropy::new(array(&self.step["entropy"]))
    }

    /// Each write of a request needs an id of its own.
    pub fn entropy_to_write(&mut self) -> Entropy {
        let mut bytes: [u8; Entropy::LENGTH] = array(&self.step["entropy"]);
        bytes[42] ^= self.seen.writes;
        self.seen.writes += 1;
        Entropy::new(bytes)
    }

    pub fn run<O: Operation>(&mut self, mut op: O) -> Result<O::Output, Error> {
        let (mut translation, mut reply) = (Translation::default(), None);
        self.exchange.set_caller(bytes(&self.step["entropy"])[..16].try_into().unwrap());
        for _ in 0..200 {
            let random = || Ok(self.world.revision.replace(self.world.revision.get() + 1));
            let mut cx = Context::new(&self.policy, &mut self.exchange, self.world.now, &random);
            let draw = || {
                self.world.drawn += 1;
                let drawn = self.world.drawn.to_le_bytes();
                Ok(Entropy::new(std::array::from_fn(|n| drawn[n % 2] ^ n as u8)))
            };
            let step = match &self.keys {
                Some(keys) => translation.step(keys, &mut op, &mut cx, reply, draw),
                None => op.step(&mut cx, reply),
            };
            self.seen.events.append(&mut cx.events);
            reply = match step? {
                Step::Done(output) => return Ok(output),
                Step::Run(command) => Some(self.call(&command)?),
            };
        }
        Err(self.failure("it keeps losing races"))
    }

    /// Runs an operation on the app's own authority, and tells the request if that has ended it.
    pub fn run_apart<O: Operation>(&mut self, op: O) -> Result<O::Output, Error> {
        let (own, raised) = (std::mem::take(&mut self.exchange), self.seen.events.len());
        let output = self.run(op);
        self.exchange = own;
        let revoked =
            self.seen.events[raised..].iter().filter(|event| event.kind.name() == "revoked");
        revoked.filter_map(|event| event.handle).for_each(|handle| self.exchange.deleted(handle));
        output
    }

    fn call(&mut self, command: &Command) -> Result<Reply, Error> {
        match command {
            Command::Pause(pause) => {
                self.world.now = self.world.now + *pause;
                return Ok(Reply::Paused);
            }
            Command::Time(_) if self.step["store_ahead"].is_i64() => {
                let ahead = self.step["store_ahead"].as_i64().unwrap();
                let time = self.world.now.as_micros().saturating_add_signed(ahead);
                return Ok(Reply::Time(Some(Timestamp::from_micros(time))));
            }
            _ => self.seen.calls += 1,
        }
        let is_change = matches!(command, Command::Write(_) | Command::Commit(_));
        if is_change {
            self.seen.changes += 1;
            self.let_others_pass(&format!("before change {}", self.seen.changes));
        }
        match command {
            Command::Load(load) if load.touch.is_some() && !load.data => {
                self.let_others_pass("before touch");
            }
            Command::Commit(commit) => {
                let handles: BTreeSet<_> = commit.handles().collect();
                assert_eq!(handles.len(), commit.handles().count(), "a handle comes twice");
            }
            _ => {}
        }
        if self.step["down"] == true
            || (is_change && self.step["fails_at_change"] == self.seen.changes)
        {
            return Err(self.failure("the store is down"));
        }
        let mut reply = self.world.table.run(command);
        if is_change && self.step["fails_after_change"] == self.seen.changes {
            return Err(self.failure("the reply is lost"));
        }
        match &mut reply {
            Reply::Listed(records) => self.read_slowly(records, "during listing"),
            Reply::Scanned(scanned) => self.read_slowly(&mut scanned.records, "during scan"),
            _ if is_change => self.let_others_pass(&format!("after change {}", self.seen.changes)),
            _ => {}
        }
        Ok(reply)
    }

    /// A store may pick its records at one moment, and read them at a later one.
    fn read_slowly(&mut self, records: &mut [Record], when: &str) {
        if !records.is_empty() {
            self.let_others_pass(when);
        }
        for record in records {
            *record = self.world.table.get(&record.handle).unwrap_or(record).without_data();
        }
    }

    fn failure(&mut self, cause: &'static str) -> Error {
        self.seen.events.push(self.exchange.store_failed(cause.into()));
        Error::store(cause)
    }

    /// Plays the steps that come at this point of the request, the first time that it gets there.
    pub fn let_others_pass(&mut self, when: &str) {
        if self.seen.others.iter().any(|passed| passed == when) {
            return;
        }
        for other in items(&self.step["meanwhile"]).iter().filter(|it| it["when"] == when) {
            let faults = self.world.play(other);
            assert!(
                faults.is_empty(),
                "{}, meanwhile {}: {faults:#?}",
                self.world.case["name"],
                other["does"]
            );
            self.before = self.world.table.clone();
            self.seen.others.push(when.into());
        }
    }

    pub fn look_up(&mut self, activity: Activity) -> Result<(), Error> {
        for _ in 0..2 {
            if self.exchange.begin_adoption(&self.policy)?.is_some() {
                self.ask_the_source()?;
            }
            self.run(Lookup::new(activity))?;
        }
        let (user, has_session) = (self.exchange.user(), self.exchange.handle().is_some());
        let roles = user.as_ref().map_or(&[][..], |user| user.roles());
        let who = json!({ "user": user.as_ref().map(|user| user.id()), "roles": roles });
        self.seen.admitted.get_or_insert(json!(has_session.then_some(who)));
        Ok(())
    }

    pub fn resume_adoption(&mut self) -> Result<(), Error> {
        if self.exchange.resume_adoption().is_none() {
            return Ok(());
        }
        self.ask_the_source()?;
        self.run(Lookup::new(Activity::Incidental))
    }

    pub fn spend_old_cookie(&mut self) -> Result<(), Error> {
        if self.exchange.begin_spending().is_some() { self.ask_the_source() } else { Ok(()) }
    }

    fn ask_the_source(&mut self) -> Result<(), Error> {
        let (old, is_found) = (&self.step["old"], self.step["old"]["expires"].is_u64());
        self.seen.source_asked += 1;
        match old["id"].as_str() {
            None => return Err(self.failure("the source is down")),
            Some(id) if !is_found => self.run(Recall::new(id.into()))?,
            _ => {
                self.run(Adopt::new(settings::old_session(old), &self.entropy()).may_postpone())?
            }
        }
        self.seen.source_deleted |= self.exchange.should_delete_old_session(is_found);
        Ok(())
    }

    /// Tries what is due as the response leaves.
    pub fn finish(&mut self) {
        let mut last = None;
        while let Some(due) = Due::next(last, &self.policy, &self.exchange) {
            let attempt = match due {
                Due::DeviceEndpoint => self.run(DeviceEndpoint::new(self.entropy())),
                Due::Lookup => self.run(Lookup::new(Activity::Incidental)),
                Due::Adoption => self.resume_adoption(),
                Due::HandOver => self.run(HandOver::default()),
                Due::Renew => self.run(Renew::new(self.entropy())),
                Due::Invite => self.run(Invite::new(&self.entropy())),
                Due::GiveUp => self.run(GiveUp),
                Due::Meet => self.run(ChangeBrowsers::meet()).map(drop),
            };
            attempt.ok();
            last = Some(due);
        }
    }
}
