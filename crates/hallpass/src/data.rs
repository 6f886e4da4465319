//! A session's values, as JSON.

use std::convert::identity;
use std::fmt;

use hallpass_core::ops::{Reload, Stored, WriteData};
use hallpass_core::{Change, Data, Error};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Session;
use crate::clock::entropy;
use crate::json::{decode, encode};
use crate::run::Races;

/// A list of changes to several keys, which [`Session::apply`] saves together.
#[derive(Clone, Default)]
#[must_use = "nothing is stored until `Session::apply`"]
pub struct Changes(Vec<Change>);

impl Changes {
    /// Starts an empty list of changes.
    ///
    /// ```
    /// # use hallpass::Changes;
    /// # hallpass::example!(|session| {
    /// session.apply(Changes::new().insert("theme", "dark")?).await?;
    /// assert_eq!(session.keys(), ["theme"]);
    /// # });
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a change that sets `key` to `value`.
    ///
    /// ```
    /// # use hallpass::Changes;
    /// # hallpass::example!(|session| {
    /// session.apply(Changes::new().insert("step", &2)?.insert("plan", "pro")?).await?;
    /// assert_eq!(session.get("step")?, Some(2));
    /// # });
    /// ```
    pub fn insert<T: Serialize + ?Sized>(mut self, key: &str, value: &T) -> Result<Self, Error> {
        self.0.push((key.into(), Some(encode(key, value)?)));
        Ok(self)
    }

    /// Adds a change that removes `key`.
    ///
    /// ```
    /// # use hallpass::Changes;
    /// # hallpass::example!(|session| {
    /// # session.insert("cart", &["book"]).await?;
    /// session.apply(Changes::new().remove("cart").insert("order", &1042)?).await?;
    /// assert_eq!(session.keys(), ["order"]);
    /// # });
    /// ```
    pub fn remove(mut self, key: &str) -> Self {
        self.0.push((key.into(), None));
        self
    }
}

/// A write starts an anonymous session if there is none, and changes only the keys that it names.
///
/// It fails with [`ErrorKind::Ended`](crate::ErrorKind::Ended) if the session has ended or got a new
/// ID since this request loaded it, and with [`ErrorKind::TooLarge`](crate::ErrorKind::TooLarge) if
/// it would pass a [limit](crate::Limits). In both cases nothing changes.
///
/// A client that keeps no cookie, such as a frame on another site, cannot start a session. A GET's
/// writes then succeed, last for that request only, and raise the event
/// [`WriteNotStored`](crate::EventKind::WriteNotStored).
impl Session {
    /// Returns the value under `key`, as it was when this request loaded the session or last wrote
    /// to it.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.insert("theme", "dark").await?;
    /// assert_eq!(session.get::<String>("theme")?.unwrap(), "dark");
    /// assert_eq!(session.get::<String>("language")?, None);
    /// # });
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Value`](crate::ErrorKind::Value) if it is not a `T`.
    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>, Error> {
        self.raw(key).filter(|_| !Data::is_reserved(key)).map(|json| decode(key, &json)).transpose()
    }

    /// Returns the keys that have values, in no particular order.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.insert("theme", "dark").await?;
    /// assert_eq!(session.keys(), ["theme"]);
    /// # });
    /// ```
    pub fn keys(&self) -> Vec<String> {
        let exchange = self.0.exchange();
        let data = exchange.data();
        let keys = data.iter().flat_map(|data| data.iter()).map(|(key, _)| key);
        keys.filter(|key| !Data::is_reserved(key)).map(String::from).collect()
    }

