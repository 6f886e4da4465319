//! An HTTP client that sends exactly the headers it is given, as bytes.

use std::fmt;
use std::net::SocketAddr;
use std::sync::Arc;

use http_body_util::{BodyExt as _, Full};
use hyper::body::{Bytes, Incoming};
use hyper::{HeaderMap, Request, Response};
use hyper_util::rt::TokioIo;
use tokio::net::TcpStream;

type Fault = Box<dyn std::error::Error + Send + Sync>;

/// Is told of a request once its response is there.
pub type Observer = dyn Fn(&Call, &Answer) + Send + Sync;

/// One request, on a connection of its own. Await it for the answer.
#[derive(Clone)]
pub struct Call {
    address: SocketAddr,
    line: String,
    headers: Vec<(&'static str, Vec<u8>)>,
    body: String,
    observer: Option<Arc<Observer>>,
}

/// A whole response.
#[derive(Debug)]
pub struct Answer {
    /// The status code.
    pub status: u16,
    /// The headers.
    pub headers: HeaderMap,
    /// The body.
    pub body: String,
}

impl Call {
    /// A request whose `line` is a method and a target, such as `GET /me`.
    pub fn new(address: SocketAddr, line: impl Into<String>) -> Self {
        Self {
            address,
            line: line.into(),
            headers: Vec::new(),
            body: String::new(),
            observer: None,
        }
    }

    /// Where it goes.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Its method and target.
    pub fn line(&self) -> &str {
        &self.line
    }

    /// Has `observer` told of it.
    pub fn observed_by(self, observer: Arc<Observer>) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// Adds a header, beside any of the same name.
    pub fn header(mut self, name: &'static str, value: impl AsRef<[u8]>) -> Self {
        self.headers.push((name, value.as_ref().into()));
        self
    }

    /// Adds a `Cookie` header.
    pub fn cookie(self, cookie: impl AsRef<[u8]>) -> Self {
        self.header("cookie", cookie)
    }

    /// Says, as a proxy would, that the client is in the public network of this number.
    pub fn network(self, number: u8) -> Self {
        self.header("x-forwarded-for", format!("198.18.{number}.7"))
    }

    /// Sets the body.
    pub fn body(self, body: impl Into<String>) -> Self {
        Self { body: body.into(), ..self }
    }

    /// Sends the request, and returns as soon as the response's headers are there.
    pub async fn open(self) -> Result<Response<Incoming>, Fault> {
        let response = self.send().await?;
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        self.tell(&Answer { status, headers, body: String::new() });
        Ok(response)
    }

    fn tell(&self, answer: &Answer) {
        self.observer.iter().for_each(|observer| observer(self, answer));
    }

    async fn send(&self) -> Result<Response<Incoming>, Fault> {
        let (method, target) = self.line.split_once(' ').ok_or("a line needs a method")?;
        let mut request = Request::builder().method(method).uri(target);
        request = request.header("host", self.address.to_string());
        for (name, value) in &self.headers {
            request = request.header(*name, &value[..]);
        }
        let stream = TokioIo::new(TcpStream::connect(self.address).await?);
        let (mut sender, connection) = hyper::client::conn::http1::handshake(stream).await?;
        tokio::spawn(connection);
        Ok(sender.send_request(request.body(Full::new(Bytes::from(self.body.clone())))?).await?)
    }
}

impl IntoFuture for Call {
    type Output = Result<Answer, Fault>;
    type IntoFuture = std::pin::Pin<Box<dyn Future<Output = Self::Output> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async move {
            let (head, body) = self.send().await?.into_parts();
            let body = String::from_utf8_lossy(&body.collect().await?.to_bytes()).into();
            let answer = Answer { status: head.status.as_u16(), headers: head.headers, body };
            self.tell(&answer);
            Ok(answer)
        })
    }
}

impl Answer {
    /// All values of a header, joined by commas.
    pub fn header(&self, name: &str) -> String {
        self.values(name).collect::<Vec<_>>().join(", ")
    }

    /// Whether a header's list has `item`, in any case.
    pub fn lists(&self, name: &str, item: &str) -> bool {
        self.header(name).split(',').any(|listed| listed.trim().eq_ignore_ascii_case(item))
    }

    /// The attributes of the session's new cookie, in lower case and in order of their names.
    pub fn attributes(&self) -> Vec<String> {
        let parts = self.set_cookie().unwrap_or_default().split(';').skip(1);
        let mut attributes: Vec<String> = parts.map(|part| part.trim().to_lowercase()).collect();
        attributes.sort();
        attributes
    }

    /// The whole `Set-Cookie` header for the session, if there is one: a visitor's new cookie, or
    /// else the login's.
    pub fn set_cookie(&self) -> Option<&str> {
        let is_visitors =
            |value: &&str| value.starts_with("__Host-guest-session") && !value.contains("=;");
        self.values("set-cookie").find(is_visitors).or(self.login_cookie())
    }

    /// The whole `Set-Cookie` header that sets or clears the login's cookie, if there is one.
    pub fn login_cookie(&self) -> Option<&str> {
        self.values("set-cookie").find(|value| value.starts_with("__Host-session="))
    }

    /// The session's new cookie, as a client sends it back.
    pub fn cookie(&self) -> Result<String, Fault> {
        let pair = self.set_cookie().and_then(|header| header.split(';').next());
        Ok(pair.ok_or_else(|| format!("a response {} set no cookie", self.status))?.into())
    }

    /// Every cookie that the response sets, as a client sends them back.
    pub fn cookies(&self) -> String {
        let pairs = self.values("set-cookie").filter_map(|header| header.split(';').next());
        pairs.collect::<Vec<_>>().join("; ")
    }

    fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.headers.get_all(name).iter().filter_map(|value| value.to_str().ok())
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "> {} (to {})", printable(self.line.as_bytes()), self.address)?;
        let mut headers = self.headers.iter();
        headers.try_for_each(|(name, value)| writeln!(f, "> {name}: {}", printable(value)))
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "< {} {}", self.status, printable(self.body.as_bytes()))?;
        let is_telling = |name: &str| {
            !["date", "connection", "server"].contains(&name) && !name.starts_with("content-")
        };
        let mut headers = self.headers.iter().filter(|(name, _)| is_telling(name.as_str()));
        headers
            .try_for_each(|(name, value)| writeln!(f, "< {name}: {}", printable(value.as_bytes())))
    }
}

/// The start of what a site has sent, on one line and with nothing that a terminal would obey.
pub fn printable(bytes: &[u8]) -> String {
    const LONGEST: usize = 400;
    let shown = |byte: &u8| match byte {
        b' '..=b'~' => char::from(*byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    let rest = (bytes.len() > LONGEST).then(|| String::from("…"));
    bytes.trim_ascii_end().iter().take(LONGEST).map(shown).chain(rest).collect()
}
