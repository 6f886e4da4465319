//! An adapter with one mistake at a time, each of which the suite must name.

use std::convert::Infallible;
use std::net::SocketAddr;

use axum::body::{Body, HttpBody as _, to_bytes};
use axum::extract::{ConnectInfo, Request};
use axum::handler::HandlerWithoutStateExt;
use axum::response::Response;
use futures_util::StreamExt as _;
use hallpass::adapter::{Door, Visit, http};
use hallpass::{Error, Require, Sessions};
use hallpass_axum::{CurrentUser, Passive, SignedIn};
use hallpass_memory::MemoryStore;
use hallpass_testkit::adapter::Suite;
use hallpass_testkit::probe::{self, Account, Call, INNER_ROUTES, MAX_BODY, Needs, ROUTES, Reply};

use self::Mistake::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mistake {
    Sound,
    UnmatchedPathIsNotFinished,
    UnmatchedPathIsNotSeen,
    ErrorIsNotFinished,
    ErrorSkipsTheHook,
    GuardAdmitsEveryone,
    GuardCountsAPoll,
    OnlyKnownHeaders,
    OnlyOneCookie,
    StrippedPrefix,
    NoAuthority,
    ActsTwice,
    BodyIsNotNoted,
    StreamIsNotCutOff,
}

type Me = CurrentUser<Account>;

#[derive(Clone)]
struct Site(Sessions, Mistake);

impl Site {
    async fn middleware(&self, mut request: Request, is_second: bool) -> Response {
        let Self(sessions, mistake) = self;
        if *mistake == UnmatchedPathIsNotSeen && route(&request).is_none() {
            return respond(not_found());
        }
        let peer = request.extensions().get::<ConnectInfo<SocketAddr>>().map(|peer| peer.ip());
        let mut line = http::request(request.method(), request.uri(), peer);
        line.authority.take_if(|_| *mistake == NoAuthority);
        if *mistake == StrippedPrefix {
            line.path = line.path.trim_start_matches("/nested");
        }
        let outer = request.extensions().get().filter(|_| *mistake != ActsTwice);
        let visit = match sessions.enter(outer, line, http::headers(request.headers())) {
            Door::Pass => return self.app(request).await.unwrap_or_else(|it| http::refuse(&it)),
            Door::Answer(answer) => return http::respond(answer.await),
            Door::Run(visit) => visit,
        };
        request.extensions_mut().insert(visit.clone());
        let is_unmatched = route(&request).is_none();
        let result = match request.uri().path().starts_with("/twice") && !is_second {
            true => Ok(Box::pin(self.middleware(request, true)).await),
            false => self.app(request).await,
        };
        let mut response = match (result, mistake) {
            (Ok(response), UnmatchedPathIsNotFinished) if is_unmatched => return response,
            (Err(error), ErrorIsNotFinished) if error.status() == 400 => {
                return http::refuse(&error);
            }
            (result, _) => result.unwrap_or_else(|error| http::refuse(&error)),
        };
        if *mistake == ErrorSkipsTheHook {
            response.extensions_mut().clear();
        }
        let own_cookies = response.headers().get_all("set-cookie").iter().count();
        let has_length = response.body().size_hint().exact().is_some();
        let cutoff =
            http::note_body(&visit, has_length || *mistake == BodyIsNotNoted, response.headers());
        if let Some(cutoff) = cutoff.filter(|_| *mistake != StreamIsNotCutOff) {
            response =
                response.map(|body| Body::from_stream(body.into_data_stream().take_until(cutoff)));
        }
        let mut response = http::leave(&visit, response).await;
        let headers = response.headers_mut();
        match (mistake, headers.get("set-cookie").cloned()) {
            (OnlyKnownHeaders, _) => drop(headers.remove("clear-site-data")),
            (OnlyOneCookie, Some(first)) if own_cookies == 0 => {
                drop(headers.insert("set-cookie", first))
            }
            _ => {}
        }
        response
    }

