//! A session over time: when it will end, keeping it alive, and noticing its end.

use std::sync::atomic::Ordering;
use std::time::Duration;

use hallpass_core::Error;
use hallpass_core::ops::{KeepAlive, Watch};
use time::OffsetDateTime;
use tokio::time::{Instant, timeout_at};

use crate::deadline::sleep_to_a_beat;
use crate::run::lock;
use crate::{Session, loader};

pub(crate) const WATCH_EVERY: Duration = Duration::from_secs(1);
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
    /// It costs as much as loading the session and its user, and cannot extend the absolute expiry.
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
        loader::ask_again(self).await?;
        self.0.run(KeepAlive::default()).await
    }

    /// Waits until the session has ended or has been given a new ID, on any of your servers.
    ///
    /// Close a WebSocket when it returns, whatever it returns. A `text/event-stream` response is
    /// ended for you, and needs this only to send a last event. It asks the store once a second,
    /// which does not keep the session alive. You may drop the future at any time.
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
        let note = || *lock(&self.0.streaming().watched) = Some(Instant::now());
        self.watch_while(|| true, note).await.map(drop)
    }

    /// Lets this request's `text/event-stream` response go on after the session has ended.
    ///
    /// Use it for a stream that shows nothing private, such as a public ticker.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.keep_stream_open();
    /// # });
    /// ```
    pub fn keep_stream_open(&self) {
        self.0.streaming().stays_open.store(true, Ordering::Relaxed);
    }

    /// Asks the store for as long as `goes_on`, and tells whether the session is still live then.
    pub(crate) async fn watch_while(
        &self,
        goes_on: impl Fn() -> bool,
        on_live: impl Fn(),
    ) -> Result<bool, Error> {
        if self.0.exchange().has_postponed_adoption() {
            drop(self.0.turn_to_change().await?);
        }
        let mut limit = Instant::now() + WATCH_WITHIN;
        while goes_on() {
            let asked = Instant::now();
            if limit <= asked {
                // The caller has not polled for a while, which is not the store's fault.
                limit = asked + WATCH_WITHIN;
            }
            // Not in turn: a `select!` may stop polling this while it writes to the session.
            match timeout_at(limit, self.0.run_now(&mut Watch)).await {
                Ok(Ok(false)) => return Ok(false),
                Ok(Ok(true)) => {
                    on_live();
                    limit = asked + WATCH_WITHIN;
                }
                Ok(Err(error)) if Instant::now() + WATCH_EVERY >= limit => return Err(error),
                Ok(Err(_)) => {}
                Err(elapsed) => return Err(self.0.failed(elapsed.into())),
            }
            sleep_to_a_beat(WATCH_EVERY).await;
        }
        Ok(true)
    }
}
