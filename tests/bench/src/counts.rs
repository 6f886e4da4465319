//! What a read costs in counts that the machine's noise does not move.

use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::load::Server;
use crate::report::verdict;
use crate::site::Backend;

/// About as many as share a round trip under the benchmark's load.
const AT_ONCE: usize = 16;
const READS: usize = 3200;
const ALLOCATORS: [&str; 4] = ["malloc", "calloc", "realloc", "posix_memalign"];

pub fn counts() {
    println!("\n## Counts for one read\n\n| | Instructions | Allocations | Redis commands |");
    println!("|---|---|---|---|");
    let [ours, _, _, limit] = [
        ("hallpass", "axum", AT_ONCE),
        ("hallpass, due a write", "axum", READS),
        ("tower-sessions", "tower:1", AT_ONCE),
        ("the limit", "limit", AT_ONCE),
    ]
    .map(|(name, app, sessions)| count(name, app, sessions));
    let more = ours - limit;
    println!("\nAllocations above the limit's: {more:.1}; {}", verdict(4.0, more <= 4.0));
}

/// Prints a row, and returns its allocations.
fn count(name: &str, app: &str, sessions: usize) -> f64 {
    let (backend, folder) = (Backend::redis(), TempDir::new().unwrap());
    // Another server signs them in, so that each session's first read here is due a write.
    let cookies = Server::start(app, &backend.url()).fill(AT_ONCE + sessions);
    let (warming, cookies) = cookies.split_at(AT_ONCE);
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["-q", "--tool=callgrind", "--compress-strings=no", "--callgrind-out-file=out"]);
    valgrind.env("TOKIO_WORKER_THREADS", "1").current_dir(&folder);
    valgrind.arg(std::env::current_exe().unwrap());
    let server = Server::start_by(valgrind, app, &backend.url());
    let control = |action: &str| {
        let mut command = Command::new("callgrind_control");
        command
            .args([action, &server.id().to_string()])
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        assert!(command.status().unwrap().success());
    };
    let commands = || backend.primaries()[0].info("total_commands_processed");

    let mut wave = server.in_lockstep("GET /me", AT_ONCE);
    (0..3).for_each(|_| wave(warming));
    control("--zero");
    let before = commands();
    cookies.chunks(AT_ONCE).cycle().take(READS / AT_ONCE).for_each(wave);
    let commands = (commands() - before) as f64 / READS as f64;
    control("--dump");
    let [instructions, allocations] =
        totals(&folder.path().join("out.1")).map(|n| n / READS as f64);
    if let Some(kept) = std::env::var_os("HALLPASS_BENCH_PROFILES") {
        std::fs::copy(folder.path().join("out.1"), Path::new(&kept).join(name)).unwrap();
    }
    println!("| {name} | {instructions:.0} | {allocations:.1} | {commands:.2} |");
    allocations
}

/// The instructions in one of callgrind's files, and the program's calls of the allocator.
///
/// SHA-256 is left out: valgrind hides the processor's own instructions for it, and without those
/// it would be half of the count.
fn totals(file: &Path) -> [f64; 2] {
    let (mut instructions, mut allocations, mut caller, mut callee) = (0.0, 0.0, "", "");
    let text = std::fs::read_to_string(file).unwrap();
    let number = |text: &str, n| text.split_whitespace().nth(n).unwrap().parse::<f64>().unwrap();
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        match line.split_once(['=', ':']) {
            Some(("totals", total)) => instructions += number(total, 0),
            Some(("fn", name)) => caller = name,
            Some(("cfn", name)) => callee = name,
            Some(("calls", calls)) => {
                let cost = lines.next().unwrap();
                if callee.starts_with("sha2::sha256::soft") {
                    instructions -= number(cost, 1);
                } else if ALLOCATORS.contains(&callee) && !ALLOCATORS.contains(&caller) {
                    allocations += number(calls, 0);
                }
            }
            _ => {}
        }
    }
    [instructions, allocations]
}
