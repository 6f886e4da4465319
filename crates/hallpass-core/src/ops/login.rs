//! Signing in: a new record first, then the end of every token that the request presented.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::cap::Room;
use super::roles::checked_roles;
use super::{Context, Operation, Outcome, Step, commit, load, load_many, unexpected};
use crate::exchange::Live;
use crate::machine::{Entry, Found};
use crate::store::{Command, Commit, Committed, Delete, Owner, Record, Reply, Shard, Update};
use crate::token::Transport;
use crate::{Data, Entropy, Error, ErrorKind, EventKind, Handle, OnMismatch, Token, User};

/// Who signs in, and how. A user id converts into one with no roles.
///
/// ```
/// # use hallpass_core::Login;
/// let login = Login::new("alice").roles(["editor"]).remember(true);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Login {
    user: User,
    transport: Transport,
}

impl Login {
    /// A login of `user`, with no roles, in a cookie that lasts until the browser closes.
    pub fn new(user: impl Into<String>) -> Self {
        let user = User { id: user.into(), roles: Vec::new(), remembered: false };
        Self { user, transport: Transport::Cookie }
    }

    /// Sets the user's roles.
    #[must_use]
    pub fn roles(mut self, roles: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.user.roles = roles.into_iter().map(|role| role.as_ref().into()).collect();
        self
    }

    /// Chooses the remembered lifetime, and a cookie that outlasts the browser.
    #[must_use]
    pub fn remember(mut self, remember: bool) -> Self {
        self.user.remembered = remember;
        self
    }

    /// Issues a bearer token in place of a cookie. The app must put it in its response.
    #[must_use]
    pub fn bearer(self) -> Self {
        Self { transport: Transport::Bearer, ..self }
    }
}

impl From<&str> for Login {
    fn from(user: &str) -> Self {
        Self::new(user)
    }
}

impl From<&String> for Login {
    fn from(user: &String) -> Self {
        Self::new(user)
    }
}

impl From<String> for Login {
    fn from(user: String) -> Self {
        Self::new(user)
    }
}

