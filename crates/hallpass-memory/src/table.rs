//! The records, their indexes, and making room among them.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use hallpass::store::{
    Commit, Committed, Handle, Load, Owner, Record, Scanned, StoreError, Timestamp, Write, Written,
};

use crate::slots::Slots;

/// The sweeper lets go of the lock after looking at this many records.
const SWEEP_BATCH: usize = 1000;
const BRIEF: Duration = Duration::from_secs(86_400);

/// Handles by when they expire at the earliest. Touches do not reorder it; readers catch up.
type Queue = BTreeSet<(Timestamp, Handle)>;

pub(crate) struct Table {
    slots: Slots<Box<Slot>>,
    owned: HashMap<Owner, Vec<Handle>>,
    evictable: Queue,
    /// Sealed records that last for moments. One client can make any number of them.
    brief: Queue,
    protected: Queue,
    bytes: usize,
    protected_bytes: usize,
    max_records: usize,
    max_bytes: usize,
    /// The time that the latest command carried.
    reading: Option<Timestamp>,
}

struct Slot {
    record: Record,
    recent_writes: Vec<u64>,
    queued_at: Timestamp,
}

impl Table {
    pub(crate) fn new(max_records: usize, max_bytes: usize) -> Self {
        Self {
            slots: Slots::new(),
            owned: HashMap::new(),
            evictable: Queue::new(),
            brief: Queue::new(),
            protected: Queue::new(),
            bytes: 0,
            protected_bytes: 0,
            max_records,
            max_bytes,
            reading: None,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.slots.len()
    }

    pub(crate) fn take_reading(&mut self) -> Option<Timestamp> {
        self.reading.take()
    }

    pub(crate) fn load(&mut self, load: Load) -> Option<Record> {
        let record = &mut self.slots.get_mut(&load.handle)?.record;
        if let Some(touch) = load.touch {
            self.reading = Some(touch.now);
            touch.apply(record);
        }
        Some(if load.data { record.clone() } else { record.without_data() })
    }

    pub(crate) fn write(&mut self, write: &Write) -> Result<Written, StoreError> {
        let Some(slot) = self.slots.get(&write.handle) else { return Ok(Written::Gone) };
        let (mut record, mut recent_writes) = (slot.record.clone(), slot.recent_writes.clone());
        let before = size(&record);
        let written = write.apply(&mut record, &mut recent_writes);
        if written == Written::Applied {
            self.make_room(0, size(&record).saturating_sub(before), &[write.handle], write.now)?;
            self.remove(write.handle);
            self.insert(record, recent_writes);
        }
        Ok(written)
    }

    pub(crate) fn commit(&mut self, commit: Commit) -> Result<Committed, StoreError> {
        self.reading = Some(commit.now);
        let owned = commit.limit.map_or(0, |(owner, _)| self.handles_of(owner).len());
        let stored = |handle: &Handle| self.slots.get(handle).map(|slot| &slot.record);
        if let Some(refusal) = commit.refusal(stored, owned) {
            return Ok(refusal);
        }
        // Only creation asks for room, so that a full store still renews and signs out.
        if let Some(record) = commit.create.as_ref().filter(|_| !commit.even_if_full) {
            let frees = commit.deletes.iter().any(|delete| stored(&delete.handle).is_some());
            let named: Vec<Handle> = commit.handles().collect();
            self.make_room(usize::from(!frees), size(record), &named, commit.now)?;
        }
        for update in &commit.updates {
            if let Some(mut slot) = self.remove(update.record.handle) {
                update.apply(&mut slot.record);
                self.insert(slot.record, slot.recent_writes);
            }
        }
        let deleted = commit.deletes.iter().filter_map(|delete| self.remove(delete.handle));
        let removed = deleted.map(|slot| slot.record.handle).collect();
        if let Some(record) = commit.create {
            self.insert(record, Vec::new());
        }
        Ok(Committed::Applied(removed))
    }

    pub(crate) fn list(&self, owner: Owner) -> Vec<Record> {
        let slots = self.handles_of(owner).iter().filter_map(|handle| self.slots.get(handle));
        slots.map(|slot| slot.record.without_data()).collect()
    }

    pub(crate) fn scan(&self, from: Handle) -> Scanned {
        let (slots, next) = self.slots.step(from);
        Scanned::new(slots.iter().map(|slot| slot.record.without_data()).collect(), next)
    }

    /// Drops a batch of expired records, and says whether more may be due.
    pub(crate) fn drop_expired(&mut self, now: Timestamp) -> bool {
        let due = |queue: &Queue| queue.first().filter(|(at, _)| *at <= now).map(|(_, h)| *h);
        for _ in 0..SWEEP_BATCH {
            let Some(handle) =
                [&self.evictable, &self.brief, &self.protected].into_iter().find_map(due)
            else {
                return false;
            };
            self.requeue_if(handle, |slot| now < slot.record.expires());
        }
        true
    }

    fn make_room(
        &mut self,
        records: usize,
        bytes: usize,
        spared: &[Handle],
        now: Timestamp,
    ) -> Result<(), StoreError> {
        let fits = |table: &Self| {
            (records == 0 || table.len() + records <= table.max_records)
                && (bytes == 0 || table.bytes + bytes <= table.max_bytes)
        };
        while !fits(self) && self.drop_expired(now) {}
        let could_fit = self.protected_bytes + bytes <= self.max_bytes;
        while !fits(self) {
            let victim = self
                .evictable
                .iter()
                .chain(&self.brief)
                .find(|(_, handle)| !spared.contains(handle));
            let Some(&(_, handle)) = victim.filter(|_| could_fit) else {
                return Err("the memory store is full: see `MemoryStore::with_capacity`".into());
            };
            self.requeue_if(handle, |slot| slot.queued_at < slot.record.expires());
        }
        Ok(())
    }

    /// Removes a record, or moves it to its true place in the queue if it is to `stay`.
    fn requeue_if(&mut self, handle: Handle, stay: impl Fn(&Slot) -> bool) {
        if let Some(slot) = self.remove(handle).filter(stay) {
            self.insert(slot.record, slot.recent_writes);
        }
    }

    fn insert(&mut self, record: Record, recent_writes: Vec<u64>) {
        let (handle, queued_at) = (record.handle, record.expires());
        self.bytes += size(&record);
        self.protected_bytes += if is_protected(&record) { size(&record) } else { 0 };
        self.queue_of(&record).insert((queued_at, handle));
        if let Some(owner) = record.owner {
            self.owned.entry(owner).or_default().push(handle);
        }
        self.slots.insert(handle, Box::new(Slot { record, recent_writes, queued_at }));
    }

    fn remove(&mut self, handle: Handle) -> Option<Slot> {
        let slot = *self.slots.remove(&handle)?;
        self.bytes -= size(&slot.record);
        self.protected_bytes -= if is_protected(&slot.record) { size(&slot.record) } else { 0 };
        self.queue_of(&slot.record).remove(&(slot.queued_at, handle));
        if let Some(owner) = slot.record.owner
            && let Some(handles) = self.owned.get_mut(&owner)
        {
            handles.retain(|other| *other != handle);
            if handles.is_empty() {
                self.owned.remove(&owner);
            }
        }
        Some(slot)
    }

    fn handles_of(&self, owner: Owner) -> &[Handle] {
        self.owned.get(&owner).map_or(&[], Vec::as_slice)
    }

    fn queue_of(&mut self, record: &Record) -> &mut Queue {
        match (is_protected(record), record.sealed) {
            (true, _) => &mut self.protected,
            (false, true) => &mut self.brief,
            (false, false) => &mut self.evictable,
        }
    }
}

/// A sealed record that lasts for days keeps an old library's cookie dead.
fn is_protected(record: &Record) -> bool {
    record.owner.is_some() || (record.sealed && record.idle > BRIEF)
}

fn size(record: &Record) -> usize {
    record.body.len() + record.data.as_bytes().len()
}
