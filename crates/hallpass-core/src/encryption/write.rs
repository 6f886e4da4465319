//! Encrypting a write, and first the record that it goes to.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use crate::encryption::cipher::Random;
use crate::encryption::keys::{Keyring, Plain};
use crate::encryption::record::{Form, encrypt, open};
use crate::encryption::values::{OVERHEAD, Values};
use crate::error::Error;
use crate::exchange::opened::{InnerKey, Opened};
use crate::formats::data::{Change, Data};
use crate::ops::operation::{Context, Outcome, Step, commit, load, unexpected};
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed, Update};
use crate::store::record::Record;
use crate::store::write::{Write, Written};

/// Each load after the first follows another request's win, so this many means a flood.
const MAX_LOADS: u16 = 400;

/// One [`Write`] of an operation. Usually it is one write to the store.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Writing {
    write: Write,
    loads: u16,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Record,
    /// A conversion or a rotation, which gives the record `revision`.
    Update {
        opened: Opened,
        revision: u64,
    },
    Write {
        opened: Opened,
        changes: Vec<Change>,
    },
    Plain,
}

impl Writing {
    pub(super) fn new(write: Write) -> Self {
        Self { write, loads: 0, waiting: Waiting::Record }
    }

    pub(super) fn step(
        &mut self,
        keys: &Keyring,
        cx: &mut Context<'_>,
        reply: Option<Reply>,
        random: &mut Random<'_>,
    ) -> Outcome<Written> {
        let Some(reply) = reply else {
            return match cx.exchange.opened.get(self.write.handle).cloned() {
                Some(opened) => self.write(cx, opened, random),
                None => self.load(),
            };
        };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Record, Reply::Loaded(record)) => self.judge(keys, cx, record, random),
            (Waiting::Update { opened, revision }, Reply::Committed(Committed::Applied(_))) => {
                self.write.revision = Some(revision);
                self.write(cx, opened, random)
            }
            (Waiting::Update { .. }, Reply::Committed(_)) => self.load(),
            (Waiting::Write { .. }, Reply::Written(Written::TooLarge)) => self.load(),
            (Waiting::Write { opened, changes }, Reply::Written(written)) => {
                self.remember(cx, opened, &changes, written)
            }
            (Waiting::Plain, Reply::Written(written)) => Ok(Step::Done(written)),
            _ => unexpected(),
        }
    }

    /// 1. Load the record, unless the request has found it encrypted whole with the first key.
    fn load(&mut self) -> Outcome<Written> {
        self.loads += 1;
        if self.loads > MAX_LOADS {
            return Err(Error::store("too many requests are changing the same session at once"));
        }
        self.waiting = Waiting::Record;
        load(self.write.handle, true)
    }

    fn judge(
        &mut self,
        keys: &Keyring,
        cx: &mut Context<'_>,
        record: Option<Record>,
        random: &mut Random<'_>,
    ) -> Outcome<Written> {
        let Some(record) = record.filter(|record| !record.sealed && cx.now < record.expires())
        else {
            return Ok(Step::Done(Written::Gone));
        };
        if self.write.revision.is_some_and(|revision| revision != record.revision) {
            return Ok(Step::Done(Written::Conflict));
        }
        match open(keys, cx, record, true)? {
            (_, Form::Unreadable) => Ok(Step::Done(Written::Gone)),
            (_, Form::Plain) if keys.plain == Plain::Kept => self.plain(),
            (record, Form::Plain) => self.convert(keys, cx, record, random.inner_key()?, random),
            (record, Form::Mixed(inner_key)) => self.convert(keys, cx, record, inner_key, random),
            (record, Form::Outdated(opened)) => self.rotate(keys, cx, &record, opened, random),
            (_, Form::Current(opened)) => self.write(cx, opened, random),
        }
    }

    /// 2. Convert it, if any of it is plain.
    fn convert(
        &mut self,
        keys: &Keyring,
        cx: &Context<'_>,
        record: Record,
        key: InnerKey,
        random: &mut Random<'_>,
    ) -> Outcome<Written> {
        let mut update = replacement(record, cx.revision()?);
        encrypt(keys, &mut update.record, &key, random)?;
        let opened = Opened { handle: self.write.handle, key, stored: update.record.data.clone() };
        self.waiting = Waiting::Update { opened, revision: update.record.revision };
        send(cx, update)
    }

    /// 3. Rotate it, if another key than the first encrypted it.
    fn rotate(
        &mut self,
        keys: &Keyring,
        cx: &Context<'_>,
        record: &Record,
        opened: Opened,
        random: &mut Random<'_>,
    ) -> Outcome<Written> {
        let update = replacement(record.without_data(), cx.revision()?);
        let mut update = Update::new(update.record, update.revision);
        encrypt(keys, &mut update.record, &opened.key, random)?;
        self.waiting = Waiting::Update { opened, revision: update.record.revision };
        send(cx, update)
    }

    /// 4. Write the encrypted changes.
    fn write(
        &mut self,
        cx: &mut Context<'_>,
        opened: Opened,
        random: &mut Random<'_>,
    ) -> Outcome<Written> {
        let (values, plain) = (Values::new(opened.handle, &opened.key), &self.write);
        let encrypt =
            |(key, value): &Change| values.encrypt_change((key, value.as_deref()), random);
        let changes = plain.changes.iter().map(encrypt).collect::<Result<Vec<_>, _>>()?;

        // The store compares ciphertexts, so it is sent the one that was last seen.
        let mut expect = None;
        if let Some((key, expected)) = &plain.expect {
            let name = values.name(key);
            let stored = opened.stored.get(&name);
            let value = stored.and_then(|stored| values.decrypt_value(key, stored));
            if value != *expected {
                return self.refuse(cx, opened, Written::Differs(value));
            }
            expect = Some((name, stored.map(Vec::from)));
        }

        // The limits count plain bytes, and the store counts what it holds.
        let (old_keys, old_bytes) = plain_size(&opened.stored);
        let (keys, bytes) = plain_size(&opened.stored.with(&changes));
        let max_bytes = plain.max_bytes.max(old_bytes);
        if keys > plain.max_keys.max(old_keys) || bytes > max_bytes {
            return self.refuse(cx, opened, Written::TooLarge);
        }
        let max_bytes = max_bytes.saturating_add(keys * OVERHEAD).min(i32::MAX as usize);

        let write = Write { changes: changes.clone(), expect, max_bytes, ..*plain };
        self.waiting = Waiting::Write { opened, changes };
        Ok(Step::Run(Command::Write(write)))
    }

    /// Only what this write has loaded is recent enough to refuse it by.
    fn refuse(&mut self, cx: &mut Context<'_>, opened: Opened, why: Written) -> Outcome<Written> {
        if self.loads == 0 {
            return self.load();
        }
        cx.exchange.opened.remember(opened);
        Ok(Step::Done(why))
    }

    /// 5. Remember what the store now holds.
    fn remember(
        &self,
        cx: &mut Context<'_>,
        mut opened: Opened,
        changes: &[Change],
        mut written: Written,
    ) -> Outcome<Written> {
        match (&mut written, &self.write.expect) {
            (Written::Applied, _) => opened.stored = opened.stored.with(changes),
            (Written::Differs(value), Some((key, _))) => {
                let values = Values::new(opened.handle, &opened.key);
                opened.stored = opened.stored.with(&[(values.name(key), value.clone())]);
                if let Some(stored) = value {
                    let Some(plain) = values.decrypt_value(key, stored) else {
                        return Ok(Step::Done(Written::Gone));
                    };
                    *stored = plain;
                }
            }
            _ => {}
        }
        cx.exchange.opened.remember(opened);
        Ok(Step::Done(written))
    }

    /// On standby a plain record stays plain. If another server converts it, the revision changes.
    fn plain(&mut self) -> Outcome<Written> {
        self.waiting = Waiting::Plain;
        Ok(Step::Run(Command::Write(self.write.clone())))
    }
}

/// An update to `record` that holds only if nothing has changed since it was loaded.
fn replacement(record: Record, revision: u64) -> Update {
    let (previous, writes) = (record.revision, Some(record.writes));
    Update { writes, replaces_data: true, ..Update::new(Record { revision, ..record }, previous) }
}

fn send(cx: &Context<'_>, update: Update) -> Outcome<Written> {
    let empty = Commit::new(update.record.handle.shard(), cx.now);
    commit(Commit { updates: vec![update], ..empty })
}

fn plain_size(stored: &Data) -> (usize, usize) {
    let (keys, bytes) = stored.size();
    (keys, bytes.saturating_sub(keys * OVERHEAD))
}
