//! The fairing that begins and finishes each request.

use std::io::Cursor;
use std::sync::OnceLock;

use hallpass::adapter::{self, Refusal, Visit};
use rocket::catcher::{self, Catcher};
use rocket::fairing::{self, Fairing, Info, Kind};
use rocket::http::uri::Origin;
use rocket::http::{Header, Method, Status};
use rocket::route::{self, BoxFuture, Route};
use rocket::{Build, Data, Request, Response, Rocket};

use crate::{Error, Sessions};

/// A fairing cannot answer a request, so it sends those that no route may see to one of its own.
const REFUSED: &str = "/.hallpass/refused";

/// What a guard fails with. No handler sends it, so one that took an `Option` keeps its answer.
pub(crate) const GUARD_FAILED: Status = Status::new(498);

/// Gives every route its session, and refuses cross-site requests.
#[derive(Clone, Debug)]
pub struct SessionFairing(Sessions);

/// Managed state, by which the guards know at launch that the fairing is attached.
pub(crate) struct Attached;

/// What the fairing and the guards share about one request.
#[derive(Default)]
pub(crate) struct Local {
    pub(crate) visit: OnceLock<Visit>,
    pub(crate) refusal: std::sync::Mutex<Option<hallpass::Error>>,
}

impl Local {
    pub(crate) fn of<'r>(request: &'r Request<'_>) -> &'r Self {
        request.local_cache(Self::default)
    }

    fn take_refusal(&self) -> Option<Response<'static>> {
        Some(refuse(&self.refusal.lock().ok()?.take()?))
    }
}

impl SessionFairing {
    /// Makes the fairing. Attach it once.
    ///
    /// ```
    /// # use hallpass_rocket::SessionFairing;
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// let app = rocket::build().attach(SessionFairing::new(sessions));
    /// # let client = rocket::local::blocking::Client::untracked(app).unwrap();
    /// # let forged = client.post("/").header(rocket::http::Header::new("sec-fetch-site", "cross-site"));
    /// # assert_eq!(forged.dispatch().status().code, 403);
    /// ```
    pub fn new(sessions: Sessions) -> Self {
        Self(sessions)
    }

    fn begin(&self, request: &Request<'_>, was_post: bool) -> Visit {
        let method = if was_post { Method::Post } else { request.method() };
        let host = request.host().map(ToString::to_string);
        let mut line = adapter::Request::new(method.as_str(), request.uri().path().as_str());
        line.query = request.uri().query().map(|query| query.as_str());
        line.authority = host.as_deref();
        // `client_ip` would believe anyone's `X-Real-IP`.
        line.peer = request.remote().map(|peer| peer.ip());

        let mut headers: Vec<Header<'_>> = request.headers().iter().collect();
        // Rocket's test client puts its cookies in the jar only.
        if !request.headers().contains("cookie") {
            let jar = request.cookies().iter();
            headers.extend(jar.map(|cookie| Header::new("cookie", cookie.stripped().to_string())));
        }
        self.0.begin(line, pairs(&headers))
    }
}

#[rocket::async_trait]
impl Fairing for SessionFairing {
    fn info(&self) -> Info {
        let kind = Kind::Ignite | Kind::Request | Kind::Response | Kind::Singleton;
        Info { name: "hallpass", kind }
    }

    async fn on_ignite(&self, rocket: Rocket<Build>) -> fairing::Result {
        let route = Route::ranked(isize::MIN, Method::Post, REFUSED, refuse_cross_site);
        let catcher = Catcher::new(GUARD_FAILED.code, catch_refusal);
        Ok(rocket.manage(Attached).mount("/", vec![route]).register("/", vec![catcher]))
    }

    async fn on_request(&self, request: &mut Request<'_>, data: &mut Data<'_>) {
        // Rocket has already let a form's `_method` field rewrite a POST, perhaps to a safe method.
        let is_form = request.content_type().is_some_and(|kind| kind.is_form());
        let was_post = is_form && !data.peek(1).await.is_empty();
        let visit = self.begin(request, was_post);
        if (visit.check_origin().is_err() || visit.is_for_library())
            && let Ok(refused) = Origin::parse(REFUSED)
        {
            request.set_method(Method::Post);
            request.set_uri(refused);
        }
        Local::of(request).visit.get_or_init(|| visit);
    }

    async fn on_response<'r>(&self, request: &'r Request<'_>, response: &mut Response<'r>) {
        let local = Local::of(request);
        let Some(visit) = local.visit.get() else { return };
        // An app's default catcher under a longer path comes before ours.
        if response.status() == GUARD_FAILED
            && let Some(refusal) = local.take_refusal()
        {
            response.merge(refusal);
        }
        let outgoing = visit.finish(response.status().code).await;
        if let Some(error) = outgoing.refusal() {
            *response = refuse(error);
        }
        let edits = outgoing.edits(pairs(&response.headers().iter().collect::<Vec<_>>()));
        for edit in edits {
            if edit.replace {
                response.set_raw_header(edit.name, edit.value);
            } else {
                response.adjoin_raw_header(edit.name, edit.value);
            }
        }
    }
}

fn refuse_cross_site<'r>(request: &'r Request<'_>, data: Data<'r>) -> BoxFuture<'r> {
    match Local::of(request).visit.get().map(Visit::check_origin) {
        Some(Err(error)) => route::Outcome::from(request, Error(error)).pin(),
        // The fairing puts the library's answer in place of this one.
        _ if Local::of(request).visit.get().is_some_and(Visit::is_for_library) => {
            route::Outcome::from(request, ()).pin()
        }
        _ => route::Outcome::forward(data, Status::NotFound).pin(),
    }
}

fn pairs<'a>(headers: &'a [Header<'_>]) -> impl Iterator<Item = (&'a str, &'a [u8])> {
    headers.iter().map(|header| (header.name().as_str(), header.value().as_bytes()))
}

fn catch_refusal<'r>(status: Status, request: &'r Request<'_>) -> catcher::BoxFuture<'r> {
    Box::pin(std::future::ready(Local::of(request).take_refusal().ok_or(status)))
}

pub(crate) fn refuse(error: &hallpass::Error) -> Response<'static> {
    let Refusal { status, headers, body, .. } = error.into();
    let mut response = Response::build();
    response.status(Status::new(status)).sized_body(body.len(), Cursor::new(body));
    for (name, value) in headers {
        response.raw_header(name, value);
    }
    response.finalize()
}
