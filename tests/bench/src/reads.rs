//! Signed-in reads, by how often each session is read and by where it is stored.

use std::time::{Duration, Instant};

use hallpass_servers::Redis;

use crate::load::Sample;
use crate::peers;
use crate::report::{Rounds, compare, median, ratio, verdict};
use crate::site::{Backend, Site};

type Start = fn() -> Backend;

const BUSY: usize = 20_000;
/// For work that does not depend on how long ago a session was last read.
const SHORT: Rounds = Rounds { count: 3, seconds: 2 };

fn beside_tower(tower: &str, backend: Start, sessions: usize) -> [Site; 2] {
    [("hallpass", "axum"), ("tower-sessions", tower)]
        .map(|(name, app)| Site::new(name, app, backend(), sessions))
}

pub fn busy() {
    let [one, two] = peers::ON_REDIS;
    let sites = [("hallpass", "axum"), one, two, ("the limit", "limit")]
        .map(|(name, app)| Site::new(name, app, Backend::redis(), BUSY));
    let targets = [1.45, 1.45, 0.8];
    let costs = compare("20,000 busy sessions on Redis", Rounds::steady(9), &sites, &targets);
    for ((name, _), theirs) in peers::ON_REDIS.iter().zip(&costs[1..]) {
        let [low, share, high] = ratio(&costs[0], theirs, |cost| cost.store_micros);
        let verdict = verdict(0.5, share <= 0.5);
        println!("\nRedis CPU, hallpass ÷ {name}: {share:.2} ({low:.2}–{high:.2}); {verdict}");
    }
}

pub fn cold() {
    let sites = [("hallpass", "axum"), peers::ON_REDIS[0], peers::ON_REDIS[1]]
        .map(|(name, app)| Site::new(name, app, Backend::redis(), 200_000));
    compare("200,000 sessions on Redis", Rounds::steady(5), &sites, &[1.15; 2]);
    for site in &sites {
        let bytes = site.backend.primaries()[0].info("used_memory") / site.cookies.len() as u64;
        println!("\nRedis bytes a session, {}: {bytes}", site.name);
    }
}

pub fn variants() {
    let sites = [
        Site::new("hallpass", "axum", Backend::redis(), BUSY),
        Site::new("with encryption", "axum:encrypted", Backend::redis(), BUSY),
        Site::new("on a Cluster of three", "axum", Backend::cluster(), BUSY),
        Site::new("session-guard", "guard", Backend::redis(), BUSY),
    ];
    compare("20,000 busy sessions on Redis, in other ways", Rounds::steady(3), &sites, &[]);
}

/// Fewer sessions, since each login waits for the disk.
pub fn sql() {
    let stores: [(&str, Start); 3] = [
        ("PostgreSQL", Backend::postgres),
        ("SQLite", Backend::sqlite),
        ("MariaDB", Backend::mariadb),
    ];
    for (store, backend) in stores {
        let tower = peers::fastest(store, backend, &[1, 4, 10, 32]);
        let title = format!("5,000 busy sessions on {store}, beside {tower}");
        compare(&title, Rounds::steady(3), &beside_tower(&tower, backend, 5000), &[]);
    }
}

pub fn memory() {
    let sites = beside_tower("tower:0", || Backend::Memory, BUSY);
    compare("20,000 busy sessions in memory", SHORT, &sites, &[]);
}

pub fn frameworks() {
    let filled = Site::new("", "axum", Backend::redis(), 2000);
    for name in ["axum", "rocket", "warp", "actix"] {
        let sites = [
            filled.beside("bare", &format!("{name}-bare"), "GET /public"),
            filled.beside("a route without a session", name, "GET /public"),
            filled.beside("signed in, on Redis", name, "GET /me"),
        ];
        compare(name, SHORT, &sites, &[]);
    }
}

pub fn replicas() {
    let stores: [(&str, Start, &str); 2] = [
        ("a Redis replica", Backend::replicated, "tower:1"),
        ("PostgreSQL's log", Backend::postgres, "tower:10"),
    ];
    for (target, backend, tower) in stores {
        let (title, sites) =
            (format!("2,000 sessions, to {target}"), beside_tower(tower, backend, 2000));
        for (site, costs) in sites.iter().zip(compare(&title, Rounds::steady(1), &sites, &[])) {
            println!("\nBytes a read, {}: {:.1}", site.name, median(&costs, |cost| cost.bytes));
        }
    }
}

pub fn streams() {
    println!("\n## 10,000 open streams\n\n| | Checks/s | App CPU | Redis CPU |\n|---|---|---|---|");
    for (name, backend) in [("one server", Backend::redis()), ("a Cluster", Backend::cluster())] {
        let site = Site::new(name, "axum", backend, 10_000);
        let reads = |server: &Redis| {
            server.info("cmdstat_getex:calls") + server.info("cmdstat_zrank:calls")
        };
        let checks = || site.backend.primaries().iter().map(reads).sum::<u64>();
        site.server.send_each("POST /watch", &site.cookies);
        std::thread::sleep(Duration::from_secs(2));
        let cost = site.cost(|| {
            let (before, started) = (checks(), Instant::now());
            std::thread::sleep(Duration::from_secs(5));
            let requests = (checks() - before) as f64;
            Sample { requests, rate: requests / started.elapsed().as_secs_f64(), p99_ms: 0.0 }
        });
        let (rate, app, store) = (cost.rate, cost.app_micros, cost.store_micros);
        println!("| {name} | {rate:.0} | {app:.1} µs | {store:.1} µs |");
    }
}
