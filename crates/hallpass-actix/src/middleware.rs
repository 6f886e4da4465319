//! The middleware that begins and finishes each request, and the one that guards a scope.

use std::future::{Ready, ready};
use std::rc::Rc;

use actix_web::body::{BodySize, EitherBody, MessageBody};
use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform, forward_ready};
use actix_web::{HttpMessage, HttpResponse};
use hallpass::adapter::{self, Door, Visit};

use crate::extract::visit;
use crate::response::{edited, edited_in_place, until};
use crate::{Error, ErrorKind, LocalFuture, Require, Sessions};

type Answer<B> = Result<ServiceResponse<EitherBody<B>>, actix_web::Error>;

/// Gives the routes inside it their sessions, and refuses cross-site requests to them.
#[derive(Clone, Debug)]
pub struct SessionMiddleware(Sessions);

/// Refuses every request whose user does not meet a [`Require`].
///
/// A request counts as activity unless its handler takes a [`Passive`](crate::Passive) form. That
/// is known only after the check, so one that counts costs a second store call.
///
/// ```
/// # use hallpass_actix::{Require, RequireMiddleware};
/// let admin = actix_web::web::scope("/admin").wrap(RequireMiddleware::new(Require::role("admin")));
/// # use actix_web::test::{TestRequest, call_service, init_service};
/// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
/// # let app = actix_web::App::new().wrap(hallpass_actix::SessionMiddleware::new(sessions)).service(admin);
/// # actix_web::rt::System::new().block_on(async {
/// #     let request = TestRequest::get().uri("/admin/users").to_request();
/// #     assert_eq!(call_service(&init_service(app).await, request).await.status(), 401);
/// # });
/// ```
#[derive(Clone, Debug)]
pub struct RequireMiddleware(Require);

impl SessionMiddleware {
    /// Makes the middleware. Make `sessions` outside `HttpServer::new`, and give each worker a
    /// clone.
    ///
    /// ```
    /// # use actix_web::{App, test, web};
    /// # use hallpass_actix::{SessionMiddleware, SignedIn};
    /// # actix_web::rt::System::new().block_on(async {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// let app = App::new()
    ///     .wrap(SessionMiddleware::new(sessions.clone()))
    ///     .route("/me", web::get().to(async |user: SignedIn| format!("hello {}", user.id())));
    /// # let (app, request) = (test::init_service(app).await, test::TestRequest::with_uri("/me"));
    /// # assert_eq!(test::call_service(&app, request.to_request()).await.status(), 401);
    /// # });
    /// ```
    pub fn new(sessions: Sessions) -> Self {
        Self(sessions)
    }
}

impl RequireMiddleware {
    /// Makes middleware that admits only users who meet `require`. It goes inside the
    /// [`SessionMiddleware`].
    ///
    /// ```
    /// # use hallpass::Require;
    /// # use actix_web::{App, test, web};
    /// # use hallpass_actix::{RequireMiddleware, SessionMiddleware};
    /// # actix_web::rt::System::new().block_on(async {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// let admin = web::scope("/admin")
    ///     .wrap(RequireMiddleware::new(Require::role("admin")))
    ///     .route("/users", web::get().to(async || "every user"));
    /// let app = App::new().wrap(SessionMiddleware::new(sessions)).service(admin);
    /// # let (app, request) = (test::init_service(app).await, test::TestRequest::with_uri("/admin/users"));
    /// # assert_eq!(test::call_service(&app, request.to_request()).await.status(), 401);
    /// # });
    /// ```
    pub fn new(require: Require) -> Self {
        Self(require)
    }
}

/// The service that [`SessionMiddleware`] makes.
#[derive(Debug)]
pub struct SessionService<S> {
    sessions: Sessions,
    inner: S,
}

/// The service that [`RequireMiddleware`] makes.
#[derive(Debug)]
pub struct RequireService<S> {
    require: Rc<Require>,
    inner: Rc<S>,
}

impl<S, B: MessageBody + 'static> Transform<S, ServiceRequest> for SessionMiddleware
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = actix_web::Error> + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = actix_web::Error;
    type Transform = SessionService<S>;
    type InitError = ();
    type Future = Ready<Result<SessionService<S>, ()>>;

    fn new_transform(&self, inner: S) -> Self::Future {
        ready(Ok(SessionService { sessions: self.0.clone(), inner }))
    }
}

