//! What a response says about the session's device, and what a request without a proof gets.

use alloc::string::String;

use crate::device_binding::dbsc::{DeviceReply, Initiator};
use crate::error::{Answer, Error};
use crate::exchange::state::Exchange;
use crate::policy::Policy;

impl Exchange {
    /// Whether it follows a link from another origin, for which a browser fetches no proof.
    pub(crate) fn is_foreign_link(&self) -> bool {
        matches!(self.arrival.initiator, Initiator::Foreign { link: true, .. })
    }

    /// Has a browser that followed a link ask again, with a proof.
    pub(crate) fn bounce(&mut self) {
        if self.is_foreign_link() {
            self.device = Some(DeviceReply::Answer(Answer::bounce(), None).into());
        }
    }

    pub(crate) fn check_not_answered(&self) -> Result<(), Error> {
        match self.device.as_deref() {
            Some(DeviceReply::Answer(answer, _)) => Err(answer.clone().into()),
            _ => Ok(()),
        }
    }

    pub(crate) fn device_header(&self, policy: &Policy) -> Option<(&'static str, String)> {
        let (devices, cookie) = (policy.http.devices.as_ref()?, &policy.http.cookie);
        let name = cookie.proof_name.as_ref()?;
        let set_cookie = match self.device.as_deref() {
            Some(DeviceReply::Invitation(challenge)) => return Some(devices.invitation(challenge)),
            // The browser refreshes when the cookie is gone, so it must go no later than the proof.
            Some(DeviceReply::Answer(_, proof)) => {
                let seconds = policy.settings.device_proof.as_secs().max(1);
                cookie.line(name, &(*proof)?.to_text(), Some(seconds.into()))
            }
            // The browser then asks for a new proof, and is told to forget its key.
            None if self.cleared_cookie && self.arrival.client.proof.is_some() => {
                cookie.expire(name)
            }
            None => return None,
        };
        Some(("set-cookie", set_cookie))
    }
}
