//! One request, as a driver would run it: look up, act, offer a renewal, respond.

use std::cell::Cell;

use hallpass_core::ops::{
    Activity, Confirm, Context, List, LogIn, Logout, Lookup, Operation, Outcome, Renew, Replace,
    Revoke, RevokeEveryone, RevokeProvider, RevokeUser, Step, WriteData,
};
use hallpass_core::store::{Command, Reply, Shard};
use hallpass_core::{Entropy, Error, Exchange, Handle, Login, Policy, Timestamp, Token};
use sha2::{Digest as _, Sha512};

/// What a request is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Intent {
    Read,
    Poll,
    /// A read whose response offers a new secret if one is due.
    Renewal,
    Write,
    /// A page that asks for a form token.
    Form,
    Login {
        user: &'static str,
        remember: bool,
        bearer: bool,
    },
    /// A login that waits for a second factor.
    Pending(&'static str),
    Confirm,
    /// A login from the one session at the identity provider.
    Federated(&'static str),
    RevokeProvider,
    Roles,
    Rotate,
    Impersonate,
    StopImpersonating,
    Logout,
    List,
    /// Revokes the session of the token with this index.
    RevokeHandle(usize),
    RevokeOthers,
    RevokeUser(&'static str),
    RevokeEveryone,
}

/// Where a request comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Client {
    /// The usual browser.
    Usual,
    /// The same, updated, and elsewhere in its network.
    Updated,
    /// The usual browser, asking for the desktop site.
    Desktop,
    /// The system's media player, with a GET.
    Player,
    /// The usual browser, with a GET that is no navigation.
    Fetching,
    /// The usual browser, with a GET from a frame on another site, and so without its cookie.
    Framed,
    /// Another browser.
    Foreign,
    /// The usual browser, from another network, under a proxy's forged word for the usual one.
    Elsewhere,
    /// The usual browser, sent by another site.
    CrossSite,
    /// The usual browser, with the secret changed.
    Forging,
    /// The usual browser, with the token in the other transport.
    Confused,
}

/// A request that has yet to start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct Plan {
    pub intent: Intent,
    pub client: Client,
    /// Counts back from the latest token that reached the client.
    pub token: Option<usize>,
}

/// Stands in for random revisions: no two requests draw the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Revisions(u64);

impl Revisions {
    /// Those of the request `id`.
    pub fn of(id: u8) -> Self {
        Self((u64::from(id) + 1) << 32)
    }

    /// Lets `step` draw from them.
    pub fn lend<T>(&mut self, step: impl FnOnce(&dyn Fn() -> Result<u64, Error>) -> T) -> T {
        let next = Cell::new(self.0);
        let outcome = step(&|| Ok(next.replace(next.get() + 1)));
        self.0 = next.get();
        outcome
    }
}

/// Names a token's series: its handle, and the part of its text before the generation.
pub(crate) type Series = (Handle, String);

/// A token that reached the client.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Held {
    pub(crate) token: Token,
    pub(crate) handle: Handle,
    pub(crate) bearer: bool,
    pub(crate) guest: bool,
}

