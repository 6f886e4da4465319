//! Signing in: the login's record first, then the end of every token that the request presented.
//!
//! `steps` has the order. `takeover` decides what is ended, `bequest` what is inherited, `place` which
//! record the login gets, and `cap` who gives way.

mod bequest;
pub(crate) mod cap;
pub(crate) mod intent;
mod place;
pub(crate) mod steps;
pub(crate) mod takeover;
