//! Building the README's program as its readers would, from git and from packaged archives.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::programs::{free_port, walk};
use crate::shell::{Outcome, cargo, command, entries, fenced, root, run, target};

const MAX_LINES: usize = 35;

/// The git build sees what is committed, and the archives what is in the working tree.
pub fn readme() -> Outcome {
    let scratch = std::env::temp_dir().join(format!("hallpass-readme-{}", std::process::id()));
    fs::create_dir_all(&scratch)?;
    let outcome = build_both_ways(&scratch);
    fs::remove_dir_all(&scratch)?;
    outcome
}

fn build_both_ways(scratch: &Path) -> Outcome {
    let readme = fs::read_to_string(root().join("README.md"))?;
    let (dependencies, program) = (fenced(&readme, "toml")?, fenced(&readme, "rust")?);
    if program.lines().count() > MAX_LINES {
        return Err(format!("the README's program has more than {MAX_LINES} lines").into());
    }
    let url = dependencies.split("git = \"").nth(1).and_then(|rest| rest.split('"').next());
    let url = url.ok_or("the README's dependencies name no git repository")?;

    let repository = repository(&scratch.join("repository"))?;
    let from_git = dependencies.replace(url, &format!("file://{}", repository.display()));
    build_and_walk(&scratch.join("program"), &from_git, program)?;

    let patches = check_archives(&scratch.join("archives"))?;
    let versions = dependencies.replace(&format!("git = \"{url}\""), "version = \"*\"");
    build_and_walk(&scratch.join("program"), &format!("{versions}\n{patches}"), program)
}

/// This repository or, where Cargo could not clone that, a new one with the working tree.
fn repository(spare: &Path) -> Outcome<PathBuf> {
    let shallow =
        command("git rev-parse --is-shallow-repository").stderr(Stdio::null()).output()?;
    if root().join(".git").exists() && shallow.stdout.starts_with(b"false") {
        return Ok(root());
    }
    eprintln!("This checkout has no whole history, so the working tree stands in for a commit.");
    run(command("git init --quiet --bare").arg(spare))?;
    for line in ["add --all", "-c user.name=xtask -c user.email= commit --quiet --message=tree"] {
        run(command(&format!("git {line}")).env("GIT_DIR", spare).env("GIT_WORK_TREE", root()))?;
    }
    Ok(spare.into())
}

/// Packages every crate, and gives the table that puts the archives in the registry's place.
///
/// Each must compile with no features but those that it asks for. Cargo's own verification shows
/// the same, but generates code for every framework and driver to do so.
fn check_archives(folder: &Path) -> Outcome<String> {
    let crates = entries(&root().join("crates"))?;
    let names: Vec<_> = crates.iter().filter_map(|path| path.file_name()?.to_str()).collect();
    let mut package = cargo("package --locked --allow-dirty --no-verify");
    run(package.args(names.iter().flat_map(|name| ["-p", name])))?;

    fs::create_dir_all(folder)?;
    let mut patches = String::from("[patch.crates-io]\n");
    for name in &names {
        let unpacked = format!("{name}-{}", env!("CARGO_PKG_VERSION"));
        let archive = target().join(format!("package/{unpacked}.crate"));
        // Archives carry a fixed time, by which Cargo would take changed sources for built.
        run(command("tar -xmzf").arg(archive).current_dir(folder))?;
        patches += &format!("{name}.path = {:?}\n", folder.join(unpacked));
    }
    let workspace = "[workspace]\nresolver = \"3\"\nmembers = [\"hallpass*\"]\n";
    fs::write(folder.join("Cargo.toml"), format!("{workspace}{patches}"))?;
    for name in names {
        cargo_in(folder, &format!("check --all-features -p {name}"))?;
    }
    Ok(patches)
}

fn build_and_walk(folder: &Path, dependencies: &str, program: &str) -> Outcome {
    let port = free_port()?;
    let package = "[package]\nname = \"readme\"\nversion = \"0.0.0\"\nedition = \"2024\"\n";
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("Cargo.toml"), format!("{package}\n{dependencies}"))?;
    fs::write(folder.join("src/main.rs"), program.replace("3000", &port.to_string()))?;
    cargo_in(folder, "build")?;
    walk(&mut Command::new(target().join("debug/readme")), port)?;
    println!("the README's program signed in, was recognised and signed out");
    Ok(())
}

/// With the workspace's versions, profile and target folder, so that what is built there is reused.
fn cargo_in(folder: &Path, line: &str) -> Outcome {
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let mut cargo = cargo(&format!("{line} --config profile.dev.debug=false --target-dir"));
    run(cargo.arg(target()).current_dir(folder))
}
