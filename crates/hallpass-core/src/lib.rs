//! The hallpass session protocol as a pure state machine.
//!
//! Every decision is made here, without I/O, a clock or a random generator: time and entropy come
//! in as values, and store commands and header edits go out as data. Apps use the `hallpass`
//! driver through an adapter instead.
//!
//! **Only what `hallpass` re-exports is stable.** The rest is public for that driver alone, and can
//! change in any release: [`ops`], [`activity`], [`journal`], [`Exchange`], [`Policy`], the store's commands and
//! replies as data, and all that serves those. `hallpass` therefore requires this crate's exact
//! version, and so should any other driver.
//!
//! An [`Exchange`] is one request. [Operations](ops) move it on by talking to a [store], and
//! [`Exchange::respond`] says what the response must carry. Here is a whole login:
//!
//! ```
//! use hallpass_core::ops::{Activity, Context, Lookup, Operation, LogIn, Step};
//! use hallpass_core::store::{Command, Committed, Reply};
//! use hallpass_core::{Entropy, Exchange, Policy, Request, Timestamp};
//!
//! let (policy, now) = (Policy::default(), Timestamp::from_micros(1_800_000_000_000_000));
//! let mut exchange = Exchange::new(&policy, Request::new("POST", "/login"), [], now);
//! let mut cx = Context::new(&policy, &mut exchange, now, &|| Ok(7));
//!
//! // No cookie, so there is nothing to look up.
//! assert!(matches!(Lookup::new(Activity::Counts).step(&mut cx, None)?, Step::Done(())));
//!
//! let entropy = Entropy::new([7; Entropy::LENGTH]); // A real driver asks the system for both.
//! let mut login = LogIn::new("alice".into(), &entropy);
//! let Step::Run(Command::Commit(commit)) = login.step(&mut cx, None)? else { unreachable!() };
//! assert!(commit.create.is_some());
//! login.step(&mut cx, Some(Reply::Committed(Committed::Applied(Vec::new()))))?;
//!
//! let mut edits = exchange.respond(&policy, 200, || now).edits([]);
//! assert!(edits.any(|edit| edit.value.starts_with("__Host-session=")));
//! # Ok::<(), hallpass_core::Error>(())
//! ```

#![no_std]
#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

extern crate alloc;

pub mod activity;
mod adoption;
mod browsers;
mod census;
mod client;
mod device_binding;
#[cfg(feature = "encryption")]
pub mod encryption;
mod error;
mod event;
mod exchange;
mod formats;
mod forward_auth;
mod http;
mod identity;
pub mod journal;
mod machine;
pub mod ops;
mod policy;
mod provider_logout;
mod refresh;
mod renewal;
mod roles;
#[cfg(feature = "serde")]
mod serialized;
mod settings;
mod step_up;
pub mod store;

pub use crate::adoption::old_cookie::OldCookie;
pub use crate::adoption::old_session::OldSession;
pub use crate::browsers::look::BrowserInfo;
pub use crate::census::listing::SessionPage;
pub use crate::client::binding::Binding;
pub use crate::client::user_agent::Device;
pub use crate::error::{Error, ErrorKind};
pub use crate::event::{Event, EventKind, Familiarity, Reason};
pub use crate::exchange::require::Require;
pub use crate::exchange::state::Exchange;
pub use crate::formats::clock::Timestamp;
pub use crate::formats::data::{Change, Data};
pub use crate::formats::names::Handle;
pub use crate::formats::series::Epoch;
pub use crate::formats::token::{Entropy, Token};
pub use crate::formats::user::User;
pub use crate::formats::user_id::UserId;
pub use crate::forward_auth::question::Question;
pub use crate::http::next::safe_next;
pub use crate::http::request::Request;
pub use crate::http::response::{
    HeaderEdit, HeaderEdits, Outgoing, Refusal, is_event_stream, is_stream, outranks_cache_control,
};
pub use crate::machine::State;
pub use crate::ops::login::intent::Login;
pub use crate::ops::users::SessionInfo;
pub use crate::policy::Policy;
pub use crate::settings::choices::{
    CookieSettings, ForwardingHeader, Lifetime, Limits, OnMismatch, OnReuse, SameSite, Settings,
    SiteData, WhenFull,
};
