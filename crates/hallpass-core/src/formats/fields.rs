//! The tagged fields that version 2 adds to a body.
//!
//! A reader must understand a field with an odd tag, or refuse the body. One with an even tag that
//! it does not know, it keeps as it is. So a new field needs no new version.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::time::Duration;

use crate::device_binding::key::DeviceBinding;
use crate::formats::clock::Timestamp;
use crate::formats::digest::Digest;
use crate::formats::names::Realm;
use crate::formats::series::{Derivation, Series};
use crate::formats::traces::{AgentMark, Descent, Networks};
use crate::formats::user::User;
use crate::formats::wire::{Reader, Writer};
use crate::identity::beside_field::Beside;
use crate::provider_logout::session::Provider;
use crate::roles::grants::Grants;
use crate::step_up::factors::Factors;

const REALM: u8 = 1;
const PENDING: u8 = 3;
const IMPERSONATED_PACKED: u8 = 5;
const LIFETIME: u8 = 7;
const ADOPTED: u8 = 9;
const PROVIDER: u8 = 11;
const DEVICE: u8 = 13;
const FACTORS: u8 = 14;
const SERIES: u8 = 15;
const BESIDE: u8 = 16;
const IMPERSONATED: u8 = 17;
const GIVEN_UP: u8 = 18;
const MARK: u8 = 20;
const DERIVATION: u8 = 22;
const DESCENT: u8 = 24;
const NETWORKS: u8 = 26;
const AGENTS: u8 = 28;
const NAME: u8 = 30;
const CHALLENGED: u8 = 32;
const BEARER: u8 = 34;
const GRANTS: u8 = 36;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fields {
    pub(crate) realm: Option<Realm>,
    /// Whether the login waits for a second factor.
    pub(crate) pending: bool,
    /// Whom the body's user is acting as.
    pub(crate) impersonated: Option<User>,
    /// Whether that impersonation was stored with its actor's data packed into one value.
    pub(crate) is_packed: bool,
    /// The idle and absolute limits that were chosen at login.
    pub(crate) lifetime: Option<(Duration, Duration)>,
    /// Whether the login was made in another library, at a time that nobody knows.
    pub(crate) adopted: bool,
    pub(crate) provider: Option<Provider>,
    pub(crate) device: Option<DeviceBinding>,
    pub(crate) factors: Factors,
    /// The user's pending login, which has left this session working.
    pub(crate) beside: Option<Box<Beside>>,
    pub(crate) series: Option<Series>,
    /// Whether its browser has let go of the cookie.
    pub(crate) given_up: bool,
    /// In a sealed record, by which a repeat of the request that sealed it is known.
    pub(crate) mark: Option<Digest>,
    pub(crate) derivation: Option<Box<Derivation>>,
    pub(crate) descent: Descent,
    /// `None` if they are those of the body's public addresses.
    pub(crate) networks: Option<Networks>,
    /// The user agents that the session has been used with, besides the body's.
    pub(crate) agents: Vec<AgentMark>,
    /// The start of a digest of the cookie's name, under which alone the session works.
    pub(crate) name: Option<[u8; 4]>,
    /// When the device's challenge was made, unless that was at its registration.
    pub(crate) challenged: Option<Timestamp>,
    /// Whether its token is a bearer's. Only listings go by this.
    pub(crate) is_bearer: bool,
    pub(crate) grants: Option<Box<Grants>>,
    /// What a later release wrote.
    unknown: Vec<(u8, Vec<u8>)>,
}

impl Fields {
    pub(crate) fn write(&self, out: &mut Writer) {
        write_tagged(out, &self.tagged());
    }

