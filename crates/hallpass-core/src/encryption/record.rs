//! Encrypting and decrypting a whole record.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use crate::encryption::cipher::{MARK, Random, TAG};
use crate::encryption::keys::{KeyId, Keyring, Plain, RecordKey};
use crate::encryption::values::{Values, is_encrypted};
use crate::error::{Error, ErrorKind};
use crate::exchange::missing_key::MISSING_KEY;
use crate::exchange::opened::{InnerKey, Opened};
use crate::formats::body::REFUSED;
use crate::formats::clock::{Timestamp, micros};
use crate::formats::data::{Change, Data};
use crate::formats::names::Owner;
use crate::formats::note::Note;
use crate::formats::wire::Reader;
use crate::ops::operation::Context;
use crate::store::record::Record;

/// The mark and the key's id.
const HEADER: usize = 9;

/// How a record lay in the store.
pub(super) enum Form {
    /// Made without a key, altered, moved, or damaged.
    Unreadable,
    Plain,
    /// Encrypted, but a server that took it for plain has written a value since.
    Mixed(InnerKey),
    /// Encrypted whole, with a key that is no longer the first.
    Outdated(Opened),
    Current(Opened),
}

/// The record as the operations know it, and the form that it was in.
///
/// # Errors
/// If the record's key is missing, unless the request may let go of it. That ends the operation as
/// a failure of the store does, since one that took the record for unreadable could go on to delete it.
pub(super) fn open(
    keys: &Keyring,
    cx: &mut Context<'_>,
    record: Record,
    with_data: bool,
) -> Result<(Record, Form), Error> {
    open_at(keys, record, with_data, cx.now).or_else(|MissingKey(record)| {
        match cx.exchange.goes_on_without(record.handle) {
            true => Ok((*record, Form::Unreadable)),
            false => Err(cx.fail(MISSING_KEY)),
        }
    })
}

/// With the record, still encrypted.
pub(super) struct MissingKey(pub(super) Box<Record>);

pub(super) fn open_at(
    keys: &Keyring,
    mut record: Record,
    with_data: bool,
    now: Timestamp,
) -> Result<(Record, Form), MissingKey> {
    let stored = mem::take(&mut record.data);
    let stored = if with_data { stored } else { Data::default() };
    let Some(&[MARK, ref id @ ..]) = record.body.first_chunk::<HEADER>() else {
        return Ok(match keys.plain {
            // A note signs nobody in, and no write ever converts one.
            Plain::Refused if Note::decode(&record.body).is_none() => {
                record.body.insert(0, REFUSED);
                (record, Form::Unreadable)
            }
            _ => (Record { data: stored, ..record }, Form::Plain),
        });
    };
    let id = KeyId(*id);
    let form = match keys.find(id) {
        Some(key) => decrypt(keys, key, &mut record, stored),
        // An expired record is nobody's loss, and must not keep its user's place under the cap.
        None if !id.is_whole() || now >= record.expires() => None,
        // It is no session. A note can outlast its key, and whoever needs one can do without.
        None if record.sealed => return Ok((record, Form::Unreadable)),
        None => return Err(MissingKey(record.into())),
    };
    Ok(match form {
        Some(form) => (record, form),
        None => (damaged(record), Form::Unreadable),
    })
}

/// It keeps its owner, under whose cap it counts.
pub(super) fn damaged(record: Record) -> Record {
    Record { body: Vec::new(), ..record }
}

fn decrypt(keys: &Keyring, key: &RecordKey, record: &mut Record, stored: Data) -> Option<Form> {
    let (handle, context) = (record.handle, context(record));
    let mut plain = Reader(key.cipher.decrypt(&context, record.body.get_mut(HEADER..)?)?);
    let inner_key = InnerKey { values: plain.array()?, names: plain.array()? };
    if record.owner.is_some() {
        record.owner = Some(Owner::from_bytes(plain.array()?));
    }
    let (length, end) = (plain.0.len(), record.body.len() - TAG);
    record.body.truncate(end);
    record.body.drain(..end - length);

    let strays = stored.iter().filter(|(_, value)| !is_encrypted(value));
    let strays: Vec<Change> = strays.map(|(key, value)| (key.into(), Some(value.into()))).collect();
    if !stored.as_bytes().is_empty() {
        let encrypted = stored.iter().filter(|(_, value)| is_encrypted(value));
        record.data = Values::new(handle, &inner_key).decrypt(encrypted)?;
    }
    if !strays.is_empty() {
        record.data = record.data.with(&strays);
        return (keys.plain != Plain::Refused).then_some(Form::Mixed(inner_key));
    }
    let form = if key.id == keys.first.id { Form::Current } else { Form::Outdated };
    Some(form(Opened { handle, key: inner_key, stored }))
}

/// Encrypts `record`'s body and data, with the first key.
pub(super) fn encrypt(
    keys: &Keyring,
    record: &mut Record,
    inner_key: &InnerKey,
    random: &mut Random<'_>,
) -> Result<(), Error> {
    let owner = record.owner;
    record.owner = owner.map(|owner| keys.stored_owner(owner));
    let owner = owner.as_ref().map_or(&[][..], |owner| owner.as_bytes());
    let header = [&[MARK][..], &keys.first.id.0].concat();
    let plain = [&inner_key.values, &inner_key.names[..], owner, &record.body];
    record.body = keys.first.cipher.encrypt(&header, &context(record), &plain, random)?;
    if u16::try_from(record.body.len()).is_err() {
        return Err(Error::new(ErrorKind::TooLarge, "the login is too large to store"));
    }
    record.data = Values::new(record.handle, inner_key).encrypt(&record.data, random)?;
    Ok(())
}

/// Every field that a store must be able to read, but never changes by itself.
fn context(record: &Record) -> [u8; 76] {
    let owner = record.owner.map_or([0; 16], |owner| *owner.as_bytes());
    let fields: [&[u8]; 7] = [
        &record.handle.to_bytes(),
        &[record.owner.is_some().into(), record.sealed.into()],
        &owner,
        &record.guard,
        &record.revision.to_be_bytes(),
        &micros(record.idle).to_be_bytes(),
        &record.until.as_micros().to_be_bytes(),
    ];
    let mut context = [0; 76];
    context.iter_mut().zip(fields.into_iter().flatten()).for_each(|(to, from)| *to = *from);
    context
}
