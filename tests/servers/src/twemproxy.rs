//! twemproxy, which Debian calls `nutcracker`.

use std::net::TcpStream;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::{Process, Redis, free_port, wait_until};

/// A proxy that spreads keys over Redis servers.
pub struct Twemproxy {
    /// The port to connect to.
    pub port: u16,
    _process: Process,
    _dir: TempDir,
}

impl Twemproxy {
    /// Starts one in front of `servers`, with these settings of its pool, each `name: value`.
    pub fn start(servers: &[Redis], settings: &[&str]) -> Self {
        let (port, dir) = (free_port(), TempDir::new().unwrap());
        let mut config = format!("pool:\n  listen: 127.0.0.1:{port}\n  redis: true\n");
        config.extend(settings.iter().map(|setting| format!("  {setting}\n")));
        config += "  servers:\n";
        for (n, server) in servers.iter().enumerate() {
            config += &format!("    - {}:1 server{n}\n", server.address());
        }
        std::fs::write(dir.path().join("pool.yml"), config).unwrap();

        // Only root has Debian's folder for it on the path.
        let program = Some("/usr/sbin/nutcracker").filter(|path| Path::new(path).exists());
        let mut command = Command::new(program.unwrap_or("nutcracker"));
        command.args(["-c", "pool.yml", "-o", "log", "-a", "127.0.0.1", "-s"]);
        let process = Process::start(command.arg(free_port().to_string()).current_dir(&dir));
        wait_until("twemproxy listens", || TcpStream::connect(("127.0.0.1", port)).is_ok());
        Self { port, _process: process, _dir: dir }
    }

    /// Its `redis://` URL.
    pub fn url(&self) -> String {
        format!("redis://127.0.0.1:{}", self.port)
    }
}
