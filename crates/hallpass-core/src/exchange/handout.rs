//! The tokens that a response hands to the client.

use alloc::vec::Vec;

use crate::formats::clock::Timestamp;
use crate::formats::names::Handle;
use crate::formats::token::Token;
use crate::http::visitor::Ending;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Handout {
    pub(crate) login: LoginCookie,
    pub(crate) visitors: Vec<(Issued, Ending)>,
    pub(crate) bearer: Option<Token>,
    /// Whether the visitors' cookies that the request brought are all of no more use.
    pub(crate) ends_visitors: bool,
    /// The tokens of visitors' cookies that lead nowhere.
    pub(crate) dead: Vec<Token>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum LoginCookie {
    #[default]
    Keep,
    Set(Issued),
    Clear,
}

/// A token, and the moment at which its cookie expires if that outlasts the browser.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Issued {
    pub(crate) token: Token,
    pub(crate) expires: Option<Timestamp>,
}

impl Handout {
    pub(crate) fn tokens(&self) -> impl Iterator<Item = &Token> {
        let login = if let LoginCookie::Set(issued) = &self.login { Some(issued) } else { None };
        let cookies = login.into_iter().chain(self.visitors.iter().map(|(issued, _)| issued));
        cookies.map(|issued| &issued.token).chain(&self.bearer)
    }

    /// Whether it neither hands out a token nor clears the login's cookie.
    pub(crate) fn is_empty(&self) -> bool {
        self.login == LoginCookie::Keep && self.visitors.is_empty() && self.bearer.is_none()
    }

    /// Takes back any token of `session`.
    pub(crate) fn withdraw(&mut self, session: Handle) {
        let is_own = |token: &Token| token.handle() == session;
        if matches!(&self.login, LoginCookie::Set(issued) if is_own(&issued.token)) {
            self.login = LoginCookie::Keep;
        }
        self.visitors.retain(|(issued, _)| !is_own(&issued.token));
        self.bearer.take_if(|token| is_own(token));
    }

    pub(crate) fn has_token_of(&self, session: Handle) -> bool {
        self.tokens().any(|token| token.handle() == session)
    }
}
