//! The steps of a login.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use crate::browsers::look::Recognise;
use crate::error::{Error, ErrorKind};
use crate::event::{EventKind, Familiarity};
use crate::exchange::state::{Exchange, Live, ended, unauthorized};
use crate::formats::digest::Digest;
use crate::formats::names::{Handle, Shard};
use crate::formats::token::{Entropy, Token};
use crate::machine::{Entry, Found};
use crate::ops::fence::pass::Fences;
use crate::ops::login::cap::{Room, cap, too_many_sessions};
use crate::ops::login::intent::Login;
use crate::ops::login::place::{Place, own_session};
use crate::ops::login::takeover::Takeover;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, done, load, unexpected};
use crate::ops::reading::{Lead, Reading};
use crate::provider_logout::noting::Noting;
use crate::provider_logout::session::Provider;
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed, Delete, Update};
use crate::store::record::Record;

/// After this many lost races a seal stops yielding to writes, which could go on for ever.
const PATIENCE: u8 = 2;

/// Carries out a [`Login`].
///
/// Old records in the user's own shard are sealed in the commit that makes the login, and those
/// elsewhere follow. After any lost race it reads everything again, and does what is left.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LogIn {
    pub(crate) login: Login,
    /// What a repeat must have in common with it.
    pub(crate) change: Digest,
    entropy: Entropy,
    /// How the browser stood with the user before, if the login makes it known.
    browser: Option<Familiarity>,
    noting: Option<Box<Noting>>,
    /// The notes of a repeat, which the first attempt's make needless.
    needless: Vec<Handle>,
    /// `None` for a confirmation: its pending login has passed them, and revocations find that.
    fences: Option<Box<Fences>>,
    /// The place that it last tried, and what lay there when that was read.
    tried: Option<Box<(Place, Found)>>,
    /// Whether another session has the id that follows from the request's token.
    is_taken: bool,
    /// Whether the login's record is known to have been stored.
    is_made: bool,
    /// Whether a record that the login depends on has been found gone.
    has_missed: bool,
    /// The user's records, after the store has found them too many.
    listing: Option<Vec<Record>>,
    /// How often the user's own record had been written to when others' data was folded into it.
    folded_at: Option<u32>,
    losses: u8,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Browser(Box<Recognise>),
    Note,
    Fences,
    Target,
    Records(Reading),
    Creation(Box<Made>, Room),
    Listing,
    /// With the records that are still to delete.
    Withdrawal(Vec<Handle>, Refusal),
    LateFences(Box<Made>),
    Copy(Box<Made>),
    Retirement(Box<Made>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Refusal {
    Cap,
    Revoked,
    TooSlow,
}

/// A login whose record is stored, or is about to be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Made {
    takeover: Takeover,
    replaced: Option<Handle>,
    own: Live,
    /// The record as the store has it, unless it has ended since.
    stored: Option<Box<Entry>>,
    /// Whether the source is being sealed regardless of writes, and must be read again afterwards.
    rereads: bool,
}

impl Operation for LogIn {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        let Some(reply) = reply else { return self.check(cx) };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Browser(asking), reply) => self.recognise(cx, asking, Some(reply)),
            (Waiting::Note, reply) => self.note(cx, Some(reply)),
            (Waiting::Fences, reply) => self.read(cx, Some(reply)),
            (Waiting::Target, Reply::Loaded(record)) => {
                self.tried.iter_mut().for_each(|tried| tried.1 = cx.found(record.clone()));
                self.read_tokens(cx, self.reading(cx), None)
            }
            (Waiting::Records(reading), reply) => self.read_tokens(cx, reading, Some(reply)),
            (Waiting::Creation(made, room), Reply::Committed(Committed::Applied(gone))) => {
                cx.events.extend(room.events(&gone));
                self.is_made = !room.is_first_step;
                if self.is_made { self.look_back(cx, made, None) } else { self.make_room(cx) }
            }
            (Waiting::Creation(..), Reply::Committed(Committed::Full)) => self.make_room(cx),
            (Waiting::Listing, Reply::Listed(records)) => {
                self.listing = Some(records);
                if cx.exchange.arrival.tokens.is_empty() && cx.exchange.live().is_none() {
                    return self.choose(cx, &[]);
                }
                self.read(cx, None)
            }
            (Waiting::Withdrawal(records, why), Reply::Committed(_)) => {
                self.withdraw(cx, records, why)
            }
            (Waiting::LateFences(made), reply) => self.look_back(cx, made, Some(reply)),
            (
                Waiting::Copy(made) | Waiting::Retirement(made),
                Reply::Committed(Committed::Applied(_)),
            ) => self.retire(cx, made),
            (
                Waiting::Creation(..) | Waiting::Copy(_) | Waiting::Retirement(_),
                Reply::Committed(Committed::Conflict),
            ) => {
                self.losses = PATIENCE.min(self.losses + 1);
                self.fences.iter_mut().for_each(|fences| fences.doubt());
                self.read(cx, None)
            }
            _ => unexpected(),
        }
    }
}

