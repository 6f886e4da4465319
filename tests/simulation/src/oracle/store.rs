//! Judging what the store holds: how much, for whom, and what it gives away.

use std::collections::{BTreeMap, BTreeSet};

use hallpass::Handle;
use hallpass::store::Record;
use hallpass_core::store::Command;
use sha2::{Digest as _, Sha256};

use super::logins::Login;
use super::requests::Request;
use super::{Oracle, Promise};
use crate::meetings::Feature;
use crate::plan::{HOSTS, USERS};
use crate::site::{Series, Told};

const MAX_PENDING: usize = 16;
/// A login from an identity provider has two notes, and an old cookie three and a session.
const RECORDS_A_LOGIN: usize = 3;
const RECORDS_AN_OLD_COOKIE: usize = 4;
/// The notes of logins that are over stay until the user's next logins clear them away.
const STALE_LOGINS: usize = 2;

impl Oracle {
    pub(crate) fn judge_cap(&mut self, user: &str, sessions: usize) {
        if sessions > self.plan.cap {
            self.complain(Promise::SessionsAreCounted, format!("{user} has {sessions} sessions"));
        }
    }

    pub(super) fn judge_listing(&mut self, request: &Request, told: &Told) {
        let user = told.before.as_ref().and_then(|face| face.user.as_deref()).unwrap_or_default();
        let listed = told.listed;
        let is_surely_live = |(id, login): &(usize, &Login)| {
            let Some(known) = login.series.last().map(|last| &self.series[last]) else {
                return false;
            };
            login.belongs_to(&request.realm, user)
                && login.made.is_some_and(|made| made < request.arrived)
                && known.started.1 < request.arrived
                && known.spare_of.is_none()
                && !(known.face.pending || login.is_forgotten())
                && !self.is_threatened(*id, None)
                && !self.may_have_expired(known)
        };
        let live = self.logins.iter().enumerate().filter(is_surely_live).count();
        if listed < live {
            self.complain(Promise::SessionsAreCounted, format!("{listed} of {live} were listed"));
        }
        self.judge_cap(user, listed);
    }

    /// `record` lies under a handle of a login that has surely ended.
    pub(crate) fn judge_remains(&mut self, record: Option<Record>) {
        if let Some(record) = record.filter(|it| !it.sealed && self.time.now() < it.expires()) {
            let known =
                self.series.values().rfind(|it| it.face.series.handle == record.handle).unwrap();
            let (_, promise) = self.logins[known.login].ended.expect("it has ended");
            self.complain(promise, format!("the store still holds {}", known.face));
        }
    }

    pub(crate) fn judge_holdings(&mut self, records: &[Record]) {
        // For each user, the logins that were tried, that were pending, and that failed halfway.
        let mut users = BTreeMap::<_, [usize; 3]>::new();
        for login in self.logins.iter().filter(|it| it.user.is_some() && it.old.is_none()) {
            let [tried, pending, failed] = users.entry((&login.realm, &login.user)).or_default();
            let is_pending = |first: &Series| self.series[first].face.pending;
            *tried += 1;
            *pending += usize::from(login.series.first().is_some_and(is_pending));
            *failed += usize::from(login.made.is_none() && login.ended.is_none());
        }
        let logins = users.values().map(|[tried, pending, failed]| {
            self.plan.cap.min(*tried) + 2 * MAX_PENDING.min(*pending) + failed + STALE_LOGINS
        });
        let most = logins.sum::<usize>() * RECORDS_A_LOGIN
            + self.old_cookies.len() * RECORDS_AN_OLD_COOKIE
            + usize::from(self.plan.remembers_browsers) * users.len()
            + crate::following::MOST_NOTES
            + self.most_fences();
        let held = records.iter().filter(|record| record.owner.is_some() || record.sealed).count();
        if held > most {
            let what = format!("the store holds {held} records of users, where {most} may be");
            self.complain(Promise::HoldingsAreBounded, what);
        }
    }

    /// `sent` came from servers that encrypt.
    pub(crate) fn judge_sent(&mut self, sent: &[Command], touched_late: &BTreeSet<Handle>) {
        for known in self.series.values().filter(|it| touched_late.contains(&it.face.series.handle))
        {
            self.features[self.logins[known.login].browser].insert(Feature::PutOffTouch);
        }
        if let Some(what) = sent.iter().find_map(|command| self.giveaway(command)) {
            self.complain(Promise::TheStoreTellsNothing, what);
        }
    }

    fn giveaway(&self, command: &Command) -> Option<String> {
        let records: Vec<&Record> = match command {
            Command::Commit(commit) => {
                commit.create.iter().chain(commit.updates.iter().map(|it| &it.record)).collect()
            }
            Command::Write(write) => {
                let shows = |(key, value): &(String, Option<Vec<u8>>)| {
                    is_readable(key.as_bytes()) || value.as_deref().is_some_and(is_readable)
                };
                return write.changes.iter().any(shows).then(|| "a write is readable".into());
            }
            _ => return None,
        };
        records.into_iter().find_map(|record| {
            if is_readable(&record.body) || is_readable(record.data.as_bytes()) {
                return Some("a record is readable".into());
            }
            let guess = GUESSES.iter().find(|owner| confirms(record, owner));
            guess.filter(|_| self.plan.has_index_key).map(|_| "a record confirms its user".into())
        })
    }
}

fn is_readable(bytes: &[u8]) -> bool {
    let words: [&[u8]; 3] = [b"@example", b"Mozilla/", b"visitor/"];
    words.iter().any(|word| bytes.windows(word.len()).any(|window| window == *word))
}

/// The owner of each user in each realm, as anyone can compute it.
static GUESSES: std::sync::LazyLock<Vec<[u8; 16]>> = std::sync::LazyLock::new(|| {
    let realms = HOSTS.iter().chain(&["shop"]).map(|name| digest("realm", &[name.as_bytes()]));
    let within =
        realms.flat_map(|realm| USERS.map(|id| digest("realm-owner", &[&realm, id.as_bytes()])));
    within.chain(USERS.map(|user| digest("owner", &[user.as_bytes()]))).collect()
});

/// Whether a clear field shows `owner`.
fn confirms(record: &Record, owner: &[u8; 16]) -> bool {
    let names = [record.handle.id(), &record.guard];
    names.into_iter().chain(record.owner.as_ref().map(|it| it.as_bytes())).any(|name| name == owner)
        || record.body.windows(16).any(|window| window == owner)
}

pub(super) fn digest(label: &str, parts: &[&[u8]]) -> [u8; 16] {
    let hash = Sha256::new().chain_update(format!("hallpass/{label}\0"));
    *parts.iter().fold(hash, Sha256::chain_update).finalize().first_chunk().unwrap()
}
