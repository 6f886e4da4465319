//! The filters, and errors as replies.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::Arc;

use futures_util::StreamExt as _;
use hallpass::adapter::{self, Answer, Door, Extract, Visit, http};
use http_body::Body as _;
use http_body_util::BodyDataStream;
use warp::filters::path::FullPath;
use warp::host::Authority;
use warp::http::{HeaderMap, Method};
use warp::reject::Reject;
use warp::reply::Response;
use warp::{Filter, Rejection, Reply};

use crate::{Error, Require, Sessions};

/// The way to one request's session. Nothing is looked up until [`Gate::run`].
#[derive(Debug)]
#[must_use = "call `run` and return its reply"]
pub struct Gate {
    door: Result<Visit, Answer>,
    require: Option<Arc<Require>>,
}

/// Marks a reply that a gate has finished, for [`protect`] to leave alone.
#[derive(Clone)]
struct Finished(Visit);

/// A request that the library answers itself.
#[derive(Debug)]
struct Answered(Answer);

impl Reject for Answered {}

/// Makes a filter that gives a route its [`Gate`]. It never rejects a request.
///
/// ```
/// # use hallpass_warp::{Gate, SignedIn, gate};
/// # use warp::Filter;
/// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
/// let me = warp::path!("me").and(gate(&sessions)).then(|gate: Gate| {
///     gate.run(async |user: SignedIn| Ok(format!("hello {}", user.id())))
/// });
#[doc = include_str!("example_client.txt")]
/// # assert_eq!(browse(Client::new(warp::service(me)), &["GET /me"]).0, 401);
/// ```
pub fn gate(
    sessions: &Sessions,
) -> impl Filter<Extract = (Gate,), Error = Infallible> + Clone + use<> {
    let sessions = sessions.clone();
    let query = warp::query::raw().map(Some).or(warp::any().map(|| None)).unify();
    let authority = warp::host::optional().or(warp::any().map(|| None)).unify();
    let line = warp::method().and(warp::path::full()).and(query).and(authority);
    // `warp::service` knows no connection, so its caller can leave the address in the request.
    let peer = warp::addr::remote().and(warp::ext::optional::<SocketAddr>()).map(Option::or);
    line.and(peer).and(warp::header::headers_cloned()).map(
        move |method: Method,
              path: FullPath,
              query: Option<String>,
              authority: Option<Authority>,
              peer: Option<SocketAddr>,
              headers: HeaderMap| {
            let mut line = adapter::Request::new(method.as_str(), path.as_str());
            line.query = query.as_deref();
            line.authority = authority.as_ref().map(Authority::as_str);
            line.peer = peer.map(|peer| peer.ip());
            // A filter cannot leave a visit on the request, so each gate has its own.
            let door = match sessions.enter(None, line, http::headers(&headers)) {
                Door::Run(visit) => Ok(visit),
                Door::Answer(answer) => Err(answer),
                Door::Pass => unreachable!("that takes an outer visit"),
            };
            Gate { door, require: None }
        },
    )
}

/// As [`gate`], for a group of routes whose user must meet `require`. [`Gate::run`] refuses others.
///
/// ```
/// # use hallpass_warp::{Gate, Require, SignedIn, gate_requiring};
/// # use warp::Filter;
/// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
/// let admin = warp::path("admin").and(gate_requiring(&sessions, Require::role("admin")));
/// let users = admin.clone().and(warp::path!("users")).then(|gate: Gate| {
///     gate.run(async |_: SignedIn| Ok("every user"))
/// });
#[doc = include_str!("example_client.txt")]
/// # assert_eq!(browse(Client::new(warp::service(users)), &["GET /admin/users"]).0, 401);
/// ```
pub fn gate_requiring(
    sessions: &Sessions,
    require: Require,
) -> impl Filter<Extract = (Gate,), Error = Infallible> + Clone + use<> {
    let require = Arc::new(require);
    gate(sessions).map(move |gate: Gate| Gate { require: Some(require.clone()), ..gate })
}

