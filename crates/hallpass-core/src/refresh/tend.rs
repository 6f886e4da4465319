//! What the holder of a lease does.

use alloc::vec::Vec;

use crate::exchange::state::ended;
use crate::formats::data::{Change, Data};
use crate::formats::keyspace::Keyspace;
use crate::formats::token::Entropy;
use crate::machine::{Entry, Found};
use crate::ops::operation::{Context, Operation, Outcome, Step, load, unexpected};
use crate::ops::write::{too_large, write_in};
use crate::refresh::lease::{Entered, Lease};
use crate::store::command::Reply;
use crate::store::write::{Write, Written};

/// Each read after the first follows another request's win, so this many means a flood.
const MAX_READS: u16 = 1000;

/// Extends a lease, or gives it up with or without a new value. It can be run again after a failure.
///
/// It results in the lease to go on with, and fails with 401 if no live session has it any more.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tend {
    lease: Lease,
    purpose: Purpose,
    write_id: u64,
    reads: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Purpose {
    Extend,
    Release,
    /// With the key and its new value.
    Store(Data),
}

impl Operation for Tend {
    type Output = Lease;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<Lease> {
        match reply {
            Some(Reply::Loaded(record)) => match cx.found(record) {
                Found::Live(entry) => self.change(cx, &entry),
                _ => Err(ended(cx.policy)),
            },
            Some(Reply::Written(Written::Applied)) => Ok(Step::Done(self.lease.clone())),
            Some(Reply::Written(Written::TooLarge)) => Err(too_large(cx.policy.settings.limits)),
            None | Some(Reply::Written(_)) => self.read(cx),
            Some(_) => unexpected(),
        }
    }
}

impl Tend {
    /// Keeps `lease` for a while longer.
    pub fn extend(lease: Lease, entropy: &Entropy) -> Self {
        Self { lease, purpose: Purpose::Extend, write_id: entropy.id(), reads: 0 }
    }

    /// Gives `lease` up, and leaves the value as it is.
    pub fn release(lease: Lease, entropy: &Entropy) -> Self {
        Self { purpose: Purpose::Release, ..Self::extend(lease, entropy) }
    }

    /// Gives `lease` up and stores `value`, unless the app has changed the key meanwhile.
    pub fn store(lease: Lease, value: &[u8], entropy: &Entropy) -> Self {
        let new = [(&*lease.key, value)].into_iter().collect();
        Self { purpose: Purpose::Store(new), ..Self::extend(lease, entropy) }
    }

    /// 1. Read the record.
    fn read(&mut self, cx: &mut Context<'_>) -> Outcome<Lease> {
        self.reads += 1;
        if self.reads > MAX_READS {
            return Err(cx.fail("a session kept changing while a refreshed value was being stored"));
        }
        load(self.lease.handle, true)
    }

    /// 2. Change it, if it has the lease or is in the epoch in which that was taken.
    fn change(&self, cx: &Context<'_>, entry: &Entry) -> Outcome<Lease> {
        let (Lease { key, id, old, epoch, space, .. }, record) = (&self.lease, &entry.record);
        let (data, name) = (space.view(&record.data), Entered::key(key));
        let is_held = Entered::of(&data, key).is_some_and(|it| it.id == *id);
        let result = if let Purpose::Store(new) = &self.purpose { new.get(key) } else { None };
        // An earlier attempt may have left the result in the lease's place.
        let is_ours = is_held
            || entry.epoch() == *epoch
            || result.is_some_and(|it| data.get(key) == Some(it));
        if !is_ours || ![Keyspace::Own, entry.keyspace()].contains(space) {
            return Err(ended(cx.policy));
        }
        let renewed = (self.purpose == Purpose::Extend).then(|| Entered::encode(*id, cx.now));
        let mut changes: Vec<Change> = Vec::from_iter(is_held.then(|| (name.clone(), renewed)));
        let mut expect = (name.clone(), data.get(&name).map(Vec::from));
        if result.is_some() && data.get(key) == old.as_deref() {
            changes.push((key.clone(), result.map(Vec::from)));
            expect = (key.clone(), old.clone());
        }
        if changes.is_empty() {
            return Ok(Step::Done(self.lease.clone()));
        }
        let write = Write::new(record.handle, self.write_id, cx.now, changes);
        let write = Write { revision: Some(record.revision), expect: Some(expect), ..write };
        write_in(cx, *space, &record.data, write)
    }
}
