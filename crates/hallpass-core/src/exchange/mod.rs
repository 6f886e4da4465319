//! One request, from its arrival to its response.

pub(crate) mod attempt;
pub(crate) mod form;
pub(crate) mod missing_key;
#[cfg(feature = "encryption")]
pub(crate) mod opened;
pub(crate) mod require;
pub(crate) mod respond;
mod spares;
pub(crate) mod state;
