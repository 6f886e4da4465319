//! What a registration or a refresh leads to. Nothing here changes anything.

use alloc::vec::Vec;

use crate::device_binding::dbsc::{DeviceCall, DeviceRules};
use crate::device_binding::key::{BoundKey, DeviceBinding};
use crate::device_binding::signature::Signed;
use crate::error::Answer;
use crate::event::{Event, EventKind};
use crate::exchange::state::Live;
use crate::formats::names::Handle;
use crate::formats::token::Token;
use crate::machine::{Entry, Found};
use crate::ops::operation::Context;
use crate::store::record::Record;

pub(super) enum Ruling {
    Answer(Answer),
    /// The signature is not the device's, or the registration is not wanted.
    Refuse(Event),
    /// Give the holder of this key a proof.
    Grant(Live, BoundKey),
    /// The registration was overtaken by a replacement of its token: rule on this record.
    Follow(Token, Handle),
}

impl Ruling {
    /// `records` are those of the presented tokens.
    pub(super) fn of(
        cx: &Context<'_>,
        rules: &DeviceRules,
        call: &DeviceCall,
        records: Vec<Option<Record>>,
    ) -> Self {
        let (mut sessions, mut in_doubt) = (Vec::new(), None);
        for (token, record) in cx.exchange.arrival.tokens.iter().zip(records) {
            match cx.found_by(token, record) {
                Found::Live(entry)
                    if entry.secret_status(cx.policy, token, cx.exchange.arrived).verifies() =>
                {
                    sessions.push(Live { token: token.clone(), entry });
                }
                Found::Absent | Found::Expired(_) => {}
                Found::Settling(entry)
                    if call.registers
                        && entry
                            .secret_status(cx.policy, token, cx.exchange.arrived)
                            .verifies() =>
                {
                    in_doubt = Some(Self::follow(token, &entry));
                }
                // The browser may hold a newer cookie by now, for which it still needs its key.
                _ => in_doubt = in_doubt.or(Some(Self::Answer(Answer::later()))),
            }
        }
        let session = sessions.into_iter().find(|live| live.entry.body.fields.device.is_some());
        let signed = call.jwt.as_deref().and_then(Signed::parse);
        match session {
            Some(live) if call.registers => Self::of_registration(cx, live, signed),
            Some(live) => Self::of_refresh(cx, rules, live, signed),
            None if let Some(ruling) = in_doubt => ruling,
            None if call.registers => Self::Answer(Answer::not_accepted()),
            None => Self::Answer(rules.over()),
        }
    }

    /// `record` is the one that [`Self::Follow`] named.
    pub(super) fn of_successor(
        cx: &Context<'_>,
        call: &DeviceCall,
        token: Token,
        record: Option<Record>,
    ) -> Self {
        match cx.found(record) {
            Found::Live(entry) if entry.body.fields.device.is_some() => {
                let signed = call.jwt.as_deref().and_then(Signed::parse);
                Self::of_registration(cx, Live { token, entry }, signed)
            }
            Found::Settling(entry) => Self::follow(&token, &entry),
            _ => Self::Answer(Answer::later()),
        }
    }

    fn follow(token: &Token, sealed: &Entry) -> Self {
        let is_invited = matches!(sealed.body.fields.device, Some(DeviceBinding::Invited(_)));
        // After a double click, the browser has the latest twin.
        let successors = sealed.successors();
        let successor = if sealed.allows_repeat() { successors.last() } else { successors.first() };
        match successor.filter(|_| is_invited) {
            Some(successor) => Self::Follow(token.clone(), *successor),
            None => Self::Answer(Answer::later()),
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
        live: Live,
        signed: Option<Signed<'_>>,
    ) -> Self {
        // Until its new key is registered, a browser goes on with that of an earlier login. To
        // end that now could end the new one, which has the same name.
        let Some(bound) = live.entry.bound_key().cloned() else {
            let is_awaited = live.entry.awaits_key(cx.policy, cx.now);
            return Self::Answer(if is_awaited { Answer::later() } else { rules.over() });
        };
        match signed.filter(|signed| signed.challenge == Some(bound.challenge)) {
            None => Self::Answer(rules.sign_this(&bound.challenge)),
            Some(signed) if signed.is_by(&bound.key) => Self::Grant(live, bound),
            Some(_) if cx.now < bound.registered + cx.policy.settings.device_grace => {
                Self::Answer(Answer::later())
            }
            Some(_) => Self::Refuse(live.entry.event(EventKind::Unproven)),
        }
    }
}
