//! Changing roles: one commit creates the new record and seals the old.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::{Context, Operation, Outcome, Step, commit, load, unexpected};
use crate::exchange::Live;
use crate::machine::{Entry, Found};
use crate::store::{Commit, Committed, Owner, Reply};
use crate::{Entropy, Error, ErrorKind, EventKind, Token, User};

const MAX_ROLES: usize = 255;
const MAX_ROLE_BYTES: usize = 16_384;

/// Replaces the signed-in user's roles, and with them the token.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SetRoles {
    roles: Vec<String>,
    entropy: Entropy,
    lost: u8,
    awaits: Awaits,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Awaits {
    Record,
    /// With whether the data is certain to be as it was copied.
    Replacement(Live, bool),
    SealedData(Live),
    Copy(Live),
}

impl SetRoles {
    /// Changes to `roles`, with a token cut from `entropy`.
    pub fn new(roles: Vec<String>, entropy: Entropy) -> Self {
        Self { roles, entropy, lost: 0, awaits: Awaits::Record }
    }

    fn replace(&mut self, cx: &Context<'_>, mut old: Box<Entry>) -> Outcome<()> {
        let (live, user) = cx.exchange.signed_in(cx.policy)?;
        let owner = Owner::of(user.id());
        let user = User { roles: checked_roles(self.roles.clone())?, ..user.clone() };
        let token = Token::issue(live.token.transport, owner.shard(), &self.entropy);
        let mut entry = old.succeed(cx.policy, &token, &cx.exchange.arrival.client, user, cx.now);
        old.seal(cx.policy, owner, true, cx.now);
        old.link(token.handle());
        let (create, seal) = (Some(entry.encode()), old.update_to_hand_over(self.lost));
        self.awaits = Awaits::Replacement(Live { token, entry }, seal.replaces_data);
        commit(Commit {
            create,
            updates: vec![seal],
            revokes: true,
            ..Commit::new(owner.shard(), cx.now)
        })
    }
}

impl Operation for SetRoles {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        cx.exchange.check_can_issue()?;
        let (live, _) = cx.exchange.signed_in(cx.policy)?;
        let Some(reply) = reply else { return self.replace(cx, live.entry.clone()) };
        let replaced = live.entry.record.handle;
        match (core::mem::replace(&mut self.awaits, Awaits::Record), reply) {
            (Awaits::Replacement(..), Reply::Committed(Committed::Conflict)) => {
                self.lost = self.lost.saturating_add(1);
                load(replaced, true)
            }
            (Awaits::Record, Reply::Loaded(record)) => match cx.found(record) {
                Found::Live(old) => self.replace(cx, old),
                _ => Err(cx.exchange.end(cx.policy)),
            },
            (Awaits::Replacement(new, false), Reply::Committed(Committed::Applied(_))) => {
                self.awaits = Awaits::SealedData(new);
                load(replaced, true)
            }
            (Awaits::SealedData(mut new), Reply::Loaded(Some(sealed))) => {
                new.entry.record.data = sealed.data;
                let updates = vec![new.entry.update_with_data()];
                self.awaits = Awaits::Copy(new);
                commit(Commit { updates, ..Commit::new(replaced.shard(), cx.now) })
            }
            (
                Awaits::Replacement(new, true) | Awaits::Copy(new),
                Reply::Committed(Committed::Applied(_)),
            ) => {
                cx.events.push(new.entry.event(EventKind::RoleChange { replaced }));
                cx.exchange.issue(cx.policy, new);
                Ok(Step::Done(()))
            }
            // A logout or a revocation has followed the seal already.
            (Awaits::SealedData(_), Reply::Loaded(None))
            | (Awaits::Copy(_), Reply::Committed(_)) => Err(cx.exchange.end(cx.policy)),
            _ => unexpected(),
        }
    }
}

pub(super) fn checked_roles(roles: Vec<String>) -> Result<Vec<String>, Error> {
    if roles.len() > MAX_ROLES || roles.iter().map(String::len).sum::<usize>() > MAX_ROLE_BYTES {
        let message =
            format!("a user may have {MAX_ROLES} roles, of {MAX_ROLE_BYTES} bytes in all");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(roles)
}
