//! Standing between one operation and the store.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use crate::encryption::cipher::Random;
use crate::encryption::commit::{encrypt_commit, unopened};
use crate::encryption::keys::Keyring;
use crate::encryption::record::{Form, MissingKey, damaged, open, open_at};
use crate::encryption::write::Writing;
use crate::error::Error;
use crate::formats::names::Owner;
use crate::formats::token::Entropy;
use crate::ops::operation::{Context, Operation, Outcome, Step, done, load_many, unexpected};
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed};
use crate::store::record::Record;
use crate::store::scan::Scanned;

/// Encrypts the commands of one [`Operation`], and decrypts their replies.
///
/// A driver makes one for each operation, and calls [`Translation::step`] in place of the
/// operation's own. It may see commands that the operation did not give.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Translation(Waiting);

/// What is large is boxed, since this is part of every request's future.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    /// The operation's start, or a reply that needs no context.
    #[default]
    Reply,
    Records {
        with_data: bool,
    },
    Listing(Owner),
    RecordsToUpdate(Box<Commit>),
    Write(Box<Writing>),
}

/// A command for the store, or the reply for the operation.
type Translated = Outcome<Reply>;

impl Translation {
    /// Steps `operation` as [`Operation::step`] does, for a store that holds encrypted records.
    ///
    /// `entropy` must give fresh random bytes at each call. A read makes none.
    ///
    /// # Errors
    /// The operation's own, and [`Store`](crate::ErrorKind::Store) for a record whose key is not
    /// among `keys`.
    pub fn step<O: Operation>(
        &mut self,
        keys: &Keyring,
        operation: &mut O,
        cx: &mut Context<'_>,
        reply: Option<Reply>,
        mut entropy: impl FnMut() -> Result<Entropy, Error>,
    ) -> Outcome<O::Output> {
        let random = &mut Random::new(&mut entropy);
        cx.disguise = keys.disguise;
        let mut reply = match reply {
            Some(reply) => Some(done!(self.receive(keys, cx, reply, random)?)),
            None => None,
        };
        loop {
            match operation.step(cx, reply)? {
                Step::Run(command) => reply = Some(done!(self.send(keys, cx, command, random)?)),
                finished => return Ok(finished),
            }
        }
    }

    fn send(
        &mut self,
        keys: &Keyring,
        cx: &mut Context<'_>,
        mut command: Command,
        random: &mut Random<'_>,
    ) -> Translated {
        self.0 = match &mut command {
            Command::Load(load) => Waiting::Records { with_data: load.data },
            Command::LoadMany(loads) => {
                Waiting::Records { with_data: loads.iter().all(|it| it.data) }
            }
            Command::Write(write) => {
                return self.write(keys, cx, Writing::new(write.clone()).into(), None, random);
            }
            Command::Commit(commit) => {
                let unopened = unopened(cx, commit);
                if unopened.is_empty() {
                    return Self::commit(keys, cx, commit.clone(), Vec::new(), random);
                }
                self.0 = Waiting::RecordsToUpdate(commit.clone().into());
                return load_many(unopened, true);
            }
            Command::List(owner) => {
                let asked = mem::replace(owner, keys.stored_owner(*owner));
                match mem::take(&mut cx.exchange.lists_without_keys) {
                    true => Waiting::Reply,
                    false => Waiting::Listing(asked),
                }
            }
            Command::Scan(_) | Command::Time(_) | Command::Pause(_) => Waiting::Reply,
        };
        Ok(Step::Run(command))
    }

    fn receive(
        &mut self,
        keys: &Keyring,
        cx: &mut Context<'_>,
        mut reply: Reply,
        random: &mut Random<'_>,
    ) -> Translated {
        match (mem::take(&mut self.0), &mut reply) {
            (Waiting::Write(writing), _) => {
                return self.write(keys, cx, writing, Some(reply), random);
            }
            (Waiting::RecordsToUpdate(commit), Reply::LoadedMany(records)) => {
                let records = records.drain(..).flatten().collect();
                return Self::commit(keys, cx, *commit, records, random);
            }
            (Waiting::Records { with_data }, Reply::Loaded(record)) => {
                loaded(keys, cx, record, with_data)?;
            }
            (Waiting::Records { with_data }, Reply::LoadedMany(records)) => {
                records.iter_mut().try_for_each(|record| loaded(keys, cx, record, with_data))?;
            }
            (Waiting::Listing(owner), Reply::Listed(records)) => {
                *records = listed(keys, cx, owner, mem::take(records))?;
            }
            (Waiting::Reply, Reply::Listed(records) | Reply::Scanned(Scanned { records, .. })) => {
                *records = as_far_as_possible(keys, cx, mem::take(records))
            }
            (
                Waiting::Reply,
                Reply::Committed(_) | Reply::Postponed | Reply::Time(_) | Reply::Paused,
            ) => {}
            _ => return unexpected(),
        }
        Ok(Step::Done(reply))
    }

    fn write(
        &mut self,
        keys: &Keyring,
        cx: &mut Context<'_>,
        mut writing: Box<Writing>,
        reply: Option<Reply>,
        random: &mut Random<'_>,
    ) -> Translated {
        let written =
            done!(writing.step(keys, cx, reply, random)?, self.0 = Waiting::Write(writing));
        Ok(Step::Done(Reply::Written(written)))
    }

    fn commit(
        keys: &Keyring,
        cx: &mut Context<'_>,
        commit: Commit,
        loaded: Vec<Record>,
        random: &mut Random<'_>,
    ) -> Translated {
        Ok(match encrypt_commit(keys, cx, commit, loaded, random)? {
            Some(commit) => Step::Run(Command::Commit(commit)),
            None => Step::Done(Reply::Committed(Committed::Conflict)),
        })
    }
}

/// Decrypts the reply to a load, and remembers a record that a write could go straight to.
fn loaded(
    keys: &Keyring,
    cx: &mut Context<'_>,
    slot: &mut Option<Record>,
    with_data: bool,
) -> Result<(), Error> {
    let Some(record) = slot.take() else { return Ok(()) };
    let (record, form) = open(keys, cx, record, with_data)?;
    match form {
        Form::Current(opened) if with_data => cx.exchange.opened.remember(opened),
        Form::Current(_) => {}
        _ => cx.exchange.opened.forget(record.handle),
    }
    *slot = Some(record);
    Ok(())
}

fn listed(
    keys: &Keyring,
    cx: &mut Context<'_>,
    owner: Owner,
    records: Vec<Record>,
) -> Result<Vec<Record>, Error> {
    let open = |record: Record| match open(keys, cx, record, false)? {
        (record, Form::Unreadable) => Ok(record),
        // The index is not encrypted, so it could be made to show another user's session.
        (record, _) if record.owner.is_some_and(|other| other != owner) => Ok(damaged(record)),
        (record, _) => Ok(record),
    };
    records.into_iter().map(open).collect()
}

/// These go because the app asked, or stay whatever they are, so a missing key is no failure.
fn as_far_as_possible(keys: &Keyring, cx: &Context<'_>, records: Vec<Record>) -> Vec<Record> {
    let open = |record: Record| match open_at(keys, record, false, cx.now) {
        Ok((record, _)) => record,
        Err(MissingKey(record)) => *record,
    };
    records.into_iter().map(open).collect()
}
