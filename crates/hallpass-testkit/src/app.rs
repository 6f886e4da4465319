//! Helpers for an app's own tests.

use std::borrow::Cow;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use hallpass::adapter::{Door, Head, Request};
use hallpass::{Changes, Clock, Error, ErrorKind, Login, Sessions};
use time::OffsetDateTime;

/// A clock that moves only when told to. Clones show the same time.
#[derive(Clone, Debug)]
pub struct ManualClock(Arc<Mutex<OffsetDateTime>>);

impl ManualClock {
    /// Makes a clock that stands still at the present moment.
    ///
    /// ```
    /// # use hallpass::Clock as _;
    /// let clock = hallpass_testkit::ManualClock::new();
    /// assert_eq!(clock.now(), clock.now());
    /// ```
    pub fn new() -> Self {
        Self(Arc::new(Mutex::new(OffsetDateTime::now_utc())))
    }

    /// Moves the clock forward, so that a test of expiry does not have to wait.
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use hallpass::{Changes, Sessions};
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
    /// # use hallpass_testkit::{ManualClock, sign_in};
    /// # let store = hallpass_memory::MemoryStore::new();
    /// let clock = ManualClock::new();
    /// let sessions = Sessions::builder(store).clock(clock.clone()).build()?;
    /// sign_in(&sessions, "alice", Changes::new()).await?;
    /// clock.advance(Duration::from_mins(31));
    /// assert!(sessions.list("alice").await?.is_empty());
    /// # Ok(()) }
    /// ```
    pub fn advance(&self, by: Duration) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) += by;
    }
}

impl Default for ManualClock {
    fn default() -> Self {
        Self::new()
    }
}

impl Clock for ManualClock {
    fn now(&self) -> OffsetDateTime {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Signs in with `data` already stored, and returns the value for a `Cookie` header.
///
/// The session is bound to a loopback client that sends no `User-Agent`, as the frameworks' own
/// test clients do. For a bearer login, the value is for an `Authorization` header.
///
/// ```
/// # use hallpass::Changes;
/// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
/// # use hallpass_testkit::sign_in;
/// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
/// let cookie = sign_in(&sessions, "alice", Changes::new().insert("theme", "dark")?).await?;
/// assert!(cookie.starts_with("__Host-session="));
/// # Ok(()) }
/// ```
pub async fn sign_in(
    sessions: &Sessions,
    login: impl Into<Login>,
    data: Changes,
) -> Result<String, Error> {
    sign_in_from(sessions, login, data, None, [127, 0, 0, 1].into()).await
}

/// Does what [`sign_in`] does, for a client with this user agent and address.
///
/// ```
/// # use hallpass::Changes;
/// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), hallpass::Error> {
/// # use hallpass_testkit::sign_in_from;
/// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
/// sign_in_from(&sessions, "alice", Changes::new(), Some("curl/8.5"), [192, 0, 2, 7].into()).await?;
/// assert_eq!(sessions.list("alice").await?[0].user_agent.as_deref(), Some("curl/8.5"));
/// # Ok(()) }
/// ```
pub async fn sign_in_from(
    sessions: &Sessions,
    login: impl Into<Login>,
    data: Changes,
    user_agent: Option<&str>,
    address: IpAddr,
) -> Result<String, Error> {
    let mut request = Request::new("POST", "/");
    request.peer = Some(address);
    let agent = user_agent.map(|agent| ("user-agent", agent.as_bytes()));
    let Door::Run(visit) = sessions.enter(None, request, agent) else {
        unreachable!("the request is from no other site, and for none of the library's endpoints")
    };
    let session = visit.session().await?;
    session.login(login).await?;
    session.apply(data).await?;
    let mut cookie = FirstCookie(None);
    drop(visit.leave(200, None).await.apply(&mut cookie));
    let header = cookie.0.or_else(|| Some(format!("Bearer {}", session.bearer_token()?)));
    header.ok_or_else(|| Error::new(ErrorKind::Misuse, "the login issued no token"))
}

/// All that a login's response is needed for.
struct FirstCookie(Option<String>);

impl Head for FirstCookie {
    fn append(&mut self, name: &'static str, value: Cow<'static, str>) {
        if name == "set-cookie" && self.0.is_none() {
            self.0 = value.split(';').next().map(String::from);
        }
    }

    fn values(&self, _: &'static str) -> impl Iterator<Item = &[u8]> {
        std::iter::empty()
    }

    fn names(&self) -> impl Iterator<Item = impl AsRef<str>> {
        std::iter::empty::<&str>()
    }

    fn set_status(&mut self, _: u16) {}

    fn remove(&mut self, _: &str) {}

    fn clear(&mut self) {}
}
