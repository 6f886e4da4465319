//! The HTTP rules, on plain bytes.

pub(crate) mod cookie;
pub(crate) mod facts;
pub(crate) mod forwarding;
pub(crate) mod next;
pub(crate) mod origin;
pub(crate) mod request;
pub(crate) mod response;
pub(crate) mod rules;
pub(crate) mod spare;
pub(crate) mod text;
pub(crate) mod visitor;
