//! The server for a proxy's forward authentication.

use std::net::SocketAddr;

use axum::Router;
use axum::extract::{ConnectInfo, State};
use axum::http::{HeaderMap, Response, StatusCode, Uri};
use hallpass::{Require, Sessions};
use percent_encoding::percent_decode_str;
use tokio::net::TcpListener;

use crate::Fault;
use crate::commands::print;

pub(crate) async fn serve(sessions: Sessions, address: SocketAddr) -> Result<(), Fault> {
    let listener = TcpListener::bind(address).await.map_err(|it| format!("{address}: {it}"))?;
    let stopped = stopped()?;
    print(format_args!("listening on http://{}", listener.local_addr()?))?;
    let app = Router::new().fallback(answer).with_state(sessions.clone());
    let app = app.into_make_service_with_connect_info::<SocketAddr>();
    axum::serve(listener, app).with_graceful_shutdown(stopped).await?;
    Ok(sessions.flush().await?)
}

async fn answer(
    State(sessions): State<Sessions>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    uri: Uri,
    headers: HeaderMap,
) -> Result<Response<String>, (StatusCode, &'static str)> {
    let unknown = (StatusCode::NOT_FOUND, "the proxy must ask at / or at /role/ROLE\n");
    let require = requirement(uri.path()).ok_or(unknown)?;
    Ok(sessions.forward_auth(&headers, Some(peer.ip()), &require).await.into())
}

/// It is in the path, since Caddy passes the client's query on.
fn requirement(path: &str) -> Option<Require> {
    if path == "/" {
        return Some(Require::login());
    }
    let decoded = |role: &str| Some(percent_decode_str(role).decode_utf8().ok()?.into_owned());
    let roles = path.strip_prefix("/role/")?.split(',');
    let roles = roles.map(|role| decoded(role).filter(|it| !it.is_empty()));
    roles.collect::<Option<Vec<String>>>().map(Require::any_role)
}

#[cfg(unix)]
fn stopped() -> Result<impl Future<Output = ()>, Fault> {
    use tokio::signal::unix::{SignalKind, signal};

    let (mut end, mut interrupt) =
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = end.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stopped() -> Result<impl Future<Output = ()>, Fault> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
