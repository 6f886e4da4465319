//! Completing a login that waits for a second factor.

use alloc::boxed::Box;
use alloc::string::String;

use crate::error::ErrorKind;
use crate::formats::digest::digest;
use crate::formats::fields::Fields;
use crate::formats::names::Handle;
use crate::formats::token::Entropy;
use crate::machine::Found;
use crate::ops::login::intent::Login;
use crate::ops::login::steps::LogIn;
use crate::ops::operation::{Context, Operation, Outcome, load, unexpected};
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
    Record(Handle),
    Login(Box<LogIn>),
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
            (&mut Stage::Record(pending), Some(Reply::Loaded(record))) => match cx.found(record) {
                Found::Live(entry) | Found::Settling(entry) => {
                    self.log_in(cx, pending, entry.body.fields)
                }
                // The login fails, unless the first click of two has made it.
                _ => self.log_in(cx, pending, Fields::default()),
            },
            (Stage::Record(_), _) => unexpected(),
            (Stage::Login(login), reply) => login.step(cx, reply).inspect_err(|error| {
                if error.kind() == ErrorKind::Ended {
                    cx.exchange.end(cx.policy);
                }
            }),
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
            Some(token) => {
                self.stage = Stage::Record(token.handle());
                load(token.handle(), false)
            }
            None => self.log_in(cx, live.entry.record.handle, live.entry.body.fields.clone()),
        }
    }

    fn log_in(&mut self, cx: &mut Context<'_>, pending: Handle, mut fields: Fields) -> Outcome<()> {
        let (Some(live), Some(user)) = (cx.exchange.live(), cx.exchange.pending_user().cloned())
        else {
            return unexpected();
        };
        fields.pending = false;
        let login =
            Login { user, transport: live.token.transport, fields, confirms: Some(pending) };
        let login = self.factor.iter().fold(login, |login, factor| login.factor(factor));
        let mut login = LogIn::new(login, &self.entropy);
        let factor = self.factor.as_deref().unwrap_or_default();
        login.change = digest("hallpass/change", &[&[6], factor.as_bytes()]);
        self.stage = Stage::Login(login.into());
        self.step(cx, None)
    }
}
