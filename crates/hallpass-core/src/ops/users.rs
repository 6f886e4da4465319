//! Listing a user's sessions.

use alloc::string::String;
use alloc::vec::Vec;
use core::net::IpAddr;

use time::OffsetDateTime;

use crate::client::user_agent::Device;
use crate::error::Error;
use crate::formats::names::{Handle, Owner};
use crate::machine::{Entry, Found};
use crate::ops::operation::{Context, Operation, Outcome, Step, list_without_keys, unexpected};
use crate::policy::Policy;
use crate::store::command::{Command, Reply};
use crate::store::record::Record;

/// A live session of a signed-in user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct SessionInfo {
    /// Its public name, by which it can be revoked. It stays the same until the session ends.
    pub handle: Handle,
    /// When its user signed in.
    #[cfg_attr(feature = "serde", serde(serialize_with = "crate::serialized::moment"))]
    pub created: OffsetDateTime,
    /// Its last activity.
    #[cfg_attr(feature = "serde", serde(serialize_with = "crate::serialized::moment"))]
    pub last_active: OffsetDateTime,
    /// Its browser and system, if the client sent a user agent.
    pub device: Option<Device>,
    /// That user agent. The client chose the text, so escape it before it goes into a page.
    pub user_agent: Option<String>,
    /// An address in the network that it was last used from, if known.
    pub address: Option<IpAddr>,
    /// Whether it is the session that asked.
    pub current: bool,
    /// Whom its user is impersonating in it.
    pub impersonating: Option<String>,
    /// Whether it is bound to a key on its device.
    pub device_bound: bool,
    /// The id of its user. During an impersonation, this is the person who really logged in.
    pub user: String,
    /// That user's roles, with any that its next cookie will bring.
    pub roles: Vec<String>,
    /// When it ends if no request follows.
    #[cfg_attr(feature = "serde", serde(serialize_with = "crate::serialized::moment"))]
    pub expires: OffsetDateTime,
    /// Whether its client holds a bearer token in place of a cookie.
    pub bearer: bool,
}

impl SessionInfo {
    pub(crate) fn of(policy: &Policy, entry: &Entry, current: Option<Handle>) -> Self {
        let Entry { record, body } = entry;
        let agent = body.bound.agent.as_deref();
        Self {
            handle: record.handle,
            user: body.user_id().unwrap_or_default().into(),
            roles: entry.roles_of(if body.fields.is_bearer { 0 } else { u32::MAX }),
            expires: entry.deadline(policy).into(),
            bearer: body.fields.is_bearer,
            created: body.started.into(),
            last_active: record.active.into(),
            device: agent.map(Device::of),
            user_agent: agent.map(|agent| String::from_utf8_lossy(agent).into()),
            address: body.bound.latest_address(),
            current: current == Some(record.handle),
            device_bound: entry.is_bound(),
            impersonating: body.fields.impersonated.as_ref().map(|user| user.id().into()),
        }
    }
}

/// Lists a user's live sessions, oldest login first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct List(Option<String>);

impl List {
    /// Lists `user`'s, on the app's own authority.
    pub fn of_user(user: &str) -> Self {
        Self(Some(user.into()))
    }

    /// Lists those of the request's user, whose session must still be live.
    pub fn own() -> Self {
        Self(None)
    }
}

impl Operation for List {
    type Output = Vec<SessionInfo>;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<Self::Output> {
        let (owner, current) = whose(cx, self.0.as_deref())?;
        let records = match reply {
            None => return Ok(Step::Run(Command::List(owner))),
            Some(Reply::Listed(records)) => records,
            Some(_) => return unexpected(),
        };
        let found: Vec<Found> = records.into_iter().map(|record| cx.found(Some(record))).collect();
        if current.is_some() && found.iter().all(|it| cx.exchange.goes_on_in(it).is_none()) {
            return Err(cx.exchange.end(cx.policy));
        }
        let shown = found.iter().filter_map(Found::live).filter(|it| !it.body.fields.pending);
        let mut sessions: Vec<_> =
            shown.map(|entry| SessionInfo::of(cx.policy, entry, current)).collect();
        sessions.sort_by_key(|session| (session.created, session.handle));
        Ok(Step::Done(sessions))
    }
}

/// Lists a user's pending logins and then their sessions, also those whose key this server lacks.
///
/// In that order, one that is confirmed meanwhile shows at least once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Listing(Option<Vec<Record>>);

impl Listing {
    pub(crate) fn step(
        &mut self,
        cx: &mut Context<'_>,
        user: Owner,
        reply: Option<Reply>,
    ) -> Outcome<Vec<Record>> {
        match (self.0.take(), reply) {
            (_, None) => list_without_keys(cx, user.pending_logins()),
            (None, Some(Reply::Listed(pending))) => {
                self.0 = Some(pending);
                list_without_keys(cx, user)
            }
            (Some(pending), Some(Reply::Listed(rest))) => Ok(Step::Done([pending, rest].concat())),
            _ => unexpected(),
        }
    }
}

/// The owner named by the app, or else the request's user with the request's own handle.
pub(super) fn whose(
    cx: &Context<'_>,
    named: Option<&str>,
) -> Result<(Owner, Option<Handle>), Error> {
    if let Some(user) = named {
        return Ok((cx.owner(user), None));
    }
    let (own, owner) = cx.exchange.own_session(cx.policy)?;
    Ok((owner, Some(own)))
}