impl LogIn {
    /// Signs in with a token cut from `entropy`.
    pub fn new(login: Login, entropy: &Entropy) -> Self {
        Self {
            change: login.digest(),
            login,
            entropy: entropy.clone(),
            browser: None,
            noting: None,
            needless: Vec::new(),
            fences: None,
            tried: None,
            is_taken: false,
            is_made: false,
            has_missed: false,
            listing: None,
            folded_at: None,
            losses: 0,
            waiting: Waiting::Start,
        }
    }

    /// 1. Check the login against the limits.
    fn check(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        cx.exchange.check_can_issue()?;
        self.login.check(&cx.policy.settings)?;
        let user = cx.owner(&self.login.user.id);
        let index = self.login.fields.provider.map(|provider| provider.index(cx.realm()));
        let fences = || Fences::of_login(cx, user, index).into();
        self.fences = self.login.confirms.is_none().then(fences);
        if let Some(provider) = self.login.fields.provider.take() {
            let token = Token::issue(self.login.transport, user.shard(), cx.realm(), &self.entropy);
            let provider = Provider { until: self.start(cx, &token).record.until, ..provider };
            let noting = Noting::new(cx, user, provider, token.handle());
            (self.login.fields.provider, self.noting) = (Some(provider), Some(noting.into()));
        }
        match Recognise::for_login(cx.policy, &self.login) {
            Some(asking) => self.recognise(cx, asking.into(), None),
            None => self.note(cx, None),
        }
    }

    fn recognise(
        &mut self,
        cx: &mut Context<'_>,
        mut asking: Box<Recognise>,
        reply: Option<Reply>,
    ) -> Outcome<()> {
        self.browser =
            Some(done!(asking.step(cx, reply)?, self.waiting = Waiting::Browser(asking)));
        self.note(cx, None)
    }

    /// 2. Note the user under their session at an identity provider, if the login has one.
    fn note(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        if let Some(noting) = &mut self.noting {
            done!(noting.step(cx, reply)?, self.waiting = Waiting::Note);
        }
        self.read(cx, None)
    }

    /// 3. Read the fences that are due, the record that the login has tried to make, if any, and then
    ///    the presented tokens'.
    ///
    /// In that order, the source's data is never older than the record that it is copied into.
    fn read(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        if let Some(fences) = self.fences.as_mut().filter(|_| !self.is_made) {
            done!(fences.step(cx, reply)?, self.waiting = Waiting::Fences);
        }
        let Some(tried) = &self.tried else {
            return self.read_tokens(cx, self.reading(cx), None);
        };
        self.waiting = Waiting::Target;
        load(tried.0.token.handle(), true)
    }

    fn reading(&self, cx: &Context<'_>) -> Reading {
        // What this login has tried is among the request's tokens while it is in doubt.
        let tried = self.tried.as_ref().map(|tried| &tried.0.token);
        Reading::new(cx.exchange.tokens().filter(|token| Some(token) != tried), true)
    }

    fn read_tokens(
        &mut self,
        cx: &mut Context<'_>,
        mut reading: Reading,
        reply: Option<Reply>,
    ) -> Outcome<()> {
        let leads = done!(reading.step(cx, reply)?, self.waiting = Waiting::Records(reading));
        self.choose(cx, &leads)
    }

