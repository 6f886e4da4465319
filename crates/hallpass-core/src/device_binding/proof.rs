//! When a session is bound to its device, and when a request needs a proof beside its token.

use core::time::Duration;

use crate::client::binding::Client;
use crate::device_binding::key::{BoundKey, DeviceBinding};
use crate::exchange::state::Exchange;
use crate::formats::clock::Timestamp;
use crate::formats::token::Transport;
use crate::machine::Entry;
use crate::policy::Policy;

const MAX_TIME_TO_REGISTER: Duration = Duration::from_secs(300);

impl Entry {
    /// Makes a new login eligible for a key, if it may have one.
    pub(crate) fn allow_binding(&mut self, policy: &Policy, transport: Transport) {
        let fields = &mut self.body.fields;
        let binds = policy.settings.bind_device && transport == Transport::Cookie;
        fields.device = (binds && !fields.pending).then_some(DeviceBinding::Eligible);
    }

    /// A key can be registered only shortly after the login.
    pub(super) fn awaits_key(&self, policy: &Policy, now: Timestamp) -> bool {
        let window = policy.settings.device_proof.min(MAX_TIME_TO_REGISTER);
        self.body.fields.device.is_some() && !self.is_bound() && now < self.body.started + window
    }

    pub(super) fn bound_key(&self) -> Option<&BoundKey> {
        match &self.body.fields.device {
            Some(DeviceBinding::Bound(bound)) => Some(bound),
            _ => None,
        }
    }

    pub(crate) fn is_bound(&self) -> bool {
        self.bound_key().is_some()
    }

    pub(crate) fn is_proven(&self, client: &Client) -> bool {
        self.bound_key().zip(client.proof).is_some_and(|(bound, proof)| bound.has_granted(&proof))
    }
}

impl Exchange {
    /// Whether the session is bound to a device, and this request has proved that it came from there.
    pub fn is_device_bound(&self) -> bool {
        self.live().is_some_and(|live| live.entry.is_proven(&self.arrival.client))
    }

    /// Whether the request may neither use nor end `entry`, for lack of its device's proof. Those
    /// that raced the registration have no proof yet, and are excused for the grace.
    pub(crate) fn lacks_proof(&self, policy: &Policy, entry: &Entry) -> bool {
        let grace = policy.settings.device_grace;
        entry.bound_key().is_some_and(|bound| self.arrived >= bound.registered + grace)
            && !entry.is_proven(&self.arrival.client)
    }
}
