//! The routes of a *probe site*, which the suite for adapters drives. **Anyone can sign in as
//! anyone there, so never expose it.**
//!
//! Their logic is here, and an adapter's author adds only the routing:
//!
//! | Serve | At | With |
//! |---|---|---|
//! | [`ROUTES`] | `/` | The session middleware, around paths that match no route too |
//! | [`INNER_ROUTES`] | `/guarded` | That, and the adapter's guard for a group, which requires the role `admin` |
//! | [`INNER_ROUTES`] | `/twice` | That, and the session middleware a second time |
//! | [`INNER_ROUTES`] | `/nested` | The session middleware alone, inside a router that strips the prefix |
//!
//! A framework that cannot do one of the last two serves those routes as it does the first.
//!
//! Arguments are in the query. Success is 200 with plain text, and errors are the library's own
//! responses. Every route takes `hold_ms=N`: it gets what it needs, waits, and then acts.
//!
//! | Route | Does |
//! |---|---|
//! | `GET /public`, `GET /probe` | answer `ok`, without a session |
//! | `POST /login?user=U` | signs in; also takes `roles=a,b` and `remember=1` |
//! | `POST /logout` | signs out |
//! | `GET /me`, `GET /poll` | the user id; needs a login; the second passively |
//! | `GET /admin`, `GET /sensitive?within_ms=N` | need the role `admin`; a login that recent |
//! | `POST /roles?roles=a,b` | changes roles |
//! | `POST /data/KEY?value=V` | stores a string; without `value`, the body, of up to 2 MiB |
//! | `GET /data/KEY`, `DELETE /data/KEY` | the string, or 404; removes it |
//! | `POST /add/KEY`, `POST /take/KEY` | adds 1, from 0, and answers the sum; takes the string, or 404 |
//! | `GET /sessions` | a JSON array of objects with `handle`, `current` and `address` |
//! | `POST /revoke?handle=H`, `POST /revoke-others` | revoke within the user, and answer how many |
//! | `POST /revoke-user?user=U`, `POST /revoke-everyone` | the same without a login |
//! | `GET /stream` | server-sent events until the session ends; needs a login |
//! | `GET /stream?unwatched=1` | the same from a handler that does not watch its session; `keep=1` keeps it open |
//! | `POST /login?user=U&bearer=1` | answers a bearer token |
//! | `POST /login?user=U&fail=1` | signs in, and then answers 500 |
//! | `GET /optional` | the user id or `nobody`, through `Option<SignedIn>` |
//! | `GET /cached`, `POST /cached` | loads the session, or signs `user` in; sets `Cache-Control`, `CDN-Cache-Control` and `Surrogate-Control` to `max-age=60`, `Vary: Accept` and the cookie `theme=dark` |
//! | `GET /form`, `POST /form?token=T` | a form token; verifies one |
//! | `GET /next?next=N` | `N` if it is safe, or else `/` |
//! | `POST /login?user=U&error=1` | signs in, and then returns an error that the app made |
//! | `POST /login?user=U&pending=1`, `GET /pending`, `POST /confirm` | a login that waits for a second factor; its user, or 404; completes it |
//! | `POST /impersonate?user=U`, `GET /actor`, `POST /stop-impersonating` | needs the role `admin`; who is really signed in, or 404; stops |
//! | `POST /login?user=U&sid=S`, `POST /revoke-sid?sid=S` | a login from a provider's session; revokes those |
//! | `POST /flash?text=T`, `POST /logout?flash=T`, `GET /flash` | leave a message; takes them, as a JSON array |
//! | `POST /rotate`, `GET /visit` | replaces the token; adds 1 in a safe request |
//! | `GET /bound`, `GET /health` | whether the session is bound to its device; checks the store |
//! | `GET /user`, `GET /user-optional`, `GET /user-poll` | the [`Account`]'s name, through each form of `CurrentUser` |
//! | `POST /verify?factor=F`, `GET /sensitive?factor=F&within_ms=N` | records a factor; needs it that recently |
//! | `GET /token?work_ms=W&fresh_ms=N`, `GET /refreshes` | a number from 1 on, which a refresh of `W` raises once it is older than `N`; how many this process has begun |
//! | `GET /count`, `GET /all?limit=N&cursor=C` | the signed-in sessions, without a login; a page of them, as JSON with `sessions` and `next` |
//! | `POST /control/clock`, `/control/store`, `/control/record` | what the conformance program needs, on a site that is [`controlled`] |

mod account;
mod call;
mod control;
mod logic;
mod routes;

pub use self::account::{Account, load_account};
pub use self::call::{Body, Call, MAX_BODY, Reply};
pub use self::control::controlled;
pub use self::routes::{Answer, INNER_ROUTES, Logic, Needs, ROUTES, Route};