/// Refuses cross-site requests to all of `routes`. Routes with a gate are checked even without it.
///
/// With the setting `count_every_request`, it also makes requests to routes without a gate postpone
/// the idle timeout. A rejected request does not, unless `routes` recovers from the rejection.
///
/// ```
/// # use hallpass_warp::protect;
/// # use warp::Filter;
/// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
/// let routes = warp::path!("feedback").and(warp::post()).map(|| "thank you");
/// let app = protect(&sessions, routes); // Ready for `warp::serve`.
#[doc = include_str!("example_client.txt")]
/// # let forged = Client::new(warp::service(app)).post("/feedback").header("sec-fetch-site", "cross-site");
/// # let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
/// # assert_eq!(runtime.block_on(forged.into_future()).unwrap().status(), 403);
/// ```
pub fn protect<F, R>(
    sessions: &Sessions,
    routes: F,
) -> impl Filter<Extract = (Response,), Error = Rejection> + Clone + use<F, R>
where
    F: Filter<Extract = (R,), Error: Into<Rejection>> + Send + Sync + 'static,
    R: Reply + 'static,
{
    gate(sessions)
        .and_then(async |gate: Gate| gate.door.map_err(|it| warp::reject::custom(Answered(it))))
        .and(routes.boxed())
        .then(async |visit: Visit, reply: R| {
            let response = reply.into_response();
            match response.extensions().get().map(|Finished(inner)| inner.check_inside(&visit)) {
                Some(Ok(())) => response,
                Some(Err(misuse)) => finished_with(&visit, http::refuse(&misuse)).await,
                None => finished_with(&visit, response).await,
            }
        })
        .or_else(async |rejection: Rejection| {
            match rejection.find::<Answered>().map(|it| it.0.clone()) {
                Some(answer) => Ok((http::respond(answer.await),)),
                None => Err(rejection),
            }
        })
}

impl Gate {
    /// Runs `handler` and returns its reply, or its error's, with the session's headers.
    ///
    /// The handler takes a [`Session`](crate::Session), a [`SignedIn`](crate::SignedIn), a
    /// [`CurrentUser`](crate::CurrentUser), or an `Option` or [`Passive`](crate::Passive) of one;
    /// write the type out. It does not run if the request is refused. It returns
    /// `Result<impl Reply, Error>`; one with an error type of its own that is a [`Reply`] goes in
    /// as `async |s: Session| Ok(handler(s).await)`.
    ///
    /// ```
    /// # use hallpass_warp::{Gate, Session, gate};
    /// # use warp::Filter;
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// let logout = warp::path!("logout").and(warp::post()).and(gate(&sessions)).then(|gate: Gate| {
    ///     gate.run(async |session: Session| {
    ///         session.logout().await?;
    ///         Ok("goodbye")
    ///     })
    /// });
    #[doc = include_str!("example_client.txt")]
    /// # assert_eq!(browse(Client::new(warp::service(logout)), &["POST /logout"]), (200, "goodbye".into()));
    /// ```
    pub async fn run<T, Handling, R>(self, handler: impl FnOnce(T) -> Handling) -> Response
    where
        T: Extract,
        Handling: Future<Output = Result<R, Error>>,
        R: Reply,
    {
        let visit = match self.door {
            Ok(visit) => visit,
            Err(answer) => return http::respond(answer.await),
        };
        let result = async {
            // A lookup that counts goes first, so that it serves the guard too.
            let early = if T::PASSIVE { None } else { Some(visit.extract().await?) };
            if let Some(require) = &self.require {
                visit.require(require).await?;
            }
            match early {
                Some(extracted) => handler(extracted).await,
                None => handler(visit.extract().await?).await,
            }
        };
        let response = result.await.map_or_else(Reply::into_response, Reply::into_response);
        finished_with(&visit, response).await
    }
}

async fn finished_with(visit: &Visit, mut response: Response) -> Response {
    let has_length = response.body().size_hint().exact().is_some();
    if let Some(cutoff) = http::note_body(visit, has_length, response.headers()) {
        let until = |body| warp::reply::stream(BodyDataStream::new(body).take_until(cutoff));
        response = response.map(|body| until(body).into_response().into_body());
    }
    let mut response = http::leave(visit, response).await;
    response.extensions_mut().insert(Finished(visit.clone()));
    response
}

impl Reply for Error {
    fn into_response(self) -> Response {
        http::refuse(&self.0)
    }
}
