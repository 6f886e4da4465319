//! Two servers with a ledger each, and one session.

use std::time::Duration;

use hallpass_core::activity::{Ledger, Relay};
use hallpass_core::ops::Step;
use hallpass_core::store::{Command, Load, Record, Reply, Shard, Touch};
use hallpass_core::{Handle, Settings, Timestamp};
use stateright::{Model, Property};

use crate::oracle::Broken;

const IDLE: Duration = Duration::from_secs(100);
const RESOLUTION: Duration = Duration::from_secs(1);
/// Within the resolution, to where a touch is due, and to just before the idle limit.
const WAITS: [Duration; 3] =
    [Duration::from_millis(600), Duration::from_secs(2), Duration::from_millis(99_700)];

/// A call's effect and its reply are separate steps, and anything may come between them.
///
/// A run has reads on either server, waits, a change of the guard or a logout, and a fault: a call
/// that fails before or after it runs, or a server that dies. The long wait comes only when no
/// call is in flight and the due touches are written, as they are by then if the store is up.
pub struct TwoServers {
    /// How many reads a run may have.
    pub reads: u8,
    /// How many waits a run may have.
    pub waits: u8,
    /// A mistake to plant.
    pub flaw: Option<Flaw>,
}

/// A mistake that a driver could make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// It writes with the present time, and not the request's.
    PaysWithThePresentTime,
    /// It takes any reply to a late touch as done.
    IgnoresTheNewGuard,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Estate {
    now: Timestamp,
    record: Option<Record>,
    ledgers: [Ledger; 2],
    calls: Vec<Call>,
    /// The latest request that was admitted, and the latest that was sent.
    admitted: Timestamp,
    sent: Timestamp,
    died: bool,
    left: Left,
    broken: Option<Broken>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Left {
    reads: u8,
    waits: u8,
    changes: u8,
    faults: u8,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Call {
    server: usize,
    load: Load,
    /// `None` for a late touch.
    read: Option<Read>,
    /// Once the store has run it.
    reply: Option<Option<Record>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Read {
    relay: Relay,
    touch: Touch,
    after_logout: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Read(usize),
    WriteBehind(usize),
    Advance(usize),
    Fail(usize),
    Die(usize),
    Wait(Duration),
    ChangeGuard,
    Logout,
}

fn handle() -> Handle {
    Handle::new(Shard::FIRST, [1; 16])
}

fn ledger() -> Ledger {
    Ledger::with_room(&Settings::default(), 1, 1)
}

impl Estate {
    fn read(&mut self, server: usize) {
        let touch = Touch::new(self.record.as_ref().map_or([1; 16], |r| r.guard), self.now);
        let mut load = Load::new(handle());
        load.touch = Some(touch);
        let (relay, call) = Relay::start(&self.ledgers[server], Command::Load(load), self.now);
        let Command::Load(load) = call else { unreachable!() };
        let read = Some(Read { relay, touch, after_logout: self.record.is_none() });
        self.calls.push(Call { server, load, read, reply: None });
        self.sent = self.now;
    }

    fn due(&self, server: usize, at: Timestamp) -> bool {
        let mut due = Vec::new();
        self.ledgers[server].clone().sweep(Shard::FIRST, at, &mut due);
        !due.is_empty()
    }

    fn write_behind(&mut self, server: usize, flaw: Option<Flaw>) {
        let mut due = Vec::new();
        self.ledgers[server].sweep(Shard::FIRST, self.now, &mut due);
        if let Some(mut load) =
            due.pop().and_then(|handle| self.ledgers[server].touch_to_write(handle))
        {
            if flaw == Some(Flaw::PaysWithThePresentTime) {
                load.touch.iter_mut().for_each(|touch| touch.now = self.now);
            }
            self.calls.push(Call { server, load, read: None, reply: None });
        }
    }

    fn advance(&mut self, index: usize, flaw: Option<Flaw>) {
        let mut call = self.calls.remove(index);
        let ledger = &mut self.ledgers[call.server];
        match (call.reply.take(), &mut call.read) {
            (None, _) => {
                call.load
                    .touch
                    .iter()
                    .zip(&mut self.record)
                    .for_each(|(t, record)| t.apply(record));
                call.reply = Some(self.record.clone());
            }
            (Some(record), None) => {
                let record = record.filter(|_| flaw != Some(Flaw::IgnoresTheNewGuard));
                ledger.touch_written(&call.load, record.as_ref());
                return;
            }
            (Some(record), Some(read)) => {
                match read.relay.resume(ledger, Reply::Loaded(record), self.now) {
                    Step::Run(Command::Load(load)) => call.load = load,
                    Step::Done(Reply::Loaded(record)) => return self.answered(read, record),
                    _ => unreachable!(),
                }
            }
        }
        self.calls.insert(index, call);
    }

    /// With another guard, the lookup goes on to touch again, which is another read.
    fn answered(&mut self, read: &Read, record: Option<Record>) {
        let Touch { guard, now, .. } = read.touch;
        let Some(record) = record.filter(|r| r.guard == guard && now < r.expires()) else { return };
        self.admitted = self.admitted.max(now);
        if read.after_logout {
            self.broken = Some("ACT-1: a request was admitted after the logout");
        } else if record.active < now {
            self.broken = Some("ACT-4: a reply lacks its own touch");
        }
    }

    fn verdict(&self) -> Option<Broken> {
        let Some(record) = &self.record else { return self.broken };
        let mut shown = record.clone();
        self.ledgers.iter().for_each(|ledger| ledger.correct(&mut shown));
        let forgiven = if self.died { RESOLUTION } else { Duration::ZERO };
        let rules = [
            (record.active + RESOLUTION > self.admitted, "ACT-2: the store is a resolution behind"),
            (
                shown.active <= self.sent,
                "ACT-3: a session lives longer than its last request allows",
            ),
            (
                self.died || shown.active >= self.admitted,
                "ACT-3: activity is neither stored nor put off",
            ),
            (
                self.now < record.expires() || self.admitted + (IDLE - forgiven) <= self.now,
                "ACT-3: a session ended within its idle time",
            ),
        ];
        self.broken.or(rules.into_iter().find(|(holds, _)| !holds).map(|(_, broken)| broken))
    }
}

impl TwoServers {
    /// The rule that is broken in `state`, if any.
    pub fn verdict(&self, state: &Estate) -> Option<&'static str> {
        state.verdict()
    }
}

impl Model for TwoServers {
    type State = Estate;
    type Action = Move;

    fn init_states(&self) -> Vec<Estate> {
        let (now, mut record) = (Timestamp::default() + IDLE, Record::new(handle()));
        (record.guard, record.active, record.idle) = ([1; 16], now, IDLE);
        record.until = now + 100 * IDLE;
        let mut ledgers = [ledger(), ledger()];
        let mut estate = |server: Option<usize>| {
            let left = Left { reads: self.reads, waits: self.waits, changes: 1, faults: 1 };
            let (record, calls) = (Some(record.clone()), Vec::new());
            let mut estate = Estate {
                now,
                record,
                ledgers: ledgers.clone(),
                calls,
                admitted: now,
                sent: now,
                died: false,
                left,
                broken: None,
            };
            server.into_iter().for_each(|server| estate.read(server));
            while !estate.calls.is_empty() {
                estate.advance(0, None);
            }
            ledgers = estate.ledgers.clone();
            estate
        };
        // Neither server, one, or both have seen the session.
        vec![estate(None), estate(Some(0)), estate(Some(1))]
    }

    fn actions(&self, state: &Estate, moves: &mut Vec<Move>) {
        let left = state.left;
        for server in 0..2 {
            let is_writing = state.calls.iter().any(|c| c.server == server && c.read.is_none());
            moves.extend((left.reads > 0).then_some(Move::Read(server)));
            moves.extend((!is_writing).then_some(Move::WriteBehind(server)));
            moves.extend((left.faults > 0).then_some(Move::Die(server)));
        }
        for index in 0..state.calls.len() {
            moves.push(Move::Advance(index));
            moves.extend((left.faults > 0).then_some(Move::Fail(index)));
        }
        let settled = state.calls.is_empty() && !(0..2).any(|n| state.due(n, state.now + IDLE));
        if left.waits > 0 {
            moves.extend(
                WAITS.into_iter().filter(|wait| settled || *wait < IDLE / 2).map(Move::Wait),
            );
        }
        if left.changes > 0 {
            moves.extend([Move::ChangeGuard, Move::Logout]);
        }
    }

    fn next_state(&self, state: &Estate, step: Move) -> Option<Estate> {
        let mut next = state.clone();
        match step {
            Move::Read(server) => {
                next.left.reads -= 1;
                next.read(server);
            }
            Move::WriteBehind(server) => next.write_behind(server, self.flaw),
            Move::Advance(index) => next.advance(index, self.flaw),
            Move::Fail(index) => {
                next.left.faults -= 1;
                next.calls.remove(index);
            }
            Move::Die(server) => {
                next.left.faults -= 1;
                next.calls.retain(|call| call.server != server);
                (next.ledgers[server], next.died) = (ledger(), true);
            }
            Move::Wait(duration) => {
                (next.left.waits, next.now) = (next.left.waits - 1, next.now + duration)
            }
            Move::ChangeGuard => (next.left.changes, next.record.as_mut()?.guard) = (0, [2; 16]),
            Move::Logout => (next.left.changes, next.record) = (0, None),
        }
        next.calls.sort_by_key(|call| (call.server, call.read.as_ref().map(|read| read.touch.now)));
        Some(next)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("rules", |model: &Self, state| model.verdict(state).is_none())]
    }
}
