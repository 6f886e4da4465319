//! One request, from its arrival to its response.

pub(crate) mod attempt;
mod cookies;
pub(crate) mod form;
pub(crate) mod handout;
pub(crate) mod missing_key;
#[cfg(feature = "encryption")]
pub(crate) mod opened;
pub(crate) mod require;
pub(crate) mod respond;
mod spares;
pub(crate) mod state;
mod visitors;
