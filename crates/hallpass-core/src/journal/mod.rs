//! Keeping what has ended ended, when a restart or a failover takes the store back in time.
//!
//! A commit carries a [`Memo`] of each thing that it ends, which its server puts into a [`Journal`].
//! A record that the journal covers admits nobody on that server, and a [`Replay`] deletes it for
//! the others. [`Verify`] finds out whether a commit that got no reply was applied.

pub(crate) mod book;
pub(crate) mod memos;
pub(crate) mod replay;

pub use self::book::Journal;
pub use self::memos::take_memos;
pub use self::replay::{Replay, Verify};
pub use crate::store::memo::{Memo, Tenure};