    /// 4. Choose the source and the login's record, or find that the login has been made.
    fn choose(&mut self, cx: &mut Context<'_>, leads: &[Lead]) -> Outcome<()> {
        self.tried.iter().for_each(|tried| cx.exchange.dispel(&tried.0.token));
        let takeover = Takeover::of(cx, &self.login, leads);
        let mut place =
            Place::of(cx, &self.login, (self.change, &self.entropy), &takeover, self.is_taken);
        if let Some((place, found)) = self.tried.as_deref().filter(|_| self.is_made).cloned() {
            return self.copy(cx, takeover, place, found.live().cloned().map(Box::new));
        }
        if let Some(stored) = place.join(cx, self.tried.as_deref(), leads) {
            self.is_made = true;
            let is_repeat = stored.body.fields.provider != self.login.fields.provider;
            self.needless
                .extend(self.noting.iter().filter(|_| is_repeat).flat_map(|it| it.withdrawal()));
            return self.copy(cx, takeover, place, Some(stored));
        }
        let is_taken = self.tried.as_deref().is_some_and(|(tried, found)| {
            tried.token.handle() == place.token.handle() && *found != Found::Absent
        });
        if is_taken && place.attempt.is_some() && own_session(cx, &self.login, &takeover).is_none()
        {
            self.is_taken = true;
            return self.choose(cx, leads);
        }
        self.create(cx, takeover, place)
    }

    /// 5. Create the record, or replace the user's own. Retire its shard's other tokens in that commit.
    fn create(&mut self, cx: &mut Context<'_>, takeover: Takeover, place: Place) -> Outcome<()> {
        // These are in their user's shard, so this commit holds only while they are live.
        let is_beside = cx.exchange.spared_by(&self.login).is_some();
        let is_confirmable = |pending| {
            takeover.live(pending).is_some() && own_session(cx, &self.login, &takeover).is_some()
        };
        if !self.login.confirms.is_none_or(is_confirmable)
            || (is_beside && takeover.spared.is_none())
        {
            // Records are read one by one, so the first click of two may have come between them.
            let is_certain = mem::replace(&mut self.has_missed, true);
            return if is_certain { Err(ended(cx.policy)) } else { self.read(cx, None) };
        }
        match &self.fences {
            Some(it) if it.is_overtaken() => return self.refuse(cx, None, Refusal::Revoked),
            Some(it) if it.may_be_gone(cx.now) => return self.refuse(cx, None, Refusal::TooSlow),
            _ => {}
        }
        let room = self.listing.take().map(|it| Room::make(cx, &self.login, it, Some(&takeover)));
        let Some(mut room) = room.unwrap_or(Some(Room::default())) else {
            return self.refuse(cx, None, Refusal::Cap);
        };
        // The app may have set the user's roles since this request arrived.
        let pending = self.login.confirms.and_then(|it| takeover.live(it)?.body.user.as_ref());
        let fenced = self.fences.as_ref().and_then(|fences| fences.roles());
        if let Some(roles) = pending.map(|user| user.roles()).or(fenced) {
            self.login.user.roles = roles.into();
        }
        let mut made = self.made(cx, takeover, &place);
        let handle = place.token.handle();
        let old = own_session(cx, &self.login, &made.takeover)
            .map(|(token, it)| (token.clone(), it.clone()));
        let mut creation = self.retirement(cx, &mut made, handle.shard())?;
        match old {
            Some((token, old)) => self.replace(cx, &token, old, &mut made, &mut creation)?,
            None => creation.create = Some(made.own.entry.encode(cx.revision()?)),
        }
        creation
            .updates
            .extend(self.noting.as_ref().map(|it| it.closing(cx)).transpose()?.flatten());
        match made.takeover.spared.as_mut().filter(|_| is_beside) {
            Some(spared) => {
                spared.lead_to(&made.own.entry, &self.entropy);
                creation.updates.push(spared.update(cx.revision()?));
            }
            None => cx.exchange.doubt(cx.policy, &made.own),
        }
        self.fences.iter().try_for_each(|fences| fences.add_to(cx, &mut creation))?;
        room.add_to(cx, &self.login, &mut creation);
        made.stored = Some(made.own.entry.clone());
        self.tried = Some((place, Found::Absent).into());
        self.waiting = Waiting::Creation(made, room);
        commit(creation)
    }

