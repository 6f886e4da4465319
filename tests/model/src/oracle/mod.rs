//! What must be true, judged from what requests were told.

mod invariants;

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use hallpass_core::store::{Owner, Record};
use hallpass_core::{Handle, Policy, State, Timestamp};

use crate::request::{Client, Held, Intent, Request, Stage};
use crate::table::Table;
use crate::world::{ABSOLUTE, GRACE, IDLE};

/// The rule, and how it was broken.
pub type Broken = &'static str;

fn ensure(holds: bool, broken: Broken) -> Result<(), Broken> {
    if holds { Ok(()) } else { Err(broken) }
}

/// The sessions whose first token was issued, whether or not it arrived.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Oracle {
    sessions: BTreeMap<Handle, Session>,
    /// The session that each new record's request came from, and the user who then signed in.
    births: BTreeMap<Handle, (Option<Handle>, Option<Owner>)>,
    /// The twin that each repeat's record has replaced, at the cap.
    twins: BTreeMap<Handle, Handle>,
    pub(crate) swept: BTreeSet<Handle>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Session {
    user: Option<String>,
    roles: Vec<String>,
    remembered: bool,
    pending: bool,
    /// Whether a pending login of its user may be waiting beside it.
    has_pending: bool,
    federated: bool,
    /// During an impersonation, the actor's own roles and keys.
    aside: Option<(Vec<String>, BTreeSet<String>)>,
    client: Client,
    /// In order of issue, each with when it was first admitted.
    tokens: Vec<(Held, Option<Timestamp>)>,
    /// When each may first have been seen by the store, and so retired those before it.
    presented: Vec<Option<Timestamp>>,
    /// The earliest and the latest that these can be.
    started: (Timestamp, Timestamp),
    active: (Timestamp, Timestamp),
    /// What its login may have taken for its parent.
    parents: BTreeSet<Option<Handle>>,
    keys: BTreeSet<String>,
    ended: bool,
    /// The path of the request that replaced it, if that may be repeated.
    repeatable: Option<&'static str>,
}

/// An operation that succeeded, with the session and user that its request had before.
pub(crate) struct Done<'a> {
    pub(crate) request: &'a Request,
    pub(crate) from: Option<Handle>,
    pub(crate) user: Option<String>,
    pub(crate) listed: Vec<Handle>,
}

impl Session {
    fn deadline(&self, active: Timestamp, started: Timestamp) -> Timestamp {
        let halves = if self.pending {
            1
        } else if self.remembered {
            4
        } else {
            2
        };
        (active + halves * IDLE / 2).min(started + halves * ABSOLUTE / 2)
    }

    /// Whether `request`, which it has admitted, is a pending login of its own user.
    fn is_spared_by(&self, request: &Request) -> bool {
        matches!(request.plan.intent, Intent::Pending(user) if self.user.as_deref() == Some(user))
            && !self.pending
    }

    fn position(&self, request: &Request) -> Option<usize> {
        self.tokens.iter().position(|(held, _)| Some(held) == request.held.as_ref())
    }

    /// Whether a later token than this may have been presented a grace period before `at`.
    fn may_be_stale(&self, position: usize, at: Timestamp) -> bool {
        self.presented[position + 1..].iter().flatten().any(|first| *first + GRACE <= at)
    }
}

/// Which browser and network a client is, as binding sees it.
fn bound(client: Client) -> Client {
    if matches!(client, Client::Foreign | Client::Elsewhere) { client } else { Client::Usual }
}

fn shows_secret(client: Client) -> bool {
    !matches!(client, Client::Forging | Client::Confused | Client::CrossSite | Client::Framed)
}

fn is_live(policy: &Policy, table: &Table, handle: &Handle, now: Timestamp) -> bool {
    let state = State::of(policy, table.get(handle).map(|record| record.without_data()), now);
    matches!(state, State::Anonymous | State::SignedIn | State::Renewing | State::Pending)
}

fn live_of(policy: &Policy, table: &Table, owner: Owner, now: Timestamp) -> BTreeSet<Handle> {
    let owned = table.0.iter().filter(|(_, (record, _))| record.owner == Some(owner));
    let counts = |record: &Record| {
        matches!(
            State::of(policy, Some(record.without_data()), now),
            State::SignedIn | State::Renewing
        )
    };
    owned.filter(|(_, (record, _))| counts(record)).map(|(handle, _)| *handle).collect()
}

