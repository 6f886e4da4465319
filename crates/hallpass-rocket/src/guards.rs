//! The request guards, and errors as responses.

use hallpass::adapter::{Extract, Visit, not_begun};
use rocket::http::Status;
use rocket::request::{FromRequest, Outcome};
use rocket::response::{self, Responder};
use rocket::{Ignite, Request, Rocket, Sentinel};

use crate::fairing::{Attached, GUARD_FAILED, Local};
use crate::{CurrentUser, Error, Passive, Session, SignedIn};

const NO_FAIRING: &str =
    "no SessionFairing is attached: add `.attach(SessionFairing::new(sessions))`";

pub(crate) fn visit<'r>(request: &'r Request<'_>) -> Result<&'r Visit, hallpass::Error> {
    Local::of(request).visit.get().ok_or_else(|| not_begun(NO_FAIRING))
}

async fn extract<T: Extract>(request: &Request<'_>) -> Outcome<T, Error> {
    match async { visit(request)?.extract().await }.await {
        Ok(value) => Outcome::Success(value),
        // Not a forward: a catch-all route would turn the refusal into its own answer.
        Err(error) => {
            if let Ok(mut refusal) = Local::of(request).refusal.lock() {
                *refusal = Some(error.clone());
            }
            Outcome::Error((GUARD_FAILED, Error(error)))
        }
    }
}

macro_rules! guards {
    ($($guard:ty $(where $user:ident)?),+) => {$(
        #[rocket::async_trait]
        impl<'r $(, $user: Send + Sync + 'static)?> FromRequest<'r> for $guard {
            type Error = Error;

            async fn from_request(request: &'r Request<'_>) -> Outcome<Self, Error> {
                extract(request).await
            }
        }

        /// Stops the launch if the fairing is missing.
        impl$(<$user>)? Sentinel for $guard {
            fn abort(rocket: &Rocket<Ignite>) -> bool {
                let missing = rocket.state::<Attached>().is_none();
                if missing {
                    rocket::error!("{}", not_begun(NO_FAIRING));
                }
                missing
            }
        }
    )+};
}

guards!(Session, SignedIn, Passive<Session>, Passive<SignedIn>);
guards!(CurrentUser<U> where U, Passive<CurrentUser<U>> where U);

impl<'r> Responder<'r, 'static> for Error {
    fn respond_to(self, request: &'r Request<'_>) -> response::Result<'static> {
        Ok(Local::of(request).refuse(&self.0))
    }
}

/// A status cannot redirect, so a browser without a login gets 401, and the app's catcher for that.
impl From<Error> for Status {
    fn from(error: Error) -> Self {
        if error.status() < 400 { Self::Unauthorized } else { Self::new(error.status()) }
    }
}
