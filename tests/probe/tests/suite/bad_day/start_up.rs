//! A set-up works, or start-up refuses it and says what to change.

use hallpass::{ErrorKind, Sessions};
use hallpass_mysql::MySqlStore;
use hallpass_redis::RedisStore;
use hallpass_servers::{Cluster, MariaDb, Redis};
use hallpass_testkit::store::check;
use sqlx::MySqlPool;

use super::database::{Database, connect, refusal};
use crate::support::{Site, sign_in};

// spec: STORE-16
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL and MariaDB"]
async fn each_missing_right_is_refused_and_the_trial_leaves_nothing() {
    for (start, table) in
        [(Database::postgres as fn() -> _, "hallpass_sessions_v1"), (Database::mariadb, "app.*")]
    {
        let database = start();
        drop(database.store().await);
        let (mut admin, url) = (database.admin().await, database.url_for("app"));
        admin
            .run(&format!(
                "CREATE USER app; GRANT SELECT, INSERT, UPDATE, DELETE ON {table} TO app"
            ))
            .await;
        for right in ["SELECT", "INSERT", "UPDATE", "DELETE"] {
            admin.run(&format!("REVOKE {right} ON {table} FROM app")).await;
            let error = refusal(&url).await;
            assert!(error.contains("Grant SELECT, INSERT, UPDATE and DELETE"), "{right}: {error}");
            admin.run(&format!("GRANT {right} ON {table} TO app")).await;
        }
        connect(&url).await.unwrap();
        assert_eq!(admin.rows().await, 0);
    }
}

// spec: STORE-16
#[tokio::test(flavor = "multi_thread")]
async fn a_sqlite_table_that_refuses_a_deletion_is_refused() {
    let database = Database::sqlite();
    drop(database.store().await);
    let trigger = "CREATE TRIGGER keep BEFORE DELETE ON hallpass_sessions_v1 \
        BEGIN SELECT RAISE(ABORT, 'kept for the audit'); END";
    database.admin().await.run(trigger).await;
    assert!(refusal(&database.url()).await.contains("kept for the audit"));
}

// spec: STORE-16
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn each_command_that_redis_forbids_is_named_or_done_without() {
    forbid_each_command(Redis::start("")).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Valkey 9"]
async fn wide_each_command_that_valkey_forbids_is_named_or_done_without() {
    forbid_each_command(Redis::current("valkey", "")).await;
}

async fn forbid_each_command(redis: Redis) {
    let needed = "eval evalsha get set setrange del pexpire pttl zadd zrem zcard zscore zlexcount \
        zrangebylex zrevrangebylex ping";
    let url = redis.url().replace("://", "://app:secret@");
    let forbid = |it| redis.ask::<()>(&format!("ACL SETUSER app on >secret ~* +@all {it}"));
    forbid("-getex -time".to_owned());
    let sessions = Sessions::new(RedisStore::connect(&url).await.unwrap());
    assert!(redis.keys().is_empty());
    sessions.check_health().await.unwrap();
    for command in needed.split_whitespace() {
        forbid(format!("-{command}"));
        let error = format!("{:#}", RedisStore::connect(&url).await.expect_err(command));
        assert!(error.to_lowercase().contains(command) && error.contains("Grant"), "{error}");
    }
}

// spec: STORE-16
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn replica_acks_are_refused_on_a_cluster_that_forbids_waiting() {
    let cluster = Cluster::start(false, |config| {
        Redis::start(&format!("{config}\nuser default on nopass ~* &* +@all -wait"))
    });
    let error = RedisStore::builder().replica_acks(1).connect(&cluster.url()).await.unwrap_err();
    assert!(error.to_string().contains("Grant +wait"), "{error:#}");
}

// spec: STORE-16
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn a_log_of_statements_is_refused_and_safe_updates_are_turned_off_or_refused() {
    let database =
        Database::MySql(MariaDb::with(&["--log-bin", "--binlog-format=STATEMENT"]).into());
    let (mut admin, url) = (database.admin().await, database.url());
    assert!(refusal(&url).await.contains("ROW or MIXED"));
    admin.run("SET GLOBAL binlog_format = MIXED").await;
    for (name, value) in [("sql_safe_updates", 1), ("sql_select_limit", 2)] {
        admin.run(&format!("SET GLOBAL {name} = {value}")).await;
        let sessions = Sessions::new(database.store().await);
        for _ in 0..3 {
            sign_in(&sessions, "alice").await;
        }
        assert_eq!(sessions.revoke_user("alice").await.unwrap(), 3);
        let error =
            MySqlStore::with_pool(MySqlPool::connect(&url).await.unwrap()).await.unwrap_err();
        assert!(error.kind() == ErrorKind::Misuse && error.to_string().contains(name), "{error:#}");
        admin.run(&format!("SET GLOBAL {name} = DEFAULT")).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MySQL"]
async fn wide_mysql_passes_the_store_suite_and_its_default_login_outlasts_the_password_cache() {
    let database = Database::mysql();
    let mut admin = database.admin().await;
    admin.run("CREATE USER app IDENTIFIED BY 'secret'; GRANT ALL ON app.* TO app").await;
    admin.run("SET GLOBAL log_output = 'TABLE', general_log = 1").await;
    let store = connect(&(database.url_for("app:secret") + "?ssl-mode=DISABLED")).await.unwrap();
    let modes = "SELECT count(*) FROM mysql.general_log WHERE argument LIKE 'SET%sql_mode%'";
    assert_eq!(admin.run(&format!("SET GLOBAL general_log = 0; {modes}")).await, Some(0));
    check(store.clone()).await.unwrap();

    let site = Site::on(store).await;
    let cookies = site.logins(2).await;
    admin.run("FLUSH PRIVILEGES").await;
    let own = "SELECT CAST(id AS SIGNED) FROM information_schema.processlist WHERE user = 'app'";
    while let Some(id) = admin.run(own).await {
        admin.run(&format!("KILL {id}; DO SLEEP(0.1)")).await;
    }
    site.recovers(&cookies).await;

    admin.run("INSTALL PLUGIN group_replication SONAME 'group_replication.so'").await;
    database.store().await;
    admin.run("SET GLOBAL group_replication_single_primary_mode = OFF").await;
    Sessions::new(database.store().await).check_health().await.unwrap();
    let with_pool =
        async || MySqlStore::with_pool(MySqlPool::connect(&database.url()).await.unwrap()).await;
    assert!(with_pool().await.unwrap_err().to_string().contains("group_replication_consistency"));
    admin.run("SET GLOBAL group_replication_consistency = 'BEFORE'").await;
    with_pool().await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Valkey 9 and Redis 8"]
async fn wide_valkey_9_and_redis_8_pass_the_store_suite() {
    for (name, version) in [("valkey", "valkey_version:9."), ("redis", "redis_version:8.")] {
        let server = Redis::current(name, "");
        assert!(server.says("INFO server", version));
        check(RedisStore::connect(&server.url()).await.unwrap()).await.unwrap();
        let cost = crate::activity::cost_of_fresh_reads(&server.url(), &[server]).await;
        assert_eq!(cost, (0, 0));
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs the newest PostgreSQL"]
async fn wide_postgresql_18_passes_the_store_suite() {
    let database = Database::Postgres(hallpass_servers::Postgres::newest());
    let version = "SELECT current_setting('server_version_num')::bigint / 10000";
    assert_eq!(database.admin().await.run(version).await, Some(18));
    for url in [database.url(), database.url() + "?pgbouncer=true"] {
        check(connect(&url).await.unwrap()).await.unwrap();
    }
}
