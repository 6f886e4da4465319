use std::convert::Infallible;
use std::net::SocketAddr;

use actix_web::http::StatusCode;
use actix_web::web::{self, Bytes, PayloadConfig};
use actix_web::{App, FromRequest, HttpRequest, HttpResponse, HttpServer, Route};
use futures_util::StreamExt as _;
use futures_util::future::BoxFuture;
use hallpass_actix::{Error, Passive, Session, SessionMiddleware, Sessions, SignedIn};

use crate::Fault;
use crate::call::{Body, Call, MAX_BODY};
use crate::routes::{Answer, Needs, ROUTES};

pub fn serve(sessions: Sessions, address: SocketAddr) -> Result<SocketAddr, Fault> {
    let app = move || {
        let app = ROUTES.iter().fold(App::new(), |app, route| {
            let on = web::method(route.method.parse().unwrap_or_default());
            let sessions = sessions.clone();
            let handler = match route.needs {
                Needs::Nothing(run) => to(on, move |(), call| run(sessions.clone(), call)),
                Needs::Session(run) => to(on, move |s: Session, call| run(s.into(), call)),
                Needs::SignedIn(run) => to(on, move |u: SignedIn, call| run(u.into(), call)),
                Needs::Passive(run) => {
                    to(on, move |u: Passive<SignedIn>, call| run(u.0.into(), call))
                }
                Needs::Optional(run) => {
                    to(on, move |u: Option<SignedIn>, call| run(u.map(Into::into), call))
                }
            };
            app.route(&route.pattern("{key}"), handler)
        });
        app.app_data(PayloadConfig::new(MAX_BODY)).wrap(SessionMiddleware::new(sessions.clone()))
    };
    let server = HttpServer::new(app).disable_signals().bind(address)?;
    let address = *server.addrs().first().ok_or("no address was bound")?;
    tokio::spawn(server.run());
    Ok(address)
}

fn to<T: FromRequest + 'static>(
    route: Route,
    run: impl Fn(T, Call) -> BoxFuture<'static, Answer> + Clone + 'static,
) -> Route {
    route.to(move |extracted: T, request: HttpRequest, body: Bytes| {
        let answer = run(extracted, Call::new(request.uri().path(), request.uri().query(), body));
        async { reply(answer.await) }
    })
}

fn reply(answer: Answer) -> Result<HttpResponse, Error> {
    let reply = answer?;
    let mut response = HttpResponse::build(StatusCode::from_u16(reply.status).unwrap_or_default());
    for header in reply.headers {
        response.append_header(*header);
    }
    Ok(match reply.body {
        Body::Text(text) => response.body(text),
        Body::Stream(events) => {
            response.streaming(events.map(|e| Ok::<_, Infallible>(Bytes::from(e))))
        }
    })
}
