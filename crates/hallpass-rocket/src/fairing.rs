//! The fairing that begins and finishes each request.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};

use hallpass::adapter::{self, Answer, Door, Visit};
use rocket::catcher::{self, Catcher};
use rocket::fairing::{self, Fairing, Info, Kind};
use rocket::http::uri::Origin;
use rocket::http::{Header, Method, Status};
use rocket::route::{self, BoxFuture, Route};
use rocket::{Build, Data, Request, Response, Rocket};

use crate::Sessions;
use crate::response::{edit, end_at, respond};

/// A fairing cannot answer a request, so it sends those that no route may see to one of its own.
const REFUSED: &str = "/.hallpass/refused";

/// What a guard fails with. No handler sends it, so one that took an `Option` keeps its answer.
pub(crate) const GUARD_FAILED: Status = Status::new(498);

/// Gives every route its session, and refuses cross-site requests.
#[derive(Clone, Debug)]
pub struct SessionFairing(Sessions);

/// Managed state, by which the guards know at launch that the fairing is attached.
pub(crate) struct Attached(Sessions);

/// What the fairing and the guards share about one request.
#[derive(Default)]
pub(crate) struct Local {
    pub(crate) visit: OnceLock<Visit>,
    pub(crate) refusal: Mutex<Option<hallpass::Error>>,
    answer: Mutex<Option<Answer>>,
    /// A fairing that is attached twice acts once.
    has_entered: AtomicBool,
    has_left: AtomicBool,
}

impl Local {
    pub(crate) fn of<'r>(request: &'r Request<'_>) -> &'r Self {
        request.local_cache(Self::default)
    }

    /// Rocket's responses have no extensions in which the error could reach the fairing.
    pub(crate) fn refuse(&self, error: &hallpass::Error) -> Response<'static> {
        let mut response = respond(error.into());
        if let Some(visit) = self.visit.get() {
            edit(visit.render(error.status(), error), &mut response);
        }
        response
    }

    fn take_refusal(&self) -> Option<Response<'static>> {
        let error = self.refusal.lock().ok()?.take()?;
        Some(self.refuse(&error))
    }

    async fn take_answer(&self) -> Option<Response<'static>> {
        let answer = self.answer.lock().ok()?.take()?;
        Some(respond(answer.await))
    }
}

impl SessionFairing {
    /// Makes the fairing. With a second one that has other sessions, Rocket does not launch.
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

    fn enter(&self, request: &Request<'_>, was_post: bool) -> Door {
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
        let pairs = headers.iter().map(|it| (it.name().as_str(), it.value().as_bytes()));
        self.0.enter(None, line, pairs)
    }
}

#[rocket::async_trait]
impl Fairing for SessionFairing {
    fn info(&self) -> Info {
        // No singleton: of two, Rocket would silently keep the last.
        Info { name: "hallpass", kind: Kind::Ignite | Kind::Request | Kind::Response }
    }

    async fn on_ignite(&self, rocket: Rocket<Build>) -> fairing::Result {
        if let Some(Attached(first)) = rocket.state() {
            let Err(misuse) = self.0.check_beside(first) else { return Ok(rocket) };
            rocket::error!("{misuse}");
            return Err(rocket);
        }
        let route = Route::ranked(isize::MIN, Method::Post, REFUSED, answer);
        let catcher = Catcher::new(GUARD_FAILED.code, catch_refusal);
        Ok(rocket
            .manage(Attached(self.0.clone()))
            .mount("/", vec![route])
            .register("/", vec![catcher]))
    }

    async fn on_request(&self, request: &mut Request<'_>, data: &mut Data<'_>) {
        if Local::of(request).has_entered.swap(true, Ordering::Relaxed) {
            return;
        }
        // Rocket has already let a form's `_method` field rewrite a POST, perhaps to a safe method.
        let is_form = request.content_type().is_some_and(|kind| kind.is_form());
        let was_post = is_form && !data.peek(1).await.is_empty();
        match self.enter(request, was_post) {
            Door::Pass => {}
            Door::Run(visit) => drop(Local::of(request).visit.set(visit)),
            Door::Answer(answer) => {
                if let Ok(mut kept) = Local::of(request).answer.lock() {
                    *kept = Some(answer);
                }
                request.set_method(Method::Post);
                Origin::parse(REFUSED).into_iter().for_each(|uri| request.set_uri(uri));
            }
        }
    }

    async fn on_response<'r>(&self, request: &'r Request<'_>, response: &mut Response<'r>) {
        let local = Local::of(request);
        if local.has_left.swap(true, Ordering::Relaxed) {
            return;
        }
        let Some(visit) = local.visit.get() else {
            // Another fairing may have sent the request past the route that answers.
            if let Some(answer) = local.take_answer().await {
                *response = answer;
            }
            return;
        };
        // An app's default catcher under a longer path comes before ours.
        if response.status() == GUARD_FAILED
            && let Some(refusal) = local.take_refusal()
        {
            response.merge(refusal);
        }
        let has_length = response.body().is_none() || response.body_mut().size().await.is_some();
        let header = |name| response.headers().get_one(name).map(str::as_bytes);
        if let Some(cutoff) = visit.note_body(has_length, header) {
            end_at(cutoff, response);
        }
        // An error has met the app's hook by now, as it became a response.
        edit(visit.leave(response.status().code, None).await, response);
    }
}

fn answer<'r>(request: &'r Request<'_>, data: Data<'r>) -> BoxFuture<'r> {
    Box::pin(async {
        match Local::of(request).take_answer().await {
            Some(response) => route::Outcome::Success(response),
            None => route::Outcome::forward(data, Status::NotFound),
        }
    })
}

fn catch_refusal<'r>(status: Status, request: &'r Request<'_>) -> catcher::BoxFuture<'r> {
    Box::pin(std::future::ready(Local::of(request).take_refusal().ok_or(status)))
}
