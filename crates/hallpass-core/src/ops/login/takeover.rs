//! What a login inherits from the tokens that its request presented, and how it ends them.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::error::Error;
use crate::formats::data::Data;
use crate::formats::names::{Handle, Owner, Shard};
use crate::formats::token::Token;
use crate::machine::{Entry, Found};
use crate::ops::login::bequest::bequest;
use crate::ops::login::intent::Login;
use crate::ops::operation::Context;
use crate::ops::reading::Lead;
use crate::store::commit::{Commit, Delete, Update};

/// What the presented tokens led to, when they were last read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Takeover {
    heir: Owner,
    presented: Vec<Handle>,
    /// Those that the login has yet to end.
    olds: Vec<Old>,
    /// The token that the login comes from.
    pub(super) source: Option<Token>,
    /// The records whose data the login inherits, and that data.
    inherited: Vec<Handle>,
    pub(super) bequest: Option<Data>,
    /// The user's session, if it goes on until they have passed a second factor.
    pub(super) spared: Option<Box<Entry>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Old {
    /// `session` is the token's handle, which is not the entry's if that is a tombstone.
    Verified { entry: Box<Entry>, session: Handle, is_source: bool },
    /// Unreadable, or expired: a touch sent before the deadline could still revive that one.
    Defunct(Delete),
}

impl Takeover {
    pub(super) fn of(cx: &Context<'_>, login: &Login, leads: &[Lead]) -> Self {
        let (exchange, heir) = (&*cx.exchange, cx.owner(&login.user.id));
        let verified = |lead: &'_ Lead| -> Option<Box<Entry>> {
            let (Found::Live(entry) | Found::Settling(entry)) = &lead.found else { return None };
            // Only its own user, who has just signed in, can end a bound session without its device.
            let is_out_of_reach = exchange.lacks_proof(cx.policy, entry)
                && (login.fields.pending || entry.body.owner() != Some(heir));
            (!is_out_of_reach && exchange.verifies(cx.policy, &lead.token, entry))
                .then(|| entry.clone())
        };
        // A browser that gets a bearer token stays signed in, and so does an app that gets a cookie.
        let is_taken_over = |token: &Token, entry: Option<&Entry>| {
            token.transport == login.transport || entry.is_some_and(|it| it.body.user.is_none())
        };
        let mut leads: Vec<_> = leads.iter().map(|lead| (lead, verified(lead))).collect();
        leads.retain(|(lead, entry)| match &lead.found {
            Found::Expired(expired) => is_taken_over(&lead.token, Some(expired)),
            _ => is_taken_over(&lead.token, entry.as_deref()),
        });
        // The request's own session; or else the one that it had a moment ago, on a double click.
        let mut settling =
            leads.iter().filter(|(_, it)| it.as_ref().is_some_and(|it| it.record.sealed));
        let only_settling = settling.next().filter(|_| settling.next().is_none());
        let source = exchange
            .live()
            .filter(|live| is_taken_over(&live.token, Some(&live.entry)))
            .map(|live| &live.token)
            .or(only_settling.map(|it| &it.0.token))
            .cloned();
        leads.sort_by_key(|(lead, _)| Some(&lead.token) != source.as_ref());

