//! Running the tests: the quick ones, and the wide ones that need more programs.

use std::process::Stdio;

use crate::install::{
    self, CHROMIUM, FAKETIME, FIREFOX, LUA, MARIADB, NODE, Need, PGBOUNCER, POSTGRES, REDIS,
    SQLITE, TWEMPROXY, WEBKIT,
};
use crate::programs;
use crate::shell::{Outcome, cargo, command, run};

/// The start of the name of each test that the quick run leaves out.
const WIDE: &str = "wide_";
/// The tests that keep every core busy. Most others spend their time waiting for a server.
const BUSY: [&str; 2] = ["every_interleaving", "every_mixture_of_features"];
const NEEDS: [Need; 8] = [REDIS, POSTGRES, MARIADB, LUA, SQLITE, FAKETIME, CHROMIUM, NODE];
const THREADS: &str = "RUST_TEST_THREADS";
const TEST: &str = "test --workspace --locked";

/// Everything that needs only Rust and the system's packages.
pub fn quick(filters: &[&str]) -> Outcome {
    install::ensure(&NEEDS)?;
    if !filters.is_empty() {
        return run(cargo(&format!("{TEST} -- --include-ignored --skip {WIDE}")).args(filters));
    }
    run(&mut cargo(&format!("{TEST} --no-run")))?;
    // At a low priority, they take only the time that the others leave.
    let jobs = BUSY.map(|name| format!("--tests -- {name}")).into_iter().chain(["--doc".into()]);
    let background = Vec::from_iter(jobs.map(|which| {
        let mut job = command(&format!("nice -n 19 cargo --quiet {TEST} {which}"));
        std::thread::spawn(move || job.stdin(Stdio::null()).output())
    }));
    let mut others = cargo(&format!("{TEST} --tests -- --include-ignored --skip {WIDE}"));
    // They mostly wait, but some have real deadlines, so only one more runs than there are cores.
    if std::env::var_os(THREADS).is_none() {
        others.env(THREADS, (std::thread::available_parallelism()?.get() + 1).to_string());
    }
    let mut outcome = run(others.args(BUSY.iter().flat_map(|name| ["--skip", name])));
    eprintln!("Waiting for the models, the simulation and the documentation's tests.");
    for job in background {
        let output = job.join().map_err(|_| "the tests could not be run")??;
        // After a failure, only failures are shown, so that its message ends the log.
        if outcome.is_ok() || !output.status.success() {
            eprint!("{}", String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
        }
        if !output.status.success() {
            outcome = Err("a model, the simulation or a documentation test failed".into());
        }
    }
    outcome.and_then(|()| programs::examples())
}

/// What the quick run leaves out.
pub fn wide() -> Outcome {
    install_everything()?;
    run(&mut cargo(&format!("{TEST} --tests -- --include-ignored {WIDE}")))
}

pub fn all(filters: &[&str]) -> Outcome {
    if filters.is_empty() {
        return quick(&[]).and_then(|()| wide());
    }
    install_everything()?;
    run(cargo(&format!("{TEST} -- --include-ignored")).args(filters))
}

fn install_everything() -> Outcome {
    // WebKitGTK runs nowhere else.
    let webkit = WEBKIT.into_iter().filter(|_| cfg!(target_os = "linux"));
    let needs = NEEDS.into_iter().chain([PGBOUNCER, TWEMPROXY, FIREFOX]).chain(webkit);
    install::ensure(&needs.collect::<Vec<_>>())?;
    install::ensure_from_conda_forge()?;
    install::ensure_from_npm("tests/browser")
}
