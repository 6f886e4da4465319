//! The steps of a replacement: one commit creates the new record and seals the old.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use crate::exchange::state::{Exchange, Live};
use crate::formats::data::Data;
use crate::formats::names::Handle;
use crate::formats::token::{Entropy, Token};
use crate::machine::{Entry, Found, Losses};
use crate::ops::hold::unless_held;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, load, unexpected};
use crate::ops::replace::change::Alteration;
use crate::ops::replace::repeat::Repeat;
use crate::store::command::Reply;
use crate::store::commit::{Commit, Committed};

/// Replaces the token of the request's session, which keeps its login and its deadline.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Replace {
    alteration: Alteration,
    entropy: Entropy,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    /// `regardless` is whether the seal holds even if the data has changed since it was copied.
    Replacement {
        new: Live,
        losses: Losses,
        regardless: bool,
    },
    Record {
        losses: Losses,
    },
    SealedData {
        new: Live,
    },
    Copy {
        new: Live,
    },
    RecordToCopyAgain {
        token: Token,
        data: Data,
    },
    Repeat(Box<Repeat>),
}

impl Operation for Replace {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        cx.exchange.check_can_issue()?;
        let Some(live) = self.alteration.subject(cx.policy, cx.exchange)? else {
            return Ok(Step::Done(()));
        };
        let Some(reply) = reply else {
            if live.entry.record.sealed {
                return self.repeat(cx, None);
            }
            return self.replace(cx, live.entry.clone(), Losses::default());
        };
        let old = live.entry.record.handle;
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Replacement { losses, .. }, Reply::Committed(Committed::Conflict)) => {
                self.read(old, losses.and_another())
            }
            (Waiting::Repeat(repeat), reply) => self.go_on(cx, repeat, Some(reply)),
            (Waiting::Record { .. }, Reply::Loaded(Some(record))) if record.sealed => {
                self.repeat(cx, Some(Reply::Loaded(Some(record))))
            }
            (Waiting::Record { losses }, Reply::Loaded(record)) => match cx.found(record) {
                Found::Live(entry) => self.replace(cx, entry, losses),
                _ => Err(cx.exchange.end(cx.policy)),
            },
            (
                Waiting::Replacement { new, regardless: true, .. },
                Reply::Committed(Committed::Applied(_)),
            ) => self.reread(old, new),
            (Waiting::SealedData { new }, Reply::Loaded(Some(sealed))) => {
                self.copy(cx, new, self.alteration.carry(sealed.data))
            }
            (Waiting::Copy { new }, Reply::Committed(Committed::Conflict)) => {
                let Live { token, entry } = new;
                self.waiting = Waiting::RecordToCopyAgain { token, data: entry.record.data };
                load(entry.record.handle, false)
            }
            (Waiting::RecordToCopyAgain { token, data }, Reply::Loaded(record)) => {
                match cx.found(record) {
                    Found::Live(entry) => self.copy(cx, Live { token, entry }, data),
                    _ => Err(cx.exchange.end(cx.policy)),
                }
            }
            (
                Waiting::Replacement { new, .. } | Waiting::Copy { new },
                Reply::Committed(Committed::Applied(_)),
            ) => self.issue(cx, new),
            // A logout or a revocation has followed the seal already.
            (Waiting::SealedData { .. }, Reply::Loaded(None)) => Err(cx.exchange.end(cx.policy)),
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
        Self { alteration, entropy, waiting: Waiting::Start }
    }

    /// 1. Replace the record: create the new one and seal the old one, in one commit.
    fn replace(&mut self, cx: &Context<'_>, mut old: Box<Entry>, losses: Losses) -> Outcome<()> {
        let Some(Live { token, .. }) = cx.exchange.live() else { return unexpected() };
        let token =
            Token::issue(token.transport, old.record.handle.shard(), token.realm, &self.entropy);
        let Exchange { arrival, arrived, .. } = &*cx.exchange;
        let mut entry = old.succeed(cx.policy, &token, &arrival.client, *arrived, cx.now);
        self.alteration.apply(&mut entry.body, cx.now);
        entry.record.data = self.alteration.carry(mem::take(&mut entry.record.data));
        old.give_way_to(cx.policy, token.handle(), cx.now);
        let is_repeatable = self.alteration.is_repeatable(cx.exchange);
        old.allow_repeat(arrival.route.filter(|_| is_repeatable));
        let (create, seal) = (Some(entry.encode()), old.update_to_hand_over(losses));
        let regardless = !seal.replaces_data;
        self.waiting = Waiting::Replacement { new: Live { token, entry }, losses, regardless };
        let deletes = vec![unless_held(old.lineage())];
        commit(Commit { create, deletes, revokes: true, ..Commit::of_update(seal, cx.now) })
    }

    /// 2. Read the old record after a lost race, and start again if it is still live.
    fn read(&mut self, old: Handle, losses: Losses) -> Outcome<()> {
        self.waiting = Waiting::Record { losses };
        load(old, true)
    }

    /// 3. Reread the old record, if it was sealed regardless of writes.
    fn reread(&mut self, old: Handle, new: Live) -> Outcome<()> {
        self.waiting = Waiting::SealedData { new };
        load(old, true)
    }

    /// 4. Copy its data into the new record.
    fn copy(&mut self, cx: &Context<'_>, mut new: Live, data: Data) -> Outcome<()> {
        new.entry.record.data = data;
        let copy = Commit::of_update(new.entry.update_with_data(), cx.now);
        self.waiting = Waiting::Copy { new };
        commit(copy)
    }

    /// 5. Issue the token.
    fn issue(&self, cx: &mut Context<'_>, new: Live) -> Outcome<()> {
        cx.events
            .extend(cx.exchange.live().map(|old| self.alteration.event(&old.entry, &new.entry)));
        cx.exchange.issue(cx.policy, new);
        Ok(Step::Done(()))
    }

    /// For a token that has been replaced already. `reply` is its record, if that has just been read.
    fn repeat(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        if self.alteration == Alteration::Nothing {
            return Err(cx.exchange.end(cx.policy));
        }
        self.go_on(cx, Repeat::new(self.alteration.clone(), self.entropy.clone()).into(), reply)
    }

    fn go_on(
        &mut self,
        cx: &mut Context<'_>,
        mut repeat: Box<Repeat>,
        reply: Option<Reply>,
    ) -> Outcome<()> {
        let step = repeat.step(cx, reply);
        self.waiting = Waiting::Repeat(repeat);
        step
    }
}
