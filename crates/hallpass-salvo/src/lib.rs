//! Server-side web sessions for salvo.
//!
//! Call [`with_sessions`](WithSessions::with_sessions) on the `Service`. Handlers then take
//! [`Session`], [`SignedIn`], [`CurrentUser`] or a [`Passive`] form, and a [`RequireHoop`] guards a
//! router.
//!
//! ```
//! # use salvo_core as salvo;
//! use hallpass_memory::MemoryStore;
//! use hallpass_salvo::{Error, Session, Sessions, SignedIn, WithSessions};
//! use salvo::prelude::*;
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
//! let router = Router::new()
//!     .push(Router::with_path("login").post(login))
//!     .push(Router::with_path("me").get(me));
//! let service = Service::new(router).with_sessions(Sessions::new(MemoryStore::new()));
#![doc = include_str!("example_client.txt")]
//! # assert_eq!(browse(service, &["POST /login", "GET /me"]), (200, "hello alice".into()));
//! ```
//!
//! - salvo has no `Option<SignedIn>` as a handler's argument. Take a [`Session`] and ask for its
//!   `user()`, or call [`extract`].
//! - salvo gives a failed argument the status 400 unless it has one of 400 or more, and hallpass
//!   puts a redirect to the login page back as the response leaves. Add a logging hoop before
//!   `with_sessions`, so that it sees the status that is sent, and `CatchPanic` after it, so that a
//!   login which came before a panic keeps its cookie.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod extract;
mod hoops;
mod response;

pub use crate::extract::extract;
pub use crate::hoops::{RequireHoop, WithSessions};

hallpass::adapter_types!();
