//! Revoking the logins that came from one session at an identity provider.

use alloc::collections::BTreeSet;

use crate::event::Reason;
use crate::formats::body::Body;
use crate::formats::names::Owner;
use crate::formats::note::Note;
use crate::ops::everyone::INCOMPLETE;
use crate::ops::fence::raise::Raise;
use crate::ops::operation::{
    Context, Operation, Outcome, Step, done, list_without_keys, unexpected,
};
use crate::ops::revoke::Sweep;
use crate::provider_logout::session::Provider;
use crate::store::command::Reply;
use crate::store::record::Record;

/// Revokes by an issuer and its session id, and results in how many sessions ended.
///
/// The notes stay: one may belong to a login that is still on its way.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RevokeProvider {
    provider: Provider,
    /// Until the fence stands.
    raise: Option<Raise>,
    users: BTreeSet<Owner>,
    /// Whether a note could not be read, and may name another user.
    is_incomplete: bool,
    ended: usize,
    /// The user whose sessions are being ended.
    current: Option<(Owner, Sweep)>,
}

impl Operation for RevokeProvider {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        match (self.current.take(), reply) {
            (_, reply) if reply.is_none() || self.raise.is_some() => self.fence(cx, reply),
            (Some(current), reply) => self.end(cx, current, reply),
            (None, Some(Reply::Listed(notes))) => {
                let user = |record: &Record| Provider::user_of(Note::decode(&record.body)?);
                self.users = notes.iter().filter_map(user).collect();
                self.is_incomplete =
                    notes.iter().any(|it| user(it).is_none() && cx.now < it.expires());
                self.next_user(cx)
            }
            _ => unexpected(),
        }
    }
}

impl RevokeProvider {
    /// Revokes the logins that named `issuer` and `session_id`.
    pub fn new(issuer: &str, session_id: &str) -> Self {
        let (raise, users, is_incomplete, ended, current) = Default::default();
        Self {
            provider: Provider::of(issuer, session_id),
            raise,
            users,
            is_incomplete,
            ended,
            current,
        }
    }

    /// 1. Raise the fence of the provider's session.
    fn fence(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        self.provider.check()?;
        let index = self.provider.index(cx.realm());
        done!(self.raise.get_or_insert(Raise::distant(index)).step(cx, reply)?);
        self.raise = None;
        self.find(cx)
    }

    /// 2. Find the users that are noted under it.
    fn find(&self, cx: &mut Context<'_>) -> Outcome<usize> {
        list_without_keys(cx, self.provider.index(cx.realm()))
    }

    fn next_user(&mut self, cx: &mut Context<'_>) -> Outcome<usize> {
        match self.users.pop_first() {
            Some(user) => self.end(cx, (user, Sweep::default()), None),
            None if self.is_incomplete => Err(cx.fail(INCOMPLETE)),
            None => Ok(Step::Done(self.ended)),
        }
    }

    /// 3. End each one's sessions that carry the provider's session.
    fn end(
        &mut self,
        cx: &mut Context<'_>,
        (user, mut revocation): (Owner, Sweep),
        reply: Option<Reply>,
    ) -> Outcome<usize> {
        let step = revocation.step(cx, reply, user, Reason::Provider, |it| self.covers(it))?;
        self.ended += done!(step, self.current = Some((user, revocation)));
        self.next_user(cx)
    }

    fn covers(&self, record: &Record) -> bool {
        match Body::salvage(&record.body) {
            Some(body) => {
                body.fields.provider.is_some_and(|it| it.session == self.provider.session)
            }
            // It is this user's, and nothing shows that it is not the one.
            None => Body::is_foreign(&record.body),
        }
    }
}
