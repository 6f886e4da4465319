//! What one seed draws: features, settings and faults.

use std::net::Ipv4Addr;
use std::ops::RangeInclusive;
use std::time::Duration;

use hallpass::{
    Encryption, EncryptionKey, Lifetime, OnMismatch, OnReuse, Settings, SiteData, WhenFull,
};

use crate::dice::{Dice, MILLI, MINUTE, SECOND};

pub(crate) const USERS: [&str; 3] = ["alice@example", "bob@example", "carol@example"];
pub(crate) const PROXY: Ipv4Addr = Ipv4Addr::new(10, 0, 0, 1);
pub(crate) const HOSTS: [&str; 2] = ["acme.example", "bolt.example"];

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) cap: usize,
    pub(crate) rejects: bool,
    pub(crate) lifetime: Lifetime,
    pub(crate) settling: Duration,
    pub(crate) renew_every: Option<Duration>,
    pub(crate) revokes_on_theft: bool,
    pub(crate) refuses_other_agents: bool,
    pub(crate) proxy: Proxy,
    pub(crate) counts_every_request: bool,
    pub(crate) binds_devices: bool,
    pub(crate) remembers_browsers: bool,
    pub(crate) puts_touches_off: bool,
    pub(crate) names_providers: bool,
    pub(crate) has_second_factor: bool,
    /// Whether a service worker passes every request on, and the site's pages send a `Referer`.
    pub(crate) has_worker: bool,
    pub(crate) sends_referrer: bool,
    pub(crate) is_strict_about_pages: bool,
    pub(crate) realms: Realms,
    /// The stages of encryption that the servers go through.
    pub(crate) stages: RangeInclusive<Stage>,
    pub(crate) has_index_key: bool,
    pub(crate) old_library: Option<OldLibrary>,
    /// How far the second server's clock is ahead.
    pub(crate) skew: Duration,
    pub(crate) latency: Duration,
    /// The chances that a store call goes wrong, and that a response is lost, in percent.
    pub(crate) store_faults: usize,
    pub(crate) lost_responses: usize,
    pub(crate) store_sweeps: bool,
    pub(crate) lists_in_two_steps: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Realms {
    None,
    Fixed,
    ByHost,
}

/// What stands between the browsers and the servers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Proxy {
    None,
    Trusted,
    Unlisted,
    /// Unlisted too, and with a public address.
    Public,
    /// It does not name the client.
    Silent,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct OldLibrary {
    pub(crate) can_delete: bool,
}

/// The deploys of the manual, from no keys to a second key alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    NoKeys,
    Standby,
    AcceptPlain,
    OldKey,
    NewKeyLast,
    NewKeyFirst,
    NewKey,
}

const STAGES: [Stage; 7] = [
    Stage::NoKeys,
    Stage::Standby,
    Stage::AcceptPlain,
    Stage::OldKey,
    Stage::NewKeyLast,
    Stage::NewKeyFirst,
    Stage::NewKey,
];

impl Stage {
    pub(crate) fn next(self) -> Self {
        *STAGES.get(self as usize + 1).unwrap_or(&self)
    }
}

