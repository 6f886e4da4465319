//! The compatibility gate: the release's programs on today's crates, and its server beside today's.
//!
//! The release comes from an archive, so no git history is needed. It is built in a second
//! workspace that links to all of this one and adds `tests/compat/packages`. Cargo then picks the
//! same versions and features as for the tests, and compiles no dependency again.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use crate::install::{self, POSTGRES, REDIS};
use crate::programs::{FRAMEWORKS, walk_example};
use crate::shell::{Outcome, cargo, command, entries, root, run, target};
use crate::snippets;

pub fn compat(filters: &[&str]) -> Outcome {
    install::ensure(&[REDIS, POSTGRES])?;
    let frozen = root().join("tests/compat/release");
    // macOS has only the second.
    let tool = if install::exists("sha256sum") { "sha256sum" } else { "shasum -a 256" };
    run(command(&format!("{tool} -c SHA256SUMS")).current_dir(&frozen))
        .map_err(|error| format!("{error}: nothing in tests/compat/release may change"))?;

    let workspace = target().join("compat");
    if workspace.exists() {
        fs::remove_dir_all(&workspace)?;
    }
    unpack(&frozen, &workspace)?;
    link_today(&workspace)?;

    let in_workspace = |line: &str| {
        let mut command = cargo(line);
        command.current_dir(&workspace).env("CARGO_TARGET_DIR", target());
        command.env("HALLPASS_PROGRAMS", target().join("debug"));
        command
    };
    let tests = "--workspace --test frozen --test rolling";
    let servers = "--bin released-server --bin hallpass-probe";
    run(&mut in_workspace(&format!("build --keep-going {tests} {servers}")))?;
    run(in_workspace(&format!("test --no-fail-fast {tests} --")).args(filters))?;
    FRAMEWORKS.iter().try_for_each(|framework| walk_example(&format!("frozen-{framework}")))
}

/// Files keep their times, so that a second run builds only what has changed.
fn unpack(frozen: &Path, workspace: &Path) -> Outcome {
    let release = workspace.join("release");
    fs::create_dir_all(&release)?;
    run(command("tar -xzf").arg(frozen.join("sources.tar.gz")).current_dir(&release))?;
    // One lock file cannot hold two local packages of the same name and version.
    let manifest = fs::read_to_string(release.join("Cargo.toml"))?;
    fs::write(release.join("Cargo.toml"), manifest.replace("\"0.1.0\"", "\"0.0.0\""))?;

    run(command("cp -Rp tests/compat/packages").arg(frozen.join("api.rs")).arg(workspace))?;
    let pages = [vec![release.join("README.md")], entries(&release.join("docs"))?].concat();
    Ok(fs::write(workspace.join("guides.rs"), snippets::as_tests(&pages)?)?)
}

fn link_today(workspace: &Path) -> Outcome {
    for name in ["README.md", "crates", "docs", "examples", "tests", "xtask"] {
        symlink(root().join(name), workspace.join(name))?;
    }
    fs::copy(root().join("Cargo.lock"), workspace.join("Cargo.lock"))?;
    let manifest = fs::read_to_string(root().join("Cargo.toml"))?
        .replacen("members = [", "members = [\"packages/*\", ", 1)
        .replacen("exclude = [", "exclude = [\"release\", ", 1);
    Ok(fs::write(workspace.join("Cargo.toml"), manifest)?)
}
