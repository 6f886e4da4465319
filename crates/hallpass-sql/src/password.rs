//! Passwords that change while the app runs.

use std::sync::Arc;

use futures_util::future::{BoxFuture, FutureExt as _, TryFutureExt as _};
use hallpass::store::StoreError;

type Fetch = dyn Fn() -> BoxFuture<'static, Result<String, StoreError>> + Send + Sync;

/// The app's callback that gives the present password.
#[derive(Clone)]
pub struct Password(Arc<Fetch>);

impl Password {
    /// Wraps `fetch`.
    pub fn new<F, E>(fetch: impl Fn() -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<String, E>> + Send + 'static,
        E: Into<StoreError> + 'static,
    {
        Self(Arc::new(move || fetch().map_err(E::into).boxed()))
    }

    /// Calls it.
    pub async fn fetch(&self) -> Result<String, StoreError> {
        self.0().await.map_err(|cause| format!("the password callback failed: {cause}").into())
    }
}
