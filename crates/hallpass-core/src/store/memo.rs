//! What a commit ends, for its server to remember in case the store forgets.

use alloc::boxed::Box;
use core::time::Duration;

use crate::formats::clock::Timestamp;
use crate::formats::digest::Digest;
use crate::formats::names::{Handle, Realm};
use crate::store::record::Record;

/// Which login, series and roles a live record holds, or which state of a long note.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tenure {
    pub(crate) handle: Handle,
    /// The verifier, or 16 zero bytes while the series is the token's id.
    pub(crate) series: Digest,
    pub(crate) started: Timestamp,
    pub(crate) realm: Option<Realm>,
    /// Grows each time that the record is changed in a way that a memo may stand for.
    pub(crate) version: u64,
    pub(crate) is_note: bool,
}

/// One thing that must stay true once its commit has been applied. No store sees it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Memo {
    pub(crate) fact: Fact,
    /// As a record's: they say how long a copy that the store brings back could last.
    pub(crate) idle: Duration,
    pub(crate) until: Timestamp,
    pub(crate) source: Source,
}

/// Each has its own room in a journal, so that no flood of one pushes another's memos out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    User,
    Adoption,
    Visitor,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fact {
    Ended(Tenure),
    Replaced(Tenure),
    /// This version has lost something that it granted, and so have the earlier ones.
    Superseded(Tenure),
    /// This note keeps someone from being signed in.
    Noted(Box<Record>),
    /// Every session of the realm that started before then has ended.
    Everyone {
        realm: Option<Realm>,
        before: Timestamp,
    },
}

impl Tenure {
    pub(crate) fn of_note(note: &Record) -> Self {
        let (series, started, realm) = Default::default();
        let (handle, version) = (note.handle, note.active.as_micros());
        Self { handle, series, started, realm, version, is_note: true }
    }
}

impl Memo {
    pub(crate) fn of_superseded(note: &Record) -> Self {
        Self { fact: Fact::Superseded(Tenure::of_note(note)), ..Self::of_note(note) }
    }

    pub(crate) fn of_note(note: &Record) -> Self {
        let fact = Fact::Noted(note.clone().into());
        Self { fact, idle: note.idle, until: note.until, source: Source::User }
    }
}
