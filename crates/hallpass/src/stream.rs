//! A session over time: when it will end, keeping it alive, and noticing its end.

use std::time::Duration;

use hallpass_core::Error;
use hallpass_core::ops::{KeepAlive, Watch};
use time::OffsetDateTime;
use tokio::time::{Instant, timeout_at};

use crate::Session;
use crate::deadline::sleep_to_a_beat;

const WATCH_EVERY: Duration = Duration::from_secs(1);
/// A stream goes on for at most this long without the store's word that its session is live.
const WATCH_WITHIN: Duration = Duration::from_millis(4500);

impl Session {
    /// Returns when the session will expire unless it is used again, or `None` without a session.
    ///
    /// Use it to warn the user. A route that the page polls for this must take a `Passive` session,
    /// or each poll postpones the expiry.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.login("alice").await?;
    /// let left = session.expires_at().unwrap() - time::OffsetDateTime::now_utc();
    /// assert_eq!(left.whole_minutes(), 29);
    /// # });
    /// ```
    pub fn expires_at(&self) -> Option<OffsetDateTime> {
        self.0.exchange().expires(self.0.sessions().policy()).map(Into::into)
    }

    /// Returns when the session will expire however much it is used, or `None` without a session.
    ///
    /// If it equals [`expires_at`](Self::expires_at), "stay signed in" cannot help, and a warning
    /// should tell the user to save their work.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.login("alice").await?;
    /// let can_stay_signed_in = session.expires_at() < session.absolute_expiry();
    /// assert!(can_stay_signed_in);
    /// # });
    /// ```
    pub fn absolute_expiry(&self) -> Option<OffsetDateTime> {
        self.0.exchange().absolute_deadline(self.0.sessions().policy()).map(Into::into)
    }

    /// Postpones the idle timeout, as a request would. Call it when the user does something over a
    /// WebSocket.
    ///
    /// It costs as much as loading the session, and cannot extend the absolute expiry.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// # session.login("alice").await?;
    /// session.keep_alive().await?;
    /// session.logout().await?;
    /// assert!(session.keep_alive().await.is_err());
    /// # });
    /// ```
    ///
    /// # Errors
    /// [`Ended`](crate::ErrorKind::Ended) if the session is over or has been given a new ID.
    pub async fn keep_alive(&self) -> Result<(), Error> {
        self.0.run(KeepAlive::default()).await
    }

    /// Waits until the session has ended or has been given a new ID, on any of your servers.
    ///
    /// Use it in streams and WebSockets, and close them when it returns, whatever it returns. It
    /// asks the store once a second, which does not keep the session alive. You may drop the future
    /// at any time.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// # session.login("alice").await?;
    /// # session.logout().await?;
    /// # let next_message = std::future::pending::<String>();
    /// let message = tokio::select! {
    ///     _ = session.ended() => None, // Close the socket.
    ///     message = next_message => Some(message),
    /// };
    /// assert_eq!(message, None); // The user has logged out.
    /// # });
    /// ```
    ///
    /// # Errors
    /// [`Store`](crate::ErrorKind::Store), when the store has not answered for nearly 5 s.
    pub async fn ended(&self) -> Result<(), Error> {
        if self.0.exchange().has_postponed_adoption() {
            drop(self.0.turn_to_change().await?);
        }
        let mut limit = Instant::now() + WATCH_WITHIN;
        loop {
            let asked = Instant::now();
            if limit <= asked {
                // The caller has not polled for a while, which is not the store's fault.
                limit = asked + WATCH_WITHIN;
            }
            // Not in turn: a `select!` may stop polling this while it writes to the session.
            match timeout_at(limit, self.0.run_now(&mut Watch)).await {
                Ok(Ok(false)) => return Ok(()),
                Ok(Ok(true)) => limit = asked + WATCH_WITHIN,
                Ok(Err(error)) if Instant::now() + WATCH_EVERY >= limit => return Err(error),
                Ok(Err(_)) => {}
                Err(elapsed) => return Err(self.0.failed(elapsed.into())),
            }
            sleep_to_a_beat(WATCH_EVERY).await;
        }
    }
}