impl Oracle {
    /// One of `request`'s store calls has turned `before` into `after`.
    pub(crate) fn called(
        &mut self,
        policy: &Policy,
        request: &Request,
        before: &Table,
        after: &Table,
        now: Timestamp,
    ) -> Result<(), Broken> {
        ensure(
            request.plan.client != Client::CrossSite,
            "HTTP-11: a cross-site request reached the store",
        )?;
        let presented = request.held.as_ref().map(|held| held.handle);
        for (handle, (record, _)) in &after.0 {
            let Some(old) = before.get(handle) else {
                // A note is no session, and its owner is nobody's.
                let is_note = record.body.first() == Some(&0);
                ensure(is_note || !self.births.contains_key(handle), "INV-1: a record came back")?;
                let from_ended = presented
                    .and_then(|from| self.sessions.get(&from))
                    .is_some_and(|from| from.ended && !self.may_repeat(request, from, before));
                ensure(
                    !request.plan.intent.replaces() || !from_ended,
                    "LIFE-9: an ended session was replaced",
                )?;
                ensure(
                    request.plan.intent != Intent::Confirm || !from_ended,
                    "INV-9: an ended login was confirmed",
                )?;
                if let Some(own) =
                    request.exchange.handle().and_then(|it| self.sessions.get_mut(&it))
                {
                    own.has_pending |= own.is_spared_by(request);
                }
                let was_sealed = |it: &&Handle| {
                    let is_sealed = |table: &Table| table.get(it).map(|record| record.sealed);
                    Some(**it) != presented
                        && (is_sealed(before), is_sealed(after)) == (Some(false), Some(true))
                };
                self.twins.extend(before.0.keys().find(was_sealed).map(|twin| (*handle, *twin)));
                self.births.insert(
                    *handle,
                    (
                        presented.filter(|_| shows_secret(request.plan.client) && !is_note),
                        record.owner,
                    ),
                );
                continue;
            };
            ensure(record.active >= old.active, "INV-3: activity moved back")?;
            if let Some(session) = self.sessions.get_mut(handle)
                && (old.sealed, record.sealed, presented) == (false, true, Some(*handle))
            {
                session.repeatable = Some(request.plan.intent.path()).filter(|path| *path != "/");
                // Another client's login inherits nothing, and leaves nothing to a login in flight.
                if bound(request.plan.client) != session.client {
                    session.keys.clear();
                }
            }
            if let Some(session) = self.sessions.get_mut(handle).filter(|_| !record.sealed) {
                let admissible = presented == Some(*handle)
                    && shows_secret(request.plan.client)
                    && bound(request.plan.client) == session.client;
                let counts = admissible && request.plan.intent != Intent::Poll;
                ensure(
                    counts || record.active == old.active,
                    "LIFE-3: a request that does not count moved activity",
                )?;
                if counts {
                    session.active.1 = now;
                }
                if let Some(position) = session.position(request).filter(|_| admissible) {
                    session.presented[position].get_or_insert(request.arrived);
                }
            }
        }
        for (handle, session) in &self.sessions {
            if is_live(policy, before, handle, now) && !is_live(policy, after, handle, now) {
                ensure(
                    self.may_end(request, *handle, session, now),
                    "INV-8: a session was ended without cause",
                )?;
            }
        }
        Ok(())
    }

    /// Whether `request` repeats what replaced `old`, while something that this made has not ended.
    fn may_repeat(&self, request: &Request, old: &Session, table: &Table) -> bool {
        let mut made =
            self.births.iter().filter(|(_, (from, _))| *from == Some(old.tokens[0].0.handle));
        old.repeatable == Some(request.plan.intent.path())
            && made.any(|(handle, _)| table.get(handle).is_some_and(|record| !record.sealed))
    }

