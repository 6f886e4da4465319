//! From a URL to a store.

use std::path::Path;
use std::sync::Arc;

use hallpass::store::Store;
use hallpass_mysql::MySqlStore;
use hallpass_postgres::PostgresStore;
use hallpass_redis::RedisStore;
use hallpass_sqlite::SqliteStore;
use sqlx::sqlite::SqliteConnectOptions;

use crate::Fault;
use crate::options::{Options, RedisOptions, variable};

pub(crate) async fn store(options: &Options) -> Result<Arc<dyn Store>, Fault> {
    let url = options.store.as_str();
    let is = |names: &[&str]| names.iter().any(|name| url.starts_with(name));
    let (is_redis, is_postgres) = (is(&["redis", "valkey", "unix"]), is(&["postgres"]));
    if (!is_redis && options.redis != RedisOptions::default())
        || (!is_postgres && options.pgbouncer)
    {
        return Err("an option is for another kind of store than the URL names".into());
    }
    Ok(match () {
        () if is_redis => Arc::new(redis(&options.redis, url).await?),
        () if is_postgres => {
            Arc::new(PostgresStore::builder().pgbouncer(options.pgbouncer).connect(url).await?)
        }
        () if is(&["mysql", "mariadb"]) => Arc::new(MySqlStore::connect(url).await?),
        () if is(&["sqlite"]) => {
            // The store would make an empty one, and call that healthy.
            let file = url.parse::<SqliteConnectOptions>()?.get_filename().to_owned();
            if !file.is_file() {
                return Err(format!("there is no SQLite database at {}", file.display()).into());
            }
            Arc::new(SqliteStore::connect(url).await?)
        }
        () => {
            return Err("the store's URL must start with redis, postgres, mysql or sqlite".into());
        }
    })
}

async fn redis(options: &RedisOptions, url: &str) -> Result<RedisStore, Fault> {
    let read = |file: &Path| std::fs::read(file).map_err(|it| format!("{}: {it}", file.display()));
    let mut builder = RedisStore::builder().replica_acks(options.replica_acks.unwrap_or(0));
    if let Some(prefix) = &options.prefix {
        builder = builder.prefix(prefix);
    }
    if let Some(file) = &options.ca_file {
        builder = builder.root_certificates(read(file)?);
    }
    match (&options.client_cert, &options.client_key) {
        (Some(cert), Some(key)) => builder = builder.client_certificate(read(cert)?, read(key)?),
        (None, None) => {}
        _ => return Err("--client-cert and --client-key go together".into()),
    }
    if let Some(login) = variable("HALLPASS_SENTINEL_LOGIN")? {
        let (user, password) =
            login.split_once(':').ok_or("HALLPASS_SENTINEL_LOGIN is USER:PASSWORD")?;
        builder = builder.sentinel_login(user, password);
    }
    Ok(builder.connect(url).await?)
}
