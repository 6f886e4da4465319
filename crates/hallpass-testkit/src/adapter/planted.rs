//! A login whose body the suite rewrites, to show what no honest request would.

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use serde_json::Value;
use sha2::{Digest as _, Sha256};

use super::site::Skip;
use super::{Site, user};
use crate::report::Fault;

const NAME: &str = "__Host-session=";

pub(super) struct Planted {
    pub(super) cookie: String,
    pub(super) handle: String,
}

/// A body in the pieces that cases change.
pub(super) struct Body {
    pub(super) version: u8,
    pub(super) started: u64,
    /// The retired ones, the current one and the offered ones: a generation, and since when.
    pub(super) secrets: [Vec<(u32, u64)>; 3],
    /// It is every secret's, since a verifier does not depend on the generation.
    verifier: Vec<u8>,
    pub(super) user: Vec<u8>,
    pub(super) client: Vec<u8>,
    links: Vec<u8>,
    pub(super) fields: Vec<(u8, Vec<u8>)>,
    pub(super) trailing: Vec<u8>,
    pub(super) is_damaged: bool,
}

pub(super) type Edit = fn(&mut Body);

impl Planted {
    /// A new user's login, as it was issued.
    pub(super) async fn login(site: &Site) -> Result<Self, Fault> {
        let cookie = site.login(&user()).await?;
        let listing: Value = serde_json::from_str(&site.text(&cookie, "GET /sessions").await?)?;
        let handle = listing[0]["handle"].as_str().ok_or("GET /sessions shows no handle")?.into();
        Ok(Self { cookie, handle })
    }

    pub(super) async fn new(site: &Site, edit: Edit) -> Result<Self, Fault> {
        let planted = Self::login(site).await?;
        let mut body = planted.body(site).await?;
        edit(&mut body);
        planted.set_bytes(site, &body.encode()).await.map(|()| planted)
    }

    /// `null` if the record is gone.
    pub(super) async fn record(&self, site: &Site) -> Result<Value, Fault> {
        let shown = site.control(site.issuer(), format!("record?handle={}", self.handle)).await?;
        Ok(serde_json::from_str(&shown)?)
    }

    pub(super) async fn bytes(&self, site: &Site) -> Result<Vec<u8>, Fault> {
        Ok(hex::decode(self.record(site).await?["body"].as_str().ok_or("the record is gone")?)?)
    }

    pub(super) async fn set_bytes(&self, site: &Site, body: &[u8]) -> Result<(), Fault> {
        let target =
            |body: &[u8]| format!("record?handle={}&body={}", self.handle, hex::encode(body));
        // A body that seems to be a later release's would rightly fail a revocation of everyone.
        site.afterwards(site.issuer(), target(&self.bytes(site).await?));
        site.control(site.issuer(), target(body)).await.map(drop)
    }

    pub(super) async fn body(&self, site: &Site) -> Result<Body, Fault> {
        match &self.bytes(site).await?[..] {
            [0xe1, ..] => Err(Skip::Untested("it needs a store that is not encrypted").into()),
            bytes => Ok(Body::decode(bytes).ok_or("the stored body does not decode")?),
        }
    }

    /// The cookie with another generation.
    pub(super) fn of_generation(&self, generation: u32) -> Result<String, Fault> {
        altered(&self.cookie, 20, &generation.to_be_bytes())
    }
}

pub(super) fn base64(bytes: &[u8]) -> String {
    BASE64.encode(bytes)
}

/// The specification's `H`.
pub(super) fn digest(label: &str, parts: &[&[u8]]) -> [u8; 16] {
    let hash = Sha256::digest([format!("hallpass/{label}\0").as_bytes(), &parts.concat()].concat());
    std::array::from_fn(|n| hash[n])
}

pub(super) fn token(cookie: &str) -> Result<[u8; 48], Fault> {
    let bytes = BASE64.decode(cookie.strip_prefix(NAME).unwrap_or_default())?;
    Ok(bytes.try_into().map_err(|_| "the token does not have 48 bytes")?)
}

