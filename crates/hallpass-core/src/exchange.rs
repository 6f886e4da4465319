//! One request, from its arrival to its response.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::time::Duration;

use crate::http::next::login_location;
use crate::http::request::Arrival;
use crate::machine::Entry;
use crate::token::Transport;
use crate::{
    Data, Entropy, Error, ErrorKind, Event, EventKind, Handle, OnMismatch, Outgoing, Policy,
    Request, Timestamp, Token, User, form,
};

/// What one request presented, what it has been found to be, and what its response must say.
///
/// [Operations](crate::ops) move it on. The default is for work outside any request.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Exchange {
    pub(crate) arrival: Arrival,
    pub(crate) arrived: Timestamp,
    pub(crate) standing: Standing,
    /// Whether the request has counted as activity.
    pub(crate) counted: bool,
    pub(crate) used: bool,
    /// Whether a route is waiting for a lookup.
    pub(crate) looking_up: bool,
    pub(crate) store_has_failed: bool,
    pub(crate) issued: Issued,
    responded: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Standing {
    #[default]
    Unknown,
    /// The lookup failed, so nobody knows who this is.
    Failed,
    /// No session; a write starts one.
    Anonymous,
    /// No session, and only a login may start one: its cookie would overwrite a better one.
    Muted,
    Live(Live),
    /// It was live when this request loaded it.
    Ended,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Live {
    pub(crate) token: Token,
    pub(crate) entry: Box<Entry>,
}

/// What the response hands to the client.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Issued {
    #[default]
    Nothing,
    /// With the moment at which a remembered cookie expires.
    Token(Token, Option<Timestamp>),
    Clear,
}

/// What a route asks of its user. Each constructor includes a login.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Require {
    roles: alloc::vec::Vec<String>,
    within: Option<Duration>,
}

impl Require {
    /// Any signed-in user.
    pub fn login() -> Self {
        Self::default()
    }

    /// A user who has `role`.
    pub fn role(role: impl Into<String>) -> Self {
        Self::login().and_role(role)
    }

    /// A user who signed in less than `within` ago.
    pub fn recent(within: Duration) -> Self {
        Self::login().and_recent(within)
    }

    /// Also requires `role`.
    #[must_use]
    pub fn and_role(mut self, role: impl Into<String>) -> Self {
        self.roles.push(role.into());
        self
    }

    /// Also requires a login less than `within` ago.
    #[must_use]
    pub fn and_recent(self, within: Duration) -> Self {
        Self { within: Some(self.within.map_or(within, |other| other.min(within))), ..self }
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
        Self { arrival: Arrival::read(policy, request, headers), arrived: now, ..Self::default() }
    }

    /// The cross-site check, which comes before any route.
    ///
    /// # Errors
    /// [`ErrorKind::CrossSite`].
    pub fn check_origin(&self) -> Result<(), Error> {
        if self.arrival.forbidden {
            return Err(Error::new(ErrorKind::CrossSite, "cross-site request refused"));
        }
        Ok(())
    }

    /// The signed-in user, if the request has been admitted as one.
    pub fn user(&self) -> Option<&User> {
        self.live()?.entry.body.user.as_ref()
    }

    /// The signed-in user, if they meet `require`. `now` is called only if it matters.
    ///
    /// # Errors
    /// [`ErrorKind::NoLogin`], [`ErrorKind::MissingRole`] or [`ErrorKind::LoginTooOld`].
    pub fn require(
        &self,
        policy: &Policy,
        require: &Require,
        now: impl FnOnce() -> Timestamp,
    ) -> Result<&User, Error> {
        let (live, user) = self.signed_in(policy)?;
        if let Some(role) = require.roles.iter().find(|role| !user.has_role(role)) {
            return Err(Error::new(ErrorKind::MissingRole, format!("the role {role:?} is needed")));
        }
        if require.within.is_some_and(|within| now() >= live.entry.body.started + within) {
            return Err(self.to_login(policy, ErrorKind::LoginTooOld, "a recent login is needed"));
        }
        Ok(user)
    }

    /// The session's handle, if there is a session.
    pub fn handle(&self) -> Option<Handle> {
        Some(self.live()?.entry.record.handle)
    }

    /// The session's data as it was loaded, with this request's own writes.
    pub fn data(&self) -> Option<&Data> {
        Some(&self.live()?.entry.record.data)
    }

    /// The bearer token that a login or role change in this request issued.
    pub fn issued_bearer(&self) -> Option<&Token> {
        match &self.issued {
            Issued::Token(token, _) if token.transport == Transport::Bearer => Some(token),
            _ => None,
        }
    }

    /// A freshly masked form token.
    ///
    /// # Errors
    /// [`ErrorKind::Ended`] if there is no session.
    pub fn form_token(&self, policy: &Policy, entropy: &Entropy) -> Result<String, Error> {
        Ok(form::issue(&self.live().ok_or_else(|| ended(policy))?.token, entropy))
    }

    /// Checks a form token against this session.
    ///
    /// # Errors
    /// [`ErrorKind::FormToken`], also when there is no session.
    pub fn verify_form_token(&self, form_token: &str) -> Result<(), Error> {
        if self.live().is_some_and(|live| form::verifies(&live.token, form_token)) {
            return Ok(());
        }
        Err(Error::new(ErrorKind::FormToken, "this form is out of date: reload it and try again"))
    }

