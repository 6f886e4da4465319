//! A case's settings, and what its app chooses.

use hallpass_core::encryption::{Encryption, Keyring};
use hallpass_core::{Error, Lifetime, Login, OldCookie, OldSession, Policy, Require, Settings};
use serde_json::{Value, from_value};

use crate::json::*;

/// Of two settings with one name, the later counts.
pub fn server(chosen: &[&Value]) -> Result<(Policy, Option<Keyring>), Error> {
    let (mut settings, mut keys, mut old_cookie) = (Settings::default(), None, None);
    for (name, value) in chosen.iter().flat_map(|chosen| entries(chosen)) {
        macro_rules! as_written {
            ($($field:ident),+) => {
                match name {
                    $(stringify!($field) => settings.$field = from_value(value.clone()).unwrap(),)+
                    other => panic!("{other} is no setting"),
                }
            };
        }
        match name {
            "anonymous" => settings.anonymous = lifetime(value),
            "signed_in" => settings.signed_in = lifetime(value),
            "remembered" => settings.remembered = lifetime(value),
            "renew_every" => settings.renew_every = value.is_u64().then(|| span(value)),
            "old_cookie" => old_cookie = Some(cookie_to_adopt(value)),
            "encryption" => keys = value.is_object().then(|| keyring(value)).transpose()?,
            _ => as_written!(
                base_path,
                bearer,
                bind_device,
                clear_on_logout,
                cookie,
                count_every_request,
                cross_site_check,
                cross_site_exempt,
                forwarding_header,
                learn_second_family,
                limits,
                login_path,
                max_sessions,
                on_address_mismatch,
                on_reuse,
                on_user_agent_mismatch,
                persistent_anonymous,
                realm,
                remember_browsers,
                strict_cross_site,
                strict_user_agent,
                trusted_origins,
                trusted_proxies,
                when_full
            ),
        }
    }
    Ok((old_cookie.into_iter().try_fold(Policy::new(settings)?, Policy::adopting)?, keys))
}

fn keyring(chosen: &Value) -> Result<Keyring, Error> {
    let keys = items(&chosen["keys"]).iter().map(|key| text(key).parse());
    let keys = Encryption::new(keys.collect::<Result<Vec<_>, _>>()?);
    let encryption = entries(chosen).fold(keys, |keys, (name, value)| match name {
        "keys" => keys,
        "accept_plain" => keys.accept_plain(),
        "standby" => keys.standby(),
        "index_key" => keys.index_key(text(value).parse().unwrap()),
        other => panic!("{other} is no part of encryption"),
    });
    Keyring::new(encryption)
}

fn cookie_to_adopt(chosen: &Value) -> OldCookie {
    let mut cookie = OldCookie::new(text(chosen.get("name").unwrap_or(chosen)));
    cookie.path = chosen["path"].as_str().map_or(cookie.path, String::from);
    cookie.domain = chosen["domain"].as_str().map(String::from);
    cookie
}

pub fn login(user: &str, chosen: &Value) -> Login {
    entries(chosen).fold(Login::new(user), |login, (name, value)| match name {
        "roles" => login.roles(items(value).iter().map(text)),
        "remembered" => login.remember(*value == true),
        "bearer" => login.bearer(),
        "pending" => login.pending(),
        "factor" => login.factor(text(value)),
        "lifetime" => login.lifetime(lifetime(value)),
        "provider" => login.provider(text(&value[0]), text(&value[1])),
        other => panic!("{other} is no part of a login"),
    })
}

pub fn require(needs: &Value) -> Require {
    entries(needs).fold(Require::login(), |require, (name, value)| match name {
        "role" => require.and_role(text(value)),
        "bound" => require.and_device_bound(),
        "factor" => require.and_factor(text(value), span(&needs["within"])),
        "within" if needs["factor"].is_null() => require.and_recent(span(value)),
        "within" => require,
        other => panic!("{other} is nothing that a route needs"),
    })
}

pub fn old_session(old: &Value) -> OldSession {
    let session = OldSession::new(text(&old["id"]), moment(&old["expires"]));
    let session = old["user"].as_str().into_iter().fold(session, OldSession::signed_in);
    entries(&old["data"]).fold(session, |session, (key, json)| session.json(key, text(json)))
}

fn lifetime(value: &Value) -> Lifetime {
    Lifetime::new(span(&value[0]), span(&value[1]))
}
