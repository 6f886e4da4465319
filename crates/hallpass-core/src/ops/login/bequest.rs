//! The data that a login starts with.

use alloc::vec::Vec;

use crate::formats::data::Data;
use crate::formats::names::{Handle, Owner};
use crate::formats::token::Token;
use crate::machine::Entry;
use crate::ops::login::intent::Login;
use crate::ops::operation::Context;
use crate::ops::reading::Lead;

/// The records that `login` inherits from, among the `verified`, and their data together.
pub(super) fn bequest<'a>(
    cx: &Context<'_>,
    login: &Login,
    source: Option<&Token>,
    verified: impl Iterator<Item = (&'a Lead, &'a Entry)>,
) -> (Vec<Handle>, Option<Data>) {
    let (exchange, heir) = (&*cx.exchange, cx.owner(&login.user.id));
    // A sibling host may have planted a second visitor's cookie.
    let takes_visitors = exchange.live().is_none_or(|own| match own.entry.body.user {
        Some(_) => own.entry.body.fields.pending,
        None => cx.policy.http.cookie.is_host_only,
    });
    let is_visitors = |token: &Token| {
        exchange.arrival.is_visitors(token)
            || exchange.companions.iter().any(|it| it.token == *token)
    };
    let mut parts: Vec<(&Lead, &Entry)> = verified
        .filter(|(Lead { token, .. }, Entry { body, .. })| {
            source == Some(token) || (takes_visitors && body.user.is_none() && is_visitors(token))
        })
        .filter(|(_, entry)| may_inherit(cx, heir, entry) && exchange.spared_by(login).is_none())
        .collect();
    // A pending login's copy of the cart is never newer than the visitor's.
    parts.sort_by_key(|(lead, Entry { body, record })| {
        let is_login = body.acts_as().is_some();
        (!is_login, body.fields.pending, body.started, lead.token.handle(), record.sealed)
    });
    parts.dedup_by_key(|(lead, _)| lead.token.handle());

    let limits = cx.policy.settings.limits;
    let fits = |keys: usize, bytes: usize| keys <= limits.keys && bytes <= limits.data_bytes;
    let data = match parts[..] {
        [] => None,
        [only] => Some(latest(only).clone()),
        _ => Some(Data::joint(parts.iter().copied().map(latest), fits)),
    };
    (parts.iter().map(|(_, entry)| entry.record.handle).collect(), data)
}

fn may_inherit(cx: &Context<'_>, heir: Owner, entry: &Entry) -> bool {
    entry.body.owner().is_none_or(|owner| owner == heir)
        && entry.body.replaced.as_ref().is_none_or(|it| [heir, Owner::NOBODY].contains(&it.heir))
        && entry.body.fields.impersonated.is_none()
        && entry.fit(cx.policy, &cx.exchange.arrival.client).admits()
}

/// After a role change, writes have gone on in the session, and not in the tombstone.
fn latest<'a>((lead, entry): (&'a Lead, &'a Entry)) -> &'a Data {
    let session = lead.successor().filter(|it| it.body.fields.epoch() == entry.body.fields.epoch());
    &session.unwrap_or(entry).record.data
}
