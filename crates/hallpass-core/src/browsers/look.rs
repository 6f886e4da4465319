//! Asking how a browser stands with a user, and listing a user's browsers.

use alloc::string::String;
use alloc::vec::Vec;
use core::net::IpAddr;

use time::OffsetDateTime;

use crate::browsers::book::{Book, Known};
use crate::client::user_agent::Device;
use crate::event::Familiarity;
use crate::formats::names::Handle;
use crate::formats::token::Transport;
use crate::ops::login::intent::Login;
use crate::ops::operation::{Context, Operation, Outcome, Step, unexpected};
use crate::policy::Policy;
use crate::store::command::Reply;

/// A browser that a user has logged in with.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct BrowserInfo {
    /// Its public name, by which it can be forgotten.
    pub handle: Handle,
    /// When the user first logged in with it.
    #[cfg_attr(feature = "serde", serde(serialize_with = "crate::serialized::moment"))]
    pub first_seen: OffsetDateTime,
    /// When they last logged in with it, or trusted it.
    #[cfg_attr(feature = "serde", serde(serialize_with = "crate::serialized::moment"))]
    pub last_seen: OffsetDateTime,
    /// When its trust ends, if it is trusted.
    #[cfg_attr(feature = "serde", serde(serialize_with = "crate::serialized::optional_moment"))]
    pub trusted_until: Option<OffsetDateTime>,
    /// Its name and system when it was last seen, if it sent a user agent.
    pub device: Option<Device>,
    /// Its address at that time, if known.
    pub address: Option<IpAddr>,
    /// Whether it is the browser that asked.
    pub current: bool,
}

/// Results in how the request's browser stands with a user.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Recognise(String);

/// Lists the browsers of the request's user, the last seen first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ListBrowsers;

impl Recognise {
    /// Asks about `user`, who need not be signed in.
    pub fn new(user: &str) -> Self {
        Self(user.into())
    }

    /// `None` unless `login` makes its browser known.
    pub(crate) fn for_login(policy: &Policy, login: &Login) -> Option<Self> {
        let is_browsers = login.transport == Transport::Cookie && !login.fields.pending;
        (policy.settings.remember_browsers && is_browsers).then(|| Self::new(login.user.id()))
    }
}

impl Operation for Recognise {
    type Output = Familiarity;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<Familiarity> {
        cx.policy.check_remembers_browsers()?;
        let (book, _) = match reply {
            None if cx.exchange.secrets().0.is_empty() => return Ok(Step::Done(Familiarity::New)),
            None => return Book::load(cx, cx.owner(&self.0), None),
            Some(Reply::LoadedMany(records)) => Book::of(cx, cx.owner(&self.0), records),
            Some(_) => return unexpected(),
        };
        Ok(Step::Done(match book.find(cx) {
            Some((browser, _)) if browser.is_trusted() => Familiarity::Trusted,
            Some(_) => Familiarity::Known,
            None => Familiarity::New,
        }))
    }
}

impl Operation for ListBrowsers {
    type Output = Vec<BrowserInfo>;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<Self::Output> {
        let (session, user) = cx.exchange.keeper(cx.policy)?;
        let (book, session) = match reply {
            None => return Book::load(cx, user, Some(session)),
            Some(Reply::LoadedMany(records)) => Book::of(cx, user, records),
            Some(_) => return unexpected(),
        };
        if cx.exchange.goes_on_in(&cx.found(session)).is_none() {
            return Err(cx.exchange.end(cx.policy));
        }
        let current = book.find(cx).map(|(browser, _)| browser.id);
        let info = |browser: &Known| BrowserInfo {
            handle: book.handle_of(browser),
            first_seen: browser.first_seen.into(),
            last_seen: browser.last_seen.into(),
            trusted_until: browser.is_trusted().then(|| browser.trusted_until.into()),
            device: browser.agent.as_deref().map(Device::of),
            address: browser.address,
            current: current == Some(browser.id),
        };
        Ok(Step::Done(book.browsers.iter().map(info).collect()))
    }
}
