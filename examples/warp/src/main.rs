//! Login, a protected route and logout on warp. `PORT` chooses the port.
//!
//! ```sh
//! curl -c jar -X POST localhost:3000/login && curl -b jar localhost:3000/me
//! ```

use hallpass_memory::MemoryStore;
use hallpass_warp::{Error, Gate, Session, Sessions, SignedIn, gate, protect};
use warp::Filter;

async fn login(session: Session) -> Result<&'static str, Error> {
    session.login("alice").await?; // A real app checks the password first.
    Ok("signed in\n")
}

async fn me(user: SignedIn) -> Result<String, Error> {
    Ok(format!("hello {}\n", user.id()))
}

async fn logout(session: Session) -> Result<&'static str, Error> {
    session.logout().await?;
    Ok("signed out\n")
}

#[tokio::main]
async fn main() {
    let sessions = Sessions::new(MemoryStore::new());
    let (get, post) = (warp::get().and(gate(&sessions)), warp::post().and(gate(&sessions)));
    let routes = (warp::path!("login").and(post.clone()).then(|gate: Gate| gate.run(login)))
        .or(warp::path!("me").and(get).then(|gate: Gate| gate.run(me)))
        .or(warp::path!("logout").and(post).then(|gate: Gate| gate.run(logout)));

    let port: u16 = std::env::var("PORT").ok().and_then(|port| port.parse().ok()).unwrap_or(3000);
    println!("listening on http://localhost:{port}");
    warp::serve(protect(&sessions, routes)).run(([127, 0, 0, 1], port)).await;
}
