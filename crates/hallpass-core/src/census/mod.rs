//! Going through all of a realm's sessions, as `docs/spec/census.md` describes.
//!
//! `listing` counts them or cuts them into pages, and `impersonations` ends those that act as one user.

pub(crate) mod impersonations;
pub(crate) mod listing;
