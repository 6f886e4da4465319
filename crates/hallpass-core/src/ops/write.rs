//! Writing data, and starting an anonymous session with the first write.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use crate::error::{Error, ErrorKind};
use crate::event::EventKind;
use crate::exchange::state::{Live, Standing, ended};
use crate::formats::data::{Change, Data};
use crate::formats::fields::Fields;
use crate::formats::keyspace::Keyspace;
use crate::formats::names::Handle;
use crate::formats::token::{Entropy, Token, Transport};
use crate::machine::Entry;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, load, unexpected};
use crate::settings::choices::Limits;
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed};
use crate::store::write::{Write, Written};

/// Changes some keys of the session's data, all or none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WriteData {
    changes: Vec<Change>,
    expect: Option<Change>,
    entropy: Entropy,
    /// Whether it starts a new session after the request has ended its own.
    even_after_logout: bool,
    /// The sessions that have yet to be written to. The first takes all the changes, and each other
    /// those of the keys that it has.
    holders: Vec<Handle>,
    is_stored: bool,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Write,
    Record,
    Creation {
        new: Live,
    },
}

/// How a [`WriteData`] went.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stored {
    /// The changes are in the store or, for a safe request that may start no session, in the exchange.
    Yes,
    /// The expected key had changed. The exchange now holds its new value, to try again from.
    Stale,
}

impl Operation for WriteData {
    type Output = Stored;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<Stored> {
        let Some(reply) = reply else { return self.check(cx) };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Write, Reply::Written(Written::Gone)) => Err(cx.exchange.end(cx.policy)),
            (Waiting::Write, Reply::Written(Written::Conflict)) => self.judge(),
            (Waiting::Record, Reply::Loaded(record)) => {
                let found = cx.found(record);
                let Some(stored) = found.live().filter(|it| cx.exchange.has_epoch_of(it)) else {
                    return Err(cx.exchange.end(cx.policy));
                };
                cx.exchange.catch_up(stored);
                self.write(cx, Some(stored.record.revision))
            }
            (Waiting::Write, Reply::Written(written)) => self.remember(cx, written),
            (Waiting::Creation { new }, Reply::Committed(Committed::Applied(_))) => {
                Self::issue(cx, new)
            }
            _ => unexpected(),
        }
    }
}

impl WriteData {
    /// Applies `changes`. Of two with one key, the later counts.
    pub fn new(changes: impl IntoIterator<Item = Change>, entropy: Entropy) -> Self {
        let changes = BTreeMap::from_iter(changes).into_iter().collect();
        Self {
            changes,
            expect: None,
            entropy,
            even_after_logout: false,
            holders: Vec::new(),
            is_stored: false,
            waiting: Waiting::Start,
        }
    }

    /// Applies the changes only if a key still has this value, or is still absent.
    #[must_use]
    pub fn expecting(self, expect: Change) -> Self {
        Self { expect: Some(expect), ..self }
    }

    /// Lets the changes start a new anonymous session if this same request has signed out, or its
    /// session has been [deleted](crate::Exchange::deleted).
    #[must_use]
    pub fn even_after_logout(self) -> Self {
        Self { even_after_logout: true, ..self }
    }

    /// 1. Check the changes against the limits.
    fn check(&mut self, cx: &mut Context<'_>) -> Outcome<Stored> {
        cx.exchange.check_looked_up()?;
        cx.exchange.check_has_key()?;
        let limits = cx.policy.settings.limits;
        let mut added =
            self.changes.iter().filter(|(key, value)| value.is_some() && key != Data::FLASH);
        let room = cx.exchange.live().map_or(Keyspace::Own, |it| it.entry.keyspace()).longest_key();
        added.try_for_each(|(key, _)| check_key(key, limits.key_bytes.min(room)))?;
        if self.changes.iter().any(|(key, _)| Data::is_reserved(key) && key != Data::FLASH) {
            return Err(Error::new(ErrorKind::Invalid, "that session key is reserved"));
        }
        // No stored key is longer than its length prefix allows, so there is nothing to remove.
        self.changes.retain(|(key, _)| key.len() <= room);
        let before = cx.exchange.joint_data().unwrap_or_default();
        let after = before.with(&self.changes);
        let (had, (keys, bytes)) = (before.size(), after.size());
        if keys > limits.keys.max(had.0) || bytes > limits.data_bytes.max(had.1) {
            return Err(too_large(limits));
        }
        let follows_logout = self.even_after_logout && cx.exchange.logged_out;
        // A bearer client has no cookie for the message to travel in.
        let may_start = follows_logout && !cx.exchange.arrival.drops_cookies;
        match &cx.exchange.standing {
            Standing::Live(live) if cx.now >= live.entry.absolute(cx.policy) => {
                Err(cx.exchange.end(cx.policy))
            }
            Standing::Live(_) => {
                self.holders = cx.exchange.holders_of(&self.changes);
                self.write(cx, None)
            }
            Standing::Anonymous if keys == 0 => Ok(Step::Done(Stored::Yes)),
            Standing::Anonymous => self.create(cx, after),
            Standing::Ended if may_start => self.create(cx, after),
            Standing::Ended | Standing::Unstored(_) if follows_logout => self.keep(cx),
            Standing::Unstored(_) if cx.exchange.arrival.has_safe_method => self.keep(cx),
            _ => Err(ended(cx.policy)),
        }
    }

