//! Finding out who a request is: `steps` has the order, and `judgement` the decisions.

pub(crate) mod judgement;
pub(crate) mod steps;
