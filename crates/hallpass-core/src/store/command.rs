//! Every command, and the reply to each.

use alloc::vec::Vec;
use core::time::Duration;

use crate::formats::clock::Timestamp;
use crate::formats::names::{Handle, Owner, Shard};
use crate::store::commit::{Commit, Committed};
use crate::store::load::Load;
use crate::store::record::Record;
use crate::store::scan::Scanned;
use crate::store::write::{Write, Written};

/// An effect that the core wants run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Command {
    /// Answer with [`Reply::Loaded`].
    Load(Load),
    /// Run these side by side, and answer with [`Reply::LoadedMany`] in the same order. All
    /// of them want the data, or none does.
    LoadMany(Vec<Load>),
    /// Answer with [`Reply::Written`].
    Write(Write),
    /// Answer with [`Reply::Committed`].
    Commit(Commit),
    /// Answer with [`Reply::Listed`]: every record that this owner had throughout, with or without
    /// its data.
    List(Owner),
    /// Read the records from this handle on, as far as fits well within the store deadline. Answer
    /// with [`Reply::Scanned`].
    Scan(Handle),
    /// Answer with [`Reply::Time`], by the clock of the server that holds this shard.
    Time(Shard),
    /// Call no store, and answer with [`Reply::Paused`] once this much time has passed.
    Pause(Duration),
}

/// The answer to a [`Command`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Reply {
    /// The record, if there is one.
    Loaded(Option<Record>),
    /// Each record, if there is one.
    LoadedMany(Vec<Option<Record>>),
    /// How the write went.
    Written(Written),
    /// How the commit went.
    Committed(Committed),
    /// The owner's records.
    Listed(Vec<Record>),
    /// What was found, and where to go on.
    Scanned(Scanned),
    /// The store's time, if it has a clock and will tell.
    Time(Option<Timestamp>),
    /// The pause is over.
    Paused,
    /// The commit can wait, and may or may not have been applied. Only a
    /// [`Fallback`](crate::activity::Fallback) says this, and never a store.
    Postponed,
}