    /// Each field that is present, in the order of their tags.
    pub(crate) fn tagged(&self) -> Vec<(u8, Vec<u8>)> {
        let known = [
            (REALM, written(self.realm, |out, realm| out.raw(&realm.0))),
            (PENDING, self.pending.then(Vec::new)),
            (
                if self.is_packed { IMPERSONATED_PACKED } else { IMPERSONATED },
                written(self.impersonated.as_ref(), |out, user| user.write(out)),
            ),
            (
                LIFETIME,
                written(self.lifetime, |out, (idle, absolute)| {
                    out.duration(idle);
                    out.duration(absolute);
                }),
            ),
            (ADOPTED, self.adopted.then(Vec::new)),
            (
                PROVIDER,
                written(self.provider, |out, provider| {
                    out.raw(&provider.session);
                    out.time(provider.until);
                }),
            ),
            (DEVICE, written(self.device.as_ref(), |out, device| device.write(out))),
            (FACTORS, written(unless_default(&self.factors), |out, it| it.write(out))),
            (BESIDE, written(self.beside.as_ref(), |out, beside| beside.write(out))),
            (SERIES, written(self.series, |out, series| series.write(out))),
            (GIVEN_UP, self.given_up.then(Vec::new)),
            (MARK, self.mark.map(Vec::from)),
            (DERIVATION, written(self.derivation.as_ref(), |out, it| it.write(out))),
            (DESCENT, written(unless_default(&self.descent), |out, it| it.write(out))),
            (NETWORKS, written(self.networks, |out, networks| networks.write(out))),
            (
                AGENTS,
                written(unless_default(&self.agents), |out, it| {
                    out.list(it, |out, it| out.raw(it))
                }),
            ),
            (NAME, self.name.map(Vec::from)),
            (CHALLENGED, written(self.challenged, Writer::time)),
            (BEARER, self.is_bearer.then(Vec::new)),
            (GRANTS, written(self.grants.as_ref(), |out, grants| grants.write(out))),
        ];
        let mut fields = self.unknown.clone();
        fields.extend(known.into_iter().filter_map(|(tag, value)| Some((tag, value?))));
        fields.sort();
        fields
    }

    pub(crate) fn epoch(&self) -> Option<Digest> {
        self.series?.epoch
    }

    /// Whether each unknown field may be ignored.
    pub(crate) fn are_understood(&self) -> bool {
        self.unknown.iter().all(|(tag, _)| tag.is_multiple_of(2))
    }

    pub(crate) fn read(input: &mut Reader<'_>) -> Option<Self> {
        let (mut fields, mut previous) = (Self::default(), None);
        for _ in 0..input.u8().filter(|count| *count > 0)? {
            let tag = input.u8().filter(|tag| previous < Some(*tag))?;
            let mut value = Reader(input.bytes()?);
            match tag {
                REALM => fields.realm = Some(Realm(value.array()?)),
                PENDING => fields.pending = true,
                IMPERSONATED | IMPERSONATED_PACKED => {
                    fields.impersonated = Some(User::read(&mut value)?);
                    fields.is_packed = tag == IMPERSONATED_PACKED;
                }
                LIFETIME => fields.lifetime = Some((value.duration()?, value.duration()?)),
                ADOPTED => fields.adopted = true,
                PROVIDER => {
                    fields.provider =
                        Some(Provider { session: value.array()?, until: value.time()? })
                }
                DEVICE => fields.device = Some(DeviceBinding::read(&mut value)?),
                FACTORS => fields.factors = Factors::read(&mut value)?,
                BESIDE => fields.beside = Some(Beside::read(&mut value)?.into()),
                SERIES => fields.series = Some(Series::read(&mut value)?),
                GIVEN_UP => fields.given_up = true,
                MARK => fields.mark = Some(value.array()?),
                DERIVATION => fields.derivation = Some(Derivation::read(&mut value)?.into()),
                DESCENT => fields.descent = Descent::read(&mut value)?,
                NETWORKS => fields.networks = Some(Networks::read(&mut value)?),
                AGENTS => fields.agents = value.list(Reader::array)?,
                NAME => fields.name = Some(value.array()?),
                CHALLENGED => fields.challenged = Some(value.time()?),
                BEARER => fields.is_bearer = true,
                GRANTS => fields.grants = Some(Grants::read(&mut value)?.into()),
                _ => fields.unknown.push((tag, value.rest().into())),
            }
            value.0.is_empty().then_some(())?;
            previous = Some(tag);
        }
        Some(fields)
    }
}

pub(crate) fn write_tagged(out: &mut Writer, fields: &[(u8, Vec<u8>)]) {
    out.list(fields, |out, (tag, value)| {
        out.raw(&[*tag]);
        out.bytes(value);
    });
}

fn unless_default<T: Default + PartialEq>(value: &T) -> Option<&T> {
    (*value != T::default()).then_some(value)
}

fn written<T>(value: Option<T>, write: impl FnOnce(&mut Writer, T)) -> Option<Vec<u8>> {
    let mut out = Writer(Vec::new());
    write(&mut out, value?);
    Some(out.0)
}