    fn may_end(
        &self,
        request: &Request,
        handle: Handle,
        session: &Session,
        now: Timestamp,
    ) -> bool {
        let named = request.held.as_ref().map(|held| held.handle);
        let proven = named.filter(|_| shows_secret(request.plan.client));
        let is_of = |user: Option<&str>| user.is_some() && session.user.as_deref() == user;
        // Not by the exchange: a revocation may have ended its own session on the way.
        let own = is_of(proven.and_then(|own| self.sessions.get(&own)?.user.as_deref()));
        // A login or logout that saw it past its deadline deletes it, even for a forged secret.
        let seemed_expired = session.deadline(session.started.0, session.started.0) <= now;
        // Once time has passed a trail may be lost, and the search for it finds the whole lineage.
        let follows = |from: Option<Handle>| {
            let mut lineage = self.sessions.keys().filter(|it| self.share_a_start(handle, **it));
            self.descends(handle, from)
                || (now > session.started.0 && lineage.any(|it| self.descends(*it, from)))
        };
        match (&request.stage, request.plan.intent) {
            (Stage::Lookup(_), _) => {
                let reused =
                    named.and_then(|named| self.sessions.get(&named)).is_some_and(|named| {
                        named.position(request).is_some_and(|at| named.may_be_stale(at, now))
                    });
                reused && follows(named)
            }
            (_, Intent::Login { user, .. } | Intent::Federated(user)) => {
                proven == Some(handle)
                    || (is_of(Some(user)) && request.met_cap && !session.pending)
                    || (named == Some(handle) && seemed_expired)
            }
            (_, Intent::Pending(_)) => {
                let is_spared =
                    request.exchange.handle() == Some(handle) && session.is_spared_by(request);
                (proven == Some(handle) && !is_spared) || (named == Some(handle) && seemed_expired)
            }
            (_, Intent::Confirm) => {
                let user = request.exchange.pending_user().map(|user| user.id());
                proven == Some(handle) || (is_of(user) && request.met_cap && !session.pending)
            }
            (_, intent) if intent.replaces() => {
                proven == Some(handle) || (request.met_cap && self.descends(handle, proven))
            }
            (_, Intent::Logout) => follows(proven) || (named == Some(handle) && seemed_expired),
            (_, Intent::RevokeHandle(_)) => own && follows(request.target),
            (_, Intent::RevokeProvider) => {
                self.sessions.iter().any(|(from, s)| s.federated && follows(Some(*from)))
            }
            (_, Intent::RevokeOthers) => own && proven != Some(handle),
            (_, Intent::RevokeUser(user)) => is_of(Some(user)),
            (_, intent) => intent == Intent::RevokeEveryone,
        }
    }

    /// Two logins of one user in one microsecond, with the same parent or none, are one lineage.
    fn share_a_start(&self, handle: Handle, other: Handle) -> bool {
        let pair = self.sessions.get(&handle).zip(self.sessions.get(&other));
        pair.is_some_and(|(a, b)| {
            a.user.is_some()
                && a.user == b.user
                && !a.parents.is_disjoint(&b.parents)
                && a.started.0.max(b.started.0) <= a.started.1.min(b.started.1)
        })
    }

    /// Whether `handle` is `ancestor`, or replaced it through signed-in sessions only.
    fn descends(&self, handle: Handle, ancestor: Option<Handle>) -> bool {
        let parent = self.births.get(&handle).and_then(|(parent, _)| *parent);
        let signed_in =
            |parent: &Handle| self.births.get(parent).is_some_and(|(_, owner)| owner.is_some());
        Some(handle) == ancestor
            || self.twins.get(&handle).is_some_and(|twin| self.descends(*twin, ancestor))
            || parent.filter(signed_in).is_some_and(|parent| self.descends(parent, ancestor))
    }

    pub(crate) fn waited(
        &self,
        policy: &Policy,
        table: &Table,
        before: Timestamp,
        now: Timestamp,
    ) -> Result<(), Broken> {
        self.sessions.iter().try_for_each(|(handle, session)| {
            let expired =
                is_live(policy, table, handle, before) && !is_live(policy, table, handle, now);
            let due = session.deadline(session.active.0, session.started.0) <= now;
            ensure(due || !expired, "INV-8: a session expired early")
        })
    }

