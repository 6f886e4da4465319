//! The steps of a replacement: one commit gives the record a new series, and leaves a tombstone.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use crate::exchange::state::{Exchange, Live};
use crate::formats::data::{Change, Data};
use crate::formats::keyspace::{Keyspace, PACKED};
use crate::formats::names::Owner;
use crate::formats::series::Attempt;
use crate::formats::token::{Entropy, Token};
use crate::machine::{Entry, Found};
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, load, unexpected};
use crate::ops::replace::change::Alteration;
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed};
use crate::store::memo::Memo;
use crate::store::write::Write;

/// Replaces the token of the request's session, which keeps its record, its login and its deadline.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Replace {
    alteration: Alteration,
    entropy: Entropy,
    /// `None` for a rotation, whose token is random.
    attempt: Option<Box<Attempt>>,
    is_made: bool,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Record,
    Removal,
    /// `stored` is the record if it had the change already, and only the replicas are waited for.
    Replacement {
        new: Live,
        stored: Option<Box<Entry>>,
    },
}

impl Operation for Replace {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        cx.exchange.check_can_issue()?;
        let Some(reply) = reply else { return self.check(cx) };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Record, Reply::Loaded(record)) => self.judge(cx, cx.found(record)),
            (Waiting::Removal, Reply::Written(_))
            | (Waiting::Replacement { .. }, Reply::Committed(Committed::Conflict)) => self.read(cx),
            (Waiting::Replacement { new, stored }, Reply::Committed(Committed::Applied(_))) => {
                self.issue(cx, new, stored)
            }
            _ => unexpected(),
        }
    }
}

impl Replace {
    /// Changes nothing but the token, which is cut from `entropy`. Without a session it does nothing.
    pub fn rotate(entropy: Entropy) -> Self {
        Self::new(Alteration::Nothing, entropy)
    }

    /// Replaces the signed-in user's roles, and with them the token.
    pub fn set_roles(roles: Vec<String>, entropy: Entropy) -> Self {
        Self::new(Alteration::Roles(roles), entropy)
    }

    pub(crate) fn new(alteration: Alteration, entropy: Entropy) -> Self {
        Self { alteration, entropy, attempt: None, is_made: false, waiting: Waiting::Start }
    }

    /// 1. Check that there is a session to which the change applies.
    fn check(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        let Some(Live { token, entry }) = self.alteration.subject(cx.policy, cx.exchange)? else {
            return Ok(Step::Done(()));
        };
        cx.exchange.check_not_outdated(cx.policy)?;
        let attempt = |change| Attempt::of(cx.exchange, token, change, &self.entropy).into();
        self.attempt = self.alteration.digest().map(attempt);
        if entry.record.sealed || matches!(self.alteration, Alteration::Impersonate(_)) {
            return self.read(cx);
        }
        self.replace(cx, entry.clone())
    }

    /// 2. Replace the series and create the old one's tombstone, in one commit.
    fn replace(&mut self, cx: &mut Context<'_>, mut old: Box<Entry>) -> Outcome<()> {
        let Some(own) = cx.exchange.live() else { return unexpected() };
        // A repeat is to see what this request has seen.
        old.record.data.clone_from(&own.entry.record.data);
        let mut new = self.altered(cx, &own.token, old.clone());
        let update = match old.body.fields.is_packed && !new.entry.body.fields.is_packed {
            true => new.entry.update_with_data(cx.revision()?),
            false => new.entry.update(cx.revision()?),
        };
        let memos = [old.memo_of_replacement()].into();
        let heir = old.body.owner().unwrap_or(Owner::NOBODY);
        let route = cx.exchange.arrival.route.filter(|_| self.attempt.is_some());
        old.seal(cx.policy, heir, true, route, cx.now);
        let create = Some(old.tombstone(&own.token, cx.revision()?));
        cx.exchange.doubt(cx.policy, &new);
        self.waiting = Waiting::Replacement { new, stored: None };
        commit(Commit { create, revokes: true, memos, ..Commit::of_update(update, cx.now) })
    }

