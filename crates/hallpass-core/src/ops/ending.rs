//! Ending sessions one by one, for a logout or a revocation.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::event::{Event, EventKind, Reason};
use crate::formats::body::Body;
use crate::formats::clock::Timestamp;
use crate::formats::names::{Handle, Owner};
use crate::formats::note::Note;
use crate::machine::{Entry, Found};
use crate::ops::hold::hold;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, load, unexpected};
use crate::ops::search::{Search, Wanted};
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed, Delete};
use crate::store::record::Record;

/// A session that has been replaced this often is found sooner in its user's listing.
const MAX_HOPS: u8 = 4;
/// Only logins in a loop, or holds that lapse, can keep an ending going this long.
const MAX_READS: u16 = 1000;

pub(crate) const INCOMPLETE: &str = "some sessions may be left: this server lacks the key that a \
    record is encrypted with, or is older than the server that wrote it";

/// Deletes sessions, following each that is replaced, even as it is being deleted.
///
/// Successors go before the record that points to them, so a retry can always find the rest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Ending {
    /// The last is what the operation is waiting for.
    targets: Vec<Target>,
    followed: Vec<Handle>,
    /// If set, other users' records are left alone.
    within: Option<Owner>,
    /// If set, a listing is searched for this, and not for one lineage.
    search: Option<Search>,
    reads: u16,
    ended: usize,
    /// Whether a record may lead to a session that could not be found from here.
    is_incomplete: bool,
}

/// What is to be done for a session, and the kind of event that its end raises.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Target {
    next: Next,
    cause: EventKind,
    trail: Option<Trail>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Next {
    Read(Handle),
    /// Only the end of a live session has an event.
    Delete(Delete, Option<Box<Event>>),
    Hold(Handle),
    List(Owner),
    /// For the twins that a repeat has made of the wanted sessions since they were listed.
    ListAgain(Owner),
}

/// The signed-in session that a target was last seen as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Trail {
    owner: Owner,
    lineage: Handle,
    /// From then on, an absent record may have been replaced and have expired since.
    cold_from: Timestamp,
    hops: u8,
    /// A sealed record whose repeats make twins. Those of a confirmation begin another lineage.
    parent: Option<Handle>,
}

impl Target {
    pub(super) fn of_handle(handle: Handle, cause: EventKind) -> Self {
        Self { next: Next::Read(handle), cause, trail: None }
    }

    /// A session that was live when the request arrived, or later.
    pub(super) fn live(cx: &Context<'_>, entry: &Entry, cause: EventKind) -> Self {
        let event = Some(entry.event(cause.clone()).into());
        let trail = Trail::of(entry, cx.exchange.arrived + cx.policy.settings.settling, None);
        Self { next: Next::Delete(Delete::new(entry.record.handle, false), event), cause, trail }
    }

    pub(super) fn revocation(cx: &Context<'_>, entry: &Entry, reason: Reason) -> Self {
        Self::live(cx, entry, EventKind::Revoked { reason })
    }
}

impl Trail {
    fn of(entry: &Entry, cold_from: Timestamp, from: Option<Self>) -> Option<Self> {
        let (owner, lineage) = (entry.body.owner()?, entry.lineage());
        let hops = from
            .filter(|from| from.lineage == lineage && from.parent.is_none())
            .map_or(0, |from| from.hops.saturating_add(1));
        Some(Self { owner, lineage, cold_from, hops, parent: None })
    }

    fn leads_to(&self, entry: &Entry) -> bool {
        self.lineage == entry.lineage()
            || self.parent.is_some_and(|it| entry.body.parent == Some(it))
    }
}

