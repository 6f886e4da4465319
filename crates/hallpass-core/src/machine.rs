//! Every transition of a record, in the order a session meets them.
//!
//! A record is born with a token and never gets another series. When privilege changes, a new
//! record is born and the old one is sealed; when it is merely old, its secret is renewed.
//!
//! ```text
//! start ──► admit ──► offer ──► confirm      a live record, over and over
//!             │
//!             ├─► start or succeed + seal    login, role change: the old record settles
//!             └─► deleted, or past deadline  logout, revocation, expiry
//! ```
//!
//! Nothing here asks a store for anything. The operations in `ops` do, and apply these.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use crate::client::binding::{Client, Fit};
use crate::client::kinship::Kinship;
use crate::event::{Event, EventKind};
use crate::formats::body::{Body, Bound, Replaced, Secret, Secrets};
use crate::formats::bounded::push_bounded;
use crate::formats::clock::Timestamp;
use crate::formats::data::Data;
use crate::formats::digest::{Digest, digest, same};
use crate::formats::fields::Fields;
use crate::formats::names::{Handle, Owner};
use crate::formats::token::{Token, Transport};
use crate::formats::user::User;
use crate::policy::Policy;
use crate::settings::choices::Lifetime;
use crate::store::commit::Update;
use crate::store::record::Record;

/// An offer that is not among the latest few can no longer be taken up.
const MAX_OFFERS: usize = 4;
/// Renewal pauses while this many old secrets are in their grace, which bounds the record.
const MAX_RETIRED: usize = 16;
const MAX_SUCCESSORS: usize = 32;
/// A replacement can be repeated until its record has this many successors. No login pushes those out.
const MAX_CLICKS: usize = 16;
const GIVEN_UP: [u8; 16] = [0xff; 16];

/// Where a record stands in its life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum State {
    /// There is no record, or it is past a deadline.
    Absent,
    /// Live, without a user.
    Anonymous,
    /// Live, with a user.
    SignedIn,
    /// Live, with a new secret that the client has yet to present.
    Renewing,
    /// Its token was replaced a moment ago.
    Settling,
    /// Corrupt, or of a newer format.
    Unreadable,
    /// Live, with a user who has yet to pass a second factor.
    Pending,
}

impl State {
    /// The state of `record` at `now`.
    pub fn of(policy: &Policy, record: Option<Record>, now: Timestamp) -> Self {
        match Found::of(policy, record, now) {
            Found::Absent | Found::Expired(_) => Self::Absent,
            Found::Unreadable(_) => Self::Unreadable,
            Found::Settling(_) => Self::Settling,
            Found::Live(entry) if entry.body.fields.pending => Self::Pending,
            Found::Live(entry) if !entry.body.secrets.offered.is_empty() => Self::Renewing,
            Found::Live(entry) if entry.body.user.is_some() => Self::SignedIn,
            Found::Live(_) => Self::Anonymous,
        }
    }
}

/// A record with its body decoded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Entry {
    pub(crate) record: Record,
    pub(crate) body: Body,
}

/// What lay under a handle. Entries are boxed, so that requests and their futures stay small.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Found {
    Absent,
    Unreadable(Record),
    Expired(Box<Entry>),
    Settling(Box<Entry>),
    Live(Box<Entry>),
}

/// How a token's secret stands with the record that its series names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SecretStatus {
    Current,
    /// A renewed secret, presented for the first time.
    Offered,
    /// An old secret, within its grace.
    Retired,
    /// An old secret after its grace: someone else has the new one.
    Reused,
    /// Never issued, or issued by a primary whose last writes were lost.
    Unknown,
}

impl SecretStatus {
    pub(crate) fn verifies(self) -> bool {
        matches!(self, Self::Current | Self::Offered | Self::Retired)
    }
}

/// How many races an operation has lost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Losses(u8);

impl Losses {
    pub(crate) fn and_another(self) -> Self {
        Self(self.0.saturating_add(1))
    }
}

// ---- Start: a login, or an anonymous session's first write ----

impl Entry {
    pub(crate) fn start(
        policy: &Policy,
        token: &Token,
        client: &Client,
        user: Option<User>,
        mut fields: Fields,
        arrived: Timestamp,
        now: Timestamp,
    ) -> Box<Self> {
        let current = Secret { generation: 0, verifier: token.verifier(), since: arrived };
        let secrets = Secrets { retired: Vec::new(), current, offered: Vec::new(), ignored: 0 };
        let record = Record { active: now, ..Record::new(token.handle()) };
        let bound = Bound::default();
        fields.realm = token.realm;
        let body =
            Body { started: now, user, secrets, bound, parent: None, replaced: None, fields };
        let mut entry = Box::new(Self { record, body });
        entry.admit(policy, token, client);
        entry
    }
}

