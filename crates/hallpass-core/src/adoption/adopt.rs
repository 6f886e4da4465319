//! The steps of adopting another library's session, once.

use alloc::boxed::Box;
use alloc::string::ToString as _;
use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use crate::adoption::old_session::OldSession;
use crate::adoption::progress::Adoption;
use crate::error::Error;
use crate::event::{Event, EventKind};
use crate::exchange::state::{Live, Standing};
use crate::formats::digest::{Digest, digest};
use crate::formats::fields::Fields;
use crate::formats::names::{Handle, Owner};
use crate::formats::note::Note;
use crate::formats::token::Entropy;
use crate::machine::Entry;
use crate::ops::fence::pass::Fences;
use crate::ops::login::cap::{Room, cap, too_many_sessions};
use crate::ops::operation::{
    Context, Operation, Outcome, Step, commit, done, load_many, unexpected,
};
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed, Delete, Update};
use crate::store::memo::{Memo, Source};
use crate::store::record::Record;

/// How long the notes outlast the old record, which an old server may roll on or bring back.
const MARGIN: Duration = Duration::from_secs(30 * 86_400);
/// A note is written with this much to spare, so that a rolling expiry seldom costs a commit.
const SLACK: Duration = Duration::from_secs(86_400);
const REVOKED: &str = "the old session was revoked before it was adopted";

/// Finds or makes the session that stands for an [`OldSession`], for the lookup that follows.
///
/// After [`Exchange::begin_spending`](crate::Exchange::begin_spending) it makes none, and sees to
/// it that nobody else will.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Adopt {
    old: OldSession,
    salt: Digest,
    may_postpone: bool,
    /// From the first attempt to create the session.
    fences: Option<Box<Fences>>,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Notes {
        cap: Cap,
    },
    Note,
    Fences {
        latch: Record,
    },
    LateFences(Box<Event>),
    Withdrawal,
    Creation {
        latch: Record,
        room: Room,
        event: Box<Event>,
    },
    Listing {
        latch: Record,
    },
}

/// Whether the cap has stopped this adoption. A rival's may have got through all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Cap {
    Untried,
    Rejected,
    WouldEvict,
}

impl Operation for Adopt {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        let Some(reply) = reply else { return self.check(cx) };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Notes { cap }, Reply::LoadedMany(notes)) => self.keep(cx, notes, cap),
            (Waiting::Note, Reply::Committed(_)) => self.read(cx, Cap::Untried),
            (Waiting::Fences { latch }, reply) => self.pass(cx, latch, Some(reply)),
            (Waiting::Creation { .. }, Reply::Committed(Committed::Conflict)) => {
                self.fences.iter_mut().for_each(|fences| fences.doubt());
                self.read(cx, Cap::Untried)
            }
            (Waiting::LateFences(event), reply) => self.look_back(cx, event, Some(reply)),
            (Waiting::Withdrawal, Reply::Committed(_)) => self.present(cx, self.salt),
            (Waiting::Creation { latch, .. }, Reply::Committed(Committed::Full)) => {
                let Some(login) = &self.old.login else { return unexpected() };
                self.waiting = Waiting::Listing { latch };
                Ok(Step::Run(Command::List(cap(cx, login).0)))
            }
            (Waiting::Listing { latch }, Reply::Listed(records)) => {
                self.make_room(cx, latch, records)
            }
            (Waiting::Creation { room, event, .. }, Reply::Committed(Committed::Applied(gone))) => {
                cx.events.extend(room.events(&gone));
                if room.is_first_step {
                    return self.read(cx, Cap::Untried);
                }
                self.look_back(cx, event, None)
            }
            _ => unexpected(),
        }
    }
}

impl Adopt {
    /// Adopts `old`. If this request is the first to, the salt is cut from `entropy`.
    pub fn new(old: OldSession, entropy: &Entropy) -> Self {
        let (may_postpone, fences, waiting) = Default::default();
        Self { old, salt: entropy.series(), may_postpone, fences, waiting }
    }

    /// Lets a request that may be a logout go on without evicting another session. The driver must
    /// then call [`Exchange::resume_adoption`](crate::Exchange::resume_adoption).
    #[must_use]
    pub fn may_postpone(self) -> Self {
        Self { may_postpone: true, ..self }
    }

