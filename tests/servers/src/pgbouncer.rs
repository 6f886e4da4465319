//! PgBouncer in front of a test's PostgreSQL.

use std::net::TcpStream;
use std::process::Stdio;

use tempfile::TempDir;

use crate::postgres::{daemon, folder, unprivileged};
use crate::{Postgres, Process, free_port, wait_until};

/// A pooler in transaction mode that lets the user `test` in.
pub struct PgBouncer {
    _process: Process,
    port: u16,
    _dir: TempDir,
}

impl PgBouncer {
    /// Starts one, with the lines of `settings` after its own.
    pub fn start(postgres: &Postgres, settings: &str) -> Self {
        let (port, dir) = (free_port(), folder());
        let config = format!(
            "[databases]\npostgres = host=127.0.0.1 port={}\n\
            [pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n\
            auth_type = trust\nauth_file = users\npool_mode = transaction\n{settings}\n",
            postgres.port
        );
        std::fs::write(dir.path().join("pgbouncer.ini"), config).unwrap();
        std::fs::write(dir.path().join("users"), "\"test\" \"\"\n").unwrap();
        let mut command = unprivileged(daemon("pgbouncer"), &dir);
        let process = Process::start(command.arg("pgbouncer.ini").stderr(Stdio::null()));
        wait_until("PgBouncer listens", || TcpStream::connect(("127.0.0.1", port)).is_ok());
        Self { _process: process, port, _dir: dir }
    }

    /// Its URL.
    pub fn url(&self) -> String {
        format!("postgres://test@127.0.0.1:{}/postgres", self.port)
    }
}