    pub(crate) fn done(
        &mut self,
        policy: &Policy,
        done: Done<'_>,
        table: &Table,
        now: Timestamp,
    ) -> Result<(), Broken> {
        let Done { request, from, user, listed } = done;
        let presented = request
            .held
            .as_ref()
            .map(|held| held.handle)
            .filter(|_| shows_secret(request.plan.client));
        if let Some(held) = request.issued(policy, now) {
            self.issued(policy, request, held, from, table, now)?;
        }
        let mut end = |doomed: &dyn Fn(&Handle, &Session) -> bool| {
            self.sessions
                .iter_mut()
                .for_each(|(handle, session)| session.ended |= doomed(handle, session));
        };
        match (&request.stage, request.plan.intent) {
            (Stage::Lookup(_), _) => return self.looked_up(request, now),
            (_, Intent::Write)
                if request.exchange.handle().is_none() && request.plan.client.only_reads() =>
            {
                let kept =
                    request.exchange.data().is_some_and(|data| data.get(&request.name()).is_some());
                ensure(kept, "DATA-6: a page cannot read what it wrote")?;
            }
            (_, Intent::Write) => {
                let session =
                    request.exchange.handle().and_then(|handle| self.sessions.get_mut(&handle));
                let session = session.ok_or("DATA-2: a write succeeded without a session")?;
                ensure(!session.ended, "INV-1: a write to an ended session succeeded")?;
                session.keys.insert(request.name());
            }
            (Stage::Login(_) | Stage::Confirm(_) | Stage::Roles(_) | Stage::Replace(_), _) => {
                // A replacement with nothing to do leaves the session as it is.
                let is_left = request.exchange.handle() != from;
                end(&|handle, s| Some(*handle) == from && is_left && !s.is_spared_by(request));
            }
            (_, Intent::Logout) => {
                end(&|handle, _| Some(*handle) == from);
                // A role change that won the race: the logout must have followed it.
                let followed = self.births.iter().filter(|(handle, (parent, _))| {
                    from.is_some()
                        && *parent == presented
                        && self.sessions.get(handle).is_some_and(|s| !s.roles.is_empty())
                });
                let escaped =
                    followed.into_iter().any(|(handle, _)| is_live(policy, table, handle, now));
                ensure(
                    from.is_some_and(|from| self.swept.contains(&from)) || !escaped,
                    "LIFE-12: a role change escaped a logout",
                )?;
            }
            (_, Intent::List) => {
                let live = live_of(policy, table, Owner::of(&user.unwrap_or_default()), now);
                ensure(
                    live == listed.into_iter().collect(),
                    "USER-1: a listing is not the live sessions",
                )?;
            }
            (_, Intent::RevokeHandle(_)) => {
                end(&|handle, s| Some(*handle) == request.target && s.user == user)
            }
            (_, Intent::RevokeOthers) => end(&|handle, s| Some(*handle) != from && s.user == user),
            (_, Intent::RevokeUser(user)) => {
                end(&|_, session| session.user.as_deref() == Some(user))
            }
            // A session that was issued meanwhile is ended too if it replaced one from before.
            (_, Intent::RevokeProvider) => {
                end(&|_, s| s.federated && s.started.1 < request.arrived)
            }
            (_, Intent::RevokeEveryone) => end(&|_, session| session.started.1 < request.arrived),
            _ => {}
        }
        Ok(())
    }

    /// An operation of `request` has failed, with the store in order. Before it, it had `session`.
    pub(crate) fn refused(&self, request: &Request, session: Option<Handle>) -> Result<(), Broken> {
        let is_page = request.plan.client.only_reads() && matches!(request.stage, Stage::Write(_));
        ensure(
            !is_page || session.is_some(),
            "INV-8: a page was refused for a session it never had",
        )
    }

    /// The response to `request` leaves.
    pub(crate) fn responded(
        &self,
        policy: &Policy,
        request: &Request,
        now: Timestamp,
    ) -> Result<(), Broken> {
        let Some(issued) = request.issued(policy, now) else { return Ok(()) };
        let held = request.held.as_ref().map(|held| held.handle);
        let overwrites = match request.plan.client {
            _ if issued.guest => false,
            Client::Player => held.is_some(),
            Client::Fetching => held.is_some_and(|held| held != issued.handle),
            client => client == Client::Framed,
        };
        ensure(
            !overwrites && request.plan.intent != Intent::Form,
            "INV-8: a cookie was overwritten without cause",
        )
    }

    fn looked_up(&mut self, request: &Request, now: Timestamp) -> Result<(), Broken> {
        let admitted = request.exchange.handle();
        ensure(
            admitted.is_none() || shows_secret(request.plan.client),
            "INV-6: an unissued token was admitted",
        )?;
        let Some(session) =
            request.held.as_ref().and_then(|held| self.sessions.get_mut(&held.handle))
        else {
            return Ok(());
        };
        let position = session.position(request).unwrap();
        if admitted.is_some() {
            let repeats = session.repeatable == Some(request.plan.intent.path());
            ensure(!session.ended || repeats, "INV-1: an ended session admitted a request")?;
            ensure(
                bound(request.plan.client) == session.client,
                "BIND-1: another client was admitted",
            )?;
            // A media player confirms no offer.
            if request.plan.client != Client::Player {
                session.tokens[position].1.get_or_insert(now);
            }
            if request.plan.intent != Intent::Poll {
                session.active.0 = session.active.0.max(request.arrived);
            }
        } else if request.plan.client == session.client
            && (position == 0 || session.tokens[position].1.is_some())
        {
            // The owner has been told that it is over, and that must stay true.
            session.ended = true;
        }
        Ok(())
    }

