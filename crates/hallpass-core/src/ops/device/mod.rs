//! Binding a session to a key on its device: the `offer`, and the `endpoint` with its `ruling`.

pub(crate) mod endpoint;
pub(crate) mod offer;
pub(crate) mod ruling;
