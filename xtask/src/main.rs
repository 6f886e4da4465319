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
mod test;

use std::process::{Command, ExitCode};

use crate::install::{MARIADB, POSTGRES, REDIS, VALGRIND, WRK};
use crate::shell::{Outcome, cargo, run, target};

const USAGE: &str = "\
usage: cargo xtask COMMAND

  test [NAME]      the quick tests, which need only the system's packages; installs what is missing
    --all [NAME]   also the wide ones: conda-forge's servers, Galera, proxies, Firefox and WebKit
    --wide         the wide ones alone
  lint             rustfmt, clippy, check, rustdoc, ruff, ESLint, and what an app compiles
  spec [--fix]     check the rules against the tests, and the vectors, the diagram and the links
  readme           build and run the README's program, from git and from packaged archives
  compat           run the last release's programs on today's crates, and its server beside today's
  simulate [ARGS]  run seeds of the simulation on every store; `--help` lists its options
  bench [ARGS]     compare with other session layers; `--help` lists its parts";

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let outcome = match args[..] {
        ["test", "--all", ref filters @ ..] => test::all(filters),
        ["test", "--wide"] => test::wide(),
        ["test", ref filters @ ..]
            if !filters.contains(&"--wide") && !filters.contains(&"--all") =>
        {
            test::quick(filters)
        }
        ["lint"] => lint::lint(),
        ["spec"] => spec::check(false),
        ["spec", "--fix"] => spec::check(true),
        ["readme"] => readme::readme(),
        ["compat"] => compat::compat(),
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
