//! One PostgreSQL server.

use std::os::unix::process::CommandExt as _;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rustix::process::Signal;
use tempfile::TempDir;

use crate::process::fetched;
use crate::{Certificates, Process, free_port, is_root, wait_until};

/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65_534;

/// A new database cluster whose superuser `test` needs no password.
pub struct Postgres {
    process: Process,
    /// Its TCP port.
    pub port: u16,
    dir: TempDir,
}

impl Postgres {
    /// Creates and starts one.
    pub fn start() -> Self {
        Self::start_in(folder())
    }

    /// The same with the newest release, which Debian does not have.
    pub fn newest() -> Self {
        let programs = fetched("postgresql").expect("it; `cargo xtask test --all` installs it");
        // Its user may not be able to reach the target folder.
        let dir = folder();
        let copy = Command::new("cp").arg("-RL").arg(programs).arg(own_programs(&dir)).status();
        assert!(copy.unwrap().success());
        Self::start_in(dir)
    }

    fn start_in(dir: TempDir) -> Self {
        let port = free_port();
        let args =
            ["-D", "data", "-U", "test", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"];
        let status = tool("initdb", &dir).args(args).status();
        assert!(status.expect("initdb; `cargo xtask test` installs it").success(), "initdb failed");
        Self { process: launch(&dir, port), port, dir }
    }

    /// Starts one that takes TLS connections only.
    pub fn with_tls(certificates: &Certificates) -> Self {
        let mut server = Self::start();
        server.crash();
        let data = server.dir.path().join("data");
        certificates.copy_to(&data);
        let settings = "ssl = on\nssl_cert_file = 'cert.pem'\nssl_key_file = 'key.pem'\n";
        std::fs::write(data.join("postgresql.auto.conf"), settings).unwrap();
        std::fs::write(data.join("pg_hba.conf"), "hostssl all all all trust\n").unwrap();
        server.recover();
        server
    }

    /// Stops it, and starts it again with these certificates.
    pub fn renew(&mut self, certificates: &Certificates) {
        self.crash();
        certificates.copy_to(&self.dir.path().join("data"));
        self.recover();
    }

    /// Starts a standby that streams from this server.
    pub fn standby(&self) -> Self {
        let (port, dir) = (free_port(), folder());
        let args = ["-D", "data", "-R", "-c", "fast", "--no-sync", "-d", &self.url()];
        assert!(tool("pg_basebackup", &dir).args(args).status().unwrap().success());
        Self { process: launch(&dir, port), port, dir }
    }

    /// Makes `role` log in with its password, from the next reload or restart on.
    pub fn ask_password_of(&self, role: &str) {
        let path = self.dir.path().join("data/pg_hba.conf");
        let rules = std::fs::read_to_string(&path).unwrap();
        std::fs::write(path, format!("host all {role} all scram-sha-256\n{rules}")).unwrap();
    }

    /// Its URL.
    pub fn url(&self) -> String {
        format!("postgres://test@127.0.0.1:{}/postgres", self.port)
    }

    /// Stops it without a checkpoint, as a crash would.
    pub fn crash(&mut self) {
        self.process.stop(Signal::QUIT);
    }

    /// Starts it again after [`Postgres::crash`].
    pub fn recover(&mut self) {
        self.process = launch(&self.dir, self.port);
    }
}

impl Drop for Postgres {
    /// Killing it outright would orphan its children.
    fn drop(&mut self) {
        self.crash();
    }
}

/// A temporary folder in which an [`unprivileged`] program can write.
pub(crate) fn folder() -> TempDir {
    let dir = TempDir::new().unwrap();
    if is_root() {
        std::os::unix::fs::chown(&dir, Some(NOBODY), Some(NOBODY)).unwrap();
    }
    dir
}

/// A silent command that runs in `dir`, and never as root.
pub(crate) fn unprivileged(program: PathBuf, dir: &TempDir) -> Command {
    let mut command = Command::new(program);
    command.current_dir(dir).stdout(Stdio::null());
    if is_root() {
        command.uid(NOBODY).gid(NOBODY);
    }
    command
}

/// A program that Debian keeps off an ordinary user's path.
pub(crate) fn daemon(name: &str) -> PathBuf {
    Some(PathBuf::from("/usr/sbin").join(name)).filter(|path| path.exists()).unwrap_or(name.into())
}

fn launch(dir: &TempDir, port: u16) -> Process {
    let port = port.to_string();
    let mut server = tool("postgres", dir);
    server.args(["-D", "data", "-h", "127.0.0.1", "-p", &port, "-k", ""]).stderr(Stdio::null());
    server.args(["-c", "shared_preload_libraries=pg_stat_statements"]);
    let process = Process::start(&mut server);
    wait_until("PostgreSQL answers", || {
        tool("pg_isready", dir).args(["-h", "127.0.0.1", "-p", &port]).status().unwrap().success()
    });
    process
}

/// Debian keeps the server's programs off the path.
fn tool(name: &str, dir: &TempDir) -> Command {
    let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let debian =
        versions.map(|v| v.path().join("bin")).filter(|bin| bin.join("initdb").exists()).max();
    let own = Some(own_programs(dir).join("bin")).filter(|bin| bin.exists());
    unprivileged(own.or(debian).unwrap_or_default().join(name), dir)
}

fn own_programs(dir: impl AsRef<Path>) -> PathBuf {
    dir.as_ref().join("programs")
}
