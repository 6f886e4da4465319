//! One request's function for a refresh, which a flight may or may not get to run.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard};
use std::{mem, panic};

use futures_util::FutureExt as _;
use futures_util::future::BoxFuture;
use hallpass_core::Error;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tracing::{Instrument as _, Span};

use crate::json::{decode, encode};
use crate::run::lock;

/// From the key and its old JSON to the new JSON.
type Renew<E> = Box<dyn FnOnce(String, Option<Vec<u8>>) -> BoxFuture<'static, Json<E>> + Send>;
type Json<E> = Result<Vec<u8>, E>;

pub(super) struct Job<E>(Arc<Mutex<State<E>>>);

enum State<E> {
    Ready(Renew<E>),
    Begun,
    Failed(E),
    Panicked(Box<dyn Any + Send>),
}

impl<E: From<Error> + Send + 'static> Job<E> {
    pub(super) fn new<T, F>(renew: impl FnOnce(Option<T>) -> F + Send + 'static) -> Self
    where
        T: Serialize + DeserializeOwned + 'static,
        F: Future<Output = Result<T, E>> + Send + 'static,
    {
        let span = Span::current();
        let renew: Renew<E> = Box::new(move |key, old| {
            let work = async move {
                let call = renew(old.map(|json| decode(&key, &json)).transpose()?);
                Ok(encode(&key, &call.await?)?)
            };
            work.instrument(span).boxed()
        });
        Self(Arc::new(Mutex::new(State::Ready(renew))))
    }
}

impl<E: Send + 'static> Job<E> {
    /// Gives the new JSON, or `None` after keeping the failure for the request.
    pub(super) async fn run(&self, key: String, old: Option<Vec<u8>>) -> Option<Vec<u8>> {
        let State::Ready(renew) = self.replace(State::Begun) else { return None };
        // In its own task, so that neither a panic nor a blocking call stops the lease's upkeep.
        let failure = match tokio::spawn(renew(key, old)).await {
            Ok(Ok(json)) => return Some(json),
            Ok(Err(error)) => State::Failed(error),
            Err(stopped) => State::Panicked(stopped.try_into_panic().ok()?),
        };
        self.replace(failure);
        None
    }

    pub(super) fn has_begun(&self) -> bool {
        !matches!(*self.state(), State::Ready(_))
    }

    /// The function's error. Its panic goes on in the caller, as if that had called it.
    pub(super) fn failure(&self) -> Option<E> {
        match self.has_begun().then(|| self.replace(State::Begun))? {
            State::Failed(error) => Some(error),
            State::Panicked(payload) => panic::resume_unwind(payload),
            _ => None,
        }
    }

    fn replace(&self, new: State<E>) -> State<E> {
        mem::replace(&mut self.state(), new)
    }

    fn state(&self) -> MutexGuard<'_, State<E>> {
        lock(&self.0)
    }
}

impl<E> Clone for Job<E> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
