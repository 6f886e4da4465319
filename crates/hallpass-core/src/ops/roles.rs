//! Changing roles: one commit creates the new record and seals the old.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use crate::event::EventKind;
use crate::exchange::state::Live;
use crate::formats::data::Data;
use crate::formats::names::Handle;
use crate::formats::token::{Entropy, Token};
use crate::formats::user::User;
use crate::machine::{Entry, Found, Losses};
use crate::ops::login::intent::check_roles;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, load, unexpected};
use crate::store::command::Reply;
use crate::store::commit::{Commit, Committed};

/// Replaces the signed-in user's roles, and with them the token.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SetRoles {
    roles: Vec<String>,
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
}

impl Operation for SetRoles {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        cx.exchange.check_can_issue()?;
        let (live, _) = cx.exchange.signed_in(cx.policy)?;
        let Some(reply) = reply else {
            return self.replace(cx, live.entry.clone(), Losses::default());
        };
        let old = live.entry.record.handle;
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Replacement { losses, .. }, Reply::Committed(Committed::Conflict)) => {
                self.read(old, losses.and_another())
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
                self.copy(cx, new, sealed.data)
            }
            (
                Waiting::Replacement { new, .. } | Waiting::Copy { new },
                Reply::Committed(Committed::Applied(_)),
            ) => Self::issue(cx, new, old),
            // A logout or a revocation has followed the seal already.
            (Waiting::SealedData { .. }, Reply::Loaded(None))
            | (Waiting::Copy { .. }, Reply::Committed(_)) => Err(cx.exchange.end(cx.policy)),
            _ => unexpected(),
        }
    }
}

impl SetRoles {
    /// Changes to `roles`, with a token cut from `entropy`.
    pub fn new(roles: Vec<String>, entropy: Entropy) -> Self {
        Self { roles, entropy, waiting: Waiting::Start }
    }

    /// 1. Replace the record: create the new one and seal the old one, in one commit.
    fn replace(&mut self, cx: &Context<'_>, mut old: Box<Entry>, losses: Losses) -> Outcome<()> {
        let (live, user) = cx.exchange.signed_in(cx.policy)?;
        check_roles(&self.roles)?;
        let owner = cx.owner(user.id());
        let user = User { roles: self.roles.clone(), ..user.clone() };
        let token = Token::issue(live.token.transport, owner.shard(), cx.realm(), &self.entropy);
        let mut entry = old.succeed(cx.policy, &token, &cx.exchange.arrival.client, user, cx.now);
        old.seal(cx.policy, owner, true, cx.now);
        old.link(token.handle());
        let (create, seal) = (Some(entry.encode()), old.update_to_hand_over(losses));
        let regardless = !seal.replaces_data;
        self.waiting = Waiting::Replacement { new: Live { token, entry }, losses, regardless };
        commit(Commit { create, revokes: true, ..Commit::of_update(seal, cx.now) })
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
    fn issue(cx: &mut Context<'_>, new: Live, replaced: Handle) -> Outcome<()> {
        cx.events.push(new.entry.event(EventKind::RoleChange { replaced }));
        cx.exchange.issue(cx.policy, new);
        Ok(Step::Done(()))
    }
}
