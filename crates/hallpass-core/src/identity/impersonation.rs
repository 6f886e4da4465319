//! A signed-in user who acts as another.

use alloc::borrow::Cow;

use crate::error::{Error, ErrorKind};
use crate::exchange::state::Exchange;
use crate::formats::token::Entropy;
use crate::formats::user::User;
use crate::ops::login::intent::Login;
use crate::ops::replace::change::Alteration;
use crate::ops::replace::steps::Replace;
use crate::policy::Policy;

impl Replace {
    /// Has the signed-in user act as the user of `login`, with the roles of `login`.
    pub fn impersonate(login: Login, entropy: Entropy) -> Self {
        Self::new(Alteration::Impersonate(login.into()), entropy)
    }

    /// Has the signed-in user act as themselves again. If they already do, it does nothing.
    pub fn stop_impersonating(entropy: Entropy) -> Self {
        Self::new(Alteration::StopImpersonating, entropy)
    }
}

impl Exchange {
    /// Who is really signed in, if they are impersonating [`Exchange::user`].
    pub fn actor(&self) -> Option<Cow<'_, User>> {
        self.live()?.entry.body.fields.impersonated.as_ref().and_then(|_| self.own_user())
    }

    pub(crate) fn check_impersonation(&self, policy: &Policy, login: &Login) -> Result<(), Error> {
        login.check(&policy.settings)?;
        if *login != Login::new(login.user.id()).roles(&login.user.roles) {
            let message =
                "an impersonation takes a user and roles only: the rest stays the actor's";
            return Err(Error::new(ErrorKind::Misuse, message));
        }
        if self.actor().is_some() {
            return Err(Error::new(ErrorKind::Invalid, "stop the present impersonation first"));
        }
        Ok(())
    }
}
