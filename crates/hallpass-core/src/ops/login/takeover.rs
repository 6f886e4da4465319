//! What a login inherits from the tokens that its request presented, and how it ends them.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::formats::data::Data;
use crate::formats::names::{Handle, Owner, Shard};
use crate::formats::token::Token;
use crate::machine::{Entry, Found, Losses};
use crate::ops::operation::Context;
use crate::store::commit::{Commit, Delete, Update};
use crate::store::record::Record;

/// The presented tokens that a login has yet to end, and what they led to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Takeover {
    heir: Heir,
    tokens: Vec<Token>,
    olds: Vec<Old>,
    /// The session whose data is inherited, until that has been sealed.
    source: Option<Handle>,
    /// The session that the login came from.
    pub(crate) parent: Option<Handle>,
    /// The inherited data, as it was last read.
    pub(crate) data: Data,
    losses: Losses,
}

/// The user who is signing in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Heir {
    pub(crate) owner: Owner,
    /// Whether they have yet to pass a second factor.
    pub(crate) pending: bool,
    /// Their session, if it goes on until they have.
    pub(crate) spares: Option<Handle>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Old {
    Verified {
        entry: Box<Entry>,
        bequeaths: bool,
    },
    /// Unreadable, or expired: a touch sent before the deadline could still revive that one.
    Defunct(Delete),
    Spared(Box<Entry>),
}

/// The commit that ends the presented tokens of one shard.
pub(crate) struct Retirement {
    pub(crate) commit: Commit,
    /// The source, if this seals it whatever has been written to it since it was copied.
    pub(crate) to_reread: Option<Handle>,
}

impl Takeover {
    /// From the first reading of the request's tokens, which decides the source and the parent.
    pub(crate) fn of(cx: &Context<'_>, heir: Heir, records: Vec<Option<Record>>) -> Self {
        let tokens: Vec<Token> = cx.exchange.tokens().collect();
        let olds = sort_out(cx, heir, &tokens, records);
        let verified = || olds.iter().filter_map(Old::entry).map(|entry| &entry.record);
        // The request's own session; or else the one it had a moment ago, on a double click.
        let mut settling = verified().filter(|record| record.sealed).map(|record| record.handle);
        let source = cx.exchange.handle().or(settling.next().filter(|_| settling.next().is_none()));
        let parent = source.or(verified().next().map(|record| record.handle));
        let source = source.filter(|_| heir.spares.is_none());
        let data = source.map(|source| bequest(&olds, source)).unwrap_or_default();
        Self { heir, tokens, olds, source, parent, data, losses: Losses::default() }
    }

    /// After a lost race, with the records of [`Self::remaining`] as they are now.
    pub(crate) fn again(self, cx: &Context<'_>, records: Vec<Option<Record>>) -> Self {
        let olds = sort_out(cx, self.heir, &self.tokens, records);
        let data = self.source.map_or(self.data, |source| bequest(&olds, source));
        Self { olds, data, losses: self.losses.and_another(), ..self }
    }

    pub(crate) fn remaining(&self) -> impl ExactSizeIterator<Item = Handle> {
        self.tokens.iter().map(Token::handle)
    }

    pub(crate) fn next_shard(&self) -> Option<Shard> {
        self.olds.first().map(|old| old.handle().shard())
    }

    pub(crate) fn retirement(
        &self,
        cx: &Context<'_>,
        shard: Shard,
        successor: Handle,
    ) -> Retirement {
        let (mut commit, mut to_reread) = (Commit::new(shard, cx.now), None);
        for old in self.olds.iter().filter(|old| old.handle().shard() == shard) {
            let (mut entry, inherited) = match old {
                Old::Verified { entry, bequeaths } => {
                    (entry.clone(), *bequeaths && self.source == Some(old.handle()))
                }
                Old::Defunct(delete) => {
                    commit.deletes.push(*delete);
                    continue;
                }
                Old::Spared(_) => continue,
            };
            let live = !entry.record.sealed;
            if live {
                entry.seal(cx.policy, self.heir.owner, inherited, cx.now);
                let is_source = self.source == Some(old.handle());
                entry.allow_repeat(cx.exchange.arrival.route.filter(|_| is_source));
            }
            let linked = entry.link(successor);
            commit.revokes |= linked;
            if live || linked {
                let update = match inherited {
                    true => entry.update_to_hand_over(self.losses),
                    false => Update { writes: None, ..entry.update_with_data() },
                };
                to_reread = to_reread.or((!update.replaces_data).then_some(old.handle()));
                commit.updates.push(update);
            }
        }
        Retirement { commit, to_reread }
    }

