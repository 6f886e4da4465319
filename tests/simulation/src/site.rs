//! The app: what a request can ask for, and all that it is told.

use std::borrow::Cow;
use std::fmt;
use std::net::IpAddr;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Waker};
use std::time::Duration;

use hallpass::adapter::{Door, Exit, Head, Request, Visit};
use hallpass::{Error, FlashLevel, Handle, Login, Require, Session, Sessions};
use tokio::task::unconstrained;

use crate::browser::is_token;
use crate::dice::wait;
use crate::manner::Manner;

mod adapter {
    #![allow(dead_code, unused_imports)]
    hallpass::adapter_types!();
}

pub(crate) const ISSUER: &str = "https://id.example";
const LIST: &str = "list";
const TOKEN: &str = "token";
const FACTOR: &str = "passkey";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    Read,
    /// A passive read.
    Poll,
    /// A read of the app's own user, through its loader.
    Account,
    /// Each adds an item to the data: as a key of its own, or to the list under one key.
    Insert,
    Append,
    /// Takes the first item that has a key of its own.
    Take,
    LogIn {
        user: &'static str,
        pending: bool,
        sid: Option<String>,
    },
    Confirm,
    PassFactor,
    /// Has a provider, which `takes` its time, add 1 to a number that is below `wanted`.
    Token {
        wanted: u32,
        takes: Duration,
    },
    LogOut,
    Rotate,
    SetRole(&'static str),
    Impersonate(&'static str),
    StopImpersonating,
    List,
    RevokeOthers,
    /// Gives a form token, which the routes that replace a token then check.
    Form,
    Flash,
    ShowFlashes,
    /// Revokes its own user, and leaves a message.
    DeleteAccount,
    /// Asks for the session only once the response has left.
    Stream,
    /// An event stream, which stays quiet for a minute.
    Listen,
    Register {
        key: u8,
        challenge: String,
    },
    Refresh {
        key: u8,
        challenge: String,
    },
}

impl Action {
    pub(crate) fn path(&self) -> &'static str {
        match self {
            Self::Register { .. } => "/.hallpass/register",
            Self::Refresh { .. } => "/.hallpass/refresh",
            Self::LogIn { .. } => "/login",
            Self::Confirm => "/confirm",
            Self::PassFactor => "/verify",
            Self::Poll => "/poll",
            Self::Rotate => "/rotate",
            Self::SetRole(_) => "/role",
            Self::Impersonate(_) => "/impersonate",
            Self::StopImpersonating => "/stop",
            _ => "/",
        }
    }

    pub(crate) fn sid(&self) -> Option<String> {
        if let Self::LogIn { sid, .. } = self { sid.clone() } else { None }
    }

    pub(crate) fn is_safe(&self, manner: Manner) -> bool {
        use Action::{Account, Form, List, Listen, Poll, Read, ShowFlashes, Stream};
        match self {
            Read | Poll | Account | List | Form | ShowFlashes | Stream | Listen => true,
            Self::Insert | Self::Append | Self::Take => manner.only_gets(),
            _ => false,
        }
    }

    pub(crate) fn replaces_token(&self) -> bool {
        use Action::{Confirm, Impersonate, PassFactor, Rotate, SetRole, StopImpersonating};
        matches!(
            self,
            Confirm | PassFactor | Rotate | SetRole(_) | Impersonate(_) | StopImpersonating
        )
    }

    pub(crate) fn is_for_library(&self) -> bool {
        matches!(self, Self::Register { .. } | Self::Refresh { .. })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub(crate) number: usize,
    pub(crate) host: String,
    pub(crate) agent: &'static str,
    pub(crate) peer: IpAddr,
    pub(crate) cookies: Vec<(String, String)>,
    pub(crate) manner: Manner,
    /// Those that tell the manner.
    pub(crate) headers: Vec<(&'static str, String)>,
    pub(crate) form_token: Option<String>,
    pub(crate) action: Action,
    /// How long the handler takes before it acts.
    pub(crate) hold: Duration,
}

/// One series of a session. A handler knows the handle, and the oracle fills in the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Series {
    pub(crate) handle: Handle,
    /// `None` for the one that is also the id.
    pub(crate) bytes: Option<[u8; 16]>,
}

/// Who a handler finds a session to be.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Face {
    pub(crate) series: Series,
    /// Who logged in, whether or not they are pending or acting as another.
    pub(crate) user: Option<String>,
    pub(crate) acting_as: Option<String>,
    pub(crate) roles: Vec<String>,
    /// Whether it is no more than a pending login.
    pub(crate) pending: bool,
    pub(crate) has_factor: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Told {
    /// Whether the lookup gave an answer, which `before` and `items` then hold.
    pub(crate) looked_up: bool,
    pub(crate) before: Option<Face>,
    pub(crate) items: Vec<String>,
    /// The item that the request tried to add or take.
    pub(crate) item: Option<String>,
    /// How many sessions or messages it was shown.
    pub(crate) listed: usize,
    pub(crate) form_token: Option<String>,
    /// Who a refreshed number was made for, and whether this request asked the provider for it.
    pub(crate) token: Option<(String, u32)>,
    pub(crate) asked_provider: bool,
    pub(crate) items_after: Vec<String>,
    pub(crate) was_read_late: bool,
    pub(crate) succeeded: bool,
    pub(crate) after: Option<Face>,
    pub(crate) status: u16,
    pub(crate) headers: Vec<(&'static str, String)>,
    pub(crate) body: String,
}

impl Call {
    pub(crate) fn is_safe(&self) -> bool {
        self.action.is_safe(self.manner)
    }

    pub(crate) fn cookie(&self, name: &str) -> Option<&str> {
        self.cookies.iter().find(|(other, _)| other == name).map(|(_, value)| &**value)
    }

    fn headers(&self) -> Vec<(&'static str, String)> {
        let cookies = self.cookies.iter().map(|(name, value)| format!("{name}={value}"));
        let mut headers = vec![
            ("host", self.host.clone()),
            ("user-agent", self.agent.into()),
            ("cookie", cookies.collect::<Vec<_>>().join("; ")),
        ];
        headers.extend(self.headers.clone());
        if let Action::Register { key, challenge } | Action::Refresh { key, challenge } =
            &self.action
        {
            headers.push(("secure-session-response", crate::key::Key::new(*key).sign(challenge)));
        }
        headers
    }
}

impl Told {
    pub(crate) fn edit(&mut self, exit: Exit) {
        if let Some(body) = exit.apply(self) {
            self.body = body;
        }
    }
}

impl Head for Told {
    fn set_status(&mut self, status: u16) {
        self.status = status;
    }

    fn values(&self, name: &'static str) -> impl Iterator<Item = &[u8]> {
        self.headers.iter().filter(move |it| it.0 == name).map(|it| it.1.as_bytes())
    }

    fn names(&self) -> impl Iterator<Item = impl AsRef<str>> {
        self.headers.iter().map(|it| it.0)
    }

    fn append(&mut self, name: &'static str, value: Cow<'static, str>) {
        self.headers.push((name, value.into()));
    }

    fn remove(&mut self, name: &str) {
        self.headers.retain(|it| it.0 != name);
    }

    fn clear(&mut self) {
        self.headers.clear();
    }
}

/// Does what an adapter and the route's handler would.
pub(crate) async fn serve(sessions: &Sessions, call: &Call) -> Told {
    let mut request = Request::new(if call.is_safe() { "GET" } else { "POST" }, call.action.path());
    request.peer = Some(call.peer);
    let headers = call.headers();
    let headers = headers.iter().map(|(name, value)| (*name, value.as_bytes()));
    let mut told = Told { status: 200, ..Told::default() };
    let visit = match sessions.enter(None, request, headers) {
        Door::Run(visit) => visit,
        Door::Answer(answer) => {
            told.edit(answer.await);
            return told;
        }
        Door::Pass => unreachable!("that takes an outer visit"),
    };
    let mut error = None;
    if call.action != Action::Stream {
        error = handle(sessions, &visit, call, &mut told).await.err();
        told.succeeded = error.is_none();
    }
    error.iter().for_each(|error| told.edit(error.into()));
    drop(visit.note_body(call.action != Action::Listen, |_| None));
    told.edit(visit.leave(told.status, error.as_ref()).await);
    if told.cookies().any(|cookie| is_token(&cookie))
        && let Ok(session) = passively(&visit).await
    {
        told.after = Face::of(&session);
    }
    told.was_read_late = call.action == Action::Stream && passively(&visit).await.is_ok();
    told
}

/// A passive handler, behind middleware that takes the session.
async fn poll(visit: &Visit) -> Result<Session, Error> {
    visit.session().await?;
    passively(visit).await
}

/// Shows a new server which routes are passive, by requests without a session.
pub(crate) fn warm_up(sessions: &Sessions) {
    for action in [Action::Poll, Action::Read] {
        let Door::Run(visit) = sessions.enter(None, Request::new("GET", action.path()), []) else {
            unreachable!("nothing refuses a GET")
        };
        let request = async {
            if action == Action::Poll { poll(&visit).await } else { visit.session().await }
                .unwrap();
            visit.leave(200, None).await
        };
        let context = &mut Context::from_waker(Waker::noop());
        assert!(pin!(unconstrained(request)).poll(context).is_ready());
    }
}

async fn passively(visit: &Visit) -> Result<Session, Error> {
    Ok(visit.extract::<adapter::Passive<adapter::Session>>().await?.0.into())
}

async fn handle(
    sessions: &Sessions,
    visit: &Visit,
    call: &Call,
    told: &mut Told,
) -> Result<(), Error> {
    let session = match call.action {
        Action::Poll => poll(visit).await?,
        _ => visit.session().await?,
    };
    (told.looked_up, told.before, told.items) = (true, Face::of(&session), items(&session)?);
    told.item = own_keys(&session).min().filter(|_| call.action == Action::Take);
    wait(call.hold).await;
    let outcome = act(sessions, visit, &session, call, told).await;
    (told.after, told.items_after) = (Face::of(&session), items(&session)?);
    outcome
}

fn items(session: &Session) -> Result<Vec<String>, Error> {
    Ok(own_keys(session).chain(session.get::<Vec<String>>(LIST)?.unwrap_or_default()).collect())
}

fn own_keys(session: &Session) -> impl Iterator<Item = String> {
    session.keys().into_iter().filter(|key| key != LIST && key != TOKEN)
}

async fn token(
    session: &Session,
    wanted: u32,
    takes: Duration,
    told: &mut Told,
) -> Result<(), Error> {
    let (writer, asked) =
        (Face::writer(told.before.as_ref()).to_owned(), Arc::new(AtomicBool::new(false)));
    let asks = asked.clone();
    let renew = async move |old: Option<(String, u32)>| {
        asks.store(true, Ordering::Relaxed);
        wait(takes).await;
        Ok((writer, old.map_or(1, |(_, number)| number + 1)))
    };
    let token = session.refresh(TOKEN, |(_, number)| *number < wanted, renew).await;
    told.asked_provider = asked.load(Ordering::Relaxed);
    token.map(|token| told.token = Some(token))
}

async fn act(
    sessions: &Sessions,
    visit: &Visit,
    session: &Session,
    call: &Call,
    told: &mut Told,
) -> Result<(), Error> {
    // The list is a cart, which stays the visitor's during a pending login.
    let writer = told.before.as_ref().filter(|it| !(it.pending && call.action == Action::Append));
    let item = format!("{}/{}", Face::writer(writer), call.number);
    if let Some(token) = call.form_token.as_ref().filter(|_| !call.is_safe()) {
        session.verify_form_token(token)?;
    }
    match &call.action {
        Action::Read | Action::Poll | Action::Stream | Action::Listen => Ok(()),
        Action::Form => session.form_token().await.map(|token| told.form_token = Some(token)),
        Action::Flash => session.flash(FlashLevel::Info, "saved").await,
        Action::ShowFlashes => session.take_flashes().await.map(|all| told.listed = all.len()),
        Action::DeleteAccount => {
            let user = session.require(&Default::default())?;
            in_realm(sessions, session.realm()).revoke_user(user.id()).await?;
            session.flash(FlashLevel::Info, "goodbye").await
        }
        Action::Account => visit.extract::<adapter::CurrentUser<String>>().await.map(drop),
        Action::Insert => session.insert(told.item.insert(item), &1).await,
        Action::Append => {
            let item = told.item.insert(item).clone();
            let append = |list: Option<Vec<String>>| [list.unwrap_or_default(), vec![item.clone()]];
            session.update(LIST, |list| append(list).concat()).await.map(drop)
        }
        Action::Take => session.take::<u8>(told.item.as_deref().unwrap_or("none")).await.map(drop),
        Action::LogIn { user, pending, sid } => {
            let login = if *pending { Login::new(*user).pending() } else { Login::new(*user) };
            session.login(sid.iter().fold(login, |login, sid| login.provider(ISSUER, sid))).await
        }
        Action::Confirm => session.confirm_login().await,
        Action::PassFactor => session.record_factor(FACTOR).await,
        Action::Token { wanted, takes } => token(session, *wanted, *takes, told).await,
        Action::LogOut => session.logout().await,
        Action::Rotate => session.rotate().await,
        Action::SetRole(role) => session.set_roles([role]).await,
        Action::Impersonate(user) => session.impersonate(*user).await,
        Action::StopImpersonating => session.stop_impersonating().await,
        Action::List => session.list().await.map(|sessions| told.listed = sessions.len()),
        Action::RevokeOthers => session.revoke_others().await.map(drop),
        Action::Register { .. } | Action::Refresh { .. } => unreachable!("the library answers"),
    }
}

pub(crate) fn in_realm(sessions: &Sessions, realm: Option<&str>) -> Sessions {
    realm.map_or(sessions.clone(), |realm| sessions.in_realm(realm).unwrap())
}

impl Face {
    fn of(session: &Session) -> Option<Self> {
        let (user, actor, pending) = (session.user(), session.actor(), session.pending_user());
        Some(Self {
            series: Series { handle: session.handle()?, bytes: None },
            user: actor.as_ref().or(user.as_ref()).or(pending.as_ref()).map(|it| it.id().into()),
            acting_as: actor.and(user.as_ref()).map(|user| user.id().into()),
            pending: pending.is_some() && user.is_none(),
            roles: user.map(|user| user.roles().to_vec()).unwrap_or_default(),
            has_factor: session
                .require(&Require::factor(FACTOR, Duration::from_hours(9999)))
                .is_ok(),
        })
    }

    /// What the items that are written in a session start with.
    pub(crate) fn writer(face: Option<&Self>) -> &str {
        match face {
            Some(Self { acting_as: Some(_), .. }) => "impersonator",
            Some(Self { user: Some(user), .. }) => user,
            _ => "visitor",
        }
    }
}

impl fmt::Display for Face {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (user, handle) =
            (self.user.as_deref().unwrap_or("a visitor"), self.series.handle.to_string());
        write!(f, "{}{user}", if self.pending { "pending " } else { "" })?;
        self.acting_as.iter().try_for_each(|other| write!(f, " as {other}"))?;
        write!(f, " [{}.{:02x}]", &handle[18..], self.series.bytes.unwrap_or_default()[0])
    }
}

impl Told {
    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(other, _)| *other == name).map(|(_, value)| &**value)
    }

    /// The names and values of `Set-Cookie`. An empty value removes the cookie.
    pub(crate) fn cookies(&self) -> impl Iterator<Item = (&str, &str)> {
        let lines = self.headers.iter().filter(|(name, _)| *name == "set-cookie");
        lines.filter_map(|(_, line)| line.split(';').next()?.split_once('='))
    }
}
