//! A client for an app's tests that keeps cookies, as one browser would.
//!
//! ```no_run
//! # use hallpass_testkit::Client;
//! # async fn test(address: std::net::SocketAddr) -> Result<(), hallpass_testkit::client::Fault> {
//! let client = Client::connect(address); // Or `Client::new(router)`, without a socket.
//! client.post("/login").form([("user", "alice"), ("password", "secret")]).await?;
//! assert_eq!(client.get("/me").await?.body(), "alice");
//! assert!(client.cookie("__Host-session").is_some());
//! # Ok(()) }
//! ```

mod jar;

use std::fmt;
use std::future::poll_fn;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use futures_util::future::{BoxFuture, FutureExt as _};
use http_body_util::BodyExt as _;
use hyper::body::Body;
use hyper::header::{CONTENT_LENGTH, COOKIE, HOST, SET_COOKIE};
use hyper::http::request::Builder;
use hyper::{Request, Response};
use hyper_util::rt::TokioIo;
use tokio::net::TcpStream;
use tower_service::Service;

use self::jar::Jar;

/// Why a request got no response.
pub type Fault = Box<dyn std::error::Error + Send + Sync>;

type Answer = BoxFuture<'static, Result<Response<String>, Fault>>;

/// One browser's view of one app. Clones share their cookies, as tabs do.
///
/// It follows no redirect and sends no `User-Agent` or `Accept` unless told to. It sends `Secure`
/// cookies over plain HTTP.
#[derive(Clone)]
pub struct Client {
    send: Arc<dyn Fn(Request<String>) -> Answer + Send + Sync>,
    host: String,
    jar: Arc<Mutex<Jar>>,
}

/// A request. Await it for the whole response, with its body as text.
#[derive(Debug)]
#[must_use = "nothing is sent until this is awaited"]
pub struct Call {
    client: Client,
    head: Builder,
    body: String,
}

impl Client {
    /// Makes a client that calls a tower service, such as an axum `Router` or a `warp::service`.
    ///
    /// Each request has a loopback `SocketAddr` in its extensions.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    #[doc = include_str!("example_app.txt")]
    /// let client = Client::new(app);
    /// assert_eq!(client.get("/").await?.status(), 200);
    /// # Ok(()) }
    /// ```
    pub fn new<S, B>(service: S) -> Self
    where
        S: Service<Request<String>, Response = Response<B>, Error: Into<Fault>, Future: Send>,
        S: Clone + Send + 'static,
        B: Body<Data: Send, Error: Into<Fault>> + Send + 'static,
    {
        let service = Mutex::new(service);
        Self::with("localhost".into(), move |mut request| {
            let mut service = lock(&service).clone();
            request.extensions_mut().insert(SocketAddr::from((Ipv4Addr::LOCALHOST, 49152)));
            Box::pin(async move {
                poll_fn(|cx| service.poll_ready(cx)).await.map_err(Into::into)?;
                let response = service.call(request).await.map_err(Into::into)?;
                read(response).await
            })
        })
    }

    /// Makes a client for an app of any framework that listens at `address`, over plain HTTP/1.1.
    ///
    /// ```no_run
    /// # async fn start() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    /// # use hallpass_testkit::Client;
    /// let client = Client::connect("127.0.0.1:8000".parse()?);
    /// assert_eq!(client.get("/me").await?.status(), 401);
    /// # Ok(()) }
    /// ```
    pub fn connect(address: SocketAddr) -> Self {
        Self::with(address.to_string(), move |request| {
            Box::pin(async move {
                let stream = TokioIo::new(TcpStream::connect(address).await?);
                let (mut sender, connection) =
                    hyper::client::conn::http1::handshake(stream).await?;
                tokio::spawn(connection);
                read(sender.send_request(request).await?).await
            })
        })
    }

    /// Prepares a GET of `target`, which is a path with any query.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    #[doc = include_str!("example_app.txt")]
    /// # let client = Client::new(app);
    /// let response = client.get("/search?q=tea").await?;
    /// # assert_eq!(response.headers()["x-request"], "GET /search?q=tea");
    /// # Ok(()) }
    /// ```
    pub fn get(&self, target: &str) -> Call {
        self.request("GET", target)
    }

    /// Prepares a POST to `target`.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    #[doc = include_str!("example_app.txt")]
    /// # let client = Client::new(app);
    /// let response = client.post("/logout").await?;
    /// # assert_eq!(response.headers()["x-request"], "POST /logout");
    /// # Ok(()) }
    /// ```
    pub fn post(&self, target: &str) -> Call {
        self.request("POST", target)
    }

    /// Prepares a request with any method.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    #[doc = include_str!("example_app.txt")]
    /// # let client = Client::new(app);
    /// let response = client.request("DELETE", "/cart/17").await?;
    /// # assert_eq!(response.headers()["x-request"], "DELETE /cart/17");
    /// # Ok(()) }
    /// ```
    pub fn request(&self, method: &str, target: &str) -> Call {
        let head = Request::builder().method(method).uri(target);
        Call { client: self.clone(), head, body: String::new() }
    }

