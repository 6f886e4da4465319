//! Making the memos of a commit, and what each covers.

use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use crate::formats::clock::{MAX_SKEW, Timestamp};
use crate::machine::Entry;
use crate::ops::operation::Context;
use crate::store::command::Command;
use crate::store::memo::{Fact, Memo, Source, Tenure};

/// Takes the memos off `command`, before it is sent.
pub fn take_memos(command: &mut Command) -> Vec<Memo> {
    if let Command::Commit(commit) = command { mem::take(&mut commit.memos) } else { Vec::new() }
}

impl Entry {
    /// The memo of this live session's end.
    pub(crate) fn memo_of_end(&self) -> Memo {
        self.memo(Fact::Ended)
    }

    /// The memo of its series' replacement.
    pub(crate) fn memo_of_replacement(&self) -> Memo {
        self.memo(Fact::Replaced)
    }

    pub(crate) fn tenure(&self) -> Tenure {
        let (handle, started, fields) = (self.record.handle, self.body.started, &self.body.fields);
        let series = fields.series.map(|series| series.verifier).unwrap_or_default();
        let version = fields.grants.as_ref().map_or(0, |grants| grants.changes.into());
        Tenure { handle, series, started, realm: fields.realm, version, is_note: false }
    }

    pub(crate) fn memo(&self, fact: fn(Tenure) -> Fact) -> Memo {
        let (idle, until) = (self.record.idle, self.record.until);
        let source = if self.body.user.is_some() { Source::User } else { Source::Visitor };
        Memo { fact: fact(self.tenure()), idle, until, source }
    }
}

impl Context<'_> {
    /// The memo that the realm's sessions from `before` have ended, of which some had this `idle`.
    pub(crate) fn memo_of_everyone(&self, before: Timestamp, idle: Duration) -> Memo {
        // An earlier attempt may have ended most of them.
        let settings = &self.policy.settings;
        let usual = [settings.anonymous, settings.pending, settings.signed_in, settings.remembered];
        let idle = usual.iter().fold(idle, |longest, lifetime| longest.max(lifetime.idle));
        let fact = Fact::Everyone { realm: self.realm(), before };
        Memo { fact, idle, until: self.now + idle, source: Source::User }
    }
}

impl Fact {
    /// Whether a live record that shows `found` is one that this, learned at `at`, has ended.
    pub(crate) fn covers(&self, at: Timestamp, found: &Tenure) -> bool {
        match self {
            Self::Superseded(it) => {
                *it == Tenure { version: it.version, ..*found } && found.version <= it.version
            }
            _ if found.is_note => false,
            // A later login may have the same handle, and on a clock that stands still the same start.
            Self::Ended(it) if it.started == found.started && it.started < at => true,
            // The user had logged in again since, in the same record.
            Self::Ended(it) if found.started + MAX_SKEW < it.started => true,
            Self::Ended(it) | Self::Replaced(it) => it.series == found.series,
            Self::Noted(_) => false,
            Self::Everyone { realm, before } => *realm == found.realm && found.started < *before,
        }
    }
}
