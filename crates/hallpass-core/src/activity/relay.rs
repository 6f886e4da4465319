//! Passing one command to the store, in the steps that `docs/spec/activity.md` lists.

use alloc::boxed::Box;

use crate::activity::fallback::Fallback;
use crate::activity::ledger::{HeldUp, Ledger};
use crate::formats::clock::Timestamp;
use crate::formats::names::Handle;
use crate::ops::operation::Step;
use crate::store::command::{Command, Reply};
use crate::store::load::{Load, Touch};
use crate::store::record::Record;

/// One command on its way to the store and back. Nearly always that is one call.
///
/// When a call fails, drop it, and try its [`fallback`](Self::fallback) if it has one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Relay(Awaits);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Awaits {
    /// 1. Write what is urgent.
    Urgent { urgent: Load, then: Box<Command> },
    /// 2. Read without the touch.
    Read { load: Load, touch: Touch },
    /// 3. Send the command as it is.
    Reply { fallback: Option<Fallback> },
}

impl Relay {
    /// Starts on an operation's `command`, and gives the first call to make.
    pub fn start(ledger: &Ledger, command: Command, now: Timestamp) -> (Self, Command) {
        if let Some(urgent) = urgent_touch(ledger, &command, now) {
            return (Self(Awaits::Urgent { urgent, then: command.into() }), Command::Load(urgent));
        }
        match command {
            Command::Load(load @ Load { touch: Some(touch), .. })
                if ledger.can_put_off(load.handle, now.max(touch.now)) =>
            {
                (Self(Awaits::Read { load, touch }), Command::Load(Load { touch: None, ..load }))
            }
            _ => (Self(Awaits::Reply { fallback: Fallback::of(ledger, &command) }), command),
        }
    }

    /// What can be done instead, if the last call fails or is slow.
    pub fn fallback(&self) -> Option<Fallback> {
        if let Awaits::Reply { fallback } = self.0 { fallback } else { None }
    }

    /// Takes the reply to the last call, and gives the next call or the operation's reply.
    pub fn resume(&mut self, ledger: &mut Ledger, mut reply: Reply, now: Timestamp) -> Step<Reply> {
        let awaited = core::mem::replace(&mut self.0, Awaits::Reply { fallback: None });
        match (awaited, &mut reply) {
            (Awaits::Urgent { urgent, then }, Reply::Loaded(record)) => {
                ledger.touch_written(&urgent, record.as_ref());
                let call;
                (*self, call) = Self::start(ledger, *then, now);
                return Step::Run(call);
            }
            (Awaits::Read { load, touch }, Reply::Loaded(Some(record))) => {
                let is_put_off = ledger.put_off(record, touch, now);
                if !is_put_off {
                    let call = Command::Load(load);
                    self.0 = Awaits::Reply { fallback: Fallback::of(ledger, &call) };
                    return Step::Run(call);
                }
            }
            // Of all loads, only one with a touch has a fallback.
            (Awaits::Reply { fallback: Some(_) }, Reply::Loaded(Some(record))) => {
                ledger.learn(record);
                ledger.set_held_up(record.handle, HeldUp::Nothing);
            }
            _ => {}
        }
        // 4. Show what is unwritten.
        for_each_record(&mut reply, |record| ledger.correct(record));
        Step::Done(reply)
    }
}

/// A scan needs none: it takes a record whatever its activity.
fn urgent_touch(ledger: &Ledger, command: &Command, now: Timestamp) -> Option<Load> {
    let on = |shard| ledger.urgent(shard, None, now);
    let of = |handle: Handle| ledger.urgent(handle.shard(), Some(handle), now);
    match command {
        Command::Load(load) => of(load.handle),
        Command::LoadMany(loads) => loads.iter().find_map(|load| of(load.handle)),
        Command::Write(write) => on(write.handle.shard()),
        Command::Commit(commit) if commit.can_wait => commit.handles().find_map(of),
        Command::Commit(commit) => on(commit.shard),
        Command::List(owner) => on(owner.shard()),
        Command::Scan(_) | Command::Time(_) | Command::Pause(_) => None,
    }
}

fn for_each_record(reply: &mut Reply, visit: impl FnMut(&mut Record)) {
    match reply {
        Reply::Loaded(record) => record.iter_mut().for_each(visit),
        Reply::LoadedMany(records) => records.iter_mut().flatten().for_each(visit),
        Reply::Listed(records) => records.iter_mut().for_each(visit),
        Reply::Scanned(scanned) => scanned.records.iter_mut().for_each(visit),
        _ => {}
    }
}
