//! What a framework adapter needs. Apps need nothing from here.
//!
//! An adapter calls [`Sessions::enter`](crate::Sessions::enter) for each request, and does what the
//! [`Door`] says. Extractors ask the [`Visit`] for the session, and [`Visit::leave`] gives the
//! [`Exit`] to apply to whatever response results.
//!
//! ```
//! use hallpass::Sessions;
//! use hallpass::adapter::{Door, Request};
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), hallpass::Error> {
//! let sessions = Sessions::new(hallpass_memory::MemoryStore::new());
//!
//! let Door::Run(visit) = sessions.enter(None, Request::new("POST", "/login"), []) else {
//!     unreachable!("only a request from another site would be refused")
//! };
//! visit.session().await?.login("alice").await?;
//! assert!(!visit.leave(200, None).await.is_empty()); // It sets the cookie.
//! # Ok(())
//! # }
//! ```

mod cutoff;
mod door;
mod exit;
mod extract;
mod finish;
#[cfg(feature = "http")]
pub mod http;
mod takers;
mod visit;

pub use hallpass_core::Request;

pub use self::cutoff::Cutoff;
pub use self::door::{Answer, Door, Leaving};
pub use self::exit::{Exit, Head};
pub use self::extract::{Extract, not_begun};
pub(crate) use self::takers::Routes;
pub use self::visit::Visit;
#[doc(hidden)]
pub use crate::loader::loaded_user;
