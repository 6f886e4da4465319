//! Whether a request comes from the browser and the network that a session is used with.
//!
//! Honest clients change either every day, so one change is only reported unless the app asks for
//! more. Both at once refuse the request.

use alloc::vec::Vec;
use core::mem;
use core::net::IpAddr;

use crate::client::kinship::Kinship;
use crate::client::user_agent::Device;
use crate::device_binding::key::DeviceProof;
use crate::formats::body::{Agent, Body, Bound};
use crate::formats::bounded::push_bounded;
use crate::formats::digest::{Digest, digest};
use crate::formats::token::Token;
use crate::formats::traces::{AgentMark, Network, Networks};
use crate::settings::choices::{OnMismatch, Settings};

/// How many user agents a session remembers beside the one that started it.
const MAX_OTHER_AGENTS: usize = 4;

/// A property of the client that a session is bound to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Binding {
    /// The browser and system that `User-Agent` names.
    UserAgent,
    /// The network of the client's address.
    Address,
}

/// The client behind one request.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Client {
    pub(crate) agent: Option<Agent>,
    /// Its address, as far as trusted proxies vouch for that.
    pub(crate) address: Option<IpAddr>,
    /// Where it seems to be, which is only ever compared. `None` for a server that does not say.
    pub(crate) network: Option<Network>,
    /// Whether the method is safe, and the request opens no WebSocket.
    pub(crate) only_reads: bool,
    /// The latest of its proof cookies that have not expired.
    pub(crate) proof: Option<DeviceProof>,
}

/// How a client compares with those that a session is used with.
pub(crate) struct Fit {
    pub(crate) kinship: Kinship,
    pub(crate) is_other_browser: bool,
    pub(crate) place: Place,
    pub(crate) mismatches: Vec<(Binding, OnMismatch)>,
}

/// How a request's network stands to those that the current secret is used from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Same,
    Other,
    Unknown,
}

impl Fit {
    pub(crate) const SAME: Self = Self {
        kinship: Kinship::Same,
        is_other_browser: false,
        place: Place::Same,
        mismatches: Vec::new(),
    };

    pub(crate) fn admits(&self) -> bool {
        self.mismatches.iter().all(|(_, action)| *action == OnMismatch::Report)
    }

    pub(crate) fn revokes(&self) -> bool {
        self.mismatches.iter().any(|(_, action)| *action == OnMismatch::Revoke)
    }

    /// Whether it is another browser on another network, which the session's owner never seems to be.
    pub(crate) fn is_stranger(&self) -> bool {
        self.is_other_browser && self.place == Place::Other
    }
}

impl Client {
    /// Equal guards mean that the core has admitted this secret from this client under this
    /// policy before, which lets a store record activity without knowing any of the three.
    pub(crate) fn guard(&self, policy: &Digest, token: &Token) -> Digest {
        let verifier = token.verifier();
        let generation = token.generation.to_be_bytes();
        let network = self.address.map(Network::of).unwrap_or_default();
        let hint = self.hint();
        let hint = hint.as_ref().map_or(&[][..], |hint| &hint.0);
        let has_agent = [self.agent.is_some().into()];
        let agent = self.agent.as_deref().unwrap_or_default();
        let parts = [&policy[..], &generation, &verifier, &network.0, hint, &has_agent, agent];
        let guard = digest("hallpass/guard", &parts);
        self.proof
            .map_or(guard, |proof| digest("hallpass/proven-guard", &[&guard, &proof.verifier()]))
    }

    /// Its network, if that is not the one of its address.
    fn hint(&self) -> Option<Network> {
        self.network.filter(|network| Some(*network) != self.address.map(Network::of))
    }

    fn mark(&self) -> AgentMark {
        let name = self.agent.as_deref().map(Device::of);
        let system = name.as_ref().and_then(Device::system).unwrap_or_default();
        let browser = name.as_ref().map_or("", Device::browser);
        let mark = digest("hallpass/agent", &[system.as_bytes(), &[0], browser.as_bytes()]);
        mark.first_chunk().copied().unwrap_or_default()
    }
}

impl Body {
    pub(crate) fn fit(&self, settings: &Settings, client: &Client) -> Fit {
        let (kinship, place) = (self.kinship(settings, client), self.place(settings, client));
        let (for_agent, for_address) = (settings.for_other_agent(), settings.on_address_mismatch);
        let is_other_browser = kinship == Kinship::Stranger
            && !(for_agent == OnMismatch::Report && self.fields.agents.contains(&client.mark()));
        let mut fit = Fit { kinship, is_other_browser, place, mismatches: Vec::new() };
        let is_stranger = fit.is_stranger();
        let weighed = |action| match action {
            OnMismatch::Report if is_stranger => OnMismatch::Reject,
            action => action,
        };
        if is_other_browser {
            fit.mismatches.push((Binding::UserAgent, weighed(for_agent)));
        } else if kinship == Kinship::OtherMode {
            fit.mismatches.push((Binding::UserAgent, OnMismatch::Report));
        }
        if is_stranger || self.has_moved(settings, client) {
            fit.mismatches.push((Binding::Address, weighed(for_address)));
        }
        fit
    }

