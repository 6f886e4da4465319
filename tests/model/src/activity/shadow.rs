//! A [`World`], beside a second store that gets the same commands through a ledger.

use std::cell::RefCell;

use hallpass_core::activity::{Ledger, Relay};
use hallpass_core::ops::Step;
use hallpass_core::store::{Command, Reply, Shard};
use hallpass_core::{Handle, Policy};

use crate::oracle::Broken;
use crate::table::Table;
use crate::world::{Event, Fate, World};

/// Every reply through the ledger must equal the world's, whose invariants are checked as ever.
pub struct Shadowed {
    world: World,
    table: Table,
    ledger: Ledger,
    /// How many loads had their touch taken off.
    pub spared: usize,
}

impl Shadowed {
    /// With room for `notes` sessions.
    pub fn new(policy: &Policy, notes: usize) -> Self {
        let ledger = Ledger::with_room(policy.settings(), 1, notes);
        Self { world: World::default(), table: Table::default(), ledger, spared: 0 }
    }

    /// Lets `event` happen on both sides. Nothing is written behind as time passes, which is the
    /// worst that a clock can do, except before the store drops its expired records.
    pub fn apply(&mut self, policy: &Policy, event: Event) -> Result<(), Broken> {
        let (mut direct, sent) = (self.world.table.clone(), RefCell::new(None));
        self.world.apply_with(policy, event, |command| *sent.borrow_mut() = Some(command.clone()));
        if let Some(command) = sent.into_inner() {
            for _ in 0..if matches!(event, Event::Call(_, Fate::Repeated)) { 2 } else { 1 } {
                if self.relay(command.clone()) != direct.run(&command) {
                    return Err("ACT-4: a reply differs");
                }
                // A touch lapses at a seal. That record's `until` alone ends it, whatever its `active`.
                for (handle, (sealed, _)) in self.table.0.iter_mut().filter(|(_, (r, _))| r.sealed)
                {
                    sealed.active = direct.get(handle).map_or(sealed.active, |same| same.active);
                }
            }
        }
        if event == Event::Sweep {
            let mut due = Vec::new();
            self.ledger.sweep(Shard::FIRST, self.world.now, &mut due);
            self.write(due);
            self.table.0.retain(|_, (record, _)| self.world.now < record.expires());
        }
        self.world.verdict(policy).map_or(Ok(()), Err)
    }

    /// Writes every touch, after which the two stores must be the same.
    pub fn flush(&mut self) -> Result<(), Broken> {
        self.write(self.ledger.unwritten_touches().collect());
        if self.table == self.world.table { Ok(()) } else { Err("ACT-5: the stores differ") }
    }

    fn write(&mut self, handles: Vec<Handle>) {
        for handle in handles {
            while let Some(load) = self.ledger.touch_to_write(handle) {
                let Reply::Loaded(record) = self.table.run(&Command::Load(load)) else { panic!() };
                self.ledger.touch_written(&load, record.as_ref());
            }
        }
    }

    fn relay(&mut self, command: Command) -> Reply {
        let touches = |command: &Command| matches!(command, Command::Load(l) if l.touch.is_some());
        let (asked, now) = (touches(&command), self.world.now);
        let (mut relay, mut call) = Relay::start(&self.ledger, command, now);
        loop {
            match relay.resume(&mut self.ledger, self.table.run(&call), now) {
                Step::Run(next) => call = next,
                Step::Done(reply) => {
                    self.spared += usize::from(asked && !touches(&call));
                    return reply;
                }
            }
        }
    }
}
