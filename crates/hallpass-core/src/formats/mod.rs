//! The values that travel or are stored, and their bytes.

pub(crate) mod body;
pub(crate) mod bounded;
pub(crate) mod clock;
pub(crate) mod data;
pub(crate) mod digest;
pub(crate) mod fence;
pub(crate) mod fields;
pub(crate) mod form;
pub(crate) mod keyspace;
pub(crate) mod names;
pub(crate) mod note;
pub(crate) mod series;
pub(crate) mod token;
pub(crate) mod traces;
pub(crate) mod user;
pub(crate) mod user_id;
pub(crate) mod wire;
