//! Putting the core's encryption between each operation and the store.

use hallpass_core::encryption::{Keyring, Translation};
use hallpass_core::ops::{Context, Operation, Outcome};
use hallpass_core::store::Reply;

use crate::clock::entropy;

/// An operation whose commands are encrypted, if the app has keys.
pub(crate) struct Encrypted<'a, O> {
    keys: Option<&'a Keyring>,
    operation: &'a mut O,
    translation: Translation,
}

impl<'a, O> Encrypted<'a, O> {
    pub(crate) fn new(keys: Option<&'a Keyring>, operation: &'a mut O) -> Self {
        Self { keys, operation, translation: Translation::default() }
    }
}

impl<O: Operation> Operation for Encrypted<'_, O> {
    type Output = O::Output;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<O::Output> {
        match self.keys {
            Some(keys) => self.translation.step(keys, self.operation, cx, reply, entropy),
            None => self.operation.step(cx, reply),
        }
    }
}
