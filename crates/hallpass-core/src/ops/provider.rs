//! Revoking the logins that came from one session at an identity provider.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::mem;

use crate::event::{EventKind, Reason};
use crate::formats::names::{Handle, Owner};
use crate::formats::note::Note;
use crate::formats::provider::Provider;
use crate::machine::Found;
use crate::ops::ending::Ending;
use crate::ops::operation::{Context, Operation, Outcome, Step, unexpected};
use crate::store::command::{Command, Reply};
use crate::store::record::Record;

/// Revokes by an issuer and its session id, and results in how many sessions ended.
///
/// The notes stay until they expire: one may belong to a login that is still on its way.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RevokeProvider {
    provider: Provider,
    ended: usize,
    waiting: Waiting,
}

/// The last of `users` is the one being worked on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Notes,
    Listing {
        users: Vec<Owner>,
    },
    Deletions {
        users: Vec<Owner>,
        ending: Ending,
    },
}

impl Operation for RevokeProvider {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        let Some(reply) = reply else { return self.find(cx) };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Notes, Reply::Listed(notes)) => {
                let users = notes
                    .iter()
                    .filter_map(|record| Provider::user_of(Note::decode(&record.body)?));
                self.list(BTreeSet::from_iter(users).into_iter().collect())
            }
            (Waiting::Listing { mut users }, Reply::Listed(records)) => {
                let Some(user) = users.pop() else { return unexpected() };
                let ending = self.sessions(cx, user, records);
                self.end(cx, users, ending, None)
            }
            (Waiting::Deletions { users, ending }, reply) => {
                self.end(cx, users, ending, Some(reply))
            }
            _ => unexpected(),
        }
    }
}

impl RevokeProvider {
    /// Revokes the logins that named `issuer` and `session_id`.
    pub fn new(issuer: &str, session_id: &str) -> Self {
        Self { provider: Provider::of(issuer, session_id), ended: 0, waiting: Waiting::Start }
    }

    /// 1. Find the users that are noted under the provider's session.
    fn find(&mut self, cx: &Context<'_>) -> Outcome<usize> {
        self.provider.check()?;
        self.waiting = Waiting::Notes;
        Ok(Step::Run(Command::List(self.provider.index(cx.realm()))))
    }

    /// 2. List each one's records.
    fn list(&mut self, users: Vec<Owner>) -> Outcome<usize> {
        let Some(&user) = users.last() else { return Ok(Step::Done(self.ended)) };
        self.waiting = Waiting::Listing { users };
        Ok(Step::Run(Command::List(user)))
    }

    /// 3. End those that carry the provider's session.
    fn end(
        &mut self,
        cx: &mut Context<'_>,
        users: Vec<Owner>,
        mut ending: Ending,
        reply: Option<Reply>,
    ) -> Outcome<usize> {
        match ending.step(cx, reply)? {
            Step::Run(command) => {
                self.waiting = Waiting::Deletions { users, ending };
                Ok(Step::Run(command))
            }
            Step::Done(ended) => {
                self.ended += ended;
                self.list(users)
            }
        }
    }

    fn sessions(&self, cx: &Context<'_>, user: Owner, records: Vec<Record>) -> Ending {
        let (mut ending, cause) =
            (Ending::default(), EventKind::Revoked { reason: Reason::Provider });
        // Deleting nothing still waits for the replicas, which an earlier attempt may not have reached.
        ending.follow(Handle::new(user.shard(), [0; 16]), cause.clone(), Found::Absent);
        for record in records {
            let (handle, found) = (record.handle, cx.found(Some(record)));
            if let Found::Live(entry) | Found::Expired(entry) = &found
                && entry.body.fields.provider.is_some_and(|p| p.session == self.provider.session)
            {
                ending.follow(handle, cause.clone(), found);
            }
        }
        ending
    }
}
