//! One `redis-server`.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use redis::{FromRedisValue, RedisResult};
use tempfile::TempDir;

use crate::process::fetched;
use crate::{Certificates, Process, free_port, wait_until};

/// A Redis server that keeps nothing on disk unless it is told to.
///
/// `HALLPASS_REDIS_SERVER` names another program to run, such as `valkey-server`.
pub struct Redis {
    /// The running server.
    pub process: Process,
    /// Its TCP port.
    pub port: u16,
    program: PathBuf,
    dir: TempDir,
    sentinel: bool,
}

impl Redis {
    /// Starts one with these extra lines of configuration.
    pub fn start(config: &str) -> Self {
        Self::start_as(usual(), config, false)
    }

    /// Starts the current release of `redis` or `valkey`, which Debian does not have.
    pub fn current(name: &str, config: &str) -> Self {
        Self::start_fetched(&format!("{name}/bin/{name}-server"), config)
    }

    /// Starts Redis 6.2, the oldest that the store is for.
    pub fn oldest(config: &str) -> Self {
        Self::start_fetched("redis-6.2/bin/redis-server", config)
    }

    fn start_fetched(path: &str, config: &str) -> Self {
        let program = fetched(path).expect("the server; `cargo xtask test --all` installs it");
        Self::start_as(program, config, false)
    }

    /// Has a snapshot fail, as on a full disk. It must have been started with a `save` line.
    pub fn fail_to_save(&self) {
        std::fs::create_dir_all(self.dir.path().join("dump.rdb/in-the-way")).unwrap();
        self.ask::<()>("BGSAVE");
        wait_until("the snapshot fails", || self.says("INFO", "rdb_last_bgsave_status:err"));
    }

    /// Starts one whose port speaks TLS only.
    pub fn with_tls(certificates: &Certificates, config: &str) -> Self {
        let dir = certificates.folder().display();
        Self::start(&format!(
            "port 0\ntls-port PORT\ntls-cert-file {dir}/cert.pem\ntls-key-file {dir}/key.pem\n\
            tls-ca-cert-file {dir}/ca.pem\ntls-auth-clients no\ntls-cluster yes\n\
            tls-replication yes\n{config}"
        ))
    }

    /// Starts a Sentinel.
    pub fn sentinel(config: &str) -> Self {
        Self::start_as(usual(), config, true)
    }

    fn start_as(program: PathBuf, config: &str, sentinel: bool) -> Self {
        let (port, dir) = (free_port(), TempDir::new().unwrap());
        let mut base = "bind 127.0.0.1\nport PORT\nlogfile redis.log\n".to_string();
        if !sentinel {
            let socket = dir.path().join("redis.sock");
            base += &format!(
                "save \"\"\nrepl-diskless-sync-delay 0\nunixsocket {}\n",
                socket.display()
            );
        }
        let config = (base + config).replace("PORT", &port.to_string());
        std::fs::write(dir.path().join("redis.conf"), config).unwrap();
        let redis =
            Self { process: launch(&program, &dir, sentinel), port, program, dir, sentinel };
        redis.wait();
        redis
    }

    /// Kills it and starts it again on the same port.
    pub fn restart(&mut self) {
        self.process.kill();
        self.process = launch(&self.program, &self.dir, self.sentinel);
        self.wait();
    }

    /// `127.0.0.1:PORT`.
    pub fn address(&self) -> String {
        format!("127.0.0.1:{}", self.port)
    }

    /// Its `redis://` URL.
    pub fn url(&self) -> String {
        format!("redis://{}", self.address())
    }

    /// The URL of its Unix socket.
    pub fn unix_url(&self) -> String {
        format!("redis+unix://{}/redis.sock", self.dir.path().display())
    }

    /// Runs a command whose words are separated by spaces.
    pub fn ask<T: FromRedisValue>(&self, line: &str) -> T {
        self.run(&command(line)).unwrap_or_else(|error| panic!("{line}: {error}"))
    }

    /// Runs a command as the default user, on a new connection.
    pub fn run<T: FromRedisValue>(&self, command: &redis::Cmd) -> RedisResult<T> {
        let client = redis::Client::open(if self.sentinel { self.url() } else { self.unix_url() })?;
        let mut connection = client.get_connection()?;
        connection.set_read_timeout(Some(Duration::from_secs(20)))?;
        command.query(&mut connection)
    }

    /// Whether the text that `line` answers contains `part`.
    pub fn says(&self, line: &str, part: &str) -> bool {
        self.run::<String>(&command(line)).is_ok_and(|text| text.contains(part))
    }

    /// A number in `INFO`, after `name` and one separator; 0 if it is not there.
    pub fn info(&self, name: &str) -> u64 {
        let info: String = self.ask("INFO everything");
        let value = info.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix([':', '=']));
        value.map_or(0, |value| value.split(',').next().unwrap().parse().unwrap())
    }

    /// Every key, sorted.
    pub fn keys(&self) -> Vec<String> {
        let mut keys: Vec<String> = self.ask("KEYS *");
        keys.sort();
        keys
    }

    fn wait(&self) {
        wait_until("Redis answers", || match self.run::<()>(&command("PING")) {
            Ok(()) => true,
            Err(error) => error.code() == Some("NOAUTH"),
        });
    }
}

fn command(line: &str) -> redis::Cmd {
    redis::Cmd::new().arg(line.split(' ').collect::<Vec<_>>()).take()
}

fn usual() -> PathBuf {
    std::env::var_os("HALLPASS_REDIS_SERVER").unwrap_or("redis-server".into()).into()
}

fn launch(program: &Path, dir: &TempDir, sentinel: bool) -> Process {
    let mut command = Command::new(program);
    command.arg("redis.conf").args(sentinel.then_some("--sentinel"));
    Process::start(command.current_dir(dir).stdout(Stdio::null()))
}
