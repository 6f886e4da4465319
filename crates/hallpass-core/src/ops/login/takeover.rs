//! What a login inherits from the tokens that its request presented, and how it ends them.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::error::Error;
use crate::formats::data::Data;
use crate::formats::names::{Handle, Owner, Shard};
use crate::formats::token::Token;
use crate::machine::{Entry, Found};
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
    /// The source's data, if the login inherits it.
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
        let mut leads: Vec<_> = leads.iter().map(|lead| (lead, verified(lead))).collect();
        // The request's own session; or else the one that it had a moment ago, on a double click.
        let mut settling =
            leads.iter().filter(|(_, it)| it.as_ref().is_some_and(|it| it.record.sealed));
        let only_settling = settling.next().filter(|_| settling.next().is_none());
        let source = exchange
            .live()
            .map(|live| &live.token)
            .or(only_settling.map(|it| &it.0.token))
            .cloned();
        leads.sort_by_key(|(lead, _)| Some(&lead.token) != source.as_ref());

        let presented = leads.iter().map(|(lead, _)| lead.token.handle()).collect();
        let mut takeover =
            Self { heir, presented, olds: Vec::new(), source, bequest: None, spared: None };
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
                (Some(entry), _) => {
                    if is_source && exchange.spared_by(login).is_none() {
                        takeover.bequest = bequest(cx, heir, &entry, lead);
                    }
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

    pub(super) fn next_shard(&self) -> Option<Shard> {
        self.olds.first().map(|old| old.handle().shard())
    }

    /// Takes out the presented tokens of `shard`, and gives the commit that ends them, but for the
    /// login's `own` record.
    ///
    /// The source is sealed on the condition that nothing has been written to it since it was read,
    /// unless that is to happen `regardless`.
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
            let (was_live, inherited) = (!entry.record.sealed, is_source && self.bequest.is_some());
            if was_live {
                let route = cx.exchange.arrival.route.filter(|_| is_source);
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

/// What `heir`'s login inherits from `entry`, which `lead` has led to.
fn bequest(cx: &Context<'_>, heir: Owner, entry: &Entry, lead: &Lead) -> Option<Data> {
    let may_inherit = entry.body.owner().is_none_or(|owner| owner == heir)
        && entry.body.replaced.as_ref().is_none_or(|it| [heir, Owner::NOBODY].contains(&it.heir))
        && entry.body.fields.impersonated.is_none()
        && entry.fit(cx.policy, &cx.exchange.arrival.client).admits();
    // After a role change, writes have gone on in the session.
    let latest = lead.successor().filter(|it| it.body.fields.epoch() == entry.body.fields.epoch());
    may_inherit.then(|| latest.unwrap_or(entry).record.data.clone())
}
