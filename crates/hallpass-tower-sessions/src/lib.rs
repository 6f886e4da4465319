//! Lets hallpass adopt the sessions of tower-sessions and axum-login, so that nobody is signed out.
//!
//! Give [`TowerSessions`] your old store, and a function that says what a [`Record`] stands for.
//! For axum-login's records, [`axum_login`] makes that function.
//!
//! ```
//! use hallpass::Sessions;
//! use hallpass_tower_sessions::{Record, TowerSessions};
//!
#![doc = include_str!("example_old.txt")]
//! # let (store, old_store) = (hallpass_memory::MemoryStore::new(), holding(json!({ "user_id": 7 })));
//! let old = TowerSessions::v0_15(old_store, |mut record: Record| async move {
//!     Ok(Some(match record.take::<i64>("user_id")? {
//!         Some(user) => record.signed_in(user),
//!         None => record.anonymous(),
//!     }))
//! });
//! let sessions = Sessions::builder(store).adopt(old).build()?;
//! # assert_eq!(visit(sessions, &format!("id={ID}")), "7 []");
//! # Ok::<(), hallpass::Error>(())
//! ```
//!
//! The function must return `None` for a user who is blocked, or who changed their password before
//! the app moved to hallpass. A revocation since then stops their old sessions by itself.
//!
//! | Feature | For |
//! |---|---|
//! | `v0_15` (default), `v0_14` | The stores of that version of tower-sessions |
//! | `signed`, `private` | Cookies that were set `with_signed` or `with_private` |

#![warn(clippy::expect_used, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]

#[cfg(not(any(feature = "v0_14", feature = "v0_15")))]
compile_error!("turn on the feature `v0_14` or `v0_15`, for your version of tower-sessions");

mod login;
mod record;
mod source;
mod versions;

pub use hallpass::adoption::OldSession;
pub use hallpass::store::StoreError;

pub use crate::login::{Account, axum_login, axum_login_under};
pub use crate::record::{Outcome, Record};
pub use crate::source::TowerSessions;
