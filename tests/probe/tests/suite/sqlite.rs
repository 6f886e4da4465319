//! What the SQLite store needs and withstands.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt as _;
use std::os::unix::process::CommandExt as _;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use futures_util::future::{join_all, try_join_all};
use hallpass::{ErrorKind, Sessions};
use hallpass_servers::{Call, Process, is_root};
use hallpass_sqlite::SqliteStore;
use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions};
use sqlx::{SqlitePool, query_scalar, raw_sql};
use tempfile::TempDir;
use tokio::time::sleep;

use crate::support::{Site, session, sign_in};

const PROBE: &str = env!("CARGO_BIN_EXE_hallpass-probe");

/// A temporary folder for one database.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn url(&self) -> String {
        format!("sqlite://{}", self.path("").display())
    }

    pub fn path(&self, suffix: &str) -> PathBuf {
        self.0.path().join(format!("app.db{suffix}"))
    }

    fn spawn(&self) -> (Process, Site) {
        Site::spawn(&format!("--store {}", self.url()))
    }

    async fn text(&self, sql: &'static str) -> String {
        let pool = SqlitePool::connect(&self.url()).await.unwrap();
        let text = query_scalar(sql).fetch_one(&pool).await.unwrap();
        pool.close().await;
        text
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn stores_that_start_at_once_make_one_private_file_in_wal_mode() {
    let folder = Folder::new();
    let url = folder.url();
    let starts = (0..8).map(|_| url.clone()).map(|url| {
        tokio::spawn(async move { Sessions::new(SqliteStore::connect(&url).await.unwrap()) })
    });
    let stores = try_join_all(starts).await.unwrap();
    try_join_all(stores.iter().map(Sessions::check_health)).await.unwrap();
    for suffix in ["", "-wal", "-shm"] {
        let mode = fs::metadata(folder.path(suffix)).unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o600, "{suffix}");
    }
    assert_eq!(folder.text("PRAGMA journal_mode").await, "wal");
}

// spec: DATA-2, USER-4
#[tokio::test(flavor = "multi_thread")]
async fn two_processes_on_one_file_lose_no_write_and_are_never_busy() {
    let folder = Folder::new();
    let flags = format!("--store {} --max-sessions 3", folder.url());
    let servers = [Site::spawn(&flags), Site::spawn(&flags)];
    let (shared, own) = (servers[0].1.login("shared").await, servers[1].1.logins(32).await);
    let contender = async |(n, cookie): (usize, &String)| {
        let site = servers[n % 2].1;
        for _ in 0..10 {
            site.text(cookie, "POST /add/n").await;
        }
        site.text(&shared, "POST /add/n").await;
        site.login("capped").await
    };
    let capped = join_all(own.iter().enumerate().map(contender)).await;
    let site = servers[0].1;
    assert_eq!(site.text(&shared, "GET /data/n").await, "32");
    for cookie in &own {
        assert_eq!(site.text(cookie, "GET /data/n").await, "10");
    }
    let statuses = join_all(capped.iter().map(|cookie| site.status(cookie, "GET /me"))).await;
    assert_eq!(statuses.iter().filter(|status| **status == 200).count(), 3);
}

// spec: INV-1, INV-5
#[tokio::test(flavor = "multi_thread")]
async fn a_kill_in_mid_write_loses_nothing_acknowledged_and_undoes_no_logout() {
    let folder = Folder::new();
    let (mut process, mut site) = folder.spawn();
    for round in 0..5 {
        let cookies = site.logins(16).await;
        let (writers, leavers) = cookies.split_at(8);
        let write = async |cookie: &String| {
            let mut done = 0;
            while let Ok(answer) = Call::new(site.0, "POST /add/n").cookie(cookie).await {
                assert_eq!(answer.status, 200);
                done += 1;
            }
            done
        };
        let leave_and_kill = async {
            sleep(Duration::from_millis(100 + 7 * round)).await;
            join_all(leavers.iter().map(|cookie| site.text(cookie, "POST /logout"))).await;
            process.kill();
        };
        let (done, ()) = tokio::join!(join_all(writers.iter().map(write)), leave_and_kill);

        (process, site) = folder.spawn();
        for (cookie, done) in writers.iter().zip(done) {
            site.text(cookie, "POST /add/n").await;
            let sum: u64 = site.text(cookie, "GET /data/n").await.parse().unwrap();
            assert!((done + 1..=done + 2).contains(&sum), "{sum} after {done}");
        }
        for cookie in leavers {
            assert_eq!(site.status(cookie, "GET /me").await, 401);
        }
    }
    assert_eq!(folder.text("PRAGMA integrity_check").await, "ok");
}

