//! Which routes there are, and what each needs of its framework.

use futures_util::future::BoxFuture;
use hallpass::{Error, Session, Sessions, SignedIn};

use super::account::Account;
use super::call::{Call, Reply};
use super::logic;

/// What a route's logic results in. Return the error as the adapter's own.
pub type Answer = Result<Reply, Error>;

/// A route's logic, given what it needs.
pub type Logic<T> = fn(T, Call) -> BoxFuture<'static, Answer>;

/// What a route needs its framework to extract, as a handler's argument would be.
#[derive(Clone, Copy)]
pub enum Needs {
    /// No session, but the site's `Sessions`.
    Nothing(Logic<Sessions>),
    /// `Session`.
    Session(Logic<Session>),
    /// `SignedIn`.
    SignedIn(Logic<SignedIn>),
    /// `Passive<SignedIn>`.
    Passive(Logic<SignedIn>),
    /// `Option<SignedIn>`.
    Optional(Logic<Option<SignedIn>>),
    /// `CurrentUser<Account>`.
    User(Logic<Account>),
    /// `Passive<CurrentUser<Account>>`.
    PassiveUser(Logic<Account>),
    /// `Option<CurrentUser<Account>>`.
    OptionalUser(Logic<Option<Account>>),
}

/// One route of the site.
#[non_exhaustive]
pub struct Route {
    /// The method, in capitals.
    pub method: &'static str,
    /// The path. One that ends in `/` takes a key after it.
    pub path: &'static str,
    /// What to extract, and the logic to give that to.
    pub needs: Needs,
}

impl Route {
    /// The path, with the key written as `key`, which is how the framework writes a parameter.
    pub fn pattern(&self, key: &str) -> String {
        format!("{}{}", self.path, if self.path.ends_with('/') { key } else { "" })
    }

    /// Whether it is the route for a request, for a site without a router.
    pub fn takes(&self, method: &str, path: &str) -> bool {
        let is_key = |key: &str| key.is_empty() != self.path.ends_with('/') && !key.contains('/');
        self.method == method && path.strip_prefix(self.path).is_some_and(is_key)
    }

    /// Whether it reads the request's body.
    pub fn has_body(&self) -> bool {
        (self.method, self.path) == ("POST", "/data/")
    }
}

macro_rules! routes {
    ($($method:ident $path:literal $needs:ident $logic:ident),+ $(,)?) => {
        &[$(Route {
            method: stringify!($method),
            path: $path,
            needs: Needs::$needs(|extracted, call| Box::pin(async move {
                call.hold().await?;
                logic::$logic(extracted, call).await
            })),
        }),+]
    };
}

/// The routes under each of `/guarded`, `/twice` and `/nested`.
pub const INNER_ROUTES: &[Route] =
    routes![GET "/me" SignedIn me, GET "/public" Nothing public, GET "/poll" Passive me];

/// The routes at the site's root.
pub const ROUTES: &[Route] = routes![
    GET "/me" SignedIn me,
    GET "/public" Nothing public,
    POST "/login" Session login,
    POST "/logout" Session logout,
    GET "/poll" Passive me,
    GET "/admin" SignedIn admin,
    GET "/sensitive" SignedIn sensitive,
    POST "/roles" Session roles,
    POST "/data/" Session store,
    GET "/data/" Session read,
    DELETE "/data/" Session remove,
    POST "/add/" Session add,
    POST "/take/" Session take,
    GET "/visit" Session visit,
    GET "/sessions" Session list,
    POST "/revoke" SignedIn revoke,
    POST "/revoke-others" Session revoke_others,
    POST "/revoke-user" Nothing revoke_user,
    POST "/revoke-everyone" Nothing revoke_everyone,
    GET "/stream" SignedIn events,
    GET "/optional" Optional optional,
    GET "/cached" Session cached,
    POST "/cached" Session cached,
    GET "/form" Session form_token,
    POST "/form" Session verify_form,
    GET "/next" Nothing next,
    POST "/confirm" Session confirm,
    GET "/pending" Session pending,
    POST "/impersonate" SignedIn impersonate,
    POST "/stop-impersonating" SignedIn stop_impersonating,
    GET "/actor" Session actor,
    POST "/rotate" Session rotate,
    POST "/flash" Session flash,
    GET "/flash" Session take_flashes,
    POST "/revoke-sid" Nothing revoke_sid,
    GET "/bound" SignedIn bound,
    GET "/health" Nothing health,
    GET "/probe" Nothing public,
    GET "/user" User account,
    GET "/user-optional" OptionalUser optional_account,
    GET "/user-poll" PassiveUser account,
    POST "/verify" SignedIn verify,
    GET "/token" SignedIn token,
    GET "/refreshes" Nothing refreshes,
    GET "/count" Nothing count,
    GET "/all" Nothing list_all,
    POST "/user-roles" Nothing user_roles,
    GET "/browser" Session browser,
    POST "/trust" Session trust,
    POST "/control/" Nothing control,
];
