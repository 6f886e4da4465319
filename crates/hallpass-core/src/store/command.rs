//! Every command, and the reply to each.

use alloc::vec::Vec;

use crate::formats::names::{Owner, Shard};
use crate::store::commit::{Commit, Committed};
use crate::store::load::Load;
use crate::store::purge::{Purge, Scanned};
use crate::store::record::Record;
use crate::store::write::{Write, Written};

/// An effect that the core wants run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Command {
    /// Answer with [`Reply::Loaded`].
    Load(Load),
    /// Run these side by side, and answer with [`Reply::LoadedMany`] in the same order.
    LoadMany(Vec<Load>),
    /// Answer with [`Reply::Written`].
    Write(Write),
    /// Answer with [`Reply::Committed`].
    Commit(Commit),
    /// Answer with [`Reply::Listed`]: every record that this owner had at one moment, as it was
    /// then or later, with or without its data.
    List(Owner),
    /// Answer with [`Reply::Purged`].
    Purge(Purge),
    /// Read every record of this shard, and of as many following shards as fit well within the
    /// store deadline. Answer with [`Reply::Scanned`].
    Scan(Shard),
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
    /// The records removed, or `None` if the one to keep was not the owner's.
    Purged(Option<Vec<Record>>),
    /// What was found, and where to go on.
    Scanned(Scanned),
    /// The commit can wait, and may or may not have been applied. Only a
    /// [`Fallback`](crate::activity::Fallback) says this, and never a store.
    Postponed,
}
