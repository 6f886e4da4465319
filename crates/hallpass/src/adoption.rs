//! Taking over the sessions of another library, so that moving to hallpass signs nobody out.
//!
//! Give [`SessionsBuilder::adopt`](crate::SessionsBuilder::adopt) an [`OldSessions`]. The crate
//! `hallpass-tower-sessions` has one for tower-sessions. This one stands for any other library:
//!
//! ```
//! use hallpass::Sessions;
//! use hallpass::adoption::{OldCookie, OldSession, OldSessions};
//! use hallpass::store::{StoreError, async_trait};
//!
//! # struct Row { user: i64, cart: String, expires: time::OffsetDateTime }
//! # async fn find_row(_: &[u8]) -> Result<Option<Row>, StoreError> { Ok(None) }
//! struct Legacy;
//!
//! #[async_trait]
//! impl OldSessions for Legacy {
//!     fn cookie(&self) -> OldCookie {
//!         OldCookie::new("sid")
//!     }
//!
//!     async fn load(&self, cookie: &[u8]) -> Result<Option<OldSession>, StoreError> {
//!         let Some(row) = find_row(cookie).await? else { return Ok(None) };
//!         Ok(Some(OldSession::new(cookie, row.expires).signed_in(row.user).json("cart", row.cart)))
//!     }
//! }
//!
//! # let store = hallpass_memory::MemoryStore::new();
//! let sessions = Sessions::builder(store).adopt(Legacy).build()?;
//! # Ok::<(), hallpass::Error>(())
//! ```

use hallpass_core::ops::Adopt;
use hallpass_core::{Error, ErrorKind, Policy};
pub use hallpass_core::{OldCookie, OldSession};

use crate::adapter::Visit;
use crate::clock::entropy;
use crate::deadline::within;
use crate::store::{Store, StoreError, async_trait};

/// Where the sessions of another library are read from. hallpass never changes them.
#[async_trait]
pub trait OldSessions: Send + Sync + 'static {
    /// The cookie that the library sets. It is asked for once, at start-up.
    fn cookie(&self) -> OldCookie;

    /// The session that the cookie's value leads to, or `None` if there is none to adopt.
    ///
    /// The value is as the client sent it, and may be any bytes. Check all that the old library
    /// checked on each request: the signature, and whether the user may still sign in.
    ///
    /// # Errors
    /// A failure, like a missed `store_deadline`, is answered with 503. Reporting one as `None`
    /// would sign the user out. Errors are logged, so keep the cookie out of them.
    async fn load(&self, cookie: &[u8]) -> Result<Option<OldSession>, StoreError>;
}

/// `policy`, made to recognise the cookie of `old` if there is one.
pub(crate) fn prepare(
    policy: Policy,
    old: Option<&dyn OldSessions>,
    store: &dyn Store,
) -> Result<Policy, Error> {
    let Some(old) = old else { return Ok(policy) };
    if !store.can_scan() {
        let message = "adoption needs a store that implements `Store::scan`, or revoking everyone \
            would forget which old cookies are spent: use another store";
        return Err(Error::new(ErrorKind::Misuse, message));
    }
    policy.adopting(old.cookie())
}

impl Visit {
    /// Comes before the lookup, in its turn.
    pub(crate) async fn adopt(&self) -> Result<(), Error> {
        let sessions = self.sessions();
        let cookie = self.exchange().begin_adoption(sessions.policy())?.map(Vec::from);
        let (Some(cookie), Some(source)) = (cookie, sessions.old_sessions()) else { return Ok(()) };
        let deadline = sessions.settings().store_deadline;
        let old = within(deadline, source.load(&cookie))
            .await
            .unwrap_or_else(|_| Err(format!("no reply within {deadline:?}").into()))
            .map_err(|cause| self.failed(format!("reading an old session: {cause}").into()))?;
        let Some(old) = old else { return Ok(()) };
        let entropy = entropy().map_err(|error| self.failed(error.into()))?;
        self.run_now(&mut Adopt::new(old, &entropy)).await
    }
}
