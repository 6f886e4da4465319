//! Sessions whose user is not simply signed in, as `docs/spec/identity.md` describes.
//!
//! A `pending` login waits for a second factor, until the app has it `confirm`ed, perhaps
//! `beside` the same user's session. In an `impersonation`, the signed-in user acts as another.

mod beside;
pub(crate) mod beside_field;
pub(crate) mod confirm;
pub(crate) mod impersonation;
pub(crate) mod pending;
