//! A session's values, as JSON.

use std::convert::identity;
use std::fmt;

use hallpass_core::ops::{SetData, Stored};
use hallpass_core::{Change, Data, Error, ErrorKind};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Session;
use crate::clock::entropy;
use crate::run::Races;

/// Changes to several keys, for [`Session::apply`] to store together.
#[derive(Clone, Default)]
#[must_use = "nothing is stored until `Session::apply`"]
pub struct Changes(Vec<Change>);

impl Changes {
    /// No changes yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also sets `key` to `value`.
    pub fn insert<T: Serialize + ?Sized>(mut self, key: &str, value: &T) -> Result<Self, Error> {
        self.0.push((key.into(), Some(encode(key, value)?)));
        Ok(self)
    }

    /// Also removes `key`.
    pub fn remove(mut self, key: &str) -> Self {
        self.0.push((key.into(), None));
        self
    }
}

/// Writes start an anonymous session if there is none, and touch only their own keys.
///
/// They fail with [`ErrorKind::Ended`] if the session has ended since this request loaded it, and
/// with [`ErrorKind::TooLarge`] past a [limit](crate::Limits). Neither changes anything.
///
/// A GET without a session may be unable to start one, because the new cookie could overwrite a
/// better one. Its writes then succeed, last for that request only, and raise
/// [`WriteNotStored`](crate::EventKind::WriteNotStored).
impl Session {
    /// The value under `key`, as it was when the request loaded the session or last wrote it.
    ///
    /// # Errors
    /// [`ErrorKind::Value`] if it is not a `T`.
    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>, Error> {
        self.raw(key)
            .filter(|_| !Data::is_reserved(key))
            .map(|json| decode(key, &json).map_err(|error| self.0.renderable(error)))
            .transpose()
    }

    /// The keys that have values, in no particular order.
    pub fn keys(&self) -> Vec<String> {
        let exchange = self.0.exchange();
        let keys = exchange.data().into_iter().flat_map(Data::iter).map(|(key, _)| key);
        keys.filter(|key| !Data::is_reserved(key)).map(String::from).collect()
    }

    /// Sets `key` to `value`.
    pub async fn insert<T: Serialize + ?Sized>(&self, key: &str, value: &T) -> Result<(), Error> {
        self.apply(Changes::new().insert(key, value).map_err(|error| self.0.renderable(error))?)
            .await
    }

    /// Removes `key`, whether or not it has a value.
    pub async fn remove(&self, key: &str) -> Result<(), Error> {
        self.apply(Changes::new().remove(key)).await
    }

    /// Stores all of `changes` or none, in one round trip.
    pub async fn apply(&self, changes: Changes) -> Result<(), Error> {
        self.0.run(SetData::new(changes.0, entropy()?)).await.map(drop)
    }

    /// Replaces the value under `key` with what `change` makes of it, atomically across servers,
    /// and returns the new value. `change` runs again whenever another request was faster.
    ///
    /// A value that is not a `T`, as after a change of the type, counts as absent.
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

    /// Removes the value under `key` and returns it. Of parallel requests, only one gets it.
    ///
    /// A value that is not a `T` is removed too, and the result is `None`.
    pub async fn take<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>, Error> {
        self.swap(key, identity, |old| Ok((None, old))).await
    }

    /// Compare and swap: `next` turns the old value into the new JSON and the result.
    pub(crate) async fn swap<T: DeserializeOwned, R>(
        &self,
        key: &str,
        adjust: fn(SetData) -> SetData,
        mut next: impl FnMut(Option<T>) -> Result<(Option<Vec<u8>>, R), Error>,
    ) -> Result<R, Error> {
        let _turn = self.0.turn().await;
        let mut races = Races::default();
        loop {
            let old = self.raw(key);
            let value = old.as_deref().and_then(|json| decode(key, json).ok());
            let discards = old.is_some() && value.is_none();
            let (new, result) = next(value).map_err(|error| self.0.renderable(error))?;
            // Taking what is not there is a read, which a page does on every view.
            if old.is_none() && new.is_none() {
                return Ok(result);
            }
            let mut write =
                adjust(SetData::new([(key.into(), new)], entropy()?).expecting((key.into(), old)));
            match self.0.run_now(&mut write).await? {
                Stored::Yes => {
                    let event = discards.then(|| self.0.exchange().value_discarded(key));
                    event.into_iter().for_each(|event| self.0.sessions().raise(event));
                    return Ok(result);
                }
                _ => races.lost().await.map_err(|cause| self.0.failed(cause))?,
            }
        }
    }

    fn raw(&self, key: &str) -> Option<Vec<u8>> {
        self.0.exchange().data()?.get(key).map(Vec::from)
    }
}

pub(crate) fn encode<T: Serialize + ?Sized>(key: &str, value: &T) -> Result<Vec<u8>, Error> {
    serde_json::to_vec(value).map_err(|cause| {
        let message = format!("the value for the session key {key:?} cannot be written as JSON");
        Error::new(ErrorKind::Value, message).caused_by(cause)
    })
}

fn decode<T: DeserializeOwned>(key: &str, json: &[u8]) -> Result<T, Error> {
    serde_json::from_slice(json).map_err(|cause| {
        let message = format!("the value under the session key {key:?} is of another type");
        Error::new(ErrorKind::Value, message).caused_by(cause)
    })
}

/// Shows the keys only: apps keep secrets in values.
impl fmt::Debug for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.0.iter().map(|(key, _)| key)).finish()
    }
}