// ---- Look up: the deadlines, then the secret, then the client ----

impl Found {
    pub(crate) fn of(policy: &Policy, record: Option<Record>, now: Timestamp) -> Self {
        let Some(record) = record else { return Self::Absent };
        // A record filed under the wrong owner would escape its user's revocation.
        let agrees = |body: &Body| {
            record.sealed == body.replaced.is_some() && record.owner == owner_of(body)
        };
        let Some(body) = Body::decode(&record.body).filter(agrees) else {
            return Self::Unreadable(record);
        };
        let entry = Box::new(Entry { record, body });
        if now >= entry.deadline(policy) {
            Self::Expired(entry)
        } else if entry.record.sealed {
            Self::Settling(entry)
        } else {
            Self::Live(entry)
        }
    }
}

impl Entry {
    /// What a revocation can make of a record, even of one that is unreadable.
    pub(crate) fn salvage(record: &Record) -> Option<Box<Self>> {
        Some(Box::new(Self { body: Body::salvage(&record.body)?, record: record.without_data() }))
    }

    /// Today's policy can bring the stored deadline forward, but cannot revive a session past it.
    pub(crate) fn deadline(&self, policy: &Policy) -> Timestamp {
        let stored = self.record.expires();
        if self.record.sealed {
            return stored;
        }
        stored.min(self.record.active + self.lifetime(policy).idle).min(self.absolute(policy))
    }

    pub(crate) fn absolute(&self, policy: &Policy) -> Timestamp {
        let own = self.body.started + self.lifetime(policy).absolute;
        self.body.fields.provider.map_or(own, |provider| own.min(provider.until))
    }

    fn lifetime(&self, policy: &Policy) -> Lifetime {
        match (&self.body.user, self.body.fields.lifetime) {
            _ if self.body.fields.pending => policy.settings.pending,
            (_, Some((idle, absolute))) => Lifetime::new(idle, absolute),
            (Some(user), None) if user.remembered => policy.settings.remembered,
            (Some(_), None) => policy.settings.signed_in,
            (None, None) => policy.settings.anonymous,
        }
    }

    /// Whether the user whom the session acts as has proved who they are in the last `within`.
    pub(crate) fn is_recent(&self, within: Duration, now: Timestamp) -> bool {
        now < self.body.started + within
            && self.body.fields.impersonated.is_none()
            && !self.body.fields.adopted
    }

    /// When the cookie expires, if it outlasts the browser.
    pub(crate) fn cookie_expiry(&self, policy: &Policy) -> Option<Timestamp> {
        let persists = match &self.body.user {
            Some(user) => user.remembered && !self.body.fields.pending,
            None => policy.settings.persistent_anonymous,
        };
        persists.then(|| self.absolute(policy))
    }

    pub(crate) fn secret_status(
        &self,
        policy: &Policy,
        token: &Token,
        arrived: Timestamp,
    ) -> SecretStatus {
        let Secrets { retired, current, offered, .. } = &self.body.secrets;
        let verifier = token.verifier();
        let numbered = |secret: &&Secret| secret.generation == token.generation;
        let in_grace = |secret: &&Secret| arrived < secret.since + policy.settings.renewal_grace;
        let (secret, status) = if token.generation == current.generation {
            (current, SecretStatus::Current)
        } else if let Some(offer) = offered.iter().find(numbered) {
            (offer, SecretStatus::Offered)
        } else if let Some(old) = retired.iter().filter(in_grace).find(numbered) {
            (old, SecretStatus::Retired)
        } else if token.generation < current.generation {
            // The series is as unguessable as a secret, so no old verifier needs keeping.
            return SecretStatus::Reused;
        } else {
            return SecretStatus::Unknown;
        };
        if same(&secret.verifier, &verifier) { status } else { SecretStatus::Unknown }
    }

    pub(crate) fn fit(&self, policy: &Policy, client: &Client) -> Fit {
        self.body.bound.fit(&policy.settings, client)
    }

    /// Whether an admitted client is the browser itself, which alone may rebind or renew.
    pub(crate) fn is_browser(&self, client: &Client, kinship: Kinship) -> bool {
        kinship != Kinship::Helper && (!self.is_bound() || self.is_proven(client))
    }

    // ---- Admit: from now on the store can touch the record for this request's like ----