    /// 2. Write them to the request's session, if it has one, on the condition of its revision.
    fn write(&mut self, cx: &Context<'_>, revision: Option<u64>) -> Outcome<Stored> {
        let holder = self.holders.first().and_then(|handle| cx.exchange.session(*handle));
        let Some(Live { entry, .. }) = holder else { return unexpected() };
        let write =
            Write::new(entry.record.handle, self.entropy.id(), cx.now, self.share_of(entry));
        let revision = revision.or(Some(entry.record.revision));
        let write = Write { revision, expect: self.expect.clone(), ..write };
        self.waiting = Waiting::Write;
        write_in(cx, entry.keyspace(), &entry.record.data, write)
    }

    fn share_of(&self, holder: &Entry) -> Vec<Change> {
        let is_its = |(key, _): &&Change| !self.is_stored || holder.record.data.get(key).is_some();
        self.changes.iter().filter(is_its).cloned().collect()
    }

    /// 3. Judge the record again if it has changed, and go back to 2 if it is in the same epoch.
    fn judge(&mut self) -> Outcome<Stored> {
        self.waiting = Waiting::Record;
        self.holders.first().map_or_else(unexpected, |handle| load(*handle, false))
    }

    /// 4. Remember what the store now holds, and go back to 2 for another session that has the keys.
    fn remember(&mut self, cx: &mut Context<'_>, written: Written) -> Outcome<Stored> {
        let is_repeat = cx.exchange.is_repeat();
        let holder = self.holders.first().and_then(|handle| cx.exchange.session_mut(*handle));
        let Some(live) = holder else { return unexpected() };
        let (changes, is_stored) = match (written, self.expect.take()) {
            (Written::Applied, _) => (self.share_of(&live.entry), true),
            (Written::Differs(value), Some((key, _))) => {
                let found = vec![(key, value)];
                // The first click has made the same change, and a second would count it twice.
                let is_done = is_repeat && found == self.changes;
                (found, is_done)
            }
            (Written::TooLarge, _) => return Err(too_large(cx.policy.settings.limits)),
            _ => return unexpected(),
        };
        let entry = &mut live.entry;
        entry.record.data = entry.record.data.with(&entry.keyspace().stored(changes));
        if !is_stored {
            return Ok(Step::Done(Stored::Stale));
        }
        cx.exchange.has_written_to(cx.policy, self.holders.remove(0));
        self.is_stored = true;
        if self.holders.is_empty() { Ok(Step::Done(Stored::Yes)) } else { self.write(cx, None) }
    }

    /// 5. Create an anonymous session that holds them, if the request has none.
    fn create(&mut self, cx: &Context<'_>, data: Data) -> Outcome<Stored> {
        cx.exchange.check_can_issue()?;
        let shard = self.entropy.shard();
        let token = Token::issue(Transport::Cookie, shard, cx.realm(), &self.entropy);
        let (client, arrived) = (&cx.exchange.arrival.client, cx.exchange.arrived);
        let mut entry =
            Entry::start(cx.policy, &token, client, None, Fields::default(), arrived, cx.now);
        entry.record.data = data;
        let creation = Commit::of_creation(entry.encode(cx.revision()?), cx.now);
        self.waiting = Waiting::Creation { new: Live { token, entry } };
        commit(creation)
    }

    /// 6. Issue its token.
    fn issue(cx: &mut Context<'_>, new: Live) -> Outcome<Stored> {
        cx.events.push(new.entry.event(EventKind::Created));
        cx.exchange.issue_first(cx.policy, new);
        Ok(Step::Done(Stored::Yes))
    }

    /// 7. Keep the changes for this request alone, if it is safe and may start no session.
    fn keep(&mut self, cx: &mut Context<'_>) -> Outcome<Stored> {
        let event = cx.exchange.event(EventKind::WriteNotStored);
        let mut written = match mem::replace(&mut cx.exchange.standing, Standing::Unstored(None)) {
            Standing::Unstored(written) => written,
            _ => None,
        };
        let before = written.clone().unwrap_or_default();
        let after = before.with(&self.changes);
        let (limits, (keys, bytes)) = (cx.policy.settings.limits, after.size());
        let stored = match &self.expect {
            Some((key, value)) if before.get(key) != value.as_deref() => Ok(Stored::Stale),
            _ if keys > limits.keys || bytes > limits.data_bytes => Err(too_large(limits)),
            _ if after == before => Ok(Stored::Yes),
            _ => {
                cx.events.extend(written.replace(after).is_none().then_some(event));
                Ok(Stored::Yes)
            }
        };
        cx.exchange.standing = Standing::Unstored(written);
        stored.map(Step::Done)
    }
}

/// Runs `write` with the stored names of its keys, and limits that count only the keys of `space`.
pub(crate) fn write_in<T>(
    cx: &Context<'_>,
    space: Keyspace,
    data: &Data,
    write: Write,
) -> Outcome<T> {
    let limits = cx.policy.settings.limits;
    let expect = write.expect.map(|(key, value)| (space.key(&key), value));
    let write = Write { changes: space.stored(write.changes), expect, ..write };
    let others: Data = data.iter().filter(|(key, _)| !space.has(key)).collect();
    let (keys, mut bytes) = others.size();
    if space == Keyspace::Impersonation {
        bytes += space.prefix().len() * (data.with(&write.changes).size().0 - keys);
    }
    let (max_keys, max_bytes) = (limits.keys + keys, limits.data_bytes + bytes);
    Ok(Step::Run(Command::Write(Write { max_keys, max_bytes, ..write })))
}

pub(crate) fn check_key(key: &str, most: usize) -> Result<(), Error> {
    if key.len() > most {
        let message = format!("a session key may have at most {most} bytes");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(())
}

pub(crate) fn too_large(Limits { keys, data_bytes, .. }: Limits) -> Error {
    let message = format!("a session may hold at most {keys} keys and {data_bytes} bytes");
    Error::new(ErrorKind::TooLarge, message)
}
