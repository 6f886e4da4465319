//! Server-side web sessions for poem.
//!
//! Wrap the app in a [`SessionMiddleware`]. Handlers then take [`Session`], [`SignedIn`],
//! [`CurrentUser`] or a [`Passive`] form, and [`RequireMiddleware`] guards a group of routes.
//!
//! ```
//! use hallpass_memory::MemoryStore;
//! use hallpass_poem::{Error, Session, SessionMiddleware, Sessions, SignedIn};
//! use poem::{EndpointExt, Route, get, handler, post};
//!
//! #[handler]
//! async fn login(session: Session) -> Result<&'static str, Error> {
//!     session.login("alice").await?; // Check the password first.
//!     Ok("welcome")
//! }
//!
//! #[handler]
//! fn me(user: SignedIn) -> String {
//!     format!("hello {}", user.id())
//! }
//!
//! let app = Route::new()
//!     .at("/login", post(login))
//!     .at("/me", get(me))
//!     .with(SessionMiddleware::new(Sessions::new(MemoryStore::new())));
#![doc = include_str!("example_client.txt")]
//! # assert_eq!(browse(app, &["POST /login", "GET /me"]), (200, "hello alice".into()));
//! ```
//!
//! - A poem error cannot carry a cookie, so the middleware turns the error of a request that used
//!   its session into a response. Put `catch_error` and `CatchPanic` inside it.
//! - poem turns any failed extractor into `None`, so a handler with `Option<SignedIn>` runs during
//!   a store outage, and only its response becomes 503. With a [`Session`] and its `user()`, the
//!   handler does not run. The same goes for `Option<CurrentUser<U>>` and a failing user loader, and
//!   for a mistake in the set-up, which gives 500. Only a missing [`SessionMiddleware`] leaves
//!   nothing to replace the response: the handler then gets `None`, and the mistake is logged.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod extract;
mod middleware;

pub use crate::middleware::{
    RequireEndpoint, RequireMiddleware, SessionEndpoint, SessionMiddleware,
};

hallpass::adapter_types!();
