//! Refreshing a stored value once, however many requests find it stale.
//!
//! The requests of one process that wait for the same value share a `flight`: one task, which claims
//! the value's lease and, if it wins, runs the `job` of the request that started it.

mod flight;
mod job;

use hallpass_core::ops::Claim;
use hallpass_core::{Epoch, Error, ErrorKind};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::time::{Instant, timeout_at};

pub(crate) use self::flight::Flights;
use self::flight::{Goal, News, Outcome};
use self::job::Job;
use crate::Session;
use crate::clock::entropy;
use crate::json::decode;

impl Session {
    /// Returns the value under `key`, after having `renew` replace it if it is missing or stale.
    ///
    /// Use it for an OAuth token, whose provider accepts each refresh token once. However many
    /// requests find the value stale, on however many servers, one of them runs `renew` and the
    /// others wait for its result. A value that is not stale costs no call to the store.
    ///
    /// `renew` is given the old value, and runs in a task of its own. Its result is stored even if
    /// the client leaves or the session gets a new ID meanwhile, but not after a logout. If it fails,
    /// this call returns its error, the old value stays, and the next waiting request tries.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// # session.login("alice").await?;
    /// # let now = 1_800_000_000;
    /// # let ask_provider = move |_| async move { Ok::<_, hallpass::Error>(("new".into(), now + 300)) };
    /// type Token = (String, u64); // With the time at which it expires.
    /// session.insert("oauth", &("old", now - 1)).await?;
    ///
    /// let is_stale = |token: &Token| token.1 < now + 30;
    /// let token = session.refresh("oauth", is_stale, move |old| ask_provider(old)).await?;
    /// assert_eq!(token.0, "new");
    /// # });
    /// ```
    ///
    /// # Errors
    /// That of `renew`, or one of these, converted to its type: [`ErrorKind::NoLogin`] unless a user
    /// is signed in, [`ErrorKind::Ended`] after a logout, those of [`update`](Self::update), and
    /// [`ErrorKind::StillRefreshing`] after waiting for another request for
    /// [`refresh_wait`](crate::Settings::refresh_wait).
    pub async fn refresh<T, E, F>(
        &self,
        key: &str,
        mut is_stale: impl FnMut(&T) -> bool,
        renew: impl FnOnce(Option<T>) -> F + Send + 'static,
    ) -> Result<T, E>
    where
        T: Serialize + DeserializeOwned + 'static,
        E: From<Error> + Send + 'static,
        F: Future<Output = Result<T, E>> + Send + 'static,
    {
        let mut fresh = |known: Option<&[u8]>| {
            let value = known.map(|json| decode(key, json)).transpose();
            value.map(|value| value.filter(|it| !is_stale(it)))
        };
        let (_, mut known) = self.refreshable(key)?;
        if let Some(value) = fresh(known.as_deref())? {
            return Ok(value);
        }
        let (job, limit) = (Job::new(renew), self.0.sessions().settings().refresh_wait);
        let deadline = Instant::now() + limit;
        loop {
            let (epoch, mut news) = self.join(key, known.clone(), &job).await?;
            let outcome = match timeout_at(deadline, news.next()).await {
                Ok(outcome) => outcome,
                // The limit is for waiting on others.
                Err(_) if job.has_begun() => news.next().await,
                Err(_) => return Err(still_refreshing().into()),
            };
            known = match outcome {
                Outcome::Failed(error) => {
                    return Err(job.failure().unwrap_or_else(|| error.into()));
                }
                Outcome::Refreshed(json) => {
                    let value = decode(key, &json).map_err(E::from);
                    self.0.exchange().refreshed(epoch, key, Some(json));
                    return value;
                }
                _ if job.has_begun() => {
                    return Err(job.failure().unwrap_or_else(|| still_refreshing().into()));
                }
                Outcome::Changed(value) => value,
                Outcome::GivenUp => continue,
            };
            self.0.exchange().refreshed(epoch, key, known.clone());
            if let Some(value) = fresh(known.as_deref())? {
                return Ok(value);
            }
        }
    }

    fn refreshable(&self, key: &str) -> Result<(Epoch, Option<Vec<u8>>), Error> {
        let exchange = self.0.exchange();
        let (epoch, value) = exchange.refreshable(self.0.sessions().policy(), key)?;
        Ok((epoch, value.map(Vec::from)))
    }

    /// Joins the flight for `key`, or starts it with `job`.
    async fn join<E: Send + 'static>(
        &self,
        key: &str,
        stale: Option<Vec<u8>>,
        job: &Job<E>,
    ) -> Result<(Epoch, News), Error> {
        let (_turn, sessions) = (self.0.turn_to_change().await?, self.0.sessions());
        let (epoch, _) = self.refreshable(key)?;
        // A copy, since the flight may outlast the request and must change nothing in it.
        let exchange = self.0.exchange().clone();
        let claim = Claim::new(sessions.policy(), &exchange, key, stale.clone(), entropy()?)?;
        let goal = Goal { epoch, key: key.into(), stale };
        Ok((epoch, sessions.join_flight(goal, exchange, claim, job.clone())))
    }
}

fn still_refreshing() -> Error {
    Error::new(ErrorKind::StillRefreshing, "another request is still refreshing a value")
}
