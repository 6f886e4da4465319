//! A browser's several sessions without a user.
//!
//! Tabs that each make a first write each start one. A request that brings several sees their keys
//! together, and only a login folds them. The oldest is its session, and the rest are its companions.
//! During a pending login all are companions: they are not read, but keep up with its writes.

use alloc::vec::Vec;
use core::mem;

use crate::exchange::state::{Exchange, Live, Standing};
use crate::formats::clock::Timestamp;
use crate::formats::data::{Change, Data};
use crate::formats::names::Handle;
use crate::machine::Entry;
use crate::policy::Policy;
use crate::store::load::{Load, Touch};

/// A companion's activity may lag by this part of its idle time, which spares most requests a call.
const PARTS_OF_IDLE: u32 = 100;

impl Entry {
    /// The order in which visitors' sessions are read.
    pub(crate) fn seniority(&self) -> (Timestamp, Handle) {
        (self.body.started, self.record.handle)
    }
}

impl Exchange {
    /// The request's sessions, its own first.
    pub(crate) fn sessions(&self) -> impl Iterator<Item = &Live> {
        self.live().into_iter().flat_map(|own| [own].into_iter().chain(&self.companions))
    }

    pub(crate) fn session(&self, handle: Handle) -> Option<&Live> {
        self.sessions().find(|live| live.entry.record.handle == handle)
    }

    pub(crate) fn session_mut(&mut self, handle: Handle) -> Option<&mut Live> {
        let Standing::Live(own) = &mut self.standing else { return None };
        [own].into_iter().chain(&mut self.companions).find(|it| it.entry.record.handle == handle)
    }

    /// Whether `stored` is one of its sessions, and still in the same epoch.
    pub(crate) fn has_epoch_of(&self, stored: &Entry) -> bool {
        self.sessions().any(|live| live.entry.epoch() == stored.epoch())
    }

    /// The keys of all its sessions, if it is a visitor's request and has several.
    pub(crate) fn joint_data(&self) -> Option<Data> {
        self.live().filter(|own| own.entry.body.user.is_none() && !self.companions.is_empty())?;
        Some(Data::joint(self.sessions().map(|live| &live.entry.record.data), |_, _| true))
    }

    /// The session that takes `changes`, and then the others that have any of their keys.
    pub(crate) fn holders_of(&self, changes: &[Change]) -> Vec<Handle> {
        let has_one = |live: &&Live| {
            let Entry { body, record } = &*live.entry;
            body.user.is_some() || changes.iter().any(|(key, _)| record.data.get(key).is_some())
        };
        let mut holders: Vec<&Live> = self.sessions().filter(has_one).collect();
        holders.extend(self.live().filter(|_| holders.is_empty()));
        holders.iter().map(|live| live.entry.record.handle).collect()
    }

    /// The next load that keeps a companion alive, if one needs that.
    pub(crate) fn touch_companion(&mut self, policy: &Policy, now: Timestamp) -> Option<Load> {
        let mut records = self.companions.iter_mut().map(|live| &mut live.entry.record);
        let stale = records.find(|record| {
            let lag = policy.settings.activity_resolution.min(record.idle / PARTS_OF_IDLE);
            !record.sealed && record.active + lag < now
        })?;
        stale.active = now;
        let touch = Some(Touch::new(stale.guard, now));
        Some(Load { touch, data: false, ..Load::new(stale.handle) })
    }

    /// For a rotation, which replaces each of a visitor's tokens in turn: makes one that the request
    /// came with its session, or else the oldest again. Says whether there was such a one.
    pub(crate) fn turn_to_unreplaced(&mut self) -> bool {
        let Standing::Live(own) = &mut self.standing else { return false };
        let is_old = |live: &&mut Live| self.arrival.tokens.contains(&live.token);
        if own.entry.body.user.is_some() {
            return false;
        }
        if let Some(next) = self.companions.iter_mut().find(is_old) {
            mem::swap(own, next);
            return true;
        }
        self.companions.push(own.clone());
        self.companions.sort_by_key(|live| live.entry.seniority());
        *own = self.companions.remove(0);
        false
    }

    /// Before a pending login takes the request over: the visitor's sessions go on beside it.
    pub(crate) fn keep_visitors(&mut self, policy: &Policy) {
        let is_kept = |it: &&Live| it.entry.body.user.is_none() && !it.entry.record.sealed;
        let kept: Vec<Live> = self.sessions().filter(is_kept).cloned().collect();
        kept.iter().for_each(|live| self.give_own_cookie(policy, live));
        self.companions = kept;
    }

    /// After a login or a logout has ended them.
    pub(crate) fn end_visitors(&mut self) {
        (self.companions, self.handout.visitors) = (Vec::new(), Vec::new());
        self.handout.ends_visitors = true;
    }
}
