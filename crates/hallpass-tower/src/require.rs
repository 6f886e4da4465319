//! Requiring a login or a role of a whole service.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use http::{Request, Response};
use tower_layer::Layer;
use tower_service::Service;

use crate::extract::visit;
use crate::requiring::Requiring;
use crate::{Require, ResponseBody};

/// Refuses every request whose user does not meet a [`Require`].
///
/// A request counts as activity unless its handler takes a [`Passive`](crate::Passive) form. That
/// is known only after the check, so one that counts costs a second store call.
///
/// ```
/// # use hallpass_tower::{Require, RequireLayer, SessionLayer, Sessions};
/// # let sessions = Sessions::new(hallpass_memory::MemoryStore::new());
/// let layers = tower::ServiceBuilder::new()
///     .layer(SessionLayer::new(sessions))
///     .layer(RequireLayer::new(Require::role("admin")));
#[doc = include_str!("example_client.txt")]
/// # let open = async |_: http::Request<String>| Ok::<_, std::io::Error>(http::Response::new(String::new()));
/// # assert_eq!(browse(Client::new(layers.service_fn(open)), &["GET /"]).0, 401);
/// ```
#[derive(Clone, Debug)]
pub struct RequireLayer(Arc<Require>);

impl RequireLayer {
    /// Makes a layer that admits only users who meet `require`. It goes inside the
    /// [`SessionLayer`](crate::SessionLayer).
    ///
    /// ```
    /// # use hallpass::Require;
    /// # use hallpass_tower::{RequireLayer, SessionLayer};
    /// # use http::{Request, Response};
    /// # use tower::ServiceExt as _;
    /// # fn now<F: Future>(future: F) -> F::Output {
    /// #     let mut cx = std::task::Context::from_waker(std::task::Waker::noop());
    /// #     let std::task::Poll::Ready(output) = std::pin::pin!(future).poll(&mut cx) else { panic!() };
    /// #     output
    /// # }
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// # let handle = |_: Request<()>| async { Ok::<_, std::io::Error>(Response::new(String::new())) };
    /// let service = tower::ServiceBuilder::new()
    ///     .layer(SessionLayer::new(sessions))
    ///     .layer(RequireLayer::new(Require::login()))
    ///     .service_fn(handle);
    /// # assert_eq!(now(service.oneshot(Request::new(()))).unwrap().status(), 401);
    /// ```
    pub fn new(require: Require) -> Self {
        Self(require.into())
    }
}

impl<S> Layer<S> for RequireLayer {
    type Service = RequireService<S>;

    fn layer(&self, inner: S) -> RequireService<S> {
        RequireService(Requiring { require: self.0.clone(), inner })
    }
}

/// The service that [`RequireLayer`] makes.
#[derive(Clone, Debug)]
pub struct RequireService<S>(Requiring<S>);

impl<S, B, Out> Service<Request<B>> for RequireService<S>
where
    S: Service<Request<B>, Response = Response<Out>, Future: Send> + Clone + Send + 'static,
    B: Send + 'static,
{
    type Response = Response<ResponseBody<Out>>;
    type Error = S::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, S::Error>> + Send>>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.0.inner.poll_ready(cx)
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        self.0.call(visit(request.extensions()), request, |body| ResponseBody::inner(body))
    }
}
