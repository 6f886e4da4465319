//! Signing in: the login's record first, then the end of every token that the request presented.
//!
//! `steps` has the order. `takeover` decides what is inherited and ended, `place` which record the
//! login gets, and `cap` who gives way.

pub(crate) mod cap;
pub(crate) mod intent;
mod place;
pub(crate) mod steps;
pub(crate) mod takeover;
