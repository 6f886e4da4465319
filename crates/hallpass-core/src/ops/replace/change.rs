//! What a replacement changes besides the token.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use crate::error::Error;
use crate::event::{Event, EventKind};
use crate::exchange::state::{Exchange, Live, Standing, ended};
use crate::formats::body::Body;
use crate::formats::clock::Timestamp;
use crate::formats::digest::{Digest, digest};
use crate::formats::user::User;
use crate::machine::Entry;
use crate::ops::login::intent::{Login, check_roles};
use crate::policy::Policy;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Alteration {
    Nothing,
    Roles(Vec<String>),
    Impersonate(Box<Login>),
    StopImpersonating,
    Factor(String),
}

impl Alteration {
    /// The session to replace, or `None` if there is nothing to do.
    pub(super) fn subject<'a>(
        &self,
        policy: &Policy,
        exchange: &'a Exchange,
    ) -> Result<Option<&'a Live>, Error> {
        let signed_in = || exchange.signed_in(policy).map(|(live, _)| live);
        match self {
            Self::Nothing if exchange.standing == Standing::Ended => Err(ended(policy)),
            Self::Nothing => Ok(exchange.live()),
            Self::Roles(roles) => {
                signed_in().and_then(|live| check_roles(roles).map(|()| Some(live)))
            }
            Self::Impersonate(login) => {
                let live = signed_in()?;
                exchange.check_impersonation(policy, login).map(|()| Some(live))
            }
            Self::StopImpersonating => Ok(exchange.actor().and(Some(signed_in()?))),
            Self::Factor(name) => {
                signed_in().and_then(|live| exchange.check_can_record(name).map(|()| Some(live)))
            }
        }
    }

    /// What a repeat must have in common with it. `None` for a rotation, which is final.
    pub(super) fn digest(&self) -> Option<Digest> {
        let (kind, detail) = match self {
            Self::Nothing => return None,
            Self::Roles(roles) => {
                (1, User { id: "".into(), roles: roles.clone(), remembered: false }.sorted_bytes())
            }
            Self::Factor(name) => (2, name.as_bytes().into()),
            Self::Impersonate(login) => (3, login.user.sorted_bytes()),
            Self::StopImpersonating => (4, Vec::new()),
        };
        Some(digest("hallpass/change", &[&[kind], &detail]))
    }

    pub(super) fn keeps_epoch(&self) -> bool {
        matches!(self, Self::Roles(_) | Self::Factor(_))
    }

    pub(super) fn apply(&self, body: &mut Body, now: Timestamp) {
        match self {
            Self::Nothing => {}
            Self::Roles(roles) => {
                if let Some(user) = body.fields.impersonated.as_mut().or(body.user.as_mut()) {
                    user.roles.clone_from(roles);
                }
            }
            Self::Factor(name) => body.fields.factors.record(name, now),
            Self::Impersonate(login) => body.fields.impersonated = Some(login.user.clone()),
            Self::StopImpersonating => {
                (body.fields.impersonated, body.fields.is_packed) = (None, false)
            }
        }
    }

    /// The event, which for the end of an impersonation still names both users.
    pub(super) fn event(&self, old: &Entry, new: &Entry) -> Event {
        let replaced = new.record.handle;
        match self {
            Self::Nothing => new.event(EventKind::Rotated { replaced }),
            Self::Roles(_) => new.event(EventKind::RoleChange { replaced }),
            Self::Factor(name) => {
                new.event(EventKind::FactorPassed { factor: name.clone(), replaced })
            }
            Self::Impersonate(_) => new.event(EventKind::ImpersonationStarted { replaced }),
            Self::StopImpersonating => old.event(EventKind::ImpersonationStopped { replaced }),
        }
    }
}