        let presented = leads.iter().map(|(lead, _)| lead.token.handle()).collect();
        let verified = leads.iter().filter_map(|(lead, entry)| Some((*lead, entry.as_deref()?)));
        let (inherited, bequest) = bequest(cx, login, source.as_ref(), verified);
        let mut takeover =
            Self { heir, presented, olds: Vec::new(), source, inherited, bequest, spared: None };
        for (lead, entry) in leads {
            let is_source = takeover.source.as_ref() == Some(&lead.token);
            let old = match (entry, &lead.found) {
                (Some(entry), Found::Live(_))
                    if exchange
                        .spared_by(login)
                        .is_some_and(|it| it.entry.record.handle == entry.record.handle) =>
                {
                    takeover.spared = Some(entry);
                    continue;
                }
                // The visitor keeps their cart, in case the second factor never comes.
                (Some(entry), _) if login.fields.pending && entry.body.user.is_none() => continue,
                (Some(entry), _) => {
                    Old::Verified { entry, session: lead.token.handle(), is_source }
                }
                (_, Found::Unreadable(record)) => Old::Defunct(Delete::new(record.handle, true)),
                (_, Found::Expired(it)) => {
                    Old::Defunct(Delete::new(it.record.handle, it.record.sealed))
                }
                _ => continue,
            };
            if !takeover.ends(old.handle()) {
                takeover.olds.push(old);
            }
        }
        takeover
    }

    pub(super) fn presented(&self) -> impl Iterator<Item = Handle> {
        self.presented.iter().copied()
    }

    /// The session that the login comes from, if any token has verified.
    pub(super) fn replaced(&self) -> Option<Handle> {
        let verified = self.olds.iter().find_map(|old| match old {
            Old::Verified { session, .. } => Some(*session),
            Old::Defunct(_) => None,
        });
        self.source.as_ref().map(Token::handle).or(verified)
    }

    pub(super) fn ends(&self, handle: Handle) -> bool {
        self.olds.iter().any(|old| old.handle() == handle)
    }

    /// The live record under `handle`, if a token of it has verified.
    pub(super) fn live(&self, handle: Handle) -> Option<&Entry> {
        self.olds.iter().find_map(|old| match old {
            Old::Verified { entry, .. }
                if entry.record.handle == handle && !entry.record.sealed =>
            {
                Some(&**entry)
            }
            _ => None,
        })
    }

    pub(super) fn inherits_from(&self, record: Handle) -> bool {
        self.inherited.contains(&record)
    }

    /// Whether the login inherits from more than `record`.
    pub(super) fn inherits_beside(&self, record: Handle) -> bool {
        self.inherited.iter().any(|other| *other != record)
    }

    /// Whether `shard` has a record that the login inherits from, and that can still be written to.
    pub(super) fn has_live_data_in(&self, shard: Shard) -> bool {
        self.inherited.iter().any(|it| it.shard() == shard && self.live(*it).is_some())
    }

    pub(super) fn next_shard(&self) -> Option<Shard> {
        self.olds.first().map(|old| old.handle().shard())
    }

    /// Takes out the presented tokens of `shard`, and gives the commit that ends them, but for the
    /// login's `own` record.
    ///
    /// One whose data is inherited is sealed on the condition that nothing has been written to it
    /// since it was read, unless that is to happen `regardless`.
    pub(super) fn retire(
        &mut self,
        cx: &Context<'_>,
        shard: Shard,
        own: Handle,
        regardless: bool,
    ) -> Result<Commit, Error> {
        let mut commit = Commit::new(shard, cx.now);
        for old in self.olds.extract_if(.., |old| old.handle().shard() == shard) {
            let (mut entry, session, is_source) = match old {
                _ if old.handle() == own => continue,
                Old::Verified { entry, session, is_source } => (entry, session, is_source),
                Old::Defunct(delete) => {
                    commit.deletes.push(delete);
                    continue;
                }
            };
            let was_live = !entry.record.sealed;
            let inherited = self.inherited.contains(&entry.record.handle);
            if was_live {
                commit.memos.extend(entry.body.user.is_some().then(|| entry.memo_of_end()));
                let route = cx.exchange.arrival.route.filter(|_| is_source || inherited);
                entry.seal(cx.policy, self.heir, inherited, route, cx.now);
            }
            // Also if it is sealed already: the first click may not have reached the replicas.
            commit.revokes |= entry.body.user.is_some();
            let is_linked = session != own && entry.link(own);
            let writes = Some(entry.record.writes).filter(|_| was_live && !regardless);
            commit.updates.push(match (was_live, inherited) {
                (true, false) => entry.update_with_data(cx.revision()?),
                _ if was_live || is_linked => Update { writes, ..entry.update(cx.revision()?) },
                _ => continue,
            });
        }
        Ok(commit)
    }
}

impl Old {
    fn handle(&self) -> Handle {
        match self {
            Self::Verified { entry, .. } => entry.record.handle,
            Self::Defunct(delete) => delete.handle,
        }
    }
}
