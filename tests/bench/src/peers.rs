//! The other libraries, each set up to be as fast as it can be while it still rolls its expiry and
//! sees a logout on another server.

use std::time::Duration;

use axum::Router;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::routing::{get, post};
use tower_sessions::{Expiry, Session, SessionManagerLayer, SessionStore};
use tower_sessions_redis_store::{RedisStore, fred};
use tower_sessions_sqlx_store::sqlx::pool::PoolOptions;
use tower_sessions_sqlx_store::sqlx::postgres::PgConnectOptions;
use tower_sessions_sqlx_store::sqlx::sqlite::{
    SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous,
};
use tower_sessions_sqlx_store::sqlx::{Database, Pool};
use tower_sessions_sqlx_store::{MySqlStore, PostgresStore, SqliteStore};

use crate::report::{Rounds, compare, median};
use crate::site::{Backend, Site};

/// Either can be the faster in a run, so both race. [`on_redis_by_connections`] shows that more are slower.
pub const ON_REDIS: [(&str, &str); 2] =
    [("tower-sessions, one connection", "tower:1"), ("tower-sessions, two", "tower:2")];

pub fn on_redis_by_connections() {
    fastest("Redis", Backend::redis, &[1, 2, 6]);
}

/// Tries tower-sessions with each number of connections, and names the app that was fastest.
pub fn fastest(store: &str, backend: fn() -> Backend, choices: &[u32]) -> String {
    let apps = choices.iter().map(|connections| format!("tower:{connections}"));
    let sites: Vec<Site> = apps.map(|app| Site::new(&app, &app, backend(), 2000)).collect();
    let title = format!("tower-sessions on {store}, by its number of connections");
    let costs = compare(&title, Rounds { count: 3, seconds: 2 }, &sites, &[]);
    let rates = costs.iter().map(|costs| median(costs, |cost| cost.rate));
    sites.iter().zip(rates).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0.name.clone()
}

pub async fn tower_sessions(url: &str, connections: u32) -> Router {
    match url.split(':').next() {
        Some("redis") => on_redis(url, connections).await,
        Some("sqlite") => {
            let options = url.parse::<SqliteConnectOptions>().unwrap().create_if_missing(true);
            let options = options.journal_mode(SqliteJournalMode::Wal);
            let options = options.synchronous(SqliteSynchronous::Normal);
            let options = options.busy_timeout(Duration::from_secs(30));
            let store = SqliteStore::new(pool(options, connections).await);
            store.migrate().await.unwrap();
            routes(store)
        }
        Some("postgres") => {
            let options = url.parse::<PgConnectOptions>().unwrap();
            let options = options.options([("synchronous_commit", "off")]);
            let store = PostgresStore::new(pool(options, connections).await);
            store.migrate().await.unwrap();
            routes(store)
        }
        Some("mysql") => {
            let store = MySqlStore::new(pool(url.parse().unwrap(), connections).await);
            store.migrate().await.unwrap();
            routes(store)
        }
        _ => routes(tower_sessions::MemoryStore::default()),
    }
}

async fn on_redis(url: &str, connections: u32) -> Router {
    use fred::prelude::{ClientLike as _, Config, ConnectionConfig, Pool, TcpConfig};
    let tcp = TcpConfig { nodelay: Some(true), ..TcpConfig::default() };
    let (config, each) =
        (Config::from_url(url).unwrap(), ConnectionConfig { tcp, ..ConnectionConfig::default() });
    let pool = Pool::new(config, None, Some(each), None, connections as usize).unwrap();
    pool.init().await.unwrap();
    match pool.clients() {
        [only] => routes(RedisStore::new(only.clone())),
        _ => routes(RedisStore::new(pool)),
    }
}

type Options<D> =
    <<D as Database>::Connection as tower_sessions_sqlx_store::sqlx::Connection>::Options;

/// It does not test a connection before each use.
async fn pool<D: Database>(options: Options<D>, connections: u32) -> Pool<D> {
    let pool = PoolOptions::new().max_connections(connections).test_before_acquire(false);
    pool.connect_with(options).await.unwrap()
}

fn routes(store: impl SessionStore + Clone) -> Router {
    let login = async |session: Session, Path(user): Path<String>| {
        session.insert("user", user).await.unwrap();
        session.insert("theme", "dark").await.unwrap();
    };
    let sign_in = async |session: Session, Path(user): Path<String>| {
        session.cycle_id().await.unwrap();
        session.insert("user", user).await.unwrap();
    };
    let me = async |session: Session| {
        session.get::<String>("user").await.unwrap().ok_or(StatusCode::UNAUTHORIZED)
    };
    let rolling = Expiry::OnInactivity(tower_sessions::cookie::time::Duration::minutes(30));
    Router::new()
        .route("/login/{user}", post(login))
        .route("/signin/{user}", post(sign_in))
        .route("/write", post(async |s: Session| s.insert("theme", "light").await.unwrap()))
        .route("/logout", post(async |s: Session| s.flush().await.unwrap()))
        .route("/me", get(me))
        .layer(SessionManagerLayer::new(store).with_expiry(rolling).with_always_save(true))
}

/// session-guard keeps no values, so its sessions have none.
pub async fn guard(url: &str) -> Router {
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
