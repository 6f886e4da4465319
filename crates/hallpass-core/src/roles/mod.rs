//! Roles that follow a user into all their sessions, as `docs/spec/roles.md` describes.
//!
//! `set` stores a `note` for the logins that are under way, and then changes each record. A role that
//! it adds waits in the field `grants` for a new secret, and `secrets` says which has which.

pub(crate) mod grants;
pub(crate) mod note;
mod secrets;
pub(crate) mod set;