impl Operation for Ending {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        if let Some(reply) = reply {
            let Some(Target { next, cause, trail }) = self.targets.pop() else {
                return unexpected();
            };
            match (next, reply) {
                (Next::Read(handle), Reply::Loaded(record)) => {
                    self.follow(cx, handle, cause, cx.found(record), trail);
                }
                (Next::Delete(delete, event), Reply::Committed(Committed::Applied(removed))) => {
                    if removed.contains(&delete.handle) {
                        self.ended += usize::from(event.is_some());
                        cx.events.extend(event.map(|event| *event));
                    } else if let Some(trail) = trail.filter(|trail| is_cold(cx, trail)) {
                        self.push(Next::List(trail.owner), &cause, Some(trail));
                    }
                    cx.exchange.deleted(delete.handle);
                }
                // It was sealed or repeated in the meantime, and may have new successors.
                (Next::Delete(delete, _), Reply::Committed(Committed::Conflict)) => {
                    self.push(Next::Read(delete.handle), &cause, trail);
                }
                (Next::Hold(_), Reply::Committed(Committed::Applied(_))) => {}
                (Next::List(owner), Reply::Listed(records)) => {
                    self.search(cx, owner, records, &cause, trail)
                }
                (Next::ListAgain(owner), Reply::Listed(mut records)) => {
                    let Some(search) = &self.search else { return unexpected() };
                    let lineages = search.keep_twins(&mut records);
                    self.search(cx, owner, records, &cause, None);
                    lineages.into_iter().for_each(|it| self.push(Next::Hold(it), &cause, None));
                }
                _ => return unexpected(),
            }
        }
        match self.targets.last().map(|target| &target.next) {
            Some(Next::Read(_) | Next::List(_) | Next::ListAgain(_)) if self.reads >= MAX_READS => {
                Err(cx.fail("a session kept being replaced while it was being ended"))
            }
            Some(&Next::Read(handle)) => self.read(handle),
            Some(&Next::Delete(delete, _)) => Self::delete(cx, delete),
            Some(&Next::Hold(lineage)) => Self::hold(cx, lineage),
            Some(&(Next::List(owner) | Next::ListAgain(owner))) => self.list(owner),
            None if self.is_incomplete => Err(cx.fail(INCOMPLETE)),
            None => Ok(Step::Done(self.ended)),
        }
    }
}

impl Ending {
    pub(super) fn of(targets: Vec<Target>) -> Self {
        Self { targets, ..Self::default() }
    }

    /// Ends the sessions of `users` that are `wanted`.
    pub(crate) fn of_search(wanted: Wanted, users: impl Iterator<Item = Owner>) -> Self {
        let cause = EventKind::Revoked { reason: wanted.reason() };
        let mut ending = Self { search: Some(Search::new(wanted)), ..Self::default() };
        for user in users {
            // Deleting nothing still waits for the replicas, which an earlier attempt may not have.
            let nothing = Delete::new(Handle::new(user.shard(), [0; 16]), false);
            ending.push(Next::Delete(nothing, None), &cause, None);
            ending.push(Next::List(user), &cause, None);
        }
        ending
    }

    pub(super) fn within(self, owner: Owner) -> Self {
        Self { within: Some(owner), ..self }
    }

    /// Makes it fail once it has ended all that it can.
    pub(crate) fn incomplete_if(self, is_incomplete: bool) -> Self {
        Self { is_incomplete, ..self }
    }

    pub(super) fn add(&mut self, target: Target) {
        self.targets.push(target);
    }

    /// Adds what a load has just `found` under `handle`.
    pub(super) fn add_found(&mut self, cx: &Context<'_>, handle: Handle, found: Found) {
        self.follow(cx, handle, EventKind::Logout, found, None);
    }

    /// 1. Read the record, unless that has been done.
    fn read(&mut self, handle: Handle) -> Outcome<usize> {
        self.reads += 1;
        load(handle, false)
    }

