//! One constructor for each version of tower-sessions, whose types differ in name only.

use hallpass::store::{StoreError, async_trait};

use crate::record::{Outcome, Record};
use crate::source::{OldStore, TowerSessions};

macro_rules! version {
    ($name:ident, $wrapper:ident, $core:ident, $number:literal) => {
        impl TowerSessions {
            #[doc = concat!("Reads a `store` of tower-sessions ", $number, ", and deletes each record")]
            /// from it once that has been adopted, or its browser has logged in or out.
            ///
            /// `convert` says what a [`Record`] stands for. It may run more than once for a session,
            /// so it should change nothing. It shares one `store_deadline` with the store.
            ///
            /// ```
            /// # use hallpass::adoption::OldSessions as _;
            /// # use hallpass_tower_sessions::{Record, TowerSessions};
            #[doc = concat!("# use ", stringify!($core), "::{SessionStore, session, session_store::Result};")]
            /// # #[derive(Debug)] struct Empty;
            /// # #[hallpass::store::async_trait]
            /// # impl SessionStore for Empty {
            /// #     async fn save(&self, _: &session::Record) -> Result<()> { Ok(()) }
            /// #     async fn load(&self, _: &session::Id) -> Result<Option<session::Record>> { Ok(None) }
            /// #     async fn delete(&self, _: &session::Id) -> Result<()> { Ok(()) }
            /// # }
            /// # let old_store = Empty;
            /// let convert = |record: Record| async move { Ok(Some(record.anonymous())) };
            #[doc = concat!("let old = TowerSessions::", stringify!($name), "(old_store, convert);")]
            /// # assert_eq!(old.id(session::Id(7).to_string().as_bytes()), Some(7_i128.to_le_bytes().into()));
            /// ```
            pub fn $name<F: Future<Output = Outcome> + Send + 'static>(
                store: impl $core::SessionStore,
                convert: impl Fn(Record) -> F + Send + Sync + 'static,
            ) -> Self {
                Self::new(Box::new($wrapper(store)), convert)
            }
        }

        struct $wrapper<S>(S);

        #[async_trait]
        impl<S: $core::SessionStore> OldStore for $wrapper<S> {
            fn parse(&self, id: &str) -> Option<i128> {
                Some(id.parse::<$core::session::Id>().ok()?.0)
            }

            async fn load(&self, id: i128) -> Result<Option<Record>, StoreError> {
                match self.0.load(&$core::session::Id(id)).await {
                    Ok(found) => Ok(found.map(|record| Record {
                        id,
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
            }

            async fn delete(&self, id: i128) -> Result<(), StoreError> {
                Ok(self.0.delete(&$core::session::Id(id)).await?)
            }
        }
    };
}

#[cfg(feature = "v0_14")]
version!(v0_14, Store014, core_0_14, "0.14");
#[cfg(feature = "v0_15")]
version!(v0_15, Store015, core_0_15, "0.15");