    /// 1. Check that there is something to adopt, and that it is within the limits.
    fn check(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        let is_due = matches!(cx.exchange.adoption, Adoption::Resumed | Adoption::Spending)
            || cx.exchange.begin_adoption(cx.policy)?.is_some();
        if !is_due || self.old.is_over_or_empty(cx.now) {
            return Ok(Step::Done(()));
        }
        if cx.exchange.adoption == Adoption::Spending {
            return self.read(cx, Cap::Untried);
        }
        match (cx.exchange.live().and(cx.exchange.data()), &self.old.login) {
            (Some(_), None) => return Ok(Step::Done(())),
            (Some(own), Some(_)) => self.old.inherit(&own),
            (None, _) => {}
        }
        // An error would lock the user out, of the login page too, while they have the cookie.
        match self.old.check(&cx.policy.settings) {
            Ok(()) => self.read(cx, Cap::Untried),
            Err(error) => self.refuse(cx, &error),
        }
    }

    /// 2. Read the claims and the latch.
    fn read(&mut self, cx: &Context<'_>, cap: Cap) -> Outcome<()> {
        self.waiting = Waiting::Notes { cap };
        load_many(self.notes(cx).map(|(handle, _)| handle), false)
    }

    /// 3. Keep each of them in turn: create it if it is absent, and extend it if it ends too soon.
    fn keep(&mut self, cx: &mut Context<'_>, notes: Vec<Option<Record>>, cap: Cap) -> Outcome<()> {
        let latch = self.old.id.latch(cx.realm(), self.owner(cx));
        for ((handle, open), record) in self.notes(cx).zip(notes) {
            let Some(record) = record else {
                self.waiting = Waiting::Note;
                let note = self.written(cx, &Record::new(handle), open)?;
                return commit(Commit::of_creation(note, cx.now));
            };
            // A note that is damaged, or can no longer be changed, may have said "done".
            let note = Note::decode(&record.body).filter(|_| cx.now < record.expires());
            let Some(note) = note else { break };
            if record.expires() < self.old.expires + MARGIN {
                return self.change(cx, &record, note);
            }
            return match (note, cap) {
                (Note { kind: Note::DONE, value }, _) if handle == latch => self.present(cx, value),
                _ if note != open => break,
                _ if handle != latch => continue,
                _ if cx.exchange.adoption == Adoption::Spending => {
                    self.change(cx, &record, self.done())
                }
                (_, Cap::Untried) => self.pass(cx, record, None),
                (_, Cap::Rejected) => self.refuse(cx, &too_many_sessions()),
                (_, Cap::WouldEvict) => self.postpone(cx),
            };
        }
        Ok(Step::Done(()))
    }

    /// 4. Pass the fences, or else spend the cookie.
    fn pass(&mut self, cx: &mut Context<'_>, latch: Record, reply: Option<Reply>) -> Outcome<()> {
        let user = self.old.login.is_some().then(|| self.owner(cx));
        let fences = self.fences.get_or_insert_with(|| Fences::of_any_age(user).into());
        done!(fences.step(cx, reply)?, self.waiting = Waiting::Fences { latch });
        if !fences.is_overtaken() {
            return self.create(cx, latch, Room::default());
        }
        self.report(cx, REVOKED);
        self.change(cx, &latch, self.done())
    }

    /// 5. Create the session, and close the latch in the same commit.
    fn create(&mut self, cx: &Context<'_>, latch: Record, mut room: Room) -> Outcome<()> {
        let (Live { mut entry, .. }, event) = self.session(cx);
        let mut creation = Commit {
            create: Some(entry.encode(cx.revision()?)),
            ..self.changed(cx, &latch, self.done())?
        };
        self.fences.iter().try_for_each(|fences| fences.add_to(cx, &mut creation))?;
        self.old.login.iter().for_each(|login| room.add_to(cx, login, &mut creation));
        self.waiting = Waiting::Creation { latch, room, event: event.into() };
        commit(creation)
    }

    /// Deletes the session again if that was slow, and a distant fence has been raised meanwhile.
    fn look_back(
        &mut self,
        cx: &mut Context<'_>,
        adopted: Box<Event>,
        reply: Option<Reply>,
    ) -> Outcome<()> {
        let (Some(fences), Some(handle)) = (&mut self.fences, adopted.handle) else {
            return unexpected();
        };
        fences.leave_user();
        done!(fences.step(cx, reply)?, self.waiting = Waiting::LateFences(adopted));
        if !fences.is_overtaken() {
            cx.events.push(*adopted);
            return self.present(cx, self.salt);
        }
        self.report(cx, REVOKED);
        self.waiting = Waiting::Withdrawal;
        commit(Commit::of_deletion(Delete::new(handle, true), cx.now))
    }

