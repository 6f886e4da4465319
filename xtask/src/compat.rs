//! The last release's examples and snippets on today's crates, and its server beside today's.
//!
//! The release comes from git. Its programs join a second workspace that links to all of this one,
//! so Cargo picks the same versions and features as for the tests, and compiles no dependency again.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use crate::install::{self, MARIADB, POSTGRES, REDIS};
use crate::programs::walk_example;
use crate::shell::{Outcome, cargo, command, entries, root, run, target};
use crate::snippets;

const RELEASE: &str = "3a8ef73";

/// The release's snippets that no longer work, each with the changelog's heading for its upgrade step.
const EXCEPTIONS: [(&str, &str); 1] = [("docs_write_a_store_1", "A store of your own")];

pub fn compat() -> Outcome {
    install::ensure(&[REDIS, POSTGRES, MARIADB])?;
    let workspace = target().join("compat");
    let (release, programs) = (workspace.join("release"), workspace.join("programs"));
    if workspace.exists() {
        fs::remove_dir_all(&workspace)?;
    }
    [&release, &programs].into_iter().try_for_each(fs::create_dir_all)?;
    unpack(&release)?;
    link_today(&workspace)?;
    add_snippets(&release, &programs.join("docs"))?;
    add_server(&release, &programs.join("probe"))?;
    // An example has tests of its own, or the three routes of a walk. The demo has neither.
    let (mut tested, mut walked) = (Vec::new(), Vec::new());
    for example in entries(&release.join("examples"))? {
        let folder = example.file_name().unwrap_or_default().display().to_string();
        let has_tests = fs::read_to_string(example.join("src/main.rs"))?.contains("#[cfg(test)]");
        let end = if has_tests { "[lints]" } else { "[dev-dependencies]" };
        take(&example, &programs.join(&folder), end)?;
        if folder != "demo" {
            if has_tests { &mut tested } else { &mut walked }
                .push(format!("released-example-{folder}"));
        }
    }

    let in_workspace = |line: &str, programs: &[String]| {
        let mut command = cargo(line);
        command.args(programs.iter().map(|name| format!("--bin={name}")));
        command.current_dir(&workspace).env("CARGO_TARGET_DIR", target());
        run(command.env("HALLPASS_PROGRAMS", target().join("debug")))
    };
    let tests = "--workspace --test snippets --test released";
    let servers = "--bin hallpass-probe --bin released-probe --bin released-demo";
    in_workspace(&format!("build --keep-going {tests} {servers}"), &walked)?;
    in_workspace(&format!("test --no-fail-fast {tests}"), &tested)?;
    walked.iter().try_for_each(|name| walk_example(name))
}

fn unpack(release: &Path) -> Outcome {
    let archive = release.with_extension("tar");
    run(command(&format!("git archive {RELEASE} --output")).arg(&archive)).map_err(|error| {
        format!("{error}: this needs the history back to the release; try `git fetch --unshallow`")
    })?;
    run(command("tar -xf").arg(archive).current_dir(release))?;
    // One lock file cannot hold two local packages of the same name and version.
    rewrite(release, |line| match line.split_once("version = \"") {
        Some(("", _)) => "version = \"0.0.0\"".into(),
        Some((start, _)) if start.starts_with("hallpass") => format!("{start}version = \"0\" }}"),
        _ => line.into(),
    })
}

fn link_today(workspace: &Path) -> Outcome {
    for name in ["README.md", "crates", "docs", "examples", "tests", "xtask"] {
        symlink(root().join(name), workspace.join(name))?;
    }
    for name in ["Cargo.toml", "Cargo.lock"] {
        fs::copy(root().join(name), workspace.join(name))?;
    }
    // Optimising the release's core would take longer than all that it runs.
    let todays_core = concat!("\"hallpass-core@", env!("CARGO_PKG_VERSION"), "\"");
    rewrite(workspace, |line| match line {
        _ if line.contains("opt-level") => line.replace("hallpass-core", todays_core),
        _ if line.starts_with("members") => line.replace('[', "[\"programs/*\", "),
        _ if line.starts_with("exclude") => line.replace('[', "[\"release\", "),
        _ => line.into(),
    })
}

/// The manual's snippets as tests. Their hidden lines are no promise, so where today's manual shows
/// the same lines, it supplies the hidden ones.
fn add_snippets(release: &Path, package: &Path) -> Outcome {
    let (mut released, todays) = (snippets::of(release)?, snippets::of(&root())?);
    let changelog = fs::read_to_string(root().join("CHANGELOG.md"))?;
    for (name, heading) in EXCEPTIONS {
        let place = released.iter().position(|snippet| snippet.name == name);
        released.remove(place.ok_or(format!("the release has no snippet {name}"))?);
        if !changelog.contains(&format!("# {heading}\n")) {
            return Err(format!("the changelog lacks {heading:?}, the step for {name}").into());
        }
    }
    let modules = released.iter().map(|old| {
        todays.iter().find(|new| new.visible().eq(old.visible())).unwrap_or(old).as_test(&old.name)
    });
    take(&release.join("tests/docs"), package, "[lints]")?;
    fs::create_dir(package.join("tests"))?;
    let tests = format!("#![allow(unused)]\n{}", modules.collect::<String>());
    Ok(fs::write(package.join("tests/snippets.rs"), tests)?)
}

/// The probe site, which alone stays on the release's own crates.
fn add_server(release: &Path, package: &Path) -> Outcome {
    take(&release.join("tests/probe"), package, "[dev-dependencies]")?;
    fs::remove_dir_all(package.join("tests"))?;
    rewrite(package, |line| match line.split([' ', '.']).next() {
        Some("[dependencies]") => format!("[lib]\nname = \"hallpass_probe\"\n{line}"),
        Some(name) if name.starts_with("hallpass") => {
            line.replace("workspace = true", &format!("path = \"../../release/crates/{name}\""))
        }
        _ => line.into(),
    })
}

/// Moves a package into today's workspace as `released-…`, with its manifest up to `end`.
fn take(from: &Path, package: &Path, end: &str) -> Outcome {
    fs::rename(from, package)?;
    let manifest = fs::read_to_string(package.join("Cargo.toml"))?;
    let kept = manifest.split(end).next().unwrap_or_default();
    Ok(fs::write(package.join("Cargo.toml"), kept.replacen("\"hallpass-", "\"released-", 1))?)
}

fn rewrite(package: &Path, each_line: impl Fn(&str) -> String) -> Outcome {
    let path = package.join("Cargo.toml");
    let lines: Vec<String> = fs::read_to_string(&path)?.lines().map(each_line).collect();
    Ok(fs::write(path, lines.join("\n"))?)
}
