//! Every check that runs no test.

use std::process::Command;

use crate::install::{self, CXX};
use crate::shell::{Outcome, cargo, command, output, root, run, target};

/// Each adapter and store, with the crate that only it may bring.
const PARTS: [(&str, &str); 10] = [
    ("axum", "axum"),
    ("rocket", "rocket"),
    ("warp", "warp"),
    ("actix", "actix-web"),
    ("poem", "poem"),
    ("salvo", "salvo_core"),
    ("redis", "redis"),
    ("postgres", "sqlx-postgres"),
    ("mysql", "sqlx-mysql"),
    ("sqlite", "sqlx-sqlite"),
];

pub fn lint() -> Outcome {
    crate::examples::check()?;
    run(&mut cargo("fmt --all --check"))?;
    scripts()?;
    run(&mut cargo("clippy --workspace --locked --all-targets --all-features -- -D warnings"))?;
    // `--all-targets` leaves out a test that is not run by default.
    run(&mut cargo("clippy --workspace --locked --test released --all-features -- -D warnings"))?;
    // The workspace turns every feature on, which would hide a fault in the build without them.
    for features in ["", "--features cluster", "--features sentinel"] {
        run(&mut cargo(&format!(
            "clippy --locked -p hallpass-redis -p hallpass-testkit {features} -- -D warnings"
        )))?;
    }
    run(&mut cargo("check --workspace --locked"))?;
    run(cargo("doc --workspace --locked --all-features --no-deps --lib")
        .env("RUSTDOCFLAGS", "-D warnings"))?;
    outside_the_workspace()?;
    isolation()
}

fn outside_the_workspace() -> Outcome {
    // For libFuzzer.
    install::ensure(&[CXX])?;
    for folder in ["bench", "fuzz"] {
        let package = format!("--manifest-path tests/{folder}/Cargo.toml");
        run(&mut cargo(&format!("fmt --check {package}")))?;
        // With the workspace's profile, so that what is checked there is reused.
        let options = "--locked --all-targets --config profile.dev.debug=false";
        let mut clippy = cargo(&format!("clippy {package} {options} -- -D warnings"));
        run(clippy.env("CARGO_TARGET_DIR", target()))?;
    }
    Ok(())
}

/// Every file of Python and JavaScript that git has or would add.
fn scripts() -> Outcome {
    let files = |patterns: &str| {
        output(&mut command(&format!("git ls-files -co --exclude-standard {patterns}")))
    };
    let mut ruff = Command::new(install::python_tool("ruff")?);
    ruff.args(["check", "--no-cache", "--config", "xtask/tools/ruff.toml"]).current_dir(root());
    run(ruff.args(files("*.py")?.lines()))?;
    install::ensure_from_npm("xtask/tools")?;
    let eslint = "node xtask/tools/node_modules/eslint/bin/eslint.js --max-warnings 0";
    let mut eslint = command(&format!("{eslint} --config xtask/tools/eslint.config.mjs"));
    run(eslint.args(files("*.js *.mjs *.cjs")?.lines()))
}

fn isolation() -> Outcome {
    let foreign = PARTS.map(|(_, dependency)| dependency);
    for (part, own) in PARTS {
        let package = if matches!(part, "redis" | "postgres" | "mysql" | "sqlite") {
            "hallpass"
        } else {
            "hallpass-example"
        };
        forbid(&format!("{package}-{part}"), foreign.into_iter().filter(|name| *name != own))?;
    }
    forbid("hallpass-tower", foreign.into_iter())?;
    forbid("hallpass", foreign.into_iter().chain(["sqlx"]))?;
    forbid("hallpass-sql", foreign.into_iter())?;
    forbid_by_default("hallpass-axum", ["aes-gcm-siv", "hmac", "p256", "uuid"])?;
    forbid("hallpass-core", ["tokio", "http", "rand", "getrandom", "futures-core"].into_iter())
}

/// A feature that is off costs no dependency.
fn forbid_by_default<const N: usize>(package: &str, names: [&str; N]) -> Outcome {
    let tree = output(&mut cargo(&format!("tree --locked -p {package} -e normal --prefix none")))?;
    match names.iter().find(|name| tree.lines().any(|line| line.split(' ').next() == Some(name))) {
        Some(name) => Err(format!("{package} compiles {name} without being asked to").into()),
        None => Ok(()),
    }
}

fn forbid<'a>(package: &str, mut names: impl Iterator<Item = &'a str>) -> Outcome {
    let tree = output(&mut cargo(&format!(
        "tree --locked -p {package} --all-features -e normal,build --prefix none"
    )))?;
    match names.find(|name| tree.lines().any(|line| line.split(' ').next() == Some(name))) {
        Some(name) => Err(format!("{package} compiles {name}, which it must not").into()),
        None => {
            eprintln!("cargo tree: {package} compiles no other framework or store");
            Ok(())
        }
    }
}
