//! Completing a login that waits for a second factor.

use crate::error::ErrorKind;
use crate::formats::token::Entropy;
use crate::ops::login::intent::Login;
use crate::ops::login::steps::SignIn;
use crate::ops::operation::{Context, Operation, Outcome};
use crate::store::command::Reply;

/// Turns the request's pending login into a real one, by a [`SignIn`] as it was asked for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Confirm {
    entropy: Entropy,
    login: Option<SignIn>,
}

impl Confirm {
    /// Confirms with a token cut from `entropy`.
    pub fn new(entropy: Entropy) -> Self {
        Self { entropy, login: None }
    }
}

impl Operation for Confirm {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        if let Some(login) = &mut self.login {
            return login.step(cx, reply);
        }
        cx.exchange.check_looked_up()?;
        let (Some(live), Some(user)) = (cx.exchange.live(), cx.exchange.pending_user()) else {
            return Err(cx.exchange.to_login(cx.policy, ErrorKind::NoLogin, "no login is waiting"));
        };
        let mut fields = live.entry.body.fields.clone();
        fields.pending = false;
        let (transport, confirms) = (live.token.transport, Some(live.entry.record.handle));
        let login = Login { user: user.clone(), transport, fields, confirms };
        self.login.insert(SignIn::new(login, &self.entropy)).step(cx, reply)
    }
}