    pub(crate) fn admit(&mut self, policy: &Policy, token: &Token, client: &Client) {
        // A helper's guard would let it through with any method, and an unproven one for ever.
        let kinship = self.body.bound.learn(&policy.settings, client);
        self.record.guard = match self.is_browser(client, kinship) {
            true => client.guard(&policy.fingerprint, token),
            false => [0; 16],
        };
        self.record.idle = self.lifetime(policy).idle;
        self.record.until = self.absolute(policy);
    }

    /// Marks the session as one whose cookie is gone. The next request that it admits misses the
    /// guard, and so takes the mark off.
    pub(crate) fn give_up(&mut self) {
        self.record.guard = GIVEN_UP;
    }

    pub(crate) fn is_given_up(&self) -> bool {
        self.record.guard == GIVEN_UP
    }

    // ---- Renew: offer a new secret, and confirm it once the client presents it ----

    pub(crate) fn is_due(&self, policy: &Policy, token: &Token, arrived: Timestamp) -> bool {
        let Secrets { retired, current, offered, .. } = &self.body.secrets;
        let Some(period) = policy.settings.renew_every else { return false };
        let grace = policy.settings.renewal_grace;
        // Arrival counts, not now: a slow request says nothing about the last offer's reply.
        let due = offered.last().map_or(current.since + period, |offer| offer.since + grace);
        arrived >= due
            && token.transport == Transport::Cookie
            && token.generation == current.generation
            && retired.iter().filter(|old| arrived < old.since + grace).count() < MAX_RETIRED
    }

    /// The generation for the next offer, unless the series has used them all.
    pub(crate) fn next_generation(&self) -> Option<u32> {
        let secrets = &self.body.secrets;
        secrets.offered.last().unwrap_or(&secrets.current).generation.checked_add(1)
    }

    pub(crate) fn offer(&mut self, successor: &Token, now: Timestamp) {
        let secrets = &mut self.body.secrets;
        secrets.ignored = secrets.ignored.saturating_add((!secrets.offered.is_empty()).into());
        let (generation, verifier) = (successor.generation, successor.verifier());
        push_bounded(&mut secrets.offered, Secret { generation, verifier, since: now }, MAX_OFFERS);
    }

    /// Later offers stay open, since a reply that carries one may still be on its way.
    pub(crate) fn confirm(&mut self, policy: &Policy, token: &Token, now: Timestamp) {
        let secrets = &mut self.body.secrets;
        secrets.retired.retain(|old| now < old.since + policy.settings.renewal_grace);
        for offer in secrets.offered.extract_if(.., |offer| offer.generation <= token.generation) {
            let previous = mem::replace(&mut secrets.current, Secret { since: now, ..offer });
            secrets.retired.push(Secret { since: now, ..previous });
        }
        secrets.ignored = 0;
    }

    // ---- Replace: a new record takes over, and the old one settles ----

    /// This record under a new token: the same login, deadline, client and data.
    pub(crate) fn succeed(
        &self,
        policy: &Policy,
        token: &Token,
        client: &Client,
        arrived: Timestamp,
        now: Timestamp,
    ) -> Box<Self> {
        let (user, fields) = (self.body.user.clone(), self.body.fields.clone());
        let mut next = Self::start(policy, token, client, user, fields, arrived, now);
        // Its token followed from the old one.
        next.body.fields.beside = None;
        next.body.started = self.body.started;
        next.body.parent = self.body.parent;
        next.body.bound = self.body.bound.clone();
        next.record.data = self.record.data.clone();
        next.admit(policy, token, client);
        next
    }

    /// Takes the record out of use. It keeps its data only if `heir` inherited that.
    pub(crate) fn seal(&mut self, policy: &Policy, heir: Owner, inherited: bool, now: Timestamp) {
        let latest = self.absolute(policy) + policy.settings.renewal_grace;
        self.body.replaced = Some(Replaced { heir, successors: Vec::new() });
        self.record.guard = [0; 16];
        self.record.active = self.record.active.max(now);
        self.record.idle = policy.settings.settling;
        self.record.until = latest.min(now + policy.settings.settling);
        if !inherited {
            self.record.data = Data::default();
        }
    }

    /// Seals the record for a `successor` of the same login.
    pub(crate) fn give_way_to(&mut self, policy: &Policy, successor: Handle, now: Timestamp) {
        self.seal(policy, self.body.owner().unwrap_or(Owner::NOBODY), true, now);
        self.link(successor);
    }

