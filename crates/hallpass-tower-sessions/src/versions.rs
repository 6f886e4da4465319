//! One constructor for each version of tower-sessions, whose types differ in name only.

use std::sync::Arc;

use hallpass::store::StoreError;

use crate::record::{Boxed, Outcome, Record};
use crate::source::TowerSessions;

macro_rules! version {
    ($name:ident, $core:ident, $number:literal) => {
        impl TowerSessions {
            #[doc = concat!("Reads a `store` of tower-sessions ", $number, ", and never changes it.")]
            ///
            /// `convert` says what a [`Record`] stands for. It may run more than once for a session,
            /// so it should change nothing. It shares one `store_deadline` with the store.
            ///
            /// ```
            /// # use hallpass_tower_sessions::{Record, TowerSessions};
            #[doc = concat!("# fn start(old_store: impl ", stringify!($core), "::SessionStore) {")]
            /// let convert = |record: Record| async move { Ok(Some(record.anonymous())) };
            #[doc = concat!("let old = TowerSessions::", stringify!($name), "(old_store, convert);")]
            /// # }
            /// ```
            pub fn $name<F: Future<Output = Outcome> + Send + 'static>(
                store: impl $core::SessionStore,
                convert: impl Fn(Record) -> F + Send + Sync + 'static,
            ) -> Self {
                let store = Arc::new(store);
                let load = move |text: String| -> Boxed<Result<Option<Record>, StoreError>> {
                    let store = store.clone();
                    Box::pin(async move {
                        let Ok(id) = text.parse::<$core::session::Id>() else { return Ok(None) };
                        match store.load(&id).await {
                            Ok(found) => Ok(found.map(|record| Record {
                                id: id.0,
                                values: record.data,
                                expires: record.expiry_date,
                            })),
                            // As an error it would lock its user out, of the login page too.
                            Err($core::session_store::Error::Decode(_)) => {
                                tracing::warn!(target: "hallpass", "an old session is unreadable");
                                Ok(None)
                            }
                            Err(error) => Err(error.into()),
                        }
                    })
                };
                Self::new(Box::new(load), convert)
            }
        }
    };
}

#[cfg(feature = "v0_14")]
version!(v0_14, core_0_14, "0.14");
#[cfg(feature = "v0_15")]
version!(v0_15, core_0_15, "0.15");
