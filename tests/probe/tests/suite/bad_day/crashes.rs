//! Databases that are set to lose their last commits in a crash.

use hallpass::Sessions;
use hallpass_servers::{MariaDb, Postgres};
use tokio::task::block_in_place;

use super::database::{Database, connect};
use crate::support::{Site, eventually, session, start_up_log};

// spec: STORE-19
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn postgres_keeps_what_was_reported_done_whatever_its_synchronous_commit() {
    let mut database = Database::Postgres(Postgres::start());
    let mut admin = database.admin().await;
    admin.run("ALTER DATABASE postgres SET synchronous_commit = off").await;
    admin.run("ALTER SYSTEM SET wal_writer_delay = '10s'").await;
    admin.run("SELECT pg_reload_conf()").await;
    for url in [database.url(), database.url() + "?pgbouncer=true"] {
        let start = async || Site::on(connect(&url).await.unwrap()).await;
        for (line, expected) in [("GET /me", 401), ("GET /data/k", 200)] {
            let cookie = start().await.login("alice").await;
            database.admin().await.run("CHECKPOINT").await;
            let sessions = Sessions::new(connect(&url).await.unwrap());
            let session = session(&sessions, &cookie).await.unwrap();
            match expected {
                401 => session.logout().await.unwrap(),
                _ => session.insert("k", "v").await.unwrap(),
            }
            // So that no journal is left to replay.
            drop((session, sessions));
            let Database::Postgres(server) = &mut database else { unreachable!() };
            block_in_place(|| (server.crash(), server.recover()));
            assert_eq!(start().await.status(&cookie, line).await, expected, "{line}");
        }
    }
}

// spec: JOUR-7, JOUR-9
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn a_logout_that_mysql_had_not_flushed_is_replayed() {
    let lax = ["--innodb-flush-log-at-trx-commit=0", "--innodb-flush-log-at-timeout=600"];
    let mut database = Database::MySql(MariaDb::with(&lax).into());
    let log = start_up_log(&format!("--store {}", database.url()), &[]);
    assert!(
        log.contains("innodb_flush_log_at_trx_commit = 1") && log.contains("listening"),
        "{log}"
    );

    let (events, heard) = std::sync::mpsc::channel();
    let sessions = Sessions::builder(database.store().await)
        .on_event(move |event| _ = events.send(event.kind.name()));
    let (site, mut admin) = (Site::of(sessions.build().unwrap()).await, database.admin().await);
    admin.run("SET GLOBAL innodb_flush_log_at_trx_commit = 1").await;
    let cookies = site.logins(2).await;
    admin.run("SET GLOBAL innodb_flush_log_at_trx_commit = 0").await;
    site.text(&cookies[0], "POST /logout").await;
    let Database::MySql(server) = &mut database else { unreachable!() };
    block_in_place(|| (server.crash(), server.recover()));
    let other = Site::on(database.store().await).await;
    eventually("it is ended again", async || other.status(&cookies[0], "GET /me").await == 401)
        .await;
    site.recovers(&cookies[1..]).await;
    eventually("the event", async || heard.try_iter().any(|it| it == "rollback")).await;
}
