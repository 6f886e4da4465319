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
    /// When the session ends unless it is used again, for a warning. `None` without a session.
    ///
    /// A route that the page polls for this must take a `Passive` session, or it pushes the moment back.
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

    /// Counts this moment as activity. Call it when the user does something over a WebSocket.
    ///
    /// It costs what a signed-in read costs, and cannot pass the absolute deadline.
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
    /// [`Ended`](crate::ErrorKind::Ended) if the session is over or its token was replaced.
    pub async fn keep_alive(&self) -> Result<(), Error> {
        self.0.run(KeepAlive::default()).await
    }

    /// Waits until the session has ended or its token was replaced, on whichever server.
    ///
    /// For streams and WebSockets: close them when this returns, whatever it returns. It asks the
    /// store once a second, which is no activity, and may be dropped at any time.
    ///
    /// # Errors
    /// [`Store`](crate::ErrorKind::Store), when the store has not answered for nearly 5 s.
    pub async fn ended(&self) -> Result<(), Error> {
        let mut limit = Instant::now() + WATCH_WITHIN;
        loop {
            let asked = Instant::now();
            if limit <= asked {
                // The caller has not polled for a while, which is not the store's fault.
                limit = asked + WATCH_WITHIN;
            }
            // Not in turn: a `select!` may stop polling this while it writes to the session.
            match timeout_at(limit, self.0.run_now(&mut Watch::default())).await {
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