    /// Follows an admitted client, so that a change is reported once.
    ///
    /// The first user agent stays, or one change after another could make the owner a stranger.
    pub(crate) fn learn(&mut self, settings: &Settings, client: &Client) -> Kinship {
        let (kinship, mut networks) = (self.kinship(settings, client), self.networks());
        match kinship {
            Kinship::Same => self.bound.agent.clone_from(&client.agent),
            Kinship::Stranger if !self.fields.agents.contains(&client.mark()) => {
                push_bounded(&mut self.fields.agents, client.mark(), MAX_OTHER_AGENTS)
            }
            Kinship::Stranger | Kinship::OtherMode => {}
            Kinship::Helper => return kinship,
        }
        let bound = &mut self.bound;
        match client.address.filter(|_| !is_own_server(settings, networks, client)) {
            Some(IpAddr::V4(address)) => (bound.v4, bound.v6_is_latest) = (Some(address), false),
            Some(IpAddr::V6(address)) => (bound.v6, bound.v6_is_latest) = (Some(address), true),
            None => {}
        }
        if let Some(network) = comparable(networks, client) {
            if mem::take(&mut self.fields.descent.is_unplaced) {
                networks = Networks::default();
            }
            *networks.slot(network) = Some(network);
        }
        self.set_networks(networks);
        kinship
    }

    /// For a new secret. The known networks then last only until a request shows where that is.
    pub(crate) fn doubt_networks(&mut self) {
        self.fields.descent.is_unplaced = self.networks().iter().next().is_some();
    }

    pub(crate) fn can_place(&self, client: &Client) -> bool {
        comparable(self.networks(), client).is_some()
    }

    fn kinship(&self, settings: &Settings, client: &Client) -> Kinship {
        match Kinship::of(self.bound.agent.as_deref(), client.agent.as_deref(), client.only_reads) {
            Kinship::OtherMode | Kinship::Helper if settings.strict_user_agent => Kinship::Stranger,
            kinship => kinship,
        }
    }

    fn place(&self, settings: &Settings, client: &Client) -> Place {
        let mut known = self.networks();
        let Some(network) = comparable(known, client) else { return Place::Unknown };
        // The site's own server may have started the session, for a browser that now comes itself.
        let was_never_seen =
            !has_public(known) && !self.bound.agent.as_deref().is_some_and(Kinship::is_browser);
        match *known.slot(network) {
            Some(known) if known == network => Place::Same,
            Some(known) if known.has_client_of(network) => Place::Unknown,
            Some(known) if known.scope() == network.scope() => Place::Other,
            None if settings.learn_second_family => Place::Unknown,
            _ if was_never_seen || network.is_private() => Place::Unknown,
            _ => Place::Other,
        }
    }

    /// Whether the request's address is a mismatch by itself.
    fn has_moved(&self, settings: &Settings, client: &Client) -> bool {
        let mut known = self.networks();
        if is_own_server(settings, known, client) {
            return false;
        }
        match client.hint().filter(|_| settings.on_address_mismatch == OnMismatch::Report) {
            Some(hint) => known.slot(hint).is_some_and(|it| it != hint && !it.has_client_of(hint)),
            None => !self.bound.has_network_of(settings, client),
        }
    }

    /// The field is stored only where the addresses do not tell the same.
    fn networks(&self) -> Networks {
        self.fields.networks.unwrap_or_else(|| self.bound.public_networks())
    }

    fn set_networks(&mut self, networks: Networks) {
        self.fields.networks = Some(networks).filter(|it| *it != self.bound.public_networks());
    }
}

fn has_public(networks: Networks) -> bool {
    networks.iter().any(|network| !network.is_private())
}

/// The request's network, unless that reaches less far than the user's, as the site's own servers do.
fn comparable(known: Networks, client: &Client) -> Option<Network> {
    client.network.filter(|network| known.iter().all(|it| it.scope() <= network.scope()))
}

/// Whether a server, such as one that renders pages, asks for a user who is known to be elsewhere.
fn is_own_server(settings: &Settings, known: Networks, client: &Client) -> bool {
    settings.on_address_mismatch == OnMismatch::Report
        && comparable(known, client).is_none()
        && has_public(known)
}

impl Bound {
    pub(crate) fn latest_address(&self) -> Option<IpAddr> {
        if self.v6_is_latest { self.v6.map(IpAddr::V6) } else { self.v4.map(IpAddr::V4) }
    }

    fn public_networks(&self) -> Networks {
        let public = |address: IpAddr| Some(Network::of(address)).filter(|it| !it.is_private());
        let (v4, v6) = (self.v4.map(IpAddr::V4), self.v6.map(IpAddr::V6));
        Networks { v4: v4.and_then(public), v6: v6.and_then(public) }
    }

    fn has_network_of(&self, settings: &Settings, client: &Client) -> bool {
        let knows_any = self.latest_address().is_some();
        let Some(address) = client.address else { return !knows_any };
        let same_family = match address {
            IpAddr::V4(_) => self.v4.map(IpAddr::V4),
            IpAddr::V6(_) => self.v6.map(IpAddr::V6),
        };
        let may_learn =
            settings.learn_second_family || settings.on_address_mismatch == OnMismatch::Report;
        match same_family {
            Some(known) => Network::of(known) == Network::of(address),
            None => knows_any && may_learn,
        }
    }
}

impl Settings {
    /// Whoever asks for strict user agents wants the others refused.
    pub(crate) fn for_other_agent(&self) -> OnMismatch {
        match self.on_user_agent_mismatch {
            OnMismatch::Report if self.strict_user_agent => OnMismatch::Reject,
            action => action,
        }
    }
}
