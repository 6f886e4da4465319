//! Which record a login gets, and with which token.

use alloc::boxed::Box;

use crate::exchange::state::Live;
use crate::formats::digest::Digest;
use crate::formats::names::Handle;
use crate::formats::series::Attempt;
use crate::formats::token::{Entropy, Token};
use crate::machine::{Entry, Found};
use crate::ops::login::intent::Login;
use crate::ops::login::takeover::Takeover;
use crate::ops::operation::Context;
use crate::ops::reading::Lead;

/// A login's token, and how it came by that.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) token: Token,
    /// `None` unless the token is derived, so that a repeat can get it too.
    pub(super) attempt: Option<Attempt>,
    /// The token that the login came from, whether or not that still leads anywhere.
    pub(super) parent: Option<Handle>,
}

impl Place {
    /// The first of these that applies:
    ///
    /// - a pending login beside the user's session has a token that follows from that session's;
    /// - a login from the user's own session keeps its record;
    /// - a login from any other token has an id that follows from that token, unless that `is_taken`;
    /// - any other has a random one.
    pub(super) fn of(
        cx: &Context<'_>,
        login: &Login,
        (change, entropy): (Digest, &Entropy),
        takeover: &Takeover,
        is_taken: bool,
    ) -> Self {
        let (exchange, user) = (&*cx.exchange, cx.owner(&login.user.id));
        let mut presented = exchange.arrival.tokens.iter();
        let first = presented.find(|token| token.transport == login.transport);
        let origin = takeover.source.as_ref().or(first);
        let parent = origin.map(Token::handle);
        if let Some(own) = exchange.spared_by(login) {
            return Self { token: own.token.derived(entropy.series()), attempt: None, parent };
        }
        let origin = origin.filter(|origin| origin.transport == login.transport);
        let attempt = origin
            .map(|it| Attempt { logs_in: true, ..Attempt::of(exchange, it, change, entropy) });
        let token = match (&attempt, own_session(cx, login, takeover)) {
            (Some(attempt), Some((own, _))) => attempt.token(own),
            (Some(it), None) if !is_taken => it.token(&it.origin.moved_to(user)),
            _ => {
                let token = Token::issue(login.transport, user.shard(), cx.realm(), entropy);
                return Self { token, attempt: None, parent };
            }
        };
        Self { token, attempt, parent }
    }

    /// The record in which this login has been made already: by the first click of two, or by a
    /// commit that the store was sent twice. The place then has that record's token.
    ///
    /// `tried` is the place that the login last tried, with what lies there.
    pub(super) fn join(
        &mut self,
        cx: &Context<'_>,
        tried: Option<&(Self, Found)>,
        leads: &[Lead],
    ) -> Option<Box<Entry>> {
        let target = tried.and_then(|(place, found)| Some((place, found.live()?)));
        if let Some((place, stored)) = target.filter(|(place, it)| it.has_series(&place.token)) {
            self.clone_from(place);
            return Some(stored.clone().into());
        }
        let attempt = self.attempt.as_mut()?;
        let replaced = leads.iter().filter_map(|lead| Some((&lead.token, lead.successor()?)));
        let mut candidates =
            target.map(|(place, it)| (&place.token, it)).into_iter().chain(replaced);
        let (token, stored) =
            candidates.find(|(_, it)| attempt.joins(cx.policy, cx.exchange, it))?;
        self.token = attempt.token(token);
        Some(stored.clone().into())
    }
}

/// The request's token and its live record, if `login` is that user's and replaces it.
pub(super) fn own_session<'a>(
    cx: &'a Context<'_>,
    login: &Login,
    takeover: &'a Takeover,
) -> Option<(&'a Token, &'a Entry)> {
    let Live { token, .. } =
        cx.exchange.live().filter(|it| it.token.transport == login.transport)?;
    let entry = takeover.live(token.handle()).filter(|entry| entry.has_series(token))?;
    (entry.body.user_id() == Some(login.user.id())).then_some((token, entry))
}
