//! Ending single sessions: logout, and revocation by handle.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::{Context, Operation, Outcome, Step, commit, load, load_many, unexpected};
use crate::exchange::{Issued, Standing};
use crate::machine::{Entry, Found};
use crate::store::{Commit, Committed, Delete, Owner, Reply};
use crate::token::Transport;
use crate::{Event, EventKind, Handle, Reason, Token};

/// Deletes sessions one by one, following each that is replaced, even as it is being deleted.
///
/// Successors go before the record that points to them, so a retry can always find the rest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Ending {
    /// The last is being worked on.
    targets: Vec<Target>,
    followed: Vec<Handle>,
    /// If set, other users' records are left alone.
    within: Option<Owner>,
    ended: usize,
    /// Whether a session that seemed expired was touched or replaced just in time.
    pub(super) misjudged: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Target {
    handle: Handle,
    kind: EventKind,
    user: Option<String>,
    /// `None` until the record has been read.
    delete: Option<Delete>,
    live: bool,
}

impl Target {
    fn unread(handle: Handle, kind: EventKind) -> Self {
        Self { handle, kind, user: None, delete: None, live: false }
    }

    fn read(entry: &Entry, kind: EventKind, live: bool) -> Self {
        let Event { kind, user, .. } = entry.event(kind);
        let delete = Some(Delete::new(entry.record.handle, entry.record.sealed));
        Self { handle: entry.record.handle, kind, user, delete, live }
    }
}

impl Ending {
    pub(super) fn revoke(&mut self, entry: &Entry, reason: Reason) {
        self.targets.push(Target::read(entry, EventKind::Revoked { reason }, true));
    }

    pub(super) fn expire(&mut self, entry: &Entry) {
        if !entry.record.sealed {
            let delete = Some(Delete::expired(&entry.record));
            self.targets.push(Target { delete, ..Target::read(entry, EventKind::Expired, true) });
        }
    }

    fn add(&mut self, handle: Handle, kind: EventKind, found: Found) {
        let mine = |owner: Option<Owner>| self.within.is_none_or(|within| owner == Some(within));
        let blind = |even_if_sealed| Target {
            delete: Some(Delete::new(handle, even_if_sealed)),
            ..Target::unread(handle, kind.clone())
        };
        match found {
            // An earlier attempt may have deleted it and then failed to reach the replicas.
            Found::Absent => self.targets.push(blind(false)),
            Found::Unreadable(record) if mine(record.owner) => self.targets.push(blind(true)),
            Found::Unreadable(_) => {}
            Found::Expired(entry) | Found::Settling(entry) | Found::Live(entry)
                if !mine(entry.body.user_id().map(Owner::of)) => {}
            Found::Live(entry) => self.targets.push(Target::read(&entry, kind, true)),
            // A slow store can deliver a seal after its settling is over, so expired ones lead on too.
            Found::Expired(entry) | Found::Settling(entry) => {
                self.targets.push(Target::read(&entry, kind.clone(), false));
                for successor in entry.successors() {
                    if !self.followed.contains(successor) {
                        self.followed.push(*successor);
                        self.targets.push(Target::unread(*successor, kind.clone()));
                    }
                }
            }
        }
    }

    pub(super) fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        if let Some(reply) = reply {
            let Some(Target { handle, kind, user, live, .. }) = self.targets.pop() else {
                return unexpected();
            };
            match reply {
                Reply::Loaded(record) => self.add(handle, kind, cx.found(record)),
                Reply::Committed(Committed::Applied(removed)) => {
                    if live && removed.contains(&handle) {
                        self.ended += 1;
                        cx.events.push(Event { kind, handle: Some(handle), user });
                    }
                    if cx.exchange.handle() == Some(handle) {
                        cx.exchange.standing = Standing::Ended;
                    }
                }
                Reply::Committed(Committed::Conflict) if kind == EventKind::Expired => {
                    self.misjudged = true;
                }
                Reply::Committed(Committed::Conflict) => {
                    self.targets.push(Target::unread(handle, kind));
                }
                _ => return unexpected(),
            }
        }
        let Some(target) = self.targets.last() else { return Ok(Step::Done(self.ended)) };
        let Some(delete) = target.delete else { return load(target.handle, false) };
        commit(Commit {
            deletes: vec![delete],
            revokes: target.kind != EventKind::Expired,
            ..Commit::new(target.handle.shard(), cx.now)
        })
    }
}

/// Deletes every session that the request can prove, then clears the cookie.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Logout {
    ending: Option<Ending>,
}

impl Operation for Logout {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, mut reply: Option<Reply>) -> Outcome<()> {
        cx.exchange.check_looked_up()?;
        let ending = match &mut self.ending {
            Some(ending) => ending,
            None => {
                let exchange = &*cx.exchange;
                let mut ending = Ending::default();
                match (reply.take(), exchange.live(), exchange.tokens().count()) {
                    (None, _, 0) => {}
                    (None, Some(live), 1) => {
                        ending.targets.push(Target::read(&live.entry, EventKind::Logout, true));
                    }
                    (None, ..) => return load_many(exchange.tokens().map(Token::handle), false),
                    (Some(Reply::LoadedMany(records)), ..) => {
                        for (token, record) in exchange.tokens().zip(records) {
                            match cx.found(record) {
                                Found::Live(entry) | Found::Settling(entry)
                                    if !exchange.proves(cx.policy, token, &entry) => {}
                                Found::Expired(entry)
                                    if entry.record.sealed
                                        && exchange.handle() != Some(token.handle()) => {}
                                found => ending.add(token.handle(), EventKind::Logout, found),
                            }
                        }
                    }
                    _ => return unexpected(),
                }
                self.ending.insert(ending)
            }
        };
        if let Step::Run(command) = ending.step(cx, reply)? {
            return Ok(Step::Run(command));
        }
        let exchange = &mut *cx.exchange;
        let has_cookie = exchange.tokens().any(|token| token.transport == Transport::Cookie);
        let only_bearer = exchange.arrival.is_bearer() && !has_cookie;
        exchange.issued = if only_bearer { Issued::Nothing } else { Issued::Clear };
        exchange.standing = Standing::Ended;
        Ok(Step::Done(()))
    }
}

/// Revokes one of a user's sessions, and results in how many ended.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Revoke {
    ending: Ending,
    /// Whether the request's own session has yet to be found still live.
    checks_own: bool,
}

impl Revoke {
    /// Revokes `handle` if it is `user`'s, on the app's own authority.
    pub fn of_user(user: &str, handle: Handle) -> Self {
        let mut revoke = Self::own(handle);
        (revoke.ending.within, revoke.checks_own) = (Some(Owner::of(user)), false);
        revoke
    }

    /// Revokes `handle` if it belongs to the request's user, whose session must still be live.
    pub fn own(handle: Handle) -> Self {
        let targets = vec![Target::unread(handle, EventKind::Revoked { reason: Reason::Handle })];
        Self { ending: Ending { targets, ..Ending::default() }, checks_own: true }
    }
}

impl Operation for Revoke {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, mut reply: Option<Reply>) -> Outcome<usize> {
        if self.checks_own {
            let (live, user) = cx.exchange.signed_in(cx.policy)?;
            self.ending.within = Some(Owner::of(user.id()));
            match reply.take() {
                None => return load(live.entry.record.handle, false),
                Some(Reply::Loaded(own)) => match cx.found(own) {
                    Found::Live(_) => self.checks_own = false,
                    _ => return Err(cx.exchange.end(cx.policy)),
                },
                Some(_) => return unexpected(),
            }
        }
        self.ending.step(cx, reply)
    }
}
