//! The store contract over a plain map. Expired records stay, which is the harder case.

use std::collections::BTreeMap;

use hallpass_core::Handle;
use hallpass_core::store::{
    Command, Committed, Load, Owner, Record, Reply, Scanned, Shard, Written,
};

/// Records, each with the ids of its latest writes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Table(pub BTreeMap<Handle, (Record, Vec<u64>)>);

impl Table {
    /// The record under `handle`.
    pub fn get(&self, handle: &Handle) -> Option<&Record> {
        self.0.get(handle).map(|(record, _)| record)
    }

    /// Runs one command atomically.
    pub fn run(&mut self, command: &Command) -> Reply {
        match command {
            Command::Load(load) => Reply::Loaded(self.load(load)),
            Command::LoadMany(loads) => {
                Reply::LoadedMany(loads.iter().map(|l| self.load(l)).collect())
            }
            Command::Write(write) => Reply::Written(match self.0.get_mut(&write.handle) {
                Some((record, recent)) => write.apply(record, recent),
                None => Written::Gone,
            }),
            Command::Commit(commit) => {
                assert!(commit.handles().all(|handle| handle.shard() == commit.shard));
                let owner = commit.create.as_ref().and_then(|record| record.owner);
                let owned = owner.map_or(0, |owner| self.owned(owner).len());
                if let Some(refusal) = commit.refusal(|handle| self.get(handle), owned) {
                    return Reply::Committed(refusal);
                }
                for update in &commit.updates {
                    update.apply(&mut self.0.get_mut(&update.record.handle).unwrap().0);
                }
                self.0.extend(
                    commit.create.iter().map(|new| (new.handle, (new.clone(), Vec::new()))),
                );
                let deleted = commit.deletes.iter().map(|delete| delete.handle);
                Reply::Committed(Committed::Applied(
                    deleted.filter(|h| self.0.remove(h).is_some()).collect(),
                ))
            }
            Command::List(owner) => Reply::Listed(self.owned(*owner)),
            Command::Purge(purge) => {
                let owns =
                    |keep| self.get(&keep).is_some_and(|record| record.owner == Some(purge.owner));
                Reply::Purged(purge.keep.is_none_or(owns).then(|| {
                    self.remove(|record| {
                        record.owner == Some(purge.owner) && Some(record.handle) != purge.keep
                    })
                }))
            }
            Command::Scan(from) => {
                let next = Shard::new(from.number() + Shard::COUNT / 2);
                let records = self.0.values().map(|(record, _)| record.without_data());
                let span = |shard| *from <= shard && next.is_none_or(|next| shard < next);
                Reply::Scanned(Scanned::new(
                    records.filter(|r| span(r.handle.shard())).collect(),
                    next,
                ))
            }
        }
    }

    fn load(&mut self, load: &Load) -> Option<Record> {
        let (record, _) = self.0.get_mut(&load.handle)?;
        load.touch.iter().for_each(|touch| touch.apply(record));
        Some(if load.data { record.clone() } else { record.without_data() })
    }

    fn owned(&self, owner: Owner) -> Vec<Record> {
        let records = self.0.values().map(|(record, _)| record);
        records.filter(|record| record.owner == Some(owner)).map(Record::without_data).collect()
    }

    fn remove(&mut self, doomed: impl Fn(&Record) -> bool) -> Vec<Record> {
        self.0
            .extract_if(.., |_, (record, _)| doomed(record))
            .map(|(_, (record, _))| record)
            .collect()
    }
}
