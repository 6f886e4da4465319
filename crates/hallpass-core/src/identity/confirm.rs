//! Completing a login that waits for a second factor.

use alloc::boxed::Box;
use alloc::string::String;

use crate::error::ErrorKind;
use crate::formats::token::Entropy;
use crate::machine::{Entry, Found};
use crate::ops::login::intent::Login;
use crate::ops::login::steps::LogIn;
use crate::ops::operation::{Context, Operation, Outcome, load, unexpected};
use crate::ops::replace::change::Alteration;
use crate::ops::replace::repeat::Repeat;
use crate::store::command::Reply;

/// Turns the request's pending login into a real one, by a [`LogIn`] as it was asked for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Confirm {
    entropy: Entropy,
    factor: Option<String>,
    stage: Stage,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Stage {
    Start,
    /// Of the pending login beside the request's session.
    Record,
    Login(Box<LogIn>),
    /// The pending login was not live, perhaps because the first click of two has confirmed it.
    Repeat(Box<Repeat>),
}

impl Confirm {
    /// Confirms with a token cut from `entropy`.
    pub fn new(entropy: Entropy) -> Self {
        Self { entropy, factor: None, stage: Stage::Start }
    }

    /// Also records that the user has just passed `factor`.
    #[must_use]
    pub fn passing(self, factor: &str) -> Self {
        Self { factor: Some(factor.into()), ..self }
    }
}

impl Operation for Confirm {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        match (&mut self.stage, reply) {
            (Stage::Start, _) => self.start(cx),
            (Stage::Record, Some(Reply::Loaded(record))) => match cx.found(record) {
                Found::Live(pending) => self.log_in(cx, &pending),
                _ => self.repeat(cx),
            },
            (Stage::Record, _) => unexpected(),
            (Stage::Login(login), reply) => match login.step(cx, reply) {
                Err(error) if error.kind() == ErrorKind::Ended => self.repeat(cx),
                step => step,
            },
            (Stage::Repeat(repeat), reply) => repeat.step(cx, reply),
        }
    }
}

impl Confirm {
    fn start(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        cx.exchange.check_can_issue()?;
        let (Some(live), Some(_)) = (cx.exchange.live(), cx.exchange.pending_user()) else {
            return Err(cx.exchange.to_login(cx.policy, ErrorKind::NoLogin, "no login is waiting"));
        };
        match cx.exchange.pending_token() {
            _ if live.entry.record.sealed => self.repeat(cx),
            Some(token) => {
                self.stage = Stage::Record;
                load(token.handle(), false)
            }
            None => self.log_in(cx, &live.entry.clone()),
        }
    }

    fn log_in(&mut self, cx: &mut Context<'_>, pending: &Entry) -> Outcome<()> {
        let (Some(live), Some(user)) = (cx.exchange.live(), pending.body.user.clone()) else {
            return unexpected();
        };
        let mut fields = pending.body.fields.clone();
        fields.pending = false;
        let (transport, confirms) = (live.token.transport, Some(pending.record.handle));
        let login = Login { user, transport, fields, confirms };
        let login = self.factor.iter().fold(login, |login, factor| login.factor(factor));
        self.stage = Stage::Login(LogIn::new(login, &self.entropy).into());
        self.step(cx, None)
    }

    fn repeat(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        let confirmation = Alteration::Confirmation(self.factor.clone());
        confirmation.check_factor()?;
        self.stage = Stage::Repeat(Repeat::new(confirmation, self.entropy.clone()).into());
        self.step(cx, None)
    }
}
