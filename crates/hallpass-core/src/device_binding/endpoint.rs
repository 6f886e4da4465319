//! Answering a browser that registers its key, or wants a new proof.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use crate::client::binding::Client;
use crate::device_binding::dbsc::{DeviceCall, DeviceReply, DeviceRules};
use crate::device_binding::key::{BoundKey, DeviceBinding, DeviceProof};
use crate::device_binding::ruling::Ruling;
use crate::error::{Answer, Error, ErrorKind};
use crate::event::{Event, EventKind};
use crate::exchange::state::{Exchange, Live, Usage};
use crate::formats::token::Entropy;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit, done, unexpected};
use crate::ops::reading::{Lead, Reading};
use crate::store::command::Reply;
use crate::store::commit::{Commit, Committed};

/// Answers a request to one of the two endpoints, in place of the app. It is no activity.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DeviceEndpoint {
    entropy: Entropy,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Records(Reading),
    Update {
        proof: Option<DeviceProof>,
        answer: Answer,
        event: Option<Box<Event>>,
    },
}

impl Operation for DeviceEndpoint {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        let Some(reply) = reply else { return self.read(cx) };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Records(reading), reply) => self.go_on(cx, reading, Some(reply)),
            (Waiting::Update { proof, answer, event }, Reply::Committed(Committed::Applied(_))) => {
                cx.events.extend(event.map(|event| *event));
                Self::answer(cx.exchange, answer, proof)
            }
            (Waiting::Update { .. }, Reply::Committed(Committed::Conflict)) => self.read(cx),
            _ => unexpected(),
        }
    }
}

impl DeviceEndpoint {
    /// Whether the request is for an endpoint, and has yet to be answered.
    pub fn is_due(exchange: &Exchange) -> bool {
        exchange.arrival.device_call.is_some()
            && exchange.arrival.forbidden.is_none()
            && exchange.device.is_none()
    }

    /// Answers with a proof and a challenge cut from `entropy`, if it grants any.
    pub fn new(entropy: Entropy) -> Self {
        Self { entropy, waiting: Waiting::Start }
    }

    /// 1. Read the presented tokens' records.
    fn read(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        // This is the answer if the operation is dropped, so that the browser keeps its key.
        Self::answer(cx.exchange, Answer::later(), None)?;
        self.go_on(cx, Reading::new(cx.exchange.arrival.tokens.iter().cloned(), false), None)
    }

    fn go_on(
        &mut self,
        cx: &mut Context<'_>,
        mut reading: Reading,
        reply: Option<Reply>,
    ) -> Outcome<()> {
        let leads = done!(reading.step(cx, reply)?, self.waiting = Waiting::Records(reading));
        self.rule(cx, leads)
    }

    /// 2. Rule on the challenge and the signature.
    fn rule(&mut self, cx: &mut Context<'_>, leads: Vec<Lead>) -> Outcome<()> {
        let policy = cx.policy;
        let (Some(rules), Some(call)) = (&policy.http.devices, &cx.exchange.arrival.device_call)
        else {
            return Err(Error::new(ErrorKind::Misuse, "this request is for no endpoint"));
        };
        match Ruling::of(cx, rules, call, leads) {
            Ruling::Grant(live, bound) => self.grant(cx, (rules, call), live, bound),
            Ruling::Challenge(Live { mut entry, .. }, mut bound) => {
                bound.challenge = self.entropy.series();
                let answer = call.sign_this(&bound.challenge);
                entry.body.fields.challenged = Some(cx.now);
                entry.body.fields.device = Some(DeviceBinding::Bound(bound.into()));
                self.waiting = Waiting::Update { proof: None, answer, event: None };
                commit(Commit::of_update(entry.update(cx.revision()?), cx.now))
            }
            Ruling::Answer(answer) => Self::answer(cx.exchange, answer, None),
            Ruling::Refuse(event) => {
                cx.events.push(event);
                Self::answer(cx.exchange, Answer::not_accepted(), None)
            }
        }
    }

    /// 3. Grant a proof and replace the challenge, on the condition of the revision.
    fn grant(
        &mut self,
        cx: &Context<'_>,
        (rules, call): (&DeviceRules, &DeviceCall),
        live: Live,
        mut bound: BoundKey,
    ) -> Outcome<()> {
        let Live { token, mut entry } = live;
        let event = (!entry.is_bound()).then(|| entry.event(EventKind::DeviceBound).into());
        let proof = bound.grant(cx.now + cx.policy.settings.device_proof, &self.entropy);
        let answer = rules.granted(call, &bound.challenge);
        entry.body.fields.challenged = entry.is_bound().then_some(cx.now);
        entry.body.fields.device = Some(DeviceBinding::Bound(bound.into()));
        // The old guard must go, or a request without this proof could still count as activity.
        let client = Client { proof: Some(proof), ..cx.exchange.arrival.client.clone() };
        let fits = entry.fit(cx.policy, &client).mismatches.is_empty()
            && entry.has_series(&token)
            && token.generation == entry.body.secrets.current.generation;
        entry.record.guard =
            if fits { client.guard(&cx.policy.fingerprint, &token) } else { [0; 16] };
        self.waiting = Waiting::Update { proof: Some(proof), answer, event };
        commit(Commit::of_update(entry.update(cx.revision()?), cx.now))
    }

    /// 4. Answer.
    fn answer(exchange: &mut Exchange, answer: Answer, proof: Option<DeviceProof>) -> Outcome<()> {
        exchange.device = Some(DeviceReply::Answer(answer, proof).into());
        exchange.usage = Usage::Passive;
        Ok(Step::Done(()))
    }
}
