//! Changing a user's known browsers.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use crate::browsers::book::{Book, Known};
use crate::browsers::cookie::{BrowserCookie, KNOWN_FOR, verifier};
use crate::error::{Error, ErrorKind};
use crate::event::{Event, EventKind};
use crate::exchange::state::{Exchange, Phase};
use crate::formats::bounded::push_bounded;
use crate::formats::digest::Digest;
use crate::formats::names::{Handle, Owner};
use crate::formats::token::Transport;
use crate::machine::Entry;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, unexpected};
use crate::policy::Policy;
use crate::store::command::Reply;
use crate::store::commit::{Commit, Committed};
use crate::store::memo::Memo;

/// How many clicks of one action keep their secrets.
const MAX_VERIFIERS: usize = 4;

/// One change to a user's browsers. It results in how many it has forgotten.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ChangeBrowsers {
    intent: Intent,
    user: Option<Owner>,
    /// The request's session, while the change is made on that one's authority.
    asker: Option<Handle>,
    /// What follows once the commit that is on its way is applied. `None` if that only clears the way.
    effects: Option<Effects>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Intent {
    Meet,
    Trust(Duration),
    Forget(Handle),
    ForgetAll(String),
    DistrustAll,
    DistrustOthers,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Effects {
    cookie: Option<BrowserCookie>,
    events: Vec<Event>,
    forgotten: usize,
}

impl Operation for ChangeBrowsers {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        if reply.is_none() {
            self.check(cx)?;
        }
        let Some(user) = self.user else { return Ok(Step::Done(0)) };
        match (reply, self.effects.take()) {
            (Some(Reply::Committed(Committed::Applied(_))), Some(effects)) => {
                self.finish(cx, effects)
            }
            (None | Some(Reply::Committed(_)), _) => self.read(cx, user),
            (Some(Reply::LoadedMany(records)), _) => {
                let (book, own) = Book::of(cx, user, records);
                let own = cx.exchange.goes_on_in(&cx.found(own)).cloned();
                if self.asker.is_some() && own.is_none() {
                    return Err(cx.exchange.end(cx.policy));
                }
                self.change(cx, user, book, own)
            }
            _ => unexpected(),
        }
    }
}

impl ChangeBrowsers {
    /// Whether a login has yet to make its browser known.
    pub fn is_due(exchange: &Exchange) -> bool {
        exchange.browser.as_ref().is_some_and(|it| it.unmet.is_some())
            && exchange.phase == Phase::Handling
    }

    /// Makes the browser known to the user who has logged in during this request, if one has.
    pub fn meet() -> Self {
        Self::new(Intent::Meet)
    }

    /// Has the request's user trust its browser for this long from now.
    pub fn trust(duration: Duration) -> Self {
        Self::new(Intent::Trust(duration))
    }

    /// Forgets one browser of the request's user.
    pub fn forget(browser: Handle) -> Self {
        Self::new(Intent::Forget(browser))
    }

    /// Forgets all of `user`'s browsers, on the app's own authority.
    pub fn forget_all(user: &str) -> Self {
        Self::new(Intent::ForgetAll(user.into()))
    }

    /// Ends `user`'s trust for a revocation, which may spare the request's browser.
    pub(crate) fn distrust(policy: &Policy, user: Owner, spares_own: bool) -> Self {
        let intent = if spares_own { Intent::DistrustOthers } else { Intent::DistrustAll };
        Self { user: policy.settings.remember_browsers.then_some(user), ..Self::new(intent) }
    }

    fn new(intent: Intent) -> Self {
        Self { intent, user: None, asker: None, effects: None }
    }

