//! Encryption of everything between the operations and the store.
//!
//! Operations go on speaking of plain records, and a store goes on keeping bytes. A [`Translation`]
//! stands between them: it encrypts each command and decrypts each reply, and looks inside no body.
//!
//! A record's body is encrypted with one of the app's keys, together with a random *inner key* that
//! the record keeps for life. Its values are encrypted one by one with that inner key. So writes to
//! different keys stay independent, and a rotation changes the body alone.

mod cipher;
mod commit;
mod keys;
mod record;
mod translation;
mod values;
mod write;

pub use self::keys::{Encryption, EncryptionKey, Keyring};
pub use self::translation::Translation;