    fn issued(
        &mut self,
        policy: &Policy,
        request: &Request,
        held: Held,
        from: Option<Handle>,
        table: &Table,
        now: Timestamp,
    ) -> Result<(), Broken> {
        if let Some(session) = self.sessions.get_mut(&held.handle) {
            ensure(
                request.plan.intent == Intent::Renewal && !held.bearer,
                "LIFE-5: a series was issued twice",
            )?;
            session.tokens.push((held, None));
            session.presented.push(None);
            return Ok(());
        }
        let mut session = Session {
            user: None,
            roles: Vec::new(),
            remembered: false,
            pending: false,
            has_pending: false,
            federated: false,
            aside: None,
            client: bound(request.plan.client),
            tokens: vec![(held.clone(), None)],
            presented: vec![None],
            started: (request.arrived, now),
            active: (request.arrived, now),
            // A token that did not admit the request may still have been verified by its login.
            parents: BTreeSet::from([from, from.or(request.held.as_ref().map(|it| it.handle))]),
            keys: BTreeSet::new(),
            ended: false,
            repeatable: None,
        };
        let old = from.and_then(|from| self.sessions.get(&from));
        match (request.plan.intent, old) {
            (intent, Some(old)) if intent.replaces() => {
                let Session { tokens, presented, active, client, .. } = session;
                session = Session {
                    tokens,
                    presented,
                    active,
                    client,
                    ended: false,
                    has_pending: false,
                    repeatable: None,
                    ..old.clone()
                };
                match intent {
                    Intent::Roles => session.roles = vec![request.name()],
                    Intent::Impersonate => {
                        session.aside =
                            Some((mem::take(&mut session.roles), mem::take(&mut session.keys)));
                    }
                    Intent::StopImpersonating => {
                        (session.roles, session.keys) =
                            session.aside.take().ok_or("INV-10: an impersonation stopped twice")?;
                    }
                    _ => {}
                }
            }
            (Intent::Confirm, Some(old)) => {
                ensure(
                    old.pending || old.has_pending,
                    "INV-9: a login that was not pending was confirmed",
                )?;
                session.user.clone_from(&old.user);
                session.keys.extend(old.keys.iter().filter(|_| old.aside.is_none()).cloned());
                // A repeat's session is as old as the first confirmation's.
                if old.repeatable.is_some()
                    && self.births.values().filter(|it| it.0 == from).count() > 1
                {
                    session.started.0 = old.started.0;
                }
            }
            (
                intent @ (Intent::Login { user, .. }
                | Intent::Pending(user)
                | Intent::Federated(user)),
                _,
            ) => {
                session.user = Some(user.into());
                session.remembered = matches!(intent, Intent::Login { remember: true, .. });
                session.federated = matches!(intent, Intent::Federated(_));
                session.pending = matches!(intent, Intent::Pending(_));
                let data = request.exchange.data().unwrap();
                let source = request.held.as_ref().and_then(|held| self.sessions.get(&held.handle));
                let foreign = source.is_none_or(|old| {
                    old.aside.is_some() || old.user.as_ref().is_some_and(|other| other != user)
                });
                ensure(
                    !foreign || data.iter().next().is_none(),
                    "LIFE-6: another user's data was inherited",
                )?;
                let settles = from.is_some_and(|from| {
                    State::of(policy, table.get(&from).cloned(), now) == State::Settling
                });
                let sole_heir = self
                    .births
                    .values()
                    .all(|(parent, owner)| *parent != from || *owner == Some(Owner::of(user)));
                let old = old.filter(|old| !old.is_spared_by(request));
                if let Some(old) = old.filter(|_| !foreign && settles && sole_heir) {
                    session.keys.clone_from(&old.keys);
                }
            }
            _ => {}
        }
        self.sessions.insert(held.handle, session);
        Ok(())
    }
}
