//! The contenders on axum. Each signs a user in with one small value, and says who is signed in.

use std::collections::HashMap;
use std::net::SocketAddr;

use axum::extract::{Path, Request, State};
use axum::http::header::{COOKIE, SET_COOKIE};
use axum::http::{HeaderMap, StatusCode};
use axum::routing::{get, post};
use axum::serve::ListenerExt as _;
use axum::{Router, ServiceExt};
use hallpass_axum::{Error, Session, SessionLayer, Sessions, Settings, SignedIn};
use redis::AsyncCommands as _;
use redis::aio::MultiplexedConnection;
use tower_layer::Layer as _;

/// For the benchmark alone.
const KEY: &str = "AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8=";

#[tokio::main]
pub async fn serve(app: &str, store: &str) {
    let router = match app {
        "axum" | "axum-around" | "axum-eager" | "axum-encrypted" => hallpass(),
        "axum-bare" => Router::new(),
        "tower" if store == "memory" => tower(tower_sessions::MemoryStore::default()),
        "tower" if store.starts_with("sqlite") => tower(tower_sqlite(store).await),
        "tower" if store.starts_with("mysql") => tower(tower_mysql(store).await),
        "tower" => tower(tower_redis(store).await),
        "guard" => guard(store).await,
        "floor" => floor(store).await,
        "limit" => crate::limit::router(connect(store).await),
        _ => return crate::frameworks::serve(app, sessions(app, store).await).await,
    };
    let router = router.route("/public", get(async || "ok"));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    println!("http://{}", listener.local_addr().unwrap());
    let listener = listener.tap_io(|tcp| tcp.set_nodelay(true).unwrap());
    let router = match app {
        "axum" | "axum-eager" | "axum-encrypted" => {
            router.layer(SessionLayer::new(sessions(app, store).await))
        }
        "axum-around" => {
            let service = SessionLayer::new(sessions(app, store).await).layer(router);
            let service =
                ServiceExt::<Request>::into_make_service_with_connect_info::<SocketAddr>(service);
            return axum::serve(listener, service).await.unwrap();
        }
        _ => router,
    };
    axum::serve(listener, router.into_make_service_with_connect_info::<SocketAddr>())
        .await
        .unwrap();
}

async fn sessions(app: &str, url: &str) -> Sessions {
    let builder = match url.split([':', '+']).next() {
        Some("redis") => Sessions::builder(hallpass_redis::RedisStore::connect(url).await.unwrap()),
        Some("postgres") => {
            Sessions::builder(hallpass_postgres::PostgresStore::connect(url).await.unwrap())
        }
        Some("sqlite") => {
            Sessions::builder(hallpass_sqlite::SqliteStore::connect(url).await.unwrap())
        }
        Some("mysql") => Sessions::builder(hallpass_mysql::MySqlStore::connect(url).await.unwrap()),
        _ => Sessions::builder(hallpass_memory::MemoryStore::new()),
    };
    let mut settings = Settings::default();
    if app == "axum-eager" {
        settings.activity_resolution = std::time::Duration::ZERO;
    }
    let builder = match app {
        "axum-encrypted" => builder.encryption(KEY.parse().unwrap()),
        _ => builder,
    };
    builder.settings(settings).build().unwrap()
}

fn hallpass() -> Router {
    let done = |result: Result<(), hallpass::Error>| result.map_err(Error::from);
    let login = async move |session: Session, Path(user): Path<String>| {
        session.login(user).await?;
        done(session.insert("theme", "dark").await)
    };
    Router::new()
        .route("/login/{user}", post(login))
        .route(
            "/signin/{user}",
            post(async move |s: Session, Path(user): Path<String>| done(s.login(user).await)),
        )
        .route("/write", post(async move |s: Session| done(s.insert("theme", "light").await)))
        .route("/logout", post(async move |s: Session| done(s.logout().await)))
        .route(
            "/watch",
            post(async |s: Session| drop(tokio::spawn(async move { s.ended().await }))),
        )
        .route("/me", get(async |user: SignedIn| user.id().to_owned()))
}

