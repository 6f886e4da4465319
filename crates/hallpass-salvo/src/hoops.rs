//! The hoop that begins and finishes each request, and the one that guards a router.

use std::sync::Arc;

use futures_util::{StreamExt as _, TryStreamExt as _};
use hallpass::adapter::{Door, Visit, http};
use salvo_core::catcher::Catcher;
use salvo_core::http::StatusCode;
use salvo_core::http::body::BytesFrame;
use salvo_core::{Depot, FlowCtrl, Handler, Request, Response, Service, async_trait};

use crate::extract::{Left, Meant, visit};
use crate::response::edit;
use crate::{Error, Require, Sessions};

/// Adds sessions to a `Service`.
///
/// They cannot go on a `Router`, whose hoops do not see a request that matches no route.
pub trait WithSessions {
    /// Gives every route its session, and refuses cross-site requests. Hoops that are added after
    /// this can use the session too, and so can a catcher that was set before it.
    ///
    /// ```
    /// # use hallpass_salvo::WithSessions;
    /// # use salvo_core::{Router, Service, Writer, handler};
    /// # #[handler] fn me(_user: hallpass_salvo::SignedIn) {}
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// let service = Service::new(Router::new().get(me)).with_sessions(sessions);
    #[doc = include_str!("example_client.txt")]
    /// # assert_eq!(browse(service, &["GET /"]).0, 401);
    /// ```
    #[must_use]
    fn with_sessions(self, sessions: Sessions) -> Self;
}

impl WithSessions for Service {
    fn with_sessions(mut self, sessions: Sessions) -> Self {
        let around =
            |inner| Catcher::new(Caught(inner)).hoop_when(SessionHoop(sessions.clone()), has_left);
        self.catcher = self.catcher.map(|inner| around(inner).into());
        self.hoop(SessionHoop(sessions))
    }
}

/// salvo runs catchers after every hoop, so one that has no session yet gets a visit of its own.
fn has_left(request: &Request, _: &Depot) -> bool {
    request.extensions().get::<Left>().is_some()
}

/// The app's catcher.
struct Caught(Arc<Catcher>);

#[async_trait]
impl Handler for Caught {
    async fn handle(
        &self,
        request: &mut Request,
        depot: &mut Depot,
        response: &mut Response,
        flow: &mut FlowCtrl,
    ) {
        self.0.catch(request, depot, response, flow.conn().clone()).await;
    }
}

struct SessionHoop(Sessions);

#[async_trait]
impl Handler for SessionHoop {
    async fn handle(
        &self,
        request: &mut Request,
        depot: &mut Depot,
        response: &mut Response,
        flow: &mut FlowCtrl,
    ) {
        let line = http::request(request.method(), request.uri(), request.remote_addr().ip());
        let door = self.0.enter(request.extensions().get(), line, http::headers(request.headers()));
        let outer_headers = response.headers.clone();
        let leaving = match door {
            Door::Pass => return,
            Door::Answer(answer) => {
                flow.skip_rest();
                answer.into_future()
            }
            Door::Run(visit) => {
                request.extensions_mut().insert(visit.clone());
                flow.call_next(request, depot, response).await;
                if let Some(Meant(status)) = response.extensions.remove()
                    && response.status_code == Some(StatusCode::BAD_REQUEST)
                {
                    response.status_code = status;
                }
                let has_length = response.body.size().is_some() || response.body.is_error();
                if let Some(cutoff) = http::note_body(&visit, has_length, &response.headers) {
                    let frames = response.take_body().take_until(cutoff);
                    response.stream(frames.map_ok(BytesFrame));
                }
                let status = response.status_code.unwrap_or(StatusCode::OK);
                visit.leave(status.as_u16(), response.extensions.get())
            }
        };
        let exit = leaving.await;
        if exit.is_empty() {
            request.extensions_mut().remove::<Visit>();
            request.extensions_mut().insert(Left);
        }
        edit(exit, response, outer_headers);
    }
}

/// Refuses every request whose user does not meet a [`Require`].
///
/// A request counts as activity unless its handler takes a [`Passive`](crate::Passive) form. That
/// is known only after the check, so one that counts costs a second store call.
#[derive(Clone, Debug)]
pub struct RequireHoop(Require);

impl RequireHoop {
    /// Makes a hoop that admits only users who meet `require`.
    ///
    /// ```
    /// # use hallpass_salvo::{Require, RequireHoop};
    /// # use salvo_core::Router;
    /// let admin = Router::with_path("admin").hoop(RequireHoop::new(Require::role("admin")));
    #[doc = include_str!("example_client.txt")]
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # use hallpass_salvo::WithSessions as _;
    /// # let service = salvo_core::Service::new(admin.get(salvo_core::handler::empty())).with_sessions(sessions);
    /// # assert_eq!(browse(service, &["GET /admin"]).0, 401);
    /// ```
    pub fn new(require: Require) -> Self {
        Self(require)
    }
}

#[async_trait]
impl Handler for RequireHoop {
    async fn handle(
        &self,
        request: &mut Request,
        _: &mut Depot,
        response: &mut Response,
        flow: &mut FlowCtrl,
    ) {
        if let Err(error) = async { visit(request)?.require(&self.0).await }.await {
            response.render(Error(error));
            // salvo would go on after the library's own answer, whose status can be 200.
            flow.skip_rest();
        }
    }
}
