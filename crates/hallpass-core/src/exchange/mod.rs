//! One request, from its arrival to its response.

pub(crate) mod adoption;
pub(crate) mod form;
#[cfg(feature = "encryption")]
pub(crate) mod opened;
pub(crate) mod require;
pub(crate) mod respond;
pub(crate) mod state;
