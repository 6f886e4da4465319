//! Signing in through OpenID Connect, refreshing the access token, and back-channel logout.
//!
//! Set `ISSUER`, `CLIENT_ID` and `CLIENT_SECRET`. At the provider, register
//! `http://localhost:3000/callback` as the redirect and `/back-channel` for logout tokens.

mod discovery;
mod provider;
#[cfg(test)]
mod tests;

use std::env::var;
use std::net::SocketAddr;
use std::sync::Arc;

use axum::Router;
use axum::extract::{Form, Query, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use hallpass_axum::{Error, Login, Session, SessionLayer, Sessions, SignedIn, hallpass};
use hallpass_memory::MemoryStore;
use serde::Deserialize;

use crate::provider::{Attempt, Fault, Provider, Tokens};

#[derive(Clone)]
struct App {
    provider: Arc<Provider>,
    sessions: Sessions,
}

enum AppError {
    Session(Error),
    Provider(Fault),
    /// The request is not the provider's answer to anything that this browser asked.
    Unasked,
    /// The provider will give no more tokens for this login.
    Withdrawn,
}

#[derive(Deserialize)]
struct Callback {
    state: String,
    code: String,
}

#[derive(Deserialize)]
struct Logout {
    logout_token: String,
}

async fn login(State(app): State<App>, session: Session) -> Result<Redirect, AppError> {
    let (url, state, attempt) = app.provider.start();
    // A key for each attempt, so that two tabs can both be signing in.
    session.insert(&format!("attempt:{state}"), &attempt).await?;
    Ok(Redirect::to(&url))
}

async fn callback(
    State(app): State<App>,
    session: Session,
    Query(answer): Query<Callback>,
) -> Result<Redirect, AppError> {
    let attempt: Option<Attempt> = session.take(&format!("attempt:{}", answer.state)).await?;
    let finished = app.provider.finish(attempt.ok_or(AppError::Unasked)?, answer.code).await?;
    let (who, tokens) = finished.ok_or(AppError::Unasked)?;
    let login = Login::new(who.user_id());
    let login = who.sid.iter().fold(login, |login, sid| login.provider(&who.issuer, sid));
    session.login(login).await?;
    session.insert("tokens", &tokens).await?;
    Ok(Redirect::to("/"))
}

/// Calls the provider's API for the user.
async fn email(State(app): State<App>, user: SignedIn) -> Result<String, AppError> {
    let provider = app.provider.clone();
    let renew =
        async move |old: Option<Tokens>| provider.refresh(old).await?.ok_or(AppError::Withdrawn);
    let tokens = user.session().refresh("tokens", Tokens::are_stale, renew).await;
    if let Err(AppError::Withdrawn) = tokens {
        user.session().logout().await?;
    }
    Ok(app.provider.email(tokens?).await?)
}

async fn back_channel(State(app): State<App>, Form(form): Form<Logout>) -> Result<(), AppError> {
    let who = app.provider.verify_logout(&form.logout_token).await?.ok_or(AppError::Unasked)?;
    match &who.sid {
        Some(sid) => app.sessions.revoke_provider_session(&who.issuer, sid).await?,
        None => app.sessions.revoke_user(who.user_id()).await?,
    };
    Ok(())
}

fn app(provider: Provider, sessions: Sessions) -> Router {
    Router::new()
        .route("/", get(email))
        .route("/login", get(login))
        .route("/callback", get(callback))
        .route("/back-channel", post(back_channel))
        .layer(SessionLayer::new(sessions.clone()))
        .with_state(App { provider: provider.into(), sessions })
}

#[tokio::main]
async fn main() -> Result<(), Fault> {
    let setting = |name: &str| var(name).map_err(|_| format!("{name} must be set"));
    let (issuer, id, secret) =
        (setting("ISSUER")?, setting("CLIENT_ID")?, setting("CLIENT_SECRET")?);
    let provider = Provider::discover(issuer, id, secret, "http://localhost:3000/callback").await?;
    let sessions = Sessions::new(MemoryStore::new());
    let app = app(provider, sessions.clone()).into_make_service_with_connect_info::<SocketAddr>();
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    println!("listening on http://localhost:3000");
    let stop = async { drop(tokio::signal::ctrl_c().await) };
    axum::serve(listener, app).with_graceful_shutdown(stop).await?;
    // A refresh whose client has left may still be on its way to the store.
    Ok(sessions.flush().await?)
}

impl From<hallpass::Error> for AppError {
    fn from(error: hallpass::Error) -> Self {
        Self::Session(error.into())
    }
}

impl From<Fault> for AppError {
    fn from(fault: Fault) -> Self {
        Self::Provider(fault)
    }
}

impl IntoResponse for AppError {
    fn into_response(self) -> Response {
        match self {
            Self::Session(error) => error.into_response(),
            Self::Unasked => StatusCode::BAD_REQUEST.into_response(),
            Self::Withdrawn => Redirect::to("/login").into_response(),
            Self::Provider(fault) => {
                eprintln!("the provider failed: {:?}", fault.to_string());
                StatusCode::BAD_GATEWAY.into_response()
            }
        }
    }
}
