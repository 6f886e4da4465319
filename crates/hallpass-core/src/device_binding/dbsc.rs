//! Device Bound Session Credentials on the wire: the two endpoints, and what they answer.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::device_binding::key::{Challenge, DeviceProof};
use crate::error::{Answer, Error};
use crate::formats::digest::digest;
use crate::formats::wire::to_text;
use crate::http::cookie::Cookie;
use crate::http::facts::Facts;
use crate::settings::checks::refuse;
use crate::settings::choices::Settings;

/// A registration's JWT takes about 400 bytes.
const MAX_JWT_BYTES: usize = 2048;

/// A request that the browser sent to one of the endpoints.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DeviceCall {
    pub(crate) registers: bool,
    pub(crate) jwt: Option<Vec<u8>>,
    /// What the browser calls its key. It is the same for every login, so that a second one
    /// replaces that.
    id: String,
}

/// What the response says about binding the session to its device.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DeviceReply {
    Invitation(Challenge),
    /// In place of the app's response, and perhaps with a new proof.
    Answer(Answer, Option<DeviceProof>),
}

/// Who started a request.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Initiator {
    /// A page of this origin, the user, or a client that does not say.
    #[default]
    Own,
    /// Another origin, for whose requests a browser fetches no proof. `link` is a safe navigation.
    Foreign { cross_site: bool, link: bool },
}

impl Initiator {
    pub(crate) fn of(facts: &Facts<'_>) -> Self {
        match facts.fetch_site {
            Some(site @ (b"cross-site" | b"same-site")) => Self::Foreign {
                cross_site: site == b"cross-site",
                link: facts.has_safe_method() && facts.is_navigation(),
            },
            _ => Self::Own,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct DeviceRules {
    /// What the endpoints' paths start with, as the app sees them and as the browser does.
    inner: String,
    public: String,
    cookie_name: String,
    /// What a grant says besides the id.
    instructions: String,
}

impl DeviceRules {
    pub(crate) fn new(settings: &Settings, cookie: &Cookie) -> Result<Option<Self>, Error> {
        let Some(proof) = &cookie.proof_name else { return Ok(None) };
        let (base, chosen) = (&settings.base_path, &settings.cookie);
        // The endpoints must lie where the cookies are sent.
        let under =
            chosen.path.trim_end_matches('/').strip_prefix(base.as_str()).unwrap_or_default();
        let (inner, public) = (format!("{under}/.hallpass/"), format!("{base}{under}/.hallpass/"));
        let faults = [
            (!cfg!(feature = "device-binding"), "needs the adapter's `device-binding` feature"),
            (chosen.insecure_http_for_development, "needs HTTPS"),
            (chosen.domain.is_some(), "needs a cookie without `domain`: a key serves one host"),
            (chosen.partitioned, "needs a cookie that is not `partitioned`"),
            (
                [base, &chosen.path].iter().any(|path| path.contains(['"', '\\'])),
                "needs paths without quotes or backslashes",
            ),
        ];
        if let Some((_, reason)) = faults.iter().find(|(faulty, _)| *faulty) {
            return Err(refuse("bind_device", reason));
        }
        let Cookie { name, attributes, .. } = cookie;
        let credential =
            format!(r#"{{"type":"cookie","name":"{proof}","attributes":"{attributes}"}}"#);
        let rest = format!(r#""scope":{{"include_site":false}},"credentials":[{credential}]"#);
        let instructions = format!(r#""refresh_url":"{public}refresh",{rest}"#);
        Ok(Some(Self { inner, public, cookie_name: name.clone(), instructions }))
    }

    pub(crate) fn call(&self, facts: &Facts<'_>) -> Option<Box<DeviceCall>> {
        let registers = match (facts.method, facts.path.strip_prefix(&self.inner)?) {
            ("POST", "register") => true,
            ("POST", "refresh") => false,
            _ => return None,
        };
        let jwt = facts.signed_challenge.map(|jwt| jwt.get(..MAX_JWT_BYTES).unwrap_or(jwt).into());
        // A browser keeps one key of each id for a whole registrable domain, so the id names the host.
        let (name, host) = (&self.cookie_name, facts.public_host().to_ascii_lowercase());
        let mut named = facts.device_session.unwrap_or_default().split(|byte| *byte == b'"');
        let id = match !registers && named.any(|id| id == name.as_bytes()) {
            true => name.clone(),
            false => format!("{name}.{}", to_text(&digest("hallpass/host", &[&host]))),
        };
        Some(Box::new(DeviceCall { registers, jwt, id }))
    }

    /// Whether the key was stored under the cookie's name alone, which no later login replaces.
    pub(crate) fn has_no_host(&self, call: &DeviceCall) -> bool {
        call.id == self.cookie_name
    }

    pub(crate) fn invitation(&self, challenge: &Challenge) -> (&'static str, String) {
        let (public, challenge) = (&self.public, to_text(challenge));
        (
            "secure-session-registration",
            format!(r#"(ES256);path="{public}register";challenge="{challenge}""#),
        )
    }

    /// It names the next challenge too, which saves the next refresh a round trip.
    pub(crate) fn granted(&self, call: &DeviceCall, next: &Challenge) -> Answer {
        let body = format!(r#"{{"session_identifier":"{}",{}}}"#, call.id, self.instructions);
        let mut answer = Answer::new(200, "application/json", &body);
        answer.headers.push(call.challenge(next));
        answer
    }
}

impl DeviceCall {
    pub(crate) fn sign_this(&self, challenge: &Challenge) -> Answer {
        let mut answer = Answer::new(403, TEXT, "sign the challenge\n");
        answer.headers.push(self.challenge(challenge));
        answer
    }

    /// Has the browser forget its key.
    pub(crate) fn over(&self) -> Answer {
        let body = format!(r#"{{"session_identifier":"{}","continue":false}}"#, self.id);
        Answer::new(200, "application/json", &body)
    }

    fn challenge(&self, challenge: &Challenge) -> (&'static str, String) {
        ("secure-session-challenge", format!(r#""{}";id="{}""#, to_text(challenge), self.id))
    }
}

const TEXT: &str = "text/plain; charset=utf-8";

impl Answer {
    /// The only failure after which a browser keeps its key.
    pub(crate) fn later() -> Self {
        let mut answer = Self::new(503, TEXT, "try again in a moment\n");
        answer.headers.push(("retry-after", "1".into()));
        answer
    }

    pub(crate) fn not_accepted() -> Self {
        Self::new(400, TEXT, "the signature is not accepted\n")
    }

    /// A page that asks for itself again. A browser fetches a new proof for that request, as it
    /// would not for the link from another site.
    pub(crate) fn bounce() -> Self {
        let page = "<!doctype html><title>One moment</title><a href=\"\">Continue</a>\n";
        let mut answer = Self::new(401, "text/html; charset=utf-8", page);
        answer.headers.push(("refresh", "0".into()));
        answer
    }
}
