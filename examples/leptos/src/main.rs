//! Sessions in an app that is laid out as Leptos's axum template is. `PORT` chooses the port.
//!
//! Its forms work without scripts, so it runs without a WebAssembly build. Open `/`.

#![allow(unexpected_cfgs, reason = "`#[server]` names a system that this Rust does not know")]

mod app;
mod session;
#[cfg(test)]
mod tests;

use std::net::SocketAddr;

use axum::Router;
use axum::middleware::from_extractor;
use hallpass_axum::{Session, SessionLayer, Sessions};
use hallpass_memory::MemoryStore;
use leptos::config::LeptosOptions;
use leptos_axum::{LeptosRoutes as _, file_and_error_handler, generate_route_list};

use crate::app::{App, shell};

fn router() -> Router {
    // Under `cargo leptos`, these come from `get_configuration`.
    let options = LeptosOptions::builder().output_name("example").build();
    let page = {
        let options = options.clone();
        move || shell(options.clone())
    };
    Router::new()
        .leptos_routes(&options, generate_route_list(App), page)
        // Loads the session while a streamed page's headers can still be set.
        .route_layer(from_extractor::<Session>())
        .fallback(file_and_error_handler(shell))
        .layer(SessionLayer::new(Sessions::new(MemoryStore::new())))
        .with_state(options)
}

#[tokio::main]
async fn main() -> std::io::Result<()> {
    let port: u16 = std::env::var("PORT").ok().and_then(|port| port.parse().ok()).unwrap_or(3000);
    let listener = tokio::net::TcpListener::bind(("127.0.0.1", port)).await?;
    println!("listening on http://localhost:{port}");
    axum::serve(listener, router().into_make_service_with_connect_info::<SocketAddr>()).await
}
