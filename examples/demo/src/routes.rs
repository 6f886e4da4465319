//! The handlers.

use std::convert::Infallible;

use axum::Router;
use axum::extract::{Form, Query, State};
use axum::http::header::{COOKIE, SET_COOKIE};
use axum::http::{HeaderMap, StatusCode};
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{AppendHeaders, Html, IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use futures_util::{Stream, StreamExt as _, stream};
use hallpass_axum::{
    Error, Login, Passive, Require, RequireLayer, Session, SessionLayer, Sessions, SignedIn,
    safe_next,
};
use serde::Deserialize;

use crate::accounts::{Accounts, may_step_up};
use crate::pages::{self, Frame};

/// The login page sets both. Getting only the first back shows that the browser refuses `Secure`.
const PLAIN_PROBE: &str = "demo-plain=1";
const SECURE_PROBE: &str = "demo-secure=1";

pub fn router(sessions: Sessions, accounts: Accounts) -> Router {
    let needs_secure = !sessions.settings().cookie.insecure_http_for_development;
    let admin_only = RequireLayer::new(Require::role("admin"));
    Router::new()
        .route("/", get(async || Redirect::to("/account")))
        .route("/login", get(login_page).post(login))
        .route("/logout", post(logout))
        .route("/account", get(account))
        .route("/step-up", post(step_up))
        .route("/admin", get(admin).route_layer(admin_only))
        .route("/devices", get(devices))
        .route("/devices/revoke", post(revoke))
        .route("/live", get(live))
        .layer(SessionLayer::new(sessions))
        .with_state(App { accounts, needs_secure })
}

#[derive(Clone)]
struct App {
    accounts: Accounts,
    needs_secure: bool,
}

/// The fields of every form on the site.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Fields {
    username: String,
    password: String,
    remember: Option<String>,
    next: String,
    form_token: String,
    handle: Option<String>,
}

async fn login_page(Query(query): Query<Fields>) -> impl IntoResponse {
    let probes = [PLAIN_PROBE.to_owned(), format!("{SECURE_PROBE}; Secure")];
    (AppendHeaders(probes.map(|cookie| (SET_COOKIE, cookie))), pages::login(&query.next, None))
}

async fn login(
    State(app): State<App>,
    session: Session,
    headers: HeaderMap,
    Form(form): Form<Fields>,
) -> Result<Response, Error> {
    let sent = |probe: &str| {
        headers
            .get_all(COOKIE)
            .iter()
            .any(|h| String::from_utf8_lossy(h.as_bytes()).contains(probe))
    };
    if app.needs_secure && sent(PLAIN_PROBE) && !sent(SECURE_PROBE) {
        return Ok((StatusCode::BAD_REQUEST, pages::secure_cookie_refused()).into_response());
    }
    if !app.accounts.verify(&form.username, form.password).await {
        let page = pages::login(&form.next, Some("That name and password do not match."));
        return Ok((StatusCode::UNAUTHORIZED, page).into_response());
    }
    session.login(Login::new(form.username).remember(form.remember.is_some())).await?;
    Ok(flash(&session, "You are signed in.", safe_next(&form.next).unwrap_or("/account"))
        .await?
        .into_response())
}

/// Needs no form token, so that it works from any tab. The cross-site check guards it.
async fn logout(session: Session) -> Result<Redirect, Error> {
    session.logout().await?;
    Ok(Redirect::to("/login"))
}

async fn account(user: SignedIn) -> Result<Html<String>, Error> {
    Ok(pages::account(&frame(user).await?))
}

async fn step_up(
    State(app): State<App>,
    user: SignedIn,
    Form(form): Form<Fields>,
) -> Result<Redirect, Error> {
    let session = user.session();
    session.verify_form_token(&form.form_token)?;
    if !may_step_up(user.id()) || !app.accounts.verify(user.id(), form.password).await {
        return flash(session, "That password does not make you an administrator.", "/account")
            .await;
    }
    session.set_roles(["admin"]).await?;
    flash(session, "You are an administrator now, with a new token.", "/admin").await
}

async fn admin(user: SignedIn) -> Result<Html<String>, Error> {
    Ok(pages::admin(&frame(user).await?))
}

async fn devices(user: SignedIn) -> Result<Html<String>, Error> {
    let sessions = user.session().list().await?;
    Ok(pages::devices(&frame(user).await?, &sessions))
}

async fn revoke(user: SignedIn, Form(form): Form<Fields>) -> Result<Redirect, Error> {
    let session = user.session();
    session.verify_form_token(&form.form_token)?;
    let ended = match form.handle {
        Some(handle) => session.revoke(handle.parse()?).await?,
        None => session.revoke_others().await?,
    };
    flash(session, &format!("Sessions revoked: {ended}."), "/devices").await
}

/// Passive, or an open tab would keep its session alive for ever.
async fn live(
    Passive(user): Passive<SignedIn>,
) -> Sse<impl Stream<Item = Result<Event, Infallible>>> {
    let end =
        stream::once(
            async move { user.session().ended().await.map_or("unavailable", |()| "ended") },
        );
    let words = stream::iter(["live"]).chain(end);
    Sse::new(words.map(|word| Ok(Event::default().data(word)))).keep_alive(KeepAlive::new())
}

async fn flash(session: &Session, message: &str, to: &str) -> Result<Redirect, Error> {
    session.insert("flash", message).await?;
    Ok(Redirect::to(to))
}

async fn frame(user: SignedIn) -> Result<Frame, Error> {
    let session = user.session();
    Ok(Frame { flash: session.take("flash").await?, form_token: session.form_token().await?, user })
}
