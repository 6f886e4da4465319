//! Server-side web sessions for warp.
//!
//! A warp filter cannot change the reply that comes after it, so a filter that gave out a session
//! would let a route sign in and forget the cookie. The [`gate`] filter gives a [`Gate`] instead:
//! the session exists only inside [`Gate::run`], which also finishes the reply. Wrap all routes in
//! [`protect`]. [`gate_requiring`] guards a group of routes.
//!
//! ```
//! use hallpass_memory::MemoryStore;
//! use hallpass_warp::{Gate, Session, Sessions, SignedIn, gate, protect};
//! use warp::Filter;
//!
//! let sessions = Sessions::new(MemoryStore::new());
//!
//! let login = warp::path!("login").and(warp::post()).and(gate(&sessions)).then(|gate: Gate| {
//!     gate.run(async |session: Session| {
//!         session.login("alice").await?; // Check the password first.
//!         Ok("welcome")
//!     })
//! });
//! let me = warp::path!("me").and(gate(&sessions)).then(|gate: Gate| {
//!     gate.run(async |user: SignedIn| Ok(format!("hello {}", user.id())))
//! });
//!
//! let app = protect(&sessions, login.or(me)); // Ready for `warp::serve`.
#![doc = include_str!("example_client.txt")]
//! # assert_eq!(browse(Client::new(warp::service(app)), &["POST /login", "GET /me"]), (200, "hello alice".into()));
//! ```
//!
//! `warp::serve` tells the client's address. Under `warp::service`, put it into each request's
//! extensions as a `SocketAddr`; without it sessions have no address.
//!
//! Refusals and outages are replies, not rejections, so `.or()` never falls through on them.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod filters;

pub use crate::filters::{Gate, gate, gate_requiring, protect};

hallpass::adapter_types!();
