//! The administrator's view: all of a realm's signed-in sessions.

use hallpass_core::ops::{Count, ListAll, RevokeImpersonations};
use hallpass_core::{Error, SessionPage, UserId};

use crate::Sessions;

/// These read through the store a little at a time, so they need little memory and hold up no
/// request, but take longer the more sessions there are.
impl Sessions {
    /// Counts the signed-in sessions. Anonymous sessions and pending logins are left out.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let session = hallpass::example!(sessions).await?;
    /// session.login("alice").await?;
    /// assert_eq!(sessions.count().await?, 1);
    /// # Ok(()) }
    /// ```
    pub async fn count(&self) -> Result<usize, Error> {
        self.run_detached(Count::default()).await
    }

    /// Lists up to `limit` signed-in sessions, and at most 10,000. Pass `None` for the first page,
    /// and a page's [`next`](SessionPage::next) for the one after it.
    ///
    /// A session that lasts while you go through the pages is on exactly one of them.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let session = hallpass::example!(sessions).await?;
    /// session.login("alice").await?;
    /// let page = sessions.list_all(None, 50).await?;
    /// assert_eq!((page.sessions[0].user.as_str(), page.next), ("alice", None));
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) for a malformed cursor or a limit of 0.
    pub async fn list_all(&self, cursor: Option<&str>, limit: usize) -> Result<SessionPage, Error> {
        self.run_detached(ListAll::new(cursor, limit)?).await
    }

    /// Ends every session in which somebody is impersonating `user`, and returns how many ended.
    ///
    /// Call it beside [`revoke_user`](Self::revoke_user) when you delete an account, whose id may
    /// come to mean someone else. Those who were impersonating have to log in again.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let session = hallpass::example!(sessions).await?;
    /// session.login("support").await?;
    /// session.impersonate("alice").await?;
    /// assert_eq!(sessions.revoke_impersonations("alice").await?, 1);
    /// # Ok(()) }
    /// ```
    pub async fn revoke_impersonations(&self, user: impl UserId) -> Result<usize, Error> {
        let shards = self.store().capabilities().sample_shards;
        self.run_revocation(RevokeImpersonations::new(&user.to_user_id(), shards)).await
    }
}
