//! Talking to the identity provider. Nothing here knows of sessions.

use std::collections::HashMap;
use std::time::{Duration, SystemTime};

use openidconnect::core::{
    CoreAuthPrompt, CoreAuthenticationFlow, CoreErrorResponseType, CoreGenderClaim,
    CoreJweContentEncryptionAlgorithm, CoreJwsSigningAlgorithm, CoreTokenResponse,
    CoreUserInfoClaims,
};
use openidconnect::{
    AccessToken, AdditionalClaims, AuthorizationCode, ClaimsVerificationError, ClientId,
    ClientSecret, CsrfToken, IdToken, IssuerUrl, Nonce, NonceVerifier, OAuth2TokenResponse as _,
    PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, RefreshToken, RequestTokenError, Scope,
    StandardErrorResponse, SubjectIdentifier, TokenResponse as _,
};
use serde::{Deserialize, Serialize};

use crate::discovery::{Discovery, Published, Registration};

/// A key that the provider has withdrawn is trusted for no longer than this.
const KEYS_LAST: Duration = Duration::from_mins(10);

pub type Fault = Box<dyn std::error::Error + Send + Sync>;

pub const LOGOUT_EVENT: &str = "http://schemas.openid.net/event/backchannel-logout";

/// An ID token or a logout token.
pub type Jwt =
    IdToken<Extra, CoreGenderClaim, CoreJweContentEncryptionAlgorithm, CoreJwsSigningAlgorithm>;

pub struct Provider(Discovery);

/// What the session keeps while the browser is at the provider.
#[derive(Serialize, Deserialize)]
pub struct Attempt {
    nonce: Nonce,
    verifier: PkceCodeVerifier,
}

#[derive(Serialize, Deserialize)]
pub struct Tokens {
    subject: SubjectIdentifier,
    access: AccessToken,
    refresh: Option<RefreshToken>,
    expires: SystemTime,
}

/// Whom a verified token is about.
pub struct Identity {
    pub issuer: String,
    subject: SubjectIdentifier,
    pub sid: Option<String>,
}

/// The claims that the `openidconnect` crate does not read.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Extra {
    sid: Option<String>,
    #[serde(default)]
    events: HashMap<String, serde_json::Value>,
}

impl AdditionalClaims for Extra {}

impl Identity {
    /// A subject is unique only within its issuer, whose URL cannot contain a `#`.
    pub fn user_id(&self) -> String {
        format!("{}#{}", self.issuer, *self.subject)
    }
}

impl Tokens {
    /// A little early, so that the token does not expire on its way to the API.
    pub fn are_stale(&self) -> bool {
        self.expires < SystemTime::now() + Duration::from_secs(30)
    }

    fn new(
        subject: SubjectIdentifier,
        response: &CoreTokenResponse,
        earlier: Option<RefreshToken>,
    ) -> Self {
        let lasts = response.expires_in().unwrap_or(Duration::MAX).min(Duration::from_hours(1));
        Self {
            subject,
            access: response.access_token().clone(),
            refresh: response.refresh_token().cloned().or(earlier),
            expires: SystemTime::now() + lasts,
        }
    }
}

impl Provider {
    pub async fn discover(
        issuer: String,
        id: String,
        secret: String,
        back: &str,
    ) -> Result<Self, Fault> {
        let (issuer, redirect) = (IssuerUrl::new(issuer)?, RedirectUrl::new(back.into())?);
        let (id, secret) = (ClientId::new(id), ClientSecret::new(secret));
        Discovery::start(Registration { issuer, id, secret, redirect }).await.map(Self)
    }

    /// The URL to send the browser to, and the `state` that it will come back with.
    pub fn start(&self) -> (String, String, Attempt) {
        let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
        let (published, flow) = (self.0.latest(), CoreAuthenticationFlow::AuthorizationCode);
        let mut request =
            published.client.authorize_url(flow, CsrfToken::new_random, Nonce::new_random);
        if published.has_offline_access {
            // Without both, a provider need not give a refresh token.
            request = request.add_scope(Scope::new("offline_access".into()));
            request = request.add_prompt(CoreAuthPrompt::Consent);
        }
        let (url, state, nonce) =
            request.add_scope(Scope::new("email".into())).set_pkce_challenge(challenge).url();
        (url.into(), state.into_secret(), Attempt { nonce, verifier })
    }