    /// 2. Follow it to its successors, and end each of those first.
    fn follow(
        &mut self,
        cx: &Context<'_>,
        handle: Handle,
        cause: EventKind,
        found: Found,
        from: Option<Trail>,
    ) {
        let (entry, is_live) = match found {
            // An earlier attempt may have deleted it and then failed to reach the replicas.
            Found::Absent => {
                return self.push(Next::Delete(Delete::new(handle, false), None), &cause, from);
            }
            Found::Unreadable(record) => match Entry::salvage(&record) {
                Some(entry) => (entry, false),
                None => return self.discard(cx, &record, &cause),
            },
            Found::Expired(entry) | Found::Settling(entry) => (entry, false),
            Found::Live(entry) => (entry, true),
        };
        if self.within.is_some() && ![entry.body.owner(), entry.record.owner].contains(&self.within)
        {
            return;
        }
        if !entry.record.sealed {
            let event = is_live.then(|| entry.event(cause.clone()).into());
            let trail = Trail::of(&entry, cx.now + cx.policy.settings.settling, from);
            return self.push(Next::Delete(Delete::new(handle, false), event), &cause, trail);
        }
        let trail = Trail::of(&entry, entry.record.expires(), from);
        // A repeat may yet link a twin, and the record expire before its deletion can see that.
        let to_twins = trail.filter(|_| entry.allows_repeat());
        let to_twins = to_twins.map(|trail| Trail { parent: Some(handle), ..trail });
        self.push(Next::Delete(Delete::unless_active(&entry.record), None), &cause, to_twins);
        // A slow store can deliver a seal after its settling is over, so expired ones lead on too.
        match trail {
            Some(trail) if trail.hops >= MAX_HOPS => {
                self.push(Next::List(trail.owner), &cause, Some(trail));
                self.push(Next::Hold(trail.lineage), &cause, None);
            }
            trail => {
                for &successor in entry.successors() {
                    if !self.followed.contains(&successor) {
                        self.followed.push(successor);
                        self.push(Next::Read(successor), &cause, trail);
                    }
                }
            }
        }
    }

    /// 3. Delete it, on the condition that it has not been sealed or repeated since it was read.
    fn delete(cx: &Context<'_>, delete: Delete) -> Outcome<usize> {
        commit(Commit { revokes: true, ..Commit::of_deletion(delete, cx.now) })
    }

    /// 4. Hold it, if it has been replaced too often to catch up with.
    fn hold(cx: &Context<'_>, lineage: Handle) -> Outcome<usize> {
        hold(cx, lineage)
    }

    /// 5. List its user's records, after a hold or if the trail has gone cold, and find it there.
    fn list(&mut self, owner: Owner) -> Outcome<usize> {
        self.reads += 1;
        Ok(Step::Run(Command::List(owner)))
    }

    fn search(
        &mut self,
        cx: &Context<'_>,
        owner: Owner,
        mut records: Vec<Record>,
        cause: &EventKind,
        from: Option<Trail>,
    ) {
        records.retain(|record| match (Entry::salvage(record), &mut self.search) {
            (Some(entry), Some(search)) => search.picks(&entry),
            (Some(entry), None) => from.is_some_and(|from| from.leads_to(&entry)),
            // It is this user's, and nothing shows that it is not the one.
            (None, _) => Body::is_foreign(&record.body),
        });
        if self.search.is_some() && !records.is_empty() {
            self.push(Next::ListAgain(owner), cause, None);
        }
        for record in records {
            self.follow(cx, record.handle, cause.clone(), cx.found(Some(record)), None);
        }
    }

    /// For a record of which only the fields that a store sees can be read.
    fn discard(&mut self, cx: &Context<'_>, record: &Record, cause: &EventKind) {
        let may_lead_on = Body::is_foreign(&record.body) && cx.now < record.expires();
        // A logout must get rid of whatever its cookie leads to.
        let is_revocation = *cause != EventKind::Logout && !Note::is_in(&record.body);
        if is_revocation && may_lead_on && record.sealed {
            self.is_incomplete = true;
        } else if self.within.is_none_or(|within| record.owner == Some(within)) {
            let delete = Delete::new(record.handle, !(is_revocation && may_lead_on));
            self.push(Next::Delete(delete, None), cause, None);
        }
    }

    fn push(&mut self, next: Next, cause: &EventKind, trail: Option<Trail>) {
        self.targets.push(Target { next, cause: cause.clone(), trail });
    }
}

/// A seal may have been on its way for a store deadline.
fn is_cold(cx: &Context<'_>, trail: &Trail) -> bool {
    cx.now + cx.policy.settings.store_deadline >= trail.cold_from
}
