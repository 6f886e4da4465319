//! What is known of one request, and how operations change that.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use crate::adoption::progress::Adoption;
use crate::browsers::cookie::Acquaintance;
use crate::client::binding::Place;
use crate::client::user_agent::Device;
use crate::device_binding::dbsc::DeviceReply;
use crate::error::{Error, ErrorKind};
use crate::event::{Event, EventKind};
use crate::exchange::handout::{Handout, Issued};
use crate::formats::clock::Timestamp;
use crate::formats::data::Data;
use crate::formats::digest::Digest;
use crate::formats::form::FormSeed;
use crate::formats::names::{Handle, Realm};
use crate::formats::series::Attempt;
use crate::formats::token::Token;
use crate::formats::user::User;
use crate::http::cookie::Cookie;
use crate::http::request::{Arrival, Request};
use crate::machine::{Entry, Found};
use crate::policy::Policy;
use crate::renewal::SecretStatus;
use crate::settings::choices::OnMismatch;
use crate::store::record::Record;

/// What one request presented, what it has been found to be, and what its response must say.
///
/// [Operations](crate::ops) move it on. The default is for work outside any request.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Exchange {
    pub(crate) arrival: Arrival,
    pub(crate) arrived: Timestamp,
    pub(crate) realm: Option<Realm>,
    /// Who runs the present operation, or 16 zero bytes.
    pub(crate) caller: Digest,
    pub(crate) standing: Standing,
    /// The visitor's other sessions, oldest first.
    pub(crate) companions: Vec<Live>,
    pub(crate) usage: Usage,
    /// Set if the request was admitted by an outdated secret.
    pub(crate) outdated: Option<Place>,
    /// Whether it has caught up with a record from which one of its roles was taken.
    pub(crate) has_lost_role: bool,
    pub(crate) handout: Handout,
    /// The changes that the request has made to its token, while those can be repeated.
    pub(crate) made: Option<Box<Attempt>>,
    /// New tokens that the store may or may not have taken.
    pub(crate) in_doubt: Vec<Issued>,
    /// Whether this request's logout has cleared a cookie, whatever it did next.
    pub(crate) cleared_cookie: bool,
    /// Whether this request has logged out, or has had its session revoked by the app.
    pub(crate) logged_out: bool,
    /// The form secrets of tokens that a login or the like has just replaced.
    pub(crate) replaced_forms: Vec<Digest>,
    pub(crate) new_form_seed: Option<FormSeed>,
    pub(crate) device: Option<Box<DeviceReply>>,
    pub(crate) browser: Option<Box<Acquaintance>>,
    pub(crate) phase: Phase,
    pub(crate) is_streamed: bool,
    #[cfg(feature = "encryption")]
    pub(crate) opened: crate::exchange::opened::OpenedRecords,
    pub(crate) adoption: Adoption,
    /// The token that stands for the old cookie, and the one that the browser is to get for it.
    pub(crate) old_tokens: Option<Box<[Token; 2]>>,
    /// A live session that one of the request's tokens did not get it into.
    pub(crate) refused: Option<Box<Entry>>,
    /// Whether it goes on although it has a token of a session whose key this server lacks.
    pub(crate) lacks_key: bool,
    /// Whether the listing that has just been asked for leaves such sessions alone.
    pub(crate) lists_without_keys: bool,
}

/// What the routes have asked of the session.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Usage {
    #[default]
    Unused,
    /// A route is waiting for a lookup.
    Awaited,
    /// Middleware has the session. The request counts as it leaves, unless its handler is passive.
    Deferred,
    /// A route has the session, but the request has not counted as activity.
    Passive,
    Counted,
}

/// How far the request has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Phase {
    #[default]
    Handling,
    /// A store call has failed, so the response does not wait for another.
    AfterFailure,
    Responded,
}

/// Who the request has been found to be.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Standing {
    #[default]
    Unknown,
    /// The lookup failed, so nobody knows who this is.
    Failed,
    /// No session; a write starts one.
    Anonymous,
    /// No session, and only a login may start one, since nobody would ever read a visitor's.
    /// It holds what a safe request has written all the same, until the request ends.
    Unstored(Option<Data>),
    Live(Live),
    /// It was live when this request loaded it.
    Ended,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Live {
    pub(crate) token: Token,
    pub(crate) entry: Box<Entry>,
}

