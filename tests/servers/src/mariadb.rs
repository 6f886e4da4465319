//! One MariaDB server.

use std::io::Read as _;
use std::net::TcpStream;
use std::process::Stdio;

use tempfile::TempDir;

use crate::postgres::{daemon, folder, unprivileged};
use crate::{Process, free_port, wait_until};

const SMALL: [&str; 5] = [
    "--no-defaults",
    "--skip-name-resolve",
    "--innodb-log-file-size=16M",
    "--innodb-buffer-pool-size=32M",
    "--aria-pagecache-buffer-size=4M",
];

/// A new server with the database `app`, whose user `root` needs no password.
pub struct MariaDb {
    process: Process,
    /// Its TCP port.
    pub port: u16,
    dir: TempDir,
}

impl MariaDb {
    /// Creates and starts one.
    pub fn start() -> Self {
        let (port, dir) = (free_port(), folder());
        let mut install = unprivileged("mariadb-install-db".into(), &dir);
        install.args(SMALL).args(places(&dir)).arg("--skip-test-db").stderr(Stdio::null());
        let status = install.arg("--auth-root-authentication-method=normal").status();
        let status = status.expect("mariadb-install-db; `cargo xtask test` installs it");
        assert!(status.success(), "mariadb-install-db failed");
        std::fs::write(dir.path().join("init.sql"), "CREATE DATABASE IF NOT EXISTS app;\n")
            .unwrap();
        Self { process: launch(&dir, port), port, dir }
    }

    /// Its URL.
    pub fn url(&self) -> String {
        format!("mysql://root@127.0.0.1:{}/app", self.port)
    }

    /// Kills it.
    pub fn crash(&mut self) {
        self.process.kill();
    }

    /// Starts it again after [`MariaDb::crash`].
    pub fn recover(&mut self) {
        self.process = launch(&self.dir, self.port);
    }
}

/// A server that starts deletes the temporary tables that it finds, so each needs its own folder.
fn places(dir: &TempDir) -> [String; 2] {
    let dir = dir.path().display();
    [format!("--datadir={dir}/data"), format!("--tmpdir={dir}")]
}

fn launch(dir: &TempDir, port: u16) -> Process {
    let mut server = unprivileged(daemon("mariadbd"), dir);
    server.args(SMALL).args(places(dir)).stderr(Stdio::null());
    server.args(["--bind-address=127.0.0.1", &format!("--port={port}"), "--socket=socket"]);
    let process =
        Process::start(server.arg(format!("--init-file={}/init.sql", dir.path().display())));
    // It listens some time before it greets.
    wait_until("MariaDB answers", || {
        TcpStream::connect(("127.0.0.1", port)).and_then(|mut s| s.read_exact(&mut [0])).is_ok()
    });
    process
}
