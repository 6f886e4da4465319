//! Login, a protected route and logout on Rocket. `PORT` chooses the port.
//!
//! ```sh
//! curl -c jar -X POST localhost:3000/login && curl -b jar localhost:3000/me
//! ```

use hallpass_memory::MemoryStore;
use hallpass_rocket::{Error, Session, SessionFairing, Sessions, SignedIn};
use rocket::{Config, get, launch, post, routes};

#[post("/login")]
async fn login(session: Session) -> Result<&'static str, Error> {
    session.login("alice").await?; // A real app checks the password first.
    Ok("signed in\n")
}

#[get("/me")]
fn me(user: SignedIn) -> String {
    format!("hello {}\n", user.id())
}

#[post("/logout")]
async fn logout(session: Session) -> Result<&'static str, Error> {
    session.logout().await?;
    Ok("signed out\n")
}

#[launch]
fn app() -> _ {
    let port: u16 = std::env::var("PORT").ok().and_then(|port| port.parse().ok()).unwrap_or(3000);
    rocket::custom(Config { port, ..Config::default() })
        .attach(SessionFairing::new(Sessions::new(MemoryStore::new())))
        .mount("/", routes![login, me, logout])
}
