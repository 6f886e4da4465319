//! An old record, on its way through the app's function.

use std::any::type_name;
use std::collections::HashMap;
use std::fmt;
use std::pin::Pin;

use hallpass::Login;
use hallpass::adoption::OldSession;
use hallpass::store::StoreError;
use serde::de::DeserializeOwned;
use serde_json::Value;
use time::OffsetDateTime;

/// What the app's function makes of a [`Record`]. `None` adopts nothing, and an error is 503.
pub type Outcome = Result<Option<OldSession>, StoreError>;

pub(crate) type Boxed<T> = Pin<Box<dyn Future<Output = T> + Send>>;

/// A session as tower-sessions stored it. What is not taken out of it becomes the new one's data.
///
/// ```
/// use hallpass::Login;
/// use hallpass_tower_sessions::{Outcome, Record};
///
/// async fn convert(mut record: Record) -> Outcome {
///     record.values().remove("csrf");
///     Ok(Some(match record.take::<String>("user")? {
///         Some(user) => record.signed_in(Login::new(user).remember(true)),
///         None => record.anonymous(),
///     }))
/// }
#[doc = include_str!("example_old.txt")]
/// # assert_eq!(adopted(convert, json!({ "user": "alice", "csrf": 1, "cart": 2 })), r#"alice ["cart"]"#);
/// ```
pub struct Record {
    pub(crate) id: i128,
    pub(crate) values: HashMap<String, Value>,
    pub(crate) expires: OffsetDateTime,
}

impl Record {
    /// Removes the value under `key`, and returns it. A `null` counts as absent.
    ///
    /// ```
    /// # use hallpass_tower_sessions::{Outcome, Record};
    /// async fn convert(mut record: Record) -> Outcome {
    ///     Ok(record.take::<i64>("user_id")?.map(|id| record.signed_in(id)))
    /// }
    #[doc = include_str!("example_old.txt")]
    /// # assert_eq!(adopted(convert, json!({ "user_id": 7, "cart": 2 })), r#"7 ["cart"]"#);
    /// ```
    ///
    /// # Errors
    /// If it is not a `T`. Passed on, that is 503, so a wrong type signs nobody out.
    pub fn take<T: DeserializeOwned>(&mut self, key: &str) -> Result<Option<T>, StoreError> {
        // The decoder's own message would put the value in the log.
        serde_json::from_value(self.values.remove(key).unwrap_or_default())
            .map_err(|_| format!("the value under {key:?} is no {}", type_name::<T>()).into())
    }

    /// Returns the old session's values, to read, rename or remove.
    ///
    /// ```
    /// # use hallpass_tower_sessions::{Outcome, Record};
    /// async fn convert(mut record: Record) -> Outcome {
    ///     record.values().retain(|key, _| key == "cart");
    ///     Ok(Some(record.anonymous()))
    /// }
    #[doc = include_str!("example_old.txt")]
    /// # assert_eq!(adopted(convert, json!({ "csrf": 1, "cart": 2 })), r#"nobody ["cart"]"#);
    /// ```
    pub fn values(&mut self) -> &mut HashMap<String, Value> {
        &mut self.values
    }

    /// Adopts it as a user's session. Pass a user id, or a [`Login`] for roles and "remember me".
    ///
    /// ```
    /// # use hallpass::Login;
    /// # use hallpass_tower_sessions::{Outcome, Record};
    /// async fn convert(mut record: Record) -> Outcome {
    ///     let Some(user) = record.take::<String>("user")? else { return Ok(None) };
    ///     Ok(Some(record.signed_in(Login::new(user).remember(true))))
    /// }
    #[doc = include_str!("example_old.txt")]
    /// # assert_eq!(adopted(convert, json!({ "user": "alice" })), r#"alice []"#);
    /// ```
    pub fn signed_in(self, login: impl Into<Login>) -> OldSession {
        self.anonymous().signed_in(login)
    }

    /// Adopts it as an anonymous session, if any values are left.
    ///
    /// ```
    /// # use hallpass_tower_sessions::{Outcome, Record};
    /// async fn convert(record: Record) -> Outcome {
    ///     Ok(Some(record.anonymous()))
    /// }
    #[doc = include_str!("example_old.txt")]
    /// # assert_eq!(adopted(convert, json!({ "cart": 2 })), r#"nobody ["cart"]"#);
    /// ```
    pub fn anonymous(self) -> OldSession {
        let old = OldSession::new(self.id.to_le_bytes(), self.expires);
        self.values.into_iter().fold(old, |old, (key, value)| old.json(key, value.to_string()))
    }
}

/// Shows the keys only: the id is a secret, and apps keep others in values.
impl fmt::Debug for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Record").field("keys", &self.values.keys()).finish_non_exhaustive()
    }
}
