//! From tower-sessions' cookie to what the app makes of its record.

use std::fmt;

use cookie::Cookie;
use hallpass::adoption::{OldCookie, OldSessions};
use hallpass::store::{StoreError, async_trait};

use crate::record::{Boxed, Outcome, Record};

/// Gives a cookie as it was before it was signed or encrypted, if it is genuine.
type Open = dyn Fn(Cookie<'static>) -> Option<Cookie<'static>> + Send + Sync;

/// A store of either version.
#[async_trait]
pub(crate) trait OldStore: Send + Sync {
    fn parse(&self, id: &str) -> Option<i128>;
    async fn load(&self, id: i128) -> Result<Option<Record>, StoreError>;
    async fn delete(&self, id: i128) -> Result<(), StoreError>;
}

/// The sessions of a tower-sessions store, for [`SessionsBuilder::adopt`](hallpass::SessionsBuilder::adopt).
///
/// Repeat each of these calls that you made on your `SessionManagerLayer`:
///
/// ```
/// # use hallpass_tower_sessions::{Record, TowerSessions};
#[doc = include_str!("example_old.txt")]
/// # let old_store = holding(json!({ "cart": 2 }));
/// # let convert = |record: Record| async move { Ok(Some(record.anonymous())) };
/// let old = TowerSessions::v0_15(old_store, convert)
///     .with_name("sid")
///     .with_path("/shop")
///     .with_domain("example.com");
/// # assert_eq!(adopted_with(old, &format!("sid={ID}")), r#"nobody ["cart"]"#);
/// ```
#[must_use]
pub struct TowerSessions {
    cookie: OldCookie,
    open: Box<Open>,
    store: Box<dyn OldStore>,
    convert: Box<dyn Fn(Record) -> Boxed<Outcome> + Send + Sync>,
}

impl TowerSessions {
    pub(crate) fn new<F: Future<Output = Outcome> + Send + 'static>(
        store: Box<dyn OldStore>,
        convert: impl Fn(Record) -> F + Send + Sync + 'static,
    ) -> Self {
        Self {
            cookie: OldCookie::new("id"),
            open: Box::new(Some),
            store,
            convert: Box::new(move |record| Box::pin(convert(record))),
        }
    }

    /// Sets the old cookie's name, if it is not `id`.
    ///
    /// ```
    /// # use hallpass::adoption::OldSessions as _;
    /// # use hallpass_tower_sessions::{Record, TowerSessions};
    /// # let old_store = tower_sessions::MemoryStore::default();
    /// # let convert = |record: Record| async move { Ok(Some(record.anonymous())) };
    /// let old = TowerSessions::v0_15(old_store, convert).with_name("sid");
    /// # assert_eq!(old.cookie().name, "sid");
    /// ```
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.cookie.name = name.into();
        self
    }

    /// Sets the old cookie's path, if it is not `/`.
    ///
    /// ```
    /// # use hallpass::adoption::OldSessions as _;
    /// # use hallpass_tower_sessions::{Record, TowerSessions};
    /// # let old_store = tower_sessions::MemoryStore::default();
    /// # let convert = |record: Record| async move { Ok(Some(record.anonymous())) };
    /// let old = TowerSessions::v0_15(old_store, convert).with_path("/shop");
    /// # assert_eq!(old.cookie().path, "/shop");
    /// ```
    pub fn with_path(mut self, path: impl Into<String>) -> Self {
        self.cookie.path = path.into();
        self
    }

    /// Sets the old cookie's domain, if it has one.
    ///
    /// ```
    /// # use hallpass::adoption::OldSessions as _;
    /// # use hallpass_tower_sessions::{Record, TowerSessions};
    /// # let old_store = tower_sessions::MemoryStore::default();
    /// # let convert = |record: Record| async move { Ok(Some(record.anonymous())) };
    /// let old = TowerSessions::v0_15(old_store, convert).with_domain("example.com");
    /// # assert_eq!(old.cookie().domain.as_deref(), Some("example.com"));
    /// ```
    pub fn with_domain(mut self, domain: impl Into<String>) -> Self {
        self.cookie.domain = Some(domain.into());
        self
    }

    /// Accepts only cookies that were signed with `key`.
    ///
    /// ```
    #[doc = include_str!("example_old.txt")]
    /// # use hallpass_tower_sessions::{Record, TowerSessions};
    /// # let convert = |record: Record| async move { Ok(Some(record.anonymous())) };
    /// # let (old, secret) = (TowerSessions::v0_15(holding(json!({ "cart": 2 })), convert), &[7; 64][..]);
    /// let old = old.with_signed(tower_sessions::cookie::Key::from(secret));
    /// # let mut jar = cookie::CookieJar::new();
    /// # jar.signed_mut(&cookie::Key::from(secret)).add(("id", ID.to_string()));
    /// # let pair = jar.get("id").unwrap().encoded().to_string();
    /// # assert_eq!(adopted_with(old, &pair), r#"nobody ["cart"]"#);
    /// ```
    #[cfg(feature = "signed")]
    pub fn with_signed(self, key: cookie::Key) -> Self {
        let open = move |cookie| cookie::CookieJar::new().signed(&key).verify(cookie);
        Self { open: Box::new(open), ..self }
    }

    /// Accepts only cookies that were encrypted with `key`.
    ///
    /// ```
    #[doc = include_str!("example_old.txt")]
    /// # use hallpass_tower_sessions::{Record, TowerSessions};
    /// # let convert = |record: Record| async move { Ok(Some(record.anonymous())) };
    /// # let (old, secret) = (TowerSessions::v0_15(holding(json!({ "cart": 2 })), convert), &[7; 64][..]);
    /// let old = old.with_private(tower_sessions::cookie::Key::from(secret));
    /// # let mut jar = cookie::CookieJar::new();
    /// # jar.private_mut(&cookie::Key::from(secret)).add(("id", ID.to_string()));
    /// # let pair = jar.get("id").unwrap().encoded().to_string();
    /// # assert_eq!(adopted_with(old, &pair), r#"nobody ["cart"]"#);
    /// ```
    #[cfg(feature = "private")]
    pub fn with_private(self, key: cookie::Key) -> Self {
        let open = move |cookie| cookie::CookieJar::new().private(&key).decrypt(cookie);
        Self { open: Box::new(open), ..self }
    }

    fn id_in(&self, value: &[u8]) -> Option<i128> {
        let pair = format!("{}={}", self.cookie.name, str::from_utf8(value).ok()?);
        self.store.parse((self.open)(Cookie::parse_encoded(pair).ok()?)?.value())
    }
}

#[async_trait]
impl OldSessions for TowerSessions {
    fn cookie(&self) -> OldCookie {
        self.cookie.clone()
    }

    async fn load(&self, cookie: &[u8]) -> Outcome {
        let Some(id) = self.id_in(cookie) else { return Ok(None) };
        let Some(record) = self.store.load(id).await? else { return Ok(None) };
        (self.convert)(record).await
    }

    fn id(&self, cookie: &[u8]) -> Option<Vec<u8>> {
        Some(self.id_in(cookie)?.to_le_bytes().into())
    }

    async fn delete(&self, id: &[u8]) -> Result<(), StoreError> {
        self.store.delete(i128::from_le_bytes(id.try_into()?)).await
    }
}

impl fmt::Debug for TowerSessions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TowerSessions").field("cookie", &self.cookie).finish_non_exhaustive()
    }
}
