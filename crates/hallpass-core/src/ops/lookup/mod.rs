//! Finding out who a request is: `steps` has the order, `verdict` what one token leads to, and
//! `judgement` what they amount to together, with the `visitors`.

pub(crate) mod judgement;
pub(crate) mod steps;
pub(crate) mod verdict;
mod visitors;
