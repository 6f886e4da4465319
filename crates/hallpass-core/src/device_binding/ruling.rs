//! What a registration or a refresh leads to. Nothing here changes anything.

use alloc::vec::Vec;

use crate::device_binding::dbsc::{DeviceCall, DeviceRules};
use crate::device_binding::key::{BoundKey, DeviceBinding};
use crate::device_binding::signature::Signed;
use crate::error::Answer;
use crate::event::{Event, EventKind};
use crate::exchange::state::Live;
use crate::machine::{Entry, Found};
use crate::ops::operation::Context;
use crate::ops::reading::Lead;
use crate::renewal::SecretStatus;
use crate::settings::choices::Settings;

pub(super) enum Ruling {
    Answer(Answer),
    /// The signature is not the device's, or the registration is not wanted.
    Refuse(Event),
    /// Give the holder of this key a proof.
    Grant(Live, BoundKey),
    /// Replace a challenge that has expired.
    Challenge(Live, BoundKey),
}

impl Ruling {
    /// `leads` are those of the presented tokens.
    pub(super) fn of(
        cx: &Context<'_>,
        rules: &DeviceRules,
        call: &DeviceCall,
        leads: Vec<Lead>,
    ) -> Self {
        let (mut sessions, mut in_doubt) = (Vec::new(), false);
        for Lead { token, found, session } in leads {
            let verifies =
                |it: &Entry| match it.secret_status(cx.policy, &token, cx.exchange.arrived) {
                    // The signature shows whose copy it is, and only with a proof can it catch up.
                    SecretStatus::Outdated => it.is_bound() && !call.registers,
                    secret => secret.verifies(),
                };
            match (found, session) {
                (Found::Live(entry), _) if verifies(&entry) => sessions.push(Live { token, entry }),
                (Found::Absent | Found::OtherApps | Found::Expired(_), _) => {}
                // The registration was overtaken by a replacement of its token.
                (Found::Settling(old), Some(Found::Live(entry)))
                    if call.registers
                        && verifies(&old)
                        && matches!(old.body.fields.device, Some(DeviceBinding::Invited(_))) =>
                {
                    sessions.push(Live { token, entry });
                }
                // The browser may hold a newer cookie by now, for which it still needs its key.
                _ => in_doubt = true,
            }
        }
        let session = sessions.into_iter().find(|live| live.entry.body.fields.device.is_some());
        let signed = call.jwt.as_deref().and_then(Signed::parse);
        match session {
            Some(live) if call.registers => Self::of_registration(cx, live, signed),
            Some(live) => Self::of_refresh(cx, rules, call, live, signed),
            None if in_doubt => Self::Answer(Answer::later()),
            None if call.registers => Self::Answer(Answer::not_accepted()),
            None => Self::Answer(call.over()),
        }
    }

    fn of_registration(cx: &Context<'_>, live: Live, signed: Option<Signed<'_>>) -> Self {
        let is_open = |signed: &Signed<'_>| {
            let invited = signed.challenge.map(DeviceBinding::Invited);
            live.entry.awaits_key(cx.policy, cx.now) && live.entry.body.fields.device == invited
        };
        match signed.filter(is_open).and_then(|signed| signed.key.filter(|key| signed.is_by(key))) {
            Some(key) => Self::Grant(live, BoundKey::new(key, cx.now)),
            None => Self::Refuse(live.entry.event(EventKind::Unproven)),
        }
    }

    fn of_refresh(
        cx: &Context<'_>,
        rules: &DeviceRules,
        call: &DeviceCall,
        live: Live,
        signed: Option<Signed<'_>>,
    ) -> Self {
        // Until its new key is registered, a browser goes on with that of an earlier login. To
        // end that now could end the new one, which has the same name.
        let Some(bound) = live.entry.bound_key().cloned() else {
            let is_awaited = live.entry.awaits_key(cx.policy, cx.now);
            return Self::Answer(if is_awaited { Answer::later() } else { call.over() });
        };
        let made = live.entry.body.fields.challenged.unwrap_or(bound.registered);
        let Settings { device_proof, device_grace, .. } = cx.policy.settings;
        if cx.exchange.arrived >= made + device_proof + device_grace {
            return Self::Challenge(live, bound);
        }
        match signed.filter(|signed| signed.challenge == Some(bound.challenge)) {
            None => Self::Answer(call.sign_this(&bound.challenge)),
            Some(signed) if signed.is_by(&bound.key) => Self::Grant(live, bound),
            Some(_) if rules.has_no_host(call) => Self::Answer(Answer::not_accepted()),
            Some(_) if cx.now < bound.registered + device_grace => Self::Answer(Answer::later()),
            Some(_) => Self::Refuse(live.entry.event(EventKind::Unproven)),
        }
    }
}