    /// Reads the session's values from the store again, to see what other requests have written
    /// since this one loaded it. That does not postpone the idle timeout.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// # session.insert("export", "done").await?;
    /// session.reload().await?;
    /// assert_eq!(session.get::<String>("export")?.unwrap(), "done");
    /// # });
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Ended`](crate::ErrorKind::Ended) if the session is over or has been given a new ID.
    pub async fn reload(&self) -> Result<(), Error> {
        self.0.run(Reload).await
    }

    /// Sets `key` to `value`, which is saved as JSON.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.insert("cart", &[17, 42]).await?;
    /// assert_eq!(session.get("cart")?, Some(vec![17, 42]));
    /// # });
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Value`](crate::ErrorKind::Value) if JSON would not give it back as it is: if it
    /// holds NaN, an infinity or a `Some(None)`, or is nested more than 127 levels deep.
    pub async fn insert<T: Serialize + ?Sized>(&self, key: &str, value: &T) -> Result<(), Error> {
        self.apply(Changes::new().insert(key, value)?).await
    }

    /// Removes the value under `key`. It is no error if there is none.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// # session.insert("cart", &[17, 42]).await?;
    /// session.remove("cart").await?;
    /// assert!(session.keys().is_empty());
    /// # });
    /// ```
    pub async fn remove(&self, key: &str) -> Result<(), Error> {
        self.apply(Changes::new().remove(key)).await
    }

    /// Saves all of `changes` or none of them, with one call to the store.
    ///
    /// ```
    /// # use hallpass::Changes;
    /// # hallpass::example!(|session| {
    /// # session.insert("cart", &["book"]).await?;
    /// session.apply(Changes::new().remove("cart").insert("order", &1042)?).await?;
    /// assert_eq!(session.keys(), ["order"]);
    /// # });
    /// ```
    pub async fn apply(&self, changes: Changes) -> Result<(), Error> {
        self.0.run(WriteData::new(changes.0, entropy()?)).await.map(drop)
    }

    /// Replaces the value under `key` with what `change` makes of it, and returns the new value.
    ///
    /// Use it for counters and carts: parallel requests do not lose each other's updates, even on
    /// different servers, because `change` runs again whenever another request was faster.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.insert("visits", &1).await?;
    /// let visits = session.update("visits", |old: Option<u32>| old.unwrap_or(0) + 1).await?;
    /// assert_eq!(visits, 2);
    /// # });
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Value`](crate::ErrorKind::Value) if the stored value is not a `T`, as after you
    /// have changed its type. It then stays as it is, until you `insert` or `remove`.
    pub async fn update<T: Serialize + DeserializeOwned>(
        &self,
        key: &str,
        mut change: impl FnMut(Option<T>) -> T,
    ) -> Result<T, Error> {
        self.swap(key, identity, |old| {
            let new = change(old);
            Ok((Some(encode(key, &new)?), new))
        })
        .await
    }

    /// Removes the value under `key` and returns it. If parallel requests try, only one of them
    /// gets it.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.insert("code", &4711).await?;
    /// assert_eq!(session.take("code").await?, Some(4711));
    /// assert_eq!(session.take::<u32>("code").await?, None);
    /// # });
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Value`](crate::ErrorKind::Value) if it is not a `T`. It then stays.
    pub async fn take<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>, Error> {
        self.swap(key, identity, |old| Ok((None, old))).await
    }

    /// Compare and swap: `next` turns the old value into the new JSON and the result.
    pub(crate) async fn swap<T: DeserializeOwned, R>(
        &self,
        key: &str,
        adjust: fn(WriteData) -> WriteData,
        mut next: impl FnMut(Option<T>) -> Result<(Option<Vec<u8>>, R), Error>,
    ) -> Result<R, Error> {
        let _turn = self.0.turn_to_change().await?;
        let mut races = Races::default();
        loop {
            let old = self.raw(key);
            let value = match old.as_deref().map(|json| decode(key, json)) {
                // Or else unreadable flash messages would fail every page.
                Some(Err(_)) if Data::is_reserved(key) => None,
                value => value.transpose()?,
            };
            let discards = old.is_some() && value.is_none();
            let (new, result) = next(value)?;
            // Taking what is not there is a read, which a page does on every view.
            if old.is_none() && new.is_none() {
                return Ok(result);
            }
            let mut write = adjust(
                WriteData::new([(key.into(), new)], entropy()?).expecting((key.into(), old)),
            );
            match self.0.run_now(&mut write).await? {
                Stored::Yes => {
                    if discards {
                        self.0.raise(|exchange| exchange.value_discarded(key));
                    }
                    return Ok(result);
                }
                Stored::Stale => races.lost().await.map_err(|cause| self.0.failed(cause))?,
            }
        }
    }

    fn raw(&self, key: &str) -> Option<Vec<u8>> {
        self.0.exchange().data()?.get(key).map(Vec::from)
    }
}

/// Shows the keys only: apps keep secrets in values.
impl fmt::Debug for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.0.iter().map(|(key, _)| key)).finish()
    }
}
