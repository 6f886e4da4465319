//! Server-side web sessions for axum.
//!
//! Add a [`SessionLayer`] after the routes. Handlers then take [`Session`], [`SignedIn`],
//! [`CurrentUser`], or an `Option` or [`Passive`] of one. [`RequireLayer`] guards a whole router.
//!
//! ```
//! use axum::Router;
//! use axum::response::Redirect;
//! use axum::routing::{get, post};
//! use hallpass_axum::{Error, Session, SessionLayer, Sessions, SignedIn};
//! use hallpass_memory::MemoryStore;
//!
//! async fn login(session: Session) -> Result<Redirect, Error> {
//!     session.login("alice").await?; // Check the password first.
//!     session.insert("theme", &"dark").await?;
//!     Ok(Redirect::to("/me"))
//! }
//!
//! async fn me(user: SignedIn) -> String {
//!     format!("hello {}", user.id())
//! }
//!
//! let app: Router = Router::new()
//!     .route("/login", post(login))
//!     .route("/me", get(me))
//!     .layer(SessionLayer::new(Sessions::new(MemoryStore::new())));
#![doc = include_str!("example_client.txt")]
//! # assert_eq!(browse(Client::new(app.clone()), &["GET /me"]).0, 401);
//! # assert_eq!(browse(Client::new(app), &["POST /login", "GET /me"]), (200, "hello alice".into()));
//! ```
//!
//! axum tells the client's address only to an app served with
//! `app.into_make_service_with_connect_info::<SocketAddr>()`. Without it sessions have no address.
//! Layers that turn panics or timeouts into responses go inside the `SessionLayer`, or a login that
//! came before one loses its cookie.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod extract;
mod layer;
mod require;

pub use crate::layer::{SessionFuture, SessionLayer, SessionService};
pub use crate::require::{RequireLayer, RequireService};

hallpass::adapter_types!();