    /// Makes `commit` put the login in the place of `old`, the same user's record.
    fn replace(
        &mut self,
        cx: &Context<'_>,
        token: &Token,
        mut old: Entry,
        made: &mut Made,
        commit: &mut Commit,
    ) -> Result<(), Error> {
        let (new, inherited) =
            (&mut made.own.entry, made.takeover.inherits_from(old.record.handle));
        let folds = made.takeover.inherits_beside(old.record.handle);
        self.folded_at = folds.then_some(old.record.writes);
        (new.record.revision, new.body.parent) = (old.record.revision, None);
        new.keep_limiting_repeats(old.body.fields.grants.is_some());
        if old.body.fields.pending {
            // Later activity fails the eviction by whoever has found the login pending.
            new.record.active = cx.now.max(old.record.active + Duration::from_micros(1));
        }
        commit.updates.push(match inherited && !folds {
            true => new.update(cx.revision()?),
            false => Update { writes: self.folded_at, ..new.update_with_data(cx.revision()?) },
        });
        commit.memos.push(old.memo_of_replacement());
        old.seal(
            cx.policy,
            cx.owner(&self.login.user.id),
            inherited,
            cx.exchange.arrival.route,
            cx.now,
        );
        (commit.create, commit.revokes) = (Some(old.tombstone(token, cx.revision()?)), true);
        Ok(())
    }

    /// 6. Make room, if the store finds the user at the cap.
    fn make_room(&mut self, cx: &Context<'_>) -> Outcome<()> {
        self.waiting = Waiting::Listing;
        Ok(Step::Run(Command::List(cap(cx, &self.login).0)))
    }

    /// Takes the login back if it was slow, and a distant fence has been raised meanwhile.
    fn look_back(
        &mut self,
        cx: &mut Context<'_>,
        made: Box<Made>,
        reply: Option<Reply>,
    ) -> Outcome<()> {
        let Some(fences) = &mut self.fences else { return self.retire(cx, made) };
        fences.leave_user();
        done!(fences.step(cx, reply)?, self.waiting = Waiting::LateFences(made));
        if !fences.is_overtaken() {
            return self.retire(cx, made);
        }
        cx.exchange.dispel(&made.own.token);
        cx.exchange.deleted(made.own.token.handle());
        self.refuse(cx, Some(made.own.token.handle()), Refusal::Revoked)
    }

    /// Fails, once the login's `own` record and its notes have been deleted.
    fn refuse(&mut self, cx: &Context<'_>, own: Option<Handle>, why: Refusal) -> Outcome<()> {
        let notes = self.noting.iter().flat_map(|it| it.withdrawal());
        self.withdraw(cx, notes.chain(own).collect(), why)
    }

    fn withdraw(
        &mut self,
        cx: &Context<'_>,
        mut records: Vec<Handle>,
        why: Refusal,
    ) -> Outcome<()> {
        let Some(last) = records.pop() else {
            let message = match why {
                Refusal::Cap => return Err(too_many_sessions()),
                Refusal::Revoked => {
                    "the user was signed out everywhere during this login: log in again"
                }
                Refusal::TooSlow => "this login has taken more than 15 minutes: log in again",
            };
            return Err(unauthorized(cx.policy, ErrorKind::Ended, message));
        };
        self.waiting = Waiting::Withdrawal(records, why);
        commit(Commit::of_deletion(Delete::new(last, true), cx.now))
    }

