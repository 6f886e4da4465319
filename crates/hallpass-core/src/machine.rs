//! Every transition of a record, in the order a session meets them.
//!
//! A login keeps one record. When its privileges change, the record takes a new series, and a sealed
//! copy stays behind for a moment as the old series' tombstone. When a token is merely old, its
//! secret is renewed, which `renewal.rs` has.
//!
//! ```text
//! start ──► admit ──► offer ──► confirm      a live record, over and over
//!             │
//!             ├─► replace + tombstone        role change, factor, the same user's login
//!             ├─► seal                       a login that starts another record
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
use crate::formats::body::{Body, Bound, Replaced, Secrets};
use crate::formats::clock::Timestamp;
use crate::formats::data::Data;
use crate::formats::digest::{Digest, same};
use crate::formats::fields::Fields;
use crate::formats::keyspace::Keyspace;
use crate::formats::names::{Handle, Owner};
use crate::formats::series::{Epoch, Series};
use crate::formats::token::{Token, Transport};
use crate::formats::traces::Descent;
use crate::formats::user::User;
use crate::policy::Policy;
use crate::settings::choices::Lifetime;
use crate::store::commit::Update;
use crate::store::record::Record;

const MAX_SUCCESSORS: usize = 32;
/// What a record that was stored without the field *given up* has as its guard instead.
const GIVEN_UP_GUARD: Digest = [0xff; 16];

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
    /// Sealed: it stands for a token that was replaced a moment ago.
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
            Found::Absent | Found::OtherApps | Found::Expired(_) => Self::Absent,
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
    /// The session of a presented token, which another app has issued under its own cookie's name.
    OtherApps,
    Unreadable(Record),
    Expired(Box<Entry>),
    Settling(Box<Entry>),
    Live(Box<Entry>),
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
        let record = Record::new(token.handle());
        let secrets = Secrets::of(token, arrived);
        let bound = Bound { agent: client.agent.clone(), ..Bound::default() };
        // A confirmation brings the fields of its pending login.
        (fields.realm, fields.networks, fields.agents) = (token.realm, None, Vec::new());
        fields.name = Some(policy.name);
        let body =
            Body { started: now, user, secrets, bound, parent: None, replaced: None, fields };
        let mut entry = Box::new(Self { record, body });
        entry.record.owner = entry.body.index();
        entry.replace(policy, token, client, false, arrived, now);
        entry
    }
}

// ---- Look up: the deadlines, then the series, then the client ----

