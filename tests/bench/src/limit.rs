//! The most that a session layer on Redis could reach: reads that are waiting at one moment share
//! one `MGET`, and nothing is checked or rolled.

use std::sync::{Arc, Mutex};

use axum::Router;
use axum::extract::{Path, State};
use axum::http::header::{COOKIE, SET_COOKIE};
use axum::http::{HeaderMap, StatusCode};
use axum::routing::{get, post};
use redis::aio::MultiplexedConnection;
use redis::io::tcp::TcpSettings;
use redis::{AsyncCommands as _, IntoConnectionInfo as _};
use tokio::sync::oneshot;

/// A key, and who waits for its value.
type Read = (Vec<u8>, oneshot::Sender<Option<String>>);

struct Shared {
    redis: MultiplexedConnection,
    waiting: Mutex<Vec<Read>>,
}

pub async fn router(url: &str) -> Router {
    let tcp = TcpSettings::default().set_nodelay(true);
    let client = redis::Client::open(url.into_connection_info().unwrap().set_tcp_settings(tcp));
    let redis = client.unwrap().get_multiplexed_async_connection().await.unwrap();
    let shared = Arc::new(Shared { redis, waiting: Mutex::default() });
    Router::new().route("/login/{user}", post(login)).route("/me", get(me)).with_state(shared)
}

async fn login(State(shared): State<Arc<Shared>>, Path(user): Path<String>) -> HeaderMap {
    let key = format!("{user:0>43}");
    let () = shared.redis.clone().set(&key, user).await.unwrap();
    HeaderMap::from_iter([(SET_COOKIE, format!("id={key}").parse().unwrap())])
}

async fn me(State(shared): State<Arc<Shared>>, headers: HeaderMap) -> Result<String, StatusCode> {
    let key = headers[COOKIE].as_bytes().strip_prefix(b"id=").unwrap().to_vec();
    let (sender, receiver) = oneshot::channel();
    let is_first = {
        let mut waiting = shared.waiting.lock().unwrap();
        waiting.push((key, sender));
        waiting.len() == 1
    };
    if is_first {
        tokio::spawn(send(shared));
    }
    receiver.await.unwrap().ok_or(StatusCode::UNAUTHORIZED)
}

async fn send(shared: Arc<Shared>) {
    tokio::task::yield_now().await;
    let waiting = std::mem::take(&mut *shared.waiting.lock().unwrap());
    let (keys, senders): (Vec<_>, Vec<_>) = waiting.into_iter().unzip();
    let users: Vec<Option<String>> =
        redis::cmd("MGET").arg(keys).query_async(&mut shared.redis.clone()).await.unwrap();
    senders.into_iter().zip(users).for_each(|(sender, user)| drop(sender.send(user)));
}
