//! Noting a user under their session at an identity provider, within a bound.
//!
//! A note lies in the shard of the provider's session, where nothing that ends the login can reach
//! it. So each has a *receipt* in the user's shard, by which their later logins clear it away.

use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use crate::error::Error;
use crate::formats::body::Body;
use crate::formats::clock::Timestamp;
use crate::formats::digest::digest;
use crate::formats::names::{Handle, Owner};
use crate::formats::note::Note;
use crate::ops::operation::{
    Context, Operation, Outcome, Step, commit, done, list_without_keys, unexpected,
};
use crate::ops::users::Listing;
use crate::provider_logout::session::Provider;
use crate::store::command::Reply;
use crate::store::commit::{Commit, Committed, Delete, MAX_COMMIT_RECORDS, Update};
use crate::store::record::Record;

/// A user who has this many receipts looks for stale ones before getting another.
const USUAL_RECEIPTS: usize = 2;
/// How many of a user's logins can be under way at once.
const MAX_OPEN_RECEIPTS: usize = 64;
/// One login clears away this many at most, so that none takes long.
const MAX_CLEARED: usize = 8;
/// A login that has not been made by then has been dropped.
const LONGEST_LOGIN: Duration = Duration::from_secs(60);

/// Writes the receipt and then the note of one login.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Noting {
    user: Owner,
    /// The owner of the provider's session.
    index: Owner,
    receipt: Record,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Receipt,
    Receipts,
    Closing,
    /// With the receipts.
    Sessions(Vec<Record>, Listing),
    /// `notes` are still to delete, and `stale` are the receipts of all.
    Deletion {
        notes: Vec<Handle>,
        stale: Vec<Handle>,
        limit: usize,
    },
    Note,
}

impl Operation for Noting {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        let Some(reply) = reply else { return self.create(cx, Vec::new(), USUAL_RECEIPTS) };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Receipt, Reply::Committed(Committed::Applied(_))) => self.note(cx),
            (Waiting::Receipt | Waiting::Closing, Reply::Committed(_)) => self.list(cx),
            (Waiting::Receipts, Reply::Listed(receipts)) => self.close(cx, receipts),
            (Waiting::Sessions(receipts, listing), reply) => {
                self.find(cx, receipts, listing, Some(reply))
            }
            (
                Waiting::Deletion { notes, stale, limit },
                Reply::Committed(Committed::Applied(_)),
            ) => self.delete(cx, notes, stale, limit),
            (Waiting::Note, Reply::Committed(Committed::Applied(_))) => Ok(Step::Done(())),
            _ => unexpected(),
        }
    }
}

impl Noting {
    /// `login` is a random handle, which tells this login from any other.
    pub(crate) fn new(cx: &Context<'_>, user: Owner, provider: Provider, login: Handle) -> Self {
        let index = provider.index(cx.realm());
        let handle = Handle::new(user.shard(), digest("hallpass/provider-receipt", &[login.id()]));
        let open = Note { kind: Note::OPEN_RECEIPT, value: *index.as_bytes() };
        let receipt = Record::of_note(handle, open, cx.now, provider.until);
        let receipt = Record { owner: Some(Provider::receipts(user)), ..receipt };
        Self { user, index, receipt, waiting: Waiting::Start }
    }

    /// What the commit that creates the login must also do. It fails if a rival has closed the
    /// receipt, and may have deleted the note.
    pub(crate) fn closing(&self, cx: &Context<'_>) -> Result<Option<Update>, Error> {
        Ok(closing(&self.receipt, cx.revision()?, cx.now))
    }

    /// The deletions that take both back, the last first, for a login that has not used them.
    pub(crate) fn withdrawal(&self) -> Vec<Handle> {
        [self.receipt.handle, Provider::note_of(self.receipt.handle, self.index)].into()
    }

    /// 1. Create the receipt, and delete the stale ones in the same commit. If that succeeds, go to 6.
    fn create(&mut self, cx: &Context<'_>, stale: Vec<Handle>, limit: usize) -> Outcome<()> {
        let deletes = stale.into_iter().map(|handle| Delete::new(handle, true)).collect();
        self.waiting = Waiting::Receipt;
        let creation = Commit::of_creation(self.receipt.clone(), cx.now);
        commit(Commit { deletes, limit: Some((Provider::receipts(self.user), limit)), ..creation })
    }

