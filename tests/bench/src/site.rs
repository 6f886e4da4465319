//! A contender with a store of its own, and what a read costs the two of them.

use std::process::Command;

use hallpass_servers::{Cluster, MariaDb, Postgres, Redis, wait_until};
use tempfile::TempDir;

use crate::load::{Load, Server};

/// One activity resolution, so that every session's write falls within the run.
const STEADY_SECONDS: u32 = 10;

pub enum Backend {
    Redis(Redis),
    /// A primary and its replica.
    Replicated([Redis; 2]),
    Cluster(Cluster),
    Postgres(Postgres),
    MariaDb(MariaDb),
    /// The folder of its file.
    Sqlite(TempDir),
}

pub struct Site {
    pub name: &'static str,
    pub server: Server,
    pub backend: Backend,
    pub cookies: Vec<String>,
    pub reads: Load,
}

/// For one read, in a run without a pause.
pub struct Cost {
    pub rate: f64,
    pub app_micros: f64,
    pub store_micros: f64,
    pub bytes: Option<f64>,
}

impl Backend {
    pub fn redis() -> Self {
        Self::Redis(Redis::start(""))
    }

    pub fn replicated() -> Self {
        let primary = Redis::start("");
        let replica = Redis::start(&format!("replicaof 127.0.0.1 {}", primary.port));
        wait_until("the replica is up", || primary.says("INFO replication", "state=online"));
        Self::Replicated([primary, replica])
    }

    pub fn cluster() -> Self {
        Self::Cluster(Cluster::start(false, Redis::start))
    }

    pub fn postgres() -> Self {
        Self::Postgres(Postgres::start())
    }

    pub fn mariadb() -> Self {
        Self::MariaDb(MariaDb::start())
    }

    pub fn sqlite() -> Self {
        Self::Sqlite(TempDir::new().unwrap())
    }

    pub fn primaries(&self) -> &[Redis] {
        match self {
            Self::Redis(redis) | Self::Replicated([redis, _]) => std::slice::from_ref(redis),
            Self::Cluster(cluster) => &cluster.nodes,
            _ => &[],
        }
    }

    fn url(&self) -> String {
        match self {
            Self::Redis(redis) | Self::Replicated([redis, _]) => redis.url(),
            Self::Cluster(cluster) => cluster.url(),
            Self::Postgres(postgres) => postgres.url(),
            Self::MariaDb(mariadb) => mariadb.url(),
            Self::Sqlite(folder) => format!("sqlite://{}/sessions.db", folder.path().display()),
        }
    }

    fn cpu_micros(&self) -> f64 {
        match self {
            Self::Postgres(postgres) => {
                cpu_micros(psql(postgres, "pg_read_file('postmaster.pid')"))
            }
            _ => self.primaries().iter().map(|redis| cpu_micros(redis.process.id())).sum(),
        }
    }

    /// What has gone to the replica, or into the write-ahead log.
    fn bytes(&self) -> Option<f64> {
        match self {
            Self::Replicated([primary, _]) => Some(primary.info("master_repl_offset") as f64),
            Self::Postgres(postgres) => Some(psql(postgres, "pg_current_wal_lsn() - '0/0'")),
            _ => None,
        }
    }
}

impl Site {
    pub fn new(name: &'static str, app: &str, backend: Backend, sessions: usize) -> Self {
        let server = Server::start(app, &backend.url());
        let cookies = server.fill(sessions);
        Self { name, reads: server.load("GET /me", &cookies), server, backend, cookies }
    }

    pub fn steady(&self) -> Cost {
        self.reads.run(1, false);
        self.cost(|| {
            let sample = self.reads.run(STEADY_SECONDS, false);
            (sample.requests, sample.rate)
        })
    }

    /// `work` says how many reads it made, and how many a second.
    pub fn cost(&self, work: impl FnOnce() -> (f64, f64)) -> Cost {
        let meters =
            || (cpu_micros(self.server.id()), self.backend.cpu_micros(), self.backend.bytes());
        let (before, (reads, rate), after) = (meters(), work(), meters());
        Cost {
            rate,
            app_micros: (after.0 - before.0) / reads,
            store_micros: (after.1 - before.1) / reads,
            bytes: after.2.zip(before.2).map(|(after, before)| (after - before) / reads),
        }
    }
}

/// The first line of a value.
fn psql<T: std::str::FromStr<Err: std::fmt::Debug>>(postgres: &Postgres, value: &str) -> T {
    let query = ["-XAtc", &format!("SELECT {value}"), &postgres.url()];
    let output = Command::new("psql").args(query).output().expect("psql").stdout;
    String::from_utf8(output).unwrap().lines().next().unwrap().parse().unwrap()
}

/// User and system time of a process and its children, which Linux counts in hundredths of a second.
fn cpu_micros(id: u32) -> f64 {
    let processes = std::fs::read_dir("/proc").expect("CPU times need Linux").flatten();
    let ticks = processes.filter_map(|process| {
        let own: u32 = process.file_name().to_str()?.parse().ok()?;
        let stat = std::fs::read_to_string(process.path().join("stat")).ok()?;
        let fields: Vec<&str> = stat.rsplit_once(") ")?.1.split(' ').collect();
        let times = fields[11..15].iter().map(|ticks| ticks.parse::<f64>().unwrap());
        (own == id || fields[1].parse() == Ok(id)).then(|| times.sum::<f64>())
    });
    ticks.sum::<f64>() * 1e4
}
