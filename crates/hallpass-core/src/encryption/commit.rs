//! Encrypting a commit.

use alloc::vec::Vec;

use crate::encryption::cipher::Random;
use crate::encryption::keys::{Keyring, Plain};
use crate::encryption::record::{Form, encrypt, open};
use crate::error::Error;
use crate::exchange::opened::InnerKey;
use crate::formats::fence::Fence;
use crate::formats::names::Handle;
use crate::ops::operation::Context;
use crate::store::commit::{Commit, Update};
use crate::store::record::Record;

/// The records that `commit` updates, and whose inner keys the request has yet to learn.
pub(super) fn unopened(cx: &Context<'_>, commit: &Commit) -> Vec<Handle> {
    let records = commit.updates.iter().map(|it| &it.record).filter(|it| !is_fence(it));
    records.map(|it| it.handle).filter(|handle| cx.exchange.opened.get(*handle).is_none()).collect()
}

/// The commit as the store is to see it, or `None` if it is bound to conflict.
///
/// `loaded` is what the store holds of the [`unopened`] records.
pub(super) fn encrypt_commit(
    keys: &Keyring,
    cx: &mut Context<'_>,
    mut commit: Commit,
    mut loaded: Vec<Record>,
    random: &mut Random<'_>,
) -> Result<Option<Commit>, Error> {
    commit.limit = commit.limit.map(|(owner, most)| (keys.stored_owner(owner), most));
    commit.create.iter().for_each(|new| cx.exchange.opened.forget(new.handle));
    if let Some(new) =
        commit.create.as_mut().filter(|it| keys.plain != Plain::Kept && !is_fence(it))
    {
        encrypt(keys, new, &random.inner_key()?, random)?;
    }
    for update in commit.updates.iter_mut().filter(|it| !is_fence(&it.record)) {
        let handle = update.record.handle;
        let position = loaded.iter().position(|record| record.handle == handle);
        let inner_key = match (position, cx.exchange.opened.get(handle)) {
            (Some(position), _) => match open(keys, cx, loaded.swap_remove(position), true)? {
                (_, Form::Unreadable) => return Ok(None),
                (stored, _) if stored.revision != update.revision => return Ok(None),
                (_, Form::Plain) if keys.plain == Plain::Kept => continue,
                (stored, Form::Plain) => with_data(update, stored, random.inner_key()?),
                (stored, Form::Mixed(inner_key)) => with_data(update, stored, inner_key),
                (_, Form::Outdated(opened) | Form::Current(opened)) => opened.key,
            },
            (None, Some(opened)) => opened.key.clone(),
            (None, None) => return Ok(None),
        };
        if update.replaces_data {
            cx.exchange.opened.forget(handle);
        }
        encrypt(keys, &mut update.record, &inner_key, random)?;
    }
    Ok(Some(commit))
}

/// A fence stays plain: it holds only times, and must hold on every server, whatever its keys.
fn is_fence(record: &Record) -> bool {
    Fence::decode(&record.body, record.guard).is_some()
}

/// Makes an update replace the data too, so that nothing plain is left and no write is lost.
fn with_data(update: &mut Update, stored: Record, inner_key: InnerKey) -> InnerKey {
    if !update.replaces_data {
        update.replaces_data = true;
        update.writes = update.writes.or(Some(stored.writes));
        update.record.data = stored.data;
    }
    inner_key
}
