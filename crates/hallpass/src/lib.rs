//! Server-side web sessions: the part that is the same for every framework and every store.
//!
//! Apps depend on one adapter, which re-exports what they need from here, and on one store.
//!
//! - The adapters are `hallpass-axum`, `hallpass-actix`, `hallpass-poem`, `hallpass-rocket`,
//!   `hallpass-salvo`, `hallpass-warp` and `hallpass-tower`.
//! - The stores are `hallpass-redis`, `hallpass-postgres`, `hallpass-mysql`, `hallpass-sqlite` and
//!   `hallpass-memory`.
//!
//! [`Sessions`] is the app's one instance, and [`Session`] is one request's.
//!
//! Authors of stores start at [`store`], and authors of adapters at [`adapter`].

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

mod activity;
pub mod adapter;
pub mod adoption;
mod browsers;
mod builder;
mod caller;
mod capabilities;
mod census;
mod clock;
mod data;
mod deadline;
#[cfg(feature = "encryption")]
mod encryption;
mod events;
mod flash;
mod forward_auth;
mod health;
mod identity;
mod journal;
mod json;
mod lasting;
mod loader;
mod macros;
mod meter;
mod refresh;
mod refusals;
mod revoked;
mod run;
mod session;
mod sessions;
mod step_up;
pub mod store;
mod stream;

#[cfg(feature = "encryption")]
pub use hallpass_core::encryption::{Encryption, EncryptionKey};
pub use hallpass_core::{
    Binding, BrowserInfo, CookieSettings, Device, Error, ErrorKind, Event, EventKind, Familiarity,
    ForwardingHeader, Handle, Lifetime, Limits, Login, OnMismatch, OnReuse, Reason, Require,
    SameSite, SessionInfo, SessionPage, Settings, SiteData, User, UserId, WhenFull, safe_next,
};

pub use crate::builder::SessionsBuilder;
pub use crate::clock::Clock;
#[cfg(feature = "simulation")]
pub use crate::clock::seeded::make_tokens_guessable;
pub use crate::data::Changes;
pub use crate::flash::{Flash, FlashLevel};
pub use crate::forward_auth::ProxyAnswer;
pub use crate::refusals::{Refused, Rendered};
pub use crate::session::{Session, SignedIn};
pub use crate::sessions::Sessions;

/// For [`adapter_types!`], which cannot tell which of this crate's features are on.
#[doc(hidden)]
pub mod optional {
    #[cfg(feature = "encryption")]
    pub use crate::{Encryption, EncryptionKey};
}

/// Runs a documentation example in a request of its own, on a memory store. Given `sessions`, it is
/// the future of a new request's session there.
#[doc(hidden)]
#[macro_export]
macro_rules! example {
    (|$session:ident| $body:block) => {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
        let example = async {
            let sessions = $crate::Sessions::new(hallpass_memory::MemoryStore::new());
            let $session = $crate::example!(sessions).await?;
            $body
            Ok::<(), $crate::Error>(())
        };
        runtime.block_on(example).unwrap();
    };
    ($sessions:expr $(, $header:expr)*) => {
        match $sessions.enter(None, $crate::adapter::Request::new("POST", "/"), [$($header),*]) {
            $crate::adapter::Door::Run(visit) => async move { visit.session().await },
            door => panic!("{door:?}"),
        }
    };
}
