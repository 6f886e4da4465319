//! Checks that every public function that an app calls has an example in its documentation.

use std::fs;
use std::path::Path;

use crate::shell::{Outcome, entries, root};

/// The crates that apps do not use. In all others, every public function counts.
const INTERNAL_CRATES: [&str; 3] = ["hallpass-conformance", "hallpass-core", "hallpass-sql"];
/// The core's types that the adapters re-export.
const CORE_TYPES: [&str; 16] = [
    "Device",
    "Encryption",
    "EncryptionKey",
    "Error",
    "ErrorKind",
    "Event",
    "EventKind",
    "Lifetime",
    "Login",
    "OldCookie",
    "OldSession",
    "Reason",
    "Require",
    "SessionInfo",
    "Settings",
    "User",
];
/// What is public for the authors of adapters and stores.
const INTERNAL_PATHS: [&str; 8] = [
    "hallpass/src/adapter",
    "hallpass/src/store.rs",
    "hallpass-testkit/src/adapter",
    "hallpass-testkit/src/probe",
    "hallpass-testkit/src/report.rs",
    "hallpass-testkit/src/store",
    "hallpass-tower/src/passage.rs",
    "hallpass-tower/src/requiring.rs",
];
/// Public for `adapter_types!` alone.
const INTERNAL_NAMES: [&str; 2] = ["UserType::of", "loaded_user"];

pub fn check() -> Outcome {
    let mut missing = Vec::new();
    for package in entries(&root().join("crates"))? {
        let internal = INTERNAL_CRATES.iter().any(|name| package.ends_with(name));
        visit(&package.join("src"), internal, &mut missing)?;
    }
    if missing.is_empty() {
        eprintln!("every public function that an app calls has an example");
        return Ok(());
    }
    Err(format!("these need an example in their documentation:\n{}", missing.join("\n")).into())
}

fn visit(path: &Path, internal: bool, missing: &mut Vec<String>) -> Outcome {
    if INTERNAL_PATHS.iter().any(|skipped| path.ends_with(skipped)) {
        return Ok(());
    }
    if path.is_dir() {
        return entries(path)?.iter().try_for_each(|path| visit(path, internal, missing));
    }
    for name in without_example(&fs::read_to_string(path)?) {
        let re_exported = name.split_once("::").is_some_and(|(of, _)| CORE_TYPES.contains(&of));
        if (re_exported || !internal) && !INTERNAL_NAMES.contains(&name.as_str()) {
            missing.push(format!("  {}: {name}", path.strip_prefix(root())?.display()));
        }
    }
    Ok(())
}

/// The names of the public functions that have no example. It relies on rustfmt's layout.
fn without_example(source: &str) -> Vec<String> {
    let (mut names, mut owner, mut excused) = (Vec::new(), "", false);
    for line in source.lines() {
        let text = line.trim_start();
        if text.starts_with("/// ```") || text == "#[doc(hidden)]" {
            excused = true;
        } else if text.starts_with("impl ") || text.starts_with("impl<") {
            let header = text.trim_end_matches(" {").rsplit(' ').next().unwrap_or_default();
            (owner, excused) = (header.split('<').next().unwrap_or_default(), false);
        } else if let Some(name) = public_function(text) {
            if !excused {
                names.push(if text == line { name.into() } else { format!("{owner}::{name}") });
            }
            excused = false;
        } else if !text.starts_with("//") && !text.starts_with("#[") {
            excused = false;
        }
    }
    names
}

fn public_function(text: &str) -> Option<&str> {
    let starts = ["pub fn ", "pub async fn ", "pub const fn "];
    starts.iter().find_map(|start| text.strip_prefix(start))?.split(['(', '<']).next()
}

#[test]
fn an_example_counts_only_for_the_function_below_it() {
    let source = "\
/// ```
pub struct Cart<T>(T);
impl<T> Cart<T> {
    pub fn bare() {}
    /// ```
    #[must_use]
    pub fn shown() {}
    /// Words only.
    pub async fn told<U>() {}
    pub(crate) fn inner() {}
}
pub fn free() {}";
    assert_eq!(without_example(source), ["Cart::bare", "Cart::told", "free"]);
}