    /// What is left once the retirement of `shard` has been applied.
    pub(crate) fn without(mut self, shard: Shard) -> Self {
        self.olds.retain(|old| old.handle().shard() != shard);
        self.tokens.retain(|token| token.handle().shard() != shard);
        self.source = self.source.filter(|source| source.shard() != shard);
        self
    }

    pub(crate) fn ends(&self, handle: Handle) -> bool {
        self.olds.iter().any(|old| old.handle() == handle && !matches!(old, Old::Spared(_)))
    }

    /// The session that goes on, if it is still live.
    pub(crate) fn spared(&self) -> Option<&Entry> {
        self.olds.iter().find_map(|old| match old {
            Old::Spared(entry) => Some(&**entry),
            _ => None,
        })
    }

    pub(crate) fn finds_live(&self, handle: Handle) -> bool {
        self.verified().any(|entry| entry.record.handle == handle && !entry.record.sealed)
    }

    pub(crate) fn verified(&self) -> impl Iterator<Item = &Entry> {
        self.olds.iter().filter_map(Old::entry)
    }
}

impl Old {
    fn handle(&self) -> Handle {
        match self {
            Self::Verified { entry, .. } | Self::Spared(entry) => entry.record.handle,
            Self::Defunct(delete) => delete.handle,
        }
    }

    fn entry(&self) -> Option<&Entry> {
        match self {
            Self::Verified { entry, .. } => Some(entry),
            Self::Defunct(_) | Self::Spared(_) => None,
        }
    }
}

fn sort_out(
    cx: &Context<'_>,
    heir: Heir,
    tokens: &[Token],
    records: Vec<Option<Record>>,
) -> Vec<Old> {
    let mut olds: Vec<Old> = Vec::new();
    for (token, record) in tokens.iter().zip(records) {
        let old = match cx.found_by(token, record) {
            Found::Live(entry) if heir.spares == Some(entry.record.handle) => Old::Spared(entry),
            // Only its own user, who has just signed in, can end a bound session without its device.
            Found::Live(entry) | Found::Settling(entry)
                if cx.exchange.lacks_proof(cx.policy, &entry)
                    && (heir.pending || entry.body.owner() != Some(heir.owner)) =>
            {
                continue;
            }
            Found::Live(entry) | Found::Settling(entry)
                if cx.exchange.verifies(cx.policy, token, &entry) =>
            {
                Old::Verified { bequeaths: may_inherit(cx, heir.owner, &entry), entry }
            }
            Found::Unreadable(record) => Old::Defunct(Delete::new(record.handle, true)),
            Found::Expired(entry) => {
                Old::Defunct(Delete::new(entry.record.handle, entry.record.sealed))
            }
            _ => continue,
        };
        if olds.iter().all(|other| other.handle() != old.handle()) {
            olds.push(old);
        }
    }
    olds
}

fn may_inherit(cx: &Context<'_>, heir: Owner, entry: &Entry) -> bool {
    entry.body.owner().is_none_or(|owner| owner == heir)
        && entry
            .body
            .replaced
            .as_ref()
            .is_none_or(|replaced| [heir, Owner::NOBODY].contains(&replaced.heir))
        && entry.body.fields.impersonated.is_none()
        && entry.fit(cx.policy, &cx.exchange.arrival.client).admits()
}

fn bequest(olds: &[Old], source: Handle) -> Data {
    let data = olds.iter().find_map(|old| match old {
        Old::Verified { entry, bequeaths: true } if old.handle() == source => {
            Some(&entry.record.data)
        }
        _ => None,
    });
    data.cloned().unwrap_or_default()
}
