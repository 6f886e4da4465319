//! Server-side web sessions for Rocket.
//!
//! Attach a [`SessionFairing`]. Routes then take [`Session`], [`SignedIn`], [`CurrentUser`] or a
//! [`Passive`] form as request guards, and [`requiring`] guards a group of routes.
//!
//! ```
//! use hallpass_memory::MemoryStore;
//! use hallpass_rocket::{Error, Session, SessionFairing, Sessions, SignedIn};
//! use rocket::response::Redirect;
//! use rocket::{get, post, routes};
//!
//! #[post("/login")]
//! async fn login(session: Session) -> Result<Redirect, Error> {
//!     session.login("alice").await?; // Check the password first.
//!     Ok(Redirect::to("/me"))
//! }
//!
//! #[get("/me")]
//! fn me(user: SignedIn) -> String {
//!     format!("hello {}", user.id())
//! }
//!
//! let app = rocket::build()
//!     .attach(SessionFairing::new(Sessions::new(MemoryStore::new())))
//!     .mount("/", routes![login, me]);
//! # let client = rocket::local::blocking::Client::untracked(app).unwrap();
//! # let welcome = client.post("/login").dispatch();
//! # let pair = welcome.headers().get_one("set-cookie").unwrap().split(';').next().unwrap();
//! # let request = client.get("/me").header(rocket::http::Header::new("cookie", pair.to_owned()));
//! # assert_eq!(request.dispatch().into_string().unwrap(), "hello alice");
//! ```
//!
//! - A guard's refusal gets the library's response, the login redirect included, from a catcher of
//!   the fairing's own for the status 498. To answer differently, use
//!   [`SessionsBuilder::render_refusals`]. Rocket's log shows that status, and a cross-site request
//!   as going to `/.hallpass/refused`; clients see neither.
//! - Rocket turns any failed guard into `None`, so a route with `Option<SignedIn>` runs during a
//!   store outage, and only its response becomes 503. With [`Session`] the route does not run.
//!   The same goes for `Option<CurrentUser<U>>` and a failing user loader, and for a mistake in
//!   the set-up, which gives 500.
//! - Rocket drops a header that is not UTF-8 before a fairing sees it. A neighbouring cookie in
//!   Latin-1 therefore hides the session.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod fairing;
mod guards;
mod require;
mod response;

pub use crate::fairing::SessionFairing;
pub use crate::require::requiring;

hallpass::adapter_types!();