    /// 6. Make room, if the store finds the user at the cap.
    fn make_room(&mut self, cx: &Context<'_>, latch: Record, listing: Vec<Record>) -> Outcome<()> {
        let Some(login) = &self.old.login else { return unexpected() };
        let Some(room) = Room::make(cx, login, listing, None) else {
            return self.read(cx, Cap::Rejected);
        };
        let may_log_out =
            cx.exchange.adoption == Adoption::Asking && !cx.exchange.arrival.has_safe_method;
        if self.may_postpone && may_log_out && room.evicts() {
            return self.read(cx, Cap::WouldEvict);
        }
        self.create(cx, latch, room)
    }

    /// 7. Present the stand-in, as if the request had. The lookup judges what has become of it.
    fn present(&self, cx: &mut Context<'_>, salt: Digest) -> Outcome<()> {
        cx.exchange.old_tokens = Some(self.old.id.tokens(cx.realm(), self.owner(cx), salt).into());
        Ok(Step::Done(()))
    }

    /// Gives the request the session that it would have, and stores nothing.
    fn postpone(&self, cx: &mut Context<'_>) -> Outcome<()> {
        cx.exchange.standing = Standing::Live(self.session(cx).0);
        cx.exchange.adoption = Adoption::Postponed;
        Ok(Step::Done(()))
    }

    fn refuse(&self, cx: &mut Context<'_>, error: &Error) -> Outcome<()> {
        self.report(cx, &error.to_string());
        Ok(Step::Done(()))
    }

    fn report(&self, cx: &mut Context<'_>, cause: &str) {
        cx.events.push(Event {
            user: self.old.login.as_ref().map(|login| login.user.id().into()),
            ..Event::new(EventKind::AdoptionRefused { cause: cause.into() }, None)
        });
    }

    fn session(&self, cx: &Context<'_>) -> (Live, Event) {
        let [token, successor] = self.old.id.tokens(cx.realm(), self.owner(cx), self.salt);
        let mut user = self.old.login.as_ref().map(|login| login.user.clone());
        // The old cookie stands for the session, so it loses roles and gains none.
        if let (Some(user), Some(left)) =
            (&mut user, self.fences.as_ref().and_then(|it| it.roles()))
        {
            user.roles.retain(|role| left.contains(role));
        }
        let fields = self.old.login.as_ref().map_or_else(Fields::default, |it| it.fields.clone());
        let client = &cx.exchange.arrival.client;
        let mut entry =
            Entry::start(cx.policy, &token, client, user, fields, cx.exchange.arrived, cx.now);
        entry.offer(&token, &successor, cx.now);
        let (data, left_out) = self.old.data(cx.policy.settings.limits);
        entry.record.data = data;
        let event = entry.event(EventKind::Adopted { left_out });
        (Live { token, entry }, event)
    }

    /// Each note's handle, with what it says while the id may still be adopted as this user.
    fn notes(&self, cx: &Context<'_>) -> impl Iterator<Item = (Handle, Note)> + use<> {
        let (id, realm, owner) = (&self.old.id, cx.realm(), *self.owner(cx).as_bytes());
        // The claim of the whole store keeps the id to one realm.
        let to_realm = realm.map(|realm| digest("hallpass/adoption-realm", &[&realm.0]));
        let outer = to_realm.map(|value| (id.claim(None), value));
        let own = [(id.claim(realm), owner), (id.latch(realm, self.owner(cx)), owner)];
        outer
            .into_iter()
            .chain(own)
            .map(|(handle, value)| (handle, Note { kind: Note::OPEN, value }))
    }

    fn done(&self) -> Note {
        Note { kind: Note::DONE, value: self.salt }
    }

    fn change(&mut self, cx: &Context<'_>, record: &Record, note: Note) -> Outcome<()> {
        self.waiting = Waiting::Note;
        commit(self.changed(cx, record, note)?)
    }

    fn changed(&self, cx: &Context<'_>, record: &Record, note: Note) -> Result<Commit, Error> {
        let new = self.written(cx, record, note)?;
        // Without its latch, an old login could be adopted again after its logout.
        let spends_login = note.kind == Note::DONE && self.old.login.is_some();
        let memo = || Memo { source: Source::Adoption, ..Memo::of_note(&new) };
        let memos = Vec::from_iter(spends_login.then(memo));
        Ok(Commit { memos, ..Commit::of_update(Update::new(new, record.revision), cx.now) })
    }

    /// `record` with `note` in it, lasting no shorter than it did.
    fn written(&self, cx: &Context<'_>, record: &Record, note: Note) -> Result<Record, Error> {
        let until = record.until.max(self.old.expires + MARGIN + SLACK);
        Ok(Record {
            revision: cx.revision()?,
            ..Record::of_note(record.handle, note, cx.now, until)
        })
    }

    fn owner(&self, cx: &Context<'_>) -> Owner {
        self.old.login.as_ref().map_or(Owner::NOBODY, |login| cx.owner(&login.user.id))
    }
}
