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
//! # async fn find_row(_: &[u8]) -> Result<Option<Row>, StoreError> {
//! #     let expires = time::OffsetDateTime::now_utc() + time::Duration::HOUR;
//! #     Ok(Some(Row { user: 7, cart: "[]".into(), expires }))
//! # }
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
//! # let session = hallpass::example!(sessions, ("cookie", &b"sid=kq3Zr8w1T0uYb5nC2xVd7A"[..]));
//! # let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
//! # assert_eq!(runtime.block_on(session)?.user().unwrap().id(), "7");
//! # Ok::<(), hallpass::Error>(())
//! ```

use std::sync::Mutex;

use hallpass_core::Error;
use hallpass_core::ops::{Activity, Adopt, Lookup, Recall};
pub use hallpass_core::{OldCookie, OldSession};

use crate::adapter::Visit;
use crate::clock::entropy;
use crate::deadline::within;
use crate::store::{StoreError, async_trait};

/// Where the sessions of another library are read from.
///
/// Implement [`id`](Self::id) and [`delete`](Self::delete) too, if you can. Without them, only
/// hallpass's own store remembers that a cookie is spent, and it works again if that is lost.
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

    /// The id that [`load`](Self::load) gives the cookie's session, found without asking the store.
    /// `None` if the cookie is malformed or its signature is wrong.
    ///
    /// It leads the browser to its adopted session once the old record is gone.
    fn id(&self, _cookie: &[u8]) -> Option<Vec<u8>> {
        None
    }

    /// Deletes the session with this [`id`](Self::id), after its adoption, a login or a logout.
    ///
    /// # Errors
    /// A failure raises a `StoreFailure` event, and the request goes on.
    async fn delete(&self, _id: &[u8]) -> Result<(), StoreError> {
        Ok(())
    }
}

/// Each of these runs in the request's turn.
impl Visit {
    /// Comes before the lookup, and before a second one if that has found no login.
    pub(crate) async fn adopt(&self) -> Result<(), Error> {
        let cookie = self.exchange().begin_adoption(self.sessions().policy())?.map(Vec::from);
        self.ask_old_library(cookie).await
    }

    /// Comes before any operation that needs the request's session to be in the store.
    pub(crate) async fn resume_adoption(&self) -> Result<(), Error> {
        let Some(cookie) = self.exchange().resume_adoption().map(Vec::from) else { return Ok(()) };
        Box::pin(async {
            self.ask_old_library(Some(cookie)).await?;
            self.run_now(&mut Lookup::new(Activity::Incidental)).await
        })
        .await
    }

    /// Comes before a login or a logout.
    pub(crate) async fn spend_old_cookie(&self) -> Result<(), Error> {
        let Some(cookie) = self.exchange().begin_spending().map(Vec::from) else { return Ok(()) };
        Box::pin(self.ask_old_library(Some(cookie))).await
    }

    async fn ask_old_library(&self, cookie: Option<Vec<u8>>) -> Result<(), Error> {
        let (Some(cookie), Some(source)) = (cookie, self.sessions().old_sessions()) else {
            return Ok(());
        };
        let old =
            self.in_time("reading", source.load(&cookie)).await.map_err(|it| self.failed(it))?;
        let (id, was_there) = (source.id(&cookie), old.is_some());
        match (old, &id) {
            (Some(old), _) => {
                let entropy = entropy().map_err(|error| self.failed(error.into()))?;
                self.run_now(&mut Adopt::new(old, &entropy).may_postpone()).await?;
            }
            (None, Some(id)) => self.run_now(&mut Recall::new(id.clone())).await?,
            (None, None) => {}
        }
        if let Some(id) = id.filter(|_| self.exchange().should_delete_old_session(was_there))
            && let Err(cause) = self.in_time("deleting", source.delete(&id)).await
        {
            // The notes keep the cookie dead, so this is no failure of the request.
            self.sessions().failed(&Mutex::default(), cause);
        }
        Ok(())
    }

    async fn in_time<T>(
        &self,
        doing: &str,
        call: impl Future<Output = Result<T, StoreError>>,
    ) -> Result<T, StoreError> {
        let deadline = self.sessions().settings().store_deadline;
        within(deadline, call)
            .await
            .unwrap_or_else(|_| Err(format!("no reply within {deadline:?}").into()))
            .map_err(|cause| format!("{doing} an old session: {cause}").into())
    }
}
