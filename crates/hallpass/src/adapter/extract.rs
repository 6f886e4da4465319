//! What a handler can ask for.

use hallpass_core::{Error, ErrorKind};

use crate::Session;

/// What a handler can ask for. [`adapter_types!`](crate::adapter_types) implements it for
/// `Session`, `SignedIn`, `CurrentUser` and their `Passive` forms.
#[diagnostic::on_unimplemented(
    note = "a handler takes `Session`, `SignedIn`, `CurrentUser<U>`, or an `Option` or `Passive` of one"
)]
pub trait Extract: Sized {
    /// Whether asking for it leaves the session's last activity alone.
    const PASSIVE: bool = false;

    /// Makes it from the request's session, or refuses the request.
    fn from_session(session: Session) -> Result<Self, Error>;
}

/// `None` if `T` refuses the request. A failure or a mistake in the set-up is still an error.
impl<T: Extract> Extract for Option<T> {
    const PASSIVE: bool = T::PASSIVE;

    fn from_session(session: Session) -> Result<Self, Error> {
        match T::from_session(session) {
            Err(error) if error.status() >= 500 => Err(error),
            outcome => Ok(outcome.ok()),
        }
    }
}

/// The error for a route that asks for a session on a request that no [`Visit`](super::Visit) has begun.
///
/// `mend` says what is missing and how to add it.
pub fn not_begun(mend: &str) -> Error {
    let message = format!(
        "this route uses a session, but the request has none. Either {mend}. Or the app contains \
        two versions of hallpass, and the middleware is one's and the handler the other's: \
        `cargo tree --duplicates` shows that, and `cargo update` or one source for all mends it"
    );
    // With nothing around the route, a framework that turns this into `None` would hide it.
    tracing::error!(target: "hallpass", "{message}");
    Error::new(ErrorKind::Misuse, message)
}