    /// `None` if the code is spent, or too old.
    pub async fn finish(
        &self,
        attempt: Attempt,
        code: String,
    ) -> Result<Option<(Identity, Tokens)>, Fault> {
        let published = self.0.latest();
        let request = published.client.exchange_code(AuthorizationCode::new(code))?;
        let answer = request.set_pkce_verifier(attempt.verifier).request_async(&self.0.http).await;
        let Some(response) = granted(answer)? else { return Ok(None) };
        let id_token = response.id_token().ok_or("there is no ID token")?.to_string().parse()?;
        let (who, _) = self.verify(&id_token, &attempt.nonce).await??;
        let tokens = Tokens::new(who.subject.clone(), &response, None);
        Ok(Some((who, tokens)))
    }

    /// `None` if only a new login can get tokens.
    pub async fn refresh(&self, old: Option<Tokens>) -> Result<Option<Tokens>, Fault> {
        let Some(Tokens { subject, refresh: Some(token), .. }) = old else { return Ok(None) };
        let published = self.0.latest();
        let request = published.client.exchange_refresh_token(&token)?;
        let response = granted(request.request_async(&self.0.http).await)?;
        Ok(response.map(|response| Tokens::new(subject, &response, Some(token))))
    }

    pub async fn email(&self, tokens: Tokens) -> Result<String, Fault> {
        let published = self.0.latest();
        let request = published.client.user_info(tokens.access, Some(tokens.subject))?;
        let claims: CoreUserInfoClaims = request.request_async(&self.0.http).await?;
        Ok(claims.email().ok_or("there is no address")?.to_string())
    }

    /// `None` for anything but a genuine logout token.
    pub async fn verify_logout(&self, token: &str) -> Result<Option<Identity>, Fault> {
        let Ok(token) = token.parse() else { return Ok(None) };
        // The missing nonce and the event keep an ID token from passing for one.
        let no_nonce =
            |nonce: Option<&Nonce>| nonce.map_or(Ok(()), |_| Err("it has a nonce".into()));
        let verified = self.verify(&token, no_nonce).await?.ok();
        Ok(verified.filter(|(_, extra)| extra.events.contains_key(LOGOUT_EVENT)).map(|it| it.0))
    }

    /// Checks the signature, the issuer, the audience and the expiry.
    async fn verify(
        &self,
        token: &Jwt,
        nonce: impl NonceVerifier + Copy,
    ) -> Result<Result<(Identity, Extra), ClaimsVerificationError>, Fault> {
        let check = |published: &Published| {
            let verifier = published.client.id_token_verifier().allow_all_jose_types();
            let claims = token.claims(&verifier, nonce)?;
            let (issuer, subject) = (claims.issuer().to_string(), claims.subject().clone());
            let extra = claims.additional_claims().clone();
            Ok((Identity { issuer, subject, sid: extra.sid.clone() }, extra))
        };
        let latest = self.0.latest();
        let verdict = check(&latest);
        let may_be_rotated =
            matches!(verdict, Err(ClaimsVerificationError::SignatureVerification(_)));
        if may_be_rotated || latest.asked.elapsed() > KEYS_LAST {
            return Ok(check(&*self.0.current().await?));
        }
        Ok(verdict)
    }
}

/// `None` for `invalid_grant`, which no retry can mend.
fn granted<E: std::error::Error + Send + Sync + 'static>(
    answer: Result<
        CoreTokenResponse,
        RequestTokenError<E, StandardErrorResponse<CoreErrorResponseType>>,
    >,
) -> Result<Option<CoreTokenResponse>, Fault> {
    match answer {
        Err(RequestTokenError::ServerResponse(refusal))
            if *refusal.error() == CoreErrorResponseType::InvalidGrant =>
        {
            Ok(None)
        }
        answer => Ok(Some(answer?)),
    }
}