impl Held {
    pub(crate) fn series(&self) -> Series {
        let text = self.token.expose();
        (self.handle, text[..text.len() - 38].into())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Request {
    pub(crate) id: u8,
    pub(crate) plan: Plan,
    pub(crate) held: Option<Held>,
    pub(crate) target: Option<Handle>,
    pub(crate) arrived: Timestamp,
    pub(crate) exchange: Exchange,
    pub(crate) revisions: Revisions,
    pub(crate) stage: Stage,
    pub(crate) met_cap: bool,
    pub(crate) pending: Option<Command>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Stage {
    Lookup(Box<Lookup>),
    Write(Box<WriteData>),
    Login(Box<LogIn>),
    Confirm(Box<Confirm>),
    Roles(Box<Replace>),
    Replace(Box<Replace>),
    Logout(Logout),
    List(List),
    Revoke(Revoke),
    RevokeUser(RevokeUser),
    RevokeProvider(RevokeProvider),
    RevokeEveryone(RevokeEveryone),
    Renew(Box<Renew>),
    Done,
}

pub(crate) const IMPERSONATED: &str = "bob";

impl Intent {
    /// Whether it replaces the token within one login.
    pub(crate) fn replaces(self) -> bool {
        matches!(self, Self::Roles | Self::Rotate | Self::Impersonate | Self::StopImpersonating)
    }

    /// A request for the same path is a repeat.
    pub(crate) fn path(self) -> &'static str {
        match self {
            Self::Login { .. } | Self::Pending(_) | Self::Federated(_) => "/login",
            Self::Confirm => "/confirm",
            Self::Roles => "/roles",
            Self::Impersonate => "/impersonate",
            Self::StopImpersonating => "/stop",
            _ => "/",
        }
    }
}

const USUAL: &str = "Mozilla/5.0 (Android 14) Firefox/139.0";

impl Client {
    /// Whether its requests have a safe method.
    pub fn only_reads(self) -> bool {
        matches!(self, Self::Player | Self::Fetching | Self::Framed)
    }
}

pub(crate) fn arrive(
    policy: &Policy,
    held: Option<&Held>,
    client: Client,
    path: &str,
    now: Timestamp,
) -> Exchange {
    let (agent, hops) = match client {
        Client::Updated => ("Mozilla/5.0 (Android 15) Firefox/140.0", "192.0.2.77:4711"),
        Client::Foreign => ("curl/8.5.0", "192.0.2.10"),
        Client::Desktop => ("Mozilla/5.0 (X11; Linux) Firefox/139.0", "192.0.2.10"),
        Client::Player => ("stagefright/1.2 (Linux;Android 15)", "192.0.2.10"),
        Client::Elsewhere => (USUAL, "192.0.2.10, 198.51.100.1"),
        _ => (USUAL, "192.0.2.10"),
    };
    let site = if matches!(client, Client::CrossSite | Client::Framed) {
        "cross-site"
    } else {
        "same-origin"
    };
    let credential = held.filter(|_| client != Client::Framed).map(|held| {
        let mut text = held.token.expose();
        if client == Client::Forging {
            text.replace_range(text.len() - 8.., "AAAAAAAA");
        }
        match held.bearer != (client == Client::Confused) {
            true => ("authorization", format!("Bearer {text}")),
            false if held.guest => ("cookie", format!("__Host-guest-session={text}")),
            false => ("cookie", format!("__Host-session={text}")),
        }
    });
    let headers = [("user-agent", agent), ("x-forwarded-for", hops), ("sec-fetch-site", site)];
    let headers =
        headers.into_iter().chain(credential.as_ref().map(|(name, value)| (*name, &**value)));
    let mut line =
        hallpass_core::Request::new(if client.only_reads() { "GET" } else { "POST" }, path);
    line.peer = Some([10, 0, 0, 1].into());
    Exchange::new(policy, line, headers.map(|(name, value)| (name, value.as_bytes())), now)
}

impl Request {
    pub(crate) fn lookup(intent: Intent) -> Stage {
        let activity = if intent == Intent::Poll { Activity::Passive } else { Activity::Counts };
        Stage::Lookup(Lookup::new(activity).into())
    }

    /// Whose session the request has, whoever it acts as.
    pub(crate) fn owner(&self) -> Option<String> {
        self.exchange.actor().or(self.exchange.user()).map(|user| user.id().into())
    }

    /// Each request writes a key, or takes a role, of its own.
    pub(crate) fn name(&self) -> String {
        self.id.to_string()
    }

    /// Steps the present stage. Only a listing has a result that the oracle needs.
    pub(crate) fn step(
        &mut self,
        policy: &Policy,
        now: Timestamp,
        reply: Option<Reply>,
    ) -> Outcome<Vec<Handle>> {
        fn run<O: Operation>(
            op: &mut O,
            cx: &mut Context<'_>,
            reply: Option<Reply>,
            to: fn(O::Output) -> Vec<Handle>,
        ) -> Outcome<Vec<Handle>> {
            Ok(match op.step(cx, reply)? {
                Step::Run(command) => Step::Run(command),
                Step::Done(output) => Step::Done(to(output)),
            })
        }
        let (exchange, stage) = (&mut self.exchange, &mut self.stage);
        self.revisions.lend(|random| {
            let cx = &mut Context::new(policy, exchange, now, random);
            match stage {
                Stage::Lookup(op) => run(&mut **op, cx, reply, |()| Vec::new()),
                Stage::Write(op) => run(&mut **op, cx, reply, |_| Vec::new()),
                Stage::Login(op) => run(&mut **op, cx, reply, |()| Vec::new()),
                Stage::Confirm(op) => run(&mut **op, cx, reply, |()| Vec::new()),
                Stage::Roles(op) | Stage::Replace(op) => run(&mut **op, cx, reply, |()| Vec::new()),
                Stage::Logout(op) => run(op, cx, reply, |()| Vec::new()),
                Stage::List(op) => {
                    run(op, cx, reply, |infos| infos.iter().map(|info| info.handle).collect())
                }
                Stage::Revoke(op) => run(op, cx, reply, |_| Vec::new()),
                Stage::RevokeProvider(op) => run(op, cx, reply, |_| Vec::new()),
                Stage::RevokeUser(op) => run(op, cx, reply, |_| Vec::new()),
                Stage::RevokeEveryone(op) => run(op, cx, reply, |_| Vec::new()),
                Stage::Renew(op) => run(&mut **op, cx, reply, |()| Vec::new()),
                Stage::Done => unreachable!("a finished request is not stepped"),
            }
        })
    }

    pub(crate) fn next_stage(&mut self) -> Stage {
        if !matches!(self.stage, Stage::Lookup(_)) {
            return Stage::Done;
        }
        let entropy = Entropy::new(*Sha512::digest([self.id]).first_chunk().unwrap());
        match self.plan.intent {
            Intent::Read | Intent::Poll => Stage::Done,
            Intent::Form => {
                self.exchange.form_token(&entropy).unwrap();
                Stage::Done
            }
            Intent::Renewal => Stage::Renew(Renew::new(entropy).into()),
            Intent::Write => {
                Stage::Write(WriteData::new([(self.name(), Some(b"1".into()))], entropy).into())
            }
            Intent::Login { user, remember, bearer } => {
                let login = Login::new(user).remember(remember);
                Stage::Login(
                    LogIn::new(if bearer { login.bearer() } else { login }, &entropy).into(),
                )
            }
            Intent::Roles => Stage::Roles(Replace::set_roles(vec![self.name()], entropy).into()),
            Intent::Pending(user) => {
                Stage::Login(LogIn::new(Login::new(user).pending(), &entropy).into())
            }
            Intent::Federated(user) => {
                Stage::Login(LogIn::new(Login::new(user).provider("i", "s"), &entropy).into())
            }
            Intent::RevokeProvider => Stage::RevokeProvider(RevokeProvider::new("i", "s")),
            Intent::Confirm => Stage::Confirm(Confirm::new(entropy).into()),
            Intent::Rotate => Stage::Replace(Replace::rotate(entropy).into()),
            Intent::Impersonate => {
                Stage::Replace(Replace::impersonate(IMPERSONATED.into(), entropy).into())
            }
            Intent::StopImpersonating => {
                Stage::Replace(Replace::stop_impersonating(entropy).into())
            }
            Intent::Logout => Stage::Logout(Logout::default()),
            Intent::List => Stage::List(List::own()),
            Intent::RevokeHandle(_) => {
                self.target.map_or(Stage::Done, |h| Stage::Revoke(Revoke::own(h)))
            }
            Intent::RevokeOthers => Stage::RevokeUser(RevokeUser::others()),
            Intent::RevokeUser(user) => Stage::RevokeUser(RevokeUser::all(user)),
            Intent::RevokeEveryone => {
                Stage::RevokeEveryone(RevokeEveryone::new(vec![Shard::FIRST]))
            }
        }
    }

    /// The token that the response would carry if it left now.
    pub(crate) fn issued(&self, policy: &Policy, now: Timestamp) -> Option<Held> {
        let bearer = self.exchange.issued_bearer().cloned();
        let mut edits = self.exchange.clone().respond(policy, 200, || now).edits([]);
        let cookie = edits.find_map(|edit| {
            let (name, value) = edit.value.split(';').next()?.split_once('=')?;
            Some((Token::parse(value.as_bytes())?, name.contains("guest")))
        });
        let (token, guest) = bearer.clone().map(|token| (token, false)).or(cookie)?;
        Some(Held { handle: token.handle(), token, bearer: bearer.is_some(), guest })
    }
}

impl Stage {
    /// What the state diagram calls the transitions that this stage causes.
    pub(crate) fn label(&self) -> &'static str {
        match self {
            Self::Lookup(_) => "lookup",
            Self::Write(_) => "first write",
            Self::Login(_) => "login",
            Self::Roles(_) => "role change",
            Self::Logout(_) => "logout",
            Self::Renew(_) => "offer",
            _ => "revoke",
        }
    }
}
