//! Setting a user's roles in all their sessions.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use crate::event::{Event, EventKind};
use crate::formats::body::Body;
use crate::formats::clock::Timestamp;
use crate::formats::names::Owner;
use crate::machine::{Entry, Found};
use crate::ops::everyone::INCOMPLETE;
use crate::ops::fence::raise::Raise;
use crate::ops::fence::subject::by_stores_clock;
use crate::ops::login::intent::check_roles;
use crate::ops::operation::{
    Context, Operation, Outcome, Step, await_replicas, commit, done, list_without_keys, load,
    unexpected,
};
use crate::roles::note::RolesNote;
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed, Delete, Update};
use crate::store::memo::{Fact, Memo};
use crate::store::record::Record;

/// Sets a user's roles, and results in how many sessions and pending logins now have them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SetUserRoles {
    user: String,
    /// Those of the latest note, so that two calls at once leave all sessions alike.
    roles: Vec<String>,
    at: Timestamp,
    /// That note's record, on whose revision each change depends.
    note: Option<Box<Record>>,
    /// Whether the pending logins are done.
    has_pending: bool,
    listed: Vec<Record>,
    /// How many pending logins, and how many sessions, were live.
    counts: [usize; 2],
    is_incomplete: bool,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Time,
    OldNote,
    /// With whether the commit stores the note.
    Noting(bool),
    Fence(Raise),
    LatestNote,
    Listing,
    Change(Option<Box<Event>>),
    Replicas,
}

impl Operation for SetUserRoles {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        let user = cx.owner(&self.user);
        let Some(reply) = reply else { return self.ask(cx, user) };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Time, Reply::Time(store)) => {
                self.at = by_stores_clock(self.at, self.at, store, cx.now);
                self.read(cx, user, Waiting::OldNote)
            }
            (Waiting::OldNote, Reply::Loaded(old)) => self.store(cx, user, old.as_ref()),
            (Waiting::Noting(true), Reply::Committed(Committed::Applied(_))) => {
                self.mark(cx, user, Self::raise(cx, user), None)
            }
            (Waiting::Noting(_), Reply::Committed(_)) => self.read(cx, user, Waiting::OldNote),
            (Waiting::Fence(raise), reply) => self.mark(cx, user, raise, Some(reply)),
            (Waiting::LatestNote, Reply::Loaded(record)) => {
                let latest = record.as_ref().and_then(|it| RolesNote::decode(cx, user, it));
                self.note = record.filter(|_| latest.is_some()).map(Box::new);
                latest.into_iter().for_each(|latest| self.roles = latest.roles);
                self.list(cx, user)
            }
            (Waiting::Listing, Reply::Listed(records)) => {
                self.listed = records;
                *self.count() = 0;
                self.change(cx, user)
            }
            (Waiting::Change(event), Reply::Committed(Committed::Applied(_))) => {
                cx.events.extend(event.map(|event| *event));
                self.change(cx, user)
            }
            (Waiting::Change(_), Reply::Committed(_)) => self.read(cx, user, Waiting::LatestNote),
            (Waiting::Replicas, Reply::Committed(_)) if self.is_incomplete => {
                Err(cx.fail(INCOMPLETE))
            }
            (Waiting::Replicas, Reply::Committed(_)) => Ok(Step::Done(self.counts.iter().sum())),
            _ => unexpected(),
        }
    }
}

impl SetUserRoles {
    /// Gives `user` these `roles` and no others.
    pub fn new(user: &str, roles: Vec<String>) -> Self {
        let (at, note, has_pending, listed, counts, is_incomplete, waiting) = Default::default();
        let user = user.into();
        Self { user, roles, at, note, has_pending, listed, counts, is_incomplete, waiting }
    }

    /// 1. Ask the store for its time.
    fn ask(&mut self, cx: &Context<'_>, user: Owner) -> Outcome<usize> {
        check_roles(&self.roles)?;
        (self.at, self.waiting) = (cx.now, Waiting::Time);
        Ok(Step::Run(Command::Time(user.shard())))
    }

    fn read(&mut self, cx: &Context<'_>, user: Owner, waiting: Waiting) -> Outcome<usize> {
        self.waiting = waiting;
        load(RolesNote::of(user).handle(cx), false)
    }

