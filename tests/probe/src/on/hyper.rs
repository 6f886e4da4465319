use std::convert::Infallible;
use std::net::SocketAddr;

use futures_util::StreamExt as _;
use hallpass_tower::{Error, Passive, Session, SessionLayer, Sessions, SignedIn, extract};
use http_body_util::combinators::UnsyncBoxBody;
use http_body_util::{BodyExt as _, Full, Limited, StreamBody};
use hyper::body::{Bytes, Frame, Incoming};
use hyper::header::HeaderValue;
use hyper::server::conn::http1;
use hyper::{Request, Response, StatusCode};
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use tower::ServiceBuilder;

use crate::Fault;
use crate::call::{Body, Call, MAX_BODY, Reply};
use crate::routes::{Needs, ROUTES, Route};

type Answer = Response<UnsyncBoxBody<Bytes, Infallible>>;

pub async fn serve(sessions: Sessions, address: SocketAddr) -> Result<SocketAddr, Fault> {
    let listener = tokio::net::TcpListener::bind(address).await?;
    let address = listener.local_addr()?;
    tokio::spawn(async move {
        loop {
            let Ok((stream, peer)) = listener.accept().await else { continue };
            stream.set_nodelay(true).ok();
            let sessions = sessions.clone();
            let service = ServiceBuilder::new()
                .map_request(move |mut request: Request<Incoming>| {
                    request.extensions_mut().insert(peer);
                    request
                })
                .layer(SessionLayer::new(sessions.clone()))
                .service_fn(move |request| answer(sessions.clone(), request));
            let service = TowerToHyperService::new(service);
            tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service));
        }
    });
    Ok(address)
}

async fn answer(sessions: Sessions, request: Request<Incoming>) -> Result<Answer, Infallible> {
    Ok(match route(sessions, request).await {
        Ok(reply) => respond(reply),
        Err(error) => error.into_response().map(Full::<Bytes>::boxed_unsync),
    })
}

async fn route(sessions: Sessions, request: Request<Incoming>) -> Result<Reply, Error> {
    let (head, body) = request.into_parts();
    let (path, extensions) = (head.uri.path(), &head.extensions);
    let Some(route) = ROUTES.iter().find(|route| head.method == route.method && takes(route, path))
    else {
        return Ok(Reply { status: 404, ..Reply::text("not found") });
    };
    let Ok(body) = Limited::new(body, MAX_BODY).collect().await else {
        return Ok(Reply { status: 413, ..Reply::text("the body is too long") });
    };
    let call = Call::new(path, head.uri.query(), body.to_bytes());
    let answer = match route.needs {
        Needs::Nothing(run) => run(sessions, call),
        Needs::Session(run) => run(extract::<Session>(extensions).await?.into(), call),
        Needs::SignedIn(run) => run(extract::<SignedIn>(extensions).await?.into(), call),
        Needs::Passive(run) => run(extract::<Passive<SignedIn>>(extensions).await?.0.into(), call),
        Needs::Optional(run) => {
            run(extract::<Option<SignedIn>>(extensions).await?.map(Into::into), call)
        }
    };
    Ok(answer.await?)
}

fn takes(route: &Route, path: &str) -> bool {
    path.strip_prefix(route.path)
        .is_some_and(|key| key.is_empty() != route.path.ends_with('/') && !key.contains('/'))
}

fn respond(reply: Reply) -> Answer {
    let mut response = Response::new(match reply.body {
        Body::Text(text) => Full::from(text).boxed_unsync(),
        Body::Stream(events) => {
            StreamBody::new(events.map(|event| Ok(Frame::data(event.into())))).boxed_unsync()
        }
    });
    *response.status_mut() = StatusCode::from_u16(reply.status).unwrap_or_default();
    for (name, value) in reply.headers {
        response.headers_mut().append(*name, HeaderValue::from_static(value));
    }
    response
}
