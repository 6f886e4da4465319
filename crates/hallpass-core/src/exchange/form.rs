//! A request's form tokens.

use alloc::string::String;

use crate::error::{Error, ErrorKind};
use crate::exchange::state::{Exchange, Live};
use crate::formats::digest::same;
use crate::formats::form::{FormSeed, mask_secret, unmask};
use crate::formats::token::Entropy;

impl Exchange {
    /// A freshly masked form token: the session's, or without one a form cookie's, which the
    /// response sets if need be. Nothing is stored.
    ///
    /// # Errors
    /// [`ErrorKind::Misuse`] if a cookie is needed and the response has left.
    pub fn form_token(&mut self, entropy: &Entropy) -> Result<String, Error> {
        self.check_looked_up()?;
        if let Some(live) = self.live() {
            return Ok(mask_secret(live.form_secret(), entropy));
        }
        let seed = match self.form_seeds().next() {
            Some(seed) => seed,
            None => {
                self.check_can_issue()?;
                FormSeed::new(entropy)
            }
        };
        if self.arrival.form_seeds.is_empty() {
            self.new_form_seed = Some(seed);
        }
        Ok(mask_secret(seed.secret(self.realm), entropy))
    }

    /// Checks a form token against this session or, if nobody is signed in, against the form
    /// cookies, the visitor's other sessions and a token that a login has only just replaced.
    ///
    /// # Errors
    /// [`ErrorKind::FormToken`].
    pub fn verify_form_token(&self, form_token: &str) -> Result<(), Error> {
        let own = self.live().map(|live| live.form_secret());
        // A form cookie outlasts a login, and whoever knew it before must gain nothing.
        let has_user = self.live().is_some_and(|live| live.entry.body.user.is_some());
        let others = (self.form_seeds().map(|seed| seed.secret(self.realm)))
            .chain(self.companions.iter().map(Live::form_secret))
            .chain(self.replaced_forms.iter().copied());
        let mut secrets = own.into_iter().chain(others.filter(|_| !has_user));
        if unmask(form_token).is_some_and(|shown| secrets.any(|secret| same(&secret, &shown))) {
            return Ok(());
        }
        Err(Error::new(ErrorKind::FormToken, "this form is out of date: reload it and try again"))
    }

    fn form_seeds(&self) -> impl Iterator<Item = FormSeed> {
        self.arrival.form_seeds.iter().copied().chain(self.new_form_seed)
    }
}