impl Plan {
    pub(crate) fn draw(dice: &mut Dice) -> Self {
        let (first, last) = match dice.below(4) {
            0 => (Stage::NoKeys, Stage::NoKeys),
            1 => (Stage::OldKey, Stage::OldKey),
            _ => (dice.pick(&STAGES[..5]), Stage::NewKey),
        };
        let sends_referrer = dice.percent(70);
        Self {
            cap: dice.pick(&[1, 1, 2, 3, 100]),
            rejects: dice.percent(50),
            lifetime: dice.pick(
                &[(30, 480), (12, 40)]
                    .map(|(idle, absolute)| Lifetime::new(idle * MINUTE, absolute * MINUTE)),
            ),
            settling: dice.pick(&[10, 10, 4]) * SECOND,
            renew_every: dice.pick(&[None, Some(MINUTE), Some(15 * MINUTE)]),
            revokes_on_theft: dice.percent(50),
            refuses_other_agents: dice.percent(30),
            proxy: dice.pick(&[
                Proxy::None,
                Proxy::Trusted,
                Proxy::Unlisted,
                Proxy::Public,
                Proxy::Silent,
            ]),
            counts_every_request: dice.percent(20),
            binds_devices: dice.percent(40),
            puts_touches_off: dice.percent(50),
            names_providers: dice.percent(50),
            has_second_factor: dice.percent(50),
            has_worker: dice.percent(40),
            sends_referrer,
            is_strict_about_pages: sends_referrer && dice.percent(40),
            realms: dice.pick(&[Realms::None, Realms::None, Realms::Fixed, Realms::ByHost]),
            stages: first..=last,
            has_index_key: first >= Stage::OldKey && dice.percent(50),
            old_library: dice.percent(50).then(|| OldLibrary { can_delete: dice.percent(70) }),
            skew: dice.pick(&[0, 0, 200, 900]) * MILLI,
            latency: dice.pick(&[0, 2, 20]) * MILLI,
            store_faults: dice.pick(&[0, 0, 2, 8]),
            lost_responses: dice.pick(&[0, 5, 20]),
            store_sweeps: dice.percent(60),
            lists_in_two_steps: dice.percent(50),
            remembers_browsers: dice.percent(40),
        }
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        (settings.signed_in, settings.anonymous) = (self.lifetime, self.lifetime);
        (settings.settling, settings.renew_every) = (self.settling, self.renew_every);
        settings.max_sessions = self.cap as u32;
        settings.when_full = if self.rejects { WhenFull::Reject } else { WhenFull::Evict };
        (settings.on_reuse, settings.on_user_agent_mismatch) = match self.revokes_on_theft {
            true => (OnReuse::Revoke, OnMismatch::Revoke),
            false => (OnReuse::Reject, OnMismatch::Reject),
        };
        if !self.refuses_other_agents {
            settings.on_user_agent_mismatch = OnMismatch::Report;
        }
        settings.trusted_proxies.extend((self.proxy == Proxy::Trusted).then(|| PROXY.to_string()));
        settings.count_every_request = self.counts_every_request;
        settings.bind_device = self.binds_devices;
        settings.remember_browsers = self.remembers_browsers;
        settings.strict_cross_site = self.is_strict_about_pages;
        settings.clear_on_logout = vec![SiteData::Storage];
        settings.realm = (self.realms == Realms::Fixed).then(|| "shop".into());
        settings
    }

    pub(crate) fn realm_of(&self, host: &str) -> Option<String> {
        if self.realms == Realms::ByHost { Some(host.into()) } else { self.settings().realm }
    }

    pub(crate) fn encryption(&self, stage: Stage) -> Option<Encryption> {
        Some(match stage {
            Stage::NoKeys => return None,
            Stage::Standby => self.keys(&[1]).standby(),
            Stage::AcceptPlain => self.keys(&[1]).accept_plain(),
            Stage::OldKey => self.keys(&[1]),
            Stage::NewKeyLast => self.keys(&[1, 2]),
            Stage::NewKeyFirst => self.keys(&[2, 1]),
            Stage::NewKey => self.keys(&[2]),
        })
    }

    /// Keys that read whatever any stage has written.
    pub(crate) fn all_keys(&self) -> Encryption {
        if self.has_index_key { self.keys(&[1, 2]) } else { self.keys(&[1, 2]).accept_plain() }
    }

    fn keys(&self, bytes: &[u8]) -> Encryption {
        let keys = Encryption::new(bytes.iter().map(|byte| EncryptionKey::new([*byte; 32])));
        if self.has_index_key { keys.index_key(EncryptionKey::new([9; 32])) } else { keys }
    }
}