async fn tower_redis(url: &str) -> impl tower_sessions::SessionStore + Clone + use<> {
    use tower_sessions_redis_store::fred::prelude::{ClientLike as _, Config, Pool};
    // Six connections, as in its README.
    let pool = Pool::new(Config::from_url(url).unwrap(), None, None, None, 6).unwrap();
    pool.init().await.unwrap();
    tower_sessions_redis_store::RedisStore::new(pool)
}

/// With a write-ahead log that is not synced at each commit, its fastest safe setting.
async fn tower_sqlite(url: &str) -> impl tower_sessions::SessionStore + Clone + use<> {
    use tower_sessions_sqlx_store::sqlx::sqlite::{
        SqliteConnectOptions, SqliteJournalMode, SqlitePool, SqliteSynchronous,
    };
    let options = url.parse::<SqliteConnectOptions>().unwrap().create_if_missing(true);
    let options =
        options.journal_mode(SqliteJournalMode::Wal).synchronous(SqliteSynchronous::Normal);
    let options = options.busy_timeout(std::time::Duration::from_secs(30));
    let store = tower_sessions_sqlx_store::SqliteStore::new(
        SqlitePool::connect_with(options).await.unwrap(),
    );
    store.migrate().await.unwrap();
    store
}

async fn tower_mysql(url: &str) -> impl tower_sessions::SessionStore + Clone + use<> {
    let pool = tower_sessions_sqlx_store::sqlx::MySqlPool::connect(url).await.unwrap();
    let store = tower_sessions_sqlx_store::MySqlStore::new(pool);
    store.migrate().await.unwrap();
    store
}

fn tower(store: impl tower_sessions::SessionStore + Clone) -> Router {
    use tower_sessions::cookie::time::Duration;
    use tower_sessions::{Expiry, Session, SessionManagerLayer};
    let login = async |session: Session, Path(user): Path<String>| {
        session.insert("user", user).await.unwrap();
        session.insert("theme", "dark").await.unwrap();
    };
    let me = async |session: Session| {
        session.get::<String>("user").await.unwrap().ok_or(StatusCode::UNAUTHORIZED)
    };
    let rolling = Expiry::OnInactivity(Duration::minutes(30));
    let layer = SessionManagerLayer::new(store).with_expiry(rolling).with_always_save(true);
    Router::new().route("/login/{user}", post(login)).route("/me", get(me)).layer(layer)
}

/// session-guard keeps no values, so its sessions have none.
async fn guard(url: &str) -> Router {
    use session_guard::{AuthSession, Guard, GuardConfig, Sessions, ValkeyStore};
    let store = ValkeyStore::connect(url).await.unwrap();
    let guard = Guard::builder(store, GuardConfig::default()).subject::<String>().build();
    let login = async |sessions: Sessions<ValkeyStore, String>, Path(user): Path<String>| {
        (sessions.login(&user).await.unwrap(), ())
    };
    Router::new()
        .route("/me", get(async |session: AuthSession<String>| session.subject.clone()))
        .layer(guard.layer())
        .route("/login/{user}", post(login))
        .with_state(guard)
}

/// No library, no rolling and no defence: one read on a shared multiplexed connection.
async fn floor(url: &str) -> Router {
    type Redis = State<MultiplexedConnection>;
    let login = async |State(mut redis): Redis, Path(user): Path<String>| {
        let key = format!("{user:0>43}");
        let () = redis.hset_multiple(&key, &[("user", &*user), ("theme", "dark")]).await.unwrap();
        [(SET_COOKIE, format!("id={key}"))]
    };
    let me = async |State(mut redis): Redis, headers: HeaderMap| {
        let key = headers[COOKIE].as_bytes().strip_prefix(b"id=").unwrap();
        let mut fields: HashMap<String, String> = redis.hgetall(key).await.unwrap();
        fields.remove("user").ok_or(StatusCode::UNAUTHORIZED)
    };
    let connection = connect(url).await;
    Router::new().route("/login/{user}", post(login)).route("/me", get(me)).with_state(connection)
}

async fn connect(url: &str) -> MultiplexedConnection {
    use redis::IntoConnectionInfo as _;
    let tcp = redis::io::tcp::TcpSettings::default().set_nodelay(true);
    let client =
        redis::Client::open(url.into_connection_info().unwrap().set_tcp_settings(tcp)).unwrap();
    client.get_multiplexed_async_connection().await.unwrap()
}
