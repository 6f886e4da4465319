//! A record's data, encrypted key by key.

use alloc::string::String;
use alloc::vec::Vec;

use crate::encryption::cipher::{Cipher, EXPANSION, MARK, Random, derive};
use crate::error::Error;
use crate::exchange::opened::InnerKey;
use crate::formats::data::{Change, Data};
use crate::formats::names::Handle;
use crate::formats::wire::to_text;

/// The length of a stored name: 16 bytes as text.
const NAME: usize = 22;
/// How much more a stored name and value take than the plain ones. Six bytes are two lengths.
pub(super) const OVERHEAD: usize = NAME + 1 + EXPANSION + 6;

/// Encrypts and decrypts the data of one record.
pub(super) struct Values<'a> {
    handle: Handle,
    key: &'a InnerKey,
    cipher: Cipher,
}

impl<'a> Values<'a> {
    pub(super) fn new(handle: Handle, key: &'a InnerKey) -> Self {
        Self { handle, key, cipher: Cipher::new(&key.values) }
    }

    /// What the store calls `key`.
    pub(super) fn name(&self, key: &str) -> String {
        to_text(&derive::<16, 16>(&self.key.names, "hallpass/name", key.as_bytes()))
    }

    pub(super) fn encrypt_change(
        &self,
        (key, value): (&str, Option<&[u8]>),
        random: &mut Random<'_>,
    ) -> Result<Change, Error> {
        let name = self.name(key);
        let Some(value) = value else { return Ok((name, None)) };
        let (entry, context) = (Data::from_iter([(key, value)]), self.context(&name));
        let value = self.cipher.encrypt(&[MARK], &context, &[entry.as_bytes()], random)?;
        Ok((name, Some(value)))
    }

    pub(super) fn encrypt(&self, data: &Data, random: &mut Random<'_>) -> Result<Data, Error> {
        let changes =
            data.iter().map(|(key, value)| self.encrypt_change((key, Some(value)), random));
        Ok(Data::default().with(&changes.collect::<Result<Vec<_>, _>>()?))
    }

    /// The plain value of `key`, from what the store holds under its name.
    pub(super) fn decrypt_value(&self, key: &str, stored: &[u8]) -> Option<Vec<u8>> {
        self.decrypt([(&*self.name(key), stored)])?.get(key).map(Vec::from)
    }

    /// `None` unless every entry was encrypted for this record, under the name that it has.
    pub(super) fn decrypt<'e>(
        &self,
        stored: impl IntoIterator<Item = (&'e str, &'e [u8])>,
    ) -> Option<Data> {
        let (mut packed, mut buffer) = (Vec::new(), Vec::new());
        for (name, value) in stored {
            buffer.clear();
            buffer.extend_from_slice(value.strip_prefix(&[MARK]).filter(|_| name.len() == NAME)?);
            packed.extend_from_slice(self.cipher.decrypt(&self.context(name), &mut buffer)?);
        }
        Data::from_bytes(packed)
    }

    fn context(&self, name: &str) -> [u8; 18 + NAME] {
        let (mut context, handle) = ([0; 18 + NAME], self.handle.to_bytes());
        let bytes = handle.iter().chain(name.as_bytes());
        context.iter_mut().zip(bytes).for_each(|(to, from)| *to = *from);
        context
    }
}

pub(super) fn is_encrypted(value: &[u8]) -> bool {
    value.first() == Some(&MARK)
}
