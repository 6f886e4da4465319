//! Replacing the token within one login: `change` says what for, and `steps` how.

pub(crate) mod change;
pub(crate) mod steps;