// spec: HTTP-7
#[tokio::test(flavor = "multi_thread")]
async fn a_disk_that_takes_no_more_gives_503_and_destroys_nothing() {
    let folder = Folder::new();
    // A limit on the size of files makes writes fail as a full disk does, and needs no mount.
    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 1000; exec \"$0\" --store \"$1\"", PROBE]);
    let (process, address) = Process::serving(limited.arg(folder.url()));
    let (site, mut cookies) = (Site(address), Vec::new());
    let refusal = loop {
        let answer = site.send("", &format!("POST /login?user=user{}", cookies.len())).await;
        let Ok(cookie) = answer.cookie() else { break answer };
        cookies.push(cookie);
        assert!(cookies.len() < 1000);
    };
    assert!(refusal.status == 503 && cookies.len() > 5, "{} {}", refusal.status, cookies.len());
    for cookie in &cookies {
        assert!([200, 503].contains(&site.status(cookie, "GET /me").await));
    }
    drop(process);
    let (_process, site) = folder.spawn();
    site.recovers(&cookies).await;
    assert_eq!(folder.text("PRAGMA integrity_check").await, "ok");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_full_database_says_so_and_a_write_that_does_not_fit_fails_alone() {
    let folder = Folder::new();
    let options = folder.url().parse::<SqliteConnectOptions>().unwrap().create_if_missing(true);
    let pool = SqlitePool::connect_with(options.pragma("max_page_count", "6")).await.unwrap();
    let sessions = Sessions::new(SqliteStore::with_pool(pool).await.unwrap());
    let cookies = [sign_in(&sessions, "alice").await, sign_in(&sessions, "bob").await];
    let open = async |n: usize| session(&sessions, &cookies[n]).await.unwrap();
    let (alice, bob, large) = (open(0).await, open(1).await, "x".repeat(15_000));
    let (write, logout) = tokio::join!(alice.insert("large", &large), bob.logout());
    let error = write.unwrap_err();
    assert!(format!("{error:#}").contains("database or disk is full"), "{error:#}");
    logout.unwrap();
    assert!(open(0).await.user().is_some() && open(1).await.user().is_none());
}

#[tokio::test(flavor = "multi_thread")]
async fn what_is_no_writable_database_is_refused_and_left_alone() {
    let folder = Folder::new();
    let notes = "These are somebody's notes, and no database.\n".repeat(100);
    fs::write(folder.path(""), &notes).unwrap();
    let error = format!("{:#}", SqliteStore::connect(&folder.url()).await.unwrap_err());
    assert!(error.contains("app.db") && error.contains("not a database"), "{error}");
    assert_eq!(fs::read_to_string(folder.path("")).unwrap(), notes);

    for (url, kind) in [
        (&*format!("{}.d/app.db", folder.url()), ErrorKind::Store),
        (&format!("{}.new?mode=rw", folder.url()), ErrorKind::Store),
        ("sqlite::memory:", ErrorKind::Misuse),
        ("sqlite://", ErrorKind::Misuse),
        ("postgres://app:hunter2@127.0.0.1/app", ErrorKind::Misuse),
    ] {
        let error = SqliteStore::connect(url).await.unwrap_err();
        assert!(error.kind() == kind && !format!("{error:#}").contains("hunter2"), "{error:#}");
    }
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_read_only_folder_is_refused_with_or_without_a_database_in_it() {
    let (empty, used, programs) = (Folder::new(), Folder::new(), TempDir::new().unwrap());
    let (process, site) = used.spawn();
    let cookies = site.logins(1).await;
    drop(process);
    // Root may write anywhere, and another user may not be able to reach the build folder.
    assert!(Command::new("cp").arg(PROBE).arg(programs.path()).status().unwrap().success());
    let set = |path: &std::path::Path, mode| {
        fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
    };
    set(programs.path(), 0o755);
    for folder in [&empty, &used] {
        let set_all = |files, itself| {
            fs::read_dir(folder.0.path())
                .unwrap()
                .for_each(|file| set(&file.unwrap().path(), files));
            set(folder.0.path(), itself);
        };
        set_all(0o444, 0o555);
        let mut probe = Command::new(programs.path().join("hallpass-probe"));
        if is_root() {
            probe.uid(65_534).gid(65_534);
        }
        let output = probe.args(["--store", &folder.url()]).output().unwrap();
        set_all(0o600, 0o700);
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(error.contains("app.db") && error.contains("writable"), "{error}");
    }
    let (_process, site) = used.spawn();
    site.recovers(&cookies).await;
}

// spec: STORE-12
#[tokio::test(flavor = "multi_thread")]
async fn the_apps_own_tables_and_transactions_share_the_file() {
    let folder = Folder::new();
    let app = SqlitePool::connect(&format!("{}?mode=rwc", folder.url())).await.unwrap();
    let tables = "CREATE TABLE orders (item); INSERT INTO orders VALUES ('book'); \
        PRAGMA user_version = 7";
    raw_sql(tables).execute(&app).await.unwrap();
    let own = Sessions::new(SqliteStore::connect(&folder.url()).await.unwrap());
    let shared = Site::on(SqliteStore::with_pool(app.clone()).await.unwrap()).await;
    let site = Site::of(own.clone()).await;
    let cookies = site.logins(2).await;

    let mut transaction = app.begin_with("BEGIN IMMEDIATE").await.unwrap();
    raw_sql("INSERT INTO orders VALUES ('pen')").execute(&mut *transaction).await.unwrap();
    let logouts = [site, shared].map(|site| site.status(&cookies[0], "POST /logout"));
    assert_eq!(join_all(logouts).await, [503; 2]);
    assert_eq!(own.list("user1").await.unwrap().len(), 1);
    transaction.commit().await.unwrap();
    site.recovers(&cookies).await;
    shared.recovers(&cookies).await;

    assert_eq!(own.revoke_everyone().await.unwrap(), 2);
    let orders = "SELECT group_concat(item) || (SELECT * FROM pragma_user_version) FROM orders";
    assert_eq!(folder.text(orders).await, "book,pen7");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_pool_of_one_connection_in_memory_serves_for_tests() {
    let pool = SqlitePoolOptions::new().max_connections(1).connect("sqlite::memory:").await;
    let site = Site::on(SqliteStore::with_pool(pool.unwrap()).await.unwrap()).await;
    let cookie = site.login("alice").await;
    join_all((0..8).map(|_| site.text(&cookie, "POST /add/n"))).await;
    assert_eq!(site.text(&cookie, "GET /data/n").await, "8");
}