impl Found {
    pub(crate) fn of(policy: &Policy, record: Option<Record>, now: Timestamp) -> Self {
        let Some(record) = record else { return Self::Absent };
        // A record filed under the wrong owner would escape its user's revocation.
        let agrees = |body: &Body| {
            let owners = [body.index(), body.owner()];
            match body.replaced {
                Some(_) => record.sealed && record.owner.is_none(),
                None => !record.sealed && owners.contains(&record.owner),
            }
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

    pub(crate) fn live(&self) -> Option<&Entry> {
        if let Self::Live(entry) = self { Some(entry) } else { None }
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

    /// Whether it was issued under another cookie's name, and so by another app.
    pub(crate) fn has_other_name(&self, policy: &Policy) -> bool {
        self.body.fields.name.is_some_and(|name| name != policy.name)
    }

    /// Whether `token`, which has this record's id, is of its present series.
    pub(crate) fn has_series(&self, token: &Token) -> bool {
        match self.body.fields.series {
            Some(series) => same(&series.verifier, &token.series_verifier()),
            None => !token.has_own_id(),
        }
    }

    pub(crate) fn epoch(&self) -> Epoch {
        Epoch { handle: self.record.handle, began: self.body.fields.epoch() }
    }

    pub(crate) fn keyspace(&self) -> Keyspace {
        let fields = &self.body.fields;
        if fields.impersonated.is_some() && !fields.is_packed {
            Keyspace::Impersonation
        } else {
            Keyspace::Own
        }
    }

    pub(crate) fn fit(&self, policy: &Policy, client: &Client) -> Fit {
        self.body.fit(&policy.settings, client)
    }

    /// Whether an admitted client is the browser itself, which alone may rebind or renew.
    pub(crate) fn is_browser(&self, client: &Client, kinship: Kinship) -> bool {
        kinship != Kinship::Helper && (!self.is_bound() || self.is_proven(client))
    }

    // ---- Admit: from now on the store can touch the record for this request's like ----

    pub(crate) fn admit(&mut self, policy: &Policy, token: &Token, client: &Client) {
        // A helper's guard would let it through with any method, and an unproven one for ever.
        let kinship = self.body.learn(&policy.settings, client);
        self.record.guard = match self.is_browser(client, kinship) {
            true => client.guard(&policy.fingerprint, token),
            false => [0; 16],
        };
        self.body.fields.given_up = false;
        self.body.fields.is_bearer = token.transport == Transport::Bearer;
        self.record.idle = self.lifetime(policy).idle;
        self.record.until = self.absolute(policy);
    }

    /// Marks the session as one whose cookie is gone. The next request that it admits misses the
    /// guard, and so takes the mark off.
    pub(crate) fn give_up(&mut self) {
        (self.body.fields.given_up, self.record.guard) = (true, [0; 16]);
    }

    pub(crate) fn is_given_up(&self) -> bool {
        self.record.guard == if self.body.fields.given_up { [0; 16] } else { GIVEN_UP_GUARD }
    }

    // ---- Replace: the record takes a new series, and a sealed one stands for the old ----

    /// Makes `token` the only one that the record admits.
    pub(crate) fn replace(
        &mut self,
        policy: &Policy,
        token: &Token,
        client: &Client,
        keeps_epoch: bool,
        arrived: Timestamp,
        now: Timestamp,
    ) {
        let fields = &mut self.body.fields;
        fields.series = token.has_own_id().then(|| {
            let verifier = token.series_verifier();
            Series { verifier, epoch: if keeps_epoch { fields.epoch() } else { Some(verifier) } }
        });
        // These go with the old series.
        (fields.beside, fields.derivation, fields.descent) = (None, None, Descent::default());
        fields.grants = None;
        // A repeat starts from a tombstone.
        (fields.mark, self.body.replaced, self.record.sealed) = (None, None, false);
        self.body.secrets = Secrets::of(token, arrived);
        self.record.active = self.record.active.max(now);
        self.admit(policy, token, client);
    }

    /// Whether `token`'s request has made the present series, which a repeat of it may then get.
    pub(crate) fn is_derived_from(&self, token: &Token) -> bool {
        let derivation = self.body.fields.derivation.as_ref();
        derivation.is_some_and(|it| self.has_series(&it.token(token, token)))
    }

    /// With a salt, a dump of the store would give the old token's holder the new one.
    pub(crate) fn has_stale_salt(&self, now: Timestamp) -> bool {
        self.body.fields.derivation.as_ref().is_some_and(|derivation| now >= derivation.until)
    }

    /// Takes the record out of use. It keeps its data only if `heir` inherited that, and lets the
    /// request be repeated only if that has a `route`.
    pub(crate) fn seal(
        &mut self,
        policy: &Policy,
        heir: Owner,
        inherited: bool,
        route: Option<Digest>,
        now: Timestamp,
    ) {
        let latest = self.absolute(policy) + policy.settings.renewal_grace;
        self.body.replaced = Some(Replaced { heir, successors: Vec::new() });
        (self.body.fields.mark, self.body.fields.derivation) = (route, None);
        (self.record.sealed, self.record.owner, self.record.guard) = (true, None, [0; 16]);
        self.record.active = self.record.active.max(now);
        self.record.idle = policy.settings.settling;
        self.record.until = latest.min(now + policy.settings.settling);
        if !inherited {
            self.record.data = Data::default();
        }
    }

    /// A sealed copy of the record, as the tombstone of `token`'s series.
    pub(crate) fn tombstone(mut self, token: &Token, revision: u64) -> Record {
        (self.record.handle, self.record.writes) = (token.tombstone(), 0);
        self.encode(revision)
    }

    /// Lets a logout follow a sealed record to a login that came from it, and says whether that is
    /// news. An anonymous one leads nowhere: whoever planted it must not be able to sign its victim out.
    pub(crate) fn link(&mut self, successor: Handle) -> bool {
        let (Some(Replaced { successors, .. }), Some(_)) =
            (&mut self.body.replaced, &self.body.user)
        else {
            return false;
        };
        let is_new = successors.len() < MAX_SUCCESSORS && !successors.contains(&successor);
        successors.extend(is_new.then_some(successor));
        is_new
    }

    pub(crate) fn successors(&self) -> &[Handle] {
        self.body.replaced.as_ref().map_or(&[], |replaced| &replaced.successors)
    }

    // ---- Store: what a transition changed becomes a record, or an update of one ----

    pub(crate) fn encode(&mut self, revision: u64) -> Record {
        (self.record.body, self.record.revision) = (self.body.encode(), revision);
        self.record.clone()
    }

    /// An update that leaves the data, and parallel writes to it, alone.
    pub(crate) fn update(&mut self, revision: u64) -> Update {
        let (data, previous) = (mem::take(&mut self.record.data), self.record.revision);
        let update = Update::new(self.encode(revision), previous);
        self.record.data = data;
        update
    }

    /// An update that replaces the data, whatever has been written to it.
    pub(crate) fn update_with_data(&mut self, revision: u64) -> Update {
        let previous = self.record.revision;
        Update { replaces_data: true, ..Update::new(self.encode(revision), previous) }
    }

    pub(crate) fn event(&self, kind: EventKind) -> Event {
        Event {
            user: self.body.user_id().map(Into::into),
            impersonating: self.body.fields.impersonated.as_ref().map(|user| user.id().into()),
            ..Event::new(kind, Some(self.record.handle))
        }
    }
}