    /// 2. List the user's receipts.
    fn list(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        self.waiting = Waiting::Receipts;
        list_without_keys(cx, Provider::receipts(self.user))
    }

    /// 3. Close those whose logins were dropped, and go back to 2 if there were any.
    fn close(&mut self, cx: &mut Context<'_>, receipts: Vec<Record>) -> Outcome<()> {
        let dropped = receipts.iter().filter(|receipt| receipt.active + LONGEST_LOGIN <= cx.now);
        let revision = cx.revision()?;
        let updates = dropped.filter_map(|it| closing(it, revision, cx.now));
        let updates: Vec<Update> = updates.take(MAX_COMMIT_RECORDS).collect();
        if updates.is_empty() {
            return self.find(cx, receipts, Listing::default(), None);
        }
        self.waiting = Waiting::Closing;
        commit(Commit { updates, ..Commit::new(self.user.shard(), cx.now) })
    }

    /// 4. Find the stale ones, by listing the user's pending logins and sessions.
    fn find(
        &mut self,
        cx: &mut Context<'_>,
        receipts: Vec<Record>,
        mut listing: Listing,
        reply: Option<Reply>,
    ) -> Outcome<()> {
        let step = listing.step(cx, self.user, reply)?;
        let sessions = done!(step, self.waiting = Waiting::Sessions(receipts, listing));
        // Nobody can clear those whose key is lost, so they must not keep the user out.
        let unreadable = receipts.iter().filter(|it| Note::decode(&it.body).is_none()).count();
        let limit = receipts.len().max(sessions.len() + unreadable + MAX_OPEN_RECEIPTS);
        let stale = receipts.iter().filter(|it| is_stale(cx, it, &sessions));
        let stale: Vec<&Record> = stale.take(MAX_CLEARED).collect();
        let notes = stale.iter().filter(|it| cx.now < it.expires()).filter_map(|it| note_of(it));
        self.delete(cx, notes.collect(), stale.iter().map(|it| it.handle).collect(), limit)
    }

    /// 5. Delete their notes, and go back to 1.
    fn delete(
        &mut self,
        cx: &Context<'_>,
        mut notes: Vec<Handle>,
        stale: Vec<Handle>,
        limit: usize,
    ) -> Outcome<()> {
        let Some(note) = notes.pop() else { return self.create(cx, stale, limit) };
        self.waiting = Waiting::Deletion { notes, stale, limit };
        commit(Commit::of_deletion(Delete::new(note, true), cx.now))
    }

    /// 6. Note the user under the provider's session.
    fn note(&mut self, cx: &Context<'_>) -> Outcome<()> {
        let handle = Provider::note_of(self.receipt.handle, self.index);
        let note = Record::of_note(handle, Provider::note(self.user), cx.now, self.receipt.until);
        self.waiting = Waiting::Note;
        commit(Commit::of_creation(Record { owner: Some(self.index), ..note }, cx.now))
    }
}

/// `None` unless the receipt is open, and can still be changed.
fn closing(receipt: &Record, revision: u64, now: Timestamp) -> Option<Update> {
    let open = Note::decode(&receipt.body).filter(|note| note.kind == Note::OPEN_RECEIPT)?;
    let body = Note { kind: Note::CLOSED_RECEIPT, ..open }.encode();
    let closed = Record { body, revision, ..receipt.clone() };
    (now < receipt.expires()).then(|| Update::new(closed, 0))
}

fn note_of(receipt: &Record) -> Option<Handle> {
    Some(Provider::note_of(receipt.handle, Owner::from_bytes(Note::decode(&receipt.body)?.value)))
}

/// Whether its login is over. `sessions` were listed after it, so they show one that is not.
fn is_stale(cx: &Context<'_>, receipt: &Record, sessions: &[Record]) -> bool {
    let closed = Note::decode(&receipt.body).filter(|note| note.kind == Note::CLOSED_RECEIPT);
    let is_over = |closed: Note| {
        let login = (Owner::from_bytes(closed.value), receipt.until);
        !sessions.iter().any(|session| match Body::salvage(&session.body) {
            Some(body) => {
                body.fields.provider.map(|it| (it.index(cx.realm()), it.until)) == Some(login)
            }
            None => Body::is_foreign(&session.body),
        })
    };
    cx.now >= receipt.expires() || closed.is_some_and(is_over)
}
