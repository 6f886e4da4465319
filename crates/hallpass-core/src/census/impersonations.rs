//! Ending every session that acts as one user.

use alloc::string::String;
use alloc::vec::Vec;

use crate::event::Reason;
use crate::formats::body::Body;
use crate::formats::names::Shard;
use crate::ops::everyone::RevokeEveryone;
use crate::ops::operation::{Context, Operation, Outcome};
use crate::store::command::Reply;

/// Revokes the sessions of the exchange's realm that impersonate a user, and results in how many.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RevokeImpersonations {
    user: String,
    revocation: RevokeEveryone,
}

impl RevokeImpersonations {
    /// For a store whose servers each hold one of `sample_shards`.
    pub fn new(user: &str, sample_shards: Vec<Shard>) -> Self {
        Self { user: user.into(), revocation: RevokeEveryone::new(sample_shards) }
    }
}

impl Operation for RevokeImpersonations {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        let acts_as_user = |body: &Body| {
            body.replaced.is_none()
                && body.fields.impersonated.as_ref().is_some_and(|it| it.id == self.user)
        };
        self.revocation.step_for(cx, reply, Reason::Impersonation, Some(&acts_as_user))
    }
}