    /// What the change makes of `entry`, whose token is `old`.
    fn altered(&self, cx: &Context<'_>, old: &Token, mut entry: Box<Entry>) -> Live {
        let (token, Exchange { arrival, arrived, .. }) = (self.token(old), &*cx.exchange);
        if self.alteration == Alteration::StopImpersonating && entry.body.fields.is_packed {
            let packed = entry.record.data.get(PACKED).map(Vec::from);
            entry.record.data = packed.and_then(Data::from_bytes).unwrap_or_default();
        }
        if entry.keyspace() == Keyspace::Own {
            entry.record.data =
                entry.record.data.iter().filter(|it| !Keyspace::Impersonation.has(it.0)).collect();
        }
        let were_set = entry.body.fields.grants.is_some();
        entry.settle_roles();
        self.alteration.apply(&mut entry.body, cx.now);
        let keeps_epoch = self.alteration.keeps_epoch();
        entry.replace(cx.policy, &token, &arrival.client, keeps_epoch, *arrived, cx.now);
        self.attempt.iter().for_each(|attempt| attempt.note_in(cx.policy, &mut entry));
        entry.keep_limiting_repeats(were_set);
        Live { token, entry }
    }

    fn token(&self, old: &Token) -> Token {
        self.attempt.as_ref().map_or_else(|| old.replaced(&self.entropy), |it| it.token(old))
    }

    /// 3. Read the record after a conflict.
    fn read(&mut self, cx: &Context<'_>) -> Outcome<()> {
        self.waiting = Waiting::Record;
        let data = matches!(self.alteration, Alteration::Impersonate(_)) || self.is_made;
        cx.exchange.handle().map_or_else(unexpected, |handle| load(handle, data))
    }

    /// 4. Judge it: go back to 2 if it has the old series, and to 5 if it has this very change.
    fn judge(&mut self, cx: &mut Context<'_>, found: Found) -> Outcome<()> {
        let Some(own) = cx.exchange.live().cloned() else { return unexpected() };
        let first = self.token(&own.token);
        match found {
            Found::Live(stored) if stored.has_series(&own.token) => self.remove(cx, stored),
            _ if self.is_made => Ok(Step::Done(())),
            Found::Live(stored)
                if stored.has_series(&first)
                    || self
                        .attempt
                        .as_mut()
                        .is_some_and(|it| it.joins(cx.policy, cx.exchange, &stored)) =>
            {
                cx.exchange.dispel(&first);
                // The request's own entry may be the tombstone, which is about to expire.
                let (idle, until) = (stored.record.idle, stored.record.until);
                let memos = [Memo { idle, until, ..own.entry.memo_of_replacement() }].into();
                let (new, shard) =
                    (self.altered(cx, &own.token, own.entry), stored.record.handle.shard());
                if stored.has_series(&new.token) {
                    cx.exchange.doubt(cx.policy, &new);
                }
                self.waiting = Waiting::Replacement { new, stored: Some(stored) };
                commit(Commit { revokes: true, memos, ..Commit::new(shard, cx.now) })
            }
            _ => {
                cx.exchange.dispel(&first);
                Err(cx.exchange.end(cx.policy))
            }
        }
    }

    /// 5. Issue the token. A visitor's rotation goes back to 1 for each of their other sessions.
    fn issue(
        &mut self,
        cx: &mut Context<'_>,
        new: Live,
        stored: Option<Box<Entry>>,
    ) -> Outcome<()> {
        cx.events
            .extend(cx.exchange.live().map(|old| self.alteration.event(&old.entry, &new.entry)));
        cx.exchange.succeed(cx.policy, self.attempt.take().map(|it| *it), new, stored);
        if self.alteration == Alteration::Nothing && cx.exchange.turn_to_unreplaced() {
            return self.check(cx);
        }
        self.is_made = true;
        if self.alteration == Alteration::StopImpersonating {
            self.read(cx)
        } else {
            Ok(Step::Done(()))
        }
    }

    /// 6. Remove an impersonation's keys once it has stopped, and any that are left before the next.
    fn remove(&mut self, cx: &mut Context<'_>, stored: Box<Entry>) -> Outcome<()> {
        let keys = stored.record.data.iter().filter(|(key, _)| Keyspace::Impersonation.has(key));
        let removals: Vec<Change> = keys.map(|(key, _)| (key.into(), None)).collect();
        if removals.is_empty() || stored.keyspace() == Keyspace::Impersonation {
            return if self.is_made { Ok(Step::Done(())) } else { self.replace(cx, stored) };
        }
        let write = Write::new(stored.record.handle, cx.revision()?, cx.now, removals);
        self.waiting = Waiting::Removal;
        Ok(Step::Run(Command::Write(Write { revision: Some(stored.record.revision), ..write })))
    }
}
