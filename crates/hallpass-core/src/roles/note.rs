//! The note of the roles that the app has set, for the logins that were under way.

use alloc::string::String;
use alloc::vec::Vec;

use crate::formats::clock::{MAX_SKEW, Timestamp};
use crate::formats::digest::Digest;
use crate::formats::names::Owner;
use crate::formats::note::Note;
use crate::formats::wire::{Reader, Writer};
use crate::ops::operation::Context;
use crate::ops::user_note::UserNote;
use crate::store::record::Record;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RolesNote {
    /// By the store's clock.
    pub(crate) at: Timestamp,
    pub(super) caller: Digest,
    pub(crate) roles: Vec<String>,
}

impl RolesNote {
    pub(crate) fn of(user: Owner) -> UserNote {
        UserNote { kind: Note::ROLES, user }
    }

    /// One that cannot be read may have taken any role away.
    pub(crate) fn read(cx: &Context<'_>, user: Owner, record: &Record) -> Option<Self> {
        let unreadable = Self { at: record.active, caller: [0; 16], roles: Vec::new() };
        (cx.now < record.expires()).then(|| Self::decode(cx, user, record).unwrap_or(unreadable))
    }

    pub(super) fn decode(cx: &Context<'_>, user: Owner, record: &Record) -> Option<Self> {
        let mut input = Reader(Self::of(user).contents(record, cx.now)?);
        let (at, caller) = (input.time()?, input.array()?);
        Some(Self { at, caller, roles: input.list(|it| it.text().map(String::from))? })
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        let mut out = Writer(Vec::new());
        out.time(self.at);
        out.raw(&self.caller);
        out.list(&self.roles, |out, role| out.bytes(role.as_bytes()));
        out.0
    }

    /// Whether it may have come after a login by `caller` that arrived at `since`.
    pub(crate) fn may_overtake(&self, since: Timestamp, caller: Digest) -> bool {
        since < self.at + MAX_SKEW && (caller != self.caller || caller == [0; 16])
    }
}
