//! A map by handle that can be gone through a few shards at a time.

use std::collections::HashMap;

use hallpass::store::{Handle, SCAN_STEP, Shard};

pub(crate) struct Slots<T> {
    shards: Vec<HashMap<Handle, T>>,
    len: usize,
}

impl<T> Slots<T> {
    pub(crate) fn new() -> Self {
        Self { shards: Shard::FIRST.onwards().map(|_| HashMap::new()).collect(), len: 0 }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn get(&self, handle: &Handle) -> Option<&T> {
        self.shards.get(index(handle.shard()))?.get(handle)
    }

    pub(crate) fn get_mut(&mut self, handle: &Handle) -> Option<&mut T> {
        self.shards.get_mut(index(handle.shard()))?.get_mut(handle)
    }

    pub(crate) fn insert(&mut self, handle: Handle, value: T) {
        if let Some(shard) = self.shards.get_mut(index(handle.shard())) {
            self.len += usize::from(shard.insert(handle, value).is_none());
        }
    }

    pub(crate) fn remove(&mut self, handle: &Handle) -> Option<T> {
        let value = self.shards.get_mut(index(handle.shard()))?.remove(handle)?;
        self.len -= 1;
        Some(value)
    }

    /// The values from `from` to the end of some shard, and where the next one starts.
    pub(crate) fn step(&self, from: Handle) -> (Vec<&T>, Option<Handle>) {
        let (first, mut values) = (from.shard(), Vec::new());
        for (shard, map) in first.onwards().zip(self.shards.iter().skip(index(first))) {
            if values.len() >= SCAN_STEP {
                return (values, Some(Handle::new(shard, [0; 16])));
            }
            values.extend(map.iter().filter(|(handle, _)| from <= **handle).map(|(_, it)| it));
        }
        (values, None)
    }
}

fn index(shard: Shard) -> usize {
    shard.number().into()
}
