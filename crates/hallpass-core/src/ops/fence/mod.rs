//! Keeping a login that is under way from outliving a revocation.
//!
//! A revocation first goes to `raise` the fence of its `subject`, and a login then has to `pass`
//! each fence that may cover it.

pub(crate) mod pass;
pub(crate) mod raise;
pub(crate) mod subject;