    /// 1. Check that the request may make the change.
    fn check(&mut self, cx: &Context<'_>) -> Result<(), Error> {
        let exchange = &*cx.exchange;
        match &self.intent {
            Intent::Meet => self.user = exchange.browser.as_ref().and_then(|it| it.unmet),
            Intent::Trust(_) | Intent::Forget(_) => {
                let (own, user) = exchange.keeper(cx.policy)?;
                exchange.check_not_outdated(cx.policy)?;
                (self.asker, self.user) = (Some(own), Some(user));
            }
            Intent::ForgetAll(user) => {
                cx.policy.check_remembers_browsers()?;
                self.user = Some(cx.owner(user));
            }
            Intent::DistrustAll | Intent::DistrustOthers => {}
        }
        let Intent::Trust(duration) = self.intent else { return Ok(()) };
        exchange.check_can_issue()?;
        let fault = match exchange.live().map(|live| live.token.transport) {
            Some(Transport::Bearer) => "a client with a bearer token is no browser",
            _ if exchange.may_lack_secrets() => {
                "a request from another site cannot trust its browser"
            }
            _ if duration > KNOWN_FOR => "a browser can be trusted for 400 days at most",
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Invalid, fault))
    }

    /// 2. Read the note, everyone's fence and the session that asks.
    fn read(&self, cx: &Context<'_>, user: Owner) -> Outcome<usize> {
        Book::load(cx, user, self.asker)
    }

    /// 3. Change the note, in a commit that holds only while that session stays as it was read.
    fn change(
        &mut self,
        cx: &mut Context<'_>,
        user: Owner,
        mut book: Book,
        mut own: Option<Entry>,
    ) -> Outcome<usize> {
        let (before, mut effects) = (book.browsers.clone(), Effects::default());
        match &self.intent {
            Intent::Meet => {
                let browser = seen(cx, user, &book, false, &mut effects)?;
                book.put(browser);
            }
            Intent::Trust(duration) => {
                let mut browser = seen(cx, user, &book, true, &mut effects)?;
                browser.trusted_past = book.revoked;
                browser.trusted_until = cx.now + *duration;
                let (handle, until) = (book.handle_of(&browser), browser.trusted_until.into());
                let kind = EventKind::BrowserTrusted { browser: handle, until };
                effects.events.push(cx.exchange.event(kind));
                book.put(browser);
            }
            Intent::Forget(_) | Intent::ForgetAll(_) => self.remove(cx, &mut book, &mut effects),
            Intent::DistrustAll => book.browsers.iter_mut().for_each(Known::distrust),
            Intent::DistrustOthers => distrust_others(cx, user, &mut book, &mut effects)?,
        }
        // What this server cannot read, another may take for trust.
        let discards = book.browsers.is_empty() && !matches!(self.intent, Intent::Forget(_));
        if book.browsers == before && !(discards && book.stored.is_some()) {
            return self.finish(cx, effects);
        }
        let (mut change, is_stored) = book.store(cx)?;
        change
            .updates
            .extend(own.as_mut().map(|own| cx.revision().map(|it| own.update(it))).transpose()?);
        let was_trusted = |it: &Known| before.iter().any(|old| old.id == it.id && old.is_trusted());
        let revokes = match self.intent {
            Intent::Meet => false,
            Intent::Trust(_) => book.browsers.first().is_some_and(was_trusted),
            _ => true,
        };
        let memos =
            Vec::from_iter(book.stored.as_ref().filter(|_| revokes).map(Memo::of_superseded));
        self.effects = is_stored.then_some(effects);
        commit(Commit { revokes, memos, ..change })
    }

    fn remove(&self, cx: &Context<'_>, book: &mut Book, effects: &mut Effects) {
        for known in mem::take(&mut book.browsers) {
            let browser = book.handle_of(&known);
            let mut event = cx.exchange.event(EventKind::BrowserForgotten { browser });
            match &self.intent {
                Intent::ForgetAll(user) => event.user = Some(user.clone()),
                Intent::Forget(wanted) if *wanted == browser => {}
                _ => {
                    book.browsers.push(known);
                    continue;
                }
            }
            effects.events.push(event);
            effects.forgotten += 1;
        }
    }

    /// 4. Hand the cookie out.
    fn finish(&self, cx: &mut Context<'_>, effects: Effects) -> Outcome<usize> {
        if let Some(cookie) = effects.cookie {
            let browser = cx.exchange.browser.get_or_insert_default();
            browser.unmet.take_if(|unmet| Some(*unmet) == self.user);
            browser.handed = Some(cookie);
        }
        cx.events.extend(effects.events);
        Ok(Step::Done(effects.forgotten))
    }
}

/// The request's browser as it is now. It gets a new secret if it lacks one, or if it `renews` its own.
fn seen(
    cx: &Context<'_>,
    user: Owner,
    book: &Book,
    renews: bool,
    effects: &mut Effects,
) -> Result<Known, Error> {
    let (found, client) = (book.find(cx), &cx.exchange.arrival.client);
    let old = found.map(|(_, secret)| secret);
    let repeated = first_click(cx, book).filter(|_| found.is_none());
    let mut browser = match found.map(|(browser, _)| browser).or(repeated) {
        Some(known) => known.clone(),
        None => Known { id: random(cx)?, first_seen: cx.now, ..Known::default() },
    };
    let secret = old.filter(|_| !renews).map_or_else(|| random(cx), Ok)?;
    if repeated.is_some() {
        push_bounded(&mut browser.verifiers, verifier(user, &secret), MAX_VERIFIERS);
    } else if Some(secret) != old {
        (browser.verifiers, browser.issued) = ([verifier(user, &secret)].into(), cx.now);
        browser.session = cx.exchange.handle().map(|own| *own.id()).unwrap_or_default();
    }
    (browser.last_seen, browser.address) = (cx.now, client.address);
    browser.agent = client.agent.as_deref().map(Vec::from);
    effects.cookie = Some(cx.exchange.secrets().with(secret, old));
    Ok(browser)
}

/// The browser that has just been given a secret in the request's session, as by a first click.
fn first_click<'a>(cx: &Context<'_>, book: &'a Book) -> Option<&'a Known> {
    let own = cx.exchange.handle()?;
    let is_recent = |it: &Known| cx.exchange.arrived < it.issued + cx.policy.settings.settling;
    book.browsers.iter().find(|it| it.session == *own.id() && is_recent(it))
}

/// A copy of the request's cookie is another browser too, so a trusted one gets a new secret.
fn distrust_others(
    cx: &Context<'_>,
    user: Owner,
    book: &mut Book,
    effects: &mut Effects,
) -> Result<(), Error> {
    let found = book.find(cx).map(|(browser, _)| browser);
    let own = found.or_else(|| first_click(cx, book)).map(|it| (it.id, it.is_trusted()));
    let others = book.browsers.iter_mut().filter(|it| own.is_none_or(|(id, _)| id != it.id));
    others.for_each(Known::distrust);
    let has_new_secret = cx.exchange.browser.as_ref().is_some_and(|it| it.handed.is_some());
    if matches!(own, Some((_, true))) && !has_new_secret && cx.exchange.check_can_issue().is_ok() {
        let browser = seen(cx, user, book, true, effects)?;
        book.put(browser);
    }
    Ok(())
}

fn random(cx: &Context<'_>) -> Result<Digest, Error> {
    Ok((u128::from(cx.revision()?) << 64 | u128::from(cx.revision()?)).to_be_bytes())
}
