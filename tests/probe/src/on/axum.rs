use std::convert::Infallible;
use std::net::SocketAddr;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, FromRequest, Request};
use axum::http::{HeaderValue, Method, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::on;
use axum::serve::ListenerExt as _;
use futures_util::StreamExt as _;
use hallpass_axum::{Error, Passive, Session, SessionLayer, Sessions, SignedIn};

use crate::Fault;
use crate::call::{Body, Call, MAX_BODY};
use crate::routes::{Answer, Needs, ROUTES};

pub async fn serve(sessions: Sessions, address: SocketAddr) -> Result<SocketAddr, Fault> {
    let mut app = Router::new();
    for route in ROUTES {
        let method = Method::from_bytes(route.method.as_bytes())?.try_into()?;
        let sessions = sessions.clone();
        let mut handler = match route.needs {
            Needs::Nothing(run) => on(method, async move |call| reply(run(sessions, call).await)),
            Needs::Session(run) => {
                on(method, async move |s: Session, call| reply(run(s.into(), call).await))
            }
            Needs::SignedIn(run) => {
                on(method, async move |u: SignedIn, call| reply(run(u.into(), call).await))
            }
            Needs::Passive(run) => on(method, async move |u: Passive<SignedIn>, call| {
                reply(run(u.0.into(), call).await)
            }),
            Needs::Optional(run) => on(method, async move |u: Option<SignedIn>, call| {
                reply(run(u.map(Into::into), call).await)
            }),
        };
        if route.has_body() {
            handler = handler.layer(DefaultBodyLimit::max(MAX_BODY));
        }
        app = app.route(&route.pattern("{key}"), handler);
    }
    let app =
        app.layer(SessionLayer::new(sessions)).into_make_service_with_connect_info::<SocketAddr>();
    let listener = tokio::net::TcpListener::bind(address).await?;
    let address = listener.local_addr()?;
    tokio::spawn(
        axum::serve(listener.tap_io(|tcp| drop(tcp.set_nodelay(true))), app).into_future(),
    );
    Ok(address)
}

impl<S: Sync> FromRequest<S> for Call {
    type Rejection = Response;

    async fn from_request(request: Request, _: &S) -> Result<Self, Response> {
        let (uri, mut body) = (request.uri().clone(), Bytes::new());
        if request.method() == Method::POST {
            body = Bytes::from_request(request, &()).await.map_err(IntoResponse::into_response)?;
        }
        Ok(Self::new(uri.path(), uri.query(), body))
    }
}

fn reply(answer: Answer) -> Result<Response, Error> {
    let reply = answer?;
    let mut response = Response::new(match reply.body {
        Body::Text(text) => text.into(),
        Body::Stream(events) => axum::body::Body::from_stream(events.map(Ok::<_, Infallible>)),
    });
    *response.status_mut() = StatusCode::from_u16(reply.status).unwrap_or_default();
    for (name, value) in reply.headers {
        response.headers_mut().append(*name, HeaderValue::from_static(value));
    }
    Ok(response)
}