    /// Lets logout and revocation follow a settling token, and says whether it did. An anonymous
    /// token leads nowhere: whoever planted it must not be able to sign its victim out.
    pub(crate) fn link(&mut self, successor: Handle) -> bool {
        let (Some(replaced), Some(_)) = (&mut self.body.replaced, &self.body.user) else {
            return false;
        };
        if replaced.successors.len() >= MAX_SUCCESSORS {
            replaced.successors.remove(MAX_CLICKS);
        }
        replaced.successors.push(successor);
        true
    }

    pub(crate) fn successors(&self) -> &[Handle] {
        self.body.replaced.as_ref().map_or(&[], |replaced| &replaced.successors)
    }

    /// Names the records that replace one another within one login. Their hold has this handle.
    pub(crate) fn lineage(&self) -> Handle {
        let (started, parent) = (self.body.started.as_micros(), self.body.parent);
        let parent = parent.map(|parent| parent.to_bytes()).unwrap_or_default();
        let id = digest("hallpass/lineage", &[&started.to_be_bytes(), &parent]);
        Handle::new(self.record.handle.shard(), id)
    }

    // ---- Repeat: the request that sealed a record may come again, as after a double click ----

    /// Has the sealed record remember the route of the request that sealed it.
    pub(crate) fn allow_repeat(&mut self, route: Option<Digest>) {
        self.record.guard = route.map_or([0; 16], |route| self.repeat_mark(route));
    }

    pub(crate) fn allows_repeat(&self) -> bool {
        self.record.guard != [0; 16]
    }

    pub(crate) fn is_repeated_by(&self, route: Option<Digest>) -> bool {
        route.is_some_and(|route| same(&self.repeat_mark(route), &self.record.guard))
            && self.successors().len() < MAX_CLICKS
    }

    /// When the request arrived that made the record, or that last renewed its secret.
    pub(crate) fn asked_for(&self) -> Timestamp {
        self.body.secrets.current.since
    }

    /// Links what a repeat has made. Moving `active` fails a deletion that has not seen the link.
    pub(crate) fn link_repeat(&mut self, successor: Handle, now: Timestamp) {
        self.link(successor);
        self.record.active = now.max(self.record.active + Duration::from_micros(1));
    }

    /// The verifier keeps a reader of an encrypted store from confirming a guess at the path.
    fn repeat_mark(&self, route: Digest) -> Digest {
        digest("hallpass/repeat", &[&self.body.secrets.current.verifier, &route])
    }

    // ---- Store: what a transition changed becomes a record, or an update of one ----

    /// Each revision is a digest of what was read and of what changed, so a store can tell a
    /// repeated update from a rival's.
    pub(crate) fn encode(&mut self) -> Record {
        let record = &mut self.record;
        record.owner = owner_of(&self.body);
        record.sealed = self.body.replaced.is_some();
        record.body = self.body.encode();
        let (previous, writes) = (record.revision.to_be_bytes(), record.writes.to_be_bytes());
        let active = record.active.as_micros().to_be_bytes();
        let guard = if record.sealed { [0; 16] } else { record.guard };
        let parts = [&previous[..], &writes, &active, &guard, &record.body];
        record.revision = (u128::from_be_bytes(digest("hallpass/revision", &parts)) >> 64) as u64;
        record.clone()
    }

    /// An update that leaves the data, and parallel writes to it, alone.
    pub(crate) fn update(&mut self) -> Update {
        let data = mem::take(&mut self.record.data);
        let previous = self.record.revision;
        let update = Update::new(self.encode(), previous);
        self.record.data = data;
        update
    }

    /// An update that holds only if no write has landed since the record was read.
    pub(crate) fn update_with_data(&mut self) -> Update {
        let (previous, writes) = (self.record.revision, Some(self.record.writes));
        let mut record = self.encode();
        // The digest leaves the data out, and a rival may have updated a live record as it was.
        if !record.sealed {
            record.revision = !record.revision;
            self.record.revision = record.revision;
        }
        Update { writes, replaces_data: true, ..Update::new(record, previous) }
    }

    /// The update for a seal whose data has been copied. After two losses it stops yielding to
    /// writes, which could go on for ever; the data must then be copied again, from the sealed record.
    pub(crate) fn update_to_hand_over(&mut self, losses: Losses) -> Update {
        if losses.0 < 2 { self.update_with_data() } else { self.update() }
    }

    pub(crate) fn event(&self, kind: EventKind) -> Event {
        Event {
            user: self.body.user_id().map(Into::into),
            impersonating: self.body.fields.impersonated.as_ref().map(|user| user.id().into()),
            ..Event::new(kind, Some(self.record.handle))
        }
    }
}

fn owner_of(body: &Body) -> Option<Owner> {
    body.owner().filter(|_| body.replaced.is_none())
}
