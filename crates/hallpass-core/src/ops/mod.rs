//! The operations: each is a short conversation with a store.
//!
//! A driver calls [`Operation::step`], runs the [`Command`](crate::store::Command) that comes back, and calls it again
//! with the [`Reply`](crate::store::Reply), until it is done. Operations have no failure paths. When a store call
//! fails, or the client goes away, the driver drops the operation: every step leaves the store
//! safe.
//!
//! A request runs [`Lookup`] first, and what is [`Due`] last, one operation at a time. An
//! operation that loses a race tries again, so a driver should bound its steps.
//!
//! The specification lists each operation's steps, and its file here follows that list. An
//! operation's `Waiting`, if it needs one, has a variant for each reply that it waits for.

mod due;
pub(crate) mod ending;
pub(crate) mod everyone;
pub(crate) mod fence;
mod give_up;
mod health;
pub(crate) mod login;
mod logout;
mod lookup;
pub(crate) mod operation;
pub(crate) mod pace;
pub(crate) mod reading;
mod reload;
mod renew;
pub(crate) mod replace;
pub(crate) mod revoke;
pub(crate) mod user_note;
pub(crate) mod users;
pub(crate) mod walk;
mod watch;
pub(crate) mod write;

pub use self::due::Due;
pub use self::everyone::RevokeEveryone;
pub use self::give_up::GiveUp;
pub use self::health::Health;
pub use self::login::steps::LogIn;
pub use self::logout::Logout;
pub use self::lookup::steps::{Activity, Lookup};
pub use self::operation::{Context, Operation, Outcome, Step};
pub use self::reload::Reload;
pub use self::renew::Renew;
pub use self::replace::steps::Replace;
pub use self::revoke::{Revoke, RevokeUser};
pub use self::users::List;
pub use self::watch::{KeepAlive, Watch};
pub use self::write::{Stored, WriteData};
pub use crate::adoption::adopt::Adopt;
pub use crate::adoption::hand_over::HandOver;
pub use crate::adoption::recall::Recall;
pub use crate::browsers::change::ChangeBrowsers;
pub use crate::browsers::look::{ListBrowsers, Recognise};
pub use crate::census::impersonations::RevokeImpersonations;
pub use crate::census::listing::{Count, ListAll};
pub use crate::device_binding::endpoint::DeviceEndpoint;
pub use crate::device_binding::invite::Invite;
pub use crate::identity::confirm::Confirm;
pub use crate::provider_logout::revoke::RevokeProvider;
pub use crate::refresh::claim::{Claim, Claimed};
pub use crate::refresh::lease::Lease;
pub use crate::refresh::tend::Tend;
pub use crate::roles::set::SetUserRoles;