    async fn app(&self, request: Request) -> Result<Response, Error> {
        let Some(needs) = route(&request) else {
            return Ok(respond(not_found()));
        };
        let (head, body) = request.into_parts();
        let visit: &Visit = head.extensions.get().unwrap();
        if head.uri.path().starts_with("/guarded") {
            let admins = Require::role("admin");
            match self.1 {
                GuardAdmitsEveryone => drop(visit.require(&admins).await),
                GuardCountsAPoll => {
                    visit.session().await?.require(&admins)?.session().keep_alive().await?
                }
                _ => visit.require(&admins).await?,
            }
        }
        let call =
            Call::new(head.uri.path(), head.uri.query(), to_bytes(body, MAX_BODY).await.unwrap());
        let answer = match needs {
            Needs::Nothing(run) => run(self.0.clone(), call),
            Needs::Session(run) => run(visit.session().await?, call),
            Needs::SignedIn(run) => run(visit.extract::<SignedIn>().await?.into(), call),
            Needs::Passive(run) => run(visit.extract::<Passive<SignedIn>>().await?.0.into(), call),
            Needs::Optional(run) => {
                run(visit.extract::<Option<SignedIn>>().await?.map(Into::into), call)
            }
            Needs::User(run) => run((*visit.extract::<Me>().await?).clone(), call),
            Needs::PassiveUser(run) => run((**visit.extract::<Passive<Me>>().await?).clone(), call),
            Needs::OptionalUser(run) => {
                run(visit.extract::<Option<Me>>().await?.as_deref().cloned(), call)
            }
        };
        answer.await.map(respond)
    }
}

fn route(request: &Request) -> Option<Needs> {
    let path = request.uri().path();
    let inner = ["/guarded", "/twice", "/nested"].iter().find_map(|it| path.strip_prefix(it));
    let (routes, path) = inner.map_or((ROUTES, path), |path| (INNER_ROUTES, path));
    Some(routes.iter().find(|route| route.takes(request.method().as_str(), path))?.needs)
}

fn not_found() -> Reply {
    Reply { status: 404, ..Reply::text("not found") }
}

fn respond(reply: Reply) -> Response {
    let head = Response::builder().status(reply.status);
    let head = reply.headers.iter().fold(head, |head, (name, value)| head.header(*name, *value));
    let body = match reply.body {
        probe::Body::Text(text) => text.into(),
        probe::Body::Stream(events) => Body::from_stream(events),
    };
    head.body(body).unwrap()
}

/// The report's lines, if the suite fails.
async fn check(mistake: Mistake) -> Vec<String> {
    let serve = async |sessions| {
        let site = Site(sessions, mistake);
        let app = async move |request| Ok::<_, Infallible>(site.middleware(request, false).await);
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        let app = app.into_make_service_with_connect_info::<SocketAddr>();
        tokio::spawn(axum::serve(listener, app).into_future());
        address
    };
    let Err(report) = Suite::new().check(MemoryStore::new(), serve).await else {
        return Vec::new();
    };
    report.to_string().lines().skip(1).map(|line| line.trim().to_owned()).collect()
}

#[tokio::test(flavor = "multi_thread")]
async fn without_a_mistake_it_passes() {
    assert_eq!(check(Sound).await, [""; 0]);
}

macro_rules! caught {
    ($($name:ident: $mistake:ident => $case:literal,)+) => {$(
        #[tokio::test(flavor = "multi_thread")]
        async fn $name() {
            let report = check($mistake).await;
            assert!(report.iter().any(|line| line.starts_with($case)), "{report:#?}");
        }
    )+};
}

caught! {
    an_unmatched_path_that_is_not_finished: UnmatchedPathIsNotFinished => "LIFE-3, an unmatched path counts",
    an_unmatched_path_that_is_not_seen: UnmatchedPathIsNotSeen => "HTTP-11, an unmatched path is refused",
    an_error_that_is_not_finished: ErrorIsNotFinished => "HTTP-8, a handlers error carries",
    an_error_that_skips_the_hook: ErrorSkipsTheHook => "HTTP-4, the apps own error",
    a_guard_that_admits_everyone: GuardAdmitsEveryone => "HTTP-6, a guard admits only",
    a_guard_that_counts_a_poll: GuardCountsAPoll => "LIFE-13, a guarded request counts",
    a_header_that_is_left_out: OnlyKnownHeaders => "HTTP-8, every header is sent",
    a_second_cookie_that_is_left_out: OnlyOneCookie => "HTTP-8, every header is sent",
    a_stripped_prefix: StrippedPrefix => "HTTP-4, a nested route leads back",
    a_missing_authority: NoAuthority => "HTTP-11, the authority is the host",
    a_stream_that_is_not_noted: BodyIsNotNoted => "RENEW-10, a stream gets no renewed cookie",
    a_stream_that_is_not_cut_off: StreamIsNotCutOff => "LIFE-15, an event stream is ended",
    middleware_that_acts_twice: ActsTwice => "LIFE-2, middleware that is added twice",
}
