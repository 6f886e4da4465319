//! Having one request at a time refresh a stored value, as `docs/spec/refresh.md` describes.
//!
//! A request makes a `claim` to the key's `lease`, which lies in the session's data. Its holder then
//! has to `tend` it, until it stores the new value or gives up.

pub(crate) mod claim;
pub(crate) mod lease;
pub(crate) mod tend;
