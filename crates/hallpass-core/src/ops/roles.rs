//! Changing roles: one commit creates the new record and seals the old.

use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::{Context, Operation, Outcome, Step, commit, load, unexpected};
use crate::exchange::Live;
use crate::machine::Found;
use crate::store::{Commit, Committed, Owner, Reply};
use crate::{Entropy, Error, ErrorKind, EventKind, Token, User};

const MAX_ROLES: usize = 255;
const MAX_ROLE_BYTES: usize = 16_384;

/// Replaces the signed-in user's roles, and with them the token.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ChangeRoles {
    roles: Vec<String>,
    entropy: Entropy,
    new: Option<Live>,
}

impl ChangeRoles {
    /// Changes to `roles`, with a token cut from `entropy`.
    pub fn new(roles: Vec<String>, entropy: Entropy) -> Self {
        Self { roles, entropy, new: None }
    }
}

impl Operation for ChangeRoles {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        cx.exchange.check_can_issue()?;
        let (live, user) = cx.exchange.signed_in(cx.policy)?;
        let replaced = live.entry.record.handle;
        let mut old = match (reply, self.new.take()) {
            (None, _) => live.entry.clone(),
            (Some(Reply::Committed(Committed::Conflict)), _) => return load(replaced, true),
            (Some(Reply::Loaded(record)), _) => match cx.found(record) {
                Found::Live(entry) => entry,
                _ => return Err(cx.exchange.end(cx.policy)),
            },
            (Some(Reply::Committed(Committed::Applied(_))), Some(new)) => {
                cx.events.push(new.entry.event(EventKind::RoleChange { replaced }));
                cx.exchange.issue(cx.policy, new);
                return Ok(Step::Done(()));
            }
            _ => return unexpected(),
        };

        let owner = Owner::of(user.id());
        let user = User { roles: checked_roles(self.roles.clone())?, ..user.clone() };
        let token = Token::issue(live.token.transport, owner.shard(), &self.entropy);
        let mut entry = old.succeed(cx.policy, &token, &cx.exchange.arrival.client, user, cx.now);
        old.seal(cx.policy, owner, true, cx.now);
        old.link(token.handle());
        let (create, updates) = (Some(entry.encode()), vec![old.update_with_data()]);
        self.new = Some(Live { token, entry });
        commit(Commit { create, updates, revokes: true, ..Commit::new(owner.shard(), cx.now) })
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
