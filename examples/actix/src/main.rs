//! Login, a protected route and logout on actix-web. `PORT` chooses the port.
//!
//! ```sh
//! curl -c jar -X POST localhost:3000/login && curl -b jar localhost:3000/me
//! ```

use actix_web::{App, HttpServer, get, post};
use hallpass_actix::{Error, Session, SessionMiddleware, Sessions, SignedIn};
use hallpass_memory::MemoryStore;

#[post("/login")]
async fn login(session: Session) -> Result<&'static str, Error> {
    session.login("alice").await?; // A real app checks the password first.
    Ok("signed in\n")
}

#[get("/me")]
async fn me(user: SignedIn) -> String {
    format!("hello {}\n", user.id())
}

#[post("/logout")]
async fn logout(session: Session) -> Result<&'static str, Error> {
    session.logout().await?;
    Ok("signed out\n")
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    // Outside the closure, which runs once a worker: all workers must share one store.
    let sessions = Sessions::new(MemoryStore::new());
    let app = move || {
        App::new().wrap(SessionMiddleware::new(sessions.clone())).service((login, me, logout))
    };

    let port: u16 = std::env::var("PORT").ok().and_then(|port| port.parse().ok()).unwrap_or(3000);
    let server = HttpServer::new(app).bind(("127.0.0.1", port))?;
    println!("listening on http://localhost:{port}");
    server.run().await
}
