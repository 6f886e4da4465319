//! Signed-in reads, by how often each session is read and by where it is stored.

use std::time::{Duration, Instant};

use crate::report::{compare, verdict};
use crate::site::{Backend, Cost, Site};

const TOWER: &str = "tower-sessions, `always_save`";
const BUSY: usize = 20_000;

/// Compares the first site's rate with the others', which have these targets.
fn rates(title: &str, sites: &[Site], targets: &[Option<f64>]) {
    let targets = [None].iter().chain(targets).chain(std::iter::repeat(&None));
    let rows = sites.iter().zip(targets).map(|(site, target)| (site.name, &site.reads, *target));
    compare(title, &rows.collect::<Vec<_>>());
}

fn costs(title: &str, sites: &[Site], measure: fn(&Site) -> Cost) -> Vec<Cost> {
    println!("\n## {title}\n\n| | Reads/s | App CPU a read | Store CPU a read | Bytes a read |");
    println!("|---|---|---|---|---|");
    let row = |site: &Site| {
        let cost = measure(site);
        let bytes = cost.bytes.map(|bytes| format!("{bytes:.1}")).unwrap_or_default();
        let (rate, app, store) = (cost.rate / 1e3, cost.app_micros, cost.store_micros);
        println!("| {} | {rate:.1}k | {app:.1} µs | {store:.1} µs | {bytes} |", site.name);
        cost
    };
    sites.iter().map(row).collect()
}

fn with_release(backend: fn() -> Backend, sessions: usize) -> [Site; 2] {
    [("hallpass", "axum"), ("the first release", "release")]
        .map(|(name, app)| Site::new(name, app, backend(), sessions))
}

pub fn busy() {
    let apps = [
        ("hallpass", "axum"),
        (TOWER, "tower"),
        ("the limit", "limit"),
        ("the first release", "release"),
    ];
    let sites = apps.map(|(name, app)| Site::new(name, app, Backend::redis(), BUSY));
    rates("20,000 busy sessions on Redis", &sites, &[Some(1.5), Some(0.8)]);
    let costs = costs("The same, without a pause", &sites, Site::steady);
    let share = costs[0].store_micros / costs[1].store_micros;
    println!("\nRedis CPU, hallpass ÷ tower-sessions: {share:.2} (0.6: {})", verdict(share <= 0.6));
}

pub fn hot() {
    let tower = Site::new(TOWER, "tower", Backend::replicated(), 2000);
    let on_redis = with_release(Backend::replicated, 2000).into_iter().chain([tower]).collect();
    for (title, sites) in [
        ("2,000 sessions on Redis with a replica", on_redis),
        ("2,000 sessions on PostgreSQL", Vec::from(with_release(Backend::postgres, 2000))),
    ] {
        let bytes = costs(title, &sites, Site::steady)[0].bytes.unwrap();
        println!("\nAt most 15 bytes a read: {}", verdict(bytes <= 15.0));
    }
}

pub fn cold() {
    let sites = with_release(Backend::redis, 200_000);
    rates("200,000 sessions on Redis", &sites, &[Some(1.0)]);
    costs("The same, without a pause", &sites, Site::steady);
}

pub fn encrypted() {
    let sites = [("encrypted", "axum-encrypted"), ("plain", "axum")]
        .map(|(name, app)| Site::new(name, app, Backend::redis(), BUSY));
    rates("20,000 busy sessions on Redis, encrypted", &sites, &[]);
}

pub fn postgres() {
    let sites = with_release(Backend::postgres, BUSY);
    rates("20,000 busy sessions on PostgreSQL", &sites, &[Some(1.5)]);
    costs("The same, without a pause", &sites, Site::steady);
}

pub fn sqlite() {
    beside_tower("5,000 busy sessions on SQLite", Backend::sqlite);
}

pub fn mysql() {
    beside_tower("5,000 busy sessions on MariaDB", Backend::mariadb);
}

/// Fewer sessions, since each login waits for the disk.
fn beside_tower(title: &str, backend: fn() -> Backend) {
    let sites = [("hallpass", "axum"), (TOWER, "tower")];
    rates(title, &sites.map(|(name, app)| Site::new(name, app, backend(), 5000)), &[]);
}

/// The release's benchmark is built without Cluster support, so this compares with one server.
pub fn cluster() {
    let sites = [
        Site::new("a Cluster of three", "axum", Backend::cluster(), BUSY),
        Site::new("the same, with a resolution of zero", "axum-eager", Backend::cluster(), BUSY),
        Site::new("one server", "axum", Backend::redis(), BUSY),
    ];
    rates("20,000 busy sessions on a Cluster", &sites, &[]);
    costs("The same, without a pause", &sites, Site::steady);
}

pub fn streams() {
    let sites = [("one server", Backend::redis()), ("a Cluster of three", Backend::cluster())]
        .map(|(name, backend)| Site::new(name, "axum", backend, 10_000));
    costs("10,000 open streams, each checked once a second", &sites, watch);
}

/// Every check looks its session up in the index, by script or not.
fn watch(site: &Site) -> Cost {
    let sum =
        |name| site.backend.primaries().iter().map(|redis| redis.info(name)).sum::<u64>() as f64;
    site.server.send_each("POST /watch", &site.cookies);
    std::thread::sleep(Duration::from_secs(2));
    site.cost(|| {
        let (before, started) = (sum("cmdstat_zscore:calls"), Instant::now());
        std::thread::sleep(Duration::from_secs(5));
        let checks = sum("cmdstat_zscore:calls") - before;
        (checks, checks / started.elapsed().as_secs_f64())
    })
}
