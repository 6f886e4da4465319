//! One `redis-server`.

use std::process::{Command, Stdio};
use std::time::Duration;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use redis::{FromRedisValue, RedisResult};
use tempfile::TempDir;

use crate::{Process, free_port, wait_until};

/// A Redis server that keeps nothing on disk unless it is told to.
///
/// `HALLPASS_REDIS_SERVER` names another program to run, such as `valkey-server`.
pub struct Redis {
    /// The running server.
    pub process: Process,
    /// Its TCP port.
    pub port: u16,
    dir: TempDir,
    sentinel: bool,
}

impl Redis {
    /// Starts one with these extra lines of configuration.
    pub fn start(config: &str) -> Self {
        Self::start_as(config, false)
    }

    /// Starts one whose port speaks TLS only.
    pub fn with_tls(certificates: &Certificates, config: &str) -> Self {
        let dir = certificates.0.path().display();
        Self::start(&format!(
            "port 0\ntls-port PORT\ntls-cert-file {dir}/cert.pem\ntls-key-file {dir}/key.pem\n\
            tls-ca-cert-file {dir}/ca.pem\ntls-auth-clients no\ntls-cluster yes\n\
            tls-replication yes\n{config}"
        ))
    }

    /// Starts a Sentinel.
    pub fn sentinel(config: &str) -> Self {
        Self::start_as(config, true)
    }

    fn start_as(config: &str, sentinel: bool) -> Self {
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
        let redis = Self { process: launch(&dir, sentinel), port, dir, sentinel };
        redis.wait();
        redis
    }

    /// Kills it and starts it again on the same port.
    pub fn restart(&mut self) {
        self.process.kill();
        self.process = launch(&self.dir, self.sentinel);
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

fn launch(dir: &TempDir, sentinel: bool) -> Process {
    let program = std::env::var_os("HALLPASS_REDIS_SERVER").unwrap_or("redis-server".into());
    let mut command = Command::new(program);
    command.arg("redis.conf").args(sentinel.then_some("--sentinel"));
    Process::start(command.current_dir(dir).stdout(Stdio::null()))
}

/// A private certificate authority, and a certificate from it.
pub struct Certificates(TempDir);

impl Certificates {
    /// Makes new ones, for 127.0.0.1.
    pub fn generate() -> Self {
        Self::naming("127.0.0.1")
    }

    /// Makes new ones, for just this host.
    pub fn naming(host: &str) -> Self {
        let mut authority = CertificateParams::default();
        authority.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        authority.distinguished_name.push(DnType::CommonName, format!("test authority for {host}"));
        let authority =
            CertifiedIssuer::self_signed(authority, KeyPair::generate().unwrap()).unwrap();
        let (key, leaf) = (KeyPair::generate().unwrap(), CertificateParams::new([host.into()]));
        let leaf = leaf.unwrap().signed_by(&key, &authority).unwrap();
        let dir = TempDir::new().unwrap();
        for (name, pem) in
            [("ca", authority.pem()), ("cert", leaf.pem()), ("key", key.serialize_pem())]
        {
            std::fs::write(dir.path().join(format!("{name}.pem")), pem).unwrap();
        }
        Self(dir)
    }

    /// Makes the servers that use these trust the authorities in `pem`.
    pub fn trust(&self, pem: &[u8]) {
        std::fs::write(self.0.path().join("ca.pem"), pem).unwrap();
    }

    /// The PEM of `ca`, `cert` or `key`.
    pub fn pem(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(format!("{name}.pem"))).unwrap()
    }
}
