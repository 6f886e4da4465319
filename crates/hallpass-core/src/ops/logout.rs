//! Signing out.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use crate::event::EventKind;
use crate::exchange::state::{Exchange, Issued, Standing};
use crate::machine::Found;
use crate::ops::ending::{Ending, Target};
use crate::ops::operation::{Context, Operation, Outcome, Step, load_many, unexpected};
use crate::store::command::Reply;
use crate::store::record::Record;

/// Deletes every session whose secret the request has, then clears the cookie.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Logout {
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Records,
    Deletions(Ending),
}

impl Operation for Logout {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        cx.exchange.check_looked_up()?;
        match (mem::take(&mut self.waiting), reply) {
            (_, None) => self.read(cx),
            (Waiting::Records, Some(Reply::LoadedMany(records))) => {
                let ending = verified_sessions(cx, records);
                self.end(cx, ending, None)
            }
            (Waiting::Deletions(ending), reply) => self.end(cx, ending, reply),
            _ => unexpected(),
        }
    }
}

impl Logout {
    /// 1. Read the presented tokens' records, unless the lookup has shown them all.
    fn read(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        let targets = match (cx.exchange.live(), cx.exchange.tokens().count()) {
            (_, 0) => Vec::new(),
            (Some(live), 1) => vec![Target::live(cx, &live.entry, EventKind::Logout)],
            _ => {
                self.waiting = Waiting::Records;
                return load_many(cx.exchange.tokens().map(|token| token.handle()), false);
            }
        };
        self.end(cx, Ending::of(targets), None)
    }

    /// 2. End each session whose secret verifies.
    fn end(
        &mut self,
        cx: &mut Context<'_>,
        mut ending: Ending,
        reply: Option<Reply>,
    ) -> Outcome<()> {
        let Step::Run(command) = ending.step(cx, reply)? else { return Self::clear(cx.exchange) };
        self.waiting = Waiting::Deletions(ending);
        Ok(Step::Run(command))
    }

    /// 3. Clear the cookie, if the request brought one. Otherwise the browser may have withheld it.
    fn clear(exchange: &mut Exchange) -> Outcome<()> {
        let arrival = &exchange.arrival;
        let withholds_ours = arrival.keeps_cookie || arrival.may_have_better_cookie;
        let has_old_cookie = arrival.old_cookie.is_some() && !withholds_ours;
        if arrival.has_cookie || has_old_cookie {
            (exchange.issued, exchange.cleared_cookie, exchange.is_guest) =
                (Issued::Clear, true, false);
        } else {
            exchange.issued = Issued::Nothing;
        }
        (exchange.standing, exchange.logged_out) = (Standing::Ended, true);
        Ok(Step::Done(()))
    }
}

fn verified_sessions(cx: &Context<'_>, records: Vec<Option<Record>>) -> Ending {
    let (exchange, mut ending) = (&*cx.exchange, Ending::default());
    for (token, record) in exchange.tokens().zip(records) {
        match cx.found_by(&token, record) {
            // Without its device's proof, a request can only let go of the cookie.
            Found::Live(entry) | Found::Settling(entry)
                if !exchange.verifies(cx.policy, &token, &entry)
                    || exchange.lacks_proof(cx.policy, &entry) => {}
            Found::Expired(entry)
                if entry.record.sealed && exchange.handle() != Some(token.handle()) => {}
            // It may have been replaced so long ago that nothing leads on.
            Found::Absent if let Some(live) = exchange.live().filter(|it| it.token == token) => {
                ending.add(Target::live(cx, &live.entry, EventKind::Logout));
            }
            found => ending.add_found(cx, token.handle(), found),
        }
    }
    ending
}
