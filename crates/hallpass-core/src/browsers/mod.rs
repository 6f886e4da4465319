//! Browsers that a user has logged in with, as `docs/spec/browsers.md` describes.
//!
//! The browser's `cookie` has a secret for each of its users, and a request's `secrets` are those or
//! the ones that it hands out. A user's `book` has their digests. Operations `look` into it or `change` it.

mod book;
pub(crate) mod change;
pub(crate) mod cookie;
pub(crate) mod look;
mod secrets;
