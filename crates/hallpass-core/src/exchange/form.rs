//! A request's form tokens.

use alloc::string::String;

use crate::error::{Error, ErrorKind};
use crate::exchange::state::{Exchange, ended};
use crate::formats::form::{is_form_token, issue_form_token};
use crate::formats::token::Entropy;
use crate::policy::Policy;

impl Exchange {
    /// A freshly masked form token.
    ///
    /// # Errors
    /// [`ErrorKind::Ended`] if there is no session.
    pub fn form_token(&self, policy: &Policy, entropy: &Entropy) -> Result<String, Error> {
        Ok(issue_form_token(&self.live().ok_or_else(|| ended(policy))?.token, entropy))
    }

    /// Checks a form token against this session.
    ///
    /// # Errors
    /// [`ErrorKind::FormToken`], also when there is no session.
    pub fn verify_form_token(&self, form_token: &str) -> Result<(), Error> {
        if self.live().is_some_and(|live| is_form_token(&live.token, form_token)) {
            return Ok(());
        }
        Err(Error::new(ErrorKind::FormToken, "this form is out of date: reload it and try again"))
    }
}
