//! The records of axum-login.

use std::any::type_name;
use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use hallpass::Login;
use hallpass::store::StoreError;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value};
use subtle::ConstantTimeEq as _;

use crate::record::{Boxed, Outcome, Record};

/// A user as they are today, for [`axum_login`] to compare with the old record.
pub struct Account {
    login: Login,
    auth_hash: Vec<u8>,
}

impl Account {
    /// `login` is the user's id or a [`Login`], and `auth_hash` what your
    /// `AuthUser::session_auth_hash` returns for them now.
    ///
    /// ```
    /// # use hallpass::Login;
    /// # use hallpass_tower_sessions::Account;
    /// # let password_hash = "$argon2id$...";
    /// let account = Account::new(Login::from(7_i64).roles(["editor"]), password_hash);
    /// assert!(!format!("{account:?}").contains(password_hash));
    /// ```
    pub fn new(login: impl Into<Login>, auth_hash: impl Into<Vec<u8>>) -> Self {
        Self { login: login.into(), auth_hash: auth_hash.into() }
    }
}

/// The function for axum-login's records. `find` takes the place of `AuthnBackend::get_user`.
///
/// As in axum-login, a session whose auth hash is not the user's present one is over. It is not
/// adopted, nor is one for whose user `find` returns `None`. A record without a user is adopted as
/// anonymous. The hash is not copied.
///
/// ```
/// use hallpass_tower_sessions::{Account, TowerSessions, axum_login};
///
/// # struct User { password_hash: String }
/// # async fn find_user(_: i64) -> std::io::Result<Option<User>> { Ok(Some(User { password_hash: "x".into() })) }
#[doc = include_str!("example_old.txt")]
/// # let old_store = holding(json!({ "axum-login.data": { "user_id": 7, "auth_hash": b"x" } }));
/// let convert = axum_login(|id: i64| async move {
///     Ok(find_user(id).await?.map(|user| Account::new(id, user.password_hash)))
/// });
/// let old = TowerSessions::v0_15(old_store, convert);
/// # assert_eq!(adopted_with(old, &format!("id={ID}")), "7 []");
/// ```
pub fn axum_login<Id, F>(
    find: impl Fn(Id) -> F + Send + Sync + 'static,
) -> impl Fn(Record) -> Boxed<Outcome> + Send + Sync + 'static
where
    Id: DeserializeOwned + Send + 'static,
    F: Future<Output = Result<Option<Account>, StoreError>> + Send + 'static,
{
    axum_login_under("axum-login.data", find)
}

/// [`axum_login`], for an app that called `with_data_key(key)`.
///
/// ```
/// # use hallpass_tower_sessions::{Account, StoreError, axum_login_under};
/// # async fn find_account(id: i64) -> Result<Option<Account>, StoreError> { Ok(Some(Account::new(id, "x"))) }
/// let convert = axum_login_under("staff", find_account);
#[doc = include_str!("example_old.txt")]
/// # assert_eq!(adopted(convert, json!({ "staff": { "user_id": 7, "auth_hash": b"x" } })), r#"7 []"#);
/// ```
pub fn axum_login_under<Id, F>(
    key: &'static str,
    find: impl Fn(Id) -> F + Send + Sync + 'static,
) -> impl Fn(Record) -> Boxed<Outcome> + Send + Sync + 'static
where
    Id: DeserializeOwned + Send + 'static,
    F: Future<Output = Result<Option<Account>, StoreError>> + Send + 'static,
{
    let find = Arc::new(find);
    move |mut record| {
        let find = find.clone();
        Box::pin(async move {
            let mut data: HashMap<String, Value> = record.take(key)?.unwrap_or_default();
            let mut field = |name| data.remove(name).unwrap_or_default();
            let id: Option<Id> = from_value(field("user_id"))
                .map_err(|_| format!("axum-login's user id is no {}", type_name::<Id>()))?;
            let hash: Option<Vec<u8>> = from_value(field("auth_hash")).ok();
            let Some(id) = id else { return Ok(Some(record.anonymous())) };
            let (Some(hash), Some(account)) = (hash, find(id).await?) else { return Ok(None) };
            Ok(bool::from(hash.ct_eq(&account.auth_hash)).then(|| record.signed_in(account.login)))
        })
    }
}

impl fmt::Debug for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Account").field("login", &self.login).finish_non_exhaustive()
    }
}
