//! Login, a protected route and logout on axum. `PORT` chooses the port.
//!
//! ```sh
//! curl -c jar -X POST localhost:3000/login && curl -b jar localhost:3000/me
//! ```

use std::net::SocketAddr;

use axum::Router;
use axum::routing::{get, post};
use hallpass_axum::{Error, Session, SessionLayer, Sessions, SignedIn};
use hallpass_memory::MemoryStore;

async fn login(session: Session) -> Result<&'static str, Error> {
    session.login("alice").await?; // A real app checks the password first.
    Ok("signed in\n")
}

async fn me(user: SignedIn) -> String {
    format!("hello {}\n", user.id())
}

async fn logout(session: Session) -> Result<&'static str, Error> {
    session.logout().await?;
    Ok("signed out\n")
}

#[tokio::main]
async fn main() -> std::io::Result<()> {
    let app = Router::new()
        .route("/login", post(login))
        .route("/me", get(me))
        .route("/logout", post(logout))
        .layer(SessionLayer::new(Sessions::new(MemoryStore::new())));

    let port: u16 = std::env::var("PORT").ok().and_then(|port| port.parse().ok()).unwrap_or(3000);
    let listener = tokio::net::TcpListener::bind(("127.0.0.1", port)).await?;
    println!("listening on http://localhost:{port}");
    // The connect info gives sessions their client's address.
    axum::serve(listener, app.into_make_service_with_connect_info::<SocketAddr>()).await
}
