//! The provider's endpoints and signing keys, which it may change at any time.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use openidconnect::core::{CoreClient, CoreProviderMetadata};
use openidconnect::{
    ClientId, ClientSecret, EndpointMaybeSet, EndpointNotSet, EndpointSet, IssuerUrl, RedirectUrl,
    reqwest,
};
use tokio::time::{Instant, sleep_until};

use crate::provider::Fault;

/// Anyone can send a token with an unknown key, so the provider is asked at most this often.
const PAUSE: Duration = Duration::from_secs(1);

/// How the app is registered at the provider.
pub struct Registration {
    pub issuer: IssuerUrl,
    pub id: ClientId,
    pub secret: ClientSecret,
    pub redirect: RedirectUrl,
}

pub struct Discovery {
    pub http: reqwest::Client,
    registration: Registration,
    latest: Mutex<Arc<Published>>,
    last_asked: tokio::sync::Mutex<Instant>,
}

/// What the provider had published when it was `asked`.
pub struct Published {
    pub asked: Instant,
    pub has_offline_access: bool,
    pub client: CoreClient<
        EndpointSet,
        EndpointNotSet,
        EndpointNotSet,
        EndpointNotSet,
        EndpointMaybeSet,
        EndpointMaybeSet,
    >,
}

impl Discovery {
    pub async fn start(registration: Registration) -> Result<Self, Fault> {
        let http = reqwest::Client::builder().redirect(reqwest::redirect::Policy::none());
        let http = http.timeout(Duration::from_secs(10)).build()?;
        let first = fetch(&registration, &http).await?;
        Ok(Self { http, registration, last_asked: first.asked.into(), latest: Mutex::new(first) })
    }

    pub fn latest(&self) -> Arc<Published> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// What the provider publishes now. Callers that wait together share one request.
    pub async fn current(&self) -> Result<Arc<Published>, Fault> {
        let now = Instant::now();
        let mut last_asked = self.last_asked.lock().await;
        if *last_asked < now {
            sleep_until(*last_asked + PAUSE).await;
            *last_asked = Instant::now();
            let fetched = fetch(&self.registration, &self.http).await?;
            *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = fetched;
        }
        let fresh = Some(self.latest()).filter(|latest| latest.asked >= now);
        Ok(fresh.ok_or("its keys could not be fetched")?)
    }
}

async fn fetch(app: &Registration, http: &reqwest::Client) -> Result<Arc<Published>, Fault> {
    let asked = Instant::now();
    let metadata = CoreProviderMetadata::discover_async(app.issuer.clone(), http).await?;
    let scopes = metadata.scopes_supported();
    let has_offline_access = scopes.is_none_or(|all| all.iter().any(|it| **it == "offline_access"));
    let client =
        CoreClient::from_provider_metadata(metadata, app.id.clone(), Some(app.secret.clone()))
            .set_redirect_uri(app.redirect.clone());
    Ok(Arc::new(Published { asked, has_offline_access, client }))
}