    /// 2. Store the roles in the user's note.
    fn store(&mut self, cx: &Context<'_>, user: Owner, old: Option<&Record>) -> Outcome<usize> {
        let earlier = old.and_then(|old| RolesNote::decode(cx, user, old));
        let at = earlier.map_or(self.at, |earlier| earlier.at.max(self.at));
        let contents = RolesNote { at, caller: cx.exchange.caller, roles: self.roles.clone() };
        let until = cx.now + Self::raise(cx, user).lasts();
        let until = old.map_or(until, |old| old.until.max(until));
        let new = RolesNote::of(user).record(cx, old, &contents.encode(), until)?;
        let noting = RolesNote::of(user).store(cx, old, new.clone());
        self.waiting = Waiting::Noting(noting.deletes.is_empty());
        let memos = Vec::from_iter(noting.deletes.is_empty().then(|| Memo::of_note(&new)));
        self.note = Some(new.into());
        commit(Commit { even_if_full: true, memos, ..noting })
    }

    fn raise(cx: &Context<'_>, user: Owner) -> Raise {
        Raise::for_roles(user).outlasting_old_cookies(cx)
    }

    /// 3. Mark the user's fence, which sends each login that is under way to that note.
    fn mark(
        &mut self,
        cx: &mut Context<'_>,
        user: Owner,
        mut raise: Raise,
        reply: Option<Reply>,
    ) -> Outcome<usize> {
        done!(raise.step(cx, reply)?, self.waiting = Waiting::Fence(raise));
        self.list(cx, user)
    }

    /// 4. List the user's pending logins or, once those are done, their sessions.
    fn list(&mut self, cx: &mut Context<'_>, user: Owner) -> Outcome<usize> {
        self.waiting = Waiting::Listing;
        list_without_keys(cx, if self.has_pending { user } else { user.pending_logins() })
    }

    /// 5. Change each record that has other roles, while the note stays as it is.
    fn change(&mut self, cx: &mut Context<'_>, user: Owner) -> Outcome<usize> {
        while let Some(record) = self.listed.pop() {
            let mut entry = match Found::of(cx.policy, Some(record), cx.now) {
                Found::Unreadable(record) if Body::is_foreign(&record.body) => {
                    self.is_incomplete |= cx.now < record.expires();
                    continue;
                }
                // Another server may be able to read it, and would serve the old roles.
                Found::Unreadable(Record { handle, .. }) => {
                    self.waiting = Waiting::Change(None);
                    return commit(Commit::of_deletion(Delete::new(handle, true), cx.now));
                }
                // The index is not encrypted, so it could be made to show another user's session.
                Found::Live(it) | Found::Expired(it) if it.body.owner() == Some(user) => it,
                _ => continue,
            };
            // It goes by the stored expiry, since another server's lifetimes may be longer.
            if cx.now < entry.record.expires() && !cx.has_come_back(&entry) {
                *self.count() += 1;
                if !self.has_followed(&entry) {
                    return self.update(cx, &mut entry);
                }
            }
        }
        if !mem::replace(&mut self.has_pending, true) {
            return self.list(cx, user);
        }
        // 6. Wait for the replicas.
        self.waiting = Waiting::Replicas;
        await_replicas(cx, user.shard())
    }

    fn count(&mut self) -> &mut usize {
        let [pending, sessions] = &mut self.counts;
        if self.has_pending { sessions } else { pending }
    }

    fn has_followed(&self, entry: &Entry) -> bool {
        let fields = &entry.body.fields;
        entry.roles_of(u32::MAX) == self.roles
            && fields.beside.as_ref().is_none_or(|beside| beside.user.roles == self.roles)
            // A repeat would still have the roles of the tombstone.
            && (fields.grants.is_some() || fields.derivation.is_none())
    }

    fn update(&mut self, cx: &Context<'_>, entry: &mut Entry) -> Outcome<usize> {
        let before = entry.roles_of(u32::MAX);
        let takes_one = before.iter().any(|role| !self.roles.contains(role));
        let memos = Vec::from_iter(takes_one.then(|| entry.memo(Fact::Superseded)));
        entry.take_on_roles(&self.roles);
        let mut change = Commit::of_update(entry.update(cx.revision()?), cx.now);
        if let Some(note) = self.note.as_deref_mut() {
            let revision = mem::replace(&mut note.revision, cx.revision()?);
            change.updates.push(Update::new(note.clone(), revision));
        }
        let event = || entry.event(EventKind::UserRolesSet { roles: self.roles.clone() }).into();
        self.waiting = Waiting::Change((before != self.roles).then(event));
        commit(Commit { memos, ..change })
    }
}
