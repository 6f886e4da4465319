//! The store contract over a plain map. Expired records stay, which is the harder case.

use std::collections::{BTreeMap, BTreeSet};

use hallpass_core::Handle;
use hallpass_core::store::{
    Command, Committed, Load, MAX_COMMIT_RECORDS, Owner, Record, Reply, Scanned, Shard, Written,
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
                let named: BTreeSet<_> = commit.handles().collect();
                assert!(
                    named.len() == commit.handles().count() && named.len() <= MAX_COMMIT_RECORDS
                );
                let owned = commit.limit.map_or(0, |(owner, _)| self.owned(owner).len());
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
            Command::Time(_) => Reply::Time(None),
            Command::Pause(_) => Reply::Paused,
            Command::Scan(from) => {
                // It stops inside a shard, as a store may.
                let middle = Handle::new(Shard::new(Shard::COUNT / 2).unwrap(), [0x80; 16]);
                let next = Some(middle).filter(|middle| from < middle);
                let records = self.0.range(from..).map(|(_, (record, _))| record.without_data());
                let records = records.take_while(|it| next.is_none_or(|next| it.handle < next));
                Reply::Scanned(Scanned::new(records.collect(), next))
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
}