    /// Notes that a store call failed, after which its operation must be dropped.
    pub fn store_failed(&mut self, cause: String) -> Event {
        self.store_has_failed = true;
        if self.looking_up {
            self.standing = Standing::Failed;
        }
        let handle = self.handle().or_else(|| self.arrival.tokens.first().map(Token::handle));
        let user = self.user().map(|user| user.id.clone());
        Event { kind: EventKind::StoreFailure { cause }, handle, user }
    }

    /// Ends the exchange, for a response with `status`. `now` is called only if it matters.
    pub fn respond(
        &mut self,
        policy: &Policy,
        status: u16,
        now: impl FnOnce() -> Timestamp,
    ) -> Outgoing {
        self.responded = true;
        let set_cookie = match &self.issued {
            Issued::Token(token, expires) if token.transport == Transport::Cookie => {
                Some(policy.cookie.set(token, expires.map(|expires| expires.since(now()))))
            }
            Issued::Clear => Some(policy.cookie.clear()),
            _ => None,
        };
        let hides_outage = self.standing == Standing::Failed && status < 500;
        Outgoing {
            refusal: hides_outage.then(lookup_failed),
            set_cookie,
            carries_token: self.issued != Issued::Nothing,
            varies: match (self.used, policy.settings.bearer) {
                (false, _) => &[],
                (true, false) => &["Cookie"],
                (true, true) => &["Cookie", "Authorization"],
            },
        }
    }

    pub(crate) fn live(&self) -> Option<&Live> {
        match &self.standing {
            Standing::Live(live) => Some(live),
            _ => None,
        }
    }

    pub(crate) fn signed_in(&self, policy: &Policy) -> Result<(&Live, &User), Error> {
        self.check_looked_up()?;
        match (self.live(), self.user()) {
            (Some(live), Some(user)) => Ok((live, user)),
            _ if self.standing == Standing::Ended => Err(ended(policy)),
            _ => Err(self.to_login(policy, ErrorKind::NoLogin, "a login is needed")),
        }
    }

    /// Makes `live` this request's session, and hands its token to the client.
    pub(crate) fn issue(&mut self, policy: &Policy, live: Live) {
        let remembered = live.entry.body.user.as_ref().is_some_and(User::is_remembered);
        let expires = remembered.then(|| live.entry.absolute(policy));
        self.issued = Issued::Token(live.token.clone(), expires);
        self.standing = Standing::Live(live);
        self.counted = true;
    }

    /// Notes that the session has ended, and gives the error that says so.
    pub(crate) fn end(&mut self, policy: &Policy) -> Error {
        self.standing = Standing::Ended;
        ended(policy)
    }

    /// Every token that a login or logout must end: those presented, and one issued since.
    pub(crate) fn tokens(&self) -> impl Iterator<Item = &Token> {
        let issued = match &self.issued {
            Issued::Token(token, _) => Some(token),
            _ => None,
        };
        issued.into_iter().chain(&self.arrival.tokens)
    }

    /// A slow request keeps what it was admitted to, though its secret be renewed away meanwhile.
    pub(crate) fn proves(&self, policy: &Policy, token: &Token, entry: &Entry) -> bool {
        self.live().is_some_and(|live| live.token == *token)
            || entry.proof(policy, token, self.arrived).verifies()
    }

    pub(crate) fn check_looked_up(&self) -> Result<(), Error> {
        match self.standing {
            Standing::Unknown => Err(Error::new(ErrorKind::Misuse, "run `Lookup` first")),
            Standing::Failed => Err(lookup_failed()),
            _ => Ok(()),
        }
    }

    pub(crate) fn check_peer(&self, policy: &Policy) -> Result<(), Error> {
        if self.arrival.has_peer || policy.settings.on_address_mismatch == OnMismatch::Report {
            return Ok(());
        }
        let message = "`on_address_mismatch` needs the peer address, and the server gave none: \
            serve over TCP, and with axum use \
            `app.into_make_service_with_connect_info::<SocketAddr>()`";
        Err(Error::new(ErrorKind::Misuse, message))
    }

    pub(crate) fn check_can_issue(&self) -> Result<(), Error> {
        self.check_looked_up()?;
        if self.responded {
            let message = "the response has left, so no token can reach the client: sign in, \
                change roles or make the first write before the handler returns";
            return Err(Error::new(ErrorKind::Misuse, message));
        }
        Ok(())
    }

    fn to_login(&self, policy: &Policy, kind: ErrorKind, message: &'static str) -> Error {
        let mut error = unauthorized(policy, kind, message);
        let target = self.arrival.navigation.as_deref();
        error.location = target.map(|target| login_location(&policy.settings.login_path, target));
        error
    }
}

pub(crate) fn ended(policy: &Policy) -> Error {
    unauthorized(policy, ErrorKind::Ended, "the session has ended")
}

fn unauthorized(policy: &Policy, kind: ErrorKind, message: &'static str) -> Error {
    let mut error = Error::new(kind, message);
    error.bearer = policy.settings.bearer;
    error
}

pub(crate) fn lookup_failed() -> Error {
    Error::store("this request's session could not be looked up")
}