    /// Returns the value of the cookie `name`, if the client has one.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    #[doc = include_str!("example_app.txt")]
    /// # let client = Client::new(app);
    /// client.set_cookie("theme=dark");
    /// assert_eq!(client.cookie("theme").as_deref(), Some("dark"));
    /// # Ok(()) }
    /// ```
    pub fn cookie(&self, name: &str) -> Option<String> {
        lock(&self.jar).value(name)
    }

    /// Takes a cookie as if the app had set it, such as what [`sign_in`](crate::sign_in) returns.
    ///
    /// ```
    /// # use hallpass::Changes;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    /// # use hallpass_testkit::sign_in;
    #[doc = include_str!("example_app.txt")]
    /// # let client = Client::new(app);
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// client.set_cookie(&sign_in(&sessions, "alice", Changes::new()).await?);
    /// assert!(client.cookie("__Host-session").is_some());
    /// # Ok(()) }
    /// ```
    pub fn set_cookie(&self, cookie: &str) {
        lock(&self.jar).store(cookie, "/");
    }

    fn with(
        host: String,
        send: impl Fn(Request<String>) -> Answer + Send + Sync + 'static,
    ) -> Self {
        Self { send: Arc::new(send), host, jar: Arc::default() }
    }
}

impl Call {
    /// Adds a header. `("accept", "text/html")` makes a GET count as a browser's navigation.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    #[doc = include_str!("example_app.txt")]
    /// # let client = Client::new(app);
    /// let response = client.get("/me").header("accept", "text/html").await?;
    /// # assert_eq!(response.headers()["accept"], "text/html");
    /// # Ok(()) }
    /// ```
    pub fn header(self, name: &str, value: &str) -> Self {
        Self { head: self.head.header(name, value), ..self }
    }

    /// Sends `fields` as a form would.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    #[doc = include_str!("example_app.txt")]
    /// # let client = Client::new(app);
    /// let response = client.post("/login").form([("user", "alice"), ("password", "a b")]).await?;
    /// # assert_eq!(response.body(), "user=alice&password=a+b");
    /// # Ok(()) }
    /// ```
    pub fn form<'a>(self, fields: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish();
        self.header("content-type", "application/x-www-form-urlencoded").body(body)
    }

    /// Sends a body that is JSON already: a `serde_json::Value`, or its text.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    #[doc = include_str!("example_app.txt")]
    /// # let client = Client::new(app);
    /// let response = client.post("/cart").json(r#"{"item": 17}"#).await?;
    /// # assert_eq!(response.headers()["content-type"], "application/json");
    /// # Ok(()) }
    /// ```
    pub fn json(self, json: impl fmt::Display) -> Self {
        self.header("content-type", "application/json").body(json.to_string())
    }

    /// Sends `body` as it is.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    #[doc = include_str!("example_app.txt")]
    /// # let client = Client::new(app);
    /// let response = client.post("/notes").body("Buy tea.").await?;
    /// # assert_eq!(response.body(), "Buy tea.");
    /// # Ok(()) }
    /// ```
    pub fn body(self, body: impl Into<String>) -> Self {
        Self { body: body.into(), ..self }
    }

    async fn send(self) -> Result<Response<String>, Fault> {
        let Self { client, head, body } = self;
        let mut request = head.body(body)?;
        let (path, length) = (request.uri().path().to_owned(), request.body().len());
        let headers = request.headers_mut();
        headers.entry(HOST).or_insert(client.host.parse()?);
        if length > 0 {
            headers.entry(CONTENT_LENGTH).or_insert(length.into());
        }
        if let Some(cookies) = lock(&client.jar).header(&path) {
            headers.append(COOKIE, cookies.parse()?);
        }
        let response = (client.send)(request).await?;
        for header in response.headers().get_all(SET_COOKIE) {
            lock(&client.jar).store(&String::from_utf8_lossy(header.as_bytes()), &path);
        }
        Ok(response)
    }
}

impl IntoFuture for Call {
    type Output = Result<Response<String>, Fault>;
    type IntoFuture = Answer;

    fn into_future(self) -> Answer {
        self.send().boxed()
    }
}

/// Leaves out the cookies.
impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client").field("host", &self.host).finish_non_exhaustive()
    }
}

fn read<B>(response: Response<B>) -> Answer
where
    B: Body<Data: Send, Error: Into<Fault>> + Send + 'static,
{
    let (head, body) = response.into_parts();
    Box::pin(async {
        let bytes = body.collect().await.map_err(Into::into)?.to_bytes();
        Ok(Response::from_parts(head, String::from_utf8_lossy(&bytes).into()))
    })
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