/// The cookie with other bytes from `offset` on in its token.
pub(super) fn altered(cookie: &str, offset: usize, bytes: &[u8]) -> Result<String, Fault> {
    let mut token = token(cookie)?;
    token.iter_mut().skip(offset).zip(bytes).for_each(|(to, from)| *to = *from);
    Ok(format!("{NAME}{}", base64(&token)))
}

/// The cookie with its series, and another secret.
pub(super) fn forged(cookie: &str) -> Result<String, Fault> {
    altered(cookie, 24, &[0; 24])
}

/// What is left of a body.
struct Rest<'a>(&'a [u8]);

impl<'a> Rest<'a> {
    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    fn number(&mut self, length: usize) -> Option<u64> {
        Some(self.take(length)?.iter().fold(0, |sum, byte| sum << 8 | u64::from(*byte)))
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.number(2)?;
        self.take(length as usize)
    }

    /// A list, or an option, which is written as a list of one at most.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number(1)?).map(|_| item(self)).collect()
    }

    /// The bytes that `read` passes over.
    fn piece<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<Vec<u8>> {
        let before = self.0;
        read(self)?;
        Some(before[..before.len() - self.0.len()].into())
    }
}

impl Body {
    /// That of a login which is not sealed.
    fn decode(bytes: &[u8]) -> Option<Self> {
        let (rest, mut verifier) = (&mut Rest(bytes), Vec::new());
        let (version, started) = (rest.number(1)? as u8, rest.number(8)?);
        let mut secret = |rest: &mut Rest<'_>| {
            let generation = rest.number(4)? as u32;
            verifier = rest.take(16)?.into();
            Some((generation, rest.number(8)?))
        };
        let secrets = [rest.list(&mut secret)?, vec![secret(rest)?], rest.list(&mut secret)?];
        // The ignored offers, and the flag of the user.
        rest.take(2)?;
        let user = rest.piece(|it| Some((it.bytes()?, it.list(Rest::bytes)?, it.take(1)?)))?;
        let client = rest.piece(|it| {
            it.list(Rest::bytes)?;
            Some((it.list(|it| it.take(4))?, it.list(|it| it.take(16))?, it.take(1)?))
        })?;
        let links = rest.piece(|it| Some((it.list(|it| it.take(18))?, it.take(1)?)))?;
        let field = |it: &mut Rest<'_>| Some((it.number(1)? as u8, it.bytes()?.to_vec()));
        let fields = if version == 2 { rest.list(field)? } else { Vec::new() };
        let (trailing, is_damaged) = (Vec::new(), false);
        Some(Self {
            version,
            started,
            secrets,
            verifier,
            user,
            client,
            links,
            fields,
            trailing,
            is_damaged,
        })
    }

    fn encode(mut self) -> Vec<u8> {
        let version = if self.fields.is_empty() { self.version } else { self.version.max(2) };
        let mut out = [&[version][..], &self.started.to_be_bytes()].concat();
        for (place, list) in self.secrets.iter().enumerate() {
            out.extend((place != 1).then_some(list.len() as u8));
            for (generation, since) in list {
                out.extend(
                    [&generation.to_be_bytes()[..], &self.verifier, &since.to_be_bytes()].concat(),
                );
            }
        }
        out.extend([&[0, 1][..], &self.user, &self.client, &self.links].concat());
        out.extend((!self.fields.is_empty()).then_some(self.fields.len() as u8));
        self.fields.sort();
        for (tag, value) in &self.fields {
            out.extend([&[*tag][..], &(value.len() as u16).to_be_bytes(), value].concat());
        }
        out.extend(self.trailing);
        let mut sum = digest("body", &[&out]);
        sum[0] ^= u8::from(self.is_damaged);
        [&out, &sum[..4]].concat()
    }
}
