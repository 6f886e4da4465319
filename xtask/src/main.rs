//! The project's own commands. It has no dependencies, so that it builds in a moment.

mod compat;
mod examples;
mod install;
mod lint;
mod programs;
mod readme;
mod shell;
mod snippets;
mod spec;

use std::process::{Command, ExitCode};

use crate::install::{
    FAKETIME, LUA, MARIADB, PGBOUNCER, POSTGRES, REDIS, SQLITE, TWEMPROXY, VALGRIND, WRK,
};
use crate::shell::{Outcome, cargo, run, target};

const USAGE: &str = "\
usage: cargo xtask COMMAND

  test [ARGS]      install what is missing, and run every test; with ARGS, only the matching ones
  lint             rustfmt, clippy, check, rustdoc, and that an app compiles one framework only
  spec [--fix]     check the rules against the tests and vectors, the diagram, and the links
  readme           build and run the README's program, from git and from packaged archives
  compat [ARGS]    run the release's programs on today's crates, and its server beside today's
  simulate [ARGS]  run seeds of the simulation on every store; `--help` lists its options
  bench [ARGS]     compare with other session layers; `--help` lists its parts";

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let outcome = match args[..] {
        ["test", ref filters @ ..] => test(filters),
        ["lint"] => lint::lint(),
        ["spec"] => spec::check(false),
        ["spec", "--fix"] => spec::check(true),
        ["readme"] => readme::readme(),
        ["compat", ref filters @ ..] => compat::compat(filters),
        ["simulate", ref options @ ..] => simulate(options),
        ["bench", ref parts @ ..] => bench(parts),
        ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => Err(USAGE.into()),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    eprintln!("{error}");
    ExitCode::FAILURE
}

fn test(filters: &[&str]) -> Outcome {
    install::ensure(&[REDIS, POSTGRES, MARIADB, PGBOUNCER, TWEMPROXY, LUA, SQLITE, FAKETIME])?;
    install::ensure_from_conda_forge()?;
    install::ensure_browsers()?;
    // It stops at the first program that fails, so that the failure's message ends the log.
    run(cargo("test --workspace --locked -- --include-ignored").args(filters))?;
    if filters.is_empty() { programs::examples() } else { Ok(()) }
}

fn simulate(options: &[&str]) -> Outcome {
    install::ensure(&[REDIS, POSTGRES, MARIADB])?;
    programs::build_as_for_tests(&["hallpass-simulation"])?;
    run(Command::new(target().join("debug/hallpass-simulation")).args(options))
}

fn bench(parts: &[&str]) -> Outcome {
    install::ensure(&[REDIS, POSTGRES, MARIADB, WRK, VALGRIND])?;
    let package = "--release --locked --manifest-path tests/bench/Cargo.toml";
    run(&mut cargo(&format!("build {package}")))?;
    run(cargo(&format!("run --quiet {package} --")).args(parts))
}
