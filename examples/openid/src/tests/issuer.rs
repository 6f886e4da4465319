//! An identity provider that signs Alice in at once, and accepts each refresh token a single time.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, UNIX_EPOCH};

use axum::extract::{Form, Query, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::Redirect;
use axum::routing::{get, post};
use axum::{Json, Router};
use ed25519_dalek::SigningKey;
use ed25519_dalek::pkcs8::EncodePrivateKey as _;
use openidconnect::core::{CoreEdDsaPrivateSigningKey, CoreJwsSigningAlgorithm};
use openidconnect::{JsonWebKeyId, PkceCodeChallenge, PkceCodeVerifier, PrivateSigningKey as _};
use serde_json::{Value, json};

use crate::provider::Jwt;

type Fields = HashMap<String, String>;
type Answer = Result<Json<Value>, (StatusCode, Json<Value>)>;

pub struct Issuer {
    pub url: String,
    /// The query of each login. Its place is its code and its `sid`.
    logins: Mutex<Vec<Fields>>,
    /// Each refresh token that was presented.
    pub refreshes: Mutex<Vec<String>>,
    /// The seed of its key, and how often that was fetched.
    pub key: Mutex<(u8, usize)>,
    /// Whom the user-info endpoint answers about.
    pub subject: Mutex<&'static str>,
}

fn key(seed: u8) -> CoreEdDsaPrivateSigningKey {
    let pem = SigningKey::from_bytes(&[seed; 32]).to_pkcs8_pem(Default::default()).unwrap();
    CoreEdDsaPrivateSigningKey::from_ed25519_pem(&pem, Some(JsonWebKeyId::new(seed.to_string())))
        .unwrap()
}

impl Issuer {
    pub async fn start() -> Arc<Self> {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let metadata = json!({
            "issuer": url,
            "authorization_endpoint": format!("{url}/authorize"),
            "token_endpoint": format!("{url}/token"),
            "userinfo_endpoint": format!("{url}/userinfo"),
            "jwks_uri": format!("{url}/keys"),
            "response_types_supported": ["code"],
            "subject_types_supported": ["public"],
            "id_token_signing_alg_values_supported": ["EdDSA"],
        });
        let issuer = Arc::new(Self {
            url,
            logins: Mutex::default(),
            refreshes: Mutex::default(),
            key: (1, 0).into(),
            subject: "alice".into(),
        });
        let routes = Router::new()
            .route("/.well-known/openid-configuration", get(Json(metadata)))
            .route("/keys", get(keys))
            .route("/authorize", get(authorize))
            .route("/token", post(token))
            .route("/userinfo", get(user_info));
        tokio::spawn(axum::serve(listener, routes.with_state(issuer.clone())).into_future());
        issuer
    }

    /// A token about Alice. The provider's key has the seed 1 at first.
    pub fn sign(&self, seed: u8, more: Value) -> String {
        let now = UNIX_EPOCH.elapsed().unwrap().as_secs();
        let mut claims =
            json!({"iss": self.url, "aud": "shop", "sub": "alice", "iat": now, "exp": now + 120});
        claims.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        let claims = serde_json::from_value(claims).unwrap();
        Jwt::new(claims, &key(seed), CoreJwsSigningAlgorithm::EdDsa, None, None)
            .unwrap()
            .to_string()
    }
}

async fn keys(State(issuer): State<Arc<Issuer>>) -> Json<Value> {
    let (seed, fetched) = &mut *issuer.key.lock().unwrap();
    *fetched += 1;
    Json(json!({"keys": [key(*seed).as_verification_key()]}))
}

async fn authorize(State(issuer): State<Arc<Issuer>>, Query(query): Query<Fields>) -> Redirect {
    let mut logins = issuer.logins.lock().unwrap();
    let back = format!("{}?state={}&code={}", query["redirect_uri"], query["state"], logins.len());
    logins.push(query);
    Redirect::to(&back)
}

/// A login's access token has expired already, so the first use of it needs a refresh.
async fn token(State(issuer): State<Arc<Issuer>>, Form(form): Form<Fields>) -> Answer {
    if let Some(old) = form.get("refresh_token") {
        tokio::time::sleep(Duration::from_millis(200)).await;
        let mut refreshes = issuer.refreshes.lock().unwrap();
        let is_spent = refreshes.contains(old);
        refreshes.push(old.clone());
        let new = json!({"token_type": "bearer", "access_token": "good", "refresh_token": format!("{old}+"), "expires_in": 300});
        let refusal = (StatusCode::BAD_REQUEST, Json(json!({"error": "invalid_grant"})));
        return if is_spent { Err(refusal) } else { Ok(Json(new)) };
    }
    let code = &form["code"];
    let login = issuer.logins.lock().unwrap()[code.parse::<usize>().unwrap()].clone();
    let verifier = PkceCodeVerifier::new(form["code_verifier"].clone());
    assert_eq!(
        PkceCodeChallenge::from_code_verifier_sha256(&verifier).as_str(),
        login["code_challenge"]
    );
    let is_offline = login["scope"].contains("offline_access") && login["prompt"] == "consent";
    let id_token =
        issuer.sign(issuer.key.lock().unwrap().0, json!({"nonce": login["nonce"], "sid": code}));
    Ok(Json(json!({
        "token_type": "bearer", "access_token": "expired", "refresh_token": is_offline.then_some(code), "expires_in": 0, "id_token": id_token,
    })))
}

async fn user_info(State(issuer): State<Arc<Issuer>>, headers: HeaderMap) -> Answer {
    let claims =
        Json(json!({"sub": *issuer.subject.lock().unwrap(), "email": "alice@example.com"}));
    (headers["authorization"] == "Bearer good")
        .then_some(claims)
        .ok_or((StatusCode::UNAUTHORIZED, Json::default()))
}