impl<S, B: MessageBody + 'static> Service<ServiceRequest> for SessionService<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = actix_web::Error> + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = actix_web::Error;
    type Future = LocalFuture<Answer<B>>;

    forward_ready!(inner);

    fn call(&self, request: ServiceRequest) -> Self::Future {
        let uri = request.uri();
        let mut line = adapter::Request::new(request.method().as_str(), uri.path());
        line.query = uri.query();
        line.authority = uri.authority().map(|authority| authority.as_str());
        // `connection_info` would believe anyone's forwarding headers.
        line.peer = request.peer_addr().map(|peer| peer.ip());
        let headers =
            request.headers().iter().map(|(name, value)| (name.as_str(), value.as_bytes()));
        let door = self.sessions.enter(request.extensions().get::<Visit>(), line, headers);
        let visit = match door {
            Door::Pass => {
                let handling = self.inner.call(request);
                return Box::pin(async { Ok(handling.await?.map_into_left_body()) });
            }
            Door::Answer(answer) => {
                return Box::pin(async {
                    let exit = answer.await;
                    let response = match exit.error().cloned() {
                        // With the error, for middleware that logs it.
                        Some(error)
                            if matches!(error.kind(), ErrorKind::CrossSite | ErrorKind::Misuse) =>
                        {
                            edited_in_place(exit, HttpResponse::from_error(Error(error)))
                        }
                        _ => edited(exit, HttpResponse::Ok().finish()),
                    };
                    let response = response.map_into_boxed_body();
                    Ok(request.into_response(response).map_into_right_body())
                });
            }
            Door::Run(visit) => visit,
        };
        request.extensions_mut().insert(visit.clone());
        let handling = self.inner.call(request);
        Box::pin(async move {
            match handling.await {
                Ok(response) => {
                    let (request, response) = response.into_parts();
                    let header = |name| response.headers().get(name).map(|it| it.as_bytes());
                    let cutoff =
                        visit.note_body(response.body().size() != BodySize::Stream, header);
                    let leaving =
                        visit.leave(response.status().as_u16(), response.extensions().get());
                    let response =
                        edited(leaving.await, response).map_body(|_, body| match (body, cutoff) {
                            (EitherBody::Left { body }, Some(cutoff)) => {
                                EitherBody::right(until(cutoff, body))
                            }
                            (body, _) => body,
                        });
                    Ok(ServiceResponse::new(request, response))
                }
                // Middleware further in failed, perhaps after the handler had signed in.
                Err(mut error) => {
                    let status = error.as_response_error().status_code().as_u16();
                    let exit = visit.leave(status, None).await;
                    error.add_response_mapper(move |mut response| {
                        // The app's own type of error may hold ours, which only its response shows.
                        let status = response.status().as_u16();
                        let ours = response.extensions().get().map(|it| visit.render(status, it));
                        if let Some(rendered) = ours {
                            response = edited(rendered, response).map_into_boxed_body();
                        }
                        edited(exit.clone(), response).map_into_boxed_body()
                    });
                    Err(error)
                }
            }
        })
    }
}

impl<S, B: 'static> Transform<S, ServiceRequest> for RequireMiddleware
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = actix_web::Error> + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = actix_web::Error;
    type Transform = RequireService<S>;
    type InitError = ();
    type Future = Ready<Result<RequireService<S>, ()>>;

    fn new_transform(&self, inner: S) -> Self::Future {
        ready(Ok(RequireService { require: self.0.clone().into(), inner: inner.into() }))
    }
}

impl<S, B: 'static> Service<ServiceRequest> for RequireService<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = actix_web::Error> + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = actix_web::Error;
    type Future = LocalFuture<Answer<B>>;

    forward_ready!(inner);

    fn call(&self, request: ServiceRequest) -> Self::Future {
        let (require, inner) = (self.require.clone(), self.inner.clone());
        Box::pin(async move {
            match async { visit(&request)?.require(&require).await }.await {
                Ok(()) => Ok(inner.call(request).await?.map_into_left_body()),
                Err(error) => Ok(request.error_response(Error(error)).map_into_right_body()),
            }
        })
    }
}
