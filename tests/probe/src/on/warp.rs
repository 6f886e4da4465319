use std::convert::Infallible;
use std::net::SocketAddr;
use std::pin::pin;

use futures_util::{Stream, StreamExt as _};
use hallpass_warp::{Error, Gate, Passive, Session, Sessions, SignedIn, gate, protect};
use warp::filters::path::FullPath;
use warp::http::{HeaderValue, Method, StatusCode};
use warp::reply::Response;
use warp::{Buf, Filter, Reply as _};

use crate::Fault;
use crate::call::{Body, Call, MAX_BODY};
use crate::routes::{Answer, Needs, ROUTES, Route};

pub async fn serve(sessions: Sessions, address: SocketAddr) -> Result<SocketAddr, Fault> {
    let filters = ROUTES.iter().map(|route| {
        let query = warp::query::raw().or(warp::any().map(String::new)).unify();
        let call = warp::path::full().and(query).and(warp::body::stream()).then(read_call);
        let (call, all) = (matching(route).and(call), sessions.clone());
        let gated = call.clone().and(gate(&sessions));
        match route.needs {
            Needs::Nothing(run) => call
                .map(move |call| run(all.clone(), call))
                .then(async |answer: futures_util::future::BoxFuture<'static, Answer>| {
                    reply(answer.await).into_response()
                })
                .boxed(),
            Needs::Session(run) => gated
                .then(move |call, gate: Gate| {
                    gate.run(async move |s: Session| reply(run(s.into(), call).await))
                })
                .boxed(),
            Needs::SignedIn(run) => gated
                .then(move |call, gate: Gate| {
                    gate.run(async move |u: SignedIn| reply(run(u.into(), call).await))
                })
                .boxed(),
            Needs::Passive(run) => gated
                .then(move |call, gate: Gate| {
                    gate.run(async move |u: Passive<SignedIn>| reply(run(u.0.into(), call).await))
                })
                .boxed(),
            Needs::Optional(run) => gated
                .then(move |call, gate: Gate| {
                    gate.run(async move |u: Option<SignedIn>| {
                        reply(run(u.map(Into::into), call).await)
                    })
                })
                .boxed(),
        }
    });
    let routes = filters.reduce(|all, next| all.or(next).unify().boxed()).ok_or("no routes")?;
    let listener = tokio::net::TcpListener::bind(address).await?;
    let address = listener.local_addr()?;
    tokio::spawn(warp::serve(protect(&sessions, routes).boxed()).incoming(listener).run());
    Ok(address)
}

fn matching(route: &'static Route) -> warp::filters::BoxedFilter<()> {
    let path = warp::path(route.path.trim_matches('/'));
    let path = match route.path.ends_with('/') {
        true => path.and(warp::path::param()).map(|_: String| ()).untuple_one().boxed(),
        false => path.boxed(),
    };
    let method = warp::method().and_then(move |method: Method| {
        std::future::ready((method == route.method).then_some(()).ok_or_else(warp::reject))
    });
    path.and(warp::path::end()).and(method.untuple_one()).boxed()
}

async fn read_call(
    path: FullPath,
    query: String,
    chunks: impl Stream<Item = Result<impl Buf, warp::Error>>,
) -> Call {
    let (mut chunks, mut body) = (pin!(chunks), Vec::new());
    while body.len() <= MAX_BODY
        && let Some(Ok(mut chunk)) = chunks.next().await
    {
        body.extend(chunk.copy_to_bytes(chunk.remaining()));
    }
    Call::new(path.as_str(), Some(&query), body)
}

fn reply(answer: Answer) -> Result<Response, Error> {
    let reply = answer?;
    let mut response = match reply.body {
        Body::Text(text) => Response::new(text.into_owned().into()),
        Body::Stream(events) => {
            // warp wants a stream that is `Sync`, which a boxed one is not.
            let events = std::sync::Mutex::new(events.map(Ok::<_, Infallible>));
            let poll = move |cx: &mut std::task::Context<'_>| match events.lock() {
                Ok(mut events) => events.poll_next_unpin(cx),
                Err(_) => None.into(),
            };
            warp::reply::stream(futures_util::stream::poll_fn(poll)).into_response()
        }
    };
    *response.status_mut() = StatusCode::from_u16(reply.status).unwrap_or_default();
    for (name, value) in reply.headers {
        response.headers_mut().insert(*name, HeaderValue::from_static(value));
    }
    Ok(response)
}
