//! What an app can choose, and which choices cannot work.

pub(crate) mod checks;
pub(crate) mod choices;
