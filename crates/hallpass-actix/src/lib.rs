//! Server-side web sessions for actix-web.
//!
//! Wrap the app in a [`SessionMiddleware`]. Handlers then take [`Session`], [`SignedIn`],
//! [`CurrentUser`] or a [`Passive`] form, and [`RequireMiddleware`] guards a whole scope.
//!
//! ```
//! use actix_web::{App, web};
//! use hallpass_actix::{Error, Session, SessionMiddleware, Sessions, SignedIn};
//! use hallpass_memory::MemoryStore;
//!
//! async fn login(session: Session) -> Result<&'static str, Error> {
//!     session.login("alice").await?; // Check the password first.
//!     Ok("welcome")
//! }
//!
//! async fn me(user: SignedIn) -> String {
//!     format!("hello {}", user.id())
//! }
//!
//! // Make it outside `HttpServer::new`, or each worker gets a store of its own.
//! let sessions = Sessions::new(MemoryStore::new());
//! let app = App::new()
//!     .wrap(SessionMiddleware::new(sessions.clone()))
//!     .route("/login", web::post().to(login))
//!     .route("/me", web::get().to(me));
//! # use actix_web::test::{TestRequest, call_and_read_body, call_service, init_service};
//! # actix_web::rt::System::new().block_on(async {
//! #     let app = init_service(app).await;
//! #     let welcome = call_service(&app, TestRequest::post().uri("/login").to_request()).await;
//! #     let set_cookie = welcome.headers().get("set-cookie").unwrap().to_str().unwrap();
//! #     let cookie = ("cookie", set_cookie.split(';').next().unwrap());
//! #     let request = TestRequest::get().uri("/me").insert_header(cookie).to_request();
//! #     assert_eq!(call_and_read_body(&app, request).await, "hello alice");
//! # });
//! ```
//!
//! actix-web turns any failed extractor into `None`, so a handler with `Option<SignedIn>` runs
//! during a store outage, and only its response becomes 503. With a [`Session`] and its `user()`,
//! the handler does not run. The same goes for `Option<CurrentUser<U>>` and a failing user loader,
//! and for a mistake in the set-up, which gives 500. Only a missing [`SessionMiddleware`] leaves
//! nothing to replace the response: the handler then gets `None`, and the mistake is logged.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod extract;
mod middleware;
mod response;

pub use crate::middleware::{RequireMiddleware, RequireService, SessionMiddleware, SessionService};

hallpass::adapter_types!();

type LocalFuture<T> = std::pin::Pin<Box<dyn Future<Output = T>>>;
