//! The app's own responses for refusals.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Deref;
use std::sync::Mutex;

use hallpass_core::Error;

use crate::SessionsBuilder;
use crate::adapter::Head;
use crate::run::lock;

pub(crate) type RefusalHook = Box<dyn Fn(&Refused<'_>) -> Option<Rendered> + Send + Sync>;

/// An [`Error`] that is about to become a response, for [`SessionsBuilder::render_refusals`].
///
/// It dereferences to the error, which has [`kind`](Error::kind), [`status`](Error::status),
/// [`message`](Error::message) and [`login_url`](Error::login_url).
#[derive(Debug)]
pub struct Refused<'a> {
    pub(crate) error: &'a Error,
    pub(crate) path: &'a str,
    pub(crate) wants_html: bool,
}

/// The body that an app sends for a refusal.
///
/// The status and the headers stay the library's, `Location`, `Retry-After` and
/// `Cache-Control: no-store` among them, except for those that are set here.
///
/// ```
#[doc = include_str!("example_refusal.txt")]
/// fn render(_: &Refused) -> Option<Rendered> {
///     Some(Rendered::html("<h1>Back in a moment</h1>").status(503).header("retry-after", "30"))
/// }
/// # assert_eq!(rendered(render, "/").headers["retry-after"], "30");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Rendered {
    status: Option<u16>,
    headers: Vec<(&'static str, String)>,
    body: String,
}

impl SessionsBuilder {
    /// Gives refusals the app's own JSON or HTML. Return `None` to keep the library's plain text.
    ///
    /// The hook runs as hallpass's plain response for an error passes the session middleware: for an
    /// extractor's or a guard's error, one that a handler returns, a cross-site request and an
    /// outage. It leaves alone a response that you have built yourself or given another
    /// `Content-Type`.
    ///
    /// It can be called more than once for a response, so it should do nothing but render. A second
    /// hook replaces the first.
    ///
    /// ```
    /// # use hallpass::Sessions;
    #[doc = include_str!("example_refusal.txt")]
    /// # let store = hallpass_memory::MemoryStore::new();
    /// let sessions = Sessions::builder(store)
    ///     .render_refusals(|refused| {
    ///         let json = serde_json::json!({ "error": refused.kind().name() });
    ///         (!refused.wants_html()).then(|| Rendered::json(json))
    ///     })
    ///     .build()?;
    /// # assert_eq!(refusal(sessions.clone(), "/", b"*/*").body, r#"{"error":"no_login"}"#);
    /// # assert_eq!(refusal(sessions, "/", b"text/html").status, 303);
    /// # Ok::<(), hallpass::Error>(())
    /// ```
    pub fn render_refusals(
        mut self,
        hook: impl Fn(&Refused<'_>) -> Option<Rendered> + Send + Sync + 'static,
    ) -> Self {
        self.app().refusals = Some(Box::new(hook));
        self
    }
}

impl Refused<'_> {
    /// Returns the request's path, as the client sent it. Escape it before it goes into a page.
    ///
    /// ```
    #[doc = include_str!("example_refusal.txt")]
    /// fn render(refused: &Refused) -> Option<Rendered> {
    ///     refused.path().starts_with("/admin/").then(|| Rendered::html("No such page").status(404))
    /// }
    /// # assert_eq!((rendered(render, "/admin/users").status, rendered(render, "/me").status), (404, 303));
    /// ```
    pub fn path(&self) -> &str {
        self.path
    }

    /// Tells whether a person will see the response, because a browser is opening a page or htmx or
    /// Turbo is asking.
    ///
    /// ```
    #[doc = include_str!("example_refusal.txt")]
    /// fn render(refused: &Refused) -> Option<Rendered> {
    ///     refused.wants_html().then(|| Rendered::html("<h1>Sorry</h1>"))
    /// }
    /// # assert_eq!(rendered(render, "/").body, "<h1>Sorry</h1>");
    /// ```
    pub fn wants_html(&self) -> bool {
        self.wants_html
    }
}

impl Deref for Refused<'_> {
    type Target = Error;

    fn deref(&self) -> &Error {
        self.error
    }
}

