//! Server-side web sessions for any tower service on the `http` crate, such as hyper's or tonic's.
//!
//! Wrap the service in a [`SessionLayer`]. It then calls [`extract`] for a [`Session`], a
//! [`SignedIn`], a [`CurrentUser`], or an `Option` or [`Passive`] of one. [`RequireLayer`] guards a
//! whole service.
//!
//! ```
//! use std::convert::Infallible;
//!
//! use hallpass_memory::MemoryStore;
//! use hallpass_tower::{Error, SessionLayer, Sessions, SignedIn, extract};
//! use http::{Request, Response};
//!
//! async fn me(request: Request<String>) -> Result<Response<String>, Error> {
//!     let user: SignedIn = extract(request.extensions()).await?;
//!     Ok(Response::new(format!("hello {}", user.id())))
//! }
//!
//! let service = tower::ServiceBuilder::new()
//!     .layer(SessionLayer::new(Sessions::new(MemoryStore::new())))
//!     .service_fn(async |request: Request<String>| {
//!         Ok::<_, Infallible>(me(request).await.unwrap_or_else(Error::into_response))
//!     });
#![doc = include_str!("example_client.txt")]
//! # assert_eq!(browse(Client::new(service), &["GET /"]).0, 401);
//! ```
//!
//! - The client's address is the `SocketAddr` in the request's extensions. Put it there when you
//!   accept the connection; without it sessions have no address.
//! - An error of the inner service is passed on, unless the request has changed a cookie. Then the
//!   layer answers 500 with that cookie, because the user would otherwise be signed out.
//! - A gRPC call is refused with a gRPC status, such as `UNAUTHENTICATED`.

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod body;
mod extract;
mod grpc;
mod layer;
#[doc(hidden)]
pub mod passage;
mod require;
#[doc(hidden)]
pub mod requiring;

pub use crate::body::ResponseBody;
pub use crate::extract::extract;
pub use crate::layer::{SessionFuture, SessionLayer, SessionService};
pub use crate::require::{RequireLayer, RequireService};

hallpass::adapter_types!();
