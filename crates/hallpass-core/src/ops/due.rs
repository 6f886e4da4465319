//! What is left to do as a response leaves.

use crate::adoption::hand_over::HandOver;
use crate::browsers::change::ChangeBrowsers;
use crate::device_binding::endpoint::DeviceEndpoint;
use crate::device_binding::invite::Invite;
use crate::exchange::state::Exchange;
use crate::ops::give_up::GiveUp;
use crate::ops::lookup::steps::Lookup;
use crate::ops::renew::Renew;
use crate::policy::Policy;

/// An operation that must be tried before [`Exchange::respond`]. Each is tried once, in this order,
/// and its failure does not fail the request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Due {
    /// [`DeviceEndpoint`], which answers in place of the app. Nothing follows it.
    DeviceEndpoint,
    /// An [incidental](crate::ops::Activity::Incidental) lookup.
    Lookup,
    /// [Resuming](Exchange::resume_adoption) an adoption.
    Adoption,
    /// [`HandOver`].
    HandOver,
    /// [`Renew`].
    Renew,
    /// [`Invite`].
    Invite,
    /// [`GiveUp`].
    GiveUp,
    /// [`ChangeBrowsers::meet`].
    Meet,
}

impl Due {
    /// What is due next, given the `last` that was tried. Nearly always nothing is.
    pub fn next(last: Option<Self>, policy: &Policy, exchange: &Exchange) -> Option<Self> {
        let due =
            |due: Self, is_due: &dyn Fn() -> bool| (last < Some(due) && is_due()).then_some(due);
        if last == Some(Self::DeviceEndpoint) {
            return None;
        }
        due(Self::DeviceEndpoint, &|| DeviceEndpoint::is_due(exchange))
            .or_else(|| due(Self::Lookup, &|| Lookup::incidental(policy, exchange).is_some()))
            .or_else(|| due(Self::Adoption, &|| exchange.has_postponed_adoption()))
            .or_else(|| due(Self::HandOver, &|| HandOver::is_due(policy, exchange)))
            .or_else(|| due(Self::Renew, &|| Renew::is_due(policy, exchange)))
            .or_else(|| due(Self::Invite, &|| Invite::is_due(policy, exchange)))
            .or_else(|| due(Self::GiveUp, &|| GiveUp::is_due(policy, exchange)))
            .or_else(|| due(Self::Meet, &|| ChangeBrowsers::is_due(exchange)))
    }
}
