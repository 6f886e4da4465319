//! An HTTP client that sends exactly the headers it is given, as bytes.

use std::net::SocketAddr;

use http_body_util::{BodyExt as _, Full};
use hyper::body::{Bytes, Incoming};
use hyper::{HeaderMap, Request, Response};
use hyper_util::rt::TokioIo;
use tokio::net::TcpStream;

type Fault = Box<dyn std::error::Error + Send + Sync>;

/// One request, on a connection of its own. Await it for the answer.
#[derive(Clone)]
pub struct Call {
    address: SocketAddr,
    line: String,
    headers: Vec<(&'static str, Vec<u8>)>,
    body: String,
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
        Self { address, line: line.into(), headers: Vec::new(), body: String::new() }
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

    /// Sets the body.
    pub fn body(self, body: impl Into<String>) -> Self {
        Self { body: body.into(), ..self }
    }

    /// Sends the request, and returns as soon as the response's headers are there.
    pub async fn open(self) -> Result<Response<Incoming>, Fault> {
        let (method, target) = self.line.split_once(' ').ok_or("a line needs a method")?;
        let mut request = Request::builder().method(method).uri(target);
        request = request.header("host", self.address.to_string());
        for (name, value) in self.headers {
            request = request.header(name, value);
        }
        let stream = TokioIo::new(TcpStream::connect(self.address).await?);
        let (mut sender, connection) = hyper::client::conn::http1::handshake(stream).await?;
        tokio::spawn(connection);
        Ok(sender.send_request(request.body(Full::new(Bytes::from(self.body)))?).await?)
    }
}

impl IntoFuture for Call {
    type Output = Result<Answer, Fault>;
    type IntoFuture = std::pin::Pin<Box<dyn Future<Output = Self::Output> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async {
            let (head, body) = self.open().await?.into_parts();
            let body = String::from_utf8_lossy(&body.collect().await?.to_bytes()).into();
            Ok(Answer { status: head.status.as_u16(), headers: head.headers, body })
        })
    }
}

impl Answer {
    /// All values of a header, joined by commas.
    pub fn header(&self, name: &str) -> String {
        self.values(name).collect::<Vec<_>>().join(", ")
    }

    /// The whole `Set-Cookie` header for the session, if there is one.
    pub fn set_cookie(&self) -> Option<&str> {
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
