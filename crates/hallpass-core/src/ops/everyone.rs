//! Revoking every session of a realm, or every one that is outside any realm.

use alloc::vec::Vec;
use core::time::Duration;

use crate::event::{EventKind, Reason};
use crate::formats::body::Body;
use crate::formats::clock::{MAX_SKEW, Timestamp};
use crate::formats::names::{Handle, Shard};
use crate::formats::note::Note;
use crate::ops::ending::Ending;
use crate::ops::fence::raise::Raise;
use crate::ops::fence::subject::everyone;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, done, unexpected};
use crate::ops::walk::Walk;
use crate::store::command::Reply;
use crate::store::commit::{Commit, Committed};
use crate::store::record::Record;

pub(crate) const INCOMPLETE: &str = "some sessions may be left: this server lacks the key that a \
    record is encrypted with, or is older than the server that wrote it";

/// Ends every session of the exchange's realm and no other, and results in how many ended.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RevokeEveryone {
    /// Until the fence stands.
    raise: Option<Raise>,
    /// Raises it again after the scan, for what the sessions have trusted until then.
    late_raise: Option<Raise>,
    walk: Walk,
    /// One shard on each server that has yet to confirm that its replicas are in step.
    barriers: Vec<Shard>,
    ended: usize,
    /// Whether a record was passed over that may be one of the wanted sessions.
    is_incomplete: bool,
    /// Of the records that the last scan has shown.
    ending: Option<Ending>,
    /// If it ends every session: those that started before this share a memo, with this idle time.
    memo: Option<(Timestamp, Duration)>,
}

impl Operation for RevokeEveryone {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, mut reply: Option<Reply>) -> Outcome<usize> {
        // 1. Raise the fence for everyone.
        if reply.is_none() {
            let raise = Raise::distant(everyone(cx)).lasting(cx.policy.longest_trust());
            self.raise = Some(raise.outlasting_old_cookies(cx));
            self.late_raise = self.raise.clone().filter(|_| cx.policy.settings.remember_browsers);
            // A later login may be on a server whose clock is behind.
            let before = Timestamp::default() + cx.now.since(Timestamp::default() + MAX_SKEW);
            self.memo = Some((before, Duration::ZERO));
        }
        if let Some(raise) = &mut self.raise {
            done!(raise.step(cx, reply.take())?);
            self.raise = None;
        }
        self.step_for(cx, reply, Reason::Everyone, None)
    }
}

/// Which of the realm's sessions to end, if not all.
type Wanted<'a> = Option<&'a dyn Fn(&Body) -> bool>;

impl RevokeEveryone {
    /// For a store whose servers each hold one of `sample_shards`.
    pub fn new(sample_shards: Vec<Shard>) -> Self {
        let (raise, late_raise, ended, is_incomplete, ending, memo) = Default::default();
        let (walk, barriers) = (Walk(Some(Handle::FIRST)), sample_shards);
        Self { raise, late_raise, walk, barriers, ended, is_incomplete, ending, memo }
    }

    pub(crate) fn step_for(
        &mut self,
        cx: &mut Context<'_>,
        mut reply: Option<Reply>,
        reason: Reason,
        wanted: Wanted<'_>,
    ) -> Outcome<usize> {
        loop {
            if let Some(ending) = &mut self.ending {
                self.ended += done!(ending.step(cx, reply.take())?);
                self.ending = None;
            }
            if self.walk.0.is_none() {
                if let Some(raise) = &mut self.late_raise {
                    done!(raise.step(cx, reply.take())?);
                    self.late_raise = None;
                }
                return self.wait(cx, reply);
            }
            // 2. Scan the next records.
            let records = done!(self.walk.step(cx, reply.take())?);
            self.end(cx, records, reason, wanted);
        }
    }

    /// 3. End those that are wanted.
    fn end(&mut self, cx: &Context<'_>, records: Vec<Record>, reason: Reason, wanted: Wanted<'_>) {
        // A record that no server can read counts as outside any realm.
        let takes_damaged = cx.realm().is_none() && wanted.is_none();
        let ending = self.ending.insert(Ending::of_many(self.memo.unwrap_or_default().0));
        for record in records.into_iter().filter(|it| !may_be_note(it)) {
            let is_taken = match Body::salvage(&record.body) {
                Some(body) => body.fields.realm == cx.realm() && wanted.is_none_or(|is| is(&body)),
                None => {
                    let is_served = Body::is_foreign(&record.body) && cx.now < record.expires();
                    self.is_incomplete |= is_served;
                    takes_damaged && !is_served
                }
            };
            if is_taken {
                self.memo.iter_mut().for_each(|(_, idle)| *idle = record.idle.max(*idle));
                ending.add(record.handle, cx.found(Some(record)), EventKind::Revoked { reason });
            }
        }
    }

    /// 4. Wait for the replicas of every server.
    fn wait(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        if !matches!(reply, None | Some(Reply::Committed(Committed::Applied(_)))) {
            return unexpected();
        }
        match self.barriers.pop() {
            Some(shard) => {
                let memo = self.memo.take().map(|(before, idle)| cx.memo_of_everyone(before, idle));
                let memos = Vec::from_iter(memo);
                commit(Commit { revokes: true, memos, ..Commit::new(shard, cx.now) })
            }
            None if self.is_incomplete => Err(cx.fail(INCOMPLETE)),
            None => Ok(Step::Done(self.ended)),
        }
    }
}

/// Notes are sealed, so a server that lacks their key can still tell them from sessions.
fn may_be_note(record: &Record) -> bool {
    let body = &record.body;
    Note::decode(body).is_some()
        || (record.sealed && (Note::is_long(body) || Body::is_foreign(body)))
}