impl Live {
    pub(crate) fn form_secret(&self) -> Digest {
        self.token.form_secret(self.entry.body.fields.epoch())
    }

    /// Takes the record as it is `stored` now, if that has the same series. The data stays as this
    /// request knows it.
    pub(crate) fn catch_up(&mut self, stored: &Entry) {
        if stored.has_series(&self.token) {
            let data = core::mem::take(&mut self.entry.record.data);
            self.entry.record = Record { data, ..stored.record.without_data() };
            self.entry.body.clone_from(&stored.body);
        }
    }
}

impl Exchange {
    /// Reads a request that arrived at `now`. Pass every header, repeated ones included, in order.
    pub fn new<'a>(
        policy: &Policy,
        request: Request<'a>,
        headers: impl IntoIterator<Item = (&'a str, &'a [u8])>,
        now: Timestamp,
    ) -> Self {
        Self::read(policy, policy.realm, None, request, headers, now)
    }

    /// The same in the realm `name`, which is not that of its host's root, and so has cookies of its own.
    pub fn below_root<'a>(
        policy: &Policy,
        name: &str,
        request: Request<'a>,
        headers: impl IntoIterator<Item = (&'a str, &'a [u8])>,
        now: Timestamp,
    ) -> Self {
        let realm = Realm::of(name);
        let names = Some(policy.http.cookie.of_realm(realm).into());
        Self::read(policy, Some(realm), names, request, headers, now)
    }

    fn read<'a>(
        policy: &Policy,
        realm: Option<Realm>,
        names: Option<Box<Cookie>>,
        request: Request<'a>,
        headers: impl IntoIterator<Item = (&'a str, &'a [u8])>,
        now: Timestamp,
    ) -> Self {
        // Filled in place, since it is large.
        let mut exchange = Self { arrived: now, ..Self::default() };
        exchange.arrival.names = names;
        exchange.arrival.read(&policy.settings, &policy.http, request, headers, now);
        exchange.enter(realm);
        exchange
    }

    /// Puts the exchange in the realm `name`, in place of the policy's. Call it before any operation.
    #[must_use]
    pub fn in_realm(mut self, name: &str) -> Self {
        self.enter(Some(Realm::of(name)));
        self
    }

    /// Says who runs the next login or revocation, by bytes that differ between any two requests
    /// which are under way at once. A login is exempt from its own caller's revocations.
    pub fn set_caller(&mut self, caller: [u8; 16]) {
        self.caller = caller;
    }

    fn enter(&mut self, realm: Option<Realm>) {
        self.realm = realm;
        let tokens = self.arrival.tokens.iter_mut().chain(self.arrival.shadowed.as_deref_mut());
        tokens.for_each(|token| token.realm = realm);
    }

    /// The cross-site check, which comes before any route.
    ///
    /// # Errors
    /// [`ErrorKind::CrossSite`].
    pub fn check_origin(&self) -> Result<(), Error> {
        self.arrival.forbidden.map_or(Ok(()), |why| Err(why.into()))
    }

    /// When the request arrived.
    pub fn arrived(&self) -> Timestamp {
        self.arrived
    }

    /// The signed-in user, if the request has been admitted as one.
    pub fn user(&self) -> Option<Cow<'_, User>> {
        let body = &self.live()?.entry.body;
        let user = body.acts_as()?;
        if body.fields.impersonated.is_some() { Some(Cow::Borrowed(user)) } else { self.own_user() }
    }

    /// When the session ends if nothing more happens.
    pub fn expires(&self, policy: &Policy) -> Option<Timestamp> {
        let mut entry = Cow::Borrowed(&*self.live()?.entry);
        // The request will count as it leaves.
        if self.usage == Usage::Deferred {
            entry.to_mut().record.active = entry.record.active.max(self.arrived);
        }
        Some(entry.deadline(policy))
    }

    /// When the session ends however much it is used.
    pub fn absolute_deadline(&self, policy: &Policy) -> Option<Timestamp> {
        let entry = &self.live()?.entry;
        Some(entry.absolute(policy).min(entry.record.until))
    }

    /// The session's handle, if there is a session.
    pub fn handle(&self) -> Option<Handle> {
        Some(self.live()?.entry.record.handle)
    }

    /// The session's data as it was loaded, with this request's own writes.
    pub fn data(&self) -> Option<Cow<'_, Data>> {
        match &self.standing {
            _ if let Some(joint) = self.joint_data() => Some(Cow::Owned(joint)),
            Standing::Live(live) => Some(live.entry.keyspace().view(&live.entry.record.data)),
            Standing::Unstored(written) => written.as_ref().map(Cow::Borrowed),
            _ => None,
        }
    }

    /// Notes that a store call failed, after which its operation must be dropped.
    pub fn store_failed(&mut self, cause: String) -> Event {
        self.phase = self.phase.max(Phase::AfterFailure);
        if self.usage == Usage::Awaited {
            self.standing = Standing::Failed;
        }
        self.event(EventKind::StoreFailure { cause })
    }

    /// The event for a value under `key` that a driver could not decode and has overwritten.
    pub fn value_discarded(&self, key: &str) -> Event {
        self.event(EventKind::ValueDiscarded { key: key.into() })
    }

    /// Completes an event that this request has raised at `now`.
    pub fn stamp(&self, event: &mut Event, now: Timestamp) {
        let client = &self.arrival.client;
        (event.time, event.address) = (now.into(), client.address);
        event.device = client.agent.as_deref().map(Device::of);
    }

    /// An event about the request's session, or else about the first token that it presented.
    pub(crate) fn event(&self, kind: EventKind) -> Event {
        match self.live() {
            Some(live) => live.entry.event(kind),
            None => {
                Event::new(kind, self.stand_in().or(self.arrival.tokens.first()).map(Token::handle))
            }
        }
    }

    pub(crate) fn is_used(&self) -> bool {
        self.usage != Usage::Unused
    }

    /// Notes that the record under `handle` has been deleted, in case it is this request's.
    ///
    /// A driver calls it for a revocation that the app has run outside this exchange, so that a
    /// flash message can follow.
    pub fn deleted(&mut self, handle: Handle) {
        if self.handle() == Some(handle) {
            (self.standing, self.logged_out) = (Standing::Ended, true);
        }
    }

    /// Whether someone will see the response, so that it may take the flash messages.
    pub fn is_seen(&self) -> bool {
        !self.arrival.is_unseen
    }

    pub(crate) fn live(&self) -> Option<&Live> {
        match &self.standing {
            Standing::Live(live) => Some(live),
            _ => None,
        }
    }

    /// The request's session as it has been `found` again, if that is live and in the same epoch.
    pub(crate) fn goes_on_in<'a>(&self, found: &'a Found) -> Option<&'a Entry> {
        found.live().filter(|it| self.live().is_some_and(|own| own.entry.epoch() == it.epoch()))
    }

    /// The same, only while it also has the request's series.
    pub(crate) fn is_current_in(&self, found: &Found) -> bool {
        found.live().zip(self.live()).is_some_and(|(stored, own)| stored.has_series(&own.token))
    }

    /// A live session other than its own that the request has a token of.
    pub(crate) fn other_session(&self) -> Option<&Entry> {
        self.refused.as_deref().filter(|it| Some(it.record.handle) != self.handle())
    }

    /// See [`Live::catch_up`].
    pub(crate) fn catch_up(&mut self, stored: &Entry) {
        self.has_lost_role = !self.keeps_roles_in(stored);
        self.session_mut(stored.record.handle).into_iter().for_each(|live| live.catch_up(stored));
    }

    /// Notes that the session has ended, and gives the error that says so.
    pub(crate) fn end(&mut self, policy: &Policy) -> Error {
        self.standing = Standing::Ended;
        ended(policy)
    }

    /// Every token that a login or logout must end: those presented, those made since, and those
    /// that follow from them.
    pub(crate) fn tokens(&self) -> impl Iterator<Item = Token> {
        let own = self.live().map(|live| &live.token);
        let own = own.filter(|_| self.made.is_some());
        (self.handout.tokens())
            .chain(own)
            .chain(&self.arrival.tokens)
            .chain(self.arrival.shadowed.as_deref())
            .chain(self.in_doubt.iter().map(|issued| &issued.token))
            .chain(self.old_token())
            .cloned()
            .chain(self.pending_token())
    }

    /// A slow request keeps what it was admitted to, though its secret be renewed away meanwhile.
    pub(crate) fn verifies(&self, policy: &Policy, token: &Token, entry: &Entry) -> bool {
        self.sessions().any(|live| live.token == *token)
            || self.secret_status(policy, token, entry).verifies()
    }

    pub(crate) fn secret_status(&self, policy: &Policy, token: &Token, of: &Entry) -> SecretStatus {
        match of.secret_status(policy, token, self.arrived) {
            // An old library's cookie is spent by then, and says nothing about ours.
            SecretStatus::Fallback | SecretStatus::Outdated if self.old_token() == Some(token) => {
                SecretStatus::Unknown
            }
            status => status,
        }
    }

    /// Notes that the response is [a stream](crate::is_stream).
    pub fn streams(&mut self) {
        self.is_streamed = true;
    }

    /// Whether the client may be given a new secret. A helper would keep it to itself, and a stream
    /// could deliver it over a later cookie.
    pub(crate) fn takes_a_secret(&self, policy: &Policy) -> bool {
        let client = &self.arrival.client;
        !(self.is_streamed || self.may_not_be_old_browser())
            && self.live().is_some_and(|live| {
                !live.entry.record.sealed
                    && live.entry.is_browser(client, live.entry.fit(policy, client).kinship)
            })
    }

    /// A stale copy of the cookie must not get the session to itself.
    pub(crate) fn check_not_outdated(&self, policy: &Policy) -> Result<(), Error> {
        let message = "this request's cookie is out of date: try again";
        self.outdated.map_or(Ok(()), |_| Err(unauthorized(policy, ErrorKind::Ended, message)))
    }

    pub(crate) fn check_looked_up(&self) -> Result<(), Error> {
        match self.standing {
            Standing::Unknown => Err(Error::new(ErrorKind::Misuse, "run `Lookup` first")),
            Standing::Failed => Err(lookup_failed()),
            _ => Ok(()),
        }
    }

    /// A response that left without `no-store` and `Vary` must not become personal.
    pub(crate) fn check_not_cacheable(&self) -> Result<(), Error> {
        if self.phase != Phase::Responded || self.is_used() || !self.arrival.client.only_reads {
            return Ok(());
        }
        let message = "the response's headers have left without `Cache-Control: no-store`, so a \
            cache could show this user's page to others: take the session before the handler returns";
        Err(Error::new(ErrorKind::Misuse, message))
    }

    pub(crate) fn check_peer(&self, policy: &Policy) -> Result<(), Error> {
        if self.arrival.has_peer || policy.settings.on_address_mismatch == OnMismatch::Report {
            return Ok(());
        }
        let message = "`on_address_mismatch` needs the peer address, and the server gave none: \
            serve over TCP. With axum use `app.into_make_service_with_connect_info::<SocketAddr>()`, \
            and under `warp::service` or hyper insert the `SocketAddr` into each request's extensions";
        Err(Error::new(ErrorKind::Misuse, message))
    }

    pub(crate) fn check_can_issue(&self) -> Result<(), Error> {
        self.check_looked_up()?;
        if self.phase == Phase::Responded {
            let message = "the response has left, so no token can reach the client: sign in, \
                change roles or make the first write before the handler returns";
            return Err(Error::new(ErrorKind::Misuse, message));
        }
        Ok(())
    }
}

pub(crate) fn ended(policy: &Policy) -> Error {
    unauthorized(policy, ErrorKind::Ended, "the session has ended")
}

pub(crate) fn unauthorized(
    policy: &Policy,
    kind: ErrorKind,
    message: impl Into<Cow<'static, str>>,
) -> Error {
    let mut error = Error::new(kind, message);
    error.bearer = policy.settings.bearer;
    error
}

pub(crate) fn lookup_failed() -> Error {
    Error::store("this request's session could not be looked up")
}
