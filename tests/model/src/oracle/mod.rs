//! What must be true, judged from what requests were told.

mod invariants;

use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::time::Duration;

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hallpass_core::store::{Owner, Record};
use hallpass_core::{Handle, Policy, State, Timestamp};
use sha2::{Digest as _, Sha256};

use crate::request::{Client, Held, Intent, Request, Series, Stage};
use crate::table::Table;
use crate::world::{ABSOLUTE, GRACE, IDLE};

/// Each login that keeps a pending record moves its activity on by a microsecond.
const SLACK: Duration = Duration::from_millis(1);

/// The rule, and how it was broken.
pub type Broken = &'static str;

fn ensure(holds: bool, broken: Broken) -> Result<(), Broken> {
    if holds { Ok(()) } else { Err(broken) }
}

/// What is known of each series that was issued, whether or not its token arrived.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Oracle {
    sessions: BTreeMap<Series, Session>,
    /// The acknowledged writes, under the series that began their key space.
    keys: BTreeMap<Series, BTreeSet<String>>,
    /// The sessions that each record's logins came from, and the user who then signed in.
    births: BTreeMap<Handle, (BTreeSet<Handle>, Option<Owner>)>,
    /// The key spaces that a login by another user or client has taken, or may have.
    spoiled: BTreeSet<Series>,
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
    /// During an impersonation, the actor's own roles and key space.
    aside: Option<(Vec<String>, Series)>,
    client: Client,
    /// In order of issue, each with when it was first admitted.
    tokens: Vec<(Held, Option<Timestamp>)>,
    verifiers: Vec<[u8; 16]>,
    /// When each may first have been seen by the store, and so retired those before it.
    presented: Vec<Option<Timestamp>>,
    /// The earliest and the latest that these can be.
    started: (Timestamp, Timestamp),
    active: (Timestamp, Timestamp),
    space: Series,
    /// The series that began its epoch.
    epoch: Series,
    cause: (Intent, Option<Series>),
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
    fn handle(&self) -> Handle {
        self.tokens[0].0.handle
    }

    /// Whether the record is live, and has the verifier of one of this series' secrets.
    fn is_live(&self, policy: &Policy, table: &Table, now: Timestamp) -> bool {
        let is_in = |record: &Record| {
            self.verifiers.iter().any(|it| record.body.windows(16).any(|bytes| bytes == it))
        };
        table.get(&self.handle()).is_some_and(is_in) && is_live(policy, table, &self.handle(), now)
    }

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
            && !self.is_left_by(request)
    }

    /// Whether `request` is a login that leaves it alone: one for another transport, or a visitor's
    /// pending one.
    fn is_left_by(&self, request: &Request) -> bool {
        let is_bearer = self.tokens[0].0.bearer;
        match request.plan.intent {
            Intent::Login { bearer, .. } => self.user.is_some() && bearer != is_bearer,
            Intent::Pending(_) => self.user.is_none() || is_bearer,
            Intent::Federated(_) => is_bearer,
            _ => false,
        }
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

fn verifier(held: &Held) -> [u8; 16] {
    let bytes = URL_SAFE_NO_PAD.decode(held.token.expose()).unwrap();
    let (series, secret) = (&bytes[bytes.len() - 44..][..16], &bytes[bytes.len() - 24..]);
    *Sha256::digest([b"hallpass/secret\0", series, secret].concat()).first_chunk().unwrap()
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
        let named = request.held.as_ref().map(|held| held.handle);
        let logs_in = matches!(request.stage, Stage::Login(_) | Stage::Confirm(_));
        for (handle, (record, _)) in &after.0 {
            let old = before.get(handle);
            ensure(
                old.is_none_or(|old| record.active >= old.active),
                "INV-3: activity moved back",
            )?;
            if old.is_none() && !record.sealed {
                // A login from the same token gets the same handle, and must have a new series.
                ensure(logs_in || !self.births.contains_key(handle), "INV-1: a record came back")?;
                let birth = self.births.entry(*handle).or_default();
                birth.1 = record.owner;
                if let Some(own) =
                    request.held.as_ref().and_then(|it| self.sessions.get_mut(&it.series()))
                {
                    own.has_pending |= own.is_spared_by(request);
                }
            }
        }
        let presented = request.held.as_ref().map(Held::series);
        let mut overtaken = Vec::new();
        for (series, session) in &mut self.sessions {
            let (handle, is_presented) = (session.handle(), presented.as_ref() == Some(series));
            let (was_live, is_live) =
                (session.is_live(policy, before, now), session.is_live(policy, after, now));
            if was_live && !is_live {
                overtaken.push(series.clone());
            }
            let is_replaced =
                before.get(&handle).zip(after.get(&handle)).is_some_and(|(old, new)| {
                    !old.sealed
                        && (new.sealed || after.0.len() > before.0.len() || old.until != new.until)
                });
            if is_presented && is_replaced && !is_live && !matches!(request.stage, Stage::Lookup(_))
            {
                session.repeatable = session
                    .repeatable
                    .or(Some(request.plan.intent.path()).filter(|path| *path != "/"));
            }
            let Some((old, new)) = before.get(&handle).zip(after.get(&handle)).filter(|_| is_live)
            else {
                continue;
            };
            let admissible = is_presented
                && shows_secret(request.plan.client)
                && bound(request.plan.client) == session.client;
            let counts = admissible && request.plan.intent != Intent::Poll;
            // A request that was admitted with an earlier series may still be on its way.
            let was_admitted =
                !is_presented && named == Some(handle) && matches!(request.stage, Stage::Lookup(_));
            ensure(
                counts
                    || new.active == old.active
                    || (was_admitted && request.arrived <= session.active.1),
                "LIFE-3: a request that does not count moved activity",
            )?;
            if counts || new.active != old.active {
                session.active.1 = session.active.1.max(now);
            }
            if let Some(position) = session.position(request).filter(|_| admissible) {
                session.presented[position].get_or_insert(request.arrived);
            }
        }
        if let Some(own) =
            request.held.as_ref().and_then(|it| self.sessions.get(&it.series())).filter(|_| logs_in)
        {
            let user = if let Intent::Login { user, .. }
            | Intent::Pending(user)
            | Intent::Federated(user) = request.plan.intent
            {
                Some(user)
            } else {
                own.user.as_deref()
            };
            let is_other = self
                .sessions
                .values()
                .any(|it| it.space == own.space && it.user.is_some() && it.user.as_deref() != user);
            if is_other
                || own.user.is_none()
                    && self.heirs(own.handle()).any(|it| Some(it) != user.map(Owner::of))
                || bound(request.plan.client) != own.client
            {
                self.spoiled.insert(own.space.clone());
            }
        }
        for (handle, _) in
            after.0.iter().filter(|(it, (record, _))| !record.sealed && before.get(it).is_none())
        {
            self.births
                .entry(*handle)
                .or_default()
                .0
                .extend(named.filter(|_| shows_secret(request.plan.client)));
        }
        for session in overtaken.iter().map(|series| &self.sessions[series]) {
            ensure(
                self.may_end(request, session, now),
                "INV-8: a session was ended without cause",
            )?;
            let is_replacing =
                request.plan.intent.replaces() || request.plan.intent == Intent::Confirm;
            ensure(!(is_replacing && session.ended), "LIFE-9: an ended session was replaced")?;
        }
        Ok(())
    }

    /// Whose logins have come from the session `handle`.
    fn heirs(&self, handle: Handle) -> impl Iterator<Item = Owner> {
        self.births.values().filter(move |(from, _)| from.contains(&handle)).filter_map(|it| it.1)
    }

    fn may_end(&self, request: &Request, session: &Session, now: Timestamp) -> bool {
        let (handle, held) = (session.handle(), request.held.as_ref());
        let named = held.map(|held| held.handle);
        let proven = held
            .filter(|_| shows_secret(request.plan.client))
            .and_then(|it| self.sessions.get(&it.series()));
        let is_presented = proven.is_some_and(|it| it.tokens[0] == session.tokens[0]);
        let is_presented = is_presented && !session.is_left_by(request);
        let is_of = |user: Option<&str>| user.is_some() && session.user.as_deref() == user;
        let own = is_of(proven.and_then(|own| own.user.as_deref()));
        // A login or logout that saw it past its deadline deletes it, even for a forged secret.
        let mut of_record = self.sessions.values().filter(|it| it.handle() == handle);
        let seemed_expired = named == Some(handle)
            && of_record.clone().any(|it| it.deadline(it.started.0, it.started.0) <= now);
        let evicts = |user: Option<&str>| is_of(user) && request.met_cap;
        match (&request.stage, request.plan.intent) {
            (Stage::Lookup(_), _) => {
                let presented = held.and_then(|held| self.sessions.get(&held.series()));
                let reused = presented.is_some_and(|it| {
                    bound(request.plan.client) != it.client
                        && it.position(request).is_some_and(|at| it.may_be_stale(at, now))
                });
                reused && self.descends(handle, named)
            }
            (_, Intent::Login { user, .. } | Intent::Federated(user)) => {
                is_presented || (evicts(Some(user)) && !session.pending) || seemed_expired
            }
            (_, Intent::Pending(_)) => {
                let is_spared =
                    request.exchange.handle() == Some(handle) && session.is_spared_by(request);
                (is_presented && !is_spared) || seemed_expired
            }
            (_, Intent::Confirm) => {
                is_presented
                    || (evicts(request.exchange.pending_user().map(|user| user.id()))
                        && !session.pending)
            }
            (_, intent) if intent.replaces() => is_presented,
            (_, Intent::Logout) => {
                (proven.is_some() && self.descends(handle, named)) || seemed_expired
            }
            (_, Intent::RevokeHandle(_)) => own && self.descends(handle, request.target),
            (_, Intent::RevokeProvider) => {
                let is_federated =
                    |it: &Session| it.federated && self.descends(handle, Some(it.handle()));
                of_record.any(|it| it.federated) || self.sessions.values().any(is_federated)
            }
            (_, Intent::RevokeOthers) => own && named != Some(handle),
            (_, Intent::RevokeUser(user)) => is_of(Some(user)),
            (_, intent) => intent == Intent::RevokeEveryone,
        }
    }

    /// Whether `handle` is `ancestor`, or came from it by logins from signed-in sessions.
    fn descends(&self, handle: Handle, ancestor: Option<Handle>) -> bool {
        let parents = self.births.get(&handle).into_iter().flat_map(|(parents, _)| parents);
        let mut signed_in =
            parents.filter(|it| self.births.get(it).is_some_and(|(_, owner)| owner.is_some()));
        Some(handle) == ancestor || signed_in.any(|parent| self.descends(*parent, ancestor))
    }

    pub(crate) fn waited(
        &self,
        policy: &Policy,
        table: &Table,
        before: Timestamp,
        now: Timestamp,
    ) -> Result<(), Broken> {
        self.sessions.values().try_for_each(|session| {
            let expired =
                session.is_live(policy, table, before) && !session.is_live(policy, table, now);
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
        let presented = request.held.as_ref().map(Held::series).filter(|_| from.is_some());
        let issued = request.issued(policy, now);
        if let Some(held) = issued.clone() {
            self.issued(policy, request, held, presented.as_ref(), table, now)?;
        }
        let mut end = |doomed: &dyn Fn(Handle, &Session) -> bool| {
            self.sessions
                .values_mut()
                .for_each(|session| session.ended |= doomed(session.handle(), session));
        };
        // A login that is made while a revocation runs may survive it.
        let is_earlier = |session: &Session| session.started.1 < request.arrived;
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
                let own = issued.map(|held| held.series()).or(presented);
                let own = own
                    .and_then(|it| self.sessions.get(&it))
                    .ok_or("DATA-2: a write succeeded without a session")?;
                let mut epoch = self.sessions.values().filter(|it| it.epoch == own.epoch);
                // A series that nobody was told of may have been made, but has begun no epoch of note.
                let is_unknown = self
                    .sessions
                    .values()
                    .all(|it| it.handle() != own.handle() || !it.is_live(policy, table, now));
                ensure(
                    is_unknown || epoch.any(|it| it.is_live(policy, table, now)),
                    "DATA-4: a write outlasted its epoch",
                )?;
                self.keys.entry(own.space.clone()).or_default().insert(request.name());
            }
            (Stage::Login(_) | Stage::Confirm(_) | Stage::Roles(_) | Stage::Replace(_), _) => {
                // A replacement with nothing to do leaves the session as it is.
                let is_left = issued.is_some_and(|held| Some(held.series()) != presented);
                if let Some(old) = presented.and_then(|it| self.sessions.get_mut(&it)) {
                    old.ended |= is_left && !old.is_spared_by(request) && !old.is_left_by(request);
                }
            }
            (_, Intent::Logout) => {
                let has_user =
                    |it: &Session| it.user.is_some() || Some(it.tokens[0].0.series()) == presented;
                end(&|handle, s| Some(handle) == from && has_user(s) && is_earlier(s));
            }
            (_, Intent::List) => {
                let live = live_of(policy, table, Owner::of(&user.unwrap_or_default()), now);
                ensure(
                    live == listed.into_iter().collect(),
                    "USER-1: a listing is not the live sessions",
                )?;
            }
            (_, Intent::RevokeHandle(_)) => {
                end(&|handle, s| Some(handle) == request.target && s.user == user && is_earlier(s))
            }
            (_, Intent::RevokeOthers) => {
                end(&|handle, s| Some(handle) != from && s.user == user && is_earlier(s))
            }
            (_, Intent::RevokeUser(user)) => {
                end(&|_, s| s.user.as_deref() == Some(user) && is_earlier(s))
            }
            (_, Intent::RevokeProvider) => end(&|_, s| s.federated && is_earlier(s)),
            (_, Intent::RevokeEveryone) => end(&|_, s| is_earlier(s)),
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
            request.held.as_ref().and_then(|held| self.sessions.get_mut(&held.series()))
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
        from: Option<&Series>,
        table: &Table,
        now: Timestamp,
    ) -> Result<(), Broken> {
        let series = held.series();
        if let Some(session) = self.sessions.get_mut(&series) {
            if session.tokens.iter().any(|(other, _)| *other == held) {
                let is_kept = session.is_spared_by(request);
                return ensure(
                    is_kept || session.cause == cause(request),
                    "INV-4: two changes got one token",
                );
            }
            ensure(
                request.plan.intent == Intent::Renewal && !held.bearer,
                "LIFE-5: a series was issued twice",
            )?;
            session.verifiers.push(verifier(&held));
            session.tokens.push((held, None));
            session.presented.push(None);
            return Ok(());
        }
        // The first click of two may have made it, at any time since its token was issued.
        let source = request.held.as_ref().and_then(|held| self.sessions.get(&held.series()));
        let earliest = source.map_or(request.arrived, |source| source.started.0);
        let mut session = Session {
            user: None,
            roles: Vec::new(),
            remembered: false,
            pending: false,
            has_pending: false,
            federated: false,
            aside: None,
            client: bound(request.plan.client),
            verifiers: vec![verifier(&held)],
            tokens: vec![(held.clone(), None)],
            presented: vec![None],
            started: (earliest, now),
            active: (
                earliest,
                table.get(&held.handle).map_or(now, |it| it.active.clamp(now, now + SLACK)),
            ),
            space: series.clone(),
            epoch: series.clone(),
            cause: cause(request),
            ended: false,
            repeatable: None,
        };
        let old = from.and_then(|from| self.sessions.get(from));
        match (request.plan.intent, old) {
            (intent, Some(old)) if intent.replaces() => {
                ensure(held.handle == old.handle(), "LIFE-9: a replacement changed the handle")?;
                let Session { tokens, verifiers, presented, active, client, epoch, cause, .. } =
                    session;
                let epoch = if intent == Intent::Roles { old.epoch.clone() } else { epoch };
                let (ended, has_pending, repeatable) = Default::default();
                session = Session {
                    tokens,
                    verifiers,
                    presented,
                    active,
                    client,
                    epoch,
                    cause,
                    ended,
                    has_pending,
                    repeatable,
                    ..old.clone()
                };
                match intent {
                    Intent::Roles => session.roles = vec![request.name()],
                    Intent::Impersonate => {
                        session.aside = Some((
                            mem::take(&mut session.roles),
                            mem::replace(&mut session.space, series.clone()),
                        ));
                    }
                    Intent::StopImpersonating => {
                        (session.roles, session.space) =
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
                if old.aside.is_none() {
                    session.space = old.space.clone();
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
                let foreign = source.is_none_or(|old| {
                    let is_others = |other: &String| other != user || old.is_left_by(request);
                    old.aside.is_some() || old.user.as_ref().is_some_and(is_others)
                });
                let data = request.exchange.data().unwrap();
                let theirs = source.and_then(|old| self.keys.get(&old.space)).into_iter().flatten();
                ensure(
                    !foreign || theirs.clone().all(|key| data.get(key).is_none()),
                    "LIFE-6: another user's data was inherited",
                )?;
                if let Some(old) = old.filter(|old| {
                    !foreign && !old.is_spared_by(request) && !self.spoiled.contains(&old.space)
                }) {
                    let settles = State::of(policy, table.get(&old.handle()).cloned(), now)
                        == State::Settling;
                    if old.handle() == held.handle {
                        session.space = old.space.clone();
                    } else if settles
                        && self
                            .sessions
                            .values()
                            .all(|it| it.handle() != old.handle() || it.epoch == old.epoch)
                    {
                        self.keys.insert(series.clone(), theirs.cloned().collect());
                    }
                }
            }
            _ => {}
        }
        self.sessions.insert(series, session);
        Ok(())
    }
}

/// What two requests must share to be given one token.
fn cause(request: &Request) -> (Intent, Option<Series>) {
    (request.plan.intent, request.held.as_ref().map(Held::series))
}
