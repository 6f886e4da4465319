//! The client that a session is bound to.

pub(crate) mod binding;
pub(crate) mod device;
pub(crate) mod kinship;
pub(crate) mod signature;