/// Carries out a [`Login`].
///
/// Old records in the user's own shard are sealed in the commit that creates the new one; those
/// elsewhere follow. A seal holds only if the data is as it was copied, so no write is lost.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SignIn {
    user: User,
    token: Token,
    /// The presented tokens that have not been dealt with yet, and what they led to.
    pending: Vec<Token>,
    olds: Vec<Old>,
    /// The session whose data is inherited, until that has been sealed.
    source: Option<Handle>,
    data: Data,
    parent: Option<Handle>,
    room: Room,
    lost: u8,
    /// The source, if it is being sealed whatever has been written to it.
    recopy: Option<Handle>,
    new: Option<Box<Entry>>,
    awaits: Awaits,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Old {
    Proven {
        entry: Box<Entry>,
        bequeaths: bool,
    },
    /// Unreadable, or expired: a touch sent before the deadline could still revive that one.
    Defunct(Delete),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Awaits {
    FirstRecords,
    Records,
    Create(Box<Entry>),
    Listing,
    SealedData,
    Copy,
    Retire(Shard),
}

impl SignIn {
    /// Signs in with a token cut from `entropy`.
    pub fn new(Login { user, transport }: Login, entropy: &Entropy) -> Self {
        Self {
            token: Token::issue(transport, Owner::of(&user.id).shard(), entropy),
            user,
            pending: Vec::new(),
            olds: Vec::new(),
            source: None,
            data: Data::default(),
            parent: None,
            room: Room::default(),
            lost: 0,
            recopy: None,
            new: None,
            awaits: Awaits::FirstRecords,
        }
    }

    fn begin(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        cx.exchange.check_can_issue()?;
        let settings = &cx.policy.settings;
        if self.user.id.is_empty() {
            return Err(Error::new(ErrorKind::Invalid, "a user id may not be empty"));
        }
        if self.user.id.len() > settings.limits.user_bytes {
            let message =
                format!("a user id may have at most {} bytes", settings.limits.user_bytes);
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        if self.token.transport == Transport::Bearer && !settings.bearer {
            let message = "a bearer login needs the setting `bearer = true`";
            return Err(Error::new(ErrorKind::Misuse, message));
        }
        self.user.roles = checked_roles(core::mem::take(&mut self.user.roles))?;
        self.pending = cx.exchange.tokens().cloned().collect();
        self.read(cx)
    }

    fn read(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        if self.pending.is_empty() {
            return self.advance(cx);
        }
        load_many(self.pending.iter().map(Token::handle), true)
    }

    fn sort_out(&mut self, cx: &Context<'_>, records: Vec<Option<Record>>) {
        self.olds.clear();
        for (token, record) in self.pending.iter().zip(records) {
            let old = match cx.found(record) {
                Found::Live(entry) | Found::Settling(entry)
                    if cx.exchange.proves(cx.policy, token, &entry) =>
                {
                    Old::Proven { bequeaths: self.may_inherit(cx, &entry), entry }
                }
                Found::Unreadable(record) => Old::Defunct(Delete::new(record.handle, true)),
                Found::Expired(entry) => {
                    Old::Defunct(Delete::new(entry.record.handle, entry.record.sealed))
                }
                _ => continue,
            };
            if self.olds.iter().all(|other| other.handle() != old.handle()) {
                self.olds.push(old);
            }
        }
        if self.awaits == Awaits::FirstRecords {
            // The request's own session; or else the one it had a moment ago, on a double click.
            let settling: Vec<_> = self.proven().filter(|entry| entry.record.sealed).collect();
            let only = if let [entry] = settling[..] { Some(entry.record.handle) } else { None };
            self.source = cx.exchange.handle().or(only);
            let first = self.proven().next().map(|entry| entry.record.handle);
            self.parent = self.source.or(first);
        }
        if let Some(source) = self.source {
            let inherited = self.olds.iter().find_map(|old| match old {
                Old::Proven { entry, bequeaths: true } if old.handle() == source => Some(entry),
                _ => None,
            });
            self.data = inherited.map(|entry| entry.record.data.clone()).unwrap_or_default();
        }
    }

    fn may_inherit(&self, cx: &Context<'_>, entry: &Entry) -> bool {
        let mismatches = entry.mismatches(cx.policy, &cx.exchange.arrival.client);
        entry.body.user_id().is_none_or(|user| user == self.user.id)
            && entry.body.replaced.as_ref().is_none_or(|replaced| replaced.heir == self.owner())
            && mismatches.iter().all(|(_, action)| *action == OnMismatch::Report)
    }

    fn advance(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        let Some(new) = &mut self.new else { return self.create(cx) };
        if let Some(sealed) = self.recopy.take() {
            self.awaits = Awaits::SealedData;
            return load(sealed, true);
        }
        let shard = new.record.handle.shard();
        if new.record.data != self.data {
            new.record.data = self.data.clone();
            self.awaits = Awaits::Copy;
            let updates = vec![new.update_with_data()];
            return commit(Commit { updates, ..Commit::new(shard, cx.now) });
        }
        while let Some(shard) = self.olds.first().map(|old| old.handle().shard()) {
            let retirement = self.retirement(cx, shard);
            if retirement.handles().next().is_some() {
                self.awaits = Awaits::Retire(shard);
                return commit(retirement);
            }
            self.retired(shard);
        }
        let Some(entry) = self.new.take() else { return unexpected() };
        cx.events.push(entry.event(EventKind::Login { replaced: self.parent }));
        cx.exchange.issue(cx.policy, Live { token: self.token.clone(), entry });
        Ok(Step::Done(()))
    }

    fn create(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        let client = &cx.exchange.arrival.client;
        let mut new = Entry::start(cx.policy, &self.token, client, Some(self.user.clone()), cx.now);
        new.body.parent = self.parent;
        new.record.data = self.data.clone();
        let mut creation = self.retirement(cx, self.owner().shard());
        creation.create = Some(new.encode());
        self.room.add_to(cx.policy, &mut creation);
        self.awaits = Awaits::Create(new);
        commit(creation)
    }

    /// The commit that ends the presented tokens of one shard.
    fn retirement(&mut self, cx: &Context<'_>, shard: Shard) -> Commit {
        let mut retirement = Commit::new(shard, cx.now);
        for old in self.olds.iter().filter(|old| old.handle().shard() == shard) {
            let (entry, bequeaths) = match old {
                Old::Proven { entry, bequeaths } => (entry, bequeaths),
                Old::Defunct(delete) => {
                    retirement.deletes.push(*delete);
                    continue;
                }
            };
            let (mut entry, live) = (entry.clone(), !entry.record.sealed);
            let inherited = *bequeaths && self.source == Some(old.handle());
            if live {
                entry.seal(cx.policy, self.owner(), inherited, cx.now);
            }
            let linked = entry.link(self.token.handle());
            retirement.revokes |= linked;
            if live || linked {
                let update = match inherited {
                    true => entry.update_to_hand_over(self.lost),
                    false => Update { writes: None, ..entry.update_with_data() },
                };
                self.recopy = self.recopy.or((!update.replaces_data).then_some(old.handle()));
                retirement.updates.push(update);
            }
        }
        retirement
    }

    fn retired(&mut self, shard: Shard) {
        self.olds.retain(|old| old.handle().shard() != shard);
        self.pending.retain(|token| token.handle().shard() != shard);
        self.source = self.source.filter(|source| source.shard() != shard);
    }

    fn proven(&self) -> impl Iterator<Item = &Entry> {
        self.olds.iter().filter_map(|old| match old {
            Old::Proven { entry, .. } => Some(&**entry),
            Old::Defunct(_) => None,
        })
    }

    fn owner(&self) -> Owner {
        Owner::of(&self.user.id)
    }
}

impl Old {
    fn handle(&self) -> Handle {
        match self {
            Self::Proven { entry, .. } => entry.record.handle,
            Self::Defunct(delete) => delete.handle,
        }
    }
}

impl Operation for SignIn {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        let Some(reply) = reply else { return self.begin(cx) };
        match (&self.awaits, reply) {
            (Awaits::FirstRecords | Awaits::Records, Reply::LoadedMany(records)) => {
                self.sort_out(cx, records);
            }
            (Awaits::Create(new), Reply::Committed(Committed::Applied(removed))) => {
                self.new = Some(new.clone());
                cx.events.extend(self.room.events(&removed));
                self.retired(self.owner().shard());
            }
            (Awaits::Create(_), Reply::Committed(Committed::Full)) => {
                self.awaits = Awaits::Listing;
                return Ok(Step::Run(Command::List(self.owner())));
            }
            (Awaits::Listing, Reply::Listed(records)) => {
                let presented: Vec<Handle> = self.olds.iter().map(Old::handle).collect();
                let proven: Vec<&Entry> = self.proven().collect();
                self.room = Room::make(cx, records, &presented, &proven)?;
            }
            (Awaits::Create(_) | Awaits::Retire(_), Reply::Committed(Committed::Conflict)) => {
                (self.awaits, self.room, self.recopy) = (Awaits::Records, Room::default(), None);
                self.lost = self.lost.saturating_add(1);
                return self.read(cx);
            }
            (Awaits::SealedData, Reply::Loaded(sealed)) => {
                if let Some(sealed) = sealed {
                    self.data = sealed.data;
                }
            }
            // A conflict means that the new session has been revoked already, as any may be.
            (Awaits::Copy, Reply::Committed(_)) => {}
            (Awaits::Retire(shard), Reply::Committed(Committed::Applied(_))) => {
                self.retired(*shard);
            }
            _ => return unexpected(),
        }
        self.advance(cx)
    }
}
