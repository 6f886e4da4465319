//! A pending login of the user who is already signed in, which leaves their session working.
//!
//! It is a record like any other pending login. The client is not sent its token, which follows from
//! the session's own token and a field in the session's record.

use crate::exchange::state::{Exchange, Live};
use crate::formats::token::{Entropy, Token, Transport};
use crate::identity::beside_field::Beside;
use crate::machine::Entry;
use crate::ops::login::intent::Login;

impl Entry {
    /// Makes this session lead to `pending`, whose token was made with `entropy`.
    pub(crate) fn lead_to(&mut self, pending: &Self, entropy: &Entropy) {
        let (salt, until) = (entropy.series(), pending.record.expires());
        self.body.fields.beside =
            pending.body.user.clone().map(|user| Beside { salt, until, user }.into());
    }
}

impl Exchange {
    /// The session that `login` must leave working.
    pub(crate) fn spared_by(&self, login: &Login) -> Option<&Live> {
        self.live().filter(|Live { token, entry }| {
            login.fields.pending
                && token.transport == login.transport
                && !(entry.record.sealed || entry.body.fields.pending)
                && entry.body.user_id() == Some(login.user.id())
        })
    }

    /// Takes the session's record as [`Entry::lead_to`] left it.
    pub(crate) fn continue_as(&mut self, entry: Option<&Entry>) {
        entry.into_iter().for_each(|entry| self.catch_up(entry));
        // An app hands out a bearer token after every login.
        if let Some(live) = self.live().filter(|live| live.token.transport == Transport::Bearer) {
            self.handout.bearer = Some(live.token.clone());
        }
    }

    pub(super) fn beside(&self) -> Option<&Beside> {
        self.live()?.entry.body.fields.beside.as_deref().filter(|it| self.arrived < it.until)
    }

    /// The token of the pending login beside the request's session.
    pub(crate) fn pending_token(&self) -> Option<Token> {
        Some(self.live()?.token.derived(self.beside()?.salt))
    }
}