    /// 7. Copy the source's data into a new record that lacks some of it, unless that is in use.
    fn copy(
        &mut self,
        cx: &mut Context<'_>,
        takeover: Takeover,
        place: Place,
        stored: Option<Box<Entry>>,
    ) -> Outcome<()> {
        let mut made = self.made(cx, takeover, &place);
        made.stored = stored;
        let is_new = made.replaced != Some(place.token.handle());
        let writes = if is_new { Some(0) } else { self.folded_at };
        let current = made.stored.as_mut().filter(|stored| stored.has_series(&place.token));
        if current.is_some() && cx.exchange.spared_by(&self.login).is_none() {
            cx.exchange.doubt(cx.policy, &made.own);
        }
        self.tried = Some((place, Found::Absent).into());
        match (current, &made.takeover.bequest) {
            (Some(stored), Some(data))
                if writes == Some(stored.record.writes) && stored.record.data != *data =>
            {
                stored.record.data.clone_from(data);
                let copy = Update { writes, ..stored.update_with_data(cx.revision()?) };
                self.waiting = Waiting::Copy(made);
                commit(Commit::of_update(copy, cx.now))
            }
            (stored, bequest) => {
                if let (Some(stored), None) = (stored, bequest) {
                    made.own.entry.record.data.clone_from(&stored.record.data);
                }
                self.retire(cx, made)
            }
        }
    }

    /// 8. Retire the presented tokens of each other shard, and delete a repeat's notes.
    fn retire(&mut self, cx: &mut Context<'_>, mut made: Box<Made>) -> Outcome<()> {
        if made.rereads {
            return self.read(cx, None);
        }
        while let Some(shard) = made.takeover.next_shard() {
            let retirement = self.retirement(cx, &mut made, shard)?;
            if retirement.revokes || retirement.handles().next().is_some() {
                self.waiting = Waiting::Retirement(made);
                return commit(retirement);
            }
        }
        let Some(note) = self.needless.pop() else { return self.issue(cx, *made) };
        self.waiting = Waiting::Retirement(made);
        commit(Commit::of_deletion(Delete::new(note, true), cx.now))
    }

    fn retirement(&self, cx: &Context<'_>, made: &mut Made, shard: Shard) -> Result<Commit, Error> {
        let (own, regardless) = (made.own.token.handle(), self.losses == PATIENCE);
        made.rereads = regardless && made.takeover.has_live_data_in(shard);
        made.takeover.retire(cx, shard, own, regardless)
    }

    /// 9. Issue the token.
    fn issue(&mut self, cx: &mut Context<'_>, made: Made) -> Outcome<()> {
        let Made { takeover, replaced, own, stored, .. } = made;
        cx.events.push(own.entry.event(match self.login.fields.pending {
            true => EventKind::LoginPending { replaced },
            false => EventKind::Login {
                replaced,
                idle_deadline: own.entry.deadline(cx.policy).into(),
                absolute_deadline: own.entry.absolute(cx.policy).into(),
                browser: self.browser,
            },
        }));
        if self.browser.is_some() {
            cx.exchange.meet_later(cx.owner(&self.login.user.id));
        }
        match self.login.fields.pending {
            true => cx.exchange.keep_visitors(cx.policy),
            false => cx.exchange.end_visitors(),
        }
        match cx.exchange.spared_by(&self.login) {
            Some(_) => cx.exchange.continue_as(takeover.spared.as_deref()),
            None => cx.exchange.succeed(
                cx.policy,
                self.tried.take().and_then(|it| it.0.attempt),
                own,
                stored,
            ),
        }
        Ok(Step::Done(()))
    }

    fn made(&self, cx: &Context<'_>, takeover: Takeover, place: &Place) -> Box<Made> {
        let (token, mut entry) = (place.token.clone(), self.start(cx, &place.token));
        (entry.body.parent, entry.record.data) =
            (place.parent, takeover.bequest.clone().unwrap_or_default());
        place.attempt.iter().for_each(|attempt| attempt.note_in(cx.policy, &mut entry));
        let (replaced, own) = (takeover.replaced(), Live { token, entry });
        Made { takeover, replaced, own, stored: None, rereads: false }.into()
    }

    fn start(&self, cx: &Context<'_>, token: &Token) -> Box<Entry> {
        let (user, fields) = (Some(self.login.user.clone()), self.login.fields.clone());
        let Exchange { arrival, arrived, .. } = &*cx.exchange;
        let mut entry =
            Entry::start(cx.policy, token, &arrival.client, user, fields, *arrived, cx.now);
        entry.body.fields.factors.date(cx.now);
        entry.allow_binding(cx.policy, self.login.transport);
        entry
    }
}