impl Rendered {
    /// Sends a body that is JSON already: a `serde_json::Value`, or its text.
    ///
    /// ```
    #[doc = include_str!("example_refusal.txt")]
    /// fn render(refused: &Refused) -> Option<Rendered> {
    ///     let json = serde_json::json!({ "error": refused.kind().name() });
    ///     (!refused.wants_html()).then(|| Rendered::json(json))
    /// }
    /// # assert_eq!(fetched(render).body, r#"{"error":"no_login"}"#);
    /// ```
    pub fn json(body: impl fmt::Display) -> Self {
        Self::new("application/json", body)
    }

    /// Sends a body that is HTML already. Nothing in it is escaped.
    ///
    /// ```
    #[doc = include_str!("example_refusal.txt")]
    /// fn render(_: &Refused) -> Option<Rendered> {
    ///     Some(Rendered::html("<h1>Not allowed</h1>"))
    /// }
    /// # assert_eq!(rendered(render, "/").body, "<h1>Not allowed</h1>");
    /// ```
    pub fn html(body: impl fmt::Display) -> Self {
        Self::new("text/html; charset=utf-8", body)
    }

    /// Replaces the status, with one from 200 to 599. One that is no redirect drops `Location`.
    ///
    /// ```
    #[doc = include_str!("example_refusal.txt")]
    /// fn hide_the_page(_: &Refused) -> Option<Rendered> {
    ///     Some(Rendered::html("<h1>Not found</h1>").status(404))
    /// }
    /// # assert_eq!(rendered(hide_the_page, "/").status, 404);
    /// ```
    pub fn status(self, status: u16) -> Self {
        if !(200..600).contains(&status) {
            tracing::error!(target: "hallpass", status, "a refusal cannot have this status");
            return self;
        }
        Self { status: Some(status), ..self }
    }

    /// Sets a header, in place of the library's. One that HTTP does not allow, such as a value with
    /// a line break, is logged and left out.
    ///
    /// ```
    #[doc = include_str!("example_refusal.txt")]
    /// fn render(refused: &Refused) -> Option<Rendered> {
    ///     let problem = Rendered::json("{}").header("content-type", "application/problem+json");
    ///     (!refused.wants_html()).then_some(problem)
    /// }
    /// # assert_eq!(fetched(render).headers["content-type"], "application/problem+json");
    /// ```
    pub fn header(mut self, name: &'static str, value: impl Into<String>) -> Self {
        let (name, value) = (lower_case(name), value.into());
        let in_name = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
        let is_valid = (1..256).contains(&name.len())
            && name.bytes().all(in_name)
            && !matches!(name, "content-length" | "transfer-encoding")
            && value.bytes().all(|byte| matches!(byte, b' '..=b'~'));
        if is_valid {
            self.headers.push((name, value));
        } else {
            tracing::error!(target: "hallpass", header = ?name, "a refusal cannot have this header");
        }
        self
    }

    fn new(content_type: &str, body: impl fmt::Display) -> Self {
        let headers = vec![("content-type", content_type.into())];
        Self { status: None, headers, body: body.to_string() }
    }

    /// Leaves the response's status as it is.
    pub(crate) fn without_status(self) -> Self {
        Self { status: None, ..self }
    }

    /// Edits the head of a refusal's plain response, and returns its new body.
    pub(crate) fn apply(self, head: &mut impl Head) -> String {
        if let Some(status) = self.status {
            head.set_status(status);
            if !(300..400).contains(&status) {
                head.remove("location");
            }
        }
        for (name, value) in self.headers {
            head.remove(name);
            head.append(name, value.into());
        }
        self.body
    }
}

/// Adapters are promised static names in lower case. A program has few, and each is kept once.
fn lower_case(name: &'static str) -> &'static str {
    static KEPT: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    if !name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        return name;
    }
    let lower = name.to_ascii_lowercase();
    let mut kept = lock(&KEPT);
    let name = kept.get(lower.as_str()).copied().unwrap_or_else(|| lower.leak());
    kept.insert(name);
    name
}
