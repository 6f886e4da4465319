//! Signing out.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use crate::event::EventKind;
use crate::exchange::handout::{Handout, LoginCookie};
use crate::exchange::state::{Exchange, Standing};
use crate::http::request::Withheld;
use crate::machine::{Entry, Found};
use crate::ops::ending::Ending;
use crate::ops::operation::{Context, Operation, Outcome, Step, done, unexpected};
use crate::ops::reading::{Lead, Reading};
use crate::store::command::Reply;

/// Deletes every session whose secret the request has, then clears the cookie.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Logout {
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Records(Reading),
    Deletions(Box<Ending>),
}

impl Operation for Logout {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        cx.exchange.check_looked_up()?;
        match (mem::take(&mut self.waiting), reply) {
            (_, None) => self.read(cx, Reading::new(cx.exchange.tokens(), false), None),
            (Waiting::Records(reading), reply) => self.read(cx, reading, reply),
            (Waiting::Deletions(ending), reply) => self.end(cx, ending, reply),
            _ => unexpected(),
        }
    }
}

impl Logout {
    /// 1. Read the presented tokens' records, unless the lookup has shown them all.
    fn read(
        &mut self,
        cx: &mut Context<'_>,
        mut reading: Reading,
        reply: Option<Reply>,
    ) -> Outcome<()> {
        let mut ending = Box::<Ending>::default();
        let own = cx.exchange.live().map(|live| &live.entry).filter(|it| !it.record.sealed);
        own.into_iter().for_each(|entry| ending.add_live(entry, EventKind::Logout));
        if own.is_none() || cx.exchange.tokens().count() > 1 {
            let leads = done!(reading.step(cx, reply)?, self.waiting = Waiting::Records(reading));
            add_verified(cx, &mut ending, leads);
        }
        self.end(cx, ending, None)
    }

    /// 2. End each session whose secret verifies.
    fn end(
        &mut self,
        cx: &mut Context<'_>,
        mut ending: Box<Ending>,
        reply: Option<Reply>,
    ) -> Outcome<()> {
        done!(ending.step(cx, reply)?, self.waiting = Waiting::Deletions(ending));
        Self::clear(cx.exchange)
    }

    /// 3. Clear the cookies that the request brought. The browser may have withheld others.
    fn clear(exchange: &mut Exchange) -> Outcome<()> {
        let arrival = &exchange.arrival;
        let has_old_cookie = arrival.old_cookie.is_some()
            && arrival.withheld == Withheld::No
            && !arrival.is_bearer();
        let has_login = arrival.has_login_cookie || has_old_cookie;
        let login = if has_login { LoginCookie::Clear } else { LoginCookie::Keep };
        exchange.cleared_cookie = has_login || !arrival.visitors.is_empty();
        exchange.handout = Handout { login, ..Handout::default() };
        exchange.end_visitors();
        (exchange.made, exchange.in_doubt) = (None, Vec::new());
        (exchange.standing, exchange.logged_out) = (Standing::Ended, true);
        Ok(Step::Done(()))
    }
}

fn add_verified(cx: &Context<'_>, ending: &mut Ending, leads: Vec<Lead>) {
    for Lead { token, found, session } in leads {
        let entry = match &found {
            // Without its device's proof, a request can only let go of the cookie.
            Found::Live(entry) | Found::Settling(entry)
                if !cx.exchange.verifies(cx.policy, &token, entry)
                    || cx.exchange.lacks_proof(cx.policy, entry) =>
            {
                continue;
            }
            Found::Expired(entry) if entry.record.sealed => continue,
            Found::Live(entry) | Found::Settling(entry) => Some(entry.clone()),
            Found::Unreadable(record) => Entry::salvage(record),
            Found::Absent | Found::OtherApps | Found::Expired(_) => None,
        };
        let Some(session) = session else {
            ending.add(token.handle(), found, EventKind::Logout);
            continue;
        };
        ending.add(token.tombstone(), found, EventKind::Logout);
        // Whoever planted a visitor's token must not be able to end what has become of it.
        if entry.is_some_and(|tombstone| tombstone.body.user.is_some()) {
            ending.add(token.handle(), session, EventKind::Logout);
        }
    }
}
