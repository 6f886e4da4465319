//! Judging device binding: the key's holder is served, and nobody else.

use std::collections::BTreeSet;

use hallpass::store::Timestamp;

use super::logins::{LoginId, MARGIN};
use super::requests::Request;
use super::{Oracle, Promise};
use crate::browser::PROOF_COOKIE;
use crate::meetings::Feature;
use crate::site::{Action, Told};

/// What is known of a login's key.
#[derive(Default)]
pub(super) struct Binding {
    offer: Option<String>,
    /// Each click of two may be invited, and then only one of their keys is taken.
    offered_keys: BTreeSet<u8>,
    /// Which key, and by when.
    bound: Option<(u8, Timestamp)>,
    /// Whether it may have been mistaken for another login's.
    is_blurred: bool,
}

impl Binding {
    pub(super) fn see(&mut self, action: &Action) {
        if let Action::Register { key, .. } = action {
            self.offered_keys.insert(*key);
        }
    }

    pub(super) fn blur(&mut self) {
        (self.offer, self.bound, self.is_blurred) = (None, None, true);
    }

    pub(super) fn may_be_bound(&self) -> bool {
        !self.offered_keys.is_empty()
    }
}

impl Oracle {
    /// When the request's proof for `login` was granted, if it has one.
    fn proof(&self, request: &Request, login: LoginId) -> Option<Timestamp> {
        let (of, granted) = self.proofs.get(request.call.cookie(PROOF_COOKIE)?)?;
        (*of == login).then_some(*granted)
    }

    pub(super) fn may_lack_proof(&self, request: &Request, login: LoginId) -> bool {
        let has_run_out = |granted: Timestamp| {
            request.arrived + MARGIN
                >= granted + self.settings.device_proof + self.settings.device_grace
        };
        self.logins[login].binding.may_be_bound()
            && self.proof(request, login).is_none_or(has_run_out)
    }

    pub(super) fn surely_lacks_proof(&self, request: &Request, login: LoginId) -> bool {
        let is_past = |at: Timestamp| at + self.settings.device_grace + MARGIN < request.arrived;
        self.logins[login].binding.bound.is_some_and(|(_, at)| is_past(at))
            && self.proof(request, login).is_none_or(|at| is_past(at + self.settings.device_proof))
    }

    pub(super) fn judge_binding(&mut self, request: &Request, told: &Told, failed: bool) {
        if let (Some(offer), Some(face)) = (told.header("secure-session-registration"), &told.after)
        {
            let login = self.series[&face.series].login;
            self.offers.insert(offer.into(), login);
            // A second challenge would go to whoever has copied the cookie since the first.
            if self.logins[login].binding.offer.replace(offer.into()).is_some_and(|it| it != offer)
            {
                self.complain(Promise::KeysBindOneDevice, format!("{face} got a second challenge"));
            }
        }
        // A spare admits a browser whose session cookie is dead.
        let invited = match &request.call.action {
            Action::Register { challenge, .. } => self.offers.get(challenge),
            _ => None,
        };
        let spare = request.series.iter().filter(|it| self.series[it].spare_of.is_some());
        let spare = spare.copied().find(|it| Some(&self.series[it].login) == invited);
        let Some(known) = spare.or(request.main).map(|it| &self.series[&it]) else { return };
        let (id, now) = (known.login, self.time.now());
        let is_sound = !failed && !self.is_threatened(id, None) && !self.may_have_expired(known);
        let proof = told.cookies().find(|(name, value)| *name == PROOF_COOKIE && !value.is_empty());
        let binding = &mut self.logins[id].binding;
        let is_right = match &request.call.action {
            Action::Register { key, challenge } => {
                let is_offered = self.offers.get(challenge) == Some(&id);
                let is_second = proof.is_some() && binding.bound.is_some_and(|it| it.0 != *key);
                binding.bound = binding.bound.or(proof.map(|_| (*key, now)));
                // A browser that first asks late in the window may answer after it.
                let is_late = now + MARGIN >= known.started.0 + 20 * MARGIN;
                let may_fail = !is_sound || is_late || binding.offered_keys.len() > 1;
                !is_second && (proof.is_some() == is_offered || (is_offered && may_fail))
            }
            Action::Refresh { key, .. } => {
                let holds_key = binding.bound.map(|(bound, _)| bound == *key);
                let forgets =
                    told.status != 503 && told.header("secure-session-challenge").is_none();
                let is_replaced = self.first_replacement(id, request.main, None).is_some();
                match holds_key {
                    Some(true) => !(is_sound && !is_replaced && (forgets || told.status == 503)),
                    _ => proof.is_none(),
                }
            }
            _ => return,
        };
        if !is_right && !self.logins[id].binding.is_blurred {
            self.complain(
                Promise::KeysBindOneDevice,
                format!("a key was answered {}", told.status),
            );
        }
        if let Some((_, proof)) = proof {
            self.proofs.insert(proof.into(), (id, now));
            self.features[request.browser].insert(Feature::DeviceBinding);
        }
    }
}
